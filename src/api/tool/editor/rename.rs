//! Gives a rule another name, in all files of its project.

use std::sync::Arc;

use super::document::{Document, Edit, is_own};
use super::names::Occurrence;
use super::project::Project;
use crate::notation;
use crate::source::Limits;

impl Project {
    /// The occurrences of `name`, or why they cannot be renamed.
    pub(super) fn renamable<'p>(&'p self, name: &'p str) -> Result<Vec<&'p Occurrence>, String> {
        let occurrences: Vec<&Occurrence> = self.names().named(name).collect();
        // A name with no rule may be a keyword, whose spelling is part of the language.
        if occurrences.iter().all(|one| one.defines.is_none()) {
            return Err(format!("`{name}` has no rule, so it is not renamed"));
        }
        let mut paths = occurrences.iter().map(|one| &one.place.document.path);
        match paths.find(|path| !is_own(path)) {
            Some(report) => Err(format!(
                "`{name}` stands in {}, and a report is never edited",
                report.display()
            )),
            None => Ok(occurrences),
        }
    }

    pub(super) fn rename(
        &self,
        name: &str,
        spelling: &str,
        limits: &Limits,
    ) -> Result<Vec<Edit>, String> {
        let occurrences = self.renamable(name)?;
        let new_name = name_spelt(spelling).ok_or_else(|| format!("`{spelling}` is not a name"))?;
        if new_name != name && self.names().named(&new_name).next().is_some() {
            return Err(format!("the name `{new_name}` is taken"));
        }
        let edit = |one: &&Occurrence| Edit {
            place: one.place.clone(),
            text: spelling.to_owned(),
        };
        let edits: Vec<Edit> = occurrences.iter().map(edit).collect();

        // In a declaration, a word such as `in` may look like a rule of that name and be none.
        let edited: Vec<Arc<Document>> = self
            .shelf
            .documents()
            .map(|one| apply(&edits, one))
            .collect();
        let renamed = Project::load(&apply(&edits, &self.root), &edited, limits);
        if self.grammar.is_ok()
            && (renamed.grammar.is_err() || renamed.mended.len() > self.mended.len())
        {
            return Err(format!(
                "with `{spelling}` for `{name}`, the grammar could not be read"
            ));
        }
        Ok(edits)
    }
}

/// The name that `spelling` stands for in the own notation, if it is just one name.
fn name_spelt(spelling: &str) -> Option<String> {
    let rule = format!("{spelling} = .");
    let entry = notation::entries(&rule).ok()?.into_iter().next()?;
    let mention = entry.names.into_iter().next()?;
    (mention.range == (0..spelling.len())).then_some(mention.name)
}

/// `edits` are in the order of the text.
fn apply(edits: &[Edit], document: &Document) -> Arc<Document> {
    let mut text = document.text.clone();
    for Edit { place, text: new } in edits.iter().rev() {
        if place.document.path == document.path {
            text.replace_range(place.range.clone(), new);
        }
    }
    Document::new(document.path.clone(), text)
}
