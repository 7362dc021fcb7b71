//! Runs of text that a document sets off as code, and what it says they hold.

use std::ops::Range;

use super::excerpt::Excerpt;
use super::markup::Element;
use crate::notation::kind::Notation;
use crate::source::FileId;

/// A run of text that a document sets off as code.
#[derive(Clone)]
pub(crate) struct Block {
    pub(crate) label: Label,
    /// A range of the document's text.
    pub(crate) range: Range<usize>,
}

/// What a document says a block holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Label {
    /// A notation, or EBNF of no certain kind.
    Notation(Option<Notation>),
    Grammar,
    Plain,
    /// Another language.
    Foreign,
}

/// Names that highlighters take for "no language".
const PLAIN_LANGUAGES: [&str; 9] = [
    "text",
    "txt",
    "plain",
    "plaintext",
    "none",
    "nohighlight",
    "default",
    "syntax",
    "peg",
];

impl Label {
    /// `marks` is all that the document says of a block, and `language` is the language in that.
    pub(super) fn new(marks: &str, language: Option<&str>) -> Self {
        let marks = marks.to_lowercase();
        let words = || marks.split(|c: char| !c.is_alphanumeric());
        // A graph in a document is a picture, and its source an example.
        let named = words()
            .find_map(Notation::of_extension)
            .filter(|&named| named != Notation::Dot);
        let is_foreign = |language: &str| !PLAIN_LANGUAGES.contains(&&*language.to_lowercase());
        if named.is_some() || words().any(|word| word == "ebnf") {
            Self::Notation(named)
        } else if words().any(|word| matches!(word, "grammar" | "scrap")) {
            Self::Grammar
        } else if language.is_some_and(is_foreign) {
            Self::Foreign
        } else {
            Self::Plain
        }
    }
}

/// One way to divide a document: the places in the file where its parts start.
pub(crate) type Sections = Vec<u32>;

pub(super) struct Heading {
    /// Its place in the file.
    pub(super) start: u32,
    /// Whether it is of the first or second level.
    pub(super) is_chapter: bool,
}

/// The text of a file without its markup, and the structure that the markup gave it.
pub(super) struct Content<'a> {
    pub(super) text: Excerpt<'a>,
    /// In order. No two overlap.
    pub(super) blocks: Vec<Block>,
    pub(super) headings: Vec<Heading>,
    /// In the order of their start tags.
    pub(super) elements: Vec<Element>,
}

impl<'a> Content<'a> {
    pub(super) fn empty(file: FileId) -> Self {
        Self::plain(Excerpt::empty(file))
    }

    pub(super) fn plain(text: Excerpt<'a>) -> Self {
        Self {
            text,
            blocks: Vec::new(),
            headings: Vec::new(),
            elements: Vec::new(),
        }
    }

    /// The length of the text so far.
    pub(super) fn end(&self) -> usize {
        self.text.text().len()
    }

    /// Makes a block of the text from `start` on. Blocks within that text stay as they are, and
    /// the new block starts behind them.
    pub(super) fn close_block(&mut self, label: Label, start: usize) {
        let range = self.behind_last_block(start..self.end());
        self.blocks.push(Block { label, range });
    }

    /// Makes a block of what the earlier blocks leave of `range`, unless that is blank.
    pub(super) fn add_block(&mut self, label: Label, range: Range<usize>) {
        let range = self.behind_last_block(range);
        let text = self.text.text().get(range.clone()).unwrap_or_default();
        if !text.trim().is_empty() {
            self.blocks.push(Block { label, range });
        }
    }

    fn behind_last_block(&self, range: Range<usize>) -> Range<usize> {
        let last_end = self.blocks.last().map_or(0, |last| last.range.end);
        range.start.max(last_end)..range.end
    }
}
