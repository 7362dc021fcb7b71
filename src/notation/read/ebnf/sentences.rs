//! Alternatives that say something in words, and would else be read as rows of names or keywords.

use std::ops::Range;

use super::conventions::Conventions;
use super::token::{Kind, Token};
use super::vocabulary::Vocabulary;
use super::words::is_in_capitals;

/// A sentence that describes characters has one of these words. No language has them in a row of keywords.
const PROSE_WORDS: [&str; 8] = [
    "any",
    "the",
    "except",
    "excluding",
    "characters",
    "sequence",
    "valid",
    "printable",
];

/// A run of fewer words than this is no sentence.
const SHORTEST_SENTENCE: usize = 3;

/// These may be keywords too, so they show a sentence only in a grammar whose keywords have quotes.
const JOINING_WORDS: [&str; 8] = ["an", "as", "by", "in", "of", "that", "which", "with"];

/// Whether the `tokens` of an alternative say something in words, as in `any character but a quote`.
pub(super) fn is_sentence(tokens: &[Token], vocabulary: &Vocabulary) -> bool {
    let is_plain = |token: &Token| {
        token.kind == Kind::Word
            && !vocabulary.is_defined(token.text)
            && !is_in_capitals(token.text)
    };
    let mut runs = tokens.split(|token| !is_plain(token));
    runs.any(|run| {
        let is_prose = |token: &Token| PROSE_WORDS.contains(&token.text.to_lowercase().as_str());
        let is_long =
            run.len() >= SHORTEST_SENTENCE || (run.len() > 1 && run.len() == tokens.len());
        is_long && run.iter().any(is_prose)
    })
}

/// The alternatives, at any depth, that hold a sentence, in a grammar whose terminals have quotes.
///
/// There a word with no rule is mostly the name of a token, so it takes several such words in a
/// row. `is_known` tells the words that the grammar or an overlay gives a meaning.
pub(super) fn sentences_among_names(
    tokens: &[Token],
    conventions: &Conventions,
    is_known: impl Fn(&str) -> bool,
) -> Vec<Range<usize>> {
    let is_plain = |token: &Token| {
        token.kind == Kind::Word && !is_known(token.text) && !is_in_capitals(token.text)
    };
    let mut sentences = Vec::new();
    let mut current = Alternative::starting_at(0);
    let mut outer = Vec::new();
    let mut end = 0;
    for run in tokens.chunk_by(|first, second| is_plain(first) && is_plain(second)) {
        let start = end;
        end += run.len();
        match run[0].kind {
            Kind::Open(_) => outer.push(std::mem::replace(
                &mut current,
                Alternative::starting_at(end),
            )),
            Kind::Bar => {
                sentences.extend(current.sentence_up_to(start));
                current = Alternative::starting_at(end);
            }
            Kind::Close(_) => {
                sentences.extend(current.sentence_up_to(start));
                current = outer.pop().unwrap_or(Alternative::starting_at(end));
            }
            _ => current.has_sentence |= reads_as_sentence(run, conventions),
        }
    }
    sentences.extend(current.sentence_up_to(tokens.len()));
    sentences
}

/// An alternative whose end is still to come.
#[derive(Clone, Copy)]
struct Alternative {
    start: usize,
    has_sentence: bool,
}

impl Alternative {
    fn starting_at(start: usize) -> Self {
        Self {
            start,
            has_sentence: false,
        }
    }

    fn sentence_up_to(self, end: usize) -> Option<Range<usize>> {
        self.has_sentence.then_some(self.start..end)
    }
}

/// `run` is words with no meaning in the grammar, or one token.
fn reads_as_sentence(run: &[Token], conventions: &Conventions) -> bool {
    let has_one_of = |words: &[&str]| {
        let mut lowered = run.iter().map(|token| token.text.to_lowercase());
        lowered.any(|word| words.contains(&word.as_str()))
    };
    let is_reference = run.len() > 1 && run[0].text.eq_ignore_ascii_case("see");
    let is_english =
        has_one_of(&PROSE_WORDS) || (conventions.quotes_keywords && has_one_of(&JOINING_WORDS));
    is_reference || (run.len() >= SHORTEST_SENTENCE && is_english)
}
