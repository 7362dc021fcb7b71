//! Guesses what one name stands for that has no rule, or only one in prose.

use rustc_hash::FxHashSet;

use super::characters::Described;
use super::{keywords, words};
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Rule, likely_spelling};
use crate::notation::survey::{literals, reachable};

/// A longer name that is close to the name of a rule is rather a misprint than a keyword.
const LONGEST_KEYWORD: usize = 8;

/// What reports call each of the tokens of `%indent`.
pub(super) const LAYOUT_WORDS: [&[&str]; 3] = [
    &["newline"],
    &["indent"],
    &["dedent", "outdent", "undent", "unindent"],
];

/// Which of the tokens of `%indent` has this `name`, if any.
pub(super) fn layout_place(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    LAYOUT_WORDS
        .iter()
        .position(|words| words.contains(&name.as_str()))
}

pub(super) enum Remedy<'g> {
    Layout,
    Keyword,
    /// The name of the rule that is meant.
    Misprint(&'g str),
    /// The body that is usual for the name.
    Usual(&'static str),
    Terminal(&'static str),
    Characters {
        /// As a regex writes it.
        class: String,
        /// Whether the class leaves out quote marks of which the report says nothing.
        lacks_quotes: bool,
    },
    Unknown,
}

/// What a grammar as a whole tells of its missing names.
pub(super) struct Habits<'g> {
    grammar: &'g Grammar,
    has_layout: bool,
    has_bare_keywords: bool,
    has_keywords_in_capitals: bool,
    terminals: FxHashSet<&'g str>,
    used: FxHashSet<&'g str>,
    /// Each quote mark, with the names that the loops between two of them lead to.
    strings: Vec<(char, FxHashSet<&'g str>)>,
}

impl<'g> Habits<'g> {
    pub(super) fn new(grammar: &'g Grammar, missing: &[&str]) -> Self {
        let is_missing = |place| missing.iter().any(|name| layout_place(name) == Some(place));
        let has_tokens = !grammar.declares(Directive::Characters);
        let names = grammar.rules.iter().flat_map(|rule| rule.body.names());
        let quotes = ['"', '\'', '`'].into_iter().filter(|_| has_tokens);
        Self {
            grammar,
            has_layout: (0..LAYOUT_WORDS.len()).all(is_missing),
            has_bare_keywords: has_tokens && !keywords::are_quoted(grammar),
            has_keywords_in_capitals: has_tokens && keywords::are_quoted_in_capitals(grammar),
            terminals: literals(grammar.rules.iter()),
            used: names.map(|(name, _)| name).collect(),
            strings: quotes
                .map(|quote| (quote, within_strings(grammar, quote)))
                .collect(),
        }
    }

    /// The rule whose name is most like `name`, if that is close.
    pub(super) fn likely_rule(&self, name: &str) -> Option<&'g str> {
        let rules = &self.grammar.rules;
        let likely = likely_spelling(name, rules.iter().map(|rule| &*rule.name.text))?;
        // `string = STRING` and `items = item+` define one thing by another.
        let is_user = rules
            .iter()
            .any(|rule| rule.name.text == likely && uses(rule, name));
        (!is_user).then_some(likely)
    }

    /// `rule` is that of `name`, if it has one, and `likely` is a rule with a similar name.
    pub(super) fn remedy(
        &self,
        name: &str,
        rule: Option<&Rule>,
        likely: Option<&'g str>,
    ) -> Remedy<'g> {
        if self.has_layout && layout_place(name).is_some() {
            return Remedy::Layout;
        }
        let guess = match rule.map(|rule| &rule.body.kind) {
            None => self
                .for_undefined(name, likely)
                .or_else(|| self.by_meaning(name, None)),
            Some(ExprKind::Atom(Atom::Prose(prose))) => self.by_meaning(name, Some(prose)),
            Some(ExprKind::Atom(_)) => self.by_meaning(name, None),
            Some(_) => None,
        };
        guess.unwrap_or(Remedy::Unknown)
    }

    /// A terminal or a misprint, which only a name with no rule can be.
    fn for_undefined(&self, name: &str, likely: Option<&'g str>) -> Option<Remedy<'g>> {
        // Beside the sign `"-"`, `MINUS` is a keyword.
        let is_taken = |text: &&str| self.terminals.contains(text) && words::is_operator_word(name);
        let terminal = words::usual_terminal(name).filter(|text| !is_taken(text));
        if let Some(sign) = terminal.filter(|text| !words::is_word(text)) {
            return Some(Remedy::Terminal(sign));
        }
        let may_be_keyword = self.has_bare_keywords
            || (self.has_keywords_in_capitals && !name.contains(char::is_lowercase));
        let is_rather_misprint =
            likely.is_some() && name.len() > LONGEST_KEYWORD && name.contains(char::is_lowercase);
        if may_be_keyword && words::is_like_keyword(name) && !is_rather_misprint {
            return Some(Remedy::Keyword);
        }
        let meant = likely.filter(|meant| self.is_misprint(name, meant));
        meant
            .map(Remedy::Misprint)
            .or(terminal.map(Remedy::Terminal))
    }

    /// Whether `name` is one slip from a rule that nothing uses, or differs from a rule only in case or hyphens.
    fn is_misprint(&self, name: &str, meant: &str) -> bool {
        const SHORTEST_WITH_SLIP: usize = 5;
        let plain = |name: &str| name.to_lowercase().replace('-', "_");
        let is_start = self
            .grammar
            .rules
            .first()
            .is_some_and(|first| first.name.text == meant);
        match strsim::damerau_levenshtein(&plain(name), &plain(meant)) {
            0 => words::usual_body(name).is_none(),
            1 => {
                name.len() >= SHORTEST_WITH_SLIP
                    && !name.ends_with(char::is_numeric)
                    && !self.used.contains(meant)
                    && !is_start
            }
            _ => false,
        }
    }

    /// What the words of `name` say, or the `prose` that is its whole rule.
    fn by_meaning(&self, name: &str, prose: Option<&str>) -> Option<Remedy<'g>> {
        if words::names_end_of_input(name) && is_used_within(self.grammar, name) {
            // The usual empty body would let that rule end anywhere.
            return Some(Remedy::Usual("end-of-input "));
        }
        let usual = words::usual_body(name).map(Remedy::Usual);
        if words::names_line_end(name) {
            return usual;
        }
        // `char` alone may be a literal such as `'x'`, but `unicode_char` is one character.
        let is_telling = usual.is_none() || words::has(name, &["unicode"]);
        let by_name = || Described::by_name(name).filter(|_| is_telling);
        let Some(mut described) = prose.and_then(Described::by_prose).or_else(by_name) else {
            return usual;
        };
        // The longest match would else take all from the first string of a line to the last.
        let around = self
            .strings
            .iter()
            .filter(|(_, inner)| inner.contains(name));
        let quotes: Vec<char> = around.map(|(quote, _)| *quote).collect();
        let lacks_quotes = described.leave_out(&quotes);
        Some(Remedy::Characters {
            class: described.class(),
            lacks_quotes,
        })
    }
}

/// The names that are repeated between two of `quote`, and those that they lead to.
fn within_strings(grammar: &Grammar, quote: char) -> FxHashSet<&str> {
    let is_quote = |item: &Expr| matches!(&item.kind, ExprKind::Atom(Atom::Literal(literal)) if literal.text.parse() == Ok(quote));
    let mut repeated = Vec::new();
    for alternative in grammar
        .rules
        .iter()
        .flat_map(|rule| rule.body.alternatives())
    {
        if let [open, inner @ .., close] = alternative.items()
            && is_quote(open)
            && is_quote(close)
        {
            let loops = inner
                .iter()
                .filter(|item| matches!(item.kind, ExprKind::Repeat(..)));
            repeated.extend(loops.flat_map(Expr::names).map(|(name, _)| name));
        }
    }
    reachable(grammar, repeated)
}

fn uses(rule: &Rule, name: &str) -> bool {
    rule.body.names().iter().any(|(used, _)| *used == name)
}

/// Whether a rule uses `name` that is no start rule, as some rule uses it in turn.
fn is_used_within(grammar: &Grammar, name: &str) -> bool {
    let is_used = |name: &str| grammar.rules.iter().any(|rule| uses(rule, name));
    let mut users = grammar.rules.iter().filter(|rule| uses(rule, name));
    users.any(|rule| is_used(&rule.name.text))
}
