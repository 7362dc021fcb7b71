//! Finds out whether the remedies for a conflict keep the language, and puts one that does first.
//!
//! A declaration takes one choice away from the parser for good. With `%reduce "else" in Stmt`, no
//! `"else"` can be read any more. Whether a sentence is lost is undecidable, so short sentences that
//! pass through every part of the grammar, and random ones around the rules in doubt, are parsed with
//! the declaration and without it. What is found is certain. Only `%glr` is sure to lose nothing.
//!
//! Two declarations may each take one of a sentence's two readings away. So the remedies that
//! come first are also tried together.

use rustc_hash::FxHashSet;

use super::Earley;
use crate::analysis::{Detours, sentences};
use crate::grammar::{Syntax, TokenId};
use crate::lexer::Lexer;
use crate::lr::{Explanation, Loss, LrParser, Method, Remedy, Rivals};
use crate::source::{Diagnostic, Limit, Limits};

/// One remedy is tried on so many sentences at most.
const MOST_TRIED: usize = 1500;
/// It is also tried on so many random sentences around its conflict.
const DETOURS: usize = 900;
/// Its parser may take the limit on steps divided by this.
const SHARE_OF_STEPS: usize = 16;

pub(crate) fn test_remedies(
    syntax: &Syntax,
    lexer: &Lexer,
    explanations: &mut [Explanation],
    limits: &Limits,
) {
    let mut limits = limits.clone();
    limits.set(Limit::Steps, limits.get(Limit::Steps) / SHARE_OF_STEPS);
    let has_declarations = |one: &Explanation| one.remedies.iter().any(Remedy::declares);
    let is_needed = explanations.iter().any(has_declarations);
    let bench = is_needed.then(|| Bench::new(syntax, lexer, &limits));
    let Some(Ok(bench)) = bench else {
        return Explanation::rank_remedies(explanations);
    };
    let mut all_candidates = Vec::new();
    for explanation in explanations.iter_mut().take(Explanation::MOST_SHOWN) {
        let candidates = bench.candidates(explanation);
        for remedy in explanation.remedies.iter_mut().filter(|it| it.declares()) {
            remedy.loss = bench.loss(&remedy.applied_to(syntax), &candidates);
        }
        all_candidates.extend(candidates);
    }
    Explanation::rank_remedies(explanations);

    let firsts = explanations.iter().filter_map(|one| one.remedies.first());
    let declaring: Vec<&Remedy> = firsts.filter(|remedy| remedy.declares()).collect();
    if declaring.len() > 1 {
        let settled =
            (declaring.iter()).fold(syntax.clone(), |syntax, remedy| remedy.applied_to(&syntax));
        if let Loss::Sentence(lost) = bench.loss(&settled, &shortest_first(all_candidates)) {
            Explanation::put_glr_first(explanations, syntax, &lost);
        }
    }
}

/// Each of `sentences` once.
fn shortest_first(mut sentences: Vec<Vec<TokenId>>) -> Vec<Vec<TokenId>> {
    let mut seen = FxHashSet::default();
    sentences.retain(|sentence| seen.insert(sentence.clone()));
    sentences.sort_by_key(Vec::len);
    sentences
}

struct Bench<'b> {
    lexer: &'b Lexer,
    limits: &'b Limits,
    /// The parser with no remedy.
    before: Earley,
    /// The shorter come first.
    sentences: Vec<Vec<TokenId>>,
}

impl<'b> Bench<'b> {
    fn new(syntax: &Syntax, lexer: &'b Lexer, limits: &'b Limits) -> Result<Self, Diagnostic> {
        let before = parser(syntax, lexer, limits)?;
        Ok(Self {
            lexer,
            limits,
            sentences: sentences(before.network()),
            before,
        })
    }

    /// The sentences that a remedy for this conflict might lose, the shortest first.
    fn candidates(&self, explanation: &Explanation) -> Vec<Vec<TokenId>> {
        let is_concerned = |sentence: &&Vec<TokenId>| {
            let mut tokens = sentence.iter().chain([&TokenId::END]);
            tokens.any(|token| explanation.tokens.contains(token))
        };
        let mut candidates = Vec::from_iter(self.sentences.iter().filter(is_concerned));
        // Long sentences are needed too, as the rules in doubt may lie deep in the grammar.
        let stride = candidates.len().div_ceil(MOST_TRIED).max(1);
        candidates = candidates.into_iter().step_by(stride).collect();
        let mut candidates: Vec<_> = candidates.into_iter().cloned().collect();
        for reading in explanation.readings.iter().flatten() {
            if let Some(input) = &reading.input {
                candidates.push([&input.before[..], &input.after[..]].concat());
            }
        }
        let detours = Detours::new(self.before.network());
        candidates.extend(detours.around(&explanation.rules, &explanation.tokens, DETOURS));
        shortest_first(candidates)
    }

    /// What the `settled` syntax loses of the `candidates`.
    fn loss(&self, settled: &Syntax, candidates: &[Vec<TokenId>]) -> Loss {
        self.search(settled, candidates).unwrap_or(Loss::Unknown)
    }

    fn search(&self, settled: &Syntax, candidates: &[Vec<TokenId>]) -> Result<Loss, Diagnostic> {
        let after = parser(settled, self.lexer, self.limits)?;
        for sentence in candidates {
            // The declarations that are there already may have lost it.
            if !after.accepts(sentence)? && self.before.accepts(sentence)? {
                return Ok(Loss::Sentence(sentence.clone()));
            }
        }
        Ok(Loss::NoneFound)
    }
}

fn parser(syntax: &Syntax, lexer: &Lexer, limits: &Limits) -> Result<Earley, Diagnostic> {
    let lr_parser = LrParser::new(syntax, &Rivals::default(), Method::Generalised, limits)?;
    Earley::new(syntax, lexer, Some(lr_parser), limits)
}
