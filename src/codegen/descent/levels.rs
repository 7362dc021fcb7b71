//! The levels of precedence in a compact tree, which most operands only pass through.
//!
//! Python's `x` goes through fourteen levels and meets no operator. So a level hands the result of
//! its call on as it is, without unwrapping it, and has the code for its operators in a function
//! apart. The compiler then inlines the levels into a row of tests.

use proc_macro2::TokenStream;
use quote::quote;

use super::rules::Descent;
use crate::analysis::ll::Plan;
use crate::codegen::model::{Item, Passes, Shape, TypeId, Variant};
use crate::codegen::reader::{Code, Kept, Reader, literal_of};
use crate::grammar::{Expr, Term};

impl<'s> Descent<'_, '_, 's> {
    /// Code that returns from the function if `variant` is only its operand. `path` names the variant.
    pub(super) fn hand_on(&mut self, path: &TokenStream, variant: &Variant<'s>) -> Option<Code> {
        match variant.passes {
            Passes::Never => None,
            Passes::Always => {
                let call = self.operand(&variant.sequence.0[0])?;
                Some(quote!(return #call).into())
            }
            Passes::Without(option, level) => self.operation(path, level, option),
            Passes::IfBare(level) => {
                let sequence = self.types.model.types[level].body.sequences()[0];
                match &sequence.0[..] {
                    [
                        _,
                        Item {
                            shape: Shape::Repeat(rounds),
                            ..
                        },
                    ] if rounds.bounds.min == 0 => self.operation(path, level, rounds.expr),
                    _ => None,
                }
            }
        }
    }

    fn operand(&self, item: &Item<'s>) -> Option<TokenStream> {
        match item.shape {
            Shape::Call(expr, _) => self.plain_call(expr),
            _ => None,
        }
    }

    /// For the struct `level`, which has an operand and then the items of the option or loop `rest`.
    fn operation(&mut self, path: &TokenStream, level: TypeId, rest: &Expr<Term>) -> Option<Code> {
        let sequence = self.types.model.types[level].body.sequences()[0];
        let (first, others) = sequence.0.split_first()?;
        let call = self.operand(first)?;
        let goes_on = match self.plan(rest) {
            Plan::Option(prediction, _) => prediction,
            Plan::Repeat { more, .. } => more.first()?,
            _ => return None,
        };
        let goes_on = self.chooser().test(goes_on, 0);
        let operand = &first.field;
        let start = self.start();
        let others = self.items(others, Kept::InField);
        let whole = literal_of(&self.types.path(level), sequence, &self.span());
        let operation = self.apart(Code {
            steps: quote!(let #operand = #operand?; #others),
            value: quote!(#path(self.arena.alloc(#whole))),
        });
        Some(Code {
            steps: quote!(#start let #operand = #call; if !#goes_on { return #operand; }),
            value: operation.expr(),
        })
    }
}
