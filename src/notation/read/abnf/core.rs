//! The core rules of RFC 5234, which every grammar in ABNF may use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names;
use crate::grammar::{Atom, Definition, ExprKind, Rule};
use crate::notation::dialect::traits::Codes;
use crate::notation::document::excerpt::Excerpt;
use crate::notation::read::bytes;
use crate::notation::read::reader::Reader;
use crate::notation::read::reading::Reading;
use crate::source::{Diagnostic, Limits, Span};

/// Each comes before those that it uses.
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

pub(in crate::notation::read) fn is_core_rule(name: &str) -> bool {
    CORE_RULES
        .iter()
        .any(|(core, _)| core.eq_ignore_ascii_case(name))
}

/// Defines the core rules that the grammar uses or extends, and does not define. Each has the place of its first use.
pub(in crate::notation::read) fn add_core_rules(reading: &mut Reading) -> Result<(), Diagnostic> {
    let unread = reading.unread();
    // `DIGIT = <see RFC 5234>` only says where the rule comes from.
    let is_reference = |rule: &Rule| {
        CORE_RULES.iter().any(|(name, _)| *name == rule.name.text)
            && !unread.contains(&rule.name.span)
            && matches!(&rule.body.kind, ExprKind::Atom(Atom::Prose(words)) if refers_to_abnf(words))
    };
    reading.grammar.rules.retain(|rule| !is_reference(rule));

    let mut defined = FxHashSet::default();
    let mut needed: FxHashMap<String, Span> = FxHashMap::default();
    for rule in &reading.grammar.rules {
        note_uses(rule, &mut needed);
        let name = rule.name.text.to_uppercase();
        match rule.definition {
            Definition::Whole => _ = defined.insert(name),
            Definition::Extension => _ = needed.entry(name).or_insert(rule.name.span),
        }
    }
    for (name, body) in CORE_RULES {
        let Some(&span) = needed.get(name).filter(|_| !defined.contains(name)) else {
            continue;
        };
        let mut excerpt = Excerpt::empty(span.file);
        excerpt.push(&format!("{name} = {body}"), span.range());
        let limits = Limits::default();
        let mut reader = Reader::new(&excerpt, &limits);
        super::read_passages(&mut reader)?;
        if reading.dialect.get() == Some(Codes::Bytes) {
            reader.reading.rewrite(bytes::widen);
        }
        for rule in reader.reading.grammar.rules {
            note_uses(&rule, &mut needed);
            reading.grammar.rules.push(rule);
        }
    }
    names::unify(reading);
    Ok(())
}

fn note_uses(rule: &Rule, needed: &mut FxHashMap<String, Span>) {
    for (name, span) in rule.body.names() {
        needed.entry(name.to_uppercase()).or_insert(span);
    }
}

/// Whether `words` name one of the RFCs that have defined ABNF.
fn refers_to_abnf(words: &str) -> bool {
    ["2234", "4234", "5234", "ABNF"]
        .iter()
        .any(|mark| words.contains(mark))
}
