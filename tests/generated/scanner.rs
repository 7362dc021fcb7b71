//! A scanner of the user's own, on the module for `scanned.elr`.

use bumpalo::Bump;
use scanner_test::scanned::{scanner, Actions, Lexeme, ParseError, Span, Statement, TokenKind};

#[derive(Default)]
struct Front {
    types: Vec<String>,
    calls: usize,
}

impl scanner::Scan for Front {
    fn scan(&mut self, next: &mut scanner::Next<'_>) -> Option<(TokenKind, Span)> {
        self.calls += 1;
        if next.can_follow(TokenKind::Sure) && !self.types.is_empty() {
            let start = next.start();
            return Some((TokenKind::Sure, Span { start, end: start }));
        }
        let (kind, span) = next.proposed()?;
        let text = &next.input()[span.range()];
        let is_type = kind == TokenKind::Name && self.types.iter().any(|name| name == text);
        (is_type && next.can_follow(TokenKind::Type)).then_some((TokenKind::Type, span))
    }
}

type Word = Result<&'static str, ParseError>;

impl<'a> Actions<'a> for Front {
    type Error = ParseError;
    type Program = String;
    type Statement = &'static str;

    fn program(&mut self, statements: Vec<&'static str>, _: Span) -> Result<String, ParseError> {
        Ok(statements.join(" "))
    }

    fn statement_typedef(&mut self, name: Lexeme<'a>, _: Span) -> Word {
        self.types.push(name.text.to_owned());
        Ok("typedef")
    }

    fn statement_pointer(&mut self, _: Lexeme<'a>, _: Lexeme<'a>, _: Span) -> Word {
        Ok("pointer")
    }

    fn statement_product(&mut self, _: Lexeme<'a>, _: Lexeme<'a>, _: Span) -> Word {
        Ok("product")
    }

    fn statement_question(&mut self, _: Lexeme<'a>, _: Lexeme<'a>, _: Span) -> Word {
        Ok("question")
    }
}

#[test]
fn the_next_token_already_sees_what_an_action_has_done() {
    let mut front = Front::default();
    let words = scanner::parse_with(&mut front, "t * x; typedef t; t * t; ? x;");
    assert_eq!(words.unwrap(), "product typedef pointer question");
    // Once for each token, the one with no text and the end too.
    assert_eq!(front.calls, 16);
}

#[test]
fn a_scanner_serves_a_tree() {
    let mut front = Front::default();
    front.types.push("t".to_owned());
    let arena = Bump::new();
    let tree = scanner::parse(&arena, "t * x; u * x;", &mut front).unwrap();
    assert!(matches!(
        tree.statements,
        [Statement::Pointer { .. }, Statement::Product { .. }]
    ));
}

#[test]
fn an_error_is_exact_and_asks_for_no_token_twice() {
    let mut front = Front::default();
    let error = scanner::parse_with(&mut front, "a * b; ? x;").unwrap_err();
    assert!(error.to_string().contains("expected sure"), "{error}");
    assert_eq!(front.calls, 6);
}
