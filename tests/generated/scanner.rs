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

/// The same with the generalised parser, on the module for `forked.elr`.
mod forked {
    use super::Front;
    use scanner_test::forked::{scanner, Actions, Lexeme, ParseError, Span, TokenKind};

    impl scanner::Scan for Front {
        fn scan(&mut self, next: &mut scanner::Next<'_>) -> Option<(TokenKind, Span)> {
            self.calls += 1;
            let (_, span) = next.proposed()?;
            let text = &next.input()[span.range()];
            let is_type = self.types.iter().any(|name| name == text);
            (is_type && next.can_follow(TokenKind::Type)).then_some((TokenKind::Type, span))
        }
    }

    type Text = Result<String, ParseError>;

    impl<'a> Actions<'a> for Front {
        type Error = ParseError;
        type Program = String;
        type Statement = String;
        type Target = ();
        type Value = ();

        fn program(&mut self, statements: Vec<String>, _: Span) -> Text {
            Ok(statements.join(", "))
        }

        fn statement_typedef(&mut self, name: Lexeme<'a>, _: Span) -> Text {
            self.types.push(name.text.to_owned());
            Ok("typedef".to_owned())
        }

        fn statement_declaration(&mut self, targets: Vec<()>, _: Lexeme<'a>, _: Span) -> Text {
            Ok(format!("{} targets", targets.len()))
        }

        fn statement_pairs(&mut self, values: Vec<()>, _: Lexeme<'a>, _: Span) -> Text {
            Ok(format!("{} values", values.len()))
        }

        fn target(&mut self, _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
            Ok(())
        }

        fn value(&mut self, _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
            Ok(())
        }
    }

    #[test]
    fn the_scanner_decides_between_stacks_by_what_the_actions_have_seen() {
        let mut front = Front::default();
        let words = scanner::parse_with(&mut front, "a, b: t; typedef t; typedef, t, c: t;");
        assert_eq!(words.unwrap(), "2 values, typedef, 3 targets");
        assert_eq!(front.calls, 18);
    }

    #[test]
    fn an_error_lists_what_any_stack_could_take() {
        let mut front = Front::default();
        let error = scanner::parse_with(&mut front, "a, b: ;").unwrap_err();
        assert_eq!(error.start, 6);
        let message = error.to_string();
        assert!(message.contains("type") && message.contains("name"), "{message}");
        assert_eq!(front.calls, 5);
    }
}
