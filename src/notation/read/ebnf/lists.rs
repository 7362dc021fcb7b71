//! The short ways to write a list, each of which stands for `item { "," item }`.
//!
//! | Printed | Found in |
//! |---|---|
//! | `item "," ...` | MiniZinc |
//! | `item , ... , item` | Standard ML |
//! | `item,*` and `item,+` | Candid, Lean |
//! | `item ** ","` and `item ++ ","`, or with `^*` and `^+` | rust-peg, Nim |

use std::ops::Range;

use super::conventions::Conventions;
use super::token::{Kind, Token};
use crate::notation::dialect::traits::Postfix;
use crate::notation::read::symbol::{Bracket, ListLength};
use crate::notation::typography::spelling::inside;

const SEPARATORS: [&str; 5] = [",", ";", "|", ":", "."];

/// A list, by the places of its tokens.
pub(super) struct List {
    /// Where the separator starts.
    pub(super) separator: usize,
    /// The tokens that only say that this is a list.
    pub(super) mark: Range<usize>,
    pub(super) length: ListLength,
    /// Whether the same signs mean something else in other grammars.
    pub(super) is_guess: bool,
}

/// The list whose mark starts with the token at `index`.
pub(super) fn list_at(tokens: &[Token], index: usize, conventions: &Conventions) -> Option<List> {
    dotted(tokens, index)
        .or_else(|| suffixed(tokens, index, conventions))
        .or_else(|| infixed(tokens, index, conventions))
}

/// `item "," ...` or `item , ... , item`, with the dots at `index`.
pub(super) fn dotted(tokens: &[Token], index: usize) -> Option<List> {
    if tokens[index].kind != Kind::Dots || tokens[index].text == ".." {
        return None;
    }
    let separator = separator_before(tokens, index)?;
    let item = tokens[..separator].last().filter(|item| ends_item(item))?;
    let is_closed = matches!(&tokens[index + 1..], [again, last, ..]
        if again.text == tokens[separator].text && last.text == item.text);
    // With no quotes, `parameters , ...` has the dots of the language.
    if !is_closed && tokens[separator].kind == Kind::Sign {
        return None;
    }
    Some(List {
        separator,
        mark: index..index + if is_closed { 3 } else { 1 },
        length: ListLength::OneOrMore,
        is_guess: true,
    })
}

/// Where the `","` or the `( "," | ";" )` starts that ends before `end`.
fn separator_before(tokens: &[Token], end: usize) -> Option<usize> {
    let is_quoted =
        |token: &Token| token.kind == Kind::Literal && SEPARATORS.contains(&inside(token.text));
    let (last, earlier) = tokens[..end].split_last()?;
    if last.kind != Kind::Close(Bracket::Round) {
        return (is_quoted(last) || is_bare_separator(last)).then_some(earlier.len());
    }
    let start = earlier
        .iter()
        .rposition(|token| !is_quoted(token) && token.kind != Kind::Bar)?;
    let is_choice = earlier[start].kind == Kind::Open(Bracket::Round) && start + 1 < earlier.len();
    is_choice.then_some(start)
}

/// `item,*`, with the star at `index`.
fn suffixed(tokens: &[Token], index: usize, conventions: &Conventions) -> Option<List> {
    let [.., item, separator, sign] = &tokens[..=index] else {
        return None;
    };
    let length = ListLength::of_sign(sign.text)?;
    let next = tokens.get(index + 1);
    let is_list = conventions.postfix == Postfix::Tight
        && ends_item(item)
        && is_bare_separator(separator)
        && separator.is_tight()
        && sign.is_tight()
        && !next.is_some_and(|next| next.is_tight() && next.starts_operand());
    is_list.then_some(List {
        separator: index - 1,
        mark: index..index + 1,
        length,
        is_guess: true,
    })
}

/// `item ** ","` or `item ^* ","`, with the first sign at `index`.
fn infixed(tokens: &[Token], index: usize, conventions: &Conventions) -> Option<List> {
    let [item, first, second, separator, ..] = &tokens[index.checked_sub(1)?..] else {
        return None;
    };
    let length = ListLength::of_sign(second.text)?;
    let is_list = conventions.marks_terminals_only()
        && item.ends_operand()
        && (first.is_sign("^") || first.is_sign(second.text))
        && !first.is_tight()
        && second.is_tight()
        && separator.starts_operand();
    is_list.then_some(List {
        separator: index + 2,
        mark: index..index + 2,
        length,
        is_guess: false,
    })
}

fn is_bare_separator(token: &Token) -> bool {
    token.is_sign(",") || token.is_sign(";")
}

/// Behind a terminal, as in `"0" ":" ... "@"`, dots rather make a range.
fn ends_item(token: &Token) -> bool {
    matches!(token.kind, Kind::Word | Kind::Angled | Kind::Close(_))
}
