//! The default engine: the runtime's deterministic parser, with a short cut in front.

use std::sync::OnceLock;

use bumpalo::Bump;

use super::quick::ShortCut;
use super::{Engine, Parsed, TreeBuilder, Wanted};
use crate::runtime::build::Idle;
use crate::runtime::parse::{Failure, Recovered, parse, parse_recovering};
use crate::source::Diagnostic;
use crate::tables::format::{Lexicon, Parser};

pub(crate) struct Lr {
    pub(super) packed: Parser,
    /// Is made by the first parse that wants a tree, as its tables can take megabytes.
    short_cut: OnceLock<Option<ShortCut>>,
}

impl Lr {
    pub(crate) fn new(packed: Parser) -> Self {
        Self {
            packed,
            short_cut: OnceLock::new(),
        }
    }

    /// Every call has to give the same `lexicon`.
    fn short_cut(&self, lexicon: &Lexicon) -> Option<&ShortCut> {
        let make = || ShortCut::new(lexicon, &self.packed);
        self.short_cut.get_or_init(make).as_ref()
    }
}

impl Engine for Lr {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        wanted: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let packed = &self.packed;
        if wanted != Wanted::Errors
            && let Some(short_cut) = self.short_cut(lexicon)
            && let Some(tree) = short_cut.attempt(lexicon, packed, text, arena)
        {
            return Ok(Parsed::new(Some(tree), Vec::new()));
        }
        let builder = &mut TreeBuilder::new(arena);
        Ok(match wanted {
            Wanted::Everything => {
                let Ok(Recovered { value, errors }) =
                    parse_recovering(lexicon, packed, 0, text, builder);
                Parsed::new(value, errors)
            }
            Wanted::TreeOrFirstError => match parse(lexicon, packed, 0, text, builder) {
                Ok(tree) => Parsed::new(Some(tree), Vec::new()),
                Err(Failure::Syntax(error)) => Parsed::new(None, vec![error]),
            },
            Wanted::Errors => {
                let Ok(Recovered { errors, .. }) =
                    parse_recovering(lexicon, packed, 0, text, &mut Idle);
                Parsed::new(None, errors)
            }
        })
    }
}
