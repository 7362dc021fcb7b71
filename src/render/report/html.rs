//! The small pieces of HTML that all parts of the page share.

use crate::render::markup::{Svg, Text};
use crate::render::railroad::anchor;

/// A link to the rule `name`.
pub(super) fn link(name: &str) -> String {
    format!(r##"<a href="#{}">{}</a>"##, anchor(name), Text(name))
}

/// A message as HTML, with what stands in backquotes as code.
pub(super) fn prose(text: &str) -> String {
    let backquotes_pair_up = text.matches('`').count().is_multiple_of(2);
    if !backquotes_pair_up {
        return Text(text).to_string();
    }
    let part = |(index, part)| {
        if index % 2 == 0 {
            Text(part).to_string()
        } else {
            format!("<code>{}</code>", Text(part))
        }
    };
    text.split('`').enumerate().map(part).collect()
}

/// Text whose lines and blanks are kept.
pub(super) fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>", Text(text))
}

/// A panel whose `content` the page's script puts in when it is first opened. The content has no script.
pub(super) fn panel(summary: &str, content: &str) -> String {
    format!(
        r#"<details><summary>{summary}</summary><script type="text/html">{content}</script></details>"#
    )
}

/// A picture that scrolls sideways where the window is too narrow for it.
pub(super) fn picture(svg: &Svg, description: &str) -> String {
    format!(r#"<div class="picture">{}</div>"#, svg.element(description))
}
