//! Compact trees, and what tools need of trees and errors. The programs are in `tests/trees/`.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::crates::{cargo, new_crate};
use crate::random;
use crate::support::{Folder, has_time, is_thorough, repo, shared};

const MANIFEST: &str = r#"
[package]
name = "trees"
edition = "2024"

[workspace]

[dependencies]
bumpalo = "3"
serde = { version = "1", default-features = false }
serde_json = "1"

[lints.rust]
warnings = "deny"
"#;

/// A crate whose modules share one runtime.
struct Crate {
    folder: Folder,
    root: String,
}

impl Crate {
    fn new(root: String) -> Self {
        let folder = new_crate();
        folder
            .write("Cargo.toml", MANIFEST)
            .write("src/rt.rs", elr::runtime());
        Self {
            folder,
            root: root + "mod rt;\n",
        }
    }

    /// Adds a module, unless elr refuses its grammar.
    fn add(&mut self, name: &str, arguments: &[&str]) -> bool {
        let output = format!("src/{name}.rs");
        let generate = ["generate", "--runtime", "crate::rt", "-o", &output];
        let is_accepted = self.folder.elr(&[&generate, arguments].concat()).status == 0;
        if is_accepted {
            writeln!(self.root, "mod {name};").unwrap();
        }
        is_accepted
    }

    fn test(self) {
        self.folder.write("src/lib.rs", &self.root);
        let run = cargo(&self.folder, &["test", "--quiet", "--lib"]);
        assert!(run.status == 0, "{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn trees_and_errors_serve_tools() {
    let mut package = Crate::new("#[cfg(test)]\nmod usage;\n".to_owned());
    let file = |name: &str| repo(&format!("tests/trees/{name}"));
    package
        .folder
        .write("src/usage.rs", fs::read(file("usage.rs")).unwrap());
    let everything = ["--tree", "compact", "--derive", "eq,hash,serde,fold,owned"];
    assert!(package.add(
        "script",
        &[&[&*file("script.elr")], &everything[..]].concat()
    ));
    assert!(package.add("blocks", &[&file("blocks.elr"), "--derive", "serde"]));
    assert!(package.add("frame", &[&file("frame.abnf")]));
    let link = [
        &*file("link.abnf"),
        "--tree",
        "compact",
        "--derive",
        "eq,fold,owned",
    ];
    assert!(package.add("link", &link));
    assert!(package.add("forking_link", &[&link[..], &["--engine", "glr"]].concat()));
    package.test();
}

/// Draws the forms that a compact tree changes. Each `#` becomes a keyword of its own, so that most
/// grammars are deterministic. `X` is the next rule, `R` the rule itself, and `Y` any rule.
fn random_grammar(rng: &mut Rng) -> String {
    const FORMS: [&str; 21] = [
        "X",
        "X { # X }",
        "X { ( # | # ) X }",
        "X { # X | # word X }",
        "X [ # R ]",
        "[ # ] X { # number } [ # X ]",
        "R # X | R # X | X",
        "# R | X",
        "X ( # X )+ | X",
        "X | # Y # -> Named | # #",
        "X | \"[\" [ Y { \",\" Y } [ \",\" ] ] \"]\"",
        "X | \"{\" [ Y { Separator Y } [ Separator ] ] \"}\"",
        "( X | # word ) { \",\" ( X | # word ) } [ \",\" ] #",
        "X | # ( word [ # Y ] { # word [ # Y ] } | number+ ) #",
        "X | # [ List ] # | # List # Maybe #",
        "# name:X ( # | # Maybe ) #",
        "X | # { number | ( # | # ) } #",
        "R # R | X",
        "X | # word Equals X # | # Equals #",
        "X | # word { Equals word } # [ Equals number ] #",
        "X | # ( Equals Equals | word Equals ) #",
    ];
    const RULES: [&str; 6] = ["A", "B", "C", "D", "E", "Atom"];
    let mut text = String::from("%skip / +/ /#[^\\n]*\\n/\n");
    let mut keywords = 0;
    for pair in RULES.windows(2) {
        let mut words = Vec::new();
        for word in FORMS[rng.usize(..FORMS.len())].split(' ') {
            keywords += 1;
            words.push(match word {
                "#" => format!("\"k{keywords}\""),
                "R" => pair[0].to_owned(),
                "X" => pair[1].to_owned(),
                // Both items of a list are the same rule.
                "Y" => RULES[text.len() % RULES.len()].to_owned(),
                _ => word.to_owned(),
            });
        }
        writeln!(text, "{} = {} .", pair[0], words.join(" ")).unwrap();
    }
    text + r#"Atom = word | number | "(" A ")" .
        List = word { "," word } [ "," ] .
        Maybe = [ number word ] .
        Separator = "," | ";" .
        Equals = "=" .
        word = /[x-z]+/ .
        number = /[0-9]+/ ."#
}

/// The sentence with a comment, and with one piece of it deleted or replaced.
fn variations(sentence: &str, rng: &mut Rng) -> [String; 3] {
    let at = rng.usize(..=sentence.len());
    let end = sentence.len().min(at + rng.usize(1..4));
    let junk = ["", "?", " ( ", "é", " k3 ", "# open"][rng.usize(..6)];
    [
        format!("{} # last\n", sentence.replacen(' ', "# first\n", 1)),
        format!("{}{junk}{}", &sentence[..at], &sentence[end..]),
        sentence[..at].to_owned(),
    ]
}

#[test]
fn trees_of_random_grammars_lose_nothing() {
    const SAMPLES: usize = 20;
    let properties = fs::read_to_string(repo("tests/trees/properties.rs")).unwrap();
    let mut package = Crate::new(format!("#![cfg(test)]\n{properties}"));
    let mut rng = Rng::with_seed(18);
    let mut count = 0;
    let mut attempts = 0;
    while count < random::count(if is_thorough() { 6 } else { 3 }) {
        attempts += 1;
        assert!(
            attempts < random::count(60),
            "too few grammars are accepted"
        );
        let grammar = random_grammar(&mut rng);
        package.folder.write("g.elr", &grammar);
        let engine = ["lr", "glr", "lr"][count % 3];
        let mut add = |tree: &str| {
            let flags = [
                "--tree",
                tree,
                "--engine",
                engine,
                "--derive",
                "eq,hash,fold,owned",
            ];
            package.add(
                &format!("{tree}{count}"),
                &[&["g.elr"], &flags[..]].concat(),
            )
        };
        if !add("full") {
            continue;
        }
        assert!(add("compact"), "{grammar}");
        let samples = package
            .folder
            .elr(&["sample", "g.elr", "--count", &SAMPLES.to_string()]);
        let samples = samples.success();
        let inputs: Vec<_> = samples
            .lines()
            .flat_map(|one| variations(one, &mut rng))
            .collect();
        let check = format!(
            "check!(grammar{count}, full{count}, compact{count}, {SAMPLES}, {inputs:?});\n"
        );
        package.root += &check;
        count += 1;
    }
    package.test();
}

/// The definitions of the types in a module, each on one line and without lifetimes and spans.
fn compact_types(arguments: &[&str]) -> String {
    let generate = [&["generate", "--tree", "compact"], arguments].concat();
    let module = Folder::new().elr(&generate).success();
    let tree = module.split("/// A node of any rule.").next().unwrap();
    let mut types = String::new();
    for rest in tree.split("#[derive(Clone, Copy)]\n").skip(1) {
        let lines = rest.lines().take_while(|&line| line != "}").map(str::trim);
        let lines: Vec<_> = lines.filter(|line| !line.starts_with("///")).collect();
        writeln!(types, "{} }}", lines.join(" ")).unwrap();
    }
    let noise = ["pub ", "<'a>", "'a ", " span: Span,"];
    noise
        .iter()
        .fold(types, |types, noise| types.replace(noise, ""))
}

#[test]
fn compact_types_are_named_from_the_grammar() {
    let grammars = ["tests/trees/script.elr", "ebnf-grammars/pl0.elr"];
    insta::assert_snapshot!(
        grammars
            .map(|grammar| compact_types(&[&repo(grammar)]))
            .join("\n")
    );
}

#[test]
fn a_separator_between_skipped_blanks_makes_one_list() {
    let folder = Folder::with_grammar(
        r#"%skip ws
        List = "(" [ name { comma name } ] ")" .
        comma = ws "," ws .
        ws = / +/ .
        name = /[a-z]+/ ."#,
    );
    let types = compact_types(&[folder.path().join("g.elr").to_str().unwrap()]);
    assert_has(&types, "List", &["names: &[Token]"]);
}

#[test]
fn literals_leave_no_field_under_a_name_or_in_any_case() {
    let folder = Folder::with_grammar(
        r#"%caseless
        %skip / +/
        File = Entry { LineEnd Entry } .
        Entry = "let" [ "rec" ] name { Dot name } Equals Value | word:"set" name sign:Equals Value .
        Value = name | "nil" | Star | "not" Star .
        LineEnd = %x0A | %x0D.0A .
        Dot = "." .
        Equals = "=" .
        Star = "*" .
        name = /[a-z]+/ ."#,
    );
    let types = compact_types(&[folder.path().join("g.elr").to_str().unwrap()]);
    assert_has(&types, "File", &["{ entries: &[Entry], }"]);
    let fields = "{ rec: Option<Span>, names: &[Token], value: Value, }";
    assert_has(&types, "EntryLet", &[fields]);
    assert_has(&types, "EntrySet", &[" word: Token,", " sign: Span,"]);
    assert_has(&types, "Value", &[" Nil(Span), Star(Span), Not(Span),"]);
}

/// The compact types of a report, with the overlay of this name and the `further` files over it.
fn report_types(report: &str, overlay: &str, further: &[&str]) -> Option<String> {
    let report = shared(&format!("reports/{report}"))?;
    let overlay = repo(&format!("ebnf-grammars/overlays/{overlay}.elr"));
    let mut arguments = vec![report.to_str().unwrap(), "--with", &overlay];
    arguments.extend(further.iter().flat_map(|file| ["--with", file]));
    Some(compact_types(&arguments))
}

/// Fails unless the type has each of the `parts`.
fn assert_has(types: &str, name: &str, parts: &[&str]) {
    let definition = types
        .lines()
        .find(|line| line.split(' ').nth(1) == Some(name));
    let definition = definition.unwrap_or_else(|| panic!("no type {name} in\n{types}"));
    assert!(
        parts.iter().all(|part| definition.contains(part)),
        "{definition}"
    );
}

#[test]
fn a_number_is_at_most_two_matches_away_from_an_expression() {
    if let Some(types) = report_types("grammars/python.pgen", "python", &[]) {
        assert_has(&types, "Test", &[" Number(Token)"]);
        assert_has(&types, "CompOp", &[" NotIn(Span)", " IsNot(Span)"]);
    }
    if let Some(types) = report_types("grammars/sparql.ebnf", "sparql", &[]) {
        assert_has(&types, "Expression", &[" NumericLiteral(NumericLiteral)"]);
        assert_has(
            &types,
            "NumericLiteral",
            &[" Integer(Token)", " DoubleNegative(Token)"],
        );
    }
    if let Some(types) = report_types("grammars/lua54.ebnf", "lua", &[]) {
        assert_has(&types, "Exp", &[" Numeral(Token)", " Binary(&ExpBinary)"]);
        assert_has(
            &types,
            "Exp",
            &[" Var(Var)", " Functioncall(&Functioncall)"],
        );
        assert_has(
            &types,
            "Stat",
            &[" Assign(&StatAssign)", " Functioncall(Functioncall)"],
        );
        assert_has(&types, "ParlistNamelist", &[" ellipsis: Option<Span>"]);
        assert_has(&types, "Tableconstructor", &["{ fieldlist: &[Field], }"]);
    }
}

#[test]
fn label_files_fit_their_reports() {
    for (report, name, labelled_type, label) in [
        (
            "grammars/lua54.ebnf",
            "lua",
            "StatWhile",
            "{ condition: Exp, body: &Block, }",
        ),
        (
            "grammars/python.pgen",
            "python",
            "Power",
            " exponent: Option<Test>",
        ),
        (
            "grammars/sparql.ebnf",
            "sparql",
            "Expression",
            " Number(NumericLiteral)",
        ),
        (
            "grammars/oberon07.ebnf",
            "oberon07",
            "Relation",
            " NotEqual(Span)",
        ),
    ] {
        let labels = repo(&format!("ebnf-grammars/labels/{name}.elr"));
        if let Some(types) = report_types(report, name, &[&labels]) {
            assert_has(&types, labelled_type, &[label]);
        }
    }
}

/// These modules take long to generate or to compile.
#[test]
fn java_and_python_get_shallow_trees() {
    if !has_time() {
        return;
    }
    let labels = repo("ebnf-grammars/labels/java8.elr");
    if let Some(types) = report_types("specifications/jls8.html", "java8", &[&labels]) {
        assert_has(
            &types,
            "Expression",
            &[" IntegerLiteral(Token)", " Add(&ExpressionAdd)"],
        );
    }
    let Some(report) = shared("reports/grammars/python.pgen") else {
        return;
    };
    let test = r#"#[test] fn nodes() {
        let arena = bumpalo::Bump::new();
        let tree = python::parse(&arena, "x = 1").unwrap();
        assert_eq!(tree.walk().filter(|event| matches!(event, python::Event::Enter(_))).count(), 7);
    }
    "#;
    let mut package = Crate::new(test.to_owned());
    let overlay = repo("ebnf-grammars/overlays/python.elr");
    assert!(package.add(
        "python",
        &[
            report.to_str().unwrap(),
            "--with",
            &overlay,
            "--tree",
            "compact"
        ]
    ));
    package.test();
}

#[test]
fn labelled_trees_survive_a_new_alternative() {
    let print = |grammar: &str, format: &str| {
        let arguments = ["parse", "g.elr", "--labels", "--format", format];
        Folder::with_grammar(grammar)
            .elr_with_input(&arguments, "do y")
            .success()
    };
    let before = r#"S = "stop" | "do" ( "x" | "y" ) -> Action ."#;
    let after = r#"S = "skip" | "stop" | "do" ( "w" | "x" | "y" ) -> Action ."#;
    assert_eq!(print(before, "sexp"), "(S (|Action \"do\" (|Y \"y\")))\n");
    for format in ["sexp", "tree", "json"] {
        assert_eq!(print(before, format), print(after, format));
    }
}

#[test]
fn the_library_tells_incomplete_input() {
    let grammar = elr::Loader::file(repo("ebnf-grammars/json.elr"))
        .load()
        .unwrap();
    let parser = grammar.parser().unwrap();
    let verdict = |input| {
        parser
            .parse(&elr::Bump::new(), input)
            .unwrap_err()
            .is_incomplete()
    };
    assert_eq!(
        ["[1,", "[tr", "[\"a", "[1 tr", "[]]"].map(verdict),
        [true, true, true, false, false]
    );
}

#[test]
fn a_grammar_words_its_own_messages() {
    let first_line = |declarations: &str, input: &str| {
        let rules = r#"S = n { ( "+" | "-" ) n } T . T = "!" n | ";" . n = /[0-9]+/ ."#;
        let folder = Folder::with_grammar(&format!("{declarations}\n{rules}"));
        let run = folder.elr_with_input(&["parse", "g.elr"], input);
        run.stderr.lines().next().unwrap().to_owned()
    };
    let names = "%name \"+\" \"a sign\"\n%name \"-\" \"a sign\"\n%name n \"a number\"";
    assert_eq!(
        first_line(names, "1 2"),
        "error: expected a sign, \"!\" or \";\", found a number `2`"
    );
    let messages = "%message \"in T\" in T\n%message \"two signs\" found \"+\" \"-\" expected n";
    assert_eq!(first_line(messages, "1 + - 2;"), "error: two signs");
    assert_eq!(first_line(messages, "1 ! -"), "error: in T");
    assert_eq!(
        first_line(messages, "1 + ;"),
        "error: expected n, found \";\""
    );
    for wrong in [
        "%name n",
        "%message \"a\"",
        "%message \"a\" found",
        "%message n in T",
    ] {
        assert!(first_line(wrong, "1;").contains("is written"), "{wrong}");
    }
}
