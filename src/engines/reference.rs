//! The default parser run straight from its LR parser, one edge of readback at a time.
//!
//! This is slow and plain. It is what `--trace` shows, and what the packed tables are tested against.

use bumpalo::Bump;

use super::trace::{Input, first_few, last_few};
use super::{Engine, Lr, Parsed, Trace, Tree, TreeBuilder, Wanted};
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::lr::{Choice, Decision, LrParser, Site, StateId};
use crate::runtime::build::Values;
use crate::runtime::probe::Probe;
use crate::runtime::token::Token;
use crate::source::{Diagnostic, Sources, Span};
use crate::tables::format::Lexicon;
use crate::tables::step_code;

/// How many words of a rule are shown on each side of a position.
const WORDS: usize = 10;

/// A deterministic LR parser with the default engine, which finds the tokens and parses when no trace is wanted.
pub(crate) struct Reference<'s> {
    pub(crate) syntax: &'s Syntax,
    pub(crate) sources: Sources,
    pub(crate) lr_parser: LrParser,
    pub(crate) engine: Lr,
}

impl Engine for Reference<'_> {
    fn parse<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
        _: Wanted,
    ) -> Result<Parsed<'a>, Diagnostic> {
        self.engine.parse(lexicon, text, arena, Wanted::Everything)
    }

    fn trace<'a>(
        &self,
        lexicon: &Lexicon,
        text: &str,
        arena: &'a Bump,
    ) -> Result<(Parsed<'a>, Trace), Diagnostic> {
        let (mut probe, initial) = Probe::new(&self.engine.packed, 0);
        let input = Input::new(lexicon, text, &mut probe, initial);
        let states = vec![StateId::default()];
        let mut run = Run {
            parser: self,
            input: &input,
            next: 0,
            states,
            trace: Trace::default(),
        };
        let tree = run.parse(arena);
        let trace = run.trace;
        Ok((input.into_parsed(tree), trace))
    }
}

impl Reference<'_> {
    /// The text of the alternative that has the position, with a dot there. For a start, that is the
    /// alternative of the position `after` it.
    fn place(&self, at: PositionId, after: PositionId) -> String {
        let network = &self.lr_parser.network;
        let own = network.positions[at].rule;
        if network.is_start(at) {
            let first = network.positions[after].span;
            let whole = self.alternative_around(own, first).unwrap_or_default();
            return self.dotted(own, whole, whole.start);
        }
        // A position other than the start may lie in the copy of another rule.
        let span = network.positions[at].span;
        for rule in std::iter::once(own).chain(self.syntax.rules.ids()) {
            if let Some(whole) = self.alternative_around(rule, span) {
                return self.dotted(rule, whole, span.end);
            }
        }
        self.dotted(own, span, span.end)
    }

    fn alternative_around(&self, rule: RuleId, part: Span) -> Option<Span> {
        let alternatives = self.syntax.rules[rule].body.alternatives();
        let holds_part = |whole: &Span| {
            whole.file == part.file && whole.start <= part.start && part.end <= whole.end
        };
        alternatives.iter().map(|one| one.span).find(holds_part)
    }

    /// The text `whole` of a rule, with a dot at the offset `dot`.
    fn dotted(&self, rule: RuleId, whole: Span, dot: u32) -> String {
        let before = self.sources.text(Span { end: dot, ..whole });
        let after = self.sources.text(Span {
            start: dot,
            ..whole
        });
        let mut words = nearest_words(before.split_whitespace().rev());
        words.reverse();
        words.push("•");
        words.extend(nearest_words(after.split_whitespace()));
        format!(
            "{} = {}",
            self.syntax.rules[rule].name.text,
            words.join(" ")
        )
    }
}

/// The first few of `words`, and `…` if there are more.
fn nearest_words<'w>(mut words: impl Iterator<Item = &'w str>) -> Vec<&'w str> {
    let mut nearest: Vec<&str> = words.by_ref().take(WORDS).collect();
    if words.next().is_some() {
        nearest.push("…");
    }
    nearest
}

struct Run<'r> {
    parser: &'r Reference<'r>,
    input: &'r Input<'r>,
    next: usize,
    /// Never empty.
    states: Vec<StateId>,
    trace: Trace,
}

impl Run<'_> {
    fn parse<'a>(&mut self, arena: &'a Bump) -> Option<Tree<'a>> {
        let LrParser {
            network, machine, ..
        } = &self.parser.lr_parser;
        let builder = &mut TreeBuilder::new(arena);
        let mut values = Values::new(builder);
        loop {
            let symbol = match self.choose(Site::Action(*self.states.last()?), 0)? {
                (Choice::Shift, _) if self.token().kind == TokenId::END.0 => {
                    self.record(0, "accept".to_owned());
                    return values.finish();
                }
                (Choice::Shift, why) => {
                    let token = self.token();
                    self.record(0, format!("shift{why}"));
                    values.shift(token);
                    self.next += 1;
                    Symbol::Token(TokenId(token.kind))
                }
                (Choice::At(end), why) => {
                    let rule = network.positions[end].rule;
                    self.record(0, format!("end at {}{why}", self.parser.place(end, end)));
                    let (steps, length) = self.read_back(end)?;
                    self.record(
                        length,
                        format!("reduce to {}", self.parser.syntax.name(Symbol::Rule(rule))),
                    );
                    let Ok(()) =
                        values.reduce(rule.0, &steps, length, network.rules[rule].composite);
                    self.states.truncate(self.states.len() - length);
                    Symbol::Rule(rule)
                }
            };
            self.states
                .push(machine.goto(*self.states.last()?, symbol)?);
        }
    }

    /// The packed steps of the handle that ends at a position, and its length.
    fn read_back(&mut self, mut at: PositionId) -> Option<(Vec<u32>, usize)> {
        let network = &self.parser.lr_parser.network;
        let mut ways = vec![network.positions[at].exit?.way];
        while network.positions[at].symbol.is_some() {
            let passed = ways.len() - 1;
            let uncovered = *self.states.iter().nth_back(ways.len())?;
            let (Choice::At(before), why) = self.choose(Site::Readback(uncovered, at), passed)?
            else {
                return None;
            };
            self.record(
                passed,
                format!("back to {}{why}", self.parser.place(before, at)),
            );
            ways.push(
                network.positions[before]
                    .edges
                    .iter()
                    .find(|edge| edge.to == at)?
                    .way,
            );
            at = before;
        }
        let steps = ways
            .iter()
            .flat_map(|&way| network.ways.backwards(way))
            .map(step_code);
        Some((steps.collect(), ways.len() - 1))
    }

    /// The choice at a site, and a remark if it took more than a parser's usual look. Records an error.
    fn choose(&mut self, site: Site, passed: usize) -> Option<(Choice, String)> {
        let lr_parser = &self.parser.lr_parser;
        let all = lr_parser
            .sites()
            .of(site.state(), |at| site == Site::Readback(site.state(), at));
        let (_, choices) = all.into_iter().find(|(other, _)| *other == site)?;
        let is_readback = matches!(site, Site::Readback(..));
        // A step of readback with one candidate needs no lookahead.
        if is_readback && let [only] = choices[..] {
            return Some((only, String::new()));
        }
        let first = Decision::Peek(lr_parser.decisions(site, &choices).into_iter().collect());
        let mut decision = &first;
        let mut seen = 0;
        while let Decision::Peek(branches) = decision
            && let Some(token) = self.input.tokens.get(self.next + seen)
        {
            decision = branches
                .iter()
                .find(|(kind, _)| kind.0 == token.kind)
                .map_or(&Decision::Error, |(_, next)| next);
            seen += 1;
        }
        let &Decision::Take(choice) = decision else {
            self.record(passed, "error".to_owned());
            return None;
        };
        let why = match seen {
            1 if is_readback => " (by the next token)".to_owned(),
            1 => String::new(),
            _ => format!(" (by the next {seen} tokens)"),
        };
        Some((choice, why))
    }

    fn token(&self) -> Token {
        self.input.tokens[self.next]
    }

    /// A row in which the last `passed` symbols are marked as the part of the handle that is read back.
    fn record(&mut self, passed: usize, action: String) {
        let Reference {
            syntax, lr_parser, ..
        } = self.parser;
        let name = |&state: &StateId| {
            lr_parser.machine.states[state]
                .symbol
                .map_or("", |symbol| syntax.name(symbol))
                .to_owned()
        };
        let (below, handle) = self.states[1..].split_at(self.states.len() - 1 - passed);
        let mut stack = last_few(below, name);
        if passed > 0 {
            stack = format!("{stack} ‹{}›", first_few(handle, name))
                .trim_start()
                .to_owned();
        }
        self.trace.step(stack, self.input.rest(self.next), action);
    }
}
