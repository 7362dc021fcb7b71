//! The documents that the client has open, as its edits have left them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::protocol::Parameters;
use super::uri::{from_path, to_path};
use crate::api::tool::editor::Document;

/// How the client knows an open document.
#[derive(Clone)]
pub(super) struct Identity {
    /// As the client spelt it, since clients differ in what they escape.
    pub(super) uri: String,
    pub(super) version: i64,
}

/// A clone is cheap, and keeps the documents as they were for an analysis on another thread.
#[derive(Clone, Default)]
pub(super) struct OpenDocuments {
    /// In the order in which they were opened.
    documents: Vec<Arc<Document>>,
    /// One for each document, by its path.
    identities: BTreeMap<PathBuf, Identity>,
}

impl OpenDocuments {
    pub(super) fn all(&self) -> &[Arc<Document>] {
        &self.documents
    }

    pub(super) fn identities(&self) -> impl Iterator<Item = &Identity> {
        self.identities.values()
    }

    pub(super) fn get(&self, uri: &str) -> Option<&Arc<Document>> {
        let path = to_path(uri);
        self.documents.iter().find(|document| document.path == path)
    }

    /// The URI of any file, in the client's own spelling if the file is open.
    pub(super) fn uri(&self, path: &Path) -> String {
        match self.identities.get(path) {
            Some(identity) => identity.uri.clone(),
            None => from_path(path),
        }
    }

    /// Opens a document that comes with its text, or edits an open one.
    pub(super) fn update(&mut self, parameters: &Parameters) {
        let named = &parameters.text_document;
        let path = to_path(&named.uri);
        let mut document = match (&named.text, self.get(&named.uri)) {
            (Some(text), _) => Document::new(path.clone(), text.clone()),
            (None, Some(open)) => open.clone(),
            (None, None) => return,
        };
        for change in &parameters.content_changes {
            let whole = 0..document.text.len();
            let range = change.range.map_or(whole, |range| range.bytes(&document));
            document = document.with_replaced(range, &change.text);
        }
        match self.documents.iter_mut().find(|open| open.path == path) {
            Some(open) => *open = document,
            None => self.documents.push(document),
        }
        let identity = Identity {
            uri: named.uri.clone(),
            version: named.version.unwrap_or(0),
        };
        self.identities.insert(path, identity);
    }

    pub(super) fn close(&mut self, uri: &str) {
        let path = to_path(uri);
        self.documents.retain(|document| document.path != path);
        self.identities.remove(&path);
    }
}
