//! Uses every part of a generated module.

mod config {
    include!(concat!(env!("OUT_DIR"), "/config.rs"));
}

use bumpalo::Bump;
use config::{Actions, Entry, ErrorKind, Event, File, Lexeme, Node, ParseError, Span, TokenKind, Value, Visitor};

struct Total;

impl<'a> Actions<'a> for Total {
    type Error = ParseError;
    type File = usize;
    type Entry = usize;
    type Value = usize;

    fn file(&mut self, entries: Vec<usize>, _: Span) -> Result<usize, ParseError> {
        Ok(entries.iter().sum())
    }

    fn entry(&mut self, _: Lexeme<'a>, value: usize, _: Span) -> Result<usize, ParseError> {
        Ok(value)
    }

    fn value_number(&mut self, number: Lexeme<'a>, _: Span) -> Result<usize, ParseError> {
        Ok(number.text.parse().unwrap())
    }

    fn value_list(&mut self, values: Vec<usize>, _: Span) -> Result<usize, ParseError> {
        Ok(values.iter().sum())
    }

    fn value_nothing(&mut self, _: Span) -> Result<usize, ParseError> {
        Ok(0)
    }
}

struct Keys<'a>(Vec<&'a str>);

impl<'a> Visitor<'a> for Keys<'a> {
    fn enter_entry(&mut self, entry: &'a Entry<'a>) {
        self.0.push(entry.key.text());
    }
}

fn main() {
    let (arena, input) = (Bump::new(), "a = 1; # one\nb = [2, NOTHING];");
    let file: File = config::parse(&arena, input).unwrap();
    let [first, Entry { key, value: Value::List { values, span }, .. }] = file.entries else { panic!() };
    assert!(matches!(values, [Value::Number(_), Value::Nothing(_)]));
    assert_eq!((key.line_column(), span.text(input), file.span().range()), ((2, 1), "[2, NOTHING]", 0..30));
    assert_eq!(first.to_string(), r#"(Entry (name "a") "=" (Value (|1 (number "1"))) ";")"#);

    assert_eq!(file.walk().filter(|event| matches!(event, Event::Enter(Node::Value(_)))).count(), 4);
    let mut keys = Keys(Vec::new());
    keys.visit(&file);
    assert_eq!(keys.0, ["a", "b"]);
    assert!(config::skipped(input).unwrap().iter().any(|span| span.text(input) == "# one"));
    assert_eq!(config::parse_with(&mut Total, input), Ok(3));
    assert!(matches!(config::parse_value(&arena, "7"), Ok(Value::Number(_))));

    let tokens = config::tokens(input).unwrap();
    assert_eq!(tokens[0].0, TokenKind::Name);
    assert_eq!(config::parse_tokens(&arena, input, tokens).unwrap().to_string(), file.to_string());

    let error = config::parse(&arena, "a 1;").unwrap_err();
    assert_eq!((error.kind, error.start, error.end, error.line, error.column), (ErrorKind::UnexpectedToken, 2, 3, 1, 3));
    assert_eq!(error.expected, ["\"=\""]);
    let recovered = config::parse_recovering(&arena, "a 1; b = 2");
    assert_eq!((recovered.errors.len(), recovered.tree.unwrap().entries.len()), (2, 2));
}
