//! The states of the parser, as data from which the page's script shows one at a time.

use std::fmt::Write;

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::Report;
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::lr::{Choice, LrParser, StateId};
use crate::render::railroad::anchor;
use crate::source::Id;

/// A machine with more transitions would make the page slow to load.
const MOST_TRANSITIONS: usize = 1_000_000;

/// The positions of a state that its symbol leads to, or the start of its goal.
fn kernel(lr_parser: &LrParser, state: StateId) -> impl Iterator<Item = PositionId> {
    let is_kernel = |&at: &PositionId| {
        let position = &lr_parser.network.positions[at];
        position.symbol.is_some() || lr_parser.network.goals.contains(&position.rule)
    };
    lr_parser.machine.states[state]
        .positions
        .iter()
        .copied()
        .filter(is_kernel)
}

impl Report<'_> {
    fn shown_design(&self) -> Option<&LrParser> {
        let is_small = |lr_parser: &&LrParser| {
            lr_parser
                .machine
                .states
                .iter()
                .map(|state| state.targets.len())
                .sum::<usize>()
                <= MOST_TRANSITIONS
        };
        self.findings
            .as_ref()
            .ok()
            .map(|findings| findings.lr_parser)
            .filter(is_small)
    }

    /// For each rule, links to the states in which some of it has been read.
    pub(super) fn states_by_rule(&self) -> Vec<String> {
        let Some(lr_parser) = self.shown_design() else {
            return Vec::new();
        };
        let mut links = vec![String::new(); lr_parser.network.rules.len()];
        for state in lr_parser.machine.states.ids() {
            let mut rules: Vec<_> = kernel(lr_parser, state)
                .map(|at| lr_parser.network.positions[at].rule)
                .collect();
            rules.dedup();
            for rule in rules {
                _ = write!(
                    links[rule.index()],
                    r##"<a href="#state-{0}">{0}</a> "##,
                    state.index()
                );
            }
        }
        links
    }

    pub(super) fn states(&self) -> String {
        let Some(lr_parser) = self.shown_design() else {
            return String::new();
        };
        let (syntax, network) = (self.syntax, &lr_parser.network);
        let tokens = (0..network.token_count).map(|token| Symbol::Token(TokenId::new(token)));
        let symbols: Value = tokens
            .chain(network.rules.ids().map(Symbol::Rule))
            .map(|symbol| syntax.name(symbol))
            .collect();
        let rule = |rule: RuleId| {
            let name = syntax.name(Symbol::Rule(rule));
            json!([
                name,
                (rule.index() < syntax.rules.len()).then(|| anchor(name))
            ])
        };
        let index = |symbol| network.index(symbol);
        let positions = network.positions.iter().map(|position| {
            let next: IndexSet<_> = position
                .edges
                .iter()
                .map(|edge| index(edge.symbol))
                .collect();
            json!([
                position.rule.index(),
                position.symbol.map(index),
                Value::from_iter(next),
                u8::from(position.exit.is_some())
            ])
        });
        let mut sets: IndexSet<Vec<usize>> = IndexSet::new();
        let states = lr_parser.machine.states.entries().map(|(id, state)| {
            let ending = state
                .positions
                .iter()
                .filter(|&&at| network.positions[at].exit.is_some());
            let reductions = ending.map(|&at| {
                let lookahead = lr_parser.sites().lookahead(id, Choice::At(at));
                let tokens = bits::iter(&lookahead)
                    .take_while(|&bit| bit < network.token_count)
                    .collect();
                json!([at.index(), sets.insert_full(tokens).0])
            });
            let kernel: Value = kernel(lr_parser, id).map(Id::index).collect();
            let targets: Value = state.targets.iter().map(|target| target.index()).collect();
            json!([
                state.symbol.map(index),
                kernel,
                targets,
                reductions.collect::<Value>()
            ])
        });
        let states: Value = states.collect();
        let data = json!({
            "symbols": symbols,
            "rules": network.rules.ids().map(rule).collect::<Value>(),
            "positions": positions.collect::<Value>(),
            "states": states,
            "sets": Value::from_iter(sets),
        });
        // A `<` could end the element that holds the data.
        let data = data.to_string().replace('<', "\\u003c");
        let (count, last) = (
            lr_parser.machine.states.len(),
            lr_parser.machine.states.len().saturating_sub(1),
        );
        format!(
            r#"<section id="states" tabindex="-1"><details id="states-panel"><summary>The {count} states of the parser</summary>
<p><label>State <input id="state-number" type="number" min="0" max="{last}" value="0"></label></p><dl id="state"></dl>
</details><script id="machine" type="application/json">{data}</script></section>"#
        )
    }
}
