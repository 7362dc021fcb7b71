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

/// How listings escape to mathematics for their dots.
const DOTS: &str = r"$\ldots$";

/// A line with its line break, and its place in the file.
type Line<'a> = (Range<usize>, &'a str);

pub(super) fn content(file: FileId, source: &str) -> Content<'static> {
    let mut content = Content::empty(file);
    let mut lines = lines(source);
    let mut previous: Option<Line> = None;
    while let Some((place, line)) = lines.next() {
        if let Some((name, options)) = opening(line).filter(|(name, _)| LISTINGS.contains(name)) {
            let end = format!("\\end{{{name}}}");
            let start = content.end();
            let has_head = previous
                .take()
                .is_some_and(|line| add_head(&mut content, line));
            for line in lines.by_ref().take_while(|(_, line)| !line.contains(&end)) {
                add_line(&mut content, line, has_head);
            }
            let label = if has_head {
                Label::Grammar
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
    line.trim().strip_prefix(r"\begin{")?.split_once('}')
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

fn add_line(content: &mut Content, (place, line): Line, is_indented: bool) {
    let mut start = place.start;
    if is_indented {
        content.text.push("  ", start..start);
    }
    for piece in line.split_inclusive(DOTS) {
        let plain = piece.strip_suffix(DOTS).unwrap_or(piece);
        content.text.push(plain, start..start + plain.len());
        if plain.len() < piece.len() {
            content
                .text
                .push("…", start + plain.len()..start + piece.len());
        }
        start += piece.len();
    }
}
