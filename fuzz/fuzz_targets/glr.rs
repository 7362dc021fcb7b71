//! On an invented grammar and its inputs, the GLR parser gives the trees and errors of the Earley parser.

#![no_main]

use elr::{Engine, Notation};
use elr_fuzz::invent::{Choices, Grammar};
use elr_fuzz::{check_message, engines, loader};

const INPUTS: usize = 12;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let choices = &mut Choices(data);
    let grammar = Grammar::invent(choices);
    let text = grammar.to_string();
    let loader = loader("grammar", &text).notation(Notation::Elr);
    let glr = match loader.clone().engine(Engine::Glr).load().and_then(|grammar| grammar.parser()) {
        Ok(parser) => parser,
        Err(error) => return check_message(&error),
    };
    let Some(earley) = engines::earley(loader) else { return };
    for _ in 0..INPUTS {
        engines::compare(&glr, &earley, &grammar.input(choices), &text);
    }
});
