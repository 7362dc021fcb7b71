//! The blocks of LaTeX: the environments that print their text as it is typed.
//!
//! A listing may leave the name of its rule to an environment around it, and then gets a head:
//!
//! ```text
//! \begin{production}{sum}
//! \begin{lstlisting}
//! term { "+" term }          sum ::= term { "+" term }
//! \end{lstlisting}
//! ```

use std::ops::Range;

use super::block::{Content, Heading, Label};
use super::excerpt::lines;
use crate::source::FileId;

const LISTINGS: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "alltt"];

/// Words in the name of an environment whose argument is the name of a rule.
const RULE_ENVIRONMENTS: [&str; 4] = ["production", "rule", "lexical", "nonterminal"];

/// How listings escape to mathematics, and what that prints.
const MATHEMATICS: [(&str, &str); 8] = [
    (r"$\ldots$", "…"),
    (r"$\dots$", "…"),
    (r"$\cdots$", "…"),
    (r"$\epsilon$", "ε"),
    (r"$\varepsilon$", "ε"),
    (r"$\rightarrow$", "→"),
    (r"$\to$", "→"),
    (r"$\mid$", "|"),
];

/// In `alltt`, braces and the backslash keep their meaning for LaTeX, and so need escapes.
const ALLTT: [(&str, &str); 3] = [(r"\{", "{"), (r"\}", "}"), (r"\textbackslash{}", r"\")];

/// A line with its line break, and its place in the file.
type Line<'a> = (Range<usize>, &'a str);

pub(super) fn content(file: FileId, source: &str) -> Content<'static> {
    let mut content = Content::empty(file);
    let mut lines = lines(source);
    let mut previous: Option<Line> = None;
    while let Some((place, line)) = lines.next() {
        if let Some((name, options)) = opening(line).filter(|(name, _)| LISTINGS.contains(name)) {
            let start = content.end();
            let has_head = previous
                .take()
                .is_some_and(|line| add_head(&mut content, line));
            // Only `verbatim` and `alltt` print what follows them on their line.
            let has_text = matches!(name, "verbatim" | "alltt") && !options.trim().is_empty();
            let first = has_text.then(|| (place.end - options.len()..place.end, options));
            let listing = first.into_iter().chain(lines.by_ref());
            add_listing(&mut content, name, listing, has_head);
            let label = if has_head {
                Label::Grammar
            } else if has_text {
                Label::Plain
            } else {
                label(options)
            };
            content.close_block(label, start);
            continue;
        }
        if let Some(level) = [r"\chapter", r"\section"]
            .iter()
            .position(|one| line.starts_with(one))
        {
            content.headings.push(Heading {
                start: place.start as u32,
                is_chapter: level == 0,
            });
        }
        content.text.push(line, place.clone());
        previous = Some((place, line));
    }
    content
}

/// The name of the environment that `line` begins, and the rest of the line.
fn opening(line: &str) -> Option<(&str, &str)> {
    line.trim_start().strip_prefix(r"\begin{")?.split_once('}')
}

/// What `[language=C]` or `{c}` says of a listing.
fn label(options: &str) -> Label {
    let named = options.split_once("language=").map(|(_, rest)| rest);
    let language = named.or_else(|| options.rsplit_once('{').map(|(_, rest)| rest));
    let word = language.and_then(|rest| rest.split(|c: char| !c.is_alphanumeric()).next());
    Label::new(word.unwrap_or_default(), word)
}

/// Adds the head of a rule if `line` begins an environment that names one, and tells whether it does.
fn add_head(content: &mut Content, (place, line): Line) -> bool {
    let Some((environment, argument)) = opening(line) else {
        return false;
    };
    let name = argument
        .trim_end()
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'));
    let names_rule = RULE_ENVIRONMENTS
        .iter()
        .any(|word| environment.contains(word));
    let Some(name) = name.filter(|_| names_rule) else {
        return false;
    };
    let end = place.start + line.trim_end().len() - "}".len();
    content.text.push(name, end - name.len()..end);
    content.text.push(" ::=\n", end..end);
    true
}

/// Adds `lines` up to the end of the `environment`.
fn add_listing<'a>(
    content: &mut Content,
    environment: &str,
    lines: impl Iterator<Item = Line<'a>>,
    is_indented: bool,
) {
    let end = format!("\\end{{{environment}}}");
    let mut escapes = MATHEMATICS.to_vec();
    if environment == "alltt" {
        escapes.extend(ALLTT);
    }
    for (place, line) in lines {
        let before_end = line.split_once(&end).map(|(text, _)| text);
        if before_end.is_some_and(|text| text.trim().is_empty()) {
            return;
        }
        if is_indented {
            content.text.push("  ", place.start..place.start);
        }
        add_text(content, before_end.unwrap_or(line), place.start, &escapes);
        if let Some(text) = before_end {
            let end = place.start + text.len();
            content.text.push("\n", end..end);
            return;
        }
    }
}

/// Adds `text`, which lies at `start` in the file, with each escape replaced by what it prints.
fn add_text(content: &mut Content, text: &str, start: usize, escapes: &[(&str, &str)]) {
    let mut done = 0;
    for (at, _) in text.match_indices(['$', '\\']) {
        let rest = &text[at..];
        let found = escapes.iter().find(|(escape, _)| rest.starts_with(escape));
        if let Some((escape, printed)) = found.filter(|_| at >= done) {
            content.text.push(&text[done..at], start + done..start + at);
            done = at + escape.len();
            content.text.push(printed, start + at..start + done);
        }
    }
    content
        .text
        .push(&text[done..], start + done..start + text.len());
}
