//! Acceptable-set recovery, with the set taken from the shortest continuation (Röhrich).
//!
//! At an error, the continuation is the shortest input that would empty the stack. A token is
//! acceptable if it can stand after some front of it. The input is skipped up to an acceptable
//! token, and the shortest such front is made up. The stack itself is never touched, so the result
//! is a sentence.

use super::machine::Machine;
use super::probe::{Probe, Stack, Stacks};
use crate::runtime::diagnose::{self, Brackets, Recognise, Repair, SyntaxError};
use crate::runtime::scan::{Cursor, Scanner};
use crate::runtime::token::{Lex, Span, Token};
use crate::tables::format::{END, Lexicon};

/// The work that all repairs of an input may take: a fixed part, and a part for each byte.
const FIXED_ALLOWANCE: u64 = 2_000_000;
const ALLOWANCE_PER_BYTE: u64 = 32;

/// The errors of `text`, and its tokens as a sentence with its end, unless recovery gives up.
pub(super) fn mend(
    machine: &Machine,
    lexicon: &Lexicon,
    text: &str,
) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
    let (mut probe, mut stacks) = Probe::new(machine);
    let mut scanner = Scanner::new(lexicon, text);
    let mut tokens = Vec::new();
    let mut errors = Vec::new();
    let mut brackets = Brackets::default();
    let mut at = Cursor::default();
    let junk = scanner.junk();
    let mut allowance = FIXED_ALLOWANCE + ALLOWANCE_PER_BYTE * text.len() as u64;
    // The count of tokens after the last repair. One that lets no token through would be tried forever.
    let mut repaired = None;
    loop {
        let (token, after, next) = diagnose::read(&mut probe, &stacks, &mut scanner, at, junk);
        if let Some(next) = next {
            tokens.push(token);
            if token.kind == END {
                return (Some(tokens), errors);
            }
            stacks = next;
            at = after;
            continue;
        }
        let deadline = probe.work + allowance;
        let mut error = SyntaxError::new(token, diagnose::expected(&mut probe, &stacks, junk));
        error.open = brackets.innermost(&tokens, &scanner);
        let resumed =
            Continuation::new(&mut probe, stacks, junk, deadline).resume(&mut scanner, at);
        let Some((repair, next, after)) = resumed.filter(|_| repaired != Some(tokens.len())) else {
            errors.push(error);
            return (None, errors);
        };
        let span = Span {
            start: repair.at,
            end: repair.at,
        };
        tokens.extend(repair.inserted.iter().map(|&kind| Token {
            kind,
            span,
            missing: true,
        }));
        repaired = Some(tokens.len());
        errors.push(SyntaxError { repair, ..error });
        stacks = next;
        at = after;
        allowance = deadline.saturating_sub(probe.work);
    }
}

/// The shortest continuation, followed only as far as the questions about it need.
struct Continuation<'p, 'm> {
    probe: &'p mut Probe<'m>,
    tokens: Vec<u32>,
    /// The configuration before each of the tokens, and after the last.
    points: Vec<Stacks>,
    /// The stack that gives the next token, unless that is the end.
    lead: Option<Stack>,
    /// For each kind that has been asked about, how many of the tokens it needs, if any will do.
    distances: Vec<Option<Option<usize>>>,
    /// The probe's work at which the search gives up.
    deadline: u64,
}

impl<'p, 'm> Continuation<'p, 'm> {
    fn new(probe: &'p mut Probe<'m>, from: Stacks, kinds: u32, deadline: u64) -> Self {
        let distances = vec![None; kinds as usize];
        Self {
            probe,
            tokens: Vec::new(),
            lead: Some(from.0),
            points: vec![from],
            distances,
            deadline,
        }
    }

    fn extend(&mut self) -> Option<()> {
        let (token, lead) = self
            .probe
            .proceed(self.lead.take()?, self.deadline)
            .filter(|(token, _)| token.0 != END)?;
        self.points
            .push(self.probe.advance(self.points.last()?, token.0)?);
        self.tokens.push(token.0);
        self.lead = Some(lead);
        Some(())
    }

    /// How many tokens have to be made up before one of this kind can stand; `None` if it is not acceptable.
    fn distance(&mut self, kind: u32) -> Option<usize> {
        if let Some(known) = *self.distances.get(kind as usize)? {
            return known;
        }
        let mut distance = 0;
        let found = loop {
            if self.probe.work > self.deadline
                || distance == self.points.len() && self.extend().is_none()
            {
                break None;
            }
            if self.probe.advance(&self.points[distance], kind).is_some() {
                break Some(distance);
            }
            distance += 1;
        };
        self.distances[kind as usize] = Some(found);
        found
    }

    /// Skips from `at` to an acceptable token, and gives the repair with the configuration and the
    /// place after it. Fails only if the allowance is spent.
    fn resume(mut self, scanner: &mut Scanner, mut at: Cursor) -> Option<(Repair, Stacks, Cursor)> {
        let mut repair = Repair {
            at: at.offset,
            ..Repair::default()
        };
        loop {
            let (token, after) = scanner.lex(at, |kind| self.distance(kind).is_some());
            if let Some(distance) = self.distance(token.kind) {
                repair.inserted = self.tokens[..distance].to_vec();
                let at = repair
                    .inserted
                    .iter()
                    .fold(at, |at, &kind| scanner.passing(at, kind));
                return Some((repair, self.points.swap_remove(distance), at));
            }
            if token.kind == END {
                return None;
            }
            if token.span.start == token.span.end {
                at = after;
            } else {
                // Skipped text leaves no trace in the layout.
                at.offset = after.offset;
                repair.skipped = Some(Span {
                    start: repair.skipped.unwrap_or(token.span).start,
                    end: token.span.end,
                });
            }
        }
    }
}
