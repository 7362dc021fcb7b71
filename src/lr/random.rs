//! Random grammars for tests, spread over the classes.

use fastrand::Rng;

use crate::grammar::{Syntax, resolve};
use crate::notation::{Notation, read};
use crate::source::{Limits, Sources};

pub(crate) fn load(text: &str) -> Option<Syntax> {
    let mut sources = Sources::default();
    let limits = Limits::default();
    let file = sources.add("g.elr", text);
    let (grammar, _) = read(
        &sources,
        file,
        Some(Notation::Elr),
        &limits,
        &mut Vec::new(),
    )
    .unwrap();
    resolve(&grammar, &[], &limits, &mut Vec::new()).ok()
}

fn pick<'a>(rng: &mut Rng, words: &[&'a str]) -> &'a str {
    words[rng.usize(..words.len())]
}

fn sequence(rng: &mut Rng, depth: usize) -> String {
    let item = |rng: &mut Rng| match rng.usize(..if depth == 0 { 7 } else { 10 }) {
        0..5 => pick(rng, &["'a'", "'b'", "'c'", "'d'"]).to_owned(),
        5..7 => pick(rng, &["S", "A", "A", "B", "B"]).to_owned(),
        7 => format!("[ {} ]", sequence(rng, depth - 1)),
        8 => format!("{{ {} }}", sequence(rng, depth - 1)),
        _ => format!(
            "( {} | {} )",
            sequence(rng, depth - 1),
            sequence(rng, depth - 1)
        ),
    };
    (0..[0, 1, 1, 1, 2, 2, 2, 3, 3][rng.usize(..9)])
        .map(|_| item(rng))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Half are any rules at all. In the others two like rules meet in several contexts, as that is what
/// tells the families apart.
pub(crate) fn grammars(seed: u64, count: usize) -> impl Iterator<Item = (String, Syntax)> {
    let mut rng = Rng::with_seed(seed);
    let texts = std::iter::repeat_with(move || {
        let rng = &mut rng;
        let depth = rng.usize(..2);
        let choice = |rng: &mut Rng| {
            (0..rng.usize(1..4))
                .map(|_| sequence(rng, depth))
                .collect::<Vec<_>>()
                .join(" | ")
        };
        if rng.bool() {
            return format!(
                "S = {} . A = {} . B = {} .",
                choice(rng),
                choice(rng),
                choice(rng)
            );
        }
        let context = |rng: &mut Rng| {
            let before = pick(rng, &["", "'a'", "'b'", "'a' 'c'", "'b' 'c'"]);
            format!(
                "{before} {} {}",
                pick(rng, &["A", "B"]),
                pick(
                    rng,
                    &["'a'", "'b'", "'a' 'a'", "'a' 'a' 'b'", "'c' 'b'", ""]
                )
            )
        };
        let contexts: Vec<_> = (0..rng.usize(3..6)).map(|_| context(rng)).collect();
        let [a, b] = [
            ["'c'", "'c'"],
            ["'c' 'c'", "'c'"],
            ["'c' C", "'c' D"],
            ["{ 'c' } 'd'", "{ 'c' } 'd'"],
        ][rng.usize(..4)];
        format!(
            "S = {} . A = {a} . B = {b} . C = . D = .",
            contexts.join(" | ")
        )
    });
    texts
        .filter_map(|text| load(&text).map(|syntax| (text, syntax)))
        .take(count)
}
