//! Diagrams as input and as output, through the command line.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, cases, optional, repo, shared};

/// Literals that would end an element, an attribute or a string, and one that is an entity.
pub const HOSTILE: &str = r#"S = "</svg><script>" '"' "&" "&lt;" "\" "]]>" "<!--" <a"b&c> . <a"b&c> = "</script>" | %x01 | "x" ."#;

/// For each input, where its first error is and what is expected there.
fn verdicts(folder: &Folder, grammar: &str, inputs: &[String]) -> Vec<(Value, BTreeSet<String>)> {
    let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
    let run = folder.parse_all(
        &[grammar, "--engine", "earley", "--format", "json"],
        &inputs,
    );
    // One case has a token that matches the empty text, and so no parser.
    assert!(
        run.objects().len() == inputs.len() || run.stderr.contains("matches the empty text"),
        "{}",
        run.stderr
    );
    let verdict = |object: &Value| {
        let error = &object["errors"][0];
        (
            error["start"].clone(),
            error["expected"]
                .as_array()
                .into_iter()
                .flatten()
                .map(Value::to_string)
                .collect(),
        )
    };
    run.objects().iter().map(verdict).collect()
}

/// The case's own inputs, and some made of its literals.
fn inputs(case: &Value, random: &mut fastrand::Rng) -> Vec<String> {
    let given = ["trees", "errors"]
        .iter()
        .flat_map(|key| case[key].as_array().into_iter().flatten());
    let literals: Vec<_> = case["grammar"]
        .as_str()
        .unwrap()
        .split('"')
        .skip(1)
        .step_by(2)
        .chain(["x"])
        .collect();
    let made = (0..6).map(|length| {
        (0..length)
            .map(|_| literals[random.usize(..literals.len())])
            .collect::<Vec<_>>()
    });
    given
        .map(|item| item["input"].as_str().unwrap().to_owned())
        .chain(made.map(|words| words.join(" ")))
        .collect()
}

/// A grammar has to take and refuse the same inputs after it is drawn in each notation and written back.
fn keeps_its_language(grammar: &str, inputs: &[String]) -> Folder {
    let folder = Folder::with_grammar(grammar);
    let original = verdicts(&folder, "g.elr", inputs);
    for notation in ["dot", "railroad"] {
        folder.write(
            notation,
            folder
                .elr(&["convert", "g.elr", "--to", notation])
                .success(),
        );
        folder.write(
            "back",
            folder.elr(&["convert", notation, "--to", "elr"]).success(),
        );
        let back = verdicts(&folder, "back", inputs);
        for (index, input) in inputs.iter().enumerate() {
            assert_eq!(
                back.get(index),
                original.get(index),
                "through {notation} on {input:?}:\n{grammar}"
            );
        }
    }
    folder
}

#[test]
fn the_cases_keep_their_language_through_dot_and_railroad() {
    let mut random = fastrand::Rng::with_seed(8);
    // To save calls, the random grammars become one, in which a key leads to each.
    let (mut keys, mut rules, mut keyed) = (Vec::new(), String::new(), Vec::new());
    for (number, case) in cases().iter().enumerate() {
        let (grammar, inputs) = (case["grammar"].as_str().unwrap(), inputs(case, &mut random));
        if case["name"].as_str().unwrap().starts_with("random") {
            keys.push(format!("\"{number}:\" S{number}"));
            rules.extend(grammar.chars().map(|c| {
                if c.is_uppercase() {
                    format!("{c}{number}")
                } else {
                    c.to_string()
                }
            }));
            keyed.extend(
                inputs
                    .iter()
                    .step_by(4)
                    .map(|input| format!("{number}: {input}")),
            );
        } else {
            let folder = keeps_its_language(grammar, &inputs);
            assert!(
                case["deterministic"] != true || folder.elr(&["check", "railroad"]).status == 0,
                "{grammar}"
            );
        }
    }
    if !keys.is_empty() {
        keeps_its_language(&format!("All = {} .\n{rules}", keys.join(" | ")), &keyed);
    }
}

#[test]
fn the_grammars_of_reports_are_drawn_and_read_back() {
    let Some(folder) = shared("reports/grammars") else {
        return;
    };
    let work = Folder::new();
    for name in ["lua54.ebnf", "toml.abnf", "python.pgen"] {
        let grammar = folder.join(name).display().to_string();
        // What is read back is drawn in the same way, apart from the order of some branches.
        let symbols = |text: &str| {
            let mut words: Vec<_> = text
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| word.len() > 1)
                .collect();
            words.sort_unstable();
            words.dedup();
            words.join(" ")
        };
        let first = work
            .elr(&["convert", &grammar, "--to", "railroad"])
            .success();
        let dot = work
            .write("first", &first)
            .elr(&["convert", "first", "--to", "dot"])
            .success();
        let second = work
            .write("dot", dot)
            .elr(&["convert", "dot", "--to", "railroad"])
            .success();
        assert_eq!(symbols(&first), symbols(&second), "{grammar}");
    }
}

#[test]
fn pascal_in_diagrams_alone_parses_programs() {
    let (grammar, program) = (
        repo("ebnf-grammars/pascal-diagrams.railroad"),
        repo("ebnf-grammars/pascal-diagrams.pas"),
    );
    let folder = Folder::new();
    folder.elr(&["check", &grammar]).success();
    assert!(
        folder
            .elr(&["parse", &grammar, &program, "--format", "sexp"])
            .success()
            .starts_with("(program ")
    );

    let sum = |input| {
        folder.elr_with_input(
            &["parse", &grammar, "--start", "sum", "--format", "sexp"],
            input,
        )
    };
    let number = |digit| format!(r#"(term (factor (number "{digit}")))"#);
    assert_eq!(
        sum("-1 + 2 OR 3").success(),
        format!(
            "(sum \"-\" {} \"+\" {} \"OR\" {})\n",
            number(1),
            number(2),
            number(3)
        )
    );
    assert_eq!(
        ["1 2", "1 + - 2", "OR 1", "1 OR - 2"].map(|input| sum(input).status),
        [1; 4]
    );
}

#[test]
fn an_ambiguous_diagram_is_refused_with_a_word_and_two_paths() {
    let folder = Folder::new();
    folder.write(
        "g.dot",
        "digraph S {\n  p -> q [label=a]\n  p -> r [label=a]\n  q -> s [label=b]\n  r -> s [label=b]\n}\n",
    );
    let run = folder.elr(&["check", "g.dot"]);
    assert_eq!(run.status, 1);
    for part in [r#"`"a" "b"`"#, r#"[p] "a" [q]"#, r#"[p] "a" [r]"#] {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
}

#[test]
fn an_overlay_defines_what_a_diagram_would_take_for_a_keyword() {
    let folder = Folder::new();
    folder.write("g.txt", "list:\n>>--+--ITEM--+--END--><\n    '-<--,---'\n");
    folder.write("o.dot", "digraph ITEM { 0 -> 1 [label=\"/[0-9]+/\"] }");
    let tree = |flags: &[&str], input| {
        folder.elr_with_input(
            &[&["parse", "g.txt", "--format", "sexp"], flags].concat(),
            input,
        )
    };
    assert_eq!(
        tree(&[], "ITEM, ITEM END").success(),
        "(list \"ITEM\" \",\" \"ITEM\" \"END\")\n"
    );
    assert_eq!(
        tree(&["--with", "o.dot"], "1, 2 END").success(),
        "(list (ITEM \"1\") \",\" (ITEM \"2\") \"END\")\n"
    );
    assert_eq!(
        folder.elr(&["convert", "g.txt", "--to", "wirth"]).success(),
        "list = \"ITEM\" { \",\" \"ITEM\" } \"END\" .\n"
    );
}

#[test]
fn literals_stay_text_in_svg_and_dot() {
    let folder = Folder::with_grammar(HOSTILE);
    folder.write("input", r#"</svg><script> " & &lt; \ ]]> <!-- </script>"#);
    let texts = |svg: &str| {
        let elements = svg.split("<text").skip(1).map(|rest| {
            rest.split_once('>')
                .unwrap()
                .1
                .split_once("</text>")
                .unwrap()
                .0
        });
        let entities = [
            ("&lt;", "<"),
            ("&gt;", ">"),
            ("&quot;", "\""),
            ("&#39;", "'"),
            ("&#45;", "-"),
            ("&amp;", "&"),
        ];
        let plain = |text: &str| {
            entities
                .iter()
                .fold(text.to_owned(), |text, (entity, c)| text.replace(entity, c))
        };
        elements.map(plain).collect::<Vec<_>>().join("\n")
    };
    let kinds: [&[&str]; 4] = [
        &[],
        &["--automaton", "nfa"],
        &["--automaton", "glushkov"],
        &["--tree", "input"],
    ];
    for flags in kinds {
        let draw = |format| {
            folder
                .elr(&[&["diagram", "g.elr", "--format", format], flags].concat())
                .success()
        };
        let by_graphviz = optional("/usr/bin/dot").map(|dot| {
            folder
                .run(Command::new(dot).arg("-Tsvg"), draw("dot").as_bytes())
                .success()
        });
        for svg in by_graphviz.into_iter().chain([draw("svg")]) {
            assert!(
                !svg.contains("<script")
                    && svg.matches("</svg>").count() == 1
                    && !svg.contains('\u{1}'),
                "{svg}"
            );
            for literal in ["</svg><script>", "&lt;", "\\", "]]>", "<!--", "a\"b&c"] {
                assert!(
                    texts(&svg).contains(literal),
                    "{literal} with {flags:?} in {svg}"
                );
            }
        }
    }
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = Folder::with_grammar("S = T { \",\" T } . T = \"t\" .");
    for (name, front) in [
        ("s.svg", "<svg"),
        ("s.txt", "S:\n►►"),
        ("s.railroad", "S:\n>>"),
        ("s.dot", "digraph"),
    ] {
        assert_eq!(
            folder.elr(&["diagram", "g.elr", "S", "-o", name]).success(),
            ""
        );
        let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(
            text.starts_with(front) && !text.contains("\"t\"") && !text.contains(">t<"),
            "{text}"
        );
    }
    assert_eq!(folder.elr(&["diagram", "g.elr", "U"]).status, 2);
    assert_eq!(folder.elr(&["diagram", "g.elr", "-o", "s.png"]).status, 2);
    assert_eq!(
        folder
            .elr_with_input(&["diagram", "g.elr", "--tree", "-", "-o", "t.svg"], "t t")
            .status,
        1
    );
    assert!(!folder.path().join("t.svg").exists());
}

#[test]
fn the_picture_in_the_readme_is_up_to_date() {
    let grammar = repo("ebnf-grammars/pascal-diagrams.railroad");
    let svg = Folder::new()
        .elr(&["diagram", &grammar, "statement", "--format", "svg"])
        .success();
    assert!(
        svg == std::fs::read_to_string(repo("doc/statement.svg")).unwrap(),
        "draw doc/statement.svg again"
    );
}
