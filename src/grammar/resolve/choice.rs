//! Applies `%glr`, `%prefer`, `%avoid` and `%operators`.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{
    Declaration, Directive, Expr, ExprKind, Item, ItemKind, Operand, RuleId, Syntax, Term,
    TreeChoice, TreeOrder, Weighed,
};
use crate::source::{Diagnostic, Span, count};

/// Gives the rule that an item names, or `None` for one that the start rules do not reach.
type FindRule<'f> = &'f dyn Fn(&Item) -> Result<Option<RuleId>, Diagnostic>;

pub(super) fn tree_choice(
    declarations: &[Declaration],
    syntax: &Syntax,
    find_rule: FindRule,
) -> Result<TreeChoice, Diagnostic> {
    let mut choice = TreeChoice::default();
    let mut ranking = Ranking::default();
    for declaration in declarations {
        let items = &declaration.items[..];
        let usage = |form: &str| {
            let name = declaration.directive.name();
            Diagnostic::error(format!("`%{name}` is written {form}")).at(declaration.span)
        };
        match declaration.directive {
            Directive::Glr => {
                choice.is_generalised = true;
                match items {
                    [] => {}
                    [word] if word.is_word("ordered") => choice.order = TreeOrder::FirstTried,
                    _ => return Err(usage("`%glr` or `%glr ordered`")),
                }
            }
            Directive::Prefer | Directive::Avoid if items.is_empty() => {
                return Err(usage(
                    "with rules, each of which may have the number of an alternative",
                ));
            }
            Directive::Operators => {
                let usage = || usage("`%operators RULE`, or `%operators RULE right NUMBER…`");
                let (rule, right) = match items {
                    [rule] => (rule, &[][..]),
                    [rule, word, right @ ..] if word.is_word("right") => (rule, right),
                    _ => return Err(usage()),
                };
                if let Some(rule) = find_rule(rule)? {
                    choice.operands.extend(operands(syntax, rule, right)?);
                }
            }
            Directive::Avoid => ranking.losers.extend(weighed(items, syntax, find_rule)?),
            Directive::Prefer => {
                // A rule can be called `over` too, but the word has items on both sides.
                let word = (1..items.len() - 1).find(|&index| items[index].is_word("over"));
                let (winners, losers) = match word {
                    Some(index) => (&items[..index], &items[index + 1..]),
                    None => (items, &[][..]),
                };
                let losers = weighed(losers, syntax, find_rule)?;
                for winner in weighed(winners, syntax, find_rule)? {
                    let beaten = ranking.winners.entry(winner).or_default();
                    beaten.losers.extend(&losers);
                    beaten.span = declaration.span;
                }
                ranking.losers.extend(losers);
            }
            _ => {}
        }
    }
    choice.weights = ranking.weights()?;
    Ok(choice)
}

/// The rules that `items` name. Numbers after a rule stand for its alternatives, counted from 1.
fn weighed(
    items: &[Item],
    syntax: &Syntax,
    find_rule: FindRule,
) -> Result<Vec<Weighed>, Diagnostic> {
    let mut all = Vec::new();
    for group in items.chunk_by(|_, next| matches!(next.kind, ItemKind::Number(_))) {
        let Some(rule) = find_rule(&group[0])? else {
            continue;
        };
        let alternatives = syntax.rules[rule].body.alternatives().len();
        if group.len() == 1 {
            all.push((rule, None));
        }
        for item in &group[1..] {
            match item.kind {
                ItemKind::Number(1) if alternatives == 1 => all.push((rule, None)),
                ItemKind::Number(number) if (1..=alternatives).contains(&(number as usize)) => {
                    all.push((rule, Some(number - 1)));
                }
                _ => {
                    let name = &syntax.rules[rule].name.text;
                    let has = count(alternatives, "alternative");
                    return Err(Diagnostic::error(format!("`{name}` has {has}"))
                        .at(item.span)
                        .note("alternatives are counted from 1"));
                }
            }
        }
    }
    Ok(all)
}

/// The outer operands of `rule`. The alternatives with the numbers in `right` group to the right.
fn operands(
    syntax: &Syntax,
    rule: RuleId,
    right: &[Item],
) -> Result<Vec<(Span, Operand)>, Diagnostic> {
    let alternatives = syntax.rules[rule].body.alternatives();
    let mut groups_right = vec![false; alternatives.len()];
    for item in right {
        let index = match item.kind {
            ItemKind::Number(number) => (number as usize).wrapping_sub(1),
            _ => usize::MAX,
        };
        let missing = || Diagnostic::error("expected the number of an alternative").at(item.span);
        *groups_right.get_mut(index).ok_or_else(missing)? = true;
    }
    let is_operand = |item: &Expr<Term>| matches!(item.kind, ExprKind::Atom(Term::Call(called)) if called == rule);
    let mut operands = Vec::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let level = (alternatives.len() - index) as u32;
        let [first, .., last] = alternative.items() else {
            continue;
        };
        if is_operand(first) {
            operands.push((first.span, Operand::Left { level }));
        }
        if is_operand(last) {
            let groups_left = is_operand(first) && !groups_right[index];
            let least = level + u32::from(groups_left);
            operands.push((last.span, Operand::Right { least }));
        }
    }
    Ok(operands)
}

#[derive(Default)]
struct Ranking {
    winners: BTreeMap<Weighed, Beaten>,
    losers: BTreeSet<Weighed>,
}

/// What something is preferred over, and the last declaration that prefers it.
#[derive(Default)]
struct Beaten {
    losers: Vec<Weighed>,
    span: Span,
}

impl Ranking {
    /// What only loses weighs -1. A winner weighs at least 1, and more than all that it beats.
    fn weights(mut self) -> Result<BTreeMap<Weighed, i32>, Diagnostic> {
        self.losers
            .retain(|loser| !self.winners.contains_key(loser));
        let mut weights: BTreeMap<_, _> = self.losers.iter().map(|&loser| (loser, -1)).collect();
        while let Some((_, first)) = self.winners.first_key_value() {
            let span = first.span;
            let left = self.winners.len();
            self.winners.retain(|&winner, beaten| {
                let mut highest = 0;
                for loser in &beaten.losers {
                    match weights.get(loser) {
                        Some(&weight) => highest = highest.max(weight),
                        None => return true,
                    }
                }
                weights.insert(winner, highest + 1);
                false
            });
            if self.winners.len() == left {
                return Err(Diagnostic::error("the preferences go round in a circle").at(span));
            }
        }
        Ok(weights)
    }
}
