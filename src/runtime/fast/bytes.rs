//! What lexers in code are made of.

/// A lexer in code may read this many bytes in vain, and this many more for each byte of input.
/// Beyond that the tables take over, whose time is linear.
pub const WASTE_ALLOWED: usize = 4096;
pub const WASTE_PER_BYTE: usize = 4;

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

/// The ASCII bytes that reach an odd number of `bounds`, and all others if it is `wide`.
pub struct Class<const N: usize> {
    bounds: [u8; N],
    wide: bool,
    has: [bool; 256],
}

impl<const N: usize> Class<N> {
    pub const fn new(bounds: [u8; N], wide: bool) -> Self {
        let mut has = [wide; 256];
        let mut byte = 0;
        let mut reached = 0;
        while byte < 0x80 {
            if reached < N && bounds[reached] as usize == byte {
                reached += 1;
            }
            has[byte] = reached % 2 == 1;
            byte += 1;
        }
        Self { bounds, wide, has }
    }

    /// The first byte from `at` on that is outside the class, with its offset.
    #[inline(always)]
    pub fn pass(&self, bytes: &[u8], mut at: usize) -> (usize, u8) {
        while at < bytes.len() {
            if !self.has[bytes[at] as usize] {
                return (at, bytes[at]);
            }
            at += 1;
        }
        (at, NO_BYTE)
    }

    /// The same for white space, which is mostly no byte, one, or an indentation.
    #[inline(always)]
    pub fn pass_blanks(&self, bytes: &[u8], mut at: usize) -> (usize, u8) {
        if let Some(&[first, second]) = bytes.get(at..at.wrapping_add(2)) {
            if !self.has[first as usize] {
                return (at, first);
            } else if !self.has[second as usize] {
                return (at + 1, second);
            }
            at += 2;
            while self.has[b' ' as usize] && bytes.get(at..at.wrapping_add(4)) == Some(b"    ") {
                at += 4;
            }
        }
        self.pass(bytes, at)
    }

    /// Like `pass`, eight bytes at a time, and with no branch that depends on the length of a short run.
    #[inline(always)]
    pub fn scan(&self, bytes: &[u8], mut at: usize) -> (usize, u8) {
        const ONES: u64 = u64::MAX / 0xFF;
        while let Some(&word) = bytes
            .get(at..at.wrapping_add(8))
            .and_then(<[u8]>::first_chunk)
        {
            // The high bit of each byte tells. No sum carries into the next byte.
            let word = u64::from_le_bytes(word);
            let low = word & (0x7F * ONES);
            let mut inside = 0;
            for bound in self.bounds {
                inside ^= low + u64::from(0x80 - bound) * ONES;
            }
            let outside = if self.wide {
                !(inside | word)
            } else {
                !inside | word
            } & (0x80 * ONES);
            if outside != 0 {
                at += outside.trailing_zeros() as usize / 8;
                return (at, byte(bytes, at));
            }
            at += 8;
        }
        self.pass(bytes, at)
    }
}
