//! Long tables as a generated module writes them. The compiler unpacks them.

/// In `runs`, a number below zero says how often the one before it is repeated.
pub const fn expand<const N: usize>(mut runs: &[i64]) -> [u32; N] {
    let mut cells = [0; N];
    let mut at = 0;
    let mut value = 0;
    while let [run, rest @ ..] = runs {
        let end = at + if *run < 0 { -*run as usize } else { 1 };
        if *run >= 0 {
            value = *run as u32;
        }
        while value != 0 && at < end {
            cells[at] = value;
            at += 1;
        }
        at = end;
        runs = rest;
    }
    cells
}
