//! What the formatter and the lint share: the parser, and the way they report.

pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A message about a file, for `annotate-snippets` to draw. `miette` and `ariadne` take the same data.
pub struct Finding {
    pub level: Level<'static>,
    pub title: String,
    pub place: Range<usize>,
    /// Other places, each with what to say there.
    pub labels: Vec<(Range<usize>, String)>,
}

impl From<&syntax::ParseError> for Finding {
    fn from(error: &syntax::ParseError) -> Self {
        let labels = error.labels().iter();
        Self {
            level: Level::ERROR,
            title: error.message().to_owned(),
            place: error.range(),
            labels: labels
                .map(|label| (label.range.clone(), label.message.clone()))
                .collect(),
        }
    }
}

impl Finding {
    pub fn render(&self, path: &str, source: &str) -> String {
        let labels = self.labels.iter();
        let snippet = Snippet::source(source)
            .path(path)
            .annotation(AnnotationKind::Primary.span(self.place.clone()))
            .annotations(
                labels.map(|(place, text)| AnnotationKind::Context.span(place.clone()).label(text)),
            );
        let title = self.level.clone().primary_title(&self.title);
        Renderer::plain().render(&[title.element(snippet)])
    }
}
