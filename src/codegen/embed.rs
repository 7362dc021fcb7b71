//! The files of `src/runtime` as the text of one Rust module, with their comments and layout.
//!
//! Each `mod name;` is replaced by the file that it stands for. Tests are left out, and so are the
//! lines of each [`Part`] that the grammar does not need. The runtime marks those like this:
//!
//! ```text
//! // part: descent
//! pub mod feed;
//! // end of part
//! ```

use std::collections::BTreeSet;

macro_rules! files {
    ($($path:literal)*) => {
        &[$(($path, include_str!(concat!("../runtime/", $path, ".rs")))),*]
    };
}

/// The path and the text of each file.
const FILES: &[(&str, &str)] = files!(
    "mod"
    "build"
    "careful"
    "continuation"
    "diagnose"
    "drive"
    "edits"
    "excerpt"
    "format"
    "found"
    "junk"
    "layout"
    "mode_stack"
    "modes"
    "notes"
    "parse"
    "probe"
    "recover"
    "recursive"
    "report"
    "scan"
    "scan_lines"
    "tail"
    "twins"
    "token"
    "trial"
    "fast/mod"
    "fast/bytes"
    "fast/feed"
    "fast/fused"
    "fast/lines"
    "fast/merged"
    "fast/modal"
    "fast/quick"
    "glr/mod"
    "glr/choose"
    "glr/cycles"
    "glr/drive"
    "glr/forest"
    "glr/format"
    "glr/graph"
    "glr/operators"
    "glr/parse"
    "glr/recognise"
    "glr/replay"
    "glr/scout"
    "glr/stretch"
    "glr/work"
    "typed/mod"
    "typed/glr"
    "typed/entry"
    "typed/error"
    "typed/forking"
    "typed/handle"
    "typed/language"
    "typed/lines"
    "typed/lossless"
    "typed/octets"
    "typed/owned"
    "typed/packed"
    "typed/scanner"
    "typed/soft"
    "typed/source"
    "typed/stream"
    "typed/text"
    "typed/unfinished"
    "typed/walk"
);

/// Something in the runtime that only some grammars need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// What recursive descent reads its tokens from.
    Descent,
    /// Descent through a rule whose readings are followed all at once.
    Merged,
    /// Layout on top of the lexer in code.
    Lines,
    /// The lexer that is fused into the descent.
    Fused,
    /// The lexer in code for all other grammars.
    Quick,
    /// The lexer in code for a grammar with modes.
    Modal,
    /// Trees that borrow nothing. They need atomic pointers, which not every target has.
    Owned,
    /// The generalised parser.
    Glr,
    /// The lexer's stack of modes.
    Modes,
    /// Tokens that contain themselves.
    Recursion,
    /// What calls a scanner of the user's own.
    Scanner,
}

/// Each part, with its name in the runtime's comments.
const PARTS: &[(&str, Part)] = &[
    ("descent", Part::Descent),
    ("merged", Part::Merged),
    ("lines", Part::Lines),
    ("fused", Part::Fused),
    ("quick", Part::Quick),
    ("modal", Part::Modal),
    ("owned", Part::Owned),
    ("glr", Part::Glr),
    ("modes", Part::Modes),
    ("recursion", Part::Recursion),
    ("scanner", Part::Scanner),
];

/// The name of the lines that no module carries.
const ONLY_IN_THE_TOOL: &str = "tool";

/// Stands in place of the tool's `Vec` and `String`.
const STORAGE: &str = "
/// What the tables are made of.
pub type List<T> = &'static [T];
pub type Text = &'static str;
";

pub(super) fn all_parts() -> BTreeSet<Part> {
    PARTS.iter().map(|&(_, part)| part).collect()
}

/// The inside of the module `runtime`.
pub(super) fn runtime(parts: &BTreeSet<Part>) -> String {
    let mut out = String::new();
    write_file("mod", parts, &mut out);
    out + STORAGE
}

fn text_of(path: &str) -> Option<&'static str> {
    let (_, text) = FILES.iter().find(|(known, _)| *known == path)?;
    Some(text)
}

fn write_file(path: &str, parts: &BTreeSet<Part>, out: &mut String) {
    let text = text_of(path).expect("`FILES` lists every file of the runtime");
    // A line of a function body is indented, so the tests are the first item with this attribute.
    let lines = text.lines().take_while(|&line| line != "#[cfg(test)]");
    let mut declares_alloc = false;
    for line in needed_lines(lines, parts) {
        // Only a crate's root could declare `alloc` for all modules, and that root is the user's.
        if line.starts_with("use alloc::") && !declares_alloc {
            out.push_str("extern crate alloc;\n");
            declares_alloc = true;
        }
        match declared_module(line) {
            Some(name) => {
                out.extend([line.trim_end_matches(';'), " {\n"]);
                write_file(&path_of_module(path, name), parts, out);
                out.extend(["} // mod ", name, "\n\n"]);
            }
            None => out.extend([line, "\n"]),
        }
    }
}

/// Leaves out the marks of parts, and the lines of those that are not among `parts`.
fn needed_lines<'t>(lines: impl Iterator<Item = &'t str>, parts: &BTreeSet<Part>) -> Vec<&'t str> {
    let mut needed = Vec::new();
    // For each part that is open, whether it is needed.
    let mut open = Vec::new();
    for line in lines {
        if let Some(name) = line.trim().strip_prefix("// part: ") {
            let part = PARTS.iter().find(|(known, _)| *known == name);
            debug_assert!(part.is_some() || name == ONLY_IN_THE_TOOL, "{line}");
            open.push(part.is_some_and(|(_, part)| parts.contains(part)));
        } else if line.trim() == "// end of part" {
            open.pop();
        } else if !open.contains(&false) {
            needed.push(line);
        }
    }
    debug_assert!(open.is_empty(), "a part has no end");
    needed
}

/// The name in a line such as `pub mod scan;`.
fn declared_module(line: &str) -> Option<&str> {
    let (visibility, name) = line.strip_suffix(';')?.split_once("mod ")?;
    (visibility.is_empty() || visibility.starts_with("pub")).then_some(name)
}

/// The file of the module `name`, which the file at `parent` declares.
fn path_of_module(parent: &str, name: &str) -> String {
    let folder = parent.strip_suffix("mod").unwrap_or(parent);
    let file = format!("{folder}{name}");
    if text_of(&file).is_some() {
        file
    } else {
        format!("{file}/mod")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runtime_names_nothing_outside_itself() {
        let text = runtime(&all_parts());
        for foreign in ["crate::", "std::", "pub(crate)"] {
            let found = text.lines().find(|line| line.contains(foreign));
            assert_eq!(found, None);
        }
    }

    #[test]
    fn parts_that_are_not_needed_are_left_out() {
        let text = runtime(&BTreeSet::from([Part::Quick]));
        assert!(text.contains("pub struct Quick"));
        assert!(!text.contains("pub struct Fused") && !text.contains("// part:"));
    }
}
