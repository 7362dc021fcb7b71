//! Exact verdicts on the classes of grammars, whatever declarations resolve their conflicts.
//!
//! An extended class is the plain one on the right-linear form, for rules in ε-normal form
//! (Kannapinn, Theorem 9.4). ESLR and ELR do not depend on how finely an LR(0) machine tells states
//! apart, so they are decided on the far smaller machine of the automata themselves. ELALR and
//! EILALR do, and take the canonical machine of the right-linear form.

mod handles;
mod name;
mod reason;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use name::{Class, Family, LrFamily};
use reason::Subject;
use search::Search;

use crate::analysis::ll::{self, Strength};
use crate::automaton::{Ambiguity, Expansion, Network, Plain, ambiguities, first_operator};
use crate::grammar::{Symbol, Syntax};
use crate::source::{Budget, Diagnostic, Limit, Limits};

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// With the least k for which the family holds, where that is known.
    Holds(Option<usize>),
    /// One or more reasons.
    Fails(Vec<Diagnostic>),
}

/// Refuses a plain class for a grammar that is not plain, and leaves undecided what a limit cuts short.
pub(crate) fn verdict(
    syntax: &Syntax,
    class: Class,
    limits: &Limits,
) -> Result<Verdict, Diagnostic> {
    if let Some((span, operator)) = first_operator(syntax).filter(|_| !class.extended) {
        let instead = class.for_any_grammar();
        return Err(Diagnostic::refusal(format!(
            "{class} is a class of plain grammars, and this one is not plain"
        ))
        .label(span, format!("this is {operator}"))
        .note("the only operator of a plain grammar is a choice at the top of a rule")
        .help(format!(
            "{instead} is the class for any grammar: `--class {}`",
            instead.flag()
        )));
    }
    let verdict = match class.family {
        Family::BottomUp(family) => bottom_up(syntax, class, family, limits),
        Family::Ll => top_down(syntax, class.k, Strength::Full, limits),
        Family::StrongLl => top_down(syntax, class.k, Strength::Strong, limits),
    };
    verdict.map_err(|limit| Diagnostic {
        message: format!("{class} is undecided: {}", limit.message),
        ..limit
    })
}

fn top_down(
    syntax: &Syntax,
    k: usize,
    strength: Strength,
    limits: &Limits,
) -> Result<Verdict, Diagnostic> {
    let source = Network::new(syntax, &Expansion::default(), limits)?;
    let faults = ll::faults(
        syntax,
        &source,
        k,
        strength,
        &mut limits.budget(Limit::Steps),
    )?;
    Ok(if faults.is_empty() {
        Verdict::Holds(None)
    } else {
        Verdict::Fails(faults)
    })
}

fn bottom_up(
    syntax: &Syntax,
    class: Class,
    family: LrFamily,
    limits: &Limits,
) -> Result<Verdict, Diagnostic> {
    let steps = &mut limits.budget(Limit::Steps);
    let source = &Network::new(syntax, &Expansion::default(), limits)?;
    if let Some(ambiguity) = ambiguous_rule(syntax, source, steps)? {
        let mut reason = ambiguity.diagnostic(syntax);
        reason.message = format!("the grammar is not {class}: {}", reason.message);
        // No declaration changes a verdict.
        reason.helps.retain(|help| !help.starts_with("`%"));
        return Ok(Verdict::Fails(vec![reason]));
    }
    let plain = match family {
        _ if !class.extended => Some(Plain::new(syntax, source, limits)?),
        LrFamily::Lalr | LrFamily::Ilalr => Some(Plain::right_linear(syntax, source)),
        LrFamily::Slr | LrFamily::Lr => None,
    };
    let network = plain.as_ref().map_or(source, |plain| &plain.network);
    let mut reason = match Search::new(network, limits, steps)?.least_k(family, class.k, steps)? {
        Ok(k) => return Ok(Verdict::Holds(Some(k))),
        Err(witness) => Subject {
            syntax,
            source,
            plain: plain.as_ref(),
        }
        .reason(class, &witness),
    };
    let spare = &mut steps.share(8);
    let exact = Class {
        family: Family::BottomUp(LrFamily::Lr),
        ..class
    };
    let mut is_exact = || {
        Ok::<_, Diagnostic>(
            Search::new(source, limits, spare)?
                .least_k(LrFamily::Lr, class.k, spare)?
                .is_ok(),
        )
    };
    if family != LrFamily::Lr && is_exact() == Ok(true) {
        reason = reason.note(format!(
            "the grammar is {exact}: the conflict comes only from merging the contexts of a rule"
        ));
    }
    Ok(Verdict::Fails(vec![reason]))
}

/// The first rule that matches a word of symbols in two ways, among those that a sentence can use.
fn ambiguous_rule(
    syntax: &Syntax,
    source: &Network,
    steps: &mut Budget,
) -> Result<Option<Ambiguity>, Diagnostic> {
    let mut used = source.rules.map(|_| false);
    let mut pending = source.goals.clone();
    while let Some(rule) = pending.pop() {
        for at in source.positions_of(rule) {
            if let Some(Symbol::Rule(called)) = source.positions[at].symbol
                && !std::mem::replace(&mut used[called], true)
            {
                pending.push(called);
            }
        }
    }
    Ok(ambiguities(syntax, source, steps)?
        .into_iter()
        .find(|ambiguity| used[ambiguity.rule]))
}

/// The smallest bottom-up classes that hold, by k first and then by family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Smallest {
    pub(crate) extended: Class,
    /// For a plain grammar.
    pub(crate) plain: Option<Class>,
}

/// `None` if the grammar is not ELR(k) for any k within the limit on lookahead.
/// This is a remark beside other work, so it takes only a share of the steps.
pub(crate) fn smallest_class(
    syntax: &Syntax,
    limits: &Limits,
) -> Result<Option<Smallest>, Diagnostic> {
    let steps = &mut limits.budget(Limit::Steps).share(4);
    let source = &Network::new(syntax, &Expansion::default(), limits)?;
    if ambiguous_rule(syntax, source, steps)?.is_some() {
        return Ok(None);
    }
    let search = Search::new(source, limits, steps)?;
    let Ok(k) = search.least_k(LrFamily::Lr, limits.get(Limit::Lookahead), steps)? else {
        return Ok(None);
    };
    let class = |family, extended| Class {
        family: Family::BottomUp(family),
        extended,
        k,
    };
    // Without lookahead all families are one, which goes by the name of LR.
    let first_to_hold = |plain: Plain, families: &[LrFamily], steps: &mut Budget| {
        let search = Search::new(&plain.network, limits, steps)?;
        for &family in families.iter().filter(|_| k > 0) {
            if search.least_k(family, k, steps)?.is_ok() {
                return Ok(family);
            }
        }
        Ok::<_, Diagnostic>(LrFamily::Lr)
    };
    let extended = match k {
        0 => LrFamily::Lr,
        _ if search.least_k(LrFamily::Slr, k, steps)?.is_ok() => LrFamily::Slr,
        _ => first_to_hold(
            Plain::right_linear(syntax, source),
            &[LrFamily::Lalr, LrFamily::Ilalr],
            steps,
        )?,
    };
    let plain = first_operator(syntax)
        .is_none()
        .then(|| Plain::new(syntax, source, limits))
        .transpose()?;
    let families = [LrFamily::Slr, LrFamily::Lalr, LrFamily::Ilalr];
    let plain = plain
        .map(|plain| first_to_hold(plain, &families, steps))
        .transpose()?;
    Ok(Some(Smallest {
        extended: class(extended, true),
        plain: plain.map(|family| class(family, false)),
    }))
}
