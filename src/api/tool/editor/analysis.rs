//! The answers to an editor's questions, for one state of its documents.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::document::{Document, Edit, Place};
use super::findings::{Depth, Finding};
use super::names::Occurrence;
use super::project::{Project, is_own};
use super::remedies::Fix;
use crate::api::tool::format_text;
use crate::grammar::Directive;
use crate::notation;
use crate::source::{Cancel, Limits};

/// The words with `%` that stand in rules.
const OPERATORS: [&str; 5] = ["diagram", "fenced", "nested", "prose", "sameline"];

/// Each part is worked out when it is first asked for, by whichever thread asks.
pub(crate) struct Analysis {
    open: Vec<Arc<Document>>,
    limits: Limits,
    projects: OnceLock<Vec<Project>>,
    name_findings: OnceLock<Vec<Finding>>,
    parser_findings: OnceLock<Vec<Finding>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Rule,
    /// A named token, a keyword, or a name that is not defined.
    Token,
    Directive,
}

/// A rule in the outline of a document.
pub(crate) struct Heading {
    pub(crate) name: String,
    pub(crate) kind: SymbolKind,
    pub(crate) head: Range<usize>,
    pub(crate) whole: Range<usize>,
}

pub(crate) struct Completion {
    pub(crate) kind: SymbolKind,
    /// Replaces the word that has been begun.
    pub(crate) edit: Edit,
}

impl Analysis {
    pub(crate) fn new(open: Vec<Arc<Document>>, mut limits: Limits) -> Self {
        limits.cancel = Cancel::new();
        Self {
            open,
            limits,
            projects: OnceLock::new(),
            name_findings: OnceLock::new(),
            parser_findings: OnceLock::new(),
        }
    }

    /// Ends the work of all threads on this analysis. Its answers mean nothing from then on.
    pub(crate) fn cancel(&self) {
        self.limits.cancel.cancel();
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.limits.cancel.is_cancelled()
    }

    /// A project for each open document that is no part of another one, as a report is of its overlay's.
    fn projects(&self) -> &[Project] {
        self.projects.get_or_init(|| {
            let mut projects: Vec<Project> = Vec::new();
            // Overlays come first, so that their reports need not be loaded alone.
            let (own, foreign): (Vec<_>, Vec<_>) =
                self.open.iter().partition(|one| is_own(&one.path));
            for document in own.into_iter().chain(foreign) {
                if !projects.iter().any(|project| project.has(&document.path)) {
                    let project = Project::load(document, &self.open, &self.limits);
                    projects.retain(|earlier| !project.has(&earlier.root.path));
                    projects.push(project);
                }
            }
            projects
        })
    }

    fn project(&self, path: &Path) -> Option<&Project> {
        self.projects().iter().find(|project| project.has(path))
    }

    fn name_at(&self, cursor: &Place) -> Option<(&Project, &Occurrence)> {
        let project = self.project(&cursor.document.path)?;
        Some((project, project.names().at(cursor)?))
    }

    pub(crate) fn findings(&self, depth: Depth) -> &[Finding] {
        let known = match depth {
            Depth::Names => &self.name_findings,
            Depth::Parser => &self.parser_findings,
        };
        known.get_or_init(|| {
            let projects = self.projects().iter();
            projects
                .flat_map(|project| project.findings(depth))
                .collect()
        })
    }

    /// The fixes of the findings at `place`. This does not wait for the parser to be built.
    pub(crate) fn fixes(&self, place: &Place) -> Vec<(&Finding, &Fix)> {
        let findings = match self.parser_findings.get() {
            Some(findings) => findings,
            None => self.findings(Depth::Names),
        };
        let mut fixes = Vec::new();
        for finding in findings {
            let related = finding.related.iter().map(|remark| &remark.place);
            if related.chain([&finding.place]).any(|one| one.meets(place)) {
                fixes.extend(finding.fixes.iter().map(|fix| (finding, fix)));
            }
        }
        fixes
    }

    /// The heads of the rules for the name at `cursor`, from the last overlay to the report.
    /// On a head, the others: from a rule of an overlay this leads to the one that it replaces.
    pub(crate) fn definitions(&self, cursor: &Place) -> Vec<Place> {
        let Some((project, found)) = self.name_at(cursor) else {
            return Vec::new();
        };
        let heads = project
            .names()
            .named(&found.name)
            .filter(|one| one.defines.is_some());
        let mut places: Vec<Place> = heads.map(|one| one.place.clone()).collect();
        if places.len() > 1 {
            places.retain(|place| !place.meets(cursor));
        }
        places.reverse();
        places
    }

    pub(crate) fn references(&self, cursor: &Place, with_definitions: bool) -> Vec<Place> {
        let Some((project, found)) = self.name_at(cursor) else {
            return Vec::new();
        };
        let occurrences = project.names().named(&found.name);
        occurrences
            .filter(|one| with_definitions || one.defines.is_none())
            .map(|one| one.place.clone())
            .collect()
    }

    /// The name at `cursor`, and what is to be said of it in Markdown.
    pub(crate) fn hover(&self, cursor: &Place) -> Option<(&Place, String)> {
        let (project, found) = self.name_at(cursor)?;
        Some((&found.place, project.describe(&found.name)?))
    }

    /// The name at `cursor`, or why it cannot be renamed.
    pub(crate) fn prepare_rename(&self, cursor: &Place) -> Result<&Place, String> {
        let (project, found) = self.name_at(cursor).ok_or("there is no name here")?;
        project.renamable(&found.name)?;
        Ok(&found.place)
    }

    pub(crate) fn rename(&self, cursor: &Place, new_name: &str) -> Result<Vec<Edit>, String> {
        let (project, found) = self.name_at(cursor).ok_or("there is no name here")?;
        project.rename(&found.name, new_name, &self.limits)
    }

    pub(crate) fn outline(&self, document: &Document) -> Vec<Heading> {
        let Some(project) = self.project(&document.path) else {
            return Vec::new();
        };
        let mut headings = Vec::new();
        for one in project.names().all() {
            if let Some(whole) = &one.defines
                && one.place.document.path == document.path
            {
                headings.push(Heading {
                    name: one.name.clone(),
                    kind: kind_of_rule(project, &one.name),
                    head: one.place.range.clone(),
                    whole: whole.clone(),
                });
            }
        }
        headings
    }

    pub(crate) fn completions(&self, cursor: &Place) -> Vec<Completion> {
        let before = &cursor.document.text[..cursor.range.start];
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        let before_word = before.trim_end_matches(is_in_name);
        let completion = |start: usize, kind, text| Completion {
            kind,
            edit: Edit {
                place: cursor.document.place(start..before.len()),
                text,
            },
        };
        if let Some(before_sign) = before_word.strip_suffix('%') {
            let words = Directive::ALL
                .iter()
                .map(|&(_, word)| word)
                .chain(OPERATORS);
            return words
                .map(|word| {
                    completion(before_sign.len(), SymbolKind::Directive, format!("%{word}"))
                })
                .collect();
        }
        let Some(project) = self.project(&cursor.document.path) else {
            return Vec::new();
        };
        let mut kinds: IndexMap<&str, SymbolKind> = IndexMap::new();
        for one in project.names().all() {
            if one.defines.is_some() {
                kinds.insert(&one.name, kind_of_rule(project, &one.name));
            } else if !is_own(&one.place.document.path) {
                // What a report leaves undefined is just what its overlay has to define.
                kinds.entry(&one.name).or_insert(SymbolKind::Token);
            }
        }
        kinds
            .into_iter()
            .map(|(name, kind)| completion(before_word.len(), kind, notation::written_name(name)))
            .collect()
    }

    /// The edit that formats `document`, unless it is formatted, is a report, or has a misprint.
    pub(crate) fn format(&self, document: &Arc<Document>) -> Option<Edit> {
        if !is_own(&document.path) {
            return None;
        }
        let name = document.path.to_string_lossy();
        let text = format_text(&name, &document.text, &self.limits).ok()?;
        (text != document.text).then(|| Edit {
            place: document.place(0..document.text.len()),
            text,
        })
    }
}

fn kind_of_rule(project: &Project, name: &str) -> SymbolKind {
    let mut tokens = project
        .grammar
        .iter()
        .flat_map(|grammar| grammar.syntax.tokens.iter());
    if tokens.any(|token| token.name == name) {
        SymbolKind::Token
    } else {
        SymbolKind::Rule
    }
}
