//! Prints a tree as source text.
//!
//! The tokens are those of the tree. Between two of them goes a blank that the grammar skips, unless
//! the lexer would then read other tokens. Tokens for line ends and indentation become those again.

use alloc::string::String;

use super::super::format::{Lexicon, SKIP};
use super::super::scan::Scanner;
use super::walk::{AnyNode, Piece, Traversal};

const INDENTATION: &str = "    ";

/// The source of `node`, without its comments.
pub fn print<'a, N: AnyNode<'a>>(lexicon: &Lexicon, node: N) -> String {
    let is_skipped = |blank| Scanner::new(lexicon, blank).piece(0, &mut |_| false).0 == SKIP;
    // A line break may mean something, and so may any blank in a mode that is not the main one.
    let can_break_lines =
        lexicon.indentation.is_none() && lexicon.insertion.is_none() && !lexicon.has_modes();
    let usable = |blank| (is_skipped(blank) && (blank != "\n" || can_break_lines)).then_some(blank);
    let mut printer = Printer {
        lexicon,
        out: String::new(),
        last: "",
        depth: 0,
        blanks: [" ", "\n", "\t"].map(usable),
    };
    for piece in Traversal::new(node) {
        match piece {
            Piece::Token(name, token) if token.text().is_empty() => printer.layout(name),
            Piece::Token(_, token) => printer.token(token.text()),
            Piece::Literal(text) => printer.token(text),
            _ => {}
        }
    }
    printer.out
}

struct Printer<'l, 'a> {
    lexicon: &'l Lexicon,
    out: String,
    /// The last token on this line; empty at its start.
    last: &'a str,
    /// The number of open blocks.
    depth: usize,
    /// The blanks that the grammar skips, best first.
    blanks: [Option<&'static str>; 3],
}

/// What the lexer does if it reads on past the end of a token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Overrun {
    Stops,
    /// It has found nothing longer yet, but may with later tokens.
    GoesOn,
    FindsLonger,
}

impl<'a> Printer<'_, 'a> {
    /// A token that has no text.
    fn layout(&mut self, name: &str) {
        let lexicon = self.lexicon;
        let is = |token: u32| &lexicon.tokens[token as usize].name[..] == name;
        let indentation = lexicon.indentation.as_ref();
        if indentation.is_some_and(|it| is(it.indent)) {
            self.depth += 1;
        } else if indentation.is_some_and(|it| is(it.dedent)) {
            self.depth = self.depth.saturating_sub(1);
        } else if indentation.is_some_and(|it| is(it.newline))
            || lexicon.insertion.as_ref().is_some_and(|it| is(it.token))
        {
            self.out.push('\n');
            self.last = "";
        }
    }

    fn token(&mut self, text: &'a str) {
        if self.last.is_empty() {
            self.out
                .extend(core::iter::repeat_n(INDENTATION, self.depth));
        } else {
            self.out.push_str(self.gap_before(text));
        }
        self.out.push_str(text);
        self.last = text;
    }

    fn gap_before(&self, next: &str) -> &'static str {
        let is_better_tight = self.lexicon.has_modes()
            || matches!(self.last, "(" | "[")
            || matches!(next, "," | ";" | ")" | "]")
            || self.last.ends_with(char::is_whitespace)
            || next.starts_with(char::is_whitespace);
        // Two words never touch, even where the lexer would part them.
        let are_words =
            self.last.ends_with(char::is_alphanumeric) && next.starts_with(char::is_alphanumeric);
        // After `%space`, the tree has the blanks that count, and one more would be a token too.
        let after_blank = self
            .lexicon
            .outcome(self.lexicon.step(self.lexicon.start, b' '));
        if !are_words && after_blank.candidates.iter().any(|one| one.token != SKIP) {
            return "";
        }
        let tight = (!are_words).then_some("");
        let [space, line, tab] = self.blanks;
        let gaps = if is_better_tight {
            [tight, space, line, tab]
        } else {
            [space, tight, line, tab]
        };
        let danger = |gap: &&str| {
            let after_last = self.overrun(self.last, gap, next);
            // The gap must not become the front of the next token either.
            let after_gap = if gap.is_empty() {
                Overrun::Stops
            } else {
                self.overrun(gap, "", next)
            };
            after_last.max(after_gap)
        };
        gaps.into_iter().flatten().min_by_key(danger).unwrap_or("")
    }

    fn overrun(&self, token: &str, gap: &str, next: &str) -> Overrun {
        let lexicon = self.lexicon;
        let mut state = token
            .bytes()
            .fold(lexicon.start, |state, byte| lexicon.step(state, byte));
        for byte in gap.bytes().chain(next.bytes()) {
            state = lexicon.step(state, byte);
            if state == 0 {
                return Overrun::Stops;
            } else if !lexicon.outcome(state).candidates.is_empty() {
                return Overrun::FindsLonger;
            }
        }
        Overrun::GoesOn
    }
}
