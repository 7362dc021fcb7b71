//! The lexer and the parser as data.

use super::engine::format::*;

/// A number below zero says how often the one before it is repeated.
const fn expand<const N: usize>(mut runs: &[i64]) -> [u32; N] {
    let (mut cells, mut at, mut value) = ([0; N], 0, 0);
    while let [run, rest @ ..] = runs {
        let end = at + if *run < 0 { -*run as usize } else { 1 };
        if *run >= 0 {
            value = *run as u32;
        }
        while value != 0 && at < end {
            cells[at] = value;
            at += 1;
        }
        (at, runs) = (end, rest);
    }
    cells
}
