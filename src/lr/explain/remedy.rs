//! The declarations and rewrites that settle a cause.

use std::collections::{BTreeMap, BTreeSet};

use super::cause::{Cause, Clash, Fork};
use super::{Explanation, Verdict, wording};
use crate::automaton::PositionId;
use crate::grammar::{
    Associativity, Declaration, Directive, Item, ItemKind, Origin, Preference, RuleId, Symbol,
    Syntax, TokenId, TokenKind, Winner,
};
use crate::lr::LrParser;
use crate::lr::loops::{Loops, derives_itself};
use crate::source::Span;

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
enum Settlement {
    /// `%shift` or `%reduce`, before these tokens.
    End(RuleId, Winner, BTreeSet<TokenId>),
    Greedy(RuleId),
    /// A new level of these operators.
    Left(BTreeSet<TokenId>),
}

impl Remedy {
    fn advice(advice: String) -> Self {
        Self {
            advice,
            declarations: Vec::new(),
            settlements: Vec::new(),
            loss: Loss::Unknown,
        }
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
}

pub(super) fn suggest(
    syntax: &Syntax,
    lr_parser: &LrParser,
    cause: &Cause,
    clash: &Clash,
    verdict: Verdict,
) -> Vec<Remedy> {
    let adviser = Adviser {
        syntax,
        lr_parser,
        cause,
    };
    let rewrite = Remedy::advice(adviser.rewrite(clash, verdict));
    let stronger_parser = match verdict {
        Verdict::Lookahead(tokens) => Some(format!(
            "let the parser look further with `--limit lookahead={tokens}`"
        )),
        Verdict::Method => Some("leave `--method` out: the default method settles this".to_owned()),
        Verdict::Ambiguous | Verdict::Untold => None,
    };
    if let Some(advice) = stronger_parser {
        let remedy = Remedy {
            loss: Loss::NoneFound,
            ..Remedy::advice(advice)
        };
        return vec![remedy, rewrite];
    }
    let is_cyclic = |&&at: &&PositionId| derives_itself(lr_parser.sites(), adviser.rule(at));
    if let Some(&at) = clash.positions().iter().find(is_cyclic) {
        let name = wording::rule_at(syntax, &lr_parser.network, at);
        return vec![Remedy::advice(format!(
            "{name} can be just {name} again, with no token read: remove that cycle"
        ))];
    }
    let grouping = "say how the operators group (`%right` groups to the right; an operator on a later line binds \
                    tighter), as in";
    if let Some(remedy) = adviser.remedy(grouping.to_owned(), adviser.precedence()) {
        return vec![remedy];
    }
    let options = match clash.fork {
        Fork::Shift(_) => [Winner::Shift, Winner::Reduce].map(|it| adviser.shift_or_reduce(it)),
        Fork::Ends(_) => [0, 1].map(|winner| adviser.one_end(winner)),
        Fork::Edges(_, next) => [Some(vec![Settlement::Greedy(adviser.rule(next))]), None],
    };
    let loss = if verdict == Verdict::Ambiguous {
        ""
    } else {
        " and reject what needs the other"
    };
    let mut remedies = Vec::new();
    for (settlements, reading) in options.into_iter().zip(1..) {
        let advice = format!("to always take reading {reading}{loss}, add");
        remedies.extend(adviser.remedy(advice, settlements));
    }
    remedies.push(rewrite);
    remedies
}

struct Adviser<'a> {
    syntax: &'a Syntax,
    lr_parser: &'a LrParser,
    cause: &'a Cause,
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

impl Adviser<'_> {
    fn rule(&self, at: PositionId) -> RuleId {
        self.lr_parser.network.positions[at].rule
    }

    fn name(&self, rule: RuleId) -> ItemKind {
        word(self.syntax.name(Symbol::Rule(rule)))
    }

    /// `None` if a declaration has no way to name one of the tokens.
    fn items(&self, tokens: &BTreeSet<TokenId>) -> Option<Vec<ItemKind>> {
        let item = |&token: &TokenId| {
            let name = &self.syntax.tokens[token].name;
            match (
                &self.syntax.tokens[token].kind,
                name.strip_prefix('/')
                    .and_then(|rest| rest.strip_suffix('/')),
            ) {
                (TokenKind::End, _) => Some(word("end-of-input")),
                (TokenKind::Literal(literal), _) => Some(ItemKind::Literal(literal.clone())),
                (TokenKind::Anonymous, Some(regex)) => Some(ItemKind::Regex(regex.to_owned())),
                _ => (!name.contains(['<', '>', '…'])).then(|| word(name)),
            }
        };
        tokens.iter().map(item).collect()
    }

    /// The tokens of a `%shift` or `%reduce`. With none it holds for all.
    fn lookahead(&self, tokens: &BTreeSet<TokenId>) -> Option<Vec<ItemKind>> {
        if tokens.len() > MOST_LISTED {
            Some(Vec::new())
        } else {
            self.items(tokens)
        }
    }

    /// `None` if there are no settlements, or if one cannot be written.
    fn remedy(&self, advice: String, settlements: Option<Vec<Settlement>>) -> Option<Remedy> {
        let settlements = settlements?;
        let declarations = settlements.iter().map(|one| self.written(one));
        Some(Remedy {
            advice,
            declarations: declarations.collect::<Option<_>>()?,
            settlements,
            loss: Loss::Unknown,
        })
    }

    fn written(&self, settlement: &Settlement) -> Option<Declaration> {
        Some(match settlement {
            Settlement::Greedy(rule) => declaration(Directive::Greedy, [self.name(*rule)]),
            Settlement::Left(operators) => declaration(Directive::Left, self.items(operators)?),
            Settlement::End(rule, winner, tokens) => {
                let mut items = self.lookahead(tokens)?;
                items.extend([word("in"), self.name(*rule)]);
                if let Winner::ReduceOver(other) = winner {
                    items.extend([word("over"), self.name(*other)]);
                }
                match winner {
                    Winner::Shift => declaration(Directive::Shift, items),
                    _ => declaration(Directive::Reduce, items),
                }
            }
        })
    }

    /// One `%left` for all operators that have no level, if levels decide every clash.
    fn precedence(&self) -> Option<Vec<Settlement>> {
        let network = &self.lr_parser.network;
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut operators = BTreeSet::new();
        let mut seen = BTreeSet::new();
        for clash in self
            .cause
            .clashes
            .iter()
            .filter(|_| self.cause.of_operators)
        {
            let end = clash.positions()[0];
            let has_level = network.positions[end]
                .exit
                .is_some_and(|exit| exit.level.is_some());
            if has_level && self.syntax.tokens[clash.token()].level.is_some()
                || loops.has(self.rule(end))
            {
                return None;
            }
            operators.insert(clash.token());
            if has_level || !seen.insert(end) {
                continue;
            }
            let before = network
                .positions_of(self.rule(end))
                .map(|at| &network.positions[at]);
            for position in
                before.filter(|position| position.edges.iter().any(|edge| edge.to == end))
            {
                match position.symbol? {
                    Symbol::Token(token) => operators.extend([token]),
                    Symbol::Rule(rule)
                        if self.lr_parser.prefixes.is_nullable(network.start(rule)) =>
                    {
                        return None;
                    }
                    Symbol::Rule(rule) => operators.extend(self.syntax.operators(rule)?),
                }
            }
        }
        operators.retain(|&token| self.syntax.tokens[token].level.is_none());
        (!operators.is_empty()).then(|| vec![Settlement::Left(operators)])
    }

    fn shift_or_reduce(&self, winner: Winner) -> Option<Vec<Settlement>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut tokens: BTreeMap<RuleId, BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let end = clash.positions()[0];
            if winner == Winner::Reduce && loops.has(self.rule(end)) {
                return None;
            }
            tokens
                .entry(self.rule(end))
                .or_default()
                .insert(clash.token());
        }
        let line = |(rule, tokens)| Settlement::End(rule, winner, tokens);
        Some(tokens.into_iter().map(line).collect())
    }

    /// Lets the first or the second end of each clash win.
    fn one_end(&self, winner: usize) -> Option<Vec<Settlement>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut tokens: BTreeMap<[RuleId; 2], BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let [won, lost] = [winner, 1 - winner].map(|side| clash.positions()[side]);
            let is_possible = if self.rule(won) == self.rule(lost) {
                winner == 0
            } else {
                !loops.has(self.rule(won))
            };
            if !is_possible {
                return None;
            }
            tokens
                .entry([won, lost].map(|at| self.rule(at)))
                .or_default()
                .insert(clash.token());
        }
        // Among three rules, those that win over the first would still be in conflict.
        if winner == 1 && tokens.len() > 1 {
            return None;
        }
        let line = |([won, lost], tokens): ([RuleId; 2], _)| {
            if won == lost {
                Settlement::Greedy(won)
            } else {
                Settlement::End(won, Winner::ReduceOver(lost), tokens)
            }
        };
        Some(tokens.into_iter().map(line).collect())
    }

    fn rewrite(&self, clash: &Clash, verdict: Verdict) -> String {
        let name = |at: PositionId| wording::rule_at(self.syntax, &self.lr_parser.network, at);
        let token = wording::the_token(self.syntax, clash.token());
        match (clash.fork, verdict) {
            (Fork::Shift(end), Verdict::Ambiguous) => {
                format!(
                    "or change the language: close {} with a token of its own",
                    name(end)
                )
            }
            (Fork::Shift(end), _) => {
                format!(
                    "or move {token} that follows {0} into {0}, so that it need not end first",
                    name(end)
                )
            }
            (Fork::Ends([one, other]), _) if self.rule(one) == self.rule(other) => {
                format!("or give the two parts of {} a rule each", name(one))
            }
            (Fork::Ends([one, other]), Verdict::Ambiguous) => {
                format!(
                    "or let only one of {} and {} match this input",
                    name(one),
                    name(other)
                )
            }
            (Fork::Ends([one, other]), _) => {
                format!(
                    "or use one rule for what {} and {} both match, and tell them apart later",
                    name(one),
                    name(other)
                )
            }
            (Fork::Edges(_, next), _) => {
                format!(
                    "or let only one of {} and the rule that calls it match the text in doubt",
                    name(next)
                )
            }
        }
    }
}
