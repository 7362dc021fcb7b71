//! What releases promise: their library, their flags, their JSON keys, their grammars and their generated code.
//!
//! `tests/release/` has a folder for each release, which is never edited afterwards.
//! A snapshot here may gain lines, but it may not lose or change one.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use quote::ToTokens;
use serde_json::Value;
use syn::{ImplItem, Item, Visibility};

use crate::docs::run_page;
use crate::support::{Folder, files, repo};

#[test]
fn grammars_and_commands_of_each_release_work() {
    for page in files(Path::new(&repo("tests/release")), &["md"]) {
        assert!(run_page(&page, &Folder::new()) > 0);
    }
}

#[test]
#[cfg(unix)]
fn the_crate_of_each_release_works() {
    if !crate::support::has_time() {
        return;
    }
    for release in fs::read_dir(repo("tests/release")).unwrap() {
        let folder = crate::crates::copy_of(
            &format!("tests/release/{}", release.unwrap().file_name().display()),
            "../../..",
        );
        crate::crates::cargo(&folder, &["run", "--quiet"]).success();
    }
}

#[test]
fn library() {
    let sources = files(Path::new(&repo("src/api")), &["rs"]).into_iter();
    let sources = sources.chain(
        [
            "lib.rs",
            "notation/kind.rs",
            "source/cancel.rs",
            "source/limits.rs",
        ]
        .map(|file| repo(&format!("src/{file}"))),
    );
    let is_public = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let mut lines = BTreeSet::new();
    for item in sources.flat_map(|file| {
        syn::parse_file(&fs::read_to_string(file).unwrap())
            .unwrap()
            .items
    }) {
        match item {
            Item::Struct(item) if is_public(&item.vis) => {
                assert!(!item.fields.iter().any(|field| is_public(&field.vis)));
                lines.insert(format!("struct {}", item.ident));
            }
            Item::Enum(item) if is_public(&item.vis) => {
                assert!(
                    item.attrs
                        .iter()
                        .any(|attribute| attribute.path().is_ident("non_exhaustive"))
                );
                let variants = item.variants.iter();
                lines.extend(variants.map(|one| {
                    format!(
                        "enum {}: {} {}",
                        item.ident,
                        one.ident,
                        one.fields.to_token_stream()
                    )
                }));
            }
            Item::Fn(item) if is_public(&item.vis) => {
                lines.insert(item.sig.to_token_stream().to_string());
            }
            Item::Impl(item) => {
                for member in &item.items {
                    if let ImplItem::Fn(function) = member
                        && is_public(&function.vis)
                    {
                        lines.insert(format!(
                            "impl {}: {}",
                            item.self_ty.to_token_stream(),
                            function.sig.to_token_stream()
                        ));
                    }
                }
            }
            _ => {}
        }
    }
    insta::assert_snapshot!(
        lines
            .iter()
            .map(|line| line.trim_end())
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn flags() {
    let folder = Folder::new();
    let mut lines = BTreeSet::new();
    for command in [
        "check",
        "parse",
        "generate",
        "inspect",
        "diagram",
        "report",
        "convert",
        "transform",
        "sample",
        "init",
        "completions",
        "test",
        "fmt",
        "lsp",
        "dialect",
        "runtime",
    ] {
        let help = folder.elr(&[command, "-h"]).success();
        let options = help
            .lines()
            .map(str::trim_start)
            .filter(|line| line.starts_with('-'));
        lines.extend(
            options
                .filter_map(|line| line.split("  ").next())
                .map(|flag| format!("{command} {flag}")),
        );
    }
    insta::assert_snapshot!(Vec::from_iter(lines).join("\n"));
}

#[test]
fn json_keys() {
    fn collect(command: &str, value: &Value, keys: &mut BTreeSet<String>) {
        value
            .as_array()
            .into_iter()
            .flatten()
            .for_each(|item| collect(command, item, keys));
        for (key, value) in value.as_object().into_iter().flatten() {
            keys.insert(format!("{command}: {key}"));
            match (key.as_str(), value) {
                // The keys inside these are the grammar's symbols.
                ("transitions" | "action" | "goto" | "rows", _) => {}
                ("rules", Value::Object(by_name)) => by_name
                    .values()
                    .for_each(|rule| collect(command, rule, keys)),
                _ => collect(command, value, keys),
            }
        }
    }
    let folder = Folder::with_grammar("S = { w } [ \"!\" ] ( \"?\" | \".\" ) .\nw = /[a-z]+/ .");
    folder.write("ambiguous.elr", "E = E \"+\" E | \"n\" .");
    folder.write("forks.elr", "%glr\nS = { A | B } . A = /./ . B = A .");
    let mut keys = BTreeSet::new();
    for command in [
        "parse g.elr --format json",
        "parse g.elr --format json --trace",
        "parse forks.elr --format json",
        "check ambiguous.elr --json",
        "check forks.elr --json",
        "inspect g.elr --json",
        "inspect g.elr --sets --json",
        "inspect g.elr --table ll --json",
        "inspect g.elr --table lalr --json",
        "inspect g.elr --machine reduced --json",
        "sample g.elr --count 1 --json",
        "inspect g.elr --machine minimal --k 1 --json",
    ] {
        let run = folder.elr_with_input(&command.split(' ').collect::<Vec<_>>(), "a % b");
        collect(
            &command[..command.find(' ').unwrap()],
            &serde_json::from_str(&run.stdout).unwrap(),
            &mut keys,
        );
    }
    insta::assert_snapshot!(Vec::from_iter(keys).join("\n"));
}
