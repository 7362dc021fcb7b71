//! Go: are the generated parser's trees go/parser's, and is it linear?

mod outline;

mod go {
    include!(env!("GO_MODULE"));
}

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs, io::Write, thread};

use bumpalo::Bump;
use cpu_time::ThreadTime;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const MOST_DIFFERENCES_SHOWN: usize = 20;

struct File {
    path: PathBuf,
    text: String,
}

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [flag, copies, path] if flag == "--once" => once(copies.parse()?, path),
        [judge, library] => {
            let files = sources(library)?;
            scale(&format!("{library}/net/http/server.go"))?;
            if agree(judge, &files)? { Ok(()) } else { Err("some trees differ".into()) }
        }
        _ => Err("call this through `benches/go/run`".into()),
    }
}

/// The Go files of the library. Those under `testdata` are wrong on purpose.
fn sources(library: &str) -> Result<Vec<File>> {
    let walk = walkdir::WalkDir::new(library).sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(|it| it.file_name() != "testdata") {
        let path = entry?.into_path();
        if path.is_file() && path.extension().is_some_and(|it| it == "go") {
            let text = fs::read_to_string(&path)?;
            files.push(File { path, text });
        }
    }
    Ok(files)
}

/// One line of `outline.go` for each file.
fn judgements(judge: &str, files: &[File]) -> Result<String> {
    let mut child = Command::new(judge).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut names = child.stdin.take().ok_or("no pipe")?;
    let output = thread::scope(|scope| {
        scope.spawn(move || files.iter().try_for_each(|file| writeln!(names, "{}", file.path.display())));
        child.wait_with_output()
    })?;
    let lines = String::from_utf8(output.stdout)?;
    if lines.lines().count() != files.len() {
        return Err("the judge has not read all files".into());
    }
    Ok(lines)
}

fn agree(judge: &str, files: &[File]) -> Result<bool> {
    let mut differences = 0;
    let mut entries = 0;
    for (file, line) in files.iter().zip(judgements(judge, files)?.lines()) {
        let theirs: BTreeSet<String> = line.split_terminator(';').map(str::to_owned).collect();
        let arena = Bump::new();
        let ours = match go::parse(&arena, &file.text) {
            Ok(tree) => outline::outline(&tree, &file.text),
            Err(_) => BTreeSet::from(["-".to_owned()]),
        };
        entries += theirs.len();
        if let Some(first) = ours.symmetric_difference(&theirs).next() {
            differences += 1;
            if differences <= MOST_DIFFERENCES_SHOWN {
                let side = if ours.contains(first) { "elr" } else { "go/parser" };
                println!("{}: only {side} has `{first}`", file.path.display());
            }
        }
    }
    println!("{} files with {entries} statements, operations and calls; {differences} files differ.", files.len());
    Ok(differences == 0)
}

/// Parses one input at two sizes, each in a process of its own, so that peak memory can be told.
fn scale(path: &str) -> Result<()> {
    for copies in ["10", "100"] {
        if !Command::new(env::current_exe()?).args(["--once", copies, path]).status()?.success() {
            return Err("the large input was not parsed".into());
        }
    }
    Ok(())
}

/// Parses the file at `path` with its declarations repeated.
fn once(copies: usize, path: &str) -> Result<()> {
    let file = fs::read_to_string(path)?;
    let (head, declarations) = file.split_once("\n)\n").ok_or("the file has no imports")?;
    let text = format!("{head}\n)\n{}", declarations.repeat(copies));
    let before = peak_bytes()?;
    let start = ThreadTime::now();
    go::parse(&Bump::new(), &text)?;
    let nanoseconds = start.elapsed().as_nanos() as f64;
    let size = text.len() as f64;
    println!(
        "{:.1} MB in one file: {:.0} ns and {:.1} bytes of memory for each byte.",
        size / 1e6,
        nanoseconds / size,
        (peak_bytes()? - before) / size,
    );
    Ok(())
}

fn peak_bytes() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    Ok(line.ok_or("the kernel does not report peak memory")?.trim().parse::<f64>()? * 1024.0)
}
