//! Reads the ABNF of RFC 5234 and RFC 7405.
//!
//! Its names ignore case, so each takes the spelling of its definition. It has no tokens and no
//! free white space, so the grammar gets `%characters`.

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashMap;

use super::body::Symbol;
use super::excerpt::Excerpt;
use super::extent::Ending;
use super::reader::{Kind, Pair, Reader, atom, first, last, literal, prose, rest, take};
use super::reading::Reading;
use super::spelling;
use crate::grammar::{Atom, Bounds, Case, CharSet, Definition, Directive, Expr, ExprKind, Literal};
use crate::source::{Diagnostic, Limits, Span};

/// The rules that every grammar may use. Each comes before those that it uses.
pub(in crate::notation) const CORE_RULES: [(&str, &str); 16] = [
    ("LWSP", "*(WSP / CRLF WSP)"),
    ("WSP", "SP / HTAB"),
    ("CRLF", "CR LF"),
    ("HEXDIG", r#"DIGIT / "A" / "B" / "C" / "D" / "E" / "F""#),
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", r#""0" / "1""#),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
];

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let mut marked = false;
    for pair in reader.parse(Kind::abnf)? {
        if pair.as_rule() != Kind::abnf_rule {
            reader.skip(&pair);
            continue;
        }
        let name = reader.name(&first(&pair));
        let mut parts = rest(&pair);
        let definition = if take(&mut parts, Kind::increments) {
            Definition::Extension
        } else {
            Definition::Whole
        };
        reader.trim(&pair, &mut parts, Ending::LineBreak);
        let mut body = reader.body(name.span, parts.iter().cloned(), symbol);
        if parts.is_empty() {
            body = Err(Diagnostic::error("this rule has no body").at(name.span));
        }
        // A slash at the end rather closes a regex.
        let is_sound = body.is_ok()
            && parts
                .last()
                .is_some_and(|last| last.as_rule() != Kind::slash);
        marked |= is_sound && (definition == Definition::Extension || parts.iter().any(is_mark));
        reader.define(name, definition, &parts, body)?;
    }
    if !marked {
        reader.reading.doubts += reader.reading.sound();
    }
    unify_names(&mut reader.reading);
    if let Some(span) = reader
        .reading
        .grammar
        .rules
        .first()
        .map(|rule| rule.name.span)
    {
        reader.declare(Directive::Characters, Vec::new(), span);
    }
    Ok(())
}

/// Whether no other notation has this symbol.
fn is_mark(pair: &Pair) -> bool {
    let own = [
        Kind::slash,
        Kind::repeat,
        Kind::abnf_codes,
        Kind::abnf_range,
        Kind::exact_string,
        Kind::comma_list,
    ];
    own.contains(&pair.as_rule()) || CORE_RULES.iter().any(|(name, _)| *name == pair.as_str())
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    let radix = match pair.as_str().as_bytes() {
        [_, b'b' | b'B', ..] => 2,
        [_, b'd' | b'D', ..] => 10,
        _ => 16,
    };
    let number = |pair: Pair| {
        (pair.as_rule() == Kind::number)
            .then(|| reader.number(&pair))
            .transpose()
    };
    Ok(match pair.as_rule() {
        Kind::slash => Symbol::Bar,
        Kind::abnf_codes => literal(reader.codes(pair, radix)?, Case::Exact),
        Kind::abnf_range => atom(reader.code_range(pair, radix)?),
        Kind::repeat => Symbol::Prefix(Bounds {
            min: number(first(pair))?.unwrap_or(0),
            max: number(last(pair))?,
        }),
        Kind::comma_list => {
            let element = Expr::atom(
                Atom::Name(reader.name(&last(pair)).text),
                reader.span(&last(pair)),
            );
            Symbol::Operand(
                comma_list(
                    element,
                    number(first(pair))?.unwrap_or(0),
                    reader.span(pair),
                )
                .kind,
            )
        }
        Kind::abnf_string => literal(reader.unquote(pair), Case::Ignored),
        Kind::exact_string => literal(reader.unquote(&first(pair)), Case::Exact),
        Kind::prose_value => atom(prose(spelling::inside(pair.as_str()))),
        kind => {
            // RFC 822 and RFC 2616 have a bar for the slash.
            reader.doubt(kind == Kind::bar);
            reader.symbol(pair)?
        }
    })
}

/// At least `min` of `element`, with commas and optional blanks between them.
fn comma_list(element: Expr, min: u32, span: Span) -> Expr {
    let blank = CharSet::new([' ', '\t'].map(|c| ClassUnicodeRange::new(c, c)));
    let blanks = Expr::repeat(Expr::atom(Atom::Class(blank), span), Bounds::STAR, span);
    let comma = Expr::atom(Atom::Literal(Literal::exact(",")), span);
    let next = Expr::sequence(vec![blanks.clone(), comma, blanks, element.clone()], span);
    let more = Expr::repeat(
        next,
        Bounds {
            min: min.saturating_sub(1),
            max: None,
        },
        span,
    );
    let list = Expr::sequence(vec![element, more], span);
    if min == 0 {
        Expr::option(list, span)
    } else {
        list
    }
}

/// Gives each name one spelling, and makes prose that is repeated zero times harmless.
fn unify_names(reading: &mut Reading) {
    let mut spellings: FxHashMap<String, String> = FxHashMap::default();
    let defined = reading
        .grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str());
    for name in defined.chain(CORE_RULES.map(|(name, _)| name)) {
        spellings
            .entry(name.to_lowercase())
            .or_insert_with(|| name.to_owned());
    }
    let mut unify = |name: &mut String| {
        name.clone_from(spellings.entry(name.to_lowercase()).or_insert(name.clone()))
    };
    reading
        .grammar
        .rules
        .iter_mut()
        .for_each(|rule| unify(&mut rule.name.text));
    let defined = reading.defined();
    reading.rewrite(|expr| match &mut expr.kind {
        ExprKind::Atom(Atom::Name(name)) => unify(name),
        ExprKind::Repeat(body, Bounds { max: Some(0), .. }) => {
            if let ExprKind::Atom(Atom::Prose(words)) = &body.kind {
                match defined.get(words) {
                    Some(name) => body.kind = ExprKind::Atom(Atom::Name(name.clone())),
                    None => expr.kind = ExprKind::Sequence(Vec::new()),
                }
            }
        }
        _ => {}
    });
}

/// Defines the core rules that are used and not defined. Each has the place of its first use.
pub(super) fn add_core_rules(reading: &mut Reading) -> Result<(), Diagnostic> {
    let defined = reading.defined();
    let mut uses: FxHashMap<String, Span> = FxHashMap::default();
    let note_uses = |body: &Expr, uses: &mut FxHashMap<String, Span>| {
        for (name, span) in body.names() {
            uses.entry(name.to_uppercase()).or_insert(span);
        }
    };
    reading
        .grammar
        .rules
        .iter()
        .for_each(|rule| note_uses(&rule.body, &mut uses));
    for (name, body) in CORE_RULES {
        let Some(&span) = uses
            .get(name)
            .filter(|_| !defined.iter().any(|own| own.eq_ignore_ascii_case(name)))
        else {
            continue;
        };
        let mut excerpt = Excerpt::empty(span.file);
        excerpt.push(&format!("{name} = {body}"), span.range());
        let limits = Limits::default();
        let mut reader = Reader::new(&excerpt, &limits);
        read(&mut reader)?;
        for rule in reader.reading.grammar.rules {
            note_uses(&rule.body, &mut uses);
            reading.grammar.rules.push(rule);
        }
    }
    unify_names(reading);
    Ok(())
}
