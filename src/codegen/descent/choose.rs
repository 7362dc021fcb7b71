//! Predictions as code: matches on the next tokens.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::analysis::ll::Prediction;
use crate::codegen::tokens::Tokens;

pub(super) struct Chooser<'c>(pub(super) &'c Tokens);

impl Chooser<'_> {
    /// The arms of a match on one token, for the predictions that `value` gives code for.
    fn branches(
        &self,
        prediction: &Prediction,
        value: &mut dyn FnMut(&Prediction) -> Option<TokenStream>,
    ) -> Vec<(TokenStream, TokenStream)> {
        let Prediction::Peek(branches) = prediction else {
            return value(prediction)
                .map(|code| (quote!(_), code))
                .into_iter()
                .collect();
        };
        let mut groups: IndexMap<&Prediction, Vec<_>> = IndexMap::new();
        for (token, next) in branches {
            groups.entry(next).or_default().push(*token);
        }
        groups.sort_by_cached_key(|next, _| {
            if let Prediction::Decided(value) = next {
                *value
            } else {
                u32::MAX
            }
        });
        groups
            .into_iter()
            .filter_map(|(next, tokens)| value(next).map(|code| (self.0.pattern(&tokens), code)))
            .collect()
    }

    /// Whether the decision is 1.
    pub(super) fn test(&self, prediction: &Prediction, distance: u32) -> TokenStream {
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
                    if further.is_empty() {
                        quote!(#tokens => true)
                    } else {
                        quote!(#tokens => #further)
                    }
                });
                quote!(match #peek { #(#arms,)* _ => false })
            }
        }
    }

    /// The value of the decision.
    pub(super) fn decision(&self, prediction: &Prediction, distance: u32) -> TokenStream {
        let arms = self.branches(prediction, &mut |next| match next {
            Prediction::Decided(value) => Some(number(*value)),
            Prediction::Peek(_) => Some(self.decision(next, distance + 1)),
        });
        select(&peek(distance), arms, &give_up())
    }

    /// What `code` gives for the value of the decision, or `otherwise` for a value that it lacks.
    pub(super) fn switch(
        &self,
        prediction: &Prediction,
        mut code: BTreeMap<u32, TokenStream>,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let is_decided = |(_, next): &(_, Prediction)| matches!(next, Prediction::Decided(_));
        if matches!(prediction, Prediction::Peek(branches) if branches.iter().all(is_decided)) {
            let arm = &mut |next: &Prediction| {
                if let Prediction::Decided(value) = next {
                    code.remove(value)
                } else {
                    None
                }
            };
            return select(&peek(0), self.branches(prediction, arm), otherwise);
        }
        let arms = code
            .into_iter()
            .map(|(value, code)| (number(value), code))
            .collect();
        // Several strings of tokens may lead to one arm, which must be written only once.
        let decision = self.decision(prediction, 0);
        select(&quote!((#decision)), arms, otherwise)
    }
}

pub(super) fn give_up() -> TokenStream {
    quote!(return None)
}

pub(super) fn number(value: u32) -> TokenStream {
    let value = Literal::u32_unsuffixed(value);
    quote!(#value)
}

fn peek(distance: u32) -> TokenStream {
    if distance == 0 {
        return quote!(self.feed.peek());
    }
    let distance = number(distance);
    quote!(self.feed.peek_beyond(#distance))
}

pub(super) fn select(
    subject: &TokenStream,
    arms: Vec<(TokenStream, TokenStream)>,
    otherwise: &TokenStream,
) -> TokenStream {
    let (patterns, values): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    quote!(match #subject { #(#patterns => #values,)* _ => #otherwise })
}
