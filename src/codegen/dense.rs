//! Prints the code that nobody reads: without comments or indentation, and a line for each function.

use std::fmt::Write;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A line is broken at the first chance after this many bytes.
const WIDTH: usize = 110;

pub(super) fn print(tokens: TokenStream) -> String {
    let mut printer = Printer {
        out: String::new(),
        line_start: 0,
        last: Last::Other,
        word: String::new(),
    };
    printer.stream(tokens);
    printer.out + "\n"
}

/// What the next token could run into.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Word,
    Operator,
    /// A comma, a semicolon or a brace.
    Break,
    Other,
}

struct Printer {
    out: String,
    line_start: usize,
    last: Last,
    /// Room for the text of one token.
    word: String,
}

impl Printer {
    fn stream(&mut self, tokens: TokenStream) {
        let mut tokens = Vec::from_iter(tokens).into_iter();
        loop {
            let docs = tokens.len() - without_docs(tokens.as_slice()).len();
            let Some(token) = tokens.nth(docs) else {
                return;
            };
            match token {
                TokenTree::Ident(_) | TokenTree::Literal(_) => {
                    let mut word = std::mem::take(&mut self.word);
                    word.clear();
                    _ = write!(word, "{token}");
                    self.write(&word, Last::Word, Last::Word);
                    self.word = word;
                }
                TokenTree::Punct(punct) => {
                    let mut buffer = [0; 4];
                    let text = punct.as_char().encode_utf8(&mut buffer);
                    match (punct.as_char(), punct.spacing()) {
                        (',' | ';', _) => self.write(text, Last::Break, Last::Break),
                        ('\'' | '#', _) => self.write(text, Last::Word, Last::Other),
                        (_, Spacing::Alone) => self.write(text, Last::Operator, Last::Operator),
                        (_, Spacing::Joint) => self.write(text, Last::Operator, Last::Other),
                    }
                }
                TokenTree::Group(group) => {
                    let (open, close, last) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}", Last::Break),
                        Delimiter::Bracket => ("[", "]", Last::Other),
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")", Last::Other),
                    };
                    self.write(open, Last::Break, last);
                    // While the group shares its tokens, going through them would copy them all.
                    let inner = group.stream();
                    drop(group);
                    self.stream(inner);
                    self.write(close, Last::Break, last);
                }
            }
        }
    }

    /// `text` must not touch what is of the kind `rival`, and is itself of the kind `own`.
    fn write(&mut self, text: &str, rival: Last, own: Last) {
        let starts_item =
            self.out.ends_with('}') && ["#", "fn", "impl", "pub", "struct"].contains(&text);
        if self.last == Last::Break && (starts_item || self.out.len() - self.line_start > WIDTH) {
            self.out.push('\n');
            self.line_start = self.out.len();
        } else if self.last == rival && rival != Last::Break {
            self.out.push(' ');
        }
        self.out.push_str(text);
        self.last = own;
    }
}

/// What follows the doc comments at the front, inner or outer.
fn without_docs(mut tokens: &[TokenTree]) -> &[TokenTree] {
    loop {
        match tokens {
            [
                TokenTree::Punct(hash),
                TokenTree::Group(attribute),
                rest @ ..,
            ]
            | [
                TokenTree::Punct(hash),
                TokenTree::Punct(_),
                TokenTree::Group(attribute),
                rest @ ..,
            ] if hash.as_char() == '#'
                && attribute
                    .stream()
                    .into_iter()
                    .next()
                    .is_some_and(|word| word.to_string() == "doc") =>
            {
                tokens = rest;
            }
            _ => return tokens,
        }
    }
}
