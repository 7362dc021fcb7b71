//! Parse trees as DOT and SVG. Nothing here recurses, as a tree is as deep as its input.

use std::fmt::Write;

use super::markup::{COLUMN, Look, Svg, text_width};
use crate::engines::{Event, Group, Tree, Walk, leaf_text};
use crate::grammar::{Form, Syntax};
use crate::notation::diagram::dot::quoted;

const LEVEL: i64 = 44;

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
                Event::Leaf { form, span, .. } => match form {
                    Form::Named(token) => {
                        outline.leaf(
                            &format!(
                                "{} {}",
                                syntax.tokens[*token].name,
                                leaf_text(form, span, text)
                            ),
                            Look::Token,
                        );
                    }
                    _ => outline.leaf(&leaf_text(form, span, text).to_string(), Look::Literal),
                },
            }
        }
        outline
    }

    pub(super) fn leaf(&mut self, label: &str, look: Look) {
        self.items.push(Item {
            label: label.to_owned(),
            look,
            parent: self.open.last().copied(),
        });
    }

    pub(super) fn open(&mut self, label: &str, look: Look) {
        self.leaf(label, look);
        self.open.push(self.items.len() - 1);
    }

    pub(super) fn close(&mut self) {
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
        let own = |index: usize| text_width(&items[index].label) + 3 * COLUMN;
        let mut inner = vec![0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            if let Some(parent) = item.parent {
                inner[parent] += inner[index].max(own(index));
            }
        }
        let mut svg = Svg {
            width: COLUMN,
            ..Svg::default()
        };
        let mut middles: Vec<(i64, i64)> = Vec::new();
        // Where the next child of each item begins.
        let mut free = Vec::new();
        let mut branches = String::new();
        for (index, item) in items.iter().enumerate() {
            let width = inner[index].max(own(index));
            let next = item
                .parent
                .map_or(&mut svg.width, |parent| &mut free[parent]);
            let left = std::mem::replace(next, *next + width);
            let (x, y) = (
                left + width / 2,
                item.parent
                    .map_or(LEVEL / 2, |parent| middles[parent].1 + LEVEL),
            );
            if let Some(parent) = item.parent {
                _ = write!(
                    branches,
                    "M{} {}v{}H{x}V{y}",
                    middles[parent].0,
                    y - LEVEL,
                    LEVEL / 2
                );
            }
            free.push(left + (width - inner[index]) / 2);
            middles.push((x, y));
            svg.height = svg.height.max(y + LEVEL / 2);
        }
        svg.width += COLUMN;
        svg.path("track", &branches);
        items
            .iter()
            .zip(middles)
            .for_each(|(item, middle)| svg.boxed(middle, &item.label, item.look, false));
        svg
    }
}
