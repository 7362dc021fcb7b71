//! `elr convert` and `elr init`.

use std::process::Command;

use crate::support::{Folder, optional, repo};

#[test]
fn a_converted_grammar_parses_what_the_original_does() {
    let folder = Folder::with_grammar(
        "list = \"(\" { item } \")\" .\nitem = word | list .\nword = /[a-z]+/ .\n",
    );
    folder
        .elr(&["convert", "g.elr", "--to", "w3c", "-o", "g.txt"])
        .success();
    let tree = |grammar| {
        folder
            .elr_with_input(&["parse", grammar, "--format", "sexp"], "(ab (c) d)")
            .success()
    };
    assert_eq!(tree("g.txt"), tree("g.elr"));
}

#[test]
fn overlays_and_the_start_rule_are_part_of_the_output() {
    let folder = Folder::with_grammar("%start a\na = b .\nb = \"x\" .\n");
    folder.write("o.elr", "%start b\nb = \"y\" [ a ] .\n");
    let convert =
        |more: &[&str]| folder.elr(&[&["convert", "g.elr", "--with", "o.elr"], more].concat());
    assert_eq!(
        convert(&[]).success(),
        "%start b\n\na = b .\nb = \"y\" [ a ] .\n"
    );
    assert_eq!(convert(&["--to", "pgen"]).success(), "b: 'y' [ a ]\na: b\n");
    assert_eq!(
        convert(&["--to", "pgen", "--start", "a"]).success(),
        "a: b\nb: 'y' [ a ]\n"
    );
    assert_eq!(convert(&["--start", "c"]).status, 2);
}

#[test]
fn an_undefined_name_gets_a_warning() {
    let run = Folder::with_grammar("a = b .").elr(&["convert", "g.elr", "--to", "yacc"]);
    assert!(
        run.stderr.starts_with("warning") && run.stderr.contains("`b`"),
        "{}",
        run.stderr
    );
    assert_eq!(run.success(), "%token b\n%%\na: b ;\n");
}

#[test]
fn bison_takes_what_is_written_for_it() {
    let Some(bison) = optional("/usr/bin/bison") else {
        return;
    };
    let folder = Folder::new();
    folder
        .elr(&[
            "convert",
            &repo("ebnf-grammars/json.elr"),
            "--to",
            "yacc",
            "-o",
            "json.y",
        ])
        .success();
    folder
        .run(Command::new(bison).args(["-Werror", "json.y"]), b"")
        .success();
}

#[test]
fn a_draft_is_enough_to_parse_and_replaces_no_file() {
    let folder = Folder::with_grammar("item = ident | number .\nlist = BEGIN { item } END .\n");
    folder.elr(&["init", "g.elr", "-o", "o.elr"]).success();
    let run = folder.elr_with_input(
        &["parse", "g.elr", "--with", "o.elr", "--format", "sexp"],
        "BEGIN x END",
    );
    assert_eq!(
        run.success(),
        "(list \"BEGIN\" (* ((item (|1 (ident \"x\"))))) \"END\")\n"
    );
    assert_eq!(folder.elr(&["init", "g.elr", "-o", "o.elr"]).status, 2);
}

#[test]
fn a_misprint_is_forgotten_once_an_overlay_replaces_its_rule() {
    let folder = Folder::new();
    folder
        .write("g.ebnf", "a = b b .\nb = ( \"x\" .\n")
        .write("o.elr", "b = \"x\" .\n");
    assert!(
        folder
            .elr(&["convert", "g.ebnf"])
            .stderr
            .contains("never closed")
    );
    assert_eq!(
        folder.elr(&["convert", "g.ebnf", "--with", "o.elr"]).stderr,
        ""
    );
}

#[test]
fn characters_in_an_overlay_cancels_the_tokens_that_were_guessed() {
    let folder = Folder::new();
    folder.write(
        "g.txt",
        "pair ::= count '.' word\ncount ::= [0-9]+\nword ::= [0-9a-z]+ | count '!'\n",
    );
    folder.write("o.elr", "%characters\n");
    assert!(
        folder
            .elr(&["convert", "g.txt"])
            .success()
            .contains("%token")
    );
    assert!(
        !folder
            .elr(&["convert", "g.txt", "--with", "o.elr"])
            .success()
            .contains("%token")
    );
    let status = |input| {
        folder
            .elr_with_input(&["parse", "g.txt", "--with", "o.elr"], input)
            .status
    };
    assert_eq!((status("1.2a"), status("1 .2a")), (0, 1));
}

#[test]
fn lines_name_the_part_of_a_file_that_holds_the_grammar() {
    let folder = Folder::new();
    folder.write(
        "g.md",
        "```\na = b .\nb = 'é' .\n```\nWords.\n```\nc = 'y' .\n```\n",
    );
    folder.write(
        "g.html",
        "<pre>\na = '&lt;' .\nb = 'é' .\n</pre>\n<p>Words.</p>\n<pre>\nc = 'y' .\n</pre>\n",
    );
    folder.write("g.elr", "// é\na = ( .\nb = 'é' .\n\n\n\nc = 'y' .\n");
    for file in ["g.md", "g.html", "g.elr"] {
        let convert = |lines| folder.elr(&["convert", file, "--lines", lines]);
        assert_eq!(convert("3-3").success(), "b = \"é\" .\n");
        assert_eq!(convert("3-").success(), "b = \"é\" .\nc = \"y\" .\n");
        assert!(convert("3-7").stderr.contains(&format!("{file}:7:1")));
        assert_eq!(
            ["0-3", "4-3", "3", "x-y", "99-"].map(|lines| convert(lines).status),
            [2; 5]
        );
    }
}

#[test]
fn tokens_keep_their_meaning_among_diagrams() {
    let folder = Folder::with_grammar(
        r##"%token id note count
        list = { id | note | count | "@" ( sign - "+" ) } .
        id = /[a-z]+/ | %nested("<", ">") .
        note = "#" [ "!" ] body .
        body = %nested("(", ")") .
        count = count "0" | "1" .
        sign = "+" | "-" | "*" ."##,
    );
    for notation in ["railroad", "dot"] {
        folder
            .elr(&["convert", "g.elr", "--to", notation, "-o", notation])
            .success();
        folder
            .elr_with_input(&["parse", notation], "a <<b>> #!(()) 100 @-")
            .success();
    }
}

#[test]
fn the_name_of_a_fragment_may_hold_parentheses() {
    let folder = Folder::new();
    folder.write(
        "g.txt",
        ">>-USE--| I/O unit(s) |--><\n\nI/O unit(s)\n\n|--DISK--|\n",
    );
    let run = folder.elr_with_input(&["parse", "g.txt", "--format", "sexp"], "USE DISK");
    assert_eq!(run.success(), "(start \"USE\" (I-O-unit-s \"DISK\"))\n");
}

#[test]
fn a_misprinted_first_rule_stays_the_start() {
    let folder = Folder::new();
    folder.write(
        "g.ebnf",
        "pair = half \",\" half } .\nhalf = \"x\" | \"(\" pair \")\" .\n",
    );
    for command in ["check", "parse", "generate"] {
        let run = folder.elr_with_input(&[command, "g.ebnf"], "x");
        assert!(
            run.status == 1
                && run
                    .stderr
                    .contains("the start rule `pair` has no definition"),
            "{}",
            run.stderr
        );
    }
    assert!(
        folder
            .elr(&["convert", "g.ebnf"])
            .success()
            .starts_with("%start pair\n")
    );
    folder
        .elr(&["check", "g.ebnf", "--start", "half"])
        .success();
    let overlays = [
        ("pair = half \",\" half .", "x,x"),
        ("pair = /p/ .", "(p)"),
        ("%start half\npair = \"p\" .", "x"),
    ];
    for (overlay, input) in overlays {
        folder.write("o.elr", overlay);
        folder
            .elr_with_input(&["parse", "g.ebnf", "--with", "o.elr"], input)
            .success();
    }
    folder.write("o.elr", "%start half");
    folder
        .elr(&["check", "g.ebnf", "--with", "o.elr"])
        .success();
    folder.write("g.ebnf", "pair half | half .\nhalf = \"x\" .\n");
    assert!(
        folder
            .elr(&["check", "g.ebnf"])
            .stderr
            .contains("the first rule that can be read is `half`")
    );
}

#[test]
fn hidden_characters_are_written_as_codes() {
    let text = "%skip / #|~!/\ns = t <n#> <u!> p \"#!\" .\nt = /a#\\#[!]/ .\n<n#> = \"n\" .\np = %prose\"see # and !\" .\n";
    let folder = Folder::with_grammar(&text.replace('#', "\u{1b}").replace('!', "\u{202e}"));
    let notations = [
        "elr", "wirth", "iso", "w3c", "abnf", "bnf", "pgen", "yacc", "dot", "railroad",
    ];
    let calls = notations.map(|to| vec!["convert", "g.elr", "--to", to]);
    for call in calls
        .into_iter()
        .chain([vec!["diagram", "g.elr"], vec!["init", "g.elr"]])
    {
        assert!(
            !folder.elr(&call).success().contains(['\u{1b}', '\u{202e}']),
            "{call:?}"
        );
    }
    folder
        .elr(&["convert", "g.elr", "-o", "back.elr"])
        .success();
    folder.write("o.elr", "<uU+202E> = \"u\" .\np = \"p\" .\n");
    for grammar in ["g.elr", "back.elr"] {
        let input = "a\u{1b}\u{1b}\u{202e}nup\u{1b}\u{202e}";
        folder
            .elr_with_input(&["parse", grammar, "--with", "o.elr"], input)
            .success();
    }
}

#[test]
fn a_tab_in_a_regex_keeps_its_meaning() {
    let folder = Folder::with_grammar("s = /a\tb/ /(?x)c\td/ .");
    assert_eq!(
        folder.elr(&["convert", "g.elr"]).success(),
        "s = /a\\tb/ /(?x)c d/ .\n"
    );
}
