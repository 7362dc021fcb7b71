//! The tables as Rust statics. Each type of `runtime/format.rs` knows how to write its values.

use std::fmt::Write;

use crate::runtime::format::{
    Candidate, Indentation, Insertion, Lexicon, NONE, Outcome, Parser, Peek, SKIP, Segment, State,
    Tail, TokenFacts,
};

/// A line is broken after the first comma beyond this many bytes.
const WIDTH: usize = 100;
/// The fewest numbers that are written as runs.
const LONG: usize = 500;

pub(super) fn statics(lexicon: &Lexicon, parser: &Parser) -> String {
    let mut out = Out::default();
    out.item("pub static LEXICON: Lexicon = ", lexicon);
    out.item("pub static PARSER: Parser = ", parser);
    out.text
}

#[derive(Default)]
struct Out {
    text: String,
    line_start: usize,
}

impl Out {
    fn item(&mut self, head: &str, value: &impl Constant) {
        self.text.push_str(head);
        value.write(self);
        self.text.push_str(";\n");
        self.line_start = self.text.len();
    }

    fn comma(&mut self) {
        self.text.push(',');
        if self.text.len() - self.line_start > WIDTH {
            self.text.push('\n');
            self.line_start = self.text.len();
        }
    }

    /// Writes `items` in square brackets.
    fn array<T: Constant>(&mut self, items: &[T]) {
        self.text.push('[');
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.comma();
            }
            item.write(self);
        }
        self.text.push(']');
    }
}

/// A value that can be written as a constant expression.
trait Constant: Sized {
    fn write(&self, out: &mut Out);

    /// Writes a `List` of such values.
    fn write_list(list: &[Self], out: &mut Out) {
        out.text.push('&');
        out.array(list);
    }
}

/// Implements [`Constant`] for structs. A field that is not listed is a compile error.
macro_rules! records {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn write(&self, out: &mut Out) {
                let Self { $($field),* } = self;
                out.text.push_str(concat!(stringify!($name), "{"));
                $(
                    out.text.push_str(concat!(stringify!($field), ":"));
                    $field.write(out);
                    out.comma();
                )*
                out.text.push('}');
            }
        }
    )*};
}

records! {
    Lexicon { classes, rows, start, outcomes, tails, tokens, insertion, indentation, rules }
    Outcome { winner, candidates }
    Candidate { token, blocked, tail }
    Tail { open, fill, close }
    TokenFacts { name, owners, boundary, everywhere, nesting, recover }
    Insertion { token, after, before }
    Indentation { newline, indent, dedent, openers, closers }

    Parser { states, actions, gotos, segments, peeks, guide, can_lex_again }
    State { actions, first, count, gotos }
    Segment { rule, pops, steps, fork, composite }
    Peek { depth, branches }
}

/// Implements [`Constant`] for types whose `Display` form is a Rust literal.
macro_rules! scalars {
    ($($type:ty),*) => {$(
        impl Constant for $type {
            fn write(&self, out: &mut Out) {
                _ = write!(out.text, "{self}");
            }
        }
    )*};
}

scalars!(bool, u8, i8, i64);

impl Constant for u32 {
    fn write(&self, out: &mut Out) {
        match *self {
            NONE => out.text.push_str("NONE"),
            SKIP => out.text.push_str("SKIP"),
            number => _ = write!(out.text, "{number}"),
        }
    }

    /// A long list is written as runs, which the compiler expands.
    fn write_list(list: &[Self], out: &mut Out) {
        if list.len() < LONG {
            out.text.push('&');
            return out.array(list);
        }
        let mut runs = Vec::new();
        for run in list.chunk_by(|one, next| one == next) {
            runs.push(i64::from(run[0]));
            if run.len() > 1 {
                runs.push(1 - run.len() as i64);
            }
        }
        _ = write!(out.text, "&expand::<{}>(&", list.len());
        out.array(&runs);
        out.text.push(')');
    }
}

impl Constant for String {
    fn write(&self, out: &mut Out) {
        _ = write!(out.text, "\"{}\"", self.escape_default());
    }
}

impl<T: Constant> Constant for Vec<T> {
    fn write(&self, out: &mut Out) {
        T::write_list(self, out);
    }
}

impl<T: Constant, const N: usize> Constant for [T; N] {
    fn write(&self, out: &mut Out) {
        out.array(self);
    }
}

impl<T: Constant> Constant for Option<T> {
    fn write(&self, out: &mut Out) {
        let Some(value) = self else {
            return out.text.push_str("None");
        };
        out.text.push_str("Some(");
        value.write(out);
        out.text.push(')');
    }
}

impl<A: Constant, B: Constant> Constant for (A, B) {
    fn write(&self, out: &mut Out) {
        out.text.push('(');
        self.0.write(out);
        out.comma();
        self.1.write(out);
        out.text.push(')');
    }
}
