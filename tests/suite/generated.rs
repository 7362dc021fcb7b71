//! Generated modules, compiled and run. The programs and their grammars are in `tests/generated/`.
//!
//! Compiling is what costs, so by default only some of the cases are taken. With `CI` or
//! `ELR_ALL_TESTS` set, all are, with the reports, and Clippy checks them in the other edition.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use crate::support::{Folder, cases, files, has_time, is_thorough, optional, repo, shared};
use crate::{glr, random};

/// Modules in one program. Programs are compiled side by side.
const MODULES_PER_PROGRAM: usize = 24;

/// A Cargo package that is kept between runs, so that what has not changed is not compiled again.
pub struct Package(PathBuf);

impl Package {
    pub fn new(name: &str) -> Self {
        let package = Self(
            Path::new(env!("CARGO_TARGET_TMPDIR"))
                .join("generated")
                .join(name),
        );
        for edition in ["2021", "2024"] {
            let manifest = format!(
                "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"{edition}\"\n\n[workspace]\n\n\
                 [dependencies]\nbumpalo = {{ version = \"3\", default-features = false }}\n\n\
                 [profile.dev]\ndebug = false\nincremental = false\n\n[lints.rust]\nwarnings = \"deny\"\n"
            );
            package.write(edition, "Cargo.toml", &manifest);
            fs::copy(
                repo("Cargo.lock"),
                package.0.join(edition).join("Cargo.lock"),
            )
            .unwrap();
        }
        package
    }

    fn write(&self, edition: &str, path: &str, text: &str) {
        let path = self.0.join(edition).join(path);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    pub fn add(&self, path: &str, text: &str) {
        ["2021", "2024"]
            .iter()
            .for_each(|edition| self.write(edition, path, text));
    }

    pub fn output(&self, edition: &str, command: &str, arguments: &[&str]) -> Output {
        Command::new(env!("CARGO"))
            .args([command, "--offline", "--quiet"])
            .args(arguments)
            .current_dir(self.0.join(edition))
            .env("CARGO_TARGET_DIR", self.0.with_file_name("target"))
            .output()
            .unwrap()
    }

    /// Gives standard output. A warning is a failure.
    pub fn cargo(&self, edition: &str, command: &str, arguments: &[&str]) -> String {
        let output = self.output(edition, command, arguments);
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(
            output.status.success(),
            "cargo {command} in {}:\n{stderr}{stdout}",
            self.0.display()
        );
        stdout
    }
}

fn generate(folder: &Folder, grammar: &[&str]) -> String {
    folder.elr(&[&["generate"], grammar].concat()).success()
}

/// A module, and the line that `probe.rs` has to print for each input.
struct Subject {
    name: String,
    module: String,
    inputs: Vec<(String, String)>,
}

impl Subject {
    fn of_case(case: &Value, engine: &str) -> Self {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let all = |key: &str| case[key].as_array().into_iter().flatten();
        let trees = all("trees").map(|one| (text(&one["input"]), text(&one["tree"])));
        let errors = all("errors").map(|one| (text(&one["input"]), error_line(one)));
        let module = generate(
            &Folder::with_grammar(&text(&case["grammar"])),
            &["g.elr", "--engine", engine, "--runtime", "crate::rt"],
        );
        Self {
            name: format!("{} ({engine})", case["name"]),
            module,
            inputs: trees.chain(errors).collect(),
        }
    }

    /// Expects what `elr parse` gives.
    fn like_elr_parse(grammar: &[&str], engine: &str, inputs: &[&str]) -> Self {
        let folder = Folder::new();
        let parse = |format, input| {
            folder.elr_with_input(&[&["parse", "--format", format], grammar].concat(), input)
        };
        let line = |input| match parse("sexp", input) {
            run if run.status == 0 => run.stdout.trim_end().to_owned(),
            _ => error_line(&parse("json", input).objects()[0]["errors"][0]),
        };
        let inputs = inputs
            .iter()
            .map(|&input| (input.to_owned(), line(input)))
            .collect();
        let mut arguments = [grammar, &["--engine", engine, "--one-pass"]].concat();
        // A runtime of its own shows that a module has all the parts that it needs, but takes time.
        if !is_thorough() {
            arguments.extend(["--runtime", "crate::rt"]);
        }
        let module = generate(&folder, &arguments);
        Self {
            name: format!("{} ({engine})", grammar[0]),
            module,
            inputs,
        }
    }
}

fn error_line(error: &Value) -> String {
    let mut expected: Vec<_> = error["expected"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one.as_str().unwrap())
        .collect();
    expected.sort_unstable();
    format!("error at {}: {expected:?}", error["start"])
}

/// How much of some work `parse` left to the tables.
#[derive(Clone, Copy, Debug)]
struct Share {
    slow: usize,
    all: usize,
}

/// What the short cuts of one module gave up on, in the inputs that are sentences.
#[derive(Debug)]
struct Shares {
    sentences: Share,
    tokens: Share,
    reductions: Share,
    /// How often the scout of a generalised parser has given up.
    forests: usize,
}

impl Shares {
    /// Reads the last line of `probe!`.
    fn read(line: &str) -> Self {
        let counts: [usize; 7] = serde_json::from_str(line).unwrap();
        let [sentences, tokens, reductions] = [0, 2, 4].map(|index| Share {
            slow: counts[index],
            all: counts[index + 1],
        });
        Self {
            sentences,
            tokens,
            reductions,
            forests: counts[6],
        }
    }
}

/// The functions of the runtime that take over from a short cut, each with its counter in `probe.rs`.
const FALLBACKS: [(&str, &str); 4] = [
    ("pub fn attempt<", "PASSES_BY_TABLES"),
    ("fn by_tables(", "TOKENS_BY_TABLES"),
    ("fn reduce<L: Lex", "REDUCTIONS_BY_TABLES"),
    ("fn fork(&mut self", "FORESTS"),
];

/// Makes the fallbacks in `source` count their calls.
fn counting(source: &str) -> String {
    // Without optimisation, frames are many times as large.
    let mut source = source.replace("Depth<STACK_BYTES>,", "Depth<{ 32 * STACK_BYTES }>,");
    for (head, counter) in FALLBACKS {
        let heads: Vec<usize> = source.rmatch_indices(head).map(|(at, _)| at).collect();
        for at in heads {
            let body = at + source[at..].find("{\n").unwrap() + 1;
            source.insert_str(
                body,
                &format!("crate::{counter}.fetch_add(1, crate::Ordering::Relaxed);"),
            );
        }
    }
    source
}

/// Compiles the subjects into programs, and compares what those print. Each program has the shared
/// runtime as `crate::rt`, which saves most of the time to compile small modules.
fn check(name: &str, subjects: &[Subject]) -> Vec<Shares> {
    let package = Package::new(name);
    let runtime = counting(&elr::runtime());
    assert!(
        FALLBACKS
            .iter()
            .all(|(_, counter)| runtime.contains(counter))
    );
    let programs: Vec<_> = subjects
        .chunks(MODULES_PER_PROGRAM)
        .zip(0..)
        .map(|(all, i)| (format!("{name}{i}"), all))
        .collect();
    for (program, subjects) in &programs {
        let (mut main, mut calls) = (
            fs::read_to_string(repo("tests/generated/probe.rs")).unwrap(),
            String::new(),
        );
        for (i, subject) in subjects.iter().enumerate() {
            package.add(
                &format!("src/bin/{program}/m{i}.rs"),
                &counting(&subject.module),
            );
            writeln!(main, "mod m{i};").unwrap();
            let inputs: Vec<_> = subject.inputs.iter().map(|(input, _)| input).collect();
            writeln!(calls, "probe!(m{i}, {inputs:?});").unwrap();
        }
        package.add(&format!("src/bin/{program}/rt.rs"), &runtime);
        package.add(
            &format!("src/bin/{program}/main.rs"),
            &format!("{main}mod rt;\nfn main() {{\n{calls}}}\n"),
        );
    }
    let targets: Vec<&str> = programs
        .iter()
        .flat_map(|(program, _)| ["--bin", program])
        .collect();
    package.cargo("2024", "build", &targets);
    let mut shares = Vec::new();
    for (program, subjects) in &programs {
        let printed = package.cargo("2024", "run", &["--bin", program]);
        let mut lines = printed.lines();
        for subject in *subjects {
            for (input, line) in &subject.inputs {
                assert_eq!(
                    lines.next(),
                    Some(line.as_str()),
                    "{} on {input:?}",
                    subject.name
                );
            }
            shares.push(Shares::read(lines.next().unwrap()));
        }
    }
    if is_thorough() {
        package.cargo("2021", "clippy", &targets);
    }
    shares
}

#[test]
fn the_cases_give_their_trees_and_errors() {
    let all = cases();
    let has_inputs = |case: &&Value| {
        case["trees"]
            .as_array()
            .is_some_and(|trees| !trees.is_empty())
    };
    let deterministic = all
        .iter()
        .filter(has_inputs)
        .filter(|case| case["deterministic"] == true);
    let top_down = deterministic
        .clone()
        .filter(|case| case["classes"]["ell2"] == true);
    let [every_lr, every_ll] = if is_thorough() { [1, 1] } else { [24, 40] };
    let subjects = deterministic
        .step_by(every_lr)
        .map(|case| Subject::of_case(case, "lr"));
    let subjects: Vec<_> = subjects
        .chain(
            top_down
                .step_by(every_ll)
                .map(|case| Subject::of_case(case, "ll")),
        )
        .collect();
    if !subjects.is_empty() {
        check("cases", &subjects);
    }
}

/// Each grammar of `tests/generated/shapes/` lists its engines and inputs in comments.
#[test]
fn every_shape_of_grammar_parses_as_in_elr_parse() {
    let mut subjects = Vec::new();
    let mut grammars = Vec::new();
    for path in files(Path::new(&repo("tests/generated/shapes")), &["elr"]) {
        let grammar = fs::read_to_string(&path).unwrap();
        let listed = |key| {
            grammar
                .lines()
                .filter_map(move |line| line.strip_prefix(key))
        };
        let inputs: Vec<String> = listed("// input: ")
            .map(|json| serde_json::from_str(json).unwrap())
            .collect();
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        for engine in listed("// engines: ")
            .flat_map(str::split_whitespace)
            .take(if is_thorough() { 2 } else { 1 })
        {
            let subject = Subject::like_elr_parse(&[&path], engine, &inputs);
            grammars.push(grammar.clone());
            assert!(
                subject.inputs[0].1.starts_with('('),
                "{path} refuses its first input"
            );
            subjects.push(subject);
        }
    }
    for (grammar, shares) in grammars.iter().zip(check("shapes", &subjects)) {
        if grammar.contains("// descends") {
            assert_eq!(shares.sentences.slow, 0, "{grammar}");
        }
        if grammar.contains("// needs no forest") {
            assert_eq!(shares.forests, 0, "{grammar}");
        }
        if grammar.contains("// lexes by code") {
            assert!(shares.tokens.slow < shares.tokens.all, "{grammar}");
            assert!(shares.tokens.slow > 0, "changes of mode are for the tables");
        }
    }
}

/// Random grammars whose modules are `wanted`, with what `elr parse` gives for short words and samples.
fn random_subjects(
    grammar: fn(&mut fastrand::Rng) -> String,
    wanted: impl Fn(&str) -> bool,
) -> Vec<Subject> {
    let mut words = vec![String::new()];
    for index in 0..341 {
        words.extend(["a", "b", "c", "d"].map(|token| format!("{}{token}", words[index])));
    }
    let mut rng = fastrand::Rng::with_seed(7);
    let mut subjects = Vec::new();
    let mut unwanted_in_a_row = 0;
    while subjects.len() < random::count(if is_thorough() { 16 } else { 4 }) {
        let grammar = grammar(&mut rng);
        let folder = Folder::with_grammar(&grammar);
        let command = "generate g.elr --runtime crate::rt --limit steps=200000 --limit lookahead=2";
        let module = folder.elr(&Vec::from_iter(command.split(' '))).stdout;
        if !wanted(&module) {
            unwanted_in_a_row += 1;
            assert!(unwanted_in_a_row < 500, "no module is of the wanted kind");
            continue;
        }
        unwanted_in_a_row = 0;
        let samples = folder.elr(&["sample", "g.elr", "--count", "60"]).stdout;
        let short_words = words.iter().map(String::as_str).step_by(3);
        let words: Vec<&str> = short_words.chain(samples.lines()).collect();
        let inputs = expected_lines(&folder, &[], &words);
        subjects.push(Subject {
            name: grammar,
            module,
            inputs,
        });
    }
    subjects
}

/// Each word with the line that `probe.rs` has to print, which is what `elr parse` gives for `g.elr`.
fn expected_lines(folder: &Folder, flags: &[&str], words: &[&str]) -> Vec<(String, String)> {
    let parse = |format| folder.parse_all(&[&["g.elr", "--format", format], flags].concat(), words);
    let trees = parse("sexp").stdout;
    let mut trees = trees.lines();
    let mut lines = Vec::new();
    for (word, verdict) in words.iter().zip(parse("json").objects()) {
        let line = match verdict["errors"].get(0) {
            Some(error) => error_line(error),
            None => trees.next().unwrap().to_owned(),
        };
        lines.push((word.to_string(), line));
    }
    lines
}

/// A short cut that always gave up would change no tree, so each is also held to its share of the work.
fn assert_mostly_fast(shares: &[Shares], work: fn(&Shares) -> Share) {
    let slow: usize = shares.iter().map(|one| work(one).slow).sum();
    let all: usize = shares.iter().map(|one| work(one).all).sum();
    assert!(
        2 * slow < all,
        "the tables did {slow} of {all}: {shares:#?}"
    );
}

/// Recursive descent obeys the declarations by itself.
#[test]
fn climbing_parsers_of_random_grammars_agree_with_the_tables() {
    let climbs = |module: &str| module.contains("fn climb_") && module.contains("tables::BANS");
    let shares = check(
        "climbing",
        &random_subjects(random::settled_grammar, climbs),
    );
    assert_mostly_fast(&shares, |one| one.sentences);
    assert_mostly_fast(&shares, |one| one.tokens);
}

#[test]
fn merged_rules_of_random_grammars_agree_with_the_tables() {
    let merges = |module: &str| module.contains("merged::Link");
    let shares = check("merged", &random_subjects(sharing_grammar, merges));
    assert_mostly_fast(&shares, |one| one.sentences);
}

#[test]
fn rules_with_partners_of_random_grammars_agree_with_the_tables() {
    let has_partners = |module: &str| module.contains("let(ref mut handle,below)");
    let shares = check("partners", &random_subjects(rival_grammar, has_partners));
    assert_mostly_fast(&shares, |one| one.sentences);
}

/// Two rules that start alike for any number of tokens, and may be empty or left-recursive.
fn rival_grammar(rng: &mut fastrand::Rng) -> String {
    let mut pick = |texts: &[&str]| texts[rng.usize(..texts.len())].to_owned();
    let declaration = pick(&[
        "",
        "",
        "%shift 'a' in E",
        "%shift 'b' in A",
        "%left 'a' 'b'",
    ]);
    let start = pick(&[
        "A 'c' | B 'd'",
        "{ A 'c' | B 'd' }",
        "[ A 'c' ] B 'd' [ S ]",
    ]);
    let bodies = [
        "'a' # 'b' | E",
        "E 'b' [ # ]",
        "# 'a' | 'b' E",
        "{ 'b' E }",
        "'a' [ # ] | 'c' 'c' S",
    ];
    let one = pick(&bodies);
    let other = pick(&[&one, &one, bodies[0], bodies[3]]).replace('#', "B");
    let one = one.replace('#', "A");
    let shared = pick(&["", "'c' 'a'", "[ 'a' 'd' ]", "'d' 'd' E | 'b'"]);
    format!("{declaration}\nS = {start} .\nA = {one} .\nB = {other} .\nE = {shared} .\n")
}

/// Alternatives that start alike for any number of tokens.
fn sharing_grammar(rng: &mut fastrand::Rng) -> String {
    let mut item = || {
        [
            "A",
            "[ A ]",
            "{ A \"c\" }",
            "\"c\"",
            "[ \"d\" A ]",
            "\"d\"",
            "B",
        ][rng.usize(..7)]
    };
    let mut alternative = || format!("{} {} {}", item(), item(), item());
    let [one, two, three] = [(); 3].map(|()| alternative());
    format!(
        "S = {one} | {two} .\nA = \"a\" A \"b\" | \"b\" .\nB = \"a\" \"d\" ( {three} ) \"d\" | \"a\" \"c\" .\n"
    )
}

#[test]
fn lexers_that_go_by_context_agree_with_the_tables() {
    let overlapping = |rng: &mut fastrand::Rng| {
        let rules = random::grammar(rng)
            .replace("\"c\"", "x")
            .replace("\"d\"", "y");
        format!("%soft\n{rules}x = /[ab]c?|cd/ .\ny = /b+d?|c/ .\n")
    };
    let goes_by_context = |module: &str| module.contains("set_follow");
    let shares = check("context", &random_subjects(overlapping, goes_by_context));
    assert_mostly_fast(&shares, |one| one.sentences);
}

#[test]
fn reductions_as_code_of_random_grammars_agree_with_the_tables() {
    let has_reductions = |module: &str| module.contains("mod short_cuts");
    let shares = check(
        "reductions",
        &random_subjects(random::settled_grammar, has_reductions),
    );
    assert_mostly_fast(&shares, |one| one.reductions);
    assert_mostly_fast(&shares, |one| one.tokens);
}

#[test]
fn generalised_parsers_of_random_grammars_agree_with_earley() {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut subjects = Vec::new();
    while subjects.len() < random::count(if is_thorough() { 24 } else { 4 }) {
        let grammar = glr::wild_grammar(&mut rng);
        let folder = Folder::with_grammar(&grammar);
        let words = glr::inputs(&folder, &mut rng);
        if words.is_empty() {
            continue;
        }
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        subjects.push(Subject {
            module: generate(
                &folder,
                &["g.elr", "--engine", "glr", "--runtime", "crate::rt"],
            ),
            inputs: expected_lines(&folder, &["--engine", "earley"], &words),
            name: grammar,
        });
    }
    check("generalised", &subjects);
}

#[test]
fn a_scanner_of_the_users_own_shares_its_state_with_the_actions() {
    let package = Package::new("scanner_test");
    let grammar = repo("tests/generated/scanned.elr");
    package.add("src/scanned.rs", &generate(&Folder::new(), &[&grammar]));
    let grammar = repo("tests/generated/forked.elr");
    package.add("src/forked.rs", &generate(&Folder::new(), &[&grammar]));
    package.add(
        "src/lib.rs",
        "#![no_std]\npub mod forked;\npub mod scanned;\n",
    );
    let tests = fs::read_to_string(repo("tests/generated/scanner.rs")).unwrap();
    package.add("tests/scanner.rs", &tests);
    let printed = package.cargo("2021", "test", &["--test", "scanner"]);
    assert!(printed.contains("5 passed"), "{printed}");
}

/// `tests/generated/judge.rs` calls the modules, which stand in a `no_std` library.
#[test]
fn programs_list_and_decide_ambiguities() {
    let package = Package::new("judged");
    let folder = Folder::with_grammar("S = S S | 'a' .");
    let cubic = ["g.elr", "--engine", "glr", "--limit", "steps=1000000"];
    package.add("src/cubic.rs", &generate(&folder, &cubic));
    let typedefs = repo("tests/generated/typedefs.elr");
    package.add("src/typedefs.rs", &generate(&folder, &[&typedefs]));
    package.add(
        "src/lib.rs",
        "#![no_std]\npub mod cubic;\npub mod typedefs;\n",
    );
    let tests = fs::read_to_string(repo("tests/generated/judge.rs")).unwrap();
    package.add("tests/judge.rs", &tests);
    let printed = package.cargo("2021", "test", &["--test", "judge"]);
    assert!(printed.contains("test result: ok"));
    if is_thorough() {
        package.cargo("2024", "clippy", &["--lib"]);
    }
}

#[test]
fn the_reports_parse_real_files_as_in_elr_parse() {
    if !has_time() {
        return;
    }
    let suite = |name: &str, extension| {
        shared(&format!("reports/inputs/{name}")).map(|folder| files(&folder, &[extension]))
    };
    let program = |name: &str| Some(vec![repo(&format!("tests/programs/{name}"))]);
    let mut subjects = Vec::new();
    for (report, overlay, inputs) in [
        ("pl0.ebnf", "pl0", program("gcd.pl0")),
        ("oberon07.ebnf", "oberon07", program("Trees.Mod")),
        ("rfc8259.txt", "json", suite("json", "json")),
        ("toml.abnf", "toml", suite("toml", "toml")),
        ("turtle.ebnf", "turtle", suite("turtle", "ttl")),
        ("sparql.ebnf", "sparql", suite("sparql", "rq")),
        (
            "lua54.ebnf",
            "lua",
            optional("/usr/share/lua/5.1/pl").map(|folder| files(&folder, &["lua"])),
        ),
        (
            "python.pgen",
            "python",
            Some(vec![repo("tests/generated/sample.py")]),
        ),
    ] {
        let (Some(report), Some(inputs)) = (shared(&format!("reports/grammars/{report}")), inputs)
        else {
            continue;
        };
        let inputs = inputs
            .iter()
            .step_by(inputs.len().div_ceil(6))
            .filter_map(|file| fs::read_to_string(file).ok());
        let inputs: Vec<_> = inputs
            .filter(|text| !text.starts_with('\u{feff}'))
            .collect();
        let overlay = repo(&format!("ebnf-grammars/overlays/{overlay}.elr"));
        let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
        let subject = Subject::like_elr_parse(
            &[report.to_str().unwrap(), "--with", &overlay],
            "lr",
            &inputs,
        );
        subjects.push(subject);
    }
    if !subjects.is_empty() {
        for (subject, shares) in subjects.iter().zip(check("reports", &subjects)) {
            if subject.module.contains("Descent::run") {
                assert_eq!(shares.sentences.slow, 0, "{}", subject.name);
            }
        }
    }
}

/// The modules are included in a `no_std` library, and `tests/generated/usage.rs` calls them.
#[test]
fn modules_serve_their_users() {
    let (package, folder) = (Package::new("usage"), Folder::new());
    let mut library =
        "//! Parsers.\n#![no_std]\n#![forbid(unsafe_code)]\n#![deny(missing_docs)]\n".to_owned();
    for (name, grammar, engine) in [
        ("json", "ebnf-grammars/json.elr", "lr"),
        ("calculator", "ebnf-grammars/calculator.elr", "lr"),
        ("settings", "tests/generated/settings.elr", "ll"),
    ] {
        package.add(
            &format!("src/{name}.rs"),
            &generate(&folder, &[&repo(grammar), "--engine", engine, "--one-pass"]),
        );
        writeln!(
            library,
            "/// A parser.\npub mod {name} {{ include!(\"{name}.rs\"); }}"
        )
        .unwrap();
    }
    package.add("src/lib.rs", &library);
    package.add(
        "tests/usage.rs",
        &fs::read_to_string(repo("tests/generated/usage.rs")).unwrap(),
    );
    assert!(
        package
            .cargo("2021", "test", &["--test", "usage"])
            .contains("test result: ok")
    );
    if is_thorough() {
        package.cargo("2024", "clippy", &["--lib", "--test", "usage"]);
    }
}

/// The definitions of the types in a module, each on one line.
fn types(grammar: &str) -> String {
    let module = generate(&Folder::new(), &[&repo(grammar)]);
    let tree = module.split("/// A node of any rule.").next().unwrap();
    let definitions = tree
        .split("#[derive(Clone, Copy)]\n")
        .skip(1)
        .map(|rest| rest.split("\n}").next().unwrap());
    let one_line = |text: &str| {
        text.lines()
            .map(str::trim)
            .filter(|line| !line.starts_with("///"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    definitions
        .map(|text| {
            one_line(text)
                .replace("pub ", "")
                .replace("<'a>", "")
                .replace("'a ", "")
                + " }\n"
        })
        .collect()
}

#[test]
fn types_are_named_from_the_grammar() {
    insta::assert_snapshot!(
        ["ebnf-grammars/pl0.elr", "tests/generated/shapes/names.elr"]
            .map(types)
            .join("\n")
    );
}

#[test]
fn a_refused_grammar_leaves_the_output_as_it_was() {
    let folder = Folder::with_grammar("E = E \"+\" E | \"x\" .\n");
    folder.write("out.rs", "old");
    for engine in ["lr", "ll"] {
        assert_eq!(
            folder
                .elr(&["generate", "g.elr", "-o", "out.rs", "--engine", engine])
                .status,
            1
        );
        assert_eq!(
            fs::read_to_string(folder.path().join("out.rs")).unwrap(),
            "old"
        );
    }
}

#[test]
fn the_same_grammar_gives_the_same_module() {
    let module = || generate(&Folder::new(), &[&repo("tests/generated/shapes/names.elr")]);
    assert!(module() == module());
}
