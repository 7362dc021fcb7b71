//! Finds and reads the files that `%import` names, and fills the gaps of a grammar from them.

use std::path::{Path, PathBuf};

use crate::grammar::{
    Declaration, Directive, GapKind, Grammar, Importer, Item, ItemKind, Layer, lay_over,
    warn_of_declarations,
};
use crate::source::{Diagnostic, FileId, Limits, Sources, Span};

/// One `%import`, with the grammar of its file.
struct Import {
    span: Span,
    /// With none, the import fills every gap that it can.
    names: Vec<Item>,
    /// The file's name without its extension.
    stem: String,
    donor: Grammar,
    /// On how the donor is written.
    warnings: Vec<Diagnostic>,
    /// The places of the rules that have been taken.
    taken: Vec<Span>,
    /// Whether the declaration stands in a donor, and so need not be of any use here.
    is_nested: bool,
}

/// Carries out the imports of `importer`, and takes them out of its grammar. `base` is the grammar's own file.
pub(super) fn fill_gaps(
    importer: &mut Importer,
    base: FileId,
    sources: &mut Sources,
    limits: &Limits,
    read: impl Fn(&mut Sources, FileId) -> Result<Layer, Diagnostic>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut imports = read_all(&mut importer.grammar, base, sources, limits, read)?;
    // The rules of one donor may have gaps that another fills, whichever comes first.
    for _round in 0..imports.len() {
        let mut has_grown = false;
        for import in &mut imports {
            let names = &import.names;
            let is_wanted =
                |gap: &str| names.is_empty() || names.iter().any(|name| name.is_word(gap));
            let taken = importer.import(&import.donor, &import.stem, is_wanted);
            has_grown |= !taken.is_empty();
            import.taken.extend(taken);
        }
        if !has_grown {
            break;
        }
    }
    for import in imports {
        warnings.extend(import.review(importer)?);
    }
    warnings.extend(warn_of_extensions(importer));
    Ok(())
}

/// Reads the files that `grammar` imports, and those that these import in turn.
fn read_all(
    grammar: &mut Grammar,
    base: FileId,
    sources: &mut Sources,
    limits: &Limits,
    read: impl Fn(&mut Sources, FileId) -> Result<Layer, Diagnostic>,
) -> Result<Vec<Import>, Diagnostic> {
    let mut declarations = take_imports(grammar);
    let own_count = declarations.len();
    let mut imports = Vec::new();
    let mut followed: Vec<FileId> = vec![base];
    while let Some(declaration) = declarations.get(imports.len()).cloned() {
        let (file_item, name, names) = match &declaration.items[..] {
            [
                item @ Item {
                    kind: ItemKind::Literal(name),
                    ..
                },
                names @ ..,
            ] => (item, name, names),
            _ => {
                let usage = "`%import` is written `%import \"FILE\" [NAME…]`";
                return Err(Diagnostic::error(usage).at(declaration.span));
            }
        };
        let path = locate(sources, &name.text, file_item.span.file, base);
        let known = followed
            .iter()
            .copied()
            .find(|&file| sources.is_at(file, &path));
        let file = match known {
            Some(file) => file,
            None => sources
                .open(&path, limits)
                .map_err(|fault| fault.at(file_item.span))?,
        };
        let layer = read(sources, file)?;
        let mut warnings = Vec::new();
        let mut donor = lay_over(layer, Vec::new(), &mut warnings);
        let nested = take_imports(&mut donor);
        if known.is_none() {
            followed.push(file);
            declarations.extend(nested);
        }
        imports.push(Import {
            span: declaration.span,
            names: names.to_vec(),
            stem: stem(&path),
            donor,
            warnings,
            taken: Vec::new(),
            is_nested: imports.len() >= own_count,
        });
    }
    Ok(imports)
}

fn take_imports(grammar: &mut Grammar) -> Vec<Declaration> {
    let is_import = |declaration: &mut Declaration| declaration.directive == Directive::Import;
    grammar.declarations.extract_if(.., is_import).collect()
}

/// The file `name` beside the file that names it, or else beside the grammar. RFCs tend to lie together.
fn locate(sources: &Sources, name: &str, naming: FileId, base: FileId) -> PathBuf {
    let beside_overlay = sources.path_beside(naming, name);
    let beside_grammar = sources.path_beside(base, name);
    if !beside_overlay.exists() && beside_grammar.exists() {
        beside_grammar
    } else {
        beside_overlay
    }
}

/// The name of the file at `path`, as the front of a rule's name.
fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.replace(|c: char| !c.is_alphanumeric(), "_")
}

impl Import {
    /// The warnings on the rules that were taken, or the error that a listed name is still missing.
    fn review(mut self, importer: &Importer) -> Result<Vec<Diagnostic>, Diagnostic> {
        let gaps = importer.gaps();
        for item in &self.names {
            let name = item.name()?;
            if gaps.iter().any(|gap| gap.name.text == name) {
                let message = format!("the imported file does not define `{name}`");
                return Err(Diagnostic::error(message).at(item.span));
            }
        }
        let is_taken = |span: Span| self.taken.iter().any(|rule| rule.contains(span));
        self.warnings.retain(|warning| {
            warning
                .labels
                .first()
                .is_some_and(|label| is_taken(label.span))
        });
        if !self.taken.is_empty() {
            self.warnings
                .extend(warn_of_declarations(&self.donor, self.span));
        } else if !self.is_nested {
            let message = "this imports nothing: the file defines no name that is missing";
            self.warnings
                .push(Diagnostic::warning(message).at(self.span));
        }
        Ok(self.warnings)
    }
}

/// A rule that is only extended matches less than its document means.
fn warn_of_extensions(importer: &Importer) -> Option<Diagnostic> {
    if importer.extended.is_empty() {
        return None;
    }
    let mut gaps = importer
        .gaps()
        .into_iter()
        .filter(|gap| gap.kind == GapKind::Extended);
    let first = gaps.next()?.name;
    let message = format!(
        "this adds to a rule `{}` that is defined elsewhere",
        first.text
    );
    let mut warning = Diagnostic::warning(message).at(first.span);
    let others: Vec<String> = gaps.map(|gap| gap.name.text).collect();
    if !others.is_empty() {
        warning = warning.note(format!("so it is with `{}`", others.join("`, `")));
    }
    Some(
        warning.help(
            "for now it has only these alternatives; `%import` takes the others from their file",
        ),
    )
}
