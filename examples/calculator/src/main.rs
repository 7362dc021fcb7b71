//! Evaluates each argument while it is parsed, with no tree: `cargo run -p calculator '2 * (3 + 4)'`.

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/calculator.rs"));
}

use std::error::Error;
use std::process::ExitCode;

use grammar::{Actions, Lexeme, Span};

type Outcome<T> = Result<T, Box<dyn Error>>;

struct Calculator;

impl Actions<'_> for Calculator {
    type Error = Box<dyn Error>;
    type Expr = f64;
    type Operator = fn(f64, f64) -> f64;

    fn expr_binary(&mut self, left: f64, operator: Self::Operator, right: f64, span: Span) -> Outcome<f64> {
        let value = Some(operator(left, right)).filter(|value| value.is_finite());
        Ok(value.ok_or(format!("bytes {:?} have no finite value", span.range()))?)
    }

    fn expr_negation(&mut self, value: f64, _: Span) -> Outcome<f64> {
        Ok(-value)
    }

    fn expr_group(&mut self, value: f64, _: Span) -> Outcome<f64> {
        Ok(value)
    }

    fn expr_number(&mut self, number: Lexeme, _: Span) -> Outcome<f64> {
        Ok(number.text.parse()?)
    }

    fn operator_plus(&mut self, _: Span) -> Outcome<Self::Operator> {
        Ok(|a, b| a + b)
    }

    fn operator_minus(&mut self, _: Span) -> Outcome<Self::Operator> {
        Ok(|a, b| a - b)
    }

    fn operator_star(&mut self, _: Span) -> Outcome<Self::Operator> {
        Ok(|a, b| a * b)
    }

    fn operator_slash(&mut self, _: Span) -> Outcome<Self::Operator> {
        Ok(|a, b| a / b)
    }

    fn operator_caret(&mut self, _: Span) -> Outcome<Self::Operator> {
        Ok(f64::powf)
    }
}

fn main() -> ExitCode {
    for input in std::env::args().skip(1) {
        match grammar::parse_with(&mut Calculator, &input) {
            Ok(value) => println!("{value}"),
            Err(error) => {
                eprintln!("{error}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
