//! The dialect of one grammar, in the form in which the reader consults it.

use crate::notation::dialect::Dialect;
use crate::notation::dialect::traits::{
    Angles, Braces, Brackets, Capitals, Counts, Dots, Escapes, LeadingBar, Literals, Markup,
    Newline, Parentheses, Postfix, Sequence, Terminals,
};
use crate::notation::kind::Notation;

#[derive(Clone)]
pub(super) struct Conventions {
    // What it takes to find the rules and their tokens.
    pub(super) defines: Vec<String>,
    pub(super) terminators: Vec<String>,
    pub(super) comments: Vec<String>,
    /// Whether the signs of comments may be terminals too, so that each use is judged by its text.
    pub(super) comments_are_doubtful: bool,
    pub(super) terminals: Terminals,
    pub(super) markup: Markup,
    pub(super) escapes: Escapes,
    pub(super) newline: Newline,
    pub(super) sequence: Sequence,
    pub(super) angles: Angles,
    pub(super) brackets: Brackets,
    /// Whether the rules have their names in angle brackets, so that any other word is a terminal.
    pub(super) has_angled_names: bool,
    /// Whether a rule may start within a line.
    pub(super) has_inner_heads: bool,

    // What the tokens mean.
    pub(super) or: Vec<String>,
    pub(super) empty: Vec<String>,
    pub(super) ranges: Vec<String>,
    pub(super) braces: Braces,
    pub(super) parentheses: Parentheses,
    pub(super) leading_bar: LeadingBar,
    pub(super) postfix: Postfix,
    pub(super) dots: Dots,
    pub(super) counts: Counts,
    pub(super) capitals: Capitals,
    /// Whether `opt` behind a symbol makes it optional, as in the C standard.
    pub(super) has_opt: bool,
    /// Whether some word stands in quotes, so that the words with none are no keywords.
    pub(super) quotes_keywords: bool,
    pub(super) literals: Literals,
}

/// The comments that no notation with quoted terminals uses for anything else.
pub(super) const USUAL_COMMENTS: [&str; 5] = ["/*", "(*", "//", "#", "--"];

impl Conventions {
    /// The conventions for a first look, which takes each quote, class and comment at face value.
    pub(super) fn provisional(defines: Vec<String>) -> Self {
        Self {
            defines,
            terminators: Vec::new(),
            comments: strings(&USUAL_COMMENTS),
            comments_are_doubtful: false,
            terminals: Terminals::Quoted,
            markup: Markup::None,
            escapes: Escapes::None,
            newline: Newline::Space,
            sequence: Sequence::Blank,
            angles: Angles::Name,
            brackets: Brackets::Mixed,
            has_angled_names: false,
            has_inner_heads: false,
            or: Vec::new(),
            empty: Vec::new(),
            ranges: Vec::new(),
            braces: Braces::Repeat,
            parentheses: Parentheses::Group,
            leading_bar: LeadingBar::Empty,
            postfix: Postfix::Always,
            dots: Dots::Terminal,
            counts: Counts::None,
            capitals: Capitals::Name,
            has_opt: false,
            quotes_keywords: false,
            literals: Literals::Text,
        }
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.terminals == Terminals::Quoted
    }

    /// Whether terminals have quotes and names have no brackets, so that a bare sign is hardly a terminal.
    pub(super) fn marks_terminals_only(&self) -> bool {
        self.is_quoted() && !self.has_angled_names
    }

    pub(super) fn has_lines(&self) -> bool {
        self.newline == Newline::Alternative
    }

    /// Whether lines part the alternatives and terminals have no quotes, so that even `|` is one.
    pub(super) fn has_bare_lines(&self) -> bool {
        self.has_lines() && !self.is_quoted()
    }

    /// Whether this is the main sign between a rule's name and its body.
    pub(super) fn defines_with(&self, sign: &str) -> bool {
        self.defines.first().is_some_and(|main| main == sign)
    }

    /// The notation of which this is a dialect.
    pub(super) fn notation(&self) -> Notation {
        let is_plain = !self.is_quoted() || self.has_angled_names || self.defines_with("->");
        if self.has_lines() || is_plain {
            Notation::Bnf
        } else if self.defines_with(":") {
            Notation::Pgen
        } else if self.sequence == Sequence::Comma {
            Notation::Iso
        } else if self.defines_with("::=") && self.brackets == Brackets::Class {
            Notation::W3c
        } else {
            Notation::Wirth
        }
    }
}

/// Adds to the `settled` traits those that the user has settled by naming a `notation`.
pub(super) fn settle_by_notation(settled: &mut Dialect, notation: Notation) {
    if notation != Notation::Bnf {
        settled.set_if_open(Terminals::Quoted);
        settled.set_if_open(Newline::Space);
    }
    match notation {
        Notation::W3c => {
            settled.set_if_open(Brackets::Class);
            settled.set_if_open(Escapes::None);
        }
        Notation::Iso => {
            settled.set_if_open(Sequence::Comma);
            settled.set_if_open(Escapes::None);
        }
        Notation::Pgen => settled.set_if_open(Escapes::Backslash),
        _ => {}
    }
}

pub(super) fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}

pub(super) fn holds(spellings: &[String], text: &str) -> bool {
    spellings.iter().any(|spelling| spelling == text)
}
