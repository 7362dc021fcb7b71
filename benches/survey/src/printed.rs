//! Which rules a file prints, judged by their look alone and with no help from elr.
//!
//! A line such as `name = …` may be a rule, a formula or an example. It counts as a rule if it is
//! tied to another such line: one of the two uses the other's name.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex_lite::Regex;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}

/// An optional rule number, a name, and the sign that defines it.
static HEAD: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"^\s*(?:\[\w+\]\s*)?(<[^<>]+>|[A-Za-z_][\w-]*)\s*(::=|:=|=/|=|->|→|<-|←|:)(.*)$")
});

static QUOTED: LazyLock<Regex> = LazyLock::new(|| regex(r#""[^"]*"|'[^']*'"#));

static NAME: LazyLock<Regex> = LazyLock::new(|| regex(r"<[^<>]+>|[A-Za-z_][\w-]*"));

/// What ABNF has beside names, counts and brackets: strings, codes, prose and comments.
static ABNF_TEXT: LazyLock<Regex> =
    LazyLock::new(|| regex(r#"(%[si])?"[^"]*"|%[xdb][0-9A-Fa-f.-]+|<[^>]*>?|(^|\s);.*"#));

static ABNF_REST: LazyLock<Regex> =
    LazyLock::new(|| regex(r"^([\s/|()\[\]]|[A-Za-z][\w-]*|\d*[*#]\d*[^\s\d]|\d+[A-Za-z(\[_])*$"));

const CORE_RULES: [&str; 16] = [
    "alpha", "bit", "char", "cr", "crlf", "ctl", "digit", "dquote", "hexdig", "htab", "lf", "lwsp",
    "octet", "sp", "vchar", "wsp",
];

/// For each name that stands before a sign, the names that follow it.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// A name with nothing left that readers may change: no case, brackets, blanks or hyphens.
pub fn key(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The keys of the rules that `text` prints.
pub fn rules(text: &str) -> BTreeSet<String> {
    if is_rfc(text) {
        return abnf_rules(text);
    }
    // A file defines its rules with one sign, which is the one that ties most names together.
    let by_sign = uses_by_sign(text).into_values();
    let candidates = by_sign.map(|uses| tied(&uses, &[]));
    candidates.max_by_key(BTreeSet::len).unwrap_or_default()
}

fn is_rfc(text: &str) -> bool {
    let mut opening = text.lines().take(60);
    opening.any(|line| line.starts_with("Request for Comments:"))
}

fn uses_by_sign(text: &str) -> BTreeMap<&str, Uses> {
    let mut by_sign: BTreeMap<&str, Uses> = BTreeMap::new();
    let mut current = None;
    for line in text.lines() {
        let mut body = line;
        if let Some(head) = HEAD.captures(line) {
            let (_, [name, sign, rest]) = head.extract();
            current = Some((sign.trim_end_matches('/'), key(name)));
            body = rest;
        } else if line.trim().is_empty() {
            current = None;
        }
        if let Some((sign, name)) = &current {
            let uses = by_sign.entry(sign).or_default();
            let words = QUOTED.replace_all(body, " ");
            uses.entry(name.clone()).or_default().extend(names(&words));
        }
    }
    by_sign
}

/// The rules of an RFC that says it uses ABNF. A line that is no ABNF ends a rule.
fn abnf_rules(text: &str) -> BTreeSet<String> {
    if !text.contains("ABNF") {
        return BTreeSet::new();
    }
    let mut uses = Uses::new();
    let mut current: Option<(String, usize)> = None;
    for line in text.lines() {
        let margin = line.len() - line.trim_start().len();
        let mut body = line;
        let head = line.contains('=').then(|| HEAD.captures(line)).flatten();
        match head.as_ref().map(|head| head.extract()) {
            Some((_, [name, "=" | "=/", rest])) => {
                // Without a blank beside the sign, this is rather an example such as `tag=value`.
                let is_spaced = rest.starts_with(' ') || line.contains(&format!("{name} "));
                current = is_spaced.then(|| (key(name), margin));
                body = rest;
            }
            _ if line.trim().is_empty() => current = None,
            _ => current = current.filter(|(_, head_margin)| margin > *head_margin),
        }
        let Some((name, _)) = &current else { continue };
        let words = ABNF_TEXT.replace_all(body, "(_)").replace("(_)", "()");
        if ABNF_REST.is_match(&words) {
            uses.entry(name.clone()).or_default().extend(names(&words));
        } else {
            current = None;
        }
    }
    tied(&uses, &CORE_RULES)
}

fn names(words: &str) -> impl Iterator<Item = String> {
    NAME.find_iter(words).map(|name| key(name.as_str()))
}

/// The names that use another one or one of the `given` ones, and those that another one uses.
fn tied(uses: &Uses, given: &[&str]) -> BTreeSet<String> {
    let mut tied = BTreeSet::new();
    for (name, used) in uses {
        for other in used.iter().filter(|other| *other != name) {
            if uses.contains_key(other) {
                tied.extend([name.clone(), other.clone()]);
            } else if given.contains(&other.as_str()) {
                tied.insert(name.clone());
            }
        }
    }
    tied
}
