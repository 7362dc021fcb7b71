//! The text of an RFC that may hold rules, and the sections of that text.

use crate::notation::document::Document;
use crate::notation::document::block::{Block, Label};
use crate::notation::document::excerpt::{Excerpt, lines};
use crate::notation::document::markup::Element;
use crate::notation::document::pages;
use crate::notation::kind::Notation;

pub(super) struct Outline {
    /// Without page breaks and markup.
    pub(super) text: Excerpt<'static>,
    /// The sections of the top level, in order. The first starts the file.
    pub(super) sections: Vec<Section>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Section {
    /// A place in the file.
    start: u32,
    pub(super) is_appendix: bool,
}

impl Outline {
    /// `None` if `document` is no RFC.
    pub(super) fn of(document: &Document) -> Option<Self> {
        let root = document.elements.first();
        if root.is_some_and(|root| root.name == "rfc") {
            Some(Self::of_xml(document))
        } else if document.blocks.is_empty() && pages::is_rfc(document.text.text()) {
            Some(Self::of_text(document))
        } else {
            None
        }
    }

    fn of_text(document: &Document) -> Self {
        let text = document.running_text(&[]).excerpt;
        let mut sections = vec![Section::default()];
        for (range, line) in lines(text.text()) {
            if let Some(is_appendix) = heading(line) {
                let start = text.span(range).start;
                sections.push(Section { start, is_appendix });
            }
        }
        Self { text, sections }
    }

    /// The rules stand in `<sourcecode>` or `<artwork>`, with the type `abnf` or with none.
    fn of_xml(document: &Document) -> Self {
        let may_hold_rules = |block: &&Block| {
            matches!(
                block.label,
                Label::Plain | Label::Notation(Some(Notation::Abnf))
            )
        };
        let blocks = document.blocks.iter().filter(may_hold_rules);
        // The line at the margin ends the last rule of each block.
        let text = document
            .text
            .select(blocks.map(|block| block.range.clone()), "\n\n.\n\n");

        let named = |name| {
            document
                .elements
                .iter()
                .filter(move |one: &&Element| one.name == name)
        };
        let back = named("back")
            .next()
            .map_or(usize::MAX, |back| back.range.start);
        let mut sections = vec![Section::default()];
        let mut end_of_last = 0;
        for section in named("section") {
            if section.range.start >= end_of_last {
                end_of_last = section.range.end;
                sections.push(Section {
                    start: document.text.span(section.range.clone()).start,
                    is_appendix: section.range.start >= back,
                });
            }
        }
        Self { text, sections }
    }

    /// The number of the section that holds this `place` of the file.
    pub(super) fn section_at(&self, place: u32) -> usize {
        self.sections
            .partition_point(|section| section.start <= place)
            - 1
    }
}

/// If `line` is the title of a section of the top level, whether that is an appendix.
fn heading(line: &str) -> Option<bool> {
    let (first_word, _) = line.split_once(' ')?;
    let number = first_word.trim_end_matches('.');
    let is_letter = number.len() == 1 && first_word.ends_with('.');
    if number.parse::<u8>().is_ok() {
        Some(false)
    } else if is_letter || first_word.eq_ignore_ascii_case("appendix") {
        Some(true)
    } else {
        None
    }
}
