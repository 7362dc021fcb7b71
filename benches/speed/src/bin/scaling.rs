//! Time and memory at a usual size and at ten times it, for inputs and for grammars.

use std::fs;
use std::path::PathBuf;

use speed::process::{Cost, best, cost, elr, sibling};
use speed::race::once;
use speed::{Result, arguments, head, inputs, rounds, save, scratch};

/// Texts of one kind, in any size.
struct Family<'a> {
    /// What the size counts.
    unit: &'a str,
    usual: usize,
    text: &'a dyn Fn(usize) -> String,
}

impl Family<'_> {
    /// The files of the usual size and of ten times it.
    fn files(&self, extension: &str) -> Result<[PathBuf; 2]> {
        let file = |factor| save(&format!("scaling-{factor}.{extension}"), &(self.text)(self.usual * factor));
        Ok([file(1)?, file(10)?])
    }

    fn row(&self, files: &[PathBuf; 2], tool: &str, run: impl Fn(&PathBuf) -> Result<Cost>) -> Result<()> {
        let [usual, large] = best(rounds(3), files.clone(), run)?;
        println!(
            "| {} {} | {tool} | {usual} | {large} | {:.1} |",
            self.usual,
            self.unit,
            large.seconds / usual.seconds
        );
        Ok(())
    }
}

fn table(title: &str, subject: &str) {
    println!("\n### {title}");
    head(&[subject, "Run by", "ms", "MiB", "ms at 10×", "MiB at 10×", "Growth of time"], 2);
}

fn input(unit: &str, usual: usize, text: &dyn Fn(usize) -> String, grammar: &str, correct: bool) -> Result<()> {
    let family = Family { unit, usual, text };
    let files = family.files("txt")?;
    if grammar == JSON {
        family.row(&files, "generated", |file| once(sibling("json")?, 0, std::slice::from_ref(file), correct))?;
    }
    family.row(&files, "`elr parse`", |file| {
        cost(&elr(&[&"parse", &grammar, file, &"--format=none"])?, i32::from(!correct))
    })
}

fn grammar(unit: &str, usual: usize, text: &dyn Fn(usize) -> String) -> Result<()> {
    let family = Family { unit, usual, text };
    let files = family.files("elr")?;
    family.row(&files, "`elr check`", |file| cost(&elr(&[&"check", file])?, 0))?;
    family.row(&files, "`elr generate`", |file| cost(&elr(&[&"generate", file, &"-o", &scratch("scaling.rs")])?, 0))
}

fn joined(count: usize, gap: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(gap)
}

/// A language that grows in breadth: each statement has a keyword, an option, a list and a nested block.
fn statements(count: usize) -> String {
    let choice = joined(count, " | ", |n| format!("S{n}"));
    let rules =
        joined(count, "\n", |n| format!(r#"S{n} = "do{n}" name [ "(" Sum {{ "," Sum }} ")" ] ( ";" | Block ) ."#));
    format!(
        r#"Block = "{{" {{ Statement }} "}}" .
Statement = {choice} .
{rules}
Sum = Term {{ "+" Term }} .
Term = name | "(" Sum ")" .
name = /[a-z][a-z0-9]*/ .
"#
    )
}

/// A language that grows in depth: a rule for each level of precedence.
fn levels(count: usize) -> String {
    let rules = joined(count, "\n", |n| format!(r#"E{n} = E{next} {{ "op{n}" E{next} }} ."#, next = n + 1));
    format!("{rules}\nE{count} = \"x\" | \"(\" E0 \")\" .\n")
}

/// One rule, in which each part may follow any earlier one.
fn options(count: usize) -> String {
    format!("Header = {} \"end\" .\n", joined(count, " ", |n| format!(r#"[ "key{n}" "=" "x" ]"#)))
}

const JSON: &str = "ebnf-grammars/json.elr";

fn main() -> Result<()> {
    let [languages] = arguments()?;
    let languages = fs::read_to_string(languages)?;
    // At each `a`, the longest match reads to the end in search of a `b`.
    let backing_up = save("backing-up.elr", "S = { short | long } .\nshort = /a/ .\nlong = /a+b/ .\n")?;

    table("Scaling with the input", "Usual input");
    let copies = |count| format!("[{}]", joined(count, ",", |_| languages.clone()));
    input("copy of `iso_639-3.json`", 1, &copies, JSON, true)?;
    input("bytes of numbers", 5_000_000, &inputs::numbers, JSON, true)?;
    input("nested arrays", 50_000, &|depth| "[".repeat(depth) + &"]".repeat(depth), JSON, true)?;
    input("unclosed arrays", 50_000, &|depth| "[".repeat(depth), JSON, false)?;
    input("bytes of junk", 100_000, &inputs::junk, JSON, false)?;
    input("tokens that make a lexer back up", 100_000, &|size| "a".repeat(size), &backing_up.to_string_lossy(), true)?;

    table("Scaling with the grammar", "Usual grammar");
    grammar("kinds of statement", 200, &statements)?;
    grammar("levels of precedence", 20, &levels)?;
    grammar("options in one rule", 30, &options)
}
