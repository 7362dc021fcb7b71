//! Draws a diagnostic on the lines that it speaks of.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use indexmap::IndexSet;

use super::{Diagnostic, FileId, Severity, Sources, visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Off,
    On,
}

impl Diagnostic {
    /// The message as a terminal shows it, with no line break at its end.
    pub(crate) fn render(&self, sources: &Sources, colour: Colour) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error | Severity::Refusal => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)));
        let files: IndexSet<FileId> = self.labels.iter().map(|label| label.span.file).collect();
        for file in files {
            group = group.element(self.snippet(sources, file));
        }
        for note in &self.notes {
            group = group.element(Level::NOTE.message(visible(note)));
        }
        for help in &self.helps {
            group = group.element(Level::HELP.message(visible(help)));
        }
        let renderer = match colour {
            Colour::On => Renderer::styled(),
            Colour::Off => Renderer::plain(),
        };
        renderer.render(&[group])
    }

    /// The text of one file, with the labels that lie in it.
    fn snippet(&self, sources: &Sources, id: FileId) -> Snippet<'static, Annotation<'static>> {
        let file = sources.file(id);
        let mut snippet = Snippet::source(without_c1(&file.text)).path(visible(&file.name));
        for (index, label) in self.labels.iter().enumerate() {
            // The renderer panics at a range that is not in the text.
            if label.span.file != id || file.text.get(label.span.range()).is_none() {
                continue;
            }
            let kind = match index {
                0 => AnnotationKind::Primary,
                _ => AnnotationKind::Context,
            };
            let text = (!label.text.is_empty()).then(|| visible(&label.text));
            snippet = snippet.annotation(kind.span(label.span.range()).label(text));
        }
        snippet
    }
}

/// Replaces the control characters beyond ASCII, as the renderer replaces only those of ASCII.
/// `¤` has two bytes as they do, so spans stay valid.
fn without_c1(text: &str) -> String {
    text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "¤")
}
