//! Go: the peer also keeps comments, and what it needs to parse again after an edit.

use handwritten::{Race, generated, tree_sitter_accepts};

generated!("go");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "Go",
        peer_name: "tree-sitter",
        peer: |text| tree_sitter_accepts(tree_sitter_go::LANGUAGE.into(), text),
        ours: OURS,
    };
    race.run()
}
