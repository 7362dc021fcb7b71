//! Packs a generalised parser: an LR parser whose cells keep their conflicts, and what goes with it.

use super::PackedAutomata;
use super::parser::{Conflicts, Packed, packed};
use crate::grammar::{Reservation, RuleId, Spot, Syntax, TokenId};
use crate::lexer::Lexer;
use crate::lr::LrParser;
use crate::runtime::format::{NONE, Parser};
use crate::runtime::glr::format::{Automata, Generalised};
use crate::source::{Diagnostic, Id, IdVec, Limit, Limits};

pub(crate) fn generalised(
    syntax: &Syntax,
    lexer: &Lexer,
    lr_parser: &LrParser,
    limits: &Limits,
) -> Result<(Parser, Generalised), Diagnostic> {
    let automata = PackedAutomata::new(syntax, &lr_parser.network, &lr_parser.prefixes);
    let always_fork = rules_that_need_a_forest(lr_parser, &automata.automata);
    let Packed {
        parser,
        segment_edges,
    } = packed(lr_parser, Conflicts::Fork(&always_fork), limits)?;
    let segment_edges: Vec<u32> = segment_edges
        .into_iter()
        .map(|(from, to)| automata.edge(from, to))
        .collect();
    let soft_keywords = soft_keywords(syntax, lexer).into_iter();
    let automata = automata.automata;
    let tables = Generalised {
        segment_weights: segment_weights(&automata, &segment_edges),
        segment_edges,
        is_cyclic: is_cyclic(&automata),
        has_ambiguous_edges: automata.edges.iter().any(|edge| edge.is_ambiguous),
        automata,
        has_rivals: has_rivals(syntax, lexer, limits)?,
        soft_keywords: soft_keywords.map(|(word, name)| (word.0, name.0)).collect(),
        step_limit: limits.get(Limit::Steps) as u64,
    };
    Ok((parser, tables))
}

fn is_cyclic(automata: &Automata) -> bool {
    automata.positions.iter().any(|at| at.cycle != NONE)
}

/// The weight of each segment, from the edges that the segments step back over first.
fn segment_weights(automata: &Automata, first_edges: &[u32]) -> Vec<i32> {
    if automata.edges.iter().all(|edge| edge.weight == 0) {
        return Vec::new();
    }
    let mut weights = Vec::new();
    for &first in first_edges {
        let mut weight = 0i32;
        let mut next = first;
        // A segment goes on for as long as only one edge leads to its position.
        while let Some(edge) = automata.edges.get(next as usize) {
            weight = weight.saturating_add(edge.weight);
            next = automata.positions[edge.from as usize].edge_in;
        }
        weights.push(weight);
    }
    weights
}

/// Pairs of a soft keyword and a named token that it is tried as too, in order. Only `%glr` has any.
pub(crate) fn soft_keywords(syntax: &Syntax, lexer: &Lexer) -> Vec<(TokenId, TokenId)> {
    let mut pairs = Vec::new();
    for (keyword, token) in syntax.tokens.entries() {
        if syntax.choice.is_generalised && token.reservation == Reservation::Soft {
            let names = lexer.owners[keyword].iter();
            pairs.extend(names.map(|&name| (keyword, syntax.spelt_like(name, keyword))));
        }
    }
    // Beside skipped text both tokens become their twins, if they have any.
    for spot in Spot::ALL {
        let twin_of = |token| syntax.layout.twin(token, spot);
        for (keyword, name) in pairs.clone() {
            pairs.extend(twin_of(keyword).map(|twin| (twin, twin_of(name).unwrap_or(name))));
        }
    }
    pairs.sort();
    pairs
}

/// The rules that can be ambiguous with no conflict at their end, so that the parser has to be told
/// to fork there: those with an ambiguous edge, and those that can be part of a cycle.
fn rules_that_need_a_forest(lr_parser: &LrParser, automata: &Automata) -> IdVec<RuleId, bool> {
    let network = &lr_parser.network;
    let is_cyclic = is_cyclic(automata);
    let mut rules = network.rules.map(|rule| {
        let is_on_cycle = automata.positions[rule.start.index()].cycle != NONE;
        is_on_cycle || is_cyclic && lr_parser.prefixes.is_nullable(rule.start)
    });
    for edge in automata.edges.iter().filter(|edge| edge.is_ambiguous) {
        rules[RuleId(automata.positions[edge.from as usize].rule)] = true;
    }
    rules
}

/// For each token, whether the lexer has to know exactly if it can follow.
fn has_rivals(syntax: &Syntax, lexer: &Lexer, limits: &Limits) -> Result<Vec<bool>, Diagnostic> {
    let rivals = lexer.rivals(&mut limits.budget(Limit::Steps))?;
    let mut has_rivals = rivals.tokens.map(|others| !others.is_empty());
    for &token in &rivals.skips {
        has_rivals[token] = true;
    }
    // At the end of the input, the token that rules use for it competes with the end itself.
    for (id, token) in syntax.tokens.entries() {
        if token.is_end_of_input() {
            has_rivals[id] = true;
            has_rivals[TokenId::END] = true;
        }
    }
    for one in &syntax.layout.twins {
        has_rivals[one.twin] = true;
        has_rivals[one.token] |= one.spot == Spot::AfterGap;
    }
    if let Some(insertion) = &syntax.layout.insertion {
        if insertion.before_lines {
            has_rivals.fill(true);
        }
        for &token in insertion.before.iter().chain([&insertion.token]) {
            has_rivals[token] = true;
        }
    }
    Ok(has_rivals.into_iter().collect())
}
