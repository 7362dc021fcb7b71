//! A reading as text: its symbols on one line, and a bracket below for each rule.
//!
//! ```text
//! E "+" E • "+" E
//! └─────┘          E
//! └─────────────┘  E
//! ```

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::reading::{Bracket, Reading};
use crate::grammar::{Symbol, Syntax};

pub(super) const POINT: &str = "•";
const ELLIPSIS: &str = "…";
/// Stands in for a bracket that has no room for two corners.
const TICK: &str = "╵";

/// A wider drawing would not fit a terminal.
const WIDEST: usize = 100;
const MOST_BRACKETS: usize = 12;
/// Of more rules that share a bracket, only the outermost and the innermost are named.
const MOST_NAMES: usize = 3;
/// So many tokens of a sentence are shown on each side of the point.
const MOST_SYMBOLS: usize = 40;
/// The same for the symbols and parentheses of a tree.
const MOST_TREE_ITEMS: usize = 4 * MOST_SYMBOLS;

impl Reading {
    /// The symbols with brackets below them, or the tree on one line if that would be too large.
    pub(crate) fn drawing(&self, syntax: &Syntax) -> String {
        let words = self.words(syntax);
        let line = words.join(" ");
        // Rules that cover the same symbols share a bracket.
        let rows: Vec<&[Bracket]> = self
            .brackets
            .chunk_by(|inner, outer| inner.symbols == outer.symbols && inner.depth > outer.depth)
            .collect();
        let width = line.width();
        if width > WIDEST || rows.len() > MOST_BRACKETS {
            return self.tree(syntax);
        }
        let mut drawing = line;
        for row in rows {
            let symbols = &row[0].symbols;
            let columns = self.columns(&words, symbols);
            let indent = " ".repeat(columns.start);
            let bracket = match columns.len().checked_sub(2) {
                Some(inside) => format!("└{}┘", "─".repeat(inside)),
                None => TICK.to_owned(),
            };
            let rest = width.saturating_sub(columns.start);
            let names = names(syntax, row);
            let remark = if symbols.is_empty() { " (empty)" } else { "" };
            drawing += &format!("\n{indent}{bracket:rest$}  {names}{remark}");
        }
        drawing
    }

    /// The names of the symbols, with the point among them.
    fn words<'s>(&self, syntax: &'s Syntax) -> Vec<&'s str> {
        let mut words: Vec<&str> = self
            .symbols
            .iter()
            .map(|one| syntax.name(one.symbol))
            .collect();
        words.insert(self.point, POINT);
        words
    }

    /// The columns that `symbols` take up when `words` are written on a line.
    fn columns(&self, words: &[&str], symbols: &Range<usize>) -> Range<usize> {
        let column_of =
            |word: usize| -> usize { words[..word].iter().map(|it| it.width() + 1).sum() };
        // The point is a word too, and moves the symbols after it.
        let word_of = |symbol: usize| symbol + usize::from(symbol >= self.point);
        if !symbols.is_empty() {
            let last_word = word_of(symbols.end - 1);
            return column_of(word_of(symbols.start))..column_of(last_word + 1) - 1;
        }
        // An empty match is shown at the point, or else in the gap before the next symbol.
        let gap = if symbols.start == self.point {
            column_of(self.point)
        } else {
            column_of(word_of(symbols.start)).saturating_sub(1)
        };
        gap..gap
    }

    /// The tree on one line, with each rule in parentheses.
    pub(crate) fn tree(&self, syntax: &Syntax) -> String {
        let mut writer = BackwardWriter {
            reading: self,
            syntax,
            items: Vec::new(),
            unwritten: self.symbols.len(),
            point: None,
            closed: Vec::new(),
        };
        // From right to left, a bracket comes before those inside it.
        for bracket in self.brackets.iter().rev() {
            writer.open_down_to(bracket.depth);
            writer.close(bracket);
        }
        writer.open_down_to(0);
        writer.write_back_to(0);

        let items = writer.items;
        let point = writer.point.unwrap_or(0);
        let shown = point.saturating_sub(MOST_TREE_ITEMS)..items.len().min(point + MOST_TREE_ITEMS);
        let mut tree = String::new();
        if shown.end < items.len() {
            tree += ELLIPSIS;
        }
        for item in items[shown.clone()].iter().rev() {
            if !tree.is_empty() && item != ")" {
                tree += " ";
            }
            tree += item;
        }
        if shown.start > 0 {
            tree += " ";
            tree += ELLIPSIS;
        }
        tree
    }

    /// The whole input as the names of its tokens, with the point among them.
    pub(crate) fn sentence(&self, syntax: &Syntax) -> Option<String> {
        let input = self.input.as_ref()?;
        let name = |&token| syntax.name(Symbol::Token(token));
        let hidden = input.before.len().saturating_sub(MOST_SYMBOLS);
        let mut words = Vec::new();
        if hidden > 0 {
            words.push(ELLIPSIS);
        }
        words.extend(input.before[hidden..].iter().map(name));
        words.push(POINT);
        words.extend(input.after.iter().take(MOST_SYMBOLS).map(name));
        if input.after.len() > MOST_SYMBOLS {
            words.push(ELLIPSIS);
        }
        Some(words.join(" "))
    }
}

/// The rules that share a bracket, from the outermost on: `Sum > Term > Factor`.
fn names(syntax: &Syntax, row: &[Bracket]) -> String {
    let name = |bracket: &Bracket| syntax.name(Symbol::Rule(bracket.rule));
    let mut names: Vec<&str> = row.iter().rev().map(name).collect();
    if names.len() > MOST_NAMES {
        names.splice(1..names.len() - 1, [ELLIPSIS]);
    }
    names.join(" > ")
}

/// Writes the tree of a reading from right to left.
struct BackwardWriter<'w> {
    reading: &'w Reading,
    syntax: &'w Syntax,
    /// The rightmost first.
    items: Vec<String>,
    /// The number of symbols to the left of what is written.
    unwritten: usize,
    /// The index of the point among the items, once it is written.
    point: Option<usize>,
    /// The brackets that have their `)` and still lack their `(`. The innermost is last.
    closed: Vec<&'w Bracket>,
}

impl<'w> BackwardWriter<'w> {
    /// Writes symbols until only `stop` of them are left, and the point if it is passed.
    fn write_back_to(&mut self, stop: usize) {
        loop {
            if self.unwritten == self.reading.point && self.point.is_none() {
                self.point = Some(self.items.len());
                self.items.push(POINT.to_owned());
            }
            if self.unwritten <= stop {
                return;
            }
            self.unwritten -= 1;
            let symbol = self.reading.symbols[self.unwritten].symbol;
            self.items.push(self.syntax.name(symbol).to_owned());
        }
    }

    fn close(&mut self, bracket: &'w Bracket) {
        self.write_back_to(bracket.symbols.end);
        self.items.push(")".to_owned());
        self.closed.push(bracket);
    }

    /// Finishes brackets until only `depth` of them lack their `(`.
    fn open_down_to(&mut self, depth: usize) {
        while self.closed.len() > depth
            && let Some(bracket) = self.closed.pop()
        {
            self.write_back_to(bracket.symbols.start);
            let name = self.syntax.name(Symbol::Rule(bracket.rule));
            self.items.push(format!("({name}"));
        }
    }
}
