//! The signs that start a rule, end a rule, and open a comment.

use indexmap::IndexMap;

use super::evidence::{Place, decide_spellings, distinct, places, warn_of_spelling};
use crate::notation::dialect::traits::{Sequence, Spellings};
use crate::notation::document::excerpt::{Surroundings, lines};
use crate::notation::read::ebnf::conventions::{Conventions, USUAL_COMMENTS, holds, strings};
use crate::notation::read::ebnf::heads::ADDS;
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Token};
use crate::notation::read::ebnf::vocabulary::line_heads;
use crate::notation::read::reader::Reader;
use crate::source::Diagnostic;

/// Beside quoted terminals, the usual signs of comments have no other use. Elsewhere each may be a terminal.
pub(super) fn comments(reader: &mut Reader, scan: &Scan, conventions: &mut Conventions) {
    if let Some(settled) = reader.settled.spellings(Spellings::Comments) {
        conventions.comments = settled.to_vec();
        return;
    }
    let text = reader.excerpt.text();
    let opens_line = |sign: &str| {
        let mut rests = lines(text).filter_map(|(_, line)| line.strip_prefix(sign));
        rests.any(|rest| rest.trim_start_matches(sign).starts_with(' ') && !rest.trim().is_empty())
    };
    if conventions.has_bare_lines() {
        conventions.comments.clear();
        return;
    }
    conventions.comments = strings(&USUAL_COMMENTS);
    conventions.comments_are_doubtful = !conventions.is_quoted();
    // A semicolon that ends a rule has nothing behind it in its line, but for a comment or a rule.
    let semicolons = || places(scan).filter(|place| place.token.is_sign(";"));
    let before_text =
        semicolons().filter(|place| place.next().is_some_and(|next| !next.starts_line()));
    let is_spaced = |place: &Place| {
        !place.token.is_tight()
            && !text[place.token.end()..]
                .lines()
                .next()
                .unwrap_or_default()
                .contains(['=', ':'])
    };
    let remarks = before_text.filter(is_spaced).count();
    let ends_rules = 2 * (semicolons().count() - remarks) > scan.rules.len();
    if !ends_rules && (opens_line(";") || (conventions.is_quoted() && remarks > 0)) {
        conventions.comments.push(";".to_owned());
    }
    let rare = ["%", "!", "{-"].into_iter().filter(|sign| opens_line(sign));
    conventions.comments.extend(rare.map(str::to_owned));
}

/// The signs with no other meaning that `rule` ends with.
fn ending<'a>(rule: &PrintedRule<'a>, text: &'a str) -> Option<&'a str> {
    let is_sign = |token: &&Token| token.kind == Kind::Sign && !token.is_postfix_sign();
    let last = rule.tokens.last().filter(is_sign)?;
    if matches!(last.text, "." | ";") {
        return Some(last.text);
    }
    let signs = rule.tokens.iter().rev().take_while(is_sign);
    let touching = signs.clone().take_while(|sign| sign.is_tight()).count();
    let first = signs.clone().nth(touching).or(signs.last())?;
    Some(&text[first.start..last.end()])
}

/// An ending that more than half of the rules have.
#[derive(Clone, Copy)]
pub(super) struct UsualEnding<'a> {
    pub(super) sign: &'a str,
    rules: usize,
    /// Where the first of them ends.
    first_end: usize,
}

pub(super) fn usual_ending<'a>(scan: &Scan<'a>, text: &'a str) -> Option<UsualEnding<'a>> {
    let mut endings: IndexMap<&str, UsualEnding> = IndexMap::new();
    for rule in &scan.rules {
        if let Some((sign, last)) = ending(rule, text).zip(rule.tokens.last()) {
            let first = UsualEnding {
                sign,
                rules: 0,
                first_end: last.end(),
            };
            endings.entry(sign).or_insert(first).rules += 1;
        }
    }
    endings
        .into_values()
        .find(|ending| 2 * ending.rules > scan.rules.len())
}

pub(super) fn terminators(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
) -> Vec<String> {
    const KNOWN: [&str; 3] = [";", "=:", "."];
    if let Some(settled) = reader.settled.spellings(Spellings::Terminator) {
        return settled.to_vec();
    }
    let usual = usual_ending(scan, reader.excerpt.text());
    if !conventions.is_quoted() {
        // Many rules of a language end in its own semicolon, but hardly all.
        let ends_rules = |usual: &UsualEnding| {
            KNOWN.contains(&usual.sign)
                && usual.rules > 2
                && 10 * usual.rules >= 9 * scan.rules.len()
        };
        return usual
            .filter(ends_rules)
            .map(|usual| usual.sign.to_owned())
            .into_iter()
            .collect();
    }
    let mut signs = strings(&KNOWN);
    // Beside `::=` and `:`, a period rather stands for any character.
    if !conventions.defines_with("=") && usual.is_none_or(|usual| usual.sign != ".") {
        signs.retain(|sign| sign != ".");
    }
    signs.retain(|sign| !holds(&conventions.comments, sign));
    if let Some(UsualEnding {
        sign, first_end, ..
    }) = usual.filter(|usual| !KNOWN.contains(&usual.sign))
    {
        let message = format!("`{sign}` is taken for the end of a rule, here and below");
        let span = reader.excerpt.span(first_end - sign.len()..first_end);
        let warning = Diagnostic::warning(message).at(span);
        warn_of_spelling(
            reader,
            warning,
            Spellings::Terminator,
            &[],
            "rules have no terminator",
        );
        signs.insert(0, sign.to_owned());
    }
    signs
}

/// Where the sign of a rule cannot be a terminal, a rule may start within a line, or with another sign.
pub(super) fn further_heads(reader: &mut Reader, conventions: &mut Conventions) {
    let is_distinct = conventions.defines_with("::=") || conventions.is_quoted();
    let is_common = conventions.defines_with(":") || conventions.defines_with("->");
    conventions.has_inner_heads =
        is_distinct && !is_common && conventions.sequence == Sequence::Blank;
    let is_settled = reader.settled.spellings(Spellings::Defines).is_some();
    let among_prose = reader.excerpt.surroundings == Surroundings::Prose;
    if conventions.is_quoted() && !is_settled && !among_prose && !conventions.defines_with(":") {
        conventions
            .defines
            .extend(strings(&["::=", "=", ":=", "→"]));
    }
}

/// Whether a line of `text` starts a rule with a sign that is not the main one.
pub(super) fn has_further_heads(text: &str, conventions: &Conventions) -> bool {
    let is_further =
        |sign: &str| holds(&conventions.defines, sign) && !conventions.defines_with(sign);
    conventions.defines.len() > 1
        && line_heads(text, &[])
            .iter()
            .any(|head| is_further(&head.sign))
}

/// Records the signs that the rules have turned out to use, and warns of comments that may be terminals.
pub(super) fn record_signs(reader: &mut Reader, scan: &Scan, conventions: &Conventions) {
    let signs = scan.rules.iter().map(|rule| rule.head.sign.as_str());
    decide_spellings(
        reader,
        Spellings::Defines,
        distinct(signs.filter(|sign| *sign != ADDS)),
    );
    let terminators = scan.rules.iter().filter_map(|rule| rule.terminator);
    decide_spellings(reader, Spellings::Terminator, distinct(terminators));

    let comments = || scan.comments.iter().filter(|comment| comment.opener != "[");
    let remarks = scan.tokens().filter(|token| token.kind == Kind::Remark);
    let opener_of = |remark: &Token| {
        let opener = conventions
            .comments
            .iter()
            .find(|one| remark.text.starts_with(one.as_str()));
        opener.map(String::as_str)
    };
    let openers = comments()
        .map(|comment| comment.opener)
        .chain(remarks.filter_map(opener_of));
    decide_spellings(reader, Spellings::Comments, distinct(openers));
    let proven = distinct(
        comments()
            .filter(|comment| !comment.is_trailing)
            .map(|comment| comment.opener),
    );
    let unproven = comments().find(|comment| !holds(&proven, comment.opener));
    if let Some(comment) = unproven.filter(|_| conventions.comments_are_doubtful) {
        let span = reader.excerpt.span(comment.range.clone());
        let warning = Diagnostic::warning("this is taken for a comment").at(span);
        warn_of_spelling(
            reader,
            warning,
            Spellings::Comments,
            &proven,
            "these are terminals",
        );
    }
}
