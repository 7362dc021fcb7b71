//! What the declarations forbid, in a form that recursive descent can obey.
//!
//! With `%left "+"`, the LR parser never reads `a + b + c` as `a + (b + c)`. Recursive descent must
//! build the same tree, so the call for the right operand is told to stop before `+`. In general, a
//! derivation is the LR parser's if it takes no choice that a declaration has overruled. So the
//! predictions may be guesses, as long as the descent keeps to these bans, of which it knows three kinds:
//!
//! - an alternative whose last item is a call must not end before a token, which is tested after the call;
//! - that call must not go on with a token, as in `exp = exp "*" exp` before `"+"`, which its climb is told;
//! - a rule must not end where it can read a token, which greedy predictions see to.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use crate::analysis::bits;
use crate::analysis::ll::{Alternative, Climbs, Move, TieBreaks};
use crate::automaton::{PositionId, WayId};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::lr::{Choice, LrParser, Site, StateId};
use crate::source::{Id, IdVec};

/// The bans at one place where a rule can end.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Row {
    /// The call before that place does not go on with these.
    pub(super) stops: BTreeSet<TokenId>,
    /// The rule does not end before these.
    pub(super) goes_on: BTreeSet<TokenId>,
}

/// The index of the row for the last call of an alternative.
pub(super) enum Tail {
    Always(usize),
    /// By the token before the call, which is an operator.
    After(BTreeMap<TokenId, usize>),
}

#[derive(Default)]
pub(super) struct Bans {
    /// Row 0 forbids nothing, and serves the calls that no declaration restricts. If no declaration
    /// has acted, there is no row.
    pub(super) rows: IndexSet<Row>,
    pub(super) tails: BTreeMap<Alternative, Tail>,
    /// The rules whose climbs can be told to stop.
    pub(super) stoppable: BTreeSet<RuleId>,
    /// Those that must not match nothing before some token.
    not_empty: BTreeSet<RuleId>,
    pub(super) tie_breaks: TieBreaks,
}

impl Bans {
    /// `None` if a declaration has acted in another way.
    pub(super) fn new(syntax: &Syntax, lr_parser: &LrParser) -> Option<Self> {
        let mut bans = Self::default();
        if lr_parser.overruled.is_empty() {
            return Some(bans);
        }
        if !lr_parser.effort.inlined.is_empty() {
            return None;
        }
        let network = &lr_parser.network;
        let graph = Graph {
            lr_parser,
            before: network.predecessors(),
            below: lr_parser.machine.predecessors(),
        };
        let mut rows = bans.rows_by_place(&graph)?;
        bans.rows.insert(Row::default());
        for rule in BTreeSet::from_iter(rows.keys().map(|&at| network.positions[at].rule)) {
            if let Some(row) = rows.get(&network.start(rule)) {
                if !graph.can_go_on(network.start(rule), row) {
                    return None;
                }
                bans.not_empty.insert(rule);
            }
            for (alternative, exits) in graph.exits(syntax, rule) {
                if exits.iter().any(|at| rows.contains_key(at)) {
                    let exits = exits
                        .into_iter()
                        .map(|at| (at, rows.remove(&at).unwrap_or_default()));
                    bans.add(syntax, &graph, alternative, exits.collect())?;
                }
            }
        }
        Some(bans)
    }

    /// Sorts the overruled choices by the places where their rules would end.
    fn rows_by_place(&mut self, graph: &Graph) -> Option<BTreeMap<PositionId, Row>> {
        let prefixes = &graph.lr_parser.prefixes;
        let mut rows: BTreeMap<PositionId, Row> = BTreeMap::new();
        for loser in graph.lr_parser.overruled.losers() {
            let Site::Action(state) = loser.site else {
                return None;
            };
            let place = match loser.choice {
                Choice::At(at) => at,
                Choice::Shift => graph.end_after_operand(state)?,
            };
            for &string in loser.lookahead {
                let tokens = prefixes.strings.get(string);
                let token = tokens[0];
                match (loser.choice, tokens.len()) {
                    (Choice::At(_), 1) => _ = rows.entry(place).or_default().goes_on.insert(token),
                    (Choice::Shift, 1) => _ = rows.entry(place).or_default().stops.insert(token),
                    // The descent reads on at the first token already. A stricter ban changes no tree.
                    (Choice::At(_), _) if bits::has(prefixes.first(place), token.index()) => {
                        self.tie_breaks
                            .greedy_at
                            .entry(place)
                            .or_default()
                            .insert(token);
                        continue;
                    }
                    _ => return None,
                }
                self.tie_breaks.greedy.insert(token);
            }
        }
        Some(rows)
    }

    /// Notes the bans at the `exits` of an alternative, unless the descent cannot keep to them.
    fn add(
        &mut self,
        syntax: &Syntax,
        graph: &Graph,
        alternative: Alternative,
        exits: Vec<(PositionId, Row)>,
    ) -> Option<()> {
        let Some((_, called)) = alternative.expr(syntax).outer_call(<[_]>::last) else {
            return exits
                .iter()
                .all(|(at, row)| graph.can_go_on(*at, row))
                .then_some(());
        };
        let symbol = |at: PositionId| graph.lr_parser.network.positions[at].symbol;
        if exits
            .iter()
            .any(|(at, _)| symbol(*at) != Some(Symbol::Rule(called)))
        {
            return None;
        }
        if exits.iter().any(|(_, row)| !row.stops.is_empty()) {
            self.stoppable.insert(called);
        }
        let exits: Vec<_> = exits
            .into_iter()
            .map(|(at, row)| (at, self.rows.insert_full(row).0))
            .collect();
        let tail = if exits.iter().all(|&(_, row)| row == exits[0].1) {
            self.tie_breaks
                .banned
                .insert(alternative, self.rows[exits[0].1].goes_on.clone());
            Tail::Always(exits[0].1)
        } else {
            let mut after = BTreeMap::new();
            for (before, row) in exits
                .iter()
                .flat_map(|&(at, row)| graph.before[at].iter().map(move |edge| (edge.0, row)))
            {
                let Some(Symbol::Token(operator)) = symbol(before) else {
                    return None;
                };
                if *after.entry(operator).or_insert(row) != row {
                    return None;
                }
            }
            Tail::After(after)
        };
        self.tails.insert(alternative, tail);
        Some(())
    }

    /// Whether a descent with these climbs keeps to the bans.
    pub(super) fn hold_for(&self, climbs: &Climbs) -> bool {
        let can_stop = |rule| {
            climbs
                .of_goal
                .get(rule)
                .is_some_and(|climb| climb.corners.contains_key(rule))
        };
        self.stoppable.iter().all(can_stop) && self.not_empty.is_disjoint(&climbs.split)
    }
}

/// An LR parser, with its edges turned round.
struct Graph<'g> {
    lr_parser: &'g LrParser,
    before: IdVec<PositionId, Vec<(PositionId, WayId)>>,
    below: IdVec<StateId, Vec<StateId>>,
}

impl Graph<'_> {
    /// The one place where a rule ends in `state`, if the parser only gets there by a last call
    /// whose node is otherwise the corner of something.
    fn end_after_operand(&self, state: StateId) -> Option<PositionId> {
        let network = &self.lr_parser.network;
        let machine = &self.lr_parser.machine;
        let all = |state: StateId| machine.states[state].positions.iter().copied();
        let kernel = |state| all(state).filter(|&at| network.positions[at].symbol.is_some());
        let [end] =
            Vec::from_iter(all(state).filter(|&at| network.positions[at].exit.is_some()))[..]
        else {
            return None;
        };
        let is_corner = |at| matches!(self.before[at][..], [(only, _)] if network.positions[only].symbol.is_none());
        let only_calls =
            |at: PositionId| matches!(network.positions[at].edges[..], [only] if only.to == end);
        let is_called =
            |&below: &StateId| kernel(below).next().is_some() && kernel(below).all(only_calls);
        (kernel(state).all(|at| at == end || is_corner(at))
            && self.below[state].iter().all(is_called))
        .then_some(end)
    }

    /// Whether reading on wherever the rule can keeps to `row`.
    fn can_go_on(&self, at: PositionId, row: &Row) -> bool {
        row.stops.is_empty()
            && row
                .goes_on
                .iter()
                .all(|token| bits::has(self.lr_parser.prefixes.first(at), token.index()))
    }

    /// The places other than its start where `rule` can end, by the alternative that they lie in.
    fn exits(&self, syntax: &Syntax, rule: RuleId) -> BTreeMap<Alternative, Vec<PositionId>> {
        let network = &self.lr_parser.network;
        let firsts = network.positions[network.start(rule)].edges.iter();
        let mut pending: Vec<_> = firsts
            .map(|&edge| {
                (
                    edge.to,
                    Alternative::entered(syntax, network, rule, Move::Edge(edge)),
                )
            })
            .collect();
        let mut exits = BTreeMap::<_, Vec<_>>::new();
        let mut seen = BTreeSet::new();
        while let Some((at, alternative)) = pending.pop() {
            if seen.insert(at) {
                exits
                    .entry(alternative)
                    .or_default()
                    .extend(network.positions[at].exit.map(|_| at));
                pending.extend(
                    network.positions[at]
                        .edges
                        .iter()
                        .map(|edge| (edge.to, alternative)),
                );
            }
        }
        exits
    }
}
