//! Finds the grammar in a document: an RFC, an HTML page or Markdown.

use std::ops::Range;

use super::excerpt::{Excerpt, Surroundings};
use super::html;
use crate::notation::Notation;
use crate::source::{Diagnostic, FileId};

/// A run of text that a document sets off as code.
#[derive(Clone)]
pub(super) struct Block {
    /// The language that the document gives for it, in lower case.
    pub(super) label: String,
    pub(super) range: Range<usize>,
}

pub(super) struct Document<'a> {
    /// Without markup.
    pub(super) text: Excerpt<'a>,
    pub(super) blocks: Vec<Block>,
    /// Whether the text is one that has no blocks, but sentences between its rules.
    is_prose: bool,
}

impl Block {
    fn words(&self) -> impl Iterator<Item = &str> {
        self.label.split(|c: char| !c.is_alphanumeric())
    }

    /// The notation that the label names.
    pub(super) fn hint(&self) -> Option<Notation> {
        self.words().find_map(Notation::of_extension)
    }
}

impl<'a> Document<'a> {
    pub(super) fn new(file: FileId, text: &'a str, extension: &str) -> Result<Self, Diagnostic> {
        let whole = Excerpt::whole(file, text);
        let blocks = markdown_blocks(text, matches!(extension, "md" | "markdown"));
        if blocks.is_empty() && (html::is_page(text) || (extension.contains("htm") && text.contains("</"))) {
            let (text, mut blocks) = html::extract(file, text)?;
            blocks.truncate(if is_rfc(text.text()) && !page_breaks(text.text()).is_empty() { 0 } else { usize::MAX });
            return Ok(Self { text, blocks, is_prose: true });
        }
        Ok(Self { text: whole, blocks, is_prose: is_rfc(text) })
    }

    /// The blocks whose label says that they hold a grammar. The name of a notation says more than `grammar` does.
    pub(super) fn labelled_blocks(&self) -> Vec<&Block> {
        let with = |test: fn(&Block) -> bool| self.blocks.iter().filter(|block| test(block)).collect::<Vec<_>>();
        let named = with(|block| block.hint().is_some() || block.words().any(|word| word == "ebnf"));
        if named.is_empty() {
            with(|block| block.words().any(|word| matches!(word, "grammar" | "scrap")))
        } else {
            named
        }
    }

    /// The text of `blocks`, and where in the file each starts.
    pub(super) fn join(&self, blocks: &[&Block]) -> (Excerpt<'static>, Vec<u32>) {
        let ranges = blocks.iter().map(|block| block.range.clone());
        (self.text.select(ranges.clone(), "\n\n"), ranges.map(|range| self.text.span(range).start).collect())
    }

    /// All the text but its page breaks, and where in the file its numbered sections start.
    pub(super) fn running_text(&self) -> (Excerpt<'a>, Vec<u32>) {
        let text = self.text.text();
        let breaks = page_breaks(text);
        let starts = [0].into_iter().chain(breaks.iter().map(|gap| gap.end));
        let pages = starts.zip(breaks.iter().map(|gap| gap.start).chain([text.len()])).map(|(start, end)| start..end);
        let mut excerpt = if breaks.is_empty() { self.text.clone() } else { self.text.select(pages, "") };
        if !self.is_prose {
            return (excerpt, Vec::new());
        }
        excerpt.surroundings = Surroundings::Prose;
        let is_heading = |line: &str| {
            let number = line.split_whitespace().next().unwrap_or_default().trim_end_matches('.');
            line.starts_with("Appendix ") || (!line.starts_with(' ') && number.parse::<u8>().is_ok())
        };
        let headings = lines(text).filter(|(_, line)| is_heading(line)).map(|(range, _)| self.text.span(range).start);
        (excerpt, [0].into_iter().chain(headings).collect())
    }
}

/// Each line with its line break, and its range.
fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len()..*end, line))
    })
}

fn is_rfc(text: &str) -> bool {
    let mut opening = text.lines().map(str::trim_start).filter(|line| !line.is_empty()).take(12);
    opening.any(|line| line.starts_with("Request for Comments:") || line.starts_with("Internet-Draft"))
        || page_breaks(text).len() > 1
}

/// From the blank lines above each footer to those below the next header.
fn page_breaks(text: &str) -> Vec<Range<usize>> {
    let is_footer = |line: &str| {
        let number = line.trim_end().strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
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
            in_break &= line.trim_start_matches('\u{c}').starts_with("RFC ") || words.starts_with("Internet-Draft");
            content_end = range.end;
        }
        if let Some(gap) = breaks.last_mut().filter(|_| in_break) {
            gap.end = range.end;
        }
    }
    breaks
}

/// The fenced blocks, and the `indented` ones too if so asked.
fn markdown_blocks(text: &str, indented: bool) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open: Option<(&str, Block)> = None;
    let mut in_indented = false;
    for (range, line) in lines(text) {
        let words = line.trim();
        let label = words.trim_start_matches(if words.starts_with('~') { '~' } else { '`' });
        let fence = words.strip_suffix(label).filter(|fence| fence.len() >= 3 && !label.contains('`'));
        match (&mut open, fence) {
            (Some((opener, _)), Some(fence)) if label.is_empty() && fence.starts_with(*opener) => {
                blocks.extend(open.take().map(|(_, block)| block));
            }
            (Some((_, block)), _) => block.range.end = range.end,
            (None, Some(fence)) => {
                in_indented = false;
                open = Some((fence, Block { label: label.to_lowercase(), range: range.end..range.end }));
            }
            (None, None) if indented && !words.is_empty() => {
                let is_code = line.starts_with("    ") || line.starts_with('\t');
                match blocks.last_mut().filter(|_| in_indented) {
                    Some(block) if is_code => block.range.end = range.end,
                    _ => blocks.extend(is_code.then(|| Block { label: String::new(), range })),
                }
                in_indented = is_code;
            }
            (None, None) => {}
        }
    }
    blocks
}
