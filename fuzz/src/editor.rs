//! An editor with one open document, and a language server on a thread of this process.

use std::thread::{self, JoinHandle};

use elr::lsp::{Ending, serve};
use lsp_server::{Connection, Message, Notification, Request};
use serde_json::{Value, json};

const URI: &str = "untitled:fuzz";

pub struct Editor {
    connection: Connection,
    server: JoinHandle<Ending>,
}

impl Editor {
    pub fn start() -> Self {
        let (connection, other_end) = Connection::memory();
        let server = thread::spawn(move || serve(other_end, &crate::LOW_LIMITS));
        let editor = Self { connection, server };
        editor.request("initialize", json!({}));
        editor
    }

    /// `None` if the text names other files.
    pub fn open(&self, text: &str) -> Option<()> {
        if crate::names_a_file(text) {
            return None;
        }
        self.notify("textDocument/didOpen", json!({"textDocument": {"uri": URI, "text": text}}));
        Some(())
    }

    pub fn change(&self, range: &Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        self.notify("textDocument/didChange", json!({"textDocument": {"uri": URI}, "contentChanges": changes}));
    }

    /// The result of a request on the document, or `null` if it is refused.
    pub fn ask(&self, method: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({"uri": URI});
        self.request(&format!("textDocument/{method}"), parameters)
    }

    pub fn stop(self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.server.join().unwrap(), Ending::Orderly);
    }

    fn notify(&self, method: &str, parameters: Value) {
        self.connection.sender.send(Notification::new(method.to_owned(), parameters).into()).unwrap();
    }

    fn request(&self, method: &str, parameters: Value) -> Value {
        self.connection.sender.send(Request::new(0.into(), method.to_owned(), parameters).into()).unwrap();
        loop {
            if let Message::Response(response) = self.connection.receiver.recv().unwrap() {
                return response.response_result.unwrap_or_default();
            }
        }
    }
}
