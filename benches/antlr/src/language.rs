//! One folder of the checkout: its grammar, its start rules and its examples, as `desc.xml` gives them.

use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

pub struct Language {
    pub folder: PathBuf,
    /// The parser grammar, or the combined one.
    pub grammar: PathBuf,
    /// Whether a grammar of the folder has an action, a predicate or a superclass.
    pub has_target_code: bool,
    pub suites: Vec<Suite>,
}

/// Examples with one start rule.
pub struct Suite {
    pub start: String,
    pub encoding: Option<String>,
    pub inputs: Vec<PathBuf>,
}

/// The folders at or below `root` that have a `desc.xml`, in order.
pub fn folders(root: &Path) -> Vec<PathBuf> {
    let descriptions = matching(root, "**/desc.xml").into_iter();
    descriptions
        .filter_map(|file| Some(file.parent()?.to_owned()))
        .collect()
}

impl Language {
    /// `None` if the folder has no grammar with a start rule, or no example.
    pub fn new(folder: &Path) -> Option<Self> {
        let description = read(&folder.join("desc.xml"));
        let files = matching(folder, "*.g4");
        let texts: Vec<String> = files.iter().map(|file| bare(&read(file))).collect();
        let index = top_grammar(&files, &texts, &description)?;
        let usual_start = usual_start(&texts[index], &read(&folder.join("pom.xml")));

        let mut tests: Vec<&str> = description.split("<test>").skip(1).collect();
        if tests.is_empty() {
            tests.push(&description);
        }
        let head = description.split("<test>").next().unwrap_or_default();
        let mut suites: Vec<Suite> = Vec::new();
        for test in tests {
            let setting = |name| element(test, name).or_else(|| element(head, name));
            let is_binary = description.contains("<binary");
            let inputs = inputs(folder, &setting("inputs").unwrap_or("examples".to_owned()));
            // ANTLR reads on where a byte is not UTF-8, and elr has to be told the encoding.
            let is_latin1 = is_binary || !inputs.iter().all(|input| is_unicode(input));
            let suite = Suite {
                start: setting("entry-point").or_else(|| usual_start.clone())?,
                encoding: setting("file-encoding").or(is_latin1.then(|| "latin1".to_owned())),
                inputs,
            };
            if !suite.inputs.is_empty() && suites.iter().all(|old| old.inputs != suite.inputs) {
                suites.push(suite);
            }
        }
        let code = pattern(r"superClass|(\b(?:options|tokens|channels)\s*)?\{");
        let is_code = |found: regex_lite::Captures| found.get(1).is_none();
        let language = Self {
            folder: folder.to_owned(),
            grammar: files[index].clone(),
            has_target_code: (texts.iter()).any(|text| code.captures_iter(text).any(is_code)),
            suites,
        };
        (!language.suites.is_empty()).then_some(language)
    }
}

/// The file beside `input` with this further extension, if there is one.
pub fn companion(input: &Path, extension: &str) -> Option<PathBuf> {
    let mut name = input.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    Some(PathBuf::from(name)).filter(|path| path.is_file())
}

pub fn read(file: &Path) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned()
}

/// Whether `file` is UTF-8, or starts with the byte order mark of UTF-16.
fn is_unicode(file: &Path) -> bool {
    let bytes = fs::read(file).unwrap_or_default();
    str::from_utf8(&bytes).is_ok() || matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns here are valid")
}

fn matching(folder: &Path, wildcard: &str) -> Vec<PathBuf> {
    let folder = glob::Pattern::escape(&folder.to_string_lossy());
    let paths = glob::glob(&format!("{folder}/{wildcard}"));
    let found = paths.into_iter().flatten().flatten();
    found.filter(|path| path.is_file()).collect()
}

fn inputs(folder: &Path, written: &str) -> Vec<PathBuf> {
    let mut files = if folder.join(written).is_dir() {
        matching(folder, &format!("{written}/**/*"))
    } else {
        matching(folder, written)
    };
    files.retain(|file| !(file.extension()).is_some_and(|end| end == "tree" || end == "errors"));
    files
}

/// The text of the first XML element with this name.
fn element(xml: &str, name: &str) -> Option<String> {
    let (_, rest) = xml.split_once(&format!("<{name}>"))?;
    Some(rest.split_once('<')?.0.trim().to_owned()).filter(|text| !text.is_empty())
}

/// A grammar without its comments, literals and sets.
fn bare(grammar: &str) -> String {
    let noise = pattern(r"(?s)//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]");
    noise.replace_all(grammar, " ").into_owned()
}

/// The index of the grammar that is no lexer grammar and that no other imports.
fn top_grammar(files: &[PathBuf], texts: &[String], description: &str) -> Option<usize> {
    let stem = |index: usize| {
        files[index]
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
    };
    let import = pattern(r"\bimport\s[^;]*;");
    let imports = texts.iter().flat_map(|text| import.find_iter(text));
    let imported: Vec<&str> = imports
        .flat_map(|found| {
            found
                .as_str()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
        })
        .collect();
    let lexer = pattern(r"\blexer\s+grammar\b");
    let named = element(description, "grammar-name").unwrap_or_default();
    let is_named = |index: usize| stem(index) == named || stem(index) == format!("{named}Parser");
    (0..files.len())
        .filter(|&index| !lexer.is_match(&texts[index]) && !imported.contains(&&*stem(index)))
        .min_by_key(|&index| (!is_named(index), rules_with_eof(&texts[index]).is_empty()))
}

/// The repository's own tests start from a parser rule that ends with `EOF`. Of several, this takes
/// the one that `pom.xml` names, or else one that no rule calls.
fn usual_start(grammar: &str, pom: &str) -> Option<String> {
    let rules = rules_with_eof(grammar);
    let named = element(pom, "entryPoint");
    let uses = |name: &String| pattern(&format!(r"\b{name}\b")).find_iter(grammar).count();
    let chosen = (rules.iter().find(|&name| Some(name) == named.as_ref()))
        .or_else(|| rules.iter().find(|name| uses(name) == 1))
        .or(rules.first());
    chosen.cloned().or(named)
}

fn rules_with_eof(grammar: &str) -> Vec<String> {
    let rule = pattern(r"\b([a-z]\w*)\s*:[^;]*\bEOF\b[^;]*;");
    let found = rule.captures_iter(grammar);
    found.map(|found| found[1].to_owned()).collect()
}
