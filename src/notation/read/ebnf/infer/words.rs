//! What words mean that are no names of rules.

use super::evidence::{Place, decide_spellings, distinct, places, warn_of_spelling, warning_at};
use crate::notation::dialect::traits::{Capitals, Literals, Spellings};
use crate::notation::read::ebnf::conventions::Conventions;
use crate::notation::read::ebnf::patterns;
use crate::notation::read::ebnf::ranges::literal_text;
use crate::notation::read::ebnf::scan::Scan;
use crate::notation::read::ebnf::token::{Kind, Token, stands_alone};
use crate::notation::read::ebnf::vocabulary::Vocabulary;
use crate::notation::read::ebnf::words::{is_in_capitals, without_opt};
use crate::notation::read::reader::Reader;
use crate::notation::typography::spelling::inside;

/// These mean the empty sequence wherever they stand.
const EMPTY_SIGNS: [&str; 8] = ["ε", "ϵ", "ɛ", "Ɛ", "𝜀", "λ", "Λ", "[empty]"];
/// These may, if no rule has the name and the word is a whole alternative.
const EMPTY_WORDS: [&str; 4] = ["epsilon", "eps", "empty", "lambda"];
/// Words by which a grammar calls the tokens of its lexer.
const TOKEN_NAMES: [&str; 6] = [
    "ID",
    "IDENT",
    "IDENTIFIER",
    "NUM",
    "INT_LITERAL",
    "STRING_LITERAL",
];

/// Whether a name of a rule has `opt` behind it somewhere.
pub(super) fn has_opt(scan: &Scan, vocabulary: &Vocabulary) -> bool {
    places(scan).any(|place| {
        let word = place.token.text;
        let stem = match without_opt(word) {
            Some("") => place.previous().map(|previous| previous.text),
            stem => stem,
        };
        let is_suffixed = stem.is_some_and(|stem| vocabulary.is_defined(stem));
        place.token.kind == Kind::Word && is_suffixed && !vocabulary.is_defined(word)
    })
}

pub(super) fn empty(
    reader: &mut Reader,
    scan: &Scan,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) -> Vec<String> {
    let is_whole_line = |place: &Place| {
        conventions.has_lines()
            && place.token.starts_line()
            && place.next().is_none_or(Token::starts_line)
    };
    let is_alone =
        |place: &Place| stands_alone(&place.rule.tokens, place.index) || is_whole_line(place);
    let is_word = |word: &str| {
        EMPTY_WORDS.contains(&word.to_lowercase().as_str())
            && !vocabulary.is_defined(word)
            && !reader.is_overlaid(word)
    };
    let means_empty = |place: &Place| {
        let text = place.token.text;
        match place.token.kind {
            // The lambda calculus has `λ` as a terminal.
            Kind::Word if text == "λ" => is_alone(place),
            Kind::Word if EMPTY_SIGNS.contains(&text) => !vocabulary.is_defined(text),
            // In capitals, `EMPTY` and `LAMBDA` are keywords.
            Kind::Word if is_in_capitals(text) && text != "EPSILON" => false,
            Kind::Word => is_word(text) && is_alone(place),
            Kind::Angled => is_word(inside(text)),
            Kind::Literal => {
                let tokens = &place.rule.tokens;
                let is_alphabet = tokens.iter().filter(|t| !inside(t.text).is_ascii()).count() > 1;
                EMPTY_SIGNS.contains(&inside(text))
                    && is_alone(place)
                    && tokens.len() > 1
                    && !is_alphabet
            }
            _ => false,
        }
    };
    let uses: Vec<&Token> = places(scan)
        .filter(means_empty)
        .map(|place| place.token)
        .collect();
    warn_of_doubtful_empty(reader, &uses);
    decide_spellings(
        reader,
        Spellings::Empty,
        distinct(uses.iter().map(|token| token.text)),
    )
}

/// Warns of the first of the `uses` of the empty sequence that may be a symbol of the language.
fn warn_of_doubtful_empty(reader: &mut Reader, uses: &[&Token]) {
    let may_be_terminal = |token: &&&Token| match token.kind {
        Kind::Word => {
            let word = token.text.to_lowercase();
            word != "epsilon" && EMPTY_WORDS.contains(&word.as_str())
        }
        kind => kind == Kind::Literal,
    };
    if let Some(doubtful) = uses.iter().find(may_be_terminal) {
        let others = distinct(
            uses.iter()
                .map(|token| token.text)
                .filter(|text| *text != doubtful.text),
        );
        let warning = warning_at(reader, doubtful, "this is taken for the empty sequence");
        warn_of_spelling(reader, warning, Spellings::Empty, &others, "it is a symbol");
    }
}

pub(super) fn quotes_keywords(scan: &Scan) -> bool {
    scan.tokens().any(|token| {
        let text = inside(token.text);
        token.kind == Kind::Literal && text.len() > 1 && text.chars().all(char::is_alphabetic)
    })
}

/// Some grammars put their regexes in the quotes of a literal, as in `"[a-z]+"`.
pub(super) fn literals(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Literals {
    let mut literals = scan.tokens().filter(|token| token.kind == Kind::Literal);
    let regex = literals
        .find(|token| patterns::is_surely_regex(&literal_text(token.text, conventions.escapes)));
    let Some(token) = regex else {
        return reader.settled.get().unwrap_or(Literals::Text);
    };
    let message = "this literal is taken for a regex, and so are others that look like one";
    let warning = warning_at(reader, token, message);
    reader.warn_of_guess(warning, Literals::Text, "they stand for their own text");
    reader.decide(Literals::Mixed)
}

/// Where words with no rule are terminals, one in capitals may yet name a token of the lexer.
pub(super) fn capitals(reader: &mut Reader, scan: &Scan, conventions: &Conventions) -> Capitals {
    if conventions.is_quoted() && !conventions.has_angled_names {
        return reader.decide(Capitals::Name);
    }
    let words = || {
        scan.tokens()
            .filter(|token| token.kind == Kind::Word && is_in_capitals(token.text))
    };
    if conventions.is_quoted() && conventions.quotes_keywords {
        return reader.decide(Capitals::Name);
    }
    if let Some(token) = words().find(|word| TOKEN_NAMES.contains(&word.text)) {
        let warning = warning_at(
            reader,
            token,
            "words in capitals are taken for names of tokens",
        );
        reader.warn_of_guess(
            warning,
            Capitals::Terminal,
            "they stand for their own spelling",
        );
        return reader.decide(Capitals::Name);
    }
    if let Some(token) = words().next().filter(|_| conventions.is_quoted()) {
        let warning = warning_at(
            reader,
            token,
            "words in capitals are taken for their own spelling",
        );
        reader.warn_of_guess(warning, Capitals::Name, "they are names of tokens");
    }
    reader.decide(Capitals::Terminal)
}
