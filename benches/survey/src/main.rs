//! Takes every grammar in some folders as a new user would: reads it, drafts an overlay with
//! `elr init`, and generates a module from that draft alone. Prints a line for each file, and totals.

mod converted;
mod printed;

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use converted::Converted;
use survey::{Tool, exit_code};

const USAGE: &str = "usage: survey [OPTION…] FOLDER-OR-FILE…
  --elr FILE    the program to survey [default: elr]
  --least N     pass over files that print fewer rules [default: 5]
  --every N     take only every N-th of the grammars [default: 1]
  --seconds N   the time that one command may take [default: 60]
  --read-only   draft no overlay and generate no module";

/// How many of the rules that were lost a file's line names.
const MOST_NAMED: usize = 6;

/// What a draft has in the place of a definition that it cannot guess.
const STAND_IN: &str = r"/[^\s\S]/";

struct Options {
    tool: Tool,
    least: usize,
    every: usize,
    read_only: bool,
    paths: Vec<PathBuf>,
}

impl Options {
    fn parse() -> Result<Self, Box<dyn Error>> {
        let mut options = Self {
            tool: Tool::default(),
            least: 5,
            every: 1,
            read_only: false,
            paths: Vec::new(),
        };
        let mut arguments = env::args().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(USAGE);
            match argument.as_str() {
                "--elr" => options.tool.program = value()?.into(),
                "--least" => options.least = value()?.parse()?,
                "--every" => options.every = value()?.parse()?,
                "--seconds" => options.tool.seconds = value()?.parse()?,
                "--read-only" => options.read_only = true,
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                path => options.paths.push(path.into()),
            }
        }
        if options.paths.is_empty() || options.every == 0 || options.least == 0 {
            return Err(USAGE.into());
        }
        Ok(options)
    }
}

/// What became of one grammar.
struct Outcome {
    printed: usize,
    /// The printed rules that elr does not have, or has only as prose for a misprint.
    lost: Vec<String>,
    warnings: usize,
    /// The module that the draft gives, or why it gives none.
    module: Result<Module, String>,
}

struct Module {
    /// How many of the printed rules it is made of.
    covered: usize,
    /// For how many undefined names and pieces of prose the draft has something that matches nothing.
    stand_ins: usize,
}

impl Outcome {
    fn is_whole(&self) -> bool {
        self.lost.is_empty()
    }

    fn keeps_nine_tenths(&self) -> bool {
        10 * self.lost.len() <= self.printed
    }

    fn loses_in_silence(&self) -> bool {
        !self.keeps_nine_tenths() && self.warnings == 0
    }

    fn has_module(&self) -> bool {
        self.module.is_ok()
    }

    fn covers_half(&self) -> bool {
        self.module
            .as_ref()
            .is_ok_and(|module| 2 * module.covered >= self.printed)
    }

    fn covers_half_with_no_stand_in(&self) -> bool {
        self.covers_half()
            && self
                .module
                .as_ref()
                .is_ok_and(|module| module.stand_ins == 0)
    }

    fn print(&self, path: &Path) {
        let module = match &self.module {
            Ok(module) => format!(
                "module covers {}, {} stand-ins",
                module.covered, module.stand_ins
            ),
            Err(cause) => cause.clone(),
        };
        println!(
            "{}\tread {} of {}\t{} warnings\t{module}\t{}",
            path.display(),
            self.printed - self.lost.len(),
            self.printed,
            self.warnings,
            self.lost[..self.lost.len().min(MOST_NAMED)].join(" "),
        );
    }
}

fn main() -> ExitCode {
    exit_code(survey())
}

fn survey() -> Result<(), Box<dyn Error>> {
    let options = Options::parse()?;
    let mut files = Vec::new();
    for path in &options.paths {
        collect_files(path, &mut files)?;
    }
    let mut grammars = 0;
    let mut outcomes = Vec::new();
    for path in files {
        let printed = printed::rules(&String::from_utf8_lossy(&fs::read(&path)?));
        if printed.len() < options.least {
            continue;
        }
        if grammars % options.every == 0 {
            let outcome = try_grammar(&path, &printed, &options)?;
            outcome.print(&path);
            outcomes.push(outcome);
        }
        grammars += 1;
    }
    print_totals(&outcomes, &options);
    Ok(())
}

/// Adds the files at or below `path`, in the order of their names and without hidden ones.
fn collect_files(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !fs::symlink_metadata(path)?.is_dir() {
        files.extend(path.is_file().then(|| path.to_owned()));
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        collect_files(&entry.path(), files)?;
    }
    Ok(())
}

fn try_grammar(path: &Path, printed: &BTreeSet<String>, options: &Options) -> io::Result<Outcome> {
    let reading = options.tool.run(&[&"convert", &path])?;
    let mut read = Converted::new(&reading.output).defined();
    for line in reading.messages.lines() {
        if let Some((before, _)) = line.split_once("` counts as prose") {
            read.remove(&printed::key(before.rsplit('`').next().unwrap_or(before)));
        }
    }
    let is_message = |line: &&str| line.starts_with("warning") || line.starts_with("error");
    let module = match reading.failure {
        Some(failure) => Err(failure),
        None if options.read_only => Err("-".to_owned()),
        None => generate(path, printed, &options.tool)?,
    };
    Ok(Outcome {
        printed: printed.len(),
        lost: printed.difference(&read).cloned().collect(),
        warnings: reading.messages.lines().filter(is_message).count(),
        module,
    })
}

/// The module that the draft gives, or why it gives none.
fn generate(
    path: &Path,
    printed: &BTreeSet<String>,
    tool: &Tool,
) -> io::Result<Result<Module, String>> {
    let folder = tempfile::tempdir()?;
    let draft = folder.path().join("draft.elr");
    let module = folder.path().join("module.rs");
    if let Some(failure) = tool.run(&[&"init", &path, &"-o", &draft])?.failure {
        return Ok(Err(failure));
    }
    let generated = tool.run(&[&"generate", &path, &"--with", &draft, &"-o", &module])?;
    if let Some(failure) = generated.failure {
        return Ok(Err(failure));
    }
    let merged = tool.run(&[&"convert", &path, &"--with", &draft])?;
    let reached = Converted::new(&merged.output).reached();
    Ok(Ok(Module {
        covered: reached.intersection(printed).count(),
        stand_ins: fs::read_to_string(draft)?.matches(STAND_IN).count(),
    }))
}

fn print_totals(outcomes: &[Outcome], options: &Options) {
    let total = |title: &str, holds: fn(&Outcome) -> bool| {
        let count = outcomes.iter().filter(|outcome| holds(outcome)).count();
        let percent = 100.0 * count as f64 / outcomes.len().max(1) as f64;
        println!("| {title} | {count} | {percent:.0}% |");
    };
    println!("\n| Grammars | {} | |\n|---|--:|--:|", outcomes.len());
    total("Read whole", Outcome::is_whole);
    total(
        "Keep nine tenths of their rules",
        Outcome::keeps_nine_tenths,
    );
    total("Keep fewer, with no warning", Outcome::loses_in_silence);
    if !options.read_only {
        total("Give a module from the draft alone", Outcome::has_module);
        total(
            "Give one that covers half of their rules",
            Outcome::covers_half,
        );
        total(
            "The same, with no stand-in for an undefined name",
            Outcome::covers_half_with_no_stand_in,
        );
    }
}
