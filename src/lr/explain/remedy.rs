//! What an author can do about a conflict: as words, as declarations, and as a changed syntax.

use std::collections::BTreeSet;

use super::Explanation;
use crate::grammar::{
    Associativity, Declaration, Directive, Item, ItemKind, Origin, Preference, RuleId, Symbol,
    Syntax, TokenId, TokenKind, Winner,
};
use crate::source::Span;

/// A `%shift` or `%reduce` for more tokens lists none, and so holds for all.
const MOST_LISTED: usize = 12;

/// One thing that the author can do.
#[derive(Clone, Debug)]
pub(crate) struct Remedy {
    /// What to do, or what the declarations do.
    pub(crate) advice: String,
    /// Lines to add to the grammar, all of them.
    pub(crate) declarations: Vec<Declaration>,
    /// The same, resolved.
    settlements: Vec<Settlement>,
    pub(crate) loss: Loss,
}

/// Whether a remedy makes the parser reject sentences of the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// It has not been tried, or a limit stopped the trial.
    Unknown,
    /// It cannot, or many sentences were tried and all are still accepted.
    NoneFound,
    /// A short sentence that is lost.
    Sentence(Vec<TokenId>),
}

/// What one declaration says.
#[derive(Clone, Debug)]
pub(super) enum Settlement {
    /// `%shift` or `%reduce`, before these tokens.
    End(RuleId, Winner, BTreeSet<TokenId>),
    Greedy(RuleId),
    /// A new level of these operators.
    Left(BTreeSet<TokenId>),
}

impl Remedy {
    pub(super) fn advice(advice: String) -> Self {
        Self {
            advice,
            declarations: Vec::new(),
            settlements: Vec::new(),
            loss: Loss::Unknown,
        }
    }

    /// `None` if one of the settlements cannot be written as a declaration.
    pub(super) fn declaring(
        syntax: &Syntax,
        advice: String,
        settlements: Vec<Settlement>,
    ) -> Option<Self> {
        let declarations = settlements.iter().map(|one| one.written(syntax));
        Some(Self {
            advice,
            declarations: declarations.collect::<Option<_>>()?,
            settlements,
            loss: Loss::Unknown,
        })
    }

    fn generalise() -> Self {
        Self {
            declarations: vec![declaration(Directive::Glr, [])],
            loss: Loss::NoneFound,
            ..Self::advice(
                "to keep every sentence, let the parser follow all readings with".to_owned(),
            )
        }
    }

    /// Whether it takes a choice away from the parser.
    pub(crate) fn declares(&self) -> bool {
        !self.settlements.is_empty()
    }

    /// The syntax as it would be with the remedy's declarations.
    pub(crate) fn applied_to(&self, syntax: &Syntax) -> Syntax {
        let mut syntax = syntax.clone();
        let span = Span::default();
        for settlement in &self.settlements {
            match *settlement {
                Settlement::End(rule, winner, ref tokens) => {
                    let preference = |token| Preference {
                        token,
                        rule,
                        winner,
                        span,
                    };
                    if tokens.len() > MOST_LISTED {
                        syntax.preferences.push(preference(None));
                    } else {
                        let each = tokens.iter().map(|&token| preference(Some(token)));
                        syntax.preferences.extend(each);
                    }
                }
                Settlement::Greedy(rule) => syntax.rules[rule].greedy = Some(span),
                Settlement::Left(ref operators) => {
                    let level = syntax.levels.push(Associativity::Left);
                    for &operator in operators {
                        syntax.tokens[operator].level = Some(level);
                    }
                }
            }
        }
        syntax
    }
}

impl Explanation {
    /// Puts a remedy that keeps the language first in each explanation. If one conflict has no such
    /// remedy, the grammar needs `%glr`, and then that is the first remedy for all.
    pub(crate) fn rank_remedies(all: &mut [Self]) {
        for explanation in all.iter_mut() {
            // Where the readings belong to different sentences, a declaration gives up one of them.
            let is_ambiguity = explanation.is_ambiguity();
            for remedy in &mut explanation.remedies {
                if remedy.declares() && !is_ambiguity && remedy.loss == Loss::NoneFound {
                    remedy.loss = Loss::Unknown;
                }
            }
            let remedies = &mut explanation.remedies;
            remedies.sort_by_key(|remedy| (remedy.loss != Loss::NoneFound, !remedy.declares()));
        }
        let is_safe = |one: &Self| one.remedies.iter().any(|it| it.loss == Loss::NoneFound);
        if !all.iter().all(is_safe) {
            for explanation in all {
                explanation.remedies.insert(0, Remedy::generalise());
            }
        }
    }

    /// Makes `%glr` the first remedy for all, as the first ones so far together lose the sentence `lost`.
    pub(crate) fn put_glr_first(all: &mut [Self], syntax: &Syntax, lost: &[TokenId]) {
        let mut remedy = Remedy::generalise();
        remedy.advice = format!(
            "the first declarations for all conflicts together lose sentences, such as\n  {}\n{}",
            spelt_out(syntax, lost),
            remedy.advice
        );
        for explanation in all {
            explanation.remedies.insert(0, remedy.clone());
        }
    }
}

pub(super) fn spelt_out(syntax: &Syntax, sentence: &[TokenId]) -> String {
    if sentence.is_empty() {
        return "the empty input".to_owned();
    }
    let names = sentence.iter().map(|&id| syntax.name(Symbol::Token(id)));
    names.collect::<Vec<_>>().join(" ")
}

fn declaration(directive: Directive, kinds: impl IntoIterator<Item = ItemKind>) -> Declaration {
    let span = Span::default();
    Declaration {
        directive,
        origin: Origin::Written,
        items: kinds.into_iter().map(|kind| Item { kind, span }).collect(),
        span,
    }
}

fn word(text: &str) -> ItemKind {
    ItemKind::Name(text.to_owned())
}

impl Settlement {
    fn written(&self, syntax: &Syntax) -> Option<Declaration> {
        let name = |rule: RuleId| word(syntax.name(Symbol::Rule(rule)));
        let items = |tokens: &BTreeSet<TokenId>| -> Option<Vec<ItemKind>> {
            tokens
                .iter()
                .map(|&token| token_item(syntax, token))
                .collect()
        };
        Some(match self {
            Self::Greedy(rule) => declaration(Directive::Greedy, [name(*rule)]),
            Self::Left(operators) => declaration(Directive::Left, items(operators)?),
            Self::End(rule, winner, tokens) => {
                let mut line = Vec::new();
                if tokens.len() <= MOST_LISTED {
                    line.extend(items(tokens)?);
                }
                line.extend([word("in"), name(*rule)]);
                if let Winner::ReduceOver(other) = winner {
                    line.extend([word("over"), name(*other)]);
                }
                match winner {
                    Winner::Shift => declaration(Directive::Shift, line),
                    _ => declaration(Directive::Reduce, line),
                }
            }
        })
    }
}

/// How a declaration names a token, if it can.
fn token_item(syntax: &Syntax, token: TokenId) -> Option<ItemKind> {
    let name = &syntax.tokens[token].name;
    let regex = name
        .strip_prefix('/')
        .and_then(|rest| rest.strip_suffix('/'));
    match (&syntax.tokens[token].kind, regex) {
        (TokenKind::End, _) => Some(word("end-of-input")),
        (TokenKind::Literal(literal), _) => Some(ItemKind::Literal(literal.clone())),
        (TokenKind::Anonymous, Some(regex)) => Some(ItemKind::Regex(regex.to_owned())),
        // Such a name was made up for messages, and no reader would take it.
        _ if name.contains(['<', '>', '…']) => None,
        _ => Some(word(name)),
    }
}
