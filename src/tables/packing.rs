//! Two schemes that store the rows of a table in one array.

use rustc_hash::FxHashMap;

/// The part of `row` outside which all cells are like its last, followed by that one, and the column where it starts.
pub(super) fn trimmed(row: &[u32]) -> (u32, Vec<u32>) {
    let usual = row.last().copied().unwrap_or_default();
    let first = row.iter().position(|&cell| cell != usual).unwrap_or(0);
    let end = row
        .iter()
        .rposition(|&cell| cell != usual)
        .map_or(0, |last| last + 1);
    (first as u32, [&row[first..end], &[usual]].concat())
}

/// Dense rows, of which equal ones are stored once. A lookup is one load.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) cells: Vec<u32>,
    offsets: FxHashMap<Vec<u32>, u32>,
}

impl Shared {
    pub(super) fn add(&mut self, row: Vec<u32>) -> u32 {
        *self.offsets.entry(row).or_insert_with_key(|row| {
            self.cells.extend(row);
            (self.cells.len() - row.len()) as u32
        })
    }
}

/// Sparse rows, displaced into each other's gaps. No lookup ever asks for a gap, so none is checked.
#[derive(Default)]
pub(super) struct Displaced {
    cells: Vec<Option<u32>>,
    offsets: FxHashMap<Vec<(u32, u32)>, u32>,
}

/// How far from the end a gap is looked for, which keeps packing linear.
const WINDOW: usize = 2048;

impl Displaced {
    /// Adds a row of pairs of a column and a value.
    pub(super) fn add(&mut self, row: Vec<(u32, u32)>) -> u32 {
        *self.offsets.entry(row).or_insert_with_key(|row| {
            let cells = &mut self.cells;
            let fits = |offset: &usize| {
                row.iter().all(|&(column, value)| {
                    cells
                        .get(offset + column as usize)
                        .is_none_or(|cell| cell.is_none_or(|old| old == value))
                })
            };
            let first = row
                .iter()
                .map(|&(column, _)| column as usize)
                .min()
                .unwrap_or(0);
            let offset = (cells.len().saturating_sub(first + WINDOW)..cells.len())
                .find(fits)
                .unwrap_or(cells.len());
            for &(column, value) in row {
                let index = offset + column as usize;
                cells.resize(cells.len().max(index + 1), None);
                cells[index] = Some(value);
            }
            offset as u32
        })
    }

    pub(super) fn into_cells(self) -> Vec<u32> {
        self.cells
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect()
    }
}
