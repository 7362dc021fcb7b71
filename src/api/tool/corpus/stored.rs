//! The stored result of an input: its tree or its first error, in a file beside it.

use std::path::{Path, PathBuf};

use crate::api::tool::difference;

/// The result of `sum.txt` is stored in `sum.txt.expected`.
const EXTENSION: &str = "expected";
/// A heading names so many of the rules around a change.
const MOST_ANCESTORS: usize = 5;

pub(super) fn path_of_result(input: &Path) -> PathBuf {
    let mut path = input.as_os_str().to_owned();
    path.push(".");
    path.push(EXTENSION);
    path.into()
}

pub(super) fn is_stored_result(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == EXTENSION)
}

/// A stored result without what Git or an editor may have done to the ends of its lines and of the file.
///
/// That loses nothing, as the text of a token stands in quotes, with escapes for its line ends.
pub(super) fn as_written(stored: &str) -> String {
    let lines = stored
        .trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .map(str::trim_end);
    let filled = lines.filter(|line| !line.is_empty());
    filled.flat_map(|line| [line, "\n"]).collect()
}

/// The lines that differ, each run of them under the rules that it stands in.
pub(super) fn tree_difference(stored: &str, found: &str) -> String {
    difference(stored, found, |lines| {
        let mut ancestors = ancestors(lines);
        if ancestors.is_empty() {
            return "at the top:".to_owned();
        }
        if ancestors.len() > MOST_ANCESTORS {
            ancestors.truncate(MOST_ANCESTORS);
            ancestors.push("…");
        }
        ancestors.reverse();
        format!("in {}:", ancestors.join(" > "))
    })
}

/// The rules around the last of `lines` of an indented tree, from the innermost.
fn ancestors<'l>(lines: &[&'l str]) -> Vec<&'l str> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut depth = lines.last().map_or(0, |line| indent(line));
    let mut ancestors = Vec::new();
    for line in lines.iter().rev() {
        if indent(line) < depth {
            depth = indent(line);
            let is_mark = line.trim_start().starts_with(['|', '?', '*']);
            if !is_mark {
                ancestors.push(line.trim());
            }
        }
    }
    ancestors
}
