//! The parsers that elr is measured against. Each is a function of the type [`Parse`].

mod bison;
mod digest;
pub mod json;
pub mod lua;

use bumpalo::Bump;

pub use digest::{Digest, Group};

/// Builds the whole tree of a text in the arena, and then walks it into the digest if there is one.
pub type Parse = fn(&Bump, &str, Option<&mut Digest>) -> Result<(), String>;

/// The folder of the generated parsers.
pub const OUT_DIR: &str = env!("OUT_DIR");

/// Keeps the tree from being optimised away, and walks it if a digest is wanted.
fn conclude<T>(tree: T, digest: Option<&mut Digest>, walk: fn(&T, &mut Digest)) {
    let tree = std::hint::black_box(tree);
    if let Some(digest) = digest {
        walk(&tree, digest);
    }
}
