//! The rules that match some word of symbols in two ways, and the message about each.

use super::witness::{AmbiguityKind, Witness};
use super::{Network, Step, WayId};
use crate::grammar::{Expr, ExprKind, RuleId, Symbol, Syntax, Term};
use crate::source::{Budget, Diagnostic, Span};

#[derive(Clone, Debug)]
pub(crate) struct Ambiguity {
    pub(crate) rule: RuleId,
    pub(crate) kind: AmbiguityKind,
    /// A shortest word that shows the fault.
    pub(crate) word: Vec<Symbol>,
    /// Its two trees, as S-expressions.
    pub(crate) readings: [String; 2],
    /// The operators or occurrences at fault.
    pub(crate) spans: Vec<Span>,
}

/// The ambiguous rules of a network that has no expansion, whether declared `%greedy` or not.
pub(crate) fn ambiguities(
    syntax: &Syntax,
    network: &Network,
    steps: &mut Budget,
) -> Result<Vec<Ambiguity>, Diagnostic> {
    let mut found = Vec::new();
    for (id, rule) in syntax.rules.entries() {
        let witness = Witness::find(syntax, network, id, steps);
        let Some(mut witness) = witness.map_err(|refusal| refusal.at(rule.name.span))? else {
            continue;
        };
        witness.spans.sort();
        witness.spans.dedup();
        let readings = witness
            .ways
            .map(|ways| reading(syntax, network, id, &witness.word, &ways));
        found.push(Ambiguity {
            rule: id,
            kind: witness.kind,
            word: witness.word,
            readings,
            spans: witness.spans,
        });
    }
    Ok(found)
}

/// The tree that `ways` give `word`, with names in place of the nodes below the rule.
fn reading(
    syntax: &Syntax,
    network: &Network,
    rule: RuleId,
    word: &[Symbol],
    ways: &[WayId],
) -> String {
    let steps = ways
        .iter()
        .rev()
        .flat_map(|&way| network.ways.backwards(way));
    let decisions = steps
        .filter_map(|step| match step {
            Step::Decide(decision) => Some(decision as usize),
            _ => None,
        })
        .collect();
    let mut printer = Printer {
        syntax,
        decisions,
        word: word.iter(),
        out: format!("({}", syntax.rules[rule].name.text),
    };
    printer.expr(&syntax.rules[rule].body);
    printer.out + ")"
}

/// Walks the rule, and asks the decisions at each operator. [`Step::Decide`] says what they mean.
struct Printer<'p> {
    syntax: &'p Syntax,
    /// The next is the last.
    decisions: Vec<usize>,
    word: std::slice::Iter<'p, Symbol>,
    out: String,
}

impl Printer<'_> {
    fn decide(&mut self) -> usize {
        self.decisions.pop().unwrap_or(0)
    }

    fn item(&mut self, text: &str) {
        if !self.out.ends_with('(') {
            self.out += " ";
        }
        self.out += text;
    }

    fn group(&mut self, head: &str, body: Option<&Expr<Term>>) {
        self.item(head);
        if let Some(body) = body {
            self.expr(body);
        }
        self.out += ")";
    }

    fn expr(&mut self, expr: &Expr<Term>) {
        match &expr.kind {
            ExprKind::Atom(term) => {
                let length = match term {
                    Term::Leaf(leaf) => leaf.pieces.len(),
                    Term::Call(_) => 1,
                };
                for _ in 0..length {
                    if let Some(&symbol) = self.word.next() {
                        self.item(self.syntax.name(symbol));
                    }
                }
            }
            ExprKind::Sequence(items) => items.iter().for_each(|item| self.expr(item)),
            ExprKind::Choice(alternatives) => {
                let index = self.decide();
                self.group(&format!("(|{}", index + 1), alternatives.get(index));
            }
            ExprKind::Option(body) => {
                let present = self.decide() == 1;
                self.group("(?", present.then_some(body));
            }
            ExprKind::Repeat(body, _) => {
                self.item("(*");
                while self.decide() == 1 {
                    self.group("(", Some(body));
                }
                self.out += ")";
            }
            ExprKind::Diagram(diagram) => {
                while let Some(edge) = self
                    .decide()
                    .checked_sub(1)
                    .and_then(|index| diagram.edges.get(index))
                {
                    self.item(&format!("[{}]", diagram.nodes[edge.from]));
                    edge.label.iter().for_each(|label| self.expr(label));
                    self.item(&format!("[{}]", diagram.nodes[edge.to]));
                }
            }
        }
    }
}

impl Ambiguity {
    pub(crate) fn diagnostic(&self, syntax: &Syntax) -> Diagnostic {
        let rule = &syntax.rules[self.rule];
        let name = &rule.name.text;
        let names: Vec<&str> = self
            .word
            .iter()
            .map(|&symbol| syntax.name(symbol))
            .collect();
        let word = if names.is_empty() {
            "the empty input".to_owned()
        } else {
            format!("`{}`", names.join(" "))
        };
        let (label, cause, help) = match self.kind {
            AmbiguityKind::Empty => (
                "one way to match nothing leads through here",
                "a part of it matches nothing in two ways (it is not in ε-normal form)",
                "let only one part match nothing; `elr transform --epsilon-normal` rewrites the rule",
            ),
            AmbiguityKind::Loops => (
                "the next round can start here",
                "the next round can start in two ways (it is not in star normal form)",
                "drop one of the loops; `elr transform --star-normal` rewrites the rule",
            ),
            AmbiguityKind::Paths => (
                "the input can be matched here",
                "two paths through it read the same",
                "let only one of the two match it",
            ),
        };
        let mut diagnostic = Diagnostic::error(format!(
            "`{name}` is ambiguous: it matches {word} in two ways"
        ));
        for (i, &span) in self.spans.iter().enumerate() {
            diagnostic = diagnostic.label(span, if i == 0 { label } else { "and here" });
        }
        diagnostic = diagnostic
            .note(cause)
            .note(format!("one reading: {}", self.readings[0]))
            .note(format!("the other:   {}", self.readings[1]));
        // The help for the other two kinds speaks of operators, which a diagram does not have.
        if !matches!(rule.body.kind, ExprKind::Diagram(_)) || self.kind == AmbiguityKind::Paths {
            diagnostic = diagnostic.help(help);
        }
        diagnostic.help(format!(
            "`%greedy {name}` keeps the rule as it is and lets its earlier parts win"
        ))
    }
}
