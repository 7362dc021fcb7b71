//! Makes one seeded token edit in a JSON file at a time, and lets both parsers recover from it.
//!
//! Arguments: the number of edits, and the folder of the files.

mod peer;

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

use std::ops::Range;
use std::time::{Duration, Instant};
use std::{env, fs};

use bumpalo::Bump;
use fastrand::Rng;

/// A parse is timed this often, and the quickest run counts.
const RUNS: usize = 3;

/// The places of the tokens in a text that has only JSON's tokens, in any order.
fn places(text: &str) -> Vec<Range<usize>> {
    let (bytes, mut places, mut end) = (text.as_bytes(), Vec::new(), 0);
    while let Some(gap) = bytes[end..].iter().position(|byte| !byte.is_ascii_whitespace()) {
        let start = end + gap;
        end = start + 1;
        if bytes[start] == b'"' {
            while bytes[end] != b'"' {
                end += 1 + usize::from(bytes[end] == b'\\');
            }
            end += 1;
        } else if !b"{}[],:".contains(&bytes[start]) {
            end += bytes[end..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
        }
        places.push(start..end);
    }
    places
}

/// The edit of `tests/suite/recovery.rs`.
fn edit(text: &str, tokens: &[Range<usize>], rng: &mut Rng) -> String {
    let (at, other) = (rng.choice(tokens).unwrap(), &text[rng.choice(tokens).unwrap().clone()]);
    let (new, resume) = rng.choice([("", at.end), (other, at.start), (other, at.end)]).unwrap();
    format!("{} {new} {}", &text[..at.start], &text[resume..])
}

/// For each broken file, the number of errors and the time.
#[derive(Default)]
struct Tally(Vec<(usize, Duration)>);

impl Tally {
    fn add(&mut self, parse: impl Fn() -> usize) {
        let run = |_| {
            let start = Instant::now();
            let errors = parse();
            (start.elapsed(), errors)
        };
        let (time, errors) = (0..RUNS).map(run).min().unwrap();
        self.0.extend((errors > 0).then_some((errors, time)));
    }

    fn print(mut self, name: &str) {
        self.0.sort_by_key(|&(_, time)| time);
        let (broken, single) = (self.0.len(), self.0.iter().filter(|it| it.0 == 1).count());
        let further = self.0.iter().map(|it| it.0 - 1).sum::<usize>();
        let mean = self.0.iter().map(|it| it.1).sum::<Duration>() / broken as u32;
        let (median, longest) = (self.0[broken / 2].1, self.0[broken - 1].1);
        println!("| {name} | {broken} | {single} | {further} | {median:.2?} | {mean:.2?} | {longest:.2?} |");
    }
}

fn main() {
    let edits = env::args().nth(1).map_or(1000, |count| count.parse().unwrap());
    let folder = env::args().nth(2).unwrap_or("/usr/share/iso-codes/json".into());
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap());
    let files: Vec<_> = texts.map(|text| (places(&text), text)).collect();
    let (peer, mut rng) = (peer::Peer::new(), Rng::with_seed(6));
    let [mut ours, mut theirs, mut bare] = [(); 3].map(|()| Tally::default());
    for (tokens, text) in files.iter().cycle().take(edits) {
        let edited = edit(text, tokens, &mut rng);
        let tokens = peer.tokens(&edited);
        ours.add(|| json::parse_recovering(&Bump::new(), &edited).errors.len());
        theirs.add(|| peer.errors(&edited));
        bare.add(|| peer.bare_errors(&tokens));
    }
    println!("| Parser | Broken files | With one error | Follow-on errors | Median | Mean | Longest |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    ours.print("elr");
    theirs.print("grmtools with CPCT+");
    bare.print("The same, without lexing and tree");
}
