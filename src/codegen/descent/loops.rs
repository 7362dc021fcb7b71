//! A loop for each repetition, separated list and diagram.

use proc_macro2::TokenStream;
use quote::quote;

use super::choose::{give_up, number, select};
use super::rules::{Descent, never};
use crate::analysis::ll::Plan;
use crate::codegen::model::{Repetition, Separated, Shape, TypeId};
use crate::codegen::reader::{Code, Kept, Reader};
use crate::codegen::scratch::Collector;
use crate::grammar::{Bounds, Diagram, Expr, ExprKind, Term};

impl<'s> Descent<'_, '_, 's> {
    /// The rounds of a repetition, as a list.
    pub(super) fn repetition_loop(&mut self, repetition: &Repetition<'s>) -> Code {
        let Repetition {
            expr,
            bounds,
            ref first,
            ref item,
        } = *repetition;
        let Plan::Repeat { more, rounds } = self.plan(expr) else {
            return never();
        };
        let first = first
            .as_ref()
            .map(|first| self.value(first, Kept::InList).expr());
        let values = rounds.iter().map(|round| {
            expr.children()
                .into_iter()
                .for_each(|body| self.follow(body, round));
            self.value(item, Kept::InList).expr()
        });
        let Some(value) = by_round(0, values.collect()) else {
            return match (first, self.methods) {
                (Some(first), None) => {
                    quote!({ let item = #first; &self.arena.alloc([item])[..] }).into()
                }
                (None, None) => quote!(&[][..]).into(),
                (first, Some(_)) => quote!(Vec::from([#first])).into(),
            };
        };
        let test = by_round(
            bounds.min,
            more.iter().map(|one| self.chooser().test(one, 0)).collect(),
        )
        .unwrap_or(quote!(false));
        let Collector { open, list, close } = self.scratch.collector(self.types, item);
        let push = |value| quote!(let item = #value; #list.push(item););
        let first = first.map(push);
        let mut round = push(value);
        let are_rounds_alike = more.len() == 1 && rounds.len() == 1;
        let is_plain_loop = are_rounds_alike && [Bounds::STAR, Bounds::PLUS].contains(&bounds);
        if let (ExprKind::Repeat(body, _), Shape::Dropped(..)) = (&expr.kind, item)
            && is_plain_loop
        {
            round = self.with_scan(round, body, &rounds[0], &more[0]);
        }
        // Most repetitions in the ladder of an expression have no round, and then need no scratch.
        if is_plain_loop && bounds == Bounds::STAR && first.is_none() {
            return quote!(if #test { #open loop { #round if !#test { break; } } #close } else { Default::default() }).into();
        }
        let repetition = match bounds {
            Bounds::STAR if is_plain_loop => quote!(while #test { #round }),
            Bounds::PLUS if is_plain_loop => {
                quote!(loop { #round if !#test { break; } })
            }
            Bounds { min, max } => {
                // No round is below 0, and the compiler would warn of that comparison.
                let is_enough = (min > 0)
                    .then(|| number(min))
                    .map(|min| quote!(round >= #min &&));
                let max = max.map(number);
                quote!(for round in 0u32..#max { if #is_enough !#test { break; } #round })
            }
        };
        Code {
            steps: quote!(#open #first #repetition),
            value: close,
        }
    }

    /// The items of `item { separator item }`, as one list.
    pub(super) fn separated_loop(&mut self, separated: &Separated<'s>) -> Code {
        let Plan::Repeat { more, rounds } = self.plan(separated.repeat) else {
            return never();
        };
        let (Some(more), Some(round)) = (more.first(), rounds.first()) else {
            return never();
        };
        // If the first item is read like the others, its code is written only once.
        let mut is_alike = !self.has_corner;
        let first = self.value(&separated.item, Kept::InList).expr();
        separated
            .repeat
            .children()
            .into_iter()
            .for_each(|body| self.follow(body, round));
        for &(one, again) in &separated.atoms {
            is_alike &= self.plan(one) == self.plan(again);
            self.note(one, self.plan(again));
        }
        let test = self.chooser().test(more, 0);
        let separator = self.items(&separated.separator.0, Kept::InField);
        let again = self.value(&separated.item, Kept::InList).expr();
        let Collector { open, list, close } = self.scratch.collector(self.types, &separated.item);
        let push = |value| quote!(let item = #value; #list.push(item););
        let again = push(again);
        let repetition = if is_alike {
            quote!(loop { #again if !#test { break; } #separator })
        } else {
            let first = push(first);
            quote!(#first while #test { #separator #again })
        };
        Code {
            steps: quote!(#open #repetition),
            value: close,
        }
    }

    /// The steps of a way through a diagram, as a list.
    pub(super) fn diagram_loop(
        &mut self,
        expr: &Expr<Term>,
        diagram: &Diagram<Term>,
        steps: TypeId,
    ) -> Code {
        let Plan::Diagram { nodes, edges } = self.plan(expr) else {
            return never();
        };
        let mut arms = vec![(number(0), quote!(break))];
        for variant in self.types.model.types[steps].body.variants() {
            let index = variant.decision as usize - 1;
            self.follow(variant.expr, &edges[index]);
            let target = number(diagram.edges[index].to.0);
            let step = self.variant(steps, variant).body();
            arms.push((number(variant.decision), quote!({ place = #target; #step })));
        }
        let decisions = nodes
            .iter()
            .map(|(node, prediction)| (number(node.0), self.chooser().decision(prediction, 0)));
        let edge = select(&quote!(place), decisions.collect(), &give_up());
        let step = select(&quote!(edge), arms, &give_up());
        let Collector { open, list, close } =
            self.scratch.collector(self.types, &Shape::Part(steps));
        let start = number(diagram.start.0);
        Code {
            steps: quote!(#open let mut place = #start; loop { let edge = #edge; let step = #step; #list.push(step); }),
            value: close,
        }
    }
}

/// The entry of `all` for the current round, counted from `first`. The last serves all later rounds.
fn by_round(first: u32, mut all: Vec<TokenStream>) -> Option<TokenStream> {
    let last = all.pop()?;
    let rounds = (first..).map(number).take(all.len());
    Some(if all.is_empty() {
        last
    } else {
        quote!(match round { #(#rounds => #all,)* _ => #last })
    })
}
