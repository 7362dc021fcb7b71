//! The answers to an editor's questions, for one state of its documents.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::document::{Document, Edit, Place, is_own};
use super::findings::{Depth, Finding};
use super::names::Occurrence;
use super::project::Project;
use super::remedies::Fix;
use super::study::Study;
use crate::api::tool::format_text;
use crate::grammar::Directive;
use crate::notation;
use crate::source::{Cancel, Limits};

/// The words with `%` that stand in rules.
const OPERATORS: [&str; 5] = ["diagram", "fenced", "nested", "prose", "sameline"];

pub(crate) struct Analysis {
    limits: Limits,
    /// One for each open document.
    studies: Vec<Arc<Study>>,
    /// Those whose documents are no part of another one's project, as a report is of its overlay's.
    leading: OnceLock<Vec<Arc<Study>>>,
    /// Raised when a later analysis takes the place of this one.
    outdated: Cancel,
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
    /// The analysis of no document.
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            studies: Vec::new(),
            leading: OnceLock::new(),
            outdated: Cancel::new(),
        }
    }

    /// The analysis of the documents that are now `open`, which takes the place of this one. If
    /// nothing has happened but an edit to one document, the work on other grammars goes on. All
    /// other work is cancelled.
    pub(crate) fn succeed(&self, open: &[Arc<Document>], edited: Option<&Path>) -> Self {
        self.outdated.cancel();
        let (kept, ended): (Vec<_>, Vec<_>) = self
            .studies
            .iter()
            .partition(|study| edited.is_some_and(|path| study.is_independent_of(path)));
        for study in ended {
            study.cancel();
        }
        let study = |document: &Arc<Document>| match kept
            .iter()
            .find(|study| Arc::ptr_eq(&study.root, document))
        {
            Some(&study) => study.clone(),
            None => Arc::new(Study::new(document, open, &self.limits)),
        };
        Self {
            studies: open.iter().map(study).collect(),
            ..Self::new(self.limits.clone())
        }
    }

    /// Whether a later analysis has taken the place of this one, whose answers then mean nothing.
    pub(crate) fn is_outdated(&self) -> bool {
        self.outdated.is_cancelled()
    }

    fn leading(&self) -> &[Arc<Study>] {
        self.leading.get_or_init(|| {
            // Overlays come first, so that their reports need not be loaded alone.
            let mut studies = self.studies.clone();
            studies.sort_by_key(|study| !is_own(&study.root.path));
            let mut leading: Vec<Arc<Study>> = Vec::new();
            for study in studies {
                if !leading
                    .iter()
                    .any(|other| other.project().has(&study.root.path))
                {
                    leading.retain(|earlier| !study.project().has(&earlier.root.path));
                    leading.push(study);
                }
            }
            leading
        })
    }

    fn project(&self, path: &Path) -> Option<&Project> {
        let mut projects = self.leading().iter().map(|study| study.project());
        projects.find(|project| project.has(path))
    }

    fn name_at(&self, cursor: &Place) -> Option<(&Project, &Occurrence)> {
        let project = self.project(&cursor.document.path)?;
        Some((project, project.names().at(cursor)?))
    }

    /// All findings at `depth`, and the deeper ones that are known already.
    pub(crate) fn findings(&self, depth: Depth) -> impl Iterator<Item = &Finding> {
        self.leading()
            .iter()
            .flat_map(move |study| study.findings(depth))
    }

    /// The fixes of the findings at `place`. This does not wait for a parser to be built.
    pub(crate) fn fixes(&self, place: &Place) -> Vec<(&Finding, &Fix)> {
        let mut fixes = Vec::new();
        for finding in self.findings(Depth::Names) {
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
