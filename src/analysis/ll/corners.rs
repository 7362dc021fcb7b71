//! Left-corner plans, which take recursive descent to left recursion and to alternatives that
//! start with the same rule.
//!
//! The *corner* of an alternative is the rule that it starts with. A *climbed* alternative is not
//! predicted before its corner but after it: the parser reads a node, sees from the next tokens what
//! that node is the corner of, and goes on so until it has the rule that it was called for.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::judge::{Claim, Doubts, Inside, Judge};
use super::lookahead::{Lookahead, calls};
use super::plan::Planner;
use super::recursion::cyclic_calls;
use super::search::extend;
use super::{ContextId, Move, Prediction, Procedure};
use crate::analysis::bits;
use crate::automaton::{Network, PositionId};
use crate::grammar::{Expr, ExprKind, RuleId, Syntax, Term, TokenId};
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// A grammar that needs more strings extended at once is hardly a top-down one.
const MOST_WANTED: usize = 256;

/// An alternative at the top of a rule. A rule that is no choice has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Alternative {
    pub(crate) rule: RuleId,
    pub(crate) index: usize,
}

impl Alternative {
    /// The one that a move from the start of `rule` enters.
    pub(crate) fn entered(syntax: &Syntax, network: &Network, rule: RuleId, first: Move) -> Self {
        let is_choice = matches!(syntax.rules[rule].body.kind, ExprKind::Choice(_));
        Self {
            rule,
            index: first
                .decisions(network)
                .first()
                .filter(|_| is_choice)
                .map_or(0, |&index| index as usize),
        }
    }

    pub(crate) fn expr(self, syntax: &Syntax) -> &Expr<Term> {
        &syntax.rules[self.rule].body.alternatives()[self.index]
    }
}

/// What to prefer where the lookahead leaves a doubt.
#[derive(Default)]
pub(crate) struct TieBreaks {
    /// No rule ends before one of these if it could read it.
    pub(crate) greedy: BTreeSet<TokenId>,
    /// An alternative that is only its corner is not taken before these.
    pub(crate) banned: BTreeMap<Alternative, BTreeSet<TokenId>>,
}

/// A choice among alternatives. A value is an index of `ways`, and the one after those says to stop.
pub(crate) struct Branching {
    pub(crate) prediction: Prediction,
    pub(crate) ways: Vec<Alternative>,
}

/// How a called rule is reached from below.
pub(crate) struct Climb {
    /// Among the alternatives that are not climbed.
    pub(crate) first: Branching,
    /// For each rule on the way that is the corner of something.
    pub(crate) corners: BTreeMap<RuleId, Branching>,
}

#[derive(Default)]
pub(crate) struct Climbs {
    /// By the rule that is called.
    pub(crate) of_goal: BTreeMap<RuleId, Climb>,
    /// The rules on the way of some climb. Their plans do not predict their alternatives.
    pub(crate) split: BTreeSet<RuleId>,
    /// The climbed alternatives, with their corners.
    pub(crate) corners: BTreeMap<Alternative, RuleId>,
}

pub(crate) struct CornerPlans {
    /// Each rule has one context, with its own number.
    pub(crate) procedures: IdVec<ContextId, Procedure>,
    pub(crate) climbs: Climbs,
    /// Whether some prediction looks beyond the next token.
    pub(crate) peeks: bool,
}

/// The plans with at most `most` tokens of lookahead, if there are any.
pub(crate) fn corner_plans(
    syntax: &Syntax,
    network: &Network,
    tie_breaks: &TieBreaks,
    most: usize,
    steps: &mut Budget,
) -> Result<Option<CornerPlans>, Diagnostic> {
    let mut lookahead = Lookahead::of_tokens(network, steps)?;
    if lookahead
        .rules()
        .any(|rule| !network.is_epsilon_normal(rule))
    {
        return Ok(None);
    }
    let entrances = syntax
        .rules
        .ids()
        .map(|rule| entrances(syntax, network, rule))
        .collect::<IdVec<RuleId, _>>();
    let mut climbed = cyclic_calls(&lookahead, steps)?;
    let corners: BTreeSet<_> = entrances
        .iter()
        .flatten()
        .filter_map(|one| Some(one.corner?.1))
        .collect();
    if !climbed.is_subset(&corners) {
        return Ok(None);
    }
    let (neighbours, mut extended) = (lookahead.neighbours(steps)?, BTreeSet::new());
    loop {
        let judge = Judge {
            lookahead: &lookahead,
            greedy: &tie_breaks.greedy,
            extended: &extended,
            most,
            doubts: Doubts::default(),
        };
        let mut round = Round {
            syntax,
            entrances: &entrances,
            climbed: &climbed,
            tie_breaks,
            judge,
        };
        let plans = round.plans(steps)?;
        let Doubts {
            wanted,
            is_stuck,
            mut unfold,
        } = round.judge.doubts;
        unfold.retain(|after| corners.contains(after) && !climbed.contains(after));
        if !unfold.is_empty() {
            climbed.extend(unfold);
            (lookahead, extended) = (Lookahead::of_tokens(network, steps)?, BTreeSet::new());
        } else if wanted.is_empty() || wanted.len() > MOST_WANTED {
            return Ok((wanted.is_empty() && !is_stuck).then_some(plans));
        } else {
            let mut strings = lookahead.prefixes.strings.clone();
            wanted
                .iter()
                .try_for_each(|&string| extend(&mut strings, string, &neighbours, steps))?;
            extended.extend(wanted);
            lookahead = Lookahead::new(network, strings, steps)?;
        }
    }
}

/// An alternative that is in some sentence, with the moves that enter it.
struct Entrance {
    alternative: Alternative,
    moves: Vec<Move>,
    /// The rule that it starts with, and the place after that.
    corner: Option<(RuleId, PositionId)>,
}

fn entrances(syntax: &Syntax, network: &Network, rule: RuleId) -> Vec<Entrance> {
    let mut moves: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for one in Move::all(network, network.start(rule)) {
        moves
            .entry(Alternative::entered(syntax, network, rule, one))
            .or_default()
            .push(one);
    }
    let entrance = |(alternative, moves): (Alternative, Vec<Move>)| {
        let corner = match (
            &moves[..],
            alternative.expr(syntax).outer_call(<[_]>::first),
        ) {
            (&[Move::Edge(edge)], Some((_, rule))) => Some((rule, edge.to)),
            _ => None,
        };
        Entrance {
            alternative,
            moves,
            corner,
        }
    };
    moves.into_iter().map(entrance).collect()
}

/// One attempt, with given strings and given corners to climb.
struct Round<'r> {
    syntax: &'r Syntax,
    entrances: &'r IdVec<RuleId, Vec<Entrance>>,
    /// The places after those corners.
    climbed: &'r BTreeSet<PositionId>,
    tie_breaks: &'r TieBreaks,
    judge: Judge<'r>,
}

impl<'r> Round<'r> {
    /// The corner of an alternative that is climbed.
    fn corner(&self, entrance: &Entrance) -> Option<(RuleId, PositionId)> {
        entrance
            .corner
            .filter(|(_, after)| self.climbed.contains(after))
    }

    fn plans(&mut self, steps: &mut Budget) -> Result<CornerPlans, Diagnostic> {
        let (lookahead, mut climbs) = (self.judge.lookahead, Climbs::default());
        for entrance in lookahead.rules().flat_map(|rule| &self.entrances[rule]) {
            if let Some((corner, _)) = self.corner(entrance) {
                climbs.corners.insert(entrance.alternative, corner);
                climbs.split.extend([entrance.alternative.rule, corner]);
            }
        }
        // What can follow a call of each such rule. A climbed corner is no call.
        let mut follows: BTreeMap<RuleId, Vec<u64>> = BTreeMap::new();
        for rule in lookahead
            .rules()
            .chain(lookahead.network.goals.iter().copied())
        {
            for (after, called) in calls(lookahead.network, rule) {
                if climbs.split.contains(&called) && !self.climbed.contains(&after) {
                    let follow = follows
                        .entry(called)
                        .or_insert_with(|| lookahead.prefixes.blank());
                    steps.spend(
                        lookahead
                            .prefixes
                            .after(after, lookahead.follow(rule), follow),
                    )?;
                }
            }
        }
        for (goal, follow) in follows {
            climbs
                .of_goal
                .insert(goal, self.climb(goal, follow, steps)?);
        }
        let mut procedures = IdVec::default();
        for (rule, written) in self.syntax.rules.entries() {
            let mut planner = Planner {
                network: lookahead.network,
                oracle: &mut Inside(&mut self.judge, rule),
                steps,
            };
            let is_split = climbs.split.contains(&rule);
            let plan = if is_split {
                planner.alternatives(rule, &written.body)
            } else {
                planner.rule(rule, &written.body)
            };
            procedures.push(Procedure { rule, plan: plan? });
        }
        Ok(CornerPlans {
            procedures,
            climbs,
            peeks: lookahead.prefixes.strings.has_long(),
        })
    }

    /// `after_goal` is what can follow the call.
    fn climb(
        &mut self,
        goal: RuleId,
        after_goal: Vec<u64>,
        steps: &mut Budget,
    ) -> Result<Climb, Diagnostic> {
        let (lookahead, all) = (self.judge.lookahead, self.entrances);
        // What can follow each rule on the way up, within this call.
        let (mut follows, mut pending) = (
            BTreeMap::from([(goal, after_goal.clone())]),
            IndexSet::from([goal]),
        );
        while let Some(rule) = pending.pop() {
            let follow = follows[&rule].clone();
            for (corner, after) in all[rule]
                .iter()
                .filter_map(|entrance| self.corner(entrance))
            {
                let mut set = lookahead.prefixes.blank();
                steps.spend(10 + lookahead.prefixes.after(after, &follow, &mut set))?;
                let known = follows
                    .entry(corner)
                    .or_insert_with(|| lookahead.prefixes.blank());
                pending.extend(bits::union(known, &set).then_some(corner));
            }
        }
        let mut groups: BTreeMap<Option<RuleId>, Vec<(&Entrance, Claim)>> = BTreeMap::new();
        for (entrance, follow) in follows
            .iter()
            .flat_map(|(&rule, follow)| all[rule].iter().map(move |one| (one, follow)))
        {
            let corner = self.corner(entrance);
            let moves = corner.map_or_else(
                || entrance.moves.clone(),
                |(_, at)| Move::all(lookahead.network, at).collect(),
            );
            let mut claim = self.judge.claim(&moves, follow, steps)?;
            let banned = self
                .tie_breaks
                .banned
                .get(&entrance.alternative)
                .filter(|_| corner.is_some());
            banned
                .into_iter()
                .flatten()
                .for_each(|token| bits::remove(&mut claim.ending, token.index()));
            groups
                .entry(corner.map(|(rule, _)| rule))
                .or_default()
                .push((entrance, claim));
        }
        let mut branchings = BTreeMap::new();
        for (corner, group) in groups {
            let (entrances, mut claims): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if corner == Some(goal) {
                let mut stop = self.judge.claim(&[], &[], steps)?;
                stop.ending.clone_from(&after_goal);
                claims.push(stop);
            }
            let prediction = self.judge.decide((0..).zip(claims).collect(), steps)?;
            branchings.insert(
                corner,
                Branching {
                    prediction,
                    ways: entrances.iter().map(|one| one.alternative).collect(),
                },
            );
        }
        let first = branchings.remove(&None).unwrap_or(Branching {
            prediction: Prediction::Peek(Vec::new()),
            ways: Vec::new(),
        });
        Ok(Climb {
            first,
            corners: branchings
                .into_iter()
                .filter_map(|(corner, next)| Some((corner?, next)))
                .collect(),
        })
    }
}
