//! The states for the operators and the atoms of a pattern.

use super::{Builder, Built, STEPS_PER_PART};
use crate::grammar::{Appetite, Bounds, Diagram, ExprKind, Lexeme, Pattern, Polarity};
use crate::lexer::Dfa;
use crate::lexer::lookahead::Lookahead;
use crate::lexer::nfa::{END_OF_TEXT, Match, NfaState, StateData, Tail};
use crate::source::{Diagnostic, IdVec, Limit, Span};

impl Builder<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, next: NfaState) -> Built {
        self.steps.spend(STEPS_PER_PART)?;
        let (body, bounds) = match &pattern.kind {
            ExprKind::Atom(lexeme) => return self.lexeme(lexeme, pattern.span, next),
            ExprKind::Sequence(items) => return self.sequence(items, next, Self::pattern),
            ExprKind::Choice(all) => return self.choice(all, next, Self::pattern),
            ExprKind::Diagram(diagram) => return self.diagram(diagram, next),
            ExprKind::Option(body) => (body, Bounds::OPTION),
            ExprKind::Repeat(body, bounds) => (body, *bounds),
        };
        self.repeat(bounds, pattern.appetite, next, |this, next| {
            this.pattern(body, next)
        })
    }

    pub(super) fn sequence<T>(
        &mut self,
        items: &[T],
        mut next: NfaState,
        build: fn(&mut Self, &T, NfaState) -> Built,
    ) -> Built {
        for item in items.iter().rev() {
            next = build(self, item, next)?;
        }
        Ok(next)
    }

    pub(super) fn choice<T>(
        &mut self,
        alternatives: &[T],
        next: NfaState,
        build: fn(&mut Self, &T, NfaState) -> Built,
    ) -> Built {
        let mut starts = Vec::new();
        for alternative in alternatives {
            starts.push(build(self, alternative, next)?);
        }
        self.either(starts)
    }

    fn diagram(&mut self, diagram: &Diagram<Lexeme>, next: NfaState) -> Built {
        let states: IdVec<_, NfaState> = (diagram.nodes.iter())
            .map(|_| self.either(Vec::new()))
            .collect::<Result<_, _>>()?;
        for edge in &diagram.edges {
            let to = match &edge.label {
                Some(label) => self.pattern(label, states[edge.to])?,
                None => states[edge.to],
            };
            self.nfa.states[states[edge.from]].empty.push(to);
        }
        for &end in &diagram.ends {
            self.nfa.states[states[end]].empty.push(next);
        }
        Ok(states[diagram.start])
    }

    pub(super) fn repeat(
        &mut self,
        bounds: Bounds,
        appetite: Appetite,
        next: NfaState,
        mut body: impl FnMut(&mut Self, NfaState) -> Built,
    ) -> Built {
        let most_copies = bounds.max.unwrap_or(0).max(bounds.min);
        self.limits.check(Limit::Repetition, most_copies as usize)?;
        let fork = |round: NfaState| StateData {
            empty: match appetite {
                Appetite::Greedy => vec![round, next],
                Appetite::Lazy => vec![next, round],
            },
            is_lazy: appetite == Appetite::Lazy,
            ..StateData::default()
        };
        // The rounds that may be left out come last, so they are built first.
        let mut at = next;
        let mut required = bounds.min;
        if let Some(max) = bounds.max {
            for _ in bounds.min..max {
                let round = body(self, at)?;
                at = self.state(fork(round))?;
            }
        } else {
            let again = self.either(Vec::new())?;
            let round = body(self, again)?;
            self.nfa.states[again] = fork(round);
            // The loop's own round serves as the last one that is required.
            at = if required == 0 { again } else { round };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            at = body(self, at)?;
        }
        Ok(at)
    }

    fn lexeme(&mut self, lexeme: &Lexeme, span: Span, next: NfaState) -> Built {
        match lexeme {
            Lexeme::Regex(hir) => self.whole_regex(hir, next),
            Lexeme::Piece(piece) => self.pattern(&piece.pattern, next),
            Lexeme::Recursion(name) => self.call(name, span, next),
            Lexeme::EndOfInput => self.bytes(&[END_OF_TEXT], next),
            // The words with the label 0 alone are those of the first side and not of the second.
            Lexeme::Except(sides) => {
                let dfa = self.apart(&sides[..])?;
                self.copy(&dfa, next)
            }
            Lexeme::Lookahead(polarity, operand) => self.lookahead(*polarity, operand, next),
            Lexeme::Nested { open, close } => {
                let tail = Tail::Nested {
                    open: open.clone(),
                    close: close.clone(),
                };
                let end = self.opener(tail, span, next)?;
                self.bytes(open.as_bytes(), end)
            }
            Lexeme::Fenced(fence) => {
                let end = self.opener(Tail::Fenced(fence.clone()), span, next)?;
                let right = self.bytes(fence.open[1].as_bytes(), end)?;
                let fill = self.repeat(Bounds::STAR, Appetite::Greedy, right, |this, next| {
                    this.bytes(fence.fill.as_bytes(), next)
                })?;
                self.bytes(fence.open[0].as_bytes(), fill)
            }
        }
    }

    /// The state after the opening bracket of `tail`.
    fn opener(&mut self, tail: Tail, span: Span, next: NfaState) -> Built {
        let label = self.nfa.states[next].label;
        let Some(label) = label.filter(|_| self.end == Some(next)) else {
            let message = "`%nested` and `%fenced` can stand only at the end of a token";
            return Err(Diagnostic::error(message).at(span));
        };
        self.accept(Match {
            tail: Some(tail),
            ..self.matches[label as usize].clone()
        })
    }

    /// A use of a piece inside itself. The piece is built once, and returns at the token's end.
    fn call(&mut self, name: &str, span: Span, next: NfaState) -> Built {
        let modes = self.modes;
        let (Some(end), Some(piece)) = (self.end, modes.recursive.get(name)) else {
            let message = format!("`{name}` contains itself, so it cannot stand in a subtraction");
            return Err(Diagnostic::error(message).at(span));
        };
        if !self.callees.contains_key(name) {
            let callee = self.either(Vec::new())?;
            self.callees.insert(name.to_owned(), callee);
            let start = self.pattern(&piece.pattern, end)?;
            self.nfa.states[callee].empty.push(start);
        }
        self.state(StateData {
            call: Some(self.callees[name]),
            empty: vec![next],
            ..StateData::default()
        })
    }

    fn lookahead(&mut self, polarity: Polarity, operand: &Pattern, next: NfaState) -> Built {
        let dfa = self.apart(std::slice::from_ref(operand))?;
        let state = self.either(vec![next])?;
        self.lookaheads.insert(state, Lookahead { polarity, dfa });
        Ok(state)
    }

    /// An automaton of its own for `patterns`, whose labels are their indices.
    fn apart(&mut self, patterns: &[Pattern]) -> Result<Dfa, Diagnostic> {
        let outer_lookaheads = std::mem::take(&mut self.lookaheads);
        let outer_nfa = std::mem::take(&mut self.nfa);
        let outer_end = self.end.take();
        let mut starts = Vec::new();
        for (label, side) in patterns.iter().enumerate() {
            let end = self.labelled(label)?;
            starts.push(self.pattern(side, end)?);
        }
        let start = self.either(starts)?;
        let start = self.obey_lookaheads(start)?;
        let dfa = Dfa::new(&self.nfa, &[start], |_| false, self.limits, self.steps)?;
        let dfa = dfa.minimal(self.steps);
        self.nfa = outer_nfa;
        self.end = outer_end;
        self.lookaheads = outer_lookaheads;
        Ok(dfa)
    }
}
