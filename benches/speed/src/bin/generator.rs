//! Generating a parser from PostgreSQL's grammar, beside Bison.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use speed::process::{best, cost, elr};
use speed::{Result, arguments, head, rounds, save, scratch};

/// Enough of a lexer to generate a parser: each name that `elr init` finds undefined is a keyword.
fn overlay(grammar: &Path) -> Result<PathBuf> {
    let draft = String::from_utf8(elr(&[&"init", &grammar])?.output()?.stdout)?;
    let mut overlay = String::from("IDENT = /[A-Za-z_][A-Za-z0-9_]*/ .\n");
    for line in draft.lines() {
        if line.starts_with("%keywords") {
            overlay += &format!("{line}\n");
        } else if let Some((name, _)) = line.split_once(" = /").filter(|&(name, _)| name != "IDENT") {
            overlay += &format!("%keywords {name}\n");
        }
    }
    save("postgres.elr", &overlay)
}

fn main() -> Result<()> {
    let [postgres] = arguments()?;
    let bison = |options: &[&str]| {
        let mut bison = Command::new("bison");
        bison.args(options).arg("-o").arg(scratch("postgres.c")).arg(&postgres);
        bison
    };
    let overlay = overlay(&postgres)?;
    let generate = |output: &str, options: &[&str]| -> Result<Command> {
        let mut command = elr(&[&"generate", &postgres, &"--with", &overlay, &"-o", &scratch(output)])?;
        command.args(options);
        Ok(command)
    };
    // Each has a name, a command, and the file that it writes.
    let jobs = [
        ("`bison`", bison(&[]), Some("postgres.c")),
        ("`elr generate`", generate("postgres.rs", &[])?, Some("postgres.rs")),
        ("`elr generate --omit actions,walk`", generate("lean.rs", &["--omit", "actions,walk"])?, Some("lean.rs")),
        ("`bison -fsyntax-only`", bison(&["-fsyntax-only"]), None),
        ("`elr check`", elr(&[&"check", &postgres])?, None),
    ];
    let costs = best(rounds(5), jobs.each_ref(), |(_, command, _)| cost(command, 0))?;
    println!("\n### Generating PostgreSQL's parser");
    head(&["Command", "ms", "Peak MiB", "Time ÷ first row", "Memory ÷ first row", "Output, MB"], 1);
    for ((name, _, output), cost) in jobs.iter().zip(costs) {
        let time = cost.seconds / costs[0].seconds;
        let memory = cost.mebibytes / costs[0].mebibytes;
        let size = match output {
            Some(file) => format!("{:.2}", fs::metadata(scratch(file))?.len() as f64 / 1e6),
            None => String::new(),
        };
        println!("| {name} | {cost} | {time:.2} | {memory:.1} | {size} |");
    }
    Ok(())
}
