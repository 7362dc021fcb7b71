//! Runs LALRPOP, Bison and flex on the files of `grammars/`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=grammars");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop("json", "#[table_driven]", &out.join("json_tables.lalrpop"))?;
    lalrpop("json", "#[recursive_ascent]", &out.join("json_ascent.lalrpop"))?;
    lalrpop("lua", "#[table_driven]", &out.join("lua.lalrpop"))?;

    let mut c = cc::Build::new();
    for language in ["json", "lua"] {
        let (parser, scanner) = (out.join(format!("{language}.tab.c")), out.join(format!("{language}.lex.c")));
        run(Command::new("bison")
            .args(["-Wno-conflicts-rr", "-d", "-o"])
            .arg(&parser)
            .arg(format!("grammars/{language}.y")))?;
        run(Command::new("flex").args(["-8", "-Cf", "-o"]).arg(&scanner).arg(format!("grammars/{language}.l")))?;
        c.file(parser).file(scanner);
    }
    Ok(c.include("grammars").include(&out).opt_level(3).warnings(false).try_compile("bison_peers")?)
}

/// Generates a parser beside `copy`, with the back end that `attribute` names.
fn lalrpop(language: &str, attribute: &str, copy: &Path) -> Outcome {
    let grammar = fs::read_to_string(format!("grammars/{language}.lalrpop"))?;
    fs::write(copy, grammar.replace("\ngrammar<", &format!("\n{attribute}\ngrammar<")))?;
    lalrpop::Configuration::new().process_file(copy)
}

fn run(command: &mut Command) -> Outcome {
    let status = command.status().map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} failed").into()) }
}
