//! What a row of a drawing is made of: characters of track, and pieces of text.

use crate::notation::diagram::label::Frame;
use crate::notation::picture::compass::{Heading, Ports};
use crate::source::Span;

/// One character of track.
#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    pub(super) ports: Ports,
    /// The ports that must lead somewhere.
    pub(super) firm: Ports,
    pub(super) arrow: Option<Heading>,
    /// Whether two tracks pass here without meeting.
    pub(super) crosses: bool,
}

impl Track {
    pub(super) const CROSSING: Self = Self {
        ports: Ports::ALL,
        firm: Ports::ALL,
        arrow: None,
        crosses: true,
    };

    /// Track that has to go on at each of its ports.
    pub(super) fn firm(ports: Ports) -> Self {
        Self {
            firm: ports,
            ..Self::loose(ports)
        }
    }

    /// Track that may go on at any of its ports, as a `+` does.
    pub(super) fn loose(ports: Ports) -> Self {
        Self {
            ports,
            firm: Ports::NONE,
            arrow: None,
            crosses: false,
        }
    }

    /// Track that goes on to one side only.
    pub(super) fn stub(heading: Heading) -> Self {
        Self::firm(Ports::NONE.with(heading))
    }

    /// A corner in ASCII, which shows whether its rail goes up or down, but not to which side.
    pub(super) fn corner(rail: Heading) -> Self {
        Self {
            ports: Ports::ACROSS.with(rail),
            ..Self::stub(rail)
        }
    }

    pub(super) fn arrow(ports: Ports, heading: Heading) -> Self {
        Self {
            arrow: Some(heading),
            ..Self::loose(ports)
        }
    }

    pub(super) fn is_dash(self) -> bool {
        self.firm == Ports::ACROSS
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    Track(Track),
    Text(Frame),
    /// An expression in the own notation: a regex, or anything between backquotes.
    Own,
}

/// A character of track, or a piece of text with no blank outside quotes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) column: usize,
    pub(super) content: Content,
    pub(super) span: Span,
}

/// The index and the track of the cell in `column`.
pub(super) fn track_at(cells: &[Cell], column: usize) -> Option<(usize, Track)> {
    let index = cells
        .binary_search_by_key(&column, |cell| cell.column)
        .ok()?;
    match cells[index].content {
        Content::Track(track) => Some((index, track)),
        _ => None,
    }
}
