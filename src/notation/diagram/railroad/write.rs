//! Writes a grammar as railroad diagrams in text.

use unicode_width::UnicodeWidthChar;

use crate::grammar::{Atom, ExprKind, Grammar, Rule};
use crate::notation::diagram::label::enclosed;
use crate::notation::diagram::mixed::{Part, Speller, parts};
use crate::notation::picture::{Figure, Layout, Pen, Symbol};
use crate::notation::write::{own, written_name};
use crate::source::{Diagnostic, Limit, Limits};

/// The columns of a converted grammar.
const PAGE_WIDTH: u16 = 100;
/// The columns that the marks at both ends of a line take.
const MARKS: i64 = 5;

pub(in crate::notation) fn write(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) -> String {
    let speller = Speller::new(grammar);
    let can_draw = |rule: &Rule| {
        let network = Figure::of(&rule.body).network();
        let fits = |symbol: &Symbol| {
            let text = sign(symbol, &speller);
            let is_whole = !text.starts_with('`') || !symbol.text.contains('`');
            is_whole && speller.can_spell(symbol)
        };
        network.useful()[network.start]
            && network
                .edges
                .iter()
                .filter_map(|edge| edge.label.as_ref())
                .all(fits)
    };
    let mut blocks = Vec::new();
    for part in parts(grammar, can_draw, warnings) {
        blocks.push(match part {
            Part::Written(text) => text,
            Part::Drawn(rule) => {
                drawing(rule, &speller, Pen::Ascii, PAGE_WIDTH, &Limits::default()).unwrap_or_else(
                    |_| {
                        let alone = Grammar {
                            rules: vec![rule.clone()],
                            declarations: Vec::new(),
                        };
                        own(&alone)
                    },
                )
            }
        });
    }
    blocks.join("\n")
}

/// The diagrams of `rules`, each under its name, within `width` columns as far as they can be broken.
pub(crate) fn draw(
    grammar: &Grammar,
    rules: &[&Rule],
    pen: Pen,
    width: u16,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let speller = Speller::new(grammar);
    let drawings = rules
        .iter()
        .map(|rule| drawing(rule, &speller, pen, width, limits));
    Ok(drawings.collect::<Result<Vec<_>, _>>()?.join("\n"))
}

fn drawing(
    rule: &Rule,
    speller: &Speller,
    pen: Pen,
    width: u16,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let figure = Figure::of(&rule.body);
    let spell = |symbol: &Symbol| sign(symbol, speller);
    let measure = |symbol: &Symbol| {
        spell(symbol)
            .chars()
            .filter_map(UnicodeWidthChar::width)
            .sum()
    };
    let lines = Layout::new(&measure, limits).lines(&figure, i64::from(width) - MARKS)?;
    let rows: i64 = lines.iter().map(|line| line.above + line.below + 1).sum();
    let area = rows.saturating_mul(lines.iter().map(|line| line.width).max().unwrap_or(0));
    limits
        .check(Limit::GrammarSize, area as usize)
        .map_err(|refusal| refusal.label(rule.name.span, "in the drawing of this rule"))?;
    Ok(format!(
        "{}:\n{}",
        written_name(&rule.name.text),
        pen.draw(&lines, &spell)
    ))
}

/// What stands on the track for `symbol`.
fn sign(symbol: &Symbol, speller: &Speller) -> String {
    let text = speller.spell(symbol);
    let is_plain = match symbol.expr.kind {
        ExprKind::Atom(Atom::Name(_)) if !text.starts_with('<') => true,
        ExprKind::Atom(Atom::Name(_) | Atom::Literal(_)) => enclosed(&text) == Some(text.len()),
        _ => false,
    };
    if is_plain { text } else { format!("`{text}`") }
}
