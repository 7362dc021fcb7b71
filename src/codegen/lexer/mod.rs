//! The lexer as code: one function for all tokens, or one for each if first bytes tell them apart.

mod code;
mod graph;
mod words;

use indexmap::IndexMap;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use crate::grammar::TokenId;
use crate::tables::format::{Lexicon, NONE, SKIP};
use code::{Writer, class, pattern};
use graph::{Graph, winner};
use words::Words;

/// For each token, and for `SKIP`, the bytes that it can start with. No two share a byte.
pub(super) struct FirstBytes(IndexMap<u32, Vec<u8>>);

impl FirstBytes {
    pub(super) fn new(lexicon: &Lexicon) -> Option<Self> {
        let mut firsts: IndexMap<u32, Vec<u8>> = IndexMap::new();
        for byte in 0..u8::MAX {
            match candidates(lexicon, lexicon.step(lexicon.start, byte))[..] {
                [] => {}
                [token] => firsts.entry(token).or_default().push(byte),
                _ => return None,
            }
        }
        Some(Self(firsts))
    }

    /// The function `fused`, which makes the feed for an input, and the code of its tokens.
    pub(super) fn functions(&self, lexicon: &Lexicon, tokens: &Tokens) -> TokenStream {
        let function = |name: &syn::Ident, bytes: &[u8]| {
            let graph = Graph::new(lexicon, |byte| bytes.contains(&byte));
            let exit = |winner| {
                if winner == NONE {
                    quote!(return Err(at))
                } else {
                    quote!(return Ok(at))
                }
            };
            let code = Writer {
                graph: &graph,
                exit: &exit,
                first_arms: quote!(),
            }
            .code();
            quote!(#[inline] fn #name(bytes: &[u8], mut at: usize, first: u8) -> Result<usize, usize> { #code })
        };
        let all = self.0.iter().filter(|(token, _)| **token != SKIP);
        let constants: Vec<_> = all
            .clone()
            .map(|(&token, _)| tokens.constant(TokenId(token)))
            .collect();
        let patterns = all.clone().map(|(_, bytes)| pattern(bytes, false));
        let names: Vec<_> = all
            .clone()
            .map(|(token, _)| format_ident!("scan_{token}"))
            .collect();
        let scanners = all
            .zip(&names)
            .map(|((_, bytes), name)| function(name, bytes));
        let (blanks, constant) = blanks(lexicon);
        let skipped: Vec<_> = self
            .0
            .get(&SKIP)
            .into_iter()
            .flatten()
            .copied()
            .filter(|byte| !blanks.contains(byte))
            .collect();
        let (skip, skipped) = (
            function(&format_ident!("skip"), &skipped),
            pattern(&skipped, true),
        );
        let starts_skip = if skipped.is_empty() {
            quote!(false)
        } else {
            quote!(matches!(byte, #skipped))
        };
        quote! {
            #constant

            pub struct Code;

            #[inline]
            pub fn fused(input: &str) -> fast::fused::Fused<'_, Code> {
                fast::fused::Fused::new(&super::tables::LEXICON, input)
            }

            impl fast::fused::TokenCode for Code {
                #[inline(always)]
                fn pass_blanks(bytes: &[u8], at: usize) -> (usize, u8) { BLANKS.pass_blanks(bytes, at) }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn token_of(byte: u8) -> u32 {
                    match byte { #(#patterns => #constants,)* NO_BYTE => END, _ => NONE }
                }

                #[inline(always)]
                fn starts_skip(byte: u8) -> bool { #starts_skip }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn scan(kind: u32, bytes: &[u8], at: usize, first: u8) -> Result<usize, usize> {
                    match kind { #(#constants => #names(bytes, at, first),)* _ => Err(at) }
                }

                #skip
            }

            #(#scanners)*
        }
    }
}

/// The bytes that can be skipped one at a time, and the constant for their class. Each is skipped
/// text, and whatever makes that match longer would be skipped in the same way by itself.
fn blanks(lexicon: &Lexicon) -> (Vec<u8>, TokenStream) {
    let is_blank = |&byte: &u8| {
        let state = lexicon.step(lexicon.start, byte);
        let starts_over =
            |next| [0, lexicon.step(lexicon.start, next)].contains(&lexicon.step(state, next));
        winner(lexicon, state) == SKIP
            && (0..=u8::MAX).all(starts_over)
            && candidates(lexicon, state) == [SKIP]
    };
    let blanks: Vec<u8> = (0..0x80).filter(is_blank).collect();
    let (of_type, class) = class(&blanks);
    (blanks, quote!(const BLANKS: &#of_type = &#class;))
}

/// The tokens that can match through `state`, as far as it takes to find two.
fn candidates(lexicon: &Lexicon, state: u32) -> Vec<u32> {
    let (mut found, mut seen, mut pending) =
        (Vec::new(), FxHashSet::from_iter([0, state]), vec![state]);
    let width = usize::from(lexicon.classes.iter().copied().max().unwrap_or(0)) + 1;
    while let Some(state) = pending.pop().filter(|_| found.len() < 2) {
        let row = &lexicon.rows[state as usize..][..=width];
        for candidate in &lexicon.outcomes[row[0] as usize].candidates {
            if !found.contains(&candidate.token) {
                found.push(candidate.token);
            }
        }
        pending.extend(row[1..].iter().filter(|&&next| seen.insert(next)));
    }
    found
}

/// The function `next`, which the runtime's quick lexer calls.
pub(super) fn next_function(lexicon: &Lexicon, tokens: &Tokens) -> TokenStream {
    let exit = |winner| match winner {
        SKIP => quote!(continue 'token),
        NONE => quote!(break 'token NONE),
        token => {
            let token = tokens.constant(TokenId(token));
            quote!(break 'token #token)
        }
    };
    let (blanks, constant) = blanks(lexicon);
    let words = Words::find(lexicon).and_then(|words| Some((words.code()?, words.firsts)));
    let ((first_arms, word_items), firsts) = words.unwrap_or_default();
    let graph = Graph::new(lexicon, |byte| {
        !blanks.contains(&byte) && !firsts.contains(&byte)
    });
    let code = Writer {
        graph: &graph,
        exit: &exit,
        first_arms,
    }
    .code();
    quote! {
        #constant
        #word_items

        /// The longest match after what is skipped, or `NONE` with how far the code came.
        #[inline(never)]
        pub fn next(bytes: &[u8], mut at: usize) -> fast::quick::Found {
            let (mut start, mut first);
            let kind = 'token: loop {
                (at, first) = BLANKS.pass_blanks(bytes, at);
                start = at;
                #code
            };
            fast::quick::found(kind, start, at)
        }
    }
}
