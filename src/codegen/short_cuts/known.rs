//! The node of a handle whose decisions are all known, as code without a branch.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::handles::Handle;
use crate::codegen::model::{Repetition, Separated, TypeId, Variant};
use crate::codegen::reader::{Arm, Code, Kept, Reader};
use crate::codegen::types::Types;
use crate::grammar::{Diagram, Expr, Leaf, RuleId, Term};
use crate::source::IdVec;
use crate::tables::format::step;

/// What is known about which children have text.
pub(super) struct Emptiness {
    pub(super) tokens: bool,
    pub(super) rules: IdVec<RuleId, bool>,
}

/// A child of a handle. Number 1 has the variables `_s1` and, if it is a node, `_n1`.
/// No field has such a name.
#[derive(Clone, Copy)]
pub(super) struct Child {
    number: u32,
    pub(super) rule: Option<RuleId>,
}

impl Child {
    pub(super) fn span(self) -> Ident {
        format_ident!("_s{}", self.number)
    }

    pub(super) fn node(self) -> Ident {
        format_ident!("_n{}", self.number)
    }
}

pub(super) struct Made {
    /// The entries of the stack, whose variables the code reads.
    pub(super) entries: Vec<Child>,
    pub(super) code: TokenStream,
    /// Whether the code also reads `_below`, the span of the entry below the handle.
    pub(super) reads_below: bool,
    /// Its variables are what the code makes.
    pub(super) result: Child,
}

pub(super) fn make(types: Types, emptiness: &Emptiness, handle: &Handle) -> Made {
    let mut all: Vec<_> = (0..handle.length)
        .map(|number| Child { number, rule: None })
        .collect();
    let mut code = TokenStream::new();
    let mut entries = 0..all.len();
    let mut stack = Vec::new();
    let mut decisions = Vec::new();
    let mut copies = vec![(0, 0)];
    let mut reads_below = false;
    if !handle.composite {
        stack.extend(entries.by_ref());
    }
    for &packed in handle
        .steps
        .iter()
        .rev()
        .chain(&[step::LEAVE + handle.rule])
    {
        let made = Child {
            number: all.len() as u32,
            rule: None,
        };
        let span = made.span();
        let node = made.node();
        match packed {
            step::TAKE => stack.extend(entries.next()),
            step::ENTER => copies.push((stack.len(), decisions.len())),
            step::JOIN => {
                let [last, first] =
                    [stack.pop(), stack.pop()].map(|index| all[index.unwrap_or_default()].span());
                code.extend(quote!(let #span = Span { start: #first.start, end: #last.end };));
                stack.push(all.len());
                all.push(made);
            }
            step::LEAVE.. => {
                let rule = RuleId(packed - step::LEAVE);
                let (from, first) = copies.pop().unwrap_or_default();
                let children = stack.split_off(from);
                let decisions = decisions.split_off(first).into_iter();
                let before = stack.last().map(|&last| all[last]);
                let mut known = Known {
                    types,
                    emptiness,
                    all: &mut all,
                    children,
                    taken: 0,
                    decisions,
                    before,
                    starts: vec![0],
                    reads_below: &mut reads_below,
                };
                let value = known.rule(rule, Kept::InField).expr();
                let whole = known.span();
                code.extend(quote!(let #span = #whole; let #node = #value;));
                stack.push(all.len());
                all.push(Child {
                    rule: Some(rule),
                    ..made
                });
            }
            decision => decisions.push(decision),
        }
    }
    Made {
        result: all[all.len() - 1],
        entries: all[..handle.length as usize].to_vec(),
        code,
        reads_below,
    }
}

fn end_of(child: Child) -> TokenStream {
    let span = child.span();
    quote!(#span.end)
}

struct Known<'k, 'm, 's> {
    types: Types<'m, 's>,
    emptiness: &'k Emptiness,
    all: &'k mut [Child],
    /// Indices of `all`.
    children: Vec<usize>,
    taken: usize,
    decisions: std::vec::IntoIter<u32>,
    /// The child before the node, unless that lies below the handle.
    before: Option<Child>,
    reads_below: &'k mut bool,
    /// For each open span, how many children were taken before it.
    starts: Vec<usize>,
}

impl Known<'_, '_, '_> {
    fn take(&mut self, rule: Option<RuleId>) -> Child {
        let child = &mut self.all[self.children[self.taken]];
        self.taken += 1;
        child.rule = rule;
        *child
    }

    fn decide(&mut self) -> u32 {
        self.decisions.next().unwrap_or_default()
    }
}

fn slice(items: &[TokenStream]) -> Code {
    if items.is_empty() {
        quote!(&[][..]).into()
    } else {
        quote!(&self.0.arena.alloc([#(#items),*])[..]).into()
    }
}

impl<'m, 's> Reader<'m, 's> for Known<'_, 'm, 's> {
    fn types(&self) -> Types<'m, 's> {
        self.types
    }

    fn arena(&self) -> TokenStream {
        quote!(self.0.arena)
    }

    fn start(&mut self) -> TokenStream {
        self.starts.push(self.taken);
        TokenStream::new()
    }

    fn span(&mut self) -> TokenStream {
        let so_far: Vec<Child> = self.children[..self.taken]
            .iter()
            .map(|&index| self.all[index])
            .collect();
        let within = &so_far[self.starts.pop().unwrap_or_default()..];
        if let [only] = within {
            let span = only.span();
            return quote!(#span);
        }
        let last = so_far.last().copied().or(self.before);
        *self.reads_below |= last.is_none();
        let end = last.map_or(quote!(_below.end), end_of);
        let start = within.iter().rev().fold(end.clone(), |later, child| {
            let span = child.span();
            let can_be_empty = child
                .rule
                .map_or(self.emptiness.tokens, |rule| self.emptiness.rules[rule]);
            if can_be_empty {
                quote!(if #span.is_empty() { #later } else { #span.start })
            } else {
                quote!(#span.start)
            }
        });
        quote!(Span { start: #start, end: #end })
    }

    fn literal(&mut self, _: &Leaf) -> Code {
        let span = self.take(None).span();
        quote!(#span).into()
    }

    fn pass(&mut self, _: &Leaf) -> TokenStream {
        self.take(None);
        TokenStream::new()
    }

    fn token_at(&self, span: TokenStream) -> TokenStream {
        quote!(text::token(self.0.arena, self.0.source, #span))
    }

    fn call(&mut self, _: &Expr<Term>, rule: RuleId, kept: Kept) -> Code {
        let node = self.take(Some(rule)).node();
        if kept == Kept::InList {
            self.types.unhold(rule, quote!(#node)).into()
        } else {
            quote!(#node).into()
        }
    }

    fn choice(&mut self, _: &Expr<Term>, variants: &[Variant<'s>], arm: Arm<'_, 's, Self>) -> Code {
        variants
            .get(self.decide() as usize)
            .map(|variant| arm(self, variant))
            .unwrap_or_default()
    }

    fn option(
        &mut self,
        _: &Expr<Term>,
        present: &dyn Fn(&mut Self) -> Code,
        absent: TokenStream,
    ) -> Code {
        if self.decide() == 1 {
            present(self)
        } else {
            absent.into()
        }
    }

    fn repeat(&mut self, repetition: &Repetition<'s>) -> Code {
        let mut items = Vec::new();
        if let Some(first) = &repetition.first {
            items.push(self.value(first, Kept::InList).expr());
        }
        while self.decide() == 1 {
            items.push(self.value(&repetition.item, Kept::InList).expr());
        }
        slice(&items)
    }

    fn separated(&mut self, list: &Separated<'s>) -> Code {
        let mut items = vec![self.value(&list.item, Kept::InList).expr()];
        while self.decide() == 1 {
            self.items(&list.separator.0, Kept::InField);
            items.push(self.value(&list.item, Kept::InList).expr());
        }
        slice(&items)
    }

    fn path(&mut self, _: &Expr<Term>, _: &Diagram<Term>, steps: TypeId) -> Code {
        let variants = self.types.model.types[steps].body.variants();
        slice(&Vec::from_iter(std::iter::from_fn(|| {
            let decision = self.decide();
            variants
                .iter()
                .find(|variant| variant.decision == decision)
                .map(|variant| self.variant(steps, variant).expr())
        })))
    }
}
