//! Finds the cheapest deterministic parser: EILALR(1), then split states, then more lookahead,
//! then inlined rules. Each rung acts only where the one below left a conflict.

use std::collections::BTreeSet;

use super::decide::{Decisions, Rung};
use super::extend::{extend, token_followers};
use super::parser::{Effort, LrParser};
use super::{
    Choice, Conflict, Decision, Lookaheads, Machine, Marks, Method, Rivals, Site, Sites, split,
};
use crate::analysis::{Prefixes, StringId, Strings};
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, Limit, Limits, Span};

/// So many tokens are looked at before `%space` settles a conflict, if the method has as many.
const SPACE_LOOKAHEAD: usize = 2;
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
            // Once all troubled rules are inlined already, another round would give the same.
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
                if matches!(conflict.site, Site::Action(_)) || self.network.is_start(at) {
                    rules.insert(position.rule);
                }
            }
        }
        let settled = &self.effort.settled;
        // A copy of a rule has no end of its own, so a declaration on that end would stop working.
        for &index in settled.preferences.keys() {
            rules.remove(&syntax.preferences[index].rule);
        }
        for &(at, _) in &settled.by_precedence {
            rules.remove(&self.network.positions[at].rule);
        }
        rules.retain(|rule| {
            syntax
                .rules
                .get(rule.index())
                .is_some_and(|rule| rule.greedy.is_none())
        });
        rules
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

/// What is known of a machine once its sites are decided.
struct Decided {
    lookaheads: Lookaheads,
    decisions: Decisions,
    /// The lookahead that a split has to make exact.
    marks: Marks,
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
                _ => self.most_lookahead().min(SPACE_LOOKAHEAD),
            },
        };
        let steps = own_steps.unwrap_or(&mut self.spare);
        let prefixes = Prefixes::new(network, strings, steps)?;
        let decide = |machine: &Machine, steps: &mut Budget| -> Result<Decided, Diagnostic> {
            let lookaheads = Lookaheads::new(network, &prefixes, machine, steps)?;
            let sites = Sites {
                network,
                prefixes: &prefixes,
                machine,
                lookaheads: &lookaheads,
            };
            let (decisions, marks) = rung.decide(sites, steps)?;
            Ok(Decided {
                lookaheads,
                decisions,
                marks,
            })
        };
        let Decided {
            mut lookaheads,
            mut decisions,
            marks,
        } = decide(base, steps)?;

        let coarse = Sites {
            network,
            prefixes: &prefixes,
            machine: base,
            lookaheads: &lookaheads,
        };
        let mut finer = None;
        let mut cut_short = None;
        match split(coarse, marks, self.limits, &mut self.spare) {
            Ok(None) => {}
            Ok(Some(machine)) => match decide(&machine, &mut self.spare) {
                Ok(decided) => {
                    lookaheads = decided.lookaheads;
                    decisions = decided.decisions;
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

/// The most tokens that the decision on one token looks at, that one included.
fn depth(decision: &Decision) -> usize {
    let Decision::Peek(branches) = decision else {
        return 1;
    };
    let deepest = branches.iter().map(|(_, next)| depth(next)).max();
    1 + deepest.unwrap_or(1)
}
