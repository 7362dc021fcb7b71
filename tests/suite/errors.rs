//! What a syntax error says, to people and to programs.

use insta::assert_snapshot;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::support::{Folder, Run, repo};

const STATEMENTS: &str = r#"
    Program = { Statement } .
    Statement = name "=" Sum ";" | "while" Sum "do" { Statement } "end" .
    Sum = Term { Operator Term } .
    Operator = "+" | "-" | "*" | "/" | "<" | ">" .
    Term = name | number | "nil" | "true" | "false" | "(" Sum ")" | "[" Sum "]" .
    name = /[a-z]+/ .
    number = /[0-9]+/ .
"#;

fn parse(grammar: &str, input: &str) -> String {
    Folder::with_grammar(grammar)
        .elr_with_input(&["parse", "g.elr"], input)
        .transcript()
}

fn json(flags: &[&str], input: impl AsRef<[u8]>) -> Run {
    Folder::new().elr_with_input(
        &[&["parse", &repo("ebnf-grammars/json.elr")], flags].concat(),
        input,
    )
}

fn first_error(input: impl AsRef<[u8]>) -> Value {
    json(&["--format", "json"], input).objects()[0]["errors"][0].take()
}

#[test]
fn rules_stand_for_long_lists() {
    assert_snapshot!(parse(
        STATEMENTS,
        "a = ;\nb = 1 + 2 + 3;\nc = d = 4;\nwhile a do\n  b = 1;\n"
    ));
}

#[test]
fn a_list_that_no_rule_shortens_is_cut() {
    let words: Vec<_> = ('a'..='t').map(|c| format!("\"{c}\"")).collect();
    let grammar = format!("S = \"(\" ({}) \")\" .", words.join(" | "));
    assert_snapshot!(parse(&grammar, "()"));
    let run = Folder::with_grammar(&grammar)
        .elr_with_input(&["parse", "g.elr", "--format", "json"], "()");
    assert_eq!(run.objects()[0]["errors"][0]["expected"], json!(words));
}

#[test]
fn a_broken_token_says_where_it_breaks_off() {
    let note = |input| {
        json(&[], input)
            .stderr
            .lines()
            .find_map(|line| Some(line.split_once("cannot go on with ")?.1.to_owned()))
    };
    assert_eq!(note("[\"é\\x\"]").as_deref(), Some("`x` at 1:5"));
    assert_eq!(note("[trü]").as_deref(), Some("`ü` at 1:4"));
    assert_eq!(
        [note("[?]"), note("[\"open"), note("[1 2]")],
        [None, None, None]
    );
}

#[test]
fn the_innermost_open_bracket_is_named() {
    assert_snapshot!(parse(STATEMENTS, "a = (1 +\n  [(2) * 3\n  + 4);\n"));
}

#[test]
fn layout_and_unclosed_comments_are_put_in_words() {
    let grammar = r#"
        %indent NEWLINE INDENT DEDENT "(" ")"
        %skip /\s+/ comment
        Lines = { name "=" name NEWLINE | name ":" NEWLINE INDENT Lines DEDENT } .
        name = /[a-z]+/ .
        comment = %nested("/*", "*/") .
    "#;
    let inputs = [
        "a =\nb = c\n",
        "a:\n    b = c\n  d = e\n",
        "a = b /* c\nd = e\n",
    ];
    assert_snapshot!(
        Folder::with_grammar(grammar)
            .parse_all(&["g.elr"], &inputs)
            .transcript()
    );
}

#[test]
fn columns_count_characters_and_carets_count_cells() {
    for front in [
        "\t\t",
        "\"日本語\",",
        "\"e\u{301}é\",\t",
        "\"😀🚀\",",
        "\"한글ｶﾅＡ\",",
        "\"हिन्\u{200d}\u{a0}\",",
    ] {
        let input = format!("[\r\n{front}  ?]\r\n");
        let error = first_error(&input);
        assert_eq!(
            (&error["line"], &error["column"]),
            (&json!(2), &json!(front.chars().count() + 3))
        );
        let message = json(&[], &input).stderr;
        let cells = |mark| {
            message
                .lines()
                .skip(2)
                .find_map(|line| line.split_once(mark))
                .unwrap()
                .0
                .width()
        };
        assert_eq!(cells('?'), cells('^'), "{message}");
        assert!(!message.contains(['\t', '\r', '␍']), "{message}");
    }
}

#[test]
fn a_long_line_is_shown_around_the_error() {
    assert_snapshot!(
        json(&[], format!("[{0}true false, {0}0]", "1234, ".repeat(500))).transcript()
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::with_grammar("S = %x1B \"a\" | \"b\" .");
    let run = folder
        .write("in\u{1b}put", "\u{7}\u{9b}\u{202e}\u{1b}[2J\0")
        .elr(&["parse", "g.elr", "in\u{1b}put"]);
    assert_eq!(run.status, 1);
    assert!(
        !run.stderr
            .contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
        "{:?}",
        run.stderr
    );
}

#[test]
fn json_has_the_place_the_tokens_and_the_repair() {
    let expected = json!({
        "start": 7, "end": 8, "line": 2, "column": 3, "expected": ["\",\"", "\"]\""],
        "message": "expected \",\" or \"]\", found \"}\"", "inserted": ["\"]\""], "skipped": { "start": 7, "end": 8 }
    });
    assert_eq!(first_error("[1, \n2 }"), expected);
}

#[test]
fn an_invalid_byte_has_its_place() {
    let place = |input: &[u8]| {
        ["start", "line", "column"].map(|key| first_error(input)[key].as_u64().unwrap())
    };
    assert_eq!(place(b"[\n\"\xc3\xa9\xff\"]"), [5, 2, 3]);
    assert_eq!(place(b"\xff\xfe[\0\n\0\"\0\0\xdc\"\0"), [8, 2, 2]);
}

#[test]
fn messages_are_bounded_and_json_is_not() {
    let input = format!("[{}0]", "1, 2, 3 ".repeat(100));
    let run = json(&["--format", "json"], input);
    assert_eq!(run.objects()[0]["errors"].as_array().unwrap().len(), 100);
    assert_eq!(run.stderr.matches("-->").count(), 20);
    assert!(run.stderr.contains("100 errors in all"), "{}", run.stderr);
}

#[test]
fn the_tree_of_a_rejected_input_is_printed_on_request() {
    let input = "[1 2, 3, 4 ?]";
    assert_eq!(
        ["sexp", "tree"].map(|format| json(&["--format", format], input).stdout),
        ["", ""]
    );
    let trees = ["sexp", "tree", "json"]
        .map(|format| json(&["--format", format, "--partial"], input).stdout);
    assert_snapshot!(trees.concat());
}
