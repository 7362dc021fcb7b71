//! The stacks of the search for examples. Each is stored once, so that its number can stand for it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::routes::Routes;
use crate::analysis::bits;
use crate::automaton::PositionId;
use crate::source::{Id, id_type};

id_type! {
    /// A stack in [`Stacks`].
    StackId
}

/// What storing a new stack costs, besides its set of tokens.
const STEPS_PER_STACK: usize = 60;

/// What the positions of a stack derive, from the top down.
pub(super) struct Future {
    /// The tokens that it can begin with.
    pub(super) first: Vec<u64>,
    pub(super) nullable: bool,
    /// The least number of tokens.
    pub(super) length: u64,
}

/// A stack holds, for each open rule, the position at which it goes on. The innermost is last.
#[derive(Default)]
pub(super) struct Stacks(IndexMap<Vec<PositionId>, Future, FxBuildHasher>);

impl Stacks {
    /// Adds the work that it took to `steps`.
    pub(super) fn intern(
        &mut self,
        routes: &Routes,
        mut stack: Vec<PositionId>,
        steps: &mut usize,
    ) -> StackId {
        // A rule that can only end reads nothing more, so it makes no difference between stacks.
        let positions = &routes.lr_parser.network.positions;
        stack.retain(|&at| !positions[at].edges.is_empty());
        *steps += stack.len();
        let entry = self.0.entry(stack);
        let id = StackId::new(entry.index());
        entry.or_insert_with_key(|stack| {
            *steps += STEPS_PER_STACK + routes.words;
            future(routes, stack)
        });
        id
    }

    pub(super) fn positions(&self, id: StackId) -> &[PositionId] {
        self.0.get_index(id.index()).map_or(&[], |(stack, _)| stack)
    }

    pub(super) fn top(&self, id: StackId) -> Option<PositionId> {
        self.positions(id).last().copied()
    }

    pub(super) fn future(&self, id: StackId) -> &Future {
        &self.0[id.index()]
    }
}

fn future(routes: &Routes, stack: &[PositionId]) -> Future {
    let prefixes = &routes.lr_parser.prefixes;
    let mut future = Future {
        first: vec![0; routes.words],
        nullable: true,
        length: 0,
    };
    for &at in stack.iter().rev() {
        if future.nullable {
            bits::union(&mut future.first, prefixes.first(at));
            future.nullable = prefixes.is_nullable(at);
        }
        future.length += u64::from(routes.shortest.rest(at));
    }
    future
}
