//! Works through files on all cores.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

/// How many results a worker may have ready before they are taken.
const RESULTS_AHEAD: usize = 16;

/// Does `work` on each of `paths`, and hands `take` the results in the order of the paths.
/// Work ends when `take` returns.
pub(super) fn in_order<R: Send, T>(
    paths: &[PathBuf],
    work: impl Fn(&Path) -> R + Sync,
    take: impl FnOnce(&mut dyn Iterator<Item = R>) -> T,
) -> T {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let workers = cores.min(paths.len());
    let work = &work;
    std::thread::scope(|scope| {
        // Each worker takes every n-th path, so reading from them in turn keeps the order.
        let mut receivers = Vec::new();
        for first in 0..workers {
            let (sender, receiver) = mpsc::sync_channel(RESULTS_AHEAD);
            receivers.push(receiver);
            scope.spawn(move || {
                for path in paths.iter().skip(first).step_by(workers) {
                    if sender.send(work(path)).is_err() {
                        break;
                    }
                }
            });
        }
        let in_turn = receivers.iter().cycle();
        take(&mut in_turn.map_while(|receiver| receiver.recv().ok()))
    })
}
