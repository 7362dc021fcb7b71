//! `%include "file"`: a grammar in several files.
//!
//! The rules and declarations of the named file, in any notation, count as if they stood in the
//! file that names it. Where both files define a rule, the including file wins.

use rustc_hash::FxHashSet;

use super::{Declaration, Definition, Directive, Grammar, Item, ItemKind};
use crate::source::{Diagnostic, FileId, Limits, Sources};

/// Opens the file that `item` names, beside the file in which `item` stands.
///
/// Gives `None` for one of the files in `seen`, so that a file that is named twice, or that names itself, is read once.
pub(crate) fn open_included(
    item: &Item,
    seen: &[FileId],
    sources: &mut Sources,
    limits: &Limits,
) -> Result<Option<FileId>, Diagnostic> {
    let ItemKind::Literal(name) = &item.kind else {
        return Err(Diagnostic::error("`%include` is written `%include \"FILE\"`").at(item.span));
    };
    let path = sources.path_beside(item.span.file, &name.text);
    if seen.iter().any(|&file| sources.is_at(file, &path)) {
        return Ok(None);
    }
    match sources.open(&path, limits) {
        Ok(file) => Ok(Some(file)),
        Err(fault) => Err(fault.at(item.span)),
    }
}

/// Replaces each `%include` of `own` by what `read` gives for the files that it names.
pub(crate) fn splice_includes(
    own: Grammar,
    mut read: impl FnMut(&Item) -> Result<Option<Grammar>, Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    if !own.declares(Directive::Include) {
        return Ok(own);
    }
    let has_own_start = own.declares(Directive::Start);
    let Grammar {
        rules: own_rules,
        declarations: own_declarations,
    } = own;

    // Declarations keep their order, as later lines of precedence bind tighter.
    let mut declarations: Vec<Declaration> = Vec::new();
    let mut included_rules = Vec::new();
    for declaration in own_declarations {
        if declaration.directive != Directive::Include {
            declarations.push(declaration);
            continue;
        }
        if declaration.items.is_empty() {
            return Err(
                Diagnostic::error("`%include` is written `%include \"FILE\"`").at(declaration.span),
            );
        }
        for item in &declaration.items {
            let Some(included) = read(item)? else {
                continue;
            };
            let theirs = included.declarations.into_iter();
            declarations
                .extend(theirs.filter(|one| !(has_own_start && one.directive == Directive::Start)));
            included_rules.extend(included.rules);
        }
    }

    // The file's own rules come first, so that its first rule stays the start rule.
    // What it adds to a rule with `|=` has to come after that rule.
    let (mut rules, extensions): (Vec<_>, Vec<_>) = own_rules
        .into_iter()
        .partition(|rule| rule.definition == Definition::Whole);
    let defined: FxHashSet<&str> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    included_rules.retain(|rule| {
        rule.definition == Definition::Extension || !defined.contains(rule.name.text.as_str())
    });
    rules.extend(included_rules);
    rules.extend(extensions);
    Ok(Grammar {
        rules,
        declarations,
    })
}
