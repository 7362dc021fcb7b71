//! From the URIs of a client to paths, and back.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// The characters of a path that a URI spells with `%`.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// A document that is in no file, such as `untitled:Untitled-1`, gets its URI as its path.
pub(super) fn to_path(uri: &str) -> PathBuf {
    let Some(path) = uri.strip_prefix("file://") else {
        return Path::new(".").join(uri);
    };
    let path = percent_decode_str(path.trim_start_matches("localhost")).decode_utf8_lossy();
    // `file:///C:/grammars` has a slash before the drive.
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Path::new(".").join(&path[usize::from(has_drive)..])
}

/// The URI of a file that the client has not named itself.
pub(super) fn from_path(path: &Path) -> String {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED))
}
