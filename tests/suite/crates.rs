//! Crates that use elr from their build scripts: the tutorial's and the examples.
//!
//! These compile elr once more, so they run only with `CI` or `ELR_ALL_TESTS` set.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::docs::run_page;
use crate::support::{Folder, Run, files, has_time, optional, repo};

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

pub fn new_crate() -> Folder {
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
    if !has_time() {
        return;
    }
    assert!(run_page(&repo("doc/tutorial.md"), &new_crate()) >= 4);
}

#[test]
fn the_examples_run() {
    if !has_time() {
        return;
    }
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

    the_repl_reads_on_while_its_input_is_incomplete(&folder);
    the_lint_shows_its_findings(&folder);
    the_formatter_is_idempotent(&folder);

    // A build script runs again when its grammar changes, and shows the messages of the command line.
    folder.write("postfix/src/infix.elr", "Expr = Expr \"+\" Expr | \"n\" .");
    let failure = run("postfix", "n");
    assert!(
        failure.status != 0 && failure.stderr.contains("--> src/infix.elr:1:"),
        "{}",
        failure.stderr
    );
}

fn the_repl_reads_on_while_its_input_is_incomplete(examples: &Folder) {
    let session = "let x = 1 +\n2\n(x /* not\nyet */\n* 2)\nsay \"a\nb\"\n1 2\n";
    let mut repl = Command::new(env!("CARGO"));
    let run = examples.run(
        repl.args(["run", "--quiet", "-p", "repl"]),
        session.as_bytes(),
    );
    let printed = run.success();
    assert!(
        printed.starts_with("> . > . . 6\n> . a\nb\n> expected "),
        "{printed}"
    );
}

fn lua_tool(examples: &Folder, name: &str, files: &[&str]) -> Run {
    cargo(
        examples,
        &[&["run", "--quiet", "--bin", name, "--"], files].concat(),
    )
}

fn the_lint_shows_its_findings(examples: &Folder) {
    let program = "t = { a = 1, a = 2 }\nif t.a then f(1 elseif t . a then t[1] = t[ 1 ] end\n";
    examples.write("lint.lua", program);
    let run = lua_tool(examples, "lua-lint", &["lint.lua"]);
    insta::assert_snapshot!("lua_lint", run.transcript());
}

/// The formatter itself refuses to write a file whose tree or comments would change.
fn the_formatter_is_idempotent(examples: &Folder) {
    let untidy = "-- top\nlocal x<const> =- -1;;\n\n\nfunction t . f (a,...) --[[ in ]] if a then\n\
        return{a=#a,[ [[k]] ]=f(a+\n1)}\n-- last\nelse ::l:: end\nend";
    examples.write("untidy.lua", untidy);
    let mut paths = vec![examples.path().join("untidy.lua")];
    let penlight = optional("/usr/share/lua/5.1/pl").map(|folder| files(&folder, &["lua"]));
    for (index, file) in penlight.into_iter().flatten().enumerate() {
        let name = format!("{index}.lua");
        examples.write(&name, fs::read(file).unwrap());
        paths.push(examples.path().join(name));
    }
    let format = || {
        let paths: Vec<_> = paths.iter().map(|path| path.to_str().unwrap()).collect();
        lua_tool(examples, "lua-format", &paths).success();
        Vec::from_iter(paths.iter().map(|path| fs::read_to_string(path).unwrap()))
    };
    let once = format();
    assert!(format() == once);
    insta::assert_snapshot!("lua_format", once[0]);
}
