//! The requests on a document, each as one call of the analysis.

use std::sync::Arc;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::documents::OpenDocuments;
use super::encode;
use super::protocol::Parameters;
use crate::api::tool::editor::{Analysis, Completion, Document, Place, SymbolKind};

/// A request, with all that it takes to answer it.
pub(super) struct Question<'q> {
    pub(super) analysis: &'q Analysis,
    pub(super) open: &'q OpenDocuments,
    pub(super) document: &'q Arc<Document>,
    pub(super) parameters: Parameters,
}

/// The error that a request gets in place of an answer.
pub(super) struct Refusal {
    pub(super) code: ErrorCode,
    pub(super) message: String,
}

impl Refusal {
    pub(super) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
        }
    }

    fn failed(reason: String) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }

    fn missing(parameter: &str) -> Self {
        Self::new(
            ErrorCode::InvalidParams,
            format!("`{parameter}` is missing"),
        )
    }
}

type Answer = Result<Value, Refusal>;

/// The function that answers `method`, if the server knows it.
pub(super) fn handler(method: &str) -> Option<fn(&Question) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "definition" => definition,
        "references" => references,
        "hover" => hover,
        "prepareRename" => prepare_rename,
        "rename" => rename,
        "completion" => completion,
        "documentSymbol" => outline,
        "formatting" => formatting,
        "codeAction" => quick_fixes,
        _ => return None,
    })
}

impl Question<'_> {
    fn cursor(&self) -> Result<Place, Refusal> {
        let Some(position) = self.parameters.position else {
            return Err(Refusal::missing("position"));
        };
        let offset = self.document.offset(position);
        Ok(self.document.place(offset..offset))
    }

    fn locations(&self, places: &[Place]) -> Value {
        places
            .iter()
            .map(|place| encode::location(place, self.open))
            .collect()
    }
}

fn definition(question: &Question) -> Answer {
    let places = question.analysis.definitions(&question.cursor()?);
    Ok(question.locations(&places))
}

fn references(question: &Question) -> Answer {
    let with_definitions = question.parameters.context.include_declaration;
    let places = question
        .analysis
        .references(&question.cursor()?, with_definitions);
    Ok(question.locations(&places))
}

fn hover(question: &Question) -> Answer {
    let Some((place, text)) = question.analysis.hover(&question.cursor()?) else {
        return Ok(Value::Null);
    };
    Ok(json!({
        "contents": {"kind": "markdown", "value": text},
        "range": encode::range_of(place),
    }))
}

fn prepare_rename(question: &Question) -> Answer {
    let place = question.analysis.prepare_rename(&question.cursor()?);
    let place = place.map_err(Refusal::failed)?;
    Ok(encode::range_of(place))
}

fn rename(question: &Question) -> Answer {
    let Some(new_name) = &question.parameters.new_name else {
        return Err(Refusal::missing("newName"));
    };
    let edits = question.analysis.rename(&question.cursor()?, new_name);
    let edits = edits.map_err(Refusal::failed)?;
    Ok(encode::workspace_edit(&edits, question.open))
}

fn completion(question: &Question) -> Answer {
    // The protocol's `CompletionItemKind`.
    const FUNCTION: u8 = 3;
    const KEYWORD: u8 = 14;
    const CONSTANT: u8 = 21;
    let item = |Completion { kind, edit }: &Completion| {
        let kind = match kind {
            SymbolKind::Rule => FUNCTION,
            SymbolKind::Token => CONSTANT,
            SymbolKind::Directive => KEYWORD,
        };
        json!({"label": edit.text, "kind": kind, "textEdit": encode::text_edit(edit)})
    };
    let completions = question.analysis.completions(&question.cursor()?);
    Ok(completions.iter().map(item).collect())
}

fn outline(question: &Question) -> Answer {
    // The protocol's `SymbolKind`.
    const FUNCTION: u8 = 12;
    const CONSTANT: u8 = 14;
    let document = question.document;
    let mut symbols = Vec::new();
    for heading in question.analysis.outline(document) {
        symbols.push(json!({
            "name": heading.name,
            "kind": if heading.kind == SymbolKind::Rule { FUNCTION } else { CONSTANT },
            "range": encode::range(document, &heading.whole),
            "selectionRange": encode::range(document, &heading.head),
        }));
    }
    Ok(symbols.into())
}

fn formatting(question: &Question) -> Answer {
    let edit = question.analysis.format(question.document);
    Ok(edit.iter().map(encode::text_edit).collect())
}

fn quick_fixes(question: &Question) -> Answer {
    let selection = question.parameters.range.ok_or(Refusal::missing("range"))?;
    let place = question.document.place(selection.bytes(question.document));
    let mut actions = Vec::new();
    for (finding, fix) in question.analysis.fixes(&place) {
        actions.push(json!({
            "title": fix.title,
            "kind": "quickfix",
            "diagnostics": [encode::diagnostic(finding, question.open)],
            "edit": encode::workspace_edit(std::slice::from_ref(&fix.edit), question.open),
        }));
    }
    Ok(actions.into())
}
