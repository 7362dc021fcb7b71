//! Finds the productions in the lines of a file: their heads, and the text of each alternative.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Form;
use crate::notation::document::excerpt::lines;

pub(super) struct Production {
    pub(super) name: Range<usize>,
    /// What stands between the brackets after the name.
    pub(super) flags: Range<usize>,
    /// Two colons or more: the production is over characters.
    pub(super) is_lexical: bool,
    /// `one of`: each word is an alternative, and a terminal.
    pub(super) lists_terminals: bool,
    pub(super) alternatives: Vec<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub(super) productions: Vec<Production>,
    /// The lines of grammarkdown that belong to no production.
    pub(super) strays: Vec<Range<usize>>,
}

pub(super) fn find(text: &str, form: Form) -> Layout {
    let mut layout = match form {
        Form::Plain => in_plain_text(text),
        Form::Markdown => in_markdown(text),
    };
    // An annex prints the productions again.
    let mut seen = FxHashSet::default();
    layout.productions.retain(|production| {
        let parts = [&production.name, &production.flags]
            .into_iter()
            .chain(&production.alternatives);
        seen.insert(parts.map(|range| &text[range.clone()]).collect::<Vec<_>>())
    });
    layout
}

/// Each line below a head is an alternative, up to the next blank line.
fn in_plain_text(text: &str) -> Layout {
    let mut layout = Layout::default();
    let mut is_open = false;
    for (range, line) in lines(text) {
        let (range, line) = trimmed(range, line);
        if line.starts_with("//") {
            continue;
        }
        if let Some(production) = head(line, range.start) {
            layout.productions.push(production);
            is_open = true;
        } else if line.is_empty() || line.starts_with("@line") || line.starts_with("@define") {
            is_open &= (layout.productions.last()).is_some_and(|one| one.alternatives.is_empty());
        } else if let Some(production) = layout.productions.last_mut().filter(|_| is_open) {
            production.alternatives.push(range);
        } else {
            layout.strays.push(range);
        }
    }
    layout
}

/// A head starts a paragraph. Its body is the rest of that, or else the list that follows.
fn in_markdown(text: &str) -> Layout {
    #[derive(Clone, Copy, PartialEq)]
    enum Place {
        BetweenParagraphs,
        Prose,
        Code,
        /// In the text of an alternative, which may go on in the next line.
        Alternative,
        /// Where the next item of the list can come.
        List,
    }
    let mut productions: Vec<Production> = Vec::new();
    let mut place = Place::BetweenParagraphs;
    let mut has_list = false;
    for (range, line) in lines(text) {
        let (range, line) = trimmed(range, line);
        let is_item = ["- ", "* ", "+ "].iter().any(|mark| line.starts_with(mark));
        let alternatives = productions.last_mut().map(|one| &mut one.alternatives);
        place = match (place, alternatives) {
            (Place::Code, _) if is_fence(line) => Place::BetweenParagraphs,
            (Place::Code, _) => Place::Code,
            _ if is_fence(line) => Place::Code,
            (Place::Alternative | Place::List, _) if line.is_empty() && has_list => Place::List,
            _ if line.is_empty() || line.starts_with('#') => Place::BetweenParagraphs,
            (Place::Alternative | Place::List, Some(all)) if is_item && has_list => {
                all.push(range.start + "- ".len()..range.end);
                Place::Alternative
            }
            (Place::Alternative, Some(all)) if head(line, 0).is_none() => {
                all.last_mut()
                    .into_iter()
                    .for_each(|last| last.end = range.end);
                Place::Alternative
            }
            (Place::Prose, _) => Place::Prose,
            _ => match head(line, range.start) {
                Some(production) => {
                    has_list = production.alternatives.is_empty();
                    productions.push(production);
                    if has_list {
                        Place::List
                    } else {
                        Place::Alternative
                    }
                }
                None => Place::Prose,
            },
        };
    }
    Layout {
        productions,
        strays: Vec::new(),
    }
}

fn is_fence(line: &str) -> bool {
    line.starts_with("```") || line.starts_with("~~~")
}

fn trimmed(range: Range<usize>, line: &str) -> (Range<usize>, &str) {
    let rest = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let start = range.end - rest.len();
    let line = rest.trim_end();
    (start..start + line.len(), line)
}

/// The production that `line` starts, as `Name[A, B] :: one of` does. The line stands at `offset`.
fn head(line: &str, offset: usize) -> Option<Production> {
    let at = |rest: &str| offset + line.len() - rest.len();
    let behind_name = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    if !line.starts_with(char::is_alphabetic) {
        return None;
    }
    let (flags, rest) = match behind_name.strip_prefix('[') {
        Some(inside) => {
            let (flags, rest) = inside.split_once(']')?;
            (at(inside)..at(inside) + flags.len(), rest)
        }
        None => (offset..offset, behind_name),
    };
    // The blank before the colon tells a head from prose such as "Note: …".
    let colons = rest.strip_prefix(char::is_whitespace)?.trim_start();
    let body = colons.trim_start_matches(':');
    let colons = colons.len() - body.len();
    if !(1..=3).contains(&colons) || body.starts_with(|c: char| !c.is_whitespace()) {
        return None;
    }
    let behind_one = body.trim_start().strip_prefix("one");
    let terminals =
        behind_one.and_then(|rest| rest.strip_prefix(char::is_whitespace)?.strip_prefix("of"));
    let body = terminals.unwrap_or(body).trim_start();
    let inline = at(body)..offset + line.len();
    Some(Production {
        name: offset..at(behind_name),
        flags,
        is_lexical: colons > 1,
        lists_terminals: terminals.is_some(),
        alternatives: Vec::from_iter((!body.is_empty()).then_some(inline)),
    })
}
