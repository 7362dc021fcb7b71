//! Finds the cheapest deterministic parser: EILALR(1), then split states, then more lookahead,
//! then inlined rules. Each rung acts only where the one below left a conflict.

use std::collections::{BTreeMap, BTreeSet};

use super::decide::{Decisions, Rung};
use super::extend::extend;
use super::settle::Settled;
use super::{
    Choice, Conflict, Decision, Lookaheads, Machine, Overruled, Rivals, Site, Sites, split,
};
use crate::analysis::{Prefixes, StringId, Strings, bits};
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits, Span};

/// How an LR parser is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    /// EILALR(1), and whatever more the grammar needs.
    #[default]
    Ladder,
    /// One token, read where a handle starts.
    Eilalr,
    /// One token, merged where a handle ends.
    Elalr,
    /// EILALR(1) for a parser that follows every choice of a conflict, and that tries a token before
    /// it lexes it. States are split only where declarations need that.
    Generalised,
}

/// What a parser took beyond EILALR(1).
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// States that splitting added.
    pub(crate) split_states: usize,
    /// The most tokens that a decision looks at.
    pub(crate) lookahead: usize,
    /// Cells that look at more than one.
    pub(crate) peeks: usize,
    pub(crate) inlined: BTreeSet<RuleId>,
    pub(crate) settled: Settled,
    /// The limit that kept the ladder from climbing further.
    pub(crate) cut_short: Option<Diagnostic>,
}

/// A parser before it is packed into tables. It is deterministic if it has no conflicts.
#[derive(Clone)]
pub(crate) struct LrParser {
    pub(crate) method: Method,
    pub(crate) network: Network,
    pub(crate) prefixes: Prefixes,
    pub(crate) machine: Machine,
    pub(crate) lookaheads: Lookaheads,
    contested: BTreeMap<(Site, TokenId), Decision>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) overruled: Overruled,
    pub(crate) effort: Effort,
    /// Whether states are split so that no reduction depends on which of two rival tokens is lexed.
    pub(crate) parts_rivals: bool,
}

/// Rounds of inlining, each of which takes in the rules that are still in conflict.
const INLINING_ROUNDS: usize = 4;
/// The machine of one round may take the limit on steps divided by this.
const INLINING_SHARE: usize = 8;

impl LrParser {
    pub(crate) fn new(
        syntax: &Syntax,
        rivals: &Rivals,
        method: Method,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut expansion = Expansion::for_precedence(syntax);
        let mut ladder = Ladder {
            syntax,
            rivals: (method != Method::Generalised).then_some(rivals),
            method,
            limits,
            spare: limits.budget(Limit::Steps),
        };
        let mut lr_parser = ladder.climb(&expansion, &mut limits.budget(Limit::Steps))?;
        let mut troubled = lr_parser.troubled_rules(syntax);
        for _ in 0..INLINING_ROUNDS {
            if method != Method::Ladder
                || lr_parser.effort.cut_short.is_some()
                || troubled.is_subset(&expansion.inlined)
            {
                break;
            }
            expansion.inlined.append(&mut troubled);
            let inlined = match ladder.climb(&expansion, &mut ladder.spare.share(INLINING_SHARE)) {
                Ok(inlined) => inlined,
                Err(limit) => {
                    lr_parser.effort.cut_short = Some(limit);
                    break;
                }
            };
            // A copy that matches nothing in two ways hides an ambiguity inside one edge.
            let is_normal = |rule| {
                inlined.network.is_epsilon_normal(rule)
                    || !lr_parser.network.is_epsilon_normal(rule)
            };
            if !syntax.rules.ids().all(is_normal) {
                break;
            }
            if inlined.conflicts.is_empty() {
                return Ok(inlined);
            }
            lr_parser.forget_settled(&inlined);
            lr_parser
                .effort
                .cut_short
                .clone_from(&inlined.effort.cut_short);
            troubled = inlined.troubled_rules(syntax);
        }
        Ok(lr_parser)
    }

    /// Drops the conflicts that `inlined` has settled, unless it may only have moved them elsewhere.
    /// They are not the author's, and go by themselves once the others are gone.
    fn forget_settled(&mut self, inlined: &Self) {
        let all = |lr_parser: &Self| -> BTreeSet<_> {
            lr_parser
                .conflicts
                .iter()
                .flat_map(|conflict| places(&lr_parser.network, conflict))
                .collect()
        };
        let left = all(inlined);
        if left.is_subset(&all(self)) {
            self.conflicts.retain(|conflict| {
                places(&self.network, conflict).any(|place| left.contains(&place))
            });
        }
    }

    /// The rules whose end or start is in doubt, except those whose ends the declarations speak of.
    fn troubled_rules(&self, syntax: &Syntax) -> BTreeSet<RuleId> {
        let mut rules = BTreeSet::new();
        for conflict in &self.conflicts {
            for choice in &conflict.choices {
                let &Choice::At(at) = choice else { continue };
                let position = &self.network.positions[at];
                if matches!(conflict.site, Site::Action(_)) || position.symbol.is_none() {
                    rules.insert(position.rule);
                }
            }
        }
        let settled = &self.effort.settled;
        let declared = settled
            .preferences
            .keys()
            .map(|&index| syntax.preferences[index].rule);
        for rule in declared.chain(
            settled
                .by_precedence
                .iter()
                .map(|&(at, _)| self.network.positions[at].rule),
        ) {
            rules.remove(&rule);
        }
        rules.retain(|rule| {
            syntax
                .rules
                .get(rule.index())
                .is_some_and(|rule| rule.greedy.is_none())
        });
        rules
    }

    pub(crate) fn sites(&self) -> Sites<'_> {
        Sites {
            network: &self.network,
            prefixes: &self.prefixes,
            machine: &self.machine,
            lookaheads: &self.lookaheads,
        }
    }

    /// The decision on each token that has one at a site with these choices.
    pub(crate) fn decisions(&self, site: Site, choices: &[Choice]) -> BTreeMap<TokenId, Decision> {
        let mut decisions = BTreeMap::new();
        for &choice in choices {
            let set = self.sites().lookahead(site.state(), choice);
            let tokens = bits::iter(&set).take_while(|&bit| bit < self.network.token_count);
            decisions.extend(tokens.map(|token| (TokenId::new(token), Decision::Take(choice))));
        }
        let contested = self
            .contested
            .range((site, TokenId(0))..=(site, TokenId(u32::MAX)));
        decisions.extend(contested.map(|(&(_, token), decision)| (token, decision.clone())));
        decisions
    }
}

/// Where in the grammar's text a conflict is, and on which token. Copies of a rule share its places.
fn places(network: &Network, conflict: &Conflict) -> impl Iterator<Item = (Span, TokenId)> {
    conflict.choices.iter().filter_map(|choice| {
        Some((
            network.positions[choice.position()?].span,
            conflict.lookahead[0],
        ))
    })
}

struct Ladder<'l> {
    syntax: &'l Syntax,
    /// `None` once splitting for them has gone beyond a limit.
    rivals: Option<&'l Rivals>,
    method: Method,
    limits: &'l Limits,
    /// The steps for all work beyond the LR(0) machine and its one-token lookahead.
    spare: Budget,
}

/// What all attempts on one network share.
struct Ground {
    network: Network,
    /// The LR(0) machine.
    base: Machine,
    /// The strings of lookahead that are in conflict, and so have been given all their extensions.
    open: BTreeSet<StringId>,
}

/// A machine with its lookahead and its decisions.
struct Attempt {
    prefixes: Prefixes,
    /// `None` stands for the LR(0) machine.
    split: Option<Machine>,
    lookaheads: Lookaheads,
    decisions: Decisions,
    /// The limit that kept the machine from being split, or the lookahead from growing.
    cut_short: Option<Diagnostic>,
}

impl Ladder<'_> {
    /// The most tokens that a decision may look at.
    fn most_lookahead(&self) -> usize {
        match self.method {
            Method::Ladder => self.limits.get(Limit::Lookahead),
            Method::Eilalr | Method::Elalr | Method::Generalised => 1,
        }
    }

    /// Climbs through splitting and lookahead, on one network.
    fn climb(&mut self, expansion: &Expansion, steps: &mut Budget) -> Result<LrParser, Diagnostic> {
        let network = Network::new(self.syntax, expansion, self.limits)?;
        let mut ground = Ground {
            base: Machine::lr0(&network, self.limits, steps)?,
            network,
            open: BTreeSet::new(),
        };
        let first = self.with_one_token(&ground, steps)?;
        let best = self.with_more_tokens(&mut ground, first);

        let decisions = best.decisions;
        let depths = || decisions.contested.values().map(depth);
        let base_states = ground.base.states.len();
        let machine = best.split.unwrap_or(ground.base);
        let effort = Effort {
            split_states: machine.states.len() - base_states,
            lookahead: depths().max().unwrap_or(1),
            peeks: depths().filter(|&tokens| tokens > 1).count(),
            inlined: expansion.inlined.clone(),
            settled: decisions.settled,
            cut_short: best.cut_short,
        };
        Ok(LrParser {
            method: self.method,
            network: ground.network,
            prefixes: best.prefixes,
            machine,
            lookaheads: best.lookaheads,
            contested: decisions.contested,
            conflicts: decisions.conflicts,
            overruled: decisions.overruled,
            effort,
            parts_rivals: self.rivals.is_some(),
        })
    }

    fn with_one_token(
        &mut self,
        ground: &Ground,
        steps: &mut Budget,
    ) -> Result<Attempt, Diagnostic> {
        let singles = Strings::singles(ground.network.token_count);
        let mut attempt = self.attempt(ground, singles.clone(), Some(steps))?;
        // Splitting for the lexer's sake can be done without: the second pass makes up for it.
        if attempt.cut_short.is_some() && self.rivals.is_some_and(Rivals::any) {
            self.rivals = None;
            self.spare = self.limits.budget(Limit::Steps);
            attempt = self.attempt(ground, singles, Some(steps))?;
        }
        // A machine that should have been split may show conflicts, but must not become a parser.
        let is_parser =
            attempt.decisions.conflicts.is_empty() || self.method == Method::Generalised;
        match attempt.cut_short {
            Some(limit) if is_parser => Err(limit),
            _ => Ok(attempt),
        }
    }

    /// Makes the strings that are in conflict one token longer, again and again.
    fn with_more_tokens(&mut self, ground: &mut Ground, mut best: Attempt) -> Attempt {
        let mut followers = None;
        for _ in 1..self.most_lookahead() {
            let strings = &best.prefixes.strings;
            let mut undecided = best.decisions.undecided.clone();
            // No lookahead reaches past the end of the input.
            undecided.retain(|&id| strings.get(id).last() != Some(&TokenId::END));
            if undecided.is_empty() || best.cut_short.is_some() {
                break;
            }
            let sites = Sites {
                network: &ground.network,
                prefixes: &best.prefixes,
                machine: best.split.as_ref().unwrap_or(&ground.base),
                lookaheads: &best.lookaheads,
            };
            let followers = followers.get_or_insert_with(|| token_followers(sites));
            let fronts = Vec::from_iter(undecided.iter().map(|&id| strings.get(id).to_vec()));
            ground.open.append(&mut undecided);
            let mut longer = strings.clone();
            let next = extend(&mut longer, &fronts, followers, &mut self.spare)
                .and_then(|_| self.attempt(ground, longer, None));
            match next {
                Ok(attempt) if attempt.cut_short.is_none() => best = attempt,
                Ok(attempt) => best.cut_short = attempt.cut_short,
                Err(limit) => best.cut_short = Some(limit),
            }
        }
        best
    }

    /// Decides the LR(0) machine, and then its split if that is called for. If a limit stops the
    /// split, the result is the unsplit machine. Without `own_steps`, all work takes spare steps.
    fn attempt(
        &mut self,
        ground: &Ground,
        strings: Strings,
        own_steps: Option<&mut Budget>,
    ) -> Result<Attempt, Diagnostic> {
        let Ground {
            network,
            base,
            open,
        } = ground;
        let no_rivals = Rivals::default();
        let rung = Rung {
            syntax: self.syntax,
            rivals: self.rivals.unwrap_or(&no_rivals),
            method: self.method,
            open,
            // One token is too little for `%space`, and the default choice of a tree does its job.
            patience: match self.method {
                Method::Generalised => usize::MAX,
                _ => self.most_lookahead().min(2),
            },
        };
        let steps = own_steps.unwrap_or(&mut self.spare);
        let prefixes = Prefixes::new(network, strings, steps)?;
        let decide = |machine: &Machine, steps: &mut Budget| {
            let lookaheads = Lookaheads::new(network, &prefixes, machine, steps)?;
            let sites = Sites {
                network,
                prefixes: &prefixes,
                machine,
                lookaheads: &lookaheads,
            };
            let (decisions, marks) = rung.decide(sites, steps)?;
            Ok::<_, Diagnostic>((lookaheads, decisions, marks))
        };
        let (mut lookaheads, mut decisions, marks) = decide(base, steps)?;

        let mut finer = None;
        let mut cut_short = None;
        match split(
            network,
            &prefixes,
            (base, &lookaheads),
            marks,
            self.limits,
            &mut self.spare,
        ) {
            Ok(None) => {}
            Ok(Some(machine)) => match decide(&machine, &mut self.spare) {
                Ok(decided) => {
                    (lookaheads, decisions, _) = decided;
                    finer = Some(machine);
                }
                Err(limit) => cut_short = Some(limit),
            },
            Err(limit) => cut_short = Some(limit),
        }
        Ok(Attempt {
            prefixes,
            split: finer,
            lookaheads,
            decisions,
            cut_short,
        })
    }
}

/// For each token, those that can come directly after it.
pub(crate) fn token_followers(sites: Sites) -> Vec<Vec<TokenId>> {
    let mut sets = vec![sites.prefixes.blank(); sites.network.token_count];
    for (id, state) in sites.machine.states.entries() {
        let Some(Symbol::Token(token)) = state.symbol else {
            continue;
        };
        for (node, position) in sites
            .machine
            .nodes(id)
            .filter(|&(_, at)| sites.network.positions[at].symbol.is_some())
        {
            sites.prefixes.after(
                position,
                sites.lookaheads.of(node),
                &mut sets[token.index()],
            );
        }
    }
    let tokens = |set: &Vec<u64>| {
        bits::iter(set)
            .take_while(|&bit| bit < sets.len())
            .map(TokenId::new)
            .collect()
    };
    sets.iter().map(tokens).collect()
}

fn depth(decision: &Decision) -> usize {
    match decision {
        Decision::Peek(branches) => {
            1 + branches
                .iter()
                .map(|(_, next)| depth(next))
                .max()
                .unwrap_or(1)
        }
        _ => 1,
    }
}
