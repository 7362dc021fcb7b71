//! The names and the words of a text, as far as they can be known before its rules are read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::heads::{Head, gap, head_at, is_blank};
use super::lexemes::is_word_character;
use crate::notation::document::excerpt::lines;
use crate::notation::typography::spelling::{inside, plain_name};

/// The words of a text.
pub(super) struct Words<'a> {
    /// Those that stand outside square brackets somewhere.
    apart: FxHashSet<&'a str>,
    /// How often each word follows each other one.
    neighbours: FxHashMap<[&'a str; 2], usize>,
    /// Those that stand directly before a `(`, behind some other word of their line.
    called: FxHashSet<&'a str>,
}

impl<'a> Words<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let bare = |piece: &'a str| piece.trim_matches(|c| "(){}|*+?,;.".contains(c));
        let apart = text.split_whitespace().map(bare).collect();
        let words = text
            .split(|c| !is_word_character(c))
            .filter(|word| !word.is_empty());
        let mut neighbours = FxHashMap::default();
        for (first, second) in words.clone().zip(words.skip(1)) {
            *neighbours.entry([first, second]).or_default() += 1;
        }
        let called = text.lines().flat_map(called_words).collect();
        Self {
            apart,
            neighbours,
            called,
        }
    }

    /// Whether `word` is given arguments somewhere, as in `row = word(cell)`.
    pub(super) fn is_called(&self, word: &str) -> bool {
        self.called.contains(word)
    }

    /// Whether the first two words of `phrase` also stand together elsewhere, as those of a name do.
    fn recurs(&self, phrase: &str) -> bool {
        let mut words = phrase
            .split(|c| !is_word_character(c))
            .filter(|word| !word.is_empty());
        let pair = [(); 2].map(|()| words.next().unwrap_or_default());
        self.neighbours.get(&pair).is_some_and(|&count| count > 1)
    }
}

fn called_words(line: &str) -> impl Iterator<Item = &str> {
    let is_in_name = |c: char| is_word_character(c) || c == '-';
    let behind_first_word = line.trim_start().trim_start_matches(is_in_name);
    let pieces = behind_first_word.split_inclusive('(');
    pieces.filter_map(move |piece| piece.strip_suffix('(')?.rsplit(|c| !is_in_name(c)).next())
}

pub(super) struct Vocabulary<'a> {
    pub(super) words: &'a Words<'a>,
    defined: FxHashSet<String>,
    /// The names of several words, by their letters alone.
    by_letters: FxHashMap<String, String>,
    /// The names that are printed with blanks and no angle brackets.
    phrases: FxHashSet<String>,
    /// For each rule with parameters, how many it has.
    parameter_counts: FxHashMap<String, usize>,
    has_capitalised_names: bool,
}

impl<'a> Vocabulary<'a> {
    /// `heads` are heads of rules in `text`.
    pub(super) fn new<'h>(
        words: &'a Words<'a>,
        text: &str,
        heads: impl Iterator<Item = &'h Head> + Clone,
    ) -> Self {
        let defined: FxHashSet<String> = heads.clone().map(|head| name_of(head, text)).collect();
        let templates = heads.clone().filter(|head| !head.parameters.is_empty());
        let parameter_counts = templates.map(|head| (name_of(head, text), head.parameters.len()));
        let with_blanks =
            heads.filter(|head| !head.is_angled && text[head.name.clone()].contains(is_blank));
        let is_capitalised = |name: &&String| {
            name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
        };
        let joined = defined.iter().filter(|name| name.contains('-'));
        let mut by_letters: Vec<(String, String)> = joined
            .map(|name| (name.replace('-', ""), name.clone()))
            .collect();
        by_letters.sort();
        Self {
            words,
            parameter_counts: parameter_counts.collect(),
            phrases: with_blanks.map(|head| name_of(head, text)).collect(),
            has_capitalised_names: 2 * defined.iter().filter(is_capitalised).count()
                > defined.len(),
            by_letters: by_letters.into_iter().collect(),
            defined,
        }
    }

    /// Whether a rule has this `name`, and prints it with blanks.
    pub(super) fn is_phrase_of_rule(&self, name: &str) -> bool {
        self.phrases.contains(name)
    }

    /// How many parameters the rule `name` has, if it has any.
    pub(super) fn parameter_count(&self, name: &str) -> Option<usize> {
        self.parameter_counts.get(name).copied()
    }

    /// Whether most rules are named like `Statement`.
    pub(super) fn has_capitalised_names(&self) -> bool {
        self.has_capitalised_names
    }

    /// The rule whose name differs from `name` only in its blanks, which ISO 14977 ignores.
    pub(super) fn ignoring_blanks(&self, name: &str) -> Option<&str> {
        let letters = name.replace('-', "");
        let found = self
            .defined
            .get(name)
            .or_else(|| self.by_letters.get(&letters));
        found
            .or_else(|| self.defined.get(&letters))
            .map(String::as_str)
    }

    /// Whether a rule has the name that is `printed` so.
    pub(super) fn is_defined(&self, printed: &str) -> bool {
        self.defined.contains(printed)
            || (!printed.bytes().all(|byte| byte.is_ascii_graphic())
                && self.defined.contains(&plain_name(printed)))
    }

    /// Whether `word` stands somewhere as a symbol of its own.
    pub(super) fn stands_apart(&self, word: &str) -> bool {
        word.len() > 1 && self.words.apart.contains(word)
    }

    /// Whether a name of several words, which might be the start of a sentence, is used elsewhere.
    pub(super) fn is_phrase(&self, printed: &str) -> bool {
        self.words.recurs(printed)
    }
}

/// The heads with which lines of `text` start. One with parameters is too often a formula to count.
pub(super) fn line_heads(text: &str, more_signs: &[String]) -> Vec<Head> {
    let starts = lines(text)
        .filter(|(_, line)| !line.trim().is_empty())
        .map(|(range, line)| range.start + gap(line));
    starts
        .filter_map(|start| head_at(text, start, more_signs))
        .filter(|head| head.parameters.is_empty())
        .collect()
}

/// The name that `head` defines.
pub(super) fn name_of(head: &Head, text: &str) -> String {
    let printed = &text[head.name.clone()];
    plain_name(if head.is_angled {
        inside(printed)
    } else {
        printed
    })
}
