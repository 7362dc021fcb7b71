//! Grammars as language reports print them, with the overlays, on conformance suites and real programs.

use std::fs;
use std::path::Path;

use crate::support::{Folder, Run, files, optional, repo, shared};

/// The arguments that name a report and its overlay.
pub fn report(file: &str, overlay: &str) -> Option<Vec<String>> {
    let grammar = shared(&format!("reports/grammars/{file}"))?
        .to_str()?
        .to_owned();
    Some(vec![
        grammar,
        "--with".into(),
        repo(&format!("ebnf-grammars/overlays/{overlay}.elr")),
    ])
}

fn elr(command: &str, grammar: &[String], more: &[&str], inputs: &[String]) -> Run {
    let arguments = grammar
        .iter()
        .chain(inputs)
        .map(String::as_str)
        .chain(more.iter().copied());
    Folder::new().elr(&[command].into_iter().chain(arguments).collect::<Vec<_>>())
}

/// The inputs that the deterministic parser rejects. All these languages are in UTF-8, whatever mark a file has.
fn rejected(grammar: &[String], more: &[&str], inputs: &[String]) -> Vec<String> {
    assert!(!inputs.is_empty());
    let run = elr(
        "parse",
        grammar,
        &[
            &["--engine", "lr", "--format", "json", "--encoding", "utf-8"],
            more,
        ]
        .concat(),
        inputs,
    );
    assert_eq!(run.stdout.lines().count(), inputs.len(), "{}", run.stderr);
    let verdicts = inputs.iter().zip(run.stdout.lines());
    verdicts
        .filter(|(_, line)| !line.contains(r#","errors":[]"#))
        .map(|(input, _)| input.clone())
        .collect()
}

/// Checks the verdict on each file of a suite, apart from those that its two lists name.
fn decides_suite(grammar: &[String], more: &[&str], suite: &str, extension: &str) {
    let Some(folder) = shared(&format!("reports/inputs/{suite}")) else {
        return;
    };
    let listed = ["accept-needs-more.txt", "reject-but-grammatical.txt"]
        .map(|list| fs::read_to_string(folder.join(list)).unwrap());
    let is_listed = |file: &String| {
        listed
            .iter()
            .flat_map(|list| list.lines())
            .any(|line| file.ends_with(&format!("/{}", line.split('\t').next().unwrap())))
    };
    let inputs = |verdict| {
        files(&folder.join(verdict), &[extension])
            .into_iter()
            .filter(|file| !is_listed(file))
            .collect::<Vec<_>>()
    };
    assert_eq!(rejected(grammar, more, &inputs("accept")), [""; 0]);
    let (bad, caught) = (inputs("reject"), rejected(grammar, more, &inputs("reject")));
    assert_eq!(
        bad.iter()
            .filter(|file| !caught.contains(file))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn own_json_grammar_decides_the_suite() {
    decides_suite(&[repo("ebnf-grammars/json.elr")], &[], "json", "json");
}

#[test]
fn own_json_grammar_parses_iso_codes() {
    let Some(folder) = optional("/usr/share/iso-codes/json") else {
        return;
    };
    elr(
        "parse",
        &[repo("ebnf-grammars/json.elr")],
        &["--format", "none"],
        &files(&folder, &["json"]),
    )
    .success();
}

#[test]
fn reports_decide_their_suites() {
    for (file, language, start, extension) in [
        ("rfc8259.txt", "json", "JSON-text", "json"),
        ("toml.abnf", "toml", "toml", "toml"),
        ("turtle.ebnf", "turtle", "turtleDoc", "ttl"),
        ("sparql.ebnf", "sparql", "QueryUnit", "rq"),
        ("sparql.ebnf", "sparql", "UpdateUnit", "ru"),
    ] {
        let Some(grammar) = report(file, language) else {
            return;
        };
        elr("check", &grammar, &[], &[]).success();
        decides_suite(&grammar, &["--start", start], language, extension);
    }
}

#[test]
fn wirths_reports_parse_whole_programs() {
    for (file, overlay, program) in [
        ("pl0.ebnf", "pl0", "gcd.pl0"),
        ("oberon07.ebnf", "oberon07", "Trees.Mod"),
    ] {
        let Some(grammar) = report(file, overlay) else {
            return;
        };
        assert_eq!(
            rejected(&grammar, &[], &[repo(&format!("tests/programs/{program}"))]),
            [""; 0]
        );
    }
}

#[test]
fn lua_parses_penlight() {
    let (Some(grammar), Some(folder)) = (
        report("lua54.ebnf", "lua"),
        optional("/usr/share/lua/5.1/pl"),
    ) else {
        return;
    };
    assert_eq!(rejected(&grammar, &[], &files(&folder, &["lua"])), [""; 0]);
}

#[test]
fn python_parses_packages_of_its_library() {
    let Some(grammar) = report("python.pgen", "python") else {
        return;
    };
    let versions = (9..20).map(|minor| format!("/usr/lib/python3.{minor}"));
    let library = versions
        .into_iter()
        .find(|folder| Path::new(folder).join("asyncio").exists());
    let Some(library) = optional(library.unwrap_or("/usr/lib/python3.x".into())) else {
        return;
    };
    let inputs = ["asyncio", "json"]
        .map(|package| files(&library.join(package), &["py"]))
        .concat();
    assert_eq!(rejected(&grammar, &[], &inputs), [""; 0]);
}

/// Checks that a report with its overlay parses some files.
fn parses_all(file: &str, overlay: &str, inputs: Option<Vec<String>>) {
    let (Some(grammar), Some(inputs)) = (report(file, overlay), inputs) else {
        return;
    };
    assert!(!inputs.is_empty());
    elr("parse", &grammar, &["--format", "none"], &inputs).success();
}

#[test]
fn ambiguous_reports_parse_real_files() {
    let sample = |folder: &str, extensions: &[&str], every: usize| {
        let all = files(&optional(folder)?, extensions);
        Some(all.into_iter().step_by(every).collect())
    };
    let program = |name: &str| Some(vec![repo(&format!("tests/programs/{name}"))]);
    let aunit = sample("/usr/share/ada/adainclude/aunit", &["ads", "adb"], 4);
    parses_all("ada.bnf", "ada", aunit);
    parses_all(
        "go.ebnf",
        "go",
        sample("/usr/share/go-1.19/src/sort", &["go"], 2),
    );
    parses_all(
        "xml.ebnf",
        "xml",
        sample("/usr/share/mime/font", &["xml"], 3),
    );
    parses_all("xml.ebnf", "xml", program("note.xml"));
    parses_all("pascal.ebnf", "pascal", program("queue.pas"));
    parses_all("sql92.bnf", "sql92", program("orders.sql"));
}

/// For each input, which of `rules` its tree has, in their order there; or "rejected".
fn rules_in(grammar: &[String], inputs: &[&str], rules: &[&str]) -> Vec<String> {
    let flags = grammar
        .iter()
        .map(String::as_str)
        .chain(["--format", "sexp"]);
    let flags = Vec::from_iter(["parse"].into_iter().chain(flags));
    let outline = |input: &&str| {
        let run = Folder::new().elr_with_input(&flags, input);
        if run.status != 0 {
            return "rejected".to_owned();
        }
        let heads = run
            .stdout
            .split('(')
            .filter_map(|rest| rest.split(' ').next());
        Vec::from_iter(heads.filter(|head| rules.contains(head))).join(" ")
    };
    inputs.iter().map(outline).collect()
}

#[test]
fn xpath_reserves_no_name_but_those_of_some_functions() {
    let Some(grammar) = report("xpath.ebnf", "xpath") else {
        return;
    };
    let inputs = [
        "//comment",
        "comment()",
        "for(div div div)",
        "if(a)",
        "/ * 5",
        "a :*",
        "/ union /",
        "/ union / *",
        "(/) union /",
    ];
    assert_eq!(
        rules_in(&grammar, &inputs, &["NameTest", "KindTest", "FunctionCall"]),
        [
            "NameTest",
            "KindTest",
            "FunctionCall NameTest NameTest",
            "rejected",
            "rejected",
            "rejected",
            "rejected",
            "NameTest NameTest",
            ""
        ]
    );
}

#[test]
fn go_takes_a_name_for_a_value_where_it_can_be_one() {
    let Some(grammar) = report("go.ebnf", "go") else {
        return;
    };
    let rules = [
        "Selector",
        "Index",
        "Arguments",
        "Conversion",
        "unary_op",
        "PointerType",
    ];
    assert_eq!(
        rules_in(
            &grammar,
            &["package p; var x = a.b[i](*(*[]byte)(p))"],
            &rules
        ),
        ["Selector Index Arguments unary_op Conversion PointerType"]
    );
}

#[test]
fn go_parses_packages_of_its_library_with_earley() {
    let (Some(grammar), Some(library)) = (
        report("go_spec.html", "go"),
        optional("/usr/share/go-1.19/src"),
    ) else {
        return;
    };
    let inputs = ["container/list", "errors"]
        .map(|package| files(&library.join(package), &["go"]))
        .concat();
    elr(
        "parse",
        &grammar,
        &[
            "--format",
            "none",
            "--engine",
            "earley",
            "--limit",
            "lookahead=1",
        ],
        &inputs,
    )
    .success();
}
