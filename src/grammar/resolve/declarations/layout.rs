//! The declarations on lines and white space: inserted tokens, indentation and adjacency.

use super::{Declarations, usage};
use crate::grammar::{Call, Declaration, Indentation, Insertion, Item, ItemKind, Term};
use crate::source::Diagnostic;

impl Declarations<'_, '_> {
    pub(super) fn insert(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let items = &declaration.items;
        if items.get(1).is_some_and(|word| word.is_word("except")) {
            return self.insert_except(declaration);
        }
        self.insert_beside(items).ok_or_else(|| {
            usage(declaration, "TOKEN after TOKEN…")
                .note("`before` may stand for `after`; a grammar inserts one token of its rules")
        })
    }

    /// `%insert TOKEN after TOKEN…`, or the same with `before`. `None` if it is misused.
    fn insert_beside(&mut self, items: &[Item]) -> Option<()> {
        let [token, word, neighbours @ ..] = items else {
            return None;
        };
        let is_line_start = |item: &Item| word.is_word("before") && item.is_word(Item::LINE_START);
        let before_lines = neighbours.iter().any(is_line_start);
        let mut neighbours = neighbours.to_vec();
        neighbours.retain(|item| !is_line_start(item));
        let neighbours = self.tokens(&neighbours);
        let token = self.find(token)?;
        let insertion = self.syntax.layout.insertion.get_or_insert(Insertion {
            token,
            after: Vec::new(),
            before: Vec::new(),
            before_lines: false,
            exceptions: Vec::new(),
        });
        if insertion.token != token {
            return None;
        }
        insertion.before_lines |= before_lines;
        match word.name().ok()? {
            "after" => insertion.after.extend(neighbours),
            "before" => insertion.before.extend(neighbours),
            _ => return None,
        }
        Some(())
    }

    fn insert_except(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let misuse = || usage(declaration, "TOKEN except RULE in RULE");
        let (token, callee, caller) = match &declaration.items[..] {
            [token, _, callee, word, caller] if word.is_word("in") => (token, callee, caller),
            _ => return Err(misuse()),
        };
        let (Some(callee_id), Some(caller_id)) = (self.rule(callee)?, self.rule(caller)?) else {
            return Ok(());
        };
        let syntax = &*self.syntax;
        let is_used = (syntax.rules.entries())
            .filter(|&(id, _)| syntax.written(id) == caller_id)
            .flat_map(|(_, rule)| rule.body.atoms())
            .any(|(term, _)| matches!(term, Term::Call(id) if syntax.written(*id) == callee_id));
        if !is_used {
            let message = format!("`{caller}` does not use `{callee}`");
            return Err(Diagnostic::error(message).at(callee.span));
        }
        let token = self.find(token);
        match &mut self.syntax.layout.insertion {
            Some(insertion) if insertion.before_lines && Some(insertion.token) == token => {
                insertion.exceptions.push(Call {
                    caller: caller_id,
                    callee: callee_id,
                });
                Ok(())
            }
            _ => Err(misuse().note("it has to come after `%insert TOKEN before line-start`")),
        }
    }

    pub(super) fn indent(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let indentation = self.indentation(&declaration.items).ok_or_else(|| {
            usage(declaration, "NEWLINE INDENT DEDENT OPEN CLOSE…")
                .note("the first three are names that the rules use")
        })?;
        self.syntax.layout.indentation = Some(indentation);
        Ok(())
    }

    fn indentation(&self, items: &[Item]) -> Option<Indentation> {
        let [newline, indent, dedent, brackets @ ..] = items else {
            return None;
        };
        if !brackets.len().is_multiple_of(2) {
            return None;
        }
        let mut openers = Vec::new();
        let mut closers = Vec::new();
        for pair in brackets.chunks(2) {
            openers.extend(self.find(&pair[0]));
            closers.extend(self.find(&pair[1]));
        }
        Some(Indentation {
            newline: self.find(newline)?,
            indent: self.find(indent)?,
            dedent: self.find(dedent)?,
            openers,
            closers,
        })
    }

    pub(super) fn preamble(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let [item] = &declaration.items[..] else {
            return Err(usage(declaration, "LITERAL"));
        };
        let ItemKind::Literal(opener) = &item.kind else {
            return Err(usage(declaration, "LITERAL"));
        };
        if opener.text.contains(['\n', '\r']) {
            let message = "the start of a first line cannot have a line end in it";
            return Err(Diagnostic::error(message).at(item.span));
        }
        self.syntax.layout.preamble = Some(opener.text.clone());
        Ok(())
    }

    pub(super) fn tabs(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        match &declaration.items[..] {
            [word] if word.to_string() == "strict" => self.syntax.layout.has_strict_tabs = true,
            _ => return Err(usage(declaration, "strict")),
        }
        Ok(())
    }

    pub(super) fn adjacent(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        if declaration.items.is_empty() {
            return Err(usage(declaration, "RULE…"));
        }
        for item in &declaration.items {
            if let Some(rule) = self.rule(item)? {
                self.syntax.rules[rule].adjacent = Some(item.span);
            }
        }
        Ok(())
    }
}
