//! How long after an edit to SPARQL's grammar `elr lsp` reports a wrong name or a misprint.
//!
//! Each edit comes as soon as the last one is reported, so the server is still building the parser
//! for that one and has to cancel it, as it must while someone types.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Instant;

use serde_json::{Value, json};
use speed::process::elr;
use speed::{Result, arguments, head, rounds, scratch};

const OVERLAY: &str = "ebnf-grammars/overlays/sparql.elr";

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    version: usize,
}

impl Editor {
    fn start() -> Result<Self> {
        let mut server = elr(&[&"lsp"])?.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(server.stdout.take().ok_or("no output")?);
        let mut editor = Self { server, answers, version: 0 };
        editor.send(json!({"id": 0, "method": "initialize", "params": {}}))?;
        editor.receive()?;
        Ok(editor)
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        Ok(self.server.stdin.as_mut().ok_or("no input")?.write_all(framed.as_bytes())?)
    }

    fn receive(&mut self) -> Result<Value> {
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        self.answers.read_line(&mut header)?;
        let mut body = vec![0; header.trim_start_matches("Content-Length:").trim().parse()?];
        self.answers.read_exact(&mut body)?;
        Ok(serde_json::from_slice(&body)?)
    }

    /// Opens or replaces the text of a document.
    fn edit(&mut self, path: &Path, text: &str, is_new: bool) -> Result<()> {
        self.version += 1;
        let mut document = json!({"uri": format!("file://{}", path.display()), "version": self.version});
        if is_new {
            document["text"] = json!(text);
            return self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
        }
        let change = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.send(json!({"method": "textDocument/didChange", "params": change}))
    }

    /// The CPU time of all threads of the server so far. Linux counts it in hundredths of a second.
    fn cpu_milliseconds(&self) -> Result<f64> {
        const USER_AND_SYSTEM: std::ops::Range<usize> = 13..15;
        let status = fs::read_to_string(format!("/proc/{}/stat", self.server.id()))?;
        let fields: Vec<&str> = status.split(' ').collect();
        fields[USER_AND_SYSTEM].iter().map(|ticks| Ok(ticks.parse::<f64>()? * 10.0)).sum()
    }

    /// Waits for diagnostics of the last edit that have `words`.
    fn wait_for(&mut self, words: &str) -> Result<()> {
        loop {
            let published = &self.receive()?["params"];
            if published["version"] == self.version && published["diagnostics"].to_string().contains(words) {
                return Ok(());
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

/// A slip of the hand: `from` becomes `to`, which a message with `words` reports.
struct Slip {
    name: &'static str,
    from: &'static str,
    to: &'static str,
    words: &'static str,
}

const WRONG_NAME: Slip = Slip { name: "a wrong name", from: " QuadData", to: " QuadDatum", words: "`QuadDatum`" };
const OPEN_BRACKET: Slip = Slip { name: "a misprint", from: " QuadData", to: " ( QuadData", words: "never closed" };

/// Edits the last of `documents` again and again, and gives the figures as cells of a table.
fn measure(documents: &[(PathBuf, String)], slip: &Slip) -> Result<String> {
    let mut editor = Editor::start()?;
    for (path, text) in documents {
        editor.edit(path, text, true)?;
    }
    let (path, text) = documents.last().ok_or("no document")?;
    let mut milliseconds = Vec::new();
    for round in 0..rounds(50) {
        let edited = text.replacen(slip.from, slip.to, 1) + &"\n".repeat(round);
        let start = Instant::now();
        editor.edit(path, &edited, false)?;
        editor.wait_for(slip.words)?;
        milliseconds.push(start.elapsed().as_secs_f64() * 1e3);
    }
    milliseconds.sort_by(f64::total_cmp);
    let edits = milliseconds.len();
    let cpu = editor.cpu_milliseconds()? / edits as f64;
    Ok(format!("{:.0} | {:.0} | {cpu:.0}", milliseconds[edits / 2], milliseconds[edits - 1]))
}

fn main() -> Result<()> {
    let [report] = arguments()?;
    let report = report.canonicalize()?;
    let converted = elr(&[&"convert", &report, &"--with", &OVERLAY, &"--to", &"elr"])?.output()?;
    let own = (scratch("sparql.elr"), String::from_utf8(converted.stdout)?);
    let overlay = format!("// report: {}\n{}", report.display(), fs::read_to_string(OVERLAY)?);
    let overlay = (scratch("overlay.elr"), overlay);
    // The overlay replaces the first rule that uses `QuadData`, so the report slips in another.
    let in_report = |slip: Slip, to| Slip { from: " Prologue", to, ..slip };
    let both = vec![overlay.clone(), (report.clone(), fs::read_to_string(&report)?)];
    let cases = [
        ("The grammar in the own notation", vec![own], [WRONG_NAME, OPEN_BRACKET]),
        ("The overlay, with its report", vec![overlay], [WRONG_NAME, OPEN_BRACKET]),
        ("The report, with its overlay", both, [in_report(WRONG_NAME, " QuadDatum"), in_report(OPEN_BRACKET, " ( Prologue")]),
    ];

    println!("\n### The language server");
    head(&["Edited file", "Reported", "Median ms", "Slowest ms", "CPU ms for each edit"], 2);
    for (file, documents, slips) in &cases {
        for slip in slips {
            println!("| {file} | {} | {} |", slip.name, measure(documents, slip)?);
        }
    }
    Ok(())
}
