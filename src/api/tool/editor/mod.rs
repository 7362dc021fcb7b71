//! What an editor shows of grammars, in terms of files and byte ranges. `lsp` puts it into its protocol.
//!
//! An [`Analysis`] belongs to one state of the open documents, and an edit makes a new one. It sorts
//! the documents into projects, each of which is a grammar with its overlays. The projects that an edit
//! does not touch are taken over with all that is known of them.

mod analysis;
mod document;
mod findings;
mod hover;
mod mending;
mod names;
mod project;
mod remedies;
mod rename;
mod study;

pub(crate) use analysis::{Analysis, Completion, SymbolKind};
pub(crate) use document::{Document, Edit, Place, Position};
pub(crate) use findings::{Depth, Finding};
