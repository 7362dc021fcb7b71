//! What the Lua parsers cost to build: the size of the generated source, and one `rustc` for each alone.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use speed::process::{best, cost};
use speed::{Result, head, rounds, scratch};

/// The optimised build of a library, from the list that Cargo printed.
fn library(name: &str) -> Result<String> {
    for line in fs::read_to_string(scratch("artifacts.json"))?.lines() {
        let artifact: Value = serde_json::from_str(line)?;
        if artifact["target"]["name"] == name && artifact["profile"]["opt_level"] == "3" {
            return Ok(artifact["filenames"][0].as_str().ok_or("an artifact without a file")?.to_owned());
        }
    }
    Err(format!("Cargo did not build {name}").into())
}

/// Compiles a file as the library `name`, with the optimisation of Cargo's release profile.
fn rustc(name: &str, root: &Path, libraries: &[&str]) -> Result<Command> {
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=lib", "--crate-name", name, "-Copt-level=3", "-Cembed-bitcode=no"]);
    rustc.arg(root).arg("--out-dir").arg(scratch("")).env("OUT_DIR", peers::OUT_DIR);
    for name in libraries {
        let file = library(name)?;
        rustc.arg("-L").arg(Path::new(&file).with_file_name("")).arg("--extern").arg(format!("{name}={file}"));
    }
    Ok(rustc)
}

/// Compiles a module whose runtime is the library `rt`.
fn sharing(module: &Path) -> Result<Command> {
    let mut command = rustc("lua", module, &["bumpalo"])?;
    command.arg("--extern").arg(format!("rt={}", scratch("librt.rlib").display()));
    Ok(command)
}

fn main() -> Result<()> {
    let modules = [
        ("elr", scratch("lua_full.rs")),
        ("elr, the shared runtime alone", scratch("rt.rs")),
        ("elr, `--runtime`", scratch("lua_sharing.rs")),
        ("and `--tree compact --omit actions,walk`", scratch("lua_lean.rs")),
        ("and `--omit short-cuts`", scratch("lua_tables.rs")),
        ("LALRPOP with logos", Path::new(peers::OUT_DIR).join("lua.rs")),
    ];
    let lalrpop = Path::new("benches/speed/peers/src/lua/lalrpop/mod.rs");
    let commands = [
        rustc("lua", &modules[0].1, &["bumpalo"])?,
        rustc("rt", &modules[1].1, &["bumpalo"])?,
        sharing(&modules[2].1)?,
        sharing(&modules[3].1)?,
        sharing(&modules[4].1)?,
        rustc("lua", lalrpop, &["bumpalo", "lalrpop_util", "logos"])?,
    ];
    let costs = best(rounds(3), commands, |command| cost(command, 0))?;
    println!("\n### Building the Lua parser");
    head(&["Generator", "Source, kB", "Compile time, s", "Peak MiB"], 1);
    for ((name, module), cost) in modules.iter().zip(costs) {
        let size = fs::metadata(module)?.len() / 1000;
        println!("| {name} | {size} | {:.1} | {:.0} |", cost.seconds, cost.mebibytes);
    }
    Ok(())
}
