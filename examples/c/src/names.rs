//! The table of names, which tells the parser whether an identifier is a typedef name.
//!
//! The parser shows each node when it is finished, so inner nodes come first. A declarator is thus
//! seen before it is known what it declares, and waits until the declaration around it is finished.

use crate::c11::glr::{Judge, Rule};
use crate::c11::{Node, Span};

/// Outweighs the overlay's `%avoid typedef-name`.
const IS_TYPE: i32 = 2;
/// Outweighs everything else that is said of a tree.
const IS_NO_TYPE: i32 = -100;
/// Outweighs a typedef name, so that `int T;` declares a new `T`.
const DECLARES: i32 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Type,
    Parameter,
    /// A variable, a function or an enumeration constant.
    Value,
}

struct Entry {
    name: Span,
    meaning: Meaning,
}

pub struct Names<'a> {
    input: &'a str,
    /// The names in scope. A later entry hides an earlier one.
    entries: Vec<Entry>,
    /// The identifiers of the declarators whose declaration is not yet finished.
    waiting: Vec<Span>,
    /// Where the last `typedef` stands.
    last_typedef: Option<Span>,
}

impl<'a> Names<'a> {
    pub fn new(input: &'a str) -> Self {
        Self {
            input,
            entries: Vec::new(),
            waiting: Vec::new(),
            last_typedef: None,
        }
    }

    fn text(&self, span: Span) -> &'a str {
        &self.input[span.range()]
    }

    fn is_type(&self, name: Span) -> bool {
        let entry = self
            .entries
            .iter()
            .rfind(|entry| self.text(entry.name) == self.text(name));
        entry.is_some_and(|entry| entry.meaning == Meaning::Type)
    }

    fn is_identifier(&self, span: Span) -> bool {
        !self.text(span).ends_with([')', ']'])
    }

    /// Takes out the waiting identifiers that lie in `node`.
    fn take_waiting(&mut self, node: Span) -> Vec<Span> {
        let first = self.waiting.partition_point(|name| name.start < node.start);
        self.waiting.split_off(first)
    }

    fn declare(&mut self, node: Span, meaning: Meaning) {
        for name in self.take_waiting(node) {
            self.entries.push(Entry { name, meaning });
        }
    }

    /// Forgets the names that were declared in `node`, as far as they have one of the `meanings`.
    fn forget(&mut self, node: Span, meanings: &[Meaning]) {
        let first = self
            .entries
            .iter()
            .rposition(|entry| entry.name.start < node.start)
            .map_or(0, |last| last + 1);
        let inner = self.entries.split_off(first);
        self.entries.extend(
            inner
                .into_iter()
                .filter(|entry| !meanings.contains(&entry.meaning)),
        );
    }
}

impl<'a> Judge<'a> for Names<'a> {
    fn weigh(&mut self, rule: Rule, span: Span) -> i32 {
        match rule {
            Rule::TypedefName if self.is_type(span) => IS_TYPE,
            Rule::TypedefName => IS_NO_TYPE,
            Rule::DirectDeclarator if self.is_identifier(span) => DECLARES,
            _ => 0,
        }
    }

    fn built(&mut self, node: Node<'a>) {
        let span = node.span();
        match node {
            Node::StorageClassSpecifier(_) if self.text(span) == "typedef" => {
                self.last_typedef = Some(span)
            }
            Node::DirectDeclarator(_) if self.is_identifier(span) => self.waiting.push(span),
            Node::EnumerationConstant(_) => self.entries.push(Entry {
                name: span,
                meaning: Meaning::Value,
            }),
            Node::ParameterDeclaration(_) => self.declare(span, Meaning::Parameter),
            // Members have a name space of their own.
            Node::StructDeclaration(_) => {
                self.take_waiting(span);
                self.forget(span, &[Meaning::Parameter]);
            }
            Node::Declaration(_) => {
                self.forget(span, &[Meaning::Parameter]);
                let is_typedef = self
                    .last_typedef
                    .is_some_and(|word| word.start >= span.start);
                self.declare(
                    span,
                    if is_typedef {
                        Meaning::Type
                    } else {
                        Meaning::Value
                    },
                );
            }
            Node::FunctionDefinition(_) => {
                self.forget(span, &[Meaning::Type, Meaning::Parameter, Meaning::Value]);
                self.declare(span, Meaning::Value);
            }
            Node::CompoundStatement(_) | Node::IterationStatement(_) => {
                self.forget(span, &[Meaning::Type, Meaning::Parameter, Meaning::Value]);
            }
            _ => {}
        }
    }
}
