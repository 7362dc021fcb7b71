//! Whether a backslash in a literal or a class starts an escape.

use super::evidence::warning_at;
use crate::notation::dialect::traits::{Escapes, Terminals};
use crate::notation::read::ebnf::class::escape;
use crate::notation::read::ebnf::conventions::Conventions;
use crate::notation::read::ebnf::lexemes::is_boundary;
use crate::notation::read::ebnf::scan::Scan;
use crate::notation::read::ebnf::token::{Kind, Token};
use crate::notation::read::reader::Reader;
use crate::notation::typography::spelling::inside;

/// What a literal or a class says of backslashes, if it is read with no escapes.
#[derive(PartialEq)]
enum Backslash {
    /// `"\""`: only an escape makes the quotes match.
    MustEscape,
    /// `"\n"`: a line feed, or the two characters of an escape in the language itself.
    MayEscape,
    /// `"\"`
    IsPlain,
}

fn backslash(token: &Token, text: &str) -> Option<Backslash> {
    if !matches!(token.kind, Kind::Literal | Kind::Class) || token.text.starts_with('`') {
        return None;
    }
    let content = inside(token.text);
    let at_end = content.len() - content.trim_end_matches('\\').len();
    if matches!(token.text, "\"\\\"\"" | "'\\''") || content.contains("\\]") {
        return Some(Backslash::MustEscape);
    }
    if at_end % 2 == 1 {
        let is_closed =
            is_boundary(&text[token.end()..]) || text[token.end()..].starts_with(['(', '[']);
        return Some(if is_closed {
            Backslash::IsPlain
        } else {
            Backslash::MustEscape
        });
    }
    let (_, behind) = content.split_once('\\')?;
    let is_named_class = token.kind == Kind::Class && behind.starts_with(['s', 'd', 'w', 'p']);
    let is_usual =
        escape(behind).is_some() && behind.starts_with(['n', 't', 'r', '\\', 'x', 'u', '0']);
    (is_usual || is_named_class).then_some(Backslash::MayEscape)
}

pub(super) fn escapes(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Escapes {
    let text = reader.excerpt.text();
    let with = |kind: Backslash| {
        scan.tokens()
            .filter(move |token| backslash(token, text).as_ref() == Some(&kind))
    };
    let proofs = with(Backslash::MustEscape).count();
    let hints = with(Backslash::MayEscape).count();
    let plain = with(Backslash::IsPlain).count();
    // The notations with a colon come from tools, which have the escapes of C.
    let is_usual = conventions.defines_with(":") && !conventions.has_lines() && plain == 0;
    let has_escapes = conventions.terminals != Terminals::Bare || hints > 0;
    let has_escapes = has_escapes && (is_usual || (proofs + hints > 0 && proofs >= plain));
    // With escapes, a quote mark would not be written as `"""`.
    let has_bare_quote = scan
        .tokens()
        .any(|token| matches!(token.text, "\"\"\"" | "'''"));
    let is_sure = is_usual || (proofs > 0 && plain == 0 && !has_bare_quote);
    // In a class, `\n` is a line feed whatever the literals do, and no other reading is in doubt.
    let doubtful =
        with(Backslash::MayEscape).find(|token| token.kind == Kind::Literal || !has_escapes);
    if let Some(token) = doubtful.filter(|_| !is_sure && conventions.terminals != Terminals::Bare) {
        if has_escapes {
            let warning = warning_at(
                reader,
                token,
                "this backslash is taken to start an escape, as in C",
            );
            reader.warn_of_guess(warning, Escapes::None, "a backslash stands for itself");
        } else {
            let warning = warning_at(reader, token, "this backslash is taken to stand for itself");
            reader.warn_of_guess(warning, Escapes::Backslash, "it starts an escape");
        }
    }
    reader.decide(if has_escapes {
        Escapes::Backslash
    } else {
        Escapes::None
    })
}
