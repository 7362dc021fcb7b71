//! Generates the JSON parser with the binary that `ELR` names, or with `elr`.

use std::env;
use std::path::Path;
use std::process::Command;

const GRAMMAR: &str = "../../ebnf-grammars/json.elr";

fn main() {
    let elr = env::var("ELR").unwrap_or("elr".into());
    println!("cargo::rerun-if-env-changed=ELR\ncargo::rerun-if-changed={elr}\ncargo::rerun-if-changed={GRAMMAR}");
    let module = Path::new(&env::var("OUT_DIR").unwrap()).join("json.rs");
    let status = Command::new(elr).args(["generate", GRAMMAR, "-o"]).arg(module).status();
    assert!(status.expect("install elr, or set ELR to its path").success());
}
