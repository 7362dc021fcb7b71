//! What lexers in code are made of.

/// A lexer in code may read this many bytes in vain, and this many more for each byte of input.
/// Beyond that the tables take over, whose time is linear.
pub const WASTE_ALLOWED: usize = 4096;
pub const WASTE_PER_BYTE: usize = 4;

/// Stands for the end of the input. UTF-8 has no such byte.
pub const NO_BYTE: u8 = 0xFF;

/// The bytes of a long run that are tested at once.
const BLOCK: usize = 16;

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
        while let Some(&word) = chunk(bytes, at) {
            if let Some(stop) = self.stop_in(word, at) {
                return stop;
            }
            at += 8;
        }
        self.pass(bytes, at)
    }

    /// Like `scan`, for the inside of a string or a comment. The longer the run turns out to be,
    /// the more bytes are tested at once.
    #[inline(always)]
    pub fn scan_far(&self, bytes: &[u8], mut at: usize) -> (usize, u8) {
        // Short strings are mostly keys, whose lengths the processor learns to predict.
        if let Some(front) = chunk::<8>(bytes, at) {
            for (index, &byte) in front.iter().enumerate() {
                if !self.has[byte as usize] {
                    return (at + index, byte);
                }
            }
            at += 8;
        }
        if let Some(stop) = chunk(bytes, at).and_then(|&word| self.stop_in(word, at)) {
            return stop;
        }
        while chunk(bytes, at).is_some_and(|block| self.has_all(block)) {
            at += BLOCK;
        }
        self.scan(bytes, at)
    }

    /// The first byte outside the class in a `word` that stands at `at`, with its offset.
    #[inline(always)]
    fn stop_in(&self, word: [u8; 8], at: usize) -> Option<(usize, u8)> {
        let word = u64::from_le_bytes(word);
        let outside = self.outside(word);
        if outside == 0 {
            return None;
        }
        let high_bit = outside.trailing_zeros() as usize;
        Some((at + high_bit / 8, (word >> (high_bit - 7)) as u8))
    }

    /// The high bit of each byte of `word` that is not in the class.
    #[inline(always)]
    fn outside(&self, word: u64) -> u64 {
        const ONES: u64 = u64::MAX / 0xFF;
        const HIGH_BITS: u64 = 0x80 * ONES;
        // A sum sets the high bit of the bytes that reach its bound. None carries into the next byte.
        let low = word & !HIGH_BITS;
        let mut inside = 0;
        for bound in self.bounds {
            inside ^= low + u64::from(0x80 - bound) * ONES;
        }
        if self.wide {
            !(inside | word) & HIGH_BITS
        } else {
            (!inside | word) & HIGH_BITS
        }
    }

    /// This has no branch and no table, so the compiler makes vector instructions of it.
    #[inline(always)]
    fn has_all(&self, block: &[u8; BLOCK]) -> bool {
        let mut any_outside = 0u8;
        for &byte in block {
            // As signed numbers, the bytes beyond ASCII lie below every bound.
            let signed = byte as i8;
            let mut inside = self.wide & (signed < 0);
            for bound in self.bounds {
                inside ^= signed >= bound as i8;
            }
            any_outside |= u8::from(!inside);
        }
        any_outside == 0
    }
}

#[inline(always)]
fn chunk<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..at.wrapping_add(N))?.first_chunk()
}

#[cfg(test)]
mod tests {
    use super::Class;

    #[test]
    fn all_scans_stop_at_the_same_byte() {
        let mut rng = fastrand::Rng::with_seed(3);
        for wide in [false, true] {
            let class = Class::new([0, b'\n', b' ', b'"', b'#'], wide);
            for _ in 0..2000 {
                let mut bytes = vec![b'a'; rng.usize(1..120)];
                for _ in 0..2 {
                    let index = rng.usize(..bytes.len());
                    bytes[index] = rng.u8(..);
                }
                let expected = class.pass(&bytes, 0);
                assert_eq!(class.scan(&bytes, 0), expected);
                assert_eq!(class.scan_far(&bytes, 0), expected);
            }
        }
    }
}
