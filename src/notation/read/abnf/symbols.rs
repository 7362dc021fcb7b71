//! From the symbols in the body of a rule to its expression.

use super::lists;
use crate::grammar::{Atom, Bounds, Case, Expr, Name};
use crate::notation::read::body::Body;
use crate::notation::read::pairs::{Kind, Pair, before, behind, first, last};
use crate::notation::read::reader::Reader;
use crate::notation::read::symbol::{Operator, Symbol, atom, literal, prose};
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};

pub(super) fn expression(
    reader: &mut Reader,
    head: Span,
    parts: &[Pair],
) -> Result<Expr, Diagnostic> {
    let mut body = Body::new(reader.limits, head);
    for part in parts {
        let span = reader.span(part);
        if part.as_rule() == Kind::comma_list {
            let text = lists::MARK.to_owned();
            body.push(Symbol::Label(Name { text, span }), span)?;
        }
        body.push(symbol(reader, part)?, span)?;
    }
    let mut expr = body.finish()?;
    lists::spell_out(&mut expr)?;
    warn_of_empty_alternative(reader, parts);
    Ok(expr)
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    let radix = match pair.as_str().as_bytes() {
        [_, b'b' | b'B', ..] => 2,
        [_, b'd' | b'D', ..] => 10,
        _ => 16,
    };
    Ok(match pair.as_rule() {
        Kind::abnf_name => atom(Atom::Name(reader.name(pair).text)),
        // A line that starts with `=/` goes on with the rule above it.
        Kind::slash | Kind::increments => Symbol::Bar,
        Kind::abnf_codes => literal(reader.codes(pair, radix)?, Case::Exact),
        Kind::abnf_range => atom(reader.code_range(pair, radix)?),
        Kind::repeat if trails(pair) => {
            let warning = Diagnostic::warning("this `*` is taken to repeat what stands before it")
                .at(reader.span(pair))
                .note("in ABNF a repetition stands before its element");
            reader.warn(warning);
            reader.doubt(true);
            Symbol::Postfix(Operator::Repeat(Bounds::STAR))
        }
        Kind::repeat | Kind::comma_list => Symbol::Prefix(Bounds {
            min: count(reader, &first(pair))?.unwrap_or(0),
            max: count(reader, &last(pair))?,
        }),
        Kind::abnf_string => literal(reader.unquote(pair), Case::Ignored),
        Kind::foreign_string => literal(spelling::inside(pair.as_str()).to_owned(), Case::Ignored),
        Kind::exact_string => literal(reader.unquote(&first(pair)), Case::Exact),
        Kind::quote_in_angles => literal("\"".to_owned(), Case::Exact),
        Kind::prose_value => atom(prose(&without_comments(spelling::inside(pair.as_str())))),
        kind => {
            // RFC 822 and RFC 2616 have a bar for the slash, but so have most other notations.
            reader.doubt(kind == Kind::bar);
            reader.symbol(pair)?
        }
    })
}

/// The words of a prose value, without the comments that are set off at the ends of its lines.
fn without_comments(words: &str) -> String {
    let Some((earlier, last)) = words.rsplit_once('\n') else {
        return words.to_owned();
    };
    let lines = earlier
        .lines()
        .map(|line| line.split("  ;").next().unwrap_or(line));
    lines.chain([last]).collect::<Vec<_>>().join(" ")
}

fn count(reader: &Reader, pair: &Pair) -> Result<Option<u32>, Diagnostic> {
    match pair.as_rule() {
        Kind::number => reader.number(pair).map(Some),
        _ => Ok(None),
    }
}

/// Whether `repeat` is a star that touches the element before it and none after it, as in `DIGIT* "."`.
fn trails(repeat: &Pair) -> bool {
    let ends_element = |c: char| c.is_alphanumeric() || ")]\"".contains(c);
    let starts_element = |c: char| c.is_alphabetic() || "([\"%<".contains(c);
    repeat.as_str() == "*"
        && before(repeat).ends_with(ends_element)
        && !behind(repeat).starts_with(starts_element)
}

/// ABNF has no empty alternative, so one is a misprint more often than not.
fn warn_of_empty_alternative(reader: &mut Reader, parts: &[Pair]) {
    let is_bar = |part: &Pair| matches!(part.as_rule(), Kind::slash | Kind::bar);
    let opens = |part: &Pair| matches!(part.as_rule(), Kind::open_round | Kind::open_square);
    let closes = |part: &Pair| matches!(part.as_rule(), Kind::close_round | Kind::close_square);
    for (index, bar) in parts.iter().enumerate().filter(|(_, part)| is_bar(part)) {
        let is_first = parts[..index].last().is_none_or(opens);
        let is_last = parts
            .get(index + 1)
            .is_none_or(|next| closes(next) || is_bar(next));
        if is_first || is_last {
            let warning = Diagnostic::warning("there is an empty alternative beside this")
                .at(reader.span(bar))
                .note("ABNF has none; if it is a misprint, define the rule in an overlay");
            reader.warn(warning);
        }
    }
}
