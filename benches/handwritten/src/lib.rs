//! Runs a generated parser and a hand-written crate in turns on the same real files.
//!
//! Each language is a binary, which gets the files as its arguments and prints one row of a table.

use std::cell::RefCell;
use std::error::Error;
use std::hint::black_box;
use std::time::Duration;
use std::{env, fs};

use bumpalo::Bump;
use cpu_time::ThreadTime;

/// Parses a text into an arena, and says whether it is a sentence.
pub type Ours = fn(&Bump, &str) -> bool;
/// Parses a text and drops the result.
pub type Peer = fn(&str) -> bool;

pub struct Race {
    pub language: &'static str,
    pub peer_name: &'static str,
    pub peer: Peer,
    /// The modules with the full and with the compact tree.
    pub ours: [Ours; 2],
}

/// Whether `result` is a success. The compiler has to assume that all of it is looked at.
pub fn accepted<T, E>(result: Result<T, E>) -> bool {
    black_box(result).is_ok()
}

/// Parses with one parser for all files, as tree-sitter's users do.
pub fn tree_sitter_accepts(language: tree_sitter::Language, text: &str) -> bool {
    thread_local! {
        static PARSER: RefCell<tree_sitter::Parser> = RefCell::default();
    }
    PARSER.with_borrow_mut(|parser| {
        if parser.language().is_none() && parser.set_language(&language).is_err() {
            return false;
        }
        let tree = parser.parse(text, None);
        tree.is_some_and(|tree| !tree.root_node().has_error())
    })
}

/// Includes the two modules that `benches/run` has generated for a language, as `OURS`.
#[macro_export]
macro_rules! generated {
    ($name:literal) => {
        mod full {
            include!(concat!(env!("SPEED_WORK"), "/", $name, "_full.rs"));
        }

        mod compact {
            include!(concat!(env!("SPEED_WORK"), "/", $name, "_compact.rs"));
        }

        const OURS: [$crate::Ours; 2] = [
            |arena, text| $crate::accepted(full::parse(arena, text)),
            |arena, text| $crate::accepted(compact::parse(arena, text)),
        ];
    };
}

impl Race {
    pub fn run(&self) -> Result<(), Box<dyn Error>> {
        let texts = self.texts()?;
        let bytes = texts.iter().map(String::len).sum::<usize>() as f64;
        let rounds = env::var("ROUNDS").map_or(Ok(15), |rounds| rounds.parse())?;
        let speed = |time: Duration| bytes / 1e6 / time.as_secs_f64();
        // The machine's speed changes from moment to moment, so each round gives a ratio of its own.
        let mut peer_speeds = Vec::new();
        let mut ratios = [Vec::new(), Vec::new()];
        for _ in 0..rounds {
            let peer_speed = speed(time(&texts, self.peer));
            peer_speeds.push(peer_speed);
            for (ratios, parse) in ratios.iter_mut().zip(self.ours) {
                let our_speed = speed(time(&texts, |text| parse(&Bump::new(), text)));
                ratios.push(our_speed / peer_speed);
            }
        }
        print!("| {} | `{}` ", self.language, self.peer_name);
        print!(
            "| {} | {:.2} | {:.0} ",
            texts.len(),
            bytes / 1e6,
            median(peer_speeds)
        );
        for (ratios, parse) in ratios.into_iter().zip(self.ours) {
            let tree: usize = texts.iter().map(|text| tree_bytes(parse, text)).sum();
            print!("| {:.2} | {:.1} ", median(ratios), tree as f64 / bytes);
        }
        println!("|");
        Ok(())
    }

    /// The files among the arguments that all three parsers accept.
    fn texts(&self) -> Result<Vec<String>, Box<dyn Error>> {
        let mut texts = Vec::new();
        let mut disputed = 0;
        for path in env::args().skip(1) {
            let Ok(text) = String::from_utf8(fs::read(&path)?) else {
                continue;
            };
            let ours = self.ours.map(|parse| parse(&Bump::new(), &text));
            match (ours, (self.peer)(&text)) {
                ([true, true], true) => texts.push(text),
                ([false, false], false) => {}
                _ => disputed += 1,
            }
        }
        if disputed > 0 {
            eprintln!("{}: left out {disputed} files that only some parsers accept", self.language);
        }
        if texts.is_empty() {
            return Err("no file is left".into());
        }
        Ok(texts)
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

fn time(texts: &[String], parse: impl Fn(&str) -> bool) -> Duration {
    let start = ThreadTime::now();
    for text in texts {
        assert!(parse(text));
    }
    start.elapsed()
}

/// What the tree takes of its arena.
fn tree_bytes(parse: Ours, text: &str) -> usize {
    let mut arena = Bump::new();
    parse(&arena, text);
    arena.iter_allocated_chunks().map(<[_]>::len).sum()
}
