//! Where each name of a project is defined and used.

use std::ops::Range;
use std::sync::Arc;

use super::document::{Document, Place, Shelf, is_own};
use crate::api::Written;
use crate::grammar::{Directive, Grammar};
use crate::notation::{self, Entry, EntryKind, Mention, Sort};
use crate::source::Span;

pub(super) struct Occurrence {
    pub(super) name: String,
    pub(super) place: Place,
    /// For the head of a rule, the range of the whole rule.
    pub(super) defines: Option<Range<usize>>,
}

/// The occurrences, in the order of the files and of their texts.
pub(super) struct Names(Vec<Occurrence>);

impl Names {
    pub(super) fn of(shelf: &Shelf, root: &Arc<Document>, written: Option<&Written>) -> Self {
        let mut documents: Vec<&Arc<Document>> = shelf.documents().collect();
        // If reading has stopped early, the root still has its own names.
        if !shelf.has(&root.path) {
            documents.push(root);
        }
        let mut names = Self(Vec::new());
        if let Some(written) = written {
            names.add_reports(shelf, written);
        }
        for document in documents.iter().filter(|document| is_own(&document.path)) {
            names.add_own(document);
        }
        let key = |one: &Occurrence| {
            let path = &one.place.document.path;
            let file = documents.iter().position(|document| document.path == *path);
            (file, one.place.range.start, one.defines.is_none())
        };
        names.0.sort_by_cached_key(key);
        names.0.dedup_by_key(|one| key(one));
        names
    }

    /// The names of the files in other notations, as their readers found them.
    fn add_reports(&mut self, shelf: &Shelf, written: &Written) {
        let context = &written.context;
        self.add_rules(shelf, written, &written.grammar);
        // A rule that an overlay replaces is no part of the grammar, but it is what the author looks for.
        for file in context.sources.ids() {
            if context
                .sources
                .file(file)
                .path
                .as_deref()
                .is_some_and(is_own)
            {
                continue;
            }
            let read = context.run(|| {
                let warnings = &mut Vec::new();
                Ok(notation::read(
                    &context.sources,
                    file,
                    None,
                    &context.limits,
                    warnings,
                )?)
            });
            if let Ok((grammar, _)) = read {
                self.add_rules(shelf, written, &grammar);
            }
        }
    }

    fn add_rules(&mut self, shelf: &Shelf, written: &Written, grammar: &Grammar) {
        let mut add = |name: &str, span: Span, defines: Option<Range<usize>>| {
            let place = shelf.place(&written.context.sources, span);
            let is_foreign =
                |place: &Place| !place.range.is_empty() && !is_own(&place.document.path);
            self.0
                .extend(place.filter(is_foreign).map(|place| Occurrence {
                    name: name.to_owned(),
                    place,
                    defines,
                }));
        };
        for rule in &grammar.rules {
            let whole = rule.name.span.to(rule.body.span).range();
            add(&rule.name.text, rule.name.span, Some(whole));
            for (name, span) in rule.body.names() {
                add(name, span, None);
            }
        }
    }

    /// The names of a file in the own notation, from its text, so that those in a broken rule count too.
    fn add_own(&mut self, document: &Arc<Document>) {
        for entry in notation::entries(&document.text).unwrap_or_default() {
            for (index, mention) in references(&entry).into_iter().enumerate() {
                let is_head = entry.kind == EntryKind::Rule && index == 0;
                self.0.push(Occurrence {
                    name: mention.name.clone(),
                    place: document.place(mention.range.clone()),
                    defines: is_head.then(|| entry.range()),
                });
            }
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Occurrence> {
        self.0.iter()
    }

    pub(super) fn at(&self, cursor: &Place) -> Option<&Occurrence> {
        // Where two names touch, the cursor is on the second.
        self.0.iter().rfind(|one| one.place.meets(cursor))
    }

    pub(super) fn named<'n>(&'n self, name: &'n str) -> impl Iterator<Item = &'n Occurrence> {
        self.all().filter(move |one| one.name == name)
    }
}

/// The mentions of `entry` that can stand for rules and tokens.
fn references<'e>(entry: &'e Entry) -> Vec<&'e Mention> {
    let mentions = entry.names.iter();
    if entry.kind == EntryKind::Declaration {
        let is =
            |directive: Directive| entry.pieces[0].text.strip_prefix('%') == Some(directive.name());
        // After its rule, `%label` lists the names of fields.
        let most = if is(Directive::Label) { 1 } else { usize::MAX };
        return mentions.take(most).collect();
    }
    let sign = entry
        .pieces
        .iter()
        .find(|piece| piece.sort == Sort::Defines);
    let body_start = sign.map_or(0, |sign| sign.start);
    let (head, body): (Vec<_>, Vec<_>) = mentions.partition(|one| one.range.start < body_start);
    let Some((&own, parameters)) = head.split_first() else {
        return body;
    };
    let is_parameter = |one: &Mention| parameters.iter().any(|other| other.name == one.name);
    let uses = body.into_iter().filter(|one| !is_parameter(one));
    std::iter::once(own).chain(uses).collect()
}
