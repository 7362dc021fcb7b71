//! One attempt to read a text, and what the readers of all notations do alike.

use super::reading::Reading;
use super::request::Request;
use crate::grammar::{Declaration, Directive, Item, ItemKind, Name, Origin};
use crate::notation::dialect::traits::Trait;
use crate::notation::dialect::{self, Dialect};
use crate::notation::document::excerpt::Excerpt;
use crate::notation::kind::Notation;
use crate::notation::typography::lookalikes::warn_of_lookalike;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Limits, Span, quoted};

/// One attempt to read an excerpt in one notation.
pub(super) struct Reader<'a> {
    pub(super) excerpt: &'a Excerpt<'a>,
    pub(super) limits: &'a Limits,
    /// The notation that the user has named.
    pub(super) given: Option<Notation>,
    /// The traits that an overlay has settled.
    pub(super) settled: Dialect,
    pub(super) reading: Reading,
    /// Whether typographic quotes have enclosed a literal, so that those within literals are suspect too.
    pub(super) typeset: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(excerpt: &'a Excerpt<'a>, limits: &'a Limits) -> Self {
        Self {
            excerpt,
            limits,
            given: None,
            settled: Dialect::default(),
            reading: Reading::default(),
            typeset: false,
        }
    }

    pub(super) fn asked(excerpt: &'a Excerpt<'a>, request: Request<'a>) -> Self {
        Self {
            given: request.clue.given(),
            settled: request.dialect.clone(),
            ..Self::new(excerpt, request.limits)
        }
    }

    /// Another attempt on the same text, which has read nothing yet.
    pub(super) fn afresh(&self) -> Self {
        Self {
            given: self.given,
            settled: self.settled.clone(),
            ..Self::new(self.excerpt, self.limits)
        }
    }

    /// Whether an overlay defines or declares `name`.
    pub(super) fn is_overlaid(&self, name: &str) -> bool {
        self.settled.has_symbol(name)
    }

    /// The value of a trait of the dialect: the `inferred` one, unless an overlay has settled it.
    pub(super) fn decide<T: Trait>(&mut self, inferred: T) -> T {
        let value = self.settled.get().unwrap_or(inferred);
        self.reading.dialect.set(value);
        value
    }

    /// Gives `warning` on a guess, with the line that chooses the `other` reading. If an overlay has
    /// settled the trait, nothing was guessed.
    pub(super) fn warn_of_guess<T: Trait>(&mut self, warning: Diagnostic, other: T, meaning: &str) {
        if self.settled.get::<T>().is_none() {
            let line = dialect::line(other);
            self.warn(warning.help(format!("if {meaning}, say `{line}` in an overlay")));
        }
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.reading.warnings.push(warning);
    }

    /// Notes something that the notation allows, but that rather speaks for another one.
    pub(super) fn doubt(&mut self, doubtful: bool) {
        self.reading.doubts += usize::from(doubtful);
    }

    /// The `text` of the literal that is `printed` at `span`, without what typesetting has done to it.
    pub(super) fn untypeset(&mut self, printed: &str, text: &str, span: Span) -> String {
        self.typeset |= !printed.starts_with(['"', '\'', '`']);
        let text = match printed {
            _ if spelling::inside(printed).is_ascii() => return text.to_owned(),
            // TeX prints the apostrophe and the grave accent like this.
            "’‘’" => "`".to_owned(),
            _ if self.typeset => spelling::straightened(text),
            _ => text.to_owned(),
        };
        let plain = spelling::without_ligatures(&text);
        if plain != text {
            let message = format!(
                "this literal holds a ligature, and is read as {}",
                quoted(&plain)
            );
            self.warn(Diagnostic::warning(message).at(span));
        }
        self.reading
            .warnings
            .extend(warn_of_lookalike(&plain, span));
        plain
    }

    /// Adds a declaration that the text spells out, or that its notation implies.
    pub(super) fn declare(&mut self, directive: Directive, items: Vec<Item>, span: Span) {
        self.reading.grammar.declarations.push(Declaration {
            origin: Origin::Written,
            directive,
            items,
            span,
        });
    }

    /// Declares `names`, if there are any.
    pub(super) fn declare_names(&mut self, directive: Directive, names: Vec<Name>, origin: Origin) {
        if let Some(span) = names.first().map(|name| name.span) {
            let item = |name: Name| Item {
                kind: ItemKind::Name(name.text),
                span: name.span,
            };
            self.reading.grammar.declarations.push(Declaration {
                directive,
                items: names.into_iter().map(item).collect(),
                span,
                origin,
            });
        }
    }
}

/// The message on a character that cannot stand where it does.
pub(super) fn no_meaning(c: char) -> String {
    match c.is_ascii_graphic() {
        true => format!("`{c}` has no meaning here"),
        false => format!("`{c}` (U+{:04X}) has no meaning here", u32::from(c)),
    }
}
