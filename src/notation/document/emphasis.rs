//! Rules that Markdown sets as running text, with names in italics and terminals in bold type or as code.
//!
//! ```text
//! *list* → **`[`** *items*_?_ **`]`**
//! ```

use std::ops::Range;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::block::{Content, Label};
use super::markup::Style;

/// An event within a paragraph, and its place in the file.
type Inline<'a> = (Event<'a>, Range<usize>);

/// Whether a `paragraph` starts with a name in italics and a sign that no sentence has there.
pub(super) fn starts_with_rule(paragraph: &[Inline]) -> bool {
    let [
        (Event::Start(Tag::Emphasis), _),
        (Event::Text(_), _),
        (Event::End(TagEnd::Emphasis), _),
        (Event::Text(behind), _),
        ..,
    ] = paragraph
    else {
        return false;
    };
    ["→", "::="]
        .iter()
        .any(|sign| behind.trim_start().starts_with(sign))
}

/// Makes a block of the text of `paragraph`. All terminals get the style of code.
pub(super) fn add_block(content: &mut Content, paragraph: Vec<Inline>) {
    let start = content.end();
    let mut style = Style::default();
    for (event, place) in paragraph {
        match event {
            Event::Start(Tag::Emphasis) => style.italic = true,
            Event::End(TagEnd::Emphasis) => style.italic = false,
            Event::Start(Tag::Strong) => style.code = true,
            Event::End(TagEnd::Strong) => style.code = false,
            Event::Text(text) => content.text.push_styled(&text, place, style),
            Event::Code(text) => content.text.push_styled(
                &text,
                place,
                Style {
                    code: true,
                    ..style
                },
            ),
            // The indentation keeps the next line in its rule, unless that starts with a head.
            Event::SoftBreak | Event::HardBreak => content.text.push("\n ", place),
            _ => {}
        }
    }
    content.close_block(Label::Grammar, start);
}
