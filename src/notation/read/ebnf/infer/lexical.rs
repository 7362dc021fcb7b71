//! How a grammar sets off its terminals, its alternatives and the items of a sequence.

use super::evidence::{Place, links, places, warning_at};
use super::signs::usual_ending;
use crate::notation::dialect::traits::{Angles, Markup, Newline, Sequence, Terminals};
use crate::notation::read::ebnf::conventions::Conventions;
use crate::notation::read::ebnf::lexer::{encloses_symbols, has_markup};
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Token, is_tight_postfix, pairs};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::reader::Reader;
use crate::notation::read::symbol::Bracket;

/// Settings and labels are written with `=` and `:` too. Such lines count as rules with bare terminals
/// only if so many use each other.
const FEWEST_LINKS: usize = 3;

pub(super) fn has_angled_names(scan: &Scan) -> bool {
    let angled = scan.rules.iter().filter(|rule| rule.head.is_angled);
    2 * angled.count() > scan.rules.len()
}

/// Lines part the alternatives if bodies stand below their heads, and no bar joins their lines.
pub(super) fn newline(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Newline {
    let count = |test: &dyn Fn(&PrintedRule) -> bool| scan.rules.iter().filter(|r| test(r)).count();
    let is_below = |rule: &PrintedRule| rule.tokens.first().is_some_and(Token::starts_line);
    let below = count(&|rule| rule.is_list || is_below(rule));
    let joined = count(&|rule| {
        let is_bar = |two: &[Token]| two[0].kind == Kind::Bar || two[1].kind == Kind::Bar;
        // An alternative such as `|=` or `||` starts with a bar too.
        let is_operator = |two: &[Token]| two[0].kind == Kind::Bar && two[0].is_tight();
        let breaks = || rule.tokens.windows(2).filter(|two| two[1].starts_line());
        let at_bars = breaks()
            .filter(|two| is_bar(two) && !is_operator(two))
            .count();
        !rule.is_list && 2 * at_bars > breaks().count()
    });
    let several_lines = count(&|rule| rule.tokens.iter().skip(1).any(Token::starts_line));
    let ended = count(&|rule| {
        rule.tokens
            .last()
            .is_some_and(|t| t.is_sign(";") || t.is_sign("."))
    });
    let is_plausible = 3 * below >= scan.rules.len()
        && 4 * joined <= several_lines
        && (3 * ended <= 2 * scan.rules.len() || ended == 0);
    if conventions.defines_with(":") {
        return reader.decide(if is_plausible {
            Newline::Alternative
        } else {
            Newline::Space
        });
    }
    // With any other sign, a line break mostly just continues the sequence.
    let has_bar = scan.tokens().any(|token| token.kind == Kind::Bar);
    let mut below = scan.rules.iter().filter(|rule| is_below(rule));
    let second_line = below.find_map(|rule| rule.tokens.iter().skip(1).find(|t| t.starts_line()));
    if let Some(token) = second_line.filter(|_| is_plausible && !has_bar) {
        let warning = warning_at(reader, token, "each line is taken for an alternative");
        reader.warn_of_guess(warning, Newline::Space, "the lines make one sequence");
        return reader.decide(Newline::Alternative);
    }
    reader.decide(Newline::Space)
}

/// A style marks the terminals if words or signs have it, but hardly a name of a rule or an operator.
pub(super) fn markup(reader: &mut Reader, scan: &Scan, vocabulary: &Vocabulary) -> Markup {
    let excerpt = reader.excerpt;
    let is_name = |token: &&Token| token.kind == Kind::Word && vocabulary.is_defined(token.text);
    let heads = scan.rules.iter().map(|rule| rule.head.name.start);
    let names: Vec<usize> = scan
        .tokens()
        .filter(is_name)
        .map(|t| t.start)
        .chain(heads)
        .collect();
    let marks_terminals = |&markup: &Markup| {
        let is_marked = |start: usize| has_markup(excerpt.style_at(start), markup);
        let marked_names = names.iter().filter(|&&start| is_marked(start)).count();
        let has_terminal = scan
            .tokens()
            .any(|token| is_marked(token.start) && !is_name(&token));
        // Some pages set the operators in bold type, or only the names in italics.
        let bars = || {
            scan.tokens()
                .filter(|token| token.kind == Kind::Bar && token.starts_line())
        };
        let marks_bars = 2 * bars().filter(|bar| is_marked(bar.start)).count() > bars().count();
        let is_contrast = markup == Markup::Code
            || scan
                .rules
                .iter()
                .any(|rule| excerpt.style_at(rule.head.name.start).italic);
        let has_italic_signs = || {
            let mut signs = scan
                .tokens()
                .filter(|token| matches!(token.kind, Kind::Open(_)));
            signs.any(|sign| excerpt.style_at(sign.start).italic)
        };
        let marked_heads = scan
            .rules
            .iter()
            .filter(|rule| is_marked(rule.head.name.start));
        has_terminal
            && 10 * marked_heads.count() < scan.rules.len()
            && 2 * marked_names < names.len()
            && is_contrast
            && !(marks_bars && bars().count() > 2)
            && (markup != Markup::Upright || has_italic_signs())
    };
    if names.is_empty() || !excerpt.has_styles() {
        return Markup::None;
    }
    let styles = [Markup::Code, Markup::Bold, Markup::Upright];
    reader.decide(
        styles
            .into_iter()
            .find(marks_terminals)
            .unwrap_or(Markup::None),
    )
}

/// Terminals have quotes if there are more literals than signs that no notation has a use for.
pub(super) fn terminals(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Terminals {
    let literals = count_literals(scan, conventions);
    // What most rules end with is their terminator, however odd it is.
    let text = reader.excerpt.text();
    let terminator = usual_ending(scan, text).filter(|_| scan.rules.len() > 1);
    let is_terminator = |place: &Place| {
        let end = place.rule.tokens.last().map_or(0, Token::end);
        terminator.is_some_and(|usual| {
            end - place.token.start <= usual.sign.len() && text[..end].ends_with(usual.sign)
        })
    };
    let mut signs = places(scan)
        .filter(|place| is_bare_sign(place, literals > 0) && !is_terminator(place))
        .count();
    let is_ebnf_sign = conventions.defines_with("=") || conventions.defines_with(":");
    if literals == 0 && !is_ebnf_sign {
        signs += scan.rules.iter().map(idle_parentheses).sum::<usize>();
    }
    let is_sure = !is_ebnf_sign || conventions.has_angled_names || conventions.has_lines();
    let mut words = scan.tokens().filter(|token| token.kind == Kind::Word);
    let has_bare_words = words.any(|word| !vocabulary.is_defined(word.text));
    let is_plain =
        conventions.has_angled_names || conventions.has_lines() || conventions.defines_with("->");
    let inferred = if literals > signs || (signs == 0 && !(is_plain && has_bare_words)) {
        Terminals::Quoted
    } else if !is_sure {
        // With a terminator or with commas, the grammar is EBNF whose tokens all have names.
        let has_commas = 2 * scan.tokens().filter(|token| token.is_sign(",")).count() >= signs;
        let is_bare = literals == 0
            && terminator.is_none()
            && !has_commas
            && !scan.tokens().any(|token| token.is_sign("/"))
            && 3 * signs >= scan.rules.len()
            && links(scan, text) >= FEWEST_LINKS;
        if is_bare {
            Terminals::Bare
        } else {
            Terminals::Quoted
        }
    } else if literals > 0 && (conventions.has_angled_names || 5 * literals > signs) {
        Terminals::Mixed
    } else {
        Terminals::Bare
    };
    reader.decide(inferred)
}

/// How many terminals the grammar sets off, by quotes or otherwise.
fn count_literals(scan: &Scan, conventions: &Conventions) -> usize {
    // Some pages mark their keywords, but leave out many signs.
    let marked = scan
        .tokens()
        .filter(|token| token.kind == Kind::Marked)
        .count();
    let unmarked = places(scan)
        .filter(|place| is_bare_sign(place, false))
        .count();
    let marks_all = conventions.markup != Markup::None && 10 * unmarked <= marked;
    let is_literal = |token: &&Token| match token.kind {
        Kind::Literal => !encloses_symbols(token.text),
        Kind::Code | Kind::Regex => true,
        Kind::Marked => marks_all,
        _ => false,
    };
    scan.tokens().filter(is_literal).count()
}

/// Whether the token is rather a terminal with no quotes than an operator.
fn is_bare_sign(place: &Place, beside_literals: bool) -> bool {
    let token = place.token;
    let is_last = place.next().is_none();
    // `item ^* ","` is a list.
    let is_list_sign = |first: Option<&Token>, second: Option<&Token>| {
        first.is_some_and(|first| first.is_sign("^"))
            && second.is_some_and(|second| second.is_postfix_sign() && second.is_tight())
    };
    let is_in_list_sign =
        is_list_sign(Some(token), place.next()) || is_list_sign(place.previous(), Some(token));
    match token.kind {
        _ if is_in_list_sign && beside_literals => false,
        Kind::Unclosed => true,
        Kind::Number => !token.starts_line() && place.next().is_none_or(|next| !next.is_sign("*")),
        Kind::Sign if token.is_postfix_sign() => {
            let follows_operand = place.previous().is_some_and(Token::ends_operand);
            let is_infix = place.next().is_some_and(Token::starts_operand) && !beside_literals;
            !is_tight_postfix(&place.rule.tokens, place.index) && (!follows_operand || is_infix)
        }
        Kind::Sign if matches!(token.text, "," | "-" | "/" | "->") => !beside_literals,
        Kind::Sign if matches!(token.text, ";" | ".") => !(is_last || beside_literals),
        Kind::Sign => true,
        _ => false,
    }
}

/// How many parentheses of `rule` would group for no reason, as in `( E )`.
fn idle_parentheses(rule: &PrintedRule) -> usize {
    let is_repeated = |index: usize| {
        let next = rule.tokens.get(index);
        next.is_some_and(|next| {
            next.is_postfix_sign() || matches!(next.kind, Kind::Count | Kind::Dots)
        })
    };
    let round = pairs(&rule.tokens)
        .into_iter()
        .filter(|pair| pair.bracket == Bracket::Round);
    round
        .filter(|pair| !pair.has_bar && !is_repeated(pair.close + 1))
        .count()
}

pub(super) fn angles(reader: &mut Reader, conventions: &Conventions) -> Angles {
    let is_terminal = conventions.has_bare_lines() && !conventions.has_angled_names;
    reader.decide(if is_terminal {
        Angles::Terminal
    } else {
        Angles::Name
    })
}

/// Commas part a sequence if they outnumber the symbols that follow each other with none.
pub(super) fn sequence(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Sequence {
    let commas = scan.tokens().filter(|token| token.is_sign(",")).count();
    let is_juxtaposed = |place: &Place| {
        place.previous().is_some_and(|previous| {
            // Two words that are no names of rules may make one name.
            let are_words = previous.kind == Kind::Word && place.token.kind == Kind::Word;
            let are_names =
                vocabulary.is_defined(previous.text) && vocabulary.is_defined(place.token.text);
            previous.ends_operand() && place.token.starts_operand() && (!are_words || are_names)
        })
    };
    let juxtaposed = places(scan).filter(is_juxtaposed).count();
    let has_commas = conventions.is_quoted() && commas > juxtaposed;
    reader.decide(if has_commas {
        Sequence::Comma
    } else {
        Sequence::Blank
    })
}
