//! A GLR parser, and a judge of its trees.

use bumpalo::Bump;

use crate::casts::glr::{self, Ambiguity, Judge, Rule};
use crate::casts::{self, Actions, ErrorKind, Lexeme, Node, ParseError, Span, Statement};

/// Prefers casts, and notes the rule of each node.
#[derive(Default)]
struct Casts(Vec<&'static str>);

impl<'a> Judge<'a> for Casts {
    fn weigh(&mut self, rule: Rule, _: Span) -> i32 {
        i32::from(rule == Rule::Cast)
    }

    fn built(&mut self, node: Node<'a>) {
        self.0.push(node.name());
    }
}

impl<'a> Actions<'a> for Casts {
    type Error = ParseError;
    type Statement = Rule;
    type Call = ();
    type Cast = ();

    fn statement_call(&mut self, _: (), _: Span) -> Result<Rule, ParseError> {
        Ok(Rule::Call)
    }

    fn statement_cast(&mut self, _: (), _: Span) -> Result<Rule, ParseError> {
        Ok(Rule::Cast)
    }

    fn call(&mut self, _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
        Ok(())
    }

    fn cast(&mut self, _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
        Ok(())
    }
}

pub fn judging() {
    let arena = Bump::new();
    assert!(matches!(casts::parse(&arena, "f()"), Ok(Statement::Call(_))));
    let [Ambiguity { rule, span, .. }] = glr::ambiguities("f()").unwrap()[..] else { panic!() };
    assert_eq!((rule.name(), span.range()), ("Statement", 0..3));

    let mut judge = Casts::default();
    assert!(matches!(glr::parse(&arena, "f()", &mut judge), Ok(Statement::Cast(_))));
    assert_eq!(judge.0, ["Cast", "Statement"]);
    assert_eq!(glr::parse_with(&mut judge, "f()"), Ok(Rule::Cast));
    assert_eq!(casts::parse_with(&mut judge, "f()"), Ok(Rule::Call));
    assert_ne!(casts::parse(&arena, "f(").unwrap_err().kind, ErrorKind::TooAmbiguous);
}
