//! Reads files within a limit, and writes them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Diagnostic, Limit, Limits};

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input at `path`.
pub(crate) fn display_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The bytes of a file, or of standard input for `-`.
pub(crate) fn read_file(path: &Path, limit: Limit, limits: &Limits) -> Result<Vec<u8>, Diagnostic> {
    let unreadable =
        |error: io::Error| Diagnostic::refusal(format!("cannot read {}: {error}", path.display()));
    let check = |size: usize| {
        limits
            .check(limit, size)
            .map_err(|refusal| refusal.note(format!("in {}", path.display())))
    };
    // One byte beyond the limit shows that a stream is too long.
    let most = limits.get(limit) as u64 + 1;
    let mut bytes = Vec::new();
    if is_standard_stream(path) {
        io::stdin()
            .take(most)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_or(0, |metadata| {
            usize::try_from(metadata.len()).unwrap_or(usize::MAX)
        });
        check(size)?;
        bytes.reserve_exact(size + 1);
        file.take(most)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
    }
    check(bytes.len())?;
    Ok(bytes)
}

/// Linux follows no more links in a row than this.
const MOST_LINKS: usize = 40;

/// Writes a file whole or not at all. A link is followed, and a device or a pipe is written directly.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let is_special = fs::metadata(path).is_ok_and(|old| !old.is_file());
    let written = if is_special {
        fs::write(path, text)
    } else {
        follow_links(path).and_then(|target| replace(&target, text))
    };
    written
        .map_err(|error| Diagnostic::refusal(format!("cannot write {}: {error}", path.display())))
}

/// Where a write to `path` ends up, even if no file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if folder != Path::new("") => folder,
        _ => Path::new("."),
    }
}

/// Writes a draft beside `target`, and renames it, which is one step for the file system.
fn replace(target: &Path, text: &str) -> io::Result<()> {
    // The draft's name is short and its own, as the target's may be as long as a name can be.
    static DRAFTS: AtomicU32 = AtomicU32::new(0);
    let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = folder_of(target).join(format!(".elr-{}-{number}.tmp", std::process::id()));

    let fill = |file: &mut File| {
        if let Ok(old) = fs::metadata(target) {
            file.set_permissions(old.permissions())?;
        }
        file.write_all(text.as_bytes())
    };
    let outcome = write_unnamed(&draft, fill)
        .or_else(|_| fill(&mut File::create(&draft)?))
        .and_then(|()| fs::rename(&draft, target));
    if outcome.is_err() {
        _ = fs::remove_file(&draft);
    }
    outcome
}

/// Fills a file that gets its name only when it is whole, so that a killed process leaves nothing behind.
#[cfg(all(target_os = "linux", feature = "cli"))]
fn write_unnamed(name: &Path, fill: impl Fn(&mut File) -> io::Result<()>) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let mut file = File::from(rustix::fs::open(folder_of(name), flags, Mode::from(0o666))?);
    fill(&mut file)?;
    let unnamed = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(rustix::fs::linkat(
        CWD,
        unnamed,
        CWD,
        name,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}

/// Other systems have no such files, and a build script writes only where Cargo cleans up.
#[cfg(not(all(target_os = "linux", feature = "cli")))]
fn write_unnamed(_: &Path, _: impl Fn(&mut File) -> io::Result<()>) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
