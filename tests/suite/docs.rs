//! Runs the examples in the README and in `doc/`.
//!
//! A block opened with `file=NAME` is written to that file. In a `console` block, each line after
//! `$ ` is a shell command, and what follows is its output, in which `...` stands for any lines.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{ELR, Folder, files, repo};

/// The fenced blocks of a page, each with what follows its opening fence.
pub fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap();
    let mut lines = text.lines();
    let mut blocks = Vec::new();
    while let Some(info) = lines.find_map(|line| line.strip_prefix("```")) {
        let body = lines
            .by_ref()
            .take_while(|line| *line != "```")
            .flat_map(|line| [line, "\n"])
            .collect();
        blocks.push((info.to_owned(), body));
    }
    blocks
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
        .collect()
}

/// Runs the blocks of a page in `folder`, and gives the number of commands.
pub fn run_page(page: &str, folder: &Folder) -> usize {
    for file in files(
        Path::new(&repo("ebnf-grammars")),
        &["elr", "pl0", "pas", "dot", "txt", "railroad", "json"],
    ) {
        folder.write(&file[repo("").len()..], fs::read(&file).unwrap());
    }
    let path = format!(
        "{}:{}",
        Path::new(ELR).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let (mut count, mut faults) = (0, String::new());
    for (info, body) in blocks(page) {
        if let Some((_, name)) = info.split_once("file=") {
            folder.write(name, &body);
        }
        for example in format!("\n{body}")
            .split("\n$ ")
            .skip(1)
            .filter(|_| info == "console")
        {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let shell = |script: &str| {
                folder.run(
                    Command::new("sh").args(["-c", script]).env("PATH", &path),
                    b"",
                )
            };
            let run = shell(&format!("{{ {command}\n}} 2>&1"));
            // Pages may show the results before the messages.
            let apart = || shell(command);
            let fits = |text: &str| matches(&lines(expected), &lines(text));
            let is_same = fits(&run.stdout)
                || Some(apart()).is_some_and(|run| fits(&(run.stdout + &run.stderr)));
            if !is_same {
                faults += &format!("{page}: `{command}` printed:\n{}\n", run.stdout);
            }
            count += 1;
        }
    }
    assert!(faults.is_empty(), "{faults}");
    count
}

/// The tutorial needs a compiler, and is run with the other crates.
#[test]
fn examples_print_what_the_pages_show() {
    let pages = files(Path::new(&repo("doc")), &["md"])
        .into_iter()
        .chain([repo("README.md")]);
    let count: usize = pages
        .filter(|page| !page.ends_with("tutorial.md"))
        .map(|page| run_page(&page, &Folder::new()))
        .sum();
    assert!(count > 0);
}
