//! A grammar, a line `---`, and an input: each stage ends with a result or a message, and the error lies in the input.
//! The Earley parser agrees with the grammar's own.

#![no_main]

use elr::{Bump, Notation};
use elr_fuzz::{check_message, engines, loader, names_a_file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    let Some((grammar, input)) = text.split_once("\n---\n") else { return };
    if names_a_file(grammar) {
        return;
    }
    let loader = loader("grammar", grammar).notation(Notation::Elr);
    let (parser, grammar) = match loader.load().and_then(|grammar| Ok((grammar.parser()?, grammar))) {
        Ok(both) => both,
        Err(error) => return check_message(&error),
    };
    // Writing the module is slow, so it is done for one run in eight.
    if let Some(Err(error)) = data.len().is_multiple_of(8).then(|| grammar.generate()) {
        assert!(error.to_string().contains("limit"), "{error}");
    }
    let earley = engines::earley(loader);
    // Building the parser costs most, so it gets several inputs.
    for input in input.split("---").flat_map(|input| [input, &input[..input.floor_char_boundary(input.len() / 2)]]) {
        if let Some(earley) = &earley {
            engines::compare(&parser, earley, input, &text);
        }
        match parser.parse(&Bump::new(), input) {
            Ok(tree) => assert!(input.get(tree.span()).is_some() && tree.to_json().ends_with('}')),
            Err(error) => {
                check_message(&error);
                assert!(input.get(error.span()).is_some(), "{error}");
                assert_eq!(error.line(), 1 + input[..error.span().start].matches('\n').count());
            }
        }
    }
});
