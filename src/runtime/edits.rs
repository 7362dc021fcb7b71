//! Proposes edits for a syntax error.
//!
//! First each edit of one token at the error or shortly before is tried (after Burke and Fisher):
//! `f(a b)` becomes `f(a, b)`. If none passes, tokens are skipped up to an *anchor*, which is one
//! that fits after a few made-up tokens, the *bridge* (after Röhrich). In `f(a ? ? ; g()`, the
//! anchor is `;` and the bridge is `)`.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::diagnose::Recognise;
use super::format::END;
use super::probe::Stacks;
use super::token::Lex;
use super::trial::{Edit, Tester};

/// An edit passes if this many tokens follow it and the error.
const PROOF: u32 = 3;
/// How many tokens of the continuation may be made up in the middle of the input.
const LONGEST_BRIDGE: usize = 24;
/// How many more tokens may be skipped once an edit has passed.
const PATIENCE: u32 = 4;

// How unlikely an edit is. Each token between it and the error adds one. Punctuation is most easily
// forgotten, but a new bracket or word changes what was meant.
const INSERTING_PUNCTUATION: usize = 0;
const DELETING: usize = 1;
const INSERTING_OPENER: usize = 2;
const INSERTING_NAMED_TOKEN: usize = 3;
const INSERTING_KEYWORD: usize = 4;
/// This comes on top of the penalty for inserting.
const REPLACING: usize = 4;

/// An edit of one token that has not been tested yet.
struct Proposal {
    penalty: usize,
    inserted: Option<u32>,
    edit: Edit,
}

/// Tokens that may be made up at the error, and the configuration after them.
struct Bridge {
    inserted: Vec<u32>,
    stacks: Stacks,
    /// The tokens at which the input may resume after it, in order.
    anchors: Vec<u32>,
}

impl Bridge {
    fn new(inserted: &[u32], stacks: Stacks) -> Self {
        Self {
            inserted: inserted.to_vec(),
            stacks,
            anchors: Vec::new(),
        }
    }
}

pub(super) enum BestEdit {
    /// Parsing goes on after this edit.
    Resume(Edit),
    /// Nothing passes. This edit skips all that is left, and inserts nothing yet.
    SkipTheRest(Edit),
}

impl Tester<'_> {
    /// What to do about the error, where the token `found` stands in place of one of `expected`.
    pub(super) fn best_edit(&mut self, found: u32, expected: &[u32]) -> BestEdit {
        // An input that only ends too early is right as far as it goes, and is not edited.
        if found == END {
            return self.skip_to_anchor(expected);
        }
        match self.edit_one_token(expected) {
            Some(edit) => BestEdit::Resume(edit),
            None => self.skip_to_anchor(expected),
        }
    }

    /// The best insertion, deletion or replacement of one token.
    fn edit_one_token(&mut self, expected: &[u32]) -> Option<Edit> {
        let reach = if self.is_thrifty() {
            1
        } else {
            self.recent.len()
        };
        let mut proposals = Vec::new();
        for back in 0..reach {
            self.propose(back, expected, &mut proposals);
        }
        // A heap, as sorting a slice is slow to compile, and each generated module would have to.
        let mut order = BinaryHeap::new();
        for (index, proposal) in proposals.iter().enumerate() {
            order.push((proposal.penalty, index));
        }
        let mut trials = Vec::new();
        for (_, index) in order.into_sorted_vec() {
            let Proposal { inserted, edit, .. } = &proposals[index];
            let before = &self.recent[edit.back].stacks;
            let after = match *inserted {
                Some(kind) => self.probe.advance(before, kind),
                None => Some(before.clone()),
            };
            let Some(stacks) = after else {
                continue;
            };
            if let Some(trial) = self.test(edit.clone(), inserted.as_slice(), stacks, PROOF) {
                trials.push(trial);
            }
            if self.is_exhausted() || (self.is_thrifty() && !trials.is_empty()) {
                break;
            }
        }
        self.race(trials)
    }

    /// Adds the edits of the token that lies `back` tokens before the error.
    fn propose(&mut self, back: usize, expected_at_error: &[u32], proposals: &mut Vec<Proposal>) {
        let point = self.recent[back].clone();
        let (token, after, _) = self.read(&point);
        let keep = Edit::new(back, point.at);
        let mut delete = keep.clone();
        delete.skip(token, after);
        let expected = match back {
            0 => expected_at_error.to_vec(),
            _ => self.expected(&point.stacks),
        };
        let mut add = |penalty: usize, inserted, edit: &Edit| {
            proposals.push(Proposal {
                penalty: back + penalty,
                inserted,
                edit: edit.clone(),
            });
        };
        for &kind in expected.iter().filter(|&&kind| kind != END) {
            let penalty = self.penalty_of_inserting(kind);
            add(penalty, Some(kind), &keep);
            add(penalty + REPLACING, Some(kind), &delete);
        }
        add(DELETING, None, &delete);
    }

    fn penalty_of_inserting(&self, kind: u32) -> usize {
        // The name of a literal is its text in quotes.
        match self.scanner.lexicon.tokens[kind as usize].name.as_bytes() {
            [b'"', first, ..] if first.is_ascii_alphanumeric() => INSERTING_KEYWORD,
            [b'"', ..] if self.scanner.nesting(kind) > 0 => INSERTING_OPENER,
            [b'"', ..] => INSERTING_PUNCTUATION,
            _ => INSERTING_NAMED_TOKEN,
        }
    }

    fn skip_to_anchor(&mut self, expected: &[u32]) -> BestEdit {
        let tokens = &self.scanner.lexicon.tokens;
        let point = self.recent[0].clone();
        // If the grammar names its anchors, only those count, and the first that fits is trusted.
        let are_declared = tokens.iter().any(|facts| facts.recover);
        let mut bridges = self.bridges(point.stacks, expected);
        let mut is_anchor = alloc::vec![false; self.scanner.junk() as usize + 1];
        for bridge in &mut bridges {
            bridge.anchors = self.expected(&bridge.stacks);
            bridge
                .anchors
                .retain(|&kind| !are_declared || tokens[kind as usize].recover);
            for &kind in &bridge.anchors {
                is_anchor[kind as usize] = true;
            }
        }
        let proof = if are_declared { 1 } else { PROOF };
        let mut patience = if are_declared || self.is_thrifty() {
            1
        } else {
            PATIENCE
        };
        let mut edit = Edit::new(0, point.at);
        let mut trials = Vec::new();
        while patience > 0 {
            let (token, after) = self
                .scanner
                .lex(edit.resume, |kind| is_anchor[kind as usize]);
            if token.kind == END {
                break;
            }
            if is_anchor[token.kind as usize] && !self.is_exhausted() {
                let known = self.probe.entries.len();
                let leads_here =
                    |bridge: &&Bridge| bridge.anchors.binary_search(&token.kind).is_ok();
                for Bridge {
                    inserted, stacks, ..
                } in bridges.iter().filter(leads_here)
                {
                    if let Some(trial) = self.test(edit.clone(), inserted, stacks.clone(), proof) {
                        trials.push(trial);
                    }
                }
                // A long skip must not pile up the stacks of its failed tests.
                if trials.is_empty() {
                    self.probe.forget(known);
                }
            }
            if !trials.is_empty() {
                patience -= 1;
            }
            edit.skip(token, after);
        }
        match self.race(trials) {
            Some(best) => BestEdit::Resume(best),
            None => BestEdit::SkipTheRest(edit),
        }
    }

    /// What may be made up before an anchor, the shortest first: nothing, any one token, or a front
    /// of the shortest continuation.
    fn bridges(&mut self, stacks: Stacks, expected: &[u32]) -> Vec<Bridge> {
        let mut bridges = Vec::from([Bridge::new(&[], stacks.clone())]);
        if self.is_thrifty() {
            return bridges;
        }
        // The first token of the continuation is likelier than any other single token.
        let mut fronts = self.fronts_of_continuation(stacks.clone()).into_iter();
        bridges.extend(fronts.next());
        for &kind in expected.iter().filter(|&&kind| kind != END) {
            if let Some(next) = self.probe.advance(&stacks, kind) {
                bridges.push(Bridge::new(&[kind], next));
            }
        }
        bridges.extend(fronts);
        bridges
    }

    fn fronts_of_continuation(&mut self, stacks: Stacks) -> Vec<Bridge> {
        let mut fronts = Vec::new();
        let Some(mut continuation) = self.probe.continuation(stacks) else {
            return fronts;
        };
        let mut inserted = Vec::new();
        while inserted.len() < LONGEST_BRIDGE {
            let Some((kind, Some(next))) = self.probe.proceed(&continuation, self.scanner.junk())
            else {
                break;
            };
            inserted.push(kind);
            fronts.push(Bridge::new(&inserted, next.stacks.clone()));
            continuation = next;
        }
        fronts
    }
}
