//! Reads the dialects of BNF and EBNF: Wirth's, ISO 14977, the W3C's, pgen's, BNF with angle brackets
//! or with a line for each alternative, and any mixture of them.
//!
//! Few grammars keep to one standard, so one reader serves them all. It takes these steps:
//!
//! 1. `heads` finds the signs with which lines start a rule, such as `::=`.
//! 2. `infer` works out the dialect, trait by trait, from what `scan` finds in the whole text.
//! 3. `roles` tells the operators of each rule from its terminals, and `meaning` builds its expression.
//! 4. `extent` accounts for the text outside the rules, and `lexis` finds the rules that are tokens.

// From characters to tokens.
mod class;
mod conventions;
mod heads;
mod lexemes;
mod lexer;
mod scan;
mod token;
mod vocabulary;

// From tokens to rules.
mod extent;
mod infer;
pub(super) mod lexis;
mod lists;
mod meaning;
mod patterns;
mod ranges;
mod roles;
mod sentences;
mod words;

pub(crate) use meaning::padded_sign;

use super::body::after;
use super::bytes;
use super::reader::Reader;
use super::reading::{Misprint, Reading};
use super::symbol::prose;
use crate::grammar::{CharSet, Definition, Directive, Expr, Name, Origin, Parameters, Rule};
use crate::notation::dialect::traits::{Escapes, Sequence, Spellings};
use crate::notation::kind::Notation;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Diagnostic, Severity};
use conventions::{Conventions, holds, settle_by_notation};
use heads::{ADDS, Head, SIGNS};
use scan::{PrintedRule, Scan};
use token::{Kind, Token};
use vocabulary::{Vocabulary, Words, line_heads, name_of};

/// The notations that this reader reads.
pub(super) const NOTATIONS: [Notation; 5] = [
    Notation::Wirth,
    Notation::Iso,
    Notation::W3c,
    Notation::Bnf,
    Notation::Pgen,
];

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let text = reader.excerpt.text();
    let given = reader.given.filter(|given| NOTATIONS.contains(given));
    if let Some(notation) = given {
        settle_by_notation(&mut reader.settled, notation);
    }
    let settled_signs = reader
        .settled
        .spellings(Spellings::Defines)
        .map(<[_]>::to_vec);
    let heads = line_heads(text, settled_signs.as_deref().unwrap_or_default());
    let words = Words::of(text);
    let candidates = match settled_signs {
        Some(signs) => vec![signs],
        None => likely_signs(&heads, given),
    };
    // Sentences and examples start with a name and a sign too, so each likely sign is tried.
    let merit = |reading: &Reading| reading.score() + 2 * reading.links() as isize;
    let mut best: Option<Reading> = None;
    for signs in candidates {
        let mut attempt = reader.afresh();
        read_with(&mut attempt, signs, &heads, &words)?;
        let is_better = best.as_ref().is_none_or(|best| {
            best.grammar.rules.is_empty() || merit(&attempt.reading) > merit(best)
        });
        if is_better {
            best = Some(attempt.reading);
        }
    }
    reader.reading = best.unwrap_or_default();
    reader.reading.notation = given.or(reader.reading.notation);
    Ok(())
}

/// The signs that may be the main one, each as the only member of a list.
fn likely_signs(heads: &[Head], given: Option<Notation>) -> Vec<Vec<String>> {
    /// A sign is unlikely if another starts so many times as many lines.
    const RARITY: usize = 20;
    let count = |sign: &str| heads.iter().filter(|head| head.sign == sign).count();
    let is_possible = |sign: &&str| match given {
        Some(Notation::W3c) => *sign == "::=",
        Some(Notation::Iso) => *sign == "=",
        Some(Notation::Pgen) => *sign == ":",
        Some(Notation::Wirth) => ![":", ADDS].contains(sign),
        _ => *sign != ADDS,
    };
    let signs = || SIGNS.iter().map(|(sign, _)| *sign).filter(is_possible);
    let most = signs().map(count).max().unwrap_or(0);
    // A first rule may follow a comment in its line, so that no line starts with a head.
    let is_likely = |sign: &&str| match most {
        0 => matches!(*sign, "::=" | "="),
        _ => RARITY * count(sign) >= most || (*sign == "::=" && count(sign) > 0),
    };
    signs()
        .filter(is_likely)
        .map(|sign| vec![sign.to_owned()])
        .collect()
}

fn read_with(
    reader: &mut Reader,
    signs: Vec<String>,
    heads: &[Head],
    words: &Words,
) -> Result<(), Diagnostic> {
    let text = reader.excerpt.text();
    let own_heads = heads.iter().filter(|head| holds(&signs, &head.sign));
    let vocabulary = Vocabulary::new(words, text, own_heads);
    let (conventions, mut scan) = infer::dialect(reader, signs.clone(), &vocabulary);

    if conventions.has_lines() {
        reader.reading.skipped += extent::drop_labels(&mut scan, text);
    }
    let vocabulary = Vocabulary::new(words, text, scan.rules.iter().map(|rule| &rule.head));
    extent::account_for_strays(reader, &scan, &vocabulary);
    let patterns = take_patterns(&mut scan, &conventions);
    warn_of_missing_terminators(reader, &scan, &conventions);
    for rule in scan.rules.iter().chain(&patterns) {
        define(reader, rule, &conventions, &vocabulary)?;
    }
    reader.reading.split_subtractions();
    bytes::decode_if_any(reader);
    let names = patterns.iter().map(|rule| name(reader, rule));
    let skipped = names
        .filter(|name| is_skipped_by_name(&name.text))
        .collect();
    reader.declare_names(Directive::Skip, skipped, Origin::Inferred);
    lexis::declare(reader, &scan, &conventions);
    note_doubts(reader, &scan, &conventions);
    let comments = scan
        .comments
        .iter()
        .map(|comment| reader.excerpt.span(comment.range.clone()));
    reader.reading.comments = comments.collect();
    reader.reading.notation = Some(conventions.notation());
    Ok(())
}

/// Web IDL opens with its tokens, as `name = /regex/`. They come last, as the first rule is the start.
fn take_patterns<'a>(scan: &mut Scan<'a>, conventions: &Conventions) -> Vec<PrintedRule<'a>> {
    let is_pattern =
        |rule: &mut PrintedRule| conventions.defines_with(":") && rule.head.sign == "=";
    let patterns = scan.rules.extract_if(.., is_pattern).collect();
    // Alone, they are rules of another notation.
    if scan.rules.is_empty() {
        Vec::new()
    } else {
        patterns
    }
}

/// The characters of a class in the W3C's notation, or what is wrong with it.
pub(super) fn w3c_class(printed: &str) -> Result<CharSet, &'static str> {
    Ok(class::members(printed, Escapes::None)?.set)
}

/// Whether a pattern with this name is skipped between tokens.
pub(crate) fn is_skipped_by_name(name: &str) -> bool {
    ["whitespace", "comment"].contains(&name.to_lowercase().as_str())
}

fn name(reader: &Reader, rule: &PrintedRule) -> Name {
    Name {
        text: name_of(&rule.head, reader.excerpt.text()),
        span: reader.excerpt.span(rule.head.name.clone()),
    }
}

fn parameters(reader: &Reader, head: &Head) -> Parameters {
    if head.parameters.is_empty() {
        return Parameters::None;
    }
    let names = head.parameters.iter().map(|range| Name {
        text: plain_name(&reader.excerpt.text()[range.clone()]),
        span: reader.excerpt.span(range.clone()),
    });
    Parameters::Symbols(names.collect())
}

/// Takes a rule, or notes its misprint and keeps its text as prose.
fn define(
    reader: &mut Reader,
    rule: &PrintedRule,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Result<(), Diagnostic> {
    let name = name(reader, rule);
    warn_of_angled_parameters(reader, rule, &name);
    let body = match meaning::body(reader, rule, conventions, vocabulary) {
        Ok(body) => body,
        Err(refusal) if refusal.severity == Severity::Refusal => return Err(refusal),
        Err(error) => {
            let rule_name = Some(name.clone());
            reader.reading.misprints.push(Misprint {
                rule: rule_name,
                error,
            });
            let start = rule
                .tokens
                .first()
                .map_or(rule.head.end, |token| token.start);
            let range = start..rule.tokens.last().map_or(start, Token::end);
            let words = prose(&reader.excerpt.text()[range.clone()]);
            Expr::atom(words, reader.excerpt.span(range))
        }
    };
    let previous = reader.reading.grammar.rules.last();
    let repeats_head = previous.is_some_and(|previous| previous.name.text == name.text);
    let definition = match rule.head.sign.as_str() {
        ADDS => Definition::Extension,
        // With an arrow, it is usual to give each alternative a head of its own.
        "→" | "->" if repeats_head => Definition::Extension,
        _ => Definition::Whole,
    };
    reader.reading.grammar.rules.push(Rule {
        name,
        parameters: parameters(reader, &rule.head),
        definition,
        body,
    });
    Ok(())
}

/// In `<list(x)> ::= x+`, the name is all that stands in the angle brackets, so `x` is no parameter.
fn warn_of_angled_parameters(reader: &mut Reader, rule: &PrintedRule, name: &Name) {
    let Some((_, parameters)) = name
        .text
        .strip_suffix(')')
        .and_then(|text| text.split_once('('))
    else {
        return;
    };
    let is_parameter = |token: &&Token| {
        let mut all = parameters.split(',');
        all.any(|parameter| parameter.trim_start_matches('-') == token.text)
    };
    if let Some(token) = rule.tokens.iter().find(is_parameter) {
        let warning = Diagnostic::warning("this is not taken for a parameter")
            .at(reader.excerpt.span(token.range()))
            .help("write the rule and those that use it in an overlay, as in `list<x> = x+ .`");
        reader.warn(warning);
    }
}

/// Where most rules have a terminator, one that lacks it may have lost more.
fn warn_of_missing_terminators(reader: &mut Reader, scan: &Scan, conventions: &Conventions) {
    let terminators = || scan.rules.iter().filter_map(|rule| rule.terminator);
    // Of the notations with `=`, most have a terminator, so half of the rules are enough there.
    let is_usual =
        2 * terminators().count() + usize::from(conventions.defines_with("=")) > scan.rules.len();
    let Some(terminator) = terminators().next().filter(|_| is_usual) else {
        return;
    };
    for rule in scan.rules.iter().filter(|rule| rule.terminator.is_none()) {
        let name = name(reader, rule);
        let last = rule
            .tokens
            .last()
            .map_or(name.span, |token| reader.excerpt.span(token.range()));
        let message = format!("the rule `{}` has no `{terminator}` at its end", name.text);
        reader.warn(Diagnostic::warning(message).label(after(last), "it is taken to end here"));
    }
}

/// Counts the rules that may as well be ABNF, yacc or the own notation, whose readers then win.
fn note_doubts(reader: &mut Reader, scan: &Scan, conventions: &Conventions) {
    let is_ebnf = |token: &Token| {
        matches!(
            token.kind,
            Kind::Open(_) | Kind::Class | Kind::Regex | Kind::Dots
        ) || token.is_postfix_sign()
    };
    let is_like_yacc =
        conventions.defines_with(":") && !conventions.has_lines() && !scan.tokens().any(is_ebnf);
    let has_equals = conventions.defines_with("=") && !conventions.has_angled_names;
    for rule in &scan.rules {
        let is_like_abnf = rule.terminator.is_none() && conventions.sequence == Sequence::Blank;
        let has_additions = rule
            .tokens
            .iter()
            .any(|token| token.kind == Kind::Regex || token.is_sign(":"));
        let is_like_own = rule.terminator == Some(".") && has_additions;
        reader.doubt(has_equals && (is_like_abnf || is_like_own));
        reader.doubt(is_like_yacc && rule.terminator == Some(";"));
    }
    let is_unterminated = scan.rules.iter().all(|rule| rule.terminator.is_none());
    let has_abnf_signs = holds(&conventions.or, "/") || holds(&conventions.comments, ";");
    let has_bar = holds(&conventions.or, "|");
    reader.reading.forced = has_equals && is_unterminated && has_abnf_signs && !has_bar;
}
