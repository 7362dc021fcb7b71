//! From the URIs of a client to paths, and back.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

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

/// How the client knows an open document.
#[derive(Clone)]
pub(super) struct Identity {
    /// As the client spelt it, since clients differ in what they escape.
    pub(super) uri: String,
    pub(super) version: i64,
}

/// The open documents, by their paths.
#[derive(Clone, Default)]
pub(super) struct Identities(pub(super) BTreeMap<PathBuf, Identity>);

impl Identities {
    pub(super) fn uri(&self, path: &Path) -> String {
        if let Some(identity) = self.0.get(path) {
            return identity.uri.clone();
        }
        let mut path = path.to_string_lossy().into_owned();
        if cfg!(windows) {
            path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
        }
        format!("file://{}", utf8_percent_encode(&path, ESCAPED))
    }
}
