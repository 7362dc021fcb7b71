//! The short cut gives the tree of the runtime's own loop, and seldom gives up.

use bumpalo::Bump;
use fastrand::Rng;

use super::ShortCut;
use crate::engines::{Tree, TreeBuilder, write_json};
use crate::grammar::Syntax;
use crate::lexer::Lexer;
use crate::lr::random::{grammars, load};
use crate::lr::{LrParser, Method};
use crate::runtime::parse::parse;
use crate::source::{Limit, Limits};
use crate::tables;

#[derive(Debug, Default)]
struct Counts {
    sentences: usize,
    given_up: usize,
}

/// Parses random texts made of `pieces` with the short cut and without it.
fn compare(grammar: &str, syntax: &Syntax, pieces: &[&str], counts: &mut Counts) {
    let limits = Limits::default();
    let lexer = Lexer::new(syntax, &limits).unwrap();
    let rivals = lexer.rivals(&mut limits.budget(Limit::Steps)).unwrap();
    let lr_parser = LrParser::new(syntax, &rivals, Method::Ladder, &limits).unwrap();
    if !lr_parser.conflicts.is_empty() {
        return;
    }
    let lexicon = tables::lexicon(syntax, &lexer);
    let parser = tables::parser(&lr_parser, &limits).unwrap();
    let mut short_cut = ShortCut::new(&lexicon, &parser).unwrap();
    // As in a large parser, the later states have only their packed rows.
    let unpacked_states = parser.states.len() / 2;
    short_cut
        .cells
        .truncate(unpacked_states << short_cut.row_bits);

    let mut rng = Rng::with_seed(3);
    for _ in 0..400 {
        let length = rng.usize(..7);
        let text: String = (0..length).map(|_| *rng.choice(pieces).unwrap()).collect();
        let arena = Bump::new();
        let json = |tree: Tree| {
            let mut json = String::new();
            write_json(&mut json, syntax, tree, &text).unwrap();
            json
        };
        let expected = parse(&lexicon, &parser, 0, &text, &mut TreeBuilder::new(&arena));
        let expected = expected.ok().map(json);
        counts.sentences += usize::from(expected.is_some());
        match short_cut.attempt(&lexicon, &parser, &text, &arena) {
            Some(tree) => assert_eq!(Some(json(tree)), expected, "{grammar} on {text:?}"),
            None => counts.given_up += usize::from(expected.is_some()),
        }
    }
}

#[test]
fn random_grammars_get_the_same_trees_and_spans() {
    let mut counts = Counts::default();
    for (grammar, syntax) in grammars(11, 80) {
        compare(&grammar, &syntax, &["a", "b ", " c", "d", " "], &mut counts);
    }
    assert!(counts.sentences > 500, "{counts:?}");
    assert!(counts.given_up * 4 < counts.sentences, "{counts:?}");
}

#[test]
fn blanks_are_skipped_as_the_automaton_would() {
    let skips_and_tokens = [
        (r"[ \n]+", "'x' | '#' | '#x'"),
        (r"[ #\n]+", "'x' | '#x'"),
        (r"[ \n]+x?", "'x' | '#'"),
        (r"( |\n|#x*)+", "'x'"),
        (r"[ \n]", r"'x' | '#' | /\n +/"),
        (r"\n", "'x' | '#' | ' '"),
    ];
    for (skip, tokens) in skips_and_tokens {
        let grammar = &format!("%skip /{skip}/\nS = {{ {tokens} }} .");
        let mut counts = Counts::default();
        let pieces = [" ", "     ", "\n", "#", "x"];
        compare(grammar, &load(grammar).unwrap(), &pieces, &mut counts);
        assert!(counts.sentences > 100, "{grammar}: {counts:?}");
        assert_eq!(counts.given_up, 0, "{grammar}");
    }
}
