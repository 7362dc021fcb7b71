//! Draws a diagnostic on the lines that it speaks of.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, FileId, Severity, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Off,
    On,
}

impl Diagnostic {
    /// The message as a terminal shows it, with no line break at its end.
    pub(crate) fn render(&self, sources: &Sources, colour: Colour) -> String {
        let level = if self.severity == Severity::Warning {
            Level::WARNING
        } else {
            Level::ERROR
        };
        let mut files: Vec<FileId> = Vec::new();
        for label in &self.labels {
            if !files.contains(&label.span.file) {
                files.push(label.span.file);
            }
        }
        let snippets = files.into_iter().map(|id| {
            let file = sources.file(id);
            let labels = self
                .labels
                .iter()
                .enumerate()
                .filter(|(_, label)| label.span.file == id);
            let annotations = labels
                .filter(|(_, label)| file.text.get(label.span.range()).is_some())
                .map(|(i, label)| {
                    let kind = if i == 0 {
                        AnnotationKind::Primary
                    } else {
                        AnnotationKind::Context
                    };
                    kind.span(label.span.range())
                        .label((!label.text.is_empty()).then(|| visible(&label.text)))
                });
            Snippet::source(without_c1(&file.text))
                .path(visible(&file.name))
                .annotations(annotations)
        });
        let group = Group::with_title(level.primary_title(visible(&self.message)))
            .elements(snippets)
            .elements(
                self.notes
                    .iter()
                    .map(|note| Level::NOTE.message(visible(note))),
            )
            .elements(
                self.helps
                    .iter()
                    .map(|help| Level::HELP.message(visible(help))),
            );
        let renderer = if colour == Colour::On {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group])
    }
}

/// Whether a character shows nothing itself, but steers a terminal or the direction of the text around it.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out the hidden characters other than the line break.
pub(crate) fn visible(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) && c != '\n' {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// The renderer replaces ASCII control characters itself. `¤` is as long as the others, so spans hold.
fn without_c1(text: &str) -> String {
    text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "¤")
}
