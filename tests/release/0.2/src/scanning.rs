//! A scanner, and actions that run in one pass.

use bumpalo::Bump;

use crate::typedefs::scanner::{self, Next, Scan};
use crate::typedefs::{Actions, Lexeme, ParseError, Span, Statement, TokenKind, one_pass};

/// The names that stand for types. Its actions give a letter for each statement.
#[derive(Clone, Default)]
struct Types(Vec<String>);

impl Scan for Types {
    fn scan(&mut self, next: &mut Next) -> Option<(TokenKind, Span)> {
        let (kind, span) = next.proposed()?;
        assert!(next.offset() <= next.start() && next.start() == span.start);
        let is_type = kind == TokenKind::Name && self.0.iter().any(|name| name == span.text(next.input()));
        (is_type && next.can_follow(TokenKind::Type)).then_some((TokenKind::Type, span))
    }
}

impl<'a> Actions<'a> for Types {
    type Error = ParseError;
    type Program = String;
    type Statement = char;

    fn program(&mut self, statements: Vec<char>, _: Span) -> Result<String, ParseError> {
        Ok(String::from_iter(statements))
    }

    fn statement_typedef(&mut self, name: Lexeme<'a>, _: Span) -> Result<char, ParseError> {
        self.0.push(name.text.to_owned());
        Ok('t')
    }

    fn statement_pointer(&mut self, _: Lexeme<'a>, _: Lexeme<'a>, _: Span) -> Result<char, ParseError> {
        Ok('p')
    }

    fn statement_product(&mut self, _: Lexeme<'a>, _: Lexeme<'a>, _: Span) -> Result<char, ParseError> {
        Ok('*')
    }
}

pub fn scanners() {
    let arena = Bump::new();
    let program = scanner::parse(&arena, "t * x; u * x;", &mut Types(vec!["t".to_owned()])).unwrap();
    assert!(matches!(program.statements, [Statement::Pointer { .. }, Statement::Product { .. }]));
    assert_eq!(scanner::parse_with(&mut Types::default(), "t * x; typedef t; t * x;").unwrap(), "*tp");
}

pub fn actions_in_one_pass() {
    let mut types = Types::default();
    assert_eq!(one_pass::parse_with(&mut types, "typedef t; u * x;").unwrap(), "t*");
    assert!(one_pass::parse_with(&mut types, "typedef u; u *").is_err());
    assert_eq!(types.0, ["t"]);
}
