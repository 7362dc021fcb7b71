//! A function for each rule, and a loop for each repetition.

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
use crate::codegen::model::{Model, Repetition, Separated, Shape, TypeId, Variant};
use crate::codegen::reader::{Arm, Code, Kept, Reader};
use crate::codegen::scratch::{Collector, Scratch};
use crate::codegen::tokens::Tokens;
use crate::codegen::types::{Product, Types};
use crate::grammar::{Bounds, Diagram, Expr, ExprKind, Leaf, RuleId, Term, TokenId};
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
fn never() -> Code {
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

    fn after(&self, leaf: &Leaf) -> After {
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
        if self.has_corner || self.tails.contains_key(&std::ptr::from_ref(expr)) {
            return None;
        }
        let function = &self.functions[context];
        Some(self.before(after, quote!(self.#function())))
    }

    /// The index of a row of bans.
    fn row(&self, tail: &Tail) -> TokenStream {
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

    fn note(&mut self, expr: &Expr<Term>, plan: &'d Plan) {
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
        let tail = self.tails.get(&std::ptr::from_ref(expr));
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

    fn separated(&mut self, separated: &Separated<'s>) -> Code {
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

    fn path(&mut self, expr: &Expr<Term>, diagram: &Diagram<Term>, steps: TypeId) -> Code {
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
