//! Turns the links of a chart into a forest, in which the tree is chosen as the GLR parser does.
//!
//! An item of the chart knows how it began, and an item of a forest how it goes on. So the links of
//! each node are followed backwards from its end, as in readback.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::{Chart, Level, STEPS_PER_ITEM};
use super::item::{EndId, ItemId, Link};
use crate::automaton::PositionId;
use crate::engines::{Parsed, TreeBuilder};
use crate::grammar::Symbol;
use crate::runtime::build::Values;
use crate::runtime::glr::forest::{self, Forest, Reading, Subtree};
use crate::runtime::glr::replay::Replay;
use crate::runtime::glr::work::Work;
use crate::runtime::token::Token;
use crate::source::{Diagnostic, Id, Limit};

impl Chart<'_> {
    /// The tree of `tokens`, after which `$end` has led to `accepted`. `None` if the text is
    /// ambiguous inside a chain, whose items the chart has left out.
    pub(super) fn derive<'a>(
        self,
        accepted: &Level,
        tokens: &[Token],
        arena: &'a Bump,
    ) -> Result<Option<Parsed<'a>>, Diagnostic> {
        let earley = self.earley;
        let mut converter = Converter {
            nodes: vec![forest::ItemId::NONE; self.ends.len()],
            chart: self,
            forest: Forest::default(),
            pending_nodes: Vec::new(),
            rests: FxHashMap::default(),
            pending_rests: Vec::new(),
            shared: (earley.is_context_free && !earley.soft_keywords.is_empty())
                .then(Shared::default),
        };
        let Some(root) = converter.convert(accepted, tokens.len() as u32)? else {
            return Ok(None);
        };
        let mut forest = converter.forest;
        drop(converter.chart);
        forest.tokens = tokens.to_vec();

        let mut work = Work::new(earley.limits.get(Limit::Steps) as u64);
        tokens.iter().for_each(|_| work.earn());
        let mut builder = TreeBuilder::new(arena);
        let mut values = Values::new(&mut builder);
        let mut replay = Replay::default();
        replay.reset();
        let automata = &earley.automata.automata;
        replay
            .build(automata, &mut forest, (root, 0), &mut values, &mut work)
            .map_err(|_| earley.limits.refusal(Limit::Steps))?;
        Ok(Some(Parsed {
            tree: values.finish(),
            errors: Vec::new(),
            ambiguities: builder.ambiguities,
        }))
    }
}

struct Converter<'c> {
    chart: Chart<'c>,
    forest: Forest,
    /// For each end of a rule in the chart, its node if it has one yet.
    nodes: Vec<forest::ItemId>,
    /// Those whose nodes have no readings yet.
    pending_nodes: Vec<EndId>,
    /// For the items of the current node, what stands for the rest of the rule after them.
    rests: FxHashMap<ItemId, forest::ItemId>,
    /// Those whose links have yet to be followed.
    pending_rests: Vec<(ItemId, forest::ItemId)>,
    shared: Option<Shared>,
}

/// The chart reads a soft keyword once as a keyword and once as a name, so it may hold one match of a
/// rule twice. The forest has to hold it once, or its readings would never be compared.
#[derive(Default)]
struct Shared {
    items: FxHashMap<Extent, forest::ItemId>,
    readings: FxHashSet<Step>,
}

/// The rest of a rule from a position on, and the levels that it spans.
#[derive(PartialEq, Eq, Hash)]
struct Extent {
    position: PositionId,
    from: u32,
    to: u32,
}

/// A reading of the forest's item `from`. Its child follows from these three.
#[derive(PartialEq, Eq, Hash)]
struct Step {
    from: u32,
    edge: u32,
    rest: u32,
}

impl Converter<'_> {
    fn forest_item(&mut self, position: PositionId, from: u32, to: u32) -> forest::ItemId {
        let mut add = || self.forest.add_item(position.0, from, to, Reading::NONE);
        match &mut self.shared {
            Some(shared) => {
                let extent = Extent { position, from, to };
                *shared.items.entry(extent).or_insert_with(add)
            }
            None => add(),
        }
    }

    /// Fills the forest, and gives the node of the start rule.
    fn convert(&mut self, accepted: &Level, length: u32) -> Result<Option<Subtree>, Diagnostic> {
        // The goal is the start rule and `$end`.
        let Link::Token { before } = self.chart.items[ItemId(accepted.items.start)].link else {
            return Ok(None);
        };
        let mut links = self.links(before)?.unwrap_or_default();
        let Some(Link::Node { child, .. }) = links.pop() else {
            return Ok(None);
        };
        let root = self.node(child, length);
        // If the input starts with a soft keyword, the root is in the chart once for each reading of it.
        for link in links {
            if let (Link::Node { child, .. }, Some(_)) = (link, &self.shared) {
                self.node(child, length);
            }
        }
        while let Some(end) = self.pending_nodes.pop() {
            if !self.read_back(end)? {
                return Ok(None);
            }
        }
        Ok(Some(Subtree::Node(root)))
    }

    /// The node of a rule that ends at the level `to`.
    fn node(&mut self, end: EndId, to: u32) -> forest::ItemId {
        self.nodes
            .resize(self.chart.ends.len(), forest::ItemId::NONE);
        if self.nodes[end.index()] == forest::ItemId::NONE {
            let network = &self.chart.earley.network;
            let head = self.chart.items[self.chart.ends[end].item].head;
            let start = network.start(network.positions[head.at].rule);
            let from = self.chart.level_of(head.origin);
            self.nodes[end.index()] = self.forest_item(start, from, to);
            self.pending_nodes.push(end);
        }
        self.nodes[end.index()]
    }

    /// Adds all handles of the node of `end`. Says whether that was possible.
    fn read_back(&mut self, end: EndId) -> Result<bool, Diagnostic> {
        let node = self.nodes[end.index()];
        let to = self.forest.item(node).to;
        // A fresh table, as clearing one takes as long as it was ever large.
        self.rests = FxHashMap::default();
        let mut next_end = Some(end);
        while let Some(end) = next_end {
            let item = self.chart.ends[end].item;
            self.reach(node, item, to, None, Subtree::End);
            next_end = self.chart.ends[end].rival;
        }
        while let Some((item, rest)) = self.pending_rests.pop() {
            let level = self.forest.item(rest).from;
            let Some(links) = self.links(item)? else {
                return Ok(false);
            };
            let at = self.chart.items[item].head.at;
            for link in links {
                match (link, self.chart.earley.network.positions[at].symbol) {
                    (Link::Token { before }, Some(Symbol::Token(kind))) => {
                        self.reach(node, before, level - 1, Some(rest), Subtree::Token(kind.0));
                    }
                    (Link::Node { before, child }, _) => {
                        let child = self.node(child, level);
                        let from = self.forest.item(child).from;
                        self.reach(node, before, from, Some(rest), Subtree::Node(child));
                    }
                    _ => {}
                }
            }
        }
        Ok(true)
    }

    /// Readback of `node` has come to `item` at `level`, over `child` from `rest` or from the rule's end.
    fn reach(
        &mut self,
        node: forest::ItemId,
        item: ItemId,
        level: u32,
        rest: Option<forest::ItemId>,
        child: Subtree,
    ) {
        let whole = *self.forest.item(node);
        let own = if matches!(self.chart.items[item].link, Link::Start) {
            node
        } else if let Some(&known) = self.rests.get(&item) {
            known
        } else {
            let own = self.forest_item(self.chart.items[item].head.at, level, whole.to);
            self.pending_rests.push((item, own));
            self.rests.insert(item, own);
            own
        };
        let position = |id| PositionId(self.forest.item(id).position);
        let automata = &self.chart.earley.automata;
        let reading = Reading {
            edge: automata.edge(position(own), rest.map(position)),
            child,
            rest: rest.unwrap_or(forest::ItemId::NONE),
        };
        let step = Step {
            from: own.0,
            edge: reading.edge,
            rest: reading.rest.0,
        };
        let is_new = match &mut self.shared {
            Some(shared) => shared.readings.insert(step),
            None => true,
        };
        if is_new {
            self.forest.add_reading(own, reading);
        }
    }

    /// The links of an item, with a chain unfolded. `None` if a chain is one of several.
    fn links(&mut self, item: ItemId) -> Result<Option<Vec<Link>>, Diagnostic> {
        let links: Vec<Link> = self.chart.links(item).collect();
        self.chart.steps.spend(STEPS_PER_ITEM / 4 * links.len())?;
        if let [Link::Chain { bottom, token }] = links[..] {
            return Ok(self
                .chart
                .unfold(item, bottom, token)?
                .map(|link| vec![link]));
        }
        let has_chain = links.iter().any(|link| matches!(link, Link::Chain { .. }));
        Ok((!has_chain).then_some(links))
    }
}
