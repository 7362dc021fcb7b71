//! An Earley parser on the positions of a network, for grammars that have conflicts.
//!
//! An item is a position and the set in which its rule began. Each item keeps the first derivation
//! that led to it, and only notes that there was a second, so the chart holds one tree and knows
//! where that tree is one of several.

mod chart;
mod derive;
mod guide;
mod index;
mod leo;
mod prediction;

use bumpalo::Bump;

use super::{Engine, Parsed};
use crate::analysis::{Prefixes, Strings};
use crate::automaton::{Expansion, Network};
use crate::grammar::{Syntax, TokenId, TokenKind};
use crate::lr::LrParser;
use crate::runtime::diagnose::{self, Recognise};
use crate::runtime::scan::Scanner;
use crate::runtime::token::Token;
use crate::source::{Diagnostic, Limit, Limits};
use crate::tables::format::Lexicon;
use chart::{Chart, Level};
pub(crate) use derive::AmbiguousNode;
use guide::Guide;
use index::Index;

pub(crate) struct Earley<'s> {
    syntax: &'s Syntax,
    network: Network,
    prefixes: Prefixes,
    index: Index,
    guide: Guide,
    limits: Limits,
}

impl<'s> Earley<'s> {
    /// Whether the grammar has declarations that settle conflicts, which only an LR parser can interpret.
    pub(crate) fn needs_lr_parser(syntax: &Syntax) -> bool {
        !syntax.levels.is_empty()
            || !syntax.preferences.is_empty()
            || syntax.rules.iter().any(|rule| rule.greedy.is_some())
            || syntax
                .tokens
                .iter()
                .any(|token| token.kind == TokenKind::Space)
    }

    /// With no `lr_parser`, the parser follows the rules alone.
    pub(crate) fn new(
        syntax: &'s Syntax,
        lr_parser: Option<LrParser>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let steps = &mut limits.budget(Limit::Steps);
        let (network, guide) =
            match lr_parser.filter(|lr_parser| !lr_parser.effort.settled.overruled.is_empty()) {
                Some(lr_parser) => Guide::of(lr_parser),
                None => (
                    Network::new(syntax, &Expansion::default(), limits)?,
                    Guide::none(),
                ),
            };
        let prefixes = Prefixes::new(&network, Strings::singles(network.token_count), steps)?;
        let index = Index::new(&network, &prefixes, steps)?;
        Ok(Self {
            syntax,
            network,
            prefixes,
            index,
            guide,
            limits: limits.clone(),
        })
    }

    /// The tree of a sentence, with every decision that takes more than one token of lookahead made.
    fn parse_again<'a>(
        &self,
        tokens: &[Token],
        arena: &'a Bump,
    ) -> Result<Option<Parsed<'a>>, Diagnostic> {
        let kinds: Vec<TokenId> = tokens
            .iter()
            .map(|token| TokenId(token.kind))
            .chain([TokenId::END])
            .collect();
        let (mut chart, mut level) = Chart::new(self);
        for read in 0..kinds.len() {
            let Some(next) = chart.read(&level, &kinds[read..])? else {
                return Ok(None);
            };
            level = next;
        }
        chart.derive(&level, tokens, arena).map(Some)
    }
}

impl Engine for Earley<'_> {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let (chart, first) = Chart::new(self);
        let mut recogniser = Recogniser {
            chart,
            accepted: None,
            refusal: None,
        };
        let token_count = self.network.token_count as u32;
        let tokens = diagnose::tokens(
            &mut recogniser,
            first,
            &mut Scanner::new(lexicon, text),
            token_count,
        );
        let Recogniser {
            chart,
            accepted,
            refusal,
        } = recogniser;
        let outcome = match (refusal, tokens) {
            (Some(refusal), _) => Err(refusal),
            (None, Err(error)) => Ok(Parsed {
                tree: None,
                errors: vec![error],
                ambiguities: Vec::new(),
            }),
            (None, Ok(tokens)) => chart
                .derive(&accepted.unwrap_or_default(), &tokens, arena)
                .and_then(|parsed| {
                    let may_settle = !parsed.ambiguities.is_empty() && self.guide.looks_further();
                    Ok(if may_settle {
                        self.parse_again(&tokens, arena)?.unwrap_or(parsed)
                    } else {
                        parsed
                    })
                }),
        };
        outcome.map_err(|refusal| {
            refusal
                .note("where a grammar has conflicts, parsing can take time that grows with the cube of the length")
                .help("or settle the conflicts that `elr check` explains")
        })
    }
}

struct Recogniser<'r> {
    chart: Chart<'r>,
    /// The level after the last `$end` that was read.
    accepted: Option<Level>,
    /// Once a limit is reached, no token fits.
    refusal: Option<Diagnostic>,
}

impl Recognise for Recogniser<'_> {
    type Configuration = Level;

    fn advance(&mut self, from: &Level, token: u32) -> Option<Level> {
        if self.refusal.is_some() {
            return None;
        }
        let next = self
            .chart
            .read(from, &[TokenId(token)])
            .map_err(|refusal| self.refusal = Some(refusal))
            .ok()??;
        if TokenId(token) == TokenId::END {
            self.accepted = Some(next.clone());
        }
        Some(next)
    }
}
