//! The habits of a command-line tool.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{ELR, Folder};

const WORDS: &str = "S = { w } .\nw = /\\p{L}+/ .\n";

#[test]
fn help_has_examples_and_version_is_the_package_s() {
    let folder = Folder::new();
    assert!(folder.elr(&["--help"]).success().contains("Examples:"));
    assert_eq!(
        folder.elr(&["--version"]).success(),
        format!("elr {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(
        folder
            .elr(&["completions", "bash"])
            .success()
            .contains("--engine")
    );
}

#[test]
fn wrong_calls_and_unreadable_files_have_status_2() {
    let folder = Folder::with_grammar(WORDS);
    for arguments in [
        &["frobnicate"][..],
        &["check", "absent.elr"],
        &["check", "g.elr", "--with", "absent.elr"],
        &["check", "g.elr", "--start", "Absent"],
        &["check", "g.elr", "--limit", "patience=3"],
        &["parse", "g.elr", "absent.txt"],
        &["parse", "g.elr", "--encoding", "klingon"],
        &["parse", "-"],
        &["check", "-", "--with", "-"],
        &["generate", "g.elr", "-o", "./g.elr"],
        &["check", "g.elr", "\x1b[31m\u{202e}"],
    ] {
        let run = folder.elr(arguments);
        assert_eq!((run.status, &*run.stdout), (2, ""), "{arguments:?}");
        assert!(
            run.stderr.starts_with("error") && !run.stderr.contains(['\x1b', '\u{202e}']),
            "{}",
            run.stderr
        );
    }
    assert_eq!(
        std::fs::read_to_string(folder.path().join("g.elr")).unwrap(),
        WORDS
    );
}

#[test]
fn utf_16_without_a_mark_gets_a_hint() {
    assert!(
        Folder::with_grammar(WORDS)
            .elr_with_input(&["parse", "g.elr"], "a\0b\0")
            .stderr
            .contains("--encoding utf-16le")
    );
}

#[test]
fn a_grammar_can_come_from_standard_input() {
    let folder = Folder::new();
    folder.write("input", "a");
    let run = folder.elr_with_input(&["parse", "-", "input", "--format", "sexp"], WORDS);
    assert_eq!(run.success(), "(S (* ((w \"a\"))))\n");
}

#[test]
fn many_inputs_keep_their_order_and_a_bad_one_stops_no_other() {
    let words: Vec<String> = (1..60)
        .map(|n| {
            if n == 30 {
                "?".into()
            } else {
                "x".repeat(n * 37 % 101)
            }
        })
        .collect();
    let inputs: Vec<&str> = words.iter().map(String::as_str).collect();
    let run = Folder::with_grammar(WORDS).parse_all(&["g.elr", "--format", "sexp"], &inputs);
    let trees: Vec<_> = inputs
        .iter()
        .filter(|&&word| word != "?")
        .map(|word| format!("(S (* ((w \"{word}\"))))"))
        .collect();
    assert_eq!(
        (
            run.status,
            run.stdout.lines().map(str::to_owned).collect::<Vec<_>>()
        ),
        (1, trees)
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with_grammar(WORDS);
    folder.write("input", "word ".repeat(50_000));
    let mut command = Command::new(ELR);
    command
        .current_dir(folder.path())
        .args(["parse", "g.elr", "input"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 1])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[test]
fn the_flag_wins_over_the_mark_and_the_mark_over_utf_8() {
    let folder = Folder::with_grammar(WORDS);
    let parse = |bytes: &[u8], flags: &[&str]| {
        folder.elr_with_input(
            &[&["parse", "g.elr", "--format", "sexp"], flags].concat(),
            bytes,
        )
    };
    let tree = "(S (* ((w \"é\"))))\n";
    assert_eq!(parse(b"\xEF\xBB\xBF\xC3\xA9", &[]).success(), tree);
    assert_eq!(parse(b"\xFF\xFE\xE9\0", &[]).success(), tree);
    assert_eq!(parse(b"\xFE\xFF\0\xE9", &[]).success(), tree);
    assert_eq!(
        parse(b"\xE9\0", &["--encoding", "utf-16le"]).success(),
        tree
    );
    assert_eq!(
        parse(b"\xFF\xFE", &["--encoding", "latin1"]).success(),
        "(S (* ((w \"ÿþ\"))))\n"
    );
    let run = parse(b"\xE9", &[]);
    assert!(
        run.status == 1 && run.stderr.contains("--encoding"),
        "{run:?}"
    );
}
