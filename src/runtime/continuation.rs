//! A short route from a configuration to the end of a sentence, and what it says about an error.
//!
//! The tables list for each state how its rules can end soonest. Dijkstra's algorithm strings these
//! endings together on the stack, but only until it gets below a floor, which sinks as rules end.
//! So a whole continuation takes linear time. The endings know nothing of precedence, and therefore
//! the recogniser has the last word on each token.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::diagnose::Recognise;
use super::format::{Action, END, NONE};
use super::probe::{Probe, Stacks};

/// The start of a rule is looked for across this many forks.
const LONGEST_READBACK: usize = 256;
/// Declarations can bar every route to the end. It is given up after this many tokens that lead away from it.
const MOST_DETOURS: u32 = 64;
/// Up to this many expected tokens are listed one by one.
const SHORT_LIST: usize = 5;
/// A rule is named in place of the tokens that start it if it saves at least so many of them.
const LEAST_GAIN: usize = 3;
/// What it costs to take a route off the queue.
const STEPS_PER_ROUTE: u64 = 4;

/// Readback of `rule` has uncovered the entry `below`, after `length` tokens that start with `token`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    length: u32,
    /// `NONE` once the input is accepted.
    below: u32,
    rule: u32,
    fork: u32,
    token: u32,
}

/// A configuration that is being led to the end.
pub struct Continuation {
    pub stacks: Stacks,
    floor: u32,
    route: Route,
    /// Since the floor last sank.
    detours: u32,
}

impl Probe<'_> {
    pub(super) fn continuation(&mut self, stacks: Stacks) -> Option<Continuation> {
        self.search(stacks, NONE)
    }

    /// The next token of the continuation and what comes of it, which is nothing after the end.
    pub(super) fn proceed(
        &mut self,
        from: &Continuation,
        token_count: u32,
    ) -> Option<(u32, Option<Continuation>)> {
        let mut best: Option<(u32, Continuation)> = None;
        let distance =
            |continuation: &Continuation| (continuation.floor, continuation.route.length);
        // The route's own token nearly always fits. If a declaration bars it, all are tried.
        for token in core::iter::once(from.route.token).chain(0..token_count) {
            let Some(stacks) = self.advance(&from.stacks, token) else {
                continue;
            };
            if token == END {
                return Some((token, None));
            }
            let Some(next) = self.search(stacks, from.floor) else {
                continue;
            };
            if distance(&next) < distance(from) {
                let detours = if next.floor < from.floor {
                    0
                } else {
                    from.detours
                };
                return Some((token, Some(Continuation { detours, ..next })));
            } else if best
                .as_ref()
                .is_none_or(|(_, best)| distance(&next) < distance(best))
            {
                best = Some((token, next));
            }
        }
        let (token, next) = best.filter(|_| from.detours < MOST_DETOURS)?;
        Some((
            token,
            Some(Continuation {
                detours: from.detours + 1,
                ..next
            }),
        ))
    }

    /// The shortest route that takes a token and gets below the floor.
    fn search(&mut self, stacks: Stacks, floor: u32) -> Option<Continuation> {
        let mut queue = BinaryHeap::new();
        let mut seen = BTreeSet::new();
        let mut floor = stacks.tops().fold(floor, u32::min);
        for top in stacks.tops() {
            let empty = Route {
                length: 0,
                below: top,
                rule: NONE,
                fork: NONE,
                token: NONE,
            };
            self.end(empty, self.state(top), 0, &mut queue);
        }
        while let Some(Reverse(route)) = queue.pop() {
            self.steps += STEPS_PER_ROUTE;
            let is_accepted = route.below == NONE;
            if is_accepted || (route.below < floor && route.length > 0) {
                return Some(Continuation {
                    stacks,
                    floor,
                    route,
                    detours: 0,
                });
            }
            floor = floor.min(route.below);
            if !seen.insert((route.below, route.rule, route.fork)) {
                continue;
            }
            if route.fork == NONE {
                // The rule is complete, and its caller goes on.
                let after_rule = self.parser.goto(self.state(route.below), route.rule);
                self.end(route, after_rule, 1, &mut queue);
            } else {
                queue.extend(self.read_back(route).into_iter().map(Reverse));
            }
        }
        None
    }

    /// Goes on with each ending of `state`, which lies `height` entries above `route.below`.
    fn end(
        &mut self,
        route: Route,
        state: u32,
        height: u32,
        queue: &mut BinaryHeap<Reverse<Route>>,
    ) {
        for ending in self.parser.endings(state) {
            let below = match ending.pops {
                NONE => NONE,
                pops => self.pop(route.below, pops - height),
            };
            // Only the first token of a route is kept, as the search is made anew after each.
            let token = match route.length {
                0 => ending.token,
                _ => route.token,
            };
            queue.push(Reverse(Route {
                length: route.length.saturating_add(ending.length),
                below,
                rule: ending.rule,
                fork: ending.fork,
                token,
            }));
        }
    }

    /// Where readback gets from a fork, on any lookahead.
    fn read_back(&mut self, route: Route) -> Vec<Route> {
        let parser = self.parser;
        let mut actions = Vec::from([parser.goto(self.state(route.below), route.fork)]);
        let mut routes = Vec::new();
        for index in 0.. {
            match actions.get(index).copied().map(Action::unpack) {
                None => break,
                Some(Action::Reduce(segment)) => {
                    let segment = &parser.segments[segment as usize];
                    routes.push(Route {
                        below: self.pop(route.below, segment.pops),
                        fork: segment.fork,
                        ..route
                    });
                }
                Some(Action::Peek(peek)) => {
                    for (_, action) in parser.peeks[peek as usize].branches.iter() {
                        if !actions.contains(action) {
                            actions.push(*action);
                        }
                    }
                }
                Some(_) => {}
            }
        }
        routes
    }

    /// The innermost unfinished rule, and the number of tokens before it.
    pub(super) fn reading(&mut self, continuation: &Continuation) -> (u32, Option<u32>) {
        let mut route = continuation.route;
        for _ in 0..LONGEST_READBACK {
            if route.fork == NONE {
                return (
                    route.rule,
                    self.entries
                        .get(route.below as usize)
                        .map(|entry| entry.read),
                );
            }
            let Some(&next) = self.read_back(route).first() else {
                break;
            };
            route = next;
        }
        (route.rule, None)
    }

    /// Rules that can stand for several of the expected tokens each, and the tokens that are left.
    pub(super) fn summary(
        &mut self,
        stacks: &Stacks,
        expected: &[u32],
    ) -> Option<(Vec<u32>, Vec<u32>)> {
        if expected.len() <= SHORT_LIST {
            return None;
        }
        let parser = self.parser;
        let mut candidates = parser.token_lists().to_vec();
        let mut is_known = alloc::vec![false; parser.states.len()];
        for &token in expected {
            let shifted = self.advance(stacks, token)?;
            let from = self.pop(shifted.first, 1);
            if !core::mem::replace(&mut is_known[self.state(from) as usize], true) {
                candidates.extend_from_slice(parser.calls(self.state(from)));
            }
        }
        // Naming a rule must not promise a token that cannot come.
        candidates.retain(|&rule| {
            parser
                .first(rule)
                .iter()
                .all(|token| expected.binary_search(token).is_ok())
        });
        let mut rules = Vec::new();
        let mut left = expected.to_vec();
        loop {
            // Greedily, the rule that covers most of the tokens that are left.
            let gain = |rule| {
                parser
                    .first(rule)
                    .iter()
                    .filter(|token| left.binary_search(token).is_ok())
                    .count()
            };
            self.steps += (candidates.len() * left.len() / 8) as u64;
            match candidates.iter().map(|&rule| (gain(rule), rule)).max() {
                Some((LEAST_GAIN.., rule)) => {
                    left.retain(|token| parser.first(rule).binary_search(token).is_err());
                    rules.push(rule);
                }
                _ => return Some((rules, left)),
            }
        }
    }
}
