//! The loop of the server, which takes one message after another.

use std::sync::Arc;
use std::thread::Scope;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::Value;

use super::Ending;
use super::documents::OpenDocuments;
use super::encode::capabilities;
use super::protocol::Parameters;
use super::publish::Publisher;
use super::requests::{Question, Refusal, handler};
use super::uri::to_path;
use crate::api::tool::editor::Analysis;
use crate::source::Limits;

/// The protocol allows work only between the requests `initialize` and `shutdown`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    BeforeInitialize,
    Serving,
    AfterShutdown,
}

pub(super) struct Server {
    connection: Arc<Connection>,
    phase: Phase,
    open: OpenDocuments,
    /// Of the documents as they are now.
    analysis: Arc<Analysis>,
    /// Whether that analysis is yet to get the thread that publishes its findings.
    awaits_thread: bool,
}

impl Server {
    pub(super) fn new(connection: Connection, limits: Limits) -> Self {
        Self {
            connection: Arc::new(connection),
            analysis: Arc::new(Analysis::new(limits)),
            phase: Phase::BeforeInitialize,
            open: OpenDocuments::default(),
            awaits_thread: false,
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
        if !self.awaits_thread {
            return;
        }
        self.awaits_thread = false;
        let analysis = self.analysis.clone();
        let open = self.open.clone();
        scope.spawn(move || publisher.run(&analysis, &open));
    }

    /// Takes in a change to the documents, and replaces the analysis.
    fn notice(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        let mut edited = None;
        match (&*method, serde_json::from_value::<Parameters>(params)) {
            ("textDocument/didOpen", Ok(opened)) => self.open.update(&opened),
            ("textDocument/didChange", Ok(change)) => {
                edited = Some(to_path(&change.text_document.uri));
                self.open.update(&change);
            }
            ("textDocument/didClose", Ok(closed)) => self.open.close(&closed.text_document.uri),
            // A file that is not open may have changed too, such as a report.
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => {}
            // A notification has no answer, so one that makes no sense can only be dropped.
            _ => return,
        }
        self.analysis = Arc::new(self.analysis.succeed(self.open.all(), edited.as_deref()));
        self.awaits_thread = true;
    }

    /// An analysis of no documents takes over no work, so all threads end.
    fn cancel_all(&mut self) {
        self.analysis = Arc::new(self.analysis.succeed(&[], None));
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
        let Some(document) = self.open.get(&parameters.text_document.uri) else {
            return Err(Refusal::new(
                ErrorCode::InvalidParams,
                "the document is not open",
            ));
        };
        handler(&Question {
            analysis: &self.analysis,
            open: &self.open,
            document,
            parameters,
        })
    }
}
