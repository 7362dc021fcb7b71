//! `elr test`: runs a grammar on folders of inputs.
//!
//! A [`Trial`] judges one file and may run on any thread. A [`Tally`] takes the judgements in the
//! order of the files, and words them.

mod causes;
mod coverage;
mod stored;
mod tally;
mod trial;

use std::path::{Path, PathBuf};

pub(crate) use tally::{CoverageDetail, Tally};
pub(crate) use trial::{Demand, Trial};

use super::expand_folders;
use crate::api::Grammar;
use crate::source::Diagnostic;

/// The inputs that `paths` name. In a folder these are the files with one of `extensions`, or all if
/// there are none, except for stored results and the files of the grammar.
pub(crate) fn list_inputs(
    grammar: &Grammar,
    paths: &[PathBuf],
    extensions: &[String],
) -> Result<Vec<PathBuf>, Diagnostic> {
    let own_files: Vec<PathBuf> = grammar
        .written
        .files()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let has_extension = |path: &Path| {
        let own = path.extension().unwrap_or_default();
        let matches = |wanted: &String| own.eq_ignore_ascii_case(wanted.trim_start_matches('.'));
        extensions.is_empty() || extensions.iter().any(matches)
    };
    expand_folders(paths, |path| {
        has_extension(path)
            && !stored::is_stored_result(path)
            && !path
                .canonicalize()
                .is_ok_and(|path| own_files.contains(&path))
    })
}
