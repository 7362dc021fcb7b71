//! An Earley parser on the positions of a network, for grammars that have conflicts.
//!
//! An item is a position and the set in which its rule began, with a link for each derivation that
//! led to it. The links become the same forest as the GLR parser's, so both choose the same tree.

mod chart;
mod derive;
mod guide;
mod index;
mod item;
mod leo;
mod prediction;

use bumpalo::Bump;

use super::glr::too_much_work;
use super::{Engine, Parsed, Wanted};
use crate::analysis::{Prefixes, Strings};
use crate::automaton::{Expansion, Network};
use crate::grammar::{Syntax, TokenId, TokenKind};
use crate::lexer::Lexer;
use crate::lr::LrParser;
use crate::runtime::diagnose::{self, Recognise};
use crate::runtime::parse::at_end;
use crate::runtime::scan::Scanner;
use crate::runtime::token::Token;
use crate::source::{Diagnostic, Limit, Limits};
use crate::tables::format::Lexicon;
use crate::tables::{PackedAutomata, soft_keywords};
use chart::{Chart, Level};
use guide::Guide;
use index::Index;

pub(crate) struct Earley {
    automata: PackedAutomata,
    /// Pairs of a soft keyword and a named token that it is tried as too.
    soft_keywords: Vec<(TokenId, TokenId)>,
    /// Whether no declaration makes the matches of a rule depend on what stands around them.
    is_context_free: bool,
    network: Network,
    prefixes: Prefixes,
    index: Index,
    guide: Guide,
    limits: Limits,
}

impl Earley {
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
        syntax: &Syntax,
        lexer: &Lexer,
        lr_parser: Option<LrParser>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let steps = &mut limits.budget(Limit::Steps);
        let (network, guide) = match lr_parser.filter(|lr_parser| !lr_parser.overruled.is_empty()) {
            Some(lr_parser) => Guide::of(lr_parser),
            None => (
                Network::new(syntax, &Expansion::for_precedence(syntax), limits)?,
                Guide::none(),
            ),
        };
        let prefixes = Prefixes::new(&network, Strings::singles(network.token_count), steps)?;
        let index = Index::new(&network, &prefixes, steps)?;
        Ok(Self {
            automata: PackedAutomata::new(syntax, &network, &prefixes),
            soft_keywords: soft_keywords(syntax, lexer),
            is_context_free: !Self::needs_lr_parser(syntax),
            network,
            prefixes,
            index,
            guide,
            limits: limits.clone(),
        })
    }

    pub(super) fn network(&self) -> &Network {
        &self.network
    }

    /// Whether these tokens are a sentence.
    pub(super) fn accepts(&self, tokens: &[TokenId]) -> Result<bool, Diagnostic> {
        let (mut chart, mut level) = Chart::new(self);
        for &token in tokens.iter().chain([&TokenId::END]) {
            match chart.read(&level, &[token])? {
                Some(next) => level = next,
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The named tokens that a soft keyword is tried as too.
    fn names_for(&self, keyword: TokenId) -> impl Iterator<Item = TokenId> {
        let pairs = self.soft_keywords.iter();
        pairs
            .filter(move |pair| pair.0 == keyword)
            .map(|pair| pair.1)
    }

    /// The tree of a sentence, found with all its tokens known, so that declarations can look ahead.
    fn parse_again<'a>(
        &self,
        tokens: &[Token],
        takes_chains: bool,
        arena: &'a Bump,
    ) -> Result<Option<Parsed<'a>>, Diagnostic> {
        let kinds: Vec<TokenId> = tokens
            .iter()
            .map(|token| TokenId(token.kind))
            .chain([TokenId::END])
            .collect();
        let (mut chart, mut level) = Chart::new(self);
        chart.takes_chains = takes_chains;
        for read in 0..kinds.len() {
            let Some(next) = chart.read_soft(&level, &kinds[read..])? else {
                return Ok(None);
            };
            level = next;
        }
        chart.derive(&level, tokens, arena)
    }

    /// The tree of a sentence that `chart` has accepted.
    fn tree<'a>(
        &self,
        chart: Chart,
        accepted: &Level,
        tokens: &[Token],
        arena: &'a Bump,
    ) -> Result<Option<Parsed<'a>>, Diagnostic> {
        let first = chart.derive(accepted, tokens, arena)?;
        let is_final =
            |parsed: &Parsed| parsed.ambiguities.is_empty() || !self.guide.looks_further();
        if first.as_ref().is_some_and(is_final) {
            return Ok(first);
        }
        Ok(self.parse_again(tokens, first.is_some(), arena)?.or(first))
    }
}

impl Engine for Earley {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        _: Wanted,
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
        if let Some(refusal) = refusal {
            return Err(too_much_work(refusal));
        }
        let error = match tokens {
            Ok(tokens) => {
                let tree = self.tree(chart, &accepted.unwrap_or_default(), &tokens, arena);
                match tree.map_err(too_much_work)? {
                    Some(parsed) => return Ok(parsed),
                    None => at_end(text),
                }
            }
            Err(error) => error,
        };
        Ok(Parsed {
            tree: None,
            errors: vec![error],
            ambiguities: Vec::new(),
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
        let next = self.unless_refused(|chart| chart.read(from, &[TokenId(token)]))?;
        if TokenId(token) == TokenId::END {
            self.accepted = Some(next.clone());
        }
        Some(next)
    }

    fn is_soft(&self, token: u32) -> bool {
        self.chart.earley.names_for(TokenId(token)).next().is_some()
    }

    fn advance_soft(&mut self, from: &Level, token: u32) -> Option<Level> {
        self.unless_refused(|chart| chart.read_soft(from, &[TokenId(token)]))
    }
}

impl Recogniser<'_> {
    fn unless_refused(
        &mut self,
        read: impl FnOnce(&mut Chart) -> Result<Option<Level>, Diagnostic>,
    ) -> Option<Level> {
        if self.refusal.is_some() {
            return None;
        }
        read(&mut self.chart).unwrap_or_else(|refusal| {
            self.refusal = Some(refusal);
            None
        })
    }
}
