//! Words for fields, variants and tokens, found in the grammar alone. Labels always win.
//!
//! Everything here is in snake case, and may still clash: a [`Scope`](super::Scope) settles that.

use rustc_hash::FxHashMap;

use super::TreeStyle;
use super::identifiers::snake;
use super::roles::{Role, Roles};
use super::runs::{List, Lists, Run, called, flattened, items_of, literal, named_literal};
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
pub(super) const MOST_WORDS: usize = 4;

fn is_keyword(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

pub(super) fn literal_name(text: &str) -> String {
    if is_keyword(text) && text != "λ" {
        return snake(text);
    }
    let mut rest = text;
    let mut words = Vec::new();
    while let Some(first) = rest.chars().next()
        && words.len() < MOST_WORDS
    {
        let (length, word) = match SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
            Some((symbol, word)) => (symbol.len(), (*word).to_owned()),
            None => (first.len_utf8(), snake(&first.to_string())),
        };
        words.push(word);
        rest = &rest[length..];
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

pub(super) fn keyword(expr: &Expr<Term>) -> Option<String> {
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
    pub(super) is_optional: bool,
}

impl Suggestion {
    pub(super) fn plain(word: String, is_label: bool) -> Self {
        Self {
            word,
            qualifier: None,
            is_label,
            is_optional: false,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Namer<'r, 's> {
    pub(super) syntax: &'s Syntax,
    /// Present for a compact tree. The names of a full tree never change, so better ones go there.
    pub(super) roles: Option<&'r Roles<'s>>,
    /// The rule whose parts are named.
    pub(super) rule: RuleId,
}

impl<'s> Namer<'_, 's> {
    pub(super) fn lists(self) -> Lists<'s> {
        Lists {
            syntax: self.syntax,
            style: self.style(),
        }
    }

    pub(super) fn style(self) -> TreeStyle {
        match self.roles {
            Some(_) => TreeStyle::Compact,
            None => TreeStyle::Full,
        }
    }

    /// The literal that `expr` calls by a name, if a compact tree treats it as if it stood there.
    pub(super) fn punctuation(self, expr: &Expr<Term>) -> Option<&'s str> {
        let leaves_no_node = self.roles?.of_value(called(expr)?) == Role::Inline;
        named_literal(self.syntax, expr).filter(|_| leaves_no_node)
    }

    /// Whether `item` gets a field, if it stands beside other items.
    fn is_kept(self, item: &Expr<Term>) -> bool {
        self.style().has_field(item) && self.punctuation(item).is_none()
    }

    /// Whether `expr` calls a rule of the ladder that the current rule is in.
    pub(super) fn is_operand(self, expr: &Expr<Term>) -> bool {
        self.roles
            .is_some_and(|roles| roles.is_in_ladder(self.rule) && roles.is_kin(self.rule, expr))
    }

    /// The rule that a call is named after. Inside a ladder, all operands are named after its enum.
    pub(super) fn namesake(self, callee: RuleId) -> RuleId {
        let ladder = self.roles.filter(|roles| roles.is_in_ladder(self.rule));
        let head = ladder.and_then(|roles| {
            roles
                .head(callee)
                .filter(|&head| roles.head(self.rule) == Some(head))
        });
        head.unwrap_or(self.syntax.written(callee))
    }

    /// What one match of `expr` is called, or of its body if it is a repetition.
    pub(super) fn singular(self, expr: &'s Expr<Term>) -> String {
        match (&expr.label, &expr.kind) {
            (None, ExprKind::Repeat(body, _) | ExprKind::Option(body)) => self.singular(body),
            _ => self.word(expr),
        }
    }

    pub(super) fn word(self, expr: &'s Expr<Term>) -> String {
        if let Some(label) = &expr.label {
            return snake(&label.text);
        }
        match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => {
                snake(&self.syntax.rules[self.namesake(*rule)].name.text)
            }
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

    /// The first words of the items that have fields, for a type whose short name is taken.
    pub(super) fn long_word(self, items: &[&'s Expr<Term>], joint: &str) -> String {
        let mut telling = items.to_vec();
        if items.iter().any(|item| self.is_kept(item)) {
            telling.retain(|item| self.is_kept(item));
        }
        let mut words: Vec<_> = telling
            .iter()
            .take(MOST_WORDS - 1)
            .map(|item| self.word(item))
            .collect();
        words.dedup();
        words.join(joint)
    }

    pub(super) fn group(self, items: &[&'s Expr<Term>]) -> String {
        let Some(lead) = items.first() else {
            return "empty".to_owned();
        };
        let is_compact = self.roles.is_some();
        let mut fields = self.lists().runs(items);
        fields.retain(|run| !matches!(run, Run::One(item) if !self.is_kept(item)));
        match (&fields[..], keyword(lead)) {
            // In `[ "," "..." ]`, the comma says nothing.
            ([], _) if is_compact && items.len() > 1 && literal(lead) == Some(",") => {
                self.group(&items[1..])
            }
            ([], Some(_)) if is_compact => self.long_word(items, "_"),
            ([], _) => self.word(lead),
            ([Run::One(only)], _) => self.word(only),
            ([Run::List(list)], _) => self.list(list).word,
            ([Run::List(list), Run::One(last)], _)
                if is_compact && self.lists().trails(list, last) =>
            {
                self.list(list).word
            }
            (_, Some(keyword)) => keyword + "_clause",
            ([Run::One(first), Run::One(second), ..], _) if is_short(first) && is_short(second) => {
                format!("{}_{}", self.word(first), self.word(second))
            }
            ([Run::One(first), ..], _) if is_compact && is_short(first) => {
                self.word(first) + "_part"
            }
            ([Run::List(list), ..], _) if is_compact => self.list(list).word + "_part",
            _ => "group".to_owned(),
        }
    }

    fn choice(self, alternatives: &'s [Expr<Term>]) -> String {
        let texts: Option<Vec<_>> = alternatives.iter().map(literal).collect();
        match (texts, alternatives) {
            (Some(texts), _) if texts.iter().all(|text| is_keyword(text)) => "keyword".to_owned(),
            (Some(texts), _) if texts.iter().all(|text| [",", ";"].contains(text)) => {
                "separator".to_owned()
            }
            (Some(_), _) => "op".to_owned(),
            // `"<" | "not" "in"`
            (None, _) if self.roles.is_some() && alternatives.iter().all(has_only_literals) => {
                "op".to_owned()
            }
            (None, [one, other]) if is_short(one) && is_short(other) => {
                format!("{}_or_{}", self.word(one), self.word(other))
            }
            _ => "item".to_owned(),
        }
    }

    /// For the item that stands after `before`.
    pub(super) fn field(self, expr: &'s Expr<Term>, before: Option<&Expr<Term>>) -> Suggestion {
        let inner = match &expr.kind {
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => body.items(),
            _ => &[],
        };
        let mut qualifier = inner
            .first()
            .and_then(keyword)
            .or_else(|| before.and_then(keyword));
        if self.roles.is_some() && qualifier.is_none() {
            let sign = inner.first().and_then(literal).filter(|&text| text != ",");
            qualifier = sign.map(literal_name);
        }
        let word = if before.is_some_and(|before| self.goes_on(before, expr)) {
            "rest".to_owned()
        } else {
            self.word(expr)
        };
        Suggestion {
            word,
            qualifier,
            is_label: expr.label.is_some(),
            is_optional: matches!(expr.kind, ExprKind::Option(_)),
        }
    }

    /// Whether `expr` is the repetition of `term { op term }`, and `before` the first term.
    pub(super) fn goes_on(self, before: &Expr<Term>, expr: &Expr<Term>) -> bool {
        let (ExprKind::Repeat(body, _), None) = (&expr.kind, &expr.label) else {
            return false;
        };
        if self.is_operand(before) {
            let ends_in_operand = |round| {
                items_of(round)
                    .last()
                    .is_some_and(|last| self.is_operand(last))
            };
            return body.alternatives().iter().any(ends_in_operand);
        }
        let round = body.items();
        round.iter().filter(|item| self.is_kept(item)).count() > 1
            && round
                .last()
                .is_some_and(|last| self.lists().is_same_atom(before, last))
    }

    /// For the slice that a list becomes.
    pub(super) fn list(self, list: &List<'s>) -> Suggestion {
        let mut label = list.repeat.label.as_ref();
        if let ([first], [again]) = (&list.first[..], &list.again[..]) {
            label = label.or(first.label.as_ref()).or(again.label.as_ref());
        }
        let word = match label {
            Some(label) => snake(&label.text),
            None => plural(self.group(&list.first)),
        };
        Suggestion::plain(word, label.is_some())
    }

    /// A name for each alternative of a choice in a full tree.
    pub(super) fn variants(self, alternatives: &[&'s Expr<Term>]) -> Vec<Suggestion> {
        let candidates = |alternative: &&'s Expr<Term>| match &alternative.variant {
            Some(variant) => vec![snake(&variant.text)],
            None => self.variant_names(&items_of(alternative)),
        };
        let candidates: Vec<_> = alternatives.iter().map(candidates).collect();
        let words = distinct(&candidates).into_iter().zip(alternatives);
        let suggestions = words.map(|(word, one)| Suggestion::plain(word, one.variant.is_some()));
        suggestions.collect()
    }

    /// Names for an alternative, from best to worst, without repeats. There is at least one.
    pub(super) fn variant_names(self, items: &[&'s Expr<Term>]) -> Vec<String> {
        let first_items = items.iter().take(MOST_WORDS);
        let words: Vec<_> = first_items.map(|item| self.word(item)).collect();
        let best = self.telling_word(items).unwrap_or_else(|| words.join("_"));
        let mut all = vec![best];
        for longer in (2..=words.len()).map(|length| words[..length].join("_")) {
            if !all.contains(&longer) {
                all.push(longer);
            }
        }
        all
    }

    /// The brackets, keyword, sign or item that says most about an alternative. `None` if it has
    /// only operands.
    fn telling_word(self, items: &[&'s Expr<Term>]) -> Option<String> {
        let (Some(first), Some(last)) = (items.first(), items.last()) else {
            return Some("empty".to_owned());
        };
        let ends = literal(first).zip(literal(last));
        if let Some((.., name)) = BRACKETS
            .iter()
            .find(|&&(open, close, _)| ends == Some((open, close)))
        {
            return Some((*name).to_owned());
        }
        if let Some(keyword) = items.iter().find_map(|item| keyword(item)) {
            return Some(keyword);
        }
        // Operands say less than what stands between them.
        let mut others = items.to_vec();
        others.retain(|item| {
            called(item).map(|rule| self.syntax.written(rule)) != Some(self.rule)
                && !self.is_operand(item)
        });
        let sign = others.iter().find_map(|item| literal(item));
        let Some(sign) = sign.filter(|&text| text != ",") else {
            return others.first().map(|first| self.word(first));
        };
        // A `<` by itself is more often an operator than a bracket.
        let opened = BRACKETS
            .iter()
            .find(|(open, ..)| *open == sign && sign != "<" && items.len() > 1);
        Some(opened.map_or_else(|| literal_name(sign), |(.., name)| (*name).to_owned()))
    }
}

/// From each list of names, the first that no other list has, or else its very first.
pub(super) fn distinct(candidates: &[Vec<String>]) -> Vec<String> {
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for name in candidates.iter().flatten() {
        *uses.entry(name).or_default() += 1;
    }
    let pick = |names: &Vec<String>| {
        let own = names.iter().find(|name| uses[name.as_str()] == 1);
        own.or(names.first()).cloned().unwrap_or_default()
    };
    candidates.iter().map(pick).collect()
}

fn has_only_literals(alternative: &Expr<Term>) -> bool {
    items_of(alternative)
        .into_iter()
        .all(|item| literal(item).is_some())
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
pub(super) fn tell_apart(fields: &mut [Suggestion], style: TreeStyle) {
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
        // `name [ "as" name ]` has no left and right.
        let is_clause = style == TreeStyle::Compact && fields[last].is_optional;
        if group == [0, last] && fields[0].qualifier.is_none() && !is_clause {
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
