//! The code that reads each kind of expression from the input.

use proc_macro2::TokenStream;
use quote::quote;

use super::choose::give_up;
use super::rules::{Descent, never};
use crate::analysis::ll::Plan;
use crate::codegen::model::{Repetition, Separated, TypeId, Variant};
use crate::codegen::reader::{Arm, Code, Kept, Reader};
use crate::codegen::types::Types;
use crate::grammar::{Diagram, Expr, Leaf, RuleId, Term};

impl<'m, 's> Reader<'m, 's> for Descent<'_, 'm, 's> {
    fn types(&self) -> Types<'m, 's> {
        self.types
    }

    fn quick_variant(&mut self, path: &TokenStream, variant: &Variant<'s>) -> Option<Code> {
        self.hand_on(path, variant)
    }

    fn apart(&self, code: Code) -> Code {
        let body = code.then(|value| quote!(Some(#value)));
        quote!(feed::apart(|| { #body })?).into()
    }

    fn start(&mut self) -> TokenStream {
        if self.has_corner {
            quote!(let start = from;)
        } else {
            quote!(let start = self.feed.start();)
        }
    }

    fn span(&mut self) -> TokenStream {
        quote!(self.feed.span(start))
    }

    fn literal(&mut self, leaf: &Leaf) -> Code {
        if let [only] = &leaf.pieces[..] {
            return self.before(self.after(leaf), self.take(only)).into();
        }
        let start = self.start();
        let pieces = self.pass(leaf);
        quote!({ #start #pieces self.feed.span(start) }).into()
    }

    fn pass(&mut self, leaf: &Leaf) -> TokenStream {
        let pieces = leaf
            .pieces
            .iter()
            .map(|piece| self.before(self.after(leaf), self.take(piece)));
        quote!(#(#pieces;)*)
    }

    fn token_at(&self, span: TokenStream) -> TokenStream {
        match self.methods {
            Some(_) => quote!(text::lexeme(self.input, #span)),
            None => quote!(text::token(self.arena, self.source, #span)),
        }
    }

    fn call(&mut self, expr: &Expr<Term>, rule: RuleId, kept: Kept) -> Code {
        let &Plan::Call(context, after) = self.plan(expr) else {
            return never();
        };
        let function = &self.functions[context];
        let tail = self.tail(expr);
        let is_corner = std::mem::take(&mut self.has_corner);
        let node = if is_corner {
            quote!(corner)
        } else if tail.is_some() && self.top_down.bans.stoppable.contains(&rule) {
            let climb = self.climb_name(rule);
            quote!(self.#climb(row)?)
        } else {
            quote!(self.#function()?)
        };
        let given = if is_corner {
            Kept::InField
        } else {
            self.returned(rule)
        };
        let mut node = self.convert(rule, given, kept, node);
        if !is_corner {
            node = self.before(after, node);
        }
        let Some(row) = tail.map(|tail| self.row(tail)) else {
            return node.into();
        };
        let check = quote!(if feed::has(&tables::BANS, 2 * row + 1, self.feed.peek()) {
            return None;
        });
        quote!({ let row = #row; let node = #node; #check node }).into()
    }

    fn choice(
        &mut self,
        expr: &Expr<Term>,
        variants: &[Variant<'s>],
        arm: Arm<'_, 's, Self>,
    ) -> Code {
        let Plan::Choice(prediction, plans) = self.plan(expr) else {
            return never();
        };
        let reached = variants
            .iter()
            .zip(plans)
            .filter(|(_, plan)| **plan != Plan::Never);
        let code = reached
            .map(|(variant, _)| (variant.decision, arm(self, variant).expr()))
            .collect();
        self.chooser().switch(prediction, code, &give_up()).into()
    }

    fn option(
        &mut self,
        expr: &Expr<Term>,
        present: &dyn Fn(&mut Self) -> Code,
        absent: TokenStream,
    ) -> Code {
        let Plan::Option(prediction, _) = self.plan(expr) else {
            return never();
        };
        let test = self.chooser().test(prediction, 0);
        let present = present(self).body();
        quote!(if #test { #present } else { #absent }).into()
    }

    fn repeat(&mut self, repetition: &Repetition<'s>) -> Code {
        self.repetition_loop(repetition)
    }

    fn separated(&mut self, separated: &Separated<'s>) -> Code {
        self.separated_loop(separated)
    }

    fn path(&mut self, expr: &Expr<Term>, diagram: &Diagram<Term>, steps: TypeId) -> Code {
        self.diagram_loop(expr, diagram, steps)
    }
}
