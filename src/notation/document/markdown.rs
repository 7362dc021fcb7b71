//! The blocks and the headings of Markdown, as CommonMark defines them.
//!
//! Running text is kept as it is typed, since a grammar that stands there needs its `*` and `_`.
//! Front matter, comments, fences and the `>` before the lines of a quoted block are taken out.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::block::{Content, Heading, Label};
use super::excerpt::lines;
use super::{emphasis, html};
use crate::source::FileId;

/// Why a text is taken for Markdown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// The file's name says so.
    Name,
    /// It only has fences. Indentation then makes no block, nor does a fence that is never closed.
    Fences,
}

/// Whether `text` has a fence, other than in the comment of a grammar that shows an example.
pub(super) fn has_fence(text: &str) -> bool {
    let is_fence = |line: &str| fence_label(line.trim_start_matches([' ', '>', '-'])).is_some();
    let first = lines(text).find(|(_, line)| is_fence(line));
    first.is_some_and(|(range, _)| !ends_in_comment(&text[..range.start]))
}

pub(super) fn content(file: FileId, source: &str, evidence: Evidence) -> Content<'static> {
    let mut walk = Walk {
        content: Content::empty(file),
        source,
        evidence,
        done: 0,
    };
    let options = Options::ENABLE_YAML_STYLE_METADATA_BLOCKS
        | Options::ENABLE_PLUSES_DELIMITED_METADATA_BLOCKS;
    let mut events = Parser::new_ext(source, options).into_offset_iter();
    while let Some((event, range)) = events.next() {
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let texts = events.by_ref().map_while(|(event, range)| match event {
                    Event::Text(text) => Some((range, text.into_string())),
                    _ => None,
                });
                walk.code_block(&kind, range, texts.collect());
            }
            Event::Start(Tag::MetadataBlock(_)) if range.start == 0 => walk.leave_out(range),
            Event::Start(Tag::Paragraph) => {
                let is_inside = |(event, _): &(Event, _)| *event != Event::End(TagEnd::Paragraph);
                let inner: Vec<_> = events.by_ref().take_while(is_inside).collect();
                if emphasis::starts_with_rule(&inner) {
                    walk.leave_out(range);
                    emphasis::add_block(&mut walk.content, inner);
                }
            }
            Event::Start(Tag::HtmlBlock) => walk.html_block(range),
            Event::Start(Tag::Heading { level, .. }) => walk.content.headings.push(Heading {
                start: range.start as u32,
                is_chapter: level <= HeadingLevel::H2,
            }),
            _ => {}
        }
    }
    walk.leave_out(source.len()..source.len());
    walk.content
}

struct Walk<'a> {
    content: Content<'static>,
    source: &'a str,
    evidence: Evidence,
    /// How much of the source has been copied or left out.
    done: usize,
}

/// Text of a code block, and the bytes of the file that it stands for.
type CodeText = (Range<usize>, String);

impl Walk<'_> {
    /// Copies the running text up to `range`, and goes on behind it.
    fn leave_out(&mut self, range: Range<usize>) {
        let running = self.done..range.start.max(self.done);
        let text = self.source.get(running.clone()).unwrap_or_default();
        self.content.text.push(text, running);
        self.done = range.end;
    }

    fn code_block(&mut self, kind: &CodeBlockKind, range: Range<usize>, texts: Vec<CodeText>) {
        let typed = self.source.get(range.clone()).unwrap_or_default();
        let fences = typed.lines().filter(|line| fence_label(line).is_some());
        match kind {
            CodeBlockKind::Fenced(info) => {
                let content_end = texts.last().map_or(range.start, |(origin, _)| origin.end);
                let is_closed = content_end < range.end;
                if is_closed || self.evidence == Evidence::Name {
                    self.leave_out(range);
                    self.block(label(info), texts);
                }
            }
            CodeBlockKind::Indented if fences.count() >= 2 => self.indented_fences(range),
            CodeBlockKind::Indented if self.evidence == Evidence::Name => {
                self.leave_out(range);
                self.block(Label::Plain, texts);
            }
            CodeBlockKind::Indented => {}
        }
    }

    fn block(&mut self, label: Label, texts: Vec<CodeText>) {
        let start = self.content.end();
        for (origin, text) in texts {
            self.content.text.push(&text, origin);
        }
        self.content.close_block(label, start);
    }

    /// Takes the fenced blocks out of an indented one. Site generators indent them in tabs and notes.
    fn indented_fences(&mut self, range: Range<usize>) {
        let source = self.source;
        let mut opener: Option<(Range<usize>, &str)> = None;
        for (line, text) in lines(source.get(range.clone()).unwrap_or_default()) {
            let line = range.start + line.start..range.start + line.end;
            let Some(info) = fence_label(text) else {
                continue;
            };
            match opener.take() {
                None => opener = Some((line, info)),
                Some((first, info)) => {
                    let inner = first.end..line.start;
                    self.leave_out(first.start..line.end);
                    self.block(label(info), vec![(inner.clone(), source[inner].to_owned())]);
                }
            }
        }
    }

    fn html_block(&mut self, range: Range<usize>) {
        let typed = self.source.get(range.clone()).unwrap_or_default();
        let typed = typed.trim_start().to_ascii_lowercase();
        // To CommonMark, a rule such as `<body> ::= …` is HTML too.
        if typed.starts_with("<!--") || typed.contains("</pre>") || typed.contains("</table>") {
            self.leave_out(range.clone());
            html::append(&mut self.content, self.source, range);
        }
    }
}

fn label(info: &str) -> Label {
    let mut words = info.split(|c: char| !c.is_alphanumeric());
    Label::new(info, words.find(|word| !word.is_empty()))
}

/// What follows the fence, if `line` is one.
fn fence_label(line: &str) -> Option<&str> {
    let line = line.trim();
    let mark = ["```", "~~~"].into_iter().find(|m| line.starts_with(m))?;
    let label = line.trim_start_matches(&mark[..1]);
    (!label.contains('`')).then_some(label)
}

/// Whether `text` leaves a comment open.
fn ends_in_comment(text: &str) -> bool {
    [("/*", "*/"), ("(*", "*)")].iter().any(|(open, close)| {
        let openers = lines(text).filter(|(_, line)| line.trim_start().starts_with(open));
        openers
            .last()
            .is_some_and(|(line, _)| text.rfind(close).is_none_or(|end| end < line.start))
    })
}
