//! From a rule to a railroad picture.
//!
//! A [`Figure`] says how the tracks nest, and a [`Picture`] where they run on a grid of characters.
//! Text and SVG are two ways to ink the same picture.

pub(super) mod compass;
mod empty_paths;
mod figure;
mod layout;
mod net;
pub(super) mod network;
mod reduce;
mod rule;
mod sheet;
mod text;

pub(crate) use figure::{Figure, Symbol};
pub(crate) use layout::Layout;
pub(crate) use sheet::{Picture, Point};
pub(crate) use text::Pen;
