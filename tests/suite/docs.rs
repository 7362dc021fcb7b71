//! Runs the examples in the README and in `doc/`. What follows a block's opening fence says how:
//!
//! | Fence | The block is |
//! |---|---|
//! | `… file=NAME` | Written to that file, which another block of the page has to use |
//! | `console` | Shell commands, each after `$ ` and followed by its output, in which `...` stands for any lines |
//! | `rust` | The body of a function that may use `?`. It sees each module that the page has generated |
//! | `sh` | Commands for a clone of the repository. See [`run_in_clone`] |
//! | `text` | No example |

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::generated::Package;
use crate::support::{ELR, Folder, files, optional, repo, shared};

/// This page builds a crate with Cargo, and is run with the other crates.
const TUTORIAL: &str = "doc/tutorial.md";

/// The Rust of this page needs the crate `elr`, so `src/lib.rs` runs it as doctests.
const LIBRARY: &str = "doc/library.md";

/// The one specification that the pages use. It is not part of the repository.
const SPECIFICATION: &str = "rfc8259.txt";

#[derive(Debug, PartialEq)]
enum Kind {
    File(String),
    Console,
    Rust,
    Shell,
    Text,
    Unknown,
}

impl Kind {
    fn of(label: &str) -> Self {
        if let Some((_, name)) = label.split_once("file=") {
            return Self::File(name.to_owned());
        }
        match label {
            "console" => Self::Console,
            "rust" => Self::Rust,
            "sh" => Self::Shell,
            "text" => Self::Text,
            _ => Self::Unknown,
        }
    }
}

/// A fenced block.
struct Block {
    kind: Kind,
    /// The line of the opening fence, from 1.
    line: usize,
    body: String,
}

struct Page {
    path: String,
    blocks: Vec<Block>,
    /// The lines outside the blocks.
    prose: Vec<String>,
}

impl Page {
    fn read(path: &str) -> Self {
        Self::new(path, &fs::read_to_string(path).unwrap())
    }

    fn new(path: &str, text: &str) -> Self {
        let mut blocks = Vec::new();
        let mut prose = Vec::new();
        let mut lines = text.lines().enumerate();
        while let Some((index, line)) = lines.next() {
            if !["```", "~~~"]
                .iter()
                .any(|fence| line.trim_start().starts_with(fence))
            {
                prose.push(line.to_owned());
                continue;
            }
            let label = line.trim_start_matches([' ', '`', '~']);
            let fence = &line[..line.len() - label.len()];
            let body = lines.by_ref().take_while(|(_, line)| *line != fence);
            blocks.push(Block {
                kind: Kind::of(label),
                line: index + 1,
                body: body.flat_map(|(_, line)| [line, "\n"]).collect(),
            });
        }
        Self {
            path: path.to_owned(),
            blocks,
            prose,
        }
    }

    fn blocks_of(&self, kind: Kind) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(move |block| block.kind == kind)
    }

    /// Whether a block that is run, or another file, has this text.
    fn mentions(&self, text: &str) -> bool {
        let mut examples = self.blocks.iter().filter(|block| block.kind != Kind::Text);
        examples.any(|block| block.body.contains(text))
    }

    /// The lines of the blocks that no test would run.
    fn unrun_blocks(&self) -> Vec<usize> {
        let is_run = |block: &Block| match &block.kind {
            // A command may name the file's folder, and Cargo finds the files of a crate by itself.
            Kind::File(name) => {
                self.mentions(name.split('/').next().unwrap()) || self.mentions("$ cargo run")
            }
            Kind::Console => block.body.starts_with("$ "),
            Kind::Rust => !self.path.ends_with(TUTORIAL),
            Kind::Shell | Kind::Text => true,
            Kind::Unknown => false,
        };
        let unrun = self.blocks.iter().filter(|block| !is_run(block));
        unrun.map(|block| block.line).collect()
    }

    /// The arguments and the file of each command `elr generate … -o FILE`.
    fn generated_files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.blocks_of(Kind::Console)
            .flat_map(|block| block.body.lines())
            .filter_map(|line| line.strip_prefix("$ elr ")?.split_once(" -o "))
            .filter(|(arguments, _)| arguments.starts_with("generate "))
    }

    /// The targets of the links, leaving out what only looks like a link in inline code.
    fn links(&self) -> impl Iterator<Item = &str> {
        self.prose
            .iter()
            .flat_map(|line| line.split('`').step_by(2))
            .flat_map(|text| text.split("](").skip(1))
            .filter_map(|rest| rest.split(')').next())
    }

    /// Whether a heading has this anchor, as GitHub makes them.
    fn has_anchor(&self, anchor: &str) -> bool {
        let mut headings = self.prose.iter().filter(|line| line.starts_with('#'));
        headings.any(|heading| {
            let mut words = heading.trim_start_matches(['#', ' ']).to_lowercase();
            words.retain(|letter| letter.is_alphanumeric() || " -_".contains(letter));
            words.replace(' ', "-") == anchor
        })
    }
}

fn pages() -> Vec<Page> {
    let mut paths = files(Path::new(&repo("doc")), &["md"]);
    paths.push(repo("README.md"));
    paths.iter().map(|path| Page::read(path)).collect()
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
        .collect()
}

/// Runs a command of a `console` block, and gives its output as an error if the page shows another.
fn run_command(command: &str, expected: &str, folder: &Folder) -> Result<(), String> {
    let path = format!(
        "{}:{}",
        Path::new(ELR).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let shell = |script: &str| {
        folder.run(
            Command::new("sh").args(["-c", script]).env("PATH", &path),
            b"",
        )
    };
    let fits = |text: &str| matches(&lines(expected), &lines(text));

    let output = shell(&format!("{{ {command}\n}} 2>&1")).stdout;
    if fits(&output) {
        return Ok(());
    }
    // Pages may show the results before the messages.
    let apart = shell(command);
    if fits(&(apart.stdout + &apart.stderr)) {
        Ok(())
    } else {
        Err(output)
    }
}

/// Writes the files of a page into `folder`, runs its `console` blocks there, and gives the number of commands.
pub fn run_page(path: &str, folder: &Folder) -> usize {
    let extensions = ["elr", "pl0", "pas", "dot", "txt", "railroad", "json"];
    for file in files(Path::new(&repo("ebnf-grammars")), &extensions) {
        folder.write(&file[repo("").len()..], fs::read(&file).unwrap());
    }
    let mut count = 0;
    let mut faults = String::new();
    for block in Page::read(path).blocks {
        match block.kind {
            Kind::File(name) => _ = folder.write(&name, block.body),
            Kind::Console => {
                for example in format!("\n{}", block.body).split("\n$ ").skip(1) {
                    let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                    if let Err(output) = run_command(command, expected, folder) {
                        writeln!(
                            faults,
                            "{path}:{}: `{command}` printed:\n{output}",
                            block.line
                        )
                        .unwrap();
                    }
                    count += 1;
                }
            }
            _ => {}
        }
    }
    assert!(faults.is_empty(), "{faults}");
    count
}

/// Runs a line of an `sh` block, if it calls elr. A test cannot run the test suite, an installation
/// or the benchmarks, so those are the only other commands that such a block may have.
fn run_in_clone(line: &str, folder: &Folder) {
    let command = line.split('#').next().unwrap();
    // Words such as `ROUNDS=3` set variables.
    let words = command
        .split_whitespace()
        .skip_while(|word| word.contains('='));
    match Vec::from_iter(words).as_slice() {
        ["cargo", "run", "--", arguments @ ..] => _ = folder.elr(arguments).success(),
        ["cargo", "test"] | ["cargo", "install", "--path", "."] => {}
        [script, ..] if script.starts_with("benches/") => _ = optional(repo(script)),
        _ => panic!("no test runs `{line}`"),
    }
}

/// The `rust` blocks of all pages as one program, so that the compiler runs once.
#[derive(Default)]
struct Program {
    modules: String,
    calls: String,
}

impl Program {
    /// Adds a module for a page that has run in `folder`. It holds the modules that the page
    /// generates, and a function for each block.
    fn add(&mut self, page: &Page, folder: &Folder) {
        let stem = |path: &str| {
            Path::new(path)
                .file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .to_owned()
        };
        let name = stem(&page.path).to_lowercase().replace('-', "_");
        writeln!(self.modules, "mod {name} {{").unwrap();
        for (arguments, file) in page.generated_files() {
            // With one runtime for all modules, the program compiles much faster.
            let mut arguments = Vec::from_iter(arguments.split(' '));
            arguments.extend(["--runtime", "crate::rt"]);
            let source = folder.elr(&arguments).success();
            writeln!(self.modules, "mod {} {{\n{source}}}", stem(file)).unwrap();
        }
        for Block { line, body, .. } in page.blocks_of(Kind::Rust) {
            let signature = format!("fn line_{line}() -> Result<(), Box<dyn std::error::Error>>");
            writeln!(self.modules, "pub {signature} {{\n{body}Ok(())\n}}").unwrap();
            writeln!(self.calls, "{name}::line_{line}().unwrap();").unwrap();
        }
        self.modules += "}\n";
    }

    fn run(self) {
        let Self { modules, calls } = self;
        assert!(!calls.is_empty());
        let package = Package::new("manual");
        package.add("src/rt.rs", &elr::runtime());
        package.add(
            "src/main.rs",
            &format!("mod rt;\n{modules}fn main() {{\n{calls}}}\n"),
        );
        package.cargo("2024", "run", &[]);
    }
}

#[test]
fn examples_do_what_the_pages_show() {
    let mut program = Program::default();
    for page in pages().iter().filter(|page| !page.path.ends_with(TUTORIAL)) {
        let folder = Folder::new();
        if page.mentions(SPECIFICATION) {
            let Some(file) = shared(&format!("reports/grammars/{SPECIFICATION}")) else {
                continue;
            };
            folder.write(SPECIFICATION, fs::read(file).unwrap());
        }
        run_page(&page.path, &folder);
        for line in page
            .blocks_of(Kind::Shell)
            .flat_map(|block| lines(&block.body))
        {
            run_in_clone(line, &folder);
        }
        if page.blocks_of(Kind::Rust).next().is_some() && !page.path.ends_with(LIBRARY) {
            program.add(page, &folder);
        }
    }
    program.run();
}

#[test]
fn every_block_is_of_a_kind_that_is_run() {
    for page in pages() {
        let lines = page.unrun_blocks();
        assert!(
            lines.is_empty(),
            "no test runs the blocks at the lines {lines:?} of {}",
            page.path
        );
    }
    let root = fs::read_to_string(repo("src/lib.rs")).unwrap();
    assert!(root.contains(&format!("#[doc = include_str!(\"../{LIBRARY}\")]")));
}

#[test]
fn a_block_that_is_not_run_is_found() {
    let unrun = |text: &str| Page::new("page.md", text).unrun_blocks();
    for label in ["", "ebnf", "rust,ignore", "console", "ebnf file=g.elr"] {
        assert_eq!(unrun(&format!("Prose\n```{label}\nS = .\n```\n")), [2]);
    }
    assert_eq!(unrun("- An item\n  ~~~ebnf\n  S = .\n  ~~~\n"), [2]);
    let used = "```ebnf file=g.elr\nS = .\n```\n```console\n$ elr check g.elr\n```\n";
    assert!(unrun(used).is_empty());
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in pages() {
        for link in page.links().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => Path::new(&page.path).to_owned(),
                _ => Path::new(&page.path).with_file_name(file),
            };
            let is_found = target.exists()
                && (anchor.is_empty() || Page::read(target.to_str().unwrap()).has_anchor(anchor));
            assert!(is_found, "{} links to {link}", page.path);
        }
    }
}
