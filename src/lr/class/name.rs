//! The classes of grammars, and how they are spelt.

use std::fmt;
use std::str::FromStr;

/// The bottom-up methods, each of which takes all grammars that those before it take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LrFamily {
    /// Lookahead is what may follow a rule anywhere.
    Slr,
    /// Lookahead is merged in the LR(0) state where a handle ends.
    Lalr,
    /// Lookahead is merged in the LR(0) state where a handle starts.
    Ilalr,
    /// Lookahead is exact.
    Lr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    BottomUp(LrFamily),
    Ll,
    StrongLl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub(crate) family: Family,
    /// Whether it is a class of all grammars, and not only of plain ones.
    pub(crate) extended: bool,
    /// Tokens of lookahead.
    pub(crate) k: usize,
}

impl LrFamily {
    pub(crate) const ALL: [Self; 4] = [Self::Slr, Self::Lalr, Self::Ilalr, Self::Lr];
}

impl Family {
    fn name(self) -> &'static str {
        match self {
            Self::BottomUp(LrFamily::Slr) => "SLR",
            Self::BottomUp(LrFamily::Lalr) => "LALR",
            Self::BottomUp(LrFamily::Ilalr) => "ILALR",
            Self::BottomUp(LrFamily::Lr) => "LR",
            Self::Ll => "LL",
            Self::StrongLl => "SLL",
        }
    }
}

impl Class {
    /// The class to ask about instead if a grammar is not plain.
    pub(crate) fn for_any_grammar(self) -> Self {
        let family = if self.family == Family::StrongLl {
            Family::Ll
        } else {
            self.family
        };
        Self {
            family,
            extended: true,
            ..self
        }
    }

    /// `elr1`, which needs no quotes in a shell.
    pub(crate) fn flag(self) -> String {
        self.to_string().replace(['(', ')'], "").to_lowercase()
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}{}({})",
            if self.extended { "E" } else { "" },
            self.family.name(),
            self.k
        )
    }
}

impl FromStr for Class {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let word = word.trim().to_ascii_uppercase();
        let (name, number) = word.split_at(
            word.find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(word.len()),
        );
        let (extended, name) = name
            .strip_prefix('E')
            .map_or((false, name), |name| (true, name));
        let mut families = LrFamily::ALL
            .map(Family::BottomUp)
            .into_iter()
            .chain([Family::Ll, Family::StrongLl]);
        let family = families
            .find(|&family| family.name() == name && !(extended && family == Family::StrongLl))
            .ok_or("the classes are elr, eilalr, elalr, eslr, ell, lr, ilalr, lalr, slr, ll and sll, as in `elr1`")?;
        let digits = number
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .unwrap_or(number);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(
                "a class ends in its number of lookahead tokens, as in `elr1` or `ELR(1)`"
                    .to_owned(),
            );
        }
        let k = digits
            .parse()
            .map_err(|_| "the number of lookahead tokens is too large")?;
        Ok(Self {
            family,
            extended,
            k,
        })
    }
}
