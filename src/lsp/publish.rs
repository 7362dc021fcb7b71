//! Sends the findings of an analysis to the client.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use lsp_server::{Connection, Notification};
use serde_json::{Value, json};

use super::uri::Identities;
use crate::api::tool::editor::{Analysis, Depth};

/// What the client shows of one file.
#[derive(Default, PartialEq)]
struct Shown {
    /// `None` for a file that is not open.
    version: Option<i64>,
    diagnostics: Vec<Value>,
}

pub(super) struct Publisher {
    connection: Arc<Connection>,
    /// By URI.
    shown: Mutex<BTreeMap<String, Shown>>,
}

impl Publisher {
    pub(super) fn new(connection: Arc<Connection>) -> Self {
        Self {
            connection,
            shown: Mutex::default(),
        }
    }

    /// Does the work of `analysis`, and publishes what it finds unless a later one has begun.
    pub(super) fn run(&self, analysis: &Analysis, identities: &Identities) {
        for depth in [Depth::Names, Depth::Parser] {
            let mut files: BTreeMap<String, Shown> = BTreeMap::new();
            for identity in identities.0.values() {
                files.entry(identity.uri.clone()).or_default().version = Some(identity.version);
            }
            for finding in analysis.findings(depth) {
                let file = files.entry(identities.uri(&finding.place.document.path));
                let diagnostics = &mut file.or_default().diagnostics;
                let diagnostic = identities.diagnostic(finding);
                // Two overlays of one report find the same in it.
                if !diagnostics.contains(&diagnostic) {
                    diagnostics.push(diagnostic);
                }
            }
            // The lock is taken first, so that no older analysis can publish after a newer one.
            let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
            if analysis.is_outdated() {
                return;
            }
            for uri in shown.keys().filter(|uri| !files.contains_key(*uri)) {
                self.send(uri, &Shown::default());
            }
            for (uri, file) in &files {
                if shown.get(uri) != Some(file) {
                    self.send(uri, file);
                }
            }
            *shown = files;
        }
    }

    fn send(&self, uri: &str, file: &Shown) {
        let mut parameters = json!({"uri": uri, "diagnostics": file.diagnostics});
        if let Some(version) = file.version {
            parameters["version"] = json!(version);
        }
        let method = "textDocument/publishDiagnostics".to_owned();
        // If the client has gone, the server's loop ends by itself.
        _ = self
            .connection
            .sender
            .send(Notification::new(method, parameters).into());
    }
}
