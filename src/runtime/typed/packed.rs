//! Long tables stand in a generated module as packed text, which the compiler unpacks. A list of
//! number literals would be many times as long, and slow to check.
//!
//! The text is a series of numbers, each in base 32 with its lowest digit first. An even number
//! gives the next cell by its difference from the cell before. An odd one says how many cells to
//! copy, and the number after it from how far back. So `7 8 8 8 8` is packed as "+7, +1, copy 3
//! from 1 back".

use super::super::format::State;

/// The character for 0 in the last digit of a number.
pub const LAST_DIGIT: u8 = b'#';
/// The character for 0 in any other digit.
pub const INNER_DIGIT: u8 = b']';
pub const DIGIT_BITS: u32 = 5;

/// The `N` cells that `text` stands for.
pub const fn unpack<const N: usize>(text: &str) -> [u32; N] {
    let mut cells = [0; N];
    unpack_into(&mut cells, text.as_bytes());
    cells
}

/// The `N` states whose fields are packed as four columns.
pub const fn unpack_states<const N: usize>(
    actions: &str,
    first: &str,
    count: &str,
    gotos: &str,
) -> [State; N] {
    const BLANK: State = State {
        actions: 0,
        first: 0,
        count: 0,
        gotos: 0,
    };
    let actions = unpack::<N>(actions);
    let first = unpack::<N>(first);
    let count = unpack::<N>(count);
    let gotos = unpack::<N>(gotos);
    let mut states = [BLANK; N];
    let mut index = 0;
    while index < N {
        states[index] = State {
            actions: actions[index],
            first: first[index],
            count: count[index],
            gotos: gotos[index],
        };
        index += 1;
    }
    states
}

/// The compiler interprets this function, and calls are slow there. So it calls nothing:
/// one `copy_from_slice` would take as long as copying a hundred cells one by one.
pub const fn unpack_into(cells: &mut [u32], mut text: &[u8]) {
    let mut filled = 0;
    let mut last = 0;
    let mut number = 0;
    let mut shift = 0;
    // Not 0 while the distance of a copy is being read.
    let mut to_copy = 0;
    while let [digit, rest @ ..] = text {
        text = rest;
        if *digit >= INNER_DIGIT {
            number |= ((*digit - INNER_DIGIT) as u64) << shift;
            shift += DIGIT_BITS;
            continue;
        }
        number |= ((*digit - LAST_DIGIT) as u64) << shift;
        if to_copy > 0 {
            let end = filled + to_copy;
            let distance = number as usize;
            while filled < end {
                cells[filled] = cells[filled - distance];
                filled += 1;
            }
            last = cells[filled - 1];
            to_copy = 0;
        } else if number & 1 == 1 {
            to_copy = (number >> 1) as usize;
        } else {
            // Bit 1 is the sign of the difference.
            let size = (number >> 2) as u32;
            last = if number & 2 == 0 {
                last + size
            } else {
                last - size
            };
            cells[filled] = last;
            filled += 1;
        }
        number = 0;
        shift = 0;
    }
}
