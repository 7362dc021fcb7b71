//! The text of an HTML page, and its blocks: preformatted text, and tables with a rule in each row.

use super::document::Block;
use super::excerpt::Excerpt;
use super::reader::{Kind, first, parse, rest};
use crate::source::{Diagnostic, FileId};

/// Whether `text` opens with markup and closes an element, which a rule of BNF does not.
pub(super) fn is_page(text: &str) -> bool {
    let closes =
        |name: &&str| [name.to_string(), name.to_uppercase()].iter().any(|name| text.contains(&format!("</{name}>")));
    text.trim_start().starts_with('<')
        && !text.trim_start().split_once('>').is_some_and(|(_, rest)| rest.trim_start().starts_with("::="))
        && ["pre", "table", "body", "p", "div", "code"].iter().any(closes)
}

pub(super) fn extract(file: FileId, text: &str) -> Result<(Excerpt<'static>, Vec<Block>), Diagnostic> {
    let mut page = Excerpt::empty(file);
    let mut blocks = Vec::new();
    let mut pre: Option<Block> = None;
    let mut table: Option<Block> = None;
    for pair in parse(Kind::html, text)? {
        let origin = pair.as_span().start()..pair.as_span().end();
        let here = page.text().len();
        match pair.as_rule() {
            Kind::entity => page.push(&html_escape::decode_html_entities(pair.as_str()), origin),
            Kind::tag => {
                let classes = rest(&pair).iter().map(|classes| classes.as_str()).collect::<Vec<_>>().join(" ");
                let block = Block { label: classes.to_lowercase(), range: here..here };
                let name = first(&pair).as_str().to_ascii_lowercase();
                let finished = match name.as_str() {
                    "pre" => pre.replace(block),
                    "/pre" => pre.take(),
                    "table" => table.replace(block),
                    "/table" => table
                        .take()
                        .filter(|table| page.text().get(table.range.start..).is_some_and(|text| text.contains("::="))),
                    "code" => {
                        pre.iter_mut()
                            .filter(|pre| pre.range.start == here)
                            .for_each(|pre| pre.label += &format!(" {}", block.label));
                        None
                    }
                    _ => None,
                };
                let start =
                    |block: &Block| block.range.start.max(blocks.last().map_or(0, |last: &Block| last.range.end));
                blocks.extend(finished.map(|block| Block { range: start(&block)..here, ..block }));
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
            _ if pre.is_some() => page.push(pair.as_str(), origin),
            _ => page.push(&pair.as_str().replace(['\n', '\r'], " "), origin),
        }
    }
    Ok((page, blocks))
}
