//! JSON parsers. All check what `ebnf-grammars/json.elr` checks, and keep tokens as slices of the input.

mod hand;
mod lalrpop;
mod pest;
mod tree;

use crate::{Parse, bison};

unsafe extern "C" {
    fn json_tree(text: *const u8, length: usize, arena: *const (), supply: bison::Supplier) -> *const ();
}

pub const PEERS: [(&str, Parse); 5] = [
    ("hand-written recursive descent", hand::parse),
    ("LALRPOP with logos, tables", lalrpop::parse_by_tables),
    ("LALRPOP with logos, recursive ascent", lalrpop::parse_by_ascent),
    ("Bison with flex", |arena, text, digest| bison::parse(json_tree, arena, text, digest)),
    ("pest", pest::parse),
];
