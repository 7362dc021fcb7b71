//! Everything that is decided about a module before any of it is printed.

use std::collections::BTreeSet;

use super::descent::TopDown;
use super::embed::Part;
use super::model::Model;
use super::nesting;
use super::options::{Engine, Options};
use super::short_cuts::Reductions;
use super::strategy::{self, Lexing};
use super::tokens::Tokens;
use crate::grammar::{Syntax, TokenId};
use crate::lr::{LrParser, token_followers};
use crate::runtime::format::{Action, Lexicon, Parser};
use crate::runtime::glr::format::Generalised;
use crate::source::{Diagnostic, Limit, Limits};

/// What writing the code costs, beside the steps of an analysis.
const STEPS_PER_RULE: usize = 15_000;
const STEPS_PER_ATOM: usize = 4_000;

pub(super) struct Plan<'g> {
    pub(super) options: &'g Options,
    pub(super) model: Model<'g>,
    pub(super) tokens: Tokens,
    pub(super) lexicon: &'g Lexicon,
    pub(super) parser: Parser,
    /// Present if the parser forks.
    pub(super) generalised: Option<Generalised>,
    pub(super) lexing: Lexing,
    pub(super) parsing: Parsing,
}

/// The parser of the first attempt at an input.
pub(super) enum Parsing {
    /// Recursive descent. The LR parser behind it seldom runs, so it gets no short cuts.
    Descent {
        top_down: Box<TopDown>,
        /// For each token, those that can come next. Row 0 is for the start of the input.
        followers: Vec<Vec<TokenId>>,
    },
    /// The LR parser, with its frequent reductions as code.
    Lr(Reductions),
    /// The LR parser alone.
    Tables,
}

impl<'g> Plan<'g> {
    pub(super) fn new(
        syntax: &'g Syntax,
        lr_parser: &LrParser,
        generalised: Option<(Parser, Generalised)>,
        lexicon: &'g Lexicon,
        options: &'g Options,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let bodies = syntax.rules.iter().map(|rule| &rule.body);
        let atoms: usize = bodies.map(|body| body.atoms().len()).sum();
        let steps = syntax.rules.len() * STEPS_PER_RULE + atoms * STEPS_PER_ATOM;
        limits.budget(Limit::Steps).spend(steps)?;

        nesting::check(syntax, limits)?;

        let model = Model::new(syntax, options.tree);
        let (parser, generalised) = match generalised {
            Some((parser, tables)) => (parser, Some(tables)),
            None => (crate::tables::parser(lr_parser, limits)?, None),
        };
        let has_layout = lexicon.has_layout();
        let has_short_cuts = !options.omitted.short_cuts;
        let top_down = match generalised {
            Some(_) => None,
            None if !has_short_cuts && options.engine == Engine::Lr => None,
            None => strategy::descent(syntax, lr_parser, lexicon, options.engine, limits)?,
        };
        let lexing = if has_short_cuts {
            Lexing::new(lexicon, top_down.as_ref())
        } else {
            Lexing::Tables
        };
        let parsing = match top_down {
            Some(top_down) => Parsing::Descent {
                top_down: Box::new(top_down),
                followers: followers(syntax, lr_parser, &parser),
            },
            None if !has_short_cuts => Parsing::Tables,
            None => Parsing::Lr(Reductions::new(syntax, lr_parser, &parser, has_layout)),
        };
        Ok(Self {
            options,
            model,
            tokens: Tokens::new(syntax, lexicon),
            lexicon,
            parser,
            generalised,
            lexing,
            parsing,
        })
    }

    pub(super) fn top_down(&self) -> Option<&TopDown> {
        match &self.parsing {
            Parsing::Descent { top_down, .. } => Some(top_down),
            Parsing::Lr(_) | Parsing::Tables => None,
        }
    }

    /// What the module needs of the runtime, beyond what all modules need.
    pub(super) fn parts(&self) -> BTreeSet<Part> {
        let mut parts = BTreeSet::new();
        if self.lexicon.has_modes() {
            parts.insert(Part::Modes);
        }
        if (self.lexicon.tails.iter()).any(|tail| !tail.states.is_empty()) {
            parts.insert(Part::Recursion);
        }
        if super::scanner::is_needed(self.model.syntax) {
            parts.insert(Part::Scanner);
        }
        if self.top_down().is_some() {
            parts.insert(Part::Descent);
        }
        if self
            .top_down()
            .is_some_and(|it| !it.merged_rules().is_empty())
        {
            parts.insert(Part::Merged);
        }
        if matches!(self.lexing, Lexing::Quick) && self.lexicon.has_layout() {
            parts.insert(Part::Lines);
        }
        if self.options.derives.owned {
            parts.insert(Part::Owned);
        }
        if self.generalised.is_some() {
            parts.insert(Part::Glr);
        }
        parts.extend(match self.lexing {
            Lexing::Fused(_) => &[Part::Fused][..],
            Lexing::Quick => &[Part::Quick],
            Lexing::Modal => &[Part::Quick, Part::Modal],
            Lexing::Tables => &[],
        });
        parts
    }
}

fn followers(syntax: &Syntax, lr_parser: &LrParser, parser: &Parser) -> Vec<Vec<TokenId>> {
    let mut followers = token_followers(lr_parser.sites());
    let initial_states = 0..syntax.starts.len() as u32;
    let can_be_first = |token: &TokenId| {
        let mut states = initial_states.clone();
        states.any(|state| parser.action(state, token.0) != Action::Error)
    };
    followers[0] = syntax.tokens.ids().filter(can_be_first).collect();
    followers
}
