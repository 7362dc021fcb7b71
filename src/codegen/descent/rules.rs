//! A function for each rule, and what the writer of its body needs to know.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::TopDown;
use super::bans::Tail;
use super::choose::{Chooser, give_up, number, select};
use super::depth::checked_rules;
use super::passing::{Passing, passing};
use crate::analysis::ll::{After, ContextId, Plan, Procedure};
use crate::codegen::actions::Methods;
use crate::codegen::builders;
use crate::codegen::docs::{self, doc};
use crate::codegen::model::Model;
use crate::codegen::reader::{Code, Kept, Reader};
use crate::codegen::scratch::Scratch;
use crate::codegen::tokens::Tokens;
use crate::codegen::types::{Product, Types};
use crate::grammar::{Expr, ExprKind, Leaf, RuleId, Term, TokenId};
use crate::source::IdVec;

pub(super) struct Descent<'d, 'm, 's> {
    pub(super) top_down: &'d TopDown,
    pub(super) types: Types<'m, 's>,
    pub(super) tokens: &'d Tokens,
    /// Present if the descent calls actions, and builds no tree.
    pub(super) methods: Option<&'d Methods>,
    pub(super) scratch: &'d mut Scratch,
    pub(super) functions: IdVec<ContextId, Ident>,
    passing: IdVec<RuleId, Passing>,
    checks_depth: IdVec<RuleId, bool>,
    /// The plan of each expression, by its address, for the context and the rounds being written.
    plans: FxHashMap<*const Expr<Term>, &'d Plan>,
    /// The same for what can come after each leaf.
    afters: FxHashMap<*const Leaf, After>,
    /// The calls that have bans.
    tails: FxHashMap<*const Expr<Term>, &'d Tail>,
    /// Whether the next call has been made already: its node is `corner`, and starts at `from`.
    pub(super) has_corner: bool,
}

/// The value of an action's `Result`. The tables will run a failed action again, and report it.
pub(super) fn or_give_up(result: Code) -> Code {
    result.map(|result| quote!((#result).ok()?))
}

/// For an expression that is in no sentence.
pub(super) fn never() -> Code {
    quote!(None?).into()
}

impl<'d, 'm, 's> Descent<'d, 'm, 's> {
    pub(super) fn new(
        top_down: &'d TopDown,
        model: &'m Model<'s>,
        methods: Option<&'d Methods>,
        tokens: &'d Tokens,
        scratch: &'d mut Scratch,
    ) -> Self {
        let mut tails = FxHashMap::default();
        for (alternative, tail) in &top_down.bans.tails {
            if let Some((call, _)) = alternative.expr(model.syntax).outer_call(<[_]>::last) {
                tails.insert(std::ptr::from_ref(call), tail);
            }
        }
        let product = if methods.is_some() {
            Product::Values
        } else {
            Product::Tree
        };
        let mut checks_depth = checked_rules(model.syntax);
        for (&rule, automaton) in &top_down.merged {
            // The functions of its partners are not called, so their checks do not count.
            checks_depth[rule] |= !automaton.partners.is_empty();
        }
        Self {
            top_down,
            types: Types { model, product },
            methods,
            tokens,
            scratch,
            functions: top_down.function_names(model),
            passing: passing(model, &top_down.merged_rules()),
            checks_depth,
            plans: FxHashMap::default(),
            afters: FxHashMap::default(),
            tails,
            has_corner: false,
        }
    }

    pub(super) fn all_functions(&mut self) -> TokenStream {
        let climbs = &self.top_down.climbs;
        let mut all = TokenStream::new();
        for (context, procedure) in self.top_down.procedures.entries() {
            let rule = procedure.rule;
            let name = self.functions[context].clone();
            if !climbs.split.contains(&rule) {
                all.extend(self.function(&name, procedure));
                continue;
            }
            if let Some(climb) = climbs.of_goal.get(&rule) {
                all.extend(self.climb(rule, &name, climb));
            }
            all.extend(self.alternatives(rule, &procedure.plan));
        }
        all
    }

    pub(super) fn chooser(&self) -> Chooser<'d> {
        Chooser(self.tokens)
    }

    /// How the function of `rule` hands over its node: as a field keeps it, or by value as a list does.
    pub(super) fn returned(&self, rule: RuleId) -> Kept {
        match self.passing[rule] {
            Passing::ByReference => Kept::InField,
            Passing::ByValue | Passing::Inlined => Kept::InList,
        }
    }

    /// What the function of `rule` gives.
    pub(super) fn result(&self, rule: RuleId) -> TokenStream {
        self.value_type(rule, self.returned(rule))
    }

    pub(super) fn value_type(&self, rule: RuleId, kept: Kept) -> TokenStream {
        match (self.methods, kept) {
            (Some(_), _) => {
                let name = self.types.model.action_type(rule);
                quote!(A::#name)
            }
            (None, Kept::InField) => self.types.held(rule),
            (None, Kept::InList) => self.types.rule(rule),
        }
    }

    pub(super) fn built_type(&self) -> TokenStream {
        match self.methods {
            Some(_) => quote!(Built<'a, A>),
            None => quote!(Built<'a>),
        }
    }

    /// Turns a `value` of `rule` that is kept in one manner into one that is kept in another.
    pub(super) fn convert(
        &self,
        rule: RuleId,
        from: Kept,
        to: Kept,
        value: TokenStream,
    ) -> TokenStream {
        match (self.methods, from, to) {
            (None, Kept::InList, Kept::InField) => self.types.hold(rule, &self.arena(), value),
            (None, Kept::InField, Kept::InList) => self.types.unhold(rule, value),
            _ => value,
        }
    }

    /// The value of a split rule, by one of its alternatives.
    pub(super) fn value_of_alternative(&mut self, rule: RuleId, index: usize) -> Code {
        match self.methods {
            Some(methods) => or_give_up(builders::action(self, rule, Some(index), methods)),
            None => self.alternative(rule, index),
        }
    }

    fn function(&mut self, name: &Ident, procedure: &'d Procedure) -> TokenStream {
        let rule = procedure.rule;
        let syntax = self.types.model.syntax;
        self.follow(&syntax.rules[rule].body, &procedure.plan);
        let kept = self.returned(rule);
        let value = match (self.top_down.merged.get(&rule), self.methods) {
            (Some(automaton), _) => self.merged(rule, automaton, kept),
            (None, Some(methods)) => or_give_up(builders::action(self, rule, None, methods)),
            (None, None) => self.rule(rule, kept),
        };
        let body = value.then(|node| match &procedure.plan {
            Plan::Choice(..) => quote!(let node = #node; Some(node)),
            _ => quote!(Some(#node)),
        });
        let follow = self
            .is_contextual()
            .then(|| quote!(let follow = self.feed.follow();));
        let summary = doc(&docs::rule(syntax, rule));
        let node = self.result(rule);
        let check = self.checks_depth[rule].then(|| quote!(self.depth.check(self.feed.start())?;));
        let inline = match self.passing[rule] {
            Passing::Inlined => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            _ if self.types.model.passes_operands_on(rule) => quote!(#[inline]),
            Passing::ByValue | Passing::ByReference => quote!(),
        };
        quote!(#summary #inline fn #name(&mut self) -> Option<#node> { #check #follow #body })
    }

    /// Whether the lexer is told which contested tokens can follow. Each function then has a
    /// variable `follow` with those that can follow its own rule.
    pub(super) fn is_contextual(&self) -> bool {
        !self.top_down.contested.is_empty()
    }

    /// The mask of the tokens that can come `after` an atom.
    pub(super) fn mask(after: After) -> TokenStream {
        let inside = Literal::u64_unsuffixed(after.inside);
        let outside = Literal::u64_unsuffixed(after.outside);
        match after.outside {
            0 => quote!(#inside),
            _ => quote!(#inside | follow & #outside),
        }
    }

    /// `code`, which reads an atom, with the lexer told what can come after that.
    pub(super) fn before(&self, after: After, code: TokenStream) -> TokenStream {
        if !self.is_contextual() {
            return code;
        }
        let mask = Self::mask(after);
        quote!({ self.feed.set_follow(#mask); #code })
    }

    pub(super) fn after(&self, leaf: &Leaf) -> After {
        match self.afters.get(&std::ptr::from_ref(leaf)) {
            Some(&after) if leaf.pieces.len() == 1 => after,
            _ => After::ANY,
        }
    }

    /// A call that gives the `Option` of a node, unless `expr` takes more than that.
    pub(super) fn plain_call(&self, expr: &Expr<Term>) -> Option<TokenStream> {
        let &Plan::Call(context, after) = self.plan(expr) else {
            return None;
        };
        if self.has_corner || self.tail(expr).is_some() {
            return None;
        }
        let function = &self.functions[context];
        Some(self.before(after, quote!(self.#function())))
    }

    /// The bans of the call `expr`, if it has any.
    pub(super) fn tail(&self, expr: &Expr<Term>) -> Option<&'d Tail> {
        self.tails.get(&std::ptr::from_ref(expr)).copied()
    }

    /// The index of a row of bans.
    pub(super) fn row(&self, tail: &Tail) -> TokenStream {
        let row = |&row: &usize| number(row as u32);
        match tail {
            Tail::Always(only) => row(only),
            Tail::After(operators) => {
                let arms = operators
                    .iter()
                    .map(|(&operator, own)| (self.tokens.constant(operator), row(own)));
                select(&quote!(self.feed.last()), arms.collect(), &give_up())
            }
        }
    }

    /// Notes the plans of `expr` and of what is in it, except for the bodies of repetitions.
    pub(super) fn follow(&mut self, expr: &Expr<Term>, plan: &'d Plan) {
        self.note(expr, plan);
        let inner: Vec<&Plan> = match plan {
            Plan::Sequence(plans) | Plan::Choice(_, plans) => plans.iter().collect(),
            Plan::Option(_, body) => vec![body],
            Plan::Never => vec![plan; expr.children().len()],
            Plan::Leaf(_) | Plan::Call(..) | Plan::Repeat { .. } | Plan::Diagram { .. } => {
                Vec::new()
            }
        };
        expr.children()
            .into_iter()
            .zip(inner)
            .for_each(|(child, plan)| self.follow(child, plan));
    }

    pub(super) fn note(&mut self, expr: &Expr<Term>, plan: &'d Plan) {
        self.plans.insert(expr, plan);
        if let (ExprKind::Atom(Term::Leaf(leaf)), Plan::Leaf(after)) = (&expr.kind, plan) {
            self.afters.insert(leaf, *after);
        }
    }

    pub(super) fn plan(&self, expr: &Expr<Term>) -> &'d Plan {
        self.plans
            .get(&std::ptr::from_ref(expr))
            .copied()
            .unwrap_or(&Plan::Never)
    }

    pub(super) fn take(&self, piece: &[TokenId]) -> TokenStream {
        let tokens: Vec<_> = piece
            .iter()
            .map(|&token| self.tokens.constant(token))
            .collect();
        match &tokens[..] {
            [only] => quote!(self.feed.take(#only)?),
            _ => quote!(self.feed.take_one_of(&[#(#tokens),*])?),
        }
    }
}
