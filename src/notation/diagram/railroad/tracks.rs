//! Joins the cells of a grid, follows the tracks from junction to junction, and parts the drawings.

use std::collections::VecDeque;

use super::grid::{Cell, Content, Grid, Track, track_at};
use super::page::{Row, is_footnote, is_knob};
use crate::grammar::{Name, NodeId};
use crate::notation::diagram::compass::Heading::{self, East, North, South, West};
use crate::notation::diagram::compass::Ports;
use crate::notation::diagram::label::Frame;
use crate::notation::diagram::network::Groups;
use crate::source::{Diagnostic, Id, IdVec, Limit, Limits, Span};

/// Text on a track.
#[derive(Clone, Copy)]
pub(super) struct Sign<'a> {
    pub(super) text: &'a str,
    pub(super) content: Content,
    pub(super) span: Span,
    /// Whether it touches an ASCII track, and so may be meant as a part of it.
    pub(super) is_doubtful: bool,
}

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
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) nodes: usize,
    pub(super) start: NodeId,
    pub(super) ends: Vec<NodeId>,
    pub(super) stretches: Vec<Stretch<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Terminal {
    Start,
    End,
    /// `-->` at the right: the track goes on in a later line.
    Break,
    /// `>--` at the left.
    Resume,
}

/// A cell of track, and its neighbours.
struct Tile<'a> {
    row: usize,
    track: Track,
    span: Span,
    next: [Option<NodeId>; 4],
    /// The text between this tile and the next one to the east.
    signs: Vec<Sign<'a>>,
    terminal: Option<Terminal>,
}

impl Tile<'_> {
    fn links(&self) -> Ports {
        Heading::ALL.into_iter().filter(|&heading| self.next[heading as usize].is_some()).fold(Ports::NONE, Ports::with)
    }

    fn is_junction(&self) -> bool {
        self.terminal.is_some() || self.links().count() != 2 && !self.track.crosses
    }
}

struct Map<'a> {
    text: &'a str,
    tiles: IdVec<NodeId, Tile<'a>>,
}

/// The drawings in `grid`.
pub(super) fn follow<'a>(grid: &Grid<'a>, rows: &[Row], limits: &Limits) -> Result<Vec<Drawing<'a>>, Diagnostic> {
    let mut map = Map { text: grid.text, tiles: IdVec::default() };
    let mut above = Vec::new();
    let mut faults = Vec::new();
    for (index, cells) in grid.rows.iter().enumerate() {
        let ids = map.add_row(index, cells, &mut faults);
        if index > 0 && rows[index - 1].line + 1 == rows[index].line {
            map.join_rows((&grid.rows[index - 1], &above), (cells, &ids));
        }
        above = ids;
    }
    let continued = map.find_terminals(rows, &mut faults);
    // One slip breaks a track in several places. The first of them is named, and its neighbour shown.
    faults.sort_by_key(|fault| fault.labels.first().map(|label| label.span));
    let mut faults = faults.into_iter();
    if let Some(fault) = faults.next() {
        let also = faults.next().and_then(|next| Some((next.labels.first()?.span, next.message)));
        return Err(also.into_iter().fold(fault, |fault, (span, message)| fault.label(span, message)));
    }
    let stretches = map.stretches(continued);
    limits.check(Limit::AutomatonSize, stretches.iter().map(|stretch| stretch.signs.len() + 1).sum())?;
    map.drawings(stretches, rows)
}

impl<'a> Map<'a> {
    fn link(&mut self, from: NodeId, heading: Heading, to: NodeId) {
        self.tiles[from].next[heading as usize] = Some(to);
        self.tiles[to].next[heading.opposite() as usize] = Some(from);
    }

    fn add(&mut self, row: usize, track: Track, span: Span) -> NodeId {
        self.tiles.push(Tile { row, track, span, next: [None; 4], signs: Vec::new(), terminal: None })
    }

    fn written(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Adds the track of a row, joined from left to right. Returns the tile of each cell.
    fn add_row(&mut self, row: usize, cells: &[Cell], faults: &mut Vec<Diagnostic>) -> Vec<Option<NodeId>> {
        let mut ids = Vec::with_capacity(cells.len());
        let mut last: Option<NodeId> = None;
        let mut signs: Vec<Sign> = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let text = self.written(cell.span);
            let knob = |side| Track {
                ports: Ports::NONE.with(side),
                firm: Ports::NONE.with(side),
                arrow: None,
                crosses: false,
            };
            let touches = |other: usize| cells.get(other).is_some_and(|other| other.column.abs_diff(cell.column) == 1);
            let track = match cell.content {
                Content::Track(track) => track,
                _ if text.parse().is_ok_and(is_knob) && index == 0 && touches(1) => knob(East),
                _ if text.parse().is_ok_and(is_knob) && index + 1 == cells.len() && touches(index.wrapping_sub(1)) => {
                    knob(West)
                }
                content => {
                    let is_doubtful = self.text.get(..cell.span.start as usize).is_some_and(|t| t.ends_with('-'));
                    match signs.last_mut() {
                        // Bare words in a row may be one name.
                        Some(sign) if is_bare(sign.content, sign.text) && is_bare(content, text) => {
                            sign.span = sign.span.to(cell.span);
                            sign.text = self.written(sign.span);
                        }
                        _ => signs.push(Sign { text, content, span: cell.span, is_doubtful }),
                    }
                    ids.push(None);
                    continue;
                }
            };
            let id = self.add(row, track, cell.span);
            let faces = |&last: &NodeId| self.tiles[last].track.ports.has(East) && track.ports.has(West);
            match last.filter(faces).filter(|_| !signs.is_empty() || touches(index.wrapping_sub(1))) {
                Some(last) => {
                    self.link(last, East, id);
                    self.tiles[last].signs = std::mem::take(&mut signs);
                }
                None => faults.extend(signs.drain(..).find_map(off_track)),
            }
            last = Some(id);
            ids.push(Some(id));
        }
        faults.extend(signs.into_iter().find_map(off_track));
        ids
    }

    fn join_rows(&mut self, upper: (&[Cell], &[Option<NodeId>]), lower: (&[Cell], &[Option<NodeId>])) {
        for (cell, &id) in lower.0.iter().zip(lower.1) {
            let Some((top, id)) = track_at(upper.0, cell.column).and_then(|(at, _)| upper.1[at]).zip(id) else {
                continue;
            };
            let (high, low) = (self.tiles[top].track, self.tiles[id].track);
            let is_dash = |track: Track| track.firm == Ports::ACROSS;
            // An arrow needs no junction where it meets a line.
            let points = |track: Track, heading| track.arrow.is_some() && track.ports.has(heading);
            let meets = high.ports.has(South) && low.ports.has(North)
                || points(high, South) && high.arrow != Some(North) && is_dash(low)
                || points(low, North) && low.arrow != Some(South) && is_dash(high);
            // A rail that stops at a line passes under it. Should it not come out again, it is a loose end.
            let passes = high.firm == Ports::UPRIGHT && is_dash(low);
            if passes {
                self.tiles[id].track = Track { ports: Ports::ALL, firm: Ports::ALL, arrow: None, crosses: true };
            }
            if meets || passes {
                self.link(top, South, id);
            }
        }
    }

    /// Marks where tracks begin and end, and returns each break with the place where it is resumed.
    fn find_terminals(&mut self, rows: &[Row], faults: &mut Vec<Diagnostic>) -> Vec<(NodeId, NodeId)> {
        let mut breaks: VecDeque<NodeId> = VecDeque::new();
        let mut continued = Vec::new();
        // A diagram that begins with `>>` or `|` has to end in kind. Any other may just run out.
        let mut is_strict = false;
        let mut titles = rows.iter().enumerate().filter(|(_, row)| row.title.is_some()).peekable();
        let mut awaits_start = true;
        let close = |map: &mut Self, breaks: &mut VecDeque<NodeId>, is_strict: bool, faults: &mut Vec<Diagnostic>| {
            for id in breaks.drain(..) {
                map.tiles[id].terminal = Some(Terminal::End);
                if is_strict {
                    let error = Diagnostic::error("no later line continues this track").at(map.tiles[id].span);
                    faults.push(error.help("go on with `>--` in a later line, or end the diagram with `--><`"));
                }
            }
        };
        for id in self.tiles.ids() {
            while titles.next_if(|&(row, _)| row <= self.tiles[id].row).is_some() {
                close(self, &mut breaks, is_strict, faults);
                awaits_start = true;
            }
            let tile = &self.tiles[id];
            let links = tile.links();
            let arrow = |side: Heading| tile.next[side as usize].and_then(|next| self.tiles[next].track.arrow);
            let terminal = match (links.headings().next().filter(|_| links.count() == 1), tile.track.arrow) {
                (Some(East), Some(East)) if arrow(East) == Some(East) => Some((Terminal::Start, true)),
                (Some(East), Some(East)) if !awaits_start => Some((Terminal::Resume, is_strict)),
                (Some(East), Some(East)) => Some((Terminal::Start, false)),
                (Some(East), None) if tile.track.ports == links => {
                    Some((Terminal::Start, self.written(tile.span) == "|"))
                }
                (Some(East), None) if tile.track.ports == Ports::ACROSS && awaits_start => {
                    Some((Terminal::Start, false))
                }
                (Some(West), Some(_)) if arrow(West) == Some(East) => Some((Terminal::End, is_strict)),
                (Some(West), Some(East)) => Some((Terminal::Break, is_strict)),
                (Some(West), None) if tile.track.ports == links => Some((Terminal::End, is_strict)),
                _ => None,
            };
            let Some((terminal, strict)) = terminal else {
                let loose = tile.track.firm.headings().find(|&side| !links.has(side));
                if loose.is_some() || links.count() < 2 {
                    faults.push(loose_end(tile.span, loose));
                }
                continue;
            };
            match terminal {
                Terminal::Start => {
                    close(self, &mut breaks, is_strict, faults);
                    (is_strict, awaits_start) = (strict, false);
                }
                Terminal::Break => breaks.push_back(id),
                Terminal::Resume => match breaks.pop_front() {
                    Some(broken) => continued.push((broken, id)),
                    None => faults.push(
                        Diagnostic::error("this track continues none of an earlier line")
                            .at(self.tiles[id].span)
                            .help("a continued line ends with `-->`, and a diagram begins with `>>--`"),
                    ),
                },
                // The second half of `><` is no arrow.
                Terminal::End => self.tiles[id].track.arrow = None,
            }
            self.tiles[id].terminal = Some(terminal);
        }
        close(self, &mut breaks, is_strict, faults);
        continued
    }

    fn stretches(&self, continued: Vec<(NodeId, NodeId)>) -> Vec<Stretch<'a>> {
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
                let mut stretch = Stretch { leaves_across: heading.is_across(), ..bare(from, from) };
                stretch.point(tile, heading, heading);
                while let Some(next) = self.tiles[stretch.to].next[heading as usize] {
                    if heading.is_across() {
                        let signs = &self.tiles[if heading == East { stretch.to } else { next }].signs;
                        let passed = signs.iter().copied();
                        if heading == East {
                            stretch.signs.extend(passed)
                        } else {
                            stretch.signs.extend(passed.rev())
                        }
                        stretch.across = Some((stretch.across.map_or(heading, |(first, _)| first), heading));
                    }
                    stretch.to = next;
                    let tile = &self.tiles[next];
                    let turned = tile.links().without(heading.opposite()).headings().next();
                    let onward = turned.filter(|_| !tile.track.crosses && !tile.is_junction()).unwrap_or(heading);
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
        stretches.extend(
            continued.into_iter().map(|(from, to)| Stretch { along: Some(self.tiles[from].span), ..bare(from, to) }),
        );
        stretches
    }

    /// Parts the stretches by the start that they are joined to.
    fn drawings(&self, stretches: Vec<Stretch<'a>>, rows: &[Row]) -> Result<Vec<Drawing<'a>>, Diagnostic> {
        let mut groups = Groups::new(self.tiles.len());
        stretches.iter().for_each(|stretch| groups.join(stretch.from, stretch.to));
        let mut owners = self.tiles.map(|_| None);
        let mut drawings: Vec<Drawing> = Vec::new();
        let mut titles =
            rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.title.as_ref()?))).peekable();
        for (id, tile) in self.tiles.entries().filter(|(_, tile)| tile.terminal == Some(Terminal::Start)) {
            let title = std::iter::from_fn(|| titles.next_if(|&(row, _)| row <= tile.row)).last();
            if owners[groups.find(id)].replace(drawings.len()).is_some() {
                return Err(Diagnostic::error("this is a second start of one diagram").at(tile.span));
            }
            let name = match title {
                Some((_, name)) => name.clone(),
                None if drawings.is_empty() => Name { text: "start".to_owned(), span: tile.span },
                None => {
                    let error = Diagnostic::error("this diagram has no name").at(tile.span);
                    return Err(error.help("write the name of its rule in a line above it, as in `item:`"));
                }
            };
            drawings.push(Drawing {
                name,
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
            let drawing = owner(id).map(|index| &mut drawings[index]).ok_or_else(|| unjoined(tile.span))?;
            numbers[id] = NodeId::new(drawing.nodes);
            drawing.nodes += 1;
            match tile.terminal {
                Some(Terminal::Start) => drawing.start = numbers[id],
                Some(Terminal::End) => drawing.ends.push(numbers[id]),
                _ => {}
            }
        }
        // A ring of track with no junction is in no stretch.
        let mut passed: Vec<_> = stretches.iter().flat_map(|stretch| &stretch.signs).map(|sign| sign.span).collect();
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
            Some(arrow) if arrow == arriving || arrow == leaving => self.along = self.along.or(Some(tile.span)),
            Some(arrow) if [arriving, leaving].contains(&arrow.opposite()) => {
                self.against = self.against.or(Some(tile.span))
            }
            _ => {}
        }
    }
}

fn is_bare(content: Content, text: &str) -> bool {
    matches!(content, Content::Text(Frame::None)) && text.starts_with(char::is_alphanumeric)
}

/// The fault of text that has no track on one side. A footnote mark such as `(1)` may float.
fn off_track(sign: Sign) -> Option<Diagnostic> {
    let (span, message) = match sign.text.chars().next() {
        Some('\'' | '.' | '+' | '`') => (Span { end: sign.span.start + 1, ..sign.span }, "no rail meets this corner"),
        _ => (sign.span, "this stands on no track"),
    };
    (!is_footnote(sign.text)).then(|| Diagnostic::error(message).at(span))
}

fn loose_end(span: Span, side: Option<Heading>) -> Diagnostic {
    let error = Diagnostic::error("this track leads nowhere");
    match side {
        Some(East) => error.label(span, "nothing joins it on the right").help("a diagram ends with `--><`"),
        Some(West) => error.label(span, "nothing joins it on the left"),
        Some(North) => error.label(span, "no rail or junction is directly above it"),
        Some(South) => error.label(span, "no rail or junction is directly below it"),
        None => error.at(span),
    }
}

fn unjoined(span: Span) -> Diagnostic {
    Diagnostic::error("this track is joined to no start").at(span).help("a diagram begins with `>>--`")
}
