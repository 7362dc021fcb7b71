//! The cycles of a directed graph, by Kosaraju's algorithm for strongly connected components.

use crate::source::{Id, IdVec};

/// For each vertex on a cycle, a number that it shares with all vertices on a cycle with it.
pub(crate) fn cycles<I: Id + PartialEq>(successors: &IdVec<I, Vec<I>>) -> IdVec<I, Option<u32>> {
    let mut predecessors: IdVec<I, Vec<I>> = successors.map(|_| Vec::new());
    for (from, targets) in successors.entries() {
        for &to in targets {
            predecessors[to].push(from);
        }
    }
    let mut numbers = successors.map(|_| None);
    let mut is_placed = successors.map(|_| false);
    // What reaches the vertex that was finished last, and is not yet placed, is its component.
    for root in finishing_order(successors).into_iter().rev() {
        if std::mem::replace(&mut is_placed[root], true) {
            continue;
        }
        let mut members = vec![root];
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            for &earlier in &predecessors[member] {
                if !std::mem::replace(&mut is_placed[earlier], true) {
                    members.push(earlier);
                }
            }
        }
        if members.len() > 1 || successors[root].contains(&root) {
            for member in members {
                numbers[member] = Some(root.index() as u32);
            }
        }
    }
    numbers
}

/// The vertices in the order in which a depth-first search is done with them.
fn finishing_order<I: Id>(successors: &IdVec<I, Vec<I>>) -> Vec<I> {
    let mut order = Vec::new();
    let mut is_seen = successors.map(|_| false);
    for root in successors.ids() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![(root, successors[root].iter())];
        while let Some((vertex, rest)) = path.last_mut() {
            match rest.find(|&&next| !is_seen[next]) {
                Some(&next) => {
                    is_seen[next] = true;
                    path.push((next, successors[next].iter()));
                }
                None => {
                    order.push(*vertex);
                    path.pop();
                }
            }
        }
    }
    order
}
