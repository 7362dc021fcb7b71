//! Waits for files to change.
//!
//! It asks for their times, which works alike on all systems and on network drives, and also sees
//! the editors that save by writing a new file and renaming it.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::api::tool::expand_folders;

const PAUSE: Duration = Duration::from_millis(200);

#[derive(PartialEq, Eq)]
struct Stamp {
    path: PathBuf,
    modified: Option<SystemTime>,
    size: Option<u64>,
}

/// Files and folders, and how they were when they were added.
#[derive(Default)]
pub(super) struct Watch {
    watched: Vec<(PathBuf, Vec<Stamp>)>,
}

impl Watch {
    pub(super) fn add(&mut self, path: impl Into<PathBuf>) {
        let path = path.into();
        if !self.watched.iter().any(|(known, _)| *known == path) {
            let stamps = stamps(&path);
            self.watched.push((path, stamps));
        }
    }

    /// Returns once something has changed, and takes the present state as the new one.
    pub(super) fn wait(&mut self) {
        while !self.refresh() {
            std::thread::sleep(PAUSE);
        }
        // A file that is still being written would be read in part.
        loop {
            std::thread::sleep(PAUSE / 4);
            if !self.refresh() {
                return;
            }
        }
    }

    /// Whether anything has changed since the last look.
    fn refresh(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.watched {
            let now = stamps(path);
            has_changed |= now != *known;
            *known = now;
        }
        has_changed
    }
}

fn stamps(path: &Path) -> Vec<Stamp> {
    let files = expand_folders(&[path.to_owned()], |_| true).unwrap_or_default();
    let stamp = |path: PathBuf| {
        let metadata = path.metadata().ok();
        Stamp {
            modified: metadata.as_ref().and_then(|found| found.modified().ok()),
            size: metadata.map(|found| found.len()),
            path,
        }
    };
    files.into_iter().map(stamp).collect()
}
