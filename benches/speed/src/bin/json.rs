//! JSON: the parser generated from `ebnf-grammars/json.elr`, the run-time parser, and the peers.

use std::sync::LazyLock;

use bumpalo::Bump;
use peers::{Digest, Group, Parse};
use speed::race::{race, serve};
use speed::sexp::Shape;
use speed::{Result, arguments, inputs, save};

mod full {
    include!(concat!(env!("SPEED_WORK"), "/json_full.rs"));
}

mod compact {
    include!(concat!(env!("SPEED_WORK"), "/json_compact.rs"));
}

const SHAPE: Shape = Shape {
    groups: &[("Object ", Group::Object), ("Member ", Group::Member), ("Array ", Group::Array)],
    tokens: &["string", "number", "Value"],
};

fn at_run_time(arena: &Bump, text: &str, digest: Option<&mut Digest>) -> std::result::Result<(), String> {
    static PARSER: LazyLock<std::result::Result<elr::Parser, String>> = LazyLock::new(|| {
        let grammar = elr::Loader::file("ebnf-grammars/json.elr").load();
        grammar.and_then(|grammar| grammar.parser()).map_err(|error| error.to_string())
    });
    SHAPE.conclude(PARSER.as_ref()?.parse(arena, text), digest)
}

fn main() -> Result<()> {
    let ours: [(&str, Parse); 3] = [
        ("elr, full tree", |arena, text, digest| SHAPE.conclude(full::parse(arena, text), digest)),
        ("elr, compact tree", |arena, text, digest| {
            SHAPE.conclude_compact(compact::parse(arena, text), || full::parse(arena, text), digest)
        }),
        ("elr, at run time", at_run_time),
    ];
    let parsers = [&ours[..], &peers::json::PEERS].concat();
    if serve(&parsers)? {
        return Ok(());
    }
    race("JSON strings: `iso_639-3.json`", &parsers, &arguments::<1>()?)?;
    race("JSON numbers", &parsers, &[save("numbers.json", &inputs::numbers(5_000_000))?])
}
