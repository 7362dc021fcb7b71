//! The shapes of the protocol's messages, as far as the server uses them.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::uri::Identities;
use crate::api::Severity;
use crate::api::tool::editor::{Document, Edit, Finding, Place, Position};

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

pub(super) fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "capabilities": {
            "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
            "hoverProvider": true,
            "completionProvider": {"triggerCharacters": ["%"]},
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        },
        "serverInfo": {"name": "elr", "version": env!("CARGO_PKG_VERSION")},
    })
}

pub(super) fn range(document: &Document, bytes: &std::ops::Range<usize>) -> Value {
    json!({"start": document.position(bytes.start), "end": document.position(bytes.end)})
}

pub(super) fn text_edit(Edit { place, text }: &Edit) -> Value {
    json!({"range": range(&place.document, &place.range), "newText": text})
}

impl Identities {
    pub(super) fn location(&self, place: &Place) -> Value {
        json!({"uri": self.uri(&place.document.path), "range": range(&place.document, &place.range)})
    }

    pub(super) fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let mut changes = Map::new();
        for edit in edits {
            let uri = self.uri(&edit.place.document.path);
            if let Value::Array(listed) = changes.entry(uri).or_insert(json!([])) {
                listed.push(text_edit(edit));
            }
        }
        json!({"changes": changes})
    }

    pub(super) fn diagnostic(&self, finding: &Finding) -> Value {
        const ERROR: u8 = 1;
        const WARNING: u8 = 2;
        let related: Vec<Value> = finding
            .related
            .iter()
            .map(|remark| json!({"location": self.location(&remark.place), "message": remark.text}))
            .collect();
        json!({
            "range": range(&finding.place.document, &finding.place.range),
            "severity": if finding.severity == Severity::Warning { WARNING } else { ERROR },
            "source": "elr",
            "message": finding.message,
            "relatedInformation": related,
        })
    }
}
