//! What all parsers must agree on, whatever types their trees have.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The nodes that every tree of a language has. `grammars/tree.h` has the same list.
#[derive(Clone, Copy, Hash)]
pub enum Group {
    Object,
    Member,
    Array,
    Block,
    Statement,
    Operation,
    Variable,
    Call,
    Function,
    Table,
    Field,
}

impl Group {
    pub(crate) const ALL: [Self; 11] = [
        Self::Object,
        Self::Member,
        Self::Array,
        Self::Block,
        Self::Statement,
        Self::Operation,
        Self::Variable,
        Self::Call,
        Self::Function,
        Self::Table,
        Self::Field,
    ];
}

/// Counts, and a hash of the nesting of the nodes and the bytes of the tokens, in order.
#[derive(Default)]
pub struct Digest {
    nodes: usize,
    tokens: usize,
    bytes: usize,
    hasher: DefaultHasher,
}

impl Digest {
    pub fn open(&mut self, group: Group) {
        self.nodes += 1;
        ('(', group).hash(&mut self.hasher);
    }

    pub fn close(&mut self) {
        ')'.hash(&mut self.hasher);
    }

    /// A name, a constant or an operator: a token that the shape of the tree does not imply.
    pub fn token(&mut self, text: impl AsRef<[u8]>) {
        self.tokens += 1;
        self.bytes += text.as_ref().len();
        ('"', text.as_ref()).hash(&mut self.hasher);
    }

    pub(crate) fn node(&mut self, group: Group, inside: impl FnOnce(&mut Self)) {
        self.open(group);
        inside(self);
        self.close();
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { nodes, tokens, bytes, hasher } = self;
        write!(out, "{nodes} nodes, {tokens} tokens of {bytes} bytes, hash {:016x}", hasher.finish())
    }
}
