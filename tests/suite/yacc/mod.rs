//! A `.y` file means what it means to Bison, whether elr reads it or writes it.

mod bison;
mod random;

use std::process::Command;

use crate::support::{Folder, optional, repo};

const BISON: &str = "/usr/bin/bison";

fn with_file(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.y", text);
    folder
}

fn tree(folder: &Folder, more: &[&str], input: &str) -> String {
    let arguments = [&["parse", "g.y", "--format", "sexp"], more].concat();
    let tree = folder.elr_with_input(&arguments, input).success();
    tree.trim().to_owned()
}

#[test]
fn an_alternative_whose_last_token_has_no_level_has_none() {
    let rules = "%%\ne: e '?' e ':' e | e '+' e | 'n' ;";
    let open = with_file(&format!("%left '+'\n%right '?'\n{rules}"));
    assert_eq!(open.elr(&["check", "g.y"]).status, 1);

    let expected = with_file(&format!("%left '+'\n%right '?'\n%expect 2\n{rules}"));
    let run = expected.elr(&["check", "g.y"]);
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    let n = r#"(e (|3 "n"))"#;
    assert_eq!(
        tree(&expected, &[], "n?n:n+n"),
        format!(r#"(e (|1 {n} "?" {n} ":" (e (|2 {n} "+" {n}))))"#)
    );
}

#[test]
fn a_wrong_count_settles_nothing() {
    let folder = with_file("%expect 3\n%%\ns: 'i' s | 'i' s 'e' s | 'x' ;");
    let run = folder.elr(&["check", "g.y"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("1 shift/reduce and 0 reduce/reduce"));
}

#[test]
fn the_count_includes_conflicts_of_actions_and_of_error() {
    let rules = "s: 'i' s | 'i' s 'e' s | 'x' { } 'y' | 'x' 'y' 'z' | error | error 'e' ;";
    let run = with_file(&format!("%expect 3\n%%\n{rules}")).elr(&["check", "g.y"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
}

#[test]
fn a_conflict_that_precedence_puts_out_of_reach_does_not_count() {
    let rules = "s: a 'x' | 'n' 'x' e ;\na: 'n' %prec HIGH ;\ne: e '+' e | 'n' ;";
    let folder = with_file(&format!("%left 'x'\n%left HIGH\n%%\n{rules}"));
    let run = folder.elr(&["check", "g.y"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(run.stderr.contains("the parser never reads this"));
}

#[test]
fn dprec_chooses_among_the_trees_of_a_generalised_parser() {
    let rules = "s: error | call ';' %dprec 1 ;\ns: declaration ';' %dprec 2 ;\n\
                 call: 't' '(' 'x' ')' ;\ndeclaration: 't' '(' 'x' ')' ;";
    let folder = with_file(&format!("%glr-parser\n%expect-rr 1\n%%\n{rules}"));
    assert!(
        folder
            .elr(&["check", "g.y"])
            .success()
            .starts_with("generalised")
    );
    assert!(tree(&folder, &[], "t(x);").starts_with("(s (|2 (declaration "));

    let nested = with_file("%glr-parser\n%%\ne: e '*' e %dprec 1 | e '+' e %dprec 2 | 'n' ;");
    assert!(
        nested
            .elr(&["check", "g.y"])
            .stderr
            .contains("does not decide how")
    );
}

#[test]
fn without_default_precedence_only_prec_gives_a_level() {
    let file = |prec| {
        with_file(&format!(
            "%no-default-prec\n%left '+'\n%%\ne: e '+' e {prec} | 'n' ;"
        ))
    };
    assert_eq!(file("").elr(&["check", "g.y"]).status, 1);
    file("%prec '+'").elr(&["check", "g.y"]).success();
}

#[test]
fn a_token_is_not_the_literal_that_is_spelt_like_it() {
    let rules = "s: a | b ;\na: 'x' STAR ;\nb: 'x' '*' | '(' \"*\" ;";
    let folder = with_file(&format!("%token STAR \"*\"\n%%\n{rules}"));
    let run = folder.elr(&["check", "g.y"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(run.stderr.contains("are both spelt \"*\""));
    assert_eq!(
        tree(&folder, &[], "(*"),
        r#"(s (|2 (b (|2 "(" (STAR "*")))))"#
    );
}

#[test]
fn an_overlay_beats_an_alias_only_if_it_says_something_else() {
    let folder = with_file("%token PLUS \"plus\"\n%left PLUS\n%%\ns: s PLUS s | 'a' ;");
    let a = r#"(s (|2 "a"))"#;
    folder.write("sign.elr", r#"PLUS = "+" ."#);
    folder
        .elr(&["check", "g.y", "--with", "sign.elr"])
        .success();
    assert_eq!(
        tree(&folder, &["--with", "sign.elr"], "a+a"),
        format!(r#"(s (|1 {a} (PLUS "+") {a}))"#)
    );
    folder.write("same.elr", r#"PLUS = "plus" ."#);
    assert_eq!(
        tree(&folder, &["--with", "same.elr"], "a plus a"),
        format!(r#"(s (|1 {a} "plus" {a}))"#)
    );
}

#[test]
fn grmtools_has_types_and_quotes_the_names_of_tokens() {
    let folder = with_file(
        "%start Sum\n%avoid_insert \"INT\"\n%%\n\
         Sum -> Result<u64, Box<dyn std::error::Error + 'static>>:\n\
           Sum '+' One { fn f<'a>(x: &'a str) { '}'; } Ok($1? + $3?) } | One { $1 } ;\n\
         One -> (u64, [u8; 2]): 'INT' { todo!() } ;\n%%\nuse std::error::Error;",
    );
    assert_eq!(
        folder.elr(&["convert", "g.y"]).success(),
        "%start Sum\n%token INT\n\nSum = Sum \"+\" One | One .\nOne = INT .\n"
    );
}

/// The `.y` file for `grammar`, which Bison must take with no warning.
fn for_bison(grammar: &str) -> Option<(Folder, String)> {
    let bison = optional(BISON)?;
    let folder = Folder::with_grammar(grammar);
    let text = folder.elr(&["convert", "g.elr", "--to", "yacc"]).success();
    let run = folder
        .write("g.y", &text)
        .run(Command::new(bison).args(["-Werror", "g.y"]), b"");
    assert_eq!(run.status, 0, "{text}{}", run.stderr);
    Some((folder, text))
}

#[test]
fn written_files_keep_precedence() {
    let calculator = std::fs::read_to_string(repo("ebnf-grammars/calculator.elr")).unwrap();
    let grammars = [
        calculator.as_str(),
        "%right \"?\"\n%left \"+\" \"-\"\ne = e \"?\" e \":\" e | e ( \"+\" | \"-\" ) e | \"n\" .",
        "%left \"-\"\n%precedence sign\ne = sign e | e \"-\" e | \"n\" .\nsign = \"-\" | \"!\" .",
        "%nonassoc \"then\"\n%nonassoc \"else\"\ns = \"then\" s [ \"else\" s ] | \"x\" .",
        "%shift\ns = \"if\" s [ \"else\" s ] | \"x\" .",
    ];
    for grammar in grammars {
        for_bison(grammar);
    }
}

#[test]
fn precedence_in_a_loop_is_not_lost_in_silence() {
    let folder = Folder::with_grammar("%left \"+\"\ne = e ( \"+\" e )+ | \"n\" .");
    let run = folder.elr(&["convert", "g.elr", "--to", "yacc"]);
    assert!(
        run.stderr
            .contains("cannot say precedence within a repetition")
    );
}

#[test]
fn written_files_have_only_escapes_that_bison_reads() {
    let grammar = "%characters\ns = \"≤\" %x200B %x85 %x7F \"'\" | %x00 .";
    let Some((folder, text)) = for_bison(grammar) else {
        return;
    };
    let line = text.lines().find(|line| line.starts_with("s:")).unwrap();
    assert_eq!(
        line,
        r#"s: "≤" "\342\200\213" "\302\205" '\177' '\'' | s_token ;"#
    );
    let own = folder.elr(&["convert", "g.y"]).success();
    assert!(
        own.contains(r#"s = "≤" %x200B %x85 %x7F "'" | s_token ."#),
        "{own}"
    );
}
