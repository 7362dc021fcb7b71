//! A calculator that reads more lines while its input is incomplete: `cargo run -p repl`.

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/entry.rs"));
}

use std::collections::HashMap;
use std::io::{self, Write};

use grammar::{Entry, Expr, ProductOp, SumOp};

type Variables = HashMap<String, f64>;

fn value(expr: &Expr, variables: &Variables) -> Result<f64, String> {
    match expr {
        Expr::Sum(sum) => sum
            .rest
            .iter()
            .try_fold(value(&sum.first, variables)?, |left, next| {
                let right = value(&next.expr, variables)?;
                Ok(match next.op {
                    SumOp::Plus(_) => left + right,
                    SumOp::Minus(_) => left - right,
                })
            }),
        Expr::Product(product) => {
            product
                .rest
                .iter()
                .try_fold(value(&product.first, variables)?, |left, next| {
                    let right = value(&next.expr, variables)?;
                    Ok(match next.op {
                        ProductOp::Star(_) => left * right,
                        ProductOp::Slash(_) => left / right,
                    })
                })
        }
        Expr::Signed(negation) => Ok(-value(&negation.expr, variables)?),
        Expr::Parens(inner) => value(&inner.expr, variables),
        Expr::Number(number) => number.text().parse().map_err(|error| format!("{error}")),
        Expr::Name(name) => {
            let known = variables.get(name.text()).copied();
            known.ok_or(format!("`{name}` has no value"))
        }
    }
}

fn run(entry: Entry, variables: &mut Variables) -> Result<(), String> {
    match entry {
        Entry::Let(binding) => {
            let value = value(&binding.expr, variables)?;
            variables.insert(binding.name.to_string(), value);
        }
        Entry::Say(say) => println!("{}", say.string.text().trim_matches('"')),
        Entry::Expr(expr) => println!("{}", value(&expr, variables)?),
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut variables = Variables::new();
    let mut input = String::new();
    loop {
        print!("{}", if input.is_empty() { "> " } else { ". " });
        io::stdout().flush()?;
        if io::stdin().read_line(&mut input)? == 0 {
            return Ok(());
        }
        let arena = bumpalo::Bump::new();
        let outcome = match grammar::parse(&arena, &input) {
            Ok(entry) => run(entry, &mut variables),
            Err(_) if input.trim().is_empty() => Ok(()),
            Err(error) if error.is_incomplete() => continue,
            Err(error) => Err(error.to_string()),
        };
        if let Err(message) = outcome {
            println!("{message}");
        }
        input.clear();
    }
}
