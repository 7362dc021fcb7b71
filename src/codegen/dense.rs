//! Prints the code that nobody reads: without comments or indentation, and a line for each function.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A line is broken at the first chance after this many bytes.
const WIDTH: usize = 110;

pub(super) fn print(tokens: TokenStream) -> String {
    let mut printer = Printer {
        out: String::new(),
        line_start: 0,
        last: Last::Other,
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
}

impl Printer {
    fn stream(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        let mut rest = &tokens[..];
        while let [token, after @ ..] = without_docs(rest) {
            rest = after;
            match token {
                TokenTree::Ident(_) | TokenTree::Literal(_) => {
                    self.write(&token.to_string(), Last::Word, Last::Word)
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
                    self.stream(group.stream());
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
