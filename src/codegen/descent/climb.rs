//! The functions of left-corner parsing: one for each alternative that a climb can take, and a
//! loop for each rule that is called, which chooses among them.
//!
//! For `exp = exp "+" term | term`, the loop calls the function of `term`, and then that of
//! `exp "+" term` with the node so far as its corner, for as long as `"+"` comes next.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::choose::give_up;
use super::rules::Descent;
use crate::analysis::ll::{Alternative, Branching, Climb, Plan};
use crate::codegen::reader::Kept;
use crate::grammar::RuleId;

impl<'d> Descent<'d, '_, '_> {
    fn alternative_name(&self, alternative: Alternative) -> Ident {
        let rule = &self.types.model.rules[alternative.rule].snake;
        format_ident!("alternative_{}_of_{rule}", alternative.index + 1)
    }

    pub(super) fn climb_name(&self, goal: RuleId) -> Ident {
        format_ident!("climb_{}", self.types.model.rules[goal].snake)
    }

    /// A function for each alternative of a split rule. A climbed one is given its corner.
    pub(super) fn alternatives(&mut self, rule: RuleId, plan: &'d Plan) -> TokenStream {
        let top_down = self.top_down;
        let body = &self.types.model.syntax.rules[rule].body;
        self.follow(body, plan);
        let merged = top_down.merged.get(&rule);
        let count = if merged.is_some() {
            1
        } else {
            body.alternatives().len()
        };
        let node = self.value_type(rule, Kept::InList);
        let mut functions = TokenStream::new();
        for index in 0..count {
            let alternative = Alternative { rule, index };
            let parameters = top_down.climbs.corners.get(&alternative).map(|&corner| {
                let corner = self.value_type(corner, Kept::InField);
                quote!(from: u32, corner: #corner)
            });
            self.has_corner = parameters.is_some();
            let value = match merged {
                Some(automaton) => self.merged(rule, automaton, Kept::InList),
                None => self.value_of_alternative(rule, index),
            };
            let name = self.alternative_name(alternative);
            // The climb has yet to decide what this node is a part of.
            let follow = self.is_contextual().then(|| quote!(let follow = u64::MAX;));
            let body = value.then(|node| quote!(Some(#node)));
            let body = quote!(#follow #body);
            functions.extend(
                quote!(#[inline] fn #name(&mut self, #parameters) -> Option<#node> { #body }),
            );
        }
        self.has_corner = false;
        functions
    }

    /// The function that is called for `goal`, and the one behind it that takes a row of bans.
    pub(super) fn climb(&self, goal: RuleId, function: &Ident, climb: &Climb) -> TokenStream {
        let writer = ClimbWriter {
            descent: self,
            goal,
            climb,
        };
        let body = writer.body();
        let name = self.climb_name(goal);
        let node = self.result(goal);
        quote! {
            #[inline(always)]
            fn #function(&mut self) -> Option<#node> { self.#name(0) }

            fn #name(&mut self, row: u32) -> Option<#node> {
                let from = self.feed.start();
                self.depth.check(from)?;
                #body
            }
        }
    }
}

struct ClimbWriter<'w, 'd, 'm, 's> {
    descent: &'w Descent<'d, 'm, 's>,
    goal: RuleId,
    climb: &'w Climb,
}

impl ClimbWriter<'_, '_, '_, '_> {
    /// Whether all nodes of the climb are of the goal. The loop then keeps its node by value, and
    /// only those that become corners go to the arena. Otherwise it keeps a `Built`.
    fn stays_in_goal(&self) -> bool {
        self.climb.corners.keys().eq([&self.goal])
    }

    fn body(&self) -> TokenStream {
        let first = self.step(&self.climb.first, &quote!(), None);
        if self.climb.corners.is_empty() {
            return first;
        }
        if self.stays_in_goal() {
            let corner = self
                .descent
                .convert(self.goal, Kept::InList, Kept::InField, quote!(node));
            let stop = self.finish(Kept::InList, quote!(node));
            let next = self.step(
                &self.climb.corners[&self.goal],
                &quote!(from, #corner),
                Some(stop),
            );
            return quote!(let mut node = #first; loop { node = #next; });
        }
        let arms = self.climb.corners.iter().map(|(&corner, branching)| {
            let stop = (corner == self.goal).then(|| self.finish(Kept::InField, quote!(node)));
            let next = self.step(branching, &quote!(from, node), stop);
            let name = &self.descent.types.model.rules[corner].name;
            quote!(Built::#name(node) => #next)
        });
        let built = self.descent.built_type();
        quote! {
            let mut built: #built = #first;
            loop { built = match built { #(#arms,)* _ => return None }; }
        }
    }

    /// Returns `node`, which is of the goal and is `kept` so.
    fn finish(&self, kept: Kept, node: TokenStream) -> TokenStream {
        let node = self
            .descent
            .convert(self.goal, kept, self.descent.returned(self.goal), node);
        quote!(return Some(#node))
    }

    /// An expression for the next node of the climb. `stop` ends the climb, if it can end here.
    fn step(
        &self,
        branching: &Branching,
        arguments: &TokenStream,
        stop: Option<TokenStream>,
    ) -> TokenStream {
        let calls = branching
            .alternatives
            .iter()
            .map(|&one| self.call(one, arguments));
        let arms: BTreeMap<_, _> = (0..).zip(calls).collect();
        let otherwise = stop.clone().unwrap_or_else(give_up);
        let switch = self
            .descent
            .chooser()
            .switch(&branching.prediction, arms, &otherwise);
        match stop {
            Some(stop) if self.descent.top_down.bans.stoppable.contains(&self.goal) => {
                quote!(if feed::has(&tables::BANS, 2 * row, self.feed.peek()) { #stop } else { #switch })
            }
            _ => switch,
        }
    }

    fn call(&self, alternative: Alternative, arguments: &TokenStream) -> TokenStream {
        let rule = alternative.rule;
        let function = self.descent.alternative_name(alternative);
        let node = quote!(self.#function(#arguments)?);
        if !self.climb.corners.contains_key(&rule) {
            // A node that is the corner of nothing can only be the goal's.
            self.finish(Kept::InList, node)
        } else if self.stays_in_goal() {
            node
        } else {
            let name = &self.descent.types.model.rules[rule].name;
            let held = self
                .descent
                .convert(rule, Kept::InList, Kept::InField, node);
            quote!(Built::#name(#held))
        }
    }
}
