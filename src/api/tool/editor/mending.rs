//! Makes a text with half-written rules readable, so that the other rules are still checked.
//!
//! The pipeline stops at a misprint, and a rule has one at most keystrokes. So each broken entry is
//! blanked out, which keeps all offsets, and of a broken rule only the head stays:
//!
//! ```text
//! List = Item { "," Item          List =                .
//! Item = name .              ──▶  Item = name .
//! ```
//!
//! After reading, the rule gets a body that stands in for the broken one: `? | ? Item ? Item ?`, where
//! each `?` is an undefined token of its own. That body has no conflict, derives a sentence, and still
//! reaches the rules that the author has mentioned so far.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::api::Loader;
use crate::grammar::{Atom, Expr, Grammar, Parameters};
use crate::notation::{self, Entry, EntryKind, Mention, Sort};
use crate::source::{Cancel, Diagnostic, FileId, Limits, Span};

pub(super) struct Mended {
    pub(super) text: String,
    pub(super) misprints: Vec<Diagnostic>,
    pub(super) holes: Vec<Hole>,
}

/// An entry that was blanked out.
pub(super) struct Hole {
    pub(super) range: Range<usize>,
    names: Vec<Mention>,
}

/// `None` if the text has no misprint, is in another notation, or cannot be looked at within the limits.
pub(super) fn mend(text: &str, limits: &Limits) -> Option<Mended> {
    // The result is kept for later analyses, so it must not be cut short with this one.
    let mut limits = limits.clone();
    limits.cancel = Cancel::new();
    let limits = &limits;
    let read = || notation::misprints(FileId::default(), text, limits);
    let misprints = limits.with_stack(read).ok()?;
    if misprints.is_empty() {
        return None;
    }
    let mut entries = notation::entries(text).ok()?;
    entries.retain(|entry| entry.kind != EntryKind::Comment);
    let starts: Vec<usize> = entries.iter().map(|entry| entry.range().start).collect();
    let broken: FxHashSet<usize> = misprints
        .iter()
        .filter_map(|misprint| entry_of(misprint, &starts))
        .collect();

    // The content of a file decides its notation, whatever its name says.
    let is_mostly_broken = 2 * broken.len() > starts.len();
    if is_mostly_broken && Loader::text("open.elr", text).read().is_ok() {
        return None;
    }

    // The last rule may need one more byte for its period.
    let mut bytes = format!("{text} ").into_bytes();
    let mut holes = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        if broken.contains(&index) {
            let end = starts.get(index + 1).copied().unwrap_or(bytes.len());
            blank_out(&entry, &mut bytes[..end]);
            holes.push(Hole {
                range: starts[index]..end,
                names: entry.names,
            });
        }
    }
    Some(Mended {
        text: String::from_utf8(bytes).ok()?,
        misprints,
        holes,
    })
}

/// The index of the entry that `misprint` is in, given where the entries start.
fn entry_of(misprint: &Diagnostic, starts: &[usize]) -> Option<usize> {
    let span = misprint.labels.first()?.span.range();
    // An empty span shows what is missing after an entry, and may touch the next one.
    let is_before = |&start: &usize| start < span.start || start == span.start && !span.is_empty();
    starts.partition_point(is_before).checked_sub(1)
}

/// Blanks out `entry` and what follows it in `bytes`, but for the head of a rule and a period.
fn blank_out(entry: &Entry, bytes: &mut [u8]) {
    let sign = entry
        .pieces
        .iter()
        .find(|piece| piece.sort == Sort::Defines);
    let head_end = sign
        .filter(|sign| entry.kind == EntryKind::Rule && sign.text == "=")
        .map(|sign| sign.end());
    match head_end {
        Some(end) if end < bytes.len() => {
            bytes[end..].fill(b' ');
            bytes[end] = b'.';
        }
        _ => bytes[entry.range().start..].fill(b' '),
    }
}

/// Gives each rule that lies in one of the `holes` of `file` the body that stands in for its own.
pub(super) fn fill_holes(grammar: &mut Grammar, file: FileId, holes: &[Hole]) {
    // A rule with parameters cannot be used without them, and a name with no rule leads nowhere.
    let plain_rules = grammar
        .rules
        .iter()
        .filter(|rule| matches!(rule.parameters, Parameters::None));
    let usable: FxHashSet<String> = plain_rules.map(|rule| rule.name.text.clone()).collect();
    for rule in &mut grammar.rules {
        let at = rule.name.span;
        let is_here = |hole: &&Hole| at.file == file && hole.range.start == at.range().start;
        let Some(hole) = holes.iter().find(is_here) else {
            continue;
        };
        let unknown = |number: usize| {
            let words = format!("part {number} of {}", rule.name.text);
            Expr::atom(Atom::Prose(words), at)
        };
        let mut items = vec![unknown(1)];
        let used = hole.names.iter().skip(1);
        for mention in used.filter(|mention| usable.contains(&mention.name)) {
            let span = Span::new(file, mention.range.clone());
            items.push(Expr::atom(Atom::Name(mention.name.clone()), span));
            items.push(unknown(items.len()));
        }
        rule.body = Expr::choice(vec![unknown(0), Expr::sequence(items, at)], at);
    }
}
