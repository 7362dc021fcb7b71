//! Draft to grammar. A rule that no transformation has touched comes back as it was written.

use std::collections::HashSet;

use super::draft::{Draft, RuleFlags};
use super::forms::{Form, RuleIndex, Shape};
use super::load::Original;
use crate::grammar::{
    Atom, Declaration, Definition, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Name,
    Origin, Outline, Parameters, Rule,
};
use crate::source::{Diagnostic, Id, IdVec, Span};

pub(super) fn store(
    draft: &Draft,
    original: &Original,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let changed = changed(draft, original);
    let writer = Writer {
        names: names(draft, original, &changed),
        draft,
        original,
    };
    let rules = writer.rules(&changed);
    draft.forms.check()?;

    let is_changed = |name: &str| original.index_of(name).is_some_and(|rule| changed[rule]);
    let mut grammar = Grammar {
        declarations: declarations(original, &rules, is_changed),
        rules,
    };
    let starts: Vec<&str> = draft
        .starts
        .iter()
        .map(|&start| writer.names[start].as_str())
        .collect();
    // Without a declaration the first rule is the start, and that may be another one now.
    let was_declared = original
        .grammar
        .declarations
        .iter()
        .any(|one| one.directive == Directive::Start);
    if was_declared || Outline::new(&grammar)?.starts(&[])? != starts {
        grammar.declarations.insert(0, start_declaration(&starts));
    }
    if changed.contains(&true) {
        warnings.extend(warning_on_conflicts(&grammar));
    }
    Ok(grammar)
}

fn start_declaration(starts: &[&str]) -> Declaration {
    let span = Span::default();
    let item = |&name: &&str| Item {
        kind: ItemKind::Name(name.to_owned()),
        span,
    };
    Declaration {
        directive: Directive::Start,
        origin: Origin::Written,
        items: starts.iter().map(item).collect(),
        span,
    }
}

fn warning_on_conflicts(grammar: &Grammar) -> Option<Diagnostic> {
    let settling = grammar
        .declarations
        .iter()
        .find(|one| settles_conflicts(one.directive))?;
    let message = "declarations that settle conflicts may act differently on the new rules";
    let warning = Diagnostic::warning(message).at(settling.span);
    Some(warning.help("`elr check` shows what is settled in the result"))
}

/// The rules that have to be written anew. A rule and its helpers go together.
fn changed(draft: &Draft, original: &Original) -> RuleFlags {
    let mut dependents = draft.rules.map(|_| Vec::new());
    for (id, rule) in draft.rules.entries() {
        dependents[id].push(rule.owner);
        dependents[rule.owner].push(id);
        for called in draft.forms.calls(rule.body) {
            // A rule that is also a piece of a token gets another name if it changes, so its callers change too.
            // The node of a diagram has no name until it is written out, so it goes with its caller.
            if is_piece(original, called) {
                dependents[called].push(id);
            } else if draft.rules[called].is_diagram_node {
                dependents[id].push(called);
            }
        }
    }
    // A text can name a rule in a part that its form has lost, as that part matches no input.
    let is_gone = |name| {
        original
            .index_of(name)
            .is_some_and(|rule| draft.rules[rule].body == Form::NOTHING)
    };
    let differs = |&rule: &RuleIndex| {
        let text = original
            .rules
            .get_index(rule.index())
            .map(|(_, written)| written.body.names());
        draft.rules[rule].written != Some(draft.rules[rule].body)
            || text.into_iter().flatten().any(|(name, _)| is_gone(name))
    };
    let mut pending: Vec<RuleIndex> = draft.rules.ids().filter(differs).collect();
    let mut changed = draft.rules.map(|_| false);
    while let Some(rule) = pending.pop() {
        changed[rule] = true;
        pending.append(&mut dependents[rule]);
    }
    changed
}

fn is_piece(original: &Original, rule: RuleIndex) -> bool {
    original
        .rules
        .get_index(rule.index())
        .is_some_and(|(name, _)| original.pieces.contains(name))
}

/// A helper is numbered after its owner. So is a changed rule that tokens still need as it was.
fn names(draft: &Draft, original: &Original, changed: &RuleFlags) -> IdVec<RuleIndex, String> {
    let mut taken = names_in(original.grammar);
    let mut counts = draft.rules.map(|_| 0);
    let name = |id: RuleIndex| {
        let rule = &draft.rules[id];
        let base = &original.rules[rule.owner.index()].name.text;
        let mut name = base.clone();
        let is_new = changed[id]
            && rule.body != Form::NOTHING
            && (id != rule.owner || is_piece(original, id));
        while is_new && !taken.insert(name.clone()) {
            counts[rule.owner] += 1;
            name = format!("{base}_{}", counts[rule.owner]);
        }
        name
    };
    draft.rules.ids().map(name).collect()
}

/// All names that a grammar defines, uses or declares.
fn names_in(grammar: &Grammar) -> HashSet<String> {
    let mut names = HashSet::new();
    for rule in &grammar.rules {
        names.insert(rule.name.text.clone());
        names.extend(
            rule.body
                .names()
                .into_iter()
                .map(|(name, _)| name.to_owned()),
        );
    }
    for declaration in &grammar.declarations {
        names.extend(
            declaration
                .items
                .iter()
                .filter_map(name_of)
                .map(str::to_owned),
        );
    }
    names
}

fn name_of(item: &Item) -> Option<&str> {
    if let ItemKind::Name(name) = &item.kind {
        Some(name)
    } else {
        None
    }
}

fn settles_conflicts(directive: Directive) -> bool {
    use Directive::{Greedy, Left, Nonassoc, Precedence, Reduce, Right, Shift};
    matches!(
        directive,
        Left | Right | Nonassoc | Precedence | Shift | Reduce | Greedy
    )
}

/// All but `%start`, the labels of changed rules, and what speaks of a rule that is gone.
fn declarations(
    original: &Original,
    rules: &[Rule],
    is_changed: impl Fn(&str) -> bool,
) -> Vec<Declaration> {
    let left: HashSet<&str> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let is_gone =
        |item: &Item| name_of(item).is_some_and(|name| is_changed(name) && !left.contains(name));
    let mut declarations = original.grammar.declarations.clone();
    declarations.retain_mut(|one| match one.directive {
        Directive::Start => false,
        Directive::Label => !one.items.first().and_then(name_of).is_some_and(&is_changed),
        Directive::Shift | Directive::Reduce => !one.items.iter().any(is_gone),
        Directive::Greedy => {
            one.items.retain(|item| !is_gone(item));
            !one.items.is_empty()
        }
        _ => true,
    });
    declarations
}

struct Writer<'w> {
    draft: &'w Draft,
    original: &'w Original<'w>,
    names: IdVec<RuleIndex, String>,
}

impl Writer<'_> {
    /// The rules in the order in which they were written, each followed by its helpers.
    fn rules(&self, changed: &RuleFlags) -> Vec<Rule> {
        let mut families = self.draft.rules.map(|_| Vec::new());
        for rule in self.draft.live() {
            families[self.draft.rules[rule].owner].push(rule);
        }
        let mut rules = Vec::new();
        for written in &self.original.grammar.rules {
            let name = written.name.text.as_str();
            let Some(rule) = self.original.index_of(name).filter(|&rule| changed[rule]) else {
                rules.push(written.clone());
                continue;
            };
            // Tokens still need the rule as it was.
            if self.original.pieces.contains(name) {
                rules.push(written.clone());
            }
            for &member in &families[rule] {
                rules.push(self.rule(member, written.name.span));
            }
        }
        rules
    }

    fn rule(&self, rule: RuleIndex, span: Span) -> Rule {
        let mut body = self.expr(self.draft.rules[rule].body, span);
        // A rule that has shrunk to one regex would be read as a token.
        if Outline::is_token_body(&body) {
            body = Expr::sequence(vec![body, Expr::empty(span)], span);
        }
        Rule {
            name: Name {
                text: self.names[rule].clone(),
                span,
            },
            parameters: Parameters::None,
            definition: Definition::Whole,
            body,
        }
    }

    fn expr(&self, form: Form, span: Span) -> Expr {
        let all = |parts: &[Form]| parts.iter().map(|&part| self.expr(part, span)).collect();
        match self.draft.forms.shape(form) {
            Shape::Token(atom) => Expr::atom(self.original.atoms[atom.index()].clone(), span),
            Shape::Call(rule) => Expr::atom(Atom::Name(self.names[rule].clone()), span),
            Shape::Sequence(items) => Expr::new(ExprKind::Sequence(all(&items)), span),
            Shape::Choice(alternatives) => Expr::new(ExprKind::Choice(all(&alternatives)), span),
            Shape::Option(body) => Expr::option(self.expr(body, span), span),
            Shape::Repeat(body, bounds) => Expr::repeat(self.expr(body, span), bounds, span),
            Shape::Ranked(body, rank) => Expr {
                precedence: Some(Box::new(self.original.ranks[rank].clone())),
                ..self.expr(body, span)
            },
        }
    }
}
