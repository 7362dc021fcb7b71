//! The traits that decide what the rules and their tokens are.

use indexmap::IndexMap;

use super::evidence::{
    Place, decide_spellings, distinct, links, places, warn_of_spelling, warning_at,
};
use crate::notation::dialect::traits::{
    Angles, Escapes, Markup, Newline, Sequence, Spellings, Terminals,
};
use crate::notation::document::excerpt::{Surroundings, lines};
use crate::notation::read::body::Bracket;
use crate::notation::read::ebnf::class::escape;
use crate::notation::read::ebnf::conventions::{Conventions, USUAL_COMMENTS, holds, strings};
use crate::notation::read::ebnf::heads::ADDS;
use crate::notation::read::ebnf::lexemes::is_boundary;
use crate::notation::read::ebnf::lexer::{encloses_symbols, has_markup};
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Token, is_tight_postfix, pairs};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::reader::Reader;
use crate::notation::typography::spelling::inside;
use crate::source::Diagnostic;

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
    let is_literal = |token: &&Token| match token.kind {
        Kind::Literal => !encloses_symbols(token.text),
        Kind::Code | Kind::Regex => true,
        Kind::Marked => conventions.markup != Markup::None,
        _ => false,
    };
    let literals = scan.tokens().filter(is_literal).count();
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
    if literals == 0 {
        signs += scan.rules.iter().map(idle_parentheses).sum::<usize>();
    }
    let is_ebnf_sign = conventions.defines_with("=") || conventions.defines_with(":");
    let is_sure = !is_ebnf_sign || conventions.has_angled_names || conventions.has_lines();
    let words = scan.tokens().filter(|token| token.kind == Kind::Word);
    let has_bare_words = words
        .into_iter()
        .any(|word| !vocabulary.is_defined(word.text));
    let is_plain =
        conventions.has_angled_names || conventions.has_lines() || conventions.defines_with("->");
    let inferred = if literals > signs || (signs == 0 && !(is_plain && has_bare_words)) {
        Terminals::Quoted
    } else if !is_sure {
        let is_bare = literals == 0
            && 3 * signs >= scan.rules.len()
            && links(scan, reader.excerpt.text()) >= FEWEST_LINKS;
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

/// Whether the token is rather a terminal with no quotes than an operator.
fn is_bare_sign(place: &Place, beside_literals: bool) -> bool {
    let token = place.token;
    let is_last = place.next().is_none();
    match token.kind {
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
    let is_sure = is_usual || (proofs > 0 && plain == 0);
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
struct UsualEnding<'a> {
    sign: &'a str,
    rules: usize,
    /// Where the first of them ends.
    first_end: usize,
}

fn usual_ending<'a>(scan: &Scan<'a>, text: &'a str) -> Option<UsualEnding<'a>> {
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
