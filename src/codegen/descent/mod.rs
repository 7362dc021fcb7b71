//! Recursive descent, which builds the nodes as it goes. Left recursion is climbed from its corners.
//!
//! It only has to be right on sentences. On anything else it gives `None`, and the tables find the error.

mod bans;
mod choose;
mod climb;
mod passing;
mod rules;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Model, Scope};
use super::scratch::Scratch;
use super::tokens::Tokens;
use crate::analysis::ll::{self, Climbs, ContextId, CornerPlans, Procedure};
use crate::automaton::{Expansion, Network};
use crate::grammar::TokenId;
use crate::lr::LrParser;
use crate::source::{Budget, Diagnostic, IdVec, Limit, Limits};
use bans::Bans;
use rules::Descent;

/// How a grammar is parsed top-down.
pub(super) struct TopDown {
    /// Whether some prediction looks beyond the next token.
    pub(super) peeks: bool,
    procedures: IdVec<ContextId, Procedure>,
    /// A rule has a function for each of its contexts, which is mostly one.
    functions: IdVec<ContextId, Ident>,
    starts: Vec<ContextId>,
    climbs: Climbs,
    bans: Bans,
}

impl TopDown {
    /// For an ELL(k) grammar, with the least `k` that will do.
    pub(super) fn predictive(
        model: &Model,
        network: &Network,
        limits: &Limits,
        steps: &mut Budget,
    ) -> Result<Option<Self>, Diagnostic> {
        let most = limits.get(Limit::Lookahead).max(1);
        let Some((k, predictor)) = ll::least_k(network, 1..=most, steps)? else {
            return Ok(None);
        };
        let plans = CornerPlans {
            procedures: predictor.procedures(model.syntax, steps)?,
            climbs: Climbs::default(),
            peeks: k > 1,
        };
        Ok(Some(Self::new(
            model,
            plans,
            predictor.starts(),
            Bans::default(),
        )))
    }

    /// A descent that gives the trees of `lr_parser`, if one is found within a part of the steps.
    pub(super) fn in_front_of(
        lr_parser: &LrParser,
        model: &Model,
        limits: &Limits,
    ) -> Option<Self> {
        let (syntax, steps) = (model.syntax, limits.budget(Limit::Steps));
        let bans = Bans::new(syntax, lr_parser)?;
        let network = Network::new(syntax, &Expansion::default(), limits).ok()?;
        match ll::corner_plans(
            syntax,
            &network,
            &bans.tie_breaks,
            limits.get(Limit::Lookahead),
            &mut steps.share(8),
        ) {
            Ok(Some(plans)) if bans.hold_for(&plans.climbs) => Some(Self::new(
                model,
                plans,
                syntax
                    .starts
                    .iter()
                    .map(|start| ContextId(start.0))
                    .collect(),
                bans,
            )),
            // Decisions may need to know their callers.
            _ if bans.rows.is_empty() => {
                Self::predictive(model, &network, limits, &mut steps.share(8)).ok()?
            }
            _ => None,
        }
    }

    fn new(model: &Model, plans: CornerPlans, starts: Vec<ContextId>, bans: Bans) -> Self {
        let (
            CornerPlans {
                procedures,
                climbs,
                peeks,
            },
            mut scope,
        ) = (plans, Scope::default());
        let functions = procedures
            .map(|one| format_ident!("parse_{}", scope.suffix(&model.rules[one.rule].snake)));
        Self {
            peeks,
            procedures,
            functions,
            starts,
            climbs,
            bans,
        }
    }

    /// The function for the start rule with this index.
    pub(super) fn start(&self, index: usize) -> &Ident {
        &self.functions[self.starts[index]]
    }

    /// For each row of bans, the tokens that a call stops before, and then those that a rule must
    /// not end before.
    pub(super) fn ban_sets(&self) -> impl Iterator<Item = Vec<TokenId>> {
        let sets = self
            .bans
            .rows
            .iter()
            .flat_map(|row| [&row.stops, &row.goes_on]);
        sets.map(|set| set.iter().copied().collect())
    }

    /// `Descent`, with its functions.
    pub(super) fn items(
        &self,
        model: &Model,
        tokens: &Tokens,
        scratch: &mut Scratch,
    ) -> TokenStream {
        let mut descent = Descent::new(self, model, tokens, scratch);
        let functions = self.procedures.entries().map(|(context, procedure)| {
            let (rule, name) = (procedure.rule, &self.functions[context]);
            if !self.climbs.split.contains(&rule) {
                return descent.function(name, procedure);
            }
            let climb = self
                .climbs
                .of_goal
                .get(&rule)
                .map(|climb| descent.climb(rule, name, climb));
            let ways = descent.ways(rule, &procedure.plan);
            quote!(#climb #ways)
        });
        quote! {
            struct Descent<'a, AnyFeed> {
                feed: AnyFeed,
                depth: feed::Depth<STACK_BYTES>,
                arena: &'a Bump,
                source: &'a &'a str,
                scratch: Scratch<'a>,
            }

            impl<'a, AnyFeed: Feed> Descent<'a, AnyFeed> {
                /// Parses all of the input by `rule`. An error says where it was too deep, if it was.
                #[inline]
                fn run<Node>(arena: &'a Bump, input: &'a str, feed: AnyFeed, rule: fn(&mut Self) -> Option<Node>) -> Result<Node, Option<u32>> {
                    let (source, scratch) = (arena.alloc(input), Scratch::default());
                    let mut this = Self { feed, depth: feed::Depth::from_here(), arena, source, scratch };
                    rule(&mut this).filter(|_| this.feed.peek() == token::END_OF_INPUT).ok_or(this.depth.exceeded_at)
                }

                #(#functions)*
            }
        }
    }
}
