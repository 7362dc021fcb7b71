//! The difference between two texts, short enough to read.

use std::fmt::Write;

use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

use crate::source::count;

/// The lines that are shown before and after a change.
const CONTEXT: usize = 2;
const MOST_SHOWN: usize = 40;
/// So many lines are compared from the first change on. Time grows with the square of this.
const MOST_COMPARED: usize = 2000;

/// The changed lines with their neighbours, marked with `-` and `+`. `heading` gives the line above
/// each change, from the old lines up to and with the first one that is changed.
pub(crate) fn difference(old: &str, new: &str, heading: impl Fn(&[&str]) -> String) -> String {
    let old: Vec<&str> = old.split_inclusive('\n').collect();
    let new: Vec<&str> = new.split_inclusive('\n').collect();
    let same = old.iter().zip(&new).take_while(|(one, other)| one == other);
    let start = same.count().saturating_sub(CONTEXT);
    let old_part = &old[start..old.len().min(start + MOST_COMPARED)];
    let new_part = &new[start..new.len().min(start + MOST_COMPARED)];
    let is_whole = old.len().max(new.len()) <= start + MOST_COMPARED;

    let mut lines = Vec::new();
    let operations = capture_diff_slices(Algorithm::Myers, old_part, new_part);
    for hunk in group_diff_ops(operations, CONTEXT) {
        let changes: Vec<_> = hunk
            .iter()
            .flat_map(|operation| operation.iter_changes(old_part, new_part))
            .collect();
        let leading = changes
            .iter()
            .take_while(|one| one.tag() == ChangeTag::Equal);
        let first_changed = start + hunk[0].old_range().start + leading.count();
        lines.push(heading(&old[..old.len().min(first_changed + 1)]));
        for change in changes {
            let line = change.value().trim_end_matches(['\r', '\n']);
            lines.push(format!("{} {line}", change.tag()));
        }
    }

    let mut text = String::new();
    for line in lines.iter().take(MOST_SHOWN) {
        _ = writeln!(text, "  {}", line.trim_end());
    }
    if !is_whole {
        text.push_str("  … later lines are not compared\n");
    } else if lines.len() > MOST_SHOWN {
        _ = writeln!(
            text,
            "  … and {}",
            count(lines.len() - MOST_SHOWN, "more line")
        );
    }
    text
}
