//! Reads files within a limit, and writes them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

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

/// Writes beside the file and renames. A link is followed, and a device or a pipe is written directly.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let write = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(path, text);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut draft = target.clone().into_os_string();
        draft.push(format!(".{}.tmp", std::process::id()));
        fs::write(&draft, text)
            .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions())))
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| _ = fs::remove_file(&draft))
    };
    write()
        .map_err(|error| Diagnostic::refusal(format!("cannot write {}: {error}", path.display())))
}
