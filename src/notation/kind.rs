//! The notations, and their names.

use std::fmt;
use std::str::FromStr;

/// A notation in which a grammar is written down.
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
    /// Parsing expression grammars, with `<-` or as Python's. They are only read.
    Peg,
    /// The notation of ECMAScript, and its Markdown form, that of GraphQL. It is only read.
    Grammarkdown,
    /// The grammars of ANTLR 4. They are read, and not written.
    Antlr,
}

impl Notation {
    pub(crate) const ALL: [(Self, &'static str); 13] = [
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
        (Self::Peg, "peg"),
        (Self::Grammarkdown, "grammarkdown"),
        (Self::Antlr, "antlr"),
    ];

    /// The notation that a file's extension or a block's label hints at.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "y" | "yy" | "ypp" | "bison" => Some(Self::Yacc),
            "g4" => Some(Self::Antlr),
            "rr" => Some(Self::Railroad),
            "pegjs" | "peggy" | "leg" | "gram" => Some(Self::Peg),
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
