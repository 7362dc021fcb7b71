//! LALRPOP with a logos lexer, in both of LALRPOP's back ends.

use bumpalo::Bump;
use lalrpop_util::lalrpop_mod;
use logos::Logos;

use super::tree::{Builder, walk};
use crate::{Digest, conclude};

lalrpop_mod!(
    #[allow(clippy::all)]
    json_tables
);
lalrpop_mod!(
    #[allow(clippy::all)]
    json_ascent
);

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token<'a> {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)]
    String(&'a str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'a str),
}

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), ()>> {
    Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

pub fn parse_by_tables(arena: &Bump, text: &str, digest: Option<&mut Digest>) -> Result<(), String> {
    let value = json_tables::ValueParser::new().parse(&mut Builder::new(arena), tokens(text));
    value.map(|value| conclude(value, digest, walk)).map_err(|error| format!("{error:?}"))
}

pub fn parse_by_ascent(arena: &Bump, text: &str, digest: Option<&mut Digest>) -> Result<(), String> {
    let value = json_ascent::ValueParser::new().parse(&mut Builder::new(arena), tokens(text));
    value.map(|value| conclude(value, digest, walk)).map_err(|error| format!("{error:?}"))
}
