//! Grammar to syntax, as a list of passes.

mod alphabet;
mod cases;
mod characters;
mod choice;
mod declarations;
mod difference;
mod labels;
mod modes;
mod outline;
mod patterns;
mod regex;
mod roles;
mod skips;
mod terms;
mod tokens;
mod variants;
mod wording;
mod written_modes;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::{Directive, Grammar, Layout, Name, Rule, RuleId, Syntax, SyntaxRule, expand, restrict};
use crate::source::{Diagnostic, Faults, IdVec, Limits, Severity};
pub(crate) use modes::MAIN_MODE;
pub(crate) use outline::Outline;
use roles::{Roles, Starts};
use terms::Terms;

/// Resolves a merged grammar. `starts` replaces the grammar's own start rules, unless it is empty.
pub(crate) fn resolve(
    grammar: &Grammar,
    starts: &[String],
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Syntax, Faults> {
    let mut faults = Vec::new();
    match run_passes(grammar, starts, limits, warnings, &mut faults) {
        Ok(syntax) if faults.is_empty() => return Ok(syntax),
        Ok(_) => {}
        Err(last) => faults.push(last),
    }
    // A faulty token is met at each of its uses.
    let mut seen = HashSet::new();
    faults.retain(|fault| {
        seen.insert((
            fault.message.clone(),
            fault.labels.first().map(|label| label.span),
        ))
    });
    Err(Faults(faults))
}

/// Each pass notes in `faults` what it can go on after, and fails only where it cannot.
fn run_passes(
    grammar: &Grammar,
    starts: &[String],
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
    faults: &mut Vec<Diagnostic>,
) -> Result<Syntax, Diagnostic> {
    // From here on, no rule has parameters.
    let grammar = &*expand(grammar, limits)?;

    // From here on, each name is a rule, a token, a keyword or skipped.
    let roles = Roles::new(grammar, limits, faults);
    let starts = starts_or_all(&roles, starts, warnings, faults)?;
    let reached = roles.reach(&starts.chosen);
    let ids: HashMap<&str, RuleId> = reached
        .iter()
        .enumerate()
        .map(|(i, rule)| (rule.name.text.as_str(), RuleId(i as u32)))
        .collect();

    // From here on, rules hold calls and tokens only.
    let mut terms = Terms::new(&roles, &reached, &ids, limits);
    if grammar.declares(Directive::Any) {
        // "Any token" needs to know them all, so a first round only collects them.
        for rule in &reached {
            terms.body(&rule.body)?;
        }
        modes::resolve(&roles, &mut terms.tokens, &mut Vec::new())?;
    }
    let rules = resolve_rules(grammar, &reached, &mut terms, faults)?;
    terms.reserve_literals(&roles.reach(&starts.own));
    let skips = skips::resolve(&mut terms.tokens, &mut terms.faults, warnings)?;
    let modes = modes::resolve(&roles, &mut terms.tokens, warnings)?;
    faults.append(&mut terms.faults);
    let chosen = starts.chosen.iter();
    let mut syntax = Syntax {
        rules: rules.all,
        starts: chosen.filter_map(|name| ids.get(name).copied()).collect(),
        skips,
        modes,
        undefined: terms.tokens.undefined(warnings),
        restrictions: terms.restrictions,
        tokens: terms.tokens.all,
        layout: Layout::default(),
        levels: IdVec::default(),
        item_levels: HashMap::new(),
        preferences: Vec::new(),
        choice: Default::default(),
        contextual: Default::default(),
        longest: Default::default(),
        ties: Vec::new(),
        recover: Vec::new(),
        wording: Default::default(),
    };

    // Where atoms were left out for their faults, what is said of unused tokens and barren rules would be wrong.
    let is_whole = faults.is_empty();
    let mut remarks = Vec::new();
    declarations::apply(
        &roles,
        &rules.first_variants,
        &mut syntax,
        &mut remarks,
        faults,
    );
    variants::share_properties(&mut syntax);
    if is_whole {
        warnings.append(&mut remarks);
        restrict::split_literals(grammar, &mut syntax)?;
        mark_productive(&mut syntax, warnings)?;
        // From here on, the automata of the rules obey the restrictions.
        let ordered = variants::ordered_rules(grammar, &syntax);
        restrict::apply(&mut syntax, &ordered, limits, warnings)?;
        variants::share_preferences(&mut syntax);
    }
    Ok(syntax)
}

/// If the start rules are at fault, all rules count as such, so that their own faults are found too.
fn starts_or_all<'g>(
    roles: &Roles<'g>,
    asked: &[String],
    warnings: &mut Vec<Diagnostic>,
    faults: &mut Vec<Diagnostic>,
) -> Result<Starts<'g>, Diagnostic> {
    match roles.starts(asked, warnings) {
        Err(fault) if fault.severity != Severity::Refusal => {
            faults.push(fault);
            let all = roles.grammar.rules.iter();
            Ok(Starts {
                chosen: all.map(|rule| rule.name.text.as_str()).collect(),
                own: Vec::new(),
            })
        }
        outcome => outcome,
    }
}

struct ResolvedRules<'g> {
    all: IdVec<RuleId, SyntaxRule>,
    /// For each name as it is written, the first rule that it has been expanded to.
    first_variants: HashMap<&'g str, RuleId>,
}

fn resolve_rules<'g>(
    grammar: &Grammar,
    reached: &[&'g Rule],
    terms: &mut Terms,
    faults: &mut Vec<Diagnostic>,
) -> Result<ResolvedRules<'g>, Diagnostic> {
    let mut all = IdVec::default();
    let mut first_variants: HashMap<&str, RuleId> = HashMap::new();
    for rule in reached {
        let labelled = labels::apply(grammar, rule).unwrap_or_else(|fault| {
            faults.push(fault);
            Cow::Borrowed(&rule.body)
        });
        let body = terms.body(&labelled)?;
        let id = all.push(SyntaxRule {
            name: Name {
                text: rule.written_name().to_owned(),
                span: rule.name.span,
            },
            variant_of: first_variants.get(rule.written_name()).copied(),
            body,
            level: None,
            greedy: None,
            adjacent: None,
            productive: false,
        });
        first_variants.entry(rule.written_name()).or_insert(id);
    }
    Ok(ResolvedRules {
        all,
        first_variants,
    })
}

fn mark_productive(syntax: &mut Syntax, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    let productive =
        syntax.rules_with_a_word(|leaf| leaf.pieces.iter().all(|piece| !piece.is_empty()));
    let rules = &mut syntax.rules;
    for (rule, productive) in rules.iter_mut().zip(productive) {
        rule.productive = productive;
    }
    let mut barren = rules
        .iter()
        .filter(|rule| !rule.productive && rule.variant_of.is_none())
        .map(|rule| &rule.name);
    let Some(first) = barren.next() else {
        return Ok(());
    };
    let message = format!("`{}` is unproductive: it matches no input", first.text);
    let fatal = syntax.starts.iter().any(|&start| !rules[start].productive);
    let diagnostic = if fatal {
        Diagnostic::error(message)
    } else {
        Diagnostic::warning(message)
    };
    let diagnostic = barren
        .take(8)
        .fold(diagnostic.at(first.span), |all, name| all.label(name.span, format!("nor does `{}`", name.text)))
        .help("every way through it calls a rule that never ends; add an alternative that ends the recursion");
    if fatal {
        return Err(diagnostic);
    }
    warnings.push(diagnostic);
    Ok(())
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn likely_spelling<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let lower = name.to_lowercase();
    let most = name.chars().count() / 3;
    let near = candidates
        .into_iter()
        .filter(|&other| other != name && other.len().abs_diff(name.len()) <= most);
    let distances = near.map(|other| {
        (
            strsim::damerau_levenshtein(&lower, &other.to_lowercase()),
            other,
        )
    });
    distances
        .filter(|&(distance, _)| distance <= most)
        .min()
        .map(|(_, other)| other)
}

fn with_spelling(diagnostic: Diagnostic, name: &str, grammar: &Grammar) -> Diagnostic {
    match likely_spelling(
        name,
        grammar.rules.iter().map(|rule| rule.name.text.as_str()),
    ) {
        Some(likely) => diagnostic.help(format!("did you mean `{likely}`?")),
        None => diagnostic,
    }
}

pub(super) fn no_such_rule(name: &Name, grammar: &Grammar) -> Diagnostic {
    with_spelling(
        Diagnostic::error(format!("there is no rule `{}`", name.text)).at(name.span),
        &name.text,
        grammar,
    )
}
