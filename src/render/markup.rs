//! Text in HTML and SVG, and the frame around every picture.

use std::fmt::{self, Display, Formatter, Write};

use unicode_width::UnicodeWidthStr;

/// The colours and fonts of all pictures, for a light and a dark background.
pub(super) const PICTURE_STYLE: &str = include_str!("picture.css");
/// The pixels that one character takes. All text in pictures has a fixed pitch.
pub(super) const COLUMN: i64 = 8;
/// From the middle of a line of text down to its baseline.
const BASELINE: i64 = 4;
const BOX_HEIGHT: i64 = 22;
/// A page may shrink a picture to so many percent of its width.
const LEGIBLE_PERCENT: i64 = 70;
/// Longer text is cut short in a picture.
const LONGEST_CAPTION: usize = 64;

/// Text that stays text in an element or an attribute.
pub(super) struct Text<'t>(pub(super) &'t str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' | '\t' => f.write_char(c),
            // XML has no way to write these.
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            _ => f.write_char(c),
        })
    }
}

/// `text`, with an ellipsis in place of what is too much for a picture.
pub(super) fn shortened(text: &str) -> String {
    if text.chars().nth(LONGEST_CAPTION).is_none() {
        return text.to_owned();
    }
    text.chars()
        .take(LONGEST_CAPTION - 1)
        .chain(['…'])
        .collect()
}

/// The pixels that `text` takes in a picture.
pub(super) fn text_width(text: &str) -> i64 {
    shortened(text).width() as i64 * COLUMN
}

/// The look of a box, as its class in the style sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Rule,
    Literal,
    /// A named token or a pattern.
    Token,
    /// What is undefined, or no symbol at all.
    Faint,
}

/// A point in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pixel {
    pub(super) x: i64,
    pub(super) y: i64,
}

impl Pixel {
    pub(super) fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }
}

/// A picture, with its origin at the top left.
#[derive(Default)]
pub(crate) struct Svg {
    pub(super) width: i64,
    pub(super) height: i64,
    pub(super) body: String,
}

impl Svg {
    pub(super) fn blank(width: i64, height: i64) -> Self {
        Self {
            width,
            height,
            body: String::new(),
        }
    }

    pub(super) fn circle(&mut self, class: &str, Pixel { x, y }: Pixel, radius: i64) {
        _ = write!(
            self.body,
            r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/>"#
        );
    }

    pub(super) fn path(&mut self, class: &str, data: &str) {
        if !data.is_empty() {
            _ = write!(self.body, r#"<path class="{class}" d="{data}"/>"#);
        }
    }

    /// Text with its middle at `(x, y)`.
    pub(super) fn text(&mut self, Pixel { x, y }: Pixel, text: &str) {
        let shown = shortened(text);
        let title = if shown == text {
            String::new()
        } else {
            format!("<title>{}</title>", Text(text))
        };
        _ = write!(
            self.body,
            r#"<text x="{x}" y="{}">{}{title}</text>"#,
            y + BASELINE,
            Text(&shown)
        );
    }

    /// Text in a box around `middle`. Tokens have round ends.
    pub(super) fn boxed(&mut self, middle: Pixel, text: &str, look: Look, emphasis: Emphasis) {
        let (class, radius) = match look {
            Look::Rule => ("rule", 2),
            Look::Literal => ("literal", BOX_HEIGHT / 2),
            Look::Token => ("token", BOX_HEIGHT / 2),
            Look::Faint => ("faint", 2),
        };
        let mark = match emphasis {
            Emphasis::Plain => "",
            Emphasis::Marked => " mark",
        };
        let width = text_width(text) + 2 * COLUMN;
        let left = middle.x - width / 2;
        let top = middle.y - BOX_HEIGHT / 2;
        _ = write!(
            self.body,
            r#"<rect class="{class}{mark}" x="{left}" y="{top}" width="{width}" height="{BOX_HEIGHT}" rx="{radius}"/>"#
        );
        self.text(middle, text);
    }

    /// Adds `other` below what is here.
    pub(super) fn stack(&mut self, other: &Self) {
        _ = writeln!(
            self.body,
            r#"<g transform="translate(0 {})">{}</g>"#,
            self.height, other.body
        );
        self.height += other.height;
        self.width = self.width.max(other.width);
    }

    fn attributes(&self, description: &str) -> String {
        let Self { width, height, .. } = self;
        format!(
            r#"class="elr" width="{width}" height="{height}" viewBox="0 0 {width} {height}" aria-label="{}""#,
            Text(description)
        )
    }

    /// An element of a page that has [`PICTURE_STYLE`]. The page may shrink it only as far as it stays legible.
    pub(super) fn element(&self, description: &str) -> String {
        let attributes = self.attributes(description);
        let least = self.width * LEGIBLE_PERCENT / 100;
        format!(
            r#"<svg {attributes} role="group" style="min-width:{least}px">{}</svg>"#,
            self.body
        )
    }

    /// A file of its own.
    pub(crate) fn document(&self, description: &str) -> String {
        let style =
            format!("<style>\n:root {{ color-scheme: light dark }}\n{PICTURE_STYLE}</style>");
        let paper = r#"<rect class="paper" width="100%" height="100%"/>"#;
        let attributes = self.attributes(description);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {attributes}>\n{style}\n{paper}\n{}</svg>\n",
            self.body
        )
    }
}

/// Whether a box stands out, as a symbol does at which the parser has more than one choice.
#[derive(Clone, Copy)]
pub(super) enum Emphasis {
    Plain,
    Marked,
}
