//! Parses the examples of each grammar in a checkout of antlr/grammars-v4 by `elr parse X.g4`, with
//! no overlay. Prints a line for each grammar, with the cause if it fails, and then totals.

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;
use std::{env, io};

use antlr_grammars::language::{self, Language, Suite, companion};
use antlr_grammars::tree;
use survey::{Run, Tool, exit_code};

const USAGE: &str = "usage: survey [OPTION…] FOLDER…
  --elr FILE     the program to survey [default: elr]
  --seconds N    the time for the examples of one grammar [default: 60]
  --with-code    also take the grammars that have actions, predicates or a superclass";

/// What comes before the name of an input on which elr has reached a limit.
const AT_LIMIT: &str = "note: while parsing ";

struct Options {
    tool: Tool,
    with_code: bool,
    roots: Vec<PathBuf>,
}

impl Options {
    fn parse() -> Result<Self, Box<dyn Error>> {
        let mut options = Self {
            tool: Tool::default(),
            with_code: false,
            roots: Vec::new(),
        };
        let mut arguments = env::args().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(USAGE);
            match argument.as_str() {
                "--elr" => options.tool.program = value()?.into(),
                "--seconds" => options.tool.seconds = value()?.parse()?,
                "--with-code" => options.with_code = true,
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                path => options.roots.push(path.into()),
            }
        }
        if options.roots.is_empty() {
            return Err(USAGE.into());
        }
        Ok(options)
    }
}

/// How many of some checks have held.
#[derive(Default)]
struct Score {
    held: usize,
    all: usize,
}

impl Score {
    fn add(&mut self, holds: bool) {
        self.held += usize::from(holds);
        self.all += 1;
    }
}

#[derive(Default)]
struct Totals {
    grammars: Score,
    examples: Score,
    rejections: Score,
    trees: Score,
}

/// What went wrong with one grammar.
#[derive(Default)]
struct Faults {
    /// Examples with the wrong verdict, or the reason why there was none.
    verdicts: Vec<String>,
    trees: Vec<String>,
}

fn main() -> ExitCode {
    exit_code(survey())
}

fn survey() -> Result<(), Box<dyn Error>> {
    let options = Options::parse()?;
    let mut totals = Totals::default();
    let folders = options
        .roots
        .iter()
        .flat_map(|root| language::folders(root));
    for language in folders.filter_map(|folder| Language::new(&folder)) {
        if language.has_target_code && !options.with_code {
            continue;
        }
        let began = Instant::now();
        let mut faults = Faults::default();
        for suite in &language.suites {
            let run = parse(&options.tool, &language, suite)?;
            assess(suite, &run, &mut totals, &mut faults);
        }
        totals.grammars.add(faults.verdicts.is_empty());
        let outcome = match (faults.verdicts.first(), faults.trees.first()) {
            (Some(first), _) => format!("FAILS {}\t{first}", faults.verdicts.len()),
            (None, Some(first)) => format!("TREES {}\t{first}", faults.trees.len()),
            (None, None) => "ok".to_owned(),
        };
        let seconds = began.elapsed().as_secs_f64();
        println!("{}\t{seconds:.1} s\t{outcome}", language.folder.display());
    }
    for (title, score) in [
        (
            "grammars with the right verdict on all examples",
            totals.grammars,
        ),
        ("examples that are accepted", totals.examples),
        (
            "examples with an .errors file that are rejected",
            totals.rejections,
        ),
        ("stored trees that agree", totals.trees),
    ] {
        println!("{title}: {} of {}", score.held, score.all);
    }
    Ok(())
}

/// Parses all inputs of `suite` in one call, so that the parser is built once.
fn parse(tool: &Tool, language: &Language, suite: &Suite) -> io::Result<Run> {
    let has_trees = (suite.inputs.iter()).any(|input| companion(input, "tree").is_some());
    let format = if has_trees { "sexp" } else { "none" };
    let mut arguments: Vec<&dyn AsRef<OsStr>> = vec![&"parse", &language.grammar];
    arguments.extend_from_slice(&[&"--start", &suite.start, &"--format", &format]);
    if let Some(encoding) = &suite.encoding {
        arguments.extend_from_slice(&[&"--encoding", encoding]);
    }
    for input in &suite.inputs {
        arguments.push(input);
    }
    tool.run(&arguments)
}

fn is_about(error: &str, input: &Path) -> bool {
    let name = input.to_string_lossy();
    let mut head = error.lines().take(2);
    head.any(|line| line.contains(&format!("{name}:")) || line.contains(&format!("{name} ")))
        || error.contains(&format!("{AT_LIMIT}{name}\n"))
}

/// Why `run` has given no verdicts, if it has failed as a whole.
fn general_failure(suite: &Suite, run: &Run, errors: &[&str]) -> Option<String> {
    if run.has_timed_out() {
        return run.failure.clone();
    }
    let is_general = |error: &&&str| !suite.inputs.iter().any(|input| is_about(error, input));
    match (run.status.code(), errors.iter().find(is_general)) {
        (_, Some(error)) => Some(summary(error)),
        (Some(0..=2), None) => None,
        (_, None) => Some(
            errors
                .first()
                .map_or(run.status.to_string(), |it| summary(it)),
        ),
    }
}

/// Compares the verdicts and the trees of `run` with those that are stored beside the inputs.
fn assess(suite: &Suite, run: &Run, totals: &mut Totals, faults: &mut Faults) {
    let errors: Vec<&str> = run.messages.split("error: ").skip(1).collect();
    let failure = general_failure(suite, run, &errors);
    faults.verdicts.extend(failure.clone());

    let mut trees = run.output.lines();
    for input in &suite.inputs {
        let error = errors.iter().find(|error| is_about(error, input));
        let is_accepted = failure.is_none() && error.is_none();
        let tree = if is_accepted { trees.next() } else { None };
        if companion(input, "errors").is_some() {
            let is_rejected = error.is_some_and(|error| !error.contains(AT_LIMIT));
            totals.rejections.add(is_rejected);
            if !is_rejected {
                (faults.verdicts).push(format!("{} is not rejected", input.display()));
            }
            continue;
        }
        totals.examples.add(is_accepted);
        faults.verdicts.extend(error.map(|error| summary(error)));
        if let Some(stored) = companion(input, "tree") {
            let difference = tree.and_then(|tree| tree::difference(tree, &language::read(&stored)));
            totals.trees.add(tree.is_some() && difference.is_none());
            (faults.trees).extend(difference.map(|place| format!("{}: {place}", input.display())));
        }
    }
}

/// The message of an error and its place, on one line.
fn summary(error: &str) -> String {
    let lines: Vec<&str> = error.lines().take(2).map(str::trim).collect();
    lines.join(" ")
}
