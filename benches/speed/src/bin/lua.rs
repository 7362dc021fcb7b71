//! Lua: the parser generated from the manual's grammar, and the peers.

use std::fs;

use peers::{Group, Parse};
use speed::race::{race, serve};
use speed::sexp::Shape;
use speed::{Result, arguments};

mod full {
    include!(concat!(env!("SPEED_WORK"), "/lua_full.rs"));
}

mod compact {
    include!(concat!(env!("SPEED_WORK"), "/lua_compact.rs"));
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
    let ours: [(&str, Parse); 2] = [
        ("elr, full tree", |arena, text, digest| SHAPE.conclude(full::parse(arena, text), digest)),
        ("elr, compact tree", |arena, text, digest| {
            SHAPE.conclude_compact(compact::parse(arena, text), || full::parse(arena, text), digest)
        }),
    ];
    let parsers = [&ours[..], &peers::lua::PEERS].concat();
    if serve(&parsers)? {
        return Ok(());
    }
    let [_grammar, folder] = arguments()?;
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "lua"));
    files.sort();
    race(&format!("Lua: the {} files of Penlight", files.len()), &parsers, &files)
}
