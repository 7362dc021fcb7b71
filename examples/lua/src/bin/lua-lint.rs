//! Reports syntax errors and three likely mistakes: `cargo run --bin lua-lint FILE…`.
//!
//! Each check looks for two parts of a tree that are equal, which `==` and hashes find whatever their
//! spans, white space and comments.

use std::collections::HashMap;
use std::hash::Hash;
use std::process::ExitCode;

use annotate_snippets::Level;
use bumpalo::Bump;
use lua::Finding;
use lua::syntax::{self, Entry, Expr, Span, Statement, Table, Visitor};

#[derive(Default)]
struct Lint(Vec<Finding>);

impl Lint {
    fn warn(&mut self, title: &str, place: Span, other: Span, label: &str) {
        self.0.push(Finding {
            level: Level::WARNING,
            title: title.to_owned(),
            place: place.range(),
            labels: vec![(other.range(), label.to_owned())],
        });
    }

    fn warn_of_repeats<T: Eq + Hash>(
        &mut self,
        title: &str,
        items: impl Iterator<Item = (T, Span)>,
    ) {
        let mut seen = HashMap::new();
        for (item, span) in items {
            let first = *seen.entry(item).or_insert(span);
            if first != span {
                self.warn(title, span, first, "it is here already");
            }
        }
    }
}

impl<'a> Visitor<'a> for Lint {
    fn enter_statement(&mut self, statement: &'a Statement<'a>) {
        match statement {
            Statement::If(choice) => {
                let conditions = choice.branches.iter().map(|branch| branch.condition);
                let placed = conditions.map(|condition| (condition, condition.span()));
                self.warn_of_repeats("this condition is tested twice", placed);
            }
            Statement::Assign(assignment) => {
                for (target, value) in assignment.targets.iter().zip(assignment.values) {
                    if *value == Expr::Place(*target) {
                        let title = "this assignment changes nothing";
                        self.warn(title, target.span(), value.span(), "the same again");
                    }
                }
            }
            _ => {}
        }
    }

    fn enter_table(&mut self, table: &'a Table<'a>) {
        let names = table.entries.iter().filter_map(|entry| match entry {
            Entry::Named(named) => Some((named.name.text(), named.name.span())),
            _ => None,
        });
        self.warn_of_repeats("this key is set twice", names);
    }
}

fn main() -> std::io::Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let source = std::fs::read_to_string(&path)?;
        let arena = Bump::new();
        // A file with syntax errors still has a tree, so its other mistakes are found too.
        let parsed = syntax::parse_recovering(&arena, &source);
        let mut lint = Lint(parsed.errors.iter().map(Finding::from).collect());
        if let Some(block) = &parsed.tree {
            lint.visit(block);
        }
        lint.0.sort_by_key(|finding| finding.place.start);
        for finding in &lint.0 {
            eprintln!("{}\n", finding.render(&path, &source));
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}
