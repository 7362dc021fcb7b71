//! Numbers in messages.

/// `count(1, "rule")` is `1 rule`, and `count(2, "rule")` is `2 rules`.
pub(crate) fn count(amount: usize, thing: &str) -> String {
    let ending = if amount == 1 { "" } else { "s" };
    format!("{amount} {thing}{ending}")
}
