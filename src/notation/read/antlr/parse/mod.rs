//! Reads the words of one `.g4` file, by recursive descent.

mod options;
mod rules;
mod top_level;

use super::file::File;
use super::words::{Kind, Word, Words};
use crate::grammar::Name;
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// Whether `text` starts as a `.g4` file does, with `grammar X;` or the like.
pub(crate) fn has_header(file: FileId, text: &str) -> bool {
    let limits = Limits::default();
    Parser::new(file, text, &limits).is_ok_and(|mut parser| parser.header().is_ok())
}

pub(super) fn file(file: FileId, text: &str, limits: &Limits) -> Parsed<File> {
    limits.check(Limit::GrammarSize, text.len())?;
    let mut parser = Parser::new(file, text, limits)?;
    let mut file = parser.header()?;
    while parser.next.kind != Kind::End {
        parser.part(&mut file)?;
    }
    Ok(file)
}

struct Parser<'t> {
    words: Words<'t>,
    next: Word<'t>,
    /// The place of the last word that was taken.
    last: Span,
    /// The places of the actions in the current rule.
    actions: Vec<Span>,
    /// How many brackets and `~` are open.
    depth: usize,
    limits: &'t Limits,
}

impl<'t> Parser<'t> {
    fn new(file: FileId, text: &'t str, limits: &'t Limits) -> Parsed<Self> {
        let mut words = Words::new(file, text);
        let next = words.next()?;
        Ok(Self {
            words,
            next,
            last: next.span,
            actions: Vec::new(),
            depth: 0,
            limits,
        })
    }

    fn take(&mut self) -> Parsed<Word<'t>> {
        let word = std::mem::replace(&mut self.next, self.words.next()?);
        self.last = word.span;
        Ok(word)
    }

    /// Takes the next word if it is `text`.
    fn accept(&mut self, text: &str) -> Parsed<bool> {
        let is_next = self.next.text == text;
        if is_next {
            self.take()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text)? {
            return Ok(());
        }
        Err(self.expected(&format!("`{text}`")))
    }

    fn expect_kind(&mut self, kind: Kind, what: &str) -> Parsed<Word<'t>> {
        if self.next.kind == kind {
            return self.take();
        }
        Err(self.expected(what))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {what}")).at(self.next.span)
    }

    fn name(&mut self) -> Parsed<Name> {
        self.expect_kind(Kind::Name, "a name").map(name_of)
    }

    /// `@members { … }` or `@lexer::header { … }`. Gives the place of its name.
    fn named_action(&mut self) -> Parsed<Span> {
        let start = self.take()?.span;
        self.name()?;
        if self.accept("::")? {
            self.name()?;
        }
        let span = start.to(self.last);
        self.expect_kind(Kind::Code, "code in braces")?;
        Ok(span)
    }
}

fn name_of(word: Word) -> Name {
    Name {
        text: word.text.to_owned(),
        span: word.span,
    }
}
