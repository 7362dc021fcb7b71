//! The classic examples of LR parsing come out as the textbooks print them, up to the numbers of states.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::Folder;

const SUMS: &str = "E = E '+' T | T . T = T '*' F | F . F = '(' E ')' | 'id' .";

fn inspect(grammar: &str, flags: &[&str]) -> Value {
    Folder::with_grammar(grammar)
        .elr(&[&["inspect", "g.elr", "--json"], flags].concat())
        .objects()
        .remove(0)
}

/// Each row of `printed` lists its cells as `column:entry`. An entry is `acc`, `r` and a production, or a state.
#[track_caller]
fn assert_table(grammar: &str, flags: &[&str], printed: &[&str]) {
    let table = inspect(grammar, flags);
    assert_eq!(table["states"], printed.len());
    // Our state for each printed one that a walk from state 0 has met.
    let (mut ours, mut pending) = (BTreeMap::from([(0, 0)]), vec![0]);
    while let Some(state) = pending.pop() {
        let cells = ["action", "goto"]
            .into_iter()
            .flat_map(|part| table[part][ours[&state]].as_object().unwrap());
        let bare = |text: &str| text.replace(['"', '[', ']', ' '], "").replace("$end", "$");
        let actual: BTreeMap<_, _> = cells
            .map(|(column, cell)| (bare(column), bare(&cell.to_string())))
            .collect();
        let expected: BTreeMap<_, _> = printed[state]
            .split(' ')
            .map(|cell| cell.split_once(':').unwrap())
            .collect();
        assert!(
            actual.keys().eq(expected.keys()),
            "state {state}: {actual:?}"
        );
        for (entry, expected) in actual.values().zip(expected.values()) {
            let Ok(target) = expected.parse::<usize>() else {
                assert_eq!(entry, expected, "state {state}");
                continue;
            };
            let our_target = entry.trim_start_matches('s').parse().unwrap();
            match ours.insert(target, our_target) {
                Some(known) => assert_eq!(known, our_target, "state {state}"),
                None => pending.push(target),
            }
        }
    }
    assert_eq!(ours.len(), printed.len());
}

/// The actions of a trace: `s` for a shift, and the production for a reduction.
fn actions(grammar: &str, flags: &[&str], input: &str) -> String {
    let arguments = [&["parse", "g.elr", "--trace", "--format", "json"], flags].concat();
    let object = Folder::with_grammar(grammar)
        .elr_with_input(&arguments, input)
        .objects()
        .remove(0);
    let short = |step: &Value| match step["action"].as_str().unwrap() {
        action if action.starts_with("shift") => "s".to_owned(),
        action => action.trim_start_matches("reduce").replace(['"', ' '], ""),
    };
    object["trace"]
        .as_array()
        .unwrap()
        .iter()
        .map(short)
        .collect::<Vec<_>>()
        .join(" ")
}

fn holds<const N: usize>(grammar: &str, classes: [&str; N]) -> [bool; N] {
    classes.map(|class| {
        Folder::with_grammar(grammar)
            .elr(&["check", "g.elr", "--class", class])
            .status
            == 0
    })
}

#[test]
fn sums_and_products_have_one_table_for_slr_and_lalr() {
    let table = [
        "id:5 (:4 E:1 T:2 F:3",
        "+:6 $:acc",
        "+:r2 *:7 ):r2 $:r2",
        "+:r4 *:r4 ):r4 $:r4",
        "id:5 (:4 E:8 T:2 F:3",
        "+:r6 *:r6 ):r6 $:r6",
        "id:5 (:4 T:9 F:3",
        "id:5 (:4 F:10",
        "+:6 ):11",
        "+:r1 *:7 ):r1 $:r1",
        "+:r3 *:r3 ):r3 $:r3",
        "+:r5 *:r5 ):r5 $:r5",
    ];
    assert_table(SUMS, &["--table", "slr"], &table);
    assert_table(SUMS, &["--table", "lalr"], &table);
    assert_eq!(
        actions(SUMS, &["--table", "slr"], "id * id + id"),
        "s F→id T→F s s F→id T→T*F E→T s s F→id T→F E→E+T accept"
    );
}

#[test]
fn the_lr1_table_of_right_recursive_differences() {
    let grammar = "E = T '-' E | T . T = F '*' T | F . F = 'n' .";
    let table = [
        "n:4 E:1 T:2 F:3",
        "$:acc",
        "-:5 $:r2",
        "-:r4 *:6 $:r4",
        "-:r5 *:r5 $:r5",
        "n:4 E:7 T:2 F:3",
        "n:4 T:8 F:3",
        "$:r1",
        "-:r3 $:r3",
    ];
    assert_table(grammar, &["--table", "lr"], &table);
    let items = inspect(grammar, &["--table", "lr"])["automaton"][0]["items"].take();
    let lookaheads: Vec<_> = items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["lookahead"].as_array().unwrap().len())
        .collect();
    assert_eq!(lookaheads, [0, 1, 1, 2, 2, 3]);
}

#[test]
fn an_lr0_table_reduces_on_every_token() {
    let grammar = "S = A 'c' . A = A B | B . B = 'a' A 'b' | 'a' 'b' .";
    let [r1, r2, r3, r4, r5] = [1, 2, 3, 4, 5].map(|n| format!("a:r{n} b:r{n} c:r{n} $:r{n}"));
    let table = [
        "a:4 A:2 B:3 S:1",
        "$:acc",
        "a:4 c:5 B:6",
        &r3,
        "a:4 b:8 A:7 B:3",
        &r1,
        &r2,
        "a:4 b:9 B:6",
        &r5,
        &r4,
    ];
    assert_table(grammar, &["--table", "lr0"], &table);
    assert_eq!(
        actions(grammar, &["--table", "lr0"], "a a b b c"),
        "s s s B→ab A→B s B→aAb A→B s S→Ac accept"
    );
}

#[test]
fn an_lr2_table_has_a_column_for_each_pair() {
    let grammar = "X = Y | 'b' Y 'a' . Y = 'c' | 'c' 'a' .";
    let table = [
        "bc:3 c$:7 ca:7 X:9 Y:8",
        "a$:r3 aa:2",
        "a$:r4",
        "ca:1 Y:4",
        "a$:5",
        "$:r2",
        "$:r4",
        "a$:6 $:r3",
        "$:r1",
        "$:acc",
    ];
    let flags = ["--table", "lr", "--k", "2"];
    assert_table(grammar, &flags, &table);
    assert_eq!(
        actions(grammar, &flags, "b c a a"),
        "s s s Y→ca s X→bYa accept"
    );
    assert_eq!(holds(grammar, ["lr1", "lr2"]), [false, true]);
}

#[test]
fn the_slr_table_and_trace_of_nested_lists() {
    let grammar = "A = 'a' B 'a' . B = 'b' | 'b' B | 'c' A .";
    let table = [
        "a:2 A:1",
        "$:acc",
        "b:5 c:7 B:3",
        "a:4",
        "a:r1 $:r1",
        "a:r2 b:5 c:7 B:6",
        "a:r3",
        "a:2 A:8",
        "a:r4",
    ];
    assert_table(grammar, &["--table", "slr"], &table);
    assert_eq!(inspect(grammar, &["--table", "lr0"])["conflicts"], 2);
    assert_eq!(
        actions(grammar, &["--table", "slr"], "a b b c a b a a"),
        "s s s s s s B→b s A→aBa B→cA B→bB B→bB s A→aBa accept"
    );
    assert_eq!(
        actions(grammar, &["--table", "slr"], "a b a a"),
        "s s B→b s A→aBa error"
    );
}

#[test]
fn lalr_is_smaller_than_lr_and_sharper_than_slr() {
    let pairs = "S = C C . C = 'c' C | 'd' .";
    assert_eq!(
        ["lr", "lalr"].map(|table| inspect(pairs, &["--table", table])["states"].take()),
        [10, 7]
    );
    for grammar in [
        "S = L '=' R | R . L = '*' R | 'id' . R = L .",
        "A = 'a' B 'b' | 'a' 'd' 'c' | 'b' B 'c' | 'b' 'd' 'b' . B = 'd' .",
    ] {
        assert_eq!(holds(grammar, ["slr1", "lalr1"]), [false, true]);
    }
}

#[test]
fn factoring_settles_the_dangling_else() {
    let grammar = |then: &str, more: &str| {
        format!(
            "S = I | E . E = 'id' . I = 'if' E 'then' S | 'if' E 'then' {then} 'else' S . {more}"
        )
    };
    assert_eq!(
        inspect(&grammar("S", ""), &["--table", "lalr"])["conflicts"],
        1
    );
    assert_eq!(
        holds(
            &grammar("C", "C = 'if' E 'then' C 'else' C | E ."),
            ["lalr1"]
        ),
        [true]
    );
}
