//! Uses every item of the library.

use elr::{Bump, Child, Error, ErrorKind, Grammar, Limit, Loader, Node, Notation, ParseError, Parser, Token};

fn describe(child: &Child) -> String {
    let all = |children: &[Child]| children.iter().map(describe).collect::<Vec<_>>().join(" ");
    match child {
        Child::Node(node) => format!("{}={}@{:?}", node.rule(), node.text(), node.span()),
        Child::Token(token) => format!("{:?}={}@{:?}", Token::name(token), token.text(), token.span()),
        Child::Choice(number, parts) => format!("{number}:{}", all(parts)),
        Child::Option(parts) => format!("[{}]", all(parts.as_deref().unwrap_or_default())),
        Child::Repetition(rounds) => rounds.iter().map(|round| format!("{{{}}}", all(round))).collect(),
        _ => unreachable!(),
    }
}

fn main() -> Result<(), Error> {
    let grammar: Grammar = Loader::text("g", "U = S . S = { T } [ '!' ] ( '?' | '.' ) . T = w .")
        .overlay_text("o", "w = /[a-z]+/ .")
        .notation(Notation::Wirth)
        .lines(1..=1)
        .start("S")
        .limit(Limit::Lookahead, 1)
        .load()?;
    grammar.check()?;
    assert!(grammar.warnings().is_empty() && !grammar.generate()?.is_empty());
    let (parser, arena): (Parser, _) = (grammar.parser()?, Bump::new());
    let tree: Node = parser.parse(&arena, "a b.").unwrap();
    let parts: Vec<_> = tree.children().iter().map(describe).collect();
    assert_eq!(parts, ["{T=a@0..1}{T=b@2..3}", "[]", "2:None=.@3..4"]);
    assert_eq!(tree.to_string(), r#"(S (* ((T (w "a"))) ((T (w "b")))) (?) (|2 "."))"#);
    assert!(tree.to_json().starts_with(r#"{"rule":"S""#));
    let error: ParseError = parser.parse(&arena, "a!\nb").unwrap_err();
    assert_eq!((error.span(), error.line(), error.column(), error.expected().len()), (3..4, 2, 1, 2));
    assert_eq!(Loader::text("g", "S = S .").load().unwrap_err().kind(), ErrorKind::Rejected);
    assert_eq!(Loader::file("absent").load().unwrap_err().kind(), ErrorKind::Refused);

    Loader::file("src/config.ebnf").overlay("src/overlay.elr").build()
}
