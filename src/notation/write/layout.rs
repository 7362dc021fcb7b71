//! Where the writers put parentheses and line breaks.

/// How tightly a piece of an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Choice,
    Sequence,
    Difference,
    Repetition,
    Primary,
}

impl Binding {
    /// `text`, which binds like this, at a place that asks for `place`.
    pub(super) fn at(self, place: Self, text: String) -> String {
        if self < place {
            format!("( {text} )")
        } else {
            text
        }
    }
}

const WIDTH: usize = 100;

/// A rule in one line if it fits, else with a line for each alternative.
pub(super) fn lay_out(head: &str, alternatives: &[String], bar: &str, end: &str) -> String {
    let width = alternatives
        .iter()
        .map(|text| text.chars().count() + 3)
        .sum::<usize>()
        + head.len()
        + end.len();
    let mut out = head.to_owned();
    for (index, alternative) in alternatives.iter().enumerate() {
        if index > 0 {
            out.push_str(if width > WIDTH { "\n    " } else { " " });
            out.push_str(bar);
        }
        if !alternative.is_empty() {
            out.push(' ');
            out.push_str(alternative);
        }
    }
    out + end + "\n"
}
