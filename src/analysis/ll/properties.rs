//! On random plain grammars, verdicts, sets and predictions are those of the textbook's definitions.

use std::collections::BTreeSet;

use super::lookahead::Lookahead;
use super::search::{Extent, run};
use super::{ContextId, FullSets, Move, Prediction, Predictor, Strength, predictor};
use crate::automaton::Network;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::{Budget, IdVec, Limit, Limits};

type Rules = IdVec<RuleId, Vec<Vec<Symbol>>>;
type Words = BTreeSet<Vec<TokenId>>;

fn steps() -> Budget {
    Limits::default().budget(Limit::Steps)
}

/// The first rule calls the others in several contexts, and each has an alternative of tokens
/// only, which its other one starts with.
fn random_rules(rng: &mut fastrand::Rng) -> Rules {
    let token = |rng: &mut fastrand::Rng| Symbol::Token(TokenId(rng.u32(1..3)));
    let call = |rng: &mut fastrand::Rng| Symbol::Rule(RuleId(rng.u32(1..4)));
    let tokens =
        |rng: &mut fastrand::Rng| (0..rng.u32(0..3)).map(|_| token(rng)).collect::<Vec<_>>();
    let context = |n| {
        [
            vec![Symbol::Token(TokenId(n)), call(rng)],
            tokens(rng),
            tokens(rng),
        ]
        .concat()
    };
    let first = (1..4).map(context).collect();
    let rule = |_| {
        let short = tokens(rng);
        let more = (0..rng.u32(1..3)).map(|_| {
            if rng.u32(0..4) == 0 {
                call(rng)
            } else {
                token(rng)
            }
        });
        vec![short.iter().copied().chain(more).collect(), short]
    };
    [first].into_iter().chain((0..3).map(rule)).collect()
}

struct Textbook<'t> {
    rules: &'t Rules,
    k: usize,
    firsts: IdVec<RuleId, Words>,
}

impl<'t> Textbook<'t> {
    fn new(rules: &'t Rules, k: usize) -> Self {
        let mut book = Self {
            rules,
            k,
            firsts: rules.map(|_| Words::new()),
        };
        let empty = Words::from([Vec::new()]);
        loop {
            let firsts = rules.map(|all| {
                all.iter()
                    .flat_map(|symbols| book.first(symbols, &empty))
                    .collect()
            });
            if std::mem::replace(&mut book.firsts, firsts) == book.firsts {
                return book;
            }
        }
    }

    fn first(&self, symbols: &[Symbol], follow: &Words) -> Words {
        symbols.iter().rev().fold(follow.clone(), |backs, &symbol| {
            let fronts = match symbol {
                Symbol::Token(token) => &Words::from([vec![token]]),
                Symbol::Rule(rule) => &self.firsts[rule],
            };
            let pairs = fronts
                .iter()
                .flat_map(|front| backs.iter().map(move |back| front.iter().chain(back)));
            pairs
                .map(|word| word.copied().take(self.k).collect())
                .collect()
        })
    }

    /// Each rule with each set that can follow it, and the context that the predictor has for that.
    fn contexts(
        &self,
        predictor: Option<&Predictor>,
    ) -> BTreeSet<(RuleId, Words, Option<ContextId>)> {
        let start = predictor.map(|predictor| predictor.starts()[0]);
        let mut found = BTreeSet::new();
        let mut pending = vec![(RuleId(0), Words::from([vec![TokenId::END]]), start)];
        while let Some(context) = pending.pop() {
            let (rule, follow, id) = &context;
            let places = self.rules[*rule]
                .iter()
                .flat_map(|symbols| (0..symbols.len()).map(|i| &symbols[i..]));
            for (n, rest) in places.enumerate().filter(|_| !found.contains(&context)) {
                let called = |(predictor, id): (&Predictor, _)| {
                    predictor.called(id, predictor.network().positions_of(*rule).nth(n + 1)?)
                };
                if let Symbol::Rule(callee) = rest[0] {
                    pending.push((
                        callee,
                        self.first(&rest[1..], follow),
                        predictor.zip(*id).and_then(called),
                    ));
                }
            }
            found.insert(context);
        }
        found
    }

    fn decides(&self, rule: RuleId, follow: &Words) -> bool {
        let words: Vec<_> = self.rules[rule]
            .iter()
            .flat_map(|symbols| self.first(symbols, follow))
            .collect();
        words.iter().collect::<BTreeSet<_>>().len() == words.len()
    }
}

fn check_predictions(book: &Textbook, predictor: &Predictor) {
    for (rule, follow, context) in book.contexts(Some(predictor)) {
        // The edges of the alternatives that are not empty, and then the exit.
        let mut alternatives: Vec<_> = book.rules[rule].iter().collect();
        alternatives.sort_by_key(|symbols| symbols.is_empty());
        let moves = (0..).zip(Move::all(
            predictor.network(),
            predictor.network().start(rule),
        ));
        let prediction = predictor
            .predict(context.unwrap(), moves, &mut steps())
            .unwrap();
        for (value, symbols) in (0..).zip(alternatives) {
            for word in book.first(symbols, &follow) {
                let found = word
                    .iter()
                    .try_fold(&prediction, |rest, &token| rest.after_token(token));
                assert_eq!(found, Some(&Prediction::Decided(value)), "{:?}", book.rules);
            }
        }
    }
}

#[test]
fn the_analysis_agrees_with_the_definitions() {
    let mut only_in_context = 0;
    for seed in 0..300 {
        let rules = random_rules(&mut fastrand::Rng::with_seed(seed));
        let k = 2 + seed as usize % 3;
        let book = Textbook::new(&rules, k);
        let network = Network::plain(&rules, &[RuleId(0)], 4);
        let contexts = book.contexts(None);
        let mut follows = rules.map(|_| Words::new());
        contexts
            .iter()
            .for_each(|(rule, follow, _)| follows[*rule].extend(follow.clone()));

        let sets = FullSets::new(&network, k, &mut steps()).unwrap();
        for rule in sets.rules() {
            let first: Words = sets
                .first(rule)
                .into_iter()
                .chain(sets.is_nullable(rule).then(Vec::new))
                .collect();
            assert_eq!(
                (&first, &Words::from_iter(sets.follow(rule))),
                (&book.firsts[rule], &follows[rule])
            );
        }
        let is_strong = follows
            .entries()
            .all(|(rule, follow)| book.decides(rule, follow));
        let lookahead = Lookahead::of_tokens(&network, &mut steps()).unwrap();
        let found = run(lookahead, k, Strength::Strong, Extent::All, &mut steps()).unwrap();
        assert_eq!(found.conflicts.is_empty(), is_strong, "k = {k}: {rules:?}");

        let predictor = predictor(&network, k, &mut steps()).unwrap();
        let is_full = contexts
            .iter()
            .all(|(rule, follow, _)| book.decides(*rule, follow));
        assert_eq!(predictor.is_some(), is_full, "k = {k}: {rules:?}");
        if let Some(predictor) = predictor {
            check_predictions(&book, &predictor);
            assert_eq!(
                predictor.contexts().count() == sets.rules().count() + 1,
                is_strong,
                "k = {k}: {rules:?}"
            );
            only_in_context += usize::from(!is_strong);
        }
    }
    assert!(
        only_in_context >= 10,
        "only {only_in_context} grammars need their contexts"
    );
}
