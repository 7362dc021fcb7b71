//! Gives every track and symbol of a figure its place on a grid of characters.
//!
//! Each part is laid out alone, from `(0, 0)` to `(width, 0)`, and then moved into its parent. A
//! choice puts its branches one below the other, between two rails:
//!
//! ```text
//! -+--"a"---+-
//!  '--name--'
//! ```
//!
//! Tracks keep the direction of travel, so whoever inks them knows where curves bend and arrows
//! point.

use super::figure::{Arc, Figure, Symbol};
use super::net::{self, PlacedArc};
use super::sheet::Picture;
use crate::source::{Budget, Diagnostic, Limit, Limits};

/// Nested parts wrap no narrower than this.
const NARROWEST: i64 = 32;
/// The columns that a pair of rails takes.
const RAILS: i64 = 4;

pub(crate) struct Layout<'m> {
    /// The columns that a symbol takes.
    measure: &'m dyn Fn(&Symbol<'_>) -> usize,
    budget: Budget,
}

impl<'m> Layout<'m> {
    pub(crate) fn new(measure: &'m dyn Fn(&Symbol<'_>) -> usize, limits: &Limits) -> Self {
        Self {
            measure,
            budget: limits.budget(Limit::Steps),
        }
    }

    /// The figure as one line or more, each within `width` columns if its parts can be broken.
    pub(crate) fn lines<'f>(
        &mut self,
        figure: &'f Figure<'f>,
        width: i64,
    ) -> Result<Vec<Picture<'f>>, Diagnostic> {
        let items = if let Figure::Sequence(items) = figure {
            items
        } else {
            std::slice::from_ref(figure)
        };
        let mut lines = Vec::new();
        let mut line = Picture::default();
        for item in items {
            let part = self.part(item, width)?;
            if line.width > 0 && line.width + part.width > width {
                lines.push(std::mem::take(&mut line));
            }
            line.width = line.put(part, line.width, 0);
        }
        lines.push(line);
        Ok(lines)
    }

    fn part<'f>(&mut self, figure: &'f Figure<'f>, width: i64) -> Result<Picture<'f>, Diagnostic> {
        let inner = (width - RAILS).max(NARROWEST);
        let picture = match figure {
            Figure::Symbol(symbol) => Picture::station(symbol, (self.measure)(symbol) as i64),
            Figure::Sequence(_) => Picture::wrapped(self.lines(figure, inner)?),
            Figure::Choice(branches) => Picture::choice(self.parts(branches, inner)?),
            Figure::Star(body) => {
                let round = Picture::looped(self.part(body, inner - RAILS)?, Picture::default());
                Picture::choice(vec![Picture::default(), round])
            }
            Figure::Loop { body, back } => {
                Picture::looped(self.part(body, inner)?, self.part(back, inner)?)
            }
            Figure::Net { stops, arcs } => self.net(stops, arcs, inner)?,
        };
        self.budget.spend(picture.tracks.len())?;
        Ok(picture)
    }

    /// The stops stand on the line, each between a rail that gathers and one that spreads. Arcs that
    /// run forwards hang below, and arcs that run backwards lie above, the shorter ones further in.
    fn parts<'f>(
        &mut self,
        figures: &'f [Figure<'f>],
        width: i64,
    ) -> Result<Vec<Picture<'f>>, Diagnostic> {
        figures
            .iter()
            .map(|figure| self.part(figure, width))
            .collect()
    }

    fn net<'f>(
        &mut self,
        stops: &'f [Figure<'f>],
        arcs: &'f [Arc<'f>],
        width: i64,
    ) -> Result<Picture<'f>, Diagnostic> {
        let stops = self.parts(stops, width)?;
        let mut placed = Vec::new();
        for &Arc {
            from,
            to,
            ref figure,
        } in arcs
        {
            let picture = self.part(figure, width)?;
            // An arc has to keep clear of every stop that it passes.
            self.budget.spend(from.abs_diff(to))?;
            placed.push(PlacedArc { from, to, picture });
        }
        Ok(net::arrange(stops, placed))
    }
}
