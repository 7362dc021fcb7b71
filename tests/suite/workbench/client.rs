//! A client that talks to `elr lsp` over its standard streams, as an editor does.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{ELR, Folder};

/// Not a measure of speed: it only turns a server that never answers into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: Folder,
    server: Child,
    to_server: ChildStdin,
    from_server: Receiver<Message>,
    /// Numbers both requests and versions.
    count: i32,
    texts: BTreeMap<String, String>,
    versions: BTreeMap<String, i64>,
    /// The parameters of `publishDiagnostics` that have come and were not yet looked at.
    published: Vec<Value>,
}

impl Client {
    pub fn start() -> Self {
        let mut client = Self::uninitialized(&[]);
        client.initialize();
        client
    }

    pub fn uninitialized(arguments: &[&str]) -> Self {
        let mut server = Command::new(ELR)
            .arg("lsp")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, from_server) = channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                _ = sender.send(message);
            }
        });
        Self {
            folder: Folder::new(),
            to_server: server.stdin.take().unwrap(),
            server,
            from_server,
            count: 0,
            texts: BTreeMap::new(),
            versions: BTreeMap::new(),
            published: Vec::new(),
        }
    }

    pub fn initialize(&mut self) {
        self.request("initialize", json!({"capabilities": {}}))
            .unwrap();
        self.notify("initialized", json!({}));
    }

    /// Ends the session as an editor does, and returns the exit status.
    pub fn stop(mut self) -> Option<i32> {
        self.request("shutdown", Value::Null).unwrap();
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap();
        format!("file://{}/{}", folder.display(), name.replace(' ', "%20"))
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        let message = Message::from(Notification::new(method.to_owned(), parameters));
        message.write(&mut self.to_server).unwrap();
    }

    /// The result, or the message of the error.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.count += 1;
        let message = Message::from(Request::new(
            self.count.into(),
            method.to_owned(),
            parameters,
        ));
        message.write(&mut self.to_server).unwrap();
        loop {
            match self.from_server.recv_timeout(PATIENCE).unwrap() {
                Message::Response(response) => {
                    assert_eq!(response.id, self.count.into());
                    return response.response_result.map_err(|error| error.message);
                }
                Message::Notification(notification) => self.published.push(notification.params),
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    /// Opens a document, or replaces its text if it is open.
    pub fn set(&mut self, name: &str, text: &str) {
        self.count += 1;
        self.published.clear();
        self.versions.insert(name.to_owned(), self.count.into());
        let mut document = json!({"uri": self.uri(name), "version": self.count});
        if self
            .texts
            .insert(name.to_owned(), text.to_owned())
            .is_some()
        {
            let changes = json!([{"text": text}]);
            let change = json!({"textDocument": document, "contentChanges": changes});
            self.notify("textDocument/didChange", change);
        } else {
            document["text"] = json!(text);
            self.notify("textDocument/didOpen", json!({"textDocument": document}));
        }
    }

    /// Waits until the diagnostics of a file are as `wanted`, and returns their parameters.
    /// Each is shown to `wanted` as `line:character first line of the message`.
    pub fn await_diagnostics(&mut self, name: &str, wanted: impl Fn(&[String]) -> bool) -> Value {
        let mut seen = Vec::new();
        loop {
            while !self.published.is_empty() {
                let published = self.published.remove(0);
                let all = published["diagnostics"].as_array().unwrap();
                let lines: Vec<String> = all.iter().map(summary).collect();
                let is_stale = published["version"]
                    .as_i64()
                    .is_some_and(|version| version < self.versions[name]);
                if published["uri"] == self.uri(name) && !is_stale && wanted(&lines) {
                    return published;
                }
                seen.push(lines);
            }
            match self.from_server.recv_timeout(PATIENCE) {
                Ok(Message::Notification(notification)) => self.published.push(notification.params),
                other => panic!("{other:?} after {seen:#?}"),
            }
        }
    }

    /// Asks about the place at which `needle` first stands in the open document `name`.
    pub fn ask(
        &mut self,
        method: &str,
        name: &str,
        needle: &str,
        more: Value,
    ) -> Result<Value, String> {
        let before = &self.texts[name][..self.texts[name].find(needle).unwrap()];
        let position = json!({
            "line": before.matches('\n').count(),
            "character": before.rsplit('\n').next().unwrap().encode_utf16().count(),
        });
        let mut parameters = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
        });
        for (key, value) in more.as_object().into_iter().flatten() {
            parameters[key] = value.clone();
        }
        self.request(&format!("textDocument/{method}"), parameters)
    }

    /// The places that a request answers with, as `file:line:character`.
    pub fn places(&mut self, method: &str, name: &str, needle: &str) -> Vec<String> {
        let context = json!({"context": {"includeDeclaration": true}});
        let locations = self.ask(method, name, needle, context).unwrap();
        let folder = self.uri("");
        let place = |location: &Value| {
            let file = location["uri"]
                .as_str()
                .unwrap()
                .strip_prefix(&folder)
                .unwrap();
            format!("{file}:{}", start(location))
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }

    /// The text of the document `name` after the `edits`, which are in the order of the text.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let mut units: Vec<u16> = self.texts[name].encode_utf16().collect();
        let offset = |position: &Value| {
            let lines = self.texts[name].split_inclusive('\n');
            let above = lines.take(position["line"].as_u64().unwrap() as usize);
            let start: usize = above.map(|line| line.encode_utf16().count()).sum();
            start + position["character"].as_u64().unwrap() as usize
        };
        for edit in edits.as_array().unwrap().iter().rev() {
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&units).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn start(placed: &Value) -> String {
    let start = &placed["range"]["start"];
    format!("{}:{}", start["line"], start["character"])
}

fn summary(diagnostic: &Value) -> String {
    let message = diagnostic["message"].as_str().unwrap();
    format!("{} {}", start(diagnostic), message.lines().next().unwrap())
}
