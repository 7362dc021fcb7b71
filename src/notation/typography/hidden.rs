//! Hidden characters in names and prose.

use crate::source::is_hidden;

/// The words of `text` with `joint` between them, and with a code such as `U+001B` for each hidden character.
/// It is for names and prose, which have no escapes in any notation.
pub(crate) fn spelt_out(text: &str, joint: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(joint)
        .chars()
    {
        if is_hidden(c) {
            out += &format!("U+{:04X}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}
