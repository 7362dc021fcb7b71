//! Gathers a grammar from its files: the one that is named, its imports, and its lexer grammar.

use rustc_hash::FxHashSet;

use super::file::{File, FileKind, Rule};
use super::parse;
use crate::grammar::Name;
use crate::source::{Diagnostic, FileId, Limits, Sources, Span};

/// All rules that count, with no two of one name.
#[derive(Default)]
pub(super) struct Whole {
    /// The rules of a file come before those that it imports, which lose ties in the lexer.
    pub(super) rules: Vec<Rule>,
    pub(super) tokens: Vec<Name>,
    pub(super) modes: Vec<Name>,
    /// The places of the actions outside the rules.
    pub(super) actions: Vec<Span>,
    pub(super) superclasses: Vec<Name>,
    /// Whether a literal in a parser rule makes a token of its own if no lexer rule spells it.
    pub(super) is_combined: bool,
    /// Whether such literals ignore case.
    pub(super) ignores_case: bool,
}

pub(super) fn gather(
    sources: &mut Sources,
    root: FileId,
    limits: &Limits,
) -> Result<Whole, Diagnostic> {
    let file = parse::file(root, &sources.file(root).text, limits)?;
    if file.kind == FileKind::Lexer {
        let name = &file.name.text;
        let stem = name.strip_suffix("Lexer").unwrap_or(name);
        return Err(Diagnostic::error(format!(
            "`{name}` is a lexer grammar, and has no rule to start from"
        ))
        .at(file.name.span)
        .help(format!(
            "give the parser grammar, such as {stem}Parser.g4: it finds its lexer"
        )));
    }
    let vocabulary = file.vocabulary.clone();
    let mut gatherer = Gatherer {
        sources,
        limits,
        whole: Whole {
            is_combined: file.kind == FileKind::Combined,
            ignores_case: file.ignores_case == Some(true),
            ..Whole::default()
        },
        opened: FxHashSet::from_iter([file.name.text.clone()]),
        defined: FxHashSet::default(),
    };
    gatherer.add_with_imports(file)?;
    if let Some(name) = vocabulary
        && let Some(lexer) = gatherer.open(&name)?
    {
        gatherer.add_with_imports(lexer)?;
    }
    Ok(gatherer.whole)
}

struct Gatherer<'g> {
    sources: &'g mut Sources,
    limits: &'g Limits,
    whole: Whole,
    /// The names of the grammars that have been read.
    opened: FxHashSet<String>,
    /// The names of the rules so far.
    defined: FxHashSet<String>,
}

impl Gatherer<'_> {
    /// Adds `root` and then its imports, depth first. The options of `root` hold for all of them.
    fn add_with_imports(&mut self, root: File) -> Result<(), Diagnostic> {
        let ignores_case = root.ignores_case;
        let mut pending: Vec<Name> = root.imports.iter().rev().cloned().collect();
        self.add(root, ignores_case)?;
        while let Some(name) = pending.pop() {
            if let Some(file) = self.open(&name)? {
                pending.extend(file.imports.iter().rev().cloned());
                self.add(file, ignores_case)?;
            }
        }
        Ok(())
    }

    /// The grammar `name`, which lies beside the file that names it. `None` if it has been read.
    fn open(&mut self, name: &Name) -> Result<Option<File>, Diagnostic> {
        if !self.opened.insert(name.text.clone()) {
            return Ok(None);
        }
        let path = (self.sources).path_beside(name.span.file, &format!("{}.g4", name.text));
        let file = self.sources.open(&path, self.limits);
        let file = file.map_err(|fault| fault.label(name.span, "this grammar is needed"))?;
        parse::file(file, &self.sources.file(file).text, self.limits).map(Some)
    }

    fn add(&mut self, file: File, ignores_case: Option<bool>) -> Result<(), Diagnostic> {
        let mut in_this_file = FxHashSet::default();
        for mut rule in file.rules {
            let name = &rule.name.text;
            if !in_this_file.insert(name.clone()) {
                return Err(
                    Diagnostic::error(format!("`{name}` is defined twice")).at(rule.name.span)
                );
            }
            // A rule of an earlier file overrides this one.
            if self.defined.insert(name.clone()) {
                rule.ignores_case = rule.ignores_case.or(ignores_case);
                self.whole.rules.push(rule);
            }
        }
        self.whole.tokens.extend(file.tokens);
        self.whole.modes.extend(file.modes);
        self.whole.actions.extend(file.actions);
        self.whole.superclasses.extend(file.superclass);
        Ok(())
    }
}
