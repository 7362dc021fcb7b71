//! Packs a long table into the text that `runtime/typed/packed.rs` describes and unpacks.
//!
//! The rows of a parser's tables mostly repeat earlier rows with a few changes, so the method is
//! LZ77: at each cell, the longest match among some earlier places is copied.

use rustc_hash::FxHashMap;

use crate::runtime::typed::packed::{DIGIT_BITS, INNER_DIGIT, LAST_DIGIT};

/// A shorter copy would save no text, and is slow for the compiler.
const SHORTEST_COPY: usize = 4;
/// How many earlier places with the same first cells are tried.
const PLACES_TRIED: usize = 16;

/// The packed text, which holds no character that a string literal would have to escape.
pub(super) fn pack(cells: &[u32]) -> String {
    let mut text = String::new();
    let mut places: FxHashMap<&[u32], Vec<usize>> = FxHashMap::default();
    let mut last_distance = 1;
    let mut at = 0;
    while at < cells.len() {
        let rest = &cells[at..];
        let same_front = places
            .entry(&rest[..rest.len().min(SHORTEST_COPY)])
            .or_default();
        // A run repeats the cell before, and a row goes on like the one that it was copied from.
        let distances = [1, last_distance]
            .into_iter()
            .filter(|&distance| distance <= at);
        let distances = distances.chain(
            same_front
                .iter()
                .rev()
                .take(PLACES_TRIED)
                .map(|place| at - place),
        );
        let mut length = 0;
        let mut distance = 0;
        for tried in distances {
            let earlier = &cells[at - tried..];
            let matching = earlier.iter().zip(rest).take_while(|(a, b)| a == b).count();
            if matching > length {
                length = matching;
                distance = tried;
            }
        }
        same_front.push(at);
        if length >= SHORTEST_COPY {
            write_number((length as u64) << 1 | 1, &mut text);
            write_number(distance as u64, &mut text);
            last_distance = distance;
            at += length;
        } else {
            let last = cells[..at].last().copied().unwrap_or(0);
            let size = u64::from(cells[at].abs_diff(last));
            write_number(size << 2 | u64::from(cells[at] < last) << 1, &mut text);
            at += 1;
        }
    }
    text
}

fn write_number(mut number: u64, text: &mut String) {
    const BASE: u64 = 1 << DIGIT_BITS;
    while number >= BASE {
        text.push(char::from(INNER_DIGIT + (number % BASE) as u8));
        number /= BASE;
    }
    text.push(char::from(LAST_DIGIT + number as u8));
}

#[cfg(test)]
mod tests {
    use super::pack;
    use crate::runtime::typed::packed::unpack_into;

    #[test]
    fn unpacking_gives_the_cells_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut cells: Vec<u32> = Vec::new();
            for _ in 0..rng.usize(..40) {
                match rng.usize(..4) {
                    0 => cells.push(rng.u32(..3)),
                    1 => cells.push([u32::MAX, rng.u32(..)][rng.usize(..2)]),
                    2 => cells.extend(vec![rng.u32(..3); rng.usize(..50)]),
                    _ => cells.extend_from_within(cells.len().saturating_sub(rng.usize(..30))..),
                }
            }
            let text = pack(&cells);
            assert!(
                text.bytes()
                    .all(|c| c.is_ascii_graphic() && c != b'"' && c != b'\\')
            );
            let mut unpacked = vec![1; cells.len()];
            unpack_into(&mut unpacked, text.as_bytes());
            assert_eq!(unpacked, cells);
        }
    }

    #[test]
    fn rows_that_differ_in_one_cell_take_little_text() {
        let row = |first| std::iter::once(first).chain((1..500).map(|cell| cell * 7));
        let cells: Vec<u32> = (0..500).flat_map(row).collect();
        assert!(pack(&cells).len() < 20 * 500);
    }
}
