//! Puts a `.y` file together: its tokens, its precedence, what it expects, and its rules.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::lower::Lowered;
use super::print::Printer;
use crate::grammar::{Atom, Declaration, Directive, ExprKind, Grammar, Item, ItemKind};
use crate::notation::bison::count_conflicts;
use crate::notation::dialect::Dialect;
use crate::notation::document::excerpt::Excerpt;
use crate::notation::kind::Notation;
use crate::notation::read::registry;
use crate::notation::read::request::{Clue, Request};
use crate::notation::survey::declared;
use crate::source::{FileId, Limits};

const TOKENS_IN_A_LINE: usize = 8;

/// `declarations` are those of `grammar` that yacc can say.
pub(super) fn file(
    printer: &Printer,
    grammar: &Grammar,
    declarations: &[&Declaration],
    rules: &[Lowered],
) -> String {
    let mut head = token_lines(printer, grammar, rules);
    let mut shifts_by_default = false;
    for declaration in declarations {
        match declaration.directive {
            Directive::Left | Directive::Right | Directive::Nonassoc | Directive::Precedence => {
                let items = declaration.items.iter().map(|item| printer.item(item));
                let items = items.collect::<Vec<_>>().join(" ");
                head += &format!("%{} {items}\n", declaration.directive.name());
            }
            Directive::Glr => head += "%glr-parser\n",
            Directive::Shift => shifts_by_default = true,
            _ => {}
        }
    }
    let mut body = "%%\n".to_owned();
    body += &printer.rules(rules);
    // Bison shifts in any case. The count only keeps it quiet, so it may be missing.
    if shifts_by_default && let Some(count) = shift_reduce_conflicts(&format!("{head}{body}")) {
        head += &format!("%expect {count}\n");
    }
    head + &body
}

/// Declares each name that has no rule in the file.
fn token_lines(printer: &Printer, grammar: &Grammar, rules: &[Lowered]) -> String {
    let mut tokens: IndexSet<String> = declared(grammar, Directive::Token)
        .map(|name| printer.names.of(name))
        .collect();
    let mut defined = FxHashSet::default();
    for Lowered { name, body } in rules {
        tokens.extend(body.names().into_iter().map(|(name, _)| name.to_owned()));
        for item in body.alternatives().iter().flat_map(|one| &one.precedence) {
            if item.kind == ItemKind::Name(Item::NO_LEVEL.to_owned()) {
                tokens.insert(printer.item(item));
            }
        }
        if !matches!(body.kind, ExprKind::Atom(Atom::Prose(_))) {
            defined.insert(name);
        }
    }
    let mut lines = String::new();
    let end = printer.names.of(Item::END_OF_INPUT);
    if tokens.shift_remove(&end) {
        lines += &format!("%token {end} 0\n");
    }
    let tokens: Vec<String> = tokens
        .into_iter()
        .filter(|name| !defined.contains(name))
        .collect();
    for line in tokens.chunks(TOKENS_IN_A_LINE) {
        lines += &format!("%token {}\n", line.join(" "));
    }
    lines
}

/// How many shift/reduce conflicts Bison finds in the file `text`.
fn shift_reduce_conflicts(text: &str) -> Option<usize> {
    let request = Request {
        clue: Clue::Given(Notation::Yacc),
        dialect: &Dialect::default(),
        limits: &Limits::default(),
    };
    let excerpt = Excerpt::whole(FileId::default(), text);
    let reading = registry::attempt(&excerpt, Notation::Yacc, request).ok()?;
    let conflicts = count_conflicts(&reading.grammar, request.limits).ok()?;
    Some(conflicts.shift_reduce)
}
