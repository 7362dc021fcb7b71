//! Explanations of conflicts, and whether their remedies work.

use fastrand::Rng;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::random;
use crate::support::Folder;

const DANGLING_ELSE: &str = r#"Program = "begin" Stmt "end" .
Stmt = "if" Cond "then" Stmt [ "else" Stmt ] | "skip" .
Cond = "true" | "false" .
"#;
const OPERATORS: &str = r#"Expr = Expr "+" Expr | Expr "*" Expr | "(" Expr ")" | number .
number = /[0-9]+/ .
"#;
const TRAILING_COMMA: &str = r#"List = "[" Items [ "," ] "]" .
Items = "x" [ "," Items ] .
"#;
const TWO_ENDS: &str = r#"Stmt = Cast | Call .
Cast = Type "(" name ")" .
Call = Function "(" name ")" .
Type = name .
Function = name .
name = /[a-z]+/ .
"#;
const OPEN_START: &str = r#"Member = { "static" } Method .
Method = { "static" | "final" } "fn" .
"#;
const TWO_WAYS: &str = r#"Item = Function | "pub" Function .
Function = ( "pub" "fn" | "fn" ) "(" ")" .
"#;

fn check(grammar: &str, flags: &[&str]) -> String {
    Folder::with_grammar(grammar)
        .elr(&[&["check", "g.elr"], flags].concat())
        .transcript()
}

fn verdict(grammar: &str, flags: &[&str]) -> Value {
    let run = Folder::with_grammar(grammar).elr(&[&["check", "g.elr", "--json"], flags].concat());
    run.objects()
        .pop()
        .unwrap_or_else(|| panic!("{grammar}{}", run.transcript()))
}

#[test]
fn a_conflict_that_inlining_settles_is_not_reported_beside_another() {
    let grammar = r#"%left "+"
        %left "*"
        S = E | "if" S [ "else" S ] .
        E = Signed | Plain .
        Signed = "-" "n" | Signed "+" E | Signed "*" E .
        Plain = "n" | Plain "+" E | Plain "*" E ."#;
    let conflicts = &verdict(grammar, &[])["conflicts"];
    assert_eq!(
        (&conflicts[0]["tokens"], &conflicts[1]),
        (&json!(["\"else\""]), &Value::Null)
    );
    assert_eq!(
        verdict(&format!("{}{grammar}", remedies(&conflicts[0])[0]), &[])["deterministic"],
        true
    );
}

/// For each remedy that has declarations which lead to a deterministic parser, their lines.
fn remedies(conflict: &Value) -> Vec<String> {
    let lines = |remedy: &Value| {
        remedy["declarations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|line| format!("{}\n", line.as_str().unwrap()))
            .collect()
    };
    conflict["remedies"]
        .as_array()
        .unwrap()
        .iter()
        .map(lines)
        .filter(|lines: &String| !lines.is_empty() && lines != "%glr\n")
        .collect()
}

/// `grammar` with remedies that `rng` picks added until it is deterministic, if they get it there.
pub fn settled(mut grammar: String, rng: &mut Rng) -> Option<String> {
    let mut taken = Vec::new();
    loop {
        let run = Folder::with_grammar(&grammar)
            .elr(&[&["check", "g.elr", "--json"], &random::SMALL_LIMITS[..]].concat());
        let verdict = run.objects().pop()?;
        let Some(conflict) = verdict["conflicts"].get(0) else {
            return Some(grammar);
        };
        let remedy = rng.choice(remedies(conflict))?;
        assert!(
            !taken.contains(&remedy),
            "{remedy}settles nothing in\n{grammar}"
        );
        grammar += &remedy;
        taken.push(remedy);
    }
}

#[test]
fn a_dangling_else() {
    assert_snapshot!(check(DANGLING_ELSE, &[]));
}

#[test]
fn operators_without_precedence() {
    assert_snapshot!(check(OPERATORS, &[]));
}

#[test]
fn a_trailing_comma() {
    assert_snapshot!(check(TRAILING_COMMA, &["--limit", "lookahead=1"]));
    assert_eq!(
        verdict(TRAILING_COMMA, &["--limit", "lookahead=2"])["deterministic"],
        true
    );
    assert_eq!(
        verdict(TRAILING_COMMA, &["--method", "eilalr"])["conflicts"][0]["verdict"],
        "method"
    );
}

#[test]
fn two_rules_that_end_alike() {
    assert_snapshot!(check(TWO_ENDS, &[]));
}

#[test]
fn readback_does_not_know_where_the_handle_begins() {
    assert_snapshot!(check(OPEN_START, &[]));
}

#[test]
fn readback_does_not_know_which_way_it_came() {
    assert_snapshot!(check(TWO_WAYS, &[]));
}

#[test]
fn palindromes_are_neither_ambiguous_nor_helped_by_lookahead() {
    assert_snapshot!(check(
        r#"S = "a" S "a" | "b" S "b" | ."#,
        &["--limit", "steps=4000000", "--limit", "lookahead=1"]
    ));
}

#[test]
fn programs_get_the_same_as_json() {
    assert_snapshot!(serde_json::to_string_pretty(&verdict(DANGLING_ELSE, &[])).unwrap());
}

#[test]
fn each_remedy_settles_its_grammar() {
    let others = [
        r#"E = E Op E | Sign E | "n" . Op = "+" | "*" . Sign = "-" | "!" ."#,
        r#"E = Sum | Product | "n" . Sum = E "+" E . Product = E "*" E ."#,
        r#"E = E E | "n" ."#,
        r#"<a b> = '"' <a b> [ /[0-9]/ ] | %i"x" ."#,
        r#"S = A | B . A = "x" [ A ] . B = "x" ."#,
        r#"S = [ "x" ] [ "x" ] ."#,
    ];
    for grammar in [DANGLING_ELSE, OPERATORS, TWO_ENDS, OPEN_START, TWO_WAYS]
        .into_iter()
        .chain(others)
    {
        let conflicts = &verdict(grammar, &[])["conflicts"];
        assert_eq!(conflicts.as_array().unwrap().len(), 1, "{grammar}");
        assert_eq!(conflicts[0]["verdict"], "ambiguous", "{grammar}");
        assert!(!remedies(&conflicts[0]).is_empty(), "{grammar}");
        for remedy in remedies(&conflicts[0]) {
            assert_eq!(
                verdict(&format!("{grammar}\n{remedy}"), &[])["deterministic"],
                true,
                "{grammar}\n{remedy}"
            );
        }
    }
}

/// Both readings of `x;` are there, but only a `Call` goes on with `!` and only a `Cast` with `?`.
const TRAP: &str = r#"Stmt = Cast ";" [ "?" ] | Call ";" [ "!" ] .
Cast = { "(" } Type { ")" } .
Call = { "(" } Function { ")" } .
Type = "x" | "[" Type "]" .
Function = "x" | "[" Function "]" .
"#;

#[test]
fn a_declaration_that_loses_sentences_says_so_and_comes_after_glr() {
    assert_snapshot!(check(TRAP, &[]));
}

/// The remedies of all conflicts of `grammar`.
fn all_remedies(grammar: &str) -> Vec<Value> {
    let conflicts = verdict(grammar, &[])["conflicts"].take();
    let all = conflicts.as_array().unwrap().iter();
    all.flat_map(|conflict| conflict["remedies"].as_array().unwrap().clone())
        .collect()
}

#[test]
fn a_loss_is_found_where_the_token_stands_far_from_the_rule() {
    // `x < x` is lost if a `"<"` behind an `x` always opens arguments. No shortest sentence has that `x`.
    let chain: String = (0..40)
        .map(|level| {
            format!(
                "E{level} = E{} {{ \"op{level}\" E{} }} .\n",
                level + 1,
                level + 1
            )
        })
        .collect();
    let grammar = format!(
        "S = E0 [ \"<\" E0 ] .\n{chain}E40 = \"1\" | \"(\" S \")\" | Name | Generic .\n\
         Name = \"x\" .\nGeneric = \"x\" \"<\" E0 \">\" .\n"
    );
    let remedies = all_remedies(&grammar);
    let shift = remedies
        .iter()
        .find(|it| it["declarations"] == json!(["%shift \"<\" in Name"]));
    assert!(shift.unwrap()["loses"].is_array(), "{remedies:?}");
}

#[test]
fn remedies_that_lose_sentences_only_together_come_after_glr() {
    // `x y ! ;` has two readings, and the remedy for each conflict takes one away.
    let remedies = all_remedies(
        r#"S = A C "!" "." | B C "!" ( "." | ";" ) | A D "!" ( "." | ";" ) .
        A = "x" . B = "x" . C = "y" . D = "y" ."#,
    );
    assert_eq!(remedies[0]["declarations"], json!(["%glr"]));
    let advice = remedies[0]["advice"].as_str().unwrap();
    assert!(advice.contains(r#""x" "y" "!" ";""#), "{advice}");
}

#[test]
fn lost_sentences_are_lost_and_first_remedies_lose_none_in_random_grammars() {
    if !crate::support::has_time() {
        return;
    }
    let mut rng = Rng::with_seed(3);
    let mut lost = 0;
    let mut kept = 0;
    for _ in 0..random::count(30) {
        let grammar = random::grammar(&mut rng);
        let sample = Folder::with_grammar(&grammar).elr(&["sample", "g.elr", "--count", "10"]);
        let sentences: Vec<&str> = sample.stdout.lines().filter(|it| it.len() < 60).collect();
        let conflicts = verdict(&grammar, &random::SMALL_LIMITS)["conflicts"].take();
        let Some(conflict) = conflicts
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["kind"] != "rule")
        else {
            continue;
        };
        for (index, remedy) in conflict["remedies"].as_array().unwrap().iter().enumerate() {
            let status = |declarations: &str, inputs: &[&str]| {
                let folder = Folder::with_grammar(&format!("%glr\n{declarations}\n{grammar}"));
                folder
                    .parse_all(&["g.elr", "--format", "none"], inputs)
                    .status
            };
            let declarations = joined(&remedy["declarations"], "\n");
            if remedy["loses"].is_array() {
                let sentence = joined(&remedy["loses"], " ").replace('"', "");
                assert_eq!(status("", &[&sentence]), 0, "{grammar}{remedy}");
                assert_eq!(status(&declarations, &[&sentence]), 1, "{grammar}{remedy}");
                assert_ne!(index, 0, "{grammar}{remedy}");
                lost += 1;
            } else if index == 0 && !sentences.is_empty() {
                assert_eq!(status(&declarations, &sentences), 0, "{grammar}{remedy}");
                kept += 1;
            }
        }
    }
    assert!(lost > 3 && kept > 3, "{lost}, {kept}");
}

fn joined(strings: &Value, separator: &str) -> String {
    let strings = strings.as_array().unwrap().iter();
    Vec::from_iter(strings.map(|it| it.as_str().unwrap())).join(separator)
}

#[test]
fn two_causes_stay_apart() {
    let grammar = r#"E = E "+" E | "(" T ")" | "n" . T = "if" T [ "else" T ] | "t" ."#;
    let conflicts = verdict(grammar, &[])["conflicts"].take();
    let kinds: Value = conflicts
        .as_array()
        .unwrap()
        .iter()
        .map(|conflict| conflict["kind"].clone())
        .collect();
    assert_eq!(kinds, json!(["operators", "shift-reduce"]));
}

#[test]
fn many_causes_are_counted_and_not_printed() {
    let rule = |i| format!("R{i} = 'if{i}' R{i} [ 'else{i}' R{i} ] | 'x{i}' .\n");
    let calls: Vec<String> = (0..30).map(|i| format!("R{i}")).collect();
    let grammar = format!(
        "S = {} .\n{}",
        calls.join(" | "),
        (0..30).map(rule).collect::<String>()
    );
    let text = check(&grammar, &["--limit", "lookahead=1"]);
    assert_eq!(text.matches("the grammar is ambiguous").count(), 20);
    assert!(
        text.contains("10 more conflicts are not shown, in `R20`") && text.contains("30 conflicts"),
        "{text}"
    );
}

/// The sentence of a reading in a random grammar, whose tokens are letters.
fn sentence(reading: &Value) -> String {
    let tokens = ["before", "after"]
        .into_iter()
        .flat_map(|half| reading["input"][half].as_array().unwrap());
    tokens
        .map(|token| token.as_str().unwrap().trim_matches('"'))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn examples_in_random_grammars_are_sentences_and_ambiguous_where_that_is_said() {
    let mut rng = Rng::with_seed(1);
    let mut examples = 0;
    for _ in 0..random::count(20) {
        let grammar = random::grammar(&mut rng);
        let folder = Folder::with_grammar(&grammar);
        for conflict in verdict(&grammar, &random::SMALL_LIMITS)["conflicts"]
            .as_array()
            .unwrap()
        {
            let readings = conflict["readings"].as_array().unwrap();
            if conflict["kind"] == "rule" || readings.is_empty() {
                continue;
            }
            let [one, other] = [0, 1].map(|side| sentence(&readings[side]));
            let run = folder.parse_all(
                &["g.elr", "--engine", "earley", "--format", "json"],
                &[&one, &other],
            );
            assert_eq!(run.status, 0, "{grammar}{conflict:#}");
            if conflict["verdict"] == "ambiguous" {
                assert_eq!(one, other, "{grammar}");
                assert!(
                    run.objects()[0]["ambiguities"].is_array(),
                    "{grammar}{conflict:#}"
                );
            }
            examples += 1;
        }
    }
    assert!(examples > 10, "only {examples} examples");
}
