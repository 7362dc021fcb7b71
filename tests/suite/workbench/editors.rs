//! The files in `editors/`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{ELR, Folder, optional, repo, skip};

#[test]
fn neovim_shows_diagnostics_follows_a_name_and_formats() {
    let Some(setup) = optional(repo("editors/neovim/elr.lua")) else {
        return;
    };
    if Command::new("nvim").arg("--version").output().is_err() {
        return skip("nvim");
    }
    let folder = Folder::new();
    folder.write("sums.abnf", "sum = term *(\"+\" term)\nterm = 1*DIGIT\n");
    folder.write(
        "o.elr",
        "// report: sums.abnf\n%token   term\nsum|=\"é\" tern.\n",
    );
    folder.write("visit.lua", include_str!("visit.lua"));

    let others = std::env::var_os("PATH").unwrap_or_default();
    let own = Path::new(ELR).parent().unwrap().to_owned();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&others)));
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(setup);
    neovim
        .args(["o.elr", "-c", "luafile visit.lua"])
        .env("PATH", path.unwrap());
    for variable in [
        "XDG_CACHE_HOME",
        "XDG_STATE_HOME",
        "XDG_DATA_HOME",
        "XDG_CONFIG_HOME",
    ] {
        neovim.env(variable, folder.path());
    }
    let seen = folder.run(&mut neovim, b"").success();
    assert_eq!(
        serde_json::from_str::<Value>(&seen).unwrap(),
        json!({
            "marked": "tern",
            "formatted": ["// report: sums.abnf", "%token term", "sum |= \"é\" tern ."],
            "definition": {"file": "sums.abnf", "line": 2},
        })
    );
}

#[test]
fn the_extension_names_files_that_exist() {
    let Some(folder) = optional(repo("editors/vscode")) else {
        return;
    };
    let read = |name: &str| -> Value {
        serde_json::from_str(&fs::read_to_string(folder.join(name)).unwrap()).unwrap()
    };
    let manifest = read("package.json");
    let contributes = &manifest["contributes"];
    assert!(folder.join(manifest["main"].as_str().unwrap()).is_file());
    read(
        contributes["languages"][0]["configuration"]
            .as_str()
            .unwrap(),
    );
    let grammar = read(contributes["grammars"][0]["path"].as_str().unwrap());
    assert_eq!(
        grammar["scopeName"],
        contributes["grammars"][0]["scopeName"]
    );
}
