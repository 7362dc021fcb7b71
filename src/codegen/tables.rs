//! The tables as Rust statics. Each type of `runtime/format.rs` knows how to write its values.

use std::fmt::Write;

use super::pack::pack;
use crate::grammar::TokenId;
use crate::runtime::format::{
    ByteEdge, Candidate, Effect, Indentation, Insertion, Lexicon, Message, Mode, ModeChange, NONE,
    Nickname, Outcome, Parser, Peek, SKIP, Segment, State, Tail, TailState, TokenFacts, Twin,
    Twins,
};
use crate::runtime::glr::format::{Automata, Edge, Generalised, Position};
use crate::source::Id;

/// A line is broken after the first comma beyond this many bytes.
const WIDTH: usize = 100;
/// The fewest numbers that are packed.
const SHORTEST_PACKED: usize = 16;

/// A list of structs is written as rows, so that the names of the fields stand only once.
const MACROS: &str = "\
macro_rules! rows { ($name:ident $fields:tt $($row:tt)*) => { &[$(row!($name $fields $row)),*] }; }
macro_rules! row {
    ($name:ident ($($field:ident),*) ($($value:expr,)*)) => { $name { $($field: $value),* } };
}
";

pub(super) fn statics(lexicon: &Lexicon, parser: &Parser) -> String {
    let mut out = Out::default();
    out.text.push_str(MACROS);
    out.new_line();
    out.item("pub static LEXICON: Lexicon = ", lexicon);
    out.item("pub static PARSER: Parser = ", parser);
    out.text
}

/// The further tables of a parser that forks. They come after the [`statics`].
pub(super) fn generalised(tables: &Generalised) -> String {
    let mut out = Out::default();
    out.text
        .push_str("use super::runtime::glr::format::{Automata, Edge, Generalised, Position};");
    out.new_line();
    out.item("pub static GENERALISED: Generalised = ", tables);
    out.text
}

/// A static with a row of bits for each set of tokens, which `feed::has` reads.
pub(super) fn token_sets<S: IntoIterator<Item = TokenId>>(
    name: &str,
    token_count: usize,
    sets: impl IntoIterator<Item = S>,
) -> String {
    let words = token_count.div_ceil(32);
    let mut cells = Vec::new();
    for set in sets {
        let row = cells.len();
        cells.resize(row + words, 0);
        for token in set {
            cells[row + token.index() / 32] |= 1u32 << (token.index() % 32);
        }
    }
    let mut out = Out::default();
    let head = format!(
        "pub static {name}: super::feed::Sets = super::feed::Sets {{ words: {words}, bits: "
    );
    out.text.push_str(&head);
    cells.write(&mut out);
    out.text + " };\n"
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
        self.text.push(';');
        self.new_line();
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.line_start = self.text.len();
    }

    fn comma(&mut self) {
        self.text.push(',');
        if self.text.len() - self.line_start > WIDTH {
            self.new_line();
        }
    }

    /// Writes `cells` as a string literal of packed text.
    fn packed(&mut self, cells: &[u32]) {
        self.text.push('"');
        for (index, digit) in pack(cells).chars().enumerate() {
            // A backslash at the end of a line joins it to the next.
            if index > 0 && index % WIDTH == 0 {
                self.text.push('\\');
                self.new_line();
            }
            self.text.push(digit);
        }
        self.text.push('"');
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
                out.text.push_str(concat!(stringify!($name), " {"));
                $(
                    out.new_line();
                    out.text.push_str(concat!("    ", stringify!($field), ": "));
                    $field.write(out);
                    out.text.push(',');
                )*
                out.new_line();
                out.text.push('}');
            }

            fn write_list(list: &[Self], out: &mut Out) {
                if list.is_empty() {
                    return out.text.push_str("&[]");
                }
                out.text.push_str(concat!("rows!(", stringify!($name($($field),*))));
                for Self { $($field),* } in list {
                    out.text.push('(');
                    $(
                        $field.write(out);
                        out.comma();
                    )*
                    out.text.push(')');
                }
                out.text.push(')');
            }
        }
    )*};
}

records! {
    Lexicon { classes, rows, start, outcomes, tails, modes, effects, end_token, tokens, insertion, indentation, twins, preamble, rules, nicknames, messages }
    Nickname { name, shown }
    Message { text, found, expected, rules }
    Outcome { winner, candidates }
    Candidate { token, blocked, tail, rank }
    Mode { start, changes }
    ModeChange { token, rank }
    Effect { is_front, pops, pushes }
    Tail { open, fill, close, states, start }
    TailState { edges, empty, is_lazy, call }
    ByteEdge { low, high, to }
    TokenFacts { name, owners, boundary, everywhere, nesting, recover }
    Insertion { token, after, before, before_lines }
    Twins { after_gap, at_line_start, at_line_end }
    Twin { token, twin }
    Indentation { newline, indent, dedent, openers, closers, has_strict_tabs }

    Parser { states, actions, gotos, segments, peeks, guide, can_lex_again }
    Segment { rule, pops, steps, fork, composite }
    Peek { depth, branches }

    Generalised { automata, segment_edges, segment_weights, is_cyclic, has_ambiguous_edges, has_rivals, soft_keywords, step_limit }
    Automata { positions, edges, steps }
    Position { rule, edge_in, fork, cycle, composite, prefers_longer, operator_level, least_level }
    Edge { from, steps_start, steps_end, weight, is_ambiguous }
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

scalars!(i32, u64, bool, u8, i8);

impl Constant for u32 {
    fn write(&self, out: &mut Out) {
        match *self {
            NONE => out.text.push_str("NONE"),
            SKIP => out.text.push_str("SKIP"),
            number => _ = write!(out.text, "{number}"),
        }
    }

    fn write_list(list: &[Self], out: &mut Out) {
        if list.len() < SHORTEST_PACKED {
            out.text.push('&');
            return out.array(list);
        }
        _ = write!(out.text, "&unpack::<{}>(", list.len());
        out.packed(list);
        out.text.push(')');
    }
}

/// There are many states, and each of their fields packs well as a column.
impl Constant for Vec<State> {
    fn write(&self, out: &mut Out) {
        _ = write!(out.text, "&unpack_states::<{}>(", self.len());
        let columns: [fn(&State) -> u32; 4] = [
            |state| state.actions,
            |state| state.first,
            |state| state.count,
            |state| state.gotos,
        ];
        for column in columns {
            out.packed(&Vec::from_iter(self.iter().map(column)));
            out.comma();
        }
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
