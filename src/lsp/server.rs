//! The loop of the server, and the documents that are open.

use std::sync::Arc;
use std::thread::Scope;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::Value;

use super::Ending;
use super::protocol::{Parameters, capabilities};
use super::publish::Publisher;
use super::requests::{Question, Refusal, handler};
use super::uri::{Identities, Identity, to_path};
use crate::api::tool::editor::{Analysis, Document};
use crate::source::Limits;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    BeforeInitialize,
    Serving,
    AfterShutdown,
}

pub(super) struct Server {
    connection: Arc<Connection>,
    phase: Phase,
    documents: Vec<Arc<Document>>,
    identities: Identities,
    /// Of the documents as they are now.
    analysis: Arc<Analysis>,
    /// Whether a thread has been started to publish the findings of that analysis.
    is_started: bool,
}

impl Server {
    pub(super) fn new(connection: Connection, limits: Limits) -> Self {
        Self {
            connection: Arc::new(connection),
            analysis: Arc::new(Analysis::new(limits)),
            phase: Phase::BeforeInitialize,
            documents: Vec::new(),
            identities: Identities::default(),
            is_started: true,
        }
    }

    pub(super) fn run(mut self) -> Ending {
        let publisher = Publisher::new(self.connection.clone());
        std::thread::scope(|scope| {
            while let Ok(message) = self.connection.receiver.recv() {
                match message {
                    Message::Notification(notification) if notification.method == "exit" => break,
                    Message::Notification(notification) => self.notice(notification),
                    Message::Request(request) => self.respond(request),
                    Message::Response(_) => {}
                }
                self.start_analysis(scope, &publisher);
            }
            self.cancel_all();
        });
        match self.phase {
            Phase::AfterShutdown => Ending::Orderly,
            _ => Ending::Abrupt,
        }
    }

    fn start_analysis<'s>(&mut self, scope: &'s Scope<'s, '_>, publisher: &'s Publisher) {
        if self.is_started {
            return;
        }
        self.is_started = true;
        let analysis = self.analysis.clone();
        let identities = self.identities.clone();
        scope.spawn(move || publisher.run(&analysis, &identities));
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        // A notification has no answer, so one that makes no sense can only be dropped.
        let mut edited = None;
        match (&*method, serde_json::from_value::<Parameters>(params)) {
            ("textDocument/didOpen", Ok(opened)) => self.change(opened),
            ("textDocument/didChange", Ok(change)) => {
                edited = Some(to_path(&change.text_document.uri));
                self.change(change);
            }
            ("textDocument/didClose", Ok(closed)) => self.close(&closed),
            // A file that is not open may have changed too, such as a report.
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => {}
            _ => return,
        }
        self.analysis = Arc::new(self.analysis.succeed(&self.documents, edited.as_deref()));
        self.is_started = false;
    }

    fn cancel_all(&mut self) {
        self.analysis = Arc::new(self.analysis.succeed(&[], None));
    }

    fn document(&self, uri: &str) -> Option<&Arc<Document>> {
        let path = to_path(uri);
        self.documents.iter().find(|document| document.path == path)
    }

    fn change(&mut self, parameters: Parameters) {
        let named = &parameters.text_document;
        let path = to_path(&named.uri);
        let mut document = match (&named.text, self.document(&named.uri)) {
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
        self.identities.0.insert(path, identity);
    }

    fn close(&mut self, parameters: &Parameters) {
        let path = to_path(&parameters.text_document.uri);
        self.documents.retain(|document| document.path != path);
        self.identities.0.remove(&path);
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let response = match self.answer(&method, params) {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        };
        // If the client has gone, the loop ends by itself.
        _ = self.connection.sender.send(response.into());
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        match (self.phase, method) {
            (Phase::BeforeInitialize, "initialize") => {
                self.phase = Phase::Serving;
                Ok(capabilities())
            }
            (Phase::BeforeInitialize, _) => Err(Refusal::new(
                ErrorCode::ServerNotInitialized,
                "the first request has to be `initialize`",
            )),
            (Phase::AfterShutdown, _) => Err(Refusal::new(
                ErrorCode::InvalidRequest,
                "the server has shut down",
            )),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::AfterShutdown;
                self.cancel_all();
                Ok(Value::Null)
            }
            (Phase::Serving, _) => self.answer_on_document(method, parameters),
        }
    }

    fn answer_on_document(&self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        let Some(handler) = handler(method) else {
            let message = format!("there is no method `{method}`");
            return Err(Refusal::new(ErrorCode::MethodNotFound, message));
        };
        let parameters: Parameters = serde_json::from_value(parameters)
            .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))?;
        let Some(document) = self.document(&parameters.text_document.uri) else {
            return Err(Refusal::new(
                ErrorCode::InvalidParams,
                "the document is not open",
            ));
        };
        handler(&Question {
            analysis: &self.analysis,
            identities: &self.identities,
            document,
            parameters,
        })
    }
}
