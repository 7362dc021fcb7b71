//! Follows the tracks of a map from junction to junction, and parts the drawings.

use super::grid::Grid;
use super::page::Row;
use super::tiles::{Map, Sign, Terminal, Tile};
use crate::grammar::NodeId;
use crate::notation::diagram::mixed::Title;
use crate::notation::picture::compass::Heading::{self, East};
use crate::notation::picture::compass::Ports;
use crate::notation::picture::network::Groups;
use crate::source::{Diagnostic, Id, Limit, Limits, Span};

/// Track between two junctions or ends, in the order in which it happened to be followed.
pub(super) struct Stretch<'a> {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) signs: Vec<Sign<'a>>,
    /// The first and the last of its steps that go across. It has none if it is a rail.
    pub(super) across: Option<(Heading, Heading)>,
    /// Whether it leaves `from` across, and not up or down.
    pub(super) leaves_across: bool,
    /// An arrow that points along it, and one that points against it.
    pub(super) along: Option<Span>,
    pub(super) against: Option<Span>,
    pub(super) span: Span,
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
        let bare = |from: NodeId, to| {
            let span = self.tiles[from].span;
            Stretch {
                from,
                to,
                signs: Vec::new(),
                across: None,
                leaves_across: false,
                along: None,
                against: None,
                span,
            }
        };
        let mut stretches = Vec::new();
        let mut followed = self.tiles.map(|_| Ports::NONE);
        for (from, tile) in self.tiles.entries().filter(|(_, tile)| tile.is_junction()) {
            for mut heading in tile.links().headings() {
                if followed[from].has(heading) {
                    continue;
                }
                let mut stretch = Stretch {
                    leaves_across: heading.is_across(),
                    ..bare(from, from)
                };
                stretch.point(tile, heading, heading);
                while let Some(next) = self.tiles[stretch.to].next[heading as usize] {
                    if heading.is_across() {
                        let signs =
                            &self.tiles[if heading == East { stretch.to } else { next }].signs;
                        let passed = signs.iter().copied();
                        if heading == East {
                            stretch.signs.extend(passed)
                        } else {
                            stretch.signs.extend(passed.rev())
                        }
                        stretch.across =
                            Some((stretch.across.map_or(heading, |(first, _)| first), heading));
                    }
                    stretch.to = next;
                    let tile = &self.tiles[next];
                    let turned = tile.links().without(heading.opposite()).headings().next();
                    let onward = turned
                        .filter(|_| !tile.track.crosses && !tile.is_junction())
                        .unwrap_or(heading);
                    stretch.point(tile, heading, onward);
                    if tile.is_junction() {
                        followed[next] = followed[next].with(heading.opposite());
                        break;
                    }
                    heading = onward;
                }
                stretches.push(stretch);
            }
        }
        stretches.extend(self.continued.iter().map(|&(from, to)| Stretch {
            along: Some(self.tiles[from].span),
            ..bare(from, to)
        }));
        stretches
    }

    /// Parts the stretches by the start that they are joined to.
    fn drawings(
        &self,
        stretches: Vec<Stretch<'a>>,
        rows: &[Row],
    ) -> Result<Vec<Drawing<'a>>, Diagnostic> {
        let mut groups = Groups::new(self.tiles.len());
        stretches
            .iter()
            .for_each(|stretch| groups.join(stretch.from, stretch.to));
        let mut owners = self.tiles.map(|_| None);
        let mut drawings: Vec<Drawing> = Vec::new();
        let mut titles = rows
            .iter()
            .enumerate()
            .filter_map(|(index, row)| Some((index, row.title.as_ref()?)))
            .peekable();
        for (id, tile) in self
            .tiles
            .entries()
            .filter(|(_, tile)| tile.terminal == Some(Terminal::Start))
        {
            let title = std::iter::from_fn(|| titles.next_if(|&(row, _)| row <= tile.row)).last();
            if owners[groups.find(id)].replace(drawings.len()).is_some() {
                return Err(
                    Diagnostic::error("this is a second start of one diagram").at(tile.span)
                );
            }
            let title = match title {
                Some((_, name)) => Title::given(name.clone()),
                None if drawings.is_empty() => Title::missing(tile.span),
                None => {
                    let error = Diagnostic::error("this diagram has no name").at(tile.span);
                    return Err(
                        error.help("write the name of its rule in a line above it, as in `item:`")
                    );
                }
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

        let mut numbers = self.tiles.map(|_| NodeId::default());
        let mut owner = |id| owners[groups.find(id)];
        for (id, tile) in self.tiles.entries().filter(|(_, tile)| tile.is_junction()) {
            let drawing = owner(id)
                .map(|index| &mut drawings[index])
                .ok_or_else(|| unjoined(tile.span))?;
            numbers[id] = NodeId::new(drawing.nodes);
            drawing.nodes += 1;
            match tile.terminal {
                Some(Terminal::Start) => drawing.start = numbers[id],
                Some(Terminal::End) => drawing.ends.push(numbers[id]),
                _ => {}
            }
        }
        // A ring of track with no junction is in no stretch.
        let mut passed: Vec<_> = stretches
            .iter()
            .flat_map(|stretch| &stretch.signs)
            .map(|sign| sign.span)
            .collect();
        passed.sort();
        let mut signs = self.tiles.iter().flat_map(|tile| &tile.signs);
        if let Some(sign) = signs.find(|sign| passed.binary_search(&sign.span).is_err()) {
            return Err(unjoined(sign.span));
        }
        for stretch in stretches {
            if let Some(index) = owner(stretch.from) {
                drawings[index].stretches.push(Stretch {
                    from: numbers[stretch.from],
                    to: numbers[stretch.to],
                    ..stretch
                });
            }
        }
        Ok(drawings)
    }
}

impl Stretch<'_> {
    /// Takes note of the direction that `tile` shows, which is entered towards `arriving` and left towards `leaving`.
    fn point(&mut self, tile: &Tile, arriving: Heading, leaving: Heading) {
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
