//! The blocks and the headings of reStructuredText, and the production lists of Sphinx.
//!
//! A block is the indented text below a directive such as `.. code-block:: ebnf`, or below a line
//! that ends in `::`. A production list is rewritten into ordinary rules:
//!
//! ```text
//! .. productionlist::
//!     sum: `term`               sum = term
//!        : | `sum` "+" `term`       | sum "+" term
//! ```

use std::ops::Range;

use super::block::{Content, Heading, Label};
use super::excerpt::lines;
use crate::source::FileId;

const PRODUCTION_LIST: &str = ".. productionlist::";
const CODE_DIRECTIVES: [&str; 4] = ["code-block", "code", "sourcecode", "parsed-literal"];

/// A line with its line break, and its place in the file.
type Line<'a> = (Range<usize>, &'a str);

/// What a line announces.
#[derive(Clone, Copy)]
enum Opening {
    Code(Label),
    Productions,
}

pub(super) fn has_production_list(source: &str) -> bool {
    let mut lines = source.lines();
    lines.any(|line| line.trim_start().starts_with(PRODUCTION_LIST))
}

pub(super) fn content(file: FileId, source: &str) -> Content<'static> {
    let mut content = Content::empty(file);
    let all: Vec<Line> = lines(source).collect();
    let mut rest = &all[..];
    while let [(place, line), below @ ..] = rest {
        rest = below;
        if is_underline(line) {
            content.headings.push(Heading {
                start: place.start as u32,
                is_chapter: line.starts_with('='),
            });
        }
        let Some(opening) = opening(line) else {
            content.text.push(line, place.clone());
            continue;
        };
        let is_inside =
            |(_, inner): &&Line| inner.trim().is_empty() || indentation(inner) > indentation(line);
        let (body, behind) = below.split_at(below.iter().take_while(is_inside).count());
        add_block(&mut content, opening, body);
        rest = behind;
    }
    content
}

fn opening(line: &str) -> Option<Opening> {
    let line = line.trim();
    if line.starts_with(PRODUCTION_LIST) {
        return Some(Opening::Productions);
    }
    let Some(directive) = line.strip_prefix(".. ") else {
        // In a grammar, `name ::` may be the head of a rule.
        let is_head = line.split_whitespace().count() == 2 && line.ends_with(" ::");
        return (line.ends_with("::") && !is_head).then_some(Opening::Code(Label::Plain));
    };
    let (name, argument) = directive.split_once("::")?;
    let label = Label::new(argument, argument.split_whitespace().next());
    CODE_DIRECTIVES
        .contains(&name.trim())
        .then_some(Opening::Code(label))
}

fn add_block(content: &mut Content, opening: Opening, body: &[Line]) {
    let start = content.end();
    // Options such as `:caption: …` stand directly below a directive.
    let lines = body
        .iter()
        .skip_while(|(_, line)| line.trim_start().starts_with(':'));
    let label = match opening {
        Opening::Code(label) => {
            lines.for_each(|(place, line)| content.text.push(line, place.clone()));
            label
        }
        Opening::Productions => {
            lines.for_each(|(place, line)| add_production(content, line, place.start));
            Label::Notation(None)
        }
    };
    content.close_block(label, start);
}

/// Adds a `line` of a production list, which the file has from `start` on.
fn add_production(content: &mut Content, line: &str, start: usize) {
    let Some((name, body)) = line.split_once(':') else {
        return add_without_references(content, line, start);
    };
    let colon = start + name.len();
    content.text.push(name, start..colon);
    // A line with no name goes on with the rule above.
    let sign = if name.trim().is_empty() { " " } else { " = " };
    content.text.push(sign, colon..colon + 1);
    add_without_references(content, body, colon + 1);
}

/// Adds `text` with `name` for each `` `name` `` or `` `~group:name` ``.
fn add_without_references(content: &mut Content, text: &str, start: usize) {
    let mut add = |range: Range<usize>| {
        let place = start + range.start..start + range.end;
        content.text.push(&text[range], place);
    };
    let mut done = 0;
    for (opener, _) in text.match_indices('`') {
        if opener >= done
            && let Some(name) = reference(text, opener)
        {
            add(done..opener);
            done = name.end + "`".len();
            add(name);
        }
    }
    add(done..text.len());
}

/// The name in the reference that starts at the offset `opener` of `text`.
fn reference(text: &str, opener: usize) -> Option<Range<usize>> {
    let (inner, _) = text[opener + 1..].split_once('`')?;
    let is_name = |word: &str| {
        word.chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
    };
    let target = inner.trim_start_matches('~');
    let (group, name) = target.split_once(':').unwrap_or(("", target));
    let end = opener + 1 + inner.len();
    (!name.is_empty() && is_name(group) && is_name(name)).then_some(end - name.len()..end)
}

fn is_underline(line: &str) -> bool {
    const SHORTEST: usize = 3;
    let line = line.trim_end();
    let mut marks = ['=', '-', '~', '^', '*', '#'].into_iter();
    line.len() >= SHORTEST && marks.any(|mark| line.chars().all(|c| c == mark))
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
