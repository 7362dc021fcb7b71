//! Seeded inputs.

use fastrand::Rng;

/// A JSON array of about `size` bytes, of rows of integers, decimals and numbers with an exponent.
pub fn numbers(size: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut number = || match rng.u8(..4) {
        0 => rng.i32(-1_000_000..1_000_000).to_string(),
        1 => format!("{:.4}e{}", rng.f64() * 9.0 + 1.0, rng.i32(-30..30)),
        _ => format!("{:.6}", rng.f64() * 360.0 - 180.0),
    };
    let mut text = String::from("[");
    while text.len() < size {
        let row: Vec<_> = (0..10).map(|_| number()).collect();
        text += &format!("{}\n[{}]", if text.len() > 1 { "," } else { "" }, row.join(","));
    }
    text + "\n]\n"
}

/// Printable ASCII and line breaks, at random.
pub fn junk(size: usize) -> String {
    let mut rng = Rng::with_seed(2);
    (0..size).map(|_| if rng.u8(..60) == 0 { '\n' } else { rng.char(' '..='~') }).collect()
}
