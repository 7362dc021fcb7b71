//! Compiled pest. Its pairs are its tree, so no second one is built, and the arena stays empty.

use bumpalo::Bump;
use pest::Parser;
use pest::iterators::Pairs;

use crate::{Digest, Group, conclude};

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/json.pest"]
struct Json;

pub fn parse(_: &Bump, text: &str, digest: Option<&mut Digest>) -> Result<(), String> {
    Json::parse(Rule::text, text).map(|pairs| conclude(pairs, digest, walk)).map_err(|error| error.to_string())
}

fn walk(pairs: &Pairs<Rule>, digest: &mut Digest) {
    for pair in pairs.clone() {
        let inside = |digest: &mut Digest| walk(&pair.clone().into_inner(), digest);
        match pair.as_rule() {
            Rule::object => digest.node(Group::Object, inside),
            Rule::member => digest.node(Group::Member, inside),
            Rule::array => digest.node(Group::Array, inside),
            Rule::EOI => {}
            _ => digest.token(pair.as_str()),
        }
    }
}
