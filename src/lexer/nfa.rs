//! Patterns to one NFA over bytes. Each piece is built in front of what follows it.

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use regex_syntax::utf8::Utf8Sequences;

use super::{Dfa, DfaState};
use crate::grammar::{Bounds, ExprKind, Fence, Lexeme, Pattern, TokenId};
use crate::source::{Budget, Diagnostic, IdVec, Limit, Limits, Span, id_type};

id_type! {
    /// A node of a [`ByteNfa`].
    Node
}

#[derive(Clone, Debug, Default)]
pub(super) struct NodeData {
    /// Inclusive ranges of bytes.
    pub(super) edges: Vec<(u8, u8, Node)>,
    pub(super) empty: Vec<Node>,
    pub(super) label: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct ByteNfa {
    pub(super) nodes: IdVec<Node, NodeData>,
    pub(super) start: Node,
}

/// What a label of the automaton stands for.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    /// `None` for skipped text.
    pub(crate) token: Option<TokenId>,
    /// Present if only the opener has been matched.
    pub(crate) tail: Option<Tail>,
}

/// The part of a token that no automaton can match.
#[derive(Clone, Debug)]
pub(crate) enum Tail {
    Nested { open: String, close: String },
    Fenced(Fence),
}

pub(super) fn build<'p>(
    patterns: impl Iterator<Item = (Option<TokenId>, &'p Pattern)>,
    limits: &Limits,
    steps: &mut Budget,
) -> Result<(ByteNfa, Vec<Match>), Diagnostic> {
    let size = limits.budget(Limit::AutomatonSize);
    let mut builder = Builder {
        nfa: ByteNfa::default(),
        matches: Vec::new(),
        ends: HashMap::new(),
        limits,
        size,
        steps,
    };
    let mut starts = Vec::new();
    for (token, pattern) in patterns {
        let end = builder.accept(Match { token, tail: None })?;
        builder.ends = HashMap::from([(end, token)]);
        starts.push(
            builder
                .pattern(pattern, end)
                .map_err(|fault| fault.at(pattern.span))?,
        );
    }
    builder.nfa.start = builder.either(starts)?;
    Ok((builder.nfa, builder.matches))
}

struct Builder<'b> {
    nfa: ByteNfa,
    matches: Vec<Match>,
    /// The node at which the current token ends.
    ends: HashMap<Node, Option<TokenId>>,
    limits: &'b Limits,
    size: Budget,
    steps: &'b mut Budget,
}

type Built = Result<Node, Diagnostic>;

impl Builder<'_> {
    fn node(&mut self, data: NodeData) -> Built {
        self.size.spend(1 + data.edges.len())?;
        Ok(self.nfa.nodes.push(data))
    }

    fn either(&mut self, empty: Vec<Node>) -> Built {
        self.node(NodeData {
            empty,
            ..NodeData::default()
        })
    }

    fn label(&mut self, label: usize) -> Built {
        self.node(NodeData {
            label: Some(label as u32),
            ..NodeData::default()
        })
    }

    fn accept(&mut self, what: Match) -> Built {
        self.matches.push(what);
        self.label(self.matches.len() - 1)
    }

    fn bytes(&mut self, bytes: &[u8], next: Node) -> Built {
        bytes.iter().rev().try_fold(next, |next, &byte| {
            self.node(NodeData {
                edges: vec![(byte, byte, next)],
                ..NodeData::default()
            })
        })
    }

    fn pattern(&mut self, pattern: &Pattern, next: Node) -> Built {
        self.steps.spend(10)?;
        match &pattern.kind {
            ExprKind::Atom(lexeme) => self.lexeme(lexeme, pattern.span, next),
            ExprKind::Sequence(items) => items
                .iter()
                .rev()
                .try_fold(next, |next, item| self.pattern(item, next)),
            ExprKind::Choice(all) => {
                let starts = all
                    .iter()
                    .map(|one| self.pattern(one, next))
                    .collect::<Result<_, _>>()?;
                self.either(starts)
            }
            ExprKind::Option(body) => self.repeat(
                Bounds {
                    min: 0,
                    max: Some(1),
                },
                next,
                |this, next| this.pattern(body, next),
            ),
            ExprKind::Repeat(body, bounds) => {
                self.repeat(*bounds, next, |this, next| this.pattern(body, next))
            }
            ExprKind::Diagram(diagram) => {
                let nodes: IdVec<_, Node> = diagram
                    .nodes
                    .iter()
                    .map(|_| self.either(Vec::new()))
                    .collect::<Result<_, _>>()?;
                for edge in &diagram.edges {
                    let to = edge.label.as_ref().map_or(Ok(nodes[edge.to]), |label| {
                        self.pattern(label, nodes[edge.to])
                    })?;
                    self.nfa.nodes[nodes[edge.from]].empty.push(to);
                }
                diagram
                    .ends
                    .iter()
                    .for_each(|&end| self.nfa.nodes[nodes[end]].empty.push(next));
                Ok(nodes[diagram.start])
            }
        }
    }

    fn repeat(
        &mut self,
        bounds: Bounds,
        next: Node,
        mut body: impl FnMut(&mut Self, Node) -> Built,
    ) -> Built {
        self.limits.check(
            Limit::Repetition,
            bounds.max.unwrap_or(0).max(bounds.min) as usize,
        )?;
        let (mut at, mut required) = (next, bounds.min);
        if let Some(max) = bounds.max {
            for _ in bounds.min..max {
                let round = body(self, at)?;
                at = self.either(vec![round, next])?;
            }
        } else {
            let again = self.either(vec![next])?;
            let round = body(self, again)?;
            self.nfa.nodes[again].empty.push(round);
            at = if required == 0 { again } else { round };
            required = required.saturating_sub(1);
        }
        (0..required).try_fold(at, |next, _| body(self, next))
    }

    fn lexeme(&mut self, lexeme: &Lexeme, span: Span, next: Node) -> Built {
        match lexeme {
            Lexeme::Regex(hir) => self.regex_or_shortest(hir, next),
            Lexeme::Piece(piece) => self.pattern(&piece.pattern, next),
            Lexeme::Except(both) => {
                let parts = |this: &mut Self| {
                    let ends = [this.label(0)?, this.label(1)?];
                    let starts = vec![
                        this.pattern(&both[0], ends[0])?,
                        this.pattern(&both[1], ends[1])?,
                    ];
                    this.either(starts)
                };
                self.determinised(parts, |_| false, next)
            }
            Lexeme::Nested { open, close } => {
                let end = self.opener(
                    Tail::Nested {
                        open: open.clone(),
                        close: close.clone(),
                    },
                    span,
                    next,
                )?;
                self.bytes(open.as_bytes(), end)
            }
            Lexeme::Fenced(fence) => {
                let end = self.opener(Tail::Fenced(fence.clone()), span, next)?;
                let right = self.bytes(fence.open[1].as_bytes(), end)?;
                let fill = self.repeat(Bounds::STAR, right, |this, next| {
                    this.bytes(fence.fill.as_bytes(), next)
                })?;
                self.bytes(fence.open[0].as_bytes(), fill)
            }
        }
    }

    fn opener(&mut self, tail: Tail, span: Span, next: Node) -> Built {
        match self.ends.get(&next) {
            Some(&token) => self.accept(Match {
                token,
                tail: Some(tail),
            }),
            None => Err(Diagnostic::error(
                "`%nested` and `%fenced` can stand only at the end of a token",
            )
            .at(span)),
        }
    }

    /// Builds an automaton of its own, and copies in the words that have label 0 and no other.
    fn determinised(
        &mut self,
        parts: impl FnOnce(&mut Self) -> Built,
        stops: impl Fn(&[u32]) -> bool,
        next: Node,
    ) -> Built {
        let outer = (
            std::mem::take(&mut self.nfa),
            std::mem::take(&mut self.ends),
        );
        self.nfa.start = parts(self)?;
        let dfa = Dfa::new(&self.nfa, stops, self.limits, self.steps)?.minimal(self.steps);
        (self.nfa, self.ends) = outer;
        let nodes: IdVec<DfaState, Node> = dfa
            .labels
            .iter()
            .map(|_| self.either(Vec::new()))
            .collect::<Result<_, _>>()?;
        for (state, labels) in dfa.labels.entries() {
            let edges: Vec<_> = dfa
                .ranges(state)
                .into_iter()
                .map(|(low, high, to)| (low, high, nodes[to]))
                .collect();
            self.size.spend(edges.len())?;
            self.nfa.nodes[nodes[state]] = NodeData {
                edges,
                empty: if labels[..] == [0] {
                    vec![next]
                } else {
                    Vec::new()
                },
                label: None,
            };
        }
        Ok(nodes[dfa.start])
    }

    /// An alternative with a lazy repetition, as in `/\*.*?\*/`, ends at its first match.
    fn regex_or_shortest(&mut self, hir: &Hir, next: Node) -> Built {
        match hir.kind() {
            _ if !is_lazy(hir) => self.regex(hir, next),
            HirKind::Alternation(all) => {
                let starts = all
                    .iter()
                    .map(|one| self.regex_or_shortest(one, next))
                    .collect::<Result<_, _>>()?;
                self.either(starts)
            }
            HirKind::Capture(capture) => self.regex_or_shortest(&capture.sub, next),
            HirKind::Concat(parts) if parts.iter().rev().skip(1).all(|part| !is_lazy(part)) => {
                parts
                    .iter()
                    .rev()
                    .try_fold(next, |next, part| self.regex_or_shortest(part, next))
            }
            _ => self.determinised(
                |this| this.label(0).and_then(|end| this.regex(hir, end)),
                |labels| !labels.is_empty(),
                next,
            ),
        }
    }

    fn regex(&mut self, hir: &Hir, next: Node) -> Built {
        self.steps.spend(10)?;
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Ok(next),
            HirKind::Literal(literal) => self.bytes(&literal.0, next),
            HirKind::Class(Class::Bytes(set)) => {
                let edges = set
                    .iter()
                    .map(|range| (range.start(), range.end(), next))
                    .collect();
                self.node(NodeData {
                    edges,
                    ..NodeData::default()
                })
            }
            HirKind::Class(Class::Unicode(set)) => {
                let mut suffixes: HashMap<(u8, u8, Node), Node> = HashMap::new();
                let mut edges = Vec::new();
                for sequence in set
                    .iter()
                    .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
                {
                    let Some((first, rest)) = sequence.as_slice().split_first() else {
                        continue;
                    };
                    let mut at = next;
                    for range in rest.iter().rev() {
                        let edge = (range.start, range.end, at);
                        at = match suffixes.get(&edge) {
                            Some(&node) => node,
                            None => self.node(NodeData {
                                edges: vec![edge],
                                ..NodeData::default()
                            })?,
                        };
                        suffixes.insert(edge, at);
                    }
                    edges.push((first.start, first.end, at));
                }
                self.node(NodeData {
                    edges,
                    ..NodeData::default()
                })
            }
            HirKind::Repetition(Repetition { min, max, sub, .. }) => self.repeat(
                Bounds {
                    min: *min,
                    max: *max,
                },
                next,
                |this, next| this.regex(sub, next),
            ),
            HirKind::Capture(capture) => self.regex(&capture.sub, next),
            HirKind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.regex(part, next)),
            HirKind::Alternation(all) => {
                let starts = all
                    .iter()
                    .map(|one| self.regex(one, next))
                    .collect::<Result<_, _>>()?;
                self.either(starts)
            }
        }
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
