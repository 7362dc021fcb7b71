//! `elr check` says what its verdict leaves out.

use crate::support::Folder;

const PARTS: &str = r#"digit = "0" | "1" .
    number = digit { digit } .
    sum = number { "+" number } .
    file = { sum ";" | word } ."#;

#[test]
fn a_verdict_on_a_small_part_names_the_likely_start_rule() {
    let folder = Folder::with_grammar(PARTS);
    let verdict = folder.elr(&["check", "g.elr"]).success();
    let expected = "this covers 1 of the 4 rules; as the start rule, `file` reaches 4";
    assert_eq!(verdict.lines().last(), Some(expected));

    let object = &folder
        .elr(&["check", "g.elr", "--json", "--start", "sum"])
        .objects()[0];
    assert_eq!([&object["covered_rules"], &object["rules"]], [3, 4]);
}

#[test]
fn the_last_line_says_if_undefined_names_keep_generate_from_working() {
    let verdict = Folder::with_grammar(PARTS)
        .elr(&["check", "g.elr", "--start", "file"])
        .success();
    let expected = "`generate` and `parse` will not work, for 1 undefined name: `word`";
    assert_eq!(verdict.lines().last(), Some(expected));
}

#[test]
fn denied_warnings_of_every_stage_fail_the_command() {
    let folder = Folder::with_grammar(r#"s = "a" ."#);
    folder.write("read.ebnf", "s = \"a\" | t .\nt = \"b\" ] .");
    folder.write("resolve.elr", r#"s = "a" . unused = "b" ."#);
    folder.write("parser.elr", "%shift in s\ns = \"a\" .");
    for command in ["check", "generate"] {
        folder.elr(&[command, "g.elr", "--deny-warnings"]).success();
        for file in ["read.ebnf", "resolve.elr", "parser.elr"] {
            let run = folder.elr(&[command, file, "--deny-warnings"]);
            assert_eq!(
                (run.status, run.stdout.as_str()),
                (1, ""),
                "{command} {file}"
            );
            assert!(run.stderr.starts_with("warning: "), "{}", run.stderr);
        }
    }
}
