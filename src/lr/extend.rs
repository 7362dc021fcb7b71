//! Makes strings of lookahead one token longer.

use crate::analysis::{StringId, Strings};
use crate::grammar::TokenId;
use crate::source::{Budget, Diagnostic, Id};

/// Adds each of `fronts` with each token that can follow its last one, and gives those strings.
pub(super) fn extend(
    strings: &mut Strings,
    fronts: &[Vec<TokenId>],
    followers: &[Vec<TokenId>],
    steps: &mut Budget,
) -> Result<Vec<StringId>, Diagnostic> {
    let mut longer = Vec::new();
    for front in fronts {
        for &next in front
            .last()
            .map_or(&[][..], |last| &followers[last.index()])
        {
            let count = strings.len();
            longer.push(strings.insert(&[front, &[next][..]].concat()));
            // Each new part is looked up in two halves at each of its cuts.
            steps.spend((1 + strings.len() - count) * (100 + front.len().pow(2) / 4))?;
        }
    }
    Ok(longer)
}
