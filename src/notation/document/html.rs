//! The text of an HTML page, its elements, and its blocks: preformatted text, and tables with a
//! rule in each row.
//!
//! The text is laid out roughly as a browser shows it: a paragraph is set off by a blank line, a row
//! of a table takes a line, and a line break in the source counts only in `<pre>`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::block::{Content, Heading, Label};
use super::markup::{Element, Style};
use super::table::Rows;
use super::tags::{Event, each_event};
use crate::notation::typography::lookalikes::{COLONS_EQUALS, has_colons_equals};

/// Elements that have no content and no end tag.
const VOID: [&str; 10] = [
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta",
];

/// Elements whose text keeps its layout. Beside HTML's own, they are those of RFCs in XML and of ecmarkup.
const PREFORMATTED: [&str; 4] = ["pre", "sourcecode", "artwork", "emu-grammar"];

/// Elements whose end tag may be left out before the next of their kind.
const ENDED_BY_SIBLING: [&[&str]; 5] = [&["p"], &["li"], &["dt", "dd"], &["td", "th"], &["tr"]];

/// Whether `text` opens with markup and closes an element, which a rule of BNF does not.
pub(super) fn is_page(text: &str) -> bool {
    let closes = |name: &&str| {
        text.contains(&format!("</{name}>"))
            || text.contains(&format!("</{}>", name.to_uppercase()))
    };
    let Some(opening) = text.trim_start().strip_prefix('<') else {
        return false;
    };
    let behind_tag = opening.split_once('>').map_or("", |(_, rest)| rest);
    let is_rule = COLONS_EQUALS
        .iter()
        .any(|sign| behind_tag.trim_start().starts_with(sign));
    let usual = ["pre", "table", "body", "p", "div", "code", "rfc"];
    !is_rule && usual.iter().any(closes)
}

/// Adds to `content` the HTML in a `range` of `source`.
pub(super) fn append(content: &mut Content, source: &str, range: Range<usize>) {
    let mut page = Page {
        content,
        open: Vec::new(),
        open_count: FxHashMap::default(),
        pre: None,
        pre_is_running: false,
        tables: Vec::new(),
    };
    each_event(source, range, |event, origin| match event {
        Event::Start {
            name,
            attributes,
            is_closed,
        } => {
            let element = Element {
                name,
                attributes,
                range: 0..0,
            };
            page.start(element, is_closed, origin);
        }
        Event::End { name } => page.end(&name, origin),
        Event::Text(text) => page.text(&text, origin),
    });
    while !page.open.is_empty() {
        page.close_innermost();
    }
}

/// A page that is being read.
struct Page<'c, 'a> {
    content: &'c mut Content<'a>,
    /// The elements around the current place, the innermost last.
    open: Vec<OpenElement>,
    /// How many of them have each name.
    open_count: FxHashMap<String, usize>,
    pre: Option<OpenBlock>,
    /// Whether `pre` only keeps its line breaks, and makes no block.
    pre_is_running: bool,
    tables: Vec<OpenTable>,
}

struct OpenElement {
    /// Its place among the elements of the content.
    index: usize,
    style: Style,
}

struct OpenBlock {
    label: Label,
    start: usize,
}

struct OpenTable {
    block: OpenBlock,
    /// Whether one of its own cells holds the sign of a rule.
    has_sign: bool,
    rows: Rows,
}

impl Page<'_, '_> {
    fn start(&mut self, mut element: Element, is_closed: bool, origin: Range<usize>) {
        self.close_sibling_of(&element.name);
        self.separate(&element.name, origin.clone());
        let here = self.content.end();
        let block = || OpenBlock {
            label: label(&element),
            start: here,
        };
        match element.name.as_str() {
            name if PREFORMATTED.contains(&name) && self.pre.is_none() => {
                // An example in a remark must not take the rules above it out of their block.
                self.leave_out_remark();
                // A list that goes on from a head in the running text belongs to that text.
                self.pre_is_running = self.content.text.text().trim_end().ends_with("(one of)");
                let caption = self.caption(origin.clone());
                self.pre = Some(OpenBlock {
                    start: caption.unwrap_or(here),
                    ..block()
                });
            }
            "table" => {
                self.tables.push(OpenTable {
                    block: block(),
                    has_sign: false,
                    rows: Rows::default(),
                });
            }
            "tr" | "td" | "th" => self.start_part_of_table(&element),
            "code" => self.relabel_pre(label(&element)),
            name @ ("h1" | "h2" | "h3") => self.content.headings.push(Heading {
                start: origin.start as u32,
                is_chapter: name != "h3",
            }),
            _ => {}
        }
        let is_empty = is_closed || VOID.contains(&element.name.as_str());
        element.range = here..here;
        self.open.push(OpenElement {
            index: self.content.elements.len(),
            style: self.style().within(&element),
        });
        *self.open_count.entry(element.name.clone()).or_default() += 1;
        self.content.elements.push(element);
        if is_empty {
            self.close_innermost();
        }
    }

    /// Highlighters name the language on a `<code>` that fills the `<pre>`.
    fn relabel_pre(&mut self, inner: Label) {
        let here = self.content.end();
        if let Some(pre) = self.pre.as_mut().filter(|pre| pre.start == here)
            && (pre.label == Label::Plain || matches!(inner, Label::Notation(_)))
        {
            pre.label = inner;
        }
    }

    fn start_part_of_table(&mut self, element: &Element) {
        match self.tables.last_mut() {
            Some(table) if element.name == "tr" => table.rows.start_row(self.content.end()),
            Some(table) => table.rows.start_cell(element),
            None => {}
        }
    }

    /// Leaves the row so far out of the block of its table, if it is a remark.
    fn leave_out_remark(&mut self) {
        let Some(table) = self.tables.last_mut() else {
            return;
        };
        if let Some(start) = table.rows.remark_start(self.content.text.text()) {
            self.content
                .add_block(table.block.label, table.block.start..start);
            table.block.start = self.content.end();
        }
    }

    /// Where the line before a `<pre>` starts, if it is the head of the rule whose body follows.
    fn caption(&mut self, origin: Range<usize>) -> Option<usize> {
        let last_block = self
            .content
            .blocks
            .last()
            .map_or(0, |block| block.range.end);
        let before = self.content.text.text().get(last_block..)?.trim_end();
        let line = before.rsplit('\n').next()?.trim_start();
        let (head, rest) = line.split_once(':')?;
        let (clause, name) = head.trim_end().split_once(' ')?;
        let is_clause = clause.starts_with('(') && clause.ends_with(')');
        if !is_clause || name.trim().contains(' ') || !matches!(rest.trim(), "" | "one of") {
            return None;
        }
        let start = last_block + before.len() - line.len();
        self.content.text.push("\n", origin);
        Some(start)
    }

    /// Closes the innermost element called `name`, and all that are still open within it.
    fn end(&mut self, name: &str, origin: Range<usize>) {
        let count = self.count(name);
        while count > 0 && self.count(name) == count {
            self.close_innermost();
        }
        if name != "tr" {
            self.separate(name, origin);
        }
    }

    fn close_sibling_of(&mut self, name: &str) {
        if name == "tr" {
            self.close_sibling_of("td");
        }
        let kin = ENDED_BY_SIBLING.iter().find(|kin| kin.contains(&name));
        if kin.is_some_and(|kin| kin.contains(&self.innermost())) {
            self.close_innermost();
        }
    }

    fn close_innermost(&mut self) {
        let Some(open) = self.open.pop() else { return };
        let here = self.content.end();
        let element = &mut self.content.elements[open.index];
        element.range.end = here;
        let name = element.name.clone();
        *self.open_count.entry(name.clone()).or_default() -= 1;
        let block = match name.as_str() {
            name if PREFORMATTED.contains(&name) && self.count(name) == 0 => {
                self.pre.take().filter(|_| !self.pre_is_running)
            }
            "table" => {
                let table = self.tables.pop().filter(|table| table.has_sign);
                table.map(|table| table.block)
            }
            "tr" => return self.leave_out_remark(),
            _ => None,
        };
        if let Some(block) = block {
            self.content.close_block(block.label, block.start);
        }
    }

    /// Adds the white space that a tag of the element `name` stands for.
    fn separate(&mut self, name: &str, origin: Range<usize>) {
        let in_block = self.pre.is_some() || !self.tables.is_empty();
        let in_rule_of_outer_table = self.tables.iter().rev().nth(1).is_some_and(|t| t.has_sign);
        let space = match name {
            "td" | "th" => " ",
            "br" if self.pre.is_some() => "\n",
            // The indentation keeps the next line in its rule.
            "br" => "\n ",
            "tr" if in_rule_of_outer_table => " ",
            "tr" => "\n",
            "p" | "div" | "li" | "dt" | "dd" | "h1" | "h2" | "h3" | "h4" if !in_block => "\n\n",
            _ => return,
        };
        self.content.text.push(space, origin);
    }

    fn text(&mut self, text: &str, origin: Range<usize>) {
        if matches!(self.innermost(), "script" | "style") {
            return;
        }
        let words = text.trim();
        let is_sign = has_colons_equals(words)
            || (matches!(words, ":" | "=" | ":=" | "→") && self.innermost() == "td");
        if let Some(table) = self.tables.last_mut() {
            table.has_sign |= is_sign;
            table.rows.add_text(words);
        }
        let style = self.style();
        if self.pre.is_some() {
            return self.content.text.push_styled(text, origin, style);
        }
        // The indentation of the source is not shown.
        let starts_line = self
            .content
            .text
            .text()
            .trim_end_matches(' ')
            .ends_with('\n');
        let shown = if starts_line {
            text.trim_ascii_start()
        } else {
            text
        };
        let origin = (origin.start + text.len() - shown.len()).min(origin.end)..origin.end;
        if !shown.is_empty() {
            self.content
                .text
                .push_styled(&shown.replace(['\n', '\r'], " "), origin, style);
        }
    }

    fn style(&self) -> Style {
        self.open.last().map(|open| open.style).unwrap_or_default()
    }

    fn innermost(&self) -> &str {
        let elements = &self.content.elements;
        self.open
            .last()
            .map_or("", |open| &elements[open.index].name)
    }

    fn count(&self, name: &str) -> usize {
        self.open_count.get(name).copied().unwrap_or(0)
    }
}

/// What the attributes of `element` say that it holds.
fn label(element: &Element) -> Label {
    let attributes =
        ["class", "lang", "type"].map(|name| element.attribute(name).unwrap_or_default());
    let language = element.classes().find_map(|class| {
        let mut prefixes = ["language-", "lang-", "highlight-"].into_iter();
        prefixes.find_map(|prefix| class.strip_prefix(prefix))
    });
    // RFCs in XML name the language as the `type`.
    let kind = element
        .attribute("type")
        .filter(|kind| !["", "ascii-art", "inline"].contains(kind));
    Label::new(&attributes.join(" "), language.or(kind))
}
