//! The top-down classes, their sets and tables, and the predictive engine.

use insta::assert_snapshot;
use serde_json::json;

use crate::cases::check_case;
use crate::support::{Folder, cases};

fn elr(grammar: &str, command: &str, flags: &str, input: &str) -> crate::support::Run {
    let arguments: Vec<&str> = [command, "g.elr"]
        .into_iter()
        .chain(flags.split_whitespace())
        .collect();
    Folder::with_grammar(grammar).elr_with_input(&arguments, input)
}

fn check(grammar: &str, class: &str) -> String {
    elr(grammar, "check", &format!("--class {class}"), "").transcript()
}

fn is_in(grammar: &str, class: &str) -> bool {
    let run = elr(grammar, "check", &format!("--class {class}"), "");
    assert!(run.status < 2, "{}", run.transcript());
    run.status == 0
}

fn inspect(grammar: &str, flags: &str) -> String {
    elr(grammar, "inspect", flags, "").success()
}

const SUMS: &str =
    r#"E = T E1 . E1 = "+" T E1 | . T = F T1 . T1 = "*" F T1 | . F = "(" E ")" | "id" ."#;
const NOT_STRONG: &str = r#"Z = "a" A "a" "b" | "b" A "b" "b" . A = | "a" ."#;

#[test]
fn the_engine_gives_the_trees_and_errors_of_every_top_down_case() {
    for case in cases().iter().filter(|case| {
        ["ell1", "ell2", "ell3"]
            .iter()
            .any(|k| case["classes"][k] == true)
    }) {
        check_case(case, &["--engine", "ll"]);
    }
}

#[test]
fn textbook_grammars_are_in_their_classes() {
    let three = r#"Z = X . X = Y | "b" Y "a" . Y = "c" | "c" "a" ."#;
    let never = r#"Z = X . X = Y "c" | Y "d" . Y = "a" | "b" Y ."#;
    for (grammar, inside, outside) in [
        (SUMS, "sll1", "ll0"),
        (NOT_STRONG, "ll2", "ll1"),
        (NOT_STRONG, "sll3", "sll2"),
        (three, "ll3", "ll2"),
    ] {
        assert!(
            is_in(grammar, inside) && !is_in(grammar, outside),
            "{grammar}"
        );
    }
    assert!(!is_in(never, "ll40"));
    assert!(is_in(
        &elr(never, "transform", "--left-factor --bnf", "").success(),
        "ll1"
    ));
}

#[test]
fn long_lookahead_is_decided_exactly() {
    let grammar = r#"S = A "x" | B "y" . A = ( "a" | "b" )^7 . B = ( "a" | "b" )^7 ."#;
    assert!(is_in(grammar, "ell8") && !is_in(grammar, "ell7"));
    assert_eq!(
        elr(
            grammar,
            "parse",
            "--engine ll --k 8 --format none",
            "a b a b a b a y"
        )
        .status,
        0
    );
    assert_eq!(
        elr(
            grammar,
            "parse",
            "--engine ll --format none",
            "a b a b a b a y"
        )
        .status,
        1
    );
    let undecided = elr(grammar, "check", "--class ell8 --limit steps=20000", "");
    assert!(
        undecided.status == 2 && undecided.stderr.contains("undecided"),
        "{}",
        undecided.transcript()
    );
}

#[test]
fn a_conflict_points_at_its_operator() {
    let grammar = r#"
Block = "{" [ Item { "," Item } [ "," ] ] "}" .
Item = "x" "=" Value | "x" "(" ")" .
Value = "n" [ "," "n" ] .
"#;
    assert_snapshot!(check(grammar, "ell1"), @r#"
    error: a loop in `Block` is not decided by the next token
     --> g.elr:2:22
      |
    2 | Block = "{" [ Item { "," Item } [ "," ] ] "}" .
      |                    --^^^^^^^^--
      |                    | |
      |                    | `","` can start another round
      |                    and can follow the loop
      |
      = note: example: "{" Item • ","

    error: a choice in `Item` is not decided by the next token
     --> g.elr:3:8
      |
    3 | Item = "x" "=" Value | "x" "(" ")" .
      |        ^^^^^^^^^^^^^   ----------- and fits alternative 2
      |        |
      |        `"x"` fits alternative 1
      |
      = note: example: "{" • "x"
      = help: `elr transform --left-factor` moves a common start in front of its choice

    error: an option in `Value` is not decided by the next token
     --> g.elr:4:15
      |
    4 | Value = "n" [ "," "n" ] .
      |             --^^^^^^^--
      |             | |
      |             | `","` can start the option
      |             and can follow the option
      |
      = note: example: "{" "x" "=" "n" • ","
      = note: the grammar is ELL(2)

    the grammar is not ELL(1)
    (exit status 1)
    "#);
    assert_snapshot!(check(NOT_STRONG, "sll2"), @r#"
    error: a choice in `A` is not decided by the next 2 tokens
     --> g.elr:1:43
      |
    1 | Z = "a" A "a" "b" | "b" A "b" "b" . A = | "a" .
      |                                     -     ^^^ `"a" "b"` fits alternative 2
      |                                     |
      |                                     and fits alternative 1
      |
      = note: the two fit after different calls of `A`, which a strong parser ignores
      = note: the grammar is LL(2)

    the grammar is not SLL(2)
    (exit status 1)
    "#);
    let diagram = "S = %diagram {\n  start 0; end 1;\n  0 -> 1 : \"a\";\n  1 -> 1 : \"b\" S;\n} .";
    assert_snapshot!(check(diagram, "ell2"), @r#"
    error: a fork in `S` is not decided by the next 2 tokens
     --> g.elr:4:3
      |
    1 |   S = %diagram {
      |  _____-
    2 | |   start 0; end 1;
    3 | |   0 -> 1 : "a";
    4 | |   1 -> 1 : "b" S;
      | |   ^^^^^^^^^^^^^^ `"b" "a"` fits this edge
    5 | | } .
      | |_- and can follow the diagram
      |
      = note: example: "a" "b" "a" • "b" "a"

    the grammar is not ELL(2)
    (exit status 1)
    "#);
}

#[test]
fn left_recursion_is_shown_as_its_cycle() {
    assert_snapshot!(check("A = [ \"-\" ] B \"x\" | \"a\" .\nB = N A \"y\" .\nN = { \"n\" } .", "ell2"), @r#"
    error: `A` is left-recursive: A → B → A
     --> g.elr:1:13
      |
    1 | A = [ "-" ] B "x" | "a" .
      |             ^ `A` can start with `B`
    2 | B = N A "y" .
      |       - `B` can start with `A`
      |
      = note: a top-down parser would go round this cycle without reading a token
      = help: `elr transform --left-recursion` rewrites it, into a loop where that is possible

    the grammar is not ELL(2)
    (exit status 1)
    "#);
}

#[test]
fn sets_are_those_of_the_textbooks() {
    let optional = r#"S = A B C . A = "a" A | . B = "b" | . C = "c" | "d" ."#;
    assert_snapshot!(inspect(optional, "--sets"), @r#"
    S
      FIRST_1   "a", "b", "c", "d"
      FOLLOW_1  $end
    A (nullable)
      FIRST_1   "a", ε
      FOLLOW_1  "b", "c", "d"
    B (nullable)
      FIRST_1   "b", ε
      FOLLOW_1  "c", "d"
    C
      FIRST_1   "c", "d"
      FOLLOW_1  $end
    "#);
    assert_snapshot!(inspect(SUMS, "--sets"), @r#"
    E
      FIRST_1   "(", "id"
      FOLLOW_1  ")", $end
    E1 (nullable)
      FIRST_1   "+", ε
      FOLLOW_1  ")", $end
    T
      FIRST_1   "(", "id"
      FOLLOW_1  "+", ")", $end
    T1 (nullable)
      FIRST_1   "*", ε
      FOLLOW_1  "+", ")", $end
    F
      FIRST_1   "(", "id"
      FOLLOW_1  "+", "*", ")", $end
    "#);
    let sets = &elr(NOT_STRONG, "inspect", "--sets --k 2 --json", "").objects()[0];
    let (a, b) = ("\"a\"", "\"b\"");
    let rules = json!({
        "Z": { "nullable": false, "first": [[a, a], [b, a], [b, b]], "follow": [["$end"]] },
        "A": { "nullable": true, "first": [[a]], "follow": [[a, b], [b, b]] },
    });
    assert_eq!(sets, &json!({ "k": 2, "rules": rules }));
}

#[test]
fn tables_are_those_of_the_textbooks() {
    assert_snapshot!(inspect(SUMS, "--table ll"), @r#"
    the LL(1) table of the plain grammar

    0  E' → E $end
    1  E → T E1
    2  E1 → "+" T E1
    3  E1 → ε
    4  T → F T1
    5  T1 → "*" F T1
    6  T1 → ε
    7  F → "(" E ")"
    8  F → "id"

        "+"  "*"  "("  ")"  "id"  $end
    E             1         1
    E1  2              3          3
    T             4         4
    T1  6    5         6          6
    F             7         8

    no conflicts
    "#);
    assert_snapshot!(inspect(r#"S = "i" E "t" S S1 | "a" . S1 = "e" S | . E = "b" ."#, "--table ll"), @r#"
    the LL(1) table of the plain grammar

    0  S' → S $end
    1  S → "i" E "t" S S1
    2  S → "a"
    3  S1 → "e" S
    4  S1 → ε
    5  E → "b"

        "i"  "a"  "e"  "b"  $end
    S   1    2
    S1            3/4       4
    E                  5

    1 cell is in conflict
    "#);
    let table = &elr(NOT_STRONG, "inspect", "--table ll --k 2 --json", "").objects()[0];
    assert_eq!(
        (&table["conflicts"], &table["rows"]["A"]["\"a\" \"b\""]),
        (&json!(1), &json!([3, 4]))
    );
}

#[test]
fn the_trace_is_that_of_the_textbooks() {
    assert_snapshot!(elr(SUMS, "parse", "--engine ll --trace --format none", "id+id*id").success(), @r#"
    stack             input                        action
    E $end            "id" "+" "id" "*" "id" $end  E → T E1
    T E1 $end         "id" "+" "id" "*" "id" $end  T → F T1
    F T1 E1 $end      "id" "+" "id" "*" "id" $end  F → "id"
    "id" T1 E1 $end   "id" "+" "id" "*" "id" $end  match "id"
    T1 E1 $end        "+" "id" "*" "id" $end       T1 → ε
    E1 $end           "+" "id" "*" "id" $end       E1 → "+" T E1
    "+" T E1 $end     "+" "id" "*" "id" $end       match "+"
    T E1 $end         "id" "*" "id" $end           T → F T1
    F T1 E1 $end      "id" "*" "id" $end           F → "id"
    "id" T1 E1 $end   "id" "*" "id" $end           match "id"
    T1 E1 $end        "*" "id" $end                T1 → "*" F T1
    "*" F T1 E1 $end  "*" "id" $end                match "*"
    F T1 E1 $end      "id" $end                    F → "id"
    "id" T1 E1 $end   "id" $end                    match "id"
    T1 E1 $end        $end                         T1 → ε
    E1 $end           $end                         E1 → ε
    $end              $end                         accept
    "#);
    let grammar = r#"S = "a"^1..2 [ "b" | "c" ] D . D = %diagram { start 0; end 1; 0 -> 1 : "d"; 1 -> 0 : ","; } ."#;
    assert_snapshot!(elr(grammar, "parse", "--engine ll --trace", "a c d , a").stdout, @r#"
    stack                                  input                  action
    S $end                                 "a" "c" "d" "," "a" …  S → ( "a" )^1..2 [ "b" | "c" ] D
    ( "a" )^1..2 [ "b" | "c" ] D $end      "a" "c" "d" "," "a" …  ( "a" )^1..2 → "a" ( "a" )^0..1
    "a" ( "a" )^0..1 [ "b" | "c" ] D $end  "a" "c" "d" "," "a" …  match "a"
    ( "a" )^0..1 [ "b" | "c" ] D $end      "c" "d" "," "a" …      ( "a" )^0..1 → ε
    [ "b" | "c" ] D $end                   "c" "d" "," "a" …      [ "b" | "c" ] → ( "b" | "c" )
    ( "b" | "c" ) D $end                   "c" "d" "," "a" …      ( "b" | "c" ) → "c"
    "c" D $end                             "c" "d" "," "a" …      match "c"
    D $end                                 "d" "," "a" …          D → D@0
    D@0 $end                               "d" "," "a" …          D@0 → "d" D@1
    "d" D@1 $end                           "d" "," "a" …          match "d"
    D@1 $end                               "," "a" …              D@1 → "," D@0
    "," D@0 $end                           "," "a" …              match ","
    D@0 $end                               "a" …                  D@0 → "d" D@1
    "d" D@1 $end                           "a" …                  error
    "#);
}

#[test]
fn recovery_skips_to_an_acceptable_token_and_makes_up_what_is_missing() {
    let grammar = r#"P = { "let" "x" "=" E ";" } . E = T { "+" T } . T = "n" | "(" E ")" ."#;
    let input = "let x = (n + ;\nlet x = n ? = + n;\nlet = n;\nlet x = (";
    assert_snapshot!(elr(grammar, "parse", "--engine ll --format sexp", input).transcript(), @r#"
    error: expected "n" or "(", found ";"
     --> <stdin>:1:14
      |
    1 | let x = (n + ;
      |              ^
      = note: the "(" at 1:9 is unclosed
      = note: recovery inserts "n" ")" at 1:13

    error: expected ";" or "+", found `?`, where no token matches
     --> <stdin>:2:11
      |
    2 | let x = n ? = + n;
      |           ^
      = note: recovery skips `? =` at 2:11

    error: expected "x", found "="
     --> <stdin>:3:5
      |
    3 | let = n;
      |     ^
      = note: recovery inserts "x" at 3:4

    error: expected "n" or "(", found the end of the input
     --> <stdin>:4:10
      |
    4 | let x = (
      |          ^
      = note: the "(" at 4:9 is unclosed
      = note: recovery inserts "n" ")" ";" at 4:10

    (exit status 1)
    "#);
    assert!(
        elr(grammar, "parse", "--engine ll --format json", input).objects()[0]["tree"].is_object()
    );
}

#[test]
fn deep_input_needs_no_call_stack() {
    let (grammar, depth) = (r#"S = "(" S ")" | "," S | "x" ."#, 50_000);
    let open = "(".repeat(depth) + &",".repeat(depth);
    assert_eq!(
        elr(
            grammar,
            "parse",
            "--engine ll --format none",
            &format!("{open}x{}", ")".repeat(depth))
        )
        .status,
        0
    );
    assert_eq!(
        elr(grammar, "parse", "--engine ll --format none", &open).status,
        1
    );
}

/// Random text over `words` gets the LR parser's tree, or its first error and then some tree.
fn agrees_with_lr(grammar: &str, words: &[&str]) {
    let rng = &mut fastrand::Rng::with_seed(1);
    let inputs: Vec<String> = (0..300)
        .map(|_| {
            (0..rng.usize(0..7))
                .map(|_| words[rng.usize(..words.len())])
                .collect()
        })
        .collect();
    let (folder, inputs) = (
        Folder::with_grammar(grammar),
        inputs.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    let [ll, lr] = ["ll", "lr"].map(|engine| {
        folder.parse_all(&["g.elr", "--format", "json", "--engine", engine], &inputs)
    });
    assert_eq!(ll.objects().len(), inputs.len(), "{}", ll.stderr);
    for ((ll, lr), input) in ll.objects().iter().zip(lr.objects()).zip(inputs) {
        for key in ["start", "end", "expected"] {
            assert_eq!(
                ll["errors"][0][key], lr["errors"][0][key],
                "{grammar} on {input:?}"
            );
        }
        assert!(
            ll["tree"].is_object() && (ll["tree"] == lr["tree"] || ll["errors"][0].is_object()),
            "{input:?}"
        );
    }
    assert!(
        ll.objects()
            .iter()
            .any(|object| object["errors"] == json!([])),
        "no input is a sentence of {grammar}"
    );
}

#[test]
fn tokens_depend_on_the_exact_context() {
    // FOLLOW has ">>" after `N`, but only one call of `N` is followed by it.
    agrees_with_lr(
        r#"S = "<" N ">" [ ">" ] | "!" N ">>" . N = [ "n" ] ."#,
        &["<", "!", ">", ">", "n", " "],
    );
    // The second token of the lookahead is lexed by what the first allows.
    agrees_with_lr(
        r#"S = { "a" "=" "=" | "a" "b" "==" } ."#,
        &["a", "b", "=", "==", "a=="],
    );
    agrees_with_lr(
        "%soft \"if\"\nS = { \"if\" name | \"(\" name } .\nname = /[a-z]+/ .",
        &["if", " ", "(", "x"],
    );
    agrees_with_lr(NOT_STRONG, &["a", "b"]);
}

#[test]
fn characters_and_layout_work_as_on_the_lr_parser() {
    agrees_with_lr(
        "%characters\nS = { \"ab\" | \"a\" \"c\"..\"e\" | \"d\" } .",
        &["a", "b", "c", "d"],
    );
    let blocks = "%indent NL IN OUT\nS = { L } .\nL = \"x\" ( NL | \":\" NL IN L+ OUT ) .";
    agrees_with_lr(blocks, &["x", "x\n", "x:\n ", "x:\n  ", " ", ":", "?"]);
    agrees_with_lr(
        "%insert \";\" after \"x\"\nS = { \"x\" { \"+\" \"x\" } \";\" } .",
        &["x", "+", "\n", ";", "?"],
    );
}

#[test]
fn the_engine_says_why_it_cannot_take_a_grammar() {
    assert_snapshot!(elr(r#"S = S "a" | "a" ."#, "parse", "--engine ll", "a").transcript(), @r#"
    error: `S` is left-recursive: S → S
     --> g.elr:1:5
      |
    1 | S = S "a" | "a" .
      |     ^ `S` can start with `S`
      |
      = note: a top-down parser would go round this cycle without reading a token
      = help: `elr transform --left-recursion` rewrites it, into a loop where that is possible

    error: the grammar is not ELL(3), so it has no predictive parser
     |
     = help: `--k` allows more lookahead, and without `--engine ll` any grammar is parsed

    (exit status 1)
    "#);
}
