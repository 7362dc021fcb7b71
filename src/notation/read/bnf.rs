//! Reads BNF: with names in angle brackets as in Algol and SQL, with bare names as in the Ada manual,
//! and with a line for each alternative as in Web IDL and the C standard.
//!
//! Terminals mostly have no quotes, so the whole grammar decides what a word or a sign is. Braces
//! repeat, unless the grammar repeats with `...`, and then they only group.

use rustc_hash::FxHashSet;

use super::body::{Body, Bracket, Operator, Symbol};
use super::extent::Ending;
use super::reader::{
    Kind, Pair, Pairs, Reader, atom, before, behind, empty, first, literal, prose, rest, take,
};
use crate::grammar::{Atom, Bounds, Case, Definition, Directive, Expr, ExprKind, Origin};
use crate::notation::typography::lookalikes::warn_of_lookalike;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};

/// How one grammar is printed.
struct Style {
    /// Each line is an alternative.
    lines: bool,
    /// Names stand in angle brackets, so any other word is a terminal.
    angles: bool,
    /// Terminals stand in quotes, so any other sign is an operator.
    quotes: bool,
    /// Repetition is `...`.
    dots: bool,
    defined: FxHashSet<String>,
}

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let (pairs, style) = survey(reader)?;
    let mut patterns = Vec::new();
    for pair in pairs {
        if pair.as_rule() == Kind::pattern_rule {
            patterns.push(pair);
        } else if is_rule(&pair) {
            rule(reader, &pair, &style)?;
        } else {
            reader.skip(&pair);
        }
    }
    // Tokens come last, as the first rule is the start. Alone, they are rules of another notation.
    patterns.truncate(if reader.reading.grammar.rules.is_empty() {
        0
    } else {
        usize::MAX
    });
    let mut skipped = Vec::new();
    for pair in patterns {
        let name = reader.name(&first(&pair));
        skipped.extend(is_skipped_by_name(&name.text).then(|| name.clone()));
        let body = reader.body(name.span, rest(&pair), Reader::symbol);
        reader.define(name, Definition::Whole, &[], body)?;
    }
    reader.declare_names(Directive::Skip, skipped, Origin::Inferred);
    Ok(())
}

/// Whether a pattern with this name is skipped between tokens.
pub(in crate::notation) fn is_skipped_by_name(name: &str) -> bool {
    ["whitespace", "comment"].contains(&name.to_lowercase().as_str())
}

fn is_rule(pair: &Pair) -> bool {
    matches!(
        pair.as_rule(),
        Kind::quoted_rule | Kind::bare_rule | Kind::quoted_lines | Kind::bare_lines
    )
}

/// Finds the style of the grammar, and splits the text in the way that suits it.
fn survey<'a>(reader: &mut Reader<'a>) -> Result<(Pairs<'a>, Style), Diagnostic> {
    let rules = |pairs: &Pairs<'a>| pairs.clone().filter(is_rule);
    let signed = reader.parse(Kind::bnf_quoted)?;
    let colons = reader
        .excerpt
        .text()
        .lines()
        .filter(|line| line.contains(':') && !line.contains("::="))
        .count();
    let lined = if colons > rules(&signed).count() {
        Some(reader.parse(Kind::lines_quoted)?)
    } else {
        None
    };
    let lined = lined.filter(|lined| rules(lined).count() > rules(&signed).count());
    let lines = lined.is_some();
    let mut pairs = lined.unwrap_or(signed);
    let angles = rules(&pairs).any(|rule| first(&rule).as_rule() == Kind::bnf_name);
    let (mut literals, mut postfixes, mut signs) = (0, 0, 0);
    for part in rules(&pairs).flat_map(Pair::into_inner) {
        let text = part.as_str();
        match part.as_rule() {
            Kind::literal | Kind::backquoted | Kind::quote_mark | Kind::w3c_code => {
                literals += usize::from(
                    !(text.len() > 4
                        && text.contains(['<', '|', '∣'])
                        && text.contains(['>', ' '])),
                );
            }
            Kind::marks if is_postfix(&part) => postfixes += 1,
            Kind::marks => signs += usize::from(!matches!(text, ".." | "." | ";")),
            Kind::unclosed_quote => signs += 1,
            _ => {}
        }
    }
    let quotes = literals > signs;
    // Beside names in angle brackets, a few quotes set off the terminals that look like operators.
    if !(quotes || (angles && literals > 0)) {
        pairs = reader.parse(if lines {
            Kind::lines_bare
        } else {
            Kind::bnf_bare
        })?;
    }
    // Quotes, codes and postfix operators beside bare names are the marks of EBNF.
    reader.reading.forced =
        !angles && !lines && 10 * (literals + postfixes) > rules(&pairs).count();
    let dots = rules(&pairs).any(|rule| {
        rest(&rule)
            .windows(2)
            .any(|two| is_repetition(&two[0], &two[1]))
    });
    let heads = pairs
        .clone()
        .filter(|pair| is_rule(pair) || pair.as_rule() == Kind::pattern_rule);
    let defined = heads.map(|rule| reader.name(&first(&rule)).text).collect();
    Ok((
        pairs,
        Style {
            lines,
            angles,
            quotes,
            dots,
            defined,
        },
    ))
}

/// Whether `dots` repeats what `previous` ends, and is no part of a range of characters.
fn is_repetition(previous: &Pair, dots: &Pair) -> bool {
    let closes = [
        Kind::bnf_name,
        Kind::close_round,
        Kind::close_square,
        Kind::close_curly,
    ];
    dots.as_rule() == Kind::repeats
        && (closes.contains(&previous.as_rule())
            || (previous.as_rule() == Kind::name && previous.as_str().len() > 1))
}

/// Whether `pair` is `*`, `+` or `?` that clings to what it follows, and to nothing else.
fn is_postfix(pair: &Pair) -> bool {
    matches!(pair.as_str(), "*" | "+" | "?")
        && before(pair).ends_with(|c: char| c.is_alphanumeric() || ">)]}\"'`".contains(c))
        && !behind(pair).starts_with(|c: char| c.is_alphanumeric() || "<(".contains(c))
}

fn starts_line(pair: &Pair) -> bool {
    before(pair)
        .trim_end_matches(|c: char| c.is_whitespace() && c != '\n')
        .ends_with('\n')
}

fn rule<'a>(reader: &mut Reader<'a>, pair: &Pair<'a>, style: &Style) -> Result<(), Diagnostic> {
    let name = reader.name(&first(pair));
    let mut parts = rest(pair);
    let one_of = take(&mut parts, Kind::one_of);
    reader.trim(
        pair,
        &mut parts,
        if style.lines {
            Ending::BlankLine
        } else {
            Ending::LineBreak
        },
    );
    if style.lines && parts.is_empty() {
        reader.reading.skipped += 1;
        return Ok(());
    }
    if parts.len() > 1 {
        // Beside other symbols, these words only comment on them.
        parts.retain(|part| part.as_rule() != Kind::bnf_prose);
        parts.pop_if(|part| style.quotes && matches!(part.as_str(), ";" | "."));
    }
    let body = body(reader, name.span, &parts, style, one_of);
    reader.define(name, Definition::Whole, &parts, body)
}

fn body(
    reader: &mut Reader,
    place: Span,
    parts: &[Pair],
    style: &Style,
    one_of: bool,
) -> Result<Expr, Diagnostic> {
    let operators = if one_of {
        vec![false; parts.len()]
    } else {
        operators(parts, style)
    };
    let mut body = Body::new(reader.limits, place);
    let mut symbols = parts.iter().enumerate();
    while let Some((index, part)) = symbols.next() {
        let (previous, next) = (
            index.checked_sub(1).and_then(|index| parts.get(index)),
            parts.get(index + 1),
        );
        let mut span = reader.span(part);
        if style.lines && index > 0 && (one_of || starts_line(part)) {
            reader.doubt(part.as_rule() == Kind::bar && !one_of);
            body.push(Symbol::Bar, span)?;
        }
        let repeated = next.filter(|next| next.as_rule() == Kind::repeats);
        let symbol = match part.as_rule() {
            Kind::bnf_name => match reader.name(part).text {
                name if name == "empty" && !style.defined.contains(&name) => empty(),
                name => atom(Atom::Name(name)),
            },
            Kind::name => word(reader.name(part).text, span, next, style),
            Kind::bnf_prose | Kind::omission => atom(prose(part.as_str().trim_matches(['!', '.']))),
            Kind::literal
            | Kind::backquoted
            | Kind::quote_mark
            | Kind::w3c_code
            | Kind::epsilon
            | Kind::nothing => reader.symbol(part)?,
            Kind::unclosed_quote | Kind::unclosed_comment => return Err(reader.unexpected(part)),
            _ if !operators[index] => {
                reader
                    .reading
                    .warnings
                    .extend(warn_of_lookalike(part.as_str(), span));
                literal(part.as_str().to_owned(), Case::Exact)
            }
            Kind::close_square if repeated.is_some() => {
                span = symbols
                    .next()
                    .map_or(span, |(_, dots)| span.to(reader.span(dots)));
                Symbol::Close(Bracket::Square, Some(Operator::Repeat(Bounds::STAR)))
            }
            Kind::close_curly if style.dots || next.is_some_and(is_postfix) => {
                Symbol::Close(Bracket::Curly, None)
            }
            Kind::repeats if previous.is_some_and(|previous| previous.as_rule() == Kind::bar) => {
                Symbol::Ellipsis
            }
            Kind::repeats
                if previous.is_some_and(is_character) && next.is_some_and(is_character) =>
            {
                Symbol::Ellipsis
            }
            Kind::repeats => Symbol::Postfix(Operator::Repeat(Bounds::PLUS)),
            Kind::marks => match part.as_str() {
                "*" => Symbol::Postfix(Operator::Repeat(Bounds::STAR)),
                "+" => Symbol::Postfix(Operator::Repeat(Bounds::PLUS)),
                "?" => Symbol::Postfix(Operator::Option),
                "-" => Symbol::Minus,
                _ => Symbol::Ellipsis,
            },
            _ => reader.symbol(part)?,
        };
        body.push(symbol, span)?;
    }
    body.finish()
}

fn is_character(pair: &Pair) -> bool {
    let text = if pair.as_rule() == Kind::literal {
        spelling::inside(pair.as_str())
    } else {
        pair.as_str()
    };
    pair.as_rule() != Kind::bar && text.chars().count() == 1 && !"[]{}()".contains(pair.as_str())
}

/// For each of `parts`, whether it is an operator of the notation and no terminal.
fn operators(parts: &[Pair], style: &Style) -> Vec<bool> {
    let sparse = style.lines && !style.quotes;
    let mut operators = vec![false; parts.len()];
    // Each open bracket, whether a bar stands directly in it, and how many operands came before it.
    let mut open: Vec<(usize, bool, usize)> = Vec::new();
    let mut operands = 0;
    for (index, part) in parts.iter().enumerate() {
        let opener = match part.as_rule() {
            Kind::open_round | Kind::open_square | Kind::open_curly => {
                operators[index] = style.quotes;
                open.push((index, false, operands));
                continue;
            }
            Kind::close_round => Kind::open_round,
            Kind::close_square => Kind::open_square,
            Kind::close_curly => Kind::open_curly,
            kind => {
                operators[index] = match kind {
                    // In the Ada manual, a bar directly after a brace stands for itself.
                    Kind::bar => {
                        style.quotes || !(sparse || parts.len() == 1 || before(part).ends_with('{'))
                    }
                    Kind::repeats => {
                        index > 0
                            && !sparse
                            && !(parts.len() == index + 1
                                && parts[index - 1].as_rule() == Kind::bar)
                    }
                    Kind::marks if style.quotes => {
                        matches!(part.as_str(), "*" | "+" | "?" | "-" | "..")
                    }
                    Kind::marks => is_postfix(part) && (style.angles || part.as_str() == "?"),
                    _ => false,
                };
                operands += usize::from(kind != Kind::bar);
                if let Some((_, has_bar, _)) = open.last_mut().filter(|_| kind == Kind::bar) {
                    *has_bar = true;
                }
                continue;
            }
        };
        operators[index] = style.quotes;
        let Some((start, has_bar, earlier)) =
            open.pop_if(|(start, ..)| parts[*start].as_rule() == opener)
        else {
            continue;
        };
        let repeated = parts
            .get(index + 1)
            .is_some_and(|next| is_postfix(next) || next.as_rule() == Kind::repeats);
        let groups = match opener {
            Kind::open_round => style.angles && (has_bar || repeated),
            _ => !sparse || !behind(&parts[start]).starts_with(char::is_whitespace),
        };
        if groups && operands > earlier {
            operators[start] = true;
            operators[index] = true;
        }
        operands += usize::from(!operators[index] && !has_bar);
    }
    operators
}

/// What a word with no quotes and no angle brackets stands for.
fn word(text: String, span: Span, next: Option<&Pair>, style: &Style) -> Symbol {
    // The manuals of Ada and VHDL tell these keywords from the rules of the same name only by their font.
    const TWOFOLD: [&str; 3] = ["body", "pragma", "range"];
    // Reports leave such words to their readers.
    const COMMON: [&str; 9] = [
        "character",
        "digit",
        "identifier",
        "letter",
        "number",
        "space",
        "string",
        "underline",
        "underscore",
    ];
    let name = |text: &str| atom(Atom::Name(text.to_owned()));
    if style.angles {
        return literal(text, Case::Exact);
    }
    if style.defined.contains(&text) {
        let leads = next.is_some_and(|next| next.as_rule() == Kind::name || next.as_str() == "<>");
        let is_keyword = !style.quotes && !style.lines && leads && TWOFOLD.contains(&text.as_str());
        return if is_keyword {
            literal(text, Case::Exact)
        } else {
            name(&text)
        };
    }
    let optional = text
        .strip_suffix("opt")
        .map(|stem| stem.trim_end_matches(['_', '-']));
    if let Some(stem) =
        optional.filter(|stem| style.defined.contains(*stem) || COMMON.contains(stem))
    {
        return Symbol::Operand(ExprKind::Option(Box::new(Expr::atom(
            Atom::Name(stem.to_owned()),
            span,
        ))));
    }
    if style.quotes || COMMON.contains(&text.as_str()) {
        return name(&text);
    }
    // A prefix in italics only says more about the rule that it stands before.
    let mut stems = text
        .match_indices('_')
        .take(8)
        .filter_map(|(index, _)| text.get(index + 1..));
    if let Some(stem) = stems.find(|stem| style.defined.contains(*stem)) {
        return name(stem);
    }
    let capital = text.starts_with(char::is_uppercase);
    let like_a_rule = match style.lines {
        true => text.contains('-') || (capital && text.contains(char::is_lowercase)),
        false => !capital && text.contains(['_', '-']),
    };
    if like_a_rule {
        name(&text)
    } else {
        literal(text, Case::Exact)
    }
}
