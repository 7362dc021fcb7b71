//! The steps that close a level: scanning, prediction and completion.

use std::collections::hash_map::Entry;

use super::{Chart, STEPS_PER_ITEM, Set, Wait};
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::engines::earley::Earley;
use crate::engines::earley::guide::GuardId;
use crate::engines::earley::item::{End, EndId, Head, Instance, ItemId, Link, Rival, SetId};
use crate::engines::earley::prediction::PredictionId;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::{Choice, StateId};
use crate::source::{Diagnostic, Id};

/// A level ends so many rules one by one, which shows exactly where it is ambiguous. Then it takes chains.
const PLAIN_COMPLETIONS: usize = 48;

impl Chart<'_> {
    /// Takes all edges of `item` that the next token allows, and ends its rule if it can.
    pub(super) fn process(&mut self, item: ItemId, ahead: &[TokenId]) -> Result<(), Diagnostic> {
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

    /// Notes the item that the next token makes of `from`, unless a declaration forbids reading it.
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

    /// Reads the next token at the starts of the rules that are predicted in `set`, which have no items.
    pub(super) fn scan_predicted(
        &mut self,
        set: SetId,
        ahead: &[TokenId],
    ) -> Result<(), Diagnostic> {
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

    /// `item` ends the call `ended` before `token`, so the callers move on.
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
    pub(in crate::engines::earley) fn find_successors(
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
    pub(super) fn file_waits(&mut self, token: TokenId) {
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

    /// Adds an item to the open level, or one more link to the item that has this head already.
    #[inline]
    pub(super) fn add(&mut self, head: Head, link: Link) {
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
}
