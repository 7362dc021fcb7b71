//! Words for fields, variants and tokens, found in the grammar alone. Labels always win.
//!
//! Everything here is in snake case, and may still clash: a [`Scope`](super::Scope) settles that.

use rustc_hash::FxHashMap;

use super::identifiers::snake;
use super::runs::{Run, flattened, has_field, is_same_atom, runs};
use crate::grammar::{Expr, ExprKind, Form, Leaf, RuleId, Syntax, Term, TokenId, TokenKind};

#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 58] = [
    ("...", "ellipsis"), (":=", "assign"), ("->", "arrow"), ("<-", "left_arrow"), ("=>", "fat_arrow"),
    ("!=", "not_equal"), ("<<", "shift_left"), (">>", "shift_right"), ("\r\n", "crlf"),
    ("+", "plus"), ("-", "minus"), ("*", "star"), ("/", "slash"), ("\\", "backslash"), ("%", "percent"),
    ("^", "caret"), ("&", "ampersand"), ("|", "bar"), ("~", "tilde"), ("!", "bang"), ("?", "question"),
    ("=", "equal"), ("<", "less"), (">", "greater"), (".", "dot"), (",", "comma"), (":", "colon"),
    (";", "semicolon"), ("#", "hash"), ("$", "dollar"), ("@", "at"), ("_", "underscore"), ("'", "apostrophe"),
    ("\"", "quote"), ("`", "backtick"), ("(", "left_paren"), (")", "right_paren"), ("[", "left_bracket"),
    ("]", "right_bracket"), ("{", "left_brace"), ("}", "right_brace"), (" ", "space"), ("\t", "tab"),
    ("\n", "newline"), ("\r", "carriage_return"), ("→", "arrow"), ("←", "left_arrow"), ("×", "times"),
    ("÷", "divide"), ("≤", "less_equal"), ("≥", "greater_equal"), ("≠", "not_equal"), ("¬", "not"),
    ("∧", "and"), ("∨", "or"), ("λ", "lambda"), ("∀", "for_all"), ("∃", "exists"),
];

const BRACKETS: [(&str, &str, &str); 4] = [
    ("(", ")", "parens"),
    ("[", "]", "brackets"),
    ("{", "}", "braces"),
    ("<", ">", "angles"),
];

/// A variant's name is made of at most this many words.
const MOST_WORDS: usize = 4;

fn is_keyword(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

fn literal_name(text: &str) -> String {
    if is_keyword(text) && text != "λ" {
        return snake(text);
    }
    let (mut rest, mut words) = (text, Vec::new());
    while let Some(first) = rest.chars().next().filter(|_| words.len() < MOST_WORDS) {
        let known = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol));
        words.push(known.map_or_else(|| snake(&first.to_string()), |(_, word)| (*word).to_owned()));
        rest = &rest[known.map_or(first.len_utf8(), |(symbol, _)| symbol.len())..];
    }
    words.join("_")
}

pub(crate) fn token_name(syntax: &Syntax, token: TokenId) -> String {
    let token = &syntax.tokens[token];
    match &token.kind {
        TokenKind::End => "end_of_input".to_owned(),
        TokenKind::Literal(literal) => literal_name(&literal.text),
        TokenKind::Anonymous => "pattern".to_owned(),
        TokenKind::Named | TokenKind::Space | TokenKind::External => snake(&token.name),
    }
}

fn plural(word: String) -> String {
    let ends = |endings: &[&str]| endings.iter().any(|ending| word.ends_with(ending));
    if ends(&["ss", "us", "x", "ch", "sh"]) && word.len() > 2 {
        word + "es"
    } else if ends(&["s"]) || word.len() == 1 {
        word + "_list"
    } else if let Some(stem) = word
        .strip_suffix('y')
        .filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']))
    {
        format!("{stem}ies")
    } else {
        word + "s"
    }
}

/// The text of a literal, whether or not it ignores case.
fn literal(expr: &Expr<Term>) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Term::Leaf(Leaf {
            form: Form::Fixed(text) | Form::Varying(Some(text)),
            ..
        })) => Some(text),
        _ => None,
    }
}

fn keyword(expr: &Expr<Term>) -> Option<String> {
    literal(expr)
        .filter(|text| is_keyword(text))
        .map(literal_name)
}

/// What a field could be called.
pub(super) struct Suggestion {
    pub(super) word: String,
    /// What is put before the word if another field has it too.
    pub(super) qualifier: Option<String>,
    pub(super) is_label: bool,
}

pub(super) struct Namer<'s> {
    pub(super) syntax: &'s Syntax,
}

impl Namer<'_> {
    /// What one match of `expr` is called, or of its body if it is a repetition.
    pub(super) fn singular(&self, expr: &Expr<Term>) -> String {
        match (&expr.label, &expr.kind) {
            (None, ExprKind::Repeat(body, _) | ExprKind::Option(body)) => self.singular(body),
            _ => self.word(expr),
        }
    }

    fn word(&self, expr: &Expr<Term>) -> String {
        if let Some(label) = &expr.label {
            return snake(&label.text);
        }
        match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => snake(&self.syntax.rules[*rule].name.text),
            ExprKind::Atom(Term::Leaf(Leaf {
                form: Form::Named(token),
                ..
            })) => token_name(self.syntax, *token),
            ExprKind::Atom(Term::Leaf(_)) => {
                literal(expr).map_or_else(|| "text".to_owned(), literal_name)
            }
            ExprKind::Sequence(items) => self.group(&flattened(items)),
            ExprKind::Choice(alternatives) => self.choice(alternatives),
            ExprKind::Option(body) => self.word(body),
            ExprKind::Repeat(body, _) => plural(self.word(body)),
            ExprKind::Diagram(_) => "steps".to_owned(),
        }
    }

    fn group(&self, items: &[&Expr<Term>]) -> String {
        let mut fields = runs(items);
        fields.retain(|run| !matches!(run, Run::One(item) if !has_field(item)));
        let Some(lead) = items.first() else {
            return "empty".to_owned();
        };
        match (&fields[..], keyword(lead)) {
            ([], _) => self.word(lead),
            ([Run::One(only)], _) => self.word(only),
            (
                [
                    Run::List {
                        item,
                        repeat,
                        round,
                    },
                ],
                _,
            ) => self.list(item, round, repeat).word,
            (_, Some(keyword)) => keyword + "_clause",
            ([Run::One(first), Run::One(second), ..], _) if is_short(first) && is_short(second) => {
                format!("{}_{}", self.word(first), self.word(second))
            }
            _ => "group".to_owned(),
        }
    }

    fn choice(&self, alternatives: &[Expr<Term>]) -> String {
        match (
            alternatives.iter().map(literal).collect::<Option<Vec<_>>>(),
            alternatives,
        ) {
            (Some(texts), _) if texts.iter().all(|text| is_keyword(text)) => "keyword".to_owned(),
            (Some(texts), _) if texts.iter().all(|text| [",", ";"].contains(text)) => {
                "separator".to_owned()
            }
            (Some(_), _) => "op".to_owned(),
            (None, [one, other]) if is_short(one) && is_short(other) => {
                format!("{}_or_{}", self.word(one), self.word(other))
            }
            _ => "item".to_owned(),
        }
    }

    /// For the item that stands after `before`.
    pub(super) fn field(&self, expr: &Expr<Term>, before: Option<&Expr<Term>>) -> Suggestion {
        let inner = match &expr.kind {
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => body.items(),
            _ => &[],
        };
        let qualifier = inner
            .first()
            .and_then(keyword)
            .or_else(|| before.and_then(keyword));
        // `term { op term }`
        let goes_on = matches!(expr.kind, ExprKind::Repeat(..))
            && expr.label.is_none()
            && inner.iter().filter(|item| has_field(item)).count() > 1
            && before
                .zip(inner.last())
                .is_some_and(|(before, last)| is_same_atom(before, last));
        let word = if goes_on {
            "rest".to_owned()
        } else {
            self.word(expr)
        };
        Suggestion {
            word,
            qualifier,
            is_label: expr.label.is_some(),
        }
    }

    /// For the list that `item { separator item }` becomes.
    pub(super) fn list(
        &self,
        item: &[&Expr<Term>],
        round: &[&Expr<Term>],
        repeat: &Expr<Term>,
    ) -> Suggestion {
        let label = match (item, round) {
            ([one], [.., other]) => repeat
                .label
                .as_ref()
                .or(one.label.as_ref())
                .or(other.label.as_ref()),
            _ => repeat.label.as_ref(),
        };
        let word = label.map_or_else(|| plural(self.group(item)), |label| snake(&label.text));
        Suggestion {
            word,
            qualifier: None,
            is_label: label.is_some(),
        }
    }

    /// A name for each alternative of a choice in `rule`: its shortest that no other has.
    pub(super) fn variants(&self, rule: RuleId, alternatives: &[&Expr<Term>]) -> Vec<Suggestion> {
        let candidates: Vec<_> = alternatives
            .iter()
            .map(|one| self.candidates(rule, one))
            .collect();
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for name in candidates.iter().flatten() {
            *uses.entry(name).or_default() += 1;
        }
        let named = alternatives
            .iter()
            .zip(&candidates)
            .map(|(alternative, all)| {
                let word = all
                    .iter()
                    .find(|name| uses[name.as_str()] == 1)
                    .or(all.first())
                    .cloned()
                    .unwrap_or_default();
                Suggestion {
                    word,
                    qualifier: None,
                    is_label: alternative.variant.is_some(),
                }
            });
        named.collect()
    }

    /// From best to worst, without repeats.
    fn candidates(&self, rule: RuleId, alternative: &Expr<Term>) -> Vec<String> {
        if let Some(variant) = &alternative.variant {
            return vec![snake(&variant.text)];
        }
        let items = flattened(std::slice::from_ref(alternative));
        let words: Vec<_> = items
            .iter()
            .take(MOST_WORDS)
            .map(|item| self.word(item))
            .collect();
        let ends = items
            .first()
            .and_then(|item| literal(item))
            .zip(items.last().and_then(|item| literal(item)));
        let brackets = BRACKETS
            .iter()
            .find(|&&(open, close, _)| ends == Some((open, close)));
        let is_own = |item: &Expr<Term>| matches!(item.kind, ExprKind::Atom(Term::Call(called)) if called == rule);
        let best = if let Some((_, _, name)) = brackets {
            (*name).to_owned()
        } else if let Some(keyword) = items.iter().find_map(|item| keyword(item)) {
            keyword
        } else {
            // Operands say less than what stands between them.
            let others: Vec<_> = items.iter().filter(|item| !is_own(item)).collect();
            let sign = others
                .iter()
                .find_map(|item| literal(item))
                .filter(|&text| text != ",");
            match (sign, others.first()) {
                (Some(text), _) => {
                    let opened = BRACKETS[..3]
                        .iter()
                        .find(|(open, ..)| *open == text && items.len() > 1);
                    opened.map_or_else(|| literal_name(text), |(_, _, name)| (*name).to_owned())
                }
                (None, Some(first)) => self.word(first),
                (None, None) if items.is_empty() => "empty".to_owned(),
                (None, None) => words.join("_"),
            }
        };
        let mut all = vec![best];
        for longer in (2..=words.len()).map(|length| words[..length].join("_")) {
            if !all.contains(&longer) {
                all.push(longer);
            }
        }
        all
    }
}

/// Whether its name is one word of the grammar, not one put together.
fn is_short(expr: &Expr<Term>) -> bool {
    match &expr.kind {
        ExprKind::Choice(alternatives) => alternatives.iter().all(|one| literal(one).is_some()),
        ExprKind::Option(body) | ExprKind::Repeat(body, _) => is_short(body),
        kind => expr.label.is_some() || matches!(kind, ExprKind::Atom(_)),
    }
}

/// Tells apart the fields of one sequence that would share a word: `then_block` and `else_block`,
/// or `left` and `right`.
pub(super) fn tell_apart(fields: &mut [Suggestion]) {
    let mut sharing: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (i, field) in fields
        .iter()
        .enumerate()
        .filter(|(_, field)| !field.is_label)
    {
        sharing.entry(field.word.clone()).or_default().push(i);
    }
    let last = fields.len().saturating_sub(1);
    for group in sharing.into_values().filter(|group| group.len() > 1) {
        if group == [0, last] && fields[0].qualifier.is_none() {
            fields[0].word = "left".to_owned();
            fields[last].word = "right".to_owned();
            continue;
        }
        for i in group {
            if let Some(qualifier) = &fields[i].qualifier {
                fields[i].word = format!("{qualifier}_{}", fields[i].word);
            }
        }
    }
}
