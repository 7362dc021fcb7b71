//! The rules of both sections of a REx grammar, and what the second says about its tokens.

use rustc_hash::FxHashSet;

use super::words::{Kind, Word, split};
use crate::grammar::{
    Atom, Bounds, Case, CharSet, Definition, Expr, ExprKind, Item, ItemKind, Literal, Name,
    Parameters, Polarity, Rule,
};
use crate::notation::read::body::Body;
use crate::notation::read::ebnf::w3c_class;
use crate::notation::read::reader::{Reader, no_meaning};
use crate::notation::read::reading::Misprint;
use crate::notation::read::symbol::{Bracket, Operator, Symbol, atom, literal, prose};
use crate::notation::typography::spelling::inside;
use crate::source::{Diagnostic, Severity, Span};

/// The name for a rule that says what `.` matches.
const ANY_CHARACTER: &str = "any-character";

#[derive(Default)]
pub(super) struct Sections {
    pub(super) syntax: Vec<Rule>,
    pub(super) lexis: Vec<Rule>,
    /// The first rule with ordered alternatives.
    pub(super) ordered: Option<Span>,
    /// The rules that end like `( Path / )`, and so go on wherever they can.
    pub(super) greedy_at_end: Vec<Name>,
    /// The syntax rules that forbid white space.
    pub(super) explicit: Vec<Name>,
    /// The rule for what is skipped.
    pub(super) space: Option<Name>,
    /// `Delimiter \\ 'if' Number`: the tokens, each with the rule for what has to follow it.
    pub(super) delimited: Vec<(Item, String)>,
    /// `A >> B` or `B << A`: the token that wins a tie, and the one that loses it.
    pub(super) preferred: Vec<(Item, Item)>,
    /// `[A-Z] == [a-z]`
    pub(super) caseless: Option<Span>,
}

pub(super) fn read(reader: &mut Reader) -> Result<Sections, Diagnostic> {
    let excerpt = reader.excerpt;
    let mut words = split(excerpt.text());
    let actions: Vec<Word> = words
        .extract_if(.., |word| word.kind == Kind::Action)
        .collect();
    if let Some(first) = actions.first() {
        let span = excerpt.span(first.range.start..first.range.start + 2);
        reader.warn(
            Diagnostic::warning("code of a target language is left out, here and below").at(span),
        );
    }
    let heading = words
        .iter()
        .position(|word| word.kind == Kind::TokensHeading);
    let (syntax, lexis) = words.split_at(heading.unwrap_or(words.len()));
    let syntax = statements(syntax);
    let lexis = statements(lexis.get(1..).unwrap_or_default());
    let mut state = State {
        reader,
        syntax_names: syntax.iter().map(|words| words[0].text).collect(),
        lexis_names: lexis
            .iter()
            .filter(|words| sign_of(words) == Some("::="))
            .map(|words| words[0].text)
            .collect(),
        in_lexis: false,
        sections: Sections::default(),
    };
    syntax.iter().try_for_each(|words| state.statement(words))?;
    state.in_lexis = true;
    lexis.iter().try_for_each(|words| state.statement(words))?;
    Ok(state.sections)
}

/// The place of the sign among the `words` of a statement: it follows a name, and perhaps its context or `?`.
fn sign_place(words: &[Word]) -> Option<usize> {
    let is_suffix = |word: &Word| word.kind == Kind::Context || word.text == "?";
    let place = 1 + usize::from(words.get(1).is_some_and(is_suffix));
    let is_sign = matches!(words.get(place)?.text, "::=" | "<<" | ">>" | "\\\\" | "==");
    (is_sign && !is_suffix(&words[0])).then_some(place)
}

fn sign_of<'a>(words: &[Word<'a>]) -> Option<&'a str> {
    sign_place(words).map(|place| words[place].text)
}

fn statements<'w, 'a>(words: &'w [Word<'a>]) -> Vec<&'w [Word<'a>]> {
    let is_start = |&index: &usize| index == 0 || sign_place(&words[index..]).is_some();
    let starts: Vec<usize> = (0..words.len())
        .filter(is_start)
        .chain([words.len()])
        .collect();
    starts
        .windows(2)
        .map(|two| &words[two[0]..two[1]])
        .collect()
}

struct State<'r, 'a> {
    reader: &'r mut Reader<'a>,
    syntax_names: FxHashSet<&'a str>,
    lexis_names: FxHashSet<&'a str>,
    in_lexis: bool,
    sections: Sections,
}

impl State<'_, '_> {
    fn span(&self, word: &Word) -> Span {
        self.reader.excerpt.span(word.range.clone())
    }

    /// The sections may each have a rule of one name. That of the tokens then gets another.
    fn name(&self, word: &Word, is_token: bool) -> String {
        match word.text {
            "." => ANY_CHARACTER.to_owned(),
            name if is_token
                && self.syntax_names.contains(name)
                && self.lexis_names.contains(name) =>
            {
                format!("{name}-token")
            }
            name => name.to_owned(),
        }
    }

    fn statement(&mut self, words: &[Word]) -> Result<(), Diagnostic> {
        let head = &words[0];
        let span = self.span(head);
        let Some(place) = sign_place(words) else {
            let error = Diagnostic::error("this text belongs to no rule").at(span);
            self.reader
                .reading
                .misprints
                .push(Misprint { rule: None, error });
            return Ok(());
        };
        let rest = &words[place + 1..];
        let tokens = rest.iter().filter(|word| word.kind != Kind::Context);
        match words[place].text {
            "::=" => return self.rule(head, rest, words[place - 1].text == "?"),
            "\\\\" => {
                for word in tokens {
                    let delimited = (self.token(word), self.name(head, true));
                    self.sections.delimited.push(delimited);
                }
            }
            "<<" => tokens.for_each(|word| self.prefer(word, head)),
            ">>" => tokens.for_each(|word| self.prefer(head, word)),
            "==" if rest
                .first()
                .is_some_and(|other| other.text.eq_ignore_ascii_case(head.text))
                && head.text.eq_ignore_ascii_case("[a-z]") =>
            {
                self.sections.caseless = Some(span);
            }
            _ => {
                let warning = Diagnostic::warning("this equivalence of characters is left out");
                self.reader.warn(warning.at(span));
            }
        }
        Ok(())
    }

    /// The literal or the named token that `word` is.
    fn token(&self, word: &Word) -> Item {
        let kind = match word.kind {
            Kind::Literal => ItemKind::Literal(Literal::exact(inside(word.text))),
            _ => ItemKind::Name(self.name(word, true)),
        };
        Item {
            kind,
            span: self.span(word),
        }
    }

    fn prefer(&mut self, winner: &Word, loser: &Word) {
        // A literal wins a tie with a named token anyway, and ties with no other literal.
        if winner.kind != Kind::Literal {
            let pair = (self.token(winner), self.token(loser));
            self.sections.preferred.push(pair);
        }
    }

    fn rule(&mut self, head: &Word, words: &[Word], is_shortest: bool) -> Result<(), Diagnostic> {
        let name = Name {
            text: self.name(head, self.in_lexis),
            span: self.span(head),
        };
        let has = |kind: Kind| words.iter().any(|word| word.kind == kind);
        if has(Kind::SpaceDefinition) {
            self.sections.space = Some(name.clone());
        }
        if has(Kind::ExplicitSpace) && !self.in_lexis {
            self.sections.explicit.push(name.clone());
        }
        if words.iter().any(|word| word.text == "/") {
            self.sections.ordered.get_or_insert(name.span);
        }
        let body = match self.body(words, name.span) {
            Ok(body) if is_shortest => shortest(body),
            Ok(body) => body,
            Err(refusal) if refusal.severity == Severity::Refusal => return Err(refusal),
            Err(error) => {
                let rule = Some(name.clone());
                self.reader.reading.misprints.push(Misprint { rule, error });
                let texts: Vec<&str> = words.iter().map(|word| word.text).collect();
                Expr::atom(prose(&texts.join(" ")), name.span)
            }
        };
        let prefers_more = words
            .windows(2)
            .any(|two| two[0].text == "/" && two[1].text == ")");
        if prefers_more && !self.in_lexis && ends_with_empty_alternative(&body) {
            self.sections.greedy_at_end.push(name.clone());
        }
        let rules = if self.in_lexis {
            &mut self.sections.lexis
        } else {
            &mut self.sections.syntax
        };
        rules.push(Rule {
            name,
            parameters: Parameters::None,
            definition: Definition::Whole,
            body,
        });
        Ok(())
    }

    fn body(&self, words: &[Word], place: Span) -> Result<Expr, Diagnostic> {
        let mut body = Body::new(self.reader.limits, place);
        for (index, word) in words.iter().enumerate() {
            let error = |message: &str| Diagnostic::error(message).at(self.span(word));
            let has_context = words
                .get(index + 1)
                .is_some_and(|next| next.kind == Kind::Context);
            let symbol = match word.kind {
                Kind::Name => atom(Atom::Name(self.name(word, self.in_lexis || has_context))),
                Kind::Literal if word.text.contains('\n') => {
                    return Err(error("this quote is not closed in its line"));
                }
                Kind::Literal => literal(inside(word.text).to_owned(), Case::Exact),
                Kind::Code => atom(Atom::Class(
                    w3c_class(&format!("[{}]", word.text)).map_err(error)?,
                )),
                Kind::Class => atom(Atom::Class(w3c_class(word.text).map_err(error)?)),
                Kind::Sign => {
                    let first = word.text.chars().next().unwrap_or_default();
                    self.sign(word.text)
                        .ok_or_else(|| error(&no_meaning(first)))?
                }
                _ => continue,
            };
            body.push(symbol, self.span(word))?;
        }
        body.finish()
    }

    fn sign(&self, sign: &str) -> Option<Symbol> {
        Some(match sign {
            "|" | "/" => Symbol::Bar,
            "(" => Symbol::Open(Bracket::Round),
            ")" => Symbol::Close(Bracket::Round, None),
            "?" => Symbol::Postfix(Operator::Option),
            "*" => Symbol::Postfix(Operator::Repeat(Bounds::STAR)),
            "+" => Symbol::Postfix(Operator::Repeat(Bounds::PLUS)),
            "-" => Symbol::Minus,
            "&" => Symbol::Lookahead(Polarity::Positive),
            "$" => atom(Atom::Name(Item::END_OF_INPUT.to_owned())),
            "." if self.lexis_names.contains(".") => atom(Atom::Name(ANY_CHARACTER.to_owned())),
            "." => atom(any_character()),
            _ => return None,
        })
    }
}

fn ends_with_empty_alternative(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Sequence(items) => items.last().is_some_and(ends_with_empty_alternative),
        ExprKind::Choice(all) => {
            all.last().is_some_and(Expr::is_empty) || all.iter().any(ends_with_empty_alternative)
        }
        _ => false,
    }
}

pub(super) fn any_character() -> Atom {
    let mut all = CharSet::empty();
    all.negate();
    Atom::Class(all)
}

pub(super) fn except(left: Expr, right: Expr) -> Expr {
    let span = left.span;
    Expr::atom(Atom::Except(Box::new(left), Box::new(right)), span)
}

/// The matches of `body` that do not go on from a shorter one.
fn shortest(body: Expr) -> Expr {
    let span = body.span;
    let more = Expr::repeat(Expr::atom(any_character(), span), Bounds::PLUS, span);
    let longer = Expr::sequence(vec![body.clone(), more], span);
    except(body, longer)
}
