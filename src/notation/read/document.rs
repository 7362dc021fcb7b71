//! The parts of a document: the blocks and the running text of an RFC, an HTML page or Markdown.

use std::ops::Range;

use super::excerpt::{Excerpt, Surroundings};
use super::{html, markdown};
use crate::notation::Notation;
use crate::source::{Diagnostic, FileId, Span};

/// A run of text that a document sets off as code.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) label: Label,
    pub(super) range: Range<usize>,
    /// With its fences.
    pub(super) frame: Range<usize>,
}

/// What a document says a block holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// A notation, or EBNF of no certain kind.
    Notation(Option<Notation>),
    Grammar,
    Plain,
    /// Another language.
    Foreign,
}

/// One way to divide a document: the places in the file where its parts start.
pub(super) type Sections = Vec<u32>;

pub(super) struct Document<'a> {
    /// Without markup.
    text: Excerpt<'a>,
    /// The part of `text` that may hold the grammar.
    window: Range<usize>,
    /// In order, and cut to the window.
    pub(super) blocks: Vec<Block>,
    headings: Sections,
    /// Whether sentences stand between the rules of the running text.
    is_prose: bool,
}

impl Block {
    /// An empty block at `start`. `marks` is all that the document says of it, and `language` the language in that.
    pub(super) fn new(marks: &str, language: Option<&str>, start: usize) -> Self {
        const PLAIN: [&str; 9] = [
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
        let marks = marks.to_lowercase();
        let words = || marks.split(|c: char| !c.is_alphanumeric());
        // A graph in a document is a picture, and its source an example.
        let label = match words()
            .find_map(Notation::of_extension)
            .filter(|&named| named != Notation::Dot)
        {
            None if words().any(|word| word == "ebnf") => Label::Notation(None),
            None if words().any(|word| matches!(word, "grammar" | "scrap")) => Label::Grammar,
            None if language
                .is_some_and(|language| !PLAIN.contains(&&*language.to_lowercase())) =>
            {
                Label::Foreign
            }
            None => Label::Plain,
            named => Label::Notation(named),
        };
        Self {
            label,
            range: start..start,
            frame: start..start,
        }
    }

    pub(super) fn end_at(&mut self, end: usize) {
        (self.range.end, self.frame.end) = (end, end);
    }
}

impl<'a> Document<'a> {
    /// The document in `text`, of which only the bytes in `part` count.
    pub(super) fn new(
        file: FileId,
        text: &'a str,
        extension: &str,
        part: Range<usize>,
    ) -> Result<Self, Diagnostic> {
        let is_named = matches!(extension, "md" | "markdown");
        let blocks = markdown::blocks(text, is_named);
        if blocks.is_empty()
            && (html::is_page(text) || (extension.contains("htm") && text.contains("</")))
        {
            let html::Page {
                text,
                mut blocks,
                headings,
            } = html::extract(file, text)?;
            blocks.truncate(
                if is_rfc(text.text()) && !page_breaks(text.text()).is_empty() {
                    0
                } else {
                    usize::MAX
                },
            );
            let window = text.offset(part.start)..text.offset(part.end);
            return Ok(Self {
                text,
                window,
                blocks,
                headings,
                is_prose: true,
            }
            .clipped());
        }
        let start = if is_named || !blocks.is_empty() {
            markdown::front_matter(text)
        } else {
            0
        };
        let window = start.clamp(part.start, part.end)..part.end;
        let headings = markdown::headings(text, &blocks);
        Ok(Self {
            text: Excerpt::whole(file, text),
            window,
            blocks,
            headings,
            is_prose: is_rfc(text),
        }
        .clipped())
    }

    fn clipped(mut self) -> Self {
        self.blocks.retain_mut(|block| {
            block.range = clip(block.range.clone(), &self.window);
            block.frame = clip(block.frame.clone(), &self.window);
            !block.frame.is_empty()
        });
        self
    }

    pub(super) fn text_of(&self, block: &Block) -> &str {
        self.text
            .text()
            .get(block.range.clone())
            .unwrap_or_default()
    }

    pub(super) fn excerpt(&self, block: &Block) -> Excerpt<'static> {
        self.text.select_apart([block.range.clone()])
    }

    /// The place of the first line of `block` that is not blank.
    pub(super) fn first_line(&self, block: &Block) -> Span {
        let text = self.text_of(block).trim_start();
        let start = block.range.end - text.len();
        self.text
            .span(start..start + text.lines().next().unwrap_or_default().trim_end().len())
    }

    /// The text of `blocks`, divided by blocks and by headings.
    pub(super) fn join(&self, blocks: &[&Block]) -> (Excerpt<'static>, Vec<Sections>) {
        let ranges = blocks.iter().map(|block| block.range.clone());
        let starts = ranges
            .clone()
            .map(|range| self.text.span(range).start)
            .collect();
        (
            self.text.select_apart(ranges),
            vec![starts, self.headings.clone()],
        )
    }

    /// The text with no page breaks and no blocks but the `kept` ones, divided by its numbered sections.
    pub(super) fn running_text(&self, kept: &[&Block]) -> (Excerpt<'static>, Vec<Sections>) {
        let text = self.text.text();
        let mut excerpt = if self.blocks.is_empty() {
            self.text.select(self.around(page_breaks(text)), "")
        } else {
            let mut ranges = self.around(
                self.blocks
                    .iter()
                    .map(|block| block.frame.clone())
                    .collect(),
            );
            ranges.extend(kept.iter().map(|block| block.range.clone()));
            ranges.sort_by_key(|range| range.start);
            self.text.select_apart(ranges)
        };
        if !self.is_prose {
            return (excerpt, Vec::new());
        }
        excerpt.surroundings = Surroundings::Prose;
        let is_heading = |line: &str| {
            let number = line
                .split_whitespace()
                .next()
                .unwrap_or_default()
                .trim_end_matches('.');
            line.starts_with("Appendix ")
                || (!line.starts_with(' ') && number.parse::<u8>().is_ok())
        };
        let headings = lines(text)
            .filter(|(_, line)| is_heading(line))
            .map(|(range, _)| self.text.span(range).start);
        (excerpt, vec![[0].into_iter().chain(headings).collect()])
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

fn clip(range: Range<usize>, window: &Range<usize>) -> Range<usize> {
    let inside = |offset: usize| offset.max(window.start).min(window.end);
    inside(range.start)..inside(range.end)
}

/// Each line with its line break, and its range.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len()..*end, line))
    })
}

fn is_rfc(text: &str) -> bool {
    let mut opening = text
        .lines()
        .map(str::trim_start)
        .filter(|line| !line.is_empty())
        .take(12);
    opening
        .any(|line| line.starts_with("Request for Comments:") || line.starts_with("Internet-Draft"))
        || page_breaks(text).len() > 1
}

/// From the blank lines above each footer to those below the next header.
fn page_breaks(text: &str) -> Vec<Range<usize>> {
    let is_footer = |line: &str| {
        let number = line
            .trim_end()
            .strip_suffix(']')
            .and_then(|line| line.rsplit_once("[Page "));
        number.is_some_and(|(_, number)| number.chars().all(char::is_alphanumeric))
    };
    let mut breaks: Vec<Range<usize>> = Vec::new();
    let mut content_end = 0;
    let mut in_break = false;
    for (range, line) in lines(text) {
        let words = line.trim();
        if is_footer(line) {
            if !in_break {
                breaks.push(content_end..range.end);
            }
            in_break = true;
        } else if !words.is_empty() {
            in_break &= line.trim_start_matches('\u{c}').starts_with("RFC ")
                || words.starts_with("Internet-Draft");
            content_end = range.end;
        }
        if let Some(gap) = breaks.last_mut().filter(|_| in_break) {
            gap.end = range.end;
        }
    }
    breaks
}
