//! LALRPOP with logos. This file also compiles as a crate by itself, for the measure of compile time.

mod lexer;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lua
);

pub fn parse<'a>(arena: &'a bumpalo::Bump, text: &'a str) -> Result<tree::Block<'a>, String> {
    lua::ChunkParser::new()
        .parse(&mut tree::Builder::new(arena), lexer::tokens(text))
        .map_err(|error| format!("{error:?}"))
}
