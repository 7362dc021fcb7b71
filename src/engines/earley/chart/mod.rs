//! The chart. It only grows, so any token can be tried at any earlier level.
//!
//! A level starts as the items that have just read a token. It is closed only when the next token
//! is known, which keeps out every item that cannot go on with that token. Predicted rules get no
//! items, unless they can get on without a token.

mod close;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Earley;
use super::guide::{GuardId, Guards};
use super::item::{End, EndId, Head, Instance, Item, ItemId, Link, Rival, RivalId, SetId};
use super::prediction::{PredictionId, Predictions};
use crate::automaton::PositionId;
use crate::grammar::{RuleId, TokenId};
use crate::lr::StateId;
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit};

/// The rules that begin at one level in one state of the guide, and the items that wait for them.
struct Set {
    /// The number of tokens before it.
    level: u32,
    state: StateId,
    prediction: PredictionId,
    /// Sorted by their rules.
    waits: Range<u32>,
}

/// An item's edge that calls a rule.
#[derive(Clone, Copy)]
struct Wait {
    rule: RuleId,
    item: ItemId,
    to: PositionId,
}

/// A place between tokens.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    /// The items that have read the last token.
    pub(super) items: Range<u32>,
    /// The number of tokens before it.
    number: u32,
}

/// An item that a completed rule gives, and the item before it.
pub(super) type Successor = (Head, ItemId);

pub(super) const STEPS_PER_ITEM: usize = 20;
/// For so many tokens that are read, the limit on steps is granted once more.
const TOKENS_PER_LIMIT: usize = 50_000;
/// The table of heads is made anew if the last level has used little of it, unless it is small.
const SMALL_TABLE: usize = 256;
const MOST_SLOTS_PER_HEAD: usize = 8;

pub(super) struct Chart<'c> {
    pub(super) earley: &'c Earley,
    pub(super) items: IdVec<ItemId, Item>,
    rivals: IdVec<RivalId, Rival>,
    pub(super) ends: IdVec<EndId, End>,
    pub(super) takes_chains: bool,
    sets: IdVec<SetId, Set>,
    waits: Vec<Wait>,
    predictions: Predictions,
    pub(super) guards: Guards,
    /// The last item of the chain that starts where a call ends before a token.
    pub(super) chains: FxHashMap<(Instance, TokenId), Option<Head>>,
    pub(super) steps: Budget,
    open: Open,
    /// Room for what [`Self::find_successors`] finds.
    pub(super) successors: Vec<Successor>,
}

/// What is needed only while a level is being closed.
#[derive(Default)]
struct Open {
    level: u32,
    first_set: usize,
    heads: FxHashMap<Head, ItemId>,
    completed: FxHashMap<Instance, EndId>,
    waits: Vec<(SetId, Wait)>,
    scanned: Vec<Successor>,
}

impl<'c> Chart<'c> {
    /// A chart, and its level before the first token.
    pub(super) fn new(earley: &'c Earley) -> (Self, Level) {
        let at = earley
            .network
            .goals
            .first()
            .map_or(PositionId(0), |&goal| earley.network.start(goal));
        let mut chart = Self {
            earley,
            items: IdVec::default(),
            rivals: IdVec::default(),
            ends: IdVec::default(),
            takes_chains: true,
            sets: IdVec::default(),
            waits: Vec::new(),
            predictions: Predictions::new(earley.network.rules.len()),
            guards: Guards::new(),
            chains: FxHashMap::default(),
            steps: earley.limits.budget(Limit::Steps),
            open: Open::default(),
            successors: Vec::new(),
        };
        let first_head = Head {
            at,
            origin: SetId(0),
            state: StateId(0),
            guard: GuardId::default(),
        };
        chart.push(first_head, Link::Start);
        let first_level = Level {
            items: 0..1,
            number: 0,
        };
        (chart, first_level)
    }

    /// The level after the first of the tokens `ahead`, unless no sentence goes on with it.
    pub(super) fn read(
        &mut self,
        level: &Level,
        ahead: &[TokenId],
    ) -> Result<Option<Level>, Diagnostic> {
        let earley = self.earley;
        let token = ahead[0];
        let first_item = self.items.len();
        let first_rival = self.rivals.len();
        self.open.reset(self.sets.len());
        self.open.level = level.number;
        // Close the level: first the items that have read the last token, then all that they add.
        for seed in level.items.clone().map(ItemId) {
            self.steps.spend(1)?;
            if earley.index.is_next(self.items[seed].head.at, token) {
                self.process(seed, ahead)?;
            }
        }
        let mut next = first_item;
        while next < self.items.len() {
            self.process(ItemId::new(next), ahead)?;
            next += 1;
        }
        for set in (self.open.first_set..self.sets.len()).map(SetId::new) {
            self.scan_predicted(set, ahead)?;
        }
        self.steps
            .spend(STEPS_PER_ITEM * (self.rivals.len() - first_rival))?;
        // If the token does not fit, what was made for it is dropped, so that trying costs no room.
        if self.open.scanned.is_empty() {
            self.rivals.truncate(first_rival);
            self.items.truncate(first_item);
            self.sets.truncate(self.open.first_set);
            return Ok(None);
        }
        self.file_waits(token);
        for index in 0..self.open.scanned.len() {
            let (head, before) = self.open.scanned[index];
            self.add(head, Link::Token { before });
        }
        self.steps
            .earn(earley.limits.get(Limit::Steps) / TOKENS_PER_LIMIT);
        Ok(Some(Level {
            items: next as u32..self.items.len() as u32,
            number: level.number + 1,
        }))
    }

    /// Like [`read`](Self::read), but a soft keyword is read as a name too.
    pub(super) fn read_soft(
        &mut self,
        level: &Level,
        ahead: &[TokenId],
    ) -> Result<Option<Level>, Diagnostic> {
        let mut all = Vec::from_iter(self.read(level, ahead)?);
        for name in self.earley.names_for(ahead[0]) {
            let rest = ahead[1..]
                .iter()
                .take(self.earley.limits.get(Limit::Lookahead));
            let as_name: Vec<_> = [name].iter().chain(rest).copied().collect();
            all.extend(self.read(level, &as_name)?);
        }
        if all.len() < 2 {
            return Ok(all.pop());
        }
        // The items of a level lie side by side.
        let first = self.items.len() as u32;
        for item in all.into_iter().flat_map(|level| level.items) {
            self.items.push(self.items[ItemId(item)]);
        }
        Ok(Some(Level {
            items: first..self.items.len() as u32,
            number: level.number + 1,
        }))
    }

    pub(super) fn level_of(&self, set: SetId) -> u32 {
        self.sets[set].level
    }

    pub(super) fn links(&self, item: ItemId) -> impl Iterator<Item = Link> {
        let item = &self.items[item];
        let rivals = std::iter::successors(item.rival, |&rival| self.rivals[rival].earlier);
        std::iter::once(item.link).chain(rivals.map(|rival| self.rivals[rival].link))
    }

    pub(super) fn push(&mut self, head: Head, link: Link) -> ItemId {
        self.items.push(Item {
            head,
            link,
            rival: None,
        })
    }
}

impl Open {
    fn reset(&mut self, first_set: usize) {
        // Clearing a table takes as long as it was ever large.
        let is_oversized =
            self.heads.capacity() > SMALL_TABLE + MOST_SLOTS_PER_HEAD * self.heads.len();
        if is_oversized {
            *self = Self::default();
        }
        self.first_set = first_set;
        self.heads.clear();
        self.completed.clear();
        self.waits.clear();
        self.scanned.clear();
    }
}
