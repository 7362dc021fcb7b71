//! Turns the remedies of a diagnostic into edits.
//!
//! A message that knows a remedy spells it out for the reader, in one of these forms:
//!
//! | The message says | The edit |
//! |---|---|
//! | ``did you mean `name`?`` | Replaces what is marked |
//! | ``expected `.` `` at an empty place | Inserts the sign |
//! | ``add `%contextual text` ``, or so with `say`, `declare` or `write` | Adds the declaration |
//! | Declarations on indented lines of their own | Adds them all |
//!
//! So each stage words its remedies once, and the command line and an editor cannot disagree.

use super::document::{Edit, Place, is_own};
use super::project::Project;
use crate::notation::{self, EntryKind};
use crate::source::{Diagnostic, FileId, Limits};

/// A declaration in backquotes is a remedy after one of these. Elsewhere it is only mentioned.
const VERBS: [&str; 5] = ["add ", "say ", "declare ", "write ", " or "];

#[derive(Clone)]
pub(crate) struct Fix {
    pub(crate) title: String,
    pub(crate) edit: Edit,
}

/// `place` is the main one of `diagnostic`.
pub(super) fn fixes(project: &Project, diagnostic: &Diagnostic, place: Option<&Place>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    // A report is never edited.
    if let Some(place) = place.filter(|place| is_own(&place.document.path)) {
        fixes.extend(corrections(diagnostic, place));
    }
    if is_own(&project.root.path) {
        for help in &diagnostic.helps {
            let remedies = declarations(help);
            fixes.extend(remedies.iter().map(|lines| addition(project, lines)));
        }
    }
    fixes
}

/// What stands in backquotes directly after `opening`, with which `text` starts.
fn quoted_after<'t>(opening: &str, text: &'t str) -> Option<&'t str> {
    let (quoted, _) = text
        .strip_prefix(opening)?
        .strip_prefix('`')?
        .split_once('`')?;
    Some(quoted)
}

fn corrections(diagnostic: &Diagnostic, place: &Place) -> Vec<Fix> {
    let fix = |title: String, text: String| Fix {
        title,
        edit: Edit {
            place: place.clone(),
            text,
        },
    };
    let mut fixes = Vec::new();
    for help in &diagnostic.helps {
        if let Some(word) = quoted_after("did you mean ", help) {
            let is_directive = word.starts_with('%');
            let text = if is_directive {
                word.to_owned()
            } else {
                notation::written_name(word)
            };
            fixes.push(fix(format!("Change to `{text}`"), text));
        }
    }
    if place.range.is_empty()
        && let Some(label) = diagnostic.labels.first()
        && let Some(sign) = quoted_after("expected ", &label.text)
    {
        fixes.push(fix(format!("Insert `{sign}`"), format!(" {sign}")));
    }
    fixes
}

/// The remedies in `help`, each as the lines to add.
fn declarations(help: &str) -> Vec<Vec<&str>> {
    let indented: Vec<&str> = help
        .lines()
        .skip(1)
        .map(str::trim)
        .filter(|line| is_declaration(line))
        .collect();
    if !indented.is_empty() {
        return vec![indented];
    }
    let parts: Vec<&str> = help.split('`').collect();
    let mut remedies = Vec::new();
    for pair in parts.chunks_exact(2) {
        let before = pair[0];
        let quoted = pair[1];
        // "or" goes on with an earlier remedy.
        let is_offered =
            |verb: &&str| before.ends_with(verb) && (*verb != " or " || !remedies.is_empty());
        if VERBS.iter().any(is_offered) && is_declaration(quoted) {
            remedies.push(vec![quoted]);
        }
    }
    remedies
}

fn is_declaration(line: &str) -> bool {
    line.starts_with('%')
        && notation::misprints(FileId::default(), line, &Limits::default())
            .is_ok_and(|misprints| misprints.is_empty())
}

/// Adds `lines` below the last declaration, as a later level of precedence is meant to bind tighter.
fn addition(project: &Project, lines: &[&str]) -> Fix {
    let root = &project.root;
    let entries = notation::entries(&root.text).unwrap_or_default();
    let last = entries
        .iter()
        .rfind(|entry| entry.kind == EntryKind::Declaration);
    let line_end = root.line_end();
    let joined = lines.join(line_end);
    let (at, text) = match last {
        Some(last) => (last.range().end, format!("{line_end}{joined}")),
        None if root.text.ends_with('\n') => (root.text.len(), format!("{joined}{line_end}")),
        None => (root.text.len(), format!("{line_end}{joined}{line_end}")),
    };
    Fix {
        title: format!("Add `{}`", lines.join("` and `")),
        edit: Edit {
            place: root.place(at..at),
            text,
        },
    }
}
