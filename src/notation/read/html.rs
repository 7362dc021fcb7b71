//! The text of an HTML page, and its blocks: preformatted text, and tables with a rule in each row.

use super::document::{Block, Label, Sections};
use super::excerpt::Excerpt;
use super::lookalikes::{COLONS_EQUALS, has_colons_equals};
use super::reader::{Kind, first, parse, rest};
use crate::source::{Diagnostic, FileId};

pub(super) struct Page {
    pub(super) text: Excerpt<'static>,
    pub(super) blocks: Vec<Block>,
    pub(super) headings: Sections,
}

/// Whether `text` opens with markup and closes an element, which a rule of BNF does not.
pub(super) fn is_page(text: &str) -> bool {
    let closes = |name: &&str| {
        [name.to_string(), name.to_uppercase()]
            .iter()
            .any(|name| text.contains(&format!("</{name}>")))
    };
    text.trim_start().starts_with('<')
        && !text.trim_start().split_once('>').is_some_and(|(_, rest)| {
            COLONS_EQUALS
                .iter()
                .any(|sign| rest.trim_start().starts_with(sign))
        })
        && ["pre", "table", "body", "p", "div", "code"]
            .iter()
            .any(closes)
}

pub(super) fn extract(file: FileId, text: &str) -> Result<Page, Diagnostic> {
    let mut page = Excerpt::empty(file);
    let mut blocks: Vec<Block> = Vec::new();
    let mut headings = Vec::new();
    let mut pre: Option<Block> = None;
    let mut table: Option<Block> = None;
    let mut last_tag = String::new();
    // Whether the table has a cell with only the sign of a rule in it.
    let mut has_sign = false;
    // Whether the block opens with a name in italics, which leaves bold type to the keywords.
    let mut has_italics = None;
    for pair in parse(Kind::html, text)? {
        let origin = pair.as_span().start()..pair.as_span().end();
        let here = page.text().len();
        match pair.as_rule() {
            Kind::entity => page.push(&html_escape::decode_html_entities(pair.as_str()), origin),
            Kind::tag => {
                let classes = rest(&pair)
                    .iter()
                    .map(|classes| classes.as_str())
                    .collect::<Vec<_>>()
                    .join(" ");
                let block = Block::new(&classes, language(&classes), here);
                let name = first(&pair).as_str().to_ascii_lowercase();
                if matches!(&*name, "pre" | "/pre" | "table" | "/table") {
                    has_italics = None;
                }
                let finished = match name.as_str() {
                    "pre" => pre.replace(block),
                    "/pre" => pre.take(),
                    "table" => table.replace(block),
                    "/table" => {
                        let has_sign = std::mem::take(&mut has_sign);
                        let text = |table: &Block| {
                            page.text().get(table.range.start..).unwrap_or_default()
                        };
                        table
                            .take()
                            .filter(|table| has_sign || has_colons_equals(text(table)))
                    }
                    "code" => {
                        let says_more = |pre: &&mut Block| {
                            pre.range.start == here
                                && (pre.label == Label::Plain
                                    || matches!(block.label, Label::Notation(_)))
                        };
                        pre.iter_mut()
                            .filter(says_more)
                            .for_each(|pre| pre.label = block.label);
                        None
                    }
                    _ => None,
                };
                if let Some(block) = finished {
                    let range = block
                        .range
                        .start
                        .max(blocks.last().map_or(0, |last| last.range.end))
                        ..here;
                    blocks.push(Block {
                        range: range.clone(),
                        frame: range,
                        ..block
                    });
                }
                headings
                    .extend(matches!(&*name, "h1" | "h2" | "h3").then_some(origin.start as u32));
                last_tag.clone_from(&name);
                let separator = match name.trim_start_matches('/') {
                    "td" | "th" => " ",
                    "br" if pre.is_some() => "\n",
                    "br" => "\n ",
                    "tr" if name == "tr" => "\n",
                    "p" | "div" | "li" | "dt" | "dd" | "h1" | "h2" | "h3" | "h4"
                        if table.is_none() && pre.is_none() =>
                    {
                        "\n\n"
                    }
                    _ => continue,
                };
                page.push(separator, origin);
            }
            _ => {
                let words = pair.as_str().trim();
                has_sign |=
                    table.is_some() && matches!(words, ":" | "=" | ":=" | "→") && last_tag == "td";
                let is_word =
                    !words.is_empty() && words.chars().all(|c| c.is_alphanumeric() || c == '_');
                if (pre.is_some() || table.is_some()) && words.contains(char::is_alphabetic) {
                    has_italics.get_or_insert(matches!(&*last_tag, "i" | "em" | "var"));
                }
                if is_word && has_italics == Some(true) && matches!(&*last_tag, "b" | "strong") {
                    page.push(&pair.as_str().replace(words, &format!("'{words}'")), origin);
                } else if pre.is_some() {
                    page.push(pair.as_str(), origin);
                } else {
                    page.push(&pair.as_str().replace(['\n', '\r'], " "), origin);
                }
            }
        }
    }
    Ok(Page {
        text: page,
        blocks,
        headings,
    })
}

/// The language that one of `classes` names, as `language-c` does.
fn language(classes: &str) -> Option<&str> {
    let prefixes = ["language-", "lang-", "highlight-"];
    classes.split_whitespace().find_map(|class| {
        prefixes
            .into_iter()
            .find_map(|prefix| class.strip_prefix(prefix))
    })
}
