//! Predicates: conditions in the code of another language, such as ANTLR's `{ isType() }?`.
//!
//! A reader leaves each as a name. Once the overlays are known, `%predicate` says what becomes of it:
//! it always holds, it never holds, or it is a token of no text that the user's scanner supplies.

use indexmap::IndexMap;

use super::{Atom, CharSet, Declaration, Directive, Expr, ExprKind, Grammar, Item, ItemKind};
use crate::source::{Diagnostic, Span};

/// The name that stands for the predicate with this code. White space makes no difference.
pub(crate) fn predicate_name(code: &str) -> String {
    let words: Vec<&str> = code.split_whitespace().collect();
    format!("{{{}}}?", words.join(" "))
}

fn code_of(name: &str) -> Option<&str> {
    name.strip_prefix('{')?.strip_suffix("}?")
}

#[derive(Clone)]
enum Value {
    True,
    False,
    Token(Item),
}

struct Binding {
    value: Value,
    span: Span,
    is_used: bool,
}

/// Replaces each predicate as the declarations say. One that they do not mention holds, with a warning.
pub(crate) fn settle_predicates(
    grammar: &mut Grammar,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut settler = Settler::default();
    for declaration in std::mem::take(&mut grammar.declarations) {
        if declaration.directive != Directive::Predicate {
            grammar.declarations.push(declaration);
            continue;
        }
        if let Value::Token(token) = settler.bind(&declaration)? {
            grammar.declarations.push(Declaration {
                directive: Directive::External,
                items: vec![token],
                ..declaration
            });
        }
    }
    for rule in &mut grammar.rules {
        settler.settle(&mut rule.body);
    }
    settler.warn(warnings);
    Ok(())
}

#[derive(Default)]
struct Settler {
    /// By the predicate's name without blanks.
    bindings: IndexMap<String, Binding>,
    /// The places of the predicates that have no binding, by their code.
    unbound: IndexMap<String, Vec<Span>>,
}

fn key(code: &str) -> String {
    code.split_whitespace().collect()
}

impl Settler {
    fn bind(&mut self, declaration: &Declaration) -> Result<Value, Diagnostic> {
        let usage = || {
            Diagnostic::error(
                "`%predicate` is written `%predicate \"CODE\"… true`, `… false` or `… TOKEN`",
            )
            .at(declaration.span)
        };
        let [codes @ .., last] = &declaration.items[..] else {
            return Err(usage());
        };
        let value = match last.name() {
            _ if codes.is_empty() => return Err(usage()),
            Ok("true") => Value::True,
            Ok("false") => Value::False,
            Ok(_) => Value::Token(last.clone()),
            Err(_) => return Err(usage()),
        };
        for item in codes {
            let ItemKind::Literal(code) = &item.kind else {
                return Err(usage());
            };
            let binding = Binding {
                value: value.clone(),
                span: item.span,
                is_used: false,
            };
            self.bindings.insert(key(&code.text), binding);
        }
        Ok(value)
    }

    fn settle(&mut self, expr: &mut Expr) {
        if let ExprKind::Atom(Atom::Name(name)) = &expr.kind
            && let Some(code) = code_of(name)
        {
            expr.kind = match self.value(code, expr.span) {
                Value::True => ExprKind::Sequence(Vec::new()),
                // No character is in the empty class, so nothing gets past it.
                Value::False => ExprKind::Atom(Atom::Class(CharSet::empty())),
                Value::Token(token) => {
                    ExprKind::Atom(Atom::Name(token.name().unwrap_or_default().to_owned()))
                }
            };
            return;
        }
        match &mut expr.kind {
            // A predicate that holds leaves no trace in its sequence.
            ExprKind::Sequence(items) => items.retain_mut(|item| {
                let was_atom = matches!(item.kind, ExprKind::Atom(_));
                self.settle(item);
                !(was_atom && item.is_empty())
            }),
            _ => (expr.children_mut().into_iter()).for_each(|part| self.settle(part)),
        }
    }

    fn value(&mut self, code: &str, span: Span) -> Value {
        if let Some(binding) = self.bindings.get_mut(&key(code)) {
            binding.is_used = true;
            return binding.value.clone();
        }
        match code {
            // These two mean the same in every language.
            "true" => Value::True,
            "false" => Value::False,
            _ => {
                self.unbound.entry(code.to_owned()).or_default().push(span);
                Value::True
            }
        }
    }

    fn warn(self, warnings: &mut Vec<Diagnostic>) {
        for (code, places) in self.unbound {
            let mut warning = Diagnostic::warning(format!(
                "the predicate `{code}` is code of another language, and is taken as true"
            ));
            for span in places {
                warning = warning.at(span);
            }
            let quote = if code.contains('"') { '\'' } else { '"' };
            warnings.push(warning.help(format!(
                "settle it in an overlay: `%predicate {quote}{code}{quote} true`, or `false`, or a token that your scanner supplies"
            )));
        }
        for binding in self.bindings.values().filter(|binding| !binding.is_used) {
            warnings.push(Diagnostic::warning("no rule has this predicate").at(binding.span));
        }
    }
}
