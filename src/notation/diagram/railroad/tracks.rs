//! Follows the tracks of a map from junction to junction, and parts the drawings.

use std::collections::BTreeSet;

use super::grid::Grid;
use super::page::Row;
use super::tiles::{Map, Sign, Terminal, Tile};
use crate::grammar::NodeId;
use crate::notation::diagram::mixed::Title;
use crate::notation::picture::compass::Heading::{self, East, North, South, West};
use crate::notation::picture::compass::Ports;
use crate::notation::picture::network::Groups;
use crate::source::{Diagnostic, Id, IdVec, Limit, Limits, Span};

/// Track between two junctions or ends, in the order in which it happened to be followed.
pub(super) struct Stretch<'a> {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) signs: Vec<Sign<'a>>,
    /// `None` if it is a rail.
    pub(super) across: Option<Across>,
    /// Whether it leaves `from` across, and not up or down.
    pub(super) leaves_across: bool,
    /// An arrow that points along it, and one that points against it.
    pub(super) along: Option<Span>,
    pub(super) against: Option<Span>,
    pub(super) span: Span,
}

/// The first and the last of the steps of a stretch that go east or west.
#[derive(Clone, Copy)]
pub(super) struct Across {
    pub(super) first: Heading,
    pub(super) last: Heading,
}

/// The tracks of one rule. Its nodes are numbered from 0.
pub(super) struct Drawing<'a> {
    pub(super) title: Title,
    pub(super) span: Span,
    pub(super) nodes: usize,
    pub(super) start: NodeId,
    pub(super) ends: Vec<NodeId>,
    pub(super) stretches: Vec<Stretch<'a>>,
}

/// The drawings in `grid`.
pub(super) fn follow<'a>(
    grid: &Grid<'a>,
    rows: &[Row],
    limits: &Limits,
) -> Result<Vec<Drawing<'a>>, Diagnostic> {
    let map = Map::new(grid, rows)?;
    let stretches = map.stretches();
    limits.check(
        Limit::AutomatonSize,
        stretches
            .iter()
            .map(|stretch| stretch.signs.len() + 1)
            .sum(),
    )?;
    map.drawings(stretches, rows)
}

impl<'a> Map<'a> {
    fn stretches(&self) -> Vec<Stretch<'a>> {
        let mut stretches = Vec::new();
        // The sides by which a stretch has arrived, so that it is not followed back as well.
        let mut arrived_by = self.tiles.map(|_| Ports::NONE);
        for (from, tile) in self.tiles.entries().filter(|(_, tile)| tile.is_junction()) {
            for heading in tile.links().headings() {
                if !arrived_by[from].has(heading) {
                    stretches.push(self.follow(from, heading, &mut arrived_by));
                }
            }
        }
        for &(broken, resumed) in &self.continued {
            let mut stretch = self.empty_stretch(broken);
            stretch.to = resumed;
            stretch.along = Some(stretch.span);
            stretches.push(stretch);
        }
        stretches
    }

    fn empty_stretch(&self, at: NodeId) -> Stretch<'a> {
        Stretch {
            from: at,
            to: at,
            signs: Vec::new(),
            across: None,
            leaves_across: false,
            along: None,
            against: None,
            span: self.tiles[at].span,
        }
    }

    /// The stretch that leaves the junction `from` towards `heading`.
    fn follow(
        &self,
        from: NodeId,
        mut heading: Heading,
        arrived_by: &mut IdVec<NodeId, Ports>,
    ) -> Stretch<'a> {
        let mut stretch = self.empty_stretch(from);
        stretch.leaves_across = heading.is_across();
        stretch.note_arrow(&self.tiles[from], heading, heading);
        while let Some(next) = self.tiles[stretch.to].next[heading as usize] {
            let tile = &self.tiles[next];
            // Text belongs to the tile on its left.
            match heading {
                East => stretch.signs.extend(&self.tiles[stretch.to].signs),
                West => stretch.signs.extend(tile.signs.iter().rev()),
                North | South => {}
            }
            if heading.is_across() {
                let first = stretch.across.map_or(heading, |across| across.first);
                stretch.across = Some(Across {
                    first,
                    last: heading,
                });
            }
            stretch.to = next;
            let behind = heading.opposite();
            if tile.is_junction() {
                stretch.note_arrow(tile, heading, heading);
                arrived_by[next] = arrived_by[next].with(behind);
                break;
            }
            let onward = match tile.links().without(behind).headings().next() {
                Some(other_side) if !tile.track.crosses => other_side,
                _ => heading,
            };
            stretch.note_arrow(tile, heading, onward);
            heading = onward;
        }
        stretch
    }

    /// Parts the stretches by the start that they are joined to.
    fn drawings(
        &self,
        stretches: Vec<Stretch<'a>>,
        rows: &[Row],
    ) -> Result<Vec<Drawing<'a>>, Diagnostic> {
        let mut groups = Groups::new(self.tiles.len());
        for stretch in &stretches {
            groups.join(stretch.from, stretch.to);
        }
        // For each group of joined tiles, the index of its drawing.
        let mut owners = self.tiles.map(|_| None);
        let mut drawings: Vec<Drawing> = Vec::new();
        let mut unused_rows = 0;
        for (id, tile) in self.tiles.entries() {
            if tile.terminal != Some(Terminal::Start) {
                continue;
            }
            if owners[groups.find(id)].replace(drawings.len()).is_some() {
                return Err(
                    Diagnostic::error("this is a second start of one diagram").at(tile.span)
                );
            }
            let mut since_last_start = rows[unused_rows..=tile.row].iter();
            unused_rows = tile.row + 1;
            let title = match since_last_start.rfind(|row| row.title.is_some()) {
                Some(Row {
                    title: Some(name), ..
                }) => Title::given(name.clone()),
                _ if drawings.is_empty() => Title::missing(tile.span),
                _ => return Err(unnamed(tile.span)),
            };
            drawings.push(Drawing {
                title,
                span: tile.span,
                nodes: 0,
                start: id,
                ends: Vec::new(),
                stretches: Vec::new(),
            });
        }

        // Each drawing numbers its own junctions from 0.
        let mut numbers = self.tiles.map(|_| NodeId::default());
        for (id, tile) in self.tiles.entries().filter(|(_, tile)| tile.is_junction()) {
            let owner = owners[groups.find(id)].ok_or_else(|| unjoined(tile.span))?;
            numbers[id] = drawings[owner].add_node(tile.terminal);
        }
        self.check_all_signs_are_passed(&stretches)?;
        for mut stretch in stretches {
            if let Some(owner) = owners[groups.find(stretch.from)] {
                stretch.from = numbers[stretch.from];
                stretch.to = numbers[stretch.to];
                drawings[owner].stretches.push(stretch);
            }
        }
        Ok(drawings)
    }

    /// A ring of track with no junction is in no stretch, and its symbols would silently be lost.
    fn check_all_signs_are_passed(&self, stretches: &[Stretch]) -> Result<(), Diagnostic> {
        let on_stretches = stretches.iter().flat_map(|stretch| &stretch.signs);
        let passed: BTreeSet<Span> = on_stretches.map(|sign| sign.span).collect();
        let mut all = self.tiles.iter().flat_map(|tile| &tile.signs);
        match all.find(|sign| !passed.contains(&sign.span)) {
            Some(sign) => Err(unjoined(sign.span)),
            None => Ok(()),
        }
    }
}

impl Drawing<'_> {
    fn add_node(&mut self, terminal: Option<Terminal>) -> NodeId {
        let node = NodeId::new(self.nodes);
        self.nodes += 1;
        match terminal {
            Some(Terminal::Start) => self.start = node,
            Some(Terminal::End) => self.ends.push(node),
            _ => {}
        }
        node
    }
}

impl Stretch<'_> {
    /// Takes note of the direction that `tile` shows, which is entered towards `arriving` and left towards `leaving`.
    fn note_arrow(&mut self, tile: &Tile, arriving: Heading, leaving: Heading) {
        // A diagram is entered and left eastwards, whether its ends have arrows or not.
        match tile.track.arrow.or(tile.terminal.map(|_| East)) {
            Some(arrow) if arrow == arriving || arrow == leaving => {
                self.along = self.along.or(Some(tile.span))
            }
            Some(arrow) if [arriving, leaving].contains(&arrow.opposite()) => {
                self.against = self.against.or(Some(tile.span))
            }
            _ => {}
        }
    }
}

fn unjoined(span: Span) -> Diagnostic {
    Diagnostic::error("this track is joined to no start")
        .at(span)
        .help("a diagram begins with `>>--`")
}

fn unnamed(span: Span) -> Diagnostic {
    Diagnostic::error("this diagram has no name")
        .at(span)
        .help("write the name of its rule in a line above it, as in `item:`")
}
