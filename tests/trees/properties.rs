//! What holds for the modules of every grammar. `tests/suite/trees.rs` adds the calls.

use std::hash::{BuildHasher, RandomState};

use bumpalo::Bump;

/// What a full and a compact tree of one input have in common.
#[derive(Debug, PartialEq)]
struct Content {
    /// The text and the offset of each token other than a fixed literal.
    tokens: Vec<(String, u32)>,
    /// The printed source with all literals, but without the separators that a compact list drops.
    source: String,
}

/// Checks one module on one input, and gives the content of its tree if it is a sentence.
macro_rules! content {
    ($module:ident, $input:expr) => {{
        use $module::tooling::{self, LeafKind, Step};
        use $module::{Event, Fold, owned, parse, parse_tokens, tokens};

        struct Same;
        impl Fold<'_> for Same {}

        let input: &str = $input;
        let arena = Bump::new();
        let view = tooling::parse_lossless(&arena, input);
        let mut text = String::new();
        let mut open = Vec::new();
        for step in view.walk() {
            match step {
                Step::Enter(_) => open.push(text.len()),
                Step::Leaf(leaf) => {
                    assert_eq!(leaf.span.range(), text.len()..text.len() + leaf.text.len());
                    if view.errors.is_empty() {
                        assert_eq!(leaf.kind == LeafKind::Comment, leaf.text.starts_with('#'));
                    }
                    text += leaf.text;
                }
                Step::Leave(node) => {
                    let inside = &text[open.pop().unwrap()..];
                    if view.errors.is_empty() {
                        assert_eq!(inside, node.span().text(input), "{node}");
                    }
                }
            }
        }
        assert_eq!(text, input);

        parse(&arena, input).ok().map(|tree| {
            // Each of these is built by another engine.
            let by_tables = parse_tokens(&arena, input, tokens(input).unwrap()).unwrap();
            assert_eq!((by_tables, by_tables.span()), (tree, tree.span()));
            assert_eq!(view.tree, Some(&tree));
            assert_eq!(tooling::parse_prefix(&arena, input).unwrap().0, tree);

            let source = tooling::print(&tree);
            let again = parse(&arena, &source).unwrap();
            assert_eq!(again, tree, "{source}");
            let hasher = RandomState::new();
            assert_eq!(hasher.hash_one(again), hasher.hash_one(tree));

            assert_eq!(Same.fold(&arena, &tree), tree);
            assert_eq!(owned::Tree::from(&tree).span(), tree.span());

            let tokens = tree.walk().filter_map(|event| match event {
                Event::Token(token) => Some((token.to_string(), token.span().start)),
                _ => None,
            });
            Content {
                tokens: tokens.collect(),
                source: source.replace([',', ';', ' '], ""),
            }
        })
    }};
}

/// Checks the two modules of a grammar. At least `$sentences` of the inputs are sentences.
macro_rules! check {
    ($name:ident, $full:ident, $compact:ident, $sentences:expr, $inputs:expr) => {
        #[test]
        fn $name() {
            let mut sentences = 0;
            for input in $inputs {
                println!("{input:?}");
                let full = content!($full, input);
                assert_eq!(content!($compact, input), full);
                sentences += usize::from(full.is_some());
            }
            assert!(sentences >= $sentences);
        }
    };
}
