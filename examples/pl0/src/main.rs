//! Runs a PL/0 program by walking its typed tree: `cargo run -p pl0 ../ebnf-grammars/programs/primes.pl0`.

mod pl0 {
    include!(concat!(env!("OUT_DIR"), "/pl0.rs"));
}

use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;

use pl0::{Block, Condition, Factor, Product, Relation, Scale, Sign, Statement, Sum, Token};

type Outcome<T> = Result<T, Box<dyn Error>>;

const DEEPEST_CALL: usize = 1000;

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Constant(i64),
    Variable(i64),
    Procedure(&'a Block<'a>),
}

/// One run of a block, with the index of the frame whose block declares it.
struct Frame<'a> {
    names: HashMap<&'a str, Meaning<'a>>,
    outer: Option<usize>,
}

struct Machine<'a> {
    source: &'a str,
    frames: Vec<Frame<'a>>,
}

impl<'a> Machine<'a> {
    fn fault(&self, token: &Token, text: &str) -> Box<dyn Error> {
        let (line, column) = token.span().line_column(self.source);
        format!("{line}:{column}: `{}` {text}", token.text()).into()
    }

    fn find(&self, name: &Token) -> Outcome<(usize, Meaning<'a>)> {
        let mut visible = std::iter::successors(self.frames.len().checked_sub(1), |&frame| self.frames[frame].outer);
        let found = visible.find_map(|frame| Some((frame, *self.frames[frame].names.get(name.text())?)));
        found.ok_or_else(|| self.fault(name, "is not declared"))
    }

    fn block(&mut self, block: &'a Block<'a>, outer: Option<usize>) -> Outcome<()> {
        let mut names = HashMap::new();
        for constant in block.constants {
            names.insert(constant.name.text(), Meaning::Constant(constant.number.text().parse()?));
        }
        names.extend(block.variables.iter().map(|name| (name.text(), Meaning::Variable(0))));
        names.extend(block.procedures.iter().map(|one| (one.name.text(), Meaning::Procedure(one.block))));
        self.frames.push(Frame { names, outer });
        self.statement(block.body)?;
        self.frames.pop();
        Ok(())
    }

    fn assign(&mut self, name: &Token<'a>, value: i64) -> Outcome<()> {
        let (frame, Meaning::Variable(_)) = self.find(name)? else { return Err(self.fault(name, "is no variable")) };
        self.frames[frame].names.insert(name.text(), Meaning::Variable(value));
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Outcome<()> {
        match statement {
            Statement::Assign { name, sum, .. } => self.assign(name, self.sum(sum)?)?,
            Statement::Call { name, .. } => match self.find(name)? {
                _ if self.frames.len() > DEEPEST_CALL => return Err(self.fault(name, "is called too deeply")),
                (frame, Meaning::Procedure(block)) => self.block(block, Some(frame))?,
                _ => return Err(self.fault(name, "is no procedure")),
            },
            Statement::Read { name, .. } => {
                let line = std::io::stdin().lines().next().ok_or("the input has ended")??;
                self.assign(name, line.trim().parse()?)?;
            }
            Statement::Print { sum, .. } => println!("{}", self.sum(sum)?),
            Statement::Compound { statements, .. } => statements.iter().try_for_each(|one| self.statement(one))?,
            Statement::If { condition, statement, .. } => {
                if self.holds(condition)? {
                    self.statement(statement)?;
                }
            }
            Statement::While { condition, statement, .. } => {
                while self.holds(condition)? {
                    self.statement(statement)?;
                }
            }
            Statement::Nothing(_) => {}
        }
        Ok(())
    }

    fn holds(&self, condition: &Condition) -> Outcome<bool> {
        let (order, relation) = match condition {
            Condition::Odd { sum, .. } => return Ok(self.sum(sum)? % 2 != 0),
            Condition::Compare { left, relation, right, .. } => (self.sum(left)?.cmp(&self.sum(right)?), relation),
        };
        Ok(match relation {
            Relation::Equal(_) => order.is_eq(),
            Relation::Hash(_) => order.is_ne(),
            Relation::Less(_) => order.is_lt(),
            Relation::LessEqual(_) => order.is_le(),
            Relation::Greater(_) => order.is_gt(),
            Relation::GreaterEqual(_) => order.is_ge(),
        })
    }

    fn sum(&self, sum: &Sum) -> Outcome<i64> {
        let rest = sum.rest.iter().map(|term| (Some(term.sign), term.product));
        [(sum.sign, sum.first)].into_iter().chain(rest).try_fold(0i64, |total, (sign, product)| {
            let operation = if let Some(Sign::Minus(_)) = sign { i64::checked_sub } else { i64::checked_add };
            Ok(operation(total, self.product(product)?).ok_or("a sum overflows")?)
        })
    }

    fn product(&self, product: &Product) -> Outcome<i64> {
        product.rest.iter().try_fold(self.factor(product.first)?, |total, next| {
            let operation = if let Scale::Star(_) = next.scale { i64::checked_mul } else { i64::checked_div };
            Ok(operation(total, self.factor(next.factor)?).ok_or("a product overflows, or a divisor is zero")?)
        })
    }

    fn factor(&self, factor: &Factor) -> Outcome<i64> {
        match factor {
            Factor::Name(name) => match self.find(name)?.1 {
                Meaning::Constant(value) | Meaning::Variable(value) => Ok(value),
                Meaning::Procedure(_) => Err(self.fault(name, "has no value")),
            },
            Factor::Number(number) => Ok(number.text().parse()?),
            Factor::Parens { sum, .. } => self.sum(sum),
        }
    }
}

fn run() -> Outcome<()> {
    let source = std::fs::read_to_string(std::env::args().nth(1).ok_or("usage: pl0 FILE")?)?;
    let arena = bumpalo::Bump::new();
    let program = pl0::parse(&arena, &source)?;
    Machine { source: &source, frames: Vec::new() }.block(program.block, None)
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
