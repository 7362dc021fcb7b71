//! How each alternative of a rule is entered, and which rule is its corner.

use std::collections::BTreeMap;

use super::Alternative;
use crate::analysis::ll::Move;
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Syntax};

/// The call that an alternative starts with.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) rule: RuleId,
    pub(super) after: PositionId,
}

/// An alternative that is in some sentence, with the moves that enter it.
pub(super) struct Entrance {
    pub(super) alternative: Alternative,
    pub(super) moves: Vec<Move>,
    pub(super) corner: Option<Corner>,
}

pub(super) fn entrances(syntax: &Syntax, network: &Network, rule: RuleId) -> Vec<Entrance> {
    let mut moves: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for one in Move::all(network, network.start(rule)) {
        let alternative = Alternative::entered(syntax, network, rule, one);
        moves.entry(alternative).or_default().push(one);
    }
    let entrance = |(alternative, moves): (Alternative, Vec<Move>)| {
        let first_call = alternative.expr(syntax).outer_call(<[_]>::first);
        let corner = match (&moves[..], first_call) {
            (&[Move::Edge(edge)], Some((_, rule))) => Some(Corner {
                rule,
                after: edge.to,
            }),
            _ => None,
        };
        Entrance {
            alternative,
            moves,
            corner,
        }
    };
    moves.into_iter().map(entrance).collect()
}
