//! Parse trees as DOT and SVG. Nothing here recurses, as a tree is as deep as its input.

use std::fmt::Write;

use super::markup::{COLUMN, Emphasis, Look, Pixel, Svg, text_width};
use crate::engines::{Event, Group, Tree, Walk, leaf_text};
use crate::grammar::{Form, Symbol, Syntax, TokenKind};
use crate::lr::Reading;
use crate::notation::diagram::dot::quoted;

/// The pixels from one level of a tree to the next.
const LEVEL: i64 = 44;
/// Where two readings part.
const POINT: &str = "•";

struct Item {
    label: String,
    look: Look,
    parent: Option<usize>,
}

/// A tree, with each item before its children.
#[derive(Default)]
pub(crate) struct Outline {
    items: Vec<Item>,
    open: Vec<usize>,
}

impl Outline {
    /// Choices, options and repetitions are nodes too, marked as in an S-expression.
    pub(crate) fn of(syntax: &Syntax, tree: Tree, text: &str) -> Self {
        let mut outline = Self::default();
        for event in Walk::new(syntax, tree) {
            match event {
                Event::Open(Group::Rule(rule, _)) => {
                    outline.open(&syntax.rules[rule].name.text, Look::Rule)
                }
                Event::Open(Group::Choice(index)) => {
                    outline.open(&format!("|{}", index + 1), Look::Faint)
                }
                Event::Open(Group::Absent | Group::Present) => outline.open("?", Look::Faint),
                Event::Open(Group::Repetition) => outline.open("*", Look::Faint),
                Event::Open(Group::Round) => outline.open("round", Look::Faint),
                Event::Close(_) => outline.close(),
                Event::Leaf { form, span, .. } => {
                    let quoted = leaf_text(form, span, text);
                    if let Form::Named(token) = form {
                        let name = &syntax.tokens[*token].name;
                        outline.leaf(&format!("{name} {quoted}"), Look::Token);
                    } else {
                        outline.leaf(&quoted.to_string(), Look::Literal);
                    }
                }
            }
        }
        outline
    }

    /// One reading of a conflict's example, with the point at which it parts from the other.
    pub(super) fn of_reading(syntax: &Syntax, reading: &Reading) -> Self {
        // A reading lists each rule after those inside it, and an outline before them.
        let mut children: Vec<Vec<usize>> = Vec::new();
        let mut roots: Vec<usize> = Vec::new();
        for (index, rule) in reading.brackets.iter().enumerate() {
            let outer = roots.partition_point(|&root| reading.brackets[root].depth <= rule.depth);
            children.push(roots.split_off(outer));
            roots.push(index);
        }

        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let mut outline = Self::default();
        let mut shown = 0;
        let mut show_up_to = |outline: &mut Self, end: usize| {
            while shown < end {
                if shown == reading.point {
                    outline.leaf(POINT, Look::Faint);
                }
                outline.symbol(syntax, reading.symbols[shown].symbol);
                shown += 1;
            }
        };
        let mut pending: Vec<Visit> = roots.into_iter().rev().map(Visit::Enter).collect();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(index) => {
                    let rule = &reading.brackets[index];
                    show_up_to(&mut outline, rule.symbols.start);
                    outline.open(syntax.name(Symbol::Rule(rule.rule)), Look::Rule);
                    pending.push(Visit::Leave(index));
                    pending.extend(children[index].iter().rev().copied().map(Visit::Enter));
                }
                Visit::Leave(index) => {
                    show_up_to(&mut outline, reading.brackets[index].symbols.end);
                    outline.close();
                }
            }
        }
        show_up_to(&mut outline, reading.symbols.len());
        outline
    }

    fn symbol(&mut self, syntax: &Syntax, symbol: Symbol) {
        let look = match symbol {
            Symbol::Rule(_) => Look::Rule,
            Symbol::Token(token) => match syntax.tokens[token].kind {
                TokenKind::Literal(..) => Look::Literal,
                _ => Look::Token,
            },
        };
        self.leaf(syntax.name(symbol), look);
    }

    fn leaf(&mut self, label: &str, look: Look) {
        self.items.push(Item {
            label: label.to_owned(),
            look,
            parent: self.open.last().copied(),
        });
    }

    fn open(&mut self, label: &str, look: Look) {
        self.leaf(label, look);
        self.open.push(self.items.len() - 1);
    }

    fn close(&mut self) {
        self.open.pop();
    }

    pub(crate) fn dot(&self) -> String {
        let mut out = String::from(
            "digraph tree {\n    ordering=out;\n    node [shape=box];\n    edge [dir=none];\n",
        );
        for (index, item) in self.items.iter().enumerate() {
            let style = match item.look {
                Look::Rule => "",
                Look::Literal | Look::Token => ", style=rounded",
                Look::Faint => ", style=dashed",
            };
            _ = writeln!(out, "    {index} [label={}{style}];", quoted(&item.label));
            if let Some(parent) = item.parent {
                _ = writeln!(out, "    {parent} -> {index};");
            }
        }
        out + "}\n"
    }

    /// Each subtree has a strip of its own, as wide as its root or its children together.
    pub(crate) fn svg(&self) -> Svg {
        let items = &self.items;
        let box_width = |index: usize| text_width(&items[index].label) + 3 * COLUMN;
        let mut children_width = vec![0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            if let Some(parent) = item.parent {
                children_width[parent] += children_width[index].max(box_width(index));
            }
        }

        let mut svg = Svg::blank(COLUMN, 0);
        let mut middles: Vec<Pixel> = Vec::new();
        // Where the strip of the next child of each item begins.
        let mut next_strip: Vec<i64> = Vec::new();
        let mut branches = String::new();
        for (index, item) in items.iter().enumerate() {
            let width = children_width[index].max(box_width(index));
            let free = match item.parent {
                Some(parent) => &mut next_strip[parent],
                None => &mut svg.width,
            };
            let left = *free;
            *free += width;
            let mut middle = Pixel::new(left + width / 2, LEVEL / 2);
            if let Some(parent) = item.parent {
                let Pixel { x, y } = middles[parent];
                middle.y = y + LEVEL;
                _ = write!(branches, "M{x} {y}v{}H{}V{}", LEVEL / 2, middle.x, middle.y);
            }
            next_strip.push(left + (width - children_width[index]) / 2);
            middles.push(middle);
            svg.height = svg.height.max(middle.y + LEVEL / 2);
        }
        svg.width += COLUMN;
        svg.path("track", &branches);
        for (item, middle) in items.iter().zip(middles) {
            svg.boxed(middle, &item.label, item.look, Emphasis::Plain);
        }
        svg
    }
}
