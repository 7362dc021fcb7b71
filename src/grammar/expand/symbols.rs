//! Writes out the rules that take symbols.
//!
//! With `List<X, Sep> = X { Sep X } .`, the use `List<Expr, ",">` becomes `Expr { "," Expr }` in
//! its place. It leaves no node, so the list is a plain slice of its caller.
//!
//! A rule that uses itself cannot be written out in place, and a diagram has to be a whole rule.
//! These get a rule for each list of arguments, such as `Tree_Expr` for `Tree<Expr>`.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::Names;
use crate::grammar::{Arguments, Atom, Expr, ExprKind, Grammar, Instance, Parameters, Rule};
use crate::source::{Budget, Diagnostic, Limit, Limits, Span};

/// The arguments of one use, by the names of their parameters.
type Bindings<'g> = HashMap<&'g str, Expr>;

/// A rule that stands for one use.
struct Copy<'g> {
    name: String,
    template: &'g Rule,
    bindings: Bindings<'g>,
}

struct Expander<'g, 'n> {
    /// The rules that take symbols.
    templates: HashMap<&'g str, &'g Rule>,
    /// Those of them whose uses get rules of their own.
    kept_apart: HashSet<&'g str>,
    /// By the use as it is printed.
    copies: IndexMap<String, Copy<'g>>,
    /// Copies whose arguments differ only in flags are variants of the first of them.
    first_copies: HashMap<String, String>,
    names: &'n mut Names,
    limits: &'n Limits,
    size: Budget,
}

pub(super) fn expand(
    mut grammar: Grammar,
    names: &mut Names,
    limits: &Limits,
) -> Result<Grammar, Diagnostic> {
    let (templates, mut rules): (Vec<Rule>, Vec<Rule>) = std::mem::take(&mut grammar.rules)
        .into_iter()
        .partition(|rule| matches!(rule.parameters, Parameters::Symbols(_)));
    let templates = templates.iter().map(|rule| (&*rule.name.text, rule));
    let templates = templates.collect();
    let mut expander = Expander {
        kept_apart: kept_apart(&templates),
        templates,
        copies: IndexMap::new(),
        first_copies: HashMap::new(),
        names,
        limits,
        size: limits.budget(Limit::AutomatonSize),
    };
    for rule in &mut rules {
        rule.body = expander.body(&rule.body, &Bindings::new(), 0)?;
    }
    // The body of one copy can ask for further copies.
    let mut next = 0;
    while let Some((_, copy)) = expander.copies.get_index(next) {
        next += 1;
        let mut rule = copy.template.clone();
        rule.name.text.clone_from(&copy.name);
        rule.parameters = Parameters::None;
        rule.body = expander.body(&rule.body, &copy.bindings.clone(), 0)?;
        rules.push(rule);
    }
    grammar.rules = rules;
    Ok(grammar)
}

fn kept_apart<'g>(templates: &HashMap<&'g str, &'g Rule>) -> HashSet<&'g str> {
    let uses_itself = |own: &str, rule: &'g Rule| {
        let mut seen = HashSet::new();
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            let used = rule.body.names().into_iter().map(|(name, _)| name);
            let fresh = used.filter(|name| seen.insert(*name));
            pending.extend(fresh.filter_map(|name| templates.get(name)));
        }
        seen.contains(own)
    };
    let apart = templates.iter().filter(|(name, rule)| {
        matches!(rule.body.kind, ExprKind::Diagram(_)) || uses_itself(name, rule)
    });
    apart.map(|(name, _)| *name).collect()
}

impl<'g> Expander<'g, '_> {
    /// `expr`, which stands `depth` levels deep, with all uses written out.
    fn body(&mut self, expr: &Expr, bindings: &Bindings, depth: usize) -> Result<Expr, Diagnostic> {
        // A level of brackets is up to three levels of expressions.
        (self.limits.check(Limit::Nesting, depth / 3))
            .and_then(|()| self.size.spend(1))
            .map_err(|limit| {
                let cause = "writing out the rules with parameters leads to this";
                limit.label(expr.span, cause)
            })?;
        let replacement = match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => match bindings.get(name.as_str()) {
                // Walking the argument again counts its size and depth in this place.
                Some(argument) => self.body(argument, &Bindings::new(), depth + 1)?,
                None if self.templates.contains_key(name.as_str()) => {
                    return Err(self.wrong_arguments(name, 0, expr.span));
                }
                None => return Ok(expr.clone()),
            },
            ExprKind::Atom(Atom::Instance(Instance {
                rule,
                arguments: Arguments::Symbols(arguments),
            })) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.body(argument, bindings, depth + 1))
                    .collect::<Result<_, _>>()?;
                self.instance(rule, arguments, expr.span, depth)?
            }
            _ => return expr.map_parts(|part| self.body(part, bindings, depth + 1)),
        };
        // What is said at the use overrules what the replacement says of itself.
        Ok(Expr {
            label: expr.label.clone().or(replacement.label),
            variant: expr.variant.clone().or(replacement.variant),
            precedence: expr.precedence.clone().or(replacement.precedence),
            ..Expr::new(replacement.kind, replacement.span)
        })
    }

    fn instance(
        &mut self,
        rule: &str,
        arguments: Vec<Expr>,
        span: Span,
        depth: usize,
    ) -> Result<Expr, Diagnostic> {
        let template = self.templates.get(rule).copied();
        let template = template
            .filter(|template| template.parameters.symbols().len() == arguments.len())
            .ok_or_else(|| self.wrong_arguments(rule, arguments.len(), span))?;
        let parameters = template.parameters.symbols().iter();
        let bindings = parameters.map(|name| &*name.text).zip(arguments.clone());
        let bindings: Bindings = bindings.collect();
        if !self.kept_apart.contains(rule) {
            let body = self.body(&template.body, &bindings, depth + 1)?;
            return Ok(Expr { span, ..body });
        }
        let key = printed(rule, &arguments);
        if !self.copies.contains_key(&key) {
            let copy = Copy {
                name: self.name(rule, &arguments)?,
                template,
                bindings,
            };
            self.copies.insert(key.clone(), copy);
        }
        Ok(Expr::atom(Atom::Name(self.copies[&key].name.clone()), span))
    }

    /// The name for a new copy of `rule`.
    fn name(&mut self, rule: &str, arguments: &[Expr]) -> Result<String, Diagnostic> {
        let as_written = arguments.iter().map(|argument| self.as_written(argument));
        let as_written: Vec<Expr> = as_written.collect::<Result<_, _>>()?;
        let mut words = vec![rule];
        for argument in &as_written {
            words.extend(argument.names().first().map(|(name, _)| name));
        }
        let name = self.names.fresh(&words);
        let first = self.first_copies.entry(printed(rule, &as_written));
        let first = first.or_insert_with(|| name.clone());
        self.names.written.insert(name.clone(), first.clone());
        Ok(name)
    }

    /// `expr` with the written name in the place of each variant.
    fn as_written(&self, expr: &Expr) -> Result<Expr, Diagnostic> {
        let ExprKind::Atom(Atom::Name(name)) = &expr.kind else {
            return expr.map_parts(|part| self.as_written(part));
        };
        let written = self.names.written.get(name).unwrap_or(name);
        Ok(expr.with_kind(ExprKind::Atom(Atom::Name(written.clone()))))
    }

    fn wrong_arguments(&self, rule: &str, given: usize, span: Span) -> Diagnostic {
        let Some(template) = self.templates.get(rule) else {
            return Diagnostic::error(format!("`{rule}` is no rule that takes symbols"))
                .at(span)
                .help(format!("such a rule is defined as in `{rule}<X> = … .`"));
        };
        let taken = template.parameters.symbols().len();
        let plural = if taken == 1 { "" } else { "s" };
        let error = Diagnostic::error(format!("`{rule}` takes {taken} argument{plural}"))
            .label(span, format!("this use has {given}"))
            .label(template.name.span, "the rule is defined here");
        if given > 0 || taken > 1 {
            return error;
        }
        error.help(format!(
            "write `{rule}<X>`, or `{rule}<(X)>` in a file that defines no such rule itself"
        ))
    }
}

fn printed(rule: &str, arguments: &[Expr]) -> String {
    let arguments: Vec<String> = arguments.iter().map(Expr::to_string).collect();
    format!("{rule}<{}>", arguments.join(", "))
}
