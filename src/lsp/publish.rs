//! Sends the findings of an analysis to the client.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use lsp_server::{Connection, Notification};
use serde_json::{Value, json};

use super::documents::OpenDocuments;
use super::encode;
use crate::api::tool::editor::{Analysis, Depth};

/// What the client shows of one file.
#[derive(Default, PartialEq)]
struct Shown {
    /// `None` for a file that is not open.
    version: Option<i64>,
    diagnostics: Vec<Value>,
}

/// By URI.
type ShownFiles = BTreeMap<String, Shown>;

/// Is shared by the threads of all analyses.
pub(super) struct Publisher {
    connection: Arc<Connection>,
    shown: Mutex<ShownFiles>,
}

impl Publisher {
    pub(super) fn new(connection: Arc<Connection>) -> Self {
        Self {
            connection,
            shown: Mutex::default(),
        }
    }

    /// Does the work of `analysis`, and publishes what it finds unless a later one has begun.
    pub(super) fn run(&self, analysis: &Analysis, open: &OpenDocuments) {
        for depth in [Depth::Names, Depth::Parser] {
            let files = findings_by_uri(analysis, depth, open);
            // The lock is taken first, so that no older analysis can publish after a newer one.
            let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
            if analysis.is_outdated() {
                return;
            }
            self.send_changes(&shown, &files);
            *shown = files;
        }
    }

    /// The client keeps the diagnostics of a file until it gets others, even if those are none.
    fn send_changes(&self, old: &ShownFiles, new: &ShownFiles) {
        for uri in old.keys().filter(|uri| !new.contains_key(*uri)) {
            self.send(uri, &Shown::default());
        }
        for (uri, file) in new {
            if old.get(uri) != Some(file) {
                self.send(uri, file);
            }
        }
    }

    fn send(&self, uri: &str, file: &Shown) {
        let mut parameters = json!({"uri": uri, "diagnostics": file.diagnostics});
        if let Some(version) = file.version {
            parameters["version"] = json!(version);
        }
        let method = "textDocument/publishDiagnostics".to_owned();
        let notification = Notification::new(method, parameters);
        // If the client has gone, the server's loop ends by itself.
        _ = self.connection.sender.send(notification.into());
    }
}

/// What to show for each file that is open or has findings.
fn findings_by_uri(analysis: &Analysis, depth: Depth, open: &OpenDocuments) -> ShownFiles {
    let mut files = ShownFiles::new();
    for identity in open.identities() {
        let file = files.entry(identity.uri.clone()).or_default();
        file.version = Some(identity.version);
    }
    for finding in analysis.findings(depth) {
        let uri = open.uri(&finding.place.document.path);
        let file = files.entry(uri).or_default();
        let diagnostic = encode::diagnostic(finding, open);
        // Two overlays of one report find the same in it.
        if !file.diagnostics.contains(&diagnostic) {
            file.diagnostics.push(diagnostic);
        }
    }
    files
}
