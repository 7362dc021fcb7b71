//! Finds every error of an input, and mends its tokens into a sentence.
//!
//! The input is read up to a token that does not fit. `edits` proposes what to insert or skip
//! there, and `trial` picks the edit with which the parser gets furthest. That is applied to the
//! tokens, and reading goes on.
//!
//! The work is counted against an allowance that is linear in the input. Past it recovery tries
//! fewer edits, and far past it the rest of the input is skipped.

use alloc::vec::Vec;

use super::diagnose::{Brackets, Recognise, Repair, SyntaxError};
use super::edits::BestEdit;
use super::format::{END, Lexicon, Parser};
use super::probe::{Probe, Stacks};
use super::scan::{Cursor, Scanner};
use super::token::{Span, Token};
use super::trial::{Edit, Point, Tester};

/// How many tokens before an error an edit may lie.
const REACH_BACK: usize = 48;
/// At the end of the input so many tokens may be made up, and some more for each that was read.
/// A grammar's shortest sentence can be exponentially long.
const LONGEST_COMPLETION: usize = 100_000;
const COMPLETION_PER_TOKEN: usize = 16;
const STEPS_PER_COMPLETING_TOKEN: u64 = 64;

struct Recovery<'t> {
    tester: Tester<'t>,
    /// The mended input so far.
    tokens: Vec<Token>,
    brackets: Brackets,
}

/// The first `most` errors, and the mended tokens unless there are more errors or no sentence is in
/// reach.
pub fn mend(
    lexicon: &Lexicon,
    parser: &Parser,
    start: u32,
    text: &str,
    most: usize,
) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
    let (probe, stacks) = Probe::new(parser, start);
    mend_with(lexicon, probe, stacks, text, most)
}

/// The same with a given recogniser, from its initial configuration `stacks`.
pub fn mend_with<'t>(
    lexicon: &'t Lexicon,
    probe: Probe<'t>,
    stacks: Stacks,
    text: &'t str,
    most: usize,
) -> (Option<Vec<Token>>, Vec<SyntaxError>) {
    let mut recovery = Recovery {
        tester: Tester::new(probe, Scanner::new(lexicon, text), text.len()),
        tokens: Vec::new(),
        brackets: Brackets::default(),
    };
    let mut point = Point {
        stacks,
        at: Cursor::default(),
    };
    let mut errors = Vec::new();
    while errors.len() < most {
        let Some(found) = recovery.read_on(point) else {
            return (Some(recovery.tokens), errors);
        };
        let known = recovery.tester.probe.entries.len();
        let mut error = recovery.describe(found);
        let best = recovery.tester.best_edit(found.kind, &error.expected);
        // Only the edit is kept. The stacks of all that was tried are not needed again.
        recovery.tester.probe.forget(known);
        let is_last = matches!(best, BestEdit::SkipTheRest(_));
        let edit = match best {
            BestEdit::Resume(edit) => Some(edit),
            BestEdit::SkipTheRest(edit) => recovery.complete(edit),
        };
        let next = edit.and_then(|edit| recovery.apply(edit, &mut error.repair));
        errors.push(error);
        match next {
            Some(_) if is_last => return (Some(recovery.tokens), errors),
            Some(next) => point = next,
            None => break,
        }
    }
    (None, errors)
}

impl Recovery<'_> {
    /// Takes tokens up to one that does not fit, and gives that. `None` if the input is accepted.
    fn read_on(&mut self, mut point: Point) -> Option<Token> {
        let tester = &mut self.tester;
        let steps_before = tester.probe.steps;
        tester.recent.clear();
        loop {
            let (token, at, next) = tester.read(&point);
            tester.recent.truncate(REACH_BACK);
            tester.recent.push_front(point);
            let Some(stacks) = next else {
                // Reading what is correct costs nothing of the allowance.
                tester.deadline += tester.probe.steps - steps_before;
                return Some(token);
            };
            if token.kind == END {
                return None;
            }
            self.tokens.push(token);
            point = Point { stacks, at };
        }
    }

    fn describe(&mut self, found: Token) -> SyntaxError {
        let tester = &mut self.tester;
        let stacks = tester.recent[0].stacks.clone();
        let mut error = SyntaxError::new(found, tester.expected(&stacks));
        error.open = self.brackets.innermost(&self.tokens, &tester.scanner);
        // The rest only makes the message nicer.
        if tester.is_thrifty() {
            return error;
        }
        error.summary = tester.probe.summary(&stacks, &error.expected);
        if let Some(continuation) = tester.probe.continuation(stacks) {
            let (rule, first) = tester.probe.reading(&continuation);
            let first_token = first.and_then(|index| self.tokens.get(index as usize));
            error.reading = Some((rule, first_token.map(|token| token.span.start)));
        }
        error
    }

    /// Lets `edit` also insert what is missing at the end, unless that is too much.
    fn complete(&mut self, mut edit: Edit) -> Option<Edit> {
        let Tester {
            probe,
            scanner,
            recent,
            ..
        } = &mut self.tester;
        let most = LONGEST_COMPLETION + COMPLETION_PER_TOKEN * self.tokens.len();
        let deadline = probe.steps + STEPS_PER_COMPLETING_TOKEN * most as u64;
        let mut continuation = probe.continuation(recent[0].stacks.clone())?;
        while edit.inserted.len() < most && probe.steps < deadline {
            let (kind, Some(next)) = probe.proceed(&continuation, scanner.junk())? else {
                return Some(edit);
            };
            edit.inserted.push(kind);
            continuation = next;
        }
        None
    }

    /// Changes the tokens, says so in `repair`, and gives the point after the edit.
    fn apply(&mut self, edit: Edit, repair: &mut Repair) -> Option<Point> {
        let tester = &mut self.tester;
        let before = &tester.recent[edit.back];
        let offset = before.at.offset;
        let mut point = Point {
            stacks: before.stacks.clone(),
            at: edit.resume,
        };
        // The tokens between the edit and the error will be read again.
        self.tokens.truncate(self.tokens.len() - edit.back);
        self.brackets.0.truncate(self.tokens.len());
        let span = Span {
            start: offset,
            end: offset,
        };
        for &kind in &edit.inserted {
            point.stacks = tester.probe.advance(&point.stacks, kind)?;
            point.at = tester.scanner.passing(point.at, kind);
            self.tokens.push(Token {
                kind,
                span,
                missing: true,
            });
        }
        *repair = Repair {
            at: offset,
            inserted: edit.inserted,
            skipped: edit.skipped,
        };
        Some(point)
    }
}
