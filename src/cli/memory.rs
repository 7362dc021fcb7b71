//! Ends the command with a clear error before memory runs out.
//!
//! A failed allocation aborts a Rust program, and the system kills one that takes all memory. Neither
//! says what to do. Every engine and every analysis can get there on a large enough input, so one
//! thread watches the whole process and none of them has to count.

use std::fs;
use std::time::Duration;

use super::Status;
use super::console::say;
use crate::source::{Colour, Diagnostic, Sources};

const INTERVAL: Duration = Duration::from_millis(5);
/// A process that holds less than this is not what fills the memory.
const SMALL: u64 = 128 << 20;
/// What is left to the rest of the machine.
const RESERVE: u64 = 256 << 20;

/// Starts the watch, on systems that tell a process its size in `/proc`.
pub(super) fn watch() {
    let watcher = std::thread::Builder::new().spawn(|| {
        loop {
            std::thread::sleep(INTERVAL);
            let Some(size) = ProcessSize::now() else { return };
            if let Some(bound) = size.bound_in_reach() {
                let refusal = Diagnostic::refusal(format!("memory is running out, with {} MiB in use", size.data >> 20))
                    .note(bound)
                    .help("split the input; to parse with no tree, which takes far less, add `--format none`");
                say(&refusal.render(&Sources::default(), Colour::Off));
                std::process::exit(Status::Refused as i32);
            }
        }
    });
    // With no watcher the work is done all the same.
    drop(watcher);
}

/// In bytes.
struct ProcessSize {
    /// All addresses that are mapped, which is what `ulimit -v` bounds.
    mapped: u64,
    /// Of those, what the process has allocated.
    data: u64,
    /// Of that, what it has touched.
    resident: u64,
}

impl ProcessSize {
    fn now() -> Option<Self> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        Some(Self {
            mapped: number_after(&status, "VmSize:")? << 10,
            data: number_after(&status, "VmData:")? << 10,
            resident: number_after(&status, "VmRSS:")? << 10,
        })
    }

    /// Names the bound that the process is about to meet, if there is one.
    fn bound_in_reach(&self) -> Option<String> {
        if self.data < SMALL {
            return None;
        }
        // Vectors and arenas grow by doubling, so the next allocation can be as large as all before it.
        let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
        for (name, used) in [
            ("Max address space", self.mapped),
            ("Max data size", self.data),
        ] {
            if let Some(most) = number_after(&limits, name)
                && used + self.data > most
            {
                return Some(format!(
                    "the process is limited to {} MiB, and its next step could double what it holds",
                    most >> 20
                ));
            }
        }
        // Real memory is taken page by page, so it needs no such margin.
        if self.resident < SMALL {
            return None;
        }
        if let Some(most) = container_limit()
            && self.resident > most - RESERVE.min(most / 8)
        {
            return Some(format!("the container is limited to {} MiB", most >> 20));
        }
        let machine = fs::read_to_string("/proc/meminfo").ok()?;
        let available =
            (number_after(&machine, "MemAvailable:")? + number_after(&machine, "SwapFree:")?) << 10;
        if available < RESERVE.min(self.resident / 4) {
            return Some(format!("the machine has {} MiB left", available >> 20));
        }
        None
    }
}

/// The bytes that the control group allows, as a container sees it.
fn container_limit() -> Option<u64> {
    let paths = [
        "/sys/fs/cgroup/memory.max",
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
    ];
    paths
        .iter()
        .find_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok())
}

/// The number that follows `name` at the start of a line. `None` for a word such as `unlimited`.
fn number_after(text: &str, name: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}
