//! Finds every error of an input, and mends its tokens into a sentence.
//!
//! At an error, each edit of one token there or shortly before is tried (after Burke and Fisher). If
//! none lets the parse go on, tokens are skipped up to one that fits after a piece of the shortest
//! continuation (Röhrich). Edits that pass then race, and the one that gets furthest wins.
//!
//! The work is counted against an allowance that is linear in the input. Past it recovery tries
//! fewer edits, and far past it the rest of the input is skipped.

use alloc::collections::{BinaryHeap, VecDeque};
use alloc::vec::Vec;

use super::diagnose::{self, Brackets, Recognise, Repair, SyntaxError};
use super::format::{END, Lexicon, Parser};
use super::probe::{Probe, Stacks};
use super::scan::{Cursor, Scanner};
use super::token::{Lex, Span, Token};

/// How many tokens before an error an edit may lie.
const REACH_BACK: usize = 48;
/// An edit passes if this many tokens follow it and the error.
const PROOF: u32 = 3;
/// How many tokens of the continuation may be made up in the middle of the input.
const LONGEST_INSERTION: usize = 24;
/// How many more tokens may be skipped once an edit has passed.
const PATIENCE: u32 = 4;
/// The most edits that race over a long distance.
const FIELD: usize = 24;
/// The allowance in steps: a fixed part, and a part for each byte.
const ALLOWANCE: (u64, u64) = (2_000_000, 8);

/// A configuration between two tokens.
#[derive(Clone)]
struct Point {
    stacks: Stacks,
    at: Cursor,
}

#[derive(Clone)]
struct Edit {
    /// How many tokens before the error it lies.
    back: usize,
    inserted: Vec<u32>,
    skipped: Option<Span>,
    /// The place after what is skipped.
    resume: Cursor,
}

/// An edit, and how far the parse has come with it.
struct Trial {
    edit: Edit,
    point: Point,
    /// The offset of the next error, or `u32::MAX` if the input is accepted.
    ended: Option<u32>,
}

struct Recovery<'t> {
    probe: Probe<'t>,
    scanner: Scanner<'t>,
    tokens: Vec<Token>,
    brackets: Brackets,
    /// The points since the last repair, the latest first.
    recent: VecDeque<Point>,
    allowance: u64,
    /// The count of the probe's steps at which the allowance is spent.
    deadline: u64,
}

/// The first `most` errors, and the mended tokens unless there are more errors or no sentence is in reach.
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
    let allowance = ALLOWANCE.0 + ALLOWANCE.1 * text.len() as u64;
    let (scanner, brackets, recent) = (
        Scanner::new(lexicon, text),
        Brackets::default(),
        VecDeque::new(),
    );
    let mut recovery = Recovery {
        probe,
        scanner,
        tokens: Vec::new(),
        brackets,
        recent,
        allowance,
        deadline: allowance,
    };
    let (mut point, mut errors) = (
        Point {
            stacks,
            at: Cursor::default(),
        },
        Vec::new(),
    );
    while errors.len() < most {
        let Some(found) = recovery.read_on(point) else {
            return (Some(recovery.tokens), errors);
        };
        let known = recovery.probe.entries.len();
        let mut error = recovery.describe(found);
        let edit = (found.kind != END)
            .then(|| recovery.edit_one(&error.expected))
            .flatten();
        let edit = edit.map_or_else(|| recovery.resynchronise(&error.expected), Ok);
        recovery.probe.forget(known);
        let is_last = edit.is_err();
        let edit = edit.map_or_else(|skip_all| recovery.complete(skip_all), Some);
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
    fn is_thrifty(&self) -> bool {
        self.probe.steps > self.deadline
    }

    fn is_exhausted(&self) -> bool {
        self.probe.steps > self.deadline + 8 * self.allowance
    }

    fn read(&mut self, point: &Point) -> (Token, Cursor, Option<Stacks>) {
        let junk = self.scanner.junk();
        let read = diagnose::read(
            &mut self.probe,
            &point.stacks,
            &mut self.scanner,
            point.at,
            junk,
        );
        self.probe.steps += 2 + u64::from(read.0.span.end.saturating_sub(point.at.offset) / 8);
        read
    }

    /// Takes tokens up to one that does not fit. This costs nothing of the allowance.
    fn read_on(&mut self, mut point: Point) -> Option<Token> {
        let steps = self.probe.steps;
        self.recent.clear();
        loop {
            let (token, at, next) = self.read(&point);
            self.recent.truncate(REACH_BACK);
            self.recent.push_front(point);
            let Some(stacks) = next else {
                self.deadline += self.probe.steps - steps;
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
        let stacks = self.recent[0].stacks.clone();
        let mut error = SyntaxError::new(
            found,
            diagnose::expected(&mut self.probe, &stacks, self.scanner.junk()),
        );
        error.open = self.brackets.innermost(&self.tokens, &self.scanner);
        if !self.is_thrifty() {
            error.summary = self.probe.summary(&stacks, &error.expected);
            error.reading = self.probe.continuation(stacks).map(|continuation| {
                let (rule, first) = self.probe.reading(&continuation);
                (
                    rule,
                    first.and_then(|first| Some(self.tokens.get(first as usize)?.span.start)),
                )
            });
        }
        error
    }

    /// The best insertion, deletion or replacement of one token.
    fn edit_one(&mut self, expected: &[u32]) -> Option<Edit> {
        let mut edits = Vec::new();
        for back in 0..if self.is_thrifty() {
            1
        } else {
            self.recent.len()
        } {
            let point = self.recent[back].clone();
            let (token, after, _) = self.read(&point);
            let keep = Edit {
                back,
                inserted: Vec::new(),
                skipped: None,
                resume: point.at,
            };
            let delete = keep.clone().skipping(token, after);
            let earlier = (back > 0)
                .then(|| diagnose::expected(&mut self.probe, &point.stacks, self.scanner.junk()));
            for &kind in earlier
                .as_deref()
                .unwrap_or(expected)
                .iter()
                .filter(|&&kind| kind != END)
            {
                // Punctuation is most easily forgotten, but a new bracket or word changes what was meant.
                let rank = match self.scanner.lexicon.tokens[kind as usize].name.as_bytes() {
                    [b'"', first, ..] if first.is_ascii_alphanumeric() => 4,
                    [b'"', ..] if self.scanner.nesting(kind) > 0 => 2,
                    [b'"', ..] => 0,
                    _ => 3,
                };
                edits.push((back + rank, Some(kind), keep.clone()));
                edits.push((back + rank + 4, Some(kind), delete.clone()));
            }
            edits.push((back + 1, None, delete));
        }
        // A heap, as the sort of slices is slow to compile, and each generated module would compile it.
        let mut order = BinaryHeap::new();
        edits
            .iter()
            .enumerate()
            .for_each(|(index, edit)| order.push((edit.0, index)));
        let mut trials = Vec::new();
        for (_, index) in order.into_sorted_vec() {
            let (_, kind, edit) = edits[index].clone();
            let back = edit.back;
            let stacks = &self.recent[back].stacks;
            let Some(stacks) = kind.map_or(Some(stacks.clone()), |kind| {
                self.probe.advance(stacks, kind)
            }) else {
                continue;
            };
            self.enter(&mut trials, edit, kind.as_slice(), stacks, PROOF);
            if self.is_exhausted() || self.is_thrifty() && !trials.is_empty() {
                break;
            }
        }
        self.race(trials)
    }

    /// The best edit that skips tokens up to an anchor, or else the one that skips all that is left.
    fn resynchronise(&mut self, expected: &[u32]) -> Result<Edit, Edit> {
        let (lexicon, junk, point) = (
            self.scanner.lexicon,
            self.scanner.junk(),
            self.recent[0].clone(),
        );
        let panics = lexicon.tokens.iter().any(|facts| facts.recover);
        let (mut bridges, mut anchors) = (Vec::new(), alloc::vec![false; junk as usize + 1]);
        for (inserted, stacks) in self.bridges(point.stacks, expected) {
            let mut next = diagnose::expected(&mut self.probe, &stacks, junk);
            next.retain(|&kind| !panics || lexicon.tokens[kind as usize].recover);
            next.iter().for_each(|&kind| anchors[kind as usize] = true);
            bridges.push((inserted, stacks, next));
        }
        let mut edit = Edit {
            back: 0,
            inserted: Vec::new(),
            skipped: None,
            resume: point.at,
        };
        let (mut trials, mut patience) = (
            Vec::new(),
            if panics || self.is_thrifty() {
                1
            } else {
                PATIENCE
            },
        );
        while patience > 0 {
            let (token, after) = self.scanner.lex(edit.resume, |kind| anchors[kind as usize]);
            if token.kind == END {
                break;
            }
            if anchors[token.kind as usize] && !self.is_exhausted() {
                let known = self.probe.entries.len();
                for (inserted, stacks, _) in bridges
                    .iter()
                    .filter(|it| it.2.binary_search(&token.kind).is_ok())
                {
                    self.enter(
                        &mut trials,
                        edit.clone(),
                        inserted,
                        stacks.clone(),
                        if panics { 1 } else { PROOF },
                    );
                }
                if trials.is_empty() {
                    self.probe.forget(known);
                }
            }
            patience -= u32::from(!trials.is_empty());
            edit = edit.skipping(token, after);
        }
        self.race(trials).ok_or(edit)
    }

    /// What may be made up before an anchor, the shortest first: nothing, any one token, or a front of the continuation.
    fn bridges(&mut self, stacks: Stacks, expected: &[u32]) -> Vec<(Vec<u32>, Stacks)> {
        let mut bridges = Vec::from([(Vec::new(), stacks.clone())]);
        if self.is_thrifty() {
            return bridges;
        }
        let (mut continuation, mut inserted) =
            (self.probe.continuation(stacks.clone()), Vec::new());
        while let Some(from) = continuation.filter(|_| inserted.len() < LONGEST_INSERTION) {
            let Some((kind, next)) = self.probe.proceed(&from, self.scanner.junk()) else {
                break;
            };
            inserted.push(kind);
            bridges.extend(
                next.as_ref()
                    .map(|next| (inserted.clone(), next.stacks.clone())),
            );
            continuation = next;
        }
        let mut longer = bridges.split_off(bridges.len().min(2));
        for &kind in expected.iter().filter(|&&kind| kind != END) {
            bridges.extend(
                self.probe
                    .advance(&stacks, kind)
                    .map(|next| (Vec::from([kind]), next)),
            );
        }
        bridges.append(&mut longer);
        bridges
    }

    /// Makes up what is missing at the end. A grammar's shortest sentence can be exponentially long.
    fn complete(&mut self, mut edit: Edit) -> Option<Edit> {
        let most = 100_000 + 16 * self.tokens.len();
        let deadline = self.probe.steps + 64 * most as u64;
        let mut continuation = self.probe.continuation(self.recent[0].stacks.clone())?;
        while edit.inserted.len() < most && self.probe.steps < deadline {
            let (kind, Some(next)) = self.probe.proceed(&continuation, self.scanner.junk())? else {
                return Some(edit);
            };
            edit.inserted.push(kind);
            continuation = next;
        }
        None
    }

    /// Adds an edit to the trials if `proof` tokens follow. `stacks` has taken the tokens `inserted`.
    fn enter(
        &mut self,
        trials: &mut Vec<Trial>,
        edit: Edit,
        inserted: &[u32],
        stacks: Stacks,
        mut proof: u32,
    ) {
        let at = inserted
            .iter()
            .fold(edit.resume, |at, &kind| self.scanner.passing(at, kind));
        let (mut back, mut trial) = (
            edit.back,
            Trial {
                edit,
                point: Point { stacks, at },
                ended: None,
            },
        );
        while proof > 0 && trial.ended.is_none() {
            while back > 0 && self.recent[back].at.offset < trial.point.at.offset {
                back -= 1;
            }
            // A trial that has fallen in with the parse before it would meet the same error.
            let old = &self.recent[back];
            if old.at == trial.point.at && self.probe.agree(&old.stacks, &trial.point.stacks) {
                return;
            }
            self.step(&mut trial);
            proof -= u32::from(
                trial.ended.is_none() && trial.point.at.offset > self.recent[0].at.offset,
            );
        }
        if trial.ended.is_none_or(|offset| offset == u32::MAX) {
            trial.edit.inserted = inserted.to_vec();
            trials.push(trial);
        }
    }

    fn step(&mut self, trial: &mut Trial) {
        match self.read(&trial.point) {
            (token, _, None) => trial.ended = Some(token.span.start),
            (token, ..) if token.kind == END => trial.ended = Some(u32::MAX),
            (_, at, Some(stacks)) => trial.point = Point { stacks, at },
        }
    }

    /// The first of the trials that get furthest. They run abreast, so those that meet can be merged.
    fn race(&mut self, mut trials: Vec<Trial>) -> Option<Edit> {
        let (mut goal, mut stride) = (
            trials.iter().map(|trial| trial.point.at.offset).max()?,
            8u32,
        );
        while trials.len() > 1 && trials[0].ended.is_none() && !self.is_thrifty() || stride == 8 {
            for trial in &mut trials {
                while trial.ended.is_none() && trial.point.at.offset <= goal && !self.is_exhausted()
                {
                    self.step(trial);
                }
            }
            let reach = |trial: &Trial| trial.ended.unwrap_or(u32::MAX);
            let furthest = trials.iter().map(reach).max()?;
            let mut field: Vec<Trial> = Vec::new();
            for trial in trials.into_iter().filter(|trial| reach(trial) == furthest) {
                let (at, stacks) = (trial.point.at, &trial.point.stacks);
                let has_room = field.len() < if stride < 256 { 8 * FIELD } else { FIELD };
                if has_room
                    && !field.iter().any(|old| {
                        old.point.at == at && self.probe.agree(&old.point.stacks, stacks)
                    })
                {
                    field.push(trial);
                }
            }
            (trials, goal, stride) = (field, goal.saturating_add(stride), stride.saturating_mul(2));
        }
        trials.into_iter().next().map(|trial| trial.edit)
    }

    /// The point after the edit.
    fn apply(&mut self, edit: Edit, repair: &mut Repair) -> Option<Point> {
        let Point {
            mut stacks,
            at: Cursor { offset, .. },
        } = self.recent[edit.back].clone();
        self.tokens.truncate(self.tokens.len() - edit.back);
        self.brackets.0.truncate(self.tokens.len());
        let mut at = edit.resume;
        for &kind in &edit.inserted {
            (stacks, at) = (
                self.probe.advance(&stacks, kind)?,
                self.scanner.passing(at, kind),
            );
            self.tokens.push(Token {
                kind,
                span: Span {
                    start: offset,
                    end: offset,
                },
                missing: true,
            });
        }
        *repair = Repair {
            at: offset,
            inserted: edit.inserted,
            skipped: edit.skipped,
        };
        Some(Point { stacks, at })
    }
}

impl Edit {
    /// Also skips the next token. One with text leaves no trace in the layout.
    fn skipping(self, token: Token, after: Cursor) -> Self {
        if token.span.start == token.span.end {
            return Self {
                resume: after,
                ..self
            };
        }
        let skipped = Span {
            start: self.skipped.unwrap_or(token.span).start,
            end: token.span.end,
        };
        Self {
            skipped: Some(skipped),
            resume: Cursor {
                offset: after.offset,
                ..self.resume
            },
            ..self
        }
    }
}
