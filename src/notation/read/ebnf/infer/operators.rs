//! How choices, repetitions and ranges are written.

use super::evidence::{
    Place, decide_spellings, distinct, is_own_name, places, warn_of_spelling, warning_at,
};
use crate::notation::dialect::traits::{Counts, Dots, LeadingBar, Postfix, Sequence, Spellings};
use crate::notation::read::ebnf::conventions::{Conventions, holds};
use crate::notation::read::ebnf::ranges::range_at;
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Token, is_tight_postfix};
use crate::notation::read::reader::Reader;

/// Decides the signs between alternatives, and makes each use of them a bar.
pub(super) fn or(reader: &mut Reader, scan: &mut Scan, conventions: &Conventions) -> Vec<String> {
    let has_bar = scan.tokens().any(|token| token.kind == Kind::Bar);
    let is_iso = conventions.sequence == Sequence::Comma;
    let parts_alternatives = |place: &Place| match place.token.text {
        _ if place.token.kind == Kind::Bar => true,
        _ if place.token.kind != Kind::Sign => false,
        // Textbooks repeat the arrow for each alternative.
        "->" | "→" if place.token.starts_line() => conventions.defines_with(place.token.text),
        "/" => conventions.is_quoted(),
        "!" => {
            let is_apart =
                !place.token.is_tight() && place.next().is_some_and(|next| !next.is_tight());
            conventions.is_quoted() && (is_iso || !has_bar) && is_apart
        }
        _ => false,
    };
    let inferred = distinct(
        places(scan)
            .filter(parts_alternatives)
            .map(|place| place.token.text),
    );
    let signs = decide_spellings(reader, Spellings::Or, inferred);
    for token in scan.rules.iter_mut().flat_map(|rule| &mut rule.tokens) {
        let is_arrow = conventions.defines_with(token.text);
        let is_or = holds(&signs, token.text) && (!is_arrow || token.starts_line());
        match token.kind {
            Kind::Sign | Kind::Word if is_or => token.kind = Kind::Bar,
            Kind::Bar if !is_or => token.kind = Kind::Sign,
            _ => {}
        }
    }
    signs
}

pub(super) fn postfix(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Postfix {
    if conventions.is_quoted() {
        return reader.decide(Postfix::Always);
    }
    let is_tight = |place: &Place| is_tight_postfix(&place.rule.tokens, place.index);
    let tight: Vec<Place> = places(scan).filter(is_tight).collect();
    if tight.is_empty() || conventions.has_opt {
        return reader.decide(Postfix::Never);
    }
    // One star behind a name may well be that of a pointer type.
    if let [only] = tight[..]
        && only.token.text == "*"
        && only
            .previous()
            .is_some_and(|name| matches!(name.kind, Kind::Word | Kind::Angled))
    {
        let warning = warning_at(
            reader,
            only.token,
            "this star is taken to repeat what it follows",
        );
        reader.warn_of_guess(warning, Postfix::Never, "it is a terminal");
    }
    reader.decide(Postfix::Tight)
}

pub(super) fn ranges(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Vec<String> {
    let is_range = |place: &Place| range_at(&place.rule.tokens, place.index, conventions).is_some();
    let signs: Vec<&Token> = places(scan)
        .filter(is_range)
        .map(|place| place.token)
        .collect();
    if let Some(quoted) = signs.iter().find(|sign| sign.kind == Kind::Literal) {
        let others = signs.iter().filter(|sign| sign.kind != Kind::Literal);
        let others = distinct(others.map(|sign| sign.text));
        let warning = warning_at(
            reader,
            quoted,
            "this literal is taken for the dots of a range",
        );
        warn_of_spelling(
            reader,
            warning,
            Spellings::Ranges,
            &others,
            "it is a terminal",
        );
    }
    decide_spellings(
        reader,
        Spellings::Ranges,
        distinct(signs.iter().map(|sign| sign.text)),
    )
}

/// Whether `...` repeats, as in the SQL standard, or is a terminal, as in a list of parameters.
pub(super) fn dots(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Dots {
    // Behind a character, dots say "and so on".
    let is_character =
        |token: &Token| token.kind == Kind::Literal && token.text.chars().count() == 3;
    let may_repeat = |place: &Place| {
        place.token.kind == Kind::Dots
            && place.token.text != ".."
            && place
                .previous()
                .is_some_and(|previous| previous.ends_operand() && !is_character(previous))
            && range_at(&place.rule.tokens, place.index, conventions).is_none()
    };
    let uses: Vec<Place> = places(scan).filter(may_repeat).collect();
    if uses.is_empty() || conventions.has_bare_lines() {
        return reader.decide(Dots::Terminal);
    }
    let follows_bracket = |place: &Place| {
        place
            .previous()
            .is_some_and(|t| matches!(t.kind, Kind::Close(_)))
    };
    let is_sure = conventions.is_quoted() || uses.len() > 1 || uses.iter().any(follows_bracket);
    if is_sure {
        return reader.decide(Dots::Repeat);
    }
    let only = uses[0].token;
    if only.is_tight() {
        let warning = warning_at(
            reader,
            only,
            "these dots are taken to repeat what they follow",
        );
        reader.warn_of_guess(warning, Dots::Terminal, "they are a terminal");
        reader.decide(Dots::Repeat)
    } else {
        let warning = warning_at(reader, only, "these dots are taken for a terminal");
        reader.warn_of_guess(warning, Dots::Repeat, "they repeat what they follow");
        reader.decide(Dots::Terminal)
    }
}

pub(super) fn counts(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Counts {
    let is_prefix = |place: Place| {
        // With no terminator, `1*DIGIT` is ABNF and means something else.
        let is_iso = place.rule.terminator.is_some() || conventions.sequence == Sequence::Comma;
        is_iso
            && place.token.kind == Kind::Number
            && place.next().is_some_and(|next| next.is_sign("*"))
    };
    reader.decide(if scan.tokens().any(|token| token.kind == Kind::Count) {
        Counts::Braces
    } else if conventions.is_quoted() && places(scan).any(is_prefix) {
        Counts::Prefix
    } else {
        Counts::None
    })
}

/// A bar before the first alternative is layout if most choices have one, or if it starts its line.
pub(super) fn leading_bar(reader: &mut Reader, scan: &Scan) -> LeadingBar {
    let text = reader.excerpt.text();
    let is_bar = |token: &Token| token.kind == Kind::Bar;
    let leads = |rule: &&PrintedRule| rule.tokens.len() > 1 && is_bar(&rule.tokens[0]);
    let led: Vec<&PrintedRule> = scan.rules.iter().filter(leads).collect();
    let Some(bar) = led.first().map(|rule| &rule.tokens[0]) else {
        return reader.decide(LeadingBar::Empty);
    };
    // In `list ::= | list item`, only the empty alternative ends the recursion.
    let needs_empty = |rule: &&PrintedRule| {
        let mut alternatives = rule.tokens[1..].split(is_bar);
        alternatives.all(|tokens| tokens.iter().any(|token| is_own_name(token, rule, text)))
    };
    if led.iter().any(needs_empty) {
        return reader.decide(LeadingBar::Empty);
    }
    let choices = scan
        .rules
        .iter()
        .filter(|rule| rule.tokens.iter().any(is_bar))
        .count();
    let is_habit = led.len() > 1 && 2 * led.len() > choices;
    let is_aligned = |rule: &&PrintedRule| {
        let later = rule.tokens[1..].iter().find(|token| is_bar(token));
        rule.tokens[0].starts_line() || (is_habit && later.is_some_and(Token::starts_line))
    };
    if led.iter().all(is_aligned) {
        if !is_habit {
            let warning = warning_at(reader, bar, "this bar is taken for layout");
            reader.warn_of_guess(
                warning,
                LeadingBar::Empty,
                "an empty alternative stands before it",
            );
        }
        return reader.decide(LeadingBar::Layout);
    }
    let warning = warning_at(
        reader,
        bar,
        "an empty alternative is taken to stand before this bar",
    );
    let mut bars = led
        .iter()
        .flat_map(|rule| &rule.tokens)
        .filter(|token| is_bar(token));
    if is_habit || bars.any(Token::starts_line) {
        reader.warn_of_guess(warning, LeadingBar::Layout, "the bar is only layout");
    }
    reader.decide(LeadingBar::Empty)
}
