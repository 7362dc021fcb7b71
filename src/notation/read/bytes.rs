//! Rules that spell UTF-8 byte by byte. A parser reads characters, so they are rewritten.
//!
//! `%xC2-DF tail`, where `tail = %x80-BF`, becomes the class of the characters with such an encoding:
//! `%x80-7FF`. In such a grammar a class with all of `%x80-FF` means any byte of any character, and
//! so takes every character beyond ASCII.

use std::ops::RangeInclusive;

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashMap;

use super::reader::Reader;
use crate::grammar::{Atom, CharSet, Expr, ExprKind};
use crate::notation::dialect::traits::Codes;
use crate::notation::survey::bottom_up;
use crate::source::{Diagnostic, Span};

const LEADING: RangeInclusive<u8> = 0xC0..=0xFD;
const FOLLOWING: RangeInclusive<u8> = 0x80..=0xBF;

/// The first form of UTF-8 had sequences of up to six bytes. Those beyond four encode no character.
const LONGEST_SEQUENCE: usize = 6;

type Bytes = RangeInclusive<u8>;

/// The rules that match one byte of a range.
struct ByteRules(FxHashMap<String, Bytes>);

/// Whether a notation has classes of the form "all but", which reach up to the last code.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Complements {
    /// ABNF has none, so a class that reaches so far is one of characters.
    Absent,
    /// `[^"]` says nothing of whether the other codes are bytes.
    Present,
}

/// Decides what the codes of a grammar in ABNF stand for, and rewrites those that are bytes.
pub(super) fn decode_abnf(reader: &mut Reader) {
    decode(reader, Complements::Absent);
}

/// As [`decode_abnf`] for a PEG or for EBNF, where most grammars give no cause to ask.
pub(super) fn decode_if_any(reader: &mut Reader) {
    let rules = &reader.reading.grammar.rules;
    let mut atoms = rules.iter().flat_map(|rule| rule.body.all_atoms());
    let has_high_bytes = atoms.any(|(atom, _)| match atom {
        Atom::Class(set) => is_any_byte(set) || set.iter().any(is_of_following_bytes),
        _ => false,
    });
    if has_high_bytes || reader.settled.get::<Codes>().is_some() {
        decode(reader, Complements::Present);
    }
}

fn is_of_following_bytes(range: &ClassUnicodeRange) -> bool {
    let follows = |c: char| u8::try_from(c).is_ok_and(|byte| FOLLOWING.contains(&byte));
    follows(range.start()) && follows(range.end())
}

fn decode(reader: &mut Reader, complements: Complements) {
    let mut rules = ByteRules(FxHashMap::default());
    for rule in bottom_up(&reader.reading.grammar) {
        if let Some([byte]) = rules.bytes(&rule.body).as_deref() {
            rules.0.insert(rule.name.text.clone(), byte.clone());
        }
    }
    let evidence = Evidence::new(reader, &rules, complements);
    let inferred = match evidence.sequence {
        Some(_) if !evidence.has_wide_code => Codes::Bytes,
        _ => Codes::Characters,
    };
    if reader.decide(inferred) == Codes::Bytes {
        reader.reading.rewrite(|expr| {
            if let Some(sequence) = rules.encoding(expr) {
                expr.kind = ExprKind::Atom(Atom::Class(characters(&sequence)));
            } else {
                widen(expr);
            }
        });
        reader.reading.rewrite(drop_impossible_alternatives);
    } else if let Some(span) = evidence.sequence.or(evidence.any_byte)
        && (evidence.sequence.is_some() || !evidence.has_wide_code)
    {
        let warning = Diagnostic::warning("these codes are taken for characters, not for bytes")
            .at(span)
            .note("so they match no character beyond U+00FF");
        reader.warn_of_guess(warning, Codes::Bytes, "they are the bytes of UTF-8");
    }
}

#[derive(Default)]
struct Evidence {
    /// The first place that spells a character of UTF-8.
    sequence: Option<Span>,
    /// The first class that holds all of `%x80-FF`.
    any_byte: Option<Span>,
    /// Whether some code is too large for a byte.
    has_wide_code: bool,
}

impl Evidence {
    fn new(reader: &mut Reader, rules: &ByteRules, complements: Complements) -> Self {
        let is_wide = |range: &ClassUnicodeRange| match complements {
            Complements::Present if range.end() == char::MAX => range.start() > '\u{100}',
            _ => range.end() > '\u{ff}',
        };
        let mut evidence = Self::default();
        reader.reading.rewrite(|expr| {
            if rules.encoding(expr).is_some() {
                evidence.sequence.get_or_insert(expr.span);
            }
        });
        // Documents copy the core rule for octets, whether or not they need it.
        let rules = reader.reading.grammar.rules.iter();
        for rule in rules.filter(|rule| rule.name.text != "OCTET") {
            for (atom, span) in rule.body.atoms() {
                let Atom::Class(set) = atom else { continue };
                evidence.has_wide_code |= set.iter().any(is_wide);
                if is_any_byte(set) {
                    evidence.any_byte.get_or_insert(span);
                }
            }
        }
        evidence
    }
}

impl ByteRules {
    /// The ranges of the bytes that `expr` matches one after another, if it does nothing else.
    fn bytes(&self, expr: &Expr) -> Option<Vec<Bytes>> {
        let byte = |c: char| u8::try_from(c).ok();
        let bytes: Vec<Bytes> = match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => vec![self.0.get(name)?.clone()],
            ExprKind::Atom(Atom::Literal(literal)) => {
                let bytes = literal.text.chars().map(|c| Some(byte(c)?..=byte(c)?));
                bytes.collect::<Option<_>>()?
            }
            ExprKind::Atom(Atom::Class(set)) => match set.ranges() {
                [range] => vec![byte(range.start())?..=byte(range.end())?],
                _ => return None,
            },
            ExprKind::Sequence(items) if items.len() <= LONGEST_SEQUENCE => {
                let parts = items.iter().map(|item| self.bytes(item));
                parts.collect::<Option<Vec<_>>>()?.concat()
            }
            ExprKind::Repeat(body, bounds) if bounds.max == Some(bounds.min) => {
                let rounds = (bounds.min as usize).min(LONGEST_SEQUENCE + 1);
                vec![self.bytes(body)?; rounds].concat()
            }
            _ => return None,
        };
        (bytes.len() <= LONGEST_SEQUENCE).then_some(bytes)
    }

    /// The bytes of `expr`, if it spells one character: a leading byte, and as many as that announces.
    fn encoding(&self, expr: &Expr) -> Option<Vec<Bytes>> {
        let bytes = self.bytes(expr)?;
        let (lead, rest) = bytes.split_first()?;
        let is_within = |inner: &Bytes, outer: Bytes| {
            outer.contains(inner.start()) && outer.contains(inner.end())
        };
        let fits = is_within(lead, LEADING)
            && lead.start().leading_ones() as usize == bytes.len()
            && rest.iter().all(|byte| is_within(byte, FOLLOWING));
        fits.then_some(bytes)
    }
}

/// The characters whose encoding in UTF-8 has its bytes in these ranges.
fn characters(sequence: &[Bytes]) -> CharSet {
    let encodable = match sequence.len() {
        2 => '\u{80}'..='\u{7ff}',
        3 => '\u{800}'..='\u{ffff}',
        4 => '\u{10000}'..=char::MAX,
        _ => return CharSet::empty(),
    };
    let [lead, middle @ .., last] = sequence else {
        return CharSet::empty();
    };
    // The leading byte gives the bits below its length marker, and each further byte six more.
    let announces_length = |byte: &u8| byte.leading_ones() as usize == sequence.len();
    let leads = lead.clone().filter(announces_length);
    let mut fronts: Vec<u32> = leads
        .map(|byte| u32::from(byte & (0x7F >> sequence.len())))
        .collect();
    let append = |front: u32, byte: u8| front << 6 | u32::from(byte & 0x3F);
    for bytes in middle {
        let longer = |&front: &u32| bytes.clone().map(move |byte| append(front, byte));
        fronts = fronts.iter().flat_map(longer).collect();
    }
    let ranges = fronts.into_iter().filter_map(|front| {
        let start = char::from_u32(append(front, *last.start()))?;
        let end = char::from_u32(append(front, *last.end()))?;
        encodable
            .contains(&start)
            .then(|| ClassUnicodeRange::new(start, end))
    });
    CharSet::new(ranges)
}

fn is_any_byte(set: &CharSet) -> bool {
    set.iter()
        .any(|range| range.start() <= '\u{80}' && range.end() == '\u{ff}')
}

/// Lets a class that takes every byte beyond ASCII take every such character.
pub(super) fn widen(expr: &mut Expr) {
    if let ExprKind::Atom(Atom::Class(set)) = &mut expr.kind
        && is_any_byte(set)
    {
        set.push(ClassUnicodeRange::new('\u{80}', char::MAX));
    }
}

/// Drops the alternatives for sequences of five and six bytes.
fn drop_impossible_alternatives(expr: &mut Expr) {
    let is_possible = |alternative: &Expr| !matches!(&alternative.kind, ExprKind::Atom(Atom::Class(set)) if set.ranges().is_empty());
    if let ExprKind::Choice(alternatives) = &mut expr.kind
        && alternatives.iter().any(is_possible)
    {
        alternatives.retain(is_possible);
        expr.kind = Expr::choice(std::mem::take(alternatives), expr.span).kind;
    }
}
