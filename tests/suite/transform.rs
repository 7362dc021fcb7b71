//! `elr transform`: the textbook examples, and what stays of a grammar around its rules.

use insta::assert_snapshot;

use crate::support::{Folder, files, repo, shared};

/// The messages and the result.
fn transformed(grammar: &str, flags: &str) -> String {
    let arguments: Vec<&str> = ["transform", "g.elr"]
        .into_iter()
        .chain(flags.split_whitespace())
        .collect();
    let run = Folder::with_grammar(grammar).elr(&arguments);
    if run.status == 0 {
        run.stderr + &run.stdout
    } else {
        run.transcript()
    }
}

const SUMS: &str =
    r#"E = E "+" T | E "-" T | T . T = T "*" F | T "/" F | F . F = "(" E ")" | "id" ."#;

#[test]
fn direct_left_recursion_becomes_a_loop_and_then_the_textbooks_helper() {
    assert_snapshot!(transformed(SUMS, "--left-recursion"), @r#"
    E = T { "+" T | "-" T } .
    T = F { "*" F | "/" F } .
    F = "(" E ")" | "id" .
    "#);
    assert_snapshot!(transformed(SUMS, "--left-recursion --bnf"), @r#"
    E = T E_1 .
    E_1 = "+" T E_1 | "-" T E_1 | .
    T = F T_1 .
    T_1 = "*" F T_1 | "/" F T_1 | .
    F = "(" E ")" | "id" .
    "#);
}

#[test]
fn indirect_left_recursion_is_solved_in_the_last_rule_of_its_cycle() {
    let two = r#"A1 = A2 "α" | "β" . A2 = A1 "γ" | A2 "δ" ."#;
    assert_snapshot!(transformed(two, "--left-recursion --bnf"), @r#"
    A1 = A2 "α" | "β" .
    A2 = "β" "γ" A2_1 .
    A2_1 = "α" "γ" A2_1 | "δ" A2_1 | .
    "#);
    let three = r#"A = C "α" | A "α" . B = A "β" | "γ" . C = B "δ" | "φ" ."#;
    assert_snapshot!(transformed(three, "--left-recursion"), @r#"
    A = C "α" { "α" } .
    C = ( "γ" "δ" | "φ" ) { "α" { "α" } "β" "δ" } .
    "#);
}

#[test]
fn the_rule_that_most_others_start_with_takes_the_loop() {
    let grammar =
        r#"Path = Field | Call | "name" . Field = Path "." "name" . Call = Path "(" ")" ."#;
    assert_snapshot!(transformed(grammar, "--left-recursion"), @r#"Path = "name" { "." "name" | "(" ")" } ."#);
}

#[test]
fn left_recursion_is_found_behind_what_matches_nothing() {
    assert_snapshot!(transformed(r#"S = Sign S "!" | "n" . Sign = "-" | ."#, "--left-recursion"), @r#"
    S = ( Sign_1 S "!" | "n" ) { "!" } .
    Sign_1 = "-" .
    "#);
}

#[test]
fn common_starts_are_factored() {
    assert_snapshot!(transformed(r#"A = B "a" C D | B "a" C E ."#, "--left-factor --bnf"), @r#"
    A = B "a" C A_1 .
    A_1 = D | E .
    "#);
    let conditional = r#"S = "if" E "then" S "endif" | "if" E "then" S "else" S "endif" | "s" ."#;
    assert_snapshot!(transformed(conditional, "--left-factor --bnf"), @r#"
    S = "if" E "then" S S_1 | "s" .
    S_1 = "endif" | "else" S "endif" .
    "#);
    assert_snapshot!(transformed(r#"S = [ "a" ] "b" | "a" "c" | "b" "d" ."#, "--left-factor"), @r#"S = "a" ( "b" | "c" ) | "b" [ "d" ] ."#);
}

#[test]
fn flags_apply_in_their_order_and_may_repeat() {
    let grammar = r#"S = "a" [ "b" ] ."#;
    assert_snapshot!(transformed(grammar, "--epsilon --bnf"), @r#"
    S = "a" S_1 .
    S_1 = "b" | .
    "#);
    assert_snapshot!(transformed(grammar, "--epsilon --bnf --epsilon"), @r#"
    S = "a" S_1 | "a" .
    S_1 = "b" .
    "#);
    assert!(transformed(grammar, "").ends_with("(exit status 2)"));
}

#[test]
fn a_long_run_of_optional_calls_does_not_blow_up() {
    let result = transformed(
        &format!(r#"S = {}"z" . A = "a" | ."#, "A \"-\" ".repeat(60)),
        "--epsilon",
    );
    assert!(
        result.starts_with("S =") && result.len() < 100_000,
        "{result}"
    );
}

#[test]
fn a_result_beyond_the_limits_is_refused() {
    let result = transformed(
        r#"S = ( ( "a"^1000 "b" )^1000 "c" )^1000 ."#,
        "--bnf --limit steps=1000000",
    );
    assert!(
        result.contains("the limit of") && result.ends_with("(exit status 2)"),
        "{result}"
    );
}

#[test]
fn tokens_keep_their_pieces_and_untouched_rules_their_labels() {
    let grammar = r##"
        %token number
        %label Pair left right
        %label List first rest
        %greedy Lost
        List = Pair { "," Pair } .
        Pair = number "#" digits .
        number = digits [ "." digits ] .
        digits = ( "0" | "1" )+ .
        Lost = key:"x" "y" -> Kept | "z" .
    "##;
    assert_snapshot!(transformed(grammar, "--bnf"), @r##"
    warning: declarations that settle conflicts may act differently on the new rules
     --> g.elr:5:9
      |
    5 |         %greedy Lost
      |         ^^^^^^^^^^^^
      |
      = help: `elr check` shows what is settled in the result

    %token number
    %greedy Lost

    List = Pair List_1 .
    List_1 = "," Pair List_1 | .
    Pair = number "#" digits_1 .
    number = digits [ "." digits ] .
    digits = ( "0" | "1" )+ .
    digits_1 = digits_2 digits_3 .
    digits_2 = "0" | "1" .
    digits_3 = "0" digits_3 | "1" digits_3 | .
    Lost = key:"x" "y" -> Kept | "z" .
    "##);
    assert_snapshot!(transformed(grammar, "--useless --start Pair"), @r##"
    %token number
    %label Pair left right

    Pair = number "#" digits .
    number = digits [ "." digits ] .
    digits = ( "0" | "1" )+ .
    "##);
}

#[test]
fn a_rule_that_comes_down_to_one_regex_stays_a_rule() {
    assert_snapshot!(transformed("S = /[a-z]+/ | U . U = U U .", "--useless"), @"S = /[a-z]+/ () .");
}

#[test]
fn precedence_is_kept_with_a_warning() {
    let grammar =
        "%left \"+\"\n%precedence SIGN\nE = E \"+\" E | \"+\" E %prec SIGN | \"n\" [ \"!\" ] .";
    assert_snapshot!(transformed(grammar, "--bnf"), @r#"
    warning: declarations that settle conflicts may act differently on the new rules
     --> g.elr:1:1
      |
    1 | %left "+"
      | ^^^^^^^^^
      |
      = help: `elr check` shows what is settled in the result

    %left "+"
    %precedence SIGN

    E = E "+" E | "+" E %prec SIGN | "n" E_1 .
    E_1 = "!" | .
    "#);
}

#[test]
fn real_grammars_still_parse_their_programs() {
    let Some(reports) = shared("reports") else {
        return;
    };
    let report = files(&reports, &["ebnf", "txt"])
        .into_iter()
        .find(|file| file.contains("oberon07"))
        .unwrap();
    let (folder, overlay) = (Folder::new(), repo("ebnf-grammars/overlays/oberon07.elr"));
    let program = std::fs::read_to_string(repo("tests/programs/Trees.Mod")).unwrap();
    for flags in [["--left-factor", "--epsilon"], ["--bnf", "--chains"]] {
        folder
            .elr(
                &[
                    &["transform", &report, "--with", &overlay, "-o", "new.elr"],
                    &flags[..],
                ]
                .concat(),
            )
            .success();
        let status = |text: &str| {
            folder
                .elr_with_input(&["parse", "new.elr", "--format", "none"], text)
                .status
        };
        assert_eq!(
            (status(&program), status(&program.replacen(":=", "=", 1))),
            (0, 1),
            "{flags:?}"
        );
    }
}
