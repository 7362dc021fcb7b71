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
use super::plan::{After, Oracle, Planner};
use super::recursion::cyclic_calls;
use super::search::extend;
use super::subsets::{Subset, subsets};
use super::{ContextId, Move, Plan, Prediction, Procedure};
use crate::analysis::{Sets, bits};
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
    /// Tokens before which a rule must not end at one place, though it may at others. Only a merged
    /// rule can keep to that.
    pub(crate) greedy_at: BTreeMap<PositionId, BTreeSet<TokenId>>,
    /// The rules that have bans on their last calls, which a merged rule could not keep to.
    pub(crate) unmergeable: BTreeSet<RuleId>,
}

/// A choice among alternatives. A value is an index of `alternatives`, and the one after those says to stop.
pub(crate) struct Branching {
    pub(crate) prediction: Prediction,
    pub(crate) alternatives: Vec<Alternative>,
}

/// How a called rule is reached from below.
pub(crate) struct Climb {
    /// Among the alternatives that are not climbed.
    pub(crate) first: Branching,
    /// For each rule of the climb that is the corner of something.
    pub(crate) corners: BTreeMap<RuleId, Branching>,
}

#[derive(Default)]
pub(crate) struct Climbs {
    /// By the rule that is called.
    pub(crate) of_goal: BTreeMap<RuleId, Climb>,
    /// The rules that take part in some climb. Their plans do not predict their alternatives.
    pub(crate) split: BTreeSet<RuleId>,
    /// The climbed alternatives, with their corners.
    pub(crate) corners: BTreeMap<Alternative, RuleId>,
}

pub(crate) struct CornerPlans {
    /// Each rule has one context, with its own number.
    pub(crate) procedures: IdVec<ContextId, Procedure>,
    pub(crate) climbs: Climbs,
    /// These rules have no plan in their procedures.
    pub(crate) merged: BTreeMap<RuleId, Merged>,
    /// Whether some prediction looks beyond the next token.
    pub(crate) peeks: bool,
}

/// A rule whose readings are followed all at once.
pub(crate) struct Merged {
    /// The rules that are reduced inside it, and not called.
    pub(crate) partners: BTreeSet<RuleId>,
    pub(crate) subsets: Vec<Subset>,
    /// For each subset, which of its options to take.
    pub(crate) predictions: Vec<Prediction>,
    /// For each subset, what can come next.
    pub(crate) afters: Vec<After>,
}

/// Why a grammar has no plans.
pub(crate) enum Obstacle {
    /// The rule can match the same symbols in two manners.
    Ambiguous(RuleId),
    /// The rule is left-recursive behind an option, in a group or after a rule that can be empty.
    HiddenRecursion(RuleId),
    /// The next tokens do not decide how these rules go on.
    Undecided(BTreeSet<RuleId>),
}

/// The plans with at most `most` tokens of lookahead.
///
/// The rules that are then still in doubt are merged, and the search starts again. If one is in
/// doubt even so, the rules that its rival readings call become its partners.
pub(crate) fn corner_plans(
    syntax: &Syntax,
    network: &Network,
    tie_breaks: &TieBreaks,
    contested: &[TokenId],
    most: usize,
    steps: &mut Budget,
) -> Result<Result<CornerPlans, Obstacle>, Diagnostic> {
    let lookahead = Lookahead::of_tokens(network, steps)?;
    if let Some(rule) = lookahead
        .rules()
        .find(|&rule| !network.is_epsilon_normal(rule))
    {
        return Ok(Err(Obstacle::Ambiguous(rule)));
    }
    let mut search = Search {
        syntax,
        network,
        tie_breaks,
        contested,
        most,
        entrances: syntax
            .rules
            .ids()
            .map(|rule| entrances(syntax, network, rule))
            .collect(),
        recursive: cyclic_calls(&lookahead, steps)?,
        neighbours: lookahead.neighbours(steps)?,
        merged: BTreeMap::new(),
    };
    if let Some(&after) = search.recursive.difference(&search.corners()).next() {
        return Ok(Err(Obstacle::HiddenRecursion(
            network.positions[after].rule,
        )));
    }
    let must_merge = tie_breaks
        .greedy_at
        .keys()
        .map(|&at| network.positions[at].rule)
        .collect();
    search.merge(&must_merge);
    if !search.merged.keys().eq(&must_merge) {
        return Ok(Err(Obstacle::Undecided(must_merge)));
    }
    loop {
        let doubts = match search.attempt(steps)? {
            Ok(plans) => return Ok(Ok(plans)),
            Err(doubts) => doubts,
        };
        if !search.merge(&doubts.in_doubt) && !search.add_partners(&doubts) {
            return Ok(Err(Obstacle::Undecided(doubts.in_doubt)));
        }
    }
}

struct Search<'s> {
    syntax: &'s Syntax,
    network: &'s Network,
    tie_breaks: &'s TieBreaks,
    contested: &'s [TokenId],
    most: usize,
    entrances: IdVec<RuleId, Vec<Entrance>>,
    /// The places after the left-recursive calls.
    recursive: BTreeSet<PositionId>,
    /// For each token, those that can come directly after it.
    neighbours: Sets,
    /// Each merged rule, with its partners.
    merged: BTreeMap<RuleId, BTreeSet<RuleId>>,
}

impl Search<'_> {
    /// The places after the calls that can be climbed.
    fn corners(&self) -> BTreeSet<PositionId> {
        let corners = self.entrances.iter().flatten().filter_map(|one| one.corner);
        corners.map(|corner| corner.after).collect()
    }

    fn can_merge(&self, rule: RuleId) -> bool {
        let mut positions = self.network.positions_of(rule);
        !self.merged.contains_key(&rule)
            && !self.tie_breaks.unmergeable.contains(&rule)
            && !positions.any(|at| self.recursive.contains(&at))
            && subsets(self.network, rule, &BTreeSet::new()).is_some()
    }

    /// Merges those of `rules` that can be merged and are not yet, and says whether there were any.
    fn merge(&mut self, rules: &BTreeSet<RuleId>) -> bool {
        let before = self.merged.len();
        for &rule in rules {
            if !self.can_merge(rule) {
                continue;
            }
            self.merged.insert(rule, BTreeSet::new());
            // To a climb, the whole rule is now one alternative.
            self.entrances[rule] = vec![Entrance {
                alternative: Alternative { rule, index: 0 },
                moves: Move::all(self.network, self.network.start(rule)).collect(),
                corner: None,
            }];
        }
        self.merged.len() > before
    }

    /// The partners that the merged `rule` would have with its rivals in `doubts`, if those are more.
    fn more_partners(&self, rule: RuleId, doubts: &Doubts) -> Option<BTreeSet<RuleId>> {
        let partners = self.merged.get(&rule)?;
        let can_join =
            |&rival: &RuleId| rival != rule && !self.tie_breaks.unmergeable.contains(&rival);
        let rivals = doubts.rival_calls.get(&rule)?.iter().copied();
        let mut more = partners.clone();
        more.extend(rivals.filter(can_join));
        let has_grown = more.len() > partners.len();
        (has_grown && subsets(self.network, rule, &more).is_some()).then_some(more)
    }

    /// Gives the merged rules in doubt more partners, and says whether any has got some.
    fn add_partners(&mut self, doubts: &Doubts) -> bool {
        let mut has_added = false;
        for &rule in &doubts.in_doubt {
            if let Some(partners) = self.more_partners(rule, doubts) {
                self.merged.insert(rule, partners);
                has_added = true;
            }
        }
        has_added
    }

    /// The rules in which more lookahead seldom helps, while it is costly to try: rival readings
    /// call the same rule, or the rule has needed partners before.
    fn hopeless_rules(&self, doubts: &Doubts) -> BTreeSet<RuleId> {
        let sharing = doubts.sharing_a_call.iter().copied();
        let mut rules: BTreeSet<RuleId> = sharing.filter(|&rule| self.can_merge(rule)).collect();
        for (&rule, partners) in &self.merged {
            if !partners.is_empty() && self.more_partners(rule, doubts).is_some() {
                rules.insert(rule);
            }
        }
        rules
    }

    /// Takes more lookahead and climbs more corners, round by round, until no doubt is left.
    /// Otherwise gives the doubts about the rules that had better be merged.
    fn attempt(&self, steps: &mut Budget) -> Result<Result<CornerPlans, Doubts>, Diagnostic> {
        let corners = self.corners();
        let mut climbed = self.recursive.clone();
        let mut lookahead = Lookahead::of_tokens(self.network, steps)?;
        let mut extended = BTreeSet::new();
        let mut is_first_round = true;
        loop {
            let mut round = Round {
                search: self,
                climbed: &climbed,
                judge: Judge {
                    lookahead: &lookahead,
                    greedy: self.tie_breaks.greedy.clone(),
                    contested: self.contested,
                    extended: &extended,
                    most: self.most,
                    doubts: Doubts::default(),
                },
            };
            let plans = round.plans(steps)?;
            let mut doubts = round.judge.doubts;
            if is_first_round {
                let in_doubt = self.hopeless_rules(&doubts);
                if !in_doubt.is_empty() {
                    return Ok(Err(Doubts { in_doubt, ..doubts }));
                }
            }
            doubts
                .unfold
                .retain(|after| corners.contains(after) && !climbed.contains(after));
            if !doubts.unfold.is_empty() {
                climbed.extend(doubts.unfold);
                lookahead = Lookahead::of_tokens(self.network, steps)?;
                extended.clear();
            } else if (1..=MOST_WANTED).contains(&doubts.wanted.len()) {
                let mut strings = lookahead.prefixes.strings.clone();
                for &string in &doubts.wanted {
                    extend(&mut strings, string, &self.neighbours, steps)?;
                }
                extended.extend(doubts.wanted);
                lookahead = Lookahead::new(self.network, strings, steps)?;
            } else if doubts.in_doubt.is_empty() {
                return Ok(Ok(plans));
            } else {
                return Ok(Err(doubts));
            }
            is_first_round = false;
        }
    }
}

/// The call that an alternative starts with.
#[derive(Clone, Copy)]
struct Corner {
    rule: RuleId,
    after: PositionId,
}

/// An alternative that is in some sentence, with the moves that enter it.
struct Entrance {
    alternative: Alternative,
    moves: Vec<Move>,
    corner: Option<Corner>,
}

fn entrances(syntax: &Syntax, network: &Network, rule: RuleId) -> Vec<Entrance> {
    let mut moves: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for one in Move::all(network, network.start(rule)) {
        let alternative = Alternative::entered(syntax, network, rule, one);
        moves.entry(alternative).or_default().push(one);
    }
    let entrance = |(alternative, moves): (Alternative, Vec<Move>)| {
        let first_call = alternative.expr(syntax).outer_call(<[_]>::first);
        let corner = match (&moves[..], first_call) {
            (&[Move::Edge(edge)], Some((_, rule))) => Some(Corner {
                rule,
                after: edge.to,
            }),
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

/// One pass over the grammar, with given strings of lookahead and given corners to climb.
struct Round<'r> {
    search: &'r Search<'r>,
    /// The places after those corners.
    climbed: &'r BTreeSet<PositionId>,
    judge: Judge<'r>,
}

/// For some rules, the strings that can follow.
type Follows = BTreeMap<RuleId, Vec<u64>>;

impl<'r> Round<'r> {
    /// The corner of an alternative that is climbed.
    fn corner(&self, entrance: &Entrance) -> Option<Corner> {
        entrance
            .corner
            .filter(|corner| self.climbed.contains(&corner.after))
    }

    fn plans(&mut self, steps: &mut Budget) -> Result<CornerPlans, Diagnostic> {
        let lookahead = self.judge.lookahead;
        let climbs = self.climbs(steps)?;
        let mut procedures = IdVec::default();
        let mut merged = BTreeMap::new();
        for (rule, written) in self.search.syntax.rules.entries() {
            let mut planner = Planner {
                network: lookahead.network,
                oracle: &mut Inside(&mut self.judge, rule),
                steps,
            };
            let plan = if self.search.merged.contains_key(&rule) {
                merged.insert(rule, self.merged(rule, steps)?);
                Plan::Never
            } else if climbs.split.contains(&rule) {
                planner.alternatives(rule, &written.body)?
            } else {
                planner.rule(rule, &written.body)?
            };
            procedures.push(Procedure { rule, plan });
        }
        Ok(CornerPlans {
            procedures,
            climbs,
            merged,
            peeks: lookahead.prefixes.strings.has_long(),
        })
    }

    fn merged(&mut self, rule: RuleId, steps: &mut Budget) -> Result<Merged, Diagnostic> {
        let network = self.search.network;
        let partners = self.search.merged[&rule].clone();
        let subsets = subsets(network, rule, &partners).unwrap_or_default();
        let mut predictions = Vec::new();
        let mut afters = Vec::new();
        for subset in &subsets {
            predictions.push(self.predict_in(subset, rule, steps)?);
            afters.push(self.after_subset(subset, rule));
        }
        Ok(Merged {
            partners,
            subsets,
            predictions,
            afters,
        })
    }

    /// The prediction among the options of a subset of the merged `rule`.
    fn predict_in(
        &mut self,
        subset: &Subset,
        rule: RuleId,
        steps: &mut Budget,
    ) -> Result<Prediction, Diagnostic> {
        let lookahead = self.judge.lookahead;
        let mut claims = Vec::new();
        for (value, links) in (0..).zip(subset.options()) {
            let mut claim = self.judge.claim(&[], &[], steps)?;
            for &link in links {
                let follow = lookahead.follow(subset.rule_of(lookahead.network, link));
                claim.join(self.judge.claim(&[link.along], follow, steps)?);
            }
            claims.push((value, claim));
        }
        let tie_breaks = self.search.tie_breaks;
        let positions = subset.positions.iter();
        let bans = positions.filter_map(|at| tie_breaks.greedy_at.get(at));
        self.judge.greedy.extend(bans.flatten());
        let prediction = self.judge.decide(rule, claims, steps);
        self.judge.greedy.clone_from(&tie_breaks.greedy);
        prediction
    }

    /// The contested tokens that can come next in a subset of the merged `rule`.
    fn after_subset(&mut self, subset: &Subset, rule: RuleId) -> After {
        let mut all = After {
            inside: 0,
            outside: 0,
        };
        for &at in &subset.positions {
            let within = self.search.network.positions[at].rule;
            let after = Inside(&mut self.judge, within).after(at);
            all.inside |= after.inside;
            // What follows a partner comes from inside the merged rule, not from its caller.
            if within == rule {
                all.outside |= after.outside;
            } else {
                all.inside |= after.outside;
            }
        }
        all
    }

    fn climbs(&mut self, steps: &mut Budget) -> Result<Climbs, Diagnostic> {
        let Lookahead {
            network, prefixes, ..
        } = self.judge.lookahead;
        let lookahead = self.judge.lookahead;
        let mut climbs = Climbs::default();
        for entrance in lookahead
            .rules()
            .flat_map(|rule| &self.search.entrances[rule])
        {
            if let Some(corner) = self.corner(entrance) {
                climbs.corners.insert(entrance.alternative, corner.rule);
                climbs
                    .split
                    .extend([entrance.alternative.rule, corner.rule]);
            }
        }
        // What can follow a call of each such rule. A climbed corner is no call.
        let mut follows = Follows::new();
        for rule in lookahead.rules().chain(network.goals.iter().copied()) {
            for (after, called) in calls(network, rule) {
                if climbs.split.contains(&called) && !self.climbed.contains(&after) {
                    let follow = follows.entry(called).or_insert_with(|| prefixes.blank());
                    steps.spend(prefixes.after(after, lookahead.follow(rule), follow))?;
                }
            }
        }
        for (goal, follow) in follows {
            climbs
                .of_goal
                .insert(goal, self.climb(goal, &follow, steps)?);
        }
        Ok(climbs)
    }

    /// What can follow each rule on the climb up to `goal`, within one call of that.
    fn follows_within(
        &self,
        goal: RuleId,
        after_goal: &[u64],
        steps: &mut Budget,
    ) -> Result<Follows, Diagnostic> {
        let prefixes = &self.judge.lookahead.prefixes;
        let mut follows = Follows::from([(goal, after_goal.to_vec())]);
        let mut pending = IndexSet::from([goal]);
        while let Some(rule) = pending.pop() {
            let follow = follows[&rule].clone();
            let entrances = self.search.entrances[rule].iter();
            for corner in entrances.filter_map(|entrance| self.corner(entrance)) {
                let mut set = prefixes.blank();
                steps.spend(10 + prefixes.after(corner.after, &follow, &mut set))?;
                let known = follows
                    .entry(corner.rule)
                    .or_insert_with(|| prefixes.blank());
                if bits::union(known, &set) {
                    pending.insert(corner.rule);
                }
            }
        }
        Ok(follows)
    }

    /// The strings on which an alternative is taken: at its start, or after its corner if it is climbed.
    fn claim(
        &self,
        entrance: &Entrance,
        follow: &[u64],
        steps: &mut Budget,
    ) -> Result<Claim, Diagnostic> {
        let Some(corner) = self.corner(entrance) else {
            return self.judge.claim(&entrance.moves, follow, steps);
        };
        let moves: Vec<_> = Move::all(self.search.network, corner.after).collect();
        let mut claim = self.judge.claim(&moves, follow, steps)?;
        let banned = self.search.tie_breaks.banned.get(&entrance.alternative);
        for token in banned.into_iter().flatten() {
            bits::remove(&mut claim.ending, token.index());
        }
        Ok(claim)
    }

    /// `after_goal` is what can follow the call.
    fn climb(
        &mut self,
        goal: RuleId,
        after_goal: &[u64],
        steps: &mut Budget,
    ) -> Result<Climb, Diagnostic> {
        // The alternatives by their corners. Those that are not climbed come first.
        let mut groups: BTreeMap<Option<RuleId>, Vec<(Alternative, Claim)>> = BTreeMap::new();
        for (rule, follow) in self.follows_within(goal, after_goal, steps)? {
            for entrance in &self.search.entrances[rule] {
                let corner = self.corner(entrance).map(|corner| corner.rule);
                let claim = self.claim(entrance, &follow, steps)?;
                groups
                    .entry(corner)
                    .or_default()
                    .push((entrance.alternative, claim));
            }
        }
        let mut climb = Climb {
            first: Branching {
                prediction: Prediction::Peek(Vec::new()),
                alternatives: Vec::new(),
            },
            corners: BTreeMap::new(),
        };
        for (corner, group) in groups {
            let (alternatives, mut claims): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if corner == Some(goal) {
                let mut stop = self.judge.claim(&[], &[], steps)?;
                stop.ending = after_goal.to_vec();
                claims.push(stop);
            }
            let branching = Branching {
                prediction: self
                    .judge
                    .decide(goal, (0..).zip(claims).collect(), steps)?,
                alternatives,
            };
            match corner {
                Some(corner) => _ = climb.corners.insert(corner, branching),
                None => climb.first = branching,
            }
        }
        Ok(climb)
    }
}
