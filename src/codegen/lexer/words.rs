//! Keywords by perfect hashing. In the automaton they are a trie in front of the state for names,
//! which as code would take a branch for each letter. So the name is read first, and then looked up.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::{pattern, run};
use crate::tables::format::{Lexicon, NONE, SKIP};

const MOST_WORDS: usize = 128;
const MOST_LETTERS: usize = 24;
/// The most states of a trie that are looked at, for each first byte.
const MOST_VISITS: usize = 1024;
/// The bounds of the search for a perfect hash.
const MOST_SLOT_BITS: u32 = 11;
const FACTORS_TRIED: usize = 2000;

pub(super) struct Words {
    /// The first bytes for which a match is a run of `letters`, whatever it turns out to be.
    firsts: Vec<u8>,
    letters: Vec<u8>,
    /// The token of all runs other than the `words`.
    name: u32,
    words: Vec<(Vec<u8>, u32)>,
}

/// What the function `next` needs for the words.
#[derive(Default)]
pub(super) struct WordCode {
    pub(super) firsts: Vec<u8>,
    /// The arm for those first bytes.
    pub(super) arm: TokenStream,
    /// The items that the arm calls.
    pub(super) items: TokenStream,
}

impl WordCode {
    /// For keywords that are too many or too varied for a hash: the automaton's tables read all
    /// that starts with a letter, from the state `start`.
    pub(super) fn by_automaton(start: u32) -> Self {
        let firsts: Vec<u8> = (0..0x80).filter(u8::is_ascii_alphabetic).collect();
        let letters = pattern(&firsts, false);
        let arm = quote!(#letters => {
            let state;
            (state, at) = LEXICON.run(#start, bytes, at);
            match LEXICON.plain_winner(state) {
                _ if at == start => break 'token NONE,
                SKIP => continue 'token,
                kind => break 'token kind,
            }
        });
        Self {
            firsts,
            arm,
            items: TokenStream::new(),
        }
    }
}

/// The ASCII bytes that do not end the match.
fn live_bytes(lexicon: &Lexicon, state: u32) -> Vec<u8> {
    (0..0x80)
        .filter(|&byte| lexicon.step(state, byte) != 0)
        .collect()
}

impl Words {
    /// The keywords of the mode whose automaton begins in `start`.
    pub(super) fn find(lexicon: &Lexicon, start: u32) -> Option<Self> {
        // A long run of one letter is no keyword, so it leads to the state for names if there is one.
        let after_run = |byte| (0..=MOST_LETTERS).fold(start, |state, _| lexicon.step(state, byte));
        let only_loops = |state| {
            live_bytes(lexicon, state)
                .into_iter()
                .all(|byte| lexicon.step(state, byte) == state)
        };
        let names = [b'x', b'X']
            .map(after_run)
            .into_iter()
            .find(|&state| lexicon.plain_winner(state) < SKIP && only_loops(state))?;
        let mut found = Self {
            firsts: Vec::new(),
            letters: live_bytes(lexicon, names),
            name: lexicon.plain_winner(names),
            words: Vec::new(),
        };
        for first in 1..0x80 {
            if let Some(words) = found.trie(lexicon, start, first, names) {
                found.firsts.push(first);
                found.words.extend(words);
            }
        }
        (!found.letters.contains(&0) && (1..=MOST_WORDS).contains(&found.words.len()))
            .then_some(found)
    }

    /// The words that start with `first`, if every state before `names` goes on with the same letters.
    fn trie(
        &self,
        lexicon: &Lexicon,
        start: u32,
        first: u8,
        names: u32,
    ) -> Option<Vec<(Vec<u8>, u32)>> {
        let mut words = Vec::new();
        let mut pending = vec![(vec![first], lexicon.step(start, first))];
        for _ in 0..MOST_VISITS {
            pending.retain(|&(_, state)| state != names);
            let Some((word, state)) = pending.pop() else {
                return Some(words);
            };
            let token = lexicon.plain_winner(state);
            if state == 0
                || token == SKIP
                || word.len() > MOST_LETTERS
                || live_bytes(lexicon, state) != self.letters
            {
                return None;
            }
            pending.extend(
                self.letters
                    .iter()
                    .map(|&next| ([&word[..], &[next]].concat(), lexicon.step(state, next))),
            );
            if token != self.name {
                words.push((word, token));
            }
        }
        None
    }

    /// `None` if no perfect hash is found.
    pub(super) fn code(self) -> Option<WordCode> {
        let (short, long): (Vec<_>, Vec<_>) =
            self.words.iter().partition(|(word, _)| word.len() <= 8);
        // The word in the high bytes, as a shift to the left leaves it.
        let keys: Vec<u64> = short
            .iter()
            .map(|(word, _)| {
                word.iter()
                    .fold(0, |key, &byte| key >> 8 | u64::from(byte) << 56)
            })
            .collect();
        let (factor, bits) = perfect_hash(&keys)?;
        let mut slots = vec![quote!((0, 0)); 1 << bits];
        for (&key, (_, token)) in keys.iter().zip(short) {
            let literal = Literal::u64_unsuffixed(key);
            let token = Literal::u32_unsuffixed(*token);
            slots[slot(key, factor, bits)] = quote!((#literal, #token));
        }
        let long = long
            .iter()
            .map(|(word, token)| (Literal::byte_string(word), token))
            .map(|(word, token)| quote!(#word => #token));
        let firsts = pattern(&self.firsts, false);
        let letters = run(&self.letters, &quote!(at + 1));
        let name = self.name;
        let count = slots.len();
        let arm = quote!(#firsts => {
            let stop;
            (at, stop) = #letters;
            break 'token if stop < 0x80 { word(bytes, start, at) } else { #NONE };
        });
        let items = quote! {
            static WORDS: [(u64, u32); #count] = [#(#slots),*];

            #[inline(always)]
            fn word(bytes: &[u8], start: usize, end: usize) -> u32 {
                if end - start > 8 {
                    return match &bytes[start..end] { #(#long,)* _ => #name };
                }
                let Some(&word) = bytes[start..].first_chunk() else { return NONE };
                let key = u64::from_le_bytes(word) << (64 - 8 * (end - start));
                let (known, token) = WORDS[(key.wrapping_mul(#factor) >> (64 - #bits)) as usize];
                [#name, token][usize::from(known == key)]
            }
        };
        Some(WordCode {
            firsts: self.firsts,
            arm,
            items,
        })
    }
}

fn slot(key: u64, factor: u64, bits: u32) -> usize {
    (key.wrapping_mul(factor) >> (64 - bits)) as usize
}

/// A factor that gives each key a slot of its own, and the bits of a slot.
fn perfect_hash(keys: &[u64]) -> Option<(u64, u32)> {
    let factors = std::iter::successors(Some(0x9E37_79B9_7F4A_7C15_u64), |last| {
        Some(last.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(2))
    });
    let tries = (keys.len().max(1).ilog2() + 2..=MOST_SLOT_BITS).flat_map(|bits| {
        factors
            .clone()
            .take(FACTORS_TRIED)
            .map(move |factor| (factor, bits))
    });
    tries.into_iter().find(|&(factor, bits)| {
        let mut taken = vec![false; 1 << bits];
        keys.iter()
            .all(|&key| !std::mem::replace(&mut taken[slot(key, factor, bits)], true))
    })
}
