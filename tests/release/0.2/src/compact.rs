//! A compact tree, and what `--derive` adds to it.

use std::collections::HashSet;

use bumpalo::Bump;

use crate::calls::{self, Call, Expr, Fold, Product, Sum, Token, owned, tooling};

pub fn shapes() {
    let arena = Bump::new();
    let Call { name, args, span } = calls::parse(&arena, "f(1 - 2, (3) * g(),)").unwrap();
    assert_eq!((name.text(), span.range()), ("f", 0..20));
    let [Expr::Sum(Sum { first, rest, .. }), Expr::Product(Product { left, right, .. })] = args else { panic!() };
    assert!(matches!((first, rest.len()), (Expr::Number(_), 1)));
    assert!(matches!((left, right), (Expr::Parens(_), Expr::Call(_))));
    // The enum has these variants and no others.
    let (Expr::Sum(_) | Expr::Product(_) | Expr::Number(_) | Expr::Call(_) | Expr::Parens(_)) = first;

    let call = calls::parse(&arena, "f(1+2) # three").unwrap();
    let sum = r#"(Expr:Sum (Expr:Number (number "1")) "+" (Expr:Number (number "2")))"#;
    assert_eq!(call.to_string(), format!(r#"(Call (name "f") "(" {sum} ")")"#));
    assert_eq!(tooling::print(&call).replace(' ', ""), "f(1+2)");
    assert_eq!(tooling::print_checked(&call), Some(tooling::print(&call)));
}

struct Rename<'a>(&'a Bump);

impl<'a> Fold<'a> for Rename<'a> {
    fn token(&mut self, token: Token<'a>) -> Token<'a> {
        if token.text() == "old" { Token::new_in(self.0, "new") } else { token }
    }
}

pub fn derives() {
    let arena = Bump::new();
    let [old, spaced, new] = ["f(old())", "f( old ( ) )", "f(new())"].map(|text| calls::parse(&arena, text).unwrap());
    assert!(old == spaced && old != new);
    assert_eq!(HashSet::from([old, spaced, new]).len(), 2);
    assert!(Rename(&arena).fold(&arena, &old).args == new.args);

    let tree: owned::Tree<owned::Call> = owned::Tree::from(&old);
    drop(arena);
    let thread = std::thread::spawn(move || (tree.name.text().to_owned(), tree.args.len(), tree.span().range()));
    assert_eq!(thread.join().unwrap(), ("f".to_owned(), 1, 0..8));
}
