//! A reading as text: its symbols on one line, and a bracket below for each rule.

use unicode_width::UnicodeWidthStr;

use super::Reading;
use super::reading::Bracket;
use crate::grammar::{Symbol, Syntax};

pub(super) const POINT: &str = "•";

/// A wider drawing would not fit a terminal.
const WIDEST: usize = 100;
const MOST_BRACKETS: usize = 12;
/// So many symbols are shown on each side of the point.
const MOST_SYMBOLS: usize = 40;

impl Reading {
    pub(crate) fn drawing(&self, syntax: &Syntax) -> String {
        let words = self.words(syntax);
        let line = words.join(" ");
        // Rules that cover the same symbols share a bracket.
        let brackets: Vec<&[Bracket]> = self
            .nodes
            .chunk_by(|inner, outer| inner.symbols == outer.symbols && inner.depth > outer.depth)
            .collect();
        if line.width() > WIDEST || brackets.len() > MOST_BRACKETS {
            return self.tree(syntax);
        }
        let column = |word: usize| {
            words[..word]
                .iter()
                .map(|word| word.width() + 1)
                .sum::<usize>()
        };
        let word = |symbol: usize| symbol + usize::from(symbol >= self.point);
        let mut drawing = line.clone();
        for nodes in brackets {
            let mut names: Vec<&str> = nodes
                .iter()
                .rev()
                .map(|node| syntax.name(Symbol::Rule(node.rule)))
                .collect();
            if names.len() > 3 {
                names.splice(1..names.len() - 1, ["…"]);
            }
            let start = nodes[0].symbols.start;
            let end = nodes[0].symbols.end;
            let (from, bracket, remark) = if start == end {
                let gap = if start == self.point {
                    column(start)
                } else {
                    column(word(start)).saturating_sub(1)
                };
                (gap, "╵".to_owned(), " (empty)")
            } else {
                let from = column(word(start));
                let to = column(word(end - 1) + 1) - 1;
                let inside = (to - from).checked_sub(2);
                (
                    from,
                    inside.map_or("╵".to_owned(), |inside| {
                        format!("└{}┘", "─".repeat(inside))
                    }),
                    "",
                )
            };
            let rest = line.width().saturating_sub(from);
            drawing += &format!(
                "\n{:from$}{bracket:rest$}  {}{remark}",
                "",
                names.join(" > ")
            );
        }
        drawing
    }

    /// The names of the symbols, with the point among them.
    fn words<'s>(&self, syntax: &'s Syntax) -> Vec<&'s str> {
        let mut words: Vec<&str> = self
            .symbols
            .iter()
            .map(|&(symbol, _)| syntax.name(symbol))
            .collect();
        words.insert(self.point, POINT);
        words
    }

    /// The tree on one line, with each rule in parentheses.
    pub(crate) fn tree(&self, syntax: &Syntax) -> String {
        // From right to left, a node comes before those inside it.
        let mut items: Vec<String> = Vec::new();
        let mut open: Vec<&Bracket> = Vec::new();
        let mut left = self.symbols.len();
        let mut point = None;
        let mut write_back_to = |items: &mut Vec<String>, stop: usize| {
            loop {
                if left == self.point && point.is_none() {
                    point = Some(items.len());
                    items.push(POINT.to_owned());
                }
                if left <= stop {
                    return point.unwrap_or(0);
                }
                left -= 1;
                items.push(syntax.name(self.symbols[left].0).to_owned());
            }
        };
        for node in self.nodes.iter().rev().map(Some).chain([None]) {
            for outer in open
                .split_off(node.map_or(0, |node| node.depth).min(open.len()))
                .into_iter()
                .rev()
            {
                write_back_to(&mut items, outer.symbols.start);
                items.push(format!("({}", syntax.name(Symbol::Rule(outer.rule))));
            }
            write_back_to(&mut items, node.map_or(0, |node| node.symbols.end));
            items.extend(node.map(|_| ")".to_owned()));
            open.extend(node);
        }
        let point = write_back_to(&mut items, 0);
        let first = point.saturating_sub(4 * MOST_SYMBOLS);
        let last = items.len().min(point + 4 * MOST_SYMBOLS);
        let mut tree = String::from(if last < items.len() { "…" } else { "" });
        for item in items[first..last].iter().rev() {
            tree += if tree.is_empty() || item == ")" {
                ""
            } else {
                " "
            };
            tree += item;
        }
        tree + if first > 0 { " …" } else { "" }
    }

    /// The whole input as the names of its tokens, with the point among them.
    pub(crate) fn sentence(&self, syntax: &Syntax) -> Option<String> {
        let [before, after] = self.input.as_ref()?;
        let name = |&token| syntax.name(Symbol::Token(token));
        let hidden = before.len().saturating_sub(MOST_SYMBOLS);
        let mut words: Vec<&str> = (hidden > 0).then_some("…").into_iter().collect();
        words.extend(
            before[hidden..]
                .iter()
                .map(name)
                .chain([POINT])
                .chain(after.iter().take(MOST_SYMBOLS).map(name)),
        );
        words.extend((after.len() > MOST_SYMBOLS).then_some("…"));
        Some(words.join(" "))
    }
}
