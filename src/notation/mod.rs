//! Text to grammar, and back: one reader and one writer per notation.

pub(crate) mod diagram;
mod draft;
mod hidden;
mod lines;
mod read;
mod starts;
mod survey;
#[cfg(test)]
mod tests;
mod write;

use std::fmt;
use std::str::FromStr;

pub(crate) use draft::draft_overlay;
pub(crate) use lines::Lines;
pub(crate) use read::{plain_name, read, read_lines};
pub(crate) use starts::settle_starts;
pub(crate) use survey::{declared, is_pattern};
pub(crate) use write::{write, written_name};

/// A way to write a grammar down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The own notation: Wirth's EBNF with regexes, labels and declarations.
    Elr,
    /// Wirth's EBNF and its relatives, as in the reports on Oberon, Modula-2, Pascal, Go and Lua.
    Wirth,
    /// The EBNF of ISO 14977, with commas and semicolons.
    Iso,
    /// The EBNF of the W3C's recommendations.
    W3c,
    /// The ABNF of RFC 5234 and RFC 7405.
    Abnf,
    /// BNF with angle brackets, and the styles of the Ada manual and of Web IDL.
    Bnf,
    /// The notation of Python's first parser generator.
    Pgen,
    /// The input of yacc and Bison.
    Yacc,
    /// Syntax diagrams as Graphviz graphs.
    Dot,
    /// Syntax diagrams drawn in text, as manuals print them.
    Railroad,
}

impl Notation {
    pub(crate) const ALL: [(Self, &'static str); 10] = [
        (Self::Elr, "elr"),
        (Self::Wirth, "wirth"),
        (Self::Iso, "iso"),
        (Self::W3c, "w3c"),
        (Self::Abnf, "abnf"),
        (Self::Bnf, "bnf"),
        (Self::Pgen, "pgen"),
        (Self::Yacc, "yacc"),
        (Self::Dot, "dot"),
        (Self::Railroad, "railroad"),
    ];

    /// The notation that a file's extension or a block's label hints at.
    fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "y" | "yy" | "ypp" | "bison" => Some(Self::Yacc),
            "rr" => Some(Self::Railroad),
            "gv" => Some(Self::Dot),
            _ => extension.parse().ok(),
        }
    }

    /// The word that `--notation` takes.
    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Notation {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let found = Self::ALL
            .iter()
            .find(|(_, name)| name.eq_ignore_ascii_case(word));
        found.map(|&(notation, _)| notation).ok_or_else(|| {
            format!(
                "the notations are {}",
                Self::ALL.map(|(_, name)| name).join(", ")
            )
        })
    }
}
