//! Small grammar files in many notations, each of which stands for a kind of misreading.

use std::fs;

use serde_json::{Value, json};

use crate::reports::report;
use crate::support::{Folder, files, optional, repo, shared};

fn texts(list: &Value) -> Vec<&str> {
    let texts = list.as_array().unwrap().iter();
    texts.map(|text| text.as_str().unwrap()).collect()
}

/// Saves the files of `case` in `folder`, and gives the arguments that name them.
fn arguments(case: &Value, folder: &Folder) -> Vec<String> {
    if let Some(file) = case["report"].as_str() {
        return report(file, case["shipped_overlay"].as_str().unwrap()).unwrap();
    }
    let file = case["file"].as_str().unwrap();
    folder.write(file, case["grammar"].as_str().unwrap());
    let mut arguments = vec![file.to_owned()];
    if let Some(overlay) = case["overlay"].as_str() {
        folder.write("overlay.elr", overlay);
        arguments.extend(["--with".to_owned(), "overlay.elr".to_owned()]);
    }
    arguments
}

/// What is wrong with the verdicts on the inputs of `case`.
fn fault(case: &Value, folder: &Folder, arguments: &[String]) -> Option<String> {
    let accepted = texts(&case["accept"]);
    let inputs = [accepted.clone(), texts(&case["reject"])].concat();
    let arguments = arguments.iter().map(String::as_str);
    let arguments: Vec<&str> = arguments.chain(["--format", "json"]).collect();
    let run = folder.parse_all(&arguments, &inputs);
    let results = run.objects();
    if results.len() != inputs.len() {
        return Some(run.stderr);
    }
    let is_wrong = |&index: &usize| {
        let has_errors = !results[index]["errors"].as_array().unwrap().is_empty();
        has_errors == (index < accepted.len())
    };
    let wrong = (0..inputs.len())
        .filter(is_wrong)
        .map(|index| inputs[index]);
    let wrong: Vec<&str> = wrong.collect();
    (!wrong.is_empty()).then(|| format!("wrong verdicts on {wrong:?}"))
}

/// The `%dialect` lines that the warnings of `elr check` offer.
fn offered_lines(folder: &Folder, arguments: &[String]) -> Vec<String> {
    let arguments = arguments.iter().map(String::as_str);
    let run = folder.elr(&["check"].into_iter().chain(arguments).collect::<Vec<_>>());
    let quoted = run.stderr.split('`');
    let lines = quoted.filter(|text| text.starts_with("%dialect "));
    lines.map(str::to_owned).collect()
}

#[test]
fn every_case_is_read_as_its_author_means_it() {
    let Some(path) = shared("cases/readers.jsonl") else {
        return;
    };
    let mut faults = Vec::new();
    for line in fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let folder = Folder::new();
        let arguments = arguments(&case, &folder);
        let Some(found) = fault(&case, &folder, &arguments) else {
            continue;
        };
        // A file that can honestly be read in two ways may be read in the other, if a warning says how to settle it.
        let settles = |line: &String| {
            folder.write("dialect.elr", line);
            let with_line = ["--with".to_owned(), "dialect.elr".to_owned()];
            fault(&case, &folder, &[&arguments[..], &with_line].concat()).is_none()
        };
        if case["doubt"] != true || !offered_lines(&folder, &arguments).iter().any(settles) {
            faults.push(format!("{}: {found}", case["name"]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const SEATS: &str = "<seats> ::= <seat> | <seat> <seats>\n<seat> ::= \"row\" \"\\t\" [1-9]\n";

#[test]
fn the_printed_dialect_is_an_overlay_that_changes_nothing_and_ends_the_warnings() {
    let folder = Folder::new();
    folder.write("g.bnf", SEATS);
    let guessed = folder.elr(&["convert", "g.bnf"]);
    assert!(guessed.stderr.contains("`%dialect escapes none`"));
    let dialect = folder.elr(&["dialect", "g.bnf"]).success();
    insta::assert_snapshot!(dialect);
    folder.write("dialect.elr", dialect);
    let settled = folder.elr(&["convert", "g.bnf", "--with", "dialect.elr"]);
    assert_eq!((settled.stdout, &*settled.stderr), (guessed.stdout, ""));
}

#[test]
fn an_overlay_overrules_a_trait() {
    let folder = Folder::new();
    folder.write("g.bnf", SEATS);
    folder.write("o.elr", "%dialect escapes none\n");
    let converted = folder.elr(&["convert", "g.bnf", "--with", "o.elr"]);
    assert!(converted.success().contains(r#""row" %x5C.74"#));
}

#[test]
fn a_word_for_empty_is_a_symbol_if_an_overlay_says_what_it_is() {
    let folder = Folder::new();
    folder.write("g.ebnf", "S ::= \"a\" T\nT ::= \"b\" | lambda\n");
    for overlay in ["lambda = \"lambda\" .", "%keywords lambda"] {
        folder.write("o.elr", overlay);
        let status = |input| {
            folder
                .elr_with_input(&["parse", "g.ebnf", "--with", "o.elr"], input)
                .status
        };
        assert_eq!([status("a lambda"), status("a")], [0, 1], "{overlay}");
    }
}

#[test]
fn a_wrong_dialect_line_is_an_error_with_the_choices() {
    let lines = ["", "bracket class", "brackets round", "comments hash"];
    let transcripts = lines.map(|line| {
        let folder = Folder::new();
        folder.write("g.bnf", SEATS);
        folder.write("o.elr", format!("%dialect {line}\n"));
        folder
            .elr(&["check", "g.bnf", "--with", "o.elr"])
            .transcript()
    });
    insta::assert_snapshot!(transcripts.join("\n\n"));
}

#[test]
fn text_up_to_a_closer_ends_there_in_a_rex_grammar() {
    let folder = Folder::new();
    folder.write(
        "g.ebnf",
        "Raw ::= '<[' Text ']]>' EOF\n<?TOKENS?>\nText ::= ( .* - ( .* ']]>' .* ) ) & ']]'\nEOF ::= $\n",
    );
    let case = json!({
        "accept": ["<[]]>", "<[a]b]]>", "<[a]]]>"],
        "reject": ["<[a]]>b]]>", "<[a]>"],
    });
    assert_eq!(fault(&case, &folder, &["g.ebnf".to_owned()]), None);
}

#[test]
fn a_rex_grammar_obeys_explicit_white_space_and_preferences() {
    let folder = Folder::new();
    let grammar = "Product ::= Value ( '*' Value )* EOF
        Value ::= '/' ( Wildcard / ) | '?' ( '*' / ) | Tag
        Tag ::= '<' Name S? '>' /* ws: explicit */
        Space ::= S^WS | '#' /* ws: definition */
        <?TOKENS?>
        Name ::= [a-z]+
        Wildcard ::= '*' | '*:' Name
        '*' << Wildcard
        S ::= ' '+
        EOF ::= $";
    folder.write("g.ebnf", grammar);
    let case = json!({
        "accept": [" <a> #* <b  > ", "/ * * /", "? * * ?"],
        "reject": ["< a>", "<a#>", "/ * /", "? * ?"],
    });
    assert_eq!(fault(&case, &folder, &["g.ebnf".to_owned()]), None);
}

#[test]
fn the_specification_of_proto3_parses_the_well_known_types() {
    let specification = shared("reports/specifications/proto3.md");
    let Some((specification, types)) = specification.zip(optional("/usr/include/google/protobuf"))
    else {
        return;
    };
    let overlay = repo("ebnf-grammars/overlays/proto3.elr");
    let grammar = [specification.to_str().unwrap(), "--with", &overlay].map(str::to_owned);
    let texts = files(&types, &["proto"])
        .into_iter()
        .map(|path| fs::read_to_string(path).unwrap());
    let (mut accepted, older): (Vec<_>, Vec<_>) =
        texts.partition(|text| text.contains("syntax = \"proto3\""));
    assert!(!accepted.is_empty());
    // No word is reserved, and an option may have a message as its value.
    accepted
        .push("message message { optional optional = 1 [(a) = { b: [1, 2] c {} }]; }".to_owned());
    let rejected = [older, vec!["message A { int32 = 1; }".to_owned()]].concat();
    let case = json!({ "accept": accepted, "reject": rejected });
    assert_eq!(fault(&case, &Folder::new(), &grammar), None);
}
