//! Grammar to grammar: rewritings that keep the language and change the trees.
//!
//! The rules that are parsed go into a [`Draft`], each transformation rewrites that, and what has
//! changed comes back. Tokens, their pieces and the other rules stay as they are written.

mod bnf;
mod chains;
mod draft;
mod epsilon;
mod forms;
mod hidden_recursion;
mod left_calls;
mod left_factor;
mod left_recursion;
mod load;
mod normal;
mod right_linear;
mod store;
#[cfg(test)]
mod tests;

use crate::grammar::Grammar;
use crate::source::{Diagnostic, Limits};
use draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transformation {
    /// Every rule is reached and matches some input.
    Useless,
    /// No rule matches the empty input, but for a start rule that nothing calls.
    Epsilon,
    /// No alternative of a rule is a single call.
    Chains,
    /// No rule can call itself before a token is read.
    LeftRecursion,
    /// No two alternatives of a choice start with the same item.
    LeftFactor,
    /// The only operator is a choice at the top of a rule.
    Bnf,
    /// Each position of a rule's automaton is a rule.
    RightLinear,
    /// A round of a loop is never empty, and never what the loop itself could make of two rounds.
    StarNormal,
    /// Also, no part of a rule matches the empty word in two ways.
    EpsilonNormal,
}

impl Transformation {
    /// Each with its flag and what it does.
    pub(crate) const ALL: [(Self, &'static str, &'static str); 9] = [
        (
            Self::Useless,
            "useless",
            "Remove rules that are unreachable or match no input",
        ),
        (
            Self::Epsilon,
            "epsilon",
            "Let no rule but the start rule match the empty input",
        ),
        (
            Self::Chains,
            "chains",
            "Replace each alternative that is a single call",
        ),
        (
            Self::LeftRecursion,
            "left-recursion",
            "Turn direct and indirect left recursion into loops",
        ),
        (
            Self::LeftFactor,
            "left-factor",
            "Move a common start in front of its choice",
        ),
        (
            Self::Bnf,
            "bnf",
            "Expand options, loops and inner choices into helper rules",
        ),
        (
            Self::RightLinear,
            "right-linear",
            "Write each position of each rule as a rule",
        ),
        (
            Self::StarNormal,
            "star-normal",
            "Bring rules into star normal form",
        ),
        (
            Self::EpsilonNormal,
            "epsilon-normal",
            "Bring rules into ε-normal form",
        ),
    ];

    fn apply(self, draft: &mut Draft) {
        match self {
            Self::Useless => draft.remove_useless(),
            Self::Epsilon => epsilon::remove(draft),
            Self::Chains => chains::remove(draft),
            Self::LeftRecursion => left_recursion::remove(draft),
            Self::LeftFactor => draft.rewrite(left_factor::factored),
            Self::Bnf => bnf::expand(draft),
            Self::RightLinear => right_linear::expand(draft),
            Self::StarNormal => draft.rewrite(normal::star_normal),
            Self::EpsilonNormal => draft.rewrite(normal::epsilon_normal),
        }
    }
}

/// Applies `transformations` in order to a merged grammar that resolves. `starts` replaces its
/// start rules, unless it is empty.
pub(crate) fn transform(
    grammar: &Grammar,
    starts: &[String],
    transformations: &[Transformation],
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let (mut draft, original) = load::load(grammar, starts, limits)?;
    for transformation in transformations {
        let unused = draft.unreached();
        transformation.apply(&mut draft);
        draft.tidy(&unused);
        draft.forms.check()?;
    }
    store::store(&draft, &original, warnings)
}
