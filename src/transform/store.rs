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
    let mut families = draft.rules.map(|_| Vec::new());
    draft
        .live()
        .into_iter()
        .for_each(|rule| families[draft.rules[rule].owner].push(rule));

    let mut rules = Vec::new();
    for rule in &original.grammar.rules {
        let index = original
            .rules
            .get_index_of(rule.name.text.as_str())
            .map(RuleIndex::new);
        let index = index.filter(|&index| changed[index]);
        if index.is_none() || original.pieces.contains(rule.name.text.as_str()) {
            rules.push(rule.clone());
        }
        rules.extend(
            index
                .into_iter()
                .flat_map(|index| &families[index])
                .map(|&new| writer.rule(new, rule.name.span)),
        );
    }
    draft.forms.check()?;

    let is_changed = |name: &str| {
        original
            .rules
            .get_index_of(name)
            .is_some_and(|index| changed[RuleIndex::new(index)])
    };
    let mut grammar = Grammar {
        declarations: declarations(original, &rules, is_changed),
        rules,
    };
    let starts: Vec<&str> = draft
        .starts
        .iter()
        .map(|&start| writer.names[start].as_str())
        .collect();
    let was_declared = original
        .grammar
        .declarations
        .iter()
        .any(|one| one.directive == Directive::Start);
    if was_declared || Outline::new(&grammar)?.starts(&[])? != starts {
        let span = Span::default();
        let items = starts
            .iter()
            .map(|&name| Item {
                kind: ItemKind::Name(name.to_owned()),
                span,
            })
            .collect();
        grammar.declarations.insert(
            0,
            Declaration {
                directive: Directive::Start,
                origin: Origin::Written,
                items,
                span,
            },
        );
    }
    let settling = grammar
        .declarations
        .iter()
        .find(|one| settles_conflicts(one.directive));
    if let Some(declaration) = settling.filter(|_| changed.contains(&true)) {
        let warning = Diagnostic::warning(
            "declarations that settle conflicts may act differently on the new rules",
        );
        warnings.push(
            warning
                .at(declaration.span)
                .help("`elr check` shows what is settled in the result"),
        );
    }
    Ok(grammar)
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
            .rules
            .get_index_of(name)
            .is_some_and(|i| draft.rules[RuleIndex::new(i)].body == Form::NOTHING)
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
    let grammar = original.grammar;
    let mut taken: HashSet<String> = grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.clone())
        .collect();
    taken.extend(
        grammar
            .rules
            .iter()
            .flat_map(|rule| rule.body.names())
            .map(|(name, _)| name.to_owned()),
    );
    taken.extend(
        grammar
            .declarations
            .iter()
            .flat_map(|one| &one.items)
            .filter_map(name_of)
            .map(str::to_owned),
    );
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
    fn rule(&self, rule: RuleIndex, span: Span) -> Rule {
        let mut body = self.expr(self.draft.rules[rule].body, span);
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
