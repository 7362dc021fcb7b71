//! Reads the text of a regex.

use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::Hir;

use crate::source::{Diagnostic, Limit, Limits, Span};

pub(super) fn parse_regex(regex: &str, span: Span, limits: &Limits) -> Result<Hir, Diagnostic> {
    // A level of brackets is up to four levels here: a repetition of a group of a choice of a sequence.
    let deepest = u32::try_from(limits.get(Limit::Nesting))
        .unwrap_or(u32::MAX)
        .saturating_mul(4);
    let hir = regex_syntax::ParserBuilder::new()
        .nest_limit(deepest)
        .build()
        .parse(regex)
        .map_err(|error| {
            let cause = match &error {
                regex_syntax::Error::Parse(error)
                    if matches!(error.kind(), ErrorKind::NestLimitExceeded(_)) =>
                {
                    return limits.refusal(Limit::Nesting).at(span);
                }
                regex_syntax::Error::Parse(error) => error.kind().to_string(),
                regex_syntax::Error::Translate(error) => error.kind().to_string(),
                _ => error.to_string(),
            };
            Diagnostic::error("this regex is not valid").label(span, cause)
        })?;
    if !hir.properties().look_set().is_empty() {
        return Err(Diagnostic::error(
            "a token's regex cannot have an assertion such as `^`, `$` or `\\b`",
        )
        .at(span)
        .help("`%boundary` keeps a token from matching before given text"));
    }
    Ok(hir)
}
