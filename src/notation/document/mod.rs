//! A file as a document: its text without markup, the blocks of code in it, and its sections.
//!
//! Nothing here knows a notation's syntax. Every offset of the text leads back to the file, so that
//! messages point at what the author wrote.

pub(crate) mod block;
mod emphasis;
pub(crate) mod excerpt;
mod html;
mod latex;
pub(crate) mod lines;
mod markdown;
pub(crate) mod markup;
pub(crate) mod pages;
mod rst;
mod table;
mod tags;

use std::ops::Range;

use crate::source::{FileId, Span};
use block::{Block, Content, Heading, Sections};
use excerpt::{Excerpt, Surroundings, lines};
use markdown::Evidence;
use markup::Element;

/// What a file is written in, around its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Plain,
    Markdown,
    Html,
    Latex,
    RestructuredText,
}

pub(crate) struct Document<'a> {
    pub(crate) file: FileId,
    /// The file as it is, with its markup.
    pub(crate) source: &'a str,
    /// The bytes of `source` that may hold the grammar: all, unless the user has named some lines.
    pub(crate) part: Range<usize>,
    pub(crate) format: Format,
    /// Without markup. The ranges of blocks and elements are ranges of this.
    pub(crate) text: Excerpt<'a>,
    /// What `part` is in `text`.
    pub(crate) window: Range<usize>,
    /// In order, and cut to the window.
    pub(crate) blocks: Vec<Block>,
    /// The elements of HTML, in the order of their start tags.
    pub(crate) elements: Vec<Element>,
    headings: Vec<Heading>,
}

/// Text in which to look for rules, and the ways in which the document divides it.
pub(crate) struct Passage {
    pub(crate) excerpt: Excerpt<'static>,
    pub(crate) divisions: Vec<Sections>,
}

impl<'a> Document<'a> {
    /// The document in `source`, of which only the bytes in `part` count.
    pub(crate) fn new(file: FileId, source: &'a str, extension: &str, part: Range<usize>) -> Self {
        let (format, content) = content(file, source, extension);
        let window = content.text.offset(part.start)..content.text.offset(part.end);
        let mut blocks = content.blocks;
        blocks.retain_mut(|block| {
            block.range = clip(block.range.clone(), &window);
            !block.range.is_empty()
        });
        Self {
            file,
            source,
            part,
            format,
            text: content.text,
            window,
            blocks,
            elements: content.elements,
            headings: content.headings,
        }
    }

    /// The part of the file that may hold the grammar, as it is typed.
    pub(crate) fn verbatim(&self) -> Excerpt<'static> {
        Excerpt::whole(self.file, self.source).select([self.part.clone()], "")
    }

    pub(crate) fn text_of(&self, block: &Block) -> &str {
        let text = self.text.text();
        text.get(block.range.clone()).unwrap_or_default()
    }

    pub(crate) fn excerpt(&self, block: &Block) -> Excerpt<'static> {
        self.text.select_apart([block.range.clone()])
    }

    /// The place of the first line of `block` that is not blank.
    pub(crate) fn first_line(&self, block: &Block) -> Span {
        let text = self.text_of(block).trim_start();
        let start = block.range.end - text.len();
        let line = text.lines().next().unwrap_or_default().trim_end();
        self.text.span(start..start + line.len())
    }

    /// The text of `blocks`, divided by blocks and by headings.
    pub(crate) fn join(&self, blocks: &[&Block]) -> Passage {
        let ranges = blocks.iter().map(|block| block.range.clone());
        let starts = ranges.clone().map(|range| self.text.span(range).start);
        let sections = self.headings.iter().map(|heading| heading.start);
        let chapters = self
            .headings
            .iter()
            .filter(|heading| heading.is_chapter)
            .map(|heading| heading.start);
        Passage {
            excerpt: self.text.select_apart(ranges),
            divisions: vec![starts.collect(), sections.collect(), chapters.collect()],
        }
    }

    /// The text with no page breaks, and with no blocks but the `kept` ones.
    pub(crate) fn running_text(&self, kept: &[&Block]) -> Passage {
        let text = self.text.text();
        let mut excerpt = if self.blocks.is_empty() {
            self.text.select(self.around(pages::page_breaks(text)), "")
        } else {
            let blocks = self.blocks.iter().map(|block| block.range.clone());
            let mut ranges = self.around(blocks.collect());
            ranges.extend(kept.iter().map(|block| block.range.clone()));
            ranges.sort_by_key(|range| range.start);
            self.text.select_apart(ranges)
        };
        let mut divisions = Vec::new();
        if self.format == Format::Html || pages::is_rfc(text) {
            excerpt.surroundings = Surroundings::Prose;
            let headings = lines(text).filter(|(_, line)| pages::is_heading(line));
            let starts = headings.map(|(range, _)| self.text.span(range).start);
            divisions.push([0].into_iter().chain(starts).collect());
        }
        Passage { excerpt, divisions }
    }

    /// What `gaps`, which are in order, leave of the window.
    fn around(&self, gaps: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let starts = [0].into_iter().chain(gaps.iter().map(|gap| gap.end));
        let ends = gaps.iter().map(|gap| gap.start).chain([self.window.end]);
        starts
            .zip(ends)
            .map(|(start, end)| clip(start..end, &self.window))
            .filter(|range| !range.is_empty())
            .collect()
    }
}

fn content<'a>(file: FileId, source: &'a str, extension: &str) -> (Format, Content<'a>) {
    if matches!(extension, "md" | "markdown") {
        let content = markdown::content(file, source, Evidence::Name);
        return (Format::Markdown, content);
    }
    if extension == "rst" || rst::has_production_list(source) {
        let content = rst::content(file, source);
        if !content.blocks.is_empty() {
            return (Format::RestructuredText, content);
        }
    }
    if extension == "tex" {
        let content = latex::content(file, source);
        if !content.blocks.is_empty() {
            return (Format::Latex, content);
        }
    }
    let is_named_html = extension.contains("htm") && source.contains("</");
    if !is_named_html && markdown::has_fence(source) {
        let content = markdown::content(file, source, Evidence::Fences);
        if !content.blocks.is_empty() {
            return (Format::Markdown, content);
        }
    }
    if is_named_html || html::is_page(source) {
        let mut content = Content::empty(file);
        html::append(&mut content, source, 0..source.len());
        // The HTML form of an RFC has a `<pre>` for each page, which says nothing about its content.
        let text = content.text.text();
        if pages::is_rfc(text) && !pages::page_breaks(text).is_empty() {
            content.blocks.clear();
        }
        return (Format::Html, content);
    }
    (Format::Plain, Content::plain(Excerpt::whole(file, source)))
}

fn clip(range: Range<usize>, window: &Range<usize>) -> Range<usize> {
    let inside = |offset: usize| offset.max(window.start).min(window.end);
    inside(range.start)..inside(range.end)
}
