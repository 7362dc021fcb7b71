//! From the paths of a call to the files that they stand for.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::source::Diagnostic;

/// `paths`, with each folder replaced by the `wanted` files below it, in the order of their names.
///
/// Hidden files and folders are left out, and links to folders are not followed. A folder with no
/// such file is refused, as a call that does nothing would seem to succeed.
pub(crate) fn expand_folders(
    paths: &[PathBuf],
    wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let is_hidden = |entry: &DirEntry| {
        entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let found_before = files.len();
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| !is_hidden(entry)) {
            let entry = entry.map_err(|error| {
                Diagnostic::refusal(format!("cannot read {}: {error}", path.display()))
            })?;
            if entry.path().is_file() && wanted(entry.path()) {
                files.push(entry.into_path());
            }
        }
        if files.len() == found_before {
            return Err(Diagnostic::refusal(format!(
                "the folder {} holds no file to read",
                path.display()
            )));
        }
    }
    Ok(files)
}
