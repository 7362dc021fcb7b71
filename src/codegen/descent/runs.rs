//! Reads a run of characters by one scan, and not by a round of a loop for each.
//!
//! In `segment = *( unreserved / "%" HEXDIG HEXDIG )`, the descent would read a letter as a whole
//! round, whatever comes after it. A compact tree keeps nothing of such a round, so all letters in a
//! row are taken at once. Only a `%` still goes through the body of the loop.

use proc_macro2::TokenStream;
use quote::quote;

use super::rules::Descent;
use crate::analysis::ll::{Plan, Prediction};
use crate::codegen::lexer::class_constant;
use crate::grammar::{Expr, ExprKind, Term, TokenId};

impl Descent<'_, '_, '_> {
    /// `round`, behind a test for the characters that can be scanned. It is a round of a loop whose
    /// values are dropped, which has this `body` and goes on as `more` predicts.
    pub(super) fn with_scan(
        &self,
        round: TokenStream,
        body: &Expr<Term>,
        plan: &Plan,
        more: &Prediction,
    ) -> TokenStream {
        // A ban or a contest would have to be looked at after each character.
        if self.is_contextual() || !self.top_down.bans.tails.is_empty() {
            return round;
        }
        let mut tokens = Vec::new();
        let mut bytes = Vec::new();
        for token in self.types.model.syntax.tokens.ids() {
            let own_bytes = self.tokens.lone_bytes(token);
            let goes_on = more.after_token(token) == Some(&Prediction::Decided(1));
            if !own_bytes.is_empty() && goes_on && self.reads_only(token, body, plan) {
                tokens.push(token);
                bytes.extend(own_bytes);
            }
        }
        if tokens.is_empty() {
            return round;
        }
        let tokens = self.tokens.pattern(&tokens);
        let class = class_constant(&bytes);
        quote! {
            if matches!(self.feed.peek(), #tokens) {
                use runtime::fast::bytes::Class;
                self.feed.take_run(#class)?;
            } else {
                #round
            }
        }
    }

    /// Whether the code for `expr`, when it finds `token` next, reads that token and no other.
    fn reads_only(&self, token: TokenId, expr: &Expr<Term>, plan: &Plan) -> bool {
        match (&expr.kind, plan) {
            (ExprKind::Atom(Term::Leaf(leaf)), Plan::Leaf(_)) => {
                matches!(&leaf.pieces[..], [only] if only.contains(&token))
            }
            (ExprKind::Atom(Term::Call(rule)), Plan::Call(context, _)) => {
                let body = &self.types.model.syntax.rules[*rule].body;
                let plan = &self.top_down.procedures[*context].plan;
                !self.top_down.climbs.split.contains(rule) && self.reads_only(token, body, plan)
            }
            (ExprKind::Choice(alternatives), Plan::Choice(prediction, plans)) => {
                let Some(&Prediction::Decided(index)) = prediction.after_token(token) else {
                    return false;
                };
                let index = index as usize;
                self.reads_only(token, &alternatives[index], &plans[index])
            }
            (ExprKind::Sequence(items), Plan::Sequence(plans)) => {
                items.len() == 1 && self.reads_only(token, &items[0], &plans[0])
            }
            _ => false,
        }
    }
}
