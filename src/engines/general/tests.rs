//! Every LR parser of a grammar gives the same tree, or the same first error.

use bumpalo::Bump;
use fastrand::Rng;

use super::GeneralEngine;
use crate::engines::{Engine, Lr, Parsed, Reference, Wanted, write_sexp};
use crate::grammar::Syntax;
use crate::lexer::Lexer;
use crate::lr::random::grammars;
use crate::lr::{Construction, LrParser, MachineKind, Method, TableKind};
use crate::source::{Limits, Sources};
use crate::tables;

/// A tree, or the offset of the error and the tokens expected there.
fn outcome(syntax: &Syntax, text: &str, parsed: Parsed) -> Result<String, (u32, Vec<u32>)> {
    if let Some(error) = parsed.errors.first() {
        return Err((error.found.span.start, error.expected.clone()));
    }
    let mut sexp = String::new();
    write_sexp(&mut sexp, syntax, parsed.tree.unwrap(), text).unwrap();
    Ok(sexp)
}

#[test]
fn machines_tables_and_the_reference_interpreter_agree_with_the_packed_parser() {
    let limits = Limits::default();
    let mut rng = Rng::with_seed(7);
    let machines = [
        MachineKind::Canonical,
        MachineKind::Reduced,
        MachineKind::Minimal,
    ];
    let tables = [
        (TableKind::Slr, 1),
        (TableKind::Lalr, 2),
        (TableKind::Lr, 0),
    ];
    let constructions: Vec<_> = (machines
        .map(|kind| Construction::Machine(kind, None))
        .into_iter())
    .chain([Construction::Machine(MachineKind::Minimal, Some(2))])
    .chain(tables.map(|(kind, k)| Construction::Table(kind, k)))
    .collect();
    let mut trees = vec![0; constructions.len()];
    let mut errors = 0;
    for (grammar, syntax) in grammars(6, 80) {
        let lexer = Lexer::new(&syntax, &limits).unwrap();
        let lr_parser = LrParser::new(
            &syntax,
            &lexer
                .rivals(&mut limits.budget(crate::source::Limit::Steps))
                .unwrap(),
            Method::Ladder,
            &limits,
        )
        .unwrap();
        if !lr_parser.conflicts.is_empty() {
            continue;
        }
        let engines: Vec<_> = constructions
            .iter()
            .map(|&one| GeneralEngine::new(&syntax, one, &limits).ok())
            .collect();
        let lexicon = tables::lexicon(&syntax, &lexer);
        let packed = tables::parser(&lr_parser, &limits).unwrap();
        let mut sources = Sources::default();
        sources.add("g.elr", &grammar);
        let reference = Reference {
            syntax: &syntax,
            sources,
            lr_parser,
            engine: Lr::new(packed),
        };

        // A walk through the language: mostly on with a token that can follow, at times with any.
        let mut text = String::new();
        for _ in 0..25 {
            let arena = Bump::new();
            let parse = |engine: &dyn Engine, text: &str| {
                outcome(
                    &syntax,
                    text,
                    engine
                        .parse(&lexicon, text, &arena, Wanted::Everything)
                        .unwrap(),
                )
            };
            let trace = |engine: &dyn Engine, text: &str| {
                outcome(
                    &syntax,
                    text,
                    engine.trace(&lexicon, text, &arena).unwrap().0,
                )
            };
            let expected = trace(&reference, &text);
            if expected.is_ok() {
                assert_eq!(
                    parse(&reference.engine, &text),
                    expected,
                    "{grammar} on {text}"
                );
            }
            for (index, engine) in engines
                .iter()
                .enumerate()
                .filter_map(|(i, engine)| Some((i, engine.as_ref()?)))
            {
                let actual = if rng.bool() {
                    parse(engine, &text)
                } else {
                    trace(engine, &text)
                };
                assert_eq!(
                    actual, expected,
                    "{:?} of {grammar} on {text}",
                    constructions[index]
                );
                trees[index] += usize::from(actual.is_ok());
                errors += usize::from(actual.is_err());
            }
            let (offset, next) = trace(&reference, &format!("{text}?")).unwrap_err();
            let all = 1..syntax.tokens.len() as u32;
            let next: Vec<_> = all
                .filter(|token| next.contains(token) || rng.u8(..10) == 0)
                .collect();
            match rng.choice(next).filter(|_| offset as usize == text.len()) {
                Some(token) => {
                    text += &format!("{} ", lexicon.tokens[token as usize].name.trim_matches('"'))
                }
                None => text.clear(),
            }
        }
    }
    assert!(
        errors > 1000 && trees.iter().all(|&count| count > 20),
        "{errors} {trees:?}"
    );
}
