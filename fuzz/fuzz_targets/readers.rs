//! Any text is a grammar or gets a message, in the notation that is recognised and in each that can be named.

#![no_main]

use elr::Notation::{self, Abnf, Bnf, Dot, Elr, Iso, Pgen, Railroad, W3c, Wirth, Yacc};
use elr_fuzz::{check_message, loader};

const NOTATIONS: [Notation; 10] = [Elr, Wirth, Iso, W3c, Abnf, Bnf, Pgen, Yacc, Dot, Railroad];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // A digit in front names the notation.
    let (notation, text) = match data {
        [digit @ b'0'..=b'9', text @ ..] => (Some(NOTATIONS[usize::from(digit - b'0')]), text),
        _ => (None, data),
    };
    let loader = notation.into_iter().fold(loader(&String::from_utf8_lossy(text)), elr::Loader::notation);
    match loader.load() {
        Ok(grammar) => grammar.warnings().iter().for_each(check_message),
        Err(error) => check_message(&error),
    }
});
