//! What a document's markup says about its text.

use std::ops::Range;

/// The type in which a piece of text is set. Reports use it to tell terminals from names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    /// `<code>`, `<tt>`, `<kbd>` or `<samp>`. A `<pre>` alone does not count.
    pub(crate) code: bool,
    pub(crate) bold: bool,
    pub(crate) italic: bool,
    pub(crate) subscript: bool,
    pub(crate) superscript: bool,
    pub(crate) link: bool,
}

impl Style {
    /// The style of the text in `element`, where the text around the element has this style.
    pub(super) fn within(mut self, element: &Element) -> Self {
        match element.name.as_str() {
            "code" | "tt" | "kbd" | "samp" => self.code = true,
            "b" | "strong" => self.bold = true,
            "i" | "em" | "var" | "dfn" => self.italic = true,
            "sub" => self.subscript = true,
            "sup" => self.superscript = true,
            "a" => self.link |= element.attribute("href").is_some(),
            _ => {}
        }
        self
    }
}

/// An element of an HTML page.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// In lower case.
    pub(crate) name: String,
    pub(super) attributes: Vec<Attribute>,
    /// Its content, as a range of the document's text.
    pub(crate) range: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Attribute {
    pub(super) name: String,
    pub(super) value: String,
}

impl Element {
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|one| one.name == name);
        found.map(|attribute| attribute.value.as_str())
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = &str> {
        self.attribute("class")
            .unwrap_or_default()
            .split_whitespace()
    }
}
