//! Lets an overlay define a token that a `.y` file has given a spelling.
//!
//! With `%token PLUS "plus"`, the rules hold the literal `"plus"` wherever the file says `PLUS`, and
//! the grammar declares `%alias PLUS "plus"`. If an overlay says `PLUS = "+" .`, the name comes back.

use rustc_hash::FxHashMap;

use super::{Atom, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Literal};

/// The name that takes the place of each literal.
type Names = FxHashMap<Literal, String>;

impl Grammar {
    /// Puts back the names of the tokens that `overlays` define otherwise. No `%alias` is left.
    pub(super) fn settle_aliases(&mut self, overlays: &[Self]) {
        let mut names = Names::default();
        self.declarations.retain_mut(|declaration| {
            if declaration.directive != Directive::Alias {
                return true;
            }
            let [token, spelling] = &declaration.items[..] else {
                return false;
            };
            let (ItemKind::Name(name), ItemKind::Literal(literal)) = (&token.kind, &spelling.kind)
            else {
                return false;
            };
            if !overlays
                .iter()
                .any(|overlay| overlay.respells(name, literal))
            {
                return false;
            }
            names.insert(literal.clone(), name.clone());
            declaration.directive = Directive::Token;
            declaration.items.truncate(1);
            true
        });
        if names.is_empty() {
            return;
        }
        for declaration in &mut self.declarations {
            for item in &mut declaration.items {
                rename_item(item, &names);
            }
        }
        for rule in &mut self.rules {
            rename(&mut rule.body, &names);
        }
    }

    /// Whether this overlay makes the token `name` anything but `literal`.
    fn respells(&self, name: &str, literal: &Literal) -> bool {
        let is_same = |body: &Expr| matches!(&body.kind, ExprKind::Atom(Atom::Literal(own)) if own == literal);
        let mut rules = self.rules.iter();
        rules.any(|rule| rule.name.text == name && !is_same(&rule.body))
            || self
                .items(Directive::External)
                .any(|item| item.is_word(name))
    }
}

fn rename_item(item: &mut Item, names: &Names) {
    if let ItemKind::Literal(literal) = &item.kind
        && let Some(name) = names.get(literal)
    {
        item.kind = ItemKind::Name(name.clone());
    }
}

/// A `.y` file has no operators but sequence and choice.
fn rename(expr: &mut Expr, names: &Names) {
    if let Some(item) = &mut expr.precedence {
        rename_item(item, names);
    }
    match &mut expr.kind {
        ExprKind::Atom(Atom::Literal(literal)) => {
            if let Some(name) = names.get(literal) {
                expr.kind = ExprKind::Atom(Atom::Name(name.clone()));
            }
        }
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter_mut().for_each(|part| rename(part, names));
        }
        _ => {}
    }
}
