//! The predictive stack automaton of an ELL(k) grammar.
//!
//! Which token stands next depends on all that came before, so an input is gone over twice. First
//! `probe` cuts it into its exact tokens, and `recover` mends them into a sentence. Then the
//! predictions lead through that sentence without a second thought.

mod machine;
mod probe;
mod recover;
mod trace;

use bumpalo::Bump;

use super::trace::Input;
use super::{Engine, Parsed, Trace, Tree, TreeBuilder, Wanted};
use crate::analysis::ll::Predictor;
use crate::grammar::Syntax;
use crate::runtime::build::Values;
use crate::runtime::token::Token;
use crate::source::{Budget, Diagnostic};
use crate::tables::format::{END, Lexicon};
use machine::{Action, Machine, StateId, Transition};
use probe::Probe;

pub(crate) struct Predictive<'s> {
    syntax: &'s Syntax,
    machine: Machine,
}

impl<'s> Predictive<'s> {
    pub(crate) fn new(
        syntax: &'s Syntax,
        predictor: &Predictor,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            syntax,
            machine: Machine::new(predictor, steps)?,
        })
    }

    /// The tree of `tokens` if they are a sentence with its end. `observe` sees each transition that is taken.
    fn run<'a>(
        &self,
        tokens: &[Token],
        arena: &'a Bump,
        mut observe: impl FnMut(&Transition),
    ) -> Option<Tree<'a>> {
        let builder = &mut TreeBuilder::new(arena);
        let mut values = Values::new(builder);
        let mut stack = Vec::new();
        let mut steps = Vec::new();
        let mut rest = tokens;
        let mut top = Frame {
            state: self.machine.start,
            first_step: 0,
            children: 0,
        };
        loop {
            let state = &self.machine.states[top.state];
            let transition = state.predict(rest)?;
            observe(transition);
            steps.extend(&transition.steps);
            match transition.action {
                Action::Match(kind, next) => {
                    let (&token, after) = rest
                        .split_first()
                        .filter(|(token, _)| token.kind == kind.0)?;
                    if token.kind == END {
                        return values.finish();
                    }
                    values.shift(token);
                    rest = after;
                    top = top.after_child(next);
                }
                Action::Call(entry, next) => {
                    stack.push(top.after_child(next));
                    top = Frame {
                        state: entry,
                        first_step: steps.len(),
                        children: 0,
                    };
                }
                Action::Return => {
                    // The builder takes the steps as readback finds them, from last to first.
                    let own_steps = &mut steps[top.first_step..];
                    own_steps.reverse();
                    let Ok(()) =
                        values.reduce(state.rule.0, own_steps, top.children, state.is_composite);
                    steps.truncate(top.first_step);
                    top = stack.pop()?;
                }
            }
        }
    }
}

/// A rule that is being read.
#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    /// Where its own steps begin among those of all open rules.
    first_step: usize,
    children: usize,
}

impl Frame {
    fn after_child(self, state: StateId) -> Self {
        Self {
            state,
            children: self.children + 1,
            ..self
        }
    }
}

impl Engine for Predictive<'_> {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        _: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let (sentence, errors) = recover::mend(&self.machine, lexicon, text);
        let tree = sentence.and_then(|tokens| self.run(&tokens, arena, |_| ()));
        Ok(Parsed::new(tree, errors))
    }

    fn trace<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<(Parsed<'a>, Trace), Diagnostic> {
        let (mut probe, initial) = Probe::new(&self.machine);
        let input = Input::new(lexicon, text, &mut probe, initial);
        let mut decisions = Vec::new();
        let tree = self.run(&input.tokens, arena, |transition| {
            decisions.extend(transition.decisions())
        });
        let trace = trace::replay(self.syntax, &input, &decisions);
        Ok((input.into_parsed(tree), trace))
    }
}
