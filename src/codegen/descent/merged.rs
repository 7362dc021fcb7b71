//! The function of a rule whose readings are followed all at once, as `analysis/ll/subsets.rs`
//! explains. It runs the rule's automaton, and then builds the node as the LR parser would.

use indexmap::IndexSet;
use proc_macro2::TokenStream;
use quote::quote;

use super::choose::{give_up, number, select};
use super::rules::{Descent, or_give_up};
use crate::analysis::ll::{ContextId, Link, Merged};
use crate::automaton::Network;
use crate::codegen::reader::{Code, Kept, Reader};
use crate::codegen::replay::{self, Replay};
use crate::grammar::{RuleId, Symbol};

/// The automaton of a merged rule, with its links in one list.
pub(super) struct Automaton {
    merged: Merged,
    /// The position that each link comes from, and its decisions from last to first.
    links: Vec<(u32, Vec<u32>)>,
    /// For each state, the index of the first link of each transition, and then that of the exit.
    first_links: Vec<Vec<u32>>,
}

impl Automaton {
    pub(super) fn new(merged: Merged, network: &Network) -> Self {
        let mut links = Vec::new();
        let mut add = |group: &[Link]| {
            let first = links.len() as u32;
            for link in group {
                let mut decisions = link.along.decisions(network);
                decisions.reverse();
                links.push((link.from as u32, decisions));
            }
            first
        };
        let mut first_links = Vec::new();
        for subset in &merged.subsets {
            let groups = subset.transitions.iter().map(|one| &one.links[..]);
            first_links.push(
                groups
                    .chain([subset.exit.as_slice()])
                    .map(&mut add)
                    .collect(),
            );
        }
        Self {
            merged,
            links,
            first_links,
        }
    }
}

impl Descent<'_, '_, '_> {
    /// The code that reads `rule` and gives its value.
    pub(super) fn merged(&mut self, rule: RuleId, automaton: &Automaton, kept: Kept) -> Code {
        // Each symbol is read in one place, since the code of a call may be long.
        let mut symbols = IndexSet::new();
        let mut states = Vec::new();
        for (state, subset) in automaton.merged.subsets.iter().enumerate() {
            let first_links = &automaton.first_links[state];
            let mut arms = Vec::new();
            for (transition, &link) in subset.transitions.iter().zip(first_links) {
                let symbol = symbols.insert_full(transition.symbol).0 as u32;
                let numbers = [symbol, transition.target as u32, link].map(number);
                let mut arm = quote!((#(#numbers),*));
                if self.is_contextual() {
                    let mask = Self::mask(automaton.merged.afters[transition.target]);
                    arm = quote!({ self.feed.set_follow(#mask); #arm });
                }
                arms.push(arm);
            }
            if subset.exit.is_some() {
                let exit = number(first_links[subset.transitions.len()]);
                arms.push(quote!(break #exit));
            }
            let prediction = &automaton.merged.predictions[state];
            let step = self
                .chooser()
                .switch(prediction, (0..).zip(arms).collect(), &give_up());
            states.push((number(state as u32), step));
        }
        let step = select(&quote!(state), states, &give_up());
        let reads = (0..)
            .map(number)
            .zip(symbols.iter().map(|&symbol| self.child(symbol)));
        let read = select(&quote!(symbol), reads.collect(), &give_up());
        let links = automaton.links.iter().map(|(from, decisions)| {
            let from = number(*from);
            let decisions = decisions.iter().copied().map(number);
            quote!(merged::Link { from: #from, decisions: &[#(#decisions),*] })
        });
        let mut replay = Replay {
            types: self.types,
            scratch: self.scratch,
        };
        let value = match self.methods {
            Some(methods) => or_give_up(replay::action(&mut replay, rule, None, methods)),
            None => replay.rule(rule, kept),
        };
        Code {
            steps: quote! {
                use runtime::fast::merged;
                static LINKS: &[merged::Link] = &[#(#links),*];
                let mark = self.trail.mark();
                let before = self.feed.end();
                let mut state = 0;
                let exit = loop {
                    let (symbol, target, link) = #step;
                    let (value, span) = #read;
                    self.trail.push(value, span, link);
                    state = target;
                };
                let mut handle = self.trail.read_back(LINKS, exit, mark, before);
            },
            value: value.expr(),
        }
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
