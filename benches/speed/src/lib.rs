//! What the sections of the benchmark share. Each section is a binary, which `benches/run` calls from the root of the
//! repository with the files it needs from outside.

pub mod inputs;
pub mod process;
pub mod race;
pub mod sexp;

use std::path::{Path, PathBuf};
use std::{env, fs};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How often each measure is taken: `ROUNDS`, or else `usual`.
pub fn rounds(usual: usize) -> usize {
    env::var("ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(usual).max(1)
}

/// The `N` arguments of a section.
pub fn arguments<const N: usize>() -> Result<[PathBuf; N]> {
    let arguments: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    Ok(arguments.try_into().map_err(|_| "call this through `benches/run`")?)
}

/// A path in the folder for generated modules and inputs.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("SPEED_WORK")).join(name)
}

/// Writes a file to that folder.
pub fn save(name: &str, text: &str) -> Result<PathBuf> {
    fs::write(scratch(name), text)?;
    Ok(scratch(name))
}

/// Prints the head of a table whose first `words` columns are text, and the others figures.
pub fn head(columns: &[&str], words: usize) {
    let rule: String = (0..columns.len()).map(|column| if column < words { "---|" } else { "---:|" }).collect();
    println!("\n| {} |\n|{rule}", columns.join(" | "));
}
