//! What lexers in code are made of.

/// Stands for the end of the input. UTF-8 has no such byte.
pub const NO_BYTE: u8 = 0xFF;

#[inline(always)]
pub fn byte(bytes: &[u8], at: usize) -> u8 {
    if at < bytes.len() { bytes[at] } else { NO_BYTE }
}

/// The length of the character at `at`.
#[inline(always)]
pub fn width(bytes: &[u8], at: usize) -> usize {
    byte(bytes, at).leading_ones().max(1) as usize
}

/// The end of the run of bytes of one class, found eight bytes at a time.
///
/// The class has the ASCII bytes that reach an odd number of `bounds`, and all others if `wide`.
#[inline(always)]
pub fn run<const N: usize>(bytes: &[u8], mut at: usize, bounds: [u8; N], wide: bool) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    // The high bit of each byte that is outside the class. No sum carries into the next byte.
    let outside = |word: u64| {
        let (low, mut inside) = (word & (0x7F * ONES), 0);
        for bound in bounds {
            inside ^= low + u64::from(0x80 - bound) * ONES;
        }
        (if wide { !(inside | word) } else { !inside | word }) & (0x80 * ONES)
    };
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let stops = outside(u64::from_le_bytes(*word));
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while at < bytes.len() && outside(u64::from(bytes[at])) & 0x80 == 0 {
        at += 1;
    }
    at
}
