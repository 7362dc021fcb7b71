//! What one line of an RFC looks like: the head of a rule, more ABNF, or a sentence.

use rustc_hash::FxHashSet;

use crate::notation::read::abnf;
use crate::notation::read::pairs::{Kind, Pair};

/// Words that give a sentence away, unless they are names of rules.
const COMMON_WORDS: [&str; 24] = [
    "a", "an", "and", "any", "are", "as", "be", "by", "for", "from", "if", "in", "is", "it", "not",
    "of", "or", "see", "that", "the", "this", "to", "which", "with",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    /// `=` and `=/`
    Equals,
    /// `:=` and `::=`, which some older RFCs have, but so have ASN.1 and pseudocode.
    ColonEquals,
}

/// The start of a line such as `name = …`.
pub(super) struct Head<'t> {
    pub(super) name: &'t str,
    pub(super) sign: Sign,
    /// Whether a blank stands beside the sign. Examples such as `FREQ=DAILY` have none.
    pub(super) is_spaced: bool,
    pub(super) body: &'t str,
}

impl<'t> Head<'t> {
    /// The sign may open the `next` line.
    pub(super) fn of(line: &'t str, next: &'t str) -> Option<Self> {
        let line = line.trim();
        if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        let (name, rest) = line.split_at(line.find(|c| !is_in_name(c)).unwrap_or(line.len()));
        let is_broken = rest.is_empty() && !next.trim_start().starts_with("=/");
        let from_sign = if is_broken { next } else { rest }.trim_start();
        let mut signs = ["=/", "=", "::=", ":="].into_iter();
        let printed = signs.find(|sign| from_sign.starts_with(sign))?;
        let body = &from_sign[printed.len()..];
        // These are a comparison, an arrow and an underline.
        if body.starts_with(['=', '>']) {
            return None;
        }
        Some(Self {
            name,
            sign: if printed.starts_with(':') {
                Sign::ColonEquals
            } else {
                Sign::Equals
            },
            is_spaced: !rest.starts_with(printed) || body.starts_with([' ', '\t']),
            body: if is_broken { "" } else { body },
        })
    }
}

/// The symbols of a line, or of the rest of it.
pub(super) struct Symbols<'t>(Vec<Pair<'t>>);

impl<'t> Symbols<'t> {
    pub(super) fn of(line: &'t str) -> Self {
        Self(abnf::symbols_in(line))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn count(&self, kinds: &[Kind]) -> usize {
        self.0
            .iter()
            .filter(|one| kinds.contains(&one.as_rule()))
            .count()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'t str> {
        let names = self.0.iter().filter(|one| one.as_rule() == Kind::abnf_name);
        names.map(Pair::as_str)
    }

    /// The symbols with one blank between each two, and no comments.
    pub(super) fn spelling(&self) -> String {
        let words = self
            .0
            .iter()
            .flat_map(|one| one.as_str().split_whitespace());
        words.collect::<Vec<_>>().join(" ")
    }

    /// Whether ABNF has every one of the symbols. A prose value may stay open.
    pub(super) fn is_clean(&self) -> bool {
        let before_prose = self.0.iter().take_while(|one| one.as_str() != "<");
        let mut kinds = before_prose.map(Pair::as_rule);
        !kinds.any(|kind| matches!(kind, Kind::stray | Kind::unclosed_quote))
    }

    pub(super) fn opens_prose(&self) -> bool {
        self.0.iter().any(|one| one.as_str() == "<")
    }

    /// Whether the line makes sense only as a part of the rule above it.
    pub(super) fn continues(&self) -> bool {
        use Kind::{bar, close_round, close_square, increments, slash};
        let first = self.0.first().map(Pair::as_rule);
        matches!(
            first,
            Some(slash | bar | increments | close_round | close_square)
        )
    }

    /// Whether the rule cannot end with this line.
    pub(super) fn is_unfinished(&self) -> bool {
        let last = self.0.last().map(Pair::as_rule);
        matches!(last, Some(Kind::slash | Kind::bar))
    }

    /// `known` has the names of all that may be rules, in lower case.
    pub(super) fn is_sentence(&self, known: &FxHashSet<String>) -> bool {
        let before_prose = self.0.iter().take_while(|one| one.as_str() != "<");
        let names = before_prose.filter(|one| one.as_rule() == Kind::abnf_name);
        let words = names.map(|name| name.as_str().to_lowercase());
        let unknown: Vec<String> = words.filter(|word| !known.contains(word)).collect();
        unknown.len() > 1
            && unknown
                .iter()
                .any(|word| COMMON_WORDS.contains(&word.as_str()))
    }
}
