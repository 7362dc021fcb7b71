//! A dialect: what the signs of one grammar's notation mean.
//!
//! Two reports that both say "EBNF" seldom agree. In one, `[ab]` is an optional `ab`; in the other
//! it is the letter `a` or `b`. A [`Dialect`] holds such decisions as independent [`traits`]. A reader
//! infers each from the whole file, unless an overlay has written it down:
//!
//! ```text
//! %dialect brackets class
//! %dialect comments "//" "--"
//! ```

pub(crate) mod traits;

use std::collections::BTreeSet;
use std::fmt;

use indexmap::IndexMap;

use crate::grammar::{Directive, Grammar, Item, ItemKind, Literal};
use crate::source::{Diagnostic, Span};
use traits::{Spellings, Trait, VOCABULARIES};

/// The values of some traits. It prints as the `%dialect` lines that say them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// By the name of the trait.
    values: IndexMap<&'static str, Value>,
    /// The names that the overlays define or declare. Such a word is a symbol, whatever it looks like.
    symbols: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Word(&'static str),
    Spellings(Vec<String>),
}

impl Dialect {
    pub(crate) fn get<T: Trait>(&self) -> Option<T> {
        let own = self.values.get(T::NAME)?;
        let found = T::VALUES.iter().find(|(_, word)| Value::Word(word) == *own);
        found.map(|&(value, _)| value)
    }

    pub(crate) fn set<T: Trait>(&mut self, value: T) {
        self.values.insert(T::NAME, Value::Word(value.word()));
    }

    /// Sets a trait unless it has a value.
    pub(crate) fn set_if_open<T: Trait>(&mut self, value: T) {
        self.set(self.get().unwrap_or(value));
    }

    pub(crate) fn spellings(&self, of: Spellings) -> Option<&[String]> {
        match self.values.get(of.name())? {
            Value::Spellings(spellings) => Some(spellings),
            Value::Word(_) => None,
        }
    }

    pub(crate) fn set_spellings(&mut self, of: Spellings, spellings: Vec<String>) {
        self.values.insert(of.name(), Value::Spellings(spellings));
    }

    pub(crate) fn has_symbol(&self, name: &str) -> bool {
        self.symbols.contains(name)
    }

    /// Moves the `%dialect` lines of `grammar` into this dialect, and notes the names that it gives a meaning.
    pub(crate) fn take_from(&mut self, grammar: &mut Grammar) -> Result<(), Diagnostic> {
        let defined = grammar.rules.iter().map(|rule| rule.name.text.as_str());
        let declared = [Directive::Keywords, Directive::Token, Directive::External]
            .into_iter()
            .flat_map(|directive| grammar.items(directive))
            .filter_map(|item| item.name().ok());
        self.symbols
            .extend(defined.chain(declared).map(str::to_owned));

        let lines = grammar
            .declarations
            .extract_if(.., |one| one.directive == Directive::Dialect);
        lines
            .into_iter()
            .try_for_each(|line| self.declare(&line.items, line.span))
    }

    /// Takes in the `items` of the `%dialect` line at `span`.
    fn declare(&mut self, items: &[Item], span: Span) -> Result<(), Diagnostic> {
        let Some((first, values)) = items.split_first() else {
            return Err(unknown_trait("`%dialect` needs a trait", span));
        };
        let name = first.to_string();
        if let Some((spellings, _)) = Spellings::ALL.iter().find(|(_, one)| *one == name) {
            let texts = values.iter().map(spelling).collect::<Result<_, _>>()?;
            self.set_spellings(*spellings, texts);
            return Ok(());
        }
        let Some(vocabulary) = VOCABULARIES.iter().find(|one| one.name == name) else {
            let message = format!("a dialect has no trait `{name}`");
            return Err(unknown_trait(&message, first.span));
        };
        let given = match values {
            [value] => value.to_string(),
            _ => String::new(),
        };
        let Some(word) = vocabulary.words.iter().find(|word| **word == given) else {
            let words = vocabulary.words.join(", ");
            let message = format!("`%dialect {name}` takes one of these words: {words}");
            return Err(Diagnostic::error(message).at(span));
        };
        self.values.insert(vocabulary.name, Value::Word(word));
        Ok(())
    }
}

/// The line of an overlay that gives a trait this `value`.
pub(crate) fn line<T: Trait>(value: T) -> String {
    format!("%dialect {} {}", T::NAME, value.word())
}

/// The line of an overlay that gives a trait these `spellings`.
pub(crate) fn spellings_line(of: Spellings, spellings: &[String]) -> String {
    format!("%dialect {}{}", of.name(), in_quotes(spellings))
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.values
            .iter()
            .try_for_each(|(name, value)| match value {
                Value::Word(word) => writeln!(f, "%dialect {name} {word}"),
                Value::Spellings(spellings) => {
                    writeln!(f, "%dialect {name}{}", in_quotes(spellings))
                }
            })
    }
}

/// Each of `spellings` as a literal, with a blank before it.
fn in_quotes(spellings: &[String]) -> String {
    let quote = |text: &String| match text.contains('"') {
        true => format!(" '{text}'"),
        false => format!(" \"{text}\""),
    };
    spellings.iter().map(quote).collect()
}

fn spelling(item: &Item) -> Result<String, Diagnostic> {
    match &item.kind {
        ItemKind::Literal(Literal { text, .. }) => Ok(text.clone()),
        _ => Err(Diagnostic::error("expected a sign or a word in quotes").at(item.span)),
    }
}

fn unknown_trait(message: &str, span: Span) -> Diagnostic {
    let with_words = VOCABULARIES.iter().map(|one| one.name);
    let names: Vec<&str> = with_words
        .chain(Spellings::ALL.map(|(_, name)| name))
        .collect();
    Diagnostic::error(message)
        .at(span)
        .help(format!("the traits are {}", names.join(", ")))
}
