//! What a program can do about ambiguities, with the module for `typedefs.elr`.

use bumpalo::Bump;
use judged::cubic;
use judged::typedefs::glr::{self, Judge, Rule};
use judged::typedefs::{self, Actions, Lexeme, Node, ParseError, Span, Statement, TokenKind};

const PROGRAM: &str = "t * x; type t; t * x; u * x; type * type * x;";

struct Types<'a> {
    input: &'a str,
    names: Vec<&'a str>,
}

impl<'a> Judge<'a> for Types<'a> {
    fn weigh(&mut self, rule: Rule, span: Span) -> i32 {
        i32::from(rule == Rule::TypeName && self.names.contains(&&self.input[span.range()]))
    }

    fn built(&mut self, node: Node<'a>) {
        if let Node::Typedef(typedef) = node {
            self.names.push(typedef.name.text());
        }
    }
}

/// Counts the pointers that are declared.
impl<'a> Actions<'a> for Types<'a> {
    type Error = ParseError;
    type Program = usize;
    type Statement = usize;
    type Product = ();
    type Pointer = ();
    type Typedef = ();
    type TypeName = ();

    fn program(&mut self, statements: Vec<usize>, _: Span) -> Result<usize, ParseError> {
        Ok(statements.into_iter().sum())
    }

    fn statement_product(&mut self, (): (), _: Span) -> Result<usize, ParseError> {
        Ok(0)
    }

    fn statement_pointer(&mut self, (): (), _: Span) -> Result<usize, ParseError> {
        Ok(1)
    }

    fn statement_typedef(&mut self, (): (), _: Span) -> Result<usize, ParseError> {
        Ok(0)
    }

    fn product(&mut self, _: Vec<Lexeme<'a>>, _: Span) -> Result<(), ParseError> {
        Ok(())
    }

    fn pointer(&mut self, (): (), _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
        Ok(())
    }

    fn typedef(&mut self, _: Lexeme<'a>, span: Span) -> Result<(), ParseError> {
        self.names.push(&self.input[span.range()]["type ".len()..]);
        Ok(())
    }

    fn type_name(&mut self, _: Lexeme<'a>, _: Span) -> Result<(), ParseError> {
        Ok(())
    }
}

fn no_types<'a>() -> Types<'a> {
    Types {
        input: PROGRAM,
        names: Vec::new(),
    }
}

fn pointers(program: typedefs::Program) -> Vec<bool> {
    let is_pointer = |statement: &Statement| matches!(statement, Statement::Pointer(_));
    program.statements.iter().map(is_pointer).collect()
}

#[test]
fn the_ambiguous_places_are_listed() {
    let places = glr::ambiguities(PROGRAM).unwrap();
    let places = places.iter().map(|it| (it.rule.name(), it.span.start));
    assert_eq!(
        Vec::from_iter(places),
        [("Statement", 0), ("Statement", 15), ("Statement", 22)]
    );
    assert_eq!(glr::ambiguities("t * ;").unwrap_err().start, 4);
}

#[test]
fn a_judge_decides_by_the_declarations_before_a_place() {
    let arena = Bump::new();
    let by_default = typedefs::parse(&arena, PROGRAM).unwrap();
    assert_eq!(pointers(by_default), [false; 5]);
    let mut judge = no_types();
    let judged = glr::parse(&arena, PROGRAM, &mut judge).unwrap();
    assert_eq!(pointers(judged), [false, false, true, false, false]);
}

#[test]
fn actions_can_be_the_judge() {
    assert_eq!(typedefs::parse_with(&mut no_types(), PROGRAM).unwrap(), 0);
    assert_eq!(glr::parse_with(&mut no_types(), PROGRAM).unwrap(), 1);
}

#[test]
fn a_soft_keyword_has_the_kind_that_the_tree_gives_it() {
    let tokens = typedefs::tokens("type type; type;").unwrap();
    let is_name = tokens.iter().map(|token| token.0 == TokenKind::Name);
    assert_eq!(Vec::from_iter(is_name), [false, true, false, true, false]);
}

#[test]
fn errors_are_mended() {
    let arena = Bump::new();
    let recovered = typedefs::parse_recovering(&arena, "t * * x; u * x");
    assert_eq!(recovered.errors.len(), 2);
    assert_eq!(recovered.tree.unwrap().statements.len(), 2);
}

#[test]
fn too_much_work_is_an_error() {
    let input = "a".repeat(2000);
    let arena = Bump::new();
    assert!(cubic::parse(&arena, &input[..10]).is_ok());
    let error = cubic::parse(&arena, &input).map(|_| ()).unwrap_err();
    assert_eq!(error.kind, cubic::ErrorKind::TooAmbiguous);
}
