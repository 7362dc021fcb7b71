//! `elr check --class`, and the smallest class that `elr check` names.

use std::collections::BTreeMap;

use crate::support::{Folder, Run, cases, repo};

fn check(grammar: &str, class: &str) -> Run {
    Folder::with_grammar(grammar).elr(&["check", "g.elr", "--class", class])
}

/// One run for each family answers for every smaller k too, as it names the least k that is enough.
#[test]
fn the_bottom_up_verdicts_of_the_cases_hold() {
    for case in cases() {
        let folder = Folder::with_grammar(case["grammar"].as_str().unwrap());
        let mut families: BTreeMap<&str, BTreeMap<usize, bool>> = BTreeMap::new();
        for (class, holds) in case["classes"].as_object().into_iter().flatten() {
            let (family, k) = class.split_at(class.find(|c: char| c.is_ascii_digit()).unwrap());
            families
                .entry(family)
                .or_default()
                .insert(k.parse().unwrap(), holds == true);
        }
        for (family, verdicts) in families
            .into_iter()
            .filter(|(family, _)| family.ends_with("lr"))
        {
            let run = folder.elr(&[
                "check",
                "g.elr",
                "--class",
                &format!("{family}{}", verdicts.keys().max().unwrap()),
            ]);
            assert!(run.status < 2, "{}", run.transcript());
            let least: usize = run
                .stdout
                .rsplit(['(', ')'])
                .nth(1)
                .unwrap()
                .parse()
                .unwrap();
            for (k, holds) in verdicts {
                assert_eq!(
                    run.status == 0 && least <= k,
                    holds,
                    "{family}{k} of {}",
                    case["grammar"]
                );
            }
        }
    }
}

#[test]
fn each_grammar_of_the_manual_separates_its_two_classes() {
    let page = std::fs::read_to_string(repo("doc/classes.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| *line != "| Is | Is not | Grammar |")
        .skip(2);
    let rows: Vec<Vec<&str>> = rows
        .map_while(|line| Some(line.strip_prefix("| ")?.splitn(3, " | ").collect()))
        .collect();
    assert!(rows.len() >= 10);
    for row in rows {
        let grammar = row[2].split('`').nth(1).unwrap().replace("\\|", "|");
        assert_eq!(
            [row[0], row[1]].map(|class| check(&grammar, class).status),
            [0, 1],
            "{row:?}"
        );
        let summary = Folder::with_grammar(&grammar)
            .elr(&["check", "g.elr"])
            .success();
        let smallest = summary
            .lines()
            .find(|line| line.starts_with("smallest class"))
            .unwrap();
        assert!(
            smallest.split([' ', ',']).any(|word| word == row[0]),
            "{row:?}: {smallest}"
        );
    }
}

#[test]
fn a_verdict_shows_the_conflict_in_the_rules() {
    let runs = [
        ("sum = sum '+' sum\n  | 'n' .", "lr2"),
        (
            "call = 'f' name '(' | 'f' type '(' '*' .\nname = 'id' .\ntype = 'id' .",
            "lalr1",
        ),
        (
            "s = 'x' a '1' | 'y' a '2' | 'x' 'n' '2' .\na = 'n' { 'n' } .",
            "eslr1",
        ),
        ("s = { '-' } number .\nnumber = { '-' } 'n' .", "eilalr2"),
        ("s = t '!' | 'n' .\nt = s .", "elr0"),
        ("s = [ 'a' ] | [ 'b' ] .\n%greedy s", "elr1"),
        ("s = 'a' [ 'b' ] .", "sll1"),
    ];
    let transcripts = runs.map(|(grammar, class)| check(grammar, class).transcript());
    insta::assert_snapshot!(transcripts.join("\n\n"));
}

#[test]
fn declarations_change_no_verdict() {
    let grammar = "%left '+'\nsum = sum '+' sum | 'n' .";
    assert!(
        !Folder::with_grammar(grammar)
            .elr(&["check", "g.elr"])
            .success()
            .contains("smallest class")
    );
    assert_eq!(check(grammar, "elr3").status, 1);
}

#[test]
fn much_lookahead_is_decided_exactly() {
    let grammar = format!(
        "s = a {0} 'y' | b {0} 'z' . a = 'n' . b = 'n' .",
        "'x' ".repeat(19)
    );
    assert_eq!(check(&grammar, "lalr19").status, 1);
    assert_eq!(
        check(&grammar, "lalr20").success(),
        "the grammar is LALR(20)\n"
    );
    assert_eq!(
        check(&grammar, "elr1000000").success(),
        "the grammar is ELR(1000000), and even ELR(20)\n"
    );
    assert_eq!(check("s = s s | 'a' | 'b' | 'c' .", "lr1000000").status, 1);
}

#[test]
fn a_limit_leaves_the_class_undecided() {
    let folder = Folder::with_grammar("s = a { 'x' } 'y' | b { 'x' } 'z' . a = 'n' . b = 'n' .");
    let run = folder.elr(&[
        "check",
        "g.elr",
        "--class",
        "elr1000",
        "--limit",
        "steps=100000",
    ]);
    assert_eq!((run.status, &*run.stdout), (2, ""));
    assert!(
        run.stderr
            .starts_with("error: ELR(1000) is undecided: the limit of 100000 steps"),
        "{}",
        run.stderr
    );
}

#[test]
fn rules_that_no_sentence_uses_have_no_say() {
    assert_eq!(
        check("s = 'a' | never two . never = 'x' never . two = | .", "lr0").status,
        0
    );
}

#[test]
fn lookahead_goes_round_a_loop_within_one_state() {
    for class in ["elalr1", "eilalr1", "elr1"] {
        assert_eq!(
            check("s = '(' s ')' | '(' [ '(' ] 'n' .", class).status,
            1,
            "{class}"
        );
    }
}
