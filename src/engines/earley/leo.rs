//! Chains of rules that end together, after Leo, "A general context-free parsing algorithm running
//! in linear time on every LR(k) grammar without using lookahead" (1991).
//!
//! Where the end of a rule gives one item only, and that can do nothing but end its own rule, the
//! item is left out. The chart remembers where each such chain leads, so right recursion costs no
//! more than a loop. The items are made only for the chains that the tree goes through.

use super::Earley;
use super::chart::{Chart, STEPS_PER_ITEM, Successor};
use super::item::{End, EndId, Head, Instance, ItemId, Link};
use crate::analysis::bits;
use crate::grammar::TokenId;
use crate::lr::Choice;
use crate::source::{Diagnostic, Id};

impl Chart<'_> {
    /// The call that `head` belongs to.
    fn instance(&self, head: Head) -> Instance {
        Instance {
            origin: head.origin,
            rule: self.earley.network.positions[head.at].rule,
        }
    }

    /// The next item of a chain, if there is one.
    fn link(&mut self, ended: Instance, token: TokenId) -> Result<Option<Successor>, Diagnostic> {
        let Earley {
            network,
            prefixes,
            index,
            guide,
            ..
        } = self.earley;
        self.find_successors(ended, token)?;
        let [(head, before)] = self.successors[..] else {
            return Ok(None);
        };
        let may_go_on = bits::has(prefixes.first(head.at), token.index())
            || index.calls[head.at]
                .iter()
                .any(|&(called, _)| prefixes.is_nullable(network.start(called)));
        let may_be_denied = guide.may_hit(guide.ban(head.state, Choice::At(head.at)), token)
            || guide.may_hit(self.guards.get(head.guard), token);
        Ok((!may_go_on && !may_be_denied).then_some((head, before)))
    }

    /// The last item of the chain that starts where `instance` ends before `token`.
    pub(super) fn chain(
        &mut self,
        mut instance: Instance,
        token: TokenId,
    ) -> Result<Option<Head>, Diagnostic> {
        let mut passed = Vec::new();
        let mut top = None;
        loop {
            let key = (instance, token);
            if let Some(&known) = self.chains.get(&key) {
                top = known.or(top);
                break;
            }
            // In a cyclic grammar the chain can come back here, and then ends.
            self.chains.insert(key, None);
            self.steps.spend(STEPS_PER_ITEM)?;
            let Some((head, _)) = self.link(instance, token)? else {
                break;
            };
            passed.push(key);
            instance = self.instance(head);
            top = Some(head);
        }
        self.chains.extend(passed.into_iter().map(|key| (key, top)));
        Ok(top)
    }

    /// Makes the items that the chain from `bottom` up to `top` has left out, and gives the last link.
    pub(super) fn unfold(
        &mut self,
        top: ItemId,
        bottom: EndId,
        token: TokenId,
    ) -> Result<Option<Link>, Diagnostic> {
        let mut child = bottom;
        loop {
            self.steps.spend(STEPS_PER_ITEM)?;
            let ended = self.instance(self.items[self.ends[child].item].head);
            let Some((head, before)) = self.link(ended, token)? else {
                return Ok(None);
            };
            let link = Link::Node { before, child };
            if head == self.items[top].head {
                return Ok(Some(link));
            }
            let item = self.push(head, link);
            child = self.ends.push(End { item, rival: None });
        }
    }
}
