//! Writes a grammar in the notation of a report, and sees to its declarations.
//!
//! A declaration that the notation cannot say becomes a comment at the top, ready for an overlay.

use rustc_hash::FxHashSet;

use super::losses::Losses;
use super::lower::{Level, Lowered, Lowering};
use super::print::Printer;
use super::target::Target;
use super::{precedence, yacc};
use crate::grammar::{Declaration, Directive, Grammar, ItemKind, Rule};
use crate::notation::read::{EXPLICIT_SPACE, Lexis, TERMINALS, w3c_lexis};
use crate::notation::survey::{declared, is_pattern, reachable};

/// `grammar` has one rule for each name.
pub(super) fn write(mut grammar: Grammar, target: Target) -> (String, Losses) {
    let start = declared(&grammar, Directive::Start)
        .last()
        .map(str::to_owned);
    if let Some(index) = grammar
        .rules
        .iter()
        .position(|rule| Some(&rule.name.text) == start.as_ref())
    {
        grammar.rules[..=index].rotate_right(1);
    }
    let mut losses = Losses::default();
    if target == Target::Yacc {
        grammar = precedence::for_bison(&grammar, &mut losses);
    }
    let grammar = &grammar;
    let characters = grammar
        .declarations
        .iter()
        .any(|one| one.directive == Directive::Characters);
    let tokens = token_rules(grammar, characters);
    let lexical = reachable(
        grammar,
        tokens
            .iter()
            .copied()
            .chain(declared(grammar, Directive::Skip)),
    );
    let outside = grammar
        .rules
        .iter()
        .filter(|rule| !lexical.contains(rule.name.text.as_str()));
    let is_lexical = lexical_only(grammar, outside.collect(), &tokens);

    let mut lowering = Lowering::new(grammar, target, losses);
    let mut comments = Vec::new();
    let (mut syntax, mut terminals): (Vec<Lowered>, Vec<Lowered>) = Default::default();
    for rule in &grammar.rules {
        let name = rule.name.text.as_str();
        let level = if characters || lexical.contains(name) {
            Level::Characters
        } else {
            Level::Tokens
        };
        match target {
            _ if target.has_lexer() && is_lexical.contains(name) => {
                lowering.losses.add(
                    "how a token is spelt",
                    "its rule is kept as a comment",
                    rule.name.span,
                );
                comments.push(format!("{} = {} .", super::elr::name(name), rule.body));
            }
            Target::W3c if is_lexical.contains(name) => {
                terminals.extend(lowering.rule(rule, level))
            }
            _ => {
                if is_pattern(&rule.body) && tokens.contains(name) && target != Target::Abnf {
                    lowering.losses.add(
                        "that a rule with a regex is one token",
                        "its characters are spelt out",
                        rule.name.span,
                    );
                }
                syntax.extend(lowering.rule(rule, level));
            }
        }
    }
    let Lowering {
        names, mut losses, ..
    } = lowering;
    let (said, unsaid): (Vec<_>, Vec<_>) = grammar
        .declarations
        .iter()
        .partition(|one| is_said(one, grammar, &tokens, target));
    for declaration in &unsaid {
        let what = format!("`%{}`", declaration.directive.name());
        losses.add(
            what,
            "it is kept as a comment, and belongs in an overlay",
            declaration.span,
        );
    }
    if let Some(first) = grammar
        .rules
        .first()
        .filter(|_| target == Target::Abnf && !characters)
    {
        losses.add(
            "that white space is free between tokens",
            "the rules allow none",
            first.name.span,
        );
    }

    let printer = Printer {
        target,
        names: &names,
    };
    let print = |rules: &[Lowered]| {
        rules
            .iter()
            .map(|(name, body)| printer.rule(name, body))
            .collect::<String>()
    };
    let comments = unsaid.iter().map(ToString::to_string).chain(comments);
    let mut out: String = comments
        .map(|comment| target.comment(&comment) + "\n")
        .collect();
    if !out.is_empty() {
        out.push('\n');
    }
    match target {
        Target::Yacc => return (out + &yacc::file(&printer, grammar, &said, &syntax), losses),
        Target::W3c if characters && !matches!(w3c_lexis(grammar, None), Lexis::Characters(_)) => {
            out += &format!("{EXPLICIT_SPACE}\n");
        }
        _ => {}
    }
    out += &print(&syntax);
    let misleads =
        || !matches!(w3c_lexis(grammar, None), Lexis::Tokens(guessed) if guessed.is_empty());
    if target == Target::W3c && (!terminals.is_empty() || (!characters && misleads())) {
        out += &format!("\n{TERMINALS}\n{}", print(&terminals));
    }
    (out, losses)
}

/// The rules that are matched as one token.
fn token_rules(grammar: &Grammar, characters: bool) -> FxHashSet<&str> {
    let named: FxHashSet<&str> = declared(grammar, Directive::Token).collect();
    let rules = grammar.rules.iter().filter(|rule| {
        named.contains(rule.name.text.as_str()) || (is_pattern(&rule.body) && !characters)
    });
    rules.map(|rule| rule.name.text.as_str()).collect()
}

/// The rules that `parsed` ones lead to only through `tokens`, or not at all.
fn lexical_only<'a>(
    grammar: &'a Grammar,
    parsed: Vec<&'a Rule>,
    tokens: &FxHashSet<&str>,
) -> FxHashSet<&'a str> {
    let roots = parsed.into_iter().map(|rule| rule.name.text.as_str());
    let syntactic =
        crate::notation::survey::reachable_up_to(grammar, roots, |name| tokens.contains(name));
    let names = grammar.rules.iter().map(|rule| rule.name.text.as_str());
    names
        .filter(|name| tokens.contains(name) || !syntactic.contains(name))
        .collect()
}

/// Whether the output says what `declaration` does.
fn is_said(
    declaration: &Declaration,
    grammar: &Grammar,
    tokens: &FxHashSet<&str>,
    target: Target,
) -> bool {
    let is_rule = |name: &String| grammar.rules.iter().any(|rule| rule.name.text == *name);
    let names_no_rule = || {
        declaration.items.iter().all(|item| match &item.kind {
            ItemKind::Name(name) => !is_rule(name) || tokens.contains(name.as_str()),
            kind => matches!(kind, ItemKind::Literal(_)),
        })
    };
    match declaration.directive {
        Directive::Start => declaration.items.len() == 1,
        Directive::Characters => matches!(target, Target::Abnf | Target::W3c),
        Directive::Token => matches!(target, Target::W3c | Target::Pgen | Target::Yacc),
        Directive::Shift | Directive::Glr => target == Target::Yacc && declaration.items.is_empty(),
        Directive::External => target.has_lexer(),
        Directive::Left | Directive::Right | Directive::Nonassoc | Directive::Precedence => {
            target == Target::Yacc && names_no_rule()
        }
        _ => false,
    }
}
