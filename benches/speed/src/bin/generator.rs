//! `elr check` on large grammars, beside Bison on PostgreSQL's.

use std::process::Command;

use speed::process::{best, cost, elr};
use speed::{Result, arguments, head, rounds, scratch};

fn main() -> Result<()> {
    let [postgres, sparql] = arguments()?;
    let bison = |options: &[&str]| {
        let mut bison = Command::new("bison");
        bison.args(options).arg("-o").arg(scratch("postgres.c")).arg(&postgres);
        bison
    };
    let jobs = [
        ("`bison postgres.y`", bison(&[])),
        ("`bison -fsyntax-only postgres.y`", bison(&["-fsyntax-only"])),
        ("`elr check postgres.y`", elr(&[&"check", &postgres])?),
        (
            "`elr check sparql.ebnf --with sparql.elr`",
            elr(&[&"check", &sparql, &"--with", &"ebnf-grammars/overlays/sparql.elr"])?,
        ),
    ];
    let costs = best(rounds(5), jobs.each_ref(), |(_, command)| cost(command, 0))?;
    println!("\n### The generator");
    head(&["Command", "ms", "Peak MiB", "Time ÷ first row", "Memory ÷ first row"], 1);
    for ((name, _), cost) in jobs.iter().zip(costs) {
        let (time, memory) = (cost.seconds / costs[0].seconds, cost.mebibytes / costs[0].mebibytes);
        println!("| {name} | {cost} | {time:.3} | {memory:.2} |");
    }
    Ok(())
}
