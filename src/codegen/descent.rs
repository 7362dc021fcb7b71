//! Recursive descent: a function for each rule and a loop for each repetition, which build the
//! nodes as they go.
//!
//! It only has to be right on sentences. On anything else it gives `None`, and the tables find the error.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::docs::{self, doc};
use super::model::{Model, Scope, Separated, Shape, TypeId, Variant};
use super::passing::{Passing, passing};
use super::reader::{Arm, Code, Kept, Reader};
use super::scratch::{Collector, Scratch};
use super::tokens::Tokens;
use super::types::{Product, Types};
use crate::analysis::ll::{self, ContextId, Plan, Prediction, Procedure};
use crate::automaton::{Expansion, Network};
use crate::grammar::{Bounds, Diagram, Expr, Leaf, RuleId, Syntax, Term};
use crate::source::{Budget, Diagnostic, IdVec, Limits};

/// How a grammar is parsed top-down.
pub(super) struct TopDown {
    pub(super) lookahead: usize,
    procedures: IdVec<ContextId, Procedure>,
    /// A rule has a function for each of its contexts, which is mostly one.
    functions: IdVec<ContextId, Ident>,
    starts: Vec<ContextId>,
}

impl TopDown {
    /// With the least lookahead that will do, if that is at most `most`.
    pub(super) fn new(
        model: &Model,
        most: usize,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Option<Self>, Diagnostic> {
        let network = Network::new(model.syntax, &Expansion::default(), limits)?;
        let Some((lookahead, predictor)) = ll::least_k(&network, 1..=most, steps)? else { return Ok(None) };
        let (procedures, mut scope) = (predictor.procedures(model.syntax, steps)?, Scope::default());
        let functions = procedures.map(|one| format_ident!("parse_{}", scope.suffix(&model.rules[one.rule].snake)));
        Ok(Some(Self { lookahead, procedures, functions, starts: predictor.starts() }))
    }

    /// The function for the start rule with this index.
    pub(super) fn start(&self, index: usize) -> &Ident {
        &self.functions[self.starts[index]]
    }

    /// `Descent`, with its functions.
    pub(super) fn items(&self, model: &Model, tokens: &Tokens, scratch: &mut Scratch) -> TokenStream {
        let types = Types { model, product: Product::Tree };
        let mut descent = Descent {
            types,
            tokens,
            scratch,
            passing: passing(model),
            functions: &self.functions,
            plans: FxHashMap::default(),
        };
        let functions =
            self.procedures.entries().map(|(context, procedure)| descent.function(model.syntax, context, procedure));
        quote! {
            struct Descent<'a, AnyFeed> {
                feed: AnyFeed,
                depth: feed::Depth,
                arena: &'a Bump,
                source: &'a &'a str,
                scratch: Scratch<'a>,
            }

            impl<'a, AnyFeed: Feed> Descent<'a, AnyFeed> {
                /// Parses all of the input by `rule`. An error says where it was too deep, if it was.
                #[inline]
                fn run<Node>(arena: &'a Bump, input: &'a str, feed: AnyFeed, rule: fn(&mut Self) -> Option<Node>) -> Result<Node, Option<u32>> {
                    let (source, scratch) = (arena.alloc(input), Scratch::default());
                    let mut this = Self { feed, depth: feed::Depth::new(), arena, source, scratch };
                    rule(&mut this).filter(|_| this.feed.peek() == token::END_OF_INPUT).ok_or(this.depth.exceeded_at)
                }

                #(#functions)*
            }
        }
    }
}

struct Descent<'d, 'm, 's> {
    types: Types<'m, 's>,
    tokens: &'d Tokens,
    scratch: &'d mut Scratch,
    passing: IdVec<RuleId, Passing>,
    functions: &'d IdVec<ContextId, Ident>,
    /// The plan of each expression, by its address, for the context and the rounds being written.
    plans: FxHashMap<*const Expr<Term>, &'d Plan>,
}

/// For an expression that is in no sentence.
fn never() -> Code {
    quote!(None?).into()
}

impl<'d, 's> Descent<'d, '_, 's> {
    fn function(&mut self, syntax: &Syntax, context: ContextId, procedure: &'d Procedure) -> TokenStream {
        let (rule, id) = (&syntax.rules[procedure.rule], self.types.model.rules[procedure.rule].id);
        self.follow(&rule.body, &procedure.plan);
        let calls = rule.body.atoms().iter().any(|(term, _)| matches!(term, Term::Call(_)));
        let passing = self.passing[procedure.rule];
        let check = (calls && passing != Passing::Inlined).then(|| quote!(self.depth.check(self.feed.start())?;));
        let body = self.instance(id).then(|node| match (passing, &procedure.plan) {
            (Passing::ByReference, _) => quote!(let node = #node; Some(self.arena.alloc(node))),
            (_, Plan::Choice(..)) => quote!(let node = #node; Some(node)),
            _ => quote!(Some(#node)),
        });
        let (summary, name, node) =
            (doc(&docs::rule(syntax, procedure.rule)), &self.functions[context], self.types.named(id));
        let inline = (passing == Passing::Inlined).then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let reference = (passing == Passing::ByReference).then(|| quote!(&'a));
        quote!(#summary #inline fn #name(&mut self) -> Option<#reference #node> { #check #body })
    }

    /// Notes the plans of `expr` and of what is in it, except for the bodies of repetitions.
    fn follow(&mut self, expr: &Expr<Term>, plan: &'d Plan) {
        self.plans.insert(expr, plan);
        let inner: Vec<&Plan> = match plan {
            Plan::Sequence(plans) | Plan::Choice(_, plans) => plans.iter().collect(),
            Plan::Option(_, body) => vec![body],
            Plan::Never => vec![plan; expr.children().len()],
            Plan::Leaf | Plan::Call(_) | Plan::Repeat { .. } | Plan::Diagram { .. } => Vec::new(),
        };
        expr.children().into_iter().zip(inner).for_each(|(child, plan)| self.follow(child, plan));
    }

    fn plan(&self, expr: &Expr<Term>) -> &'d Plan {
        self.plans.get(&std::ptr::from_ref(expr)).copied().unwrap_or(&Plan::Never)
    }

    /// The arms of a match on the token at `distance`, for the predictions that `value` gives code for.
    fn branches(
        &self,
        prediction: &Prediction,
        value: &mut dyn FnMut(&Prediction) -> Option<TokenStream>,
    ) -> Vec<(TokenStream, TokenStream)> {
        let Prediction::Peek(branches) = prediction else {
            return value(prediction).map(|code| (quote!(_), code)).into_iter().collect();
        };
        let mut groups: indexmap::IndexMap<&Prediction, Vec<TokenStream>> = indexmap::IndexMap::new();
        for (token, next) in branches {
            groups.entry(next).or_default().push(self.tokens.constant(*token));
        }
        groups.sort_by_cached_key(|next, _| if let Prediction::Decided(value) = next { *value } else { u32::MAX });
        groups.into_iter().filter_map(|(next, tokens)| Some((quote!(#(#tokens)|*), value(next)?))).collect()
    }

    /// Whether the decision is 1.
    fn test(&self, prediction: &Prediction, distance: usize) -> TokenStream {
        let arms = self.branches(prediction, &mut |next| match next {
            Prediction::Decided(value) => (*value == 1).then(TokenStream::new),
            Prediction::Peek(_) => Some(self.test(next, distance + 1)),
        });
        let peek = peek(distance);
        match &arms[..] {
            [] => quote!(false),
            [(tokens, further)] if further.is_empty() => quote!(matches!(#peek, #tokens)),
            _ => {
                let arms = arms.iter().map(|(tokens, further)| {
                    if further.is_empty() { quote!(#tokens => true) } else { quote!(#tokens => #further) }
                });
                quote!(match #peek { #(#arms,)* _ => false })
            }
        }
    }

    /// The value of the decision.
    fn decision(&self, prediction: &Prediction, distance: usize) -> TokenStream {
        let arms = self.branches(prediction, &mut |next| match next {
            Prediction::Decided(value) => Some(number(*value)),
            Prediction::Peek(_) => Some(self.decision(next, distance + 1)),
        });
        select(&peek(distance), arms)
    }

    /// What `code` gives for the value of the decision.
    fn switch(&self, prediction: &Prediction, mut code: BTreeMap<u32, TokenStream>) -> TokenStream {
        if matches!(prediction, Prediction::Peek(all) if all.iter().all(|(_, next)| matches!(next, Prediction::Decided(_))))
        {
            let arm =
                &mut |next: &Prediction| if let Prediction::Decided(value) = next { code.remove(value) } else { None };
            return select(&peek(0), self.branches(prediction, arm));
        }
        let arms = code.into_iter().map(|(value, code)| (number(value), code)).collect();
        let (decision, select) = (self.decision(prediction, 0), select(&quote!(way), arms));
        quote!({ let way = #decision; #select })
    }

    fn take(&self, piece: &[crate::grammar::TokenId]) -> TokenStream {
        let tokens: Vec<_> = piece.iter().map(|&token| self.tokens.constant(token)).collect();
        match &tokens[..] {
            [only] => quote!(self.feed.take(#only)?),
            _ => quote!(self.feed.take_one_of(&[#(#tokens),*])?),
        }
    }
}

fn number(value: u32) -> TokenStream {
    let value = Literal::u32_unsuffixed(value);
    quote!(#value)
}

fn peek(distance: usize) -> TokenStream {
    let distance = (distance > 0).then(|| number(distance as u32));
    distance.map_or(quote!(self.feed.peek()), |distance| quote!(self.feed.peek_beyond(#distance)))
}

fn select(subject: &TokenStream, arms: Vec<(TokenStream, TokenStream)>) -> TokenStream {
    let (patterns, values): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    quote!(match #subject { #(#patterns => #values,)* _ => return None })
}

/// The entry of `all` for the current round, counted from `first`. The last serves all later rounds.
fn by_round(first: u32, mut all: Vec<TokenStream>) -> Option<TokenStream> {
    let last = all.pop()?;
    let rounds = (first..).map(number).take(all.len());
    Some(if all.is_empty() { last } else { quote!(match round { #(#rounds => #all,)* _ => #last }) })
}

impl<'m, 's> Reader<'m, 's> for Descent<'_, 'm, 's> {
    fn types(&self) -> Types<'m, 's> {
        self.types
    }

    fn start(&mut self) -> TokenStream {
        quote!(let start = self.feed.start();)
    }

    fn span(&mut self) -> TokenStream {
        quote!(self.feed.span(start))
    }

    fn literal(&mut self, leaf: &Leaf) -> Code {
        if let [only] = &leaf.pieces[..] {
            return self.take(only).into();
        }
        let (start, pieces) = (self.start(), self.pass(leaf));
        quote!({ #start #pieces self.feed.span(start) }).into()
    }

    fn pass(&mut self, leaf: &Leaf) -> TokenStream {
        let pieces = leaf.pieces.iter().map(|piece| self.take(piece));
        quote!(#(#pieces;)*)
    }

    fn token(&mut self, leaf: &Leaf) -> Code {
        self.literal(leaf).map(|span| quote!(Token { source: self.source, span: #span }))
    }

    fn call(&mut self, expr: &Expr<Term>, rule: RuleId, kept: Kept) -> Code {
        let Plan::Call(context) = self.plan(expr) else { return never() };
        let function = &self.functions[*context];
        match kept {
            Kept::InField if self.passing[rule] != Passing::ByReference => {
                quote!(&*self.arena.alloc(self.#function()?)).into()
            }
            _ => quote!(self.#function()?).into(),
        }
    }

    fn choice(&mut self, expr: &Expr<Term>, variants: &[Variant<'s>], arm: Arm<'_, 's, Self>) -> Code {
        let Plan::Choice(prediction, plans) = self.plan(expr) else { return never() };
        let reached = variants.iter().zip(plans).filter(|(_, plan)| **plan != Plan::Never);
        let code = reached.map(|(variant, _)| (variant.decision, arm(self, variant).expr())).collect();
        self.switch(prediction, code).into()
    }

    fn option(&mut self, expr: &Expr<Term>, present: &dyn Fn(&mut Self) -> Code, absent: TokenStream) -> Code {
        let Plan::Option(prediction, _) = self.plan(expr) else { return never() };
        let (test, present) = (self.test(prediction, 0), present(self).body());
        quote!(if #test { #present } else { #absent }).into()
    }

    fn repeat(&mut self, expr: &Expr<Term>, bounds: Bounds, item: &Shape<'s>) -> Code {
        let Plan::Repeat { more, rounds } = self.plan(expr) else { return never() };
        let values = rounds.iter().map(|round| {
            expr.children().into_iter().for_each(|body| self.follow(body, round));
            self.value(item, Kept::InList).expr()
        });
        let Some(value) = by_round(0, values.collect()) else { return quote!(&[][..]).into() };
        let test = by_round(bounds.min, more.iter().map(|one| self.test(one, 0)).collect()).unwrap_or(quote!(false));
        let Collector { open, list, close } = self.scratch.collector(self.types, item);
        let round = quote!(let item = #value; #list.push(item););
        let repetition = match bounds {
            Bounds::STAR if more.len() == 1 && rounds.len() == 1 => quote!(while #test { #round }),
            Bounds::PLUS if more.len() == 1 && rounds.len() == 1 => quote!(loop { #round if !#test { break; } }),
            Bounds { min, max } => {
                let (min, max) = (number(min), max.map(number));
                quote!(for round in 0u32..#max { if round >= #min && !#test { break; } #round })
            }
        };
        Code { steps: quote!(#open #repetition), value: close }
    }

    fn separated(&mut self, separated: &Separated<'s>) -> Code {
        let Plan::Repeat { more, rounds } = self.plan(separated.repeat) else { return never() };
        let (Some(more), Some(round)) = (more.first(), rounds.first()) else { return never() };
        let first = self.value(&separated.item, Kept::InList).expr();
        separated.repeat.children().into_iter().for_each(|body| self.follow(body, round));
        for &(one, again) in &separated.atoms {
            self.plans.insert(one, self.plan(again));
        }
        let (test, separator) = (self.test(more, 0), self.items(&separated.separator, Kept::InField));
        let again = self.value(&separated.item, Kept::InList).expr();
        let Collector { open, list, close } = self.scratch.collector(self.types, &separated.item);
        let push = |value| quote!(let item = #value; #list.push(item););
        let repetition = match (first.to_string() == again.to_string(), push(first), push(again)) {
            (true, round, _) => quote!(loop { #round if !#test { break; } #separator }),
            (false, first, again) => quote!(#first while #test { #separator #again }),
        };
        Code { steps: quote!(#open #repetition), value: close }
    }

    fn path(&mut self, expr: &Expr<Term>, diagram: &Diagram<Term>, steps: TypeId) -> Code {
        let Plan::Diagram { nodes, edges } = self.plan(expr) else { return never() };
        let mut arms = vec![(number(0), quote!(break))];
        for variant in self.types.model.types[steps].body.variants() {
            let index = variant.decision as usize - 1;
            self.follow(variant.expr, &edges[index]);
            let (target, step) = (number(diagram.edges[index].to.0), self.variant(steps, variant).body());
            arms.push((number(variant.decision), quote!({ place = #target; #step })));
        }
        let decisions = nodes.iter().map(|(node, prediction)| (number(node.0), self.decision(prediction, 0)));
        let (edge, step) = (select(&quote!(place), decisions.collect()), select(&quote!(edge), arms));
        let Collector { open, list, close } = self.scratch.collector(self.types, &Shape::Part(steps));
        let start = number(diagram.start.0);
        Code {
            steps: quote!(#open let mut place = #start; loop { let edge = #edge; let step = #step; #list.push(step); }),
            value: close,
        }
    }
}
