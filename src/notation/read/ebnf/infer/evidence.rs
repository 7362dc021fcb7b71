//! What the functions that decide a trait have in common.

use rustc_hash::FxHashSet;

use crate::notation::dialect::spellings_line;
use crate::notation::dialect::traits::Spellings;
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Token};
use crate::notation::read::reader::Reader;
use crate::source::Diagnostic;

pub(super) fn warning_at(reader: &Reader, token: &Token, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(message).at(reader.excerpt.span(token.range()))
}

/// The spellings of a trait: the `inferred` ones, unless an overlay has settled them.
pub(super) fn decide_spellings(
    reader: &mut Reader,
    of: Spellings,
    inferred: Vec<String>,
) -> Vec<String> {
    let spellings = reader.settled.spellings(of).map_or(inferred, <[_]>::to_vec);
    reader.reading.dialect.set_spellings(of, spellings.clone());
    spellings
}

/// The `texts`, each once, in the order of their first use.
pub(super) fn distinct<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<String> {
    let texts: indexmap::IndexSet<&str> = texts.collect();
    texts.into_iter().map(str::to_owned).collect()
}

/// Gives `warning` on a guess, with the line that chooses the `other` spellings, unless an overlay
/// has settled them.
pub(super) fn warn_of_spelling(
    reader: &mut Reader,
    warning: Diagnostic,
    of: Spellings,
    other: &[String],
    meaning: &str,
) {
    if reader.settled.spellings(of).is_none() {
        let line = spellings_line(of, other);
        reader.warn(warning.help(format!("if {meaning}, say `{line}` in an overlay")));
    }
}

/// A token, with the rule around it.
#[derive(Clone, Copy)]
pub(super) struct Place<'s, 'a> {
    pub(super) rule: &'s PrintedRule<'a>,
    pub(super) index: usize,
    pub(super) token: &'s Token<'a>,
}

impl<'s, 'a> Place<'s, 'a> {
    pub(super) fn previous(&self) -> Option<&'s Token<'a>> {
        self.rule.tokens.get(self.index.checked_sub(1)?)
    }

    pub(super) fn next(&self) -> Option<&'s Token<'a>> {
        self.rule.tokens.get(self.index + 1)
    }
}

/// Every token of the rules, but for the entries of `one of` lists.
pub(super) fn places<'s, 'a>(scan: &'s Scan<'a>) -> impl Iterator<Item = Place<'s, 'a>> + Clone {
    scan.rules
        .iter()
        .filter(|rule| !rule.is_list)
        .flat_map(|rule| {
            let tokens = rule.tokens.iter().enumerate();
            tokens.map(move |(index, token)| Place { rule, index, token })
        })
}

/// How many of the rules some other rule uses. Sentences and code that look like rules have few such links.
pub(super) fn links(scan: &Scan, text: &str) -> usize {
    let names = scan
        .tokens()
        .filter(|token| matches!(token.kind, Kind::Word | Kind::Angled));
    let used: FxHashSet<&str> = names.map(|token| token.text).collect();
    let defined = scan.rules.iter().map(|rule| &text[rule.head.name.clone()]);
    defined
        .collect::<FxHashSet<_>>()
        .intersection(&used)
        .count()
}

/// Whether `token` is the name of `rule`, as it is printed in `text`.
pub(super) fn is_own_name(token: &Token, rule: &PrintedRule, text: &str) -> bool {
    token.text == &text[rule.head.name.clone()]
}
