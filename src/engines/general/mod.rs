//! Runs a shift-reduce parser of a plain grammar: a textbook's table, or a general LR(k) machine.
//!
//! A first pass finds the exact tokens, or the first error, by trying each token on stacks that
//! persist. The second parses deterministically. On the right-linear form, the reductions that end a
//! rule are its readback, and their ways add up to the author's node.

use bumpalo::Bump;

use super::trace::{Input, last_few};
use super::{Engine, Parsed, Trace, Tree, TreeBuilder, Wanted};
use crate::automaton::{Expansion, Network, Plain, ProductionId};
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::lr::{Action, Cell, Construction, ShiftReduce, StateId};
use crate::runtime::build::Values;
use crate::runtime::diagnose::Recognise;
use crate::source::{Diagnostic, Id, Limits};
use crate::tables::format::Lexicon;
use crate::tables::step_code;

pub(crate) struct GeneralEngine<'s> {
    syntax: &'s Syntax,
    /// The automata that the parser's plain grammar was made from.
    source: Network,
    parser: ShiftReduce,
}

impl Engine for GeneralEngine<'_> {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        _: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let input = self.input(lexicon, text);
        let tree = if input.error.is_none() {
            self.run(&input, arena, None)
        } else {
            None
        };
        Ok(input.into_parsed(tree))
    }

    fn trace<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<(Parsed<'a>, Trace), Diagnostic> {
        let input = self.input(lexicon, text);
        let mut trace = Trace::default();
        let tree = self.run(&input, arena, Some(&mut trace));
        Ok((input.into_parsed(tree), trace))
    }
}

impl<'s> GeneralEngine<'s> {
    pub(crate) fn new(
        syntax: &'s Syntax,
        construction: Construction,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let source = Network::new(syntax, &Expansion::default(), limits)?;
        let parser = construction.parser(syntax, &Plain::new(syntax, &source, limits)?, limits)?;
        Ok(Self {
            syntax,
            source,
            parser,
        })
    }

    fn input<'i>(&self, lexicon: &'i Lexicon, text: &'i str) -> Input<'i> {
        let initial = Stack {
            top: StateId::default(),
            link: None,
        };
        Input::new(
            lexicon,
            text,
            &mut Stacks {
                parser: &self.parser,
                links: Vec::new(),
            },
            vec![initial],
        )
    }

    fn run<'a>(
        &self,
        input: &Input,
        arena: &'a Bump,
        mut trace: Option<&mut Trace>,
    ) -> Option<Tree<'a>> {
        let Self {
            syntax,
            source,
            parser,
        } = self;
        // The other rules are those of the right-linear form, and make no nodes.
        let is_written = |symbol: Symbol| match symbol {
            Symbol::Rule(rule) => rule.index() < syntax.rules.len(),
            Symbol::Token(_) => true,
        };
        let builder = &mut TreeBuilder::new(arena);
        let mut values = Values::new(builder);
        let mut top = StateId::default();
        let mut cells = Vec::<Cell>::new();
        let mut next = 0;
        // What the reductions since the last node have found of the next one.
        let mut steps = Vec::new();
        let mut length = 0;
        let mut lookahead = Vec::new();
        loop {
            lookahead.clear();
            lookahead.extend(
                input.tokens[next..]
                    .iter()
                    .take(parser.k.max(1))
                    .map(|token| TokenId(token.kind)),
            );
            let (row, depth) = parser.row(top, cells.iter().rev().copied());
            let action = parser.fitting(row, &lookahead).next();
            if let Some(trace) = &mut trace {
                let action = self.describe(action, top, &lookahead, depth);
                trace.step(self.stack_text(top, &cells), input.rest(next), action);
            }
            let symbol = match action? {
                Action::Shift if lookahead[0] == TokenId::END => return values.finish(),
                Action::Shift => {
                    values.shift(input.tokens[next]);
                    next += 1;
                    Symbol::Token(lookahead[0])
                }
                Action::Reduce(production) => {
                    let production = &parser.plain.productions[production];
                    let height = cells.len() - production.symbols.len();
                    if let Some(lowest) = cells.get(height) {
                        top = lowest.below;
                    }
                    cells.truncate(height);
                    for &way in production.ways.iter().rev() {
                        steps.extend(source.ways.backwards(way).map(step_code));
                    }
                    length += production
                        .symbols
                        .iter()
                        .filter(|&&symbol| is_written(symbol))
                        .count();
                    if is_written(Symbol::Rule(production.rule)) {
                        let composite = source.rules[production.rule].composite;
                        let Ok(()) = values.reduce(production.rule.0, &steps, length, composite);
                        steps.clear();
                        length = 0;
                    }
                    Symbol::Rule(production.rule)
                }
            };
            cells.push(Cell { symbol, below: top });
            top = parser.goto(top, symbol)?;
        }
    }

    fn stack_text(&self, top: StateId, cells: &[Cell]) -> String {
        let below = last_few(cells, |&Cell { symbol, below }| {
            format!(
                "{} {}",
                below.0,
                self.parser.plain.name(self.syntax, symbol)
            )
        });
        format!("{below} {}", top.0).trim_start().to_owned()
    }

    fn describe(
        &self,
        action: Option<Action>,
        top: StateId,
        lookahead: &[TokenId],
        depth: usize,
    ) -> String {
        match action {
            None => "error".to_owned(),
            Some(Action::Shift) => match self.parser.goto(top, Symbol::Token(lookahead[0])) {
                Some(to) if lookahead[0] != TokenId::END => format!("shift {}", to.0),
                _ => "accept".to_owned(),
            },
            Some(Action::Reduce(production)) => {
                let look = if depth > 0 {
                    format!(" (after a look {depth} deep into the stack)")
                } else {
                    String::new()
                };
                format!(
                    "reduce {}{look}",
                    self.parser.plain.production_text(self.syntax, production)
                )
            }
        }
    }
}

/// A top state, and the index of the link below it.
#[derive(Clone, Copy)]
struct Stack {
    top: StateId,
    link: Option<u32>,
}

/// Stacks that share their lower parts. Where one token does not decide, every action is followed;
/// the wrong ones die within k tokens.
struct Stacks<'p> {
    parser: &'p ShiftReduce,
    /// A symbol, and the stack below it.
    links: Vec<(Symbol, Stack)>,
}

impl Stacks<'_> {
    fn below(&self, stack: Stack) -> impl Iterator<Item = (Symbol, Stack)> {
        let link = |stack: Stack| stack.link.map(|link| self.links[link as usize]);
        std::iter::successors(link(stack), move |&(_, below)| link(below))
    }

    fn push(&mut self, stack: Stack, symbol: Symbol) -> Option<Stack> {
        let top = self.parser.goto(stack.top, symbol)?;
        self.links.push((symbol, stack));
        Some(Stack {
            top,
            link: Some(u32::try_from(self.links.len() - 1).ok()?),
        })
    }

    fn reduce(&mut self, stack: Stack, production: ProductionId) -> Option<Stack> {
        let production = &self.parser.plain.productions[production];
        let uncovered = self
            .below(stack)
            .take(production.symbols.len())
            .last()
            .map_or(stack, |(_, below)| below);
        self.push(uncovered, Symbol::Rule(production.rule))
    }
}

impl Recognise for Stacks<'_> {
    type Configuration = Vec<Stack>;

    fn advance(&mut self, from: &Vec<Stack>, token: u32) -> Option<Vec<Stack>> {
        let parser = self.parser;
        let known = self.links.len();
        let token = TokenId(token);
        let mut pending = from.clone();
        let mut shifted = Vec::new();
        while let Some(stack) = pending.pop() {
            let cells = self.below(stack).map(|(symbol, below)| Cell {
                symbol,
                below: below.top,
            });
            let (row, _) = parser.row(stack.top, cells);
            for action in parser.fitting(row, &[token]) {
                match action {
                    Action::Shift if token == TokenId::END => shifted.push(stack),
                    Action::Shift => shifted.extend(self.push(stack, Symbol::Token(token))),
                    Action::Reduce(production) => pending.extend(self.reduce(stack, production)),
                }
            }
        }
        if shifted.is_empty() {
            self.links.truncate(known);
            return None;
        }
        Some(shifted)
    }
}

#[cfg(test)]
mod tests;
