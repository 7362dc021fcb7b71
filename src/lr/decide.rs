//! Decides every site of a machine by its lookahead and the declarations, or finds it in conflict.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::settle::{Settled, Settler};
use super::{Choice, Marks, Method, Overruled, Site, Sites, StateId};
use crate::analysis::{StringId, bits};
use crate::automaton::PositionId;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::source::{Budget, Diagnostic, Id, IdVec};

/// What a parser does at a site, given the tokens that it has looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Take(Choice),
    /// Operators that do not associate.
    Error,
    /// The next token decides.
    Peek(Vec<(TokenId, Decision)>),
    /// Several choices are left, all of which a generalised parser would follow.
    Conflict(Vec<Choice>),
}

/// A site that its lookahead does not decide. There is one for each site and first token.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) site: Site,
    /// As many tokens as were tried, or fewer and `$end`.
    pub(crate) lookahead: Vec<TokenId>,
    /// Two or more, sorted.
    pub(crate) choices: Vec<Choice>,
}

/// For each token, what the lexer would take in its place if it could not follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rivals {
    pub(crate) tokens: IdVec<TokenId, Vec<TokenId>>,
    /// The tokens whose front could be skipped.
    pub(crate) skips: BTreeSet<TokenId>,
}

impl Rivals {
    pub(super) fn any(&self) -> bool {
        !self.skips.is_empty() || self.tokens.iter().any(|rivals| !rivals.is_empty())
    }
}

/// The outcome at all cells where choices meet.
#[derive(Clone, Debug, Default)]
pub(super) struct Decisions {
    pub(super) contested: BTreeMap<(Site, TokenId), Decision>,
    pub(super) conflicts: Vec<Conflict>,
    /// Every string on which there is a conflict.
    pub(super) undecided: BTreeSet<StringId>,
    pub(super) overruled: Overruled,
    pub(super) settled: Settled,
}

impl Decisions {
    /// Whether the parser may leave `state` by reading `symbol`.
    fn may_shift(&self, state: StateId, symbol: Symbol) -> bool {
        let Symbol::Token(token) = symbol else {
            return true;
        };
        !matches!(
            self.contested.get(&(Site::Action(state), token)),
            Some(Decision::Error | Decision::Take(Choice::At(_)))
        )
    }
}

/// What stays the same while one rung of the ladder decides its machines.
pub(super) struct Rung<'r> {
    pub(super) syntax: &'r Syntax,
    pub(super) rivals: &'r Rivals,
    pub(super) method: Method,
    /// The strings that have all their extensions by one token.
    pub(super) open: &'r BTreeSet<StringId>,
    /// How many tokens are looked at before `%space` settles.
    pub(super) patience: usize,
}

impl Rung<'_> {
    /// Also marks the lookahead that a split has to make exact.
    pub(super) fn decide(
        &self,
        sites: Sites,
        steps: &mut Budget,
    ) -> Result<(Decisions, Marks), Diagnostic> {
        let mut decider = Decider {
            rung: self,
            sites,
            settler: Settler::new(self.syntax, sites),
            marks: Marks::none(sites.machine, sites.prefixes, steps)?,
            decisions: Decisions::default(),
        };
        // Readback has a choice only at a position that several edges enter.
        let forks = sites.network.predecessors().map(|all| all.len() > 1);
        let contested = |state| {
            sites
                .of(state, |position| forks[position])
                .into_iter()
                .filter(|(_, choices)| choices.len() > 1)
        };
        let merged = if self.method == Method::Elalr {
            at_handle_ends(sites, contested)
        } else {
            HashMap::new()
        };
        // A state that the declarations put out of reach is never entered, so it has no conflicts.
        let mut pending: BTreeSet<StateId> = sites
            .machine
            .states
            .ids()
            .take(sites.network.goals.len())
            .collect();
        let mut reached = pending.clone();
        while let Some(state) = pending.pop_first() {
            for (site, choices) in contested(state) {
                let lookahead = |choice| match merged.get(&(handle_end(sites, site), choice)) {
                    Some(set) => set.clone(),
                    None => sites.lookahead(state, choice),
                };
                let sets = Vec::from_iter(choices.iter().map(|&one| (one, lookahead(one))));
                decider.decide_site(site, &choices, &sets, steps)?;
            }
            for (symbol, target) in sites.machine.transitions(state) {
                if decider.decisions.may_shift(state, symbol) && reached.insert(target) {
                    pending.insert(target);
                }
            }
        }
        Ok((
            Decisions {
                settled: decider.settler.settled,
                ..decider.decisions
            },
            decider.marks,
        ))
    }
}

/// Where an LALR parser decides a step of readback: after the edge, whatever state lay before it.
fn handle_end(sites: Sites, site: Site) -> Option<(StateId, PositionId)> {
    let Site::Readback(state, position) = site else {
        return None;
    };
    Some((
        sites
            .machine
            .goto(state, sites.network.positions[position].symbol?)?,
        position,
    ))
}

type Merged = HashMap<(Option<(StateId, PositionId)>, Choice), Vec<u64>>;

fn at_handle_ends<I: Iterator<Item = (Site, Vec<Choice>)>>(
    sites: Sites,
    all: impl Fn(StateId) -> I,
) -> Merged {
    let mut merged = Merged::new();
    for (site, choices) in sites
        .machine
        .states
        .ids()
        .flat_map(all)
        .filter(|(site, _)| matches!(site, Site::Readback(..)))
    {
        for choice in choices {
            let set = merged
                .entry((handle_end(sites, site), choice))
                .or_insert_with(|| sites.prefixes.blank());
            bits::union(set, &sites.lookahead(site.state(), choice));
        }
    }
    merged
}

struct Decider<'d> {
    rung: &'d Rung<'d>,
    sites: Sites<'d>,
    settler: Settler<'d>,
    marks: Marks,
    decisions: Decisions,
}

impl Decider<'_> {
    fn mark(&mut self, site: Site, choices: &[Choice], string: StringId) {
        for &choice in choices {
            self.sites
                .mark(site.state(), choice, string, &mut self.marks);
        }
    }

    /// Decides each token that is in the lookahead of more than one choice. `sets` has that lookahead.
    fn decide_site(
        &mut self,
        site: Site,
        choices: &[Choice],
        sets: &[(Choice, Vec<u64>)],
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut of_any = self.sites.prefixes.blank();
        for (_, set) in sets {
            bits::union(&mut of_any, set);
        }
        let of_several = bits::shared(sets.iter().map(|(_, set)| &set[..]), of_any.len());
        steps.spend(sets.len() * (10 + 3 * of_any.len()))?;
        // The single tokens come first among the strings.
        let token_count = self.sites.network.token_count;
        for token in bits::iter(&of_several).take_while(|&bit| bit < token_count) {
            let decision = self.decide(site, sets, choices, StringId::new(token), steps)?;
            self.decisions
                .contested
                .insert((site, TokenId::new(token)), decision);
        }
        self.mark_rivals(site, sets, &of_any);
        Ok(())
    }

    /// The decision `among` some choices when the input goes on with `string`.
    fn decide(
        &mut self,
        site: Site,
        sets: &[(Choice, Vec<u64>)],
        among: &[Choice],
        string: StringId,
        steps: &mut Budget,
    ) -> Result<Decision, Diagnostic> {
        steps.spend(10 + sets.len())?;
        let strings = &self.sites.prefixes.strings;
        let fits = sets
            .iter()
            .filter(|(choice, set)| bits::has(set, string.index()) && among.contains(choice));
        let all: Vec<Choice> = fits.map(|(choice, _)| *choice).collect();
        let choices = self.settle(site, &all, string);
        match choices[..] {
            [] => return Ok(Decision::Error),
            [only] => return Ok(Decision::Take(only)),
            _ => {}
        }
        if self.rung.open.contains(&string) {
            let mut branches = Vec::new();
            for (token, longer) in strings.extensions(string) {
                branches.push((token, self.decide(site, sets, &choices, longer, steps)?));
            }
            branches.retain(|(_, decision)| *decision != Decision::Error);
            branches.sort_by_key(|&(token, _)| token);
            return Ok(Decision::Peek(branches));
        }
        self.record_conflict(site, &choices, string);
        Ok(Decision::Conflict(choices))
    }

    /// What the declarations leave of `all` the choices that have `string` in their lookahead.
    fn settle(&mut self, site: Site, all: &[Choice], string: StringId) -> Vec<Choice> {
        let tokens = self.sites.prefixes.strings.get(string);
        let mut left = all.to_vec();
        if let [token] = *tokens {
            self.settler.by_token(site, token, &mut left);
        }
        let may_look_further =
            tokens.len() < self.rung.patience && tokens.last() != Some(&TokenId::END);
        if left.len() > 1
            && !may_look_further
            && let Some(winner) = self.settler.by_space(tokens[0], &left)
        {
            left = vec![winner];
        }
        // What a declaration leaves must not be a reduction that could go round for ever.
        if left.len() == all.len() || self.settler.any_may_loop(&left) {
            return all.to_vec();
        }
        for &loser in all.iter().filter(|choice| !left.contains(choice)) {
            self.decisions.overruled.insert(site, loser, string);
        }
        // A declaration must not act on lookahead that only the merging of states brought here.
        // A shift of one token is safe, since merging never adds one.
        if left != [Choice::Shift] || tokens.len() > 1 {
            self.mark(site, all, string);
        }
        left
    }

    fn record_conflict(&mut self, site: Site, choices: &[Choice], string: StringId) {
        if self.rung.method == Method::Ladder {
            self.mark(site, choices, string);
        }
        self.decisions.undecided.insert(string);
        // The strings with one first token are decided in a row, and make one conflict.
        let tokens = self.sites.prefixes.strings.get(string);
        let conflicts = &mut self.decisions.conflicts;
        let is_known = |last: &Conflict| last.site == site && last.lookahead[0] == tokens[0];
        if !conflicts.last().is_some_and(is_known) {
            conflicts.push(Conflict {
                site,
                lookahead: tokens.to_vec(),
                choices: choices.to_vec(),
            });
        }
    }

    /// A token that only merging brought here must not hide a rival that calls for another choice.
    fn mark_rivals(&mut self, site: Site, sets: &[(Choice, Vec<u64>)], any: &[u64]) {
        let rivals = self.rung.rivals;
        for (choice, set) in sets.iter().filter(|(choice, _)| *choice != Choice::Shift) {
            for token in bits::iter(set)
                .take_while(|&bit| bit < rivals.tokens.len())
                .map(TokenId::new)
            {
                let differs = |rival: &TokenId| {
                    bits::has(any, rival.index())
                        && sets
                            .iter()
                            .any(|(other, set)| other != choice && bits::has(set, rival.index()))
                };
                if rivals.tokens[token].iter().any(differs) || rivals.skips.contains(&token) {
                    self.mark(site, &[*choice], StringId(token.0));
                }
            }
        }
    }
}
