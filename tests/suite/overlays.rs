//! Overlay edits that are smaller than a rule, and grammars in several files.

use crate::support::{Folder, Run};

fn with_overlay(grammar: &str, overlay: &str) -> Folder {
    let folder = Folder::with_grammar(grammar);
    folder.write("o.elr", overlay);
    folder
}

/// The grammar after its edits, with single blanks.
fn edited(grammar: &str, overlay: &str) -> String {
    let text = with_overlay(grammar, overlay)
        .elr(&["convert", "g.elr", "--with", "o.elr"])
        .success();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn parse(folder: &Folder, arguments: &[&str], input: &str) -> Run {
    folder.elr_with_input(&[&["parse", "--format", "sexp"], arguments].concat(), input)
}

#[test]
fn an_alternative_is_dropped_by_its_symbols_or_its_number() {
    let grammar = r#"S = "a" | "a" "b" | "c" ( "d" | "e" | "f" ) ."#;
    assert_eq!(
        edited(grammar, r#"%drop "a" in S"#),
        r#"S = "a" "b" | "c" ( "d" | "e" | "f" ) ."#
    );
    assert_eq!(
        edited(grammar, r#"%drop "b" in S"#),
        r#"S = "a" | "c" ( "d" | "e" | "f" ) ."#
    );
    assert_eq!(
        edited(grammar, r#"%drop "e" in S"#),
        r#"S = "a" | "a" "b" | "c" ( "d" | "f" ) ."#
    );
    // Numbers are those of the printed rule, whatever was dropped before.
    assert_eq!(
        edited(grammar, "%drop 1 in S\n%drop 3 in S"),
        r#"S = "a" "b" ."#
    );
    assert_eq!(
        edited(grammar, "%drop \"d\" in S\n%drop 3 in S\n%drop 3 in S"),
        r#"S = "a" | "a" "b" ."#
    );
}

#[test]
fn a_printed_alternative_gets_a_precedence() {
    let grammar = r#"E = E "-" E | E "*" E | "-" E | "n" ."#;
    let levels = "%left \"-\"\n%left \"*\"\n%precedence negation\n";
    let tree = |overlay: &str| {
        parse(
            &with_overlay(grammar, overlay),
            &["g.elr", "--with", "o.elr"],
            "- n * n",
        )
        .success()
    };
    assert!(tree(levels).starts_with("(E (|3 "));
    assert!(tree(&format!("{levels}%prec \"-\" E in E as negation")).starts_with("(E (|2 "));
}

#[test]
fn merged_rules_are_no_longer_in_conflict() {
    let grammar = "S = variable | field | call \"(\" \")\" .\nvariable = name .\nfield = name .\ncall = name | \"new\" .\nname = /[a-z]+/ .";
    assert_eq!(
        Folder::with_grammar(grammar)
            .elr(&["check", "g.elr"])
            .status,
        1
    );
    let folder = with_overlay(grammar, "%merge variable field into name");
    assert_eq!(
        parse(
            &folder,
            &["g.elr", "--with", "o.elr", "--engine", "lr"],
            "x"
        )
        .success(),
        "(S (|1 (name \"x\")))\n"
    );
    assert_eq!(
        edited(grammar, "%merge variable field call into use"),
        r#"S = use | use "(" ")" . use = name | "new" . name = /[a-z]+/ ."#
    );
}

#[test]
fn every_faulty_edit_is_reported() {
    let grammar =
        "S = \"a\" T | \"b\" T | U .\nT = \"t\" .\nU = \"u\" | word .\nword = /[a-z]+/ .\n";
    let overlay = "%drop T in S\n%drop \"z\" in S\n%drop 4 in S\n%drop \"t\" in T\n%prec 1 in S\n%drop 1 in Z\n%merge U into word\n";
    insta::assert_snapshot!(
        with_overlay(grammar, overlay)
            .elr(&["check", "g.elr", "--with", "o.elr"])
            .transcript()
    );
}

#[test]
fn included_files_join_the_grammar_in_any_notation() {
    let folder = Folder::with_grammar(
        "%include \"parts/sum.elr\"\nList = Sum { \",\" Sum } .\nAtom |= \"x\" .\nnumber = /[0-9]+/ .\n",
    );
    // Names are relative to the including file, and a circle of files does no harm.
    folder.write(
        "parts/sum.elr",
        "%include \"atom.bnf\" \"../g.elr\"\nSum = Atom { \"+\" Atom } .\nnumber = /0/ .\n",
    );
    folder.write(
        "parts/atom.bnf",
        "<Atom> ::= <number> | \"(\" <Sum> \")\"\n",
    );
    let run = parse(&folder, &["g.elr"], "12, x");
    assert_eq!(run.stderr, "");
    assert_eq!(
        run.stdout,
        "(List (Sum (Atom (|1 (number \"12\"))) (*)) (* (\",\" (Sum (Atom (|3 \"x\")) (*)))))\n"
    );
    assert_eq!(
        folder
            .elr(&["convert", "g.elr", "-o", "parts/sum.elr"])
            .status,
        2
    );
}

#[test]
fn a_missing_included_file_is_named_at_its_place() {
    let run = Folder::with_grammar("S = \"a\" .\n%include \"gone.elr\"\n").elr(&["check", "g.elr"]);
    assert_eq!(run.status, 2);
    assert!(
        run.stderr.contains("cannot read gone.elr") && run.stderr.contains("g.elr:2:10"),
        "{}",
        run.stderr
    );
}
