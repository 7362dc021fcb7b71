//! The text of a draft: paragraphs, each under a comment.

use std::fmt;

use crate::notation::written_name;

const WIDTH: usize = 100;

/// What a paragraph is about. Paragraphs are printed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Start,
    Imports,
    Engine,
    Space,
    Tokens,
    Skips,
    Keywords,
    Precedence,
    Gaps,
    Faults,
}

#[derive(Clone)]
struct Paragraph {
    topic: Topic,
    comment: String,
    lines: Vec<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Draft {
    paragraphs: Vec<Paragraph>,
}

impl Draft {
    /// Adds a paragraph, if it has any `lines`.
    pub(crate) fn add(
        &mut self,
        topic: Topic,
        comment: &str,
        lines: impl IntoIterator<Item = String>,
    ) {
        let paragraph = Paragraph {
            topic,
            comment: comment.to_owned(),
            lines: lines.into_iter().collect(),
        };
        if !paragraph.lines.is_empty() {
            let place = self
                .paragraphs
                .partition_point(|other| other.topic <= topic);
            self.paragraphs.insert(place, paragraph);
        }
    }

    pub(crate) fn has(&self, topic: Topic) -> bool {
        self.paragraphs
            .iter()
            .any(|paragraph| paragraph.topic == topic)
    }

    pub(crate) fn remove(&mut self, topic: Topic) {
        self.paragraphs.retain(|paragraph| paragraph.topic != topic);
    }

    /// Turns a guess that does not work into a comment, and gives the `reason`.
    pub(crate) fn comment_out(&mut self, topic: Topic, reason: &str) {
        for paragraph in self.paragraphs.iter_mut().filter(|one| one.topic == topic) {
            paragraph.comment += &format!("\nAs it stands this fails: {reason}.");
            for line in &mut paragraph.lines {
                line.insert_str(0, "// ");
            }
        }
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "// A draft. Check each line against the prose of the report."
        )?;
        for paragraph in &self.paragraphs {
            writeln!(f)?;
            for line in paragraph.comment.lines() {
                writeln!(f, "// {line}")?;
            }
            for line in &paragraph.lines {
                writeln!(f, "{line}")?;
            }
        }
        Ok(())
    }
}

/// Lines that each start with `lead` and together hold `names`.
pub(crate) fn listed<'a>(lead: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for name in names.into_iter().map(written_name) {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < WIDTH => *line += &format!(" {name}"),
            _ => lines.push(format!("{lead} {name}")),
        }
    }
    lines
}
