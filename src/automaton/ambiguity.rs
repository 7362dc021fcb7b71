//! Whether a rule matches some word of symbols in two ways (Kannapinn, Theorems 9.3 and 9.5).
//!
//! A rule is strongly unambiguous if each Glushkov edge stands for one ε-path and each word has
//! one Glushkov path. The second is decided on the product of the automaton with itself.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::glushkov::Fork;
use super::{Edge, Network, PositionId, Step, WayId};
use crate::grammar::{Expr, ExprKind, RuleId, Symbol, Syntax, Term, TokenKind};
use crate::source::{Budget, Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AmbiguityKind {
    /// Not in ε-normal form: a part matches the empty word in two ways.
    Empty,
    /// Not in star normal form: two loops can each start the next round.
    Loops,
    /// Weakly ambiguous: a word has two paths over the positions.
    Paths,
}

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
        let witness = match &network.rules[id].fork {
            Some(fork) => Some(fork_witness(network, fork)),
            None => paths_witness(syntax, network, id, steps)
                .map_err(|refusal| refusal.at(rule.name.span))?,
        };
        found.extend(witness.map(
            |Witness {
                 kind,
                 word,
                 ways,
                 mut spans,
             }| {
                spans.sort();
                spans.dedup();
                let readings = ways.map(|ways| reading(syntax, network, id, &word, &ways));
                Ambiguity {
                    rule: id,
                    kind,
                    word,
                    readings,
                    spans,
                }
            },
        ));
    }
    Ok(found)
}

struct Witness {
    kind: AmbiguityKind,
    word: Vec<Symbol>,
    /// For each reading, the ways of its edges and of its exit.
    ways: [Vec<WayId>; 2],
    spans: Vec<Span>,
}

fn fork_witness(network: &Network, fork: &Fork) -> Witness {
    let start = network.start(network.positions[fork.from].rule);
    let before = shortest_path(network, start, |at| at == fork.from);
    let after = fork.to.map_or_else(Vec::new, |to| {
        shortest_path(network, to, |at| network.positions[at].exit.is_some())
    });
    let last = fork.to.map(|to| after.last().map_or(to, |edge| edge.to));
    let exit = last
        .and_then(|last| network.positions[last].exit)
        .map(|exit| exit.way);
    let between = fork.to.and_then(|to| network.positions[to].symbol);
    let symbols = |edges: &[Edge]| edges.iter().map(|edge| edge.symbol).collect::<Vec<_>>();
    let ways = fork.ways.map(|way| {
        before
            .iter()
            .map(|edge| edge.way)
            .chain([way])
            .chain(after.iter().map(|edge| edge.way))
            .chain(exit)
            .collect()
    });
    let backwards = fork.to.is_some_and(|to| to <= fork.from);
    Witness {
        kind: if backwards {
            AmbiguityKind::Loops
        } else {
            AmbiguityKind::Empty
        },
        word: [
            symbols(&before),
            between.into_iter().collect(),
            symbols(&after),
        ]
        .concat(),
        ways,
        spans: fork.spans.to_vec(),
    }
}

fn shortest_path(
    network: &Network,
    from: PositionId,
    is_goal: impl Fn(PositionId) -> bool,
) -> Vec<Edge> {
    let mut reached: IndexMap<PositionId, Option<(usize, Edge)>> = IndexMap::from([(from, None)]);
    let mut next = 0;
    while let Some((&at, _)) = reached.get_index(next).filter(|(at, _)| !is_goal(**at)) {
        for &edge in &network.positions[at].edges {
            reached.entry(edge.to).or_insert(Some((next, edge)));
        }
        next += 1;
    }
    let link = |index: usize| reached.get_index(index).and_then(|(_, link)| *link);
    let mut path: Vec<Edge> = std::iter::successors(link(next), |&(index, _)| link(index))
        .map(|link| link.1)
        .collect();
    path.reverse();
    path
}

fn paths_witness(
    syntax: &Syntax,
    network: &Network,
    rule: RuleId,
    steps: &mut Budget,
) -> Result<Option<Witness>, Diagnostic> {
    let sorted = |at: PositionId| {
        let mut edges = network.positions[at].edges.clone();
        edges.sort_by_key(|edge| edge.symbol);
        edges
    };
    let start = network.start(rule);
    let edges: Vec<Vec<Edge>> = network.positions_of(rule).map(sorted).collect();
    if edges.iter().all(|edges| {
        edges
            .windows(2)
            .all(|pair| pair[0].symbol != pair[1].symbol)
    }) {
        return Ok(None);
    }
    let edges = |at: PositionId| &edges[(at.0 - start.0) as usize];
    let is_space = |symbol| matches!(symbol, Symbol::Token(token) if syntax.tokens[token].kind == TokenKind::Space);

    // Two positions, and whether the paths to them have parted.
    type Pair = (PositionId, PositionId, bool);
    let mut reached: IndexMap<Pair, Option<(usize, [Edge; 2])>, FxBuildHasher> =
        IndexMap::default();
    reached.insert((start, start, false), None);
    let mut next = 0;
    while let Some((&(p, q, parted), _)) = reached.get_index(next) {
        if let (Some(one), Some(other), true) =
            (network.positions[p].exit, network.positions[q].exit, parted)
        {
            let mut path = VecDeque::new();
            while let Some((earlier, pair)) = reached[next] {
                path.push_front(pair);
                next = earlier;
            }
            let parting = path.iter().find(|pair| pair[0].to != pair[1].to);
            return Ok(Some(Witness {
                kind: AmbiguityKind::Paths,
                word: path.iter().map(|pair| pair[0].symbol).collect(),
                ways: [(0, one), (1, other)].map(|(i, exit)| {
                    path.iter()
                        .map(|pair| pair[i].way)
                        .chain([exit.way])
                        .collect()
                }),
                spans: parting
                    .into_iter()
                    .flatten()
                    .map(|edge| network.positions[edge.to].span)
                    .collect(),
            }));
        }
        for &one in edges(p) {
            let same = &edges(q)[edges(q).partition_point(|edge| edge.symbol < one.symbol)..];
            for &other in same.iter().take_while(|edge| edge.symbol == one.symbol) {
                steps.spend(40)?;
                // `%space` settles which of two uses takes the white space.
                if parted || one.to == other.to || one.to < other.to && !is_space(one.symbol) {
                    reached
                        .entry((one.to, other.to, parted || one.to != other.to))
                        .or_insert(Some((next, [one, other])));
                }
            }
        }
        next += 1;
    }
    Ok(None)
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
        .filter_map(|step| {
            if let Step::Decide(n) = step {
                Some(n as usize)
            } else {
                None
            }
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
        body.into_iter().for_each(|body| self.expr(body));
        self.out += ")";
    }

    fn expr(&mut self, expr: &Expr<Term>) {
        match &expr.kind {
            ExprKind::Atom(term) => {
                for _ in 0..if let Term::Leaf(leaf) = term {
                    leaf.pieces.len()
                } else {
                    1
                } {
                    self.word
                        .next()
                        .into_iter()
                        .for_each(|&symbol| self.item(self.syntax.name(symbol)));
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
        let word = match self
            .word
            .iter()
            .map(|&symbol| syntax.name(symbol))
            .collect::<Vec<_>>()
            .join(" ")
        {
            word if word.is_empty() => "the empty input".to_owned(),
            word => format!("`{word}`"),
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
            .note(format!("one reading: {}", self.readings[0]));
        diagnostic = diagnostic.note(format!("the other:   {}", self.readings[1]));
        if !matches!(rule.body.kind, ExprKind::Diagram(_)) || self.kind == AmbiguityKind::Paths {
            diagnostic = diagnostic.help(help);
        }
        diagnostic.help(format!(
            "`%greedy {name}` keeps the rule as it is and lets its earlier parts win"
        ))
    }
}
