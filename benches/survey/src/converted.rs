//! What elr has read, as `elr convert` prints it in the own notation.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::printed::key;

/// Literals, regexes, classes and `%` words, so that they are passed over, or else a name.
static SYMBOL: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#""[^"]*"|'[^']*'|/(?:\\.|[^/])+/|%\[(?:\\.|[^\]])*\]|%[\w.-]+|(<[^<>]+>|[^\s"'/%<()\[\]{}|.=*+?^,&!-][^\s"'/%<()\[\]{}|.=*+?^,]*)"#;
    Regex::new(pattern).expect("the pattern is valid")
});

#[derive(Default)]
pub struct Converted {
    /// The names that each rule uses, all by their keys.
    uses: BTreeMap<String, BTreeSet<String>>,
    /// The start rules, and the rules that are skipped between tokens.
    roots: Vec<String>,
}

impl Converted {
    pub fn new(text: &str) -> Self {
        let mut converted = Self::default();
        let mut first = None;
        let mut current = String::new();
        for line in text.lines() {
            let mut names = names(line);
            if line.starts_with("%start") || line.starts_with("%skip") {
                converted.roots.extend(names);
            } else if !line.starts_with('%') && !line.is_empty() {
                if !line.starts_with(' ') {
                    current = names.next().unwrap_or_default();
                    first.get_or_insert(current.clone());
                }
                let uses = converted.uses.entry(current.clone()).or_default();
                uses.extend(names);
            }
        }
        if !text.lines().any(|line| line.starts_with("%start")) {
            converted.roots.extend(first);
        }
        converted
    }

    pub fn defined(&self) -> BTreeSet<String> {
        self.uses.keys().cloned().collect()
    }

    /// The rules that a parser is made of.
    pub fn reached(&self) -> BTreeSet<String> {
        let mut reached = BTreeSet::new();
        let mut pending: Vec<&String> = self.roots.iter().collect();
        while let Some(name) = pending.pop() {
            if reached.insert(name.clone()) {
                pending.extend(self.uses.get(name).into_iter().flatten());
            }
        }
        reached
    }
}

fn names(line: &str) -> impl Iterator<Item = String> {
    let symbols = SYMBOL.captures_iter(line);
    symbols.filter_map(|symbol| Some(key(symbol.get(1)?.as_str())))
}
