//! Where a rule with no terminator ends: blank lines and indentation tell it from the text after it.

use super::pairs::{Kind, Pair, before, first};
use super::reader::Reader;
use crate::notation::document::excerpt::Surroundings;

impl Reader<'_> {
    /// Cuts what follows `rule` off its `parts`, and skips it.
    pub(super) fn trim(&mut self, rule: &Pair, parts: &mut Vec<Pair>) {
        let margin = indentation(before(rule));
        let among_prose = self.excerpt.surroundings == Surroundings::Prose;
        let mut end = first(rule).as_span().end();
        let mut open = 0usize;
        let mut unfinished = false;
        let cut = parts.iter().enumerate().position(|(index, part)| {
            let gap = before(part).get(end..).unwrap_or_default();
            let (goes_on, opens, closes) = role(part.as_rule());
            let ends = gap.contains('\n') && !goes_on && !closes && !unfinished && {
                let indented = indentation(gap) > margin;
                if has_blank_line(gap) {
                    !indented || (among_prose && index > 0 && open == 0)
                } else {
                    !indented && open == 0 && index > 0 && !starts_no_sentence(part)
                }
            };
            end = part.as_span().end();
            open = (open + usize::from(opens)).saturating_sub(usize::from(closes));
            // Alone, a bar or a bracket is the terminal that the rule names.
            unfinished = (goes_on || opens) && index > 0;
            ends
        });
        if let Some(text) = cut.and_then(|cut| parts.drain(cut..).next()) {
            self.skip(&text);
        }
    }
}

/// Whether a symbol separates alternatives, opens a bracket, and closes one.
fn role(kind: Kind) -> (bool, bool, bool) {
    (
        matches!(kind, Kind::bar | Kind::slash),
        matches!(
            kind,
            Kind::open_round | Kind::open_square | Kind::open_curly
        ),
        matches!(
            kind,
            Kind::close_round | Kind::close_square | Kind::close_curly
        ),
    )
}

fn starts_no_sentence(part: &Pair) -> bool {
    !matches!(
        part.as_rule(),
        Kind::name | Kind::abnf_name | Kind::number | Kind::repeat | Kind::stray
    )
}

fn has_blank_line(gap: &str) -> bool {
    let inner = gap
        .split_once('\n')
        .and_then(|(_, rest)| rest.rsplit_once('\n'));
    inner.is_some_and(|(lines, _)| lines.split('\n').any(|line| line.trim().is_empty()))
}

/// The width of the blanks at the end of `text`.
fn indentation(text: &str) -> usize {
    let blanks = text
        .chars()
        .rev()
        .take_while(|&c| c.is_whitespace() && c != '\n');
    blanks.map(|c| if c == '\t' { 8 } else { 1 }).sum()
}
