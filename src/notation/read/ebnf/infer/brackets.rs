//! What the three kinds of brackets mean.

use super::evidence::{is_own_name, places, warning_at};
use super::words::has_opt;
use crate::notation::dialect::traits::{Braces, Brackets, Dots, Markup, Parentheses};
use crate::notation::read::ebnf::class::{Likeness, likeness};
use crate::notation::read::ebnf::conventions::Conventions;
use crate::notation::read::ebnf::lexemes::bounded;
use crate::notation::read::ebnf::scan::{PrintedRule, Scan};
use crate::notation::read::ebnf::token::{Kind, Pair, Token, pairs};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::reader::Reader;
use crate::notation::read::symbol::Bracket;
use crate::source::Diagnostic;

/// One use of a pair of brackets.
struct Use<'s, 'a> {
    rule: &'s PrintedRule<'a>,
    pair: Pair,
}

impl<'s, 'a> Use<'s, 'a> {
    fn opener(&self) -> &'s Token<'a> {
        &self.rule.tokens[self.pair.open]
    }

    /// The `*`, `+`, `?` or `...` behind the pair.
    fn suffix(&self) -> Option<&'a str> {
        let next = self.rule.tokens.get(self.pair.close + 1)?;
        let is_suffix = (next.is_postfix_sign() && next.is_tight()) || next.kind == Kind::Dots;
        is_suffix.then_some(next.text)
    }

    /// Whether the content is like `, item` or `a | b`, which no language has in its own brackets.
    fn is_operator(&self) -> bool {
        let first = &self.rule.tokens[self.pair.open + 1];
        let last = &self.rule.tokens[self.pair.close - 1];
        self.pair.has_bar
            || first.kind == Kind::Sign
            || last.is_sign(",")
            || self.suffix().is_some()
    }
}

fn uses<'s, 'a>(scan: &'s Scan<'a>, bracket: Bracket) -> Vec<Use<'s, 'a>> {
    let rules = scan.rules.iter().filter(|rule| !rule.is_list);
    let all = rules.flat_map(|rule| {
        pairs(&rule.tokens)
            .into_iter()
            .map(move |pair| Use { rule, pair })
    });
    all.filter(|one| one.pair.bracket == bracket).collect()
}

/// Whether the grammar makes its lists by recursion and shows no sure operator, as plain BNF does.
fn is_plain_bnf(scan: &Scan, text: &str) -> bool {
    let is_list = |rule: &PrintedRule| {
        let mut alternatives = rule.tokens.split(|token| token.kind == Kind::Bar);
        alternatives.any(|tokens| {
            let ends = [tokens.first(), tokens.last()];
            tokens.len() > 1
                && ends
                    .into_iter()
                    .flatten()
                    .any(|end| is_own_name(end, rule, text))
        })
    };
    let mut all = [Bracket::Square, Bracket::Curly]
        .into_iter()
        .flat_map(|bracket| uses(scan, bracket));
    scan.rules.iter().any(is_list) && !all.any(|one| one.is_operator())
}

pub(super) fn square(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Brackets {
    let text = reader.excerpt.text();
    let openers = places(scan).map(|place| place.token);
    let looks: Vec<(&Token, Likeness)> = openers
        .filter(|token| matches!(token.kind, Kind::Class | Kind::Open(Bracket::Square)))
        .map(|token| {
            let line = bounded(&text[token.start..])
                .lines()
                .next()
                .unwrap_or_default();
            (token, likeness(line, conventions.escapes, vocabulary))
        })
        .collect();
    let first = |wanted: Likeness| {
        looks
            .iter()
            .find(|(_, look)| *look == wanted)
            .map(|(token, _)| *token)
    };
    let has_class = first(Likeness::Class).is_some();
    if !conventions.is_quoted() {
        let inferred = match has_class && !conventions.has_lines() {
            true => Brackets::Mixed,
            false => bare_square(reader, scan, conventions, vocabulary),
        };
        return reader.decide(inferred);
    }
    // A bracket that is never closed says nothing.
    let options = uses(scan, Bracket::Square);
    let is_closed = |token: &Token| options.iter().any(|one| one.opener().start == token.start);
    let has_option = looks
        .iter()
        .any(|(token, look)| *look == Likeness::Option && is_closed(token));
    let is_like_w3c = conventions.defines_with("::=")
        && !conventions.has_angled_names
        && conventions.markup == Markup::None
        && uses(scan, Bracket::Curly).is_empty();
    let word = first(Likeness::RatherOption);
    let signs = first(Likeness::RatherClass);
    let inferred = match (has_class, has_option) {
        (true, true) => Brackets::Mixed,
        (true, false) if is_like_w3c || word.is_none() => Brackets::Class,
        (true, false) => Brackets::Mixed,
        (false, false) if is_like_w3c => Brackets::Class,
        // `[+-]` and `[eE]` make sense only as classes, and `[-]` only as an option.
        (false, _) if signs.is_some_and(|token| token.text.len() > "[-]".len()) => Brackets::Mixed,
        (false, _) => option_or_group(reader, &options, conventions),
    };
    if let Some(token) = word {
        warn_of_word_in_brackets(reader, token, inferred, has_class);
    }
    reader.decide(inferred)
}

/// A word such as `[abc]`, which starts at `opener`, reads well as a class and as an option.
fn warn_of_word_in_brackets(
    reader: &mut Reader,
    opener: &Token,
    inferred: Brackets,
    has_class: bool,
) {
    const LONGEST_SURE_CLASS: usize = "[xyz]".len();
    let text = &reader.excerpt.text()[opener.start..];
    let length = text.find(']').map_or(1, |end| end + 1);
    let span = reader.excerpt.span(opener.start..opener.start + length);
    let warning = |message| Diagnostic::warning(message).at(span);
    let is_short = length <= LONGEST_SURE_CLASS || text.starts_with("[#x");
    if inferred == Brackets::Class && !(has_class && is_short) {
        let warning = warning("this is taken for a class of characters");
        reader.warn_of_guess(warning, Brackets::Mixed, "it is an option");
    } else if inferred == Brackets::Mixed {
        let warning = warning("this is taken for an option");
        reader.warn_of_guess(warning, Brackets::Class, "it is a class of characters");
    }
}

/// The CSS specifications group with square brackets, and so write an option as `[ a b ]?`.
fn option_or_group(reader: &mut Reader, options: &[Use], conventions: &Conventions) -> Brackets {
    let with =
        |suffix: Option<&'static str>| options.iter().filter(move |one| one.suffix() == suffix);
    let with_suffix = options.len() - with(None).count();
    if with(Some("?")).next().is_some() {
        if let Some(plain) = with(None)
            .next()
            .filter(|_| 2 * with_suffix < options.len())
        {
            let warning = warning_at(
                reader,
                plain.opener(),
                "square brackets are taken to group only",
            );
            reader.warn_of_guess(
                warning,
                Brackets::Option,
                "they make their content optional",
            );
        }
        return Brackets::Group;
    }
    if let Some(repeated) = with(Some("+"))
        .next()
        .filter(|_| !conventions.defines_with(":"))
    {
        let warning = warning_at(
            reader,
            repeated.opener(),
            "this option is repeated, so it may be empty",
        );
        reader.warn_of_guess(warning, Brackets::Group, "square brackets only group");
    }
    Brackets::Option
}

/// Where terminals have no quotes, square brackets may be those of the language.
fn bare_square(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Brackets {
    if conventions.has_lines() {
        return if has_opt(scan, vocabulary) {
            Brackets::Terminal
        } else {
            Brackets::Tight
        };
    }
    let options = uses(scan, Bracket::Square);
    if let Some(first) = options
        .first()
        .filter(|_| is_plain_bnf(scan, reader.excerpt.text()))
    {
        // An index or a list is one name, where an option mostly holds a keyword too.
        let is_name = |one: &Use| one.pair.close == one.pair.open + 2;
        let is_index = |one: &Use| one.opener().is_tight() && one.pair.open > 0;
        let is_whole = |one: &Use| {
            let tokens = &one.rule.tokens;
            let before = one.pair.open.checked_sub(1).map(|index| &tokens[index]);
            [before, tokens.get(one.pair.close + 1)]
                .iter()
                .all(|t| t.is_none_or(|t| t.kind == Kind::Bar))
        };
        if options.iter().all(is_name) && options.iter().any(|one| is_index(one) || is_whole(one)) {
            let warning = warning_at(
                reader,
                first.opener(),
                "square brackets are taken for terminals",
            );
            reader.warn_of_guess(
                warning,
                Brackets::Option,
                "they make their content optional",
            );
            return Brackets::Terminal;
        }
        let warning = warning_at(
            reader,
            first.opener(),
            "square brackets are taken to make an option",
        );
        reader.warn_of_guess(warning, Brackets::Terminal, "they are terminals");
    }
    Brackets::Option
}

pub(super) fn curly(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Braces {
    let inferred = if conventions.has_bare_lines() {
        if conventions.has_opt {
            Braces::Terminal
        } else {
            Braces::Tight
        }
    } else {
        curly_by_use(reader, scan, conventions)
    };
    reader.decide(inferred)
}

fn curly_by_use(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Braces {
    let all = uses(scan, Bracket::Curly);
    let plain: Vec<&Use> = all.iter().filter(|one| one.suffix().is_none()).collect();
    // With a suffix, braces only group. A grammar that writes `{ a }*` has no use for a second loop.
    let has_dotted = all
        .iter()
        .any(|one| matches!(one.suffix(), Some("..." | "…")));
    let has_starred = all.iter().any(|one| one.suffix() == Some("*"));
    let Some(first) = plain.first() else {
        return if has_dotted || has_starred {
            Braces::Group
        } else {
            Braces::Repeat
        };
    };
    let are_choices = plain.iter().all(|one| one.pair.has_bar);
    let repeats_otherwise = has_starred || conventions.dots == Dots::Repeat;
    if has_dotted || (repeats_otherwise && are_choices) {
        return Braces::Group;
    }
    let is_padded = |one: &&Use| !one.pair.is_tight(&one.rule.tokens);
    let may_be_terminals = !conventions.is_quoted() && plain.iter().all(|one| !one.is_operator());
    if may_be_terminals && is_plain_bnf(scan, reader.excerpt.text()) && plain.iter().any(is_padded)
    {
        let warning = warning_at(reader, first.opener(), "braces are taken for terminals");
        reader.warn_of_guess(warning, Braces::Repeat, "they repeat their content");
        return Braces::Terminal;
    }
    // `{ <statement>* }` would repeat twice.
    let holds_loop = |one: &&Use| one.rule.tokens[one.pair.close - 1].is_postfix_sign();
    if may_be_terminals && plain.iter().any(holds_loop) {
        let warning = warning_at(reader, first.opener(), "braces are taken for terminals");
        reader.warn_of_guess(warning, Braces::Repeat, "they repeat their content");
        return Braces::Terminal;
    }
    let warning = warning_at(
        reader,
        first.opener(),
        "braces are taken to repeat their content",
    );
    if repeats_otherwise {
        reader.warn_of_guess(warning, Braces::Group, "they only group");
    } else if may_be_terminals && plain.iter().any(is_padded) {
        reader.warn_of_guess(warning, Braces::Terminal, "they are terminals");
    }
    Braces::Repeat
}

pub(super) fn round(reader: &mut Reader, conventions: &Conventions) -> Parentheses {
    reader.decide(if conventions.is_quoted() {
        Parentheses::Group
    } else if conventions.has_lines() {
        Parentheses::Terminal
    } else {
        Parentheses::Mixed
    })
}
