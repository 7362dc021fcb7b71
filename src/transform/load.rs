//! Turns the rules that are parsed into a draft. Tokens and their pieces stay out of it.

use std::collections::{BTreeMap, HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::draft::{Draft, DraftRule};
use super::forms::{AtomIndex, Form, Forms, RankIndex, RuleIndex, Shape};
use crate::grammar::{Atom, Bounds, Diagram, Expr, ExprKind, Grammar, Item, NodeId, Outline, Rule};
use crate::source::{Diagnostic, Id, IdVec, Limits};

/// What it costs to follow an ε-edge of a diagram.
const STEPS_PER_EDGE: usize = 20;

/// What a draft leaves out of its grammar.
pub(super) struct Original<'g> {
    pub(super) grammar: &'g Grammar,
    /// The written rules of the draft, which come before its helpers.
    pub(super) rules: IndexMap<&'g str, &'g Rule>,
    /// The names that tokens and skipped text are made of.
    pub(super) pieces: HashSet<&'g str>,
    /// By their text.
    pub(super) atoms: IndexMap<String, &'g Atom>,
    pub(super) ranks: IdVec<RankIndex, &'g Item>,
}

impl<'g> Original<'g> {
    fn new(grammar: &'g Grammar, outline: &Outline<'g>, starts: &[&'g str]) -> Self {
        let named_rules = || {
            grammar
                .rules
                .iter()
                .map(|rule| (rule.name.text.as_str(), rule))
        };
        let names = || named_rules().map(|(name, _)| name);
        let all: HashMap<&str, &Rule> = named_rules().collect();

        // A subtraction is worked out on the rules as they are written, just as a token is.
        let atoms = grammar.rules.iter().flat_map(|rule| rule.body.atoms());
        let operands = atoms.flat_map(|(atom, _)| atom.operands());
        let subtracted = operands.flat_map(Expr::names).map(|(name, _)| name);
        let tokens = names().filter(|name| !outline.is_rule(name));
        let pieces = closure(&all, tokens.chain(subtracted), |_| true);

        // A piece is parsed too if a rule that is parsed calls it.
        let roots = names()
            .filter(|name| !pieces.contains(name))
            .chain(starts.iter().copied());
        let parsed = closure(&all, roots, |name| outline.is_rule(name));
        Self {
            grammar,
            rules: named_rules()
                .filter(|(name, _)| parsed.contains(name))
                .collect(),
            pieces,
            atoms: IndexMap::new(),
            ranks: IdVec::default(),
        }
    }

    /// The rule of the draft that was written with this name.
    pub(super) fn index_of(&self, name: &str) -> Option<RuleIndex> {
        self.rules.get_index_of(name).map(RuleIndex::new)
    }
}

pub(super) fn load<'g>(
    grammar: &'g Grammar,
    starts: &[String],
    limits: &Limits,
) -> Result<(Draft, Original<'g>), Diagnostic> {
    let outline = Outline::new(grammar)?;
    let starts = outline.starts(starts)?;
    let original = Original::new(grammar, &outline, &starts);
    let indices = (0..original.rules.len()).map(RuleIndex::new);
    let draft = Draft {
        forms: Forms::new(limits),
        rules: indices.map(DraftRule::blank).collect(),
        starts: starts
            .iter()
            .filter_map(|name| original.index_of(name))
            .collect(),
    };
    let mut loader = Loader {
        outline,
        draft,
        original,
    };
    for rule in loader.draft.rules.ids() {
        let body = &loader.original.rules[rule.index()].body;
        loader.draft.rules[rule].body = loader.expr(rule, body);
        let mut items = body.alternatives().iter().flat_map(Expr::items);
        loader.draft.rules[rule].is_written_plain =
            items.all(|item| matches!(item.kind, ExprKind::Atom(_)));
    }
    for rule in loader.draft.rules.iter_mut() {
        rule.written = Some(rule.body);
    }
    loader.draft.forms.check()?;
    Ok((loader.draft, loader.original))
}

/// The names that `roots` lead to, over those that are `followed`.
fn closure<'g>(
    rules: &HashMap<&'g str, &'g Rule>,
    roots: impl Iterator<Item = &'g str>,
    followed: impl Fn(&str) -> bool,
) -> HashSet<&'g str> {
    let mut pending: Vec<&str> = roots.collect();
    let mut seen = HashSet::new();
    while let Some(name) = pending.pop() {
        let Some(rule) = rules.get(name) else {
            continue;
        };
        if !followed(name) || !seen.insert(name) {
            continue;
        }
        for (atom, _) in rule.body.atoms() {
            if let Atom::Name(used) = atom {
                pending.push(used);
            }
        }
    }
    seen
}

struct Loader<'g> {
    outline: Outline<'g>,
    draft: Draft,
    original: Original<'g>,
}

impl<'g> Loader<'g> {
    /// Keeps every operator, so that a form is as ambiguous as its expression.
    fn expr(&mut self, rule: RuleIndex, expr: &'g Expr) -> Form {
        let form = match &expr.kind {
            _ if self.outline.is_skipped(expr) => Form::EMPTY,
            ExprKind::Atom(atom) => self.atom(atom),
            ExprKind::Sequence(items) => {
                let items: Vec<Form> = items.iter().map(|item| self.expr(rule, item)).collect();
                self.draft.forms.sequence(items)
            }
            ExprKind::Choice(alternatives) => self.choice(rule, alternatives.iter()),
            ExprKind::Option(body) => {
                let body = self.expr(rule, body);
                self.draft.forms.add(Shape::Option(body))
            }
            ExprKind::Repeat(_, Bounds { max: Some(0), .. }) => Form::EMPTY,
            ExprKind::Repeat(body, bounds) => {
                // Skipped text makes no round of its own.
                let kept: Vec<_> = body
                    .alternatives()
                    .iter()
                    .filter(|one| !self.outline.is_skipped(one))
                    .collect();
                let body = self.choice(rule, kept.into_iter());
                self.draft.forms.add(Shape::Repeat(body, *bounds))
            }
            ExprKind::Diagram(diagram) => self.diagram(rule, diagram),
        };
        match &expr.precedence {
            Some(item) => self
                .draft
                .forms
                .add(Shape::Ranked(form, self.original.ranks.push(item))),
            None => form,
        }
    }

    fn choice(&mut self, rule: RuleIndex, alternatives: impl Iterator<Item = &'g Expr>) -> Form {
        let all: Vec<Form> = alternatives.map(|one| self.expr(rule, one)).collect();
        if let [one] = all[..] {
            one
        } else {
            self.draft.forms.add(Shape::Choice(all.into()))
        }
    }

    fn atom(&mut self, atom: &'g Atom) -> Form {
        if let Atom::Name(name) = atom
            && let Some(rule) = self.original.index_of(name)
        {
            return self.draft.forms.add(Shape::Call(rule));
        }
        let (index, _) = self.original.atoms.insert_full(atom.to_string(), atom);
        self.draft.forms.add(Shape::Token(AtomIndex::new(index)))
    }

    /// Each node that a labelled edge leads to becomes a rule, which sees through ε-edges.
    fn diagram(&mut self, rule: RuleIndex, diagram: &'g Diagram) -> Form {
        let mut helpers: BTreeMap<NodeId, RuleIndex> = BTreeMap::new();
        // For each node, its labelled edges as forms, and the targets of its ε-edges.
        let mut alternatives = diagram.nodes.map(|_| Vec::new());
        let mut skips = diagram.nodes.map(|_| Vec::new());
        for edge in &diagram.edges {
            let Some(label) = &edge.label else {
                skips[edge.from].push(edge.to);
                continue;
            };
            let next = *helpers
                .entry(edge.to)
                .or_insert_with(|| self.draft.helper(rule));
            let items = [self.expr(rule, label), self.draft.forms.call(next)];
            alternatives[edge.from].push(self.draft.forms.sequence(items));
        }
        for &end in &diagram.ends {
            alternatives[end].push(Form::EMPTY);
        }
        let body = |forms: &mut Forms, node: NodeId| {
            let mut reached = IndexSet::from([node]);
            let mut next = 0;
            while let Some(&at) = reached
                .get_index(next)
                .filter(|&&at| forms.spend(STEPS_PER_EDGE * skips[at].len()))
            {
                reached.extend(&skips[at]);
                next += 1;
            }
            forms.choice(
                reached
                    .iter()
                    .flat_map(|&at| alternatives[at].iter().copied()),
            )
        };
        for (node, helper) in helpers {
            self.draft.rules[helper].body = body(&mut self.draft.forms, node);
            self.draft.rules[helper].is_diagram_node = true;
        }
        body(&mut self.draft.forms, diagram.start)
    }
}
