//! The declarations and rewrites that settle a cause.

use std::collections::{BTreeMap, BTreeSet};

use super::cause::{Cause, Clash, Fork};
use super::{Verdict, wording};
use crate::automaton::PositionId;
use crate::grammar::{
    Declaration, Directive, Item, ItemKind, Origin, RuleId, Symbol, Syntax, TokenId, TokenKind,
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
    let advice = |advice: String| Remedy {
        advice,
        declarations: Vec::new(),
    };
    let rewrite = advice(adviser.rewrite(clash, verdict));
    if let Verdict::Lookahead(tokens) = verdict {
        return vec![
            advice(format!(
                "let the parser look further with `--limit lookahead={tokens}`"
            )),
            rewrite,
        ];
    }
    if verdict == Verdict::Method {
        return vec![
            advice("leave `--method` out: the default method settles this".to_owned()),
            rewrite,
        ];
    }
    if let Some(&at) = clash
        .positions()
        .iter()
        .find(|&&at| derives_itself(lr_parser.sites(), adviser.rule(at)))
    {
        let name = wording::rule_at(syntax, &lr_parser.network, at);
        return vec![advice(format!(
            "{name} can be just {name} again, with no token read: remove that cycle"
        ))];
    }
    if let Some(declarations) = adviser.precedence() {
        let advice = "say how the operators group (`%right` groups to the right; an operator on a later line binds \
                      tighter), as in";
        return vec![Remedy {
            advice: advice.to_owned(),
            declarations,
        }];
    }
    let options = match clash.fork {
        Fork::Shift(_) => [
            adviser.shift_or_reduce(Directive::Shift),
            adviser.shift_or_reduce(Directive::Reduce),
        ],
        Fork::Ends(_) => [0, 1].map(|winner| adviser.one_end(winner)),
        Fork::Edges(_, next) => [Some(vec![adviser.greedy(adviser.rule(next))]), None],
    };
    let loss = if verdict == Verdict::Ambiguous {
        ""
    } else {
        " and reject what needs the other"
    };
    let declared = options
        .into_iter()
        .zip(1..)
        .filter_map(|(declarations, reading)| {
            Some(Remedy {
                advice: format!("to always take reading {reading}{loss}, add"),
                declarations: declarations?,
            })
        });
    declared.chain([rewrite]).collect()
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

    fn greedy(&self, rule: RuleId) -> Declaration {
        declaration(Directive::Greedy, [self.name(rule)])
    }

    /// One `%left` for all operators that have no level, if levels decide every clash.
    fn precedence(&self) -> Option<Vec<Declaration>> {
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
        let items = self.items(&operators).filter(|items| !items.is_empty())?;
        Some(vec![declaration(Directive::Left, items)])
    }

    fn shift_or_reduce(&self, directive: Directive) -> Option<Vec<Declaration>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut tokens: BTreeMap<RuleId, BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let end = clash.positions()[0];
            if directive == Directive::Reduce && loops.has(self.rule(end)) {
                return None;
            }
            tokens
                .entry(self.rule(end))
                .or_default()
                .insert(clash.token());
        }
        let line = |(rule, tokens)| {
            Some(declaration(
                directive,
                self.lookahead(&tokens)?
                    .into_iter()
                    .chain([word("in"), self.name(rule)]),
            ))
        };
        tokens.into_iter().map(line).collect()
    }

    /// Lets the first or the second end of each clash win.
    fn one_end(&self, winner: usize) -> Option<Vec<Declaration>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut tokens: BTreeMap<[RuleId; 2], BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let [won, lost] = [winner, 1 - winner].map(|side| clash.positions()[side]);
            let is_possible = if self.rule(won) == self.rule(lost) {
                winner == 0
            } else {
                !loops.has(self.rule(won))
            };
            is_possible.then_some(())?;
            tokens
                .entry([won, lost].map(|at| self.rule(at)))
                .or_default()
                .insert(clash.token());
        }
        // Among three rules, those that win over the first would still be in conflict.
        (winner == 0 || tokens.len() == 1).then_some(())?;
        let line = |([won, lost], tokens): ([RuleId; 2], _)| {
            if won == lost {
                return Some(self.greedy(won));
            }
            let rules = [word("in"), self.name(won), word("over"), self.name(lost)];
            Some(declaration(
                Directive::Reduce,
                self.lookahead(&tokens)?.into_iter().chain(rules),
            ))
        };
        tokens.into_iter().map(line).collect()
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
