//! The functions of left-corner parsing: one for each alternative on the way up, and a loop for
//! each rule that is called, which chooses among them.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::choose::give_up;
use super::passing::Passing;
use super::rules::Descent;
use crate::analysis::ll::{Alternative, Branching, Climb, Plan};
use crate::codegen::reader::Reader;
use crate::grammar::RuleId;

/// Where a climb keeps the node that it has got to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keeping {
    /// All nodes on the way are of the goal, and only those that become corners go to the arena.
    Value,
    Built,
}

impl<'d> Descent<'d, '_, '_> {
    fn way_name(&self, way: Alternative) -> Ident {
        format_ident!(
            "way_{}_{}",
            self.types.model.rules[way.rule].snake,
            way.index
        )
    }

    pub(super) fn climb_name(&self, goal: RuleId) -> Ident {
        format_ident!("climb_{}", self.types.model.rules[goal].snake)
    }

    /// A function for each alternative of a split rule. A climbed one is given its corner.
    pub(super) fn ways(&mut self, rule: RuleId, plan: &'d Plan) -> TokenStream {
        let (model, mut functions) = (self.types.model, TokenStream::new());
        self.follow(&model.syntax.rules[rule].body, plan);
        for index in 0..model.syntax.rules[rule].body.alternatives().len() {
            let (way, node) = (Alternative { rule, index }, self.types.rule(rule));
            let corner = self
                .top_down
                .climbs
                .corners
                .get(&way)
                .map(|&corner| self.types.held(corner));
            let parameters = corner.map(|corner| quote!(from: u32, corner: #corner));
            self.has_corner = parameters.is_some();
            let value = self.alternative(rule, index);
            let (name, body) = (self.way_name(way), value.then(|node| quote!(Some(#node))));
            functions.extend(
                quote!(#[inline] fn #name(&mut self, #parameters) -> Option<#node> { #body }),
            );
        }
        self.has_corner = false;
        functions
    }

    /// The function that is called for `goal`, and the one behind it that takes a row of bans.
    pub(super) fn climb(&self, goal: RuleId, function: &Ident, climb: &Climb) -> TokenStream {
        let model = self.types.model;
        let keeping = if climb.corners.keys().eq([&goal]) {
            Keeping::Value
        } else {
            Keeping::Built
        };
        let by_reference = self.passing[goal] == Passing::ByReference;
        let give = |node| {
            if by_reference {
                quote!(return Some(self.arena.alloc(#node)))
            } else {
                quote!(return Some(#node))
            }
        };
        let step = |branching: &Branching, arguments: TokenStream, stop: Option<TokenStream>| {
            let arm = |&way: &Alternative| {
                let (function, name) = (self.way_name(way), &model.rules[way.rule].name);
                let node = quote!(self.#function(#arguments)?);
                match keeping {
                    _ if !climb.corners.contains_key(&way.rule) => give(node),
                    Keeping::Value => node,
                    Keeping::Built => {
                        let held = self.types.hold(way.rule, &self.arena(), node);
                        quote!(Built::#name(#held))
                    }
                }
            };
            let arms: BTreeMap<_, _> = (0..).zip(branching.ways.iter().map(arm)).collect();
            let otherwise = stop.clone().unwrap_or_else(give_up);
            let switch = self
                .chooser()
                .switch(&branching.prediction, arms, &otherwise);
            match stop.filter(|_| self.top_down.bans.stoppable.contains(&goal)) {
                Some(stop) => {
                    quote!(if feed::has(&tables::BANS, 2 * row, self.feed.peek()) { #stop } else { #switch })
                }
                None => switch,
            }
        };
        let first = step(&climb.first, quote!(), None);
        let body = match keeping {
            _ if climb.corners.is_empty() => first,
            Keeping::Value => {
                let corner = self.types.hold(goal, &self.arena(), quote!(node));
                let next = step(
                    &climb.corners[&goal],
                    quote!(from, #corner),
                    Some(give(quote!(node))),
                );
                quote!(let mut node = #first; loop { node = #next; })
            }
            Keeping::Built => {
                let stop = if by_reference {
                    quote!(return Some(node))
                } else {
                    let node = self.types.unhold(goal, quote!(node));
                    quote!(return Some(#node))
                };
                let arms = climb.corners.iter().map(|(&corner, branching)| {
                    let next = step(
                        branching,
                        quote!(from, node),
                        (corner == goal).then(|| stop.clone()),
                    );
                    let name = &model.rules[corner].name;
                    quote!(Built::#name(node) => #next)
                });
                quote!(let mut built = #first; loop { built = match built { #(#arms,)* _ => return None }; })
            }
        };
        let (name, node) = (self.climb_name(goal), self.result(goal));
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
