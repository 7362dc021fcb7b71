//! The chart. It only grows, so any token can be tried at any earlier level.
//!
//! A level starts as the items that have just read a token. It is closed only when the next token
//! is known, which keeps out every item that cannot go on with that token. Predicted rules get no
//! items, unless they can get on without a token.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Earley;
use super::guide::{GuardId, Guards};
use super::item::{End, EndId, Head, Instance, Item, ItemId, Link, Rival, RivalId, SetId};
use super::prediction::{PredictionId, Predictions};
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::{Choice, StateId};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit};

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
/// A level ends so many rules one by one, which shows exactly where it is ambiguous. Then it takes chains.
const PLAIN_COMPLETIONS: usize = 48;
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
        chart.push(
            Head {
                at,
                origin: SetId(0),
                state: StateId(0),
                guard: GuardId::default(),
            },
            Link::Start,
        );
        (
            chart,
            Level {
                items: 0..1,
                number: 0,
            },
        )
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

    #[inline]
    fn add(&mut self, head: Head, link: Link) {
        match self.open.heads.entry(head) {
            Entry::Occupied(_) if matches!(link, Link::Start) => {}
            Entry::Occupied(known) => {
                let item = &mut self.items[*known.get()];
                let earlier = item.rival;
                item.rival = Some(self.rivals.push(Rival { link, earlier }));
            }
            Entry::Vacant(slot) => {
                slot.insert(ItemId::new(self.items.len()));
                self.push(head, link);
            }
        }
    }

    /// `from` after its edge to `to`, which leads to `state`.
    #[inline]
    fn over(&mut self, from: Head, to: PositionId, state: StateId) -> Option<Head> {
        let guard = self
            .guards
            .after(&self.earley.guide, from.guard, from.state, (from.at, to))?;
        Some(Head {
            at: to,
            origin: from.origin,
            state,
            guard,
        })
    }

    /// What the item of a rule that is predicted in `set` is, or would be.
    fn start(&self, set: SetId, rule: RuleId) -> Head {
        Head {
            at: self.earley.network.start(rule),
            origin: set,
            state: self.sets[set].state,
            guard: GuardId::default(),
        }
    }

    fn process(&mut self, item: ItemId, ahead: &[TokenId]) -> Result<(), Diagnostic> {
        let Earley {
            network,
            prefixes,
            index,
            guide,
            ..
        } = self.earley;
        let head = self.items[item].head;
        let token = ahead[0];
        self.steps
            .spend(STEPS_PER_ITEM + index.calls[head.at].len())?;
        for to in index.scans(head.at, token) {
            self.scan(head, item, to, ahead)?;
        }
        for &(rule, to) in &index.calls[head.at] {
            let may_skip = prefixes.is_nullable(network.start(rule)) && index.is_next(to, token);
            if may_skip || bits::has(prefixes.first(network.start(rule)), token.index()) {
                let set = self.predict(head.state, rule, token)?;
                let wait = Wait { rule, item, to };
                self.open.waits.push((set, wait));
                // The rule may have matched nothing already, before this item came to wait for it.
                if may_skip
                    && let Some(&empty) = self.open.completed.get(&Instance { origin: set, rule })
                {
                    self.skip(wait, empty);
                }
            }
        }
        let position = &network.positions[head.at];
        let is_denied = || {
            guide.hits(guide.ban(head.state, Choice::At(head.at)), ahead)
                || guide.hits(self.guards.get(head.guard), ahead)
        };
        if position.exit.is_some() && index.follows(position.rule, token) && !is_denied() {
            let ended = Instance {
                origin: head.origin,
                rule: position.rule,
            };
            self.complete(item, ended, token)?;
        }
        Ok(())
    }

    fn scan(
        &mut self,
        from: Head,
        item: ItemId,
        to: PositionId,
        ahead: &[TokenId],
    ) -> Result<(), Diagnostic> {
        let guide = &self.earley.guide;
        if !guide.hits(guide.ban(from.state, Choice::Shift), ahead)
            && let Some(head) = self.over(from, to, guide.goto(from.state, Symbol::Token(ahead[0])))
        {
            self.open.scanned.push((head, item));
        }
        self.steps.spend(STEPS_PER_ITEM / 2)
    }

    fn scan_predicted(&mut self, set: SetId, ahead: &[TokenId]) -> Result<(), Diagnostic> {
        let starters = &self.earley.index.starters[ahead[0].index()];
        for &(rule, to) in starters {
            if self.predictions.has(self.sets[set].prediction, rule) {
                self.scan(self.start(set, rule), ItemId::START, to, ahead)?;
            }
        }
        self.steps.spend(starters.len() / 4)
    }

    /// Lets `rule` begin in this level's set for `state`, and gives that set.
    fn predict(
        &mut self,
        state: StateId,
        rule: RuleId,
        token: TokenId,
    ) -> Result<SetId, Diagnostic> {
        let known = (self.open.first_set..self.sets.len())
            .map(SetId::new)
            .rfind(|&set| self.sets[set].state == state);
        let set = known.unwrap_or_else(|| {
            self.sets.push(Set {
                level: self.open.level,
                state,
                prediction: PredictionId::default(),
                waits: 0..0,
            })
        });
        let old = self.sets[set].prediction;
        self.steps.spend(STEPS_PER_ITEM / 2)?;
        if self.predictions.has(old, rule) {
            return Ok(set);
        }
        let new = self
            .predictions
            .with(old, rule, self.earley, &mut self.steps)?;
        self.sets[set].prediction = new;
        self.steps.spend(self.predictions.eager(new).len())?;
        for index in 0..self.predictions.eager(new).len() {
            let head = self.start(set, self.predictions.eager(new)[index]);
            if self.earley.index.is_next(head.at, token) {
                self.add(head, Link::Start);
            }
        }
        Ok(set)
    }

    /// Takes the edge of `wait` over a rule that has matched nothing.
    fn skip(&mut self, wait: Wait, empty: EndId) {
        let from = self.items[wait.item].head;
        if let Some(head) = self.over(
            from,
            wait.to,
            self.earley.guide.goto(from.state, Symbol::Rule(wait.rule)),
        ) {
            self.add(
                head,
                Link::Node {
                    before: wait.item,
                    child: empty,
                },
            );
        }
    }

    fn complete(
        &mut self,
        item: ItemId,
        ended: Instance,
        token: TokenId,
    ) -> Result<(), Diagnostic> {
        let child = self.ends.push(End { item, rival: None });
        let first = *self.open.completed.entry(ended).or_insert(child);
        if first != child {
            // The callers have moved on already. This is only one more reading for them.
            self.ends[child].rival = self.ends[first].rival.replace(child);
        } else if ended.origin.index() >= self.open.first_set {
            // The rule has matched nothing, so its callers are in the level that is still open.
            self.steps.spend(self.open.waits.len())?;
            for index in 0..self.open.waits.len() {
                let (set, wait) = self.open.waits[index];
                let is_its_caller = set == ended.origin && wait.rule == ended.rule;
                if is_its_caller && self.earley.index.is_next(wait.to, token) {
                    self.skip(wait, child);
                }
            }
        } else if self.takes_chains
            && self.open.completed.len() > PLAIN_COMPLETIONS
            && let Some(top) = self.chain(ended, token)?
        {
            self.add(
                top,
                Link::Chain {
                    bottom: child,
                    token,
                },
            );
        } else {
            self.find_successors(ended, token)?;
            for index in 0..self.successors.len() {
                let (head, before) = self.successors[index];
                self.add(head, Link::Node { before, child });
            }
        }
        Ok(())
    }

    /// Finds the items that follow if a call from an earlier level ends before `token`.
    pub(super) fn find_successors(
        &mut self,
        ended: Instance,
        token: TokenId,
    ) -> Result<(), Diagnostic> {
        let Instance { origin: set, rule } = ended;
        let Earley {
            network,
            index,
            guide,
            ..
        } = self.earley;
        let Set {
            state,
            prediction,
            ref waits,
            ..
        } = self.sets[set];
        let state = guide.goto(state, Symbol::Rule(rule));
        let all = &self.waits[waits.start as usize..waits.end as usize];
        let first = waits.start as usize;
        let from = first + all.partition_point(|wait| wait.rule < rule);
        let to = first + all.partition_point(|wait| wait.rule <= rule);
        let starters = &index.starters[network.index(Symbol::Rule(rule))];
        self.steps.spend(2 * (to - from) + starters.len() / 4)?;
        self.successors.clear();
        for wait in from..to {
            let Wait { item, to, .. } = self.waits[wait];
            if index.is_next(to, token)
                && let Some(head) = self.over(self.items[item].head, to, state)
            {
                self.successors.push((head, item));
            }
        }
        // A predicted rule that starts with this one has no item, and so no wait either.
        for &(caller, to) in starters {
            if index.is_next(to, token)
                && self.predictions.has(prediction, caller)
                && let Some(head) = self.over(self.start(set, caller), to, state)
            {
                self.successors.push((head, ItemId::START));
            }
        }
        Ok(())
    }

    /// Keeps the waits of this level for the rules that `token` begins.
    fn file_waits(&mut self, token: TokenId) {
        let Earley {
            network, prefixes, ..
        } = self.earley;
        self.open
            .waits
            .retain(|(_, wait)| bits::has(prefixes.first(network.start(wait.rule)), token.index()));
        self.open.waits.sort_by_key(|&(set, wait)| (set, wait.rule));
        for waits in self.open.waits.chunk_by(|one, other| one.0 == other.0) {
            let start = self.waits.len() as u32;
            self.waits.extend(waits.iter().map(|&(_, wait)| wait));
            self.sets[waits[0].0].waits = start..self.waits.len() as u32;
        }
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
