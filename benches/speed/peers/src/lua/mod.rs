//! Lua 5.4 parsers. Both build a full abstract tree, with tokens as slices of the input.

pub mod lalrpop;
mod walk;

use crate::{Parse, bison, conclude};

unsafe extern "C" {
    fn lua_tree(text: *const u8, length: usize, arena: *const (), supply: bison::Supplier) -> *const ();
}

pub const PEERS: [(&str, Parse); 2] = [
    ("LALRPOP with logos", |arena, text, digest| {
        lalrpop::parse(arena, text).map(|block| conclude(block, digest, walk::Walk::walk))
    }),
    ("Bison with flex", |arena, text, digest| bison::parse(lua_tree, arena, text, digest)),
];
