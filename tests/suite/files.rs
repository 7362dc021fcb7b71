//! How the command writes its output files, and how it decodes its inputs.

use std::fs;
use std::process::Command;

use crate::support::{ELR, Folder};

const GRAMMAR: &str = "S = { c } .\nc = /[^ ]/ .\n";

fn names_in(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path()).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
#[cfg(unix)]
fn output_goes_where_a_dangling_link_leads() {
    let folder = Folder::with_grammar(GRAMMAR);
    folder.write("sub/keep", "");
    std::os::unix::fs::symlink("sub/second", folder.path().join("first")).unwrap();
    std::os::unix::fs::symlink("real.elr", folder.path().join("sub/second")).unwrap();
    let expected = folder.elr(&["convert", "g.elr"]).success();
    folder.elr(&["convert", "g.elr", "-o", "first"]).success();
    assert!(folder.path().join("first").is_symlink());
    assert_eq!(
        fs::read_to_string(folder.path().join("sub/real.elr")).unwrap(),
        expected
    );

    std::os::unix::fs::symlink("circle", folder.path().join("circle")).unwrap();
    let run = folder.elr(&["convert", "g.elr", "-o", "circle"]);
    assert_eq!(
        (run.status, run.stderr.trim()),
        (2, "error: cannot write circle: its links lead in a circle")
    );
}

#[test]
fn an_output_file_may_have_the_longest_name() {
    let folder = Folder::with_grammar(GRAMMAR);
    let name = "n".repeat(255);
    folder.elr(&["convert", "g.elr", "-o", &name]).success();
    assert_eq!(names_in(&folder), ["g.elr", &name]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_process_that_is_killed_while_writing_leaves_nothing() {
    let folder = Folder::with_grammar(GRAMMAR);
    folder.write("old.rs", "old");
    // The system kills a process that writes beyond the size limit.
    let script = format!("ulimit -c 0; ulimit -f 1; exec '{ELR}' generate g.elr -o old.rs");
    let run = folder.run(Command::new("sh").args(["-c", &script]), b"");
    assert_ne!(run.status, 0);
    assert_eq!(names_in(&folder), ["g.elr", "old.rs"]);
    assert_eq!(
        fs::read_to_string(folder.path().join("old.rs")).unwrap(),
        "old"
    );
}

#[test]
#[cfg(unix)]
fn a_grammar_on_standard_input_is_not_written_over() {
    let folder = Folder::with_grammar(GRAMMAR);
    let script = format!("exec '{ELR}' generate - -o g.elr < g.elr");
    let run = folder.run(Command::new("sh").args(["-c", &script]), b"");
    assert_eq!(
        (run.status, run.stderr.trim()),
        (2, "error: g.elr is an input, so it is not overwritten")
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("g.elr")).unwrap(),
        GRAMMAR
    );
}

fn decode(label: &str, bytes: &[u8]) -> String {
    let folder = Folder::with_grammar(GRAMMAR);
    folder
        .elr_with_input(
            &["parse", "g.elr", "--format", "sexp", "--encoding", label],
            bytes,
        )
        .success()
}

#[test]
fn utf16_with_no_byte_order_follows_the_mark() {
    let tree = "(S (* ((c \"é\"))))\n";
    for label in ["utf-16", "UTF-16", "ucs-2", "unicode"] {
        assert_eq!(decode(label, &[0xfe, 0xff, 0x00, 0xe9]), tree);
        assert_eq!(decode(label, &[0xff, 0xfe, 0xe9, 0x00]), tree);
        assert_eq!(decode(label, &[0xe9, 0x00]), tree);
    }
}

#[test]
fn all_names_of_latin1_mean_the_same() {
    for label in [
        "latin1",
        "latin-1",
        "l1",
        "iso_8859-1",
        "ISO-8859-1",
        "iso8859-1",
        "cp819",
    ] {
        assert_eq!(
            decode(label, &[0x80]),
            "(S (* ((c \"\\u0080\"))))\n",
            "{label}"
        );
    }
    for label in ["windows-1252", "cp1252"] {
        assert_eq!(decode(label, &[0x80]), "(S (* ((c \"€\"))))\n", "{label}");
    }
}
