//! Rewrites infix as postfix with a visitor, which takes any depth: `cargo run -p postfix 'a + b * c'`.

mod infix {
    include!(concat!(env!("OUT_DIR"), "/infix.rs"));
}

use std::process::ExitCode;

use infix::{Expr, Visitor};

struct Postfix<'a> {
    input: &'a str,
    words: Vec<&'a str>,
}

impl<'a> Visitor<'a> for Postfix<'a> {
    fn leave_expr(&mut self, expr: &'a Expr<'a>) {
        match expr {
            Expr::Binary { operator, .. } => self.words.push(operator.span().text(self.input)),
            Expr::Operand(operand) => self.words.push(operand.text()),
            Expr::Group { .. } => {}
        }
    }
}

fn main() -> ExitCode {
    for input in std::env::args().skip(1) {
        let arena = bumpalo::Bump::new();
        let Ok(tree) = infix::parse(&arena, &input).inspect_err(|error| eprintln!("{error}")) else {
            return ExitCode::FAILURE;
        };
        let mut postfix = Postfix { input: &input, words: Vec::new() };
        postfix.visit(&tree);
        println!("{}", postfix.words.join(" "));
    }
    ExitCode::SUCCESS
}
