//! Works out the remedies for a cause: declarations that settle it, and a hint for a rewrite.
//!
//! A declaration is offered only if it settles every clash of the cause, and if the parser cannot
//! then reduce for ever without reading a token.

use std::collections::{BTreeMap, BTreeSet};

use super::cause::Cause;
use super::clash::{Clash, Fork, Side};
use super::remedy::{Loss, Remedy, Settlement};
use super::{Verdict, wording};
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, Syntax, TokenId, Winner};
use crate::lr::LrParser;
use crate::lr::loops::{Loops, derives_itself};

const GROUPING_ADVICE: &str = "say how the operators group (`%right` groups to the right; an \
                               operator on a later line binds tighter), as in";

/// The remedies for `cause`, in words that fit its example `clash`.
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
    if let Some(stronger) = stronger_parser(verdict) {
        return vec![stronger, rewrite];
    }
    // For these two there is one right thing to do, so nothing else is offered.
    if let Some(only) = adviser
        .remove_cycle(clash)
        .or_else(|| adviser.group_operators())
    {
        return vec![only];
    }
    let price = match verdict {
        Verdict::Ambiguous => "",
        _ => " and reject what needs the other",
    };
    let mut remedies = Vec::new();
    for side in Side::BOTH {
        if let Some(settlements) = adviser.always_take(side, clash.fork) {
            let advice = format!("to always take reading {}{price}, add", side.number());
            remedies.extend(Remedy::declaring(syntax, advice, settlements));
        }
    }
    remedies.push(rewrite);
    remedies
}

fn stronger_parser(verdict: Verdict) -> Option<Remedy> {
    let mut remedy = Remedy::advice(match verdict {
        Verdict::Lookahead(tokens) => {
            format!("let the parser look further with `--limit lookahead={tokens}`")
        }
        Verdict::Method => "leave `--method` out: the default method settles this".to_owned(),
        Verdict::Ambiguous | Verdict::Untold => return None,
    });
    remedy.loss = Loss::NoneFound;
    Some(remedy)
}

struct Adviser<'a> {
    syntax: &'a Syntax,
    lr_parser: &'a LrParser,
    cause: &'a Cause,
}

/// Two rules that can end at the same place, and which of them is to.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contest {
    won: RuleId,
    lost: RuleId,
}

impl Adviser<'_> {
    fn rule(&self, at: PositionId) -> RuleId {
        self.lr_parser.network.positions[at].rule
    }

    fn name(&self, at: PositionId) -> String {
        wording::rule_at(self.syntax, &self.lr_parser.network, at)
    }

    fn has_level(&self, token: TokenId) -> bool {
        self.syntax.tokens[token].level.is_some()
    }

    fn remove_cycle(&self, clash: &Clash) -> Option<Remedy> {
        let mut positions = clash.positions().iter().copied();
        let cyclic = positions.find(|&at| derives_itself(self.lr_parser.sites(), self.rule(at)))?;
        let name = self.name(cyclic);
        Some(Remedy::advice(format!(
            "{name} can be just {name} again, with no token read: remove that cycle"
        )))
    }

    /// One `%left` for all operators that have no level, if levels decide every clash.
    fn group_operators(&self) -> Option<Remedy> {
        if !self.cause.of_operators {
            return None;
        }
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut operators = BTreeSet::new();
        let mut seen = BTreeSet::new();
        for clash in &self.cause.clashes {
            // Precedence compares the level of the handle with that of the next token. If both
            // have one and the clash is still there, more levels will not help.
            let end = clash.positions()[0];
            let exit = self.lr_parser.network.positions[end].exit;
            let handle_has_level = exit.is_some_and(|exit| exit.level.is_some());
            if (handle_has_level && self.has_level(clash.token())) || loops.has(self.rule(end)) {
                return None;
            }
            operators.insert(clash.token());
            if !handle_has_level && seen.insert(end) {
                operators.extend(self.operators_before(end)?);
            }
        }
        operators.retain(|&token| !self.has_level(token));
        if operators.is_empty() {
            return None;
        }
        let settlements = vec![Settlement::Left(operators)];
        Remedy::declaring(self.syntax, GROUPING_ADVICE.to_owned(), settlements)
    }

    /// The tokens that would give their level to a handle that ends with the operand at `end`.
    /// `None` if anything but an operator can stand before that operand, as in `E = E E`.
    fn operators_before(&self, end: PositionId) -> Option<Vec<TokenId>> {
        let network = &self.lr_parser.network;
        let mut operators = Vec::new();
        for at in network.positions_of(self.rule(end)) {
            let position = &network.positions[at];
            if !position.edges.iter().any(|edge| edge.to == end) {
                continue;
            }
            match position.symbol? {
                Symbol::Token(token) => operators.push(token),
                Symbol::Rule(rule) if self.lr_parser.prefixes.is_nullable(network.start(rule)) => {
                    return None;
                }
                Symbol::Rule(rule) => operators.extend(self.syntax.operators(rule)?),
            }
        }
        Some(operators)
    }

    /// What makes the parser take one side in every clash, if declarations can say that.
    fn always_take(&self, side: Side, fork: Fork) -> Option<Vec<Settlement>> {
        match (fork, side) {
            (Fork::Shift(_), Side::First) => self.shift_or_reduce(Winner::Shift),
            (Fork::Shift(_), Side::Second) => self.shift_or_reduce(Winner::Reduce),
            (Fork::Ends(_), _) => self.one_end(side),
            (Fork::Edges(_, next), Side::First) => Some(vec![Settlement::Greedy(self.rule(next))]),
            // No declaration says the opposite of `%greedy`.
            (Fork::Edges(..), Side::Second) => None,
        }
    }

    fn shift_or_reduce(&self, winner: Winner) -> Option<Vec<Settlement>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut tokens: BTreeMap<RuleId, BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let rule = self.rule(clash.positions()[0]);
            if winner == Winner::Reduce && loops.has(rule) {
                return None;
            }
            tokens.entry(rule).or_default().insert(clash.token());
        }
        let settlement = |(rule, tokens)| Settlement::End(rule, winner, tokens);
        Some(tokens.into_iter().map(settlement).collect())
    }

    /// Lets the first or the second end of each clash win.
    fn one_end(&self, winner: Side) -> Option<Vec<Settlement>> {
        let mut loops = Loops::new(self.lr_parser.sites());
        let mut contests: BTreeMap<Contest, BTreeSet<TokenId>> = BTreeMap::new();
        for clash in &self.cause.clashes {
            let Fork::Ends(ends) = clash.fork else {
                return None;
            };
            let won = self.rule(ends[winner]);
            let lost = self.rule(ends[winner.other()]);
            // Within one rule there is only `%greedy`, which lets the earlier part win.
            let is_possible = if won == lost {
                winner == Side::First
            } else {
                !loops.has(won)
            };
            if !is_possible {
                return None;
            }
            contests
                .entry(Contest { won, lost })
                .or_default()
                .insert(clash.token());
        }
        // Among three rules, those that win over the first would still be in conflict.
        if winner == Side::Second && contests.len() > 1 {
            return None;
        }
        let settlement = |(Contest { won, lost }, tokens)| {
            if won == lost {
                Settlement::Greedy(won)
            } else {
                Settlement::End(won, Winner::ReduceOver(lost), tokens)
            }
        };
        Some(contests.into_iter().map(settlement).collect())
    }

    /// A hint at how to change the rules so that the clash goes away.
    fn rewrite(&self, clash: &Clash, verdict: Verdict) -> String {
        let is_ambiguity = verdict == Verdict::Ambiguous;
        match clash.fork {
            Fork::Shift(end) => {
                let rule = self.name(end);
                let token = wording::the_token(self.syntax, clash.token());
                if is_ambiguity {
                    format!("or change the language: close {rule} with a token of its own")
                } else {
                    format!(
                        "or move {token} that follows {rule} into {rule}, so that it need not end first"
                    )
                }
            }
            Fork::Ends([one, other]) if self.rule(one) == self.rule(other) => {
                format!("or give the two parts of {} a rule each", self.name(one))
            }
            Fork::Ends([one, other]) => {
                let both = format!("{} and {}", self.name(one), self.name(other));
                if is_ambiguity {
                    format!("or let only one of {both} match this input")
                } else {
                    format!("or use one rule for what {both} both match, and tell them apart later")
                }
            }
            Fork::Edges(_, next) => format!(
                "or let only one of {} and the rule that calls it match the text in doubt",
                self.name(next)
            ),
        }
    }
}
