//! The table of class verdicts.

use std::fmt::Write;

use super::Report;
use crate::automaton::first_operator;
use crate::lr::{Class, Family, LrFamily, Verdict, verdict};
use crate::render::markup::Text;
use crate::source::Limit;

/// The lookaheads that the table has rows for. It ends with the first row in which all classes hold.
const LOOKAHEADS: [usize; 2] = [1, 2];
/// A verdict is a remark beside the diagrams, so it takes only one in so many of the steps.
const SHARE: usize = 8;

#[derive(Clone, PartialEq, Eq)]
enum Answer {
    Yes,
    /// With the reason.
    No(String),
    /// With the limit that was reached.
    Open(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Classes {
    /// Those for any grammar, such as ELR(1).
    Extended,
    /// Those of the textbooks, for a grammar with no operators.
    Plain,
}

impl Report<'_> {
    pub(super) fn classes(&self) -> String {
        let mut rows = self.rows(Classes::Extended);
        let is_plain = first_operator(self.syntax).is_none();
        if is_plain {
            rows += &self.rows(Classes::Plain);
        }
        format!(
            "<section id=\"classes\"><h2>Classes</h2>\n<p class=\"aside\">Of the rules alone, without precedence or other \
             declarations. <code>elr check --class</code> explains a verdict.</p>\n<table>\n{rows}</table></section>"
        )
    }

    /// A row for each lookahead.
    fn rows(&self, classes: Classes) -> String {
        let extended = classes == Classes::Extended;
        // Both lists have the largest class first.
        let top_down: &[Family] = match classes {
            Classes::Extended => &[Family::Ll],
            Classes::Plain => &[Family::Ll, Family::StrongLl],
        };
        let mut bottom_up = LrFamily::ALL.map(Family::BottomUp);
        bottom_up.reverse();
        let mut rows = String::new();
        // A class that holds with less lookahead holds with more.
        let mut held = Vec::new();
        for k in LOOKAHEADS {
            let class = |&family: &Family| Class {
                family,
                extended,
                k,
            };
            let mut row = self.cells(bottom_up.iter().map(class), &mut held);
            row += &self.cells(top_down.iter().map(class), &mut held);
            _ = writeln!(rows, "<tr>{row}</tr>");
            if held.len() == bottom_up.len() + top_down.len() {
                break;
            }
        }
        rows
    }

    /// The cells for a chain of classes. That has the largest class first, and the cells have it last.
    /// `held` has the families that are known to hold, and gains those that hold here.
    fn cells(&self, chain: impl Iterator<Item = Class>, held: &mut Vec<Family>) -> String {
        let mut answer = Answer::Yes;
        let mut cells = Vec::new();
        for class in chain {
            if held.contains(&class.family) {
                cells.push(cell(class, &Answer::Yes));
                continue;
            }
            // A grammar outside a larger class is outside the smaller ones, for the same reason.
            if answer == Answer::Yes {
                answer = self.decide(class);
            }
            if answer == Answer::Yes {
                held.push(class.family);
            }
            cells.push(cell(class, &answer));
        }
        cells.into_iter().rev().collect()
    }

    fn decide(&self, class: Class) -> Answer {
        let mut limits = self.limits.clone();
        limits.set(Limit::Steps, limits.get(Limit::Steps) / SHARE);
        match verdict(self.syntax, class, &limits) {
            Ok(Verdict::Holds(_)) => Answer::Yes,
            Ok(Verdict::Fails(reasons)) => {
                let first = reasons.into_iter().next();
                Answer::No(first.map(|reason| reason.message).unwrap_or_default())
            }
            Err(limit) => Answer::Open(limit.message),
        }
    }
}

fn cell(class: Class, answer: &Answer) -> String {
    let (look, word, why) = match answer {
        Answer::Yes => ("good", "yes", ""),
        Answer::No(reason) => ("bad", "no", &**reason),
        Answer::Open(limit) => ("aside", "undecided", &**limit),
    };
    format!(
        r#"<td title="{}">{class} <strong class="{look}">{word}</strong></td>"#,
        Text(why)
    )
}
