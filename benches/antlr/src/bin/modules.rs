//! Generates a module for each of some grammars of antlr/grammars-v4, and sees that it compiles
//! without a warning. Given ANTLR's jar, it also races the module against ANTLR's parser in Java.

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use antlr_grammars::language::{Language, companion};

const USAGE: &str = "usage: modules ELR [--race ANTLR-COMPLETE.jar] FOLDER…";

const MANIFEST: &str = r#"
[package]
name = "driver"
edition = "2021"

[dependencies]
bumpalo = "3"
"#;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let (elr, jar, folders) = match &arguments[..] {
        [elr, flag, jar, folders @ ..] if flag == Path::new("--race") => (elr, Some(jar), folders),
        [elr, folders @ ..] if !folders.is_empty() => (elr, None, folders),
        _ => return Err(USAGE.into()),
    };
    let package = tempfile::tempdir()?;
    fs::create_dir(package.path().join("src"))?;
    fs::write(package.path().join("Cargo.toml"), MANIFEST)?;
    fs::write(
        package.path().join("src/main.rs"),
        include_str!("../../drivers/main.rs"),
    )?;
    for folder in folders {
        match try_language(folder, elr, jar.map(PathBuf::as_path), package.path()) {
            Ok(result) => println!("{}\t{result}", folder.display()),
            Err(error) => println!("{}\tFAILS\t{error}", folder.display()),
        }
    }
    Ok(())
}

fn try_language(folder: &Path, elr: &Path, jar: Option<&Path>, package: &Path) -> Outcome<String> {
    let language = Language::new(folder).ok_or("no grammar with examples")?;
    let suite = &language.suites[0];
    let module = package.join("src/parser.rs");
    let mut generate = Command::new(elr);
    generate.arg("generate").arg(&language.grammar);
    run(generate.args(["--start", &suite.start, "-o"]).arg(&module))?;

    let cargo = |arguments: &[&str]| {
        let mut cargo = Command::new("cargo");
        cargo.args(arguments).args(["--quiet", "--manifest-path"]);
        cargo.arg(package.join("Cargo.toml"));
        cargo
    };
    let Some(jar) = jar else {
        run(&mut cargo(&["check"]))?;
        return Ok(format!(
            "compiles\t{} kB",
            fs::metadata(module)?.len() / 1000
        ));
    };
    let mut inputs = suite.inputs.clone();
    inputs.retain(|input| companion(input, "errors").is_none());
    let ours: f64 = run(cargo(&["run", "--release"]).arg("--").args(&inputs))?.parse()?;
    let theirs = time_of_antlr(&language, jar, &inputs)?;
    let mut bytes = 0.0;
    for input in &inputs {
        bytes += fs::metadata(input)?.len() as f64;
    }
    let speed = |nanoseconds: f64| 1000.0 * bytes / nanoseconds;
    Ok(format!(
        "{bytes} bytes\telr {:.1} MB/s\tANTLR {:.1} MB/s\t{:.1} times as fast",
        speed(ours),
        speed(theirs),
        theirs / ours
    ))
}

/// The nanoseconds that ANTLR's warm parser takes for all `inputs`.
fn time_of_antlr(language: &Language, jar: &Path, inputs: &[PathBuf]) -> Outcome<f64> {
    let out = tempfile::tempdir()?;
    let stem = language.grammar.file_stem().and_then(OsStr::to_str);
    let stem = stem.ok_or("the grammar has no name")?;
    let lexer_grammar = Some(language.folder.join(stem.replace("Parser", "Lexer.g4")));
    let lexer_grammar = lexer_grammar.filter(|path| path.is_file());
    let name = stem
        .strip_suffix("Parser")
        .filter(|_| lexer_grammar.is_some());
    let name = name.unwrap_or(stem);

    let mut tool = Command::new("java");
    tool.arg("-jar")
        .arg(jar)
        .args(["-no-listener", "-Xexact-output-dir", "-o"]);
    run(tool
        .arg(out.path())
        .args(&lexer_grammar)
        .arg(&language.grammar))?;
    let driver = include_str!("../../drivers/Driver.java")
        .replace("THE_LEXER", &format!("{name}Lexer"))
        .replace("THE_PARSER", &format!("{name}Parser"))
        .replace("THE_START", &language.suites[0].start);
    let source = out.path().join("Driver.java");
    fs::write(&source, driver)?;
    let classes = env::join_paths([jar, out.path()])?;
    run(Command::new("javac").arg("-cp").arg(&classes).arg(source))?;
    let mut java = Command::new("java");
    Ok(run(java.arg("-cp").arg(&classes).arg("Driver").args(inputs))?.parse()?)
}

/// What the command prints, or its first error.
fn run(command: &mut Command) -> Outcome<String> {
    let finished = command.output()?;
    if finished.status.success() {
        return Ok(String::from_utf8_lossy(&finished.stdout).trim().to_owned());
    }
    let messages = String::from_utf8_lossy(&finished.stderr);
    let from_error = messages
        .find("error")
        .map_or(&*messages, |at| &messages[at..]);
    Err(from_error
        .lines()
        .take(3)
        .collect::<Vec<_>>()
        .join(" ")
        .into())
}
