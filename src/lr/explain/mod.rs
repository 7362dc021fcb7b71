//! Conflicts in the author's terms: their causes, an example with both readings, and what settles them.

mod cause;
mod drawing;
#[cfg(feature = "cli")]
mod json;
mod reading;
mod remedy;
mod routes;
mod search;

mod wording;

use std::collections::BTreeSet;

use super::{LrParser, Method, Rivals};
use crate::automaton::Ambiguity;
use crate::grammar::{RuleId, Syntax, TokenId, TokenKind};
use crate::source::{Limit, Limits, Span};
use cause::Cause;
pub(crate) use cause::Question;
pub(crate) use reading::Reading;
pub(crate) use remedy::{Loss, Remedy};
use routes::Routes;
use search::Aim;

/// All conflicts that have one cause.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) question: Question,
    pub(crate) verdict: Verdict,
    /// The rules that end, begin or are read back, in the order in which they are written.
    pub(crate) rules: Vec<RuleId>,
    /// The next tokens on which the parser cannot choose.
    pub(crate) tokens: Vec<TokenId>,
    /// What the parser cannot tell, as a clause.
    pub(crate) doubt: String,
    /// The places to mark, each with its caption. There is at least one.
    pub(crate) marks: Vec<(Span, String)>,
    /// `None` where the search ran out of steps, and for the causes beyond [`Explanation::MOST_SHOWN`].
    pub(crate) readings: Option<[Reading; 2]>,
    pub(crate) remedies: Vec<Remedy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Both readings are trees of one sentence.
    Ambiguous,
    /// A parser with this many tokens of lookahead has no such conflict.
    Lookahead(usize),
    /// The default method builds a parser with no such conflict.
    Method,
    /// None of this could be shown.
    Untold,
}

impl Explanation {
    /// So many causes are searched for an example and printed.
    pub(crate) const MOST_SHOWN: usize = 20;

    pub(crate) fn is_ambiguity(&self) -> bool {
        self.verdict == Verdict::Ambiguous
    }
}

/// A short search takes the limit on steps divided by this.
const SHORT_SEARCH: usize = 1000;

/// Tokens of lookahead that are tried beyond the limit.
const MORE_LOOKAHEAD: usize = 3;

/// The causes of an LR parser's conflicts, by their places in the grammar. Those within a rule that is
/// among `ambiguities` are left out.
pub(crate) fn explain(
    syntax: &Syntax,
    lr_parser: &LrParser,
    ambiguities: &[Ambiguity],
    limits: &Limits,
) -> Vec<Explanation> {
    explain_up_to(
        Explanation::MOST_SHOWN,
        syntax,
        lr_parser,
        ambiguities,
        limits,
    )
}

/// As [`explain`], with a search for an example of each of the first `most` causes.
pub(crate) fn explain_up_to(
    most: usize,
    syntax: &Syntax,
    lr_parser: &LrParser,
    ambiguities: &[Ambiguity],
    limits: &Limits,
) -> Vec<Explanation> {
    let reported: BTreeSet<RuleId> = ambiguities.iter().map(|ambiguity| ambiguity.rule).collect();
    let causes = cause::group(lr_parser, &reported);
    if causes.is_empty() {
        return Vec::new();
    }
    let mut routes = Routes::new(lr_parser);
    let steps = limits.budget(Limit::Steps);
    let mut deeper = Deeper {
        syntax,
        limits,
        method: lr_parser.method,
        conflicts: Vec::new(),
    };
    let mut explanations = Vec::new();
    for cause in &causes {
        let mut search =
            |aim, share| search::search(&mut routes, &cause.clashes, aim, &mut steps.share(share));
        let (verdict, found) = if explanations.len() >= most {
            (Verdict::Untold, None)
        } else if let Some(found) = search(Aim::OneSentence, Explanation::MOST_SHOWN) {
            (Verdict::Ambiguous, Some(found))
        } else {
            let found = search(Aim::AllLookahead, 4 * Explanation::MOST_SHOWN);
            let found = found.or_else(|| search(Aim::NextToken, 4 * Explanation::MOST_SHOWN));
            let verdict = lr_parser
                .effort
                .cut_short
                .is_none()
                .then(|| deeper.settles(cause))
                .flatten();
            (verdict.unwrap_or(Verdict::Untold), found)
        };
        let clash = found
            .as_ref()
            .map_or(&cause.clashes[0], |trail| trail.clash);
        let readings = found.map(|trail| reading::replay(&routes, syntax, &trail));
        let (question, doubt, marks) =
            wording::describe(syntax, &lr_parser.network, cause, clash, readings.as_ref());
        let remedies = remedy::suggest(syntax, lr_parser, cause, clash, verdict);
        let rules = cause.rules(&lr_parser.network);
        let tokens = cause.tokens();
        explanations.push(Explanation {
            question,
            verdict,
            rules,
            tokens,
            doubt,
            marks,
            readings,
            remedies,
        });
    }
    explanations
}

/// Whether a short search finds an ambiguity that no declaration speaks of. Then no rung of the
/// ladder can give a deterministic parser.
pub(crate) fn has_open_ambiguity(syntax: &Syntax, lr_parser: &LrParser, limits: &Limits) -> bool {
    // Once rules are inlined, these may settle conflicts on any token.
    let has_space = syntax
        .tokens
        .iter()
        .any(|token| token.kind == TokenKind::Space);
    let has_greedy = syntax.rules.iter().any(|rule| rule.greedy.is_some());
    if has_space || has_greedy || !syntax.preferences.is_empty() {
        return false;
    }
    let mut routes = Routes::new(lr_parser);
    let steps = limits.budget(Limit::Steps);
    let causes = cause::group(lr_parser, &BTreeSet::new());
    causes
        .into_iter()
        .take(Explanation::MOST_SHOWN)
        .any(|mut cause| {
            cause
                .clashes
                .retain(|clash| syntax.tokens[clash.token()].level.is_none());
            let steps = &mut steps.share(SHORT_SEARCH);
            search::search(&mut routes, &cause.clashes, Aim::OneSentence, steps).is_some()
        })
}

/// The same causes with no examples and no remedies, which takes no search.
pub(crate) fn list_causes(
    syntax: &Syntax,
    lr_parser: &LrParser,
    ambiguities: &[Ambiguity],
) -> Vec<Explanation> {
    let reported: BTreeSet<RuleId> = ambiguities.iter().map(|ambiguity| ambiguity.rule).collect();
    let outline = |cause: &Cause| {
        let (question, doubt, marks) =
            wording::describe(syntax, &lr_parser.network, cause, &cause.clashes[0], None);
        Explanation {
            question,
            verdict: Verdict::Untold,
            rules: cause.rules(&lr_parser.network),
            tokens: cause.tokens(),
            doubt,
            marks,
            readings: None,
            remedies: Vec::new(),
        }
    };
    cause::group(lr_parser, &reported)
        .iter()
        .map(outline)
        .collect()
}

/// Parsers that go beyond the method or the limit on lookahead, each built when it is first asked for.
struct Deeper<'d> {
    syntax: &'d Syntax,
    limits: &'d Limits,
    /// That of the LR parser in hand.
    method: Method,
    /// What stays undecided in each, from the least lookahead on, and whether a limit cut it short.
    conflicts: Vec<Option<(BTreeSet<cause::Cell>, bool)>>,
}

impl Deeper<'_> {
    /// The least that is seen to settle `cause`.
    fn settles(&mut self, cause: &Cause) -> Option<Verdict> {
        let allowed = self.limits.get(Limit::Lookahead).max(1);
        let least = allowed + usize::from(self.method == Method::Ladder);
        for (more, lookahead) in (least..=allowed + MORE_LOOKAHEAD).enumerate() {
            if self.conflicts.len() == more {
                let mut limits = self.limits.clone();
                limits.set(Limit::Lookahead, lookahead);
                limits.set(Limit::Steps, self.limits.get(Limit::Steps) / 8);
                let lr_parser =
                    LrParser::new(self.syntax, &Rivals::default(), Method::Ladder, &limits);
                self.conflicts.push(lr_parser.ok().map(|lr_parser| {
                    (
                        cause::cells(&lr_parser),
                        lr_parser.effort.cut_short.is_some(),
                    )
                }));
            }
            let (left, is_cut_short) = self.conflicts[more].as_ref()?;
            if !cause
                .clashes
                .iter()
                .flat_map(cause::Clash::cells)
                .any(|cell| left.contains(&cell))
            {
                return Some(if lookahead == allowed {
                    Verdict::Method
                } else {
                    Verdict::Lookahead(lookahead)
                });
            }
            if *is_cut_short {
                break;
            }
        }
        None
    }
}
