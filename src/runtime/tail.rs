//! The rest of a token after its opening bracket, which no finite automaton can match.

use super::format::Tail;

/// The length of the token at the front of `bytes`, whose opener ends at `at`. `None` if it is never closed.
pub(super) fn bracketed_length(tail: &Tail, bytes: &[u8], at: usize) -> Option<usize> {
    if tail.fill.is_empty() {
        nested_length(tail, bytes, at)
    } else {
        fenced_length(tail, bytes, at)
    }
}

/// For brackets that nest, as in `(* a (* b *) c *)`.
fn nested_length(tail: &Tail, bytes: &[u8], mut at: usize) -> Option<usize> {
    let open = tail.open[0].as_bytes();
    let close = tail.close[0].as_bytes();
    let mut depth = 1usize;
    while depth > 0 {
        let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
        if rest.starts_with(close) {
            depth -= 1;
            at += close.len();
        } else if rest.starts_with(open) {
            depth += 1;
            at += open.len();
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// For brackets with a level, as in `[==[ a ]] b ]==]`.
fn fenced_length(tail: &Tail, bytes: &[u8], at: usize) -> Option<usize> {
    let fill = tail.fill.as_bytes();
    let left = tail.close[0].as_bytes();
    let right = tail.close[1].as_bytes();
    let is_fill = |chunk: &&[u8]| *chunk == fill;
    let up_to_fills = &bytes[..at - tail.open[1].len()];
    let level = up_to_fills.rchunks(fill.len()).take_while(is_fill).count();
    for start in at..bytes.len() {
        let Some(rest) = bytes[start..].strip_prefix(left) else {
            continue;
        };
        let fills = rest.chunks(fill.len()).take(level).take_while(is_fill);
        if fills.count() == level && rest[level * fill.len()..].starts_with(right) {
            return Some(start + left.len() + level * fill.len() + right.len());
        }
    }
    None
}
