//! Names for the variants of a compact tree, which say what an alternative is where its form shows it.

use crate::codegen::model::identifiers::snake;
use crate::codegen::model::naming::{
    MOST_WORDS, Namer, Suggestion, distinct, keyword, literal_name,
};
use crate::codegen::model::runs::{called, literal};
use crate::grammar::{Expr, ExprKind, RuleId, Term};

/// What grammars call the arguments of a call, with their brackets.
const ARGUMENTS: [&str; 2] = ["args", "arguments"];

/// An alternative that needs a name.
pub(super) struct Contender<'s> {
    pub(super) rule: RuleId,
    pub(super) alternative: &'s Expr<Term>,
    pub(super) items: Vec<&'s Expr<Term>>,
    /// Whether its rule adds no other variant to the enum.
    pub(super) is_all_of_rule: bool,
}

pub(super) fn variants<'s>(namer: Namer<'_, 's>, contenders: &[Contender<'s>]) -> Vec<Suggestion> {
    let has_several_rules = contenders.iter().any(|one| one.rule != contenders[0].rule);
    let candidates = |contender: &Contender<'s>| {
        if let Some(label) = &contender.alternative.variant {
            return vec![snake(&label.text)];
        }
        let rule = contender.rule;
        let namer = Namer { rule, ..namer };
        let rule_name = snake(&namer.syntax.rules[rule].name.text);
        let names_the_enum = namer
            .roles
            .is_some_and(|roles| roles.head(rule) == Some(rule));
        if contender.is_all_of_rule && contender.items.len() > 1 && !names_the_enum {
            return vec![rule_name];
        }
        let mut all = namer.variant_names(&contender.items);
        if let Some(form) = form(namer, contender) {
            // With two alternatives of one form, the plain names tell them apart.
            all.retain(|name| *name != form);
            all.insert(0, form);
        }
        if has_several_rules {
            all.push(format!("{rule_name}_{}", all[0]));
        }
        all
    };
    let candidates: Vec<_> = contenders.iter().map(candidates).collect();
    let words = distinct(&candidates).into_iter().zip(contenders);
    let suggestions =
        words.map(|(word, one)| Suggestion::plain(word, one.alternative.variant.is_some()));
    suggestions.collect()
}

/// The common name for alternatives of this form, if there is one.
fn form<'s>(namer: Namer<'_, 's>, contender: &Contender<'s>) -> Option<String> {
    let items = &contender.items[..];
    // In `Term { "+" Term | "-" Term }`, the signs are no prefixes.
    let alternatives = namer.syntax.rules[namer.rule].body.alternatives();
    let is_whole = alternatives
        .iter()
        .any(|one| std::ptr::eq(one, contender.alternative));
    let is_operand = |item| {
        namer
            .roles
            .is_some_and(|roles| roles.is_kin(namer.rule, item))
    };
    let is_operator = |item: &Expr<Term>| match (&item.kind, called(item)) {
        (ExprKind::Choice(all), _) => all.iter().all(|one| literal(one).is_some()),
        (_, Some(rule)) => namer.syntax.operators(rule).is_some(),
        _ => false,
    };
    let is_sign = |item| literal(item).is_some() && keyword(item).is_none();
    let is_arguments = |item| ARGUMENTS.contains(&namer.word(item).as_str());
    // Between two of a kind, `=` compares.
    let are_peers = |left, right| {
        namer.lists().is_same_atom(left, right) || (is_operand(left) && is_operand(right))
    };
    let texts: Vec<_> = items.iter().map(|item| literal(item)).collect();
    let name = match (items, &texts[..]) {
        ([] | [_], _) => return None,
        (&[.., first, rest], _) if is_whole && is_operand(first) && namer.goes_on(first, rest) => {
            "chain"
        }
        _ if items.iter().all(|item| keyword(item).is_some()) => {
            let words: Vec<_> = items
                .iter()
                .take(MOST_WORDS)
                .map(|item| namer.word(item))
                .collect();
            return Some(words.join("_"));
        }
        _ if items.iter().all(|item| is_sign(item)) => {
            let joined: String = texts.iter().flatten().copied().collect();
            // Brackets with nothing between them are named as any others are.
            return (!joined.ends_with([')', ']', '}'])).then(|| literal_name(&joined));
        }
        (&[sign, last], _) if is_sign(sign) && is_operand(last) && is_whole => {
            return Some(format!("unary_{}", namer.word(sign)));
        }
        (&[first, sign], _) if is_operand(first) && is_sign(sign) => {
            return Some(format!("postfix_{}", namer.word(sign)));
        }
        (&[left, op, right], _) if is_operand(left) && is_operator(op) && is_operand(right) => {
            "binary"
        }
        (&[op, last], _) if is_operator(op) && is_operand(last) && is_whole => "unary",
        (&[first, op], _) if is_operand(first) && is_operator(op) => "postfix",
        (&[first, ..], [None, Some("("), .., Some(")")]) if called(first).is_some() => "call",
        (&[first, arguments], _) if called(first).is_some() && is_arguments(arguments) => "call",
        (_, [None, Some("["), .., Some("]")]) => "index",
        ([_, _, _, _, _], [None, Some("?"), None, Some(":"), None]) => "conditional",
        (&[left, _, right, ..], [None, Some("="), None] | [None, Some("="), None, Some(";")])
            if !are_peers(left, right) =>
        {
            "assign"
        }
        _ => return None,
    };
    Some(name.to_owned())
}
