//! Finds out whether the remedies for a conflict keep the language, and puts one that does first.
//!
//! A declaration takes one choice away from the parser for good. With `%reduce "else" in Stmt`, no
//! `"else"` can be read any more. Whether a sentence is lost is undecidable, so short sentences that
//! pass through every part of the grammar are parsed with the declaration and without it. What is
//! found is certain. Only `%glr` is sure to lose nothing.

use super::Earley;
use crate::analysis::sentences;
use crate::grammar::{Syntax, TokenId};
use crate::lexer::Lexer;
use crate::lr::{Explanation, Loss, LrParser, Method, Remedy, Rivals};
use crate::source::{Diagnostic, Limit, Limits};

/// One remedy is tried on so many sentences at most.
const MOST_TRIED: usize = 1500;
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
    if explanations.iter().any(has_declarations)
        && let Ok(bench) = Bench::new(syntax, lexer, &limits)
    {
        for explanation in explanations.iter_mut().take(Explanation::MOST_SHOWN) {
            let candidates = bench.candidates(explanation);
            for remedy in explanation.remedies.iter_mut().filter(|it| it.declares()) {
                remedy.loss = bench.loss(remedy, &candidates).unwrap_or(Loss::Unknown);
            }
        }
    }
    Explanation::rank_remedies(explanations);
}

struct Bench<'b> {
    syntax: &'b Syntax,
    lexer: &'b Lexer,
    limits: &'b Limits,
    /// The parser with no remedy.
    before: Earley,
    /// The shorter come first.
    sentences: Vec<Vec<TokenId>>,
}

impl<'b> Bench<'b> {
    fn new(syntax: &'b Syntax, lexer: &'b Lexer, limits: &'b Limits) -> Result<Self, Diagnostic> {
        let before = parser(syntax, lexer, limits)?;
        Ok(Self {
            syntax,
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
        candidates.sort_by_key(Vec::len);
        candidates
    }

    fn loss(&self, remedy: &Remedy, candidates: &[Vec<TokenId>]) -> Result<Loss, Diagnostic> {
        let after = parser(&remedy.applied_to(self.syntax), self.lexer, self.limits)?;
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
