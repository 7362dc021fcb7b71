//! Files in which diagrams stand beside rules and declarations in the own notation.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::label::{Labels, defined_names};
use crate::grammar::{
    Atom, Definition, Directive, Expr, ExprKind, Grammar, ItemKind, Name, Parameters, Rule,
};
use crate::notation::document::excerpt::only;
use crate::notation::picture::Symbol;
use crate::notation::picture::network::Network;
use crate::notation::read::read_own;
use crate::notation::survey::{declared, reachable};
use crate::notation::write;
use crate::source::{Diagnostic, FileId, Limits, Span};

/// What a diagram is called.
pub(super) struct Title {
    pub(super) name: Name,
    is_given: bool,
}

impl Title {
    pub(super) fn given(name: Name) -> Self {
        Self {
            name,
            is_given: true,
        }
    }

    /// For a first diagram with no name. No label calls it.
    pub(super) fn missing(span: Span) -> Self {
        Self {
            name: Name {
                text: "start".to_owned(),
                span,
            },
            is_given: false,
        }
    }
}

/// A grammar while its diagrams are added to its written parts.
pub(super) struct Assembly<'a> {
    grammar: Grammar,
    pub(super) labels: Labels<'a>,
    /// The index of the rule whose diagram has no name.
    unnamed: Option<usize>,
}

impl<'a> Assembly<'a> {
    /// Reads the `written` ranges of `text`, which are in order. `drawn` names the diagrams to come.
    pub(super) fn new<'n>(
        (file, text): (FileId, &str),
        written: &[Range<usize>],
        drawn: impl Iterator<Item = &'n Title>,
        limits: &'a Limits,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let grammar = read_own(file, &only(text, written), limits, warnings)?;
        let mut defined = defined_names(&grammar);
        defined.extend(
            drawn
                .filter(|title| title.is_given)
                .map(|title| title.name.text.clone()),
        );
        Ok(Self {
            grammar,
            labels: Labels::new(defined, limits),
            unnamed: None,
        })
    }

    /// Adds a diagram. One that is a lone regex or the like is that token, as it would be in a rule.
    pub(super) fn define(
        &mut self,
        Title { name, is_given }: Title,
        network: Network<Expr>,
        span: Span,
    ) {
        if !is_given {
            self.unnamed = Some(self.grammar.rules.len());
        }
        let diagram = network.into_diagram();
        let token = match &diagram.edges[..] {
            [edge]
                if edge.from == diagram.start
                    && edge.to != edge.from
                    && diagram.ends == [edge.to] =>
            {
                &edge.label
            }
            _ => &None,
        };
        let body = match token {
            Some(token) if is_lexical(token) => token.clone(),
            _ => Expr::new(ExprKind::Diagram(Box::new(diagram)), span),
        };
        self.grammar.rules.push(Rule {
            name,
            parameters: Parameters::None,
            definition: Definition::Whole,
            body,
        });
    }

    pub(super) fn finish(mut self, warnings: &mut Vec<Diagnostic>) -> Grammar {
        if let Some(index) = self.unnamed {
            let drawn = self.grammar.rules[index..]
                .iter()
                .flat_map(|rule| rule.body.names());
            let used: FxHashSet<&str> = drawn.map(|(name, _)| name).collect();
            let stem = &self.grammar.rules[index].name.text;
            let mut names = std::iter::once(stem.clone())
                .chain((2usize..).map(|number| format!("{stem}-{number}")));
            let free =
                names.find(|name| !used.contains(name.as_str()) && !self.labels.is_defined(name));
            self.grammar.rules[index].name.text = free.unwrap_or_default();
        }
        self.grammar.rules.sort_by_key(|rule| rule.name.span.start);
        self.grammar
            .declarations
            .extend(self.labels.keywords(warnings));
        self.grammar
    }
}

/// Whether `expr` is an atom that only the own notation can spell.
fn is_lexical(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Atom(atom) if !matches!(atom, Atom::Name(_) | Atom::Literal(_)))
}

/// What a writer makes of one rule.
pub(super) enum Part<'g> {
    Drawn(&'g Rule),
    /// Lines in the own notation.
    Written(String),
}

/// The declarations and then the rules of `grammar`, each to be drawn if a diagram can mean the same.
pub(super) fn parts<'g>(
    grammar: &'g Grammar,
    can_draw: impl Fn(&Rule) -> bool,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Part<'g>> {
    let (labels, declarations): (Vec<_>, Vec<_>) = grammar
        .declarations
        .iter()
        .cloned()
        .partition(|declaration| declaration.directive == Directive::Label);
    let greedy = declarations
        .iter()
        .filter(|declaration| declaration.directive == Directive::Greedy);
    let greedy: Vec<_> = greedy
        .flat_map(|declaration| &declaration.items)
        .map(|item| item.kind.clone())
        .collect();
    let mut lost = labels.first().map(|declaration| declaration.span);
    let patterns = needing_their_shape(grammar);

    let own = |grammar: Grammar| write::own(&grammar);
    let mut parts = vec![Part::Written(own(Grammar {
        rules: Vec::new(),
        declarations,
    }))];
    for rule in &grammar.rules {
        let exprs = everything_in(&rule.body);
        let has_order = exprs.iter().any(|expr| expr.precedence.is_some())
            || greedy.contains(&ItemKind::Name(rule.name.text.clone()));
        let is_pattern = is_lexical(&rule.body) || patterns.contains(rule.name.text.as_str());
        if rule.definition == Definition::Whole && !is_pattern && !has_order && can_draw(rule) {
            let mut names = exprs
                .iter()
                .flat_map(|expr| expr.label.iter().chain(&expr.variant));
            lost = lost.or(names.next().map(|name| name.span));
            parts.push(Part::Drawn(rule));
            continue;
        }
        let text = own(Grammar {
            rules: vec![rule.clone()],
            declarations: Vec::new(),
        });
        match parts.last_mut() {
            Some(Part::Written(before)) => before.push_str(&text),
            _ => parts.push(Part::Written(text)),
        }
    }
    let warning = Diagnostic::warning("a diagram has no labels, so they are left out");
    warnings.extend(lost.map(|span| warning.label(span, "this is the first")));
    parts.retain(|part| !matches!(part, Part::Written(text) if text.is_empty()));
    parts
}

/// The rules within tokens whose meaning rests on their shape: those on a side of a subtraction, those that
/// repeat by recursion, and those that lead to `%nested` or `%fenced`.
fn needing_their_shape(grammar: &Grammar) -> FxHashSet<&str> {
    let atoms = || grammar.rules.iter().flat_map(|rule| rule.body.atoms());
    let sides = atoms().filter_map(|(atom, _)| {
        if let Atom::Except(a, b) = atom {
            Some([a, b])
        } else {
            None
        }
    });
    let mut needing = reachable(
        grammar,
        sides
            .flatten()
            .flat_map(|side| side.names())
            .map(|(name, _)| name),
    );

    let tokens = [Directive::Token, Directive::Skip, Directive::Space]
        .into_iter()
        .flat_map(|one| declared(grammar, one));
    let lexical = reachable(grammar, tokens);
    let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut counting = Vec::new();
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| lexical.contains(rule.name.text.as_str()))
    {
        let own = rule.name.text.as_str();
        for (atom, _) in rule.body.atoms() {
            match atom {
                Atom::Name(name) if name == own => _ = needing.insert(own),
                Atom::Name(name) => users.entry(name).or_default().push(own),
                Atom::Nested { .. } | Atom::Fenced(_) => counting.push(own),
                _ => {}
            }
        }
    }
    while let Some(name) = counting.pop() {
        needing.insert(name);
        counting.extend(users.remove(name).unwrap_or_default());
    }
    needing
}

fn everything_in(body: &Expr) -> Vec<&Expr> {
    let mut all = Vec::new();
    let mut pending = vec![body];
    while let Some(expr) = pending.pop() {
        all.push(expr);
        pending.extend(expr.children().into_iter().rev());
    }
    all
}

/// Writes labels so that they are read back as they are meant.
pub(super) struct Speller {
    defined: IndexSet<String>,
}

impl Speller {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self {
            defined: defined_names(grammar),
        }
    }

    /// The symbol in the own notation, with each name that could pass for a keyword in angle brackets.
    pub(super) fn spell(&self, symbol: &Symbol<'_>) -> String {
        match &symbol.expr.kind {
            ExprKind::Atom(Atom::Name(name))
                if symbol.text == *name && !self.defined.contains(name) =>
            {
                format!("<{name}>")
            }
            _ => symbol.text.clone(),
        }
    }

    /// Whether [`Self::spell`] keeps the meaning of `symbol`. It cannot mark a name within an expression.
    pub(super) fn can_spell(&self, symbol: &Symbol<'_>) -> bool {
        matches!(symbol.expr.kind, ExprKind::Atom(Atom::Name(_)))
            || symbol
                .expr
                .names()
                .iter()
                .all(|&(name, _)| self.defined.contains(name))
    }
}
