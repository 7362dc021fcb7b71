//! The parameters of the client's messages, as far as the server uses them.

use serde::Deserialize;

use crate::api::tool::editor::{Document, Position};

/// The parameters of all messages on a document. Each message has only some of them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Parameters {
    pub(super) text_document: TextDocument,
    pub(super) position: Option<Position>,
    pub(super) range: Option<Range>,
    pub(super) new_name: Option<String>,
    #[serde(default)]
    pub(super) content_changes: Vec<Change>,
    #[serde(default)]
    pub(super) context: Context,
}

#[derive(Deserialize)]
pub(super) struct TextDocument {
    pub(super) uri: String,
    pub(super) version: Option<i64>,
    /// Present when the document is opened.
    pub(super) text: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
pub(super) struct Range {
    start: Position,
    end: Position,
}

#[derive(Deserialize)]
pub(super) struct Change {
    /// `None` for the whole text.
    pub(super) range: Option<Range>,
    pub(super) text: String,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Context {
    #[serde(default)]
    pub(super) include_declaration: bool,
}

impl Range {
    pub(super) fn bytes(self, document: &Document) -> std::ops::Range<usize> {
        document.offset(self.start)..document.offset(self.end)
    }
}
