//! The panel that shows the states of the parser, and the links from each rule to its states.

use std::fmt::Write;

use super::Report;
use super::machine::{encode, kernel};
use crate::lr::LrParser;
use crate::source::Id;

/// A machine with more transitions would make the page slow to load.
const MOST_TRANSITIONS: usize = 1_000_000;

impl Report<'_> {
    /// The parser, if there is one and it is small enough for the page.
    fn shown_parser(&self) -> Option<&LrParser> {
        let lr_parser = self.findings.as_ref().ok()?.lr_parser;
        let states = lr_parser.machine.states.iter();
        let transitions: usize = states.map(|state| state.targets.len()).sum();
        (transitions <= MOST_TRANSITIONS).then_some(lr_parser)
    }

    /// For each rule, links to the states in which some of it has been read.
    pub(super) fn states_by_rule(&self) -> Vec<String> {
        let Some(lr_parser) = self.shown_parser() else {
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
        let Some(lr_parser) = self.shown_parser() else {
            return String::new();
        };
        let machine = encode(self.syntax, lr_parser);
        // A `<` could end the element that holds the data.
        let data = machine.to_string().replace('<', "\\u003c");
        let count = lr_parser.machine.states.len();
        let last = count.saturating_sub(1);
        format!(
            r#"<section id="states" tabindex="-1"><details id="states-panel"><summary>The {count} states of the parser</summary>
<p><label>State <input id="state-number" type="number" min="0" max="{last}" value="0"></label></p><dl id="state"></dl>
</details><script id="machine" type="application/json">{data}</script></section>"#
        )
    }
}
