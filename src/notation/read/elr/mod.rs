//! Reads the own notation. Its author can mend the file, so its first misprint becomes an error.

mod diagram;

use super::body::after;
use super::pairs::{Kind, Pair, before, behind, first, rest, take};
use super::parameters::{self, Angles, take_parameters};
use super::reader::Reader;
use super::reading::Misprint;
use super::symbol::{Operator, Symbol, atom, cased, literal};
use crate::grammar::{
    Atom, Bounds, Case, Definition, Directive, Expr, Fence, Item, ItemKind, Literal, Name,
    Polarity, Restriction,
};
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};
use diagram::diagram;

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let mut title = None;
    let mut at_top = true;
    let pairs = reader.parse(Kind::elr)?;
    let angles = if pairs.as_slice().iter().any(may_define_symbol_parameters) {
        Angles::Argument
    } else {
        Angles::Name
    };
    for pair in pairs {
        let span = reader.span(&pair);
        let outcome = match pair.as_rule() {
            Kind::text if at_top && is_title(pair.as_str()) => {
                title.get_or_insert(span);
                continue;
            }
            Kind::elr_rule => rule(reader, &pair, angles).map(Ok)?,
            Kind::declaration => declaration(reader, &pair),
            Kind::text => Err(no_rule(span)),
            // Words with no rule below them are no title.
            Kind::EOI => match title {
                Some(title) if at_top => Err(no_rule(title)),
                _ => Ok(()),
            },
            _ => Err(reader.unexpected(&pair)),
        };
        reader
            .reading
            .misprints
            .extend(outcome.err().map(|error| Misprint { rule: None, error }));
        at_top = false;
    }
    if let Some(span) = title {
        reader.reading.skipped += 1;
        reader.warn(
            Diagnostic::warning("the text above the first rule is taken as a title")
                .at(span)
                .help("write `//` before it"),
        );
    }
    Ok(())
}

fn may_define_symbol_parameters(pair: &Pair) -> bool {
    let mut parts = pair.clone().into_inner();
    parts.any(|part| part.as_rule() == Kind::symbol_parameters || part.as_str() == "%include")
}

fn rule<'a>(reader: &mut Reader<'a>, pair: &Pair<'a>, angles: Angles) -> Result<(), Diagnostic> {
    let name = reader.name(&first(pair));
    let mut parts = rest(pair);
    let parameters = take_parameters(reader, &mut parts);
    let definition = if take(&mut parts, Kind::extends) {
        Definition::Extension
    } else {
        Definition::Whole
    };
    let body = match &parameters {
        Ok(_) => body(reader, pair, &name, definition, parts, angles),
        Err(misprint) => Err(misprint.clone()),
    };
    reader.define(name, definition, &[], body)?;
    if let Some(rule) = reader.reading.grammar.rules.last_mut() {
        rule.parameters = parameters.unwrap_or_default();
    }
    Ok(())
}

/// Whether `line` is words or their underline, and no broken rule.
fn is_title(line: &str) -> bool {
    !line.contains(['=', '|', '"', '{']) || line.trim().chars().all(|c| c == '=')
}

fn no_rule(span: Span) -> Diagnostic {
    Diagnostic::error("expected a rule or a declaration")
        .at(span)
        .note("a rule reads `name = … .`, and a declaration starts with `%`")
}

fn body<'a>(
    reader: &mut Reader<'a>,
    pair: &Pair<'a>,
    name: &Name,
    definition: Definition,
    mut parts: Vec<Pair<'a>>,
    angles: Angles,
) -> Result<Expr, Diagnostic> {
    let period = parts.pop_if(|part| part.as_rule() == Kind::period);
    let body = match &parts[..] {
        [part, rest @ ..] if part.as_rule() == Kind::diagram => {
            let body = diagram(reader, part, angles)?;
            if let Some(more) = rest.first() {
                return Err(
                    Diagnostic::error("expected `.` after the diagram").at(reader.span(more))
                );
            }
            if definition == Definition::Extension {
                return Err(
                    Diagnostic::error("a diagram is a whole rule, and cannot extend one")
                        .at(name.span),
                );
            }
            body
        }
        _ => {
            // A rule stops at a `%word` that it cannot take, which explains more than an open bracket.
            if period.is_none()
                && let Some(usage) = misused(behind(pair))
            {
                let start = pair.as_span().end();
                return Err(Diagnostic::error(usage).at(reader.span_near(pair, start..start + 1)));
            }
            parameters::body(reader, name.span, parts.iter().cloned(), angles, symbol)?
        }
    };
    if period.is_none() {
        let last = parts.last().map_or(name.span, |part| reader.span(part));
        return Err(
            Diagnostic::error(format!("the rule `{}` has no `.` at its end", name.text))
                .label(after(last), "expected `.`"),
        );
    }
    Ok(body)
}

const NESTED: &str = r#"`%nested` takes an opener and a closer, as in `%nested("(*", "*)")`"#;
const FENCED: &str = r#"`%fenced` takes the halves of its opener around the fill, then those of its closer, as in `%fenced("[", "=", "[", "]", "]")`"#;

/// How to write the operator that `text` starts with.
fn misused(text: &str) -> Option<&'static str> {
    match text
        .strip_prefix('%')?
        .split(|c: char| !c.is_alphabetic())
        .next()?
    {
        "nested" => Some(NESTED),
        "fenced" => Some(FENCED),
        "prose" | "i" => Some("expected a literal directly after this word"),
        "prec" => Some("expected a name or a literal after `%prec`"),
        "diagram" => Some("a diagram is the whole body of a rule: `name = %diagram { … } .`"),
        word if word.starts_with('x') => Some("expected hexadecimal digits after `%x`"),
        _ => None,
    }
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    let span = reader.span(pair);
    Ok(match pair.as_rule() {
        Kind::literal | Kind::codes | Kind::caseless => {
            let Literal { text, case } = any_literal(reader, pair)?;
            literal(text, case)
        }
        Kind::code_range => atom(reader.code_range(pair, 16)?),
        Kind::class => {
            let set = spelling::class(&reader.ranges(pair.as_str().trim_start_matches('%'), pair));
            atom(Atom::Class(set.map_err(|why| {
                Diagnostic::error(format!("this class is invalid: {why}")).at(span)
            })?))
        }
        Kind::prose => atom(Atom::Prose(any_literal(reader, &first(pair))?.text)),
        Kind::nested => match arguments(reader, pair)? {
            Some([open, close]) if !open.is_empty() && !close.is_empty() => {
                atom(Atom::Nested { open, close })
            }
            _ => return Err(Diagnostic::error(NESTED).at(span)),
        },
        Kind::fenced => match arguments(reader, pair)? {
            Some([a, fill, b, c, d]) if !fill.is_empty() => atom(Atom::Fenced(Fence {
                open: [a, b],
                fill,
                close: [c, d],
            })),
            _ => return Err(Diagnostic::error(FENCED).at(span)),
        },
        Kind::count => {
            let parts: Vec<Pair> = pair.clone().into_inner().collect();
            let min = reader.number(&first(pair))?;
            let max = parts
                .last()
                .filter(|last| last.as_rule() == Kind::number)
                .map(|last| reader.number(last));
            Symbol::Postfix(Operator::Repeat(Bounds {
                min,
                max: max.transpose()?,
            }))
        }
        Kind::lookahead if pair.as_str() == "&" => Symbol::Lookahead(Polarity::Positive),
        Kind::lookahead => Symbol::Lookahead(Polarity::Negative),
        Kind::same_line => atom(Atom::Restriction(Restriction::SameLine)),
        Kind::label => Symbol::Label(reader.name(&first(pair))),
        Kind::variant => Symbol::Variant(reader.name(&first(pair))),
        Kind::precedence => Symbol::Precedence(item(reader, &first(pair))?),
        _ => reader.symbol(pair).map_err(|error| advise(error, pair))?,
    })
}

/// Adds what someone who is used to another notation needs to know.
fn advise(error: Diagnostic, pair: &Pair) -> Diagnostic {
    let before = before(pair);
    match pair.as_str() {
        _ if pair.as_rule() == Kind::unclosed_quote
            && (before.ends_with("\\\"") || before.ends_with("\\'")) =>
        {
            error.help(r#"a literal has no escapes: write '"' or "'" for a quote mark"#)
        }
        _ if pair.as_rule() == Kind::unclosed_regex => {
            error.help("alternatives are separated by `|`")
        }
        ";" => error.help("a rule ends with `.`"),
        "," => error.help("the items of a sequence are separated by blanks alone"),
        "^" => error.help("a count reads `^4`, `^2..4` or `^2..`"),
        "%" => error.help("a class reads `%[a-z_]`"),
        _ if pair.as_rule() == Kind::stray => error.help("a literal stands in quotes"),
        _ => error,
    }
}

fn any_literal(reader: &mut Reader, pair: &Pair) -> Result<Literal, Diagnostic> {
    Ok(match pair.as_rule() {
        Kind::caseless => cased(any_literal(reader, &first(pair))?.text, Case::Ignored),
        Kind::codes => Literal::exact(reader.codes(pair, 16)?),
        _ => Literal::exact(verbatim_literal(reader, pair)),
    })
}

/// The text of a literal, with a warning if its author seems to expect escapes.
pub(super) fn verbatim_literal(reader: &mut Reader, pair: &Pair) -> String {
    let text = reader.unquote(pair);
    let escapes = [
        (r"\n", "0A", "line feed"),
        (r"\t", "09", "tab"),
        (r"\r", "0D", "carriage return"),
    ];
    if let Some((_, code, what)) = escapes.iter().find(|(escape, ..)| *escape == text) {
        reader.warn(
            Diagnostic::warning("a literal has no escapes, so this is a backslash and a letter")
                .at(reader.span(pair))
                .help(format!("write `%x{code}` for a {what}")),
        );
    }
    text
}

/// The literals between the parentheses, if there are `N`.
fn arguments<const N: usize>(
    reader: &mut Reader,
    pair: &Pair,
) -> Result<Option<[String; N]>, Diagnostic> {
    let texts = pair
        .clone()
        .into_inner()
        .map(|argument| Ok(any_literal(reader, &argument)?.text));
    Ok(texts
        .collect::<Result<Vec<_>, Diagnostic>>()?
        .try_into()
        .ok())
}

fn declaration(reader: &mut Reader, pair: &Pair) -> Result<(), Diagnostic> {
    let word = first(pair);
    let span = reader.span(&word);
    let directive = directive(
        &spelling::plain_name(word.as_str().trim_start_matches('%')),
        span,
    )?;
    let items = pair
        .clone()
        .into_inner()
        .skip(1)
        .map(|part| item(reader, &part))
        .collect::<Result<Vec<_>, _>>()?;
    let span = items.last().map_or(span, |last| span.to(last.span));
    reader.declare(directive, items, span);
    reader.reading.declarations += 1;
    Ok(())
}

fn directive(word: &str, span: Span) -> Result<Directive, Diagnostic> {
    if let Some(&(directive, _)) = Directive::ALL.iter().find(|(_, name)| *name == word) {
        return Ok(directive);
    }
    let names = Directive::ALL.map(|(_, name)| name);
    let distance = |name: &&str| strsim::damerau_levenshtein(name, &word.to_lowercase());
    let help = match names
        .into_iter()
        .filter(|name| distance(name) <= 2)
        .min_by_key(distance)
    {
        Some(name) => format!("did you mean `%{name}`?"),
        None => format!("the declarations are %{}", names.join(", %")),
    };
    Err(Diagnostic::error(format!("`%{word}` is no declaration"))
        .at(span)
        .help(help))
}

fn item(reader: &mut Reader, pair: &Pair) -> Result<Item, Diagnostic> {
    let span = reader.span(pair);
    let kind = match pair.as_rule() {
        Kind::name | Kind::angle_name => ItemKind::Name(reader.name(pair).text),
        Kind::regex => ItemKind::Regex(reader.ranges(&spelling::pattern(pair.as_str()), pair)),
        Kind::unclosed_comment => return Err(reader.unexpected(pair)),
        Kind::number => ItemKind::Number(reader.number(pair)?),
        Kind::text => {
            return Err(
                Diagnostic::error("expected a name, a literal, a regex or a number")
                    .at(span)
                    .note("blanks separate the items of a declaration, and it ends with its line"),
            );
        }
        _ => match any_literal(reader, pair)? {
            literal if literal.text.is_empty() => {
                return Err(Diagnostic::error("this literal is empty").at(span));
            }
            literal => ItemKind::Literal(literal),
        },
    };
    Ok(Item { kind, span })
}
