//! Conflicts in the author's terms: their causes, an example with both readings, and what settles
//! them.
//!
//! 1. `clash` cuts the conflicts into clashes of two choices, and `cause` groups those.
//! 2. `search` looks for an example of each cause, and `replay` turns it into two readings.
//! 3. If the example is no ambiguity, `stronger` tries whether more lookahead would do.
//! 4. `adviser` works out the remedies.
//! 5. `description`, `wording`, `drawing` and `json` put all that into words.

mod adviser;
mod cause;
mod clash;
mod description;
mod drawing;
#[cfg(feature = "cli")]
mod json;
mod reading;
mod remedy;
mod replay;
mod routes;
mod search;
mod stacks;
mod stronger;
mod trail;
mod wording;

use std::collections::BTreeSet;

use super::LrParser;
use crate::automaton::Ambiguity;
use crate::grammar::{RuleId, Syntax, TokenId, TokenKind};
use crate::source::{Budget, Label, Limit, Limits};
use cause::Cause;
use clash::Clash;
pub(crate) use reading::Reading;
pub(crate) use remedy::{Loss, Remedy};
use routes::Routes;
use search::{Aim, search};
use stronger::StrongerParsers;
use trail::Trail;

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
    pub(crate) marks: Vec<Label>,
    /// `None` where the search ran out of steps, and for the causes beyond [`Explanation::MOST_SHOWN`].
    pub(crate) readings: Option<[Reading; 2]>,
    pub(crate) remedies: Vec<Remedy>,
}

/// What a parser cannot tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Question {
    /// Whether a rule ends or the next token is read: shift/reduce.
    EndOrGoOn,
    /// The same, between two operators.
    Grouping,
    /// Which rule ends: reduce/reduce.
    WhichEnd,
    /// Readback: where the handle begins.
    WhereBegun,
    /// Readback: which of two positions it came from.
    WhichWay,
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

    /// What can be said of `cause` without a search, by the example of `clash`.
    fn outline(
        syntax: &Syntax,
        lr_parser: &LrParser,
        cause: &Cause,
        clash: &Clash,
        readings: Option<[Reading; 2]>,
    ) -> Self {
        let network = &lr_parser.network;
        let description = description::describe(syntax, network, cause, clash, readings.as_ref());
        Self {
            question: description.question,
            verdict: Verdict::Untold,
            rules: cause.rules(network),
            tokens: cause.tokens(),
            doubt: description.doubt,
            marks: description.marks,
            readings,
            remedies: Vec::new(),
        }
    }

    pub(crate) fn is_ambiguity(&self) -> bool {
        self.verdict == Verdict::Ambiguous
    }
}

/// The search for an ambiguity takes the limit on steps divided by this, so each cause that is
/// shown gets an equal share.
const AMBIGUITY_SEARCH: usize = Explanation::MOST_SHOWN;

/// The same for each search for two inputs that look alike.
const LOOKALIKE_SEARCH: usize = 4 * AMBIGUITY_SEARCH;

/// The same for the search of [`has_open_ambiguity`], which only serves to save time.
const SHORT_SEARCH: usize = 1000;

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
    let causes = unreported_causes(lr_parser, ambiguities);
    if causes.is_empty() {
        return Vec::new();
    }
    let mut inquiry = Inquiry {
        routes: Routes::new(lr_parser),
        steps: limits.budget(Limit::Steps),
        stronger: StrongerParsers::new(syntax, lr_parser.method, limits),
    };
    let mut explanations = Vec::new();
    for cause in &causes {
        let (verdict, example) = if explanations.len() < most {
            inquiry.examine(cause)
        } else {
            (Verdict::Untold, None)
        };
        // The words have to fit the example, so they speak of the clash that it was found for.
        let clash = example
            .as_ref()
            .map_or(&cause.clashes[0], |trail| trail.clash);
        let readings = example.map(|trail| replay::replay(&inquiry.routes, syntax, &trail));
        explanations.push(Explanation {
            verdict,
            remedies: adviser::suggest(syntax, lr_parser, cause, clash, verdict),
            ..Explanation::outline(syntax, lr_parser, cause, clash, readings)
        });
    }
    explanations
}

/// An ambiguous rule has a message of its own, so the conflicts within it need none.
fn unreported_causes(lr_parser: &LrParser, ambiguities: &[Ambiguity]) -> Vec<Cause> {
    let reported: BTreeSet<RuleId> = ambiguities.iter().map(|ambiguity| ambiguity.rule).collect();
    cause::group(lr_parser, &reported)
}

/// What the examinations of all causes share.
struct Inquiry<'i> {
    routes: Routes<'i>,
    steps: Budget,
    stronger: StrongerParsers<'i>,
}

impl Inquiry<'_> {
    /// Finds out what kind of trouble `cause` is, and the most telling example of it.
    fn examine<'c>(&mut self, cause: &'c Cause) -> (Verdict, Option<Trail<'c>>) {
        let mut look_for = |aim, share| {
            let mut steps = self.steps.share(share);
            search(&mut self.routes, &cause.clashes, aim, &mut steps)
        };
        if let Some(example) = look_for(Aim::OneSentence, AMBIGUITY_SEARCH) {
            return (Verdict::Ambiguous, Some(example));
        }
        let example = look_for(Aim::AllLookahead, LOOKALIKE_SEARCH)
            .or_else(|| look_for(Aim::NextToken, LOOKALIKE_SEARCH));
        // A limit that stopped this parser would stop a stronger one too.
        if self.routes.lr_parser.effort.cut_short.is_some() {
            return (Verdict::Untold, example);
        }
        let verdict = self.stronger.settling(cause).unwrap_or(Verdict::Untold);
        (verdict, example)
    }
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
    for mut cause in causes.into_iter().take(Explanation::MOST_SHOWN) {
        // Precedence may yet settle a clash on a token that has a level.
        cause
            .clashes
            .retain(|clash| syntax.tokens[clash.token()].level.is_none());
        let steps = &mut steps.share(SHORT_SEARCH);
        if search(&mut routes, &cause.clashes, Aim::OneSentence, steps).is_some() {
            return true;
        }
    }
    false
}

/// The same causes with no examples and no remedies, which takes no search.
pub(crate) fn list_causes(
    syntax: &Syntax,
    lr_parser: &LrParser,
    ambiguities: &[Ambiguity],
) -> Vec<Explanation> {
    unreported_causes(lr_parser, ambiguities)
        .iter()
        .map(|cause| Explanation::outline(syntax, lr_parser, cause, &cause.clashes[0], None))
        .collect()
}
