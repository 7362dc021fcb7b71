//! The function of a rule whose readings are followed all at once, as `analysis/ll/subsets.rs`
//! explains. It runs the rule's automaton, and then builds the node as the LR parser would.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use proc_macro2::TokenStream;
use quote::quote;

use super::choose::{give_up, number, select};
use super::rules::{Descent, or_give_up};
use crate::analysis::ll::{After, ContextId, Link, Merged, Prediction, Subset};
use crate::automaton::Network;
use crate::codegen::builders;
use crate::codegen::reader::{Code, Kept, Reader};
use crate::codegen::replay::Replay;
use crate::grammar::{RuleId, Symbol};
use crate::runtime::format::NONE;

/// The automaton of a merged rule, with its links in one list.
pub(super) struct Automaton {
    pub(super) partners: BTreeSet<RuleId>,
    links: Vec<PackedLink>,
    states: Vec<State>,
    /// For each partner, and each state that it can start in, where its node leads.
    gotos: BTreeMap<RuleId, BTreeMap<u32, Arrival>>,
}

/// As the runtime's `merged::Link`.
struct PackedLink {
    from: u32,
    starts_in: u32,
    decisions: Vec<u32>,
}

struct State {
    prediction: Prediction,
    /// By the value of the prediction.
    steps: Vec<Step>,
    /// The contested tokens that can come next.
    after: After,
}

#[derive(Clone, Copy)]
enum Step {
    Read(Symbol, Arrival),
    /// Ends a partner by the link with this index.
    Reduce(RuleId, u32),
    /// Ends the merged rule itself.
    Exit(u32),
}

/// The state after a child, and the first link of the transition that leads there.
#[derive(Clone, Copy)]
struct Arrival {
    state: u32,
    first_link: u32,
}

/// How the loop of a merged rule gets its next child.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Input(Symbol),
    Reduction(RuleId),
}

impl Automaton {
    pub(super) fn new(merged: Merged, network: &Network) -> Self {
        let mut automaton = Self {
            partners: merged.partners,
            links: Vec::new(),
            states: Vec::new(),
            gotos: BTreeMap::new(),
        };
        let predictions = merged.predictions.into_iter().zip(merged.afters);
        for (subset, (prediction, after)) in merged.subsets.iter().zip(predictions) {
            let steps = automaton.add_steps(subset, network);
            automaton.states.push(State {
                prediction,
                steps,
                after,
            });
        }
        automaton
    }

    /// Adds the links and the gotos of the next state, and gives its steps.
    fn add_steps(&mut self, subset: &Subset, network: &Network) -> Vec<Step> {
        let state = self.states.len() as u32;
        let mut steps = Vec::new();
        for transition in subset.transitions.iter().chain(&subset.gotos) {
            let arrival = Arrival {
                state: transition.target as u32,
                first_link: self.add_links(subset, &transition.links, network),
            };
            match transition.symbol {
                Symbol::Rule(rule) if self.partners.contains(&rule) => {
                    self.gotos.entry(rule).or_default().insert(state, arrival);
                }
                symbol => steps.push(Step::Read(symbol, arrival)),
            }
        }
        for &exit in &subset.exits {
            let link = self.add_links(subset, &[exit], network);
            let rule = subset.rule_of(network, exit);
            steps.push(if self.partners.contains(&rule) {
                Step::Reduce(rule, link)
            } else {
                Step::Exit(link)
            });
        }
        steps
    }

    /// Adds `links` of the next state, and gives the index of the first.
    fn add_links(&mut self, subset: &Subset, links: &[Link], network: &Network) -> u32 {
        let first = self.links.len() as u32;
        for link in links {
            let is_start = network.positions[subset.positions[link.from]]
                .symbol
                .is_none();
            let mut decisions = link.along.decisions(network);
            decisions.reverse();
            self.links.push(PackedLink {
                from: link.from as u32,
                starts_in: if is_start {
                    self.states.len() as u32
                } else {
                    NONE
                },
                decisions,
            });
        }
        first
    }
}

impl Descent<'_, '_, '_> {
    /// The code that reads `rule` and gives its value.
    pub(super) fn merged(&mut self, rule: RuleId, automaton: &Automaton, kept: Kept) -> Code {
        // Each child is got in one place, since the code for that may be long.
        let mut sources = IndexSet::new();
        let mut states = Vec::new();
        for (index, state) in (0..).zip(&automaton.states) {
            let steps = state.steps.iter();
            let arms = steps.map(|&step| self.step(step, automaton, &mut sources));
            let arms = (0..).zip(arms).collect();
            let step = self.chooser().switch(&state.prediction, arms, &give_up());
            states.push((number(index), step));
        }
        let step = select(&quote!(state), states, &give_up());
        let mut children = Vec::new();
        for (index, source) in (0..).zip(sources) {
            let child = match source {
                Source::Input(symbol) => self.child(symbol),
                Source::Reduction(partner) => self.reduction(partner, automaton),
            };
            children.push((number(index), child));
        }
        let child = select(&quote!(source), children, &give_up());
        let links = automaton.links.iter().map(|link| {
            let from = number(link.from);
            let starts_in = match link.starts_in {
                NONE => quote!(NONE),
                state => number(state),
            };
            let decisions = link.decisions.iter().copied().map(number);
            quote!(merged::Link::new(#from, #starts_in, &[#(#decisions),*]))
        });
        let value = self.value_of_handle(rule, kept);
        Code {
            steps: quote! {
                use runtime::{fast::merged, format::NONE};
                static LINKS: &[merged::Link] = &[#(#links),*];
                let mark = self.trail.mark(self.feed.end());
                let mut state = 0;
                let exit = loop {
                    let (source, mut target, mut link) = #step;
                    let (value, span) = #child;
                    self.trail.push(value, span, link);
                    state = target;
                };
                let (ref mut handle, _) = self.trail.read_back(LINKS, exit, mark);
            },
            value,
        }
    }

    /// An expression for the number of the next child's source, the next state and a link.
    fn step(
        &self,
        step: Step,
        automaton: &Automaton,
        sources: &mut IndexSet<Source>,
    ) -> TokenStream {
        let mut number_of = |source| number(sources.insert_full(source).0 as u32);
        match step {
            Step::Read(symbol, arrival) => {
                let source = number_of(Source::Input(symbol));
                let target = number(arrival.state);
                let link = number(arrival.first_link);
                let after = automaton.states[arrival.state as usize].after;
                self.before(after, quote!((#source, #target, #link)))
            }
            Step::Reduce(partner, link) => {
                let source = number_of(Source::Reduction(partner));
                let link = number(link);
                // Only readback finds the next state.
                quote!((#source, 0, #link))
            }
            Step::Exit(link) => {
                let link = number(link);
                quote!(break #link)
            }
        }
    }

    /// An expression that ends `partner` by `link`, sets `target` and `link` for its node, and
    /// gives its `Built` and its span.
    fn reduction(&mut self, partner: RuleId, automaton: &Automaton) -> TokenStream {
        let gotos = automaton.gotos.get(&partner).into_iter().flatten();
        let arms = gotos.map(|(&below, arrival)| {
            let target = number(arrival.state);
            let link = number(arrival.first_link);
            (number(below), quote!((#target, #link)))
        });
        let goto = select(&quote!(below), arms.collect(), &give_up());
        let name = &self.types.model.rules[partner].name;
        let node = self.value_of_handle(partner, Kept::InField);
        quote!({
            let (ref mut handle, below) = self.trail.read_back(LINKS, link, mark);
            (target, link) = #goto;
            let start = handle.start();
            let node = #node;
            (Built::#name(node), handle.span(start))
        })
    }

    /// An expression for the value of `rule`, whose children are in a variable `handle`.
    fn value_of_handle(&mut self, rule: RuleId, kept: Kept) -> TokenStream {
        let mut replay = Replay::new(self.types, self.scratch);
        let value = match self.methods {
            Some(methods) => or_give_up(builders::action(&mut replay, rule, None, methods)),
            None => replay.rule(rule, kept),
        };
        value.expr()
    }

    /// An expression that reads a symbol, and gives its `Built` and its span.
    fn child(&self, symbol: Symbol) -> TokenStream {
        match symbol {
            Symbol::Token(token) => {
                let span = self.take(&[token]);
                quote!((Built::Token, #span))
            }
            Symbol::Rule(rule) => {
                let function = &self.functions[ContextId(rule.0)];
                let node = self.convert(
                    rule,
                    self.returned(rule),
                    Kept::InField,
                    quote!(self.#function()?),
                );
                let name = &self.types.model.rules[rule].name;
                quote!({
                    let start = self.feed.start();
                    let node = #node;
                    (Built::#name(node), self.feed.span(start))
                })
            }
        }
    }
}
