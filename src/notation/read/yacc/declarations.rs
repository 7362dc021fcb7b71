//! The declarations of a `.y` file that bear on its language. `%token` has been seen to before.

use super::tokens::Tokens;
use crate::grammar::{Directive, Item, ItemKind};
use crate::notation::read::pairs::{Kind, Pair, first, rest};
use crate::notation::read::reader::Reader;
use crate::source::Span;

/// What the declarations say of the file as a whole.
pub(super) struct Settings {
    pub(super) expectation: Option<Expectation>,
    /// The place of `%glr-parser`.
    pub(super) glr: Option<Span>,
    /// Whether an alternative with no `%prec` has the level of its last token.
    pub(super) has_default_precedence: bool,
}

/// `%expect count`
#[derive(Clone, Copy)]
pub(super) struct Expectation {
    pub(super) count: usize,
    pub(super) span: Span,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            expectation: None,
            glr: None,
            has_default_precedence: true,
        }
    }
}

pub(super) fn read(reader: &mut Reader, pair: &Pair, tokens: &mut Tokens, settings: &mut Settings) {
    reader.reading.declarations += 1;
    let parts = rest(pair);
    for part in &parts {
        if part.as_rule() == Kind::unclosed_action {
            reader.skip(part);
        }
    }
    let word = first(pair);
    let span = reader.span(&word);
    let mut list = |directive| declare(reader, directive, span, &parts, tokens);
    // Older files have `_` in these words.
    match word.as_str().replace('_', "-").as_str() {
        "%start" => list(Directive::Start),
        "%left" => list(Directive::Left),
        "%right" => list(Directive::Right),
        "%nonassoc" | "%binary" => list(Directive::Nonassoc),
        "%precedence" => list(Directive::Precedence),
        "%default-prec" => settings.has_default_precedence = true,
        "%no-default-prec" => settings.has_default_precedence = false,
        "%glr-parser" => settings.glr = Some(span),
        "%expect" => {
            settings.expectation = parts.first().and_then(|number| {
                Some(Expectation {
                    count: number.as_str().parse().ok()?,
                    span: span.to(reader.span(number)),
                })
            });
        }
        _ => {}
    }
}

/// Declares the symbols among `parts`.
fn declare(
    reader: &mut Reader,
    directive: Directive,
    start: Span,
    parts: &[Pair],
    tokens: &mut Tokens,
) {
    let items: Vec<Item> = parts
        .iter()
        .filter_map(|part| tokens.item(reader, part).ok())
        .collect();
    let Some(last) = items.last() else { return };
    let span = start.to(last.span);
    // To give a name a level also declares it as a token.
    if directive != Directive::Start {
        for item in &items {
            if let ItemKind::Name(name) = &item.kind {
                tokens.declare(name, item.span);
            }
        }
    }
    reader.declare(directive, items, span);
}
