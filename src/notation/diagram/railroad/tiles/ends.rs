//! Where tracks begin, end, break off and go on.

use std::collections::VecDeque;

use super::{Map, Terminal};
use crate::grammar::NodeId;
use crate::notation::diagram::railroad::page::Row;
use crate::notation::picture::compass::Heading::{East, West};
use crate::notation::picture::compass::Ports;
use crate::source::{Diagnostic, Span};

/// How a diagram begins, which says how it may end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    /// `>>` or `|`: it ends with a mark too.
    Marked,
    /// It may end with `-->`.
    Arrow,
    /// With plain track in this row, where it may also just run out.
    Plain(usize),
}

/// What a loose end of track means.
enum LooseEnd {
    Start(Opening),
    Resume,
    Break,
    End,
}

impl Map<'_> {
    /// Marks where tracks begin, end, break off and go on. Any other loose end is a fault.
    pub(super) fn find_terminals(&mut self, rows: &[Row], faults: &mut Vec<Diagnostic>) {
        // Of the diagram that is being read: the lines that wait to be resumed, and how it began.
        let mut breaks = VecDeque::new();
        let mut opening = None;
        let mut titled_rows = (0..rows.len())
            .filter(|&row| rows[row].title.is_some())
            .peekable();
        for id in self.tiles.ids() {
            while titled_rows
                .next_if(|&titled| titled <= self.tiles[id].row)
                .is_some()
            {
                self.end_at(&mut breaks, opening.take(), faults);
            }
            let Some(loose_end) = self.loose_end(id, opening) else {
                faults.extend(self.tiles[id].fault());
                continue;
            };
            self.tiles[id].terminal = Some(match loose_end {
                LooseEnd::Start(new) => {
                    self.end_at(&mut breaks, opening.replace(new), faults);
                    Terminal::Start
                }
                LooseEnd::Break => {
                    breaks.push_back(id);
                    Terminal::Break
                }
                LooseEnd::Resume => {
                    match breaks.pop_front() {
                        Some(broken) => self.continued.push((broken, id)),
                        None => faults.push(resumes_nothing(self.tiles[id].span)),
                    }
                    Terminal::Resume
                }
                LooseEnd::End => {
                    // The second half of `><` is no arrow.
                    self.tiles[id].track.arrow = None;
                    Terminal::End
                }
            });
        }
        self.end_at(&mut breaks, opening, faults);
    }

    /// What it means that a tile has just one neighbour, in a diagram that began with `opening`.
    fn loose_end(&self, id: NodeId, opening: Option<Opening>) -> Option<LooseEnd> {
        let tile = &self.tiles[id];
        let links = tile.links();
        let side = links.headings().next().filter(|_| links.count() == 1)?;
        let neighbour = tile.next[side as usize]?;
        // `>>` or `><`
        let is_doubled = self.tiles[neighbour].track.arrow == Some(East);
        // A bar or a knob, which has no port that is left over.
        let is_mark = tile.track.ports == links;
        let is_plain = tile.track.ports == Ports::ACROSS;
        let plain_opening = Opening::Plain(tile.row);
        Some(match (side, tile.track.arrow) {
            (East, Some(East)) if is_doubled => LooseEnd::Start(Opening::Marked),
            (East, Some(East)) if opening.is_some() => LooseEnd::Resume,
            (East, Some(East)) => LooseEnd::Start(Opening::Arrow),
            (East, None) if is_mark && self.written(tile.span) == "|" => {
                LooseEnd::Start(Opening::Marked)
            }
            (East, None) if is_mark => LooseEnd::Start(Opening::Arrow),
            (East, None) if is_plain && opening.is_none() => LooseEnd::Start(plain_opening),
            (West, Some(_)) if is_doubled => LooseEnd::End,
            (West, Some(East)) => LooseEnd::Break,
            (West, None) if is_mark || (is_plain && opening == Some(plain_opening)) => {
                LooseEnd::End
            }
            _ => return None,
        })
    }

    /// Ends a diagram at the `breaks` that no line has resumed.
    fn end_at(
        &mut self,
        breaks: &mut VecDeque<NodeId>,
        opening: Option<Opening>,
        faults: &mut Vec<Diagnostic>,
    ) {
        for id in breaks.drain(..) {
            self.tiles[id].terminal = Some(Terminal::End);
            if opening == Some(Opening::Marked) {
                let error =
                    Diagnostic::error("no later line continues this track").at(self.tiles[id].span);
                faults.push(
                    error.help("go on with `>--` in a later line, or end the diagram with `--><`"),
                );
            }
        }
    }
}

fn resumes_nothing(span: Span) -> Diagnostic {
    Diagnostic::error("this track continues none of an earlier line")
        .at(span)
        .help("a continued line ends with `-->`, and a diagram begins with `>>--`")
}
