//! Drafts an overlay: guesses, from the look of a report's rules, at what the report says in prose.
//!
//! A good guess is written as a declaration or a rule. A mere hint is written as a comment.

mod characters;
pub(crate) mod citations;
mod comments;
mod gaps;
mod keywords;
mod remedy;
mod skips;
mod starts;
mod text;
mod tokens;
mod words;

pub(crate) use text::{Draft, Topic, listed};

use rustc_hash::FxHashSet;

use super::survey::reachable;
use super::written_name;
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Rule};
use gaps::Gaps;

/// For so many rules with operators, the draft asks for a precedence.
const MOST_PRECEDENCE_HINTS: usize = 3;

/// An overlay for `grammar`, which has one rule for each name. `chosen` are the user's own start rules, if any.
///
/// `report` is the text of the document, whose sentences may say more than its rules.
pub(crate) fn draft_overlay(grammar: &Grammar, chosen: &[String], report: &str) -> Draft {
    let printed = &gaps::with_sentences_as_prose(grammar);
    let mut draft = Draft::default();
    let gaps = Gaps::new(printed);
    let grammar = &gaps.mended_grammar();
    let starts = starts::choose(&mut draft, grammar, chosen, &gaps.usable_rules());
    let reached = reachable(grammar, starts.iter().copied());
    if grammar.declares(Directive::Characters) {
        skips::draft_space(&mut draft, grammar, &reached);
    } else if skips::has_white_space_in_rules(grammar, &reached) {
        let comment = "The rules say where white space may stand, so none is skipped.";
        draft.add(Topic::Skips, comment, ["%characters".to_owned()]);
    } else if skips::is_one_word(grammar, &reached) {
        let comment = "The rules seem to spell out one word, so no white space is skipped.";
        draft.add(Topic::Skips, comment, ["%characters".to_owned()]);
    } else {
        let parsed = tokens::draft_tokens(&mut draft, grammar, &starts);
        if !grammar.declares(Directive::Skip) {
            let has_line_ends = !gaps.has_layout() && skips::has_line_ends(grammar, &parsed);
            let comments = comments::find(printed, &reached, report);
            skips::draft_skips(&mut draft, has_line_ends, &comments);
        }
        keywords::draft(&mut draft, grammar, &parsed, report);
        hint_at_precedence(&mut draft, grammar, &reached);
    }
    gaps.draft(&mut draft, &starts, &reached);
    draft
}

fn hint_at_precedence(draft: &mut Draft, grammar: &Grammar, reached: &FxHashSet<&str>) {
    let levels = [Directive::Left, Directive::Right, Directive::Nonassoc];
    if levels
        .into_iter()
        .any(|directive| grammar.declares(directive))
    {
        return;
    }
    let rules = grammar
        .rules
        .iter()
        .filter(|rule| reached.contains(&*rule.name.text));
    for rule in rules
        .filter(|rule| has_binary_operator(rule))
        .take(MOST_PRECEDENCE_HINTS)
    {
        let comment = format!(
            "`{}` has operators with no precedence. List them from the loosest on.",
            written_name(&rule.name.text)
        );
        draft.add(
            Topic::Precedence,
            &comment,
            [r#"// %left "+" "-""#.to_owned()],
        );
    }
}

/// Whether an alternative of `rule` has the rule on both sides of something else.
fn has_binary_operator(rule: &Rule) -> bool {
    let is_itself = |item: &Expr| matches!(&item.kind, ExprKind::Atom(Atom::Name(name)) if *name == rule.name.text);
    let mut alternatives = rule.body.alternatives().iter();
    alternatives
        .any(|one| matches!(one.items(), [left, _, right] if is_itself(left) && is_itself(right)))
}
