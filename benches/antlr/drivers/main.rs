//! Parses the files on the command line again and again, and prints the nanoseconds of CPU time for one round, at best.

#![deny(warnings)]

mod parser;

use std::{env, fs, hint};

const WARM_UP: u64 = 200_000_000;
const TURN: u64 = 100_000_000;
const TURNS: usize = 20;

fn cpu_time() -> u64 {
    let figures = fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    figures.split(' ').next().unwrap().parse().unwrap()
}

fn time_of_round(inputs: &[String], duration: u64) -> u64 {
    let start = cpu_time();
    let mut rounds = 0;
    // The batches grow, so that reading the clock does not count.
    while cpu_time() - start < duration {
        let batch = 1 + rounds / 4;
        for input in (0..batch).flat_map(|_| inputs) {
            let arena = bumpalo::Bump::new();
            hint::black_box(parser::parse(&arena, input).unwrap());
        }
        rounds += batch;
    }
    (cpu_time() - start) / rounds
}

fn main() {
    let inputs: Vec<String> = (env::args().skip(1))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    time_of_round(&inputs, WARM_UP);
    let turns = (0..TURNS).map(|_| time_of_round(&inputs, TURN));
    println!("{}", turns.min().unwrap());
}
