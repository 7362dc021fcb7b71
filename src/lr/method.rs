//! The methods among which `--method` chooses.

/// How an LR parser is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    /// EILALR(1), and whatever more the grammar needs.
    #[default]
    Ladder,
    /// One token, read where a handle starts.
    Eilalr,
    /// One token, merged where a handle ends.
    Elalr,
    /// EILALR(1) for a parser that follows every choice of a conflict, and that tries a token before
    /// it lexes it. States are split only where declarations need that.
    Generalised,
}
