//! `elr test`, and `elr parse` on folders.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use insta::assert_snapshot;

use crate::support::{ELR, Folder};

const SUMS: &str = r#"Sum    = Term { "+" Term } [ ";" ] .
Term   = number | "(" Sum ")" | Call .
Call   = "f" [ "!" | "?" ] .
number = /[0-9]+/ .
"#;

fn with_inputs(inputs: &[(&str, &str)]) -> Folder {
    let folder = Folder::with_grammar(SUMS);
    for (name, text) in inputs {
        folder.write(&format!("in/{name}"), text);
    }
    folder
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn results_are_stored_and_compared() {
    let folder = with_inputs(&[("a", "1 + (2)"), ("deep/b.txt", "1 +\n+"), (".hidden", "?")]);
    assert_snapshot!(folder.elr(&["test", "g.elr", "in"]).transcript());
    let updated = folder.elr(&["test", "g.elr", "in", "--update"]).success();
    assert!(
        updated.ends_with("2 files: 0 passed, 2 updated\n"),
        "{updated}"
    );
    assert!(read(&folder, "in/a.expected").starts_with("Sum\n  Term\n"));
    assert_eq!(
        read(&folder, "in/deep/b.txt.expected"),
        "error at 2:1\nfound \"+\"\nexpected \"(\" \"f\" number\n"
    );
    // Git may change the line ends of a stored result, and an editor its blanks and its last line.
    folder.write(
        "in/a.expected",
        read(&folder, "in/a.expected")
            .replace('\n', " \r\n")
            .trim_end(),
    );
    for engine in ["lr", "earley", "ll"] {
        let compared = folder.elr(&["test", "g.elr", "in", "--engine", engine]);
        assert!(compared.success().ends_with("2 files: 2 passed\n"));
    }

    // Alternatives are stored by name, so another order of them changes no result.
    let reordered = SUMS.replace(r#"number | "(" Sum ")""#, r#""(" Sum ")" | number"#);
    folder.write("other.elr", reordered);
    folder.elr(&["test", "other.elr", "in"]).success();

    folder.write("in/a", "1 + (3)").write("in/deep/b.txt", "1");
    assert_snapshot!(folder.elr(&["test", "g.elr", "in"]).transcript());
}

#[test]
fn real_programs_only_have_to_parse_and_their_failures_are_grouped() {
    let folder = with_inputs(&[
        ("1.sum", "1 + 2;"),
        ("2.sum", "(1"),
        ("3.sum", "1 - 2"),
        ("4.sum", "3 + 4 - 5"),
        ("notes.md", "no sum"),
    ]);
    folder.write("in/5.sum", b"1\xff");
    let run = folder.elr(&["test", "g.elr", "in", "--parse-only", "--extension", "sum"]);
    assert_snapshot!(run.transcript());
    assert!(!folder.path().join("in/1.sum.expected").exists());
}

#[test]
fn coverage_names_the_outermost_branches_that_no_file_took() {
    let gaps = |input: &str| {
        let folder = with_inputs(&[("a", input)]);
        let run = folder.elr(&["test", "g.elr", "in", "--parse-only", "--coverage"]);
        run.success()
    };
    assert_snapshot!(gaps("f? + (1);"), @r#"
    coverage: 7 of 8 alternatives, options and loops; no file took
      g.elr:3:16: in `Call`, the alternative `"!"`
    1 file: 1 passed
    "#);
    assert_snapshot!(gaps("f"), @r#"
    coverage: 1 of 8 alternatives, options and loops; no file took
      g.elr:1:15: in `Sum`, the loop `{ "+" Term }`
      g.elr:1:28: in `Sum`, the option `[ ";" ]`
      g.elr:2:10: in `Term`, the alternative `number`
      g.elr:2:19: in `Term`, the alternative `"(" Sum ")"`
      g.elr:3:14: in `Call`, the option `[ "!" | "?" ]`
    1 file: 1 passed
    "#);
}

#[test]
fn a_call_that_would_test_nothing_is_refused() {
    let folder = with_inputs(&[("a.expected", "Sum\n")]);
    for path in ["in", "missing"] {
        assert_eq!(folder.elr(&["test", "g.elr", path]).status, 2, "{path}");
    }
    folder.write("in/a", "1");
    let run = folder.elr(&["test", "g.elr", "in", "--update", "--encoding", "none"]);
    assert_eq!(
        (run.status, read(&folder, "in/a.expected")),
        (2, "Sum\n".into())
    );
}

#[test]
fn parse_takes_the_inputs_of_a_folder_in_order() {
    let folder = Folder::with_grammar("S = /[a-z]/ \".\" .");
    folder
        .write("b", "b.")
        .write("a/c", "c.")
        .write("b.expected", "S\n");
    let trees = folder
        .elr(&["parse", "g.elr", ".", "--format", "sexp"])
        .success();
    assert_eq!(trees, "(S \"c\" \".\")\n(S \"b\" \".\")\n");
}

#[test]
fn watching_runs_again_after_each_save() {
    let folder = with_inputs(&[("a", "1 - 2")]);
    let mut child = Command::new(ELR)
        .args(["test", "g.elr", "in", "--parse-only", "--watch"])
        .current_dir(folder.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
    let mut next_count = || {
        let mut lines = results.by_ref().map(Result::unwrap);
        lines.find(|line| line.contains(" passed"))
    };

    let mut counts = vec![next_count()];
    // A broken grammar is reported, and the watch goes on.
    folder.write("g.elr", "Sum = (");
    let error = messages.find(|line| line.as_ref().unwrap().starts_with("error"));
    folder.write("g.elr", SUMS.replace("\"+\"", "\"-\""));
    counts.push(next_count());
    folder.write("in/b", "3");
    counts.push(next_count());
    child.kill().unwrap();
    child.wait().unwrap();

    assert!(error.is_some());
    let expected = [
        "1 file: 0 passed, 1 failed",
        "1 file: 1 passed",
        "2 files: 2 passed",
    ];
    assert_eq!(counts, expected.map(|line| Some(line.to_owned())));
}
