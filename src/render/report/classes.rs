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

impl Report<'_> {
    pub(super) fn classes(&self) -> String {
        let mut limits = self.limits.clone();
        limits.set(Limit::Steps, limits.get(Limit::Steps) / SHARE);
        let decide = |class| match verdict(self.syntax, class, &limits) {
            Ok(Verdict::Holds(_)) => Answer::Yes,
            Ok(Verdict::Fails(reasons)) => Answer::No(
                reasons
                    .into_iter()
                    .next()
                    .map(|reason| reason.message)
                    .unwrap_or_default(),
            ),
            Err(limit) => Answer::Open(limit.message),
        };
        let is_plain = first_operator(self.syntax).is_none();
        let mut rows = String::new();
        for extended in [true, false]
            .into_iter()
            .filter(|&extended| extended || is_plain)
        {
            // From the strongest of each kind down: what it fails, the others fail too.
            let bottom_up = LrFamily::ALL
                .map(Family::BottomUp)
                .into_iter()
                .rev()
                .collect();
            let top_down = if extended {
                vec![Family::Ll]
            } else {
                vec![Family::Ll, Family::StrongLl]
            };
            let mut held = Vec::new();
            for k in LOOKAHEADS {
                let mut cells = Vec::new();
                for families in [&bottom_up, &top_down] {
                    let mut stronger = Answer::Yes;
                    let answer = |&family: &Family| {
                        let class = Class {
                            family,
                            extended,
                            k,
                        };
                        if held.contains(&family) {
                            return (class, Answer::Yes);
                        }
                        if stronger == Answer::Yes {
                            stronger = decide(class);
                        }
                        (class, stronger.clone())
                    };
                    cells.extend(
                        families
                            .iter()
                            .map(answer)
                            .collect::<Vec<_>>()
                            .into_iter()
                            .rev(),
                    );
                }
                held = cells
                    .iter()
                    .filter(|(_, answer)| *answer == Answer::Yes)
                    .map(|(class, _)| class.family)
                    .collect();
                _ = writeln!(
                    rows,
                    "<tr>{}</tr>",
                    cells
                        .iter()
                        .map(|(class, answer)| cell(*class, answer))
                        .collect::<String>()
                );
                if held.len() == cells.len() {
                    break;
                }
            }
        }
        format!(
            "<section id=\"classes\"><h2>Classes</h2>\n<p class=\"aside\">Of the rules alone, without precedence or other \
             declarations. <code>elr check --class</code> explains a verdict.</p>\n<table>\n{rows}</table></section>"
        )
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
