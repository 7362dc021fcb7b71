//! What the server sends, in the JSON of the protocol.

use std::ops::Range;

use serde_json::{Map, Value, json};

use super::documents::OpenDocuments;
use crate::api::Severity;
use crate::api::tool::editor::{Document, Edit, Finding, Place};

/// The answer to `initialize`. Each provider has its function in `requests`.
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

pub(super) fn range(document: &Document, bytes: &Range<usize>) -> Value {
    json!({"start": document.position(bytes.start), "end": document.position(bytes.end)})
}

pub(super) fn range_of(place: &Place) -> Value {
    range(&place.document, &place.range)
}

pub(super) fn text_edit(edit: &Edit) -> Value {
    json!({"range": range_of(&edit.place), "newText": edit.text})
}

pub(super) fn location(place: &Place, open: &OpenDocuments) -> Value {
    json!({"uri": open.uri(&place.document.path), "range": range_of(place)})
}

/// The `edits`, grouped by their files.
pub(super) fn workspace_edit(edits: &[Edit], open: &OpenDocuments) -> Value {
    let mut changes = Map::new();
    for edit in edits {
        let uri = open.uri(&edit.place.document.path);
        if let Value::Array(listed) = changes.entry(uri).or_insert(json!([])) {
            listed.push(text_edit(edit));
        }
    }
    json!({"changes": changes})
}

pub(super) fn diagnostic(finding: &Finding, open: &OpenDocuments) -> Value {
    const ERROR: u8 = 1;
    const WARNING: u8 = 2;
    let mut related = Vec::new();
    for remark in &finding.related {
        related.push(json!({"location": location(&remark.place, open), "message": remark.text}));
    }
    json!({
        "range": range_of(&finding.place),
        "severity": if finding.severity == Severity::Warning { WARNING } else { ERROR },
        "source": "elr",
        "message": finding.message,
        "relatedInformation": related,
    })
}
