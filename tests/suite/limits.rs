//! No input hurts. The sizes are such that recursion would overflow the stack, and quadratic work would not end.

use std::fs;

use fastrand::Rng;

use crate::support::{Folder, Run, repo};

const DEEP: usize = 50_000;
const BRACKETS: &str = r#"S = "[" [ S ] "]" ."#;

fn parse(grammar: &str, format: &str, input: &str) -> Run {
    Folder::with_grammar(grammar).elr_with_input(&["parse", "g.elr", "--format", format], input)
}

/// The number of errors in an input, all of which have to be mended into a tree.
fn errors(grammar: &str, input: &str) -> usize {
    let run = parse(grammar, "json", input);
    assert!(
        run.stdout.contains(r#""tree":{"#) && run.stderr.len() < 20_000,
        "{}",
        run.stderr
    );
    run.stdout.matches(r#""expected":"#).count()
}

#[test]
fn deep_input_is_printed_in_every_format() {
    let input = "[".repeat(DEEP) + &"]".repeat(DEEP);
    for (format, mark) in [("sexp", "(S "), ("json", r#""rule":"S""#), ("tree", "S\n")] {
        assert_eq!(
            parse(BRACKETS, format, &input)
                .success()
                .matches(mark)
                .count(),
            DEEP
        );
    }
}

#[test]
fn unclosed_brackets_are_one_error() {
    assert_eq!(errors(BRACKETS, &"[".repeat(DEEP)), 1);
}

#[test]
fn junk_becomes_a_tree() {
    let (json, mut rng) = (
        fs::read_to_string(repo("ebnf-grammars/json.elr")).unwrap(),
        Rng::with_seed(6),
    );
    let junk: String = (0..20_000).map(|_| rng.char('\0'..='~')).collect();
    assert!(errors(&json, &junk) > 0);
}

#[test]
fn every_error_of_a_long_list_is_found() {
    assert_eq!(
        errors(
            r#"S = "x" { "," "x" } ."#,
            &format!("{}x", "x,x,x,x ".repeat(3_000))
        ),
        3_000
    );
}

#[test]
fn lookahead_at_each_separator_does_not_unwind_the_stack_each_time() {
    let grammar = r#"S = L "," "z" . L = "x" [ "," L ] ."#;
    assert_eq!(errors(grammar, &format!("{}?", "x,".repeat(DEEP))), 1);
}

#[test]
fn the_lexer_does_not_back_up_again_and_again() {
    let input = "a".repeat(DEEP);
    for grammar in [
        "S = { a | b } . a = /a/ . b = /a*b/ .",
        r#"S = { a } | "x" b . a = /a/ . b = /a+/ ."#,
    ] {
        assert_eq!(
            parse(grammar, "sexp", &input)
                .success()
                .matches("(a ")
                .count(),
            DEEP
        );
    }
    assert_eq!(errors("S = { b } . b = /a*b/ .", &input), 1);
}

/// The limits are lowered, so that a debug build reaches them soon.
#[test]
fn a_grammar_beyond_a_limit_is_refused_by_its_name() {
    let nested = |open: &str, inner: &str| open.repeat(5_000) + inner + &")".repeat(5_000);
    let doubling: String = (0..60)
        .map(|i| format!("r{i} = r{0} r{0} .\n", i + 1))
        .collect();
    for (limit, grammar) in [
        ("nesting", format!("S = {} .", nested("(", "\"a\""))),
        ("nesting", format!("S = t . t = /{}/ .", nested("(", "a"))),
        ("nesting", format!("S = \"a\"{} .", "?".repeat(5_000))),
        ("repetition", "s = 99999%x61\n".into()),
        ("automaton-size", "s = 1000(1000(1000%x61))\n".into()),
        (
            "automaton-size",
            "S = t . t = /((a{1000}){1000}){1000}/ .".into(),
        ),
        (
            "automaton-size",
            format!("%token r0\nS = r0 .\n{doubling}r60 = \"a\" ."),
        ),
        ("lexer-states", "S = t . t = /(a|b)*a(a|b){30}/ .".into()),
        (
            "states",
            format!(
                r#"S = {{"a" | "b"}} "a" {} ."#,
                r#"("a" | "b") "#.repeat(30)
            ),
        ),
        ("steps", "S = t . t = /b(a?){5000}/ .".into()),
    ] {
        let lowered = [
            "automaton-size=50000",
            "lexer-states=2000",
            "states=1000",
            "steps=3000000",
        ];
        let arguments = ["check", "g.elr"]
            .into_iter()
            .chain(lowered.into_iter().flat_map(|it| ["--limit", it]));
        let run = Folder::with_grammar(&grammar).elr(&arguments.collect::<Vec<_>>());
        assert!(
            run.status == 2 && run.stderr.contains(&format!("`--limit {limit}=")),
            "{limit}: {}",
            run.stderr
        );
        assert!(run.stderr.len() < 2_000, "{}", run.stderr);
    }
}

#[test]
fn long_sequences_choices_and_chains_need_no_deep_stack() {
    let chain: String = (0..3_000)
        .map(|i| format!("R{i} = R{} .\n", i + 1))
        .collect();
    let choice: Vec<_> = (0..1_000).map(|i| format!("\"a{i}\"")).collect();
    for (grammar, input) in [
        (
            format!("S = {}.", "\"a\" ".repeat(5_000)),
            "a ".repeat(5_000),
        ),
        (format!("S = {} .", choice.join(" | ")), "a999".into()),
        (format!("{chain}R3000 = \"a\" ."), "a".into()),
    ] {
        assert_eq!([errors(&grammar, &input), errors(&grammar, "")], [0, 1]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_a_clear_refusal() {
    // Each byte of the input makes 21 nodes, so the tree would take more than the process may have.
    let chain: String = (0..20)
        .map(|level| format!("R{level} = R{} .\n", level + 1))
        .collect();
    let folder = Folder::with_grammar(&format!("S = {{ R0 }} .\n{chain}R20 = \"x\" ."));
    folder.write("input", "x".repeat(400_000));
    let parse = |format: &str| {
        let elr = crate::support::ELR;
        // Each arena of the C library reserves addresses, and their number depends on the machine.
        let script = format!(
            "ulimit -v 400000; MALLOC_ARENA_MAX=1 exec '{elr}' parse g.elr input --format {format}"
        );
        folder.run(std::process::Command::new("sh").args(["-c", &script]), b"")
    };
    let refused = parse("sexp");
    assert_eq!(refused.status, 2, "{}", refused.stderr);
    assert!(
        refused.stderr.starts_with("error: memory is running out"),
        "{}",
        refused.stderr
    );
    parse("none").success();
}
