//! Puts the lexer of a module together from its code and the runtime's parts.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Contested, next_function, next_in_mode_function, role_function};
use crate::codegen::plan::{Parsing, Plan};
use crate::codegen::strategy::Lexing;
use crate::grammar::TokenId;
use crate::runtime::fast::feed::UNCONTESTED;

/// The inside of the module `lexer`.
pub(in crate::codegen) fn items(plan: &Plan) -> TokenStream {
    let contested = plan
        .top_down()
        .map(|it| it.contested.clone())
        .unwrap_or_default();
    let code = match &plan.lexing {
        Lexing::Fused(first_bytes) => first_bytes.functions(plan.lexicon, &plan.tokens),
        Lexing::Quick => {
            let next = next_function(plan.lexicon, plan.lexicon.start, &plan.tokens, &contested);
            let role = plan
                .lexicon
                .has_layout()
                .then(|| role_function(plan.lexicon));
            quote!(#next #role)
        }
        Lexing::Modal => next_in_mode_function(plan.lexicon, &plan.tokens),
        Lexing::Tables => quote!(),
    };
    let followers = match &plan.parsing {
        Parsing::Descent { followers, .. } => Some(followers_type(
            followers,
            &contested,
            plan.lexicon.has_layout(),
        )),
        _ => None,
    };
    quote! {
        use super::runtime::fast::{self, bytes::{Class, NO_BYTE, byte, width}};
        use super::runtime::format::{END, NONE, SKIP};
        use super::{tables::LEXICON, token};
        #code
        #followers
    }
}

/// `Followers`, which tells the descent's feed what can come after a token.
fn followers_type(
    followers: &[Vec<TokenId>],
    contested: &Contested,
    has_layout: bool,
) -> TokenStream {
    let context = (!contested.is_empty()).then(|| {
        let masks = followers.iter().map(|row| {
            let mask = row
                .iter()
                .fold(UNCONTESTED, |mask, token| mask | contested.bit(token.0));
            Literal::u64_unsuffixed(mask)
        });
        let bits = (0..followers.len() as u32).map(|token| contested.bit(token).ilog2());
        let bits = bits.map(Literal::u32_unsuffixed);
        quote! {
            const MASKS_AFTER: &'static [u64] = &[#(#masks),*];
            const BITS: &'static [u8] = &[#(#bits),*];
        }
    });
    quote! {
        pub struct Followers;

        impl fast::feed::Followers for Followers {
            const HAS_LAYOUT: bool = #has_layout;
            #context

            #[inline(always)]
            fn sets() -> &'static fast::feed::Sets { &super::tables::FOLLOWERS }
        }
    }
}

/// The function `lexer` of the module's `Language`, unless the default one serves.
pub(in crate::codegen) fn language_function(plan: &Plan) -> TokenStream {
    let kind = match plan.lexing {
        Lexing::Quick => quote!(quick::Quick),
        Lexing::Modal => quote!(modal::Modal),
        Lexing::Fused(_) | Lexing::Tables => return quote!(),
    };
    let mut lexer = quote!(runtime::fast::#kind::new(&LEXICON, text, super::lexer::next));
    if plan.lexicon.has_layout() {
        lexer = quote!(runtime::fast::lines::WithLayout::new(&LEXICON, text, #lexer, super::lexer::role));
    }
    quote! {
        #[inline]
        fn lexer(input: &str) -> impl runtime::token::Lex {
            super::text::Marked::new(input, |text| #lexer)
        }
    }
}

/// The expression that makes the descent's feed for `input`.
pub(in crate::codegen) fn feed(plan: &Plan) -> TokenStream {
    if let Lexing::Fused(_) = plan.lexing {
        return quote!(lexer::fused(input));
    }
    let lexer = quote!(<tables::Grammar as entry::Language>::lexer(input));
    quote!(feed::Lexed::new(#lexer, lexer::Followers))
}
