//! The states for a regex, as `regex-syntax` has parsed it.

use std::collections::HashMap;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use super::{Builder, Built, STEPS_PER_PART};
use crate::grammar::{Appetite, Bounds};
use crate::lexer::nfa::{ByteEdge, NfaState};

impl Builder<'_> {
    /// A lazy repetition looks no further than the alternative of the regex that it stands in.
    pub(super) fn whole_regex(&mut self, hir: &Hir, next: NfaState) -> Built {
        match hir.kind() {
            _ if !is_lazy(hir) => self.regex(hir, next),
            HirKind::Alternation(all) => self.choice(all, next, Self::whole_regex),
            HirKind::Capture(capture) => self.whole_regex(&capture.sub, next),
            // `a(x*?y|z)` is how `regex-syntax` gives `ax*?y|az`.
            HirKind::Concat(parts) if !parts.iter().rev().skip(1).any(is_lazy) => {
                self.sequence(parts, next, Self::whole_regex)
            }
            _ => {
                let end = self.either(Vec::new())?;
                let start = self.regex(hir, end)?;
                let start = self.settle_lazy(start, end)?;
                self.nfa.states[end].empty.push(next);
                Ok(start)
            }
        }
    }

    fn regex(&mut self, hir: &Hir, next: NfaState) -> Built {
        self.steps.spend(STEPS_PER_PART)?;
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Ok(next),
            HirKind::Literal(literal) => self.bytes(&literal.0, next),
            HirKind::Class(Class::Bytes(set)) => {
                let edges = set.iter().map(|range| ByteEdge {
                    low: range.start(),
                    high: range.end(),
                    to: next,
                });
                self.reading(edges.collect())
            }
            HirKind::Class(Class::Unicode(set)) => self.characters(set, next),
            HirKind::Repetition(repetition) => {
                let bounds = Bounds {
                    min: repetition.min,
                    max: repetition.max,
                };
                let appetite = if repetition.greedy {
                    Appetite::Greedy
                } else {
                    Appetite::Lazy
                };
                self.repeat(bounds, appetite, next, |this, next| {
                    this.regex(&repetition.sub, next)
                })
            }
            HirKind::Capture(capture) => self.regex(&capture.sub, next),
            HirKind::Concat(parts) => self.sequence(parts, next, Self::regex),
            HirKind::Alternation(all) => self.choice(all, next, Self::regex),
        }
    }

    /// One character of `set` in UTF-8. Encodings that end alike share their last states.
    fn characters(&mut self, set: &ClassUnicode, next: NfaState) -> Built {
        let mut states_by_edge: HashMap<ByteEdge, NfaState> = HashMap::new();
        let mut first_edges = Vec::new();
        let ranges = set.iter();
        for sequence in ranges.flat_map(|range| Utf8Sequences::new(range.start(), range.end())) {
            let mut to = next;
            for (index, range) in sequence.as_slice().iter().enumerate().rev() {
                let edge = ByteEdge {
                    low: range.start,
                    high: range.end,
                    to,
                };
                if index == 0 {
                    first_edges.push(edge);
                } else if let Some(&known) = states_by_edge.get(&edge) {
                    to = known;
                } else {
                    to = self.reading(vec![edge])?;
                    states_by_edge.insert(edge, to);
                }
            }
        }
        self.reading(first_edges)
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
