//! `elr sample`

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::random;
use crate::support::{Folder, repo};

/// Checks that the LR parser gives each sentence the tree that it was drawn as.
fn round_trip(folder: &Folder, grammar: &str, flags: &[&str]) -> Vec<String> {
    let run = folder.elr(&["sample", grammar, "--count", "30", "--json"]);
    assert_eq!((run.status, run.objects().len()), (0, 30), "{}", run.stderr);
    let [texts, trees] = ["text", "tree"].map(|key| {
        run.objects()
            .iter()
            .map(|object| object[key].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    });
    let inputs: Vec<&str> = texts.iter().map(String::as_str).collect();
    let parsed = folder.parse_all(
        &[&[grammar, "--engine", "lr", "--format", "sexp"], flags].concat(),
        &inputs,
    );
    assert_eq!(parsed.success().lines().collect::<Vec<_>>(), trees);
    texts
}

fn sentences(grammar: &str) -> Vec<String> {
    round_trip(&Folder::with_grammar(grammar), "g.elr", &[])
}

#[test]
fn sentences_are_varied_moderate_and_printable() {
    let texts = round_trip(&Folder::new(), &repo("ebnf-grammars/json.elr"), &[]);
    assert!(
        texts.iter().collect::<BTreeSet<_>>().len() > 20,
        "{texts:#?}"
    );
    assert!(
        texts.iter().any(|text| text.len() > 60) && texts.iter().all(|text| text.len() < 800),
        "{texts:#?}"
    );
    assert!(
        texts
            .iter()
            .all(|text| text.bytes().all(|byte| (b' '..=b'~').contains(&byte))),
        "{texts:#?}"
    );
}

#[test]
fn the_seed_decides() {
    let folder = Folder::with_grammar(r#"S = S S S | "(" S ")" | "a" | ."#);
    let run = |seed| {
        folder
            .elr(&["sample", "g.elr", "--count", "7", "--seed", seed])
            .success()
    };
    assert_eq!(run("1").lines().count(), 7);
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn a_name_is_never_a_reserved_word() {
    sentences(r#"S = { "a" name | "b" | "ab" | name } . name = /[ab]{1,2}/ ."#);
}

#[test]
fn only_what_the_grammar_skips_separates_tokens() {
    assert!(
        sentences("%skip '_'\nS = word { word } . word = /[a-z]+/ .")
            .iter()
            .any(|text| text.contains('_'))
    );
    assert!(
        sentences("%characters\nS = { 'ab' | 'c' } .")
            .iter()
            .all(|text| !text.contains(' '))
    );
}

#[test]
fn brackets_and_other_scripts_are_spelt_out() {
    sentences(
        r#"S = { n | f | g } . n = %nested("(*", "*)") . f = %fenced("[", "=", "[", "]", "]") . g = /[α-ω]+/ ."#,
    );
}

#[test]
fn lines_are_broken_only_where_the_language_needs_it() {
    let optional = sentences("%characters\nS = { 'a' | 'b' | %x0A } .");
    assert!(optional.iter().all(|text| !text.contains('\n')));
    let needed = sentences("%characters\nS = { 'a' { ',' 'a' } %x0A } .");
    assert!(needed.iter().any(|text| text.contains('\n')));
    let blocks = "%indent NL IN OUT\nS = { T } . T = 'x' NL | 'if' ':' NL IN T { T } OUT .";
    assert!(sentences(blocks).iter().any(|text| text.contains("\n    ")));
}

#[test]
fn sentences_keep_to_the_declarations() {
    let folder = Folder::with_grammar("%nonassoc '<'\nE = E '<' E | '(' E ')' | 'n' .");
    let texts = folder.elr(&["sample", "g.elr", "--count", "20"]).success();
    folder
        .parse_all(
            &["g.elr", "--engine", "lr"],
            &texts.lines().collect::<Vec<_>>(),
        )
        .success();
}

#[test]
fn a_token_with_no_definition_is_printed_as_its_name() {
    let run = Folder::with_grammar("S = 'let' name .").elr(&["sample", "g.elr", "--count", "1"]);
    assert!(run.stderr.contains("printed as their names"));
    assert_eq!(run.success(), "let name\n");
}

#[test]
fn an_exponentially_long_sentence_is_refused() {
    let rules: String = (0..40)
        .map(|i| format!("R{i} = R{0} R{0} .\n", i + 1))
        .collect();
    let run = Folder::with_grammar(&(rules + "R40 = 'a' .")).elr(&[
        "sample",
        "g.elr",
        "--limit",
        "steps=1000000",
    ]);
    assert!(
        run.status == 2 && run.stderr.contains("--limit steps="),
        "{}",
        run.transcript()
    );
}

#[test]
fn a_sampled_tree_of_a_random_grammar_parses_back_to_itself() {
    let mut rng = Rng::with_seed(3);
    let mut deterministic = 0;
    for _ in 0..random::count(40) {
        let folder = Folder::with_grammar(&random::grammar(&mut rng));
        if folder
            .elr(&[&["check", "g.elr"], &random::SMALL_LIMITS[..]].concat())
            .status
            == 0
        {
            round_trip(&folder, "g.elr", &random::SMALL_LIMITS);
            deterministic += 1;
        }
    }
    assert!(deterministic > 5, "only {deterministic} grammars");
}
