//! Tries out edits of the input at a syntax error, and picks the best.
//!
//! An edit *passes* if the parser can read a few tokens beyond the error with it. The edits that
//! pass then *race* through the input, and the one that gets furthest before its next error wins.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::diagnose;
use super::format::END;
use super::probe::{Probe, Stacks};
use super::scan::{Cursor, Scanner};
use super::token::{Span, Token};

/// The allowance of steps has a fixed part, and a part for each byte of the input.
const FIXED_ALLOWANCE: u64 = 2_000_000;
const ALLOWANCE_PER_BYTE: u64 = 8;
/// Recovery gives up when it has overdrawn its allowance by so many times that.
const MOST_OVERDRAFT: u64 = 8;
/// Scanning a token costs so many steps, and one more for each `BYTES_PER_STEP` of it.
const STEPS_PER_TOKEN: u64 = 2;
const BYTES_PER_STEP: u32 = 8;
/// The second stage of a race is so many bytes long, and each next one twice as long.
const FIRST_STRIDE: u32 = 8;
/// From a stage of so many bytes on, fewer edits may race.
const LONG_STRIDE: u32 = 256;
const LARGEST_FIELD: usize = 192;
const LARGEST_LONG_FIELD: usize = 24;

/// A configuration between two tokens.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) stacks: Stacks,
    pub(super) at: Cursor,
}

#[derive(Clone)]
pub(super) struct Edit {
    /// How many tokens before the error it lies.
    pub(super) back: usize,
    pub(super) inserted: Vec<u32>,
    pub(super) skipped: Option<Span>,
    /// The place after what is skipped.
    pub(super) resume: Cursor,
}

impl Edit {
    /// An edit that changes nothing yet.
    pub(super) fn new(back: usize, at: Cursor) -> Self {
        Self {
            back,
            inserted: Vec::new(),
            skipped: None,
            resume: at,
        }
    }

    /// Also skips the next token, after which the scanner stands at `after`.
    pub(super) fn skip(&mut self, token: Token, after: Cursor) {
        // A token with no text is made by the layout, and is gone only if the layout moves on.
        if token.span.start == token.span.end {
            self.resume = after;
            return;
        }
        // One with text leaves no trace there: a skipped bracket opens nothing.
        self.resume.offset = after.offset;
        self.skipped.get_or_insert(token.span).end = token.span.end;
    }
}

/// An edit, and how far the parse has come with it.
pub(super) struct Trial {
    edit: Edit,
    point: Point,
    status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Running,
    Accepted,
    /// There is another error at this offset.
    Failed(u32),
}

impl Trial {
    fn is_running(&self) -> bool {
        self.status == Status::Running
    }

    /// The offset up to which it is not known to fail.
    fn reach(&self) -> u32 {
        match self.status {
            Status::Running | Status::Accepted => u32::MAX,
            Status::Failed(offset) => offset,
        }
    }
}

/// Reads the input from any point, and keeps count of the work.
pub(super) struct Tester<'t> {
    pub(super) probe: Probe<'t>,
    pub(super) scanner: Scanner<'t>,
    /// The points since the last repair, the latest first. The error lies right after that.
    pub(super) recent: VecDeque<Point>,
    allowance: u64,
    /// The count of the probe's steps at which the allowance is spent.
    pub(super) deadline: u64,
}

impl<'t> Tester<'t> {
    pub(super) fn new(probe: Probe<'t>, scanner: Scanner<'t>, bytes: usize) -> Self {
        let allowance = FIXED_ALLOWANCE + ALLOWANCE_PER_BYTE * bytes as u64;
        Self {
            probe,
            scanner,
            recent: VecDeque::new(),
            allowance,
            deadline: allowance,
        }
    }

    /// Whether the allowance is spent, so that only the cheapest edits are tried.
    pub(super) fn is_thrifty(&self) -> bool {
        self.probe.steps > self.deadline
    }

    /// Whether no more edits are tried at all.
    pub(super) fn is_exhausted(&self) -> bool {
        self.probe.steps > self.deadline + MOST_OVERDRAFT * self.allowance
    }

    /// As [`diagnose::read`].
    pub(super) fn read(&mut self, point: &Point) -> (Token, Cursor, Option<Stacks>) {
        let junk = self.scanner.junk();
        let (token, after, next) = diagnose::read(
            &mut self.probe,
            &point.stacks,
            &mut self.scanner,
            point.at,
            junk,
        );
        let bytes = token.span.end.saturating_sub(point.at.offset);
        self.probe.steps += STEPS_PER_TOKEN + u64::from(bytes / BYTES_PER_STEP);
        (token, after, next)
    }

    pub(super) fn expected(&mut self, stacks: &Stacks) -> Vec<u32> {
        diagnose::expected(&mut self.probe, stacks, self.scanner.junk())
    }

    /// The trial of an edit, if `proof` tokens follow it and the error. The edit is to insert the
    /// tokens `inserted`, which `stacks` has taken already.
    pub(super) fn test(
        &mut self,
        edit: Edit,
        inserted: &[u32],
        stacks: Stacks,
        mut proof: u32,
    ) -> Option<Trial> {
        let mut at = edit.resume;
        for &kind in inserted {
            at = self.scanner.passing(at, kind);
        }
        let error_offset = self.recent[0].at.offset;
        let mut back = edit.back;
        let mut trial = Trial {
            edit,
            point: Point { stacks, at },
            status: Status::Running,
        };
        while proof > 0 && trial.is_running() {
            while back > 0 && self.recent[back].at.offset < trial.point.at.offset {
                back -= 1;
            }
            // A trial that has fallen in with the parse before it would meet the same error.
            if coincide(&mut self.probe, &self.recent[back], &trial.point) {
                return None;
            }
            self.step(&mut trial);
            // Tokens before the error prove nothing, as they fitted without the edit too.
            if trial.point.at.offset > error_offset {
                proof -= 1;
            }
        }
        if let Status::Failed(_) = trial.status {
            return None;
        }
        trial.edit.inserted = inserted.to_vec();
        Some(trial)
    }

    fn step(&mut self, trial: &mut Trial) {
        match self.read(&trial.point) {
            (token, _, None) => trial.status = Status::Failed(token.span.start),
            (token, ..) if token.kind == END => trial.status = Status::Accepted,
            (_, at, Some(stacks)) => trial.point = Point { stacks, at },
        }
    }

    /// The first of the trials that get furthest. They run abreast, in stages, so that those that
    /// meet can be merged.
    pub(super) fn race(&mut self, mut trials: Vec<Trial>) -> Option<Edit> {
        // The first stage only brings all up to the one that is ahead.
        let mut goal = trials.iter().map(|trial| trial.point.at.offset).max()?;
        let mut stride = FIRST_STRIDE;
        loop {
            for trial in &mut trials {
                while trial.is_running() && trial.point.at.offset <= goal && !self.is_exhausted() {
                    self.step(trial);
                }
            }
            let room = if stride < LONG_STRIDE {
                LARGEST_FIELD
            } else {
                LARGEST_LONG_FIELD
            };
            trials = self.leaders(trials, room);
            let is_decided = trials.len() <= 1 || !trials[0].is_running();
            if is_decided || self.is_thrifty() {
                return trials.into_iter().next().map(|trial| trial.edit);
            }
            goal = goal.saturating_add(stride);
            stride = stride.saturating_mul(2);
        }
    }

    /// The first `room` of the trials that reach furthest. Of those that have met, one is kept.
    fn leaders(&mut self, trials: Vec<Trial>, room: usize) -> Vec<Trial> {
        let furthest = trials.iter().map(Trial::reach).max();
        let mut leaders: Vec<Trial> = Vec::new();
        for trial in trials {
            if Some(trial.reach()) != furthest || leaders.len() == room {
                continue;
            }
            let has_met = |leader: &Trial| coincide(&mut self.probe, &leader.point, &trial.point);
            if !leaders.iter().any(has_met) {
                leaders.push(trial);
            }
        }
        leaders
    }
}

/// Whether parsing goes on alike from both points.
fn coincide(probe: &mut Probe, one: &Point, other: &Point) -> bool {
    one.at == other.at && probe.agree(&one.stacks, &other.stacks)
}
