//! Tries parsers that are stronger than the one in hand, to tell the author which would do.

use std::collections::BTreeSet;

use super::Verdict;
use super::cause::Cause;
use super::clash::{Clash, Contested, clashes};
use crate::grammar::Syntax;
use crate::lr::{LrParser, Method, Rivals};
use crate::source::{Limit, Limits};

/// Tokens of lookahead that are tried beyond the limit.
const MORE_LOOKAHEAD: usize = 3;

/// Building one stronger parser may take the limit on steps divided by this.
const SHARE_OF_STEPS: usize = 8;

/// Parsers beyond the method or the limit on lookahead, each built when it is first asked for.
pub(super) struct StrongerParsers<'s> {
    syntax: &'s Syntax,
    limits: &'s Limits,
    /// That of the LR parser in hand.
    method: Method,
    /// From the least lookahead on. `None` for a parser that could not be built.
    attempts: Vec<Option<Attempt>>,
}

/// What a stronger parser leaves undecided.
struct Attempt {
    contested: BTreeSet<Contested>,
    /// Whether a limit stopped it early. It would stop one with more lookahead too.
    is_cut_short: bool,
}

impl<'s> StrongerParsers<'s> {
    pub(super) fn new(syntax: &'s Syntax, method: Method, limits: &'s Limits) -> Self {
        Self {
            syntax,
            limits,
            method,
            attempts: Vec::new(),
        }
    }

    /// The weakest of them that is seen to settle `cause`.
    pub(super) fn settling(&mut self, cause: &Cause) -> Option<Verdict> {
        let allowed = self.limits.get(Limit::Lookahead).max(1);
        // If the parser in hand is the ladder's, the allowed lookahead is known not to be enough.
        let least = allowed + usize::from(self.method == Method::Ladder);
        for (index, lookahead) in (least..=allowed + MORE_LOOKAHEAD).enumerate() {
            if index == self.attempts.len() {
                self.attempts.push(self.attempt(lookahead));
            }
            let attempt = self.attempts[index].as_ref()?;
            let mut choices = cause.clashes.iter().flat_map(Clash::contested);
            let is_settled = choices.all(|choice| !attempt.contested.contains(&choice));
            if is_settled && lookahead == allowed {
                return Some(Verdict::Method);
            }
            if is_settled {
                return Some(Verdict::Lookahead(lookahead));
            }
            if attempt.is_cut_short {
                break;
            }
        }
        None
    }

    fn attempt(&self, lookahead: usize) -> Option<Attempt> {
        let mut limits = self.limits.clone();
        limits.set(Limit::Lookahead, lookahead);
        limits.set(Limit::Steps, self.limits.get(Limit::Steps) / SHARE_OF_STEPS);
        let parser =
            LrParser::new(self.syntax, &Rivals::default(), Method::Ladder, &limits).ok()?;
        Some(Attempt {
            contested: clashes(&parser).iter().flat_map(Clash::contested).collect(),
            is_cut_short: parser.effort.cut_short.is_some(),
        })
    }
}
