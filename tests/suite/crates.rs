//! Crates that use elr from their build scripts: the tutorial's and the examples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::docs::run_page;
use crate::support::{Folder, Run, files, repo};

/// A folder in which `elr` is this repository, and whose crates share their compiled dependencies.
static HOME: LazyLock<PathBuf> = LazyLock::new(|| {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("users");
    fs::create_dir_all(home.join(".cargo")).unwrap();
    let config = "build.target-dir = \"target\"\nnet.offline = true\nprofile.dev.debug = false\nprofile.dev.incremental = false\n";
    fs::write(home.join(".cargo/config.toml"), config).unwrap();
    _ = fs::remove_file(home.join("elr"));
    std::os::unix::fs::symlink(repo(""), home.join("elr")).unwrap();
    home
});

fn new_crate() -> Folder {
    let folder = Folder::inside(&HOME);
    folder.write("Cargo.lock", fs::read(repo("Cargo.lock")).unwrap());
    folder
}

/// A copy of a folder of the repository, whose paths to the repository's root lead there still.
pub fn copy_of(source: &str, up: &str) -> Folder {
    let (folder, source) = (new_crate(), repo(source));
    let copied = files(Path::new(&source), &["rs", "toml", "elr", "ebnf", "abnf"]).into_iter();
    for file in copied.filter(|file| !file[source.len()..].contains("/target/")) {
        let text = fs::read_to_string(&file).unwrap().replace(
            &format!("\"{up}"),
            &format!("\"{}", HOME.join("elr").display()),
        );
        folder.write(&file[source.len() + 1..], text);
    }
    folder
}

pub fn cargo(folder: &Folder, arguments: &[&str]) -> Run {
    folder.run(Command::new(env!("CARGO")).args(arguments), b"")
}

#[test]
fn the_tutorial_ends_in_a_working_interpreter() {
    assert!(run_page(&repo("doc/tutorial.md"), &new_crate()) >= 4);
}

#[test]
fn the_examples_run() {
    let folder = copy_of("examples", "../..");
    let run = |name: &str, argument: &str| {
        cargo(&folder, &["run", "--quiet", "-p", name, "--", argument])
    };
    let calculator = run("calculator", "-2 ^ 2 ^ 3 + 2 * (3 + 4)");
    assert_eq!((&*calculator.stdout, &*calculator.stderr), ("-242\n", ""));
    assert_eq!(
        run("calculator", "1 + 1 / 0").stderr,
        "bytes 4..9 have no finite value\n"
    );
    assert_eq!(
        run("postfix", "a - b - (c + d) * e").success(),
        "a b - c d + e * -\n"
    );
    let primes = run("pl0", &repo("ebnf-grammars/programs/primes.pl0")).success();
    assert_eq!(primes.replace('\n', " "), "2 3 5 7 11 13 17 19 23 29 ");

    // A build script runs again when its grammar changes, and shows the messages of the command line.
    folder.write("postfix/src/infix.elr", "Expr = Expr \"+\" Expr | \"n\" .");
    let failure = run("postfix", "n");
    assert!(
        failure.status != 0 && failure.stderr.contains("--> src/infix.elr:1:"),
        "{}",
        failure.stderr
    );
}
