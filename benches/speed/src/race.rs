//! Runs the parsers of one language in turns on the same inputs, once they agree on what the inputs hold.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use bumpalo::Bump;
use cpu_time::ThreadTime;
use peers::{Digest, Parse};

use crate::process::{Cost, best};
use crate::{Result, head, rounds};

/// The least time for which a parser repeats its input in one round.
const TURN: Duration = Duration::from_millis(40);

/// The first argument of a child process that parses once.
const ONCE: &str = "--once";

/// Named parsers. The first is ours, and the others are compared with it.
pub type Parsers<'a> = &'a [(&'a str, Parse)];

/// Builds the trees of all texts in one arena.
fn parse_all(parse: Parse, arena: &Bump, texts: &[String], mut digest: Option<&mut Digest>) -> Result<()> {
    Ok(texts.iter().try_for_each(|text| parse(arena, text, digest.as_deref_mut()))?)
}

fn read(files: &[PathBuf]) -> Result<Vec<String>> {
    files.iter().map(|file| Ok(fs::read_to_string(file)?)).collect()
}

/// The digest that all parsers give.
fn agreed(parsers: Parsers, texts: &[String]) -> Result<String> {
    let mut agreed = None;
    for &(name, parse) in parsers {
        let mut digest = Digest::default();
        parse_all(parse, &Bump::new(), texts, Some(&mut digest)).map_err(|error| format!("{name}: {error}"))?;
        let first = agreed.get_or_insert_with(|| digest.to_string());
        if *first != digest.to_string() {
            return Err(format!("{name} saw {digest}, but {} saw {first}", parsers[0].0).into());
        }
    }
    Ok(agreed.ok_or("no parsers")?)
}

/// The best time of each parser. It is CPU time, as other work on the machine would hurt long parses most.
fn times(parsers: Parsers, texts: &[String]) -> Result<Vec<Duration>> {
    // With a new arena each time, only the largest tree would pay for fresh pages: `malloc` keeps those of the others.
    let (mut best, mut arena) = (vec![Duration::MAX; parsers.len()], Bump::new());
    for _ in 0..rounds(15) {
        for (best, &(_, parse)) in best.iter_mut().zip(parsers) {
            let turn = ThreadTime::now();
            // The first parse of a turn meets the caches and the heap as another parser left them.
            let mut parses = 0;
            while parses < 2 || turn.elapsed() < TURN {
                let start = ThreadTime::now();
                arena.reset();
                parse_all(parse, &arena, texts, None)?;
                *best = start.elapsed().min(*best);
                parses += 1;
            }
        }
    }
    Ok(best)
}

/// Prints the table for one input, which may be several files.
pub fn race(title: &str, parsers: Parsers, files: &[PathBuf]) -> Result<()> {
    let texts = read(files)?;
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    println!("\n### {title}\n\n{megabytes:.2} MB. Every parser saw {}.", agreed(parsers, &texts)?);
    let times = times(parsers, &texts)?;
    head(&["Parser", "MB/s", "The full tree is × as fast", "First parse, MB/s", "Peak MiB"], 1);
    for (index, ((name, _), time)) in parsers.iter().zip(&times).enumerate() {
        let [first] = best(rounds(5), [()], |()| once(Command::new(env::current_exe()?), index, files, true))?;
        let (cold, peak) = (megabytes / first.seconds, first.mebibytes);
        let (speed, ratio) = (megabytes / time.as_secs_f64(), time.div_duration_f64(times[0]));
        println!("| {name} | {speed:.0} | {ratio:.2} | {cold:.0} | {peak:.2} |");
    }
    Ok(())
}

/// The cost of one parse by a parser of `section`, in a process of its own. It must give the verdict `accepts`.
pub fn once(mut section: Command, parser: usize, files: &[PathBuf], accepts: bool) -> Result<Cost> {
    let output = section.arg(ONCE).arg(parser.to_string()).args(files).output()?;
    let (accepted, seconds, mebibytes): (bool, _, _) = serde_json::from_slice(&output.stdout)
        .map_err(|_| format!("{section:?}: {}: {}", output.status, String::from_utf8_lossy(&output.stderr)))?;
    if accepted != accepts {
        return Err(format!("{section:?} gave the wrong verdict").into());
    }
    Ok(Cost { seconds, mebibytes })
}

/// Does the child's part of [`once`] and returns true, if this process is such a child.
pub fn serve(parsers: Parsers) -> Result<bool> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [flag, parser, files @ ..] = &arguments[..] else { return Ok(false) };
    if flag != ONCE {
        return Ok(false);
    }
    let &(_, parse) = parsers.get(parser.parse::<usize>()?).ok_or("no such parser")?;
    let texts = read(&files.iter().map(PathBuf::from).collect::<Vec<_>>())?;
    // A parser that loads its grammar does so now. Then the kernel forgets the peak so far.
    _ = parse(&Bump::new(), "", None);
    fs::write("/proc/self/clear_refs", "5")?;
    let (before, start) = (peak_of_data()?, ThreadTime::now());
    let accepted = parse_all(parse, &Bump::new(), &texts, None).is_ok();
    let seconds = start.elapsed().as_secs_f64();
    println!("{}", serde_json::json!([accepted, seconds, (peak_of_data()? - before).max(0.0)]));
    Ok(true)
}

/// The peak of resident memory in MiB, without the pages of code.
fn peak_of_data() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let field = |name: &str| -> Result<f64> {
        let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_suffix("kB"));
        Ok(value.ok_or_else(|| format!("the kernel does not report {name}"))?.trim().parse()?)
    };
    Ok((field("VmHWM:")? - field("RssFile:")?) / 1024.0)
}
