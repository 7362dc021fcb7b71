//! A text with no misprint is formatted. That changes only white space, and a second time nothing.

#![no_main]

use elr::lsp::format;

/// The text without its white space, which for the reader includes some invisible characters.
fn ink(text: &str) -> String {
    let is_invisible = |c| matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}');
    text.chars().filter(|&c| !c.is_whitespace() && !is_invisible(c)).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match format(text) {
        Ok(formatted) => {
            assert_eq!(ink(&formatted), ink(text));
            assert_eq!(format(&formatted).unwrap(), formatted);
        }
        Err(error) => assert!(!error.to_string().contains("fault of the formatter"), "{error}"),
    }
});
