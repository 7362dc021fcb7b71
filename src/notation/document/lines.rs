//! The lines of a file that hold its grammar.

use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use crate::source::Diagnostic;

/// From one line to another, both counted from 1 and both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lines {
    first: usize,
    last: usize,
}

impl Lines {
    pub(crate) const ALL: Self = Self {
        first: 1,
        last: usize::MAX,
    };

    /// The bytes that these lines take in the `text` of the file `name`.
    pub(crate) fn range(self, name: &str, text: &str) -> Result<Range<usize>, Diagnostic> {
        let length = |lines| text.split_inclusive('\n').take(lines).map(str::len).sum();
        let range = length(self.first - 1)..length(self.last);
        if range.is_empty() && self != Self::ALL {
            return Err(Diagnostic::refusal(format!(
                "{name} has no line {}",
                self.first
            )));
        }
        Ok(range)
    }
}

impl From<RangeInclusive<usize>> for Lines {
    fn from(lines: RangeInclusive<usize>) -> Self {
        Self {
            first: (*lines.start()).max(1),
            last: *lines.end(),
        }
    }
}

impl FromStr for Lines {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const USAGE: &str =
            "write the first and the last line, as in `10-80`, or `10-` for the rest of the file";
        let number = |digits: &str, open| {
            if digits.is_empty() {
                Ok(open)
            } else {
                digits.parse().map_err(|_| USAGE)
            }
        };
        let (first, last) = text.split_once('-').ok_or(USAGE)?;
        match (
            number(first, Self::ALL.first)?,
            number(last, Self::ALL.last)?,
        ) {
            (0, _) => Err("lines are counted from 1"),
            (first, last) if last < first => Err("the last line comes before the first"),
            (first, last) => Ok(Self { first, last }),
        }
    }
}
