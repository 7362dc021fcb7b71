//! Lua: the parser generated from the manual's grammar, and the peers.

use std::fs;

use peers::{Group, Parse};
use speed::race::{race, serve};
use speed::sexp::Shape;
use speed::{Result, arguments};

mod generated {
    include!(concat!(env!("SPEED_WORK"), "/lua.rs"));
}

const SHAPE: Shape = Shape {
    groups: &[
        ("block ", Group::Block),
        ("stat ", Group::Statement),
        ("retstat ", Group::Statement),
        // The alternatives with a binary and with a unary operator.
        ("exp (|10 ", Group::Operation),
        ("exp (|11 ", Group::Operation),
        ("var ", Group::Variable),
        ("functioncall ", Group::Call),
        ("funcbody ", Group::Function),
        ("tableconstructor ", Group::Table),
        ("field ", Group::Field),
    ],
    tokens: &["Name", "Numeral", "LiteralString", "exp", "binop", "unop"],
};

fn main() -> Result<()> {
    let ours: Parse = |arena, text, digest| SHAPE.conclude(generated::parse(arena, text), digest);
    let parsers = [&[("elr, generated", ours)][..], &peers::lua::PEERS].concat();
    if serve(&parsers)? {
        return Ok(());
    }
    let [_grammar, folder] = arguments()?;
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "lua"));
    files.sort();
    race(&format!("Lua: the {} files of Penlight", files.len()), &parsers, &files)
}
