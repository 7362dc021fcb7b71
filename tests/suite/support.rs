//! Runs `elr` in a folder of its own, and finds the material that tests read.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const ELR: &str = env!("CARGO_BIN_EXE_elr");

/// A path in the repository.
pub fn repo(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A path that a test can do without: if it is missing, the test is skipped, but fails in CI.
pub fn optional(path: impl AsRef<Path>) -> Option<PathBuf> {
    let path = path.as_ref();
    if !path.exists() {
        skip(&path.display().to_string());
    }
    path.exists().then(|| path.to_owned())
}

/// A path in the folder `shared` beside the repository.
pub fn shared(path: &str) -> Option<PathBuf> {
    optional(repo(&format!("../shared/{path}")))
}

/// Says that the running test is skipped for lack of `what`, past the capture of output.
pub fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "{what} is required in CI");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr()
        .write_all(format!("skipped {test}: {what} is missing\n").as_bytes())
        .unwrap();
}

/// Whether the tests may take their time, as they do in CI.
pub fn is_thorough() -> bool {
    let is_set = |name| std::env::var_os(name).is_some();
    is_set("CI") || is_set("ELR_ALL_TESTS")
}

/// Whether a slow test is to run. If not, says that it is skipped.
pub fn has_time() -> bool {
    if !is_thorough() {
        skip("the variable ELR_ALL_TESTS");
    }
    is_thorough()
}

/// Every case of the shared corpus, or none if it is missing.
pub fn cases() -> Vec<Value> {
    let Some(folder) = shared("cases") else {
        return Vec::new();
    };
    let read = |name| fs::read_to_string(folder.join(name)).unwrap();
    let text = ["named.jsonl", "tokens.jsonl", "random.jsonl"]
        .map(read)
        .join("\n");
    text.lines()
        .filter(|line| !line.trim().is_empty())
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The files below `folder` with one of `extensions`, sorted.
pub fn files(folder: &Path, extensions: &[&str]) -> Vec<String> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            found.extend(files(&path, extensions));
        } else if path
            .extension()
            .is_some_and(|extension| extensions.iter().any(|wanted| extension == *wanted))
        {
            found.push(path.to_str().unwrap().to_owned());
        }
    }
    found.sort();
    found
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Standard output, of a run that has to succeed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Each line of standard output as JSON.
    pub fn objects(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| {
                // A tree may be deeper than the reader allows by default.
                let mut reader = serde_json::Deserializer::from_str(line);
                reader.disable_recursion_limit();
                reader.into_iter().next().unwrap().unwrap()
            })
            .collect()
    }

    /// All that a user sees, for a snapshot.
    pub fn transcript(&self) -> String {
        format!(
            "{}{}(exit status {})",
            self.stderr, self.stdout, self.status
        )
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn inside(parent: &Path) -> Self {
        Self(tempfile::tempdir_in(parent).unwrap())
    }

    /// A folder with `grammar` in `g.elr`.
    pub fn with_grammar(grammar: &str) -> Self {
        let folder = Self::new();
        folder.write("g.elr", grammar);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn elr(&self, arguments: &[&str]) -> Run {
        self.elr_with_input(arguments, "")
    }

    pub fn elr_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        self.run(Command::new(ELR).args(arguments), input.as_ref())
    }

    /// Parses each input from a file of its own, in one run.
    pub fn parse_all(&self, arguments: &[&str], inputs: &[&str]) -> Run {
        let names: Vec<String> = (0..inputs.len()).map(|i| format!("input{i}")).collect();
        names
            .iter()
            .zip(inputs)
            .for_each(|(name, input)| _ = self.write(name, input));
        self.run(
            Command::new(ELR).arg("parse").args(arguments).args(&names),
            b"",
        )
    }

    pub fn run(&self, command: &mut Command, input: &[u8]) -> Run {
        let command = command
            .current_dir(self.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
