//! The tags and the text of HTML, as the tokenizer of the WHATWG standard finds them.

use std::ops::Range;

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::markup::Attribute;

pub(super) enum Event {
    Start {
        name: String,
        attributes: Vec<Attribute>,
        /// Whether the tag ends with `/>`.
        is_closed: bool,
    },
    End {
        name: String,
    },
    Text(String),
}

const CDATA_OPEN: &str = "<![CDATA[";
const CDATA_CLOSE: &str = "]]>";

/// Calls `visit` with each event in a `range` of `source`, and with the bytes that it stands for.
pub(super) fn each_event(
    source: &str,
    range: Range<usize>,
    mut visit: impl FnMut(Event, Range<usize>),
) {
    let mut start = range.start;
    while let Some(next) = events_up_to_cdata(source, start..range.end, &mut visit) {
        start = next;
    }
}

/// Visits the events up to the end of the first CDATA section, and returns that end if there is one.
///
/// XHTML and XML put grammars into such sections. To HTML, a section is a comment that ends at the
/// first `>`, so the tokenizer has to start afresh behind it.
fn events_up_to_cdata(
    source: &str,
    range: Range<usize>,
    visit: &mut impl FnMut(Event, Range<usize>),
) -> Option<usize> {
    let html = source.get(range.clone())?;
    let in_file = |span: html5gum::Span| range.start + span.start..range.start + span.end;
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    // Makes the content of `<script>` and `<style>` plain text, as a browser does.
    emitter.naively_switch_states(true);
    for token in Tokenizer::new_with_emitter(html, emitter).flatten() {
        match token {
            Token::StartTag(tag) => {
                let attributes = tag.attributes.iter().map(|(name, value)| Attribute {
                    name: string(name),
                    value: string(value),
                });
                let event = Event::Start {
                    name: string(&tag.name),
                    attributes: attributes.collect(),
                    is_closed: tag.self_closing,
                };
                visit(event, in_file(tag.span));
            }
            Token::EndTag(tag) => {
                let name = string(&tag.name);
                visit(Event::End { name }, in_file(tag.span));
            }
            Token::String(text) => visit_text(source, in_file(text.span), &string(&text), visit),
            Token::Comment(comment) => {
                let start = in_file(comment.span).start;
                let rest = source.get(start..range.end).unwrap_or_default();
                if let Some(rest) = rest.strip_prefix(CDATA_OPEN) {
                    let content = rest.split(CDATA_CLOSE).next().unwrap_or_default();
                    let start = start + CDATA_OPEN.len();
                    let end = start + content.len();
                    visit(Event::Text(content.to_owned()), start..end);
                    return Some(end + CDATA_CLOSE.len());
                }
            }
            _ => {}
        }
    }
    None
}

/// Visits a run of text with each character reference apart, so that all else keeps its exact place.
fn visit_text(
    source: &str,
    origin: Range<usize>,
    decoded: &str,
    visit: &mut impl FnMut(Event, Range<usize>),
) {
    let Some(mut rest) = source.get(origin.clone()).filter(|raw| *raw != decoded) else {
        return visit(Event::Text(decoded.to_owned()), origin);
    };
    let mut start = origin.start;
    while !rest.is_empty() {
        let (piece, text) = match rest.strip_prefix('&') {
            Some(name) => {
                let tail = name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
                let tail = tail.strip_prefix(';').unwrap_or(tail);
                let reference = &rest[..rest.len() - tail.len()];
                (reference, characters_of(reference))
            }
            None => {
                let plain = rest.split('&').next().unwrap_or(rest);
                (plain, plain.to_owned())
            }
        };
        visit(Event::Text(text), start..start + piece.len());
        start += piece.len();
        rest = &rest[piece.len()..];
    }
}

/// What a character reference such as `&lt;` stands for.
fn characters_of(reference: &str) -> String {
    let tokens = Tokenizer::new(reference).flatten();
    let texts = tokens.filter_map(|token| match token {
        Token::String(text) => Some(string(&text)),
        _ => None,
    });
    texts.collect()
}

fn string(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
