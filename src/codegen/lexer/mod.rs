//! The lexer as code: one function for all tokens, or one for each if first bytes tell them apart.

mod code;
mod contest;
mod glue;
mod graph;
mod words;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use crate::grammar::TokenId;
use crate::tables::format::{Lexicon, NONE, SKIP};
pub(super) use code::class_constant;
use code::{Writer, class, pattern};
pub(super) use contest::Contested;
pub(super) use glue::{feed, items, language_function};
use graph::Graph;
use words::{WordCode, Words};

/// The modes after so many are lexed by the tables, which bounds the size of the code.
const MOST_MODES: usize = 12;
/// The code of a token with no more blocks than this is inlined wherever the descent takes it.
const MOST_INLINED_BLOCKS: usize = 8;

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
        let function = |name: &Ident, bytes: &[u8]| {
            let graph = Graph::new(lexicon, lexicon.start, |byte| bytes.contains(&byte));
            let exit = |winner| {
                if winner == NONE {
                    quote!(return Err(at))
                } else {
                    quote!(return Ok(at))
                }
            };
            let code = Writer {
                graph: &graph,
                lexicon,
                contested: &Contested::default(),
                exit: &exit,
                first_arms: quote!(),
            }
            .code();
            let inline = if graph.0.len() <= MOST_INLINED_BLOCKS {
                quote!(#[cfg_attr(not(debug_assertions), inline(always))])
            } else {
                quote!(#[inline])
            };
            quote!(#inline fn #name(bytes: &[u8], mut at: usize, first: u8) -> Result<usize, usize> { #code })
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
        let (blanks, constant) = blanks(lexicon, lexicon.start);
        let skipped: Vec<_> = self
            .0
            .get(&SKIP)
            .into_iter()
            .flatten()
            .copied()
            .filter(|byte| !blanks.contains(byte))
            .collect();
        let skip = function(&format_ident!("skip"), &skipped);
        let skipped = pattern(&skipped, true);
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
fn blanks(lexicon: &Lexicon, start: u32) -> (Vec<u8>, TokenStream) {
    let is_blank = |&byte: &u8| {
        let state = lexicon.step(start, byte);
        let starts_over =
            |next| [0, lexicon.step(start, next)].contains(&lexicon.step(state, next));
        let stays_plain = |next| {
            let after = lexicon.step(state, next);
            after == 0 || !lexicon.has_modes() || after == state
        };
        lexicon.plain_winner(state) == SKIP
            && (0..=u8::MAX).all(stays_plain)
            && (0..=u8::MAX).all(starts_over)
            && candidates(lexicon, state) == [SKIP]
    };
    let blanks: Vec<u8> = (0..0x80).filter(is_blank).collect();
    let (of_type, class) = class(&blanks);
    (blanks, quote!(const BLANKS: &#of_type = &#class;))
}

/// The tokens that can match through `state`, as far as it takes to find two.
fn candidates(lexicon: &Lexicon, state: u32) -> Vec<u32> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::from_iter([0, state]);
    let mut pending = vec![state];
    let row_length = row_length(lexicon);
    while let Some(state) = pending.pop().filter(|_| found.len() < 2) {
        let row = &lexicon.rows[state as usize..][..row_length];
        for candidate in &lexicon.outcomes[row[0] as usize].candidates {
            if !found.contains(&candidate.token) {
                found.push(candidate.token);
            }
        }
        pending.extend(row[1..].iter().filter(|&&next| seen.insert(next)));
    }
    found
}

/// The function `next` for a lexer with modes, which calls that of the current mode.
fn next_in_mode_function(lexicon: &Lexicon, tokens: &Tokens) -> TokenStream {
    let mut modules = TokenStream::new();
    let mut arms = TokenStream::new();
    for (number, mode) in (0u32..).zip(&lexicon.modes).take(MOST_MODES) {
        let module = format_ident!("mode_{number}");
        let next = next_function(lexicon, mode.start, tokens, &Contested::default());
        modules.extend(quote!(mod #module { use super::*; #next }));
        arms.extend(quote!(#number => #module::next(bytes, at, u64::MAX),));
    }
    quote! {
        #modules

        #[inline(always)]
        pub fn next(bytes: &[u8], at: usize, mode: u32) -> fast::quick::Found {
            match mode { #arms _ => fast::quick::found(NONE, at, at) }
        }
    }
}

/// The function `next`, which the runtime's quick lexer calls. The automaton begins in `start`.
fn next_function(
    lexicon: &Lexicon,
    start: u32,
    tokens: &Tokens,
    contested: &Contested,
) -> TokenStream {
    let exit = |winner| match winner {
        SKIP => quote!(continue 'token),
        NONE => quote!(break 'token NONE),
        token => {
            let token = tokens.constant(TokenId(token));
            quote!(break 'token #token)
        }
    };
    let (blanks, constant) = blanks(lexicon, start);
    let graph_without = |words: &WordCode| {
        let is_first = |byte| !blanks.contains(&byte) && !words.firsts.contains(&byte);
        Graph::new(lexicon, start, is_first)
    };
    let hashed = Words::find(lexicon, start).and_then(Words::code);
    let mut words = hashed.unwrap_or_default();
    let mut graph = graph_without(&words);
    if graph.is_full() && words.firsts.is_empty() {
        words = WordCode::by_automaton(start);
        graph = graph_without(&words);
    }
    let word_items = words.items;
    let code = Writer {
        graph: &graph,
        lexicon,
        contested,
        exit: &exit,
        first_arms: words.arm,
    }
    .code();
    quote! {
        #constant
        #word_items

        /// The longest match after what is skipped, or `NONE` with how far the code came.
        #[inline(never)]
        pub fn next(bytes: &[u8], mut at: usize, viable: u64) -> fast::quick::Found {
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

/// Whether the same text is skipped whichever tokens can follow. That is so unless a token can
/// start with text that is skipped by itself.
pub(super) fn skips_alike_everywhere(lexicon: &Lexicon) -> bool {
    let skips = |&state: &u32| {
        let candidates = &lexicon.outcome(state).candidates;
        candidates.iter().any(|one| one.token == SKIP)
    };
    let states = contest::states(lexicon);
    states
        .filter(skips)
        .all(|state| candidates(lexicon, state) == [SKIP])
}

fn row_length(lexicon: &Lexicon) -> usize {
    let last_class = lexicon.classes.iter().copied().max().unwrap_or(0);
    // The outcome comes first.
    usize::from(last_class) + 2
}

/// The function `role`, which the runtime's adapter for layout calls.
fn role_function(lexicon: &Lexicon) -> TokenStream {
    let indentation = lexicon.indentation.iter();
    let openers = indentation.clone().flat_map(|it| &it.openers);
    let closers = indentation.flat_map(|it| &it.closers);
    let line_enders = lexicon.insertion.iter().flat_map(|it| &it.before);
    quote! {
        #[inline(always)]
        pub fn role(kind: u32) -> fast::lines::Role {
            use fast::lines::Role;
            match kind {
                END #(| #line_enders)* => Role::EndsLine,
                #(#openers => Role::OpensBracket,)*
                #(#closers => Role::ClosesBracket,)*
                _ => Role::Plain,
            }
        }
    }
}

/// Whether each token has only one role in the layout.
pub(super) fn has_plain_roles(lexicon: &Lexicon) -> bool {
    let indentation = lexicon.indentation.iter();
    let brackets = indentation.flat_map(|it| it.openers.iter().chain(&it.closers));
    let line_enders = lexicon.insertion.iter().flat_map(|it| &it.before);
    let mut seen = FxHashSet::default();
    let line_enders: FxHashSet<_> = line_enders.collect();
    brackets.chain(line_enders).all(|token| seen.insert(token))
}
