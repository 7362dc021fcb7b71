//! `elr fmt`

use std::fs;
use std::path::Path;

use fastrand::Rng;
use insta::assert_snapshot;

use super::scribble::{Scribble, mistyped};
use crate::support::{Folder, files, repo};

fn formatted(text: &str) -> String {
    Folder::new().elr_with_input(&["fmt", "-"], text).success()
}

/// A folder with a file for each text, and the names of those.
fn folder_of(texts: &[String]) -> (Folder, Vec<String>) {
    let folder = Folder::new();
    let names: Vec<String> = (0..texts.len()).map(|n| format!("{n}.elr")).collect();
    for (name, text) in names.iter().zip(texts) {
        folder.write(name, text);
    }
    (folder, names)
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// The text without its white space. That of comments and literals is checked elsewhere.
fn ink(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Formats all `texts`, checks what must hold for each, and returns the results.
fn format_and_check(texts: &[String]) -> Vec<String> {
    let (folder, names) = folder_of(texts);
    let grammar = |name: &String| {
        let run = folder.elr(&["convert", name, "--notation", "elr", "--to", "elr"]);
        (run.status, run.stdout)
    };
    let grammars: Vec<_> = names.iter().map(grammar).collect();
    folder.elr(&["fmt", "."]).success();
    // A second run would change nothing.
    folder.elr(&["fmt", "--check", "."]).success();
    let mut results = Vec::new();
    for ((name, before), read_before) in names.iter().zip(texts).zip(grammars) {
        let after = read(&folder, name);
        assert_eq!(ink(&after), ink(before));
        assert_eq!(grammar(name), read_before, "{before}");
        results.push(after);
    }
    results
}

#[test]
fn a_grammar_is_laid_out_as_a_careful_author_would() {
    assert_snapshot!(formatted(
        r#"

// Statements.
%left   "+"  "-" // weakest
%precedence sign// strongest
Program=Block".". Block = constants: ["const" Constant{","Constant}";"]
 {Procedure}
      // the body comes last
 body:Statement.
Statement |= "skip" .



Statement=
  name":="Sum->Assign|
  "begin" ( Statement+ // at least one
| "pass" ? )
  "end"  ->  Compound
  |->Nothing .
/* Tokens */ name=/[a-z]+  x/.
List<X,Sep> = X { Sep X }.
Call = name !"=" List<Sum,  ","> "-"Sum %prec  sign .
"#
    ));
}

#[test]
fn a_long_line_is_broken_before_a_bar() {
    let words: Vec<String> = (0..40).map(|n| format!("( \"a{n}\" | \"b\" )")).collect();
    let text = formatted(&format!("Word = {} .", words.join("|")));
    assert!(text.lines().all(|line| line.len() <= 120));
    assert!(
        text.lines()
            .skip(1)
            .all(|line| line.starts_with("     | ( ")),
        "{text}"
    );
    assert_eq!(text.lines().count(), 7);
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    let text = formatted("\u{feff}A=B. // b\r\nB=\"b\".");
    assert_eq!(text, "\u{feff}A = B .  // b\r\nB = \"b\" .\r\n");
    assert_eq!(formatted(""), "");
}

#[test]
fn check_changes_nothing_and_a_misprint_stops_only_its_own_file() {
    let texts = ["A=B.\nB = \"b\" .\n", "A = ( .\nB = ] .\n", "A = \"a\" .\n"];
    let (folder, _) = folder_of(&texts.map(String::from));
    assert_snapshot!(
        folder
            .elr(&["fmt", "--check", "0.elr", "1.elr", "2.elr"])
            .transcript()
    );
    assert_eq!(read(&folder, "0.elr"), texts[0]);
    assert_eq!(folder.elr(&["fmt", "1.elr", "0.elr"]).status, 1);
    assert_eq!(read(&folder, "0.elr"), "A = B .\nB = \"b\" .\n");
    assert_eq!(read(&folder, "1.elr"), texts[1]);
}

#[test]
fn reports_and_files_in_other_encodings_are_left_alone() {
    let folder = Folder::new();
    folder
        .write("report.ebnf", "A=B.")
        .write("latin.elr", b"A=\"\xe9\".");
    for name in ["report.ebnf", "latin.elr", "missing.elr"] {
        assert_eq!(folder.elr(&["fmt", name]).status, 2, "{name}");
    }
    assert_eq!(read(&folder, "report.ebnf"), "A=B.");
}

#[test]
fn every_grammar_of_the_project_keeps_its_meaning_and_comments() {
    let mut paths = Vec::new();
    for folder in ["ebnf-grammars", "tests", "examples", "doc"] {
        paths.extend(files(Path::new(&repo(folder)), &["elr"]));
    }
    paths.retain(|path| !path[repo("").len()..].contains("/target/"));
    assert!(paths.len() > 20);
    let texts: Vec<String> = paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    format_and_check(&texts);
}

#[test]
fn random_grammars_keep_their_meaning_and_comments() {
    let scribbles: Vec<Scribble> = (0..30).map(Scribble::new).collect();
    let texts: Vec<String> = scribbles.iter().map(|one| one.text.clone()).collect();
    for (scribble, after) in scribbles.iter().zip(format_and_check(&texts)) {
        let mut rest = &*after;
        for comment in &scribble.comments {
            (_, rest) = rest
                .split_once(comment)
                .unwrap_or_else(|| panic!("{comment} in {after}"));
        }
    }
}

#[test]
fn mistyped_grammars_are_formatted_or_rejected() {
    let rng = &mut Rng::with_seed(1);
    let texts: Vec<String> = (100..220)
        .map(|seed| mistyped(&Scribble::new(seed).text, rng))
        .collect();
    let (folder, names) = folder_of(&texts);
    // Status 2 would say that formatting had changed the reading of a file.
    assert_eq!(folder.elr(&["fmt", "."]).status, 1);
    let again = folder.elr(&["fmt", "--check", "."]);
    assert_eq!((again.status, &*again.stdout), (1, ""));
    let mut changed = 0;
    for (name, before) in names.iter().zip(&texts) {
        let after = read(&folder, name);
        assert_eq!(ink(&after), ink(before));
        changed += usize::from(after != *before);
    }
    assert!(changed > 5, "{changed}");
}
