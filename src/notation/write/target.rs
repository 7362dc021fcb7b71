//! The text notations other than the own one, and what each of them can say.

use crate::grammar::{Bounds, Case, Literal};
use crate::notation::read::padded_sign;
use crate::source::is_hidden;

use super::spelling::in_quotes;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Wirth,
    Iso,
    W3c,
    Abnf,
    Bnf,
    Pgen,
    Yacc,
}

impl Target {
    /// Whether tokens are a lexer's business, so that no rule spells them.
    pub(super) fn has_lexer(self) -> bool {
        matches!(self, Self::Pgen | Self::Yacc)
    }

    pub(super) fn subtracts(self) -> bool {
        matches!(self, Self::Iso | Self::W3c)
    }

    /// Whether prose may stand beside other symbols.
    pub(super) fn has_inline_prose(self) -> bool {
        matches!(self, Self::Iso | Self::Abnf)
    }

    pub(super) fn repeats(self, bounds: Bounds) -> bool {
        match self {
            Self::Abnf => true,
            Self::Iso if bounds.max == Some(bounds.min) => true,
            Self::Wirth => bounds == Bounds::STAR,
            _ => matches!(bounds, Bounds::STAR | Bounds::PLUS),
        }
    }

    /// Whether `literal` can be written as one.
    pub(super) fn spells(self, literal: &Literal) -> bool {
        let text = &literal.text;
        match self {
            Self::Abnf => literal.case == Case::Exact || is_abnf_string(text),
            _ if literal.case == Case::Ignored => false,
            Self::Pgen | Self::Yacc => true,
            // A reader might take these for escapes, so they are written character by character.
            _ if ["\\n", "\\r", "\\t", "\\\\"]
                .iter()
                .any(|escape| text.contains(escape)) =>
            {
                false
            }
            Self::Wirth if padded_sign(text).is_some() => false,
            _ => text.chars().count() == 1 || in_quotes(text).is_some(),
        }
    }

    /// The nearest thing to `name` that is a name here.
    pub(super) fn respell(self, name: &str) -> String {
        let (joint, ascii) = match self {
            Self::Bnf
                if name.starts_with(char::is_alphanumeric) && !name.contains(['<', '>', '|']) =>
            {
                return name.replace(is_hidden, "-");
            }
            Self::Wirth | Self::Iso | Self::W3c | Self::Bnf => ("-", false),
            Self::Abnf => ("-", true),
            Self::Pgen | Self::Yacc => ("_", true),
        };
        let fits = |c: char| {
            (c.is_alphanumeric() && (c.is_ascii() || !ascii)) || (c == '_' && self != Self::Abnf)
        };
        let name = name
            .split(|c| !fits(c))
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(joint);
        if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            name
        } else {
            format!("n{name}")
        }
    }

    /// `text`, which has one line, as a comment.
    pub(super) fn comment(self, text: &str) -> String {
        match self {
            Self::Wirth | Self::Iso => {
                format!("(* {} *)", text.replace("*)", "* )").replace("(*", "( *"))
            }
            Self::W3c | Self::Bnf => format!("/* {} */", text.replace("*/", "* /")),
            Self::Yacc => format!("// {text}"),
            Self::Abnf => format!("; {text}"),
            Self::Pgen => format!("# {text}"),
        }
    }
}

pub(super) fn is_abnf_string(text: &str) -> bool {
    text.chars().all(|c| matches!(c, ' '..='~') && c != '"')
}
