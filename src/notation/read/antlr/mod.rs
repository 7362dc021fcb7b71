//! Reads the grammars of ANTLR 4, with the meaning that they have there.
//!
//! `parse` reads one file, and `gather` joins it with its imports and its lexer grammar. The rest
//! says the same in the own notation, as `elr convert --to elr` shows:
//!
//! | ANTLR | Here |
//! |---|---|
//! | The longest match wins, and then the first rule | `%standalone`, and a `%mode` entry for each lexer rule |
//! | The first alternative that leads to a parse wins | `%glr ordered` |
//! | In a left-recursive rule, earlier alternatives bind tighter | `%operators` |
//! | `.` and `~` in a parser rule | `%any` |
//! | `{ code }?` | A name that `%predicate` settles |

mod characters;
mod file;
mod gather;
mod lexer_rules;
mod output;
mod parse;
mod parser_rules;
mod vocabulary;
mod words;

use rustc_hash::FxHashSet;

use crate::grammar::{Atom, Directive, Expr, Grammar, Item, Name};
use crate::source::{Diagnostic, FileId, Limits, Sources, Span};
use gather::Whole;
use output::{EOF, Output, word};
pub(crate) use parse::has_header;
use vocabulary::Fate;

/// Reads `file`, and the files beside it that it names.
pub(crate) fn read(
    sources: &mut Sources,
    file: FileId,
    limits: &Limits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let whole = gather::gather(sources, file, limits)?;
    let mut output = Output::new(&whole);
    let top = Span::new(file, 0..0);
    output.declare(Directive::Standalone, Vec::new(), top);
    output.declare(Directive::Glr, vec![word("ordered", top)], top);
    parser_rules::lower(&whole, &mut output)?;
    lexer_rules::lower(&whole, &mut output)?;
    declare_tokens_without_rules(&whole, &mut output, warnings);
    warn_of_code(&whole, warnings);
    Ok(output.grammar)
}

/// Defines `EOF`, and leaves to the user's scanner the tokens that no lexer rule gives.
fn declare_tokens_without_rules(
    whole: &Whole,
    output: &mut Output,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut given = FxHashSet::default();
    for rule in (whole.rules.iter()).filter(|rule| rule.is_lexical() && !rule.is_fragment) {
        given.insert(rule.name.text.as_str());
        for alternative in &rule.alternatives {
            if let Fate::Token(Some(token)) = Fate::of(alternative) {
                given.insert(token);
            }
        }
    }
    for (text, span) in std::mem::take(&mut output.used_tokens) {
        if text == EOF {
            let end = Expr::atom(Atom::Name(Item::END_OF_INPUT.to_owned()), span);
            output.define(Name { text, span }, end);
        } else if !given.contains(text.as_str()) {
            let is_declared = whole.tokens.iter().any(|token| token.text == text);
            let warning = Diagnostic::warning(format!("no lexer rule gives the token `{text}`"));
            warnings.push(warning.at(span).help(if is_declared {
                "define it in an overlay, or supply it from a scanner of your own"
            } else {
                "define it as a lexer rule that is no fragment"
            }));
            output.declare(Directive::External, vec![word(&text, span)], span);
        }
    }
}

/// Names each piece of code in the target language. Predicates are named once the overlays are known.
fn warn_of_code(whole: &Whole, warnings: &mut Vec<Diagnostic>) {
    const HELP: &str = "an overlay or a scanner of your own can do what it does to the tokens";
    for class in &whole.superclasses {
        let message = format!(
            "the class `{}` is code of another language, and is not run",
            class.text
        );
        warnings.push(Diagnostic::warning(message).at(class.span).help(HELP));
    }
    for &span in &whole.actions {
        let message = "this is code of another language, and is not run";
        warnings.push(Diagnostic::warning(message).at(span));
    }
    for rule in whole.rules.iter().filter(|rule| !rule.actions.is_empty()) {
        let mut warning = Diagnostic::warning(format!(
            "the actions of `{}` are code of another language, and are not run",
            rule.name.text
        ));
        for &span in &rule.actions {
            warning = warning.at(span);
        }
        warnings.push(if rule.is_lexical() {
            warning.help(HELP)
        } else {
            warning
        });
    }
}
