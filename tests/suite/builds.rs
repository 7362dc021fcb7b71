//! What a generated module costs its user: its size, its parts, its runtime and its stack.

use crate::generated::Package;
use crate::support::{Folder, repo, shared};

fn module(grammar: &str, flags: &[&str]) -> String {
    let folder = Folder::with_grammar(grammar);
    folder
        .elr(&[&["generate", "g.elr"], flags].concat())
        .success()
}

fn json(flags: &[&str]) -> String {
    module(
        &std::fs::read_to_string(repo("ebnf-grammars/json.elr")).unwrap(),
        flags,
    )
}

#[test]
fn a_module_that_shares_its_runtime_is_small() {
    assert!(json(&["--runtime", "crate::rt"]).len() < 50_000);
}

#[test]
fn a_runtime_path_is_only_a_path() {
    let folder = Folder::with_grammar("S = \"a\" .");
    for path in ["", "crate::", "a; fn b() {}", "a::{b}", "1a"] {
        let run = folder.elr(&["generate", "g.elr", "--runtime", path]);
        assert!(
            run.status == 2 && run.stderr.contains("crate::rt"),
            "{path}: {}",
            run.stderr
        );
    }
}

#[test]
fn ten_times_the_rule_gives_at_most_ten_times_the_module() {
    let keywords = |count: usize| (0..count).map(|number| format!("\"k{number}\""));
    let loop_of = |count| {
        format!(
            "S = {{ {} }} .",
            Vec::from_iter(keywords(count)).join(" | ")
        )
    };
    let options = |count| {
        format!(
            "S = [ {} ] .",
            Vec::from_iter(keywords(count)).join(" ] [ ")
        )
    };
    for grammar in [&loop_of as &dyn Fn(usize) -> String, &options] {
        let [small, large] =
            [20, 200].map(|count| module(&grammar(count), &["--runtime", "crate::rt"]).len());
        assert!(large < 10 * small, "{small} and {large} for {}", grammar(2));
    }
}

#[test]
fn types_that_the_compiler_would_refuse_are_refused_at_once() {
    let nested = |depth| format!("S = {}{} .", "[ \"a\" ".repeat(depth), "]".repeat(depth));
    let folder = Folder::with_grammar(&nested(130));
    let run = folder.elr(&["generate", "g.elr"]);
    assert!(
        run.status == 2 && run.stderr.contains("a rule of its own"),
        "{}",
        run.stderr
    );
    folder
        .elr(&["generate", "g.elr", "--limit", "nesting=400"])
        .success();

    let package = Package::new("nested");
    package.add("src/lib.rs", &module(&nested(120), &[]));
    package.cargo("2024", "check", &["--lib"]);
}

#[test]
fn modules_share_a_runtime_and_leave_out_what_is_not_called() {
    let package = Package::new("sharing");
    let lean = json(&[
        "--runtime",
        "crate::rt",
        "--omit",
        "actions,walk,short-cuts",
    ]);
    assert!(2 * lean.len() < json(&["--runtime", "crate::rt"]).len());
    package.add("src/json.rs", &lean);
    package.add(
        "src/word.rs",
        &module(
            "S = \"a\" .",
            &["--runtime", "super::rt", "--omit", "actions"],
        ),
    );
    package.add(
        "src/main.rs",
        "mod json;\nmod rt;\nmod word;\n\nfn main() {\n\
         let arena = bumpalo::Bump::new();\n\
         let spans: [rt::Span; 2] = [json::parse(&arena, \" [1]\").unwrap().span(), word::parse(&arena, \"a\").unwrap().span];\n\
         print!(\"{:?} {}\", spans.map(rt::Span::range), json::parse(&arena, \"[1 2\").err().unwrap().start);\n}\n",
    );
    package.add("src/rt.rs", &Folder::new().elr(&["runtime"]).success());
    assert_eq!(package.cargo("2024", "run", &[]), "[1..4, 0..1] 3");

    // Whether or not the rest of an older runtime would fit, the compiler says what to do.
    let version = env!("CARGO_PKG_VERSION");
    for (current, older) in [
        (version.to_owned(), "0.0.1"),
        (version.replace('.', "_"), "0_0_1"),
    ] {
        package.add("src/rt.rs", &elr::runtime().replace(&current, older));
        let messages = String::from_utf8(package.output("2024", "check", &[]).stderr).unwrap();
        assert!(
            messages.contains("error") && messages.contains("`elr runtime`"),
            "{messages}"
        );
    }
}

/// Python has the largest functions among the reports, by descent and by reductions as code alike.
/// Java has the largest generalised parser.
#[test]
fn a_debug_build_keeps_within_the_stated_stack() {
    let Some(report) = shared("reports/grammars/python.pgen") else {
        return;
    };
    let Some(java) = shared("reports/specifications/jls8.html") else {
        return;
    };
    let package = Package::new("stack");
    let folder = Folder::new();
    let overlay = repo("ebnf-grammars/overlays/python.elr");
    let generate = [
        "generate",
        report.to_str().unwrap(),
        "--with",
        &overlay,
        "--runtime",
        "crate::rt",
    ];
    let generate = [&generate[..], &["--omit", "actions,walk"]].concat();
    package.add("src/descent.rs", &folder.elr(&generate).success());
    // Descent is never taken where a token may be missing, and this one never is.
    folder.write("tables.elr", "%insert \";\" before \"`\"\n");
    let tables = folder
        .elr(&[&generate[..], &["--with", "tables.elr"]].concat())
        .success();
    assert!(tables.contains("mod short_cuts"));
    package.add("src/tables.rs", &tables);
    let java_overlay = repo("ebnf-grammars/overlays/java8.elr");
    let java = ["generate", java.to_str().unwrap(), "--with", &java_overlay];
    let java = [
        &java[..],
        &["--runtime", "crate::rt", "--omit", "actions,walk"],
    ]
    .concat();
    package.add("src/java.rs", &folder.elr(&java).success());
    package.add("src/rt.rs", &elr::runtime());
    package.add(
        "src/main.rs",
        &std::fs::read_to_string(repo("tests/generated/stack.rs")).unwrap(),
    );
    assert_eq!(
        package.cargo("2024", "run", &[]),
        "true true false ".repeat(3)
    );
}
