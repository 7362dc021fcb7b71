//! The code that goes through a handle by its decisions, and takes its children from left to right.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::model::{Item, Model, Repetition, Separated, Sequence, Shape, TypeId, Variant};
use super::reader::{Arm, Code, Kept, Reader};
use super::scratch::{Collector, Scratch};
use super::types::{Product, Types};
use crate::grammar::{Diagram, Expr, ExprKind, Leaf, RuleId, Term};

/// The function of `Built` that takes the value of `rule` from a handle, after some other children.
pub(super) fn getter(model: &Model, rule: RuleId) -> Ident {
    format_ident!("as_{}", model.rules[model.syntax.written(rule)].snake)
}

/// Writes the code that goes through a variable `handle`.
pub(super) struct Replay<'r, 'm, 's> {
    types: Types<'m, 's>,
    scratch: &'r mut Scratch,
    /// The addresses of the sequences that take a whole handle, whose span is in a variable `span`.
    whole: FxHashSet<*const Sequence<'s>>,
}

impl<'r, 'm, 's> Replay<'r, 'm, 's> {
    pub(super) fn new(types: Types<'m, 's>, scratch: &'r mut Scratch) -> Self {
        Self {
            types,
            scratch,
            whole: FxHashSet::default(),
        }
    }

    /// For the handles of `rule`, in a function that is given their `span`. The code is shorter, and
    /// may leave the last children in the handle.
    pub(super) fn of_whole_rule(
        types: Types<'m, 's>,
        scratch: &'r mut Scratch,
        rule: RuleId,
    ) -> Self {
        let sequences = match types.model.reading_of(rule) {
            Some((_, body)) => body.sequences(),
            None => Vec::new(),
        };
        Self {
            types,
            scratch,
            whole: sequences.into_iter().map(std::ptr::from_ref).collect(),
        }
    }

    /// The value of `rule`, as a field keeps it, from the child that comes after `passed` others.
    fn child(&self, rule: RuleId, passed: usize) -> TokenStream {
        let getter = getter(self.types.model, rule);
        let passed = Literal::usize_unsuffixed(passed);
        quote!(Built::#getter(handle, #passed))
    }

    /// The value of a field, which comes after `unkept` items without one.
    fn value_after(&mut self, unkept: &[Item<'s>], shape: &Shape<'s>) -> TokenStream {
        let is_literal = |item: &Item| matches!(item.shape, Shape::Literal(_));
        if let Shape::Call(_, rule) = shape
            && unkept.iter().all(is_literal)
        {
            return self.child(*rule, unkept.len());
        }
        let mut steps = self.items(unkept, Kept::InField);
        let field = self.value(shape, Kept::InField);
        steps.extend(field.steps);
        let value = field.value;
        Code { steps, value }.expr()
    }

    fn arms(
        &mut self,
        variants: &[Variant<'s>],
        arm: Arm<'_, 's, Self>,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let arms = variants.iter().map(|variant| {
            let decision = Literal::u32_unsuffixed(variant.decision);
            let value = arm(self, variant).expr();
            quote!(#decision => #value)
        });
        quote!(match handle.decide() { #(#arms,)* _ => #otherwise })
    }

    /// A list whose length is known before its items are read. `item` may use their `index`.
    fn counted(&self, length: &TokenStream, item: &TokenStream) -> Code {
        match self.types.product {
            Product::Tree => {
                quote!(&*self.arena.alloc_slice_fill_with(#length, |index| { #item })).into()
            }
            _ => quote!((0..#length).map(|index| { #item }).collect()).into(),
        }
    }
}

impl<'m, 's> Reader<'m, 's> for Replay<'_, 'm, 's> {
    fn types(&self) -> Types<'m, 's> {
        self.types
    }

    fn start(&mut self) -> TokenStream {
        quote!(let start = handle.start();)
    }

    fn span(&mut self) -> TokenStream {
        quote!(handle.span(start))
    }

    fn values_in_span(&mut self, sequence: &Sequence<'s>) -> Option<Vec<TokenStream>> {
        if !self.whole.contains(&std::ptr::from_ref(sequence)) {
            return None;
        }
        let mut values = Vec::new();
        for items in sequence.0.split_inclusive(|item| item.field.is_some()) {
            if let [unkept @ .., last] = items
                && last.field.is_some()
            {
                values.push(self.value_after(unkept, &last.shape));
            }
        }
        Some(values)
    }

    fn literal(&mut self, _: &Leaf) -> Code {
        quote!(handle.child().span).into()
    }

    fn pass_all(&mut self, leaves: &[&Leaf]) -> TokenStream {
        let count = Literal::usize_unsuffixed(leaves.len());
        quote!(handle.pass(#count);)
    }

    fn token_at(&self, span: TokenStream) -> TokenStream {
        match self.types.product {
            Product::Tree => quote!(text::token(self.arena, self.source, #span)),
            _ => quote!(text::lexeme(self.input, #span)),
        }
    }

    fn call(&mut self, _: &Expr<Term>, rule: RuleId, kept: Kept) -> Code {
        let held = self.child(rule, 0);
        if kept == Kept::InList && self.types.product == Product::Tree {
            self.types.unhold(rule, held).into()
        } else {
            held.into()
        }
    }

    fn choice(&mut self, _: &Expr<Term>, variants: &[Variant<'s>], arm: Arm<'_, 's, Self>) -> Code {
        self.arms(variants, arm, &quote!(handle::mismatch())).into()
    }

    fn option(
        &mut self,
        _: &Expr<Term>,
        present: &dyn Fn(&mut Self) -> Code,
        absent: TokenStream,
    ) -> Code {
        let present = present(self).body();
        quote!(if handle.decide() == 1 { #present } else { #absent }).into()
    }

    fn repeat(&mut self, repetition: &Repetition<'s>) -> Code {
        let Repetition {
            expr, first, item, ..
        } = repetition;
        let first = first
            .as_ref()
            .map(|first| self.value(first, Kept::InList).expr());
        let value = self.value(item, Kept::InList);
        if first.is_none() && expr.children().into_iter().all(has_no_operator) {
            return self.counted(&quote!(handle.rounds()), &value.body());
        }
        let Collector { open, list, close } = self.scratch.collector(self.types, item);
        let push = |value| quote!(let item = #value; #list.push(item););
        let first = first.map(push);
        let round = push(value.expr());
        Code {
            steps: quote!(#open #first while handle.decide() == 1 { #round }),
            value: close,
        }
    }

    fn separated(&mut self, list: &Separated<'s>) -> Code {
        let separator = self.items(&list.separator.0, Kept::InField);
        let item = self.value(&list.item, Kept::InList).body();
        self.counted(
            &quote!(handle.rounds() + 1),
            &quote!(if index > 0 { #separator } #item),
        )
    }

    fn path(&mut self, _: &Expr<Term>, _: &Diagram<Term>, steps: TypeId) -> Code {
        let Collector { open, list, close } =
            self.scratch.collector(self.types, &Shape::Part(steps));
        let variants = self.types.model.types[steps].body.variants();
        let step = self.arms(
            variants,
            &|this, variant| this.variant(steps, variant),
            &quote!(break),
        );
        Code {
            steps: quote!(#open loop { let step = #step; #list.push(step); }),
            value: close,
        }
    }
}

fn has_no_operator(expr: &Expr<Term>) -> bool {
    match &expr.kind {
        ExprKind::Atom(_) => true,
        ExprKind::Sequence(items) => items.iter().all(has_no_operator),
        _ => false,
    }
}
