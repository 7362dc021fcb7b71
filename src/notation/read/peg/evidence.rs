//! What shows that a text is a PEG, and in which style.

use rustc_hash::FxHashSet;

use super::scan::{self, Kind, Word};
use super::{Style, rules};
use crate::notation::document::excerpt::Excerpt;
use crate::notation::document::{Document, Format};
use crate::notation::typography::spelling;

/// The part of `document` that may have rules in `style`.
pub(super) fn text_in(style: Style, document: &Document, is_named: bool) -> Excerpt<'static> {
    if document.format == Format::Plain {
        return document.verbatim();
    }
    let mut blocks: Vec<_> = document.blocks.iter().collect();
    blocks.retain(|block| {
        let text = document.text_of(block);
        match style {
            // Settings and assignments start as these rules do.
            Style::Equals if is_named => starts_with_rule(text, style) && text.contains('/'),
            Style::Equals => text.contains('/') && is_evident(&scan::words(text, style), style),
            Style::Arrow | Style::Python => starts_with_rule(text, Style::Arrow),
        }
    });
    document.join(&blocks).excerpt
}

fn starts_with_rule(text: &str, style: Style) -> bool {
    let words = scan::words(text, style);
    words.first().is_some_and(|word| word.kind == Kind::Head)
}

/// Whether every rule ends with a dot, as in Wirth's EBNF. In a PEG the dot is any character.
pub(super) fn has_periods(words: &[Word]) -> bool {
    rules(words).all(|rule| rule.last().is_some_and(|word| word.kind == Kind::Sign('.')))
}

/// Whether the words show a PEG, although nothing has said that the file is one.
pub(super) fn is_evident(words: &[Word], style: Style) -> bool {
    let has = |signs: &[char]| {
        let is_sign = |word: &Word| matches!(word.kind, Kind::Sign(sign) if signs.contains(&sign));
        words.iter().any(is_sign)
    };
    let starts_with_rule = words.first().is_some_and(|word| word.kind == Kind::Head);
    starts_with_rule
        && match style {
            // BNF is sometimes printed with arrows too, but then its bar is `|`.
            Style::Arrow => has(&['/', '&', '!']) || !has(&['|']),
            Style::Equals => has(&['/']) && !has(&['|', ';']) && has_classes_and_no_ebnf(words),
            Style::Python => has(&['&', '!', '~', '.']),
        }
}

/// Whether square brackets are classes and braces are code, and no star leads its operand as in ABNF.
fn has_classes_and_no_ebnf(words: &[Word]) -> bool {
    let of_kind = |kind: Kind| words.iter().filter(move |word| word.kind == kind);
    let heads: FxHashSet<&str> = of_kind(Kind::Head).map(|head| head.text).collect();
    let is_sure_class = |class: &Word| {
        ["[^", "a-z", "A-Z", "0-9"]
            .iter()
            .any(|mark| class.text.contains(mark))
    };
    let is_option = |class: &Word| {
        let mut pieces = spelling::inside(class.text).split_whitespace();
        pieces.any(|piece| (piece.len() > 1 && heads.contains(piece)) || is_quoted(piece))
    };
    let leads_operand = |three: &[Word]| {
        three[1].kind == Kind::Sign('*')
            && three[0].range.end < three[1].range.start
            && three[1].range.end == three[2].range.start
            && three[2].kind != Kind::Sign('*')
    };
    of_kind(Kind::Class).any(is_sure_class)
        && !of_kind(Kind::Class).any(is_option)
        && of_kind(Kind::Action).all(|action| action.text.contains("return"))
        && !words.windows(3).any(leads_operand)
}

fn is_quoted(text: &str) -> bool {
    let is_between = |quote: char| text.starts_with(quote) && text.ends_with(quote);
    text.len() > 2 && (is_between('"') || is_between('\''))
}
