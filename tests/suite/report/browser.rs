//! Drives a headless Chromium over its DevTools protocol, with real keys, clicks and history.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, skip};

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--remote-debugging-pipe",
];

/// Resolves once the browser has drawn twice, and so has handled scrolling and layout.
const DRAWN: &str =
    "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))";

pub struct Browser {
    process: Child,
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    session: Option<String>,
    last_id: u64,
    /// The events that have come while an answer was awaited.
    events: Vec<Value>,
    folder: Folder,
}

fn find_program() -> Option<PathBuf> {
    let paths = std::env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    std::env::split_paths(&paths)
        .flat_map(|path| names.map(|name| path.join(name)))
        .find(|path| path.is_file())
}

impl Browser {
    /// `None` if no browser is installed.
    pub fn start() -> Option<Self> {
        let Some(program) = find_program() else {
            skip("chromium");
            return None;
        };
        let folder = Folder::new();
        let user = Command::new("id").arg("-u").output();
        let is_root = user.is_ok_and(|id| id.stdout == b"0\n");
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null"#, "sh"])
            .arg(program)
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut browser = Self {
            commands: process.stdin.take().unwrap(),
            answers: BufReader::new(process.stdout.take().unwrap()),
            process,
            session: None,
            last_id: 0,
            events: Vec::new(),
            folder,
        };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": tab["targetId"], "flatten": true});
        let session = browser.call("Target.attachToTarget", attach);
        browser.session = session["sessionId"].as_str().map(str::to_owned);
        for domain in ["Page.enable", "Runtime.enable", "Log.enable"] {
            browser.call(domain, json!({}));
        }
        browser.resize(1280, 800);
        Some(browser)
    }

    fn send(&mut self, method: &str, parameters: Value) {
        self.last_id += 1;
        let mut command = json!({"id": self.last_id, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = json!(session);
        }
        _ = self.commands.write_all(format!("{command}\0").as_bytes());
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.answers.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "the browser has ended");
        let message: Value = serde_json::from_slice(&message).unwrap();
        let complaints = ["Runtime.exceptionThrown", "Log.entryAdded"];
        assert!(
            !complaints.iter().any(|&event| message["method"] == event),
            "{message}"
        );
        message
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.send(method, parameters);
        loop {
            let message = self.receive();
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].clone();
            }
            self.events.push(message);
        }
    }

    /// Calls `method`, and waits until the page has been loaded anew.
    fn load(&mut self, method: &str, parameters: Value) {
        self.events.clear();
        self.call(method, parameters);
        let is_load = |event: &Value| event["method"] == "Page.loadEventFired";
        while !self.events.iter().any(is_load) {
            let event = self.receive();
            self.events.push(event);
        }
        self.eval(DRAWN);
    }

    /// Shows `page` under an address that has not been visited.
    pub fn open(&mut self, page: &str) {
        let name = format!("page{}.html", self.last_id);
        self.folder.write(&name, page);
        let address = format!("file://{}", self.folder.path().join(name).display());
        self.load("Page.navigate", json!({"url": address}));
    }

    pub fn reload(&mut self) {
        self.load("Page.reload", json!({}));
    }

    /// Goes back, for a negative number, or forward in the history of one page.
    pub fn travel(&mut self, entries: i32) {
        self.eval(&format!(
            "new Promise((done) => {{ addEventListener('popstate', () => done(), {{ once: true }}); history.go({entries}) }})"
        ));
        self.eval(DRAWN);
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", size);
    }

    /// The value of a JavaScript expression, or of the promise that it gives.
    pub fn eval(&mut self, expression: &str) -> Value {
        let request =
            json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].clone()
    }

    /// The text of each element that `selector` finds.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let texts = self.eval(&format!(
            "[...document.querySelectorAll({selector:?})].map((element) => element.textContent)"
        ));
        serde_json::from_value(texts).unwrap()
    }

    /// The pixels from the top of the window to the element.
    fn top(&mut self, selector: &str) -> i64 {
        let top = format!("document.querySelector({selector:?}).getBoundingClientRect().top");
        self.eval(&format!("Math.round({top}) || 0"))
            .as_i64()
            .unwrap()
    }

    /// Lines have fractions of a pixel in their heights, and a window scrolls by whole pixels.
    #[track_caller]
    pub fn assert_top(&mut self, selector: &str, wanted: i64) {
        let top = self.top(selector);
        assert!(
            top.abs_diff(wanted) <= 1,
            "{selector} is at {top}, not at {wanted}"
        );
    }

    /// Scrolls until the element is `top` pixels below the top of the window.
    pub fn scroll_to(&mut self, selector: &str, top: i64) {
        // The elements that come into sight get their real heights, and may move it.
        for _ in 0..2 {
            let distance = self.top(selector) - top;
            self.eval(&format!("scrollBy(0, {distance}), {DRAWN}"));
        }
        self.assert_top(selector, top);
    }

    /// Clicks with the mouse, so the element has to be in sight and uncovered.
    pub fn click(&mut self, selector: &str) {
        let middle = self.eval(&format!(
            "(({{ x, y, width, height }}) => [x + width / 2, y + height / 2])\
             (document.querySelector({selector:?}).getBoundingClientRect())"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": middle[0], "y": middle[1], "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
        self.eval(DRAWN);
    }

    pub fn press(&mut self, key: &str) {
        let text = if key.len() == 1 { key } else { "" };
        for kind in ["keyDown", "keyUp"] {
            let event = json!({"type": kind, "key": key, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
        self.eval(DRAWN);
    }

    pub fn search(&mut self, text: &str) {
        self.eval("document.activeElement.blur()");
        self.press("/");
        self.call("Input.insertText", json!({"text": text}));
        self.eval(DRAWN);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        self.send("Browser.close", json!({}));
        // The browser must not be kept waiting by answers that nobody reads.
        _ = std::io::copy(&mut self.answers, &mut std::io::sink());
        _ = self.process.wait();
    }
}
