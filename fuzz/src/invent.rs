//! Reads a fuzzer's bytes as the choices that make up a grammar and its sentences.
//!
//! Changing bytes in a grammar's text mostly gives a misprint, and in an input a syntax error. Here any bytes give
//! well-formed rules, and inputs that are derived from them.

use std::fmt;

const RULES: [&str; 4] = ["S", "A", "B", "C"];

/// Each token as a rule writes it, and a text for it.
const TOKENS: [(&str, &str); 6] = [("'a'", "a"), ("'b'", "b"), ("'+'", "+"), ("'('", "("), ("')'", ")"), ("name", "x")];

const DECLARATIONS: [&str; 16] = [
    "%prefer A",
    "%prefer B C",
    "%avoid A",
    "%avoid B",
    "%avoid S",
    "%prefer C over A",
    "%prefer S 2 over S 1",
    "%prefer A 2",
    "%avoid B 1",
    "%soft 'a'",
    "%soft",
    "%left '+'",
    "%right 'b'",
    "%greedy A",
    "%mode main '(' push inner\n%mode inner like main /x/ as name ')' pop",
    "%mode main '(' push inner name\n%mode inner 'a' '+' switch main '(' push inner ')' pop /[bx]/ as name / / skip",
];

/// No more rules than this are called for one sentence. What is left out then may make it an erroneous input.
const MOST_CALLS: usize = 24;

/// The bytes that are not yet used. Beyond their end, every choice is the first.
pub struct Choices<'b>(pub &'b [u8]);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.split_off_first().map_or(0, |&byte| usize::from(byte) % count)
    }

    /// From `least` to `most` things.
    fn several<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = least + self.below(most - least + 1);
        (0..count).map(|_| make(self)).collect()
    }
}

enum Item {
    Token(usize),
    Call(usize),
    Option(Alternatives),
    Loop(Alternatives),
}

struct Alternatives(Vec<Vec<Item>>);

impl Item {
    fn invent(choices: &mut Choices, is_nested: bool) -> Self {
        match choices.below(if is_nested { 6 } else { 8 }) {
            0..3 => Self::Token(choices.below(TOKENS.len())),
            3..6 => Self::Call(choices.below(RULES.len())),
            6 => Self::Option(Alternatives::invent(choices, true)),
            _ => Self::Loop(Alternatives::invent(choices, true)),
        }
    }
}

impl Alternatives {
    fn invent(choices: &mut Choices, is_nested: bool) -> Self {
        let (least, most) = if is_nested { (1, 2) } else { (2, 3) };
        let sequence = |choices: &mut Choices| choices.several(0, most, |choices| Item::invent(choices, is_nested));
        Self(choices.several(least, most, sequence))
    }
}

/// A grammar with `%glr`. `Display` gives its text.
pub struct Grammar {
    is_ordered: bool,
    declarations: Vec<&'static str>,
    rules: [Alternatives; RULES.len()],
}

impl Grammar {
    pub fn invent(choices: &mut Choices) -> Self {
        Self {
            is_ordered: choices.below(4) == 3,
            declarations: choices.several(0, 3, |choices| DECLARATIONS[choices.below(DECLARATIONS.len())]),
            rules: RULES.map(|_| Alternatives::invent(choices, false)),
        }
    }

    /// A sentence, or now and then one with a wrong token.
    pub fn input(&self, choices: &mut Choices) -> String {
        let mut words = Vec::new();
        let mut calls_left = MOST_CALLS;
        self.derive(&self.rules[0], choices, &mut calls_left, &mut words);
        if choices.below(4) == 3 {
            words.insert(choices.below(words.len() + 1), TOKENS[choices.below(TOKENS.len())].1);
        }
        words.join(" ")
    }

    fn derive(&self, from: &Alternatives, choices: &mut Choices, calls_left: &mut usize, words: &mut Vec<&str>) {
        for item in &from.0[choices.below(from.0.len())] {
            let (inner, rounds) = match item {
                Item::Token(token) => {
                    words.push(TOKENS[*token].1);
                    continue;
                }
                Item::Call(_) if *calls_left == 0 => continue,
                Item::Call(rule) => {
                    *calls_left -= 1;
                    (&self.rules[*rule], 1)
                }
                Item::Option(inner) => (inner, choices.below(2)),
                Item::Loop(inner) => (inner, choices.below(7)),
            };
            for _ in 0..rounds {
                self.derive(inner, choices, calls_left, words);
            }
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", if self.is_ordered { "%glr ordered" } else { "%glr" })?;
        for declaration in &self.declarations {
            writeln!(f, "{declaration}")?;
        }
        for (name, body) in RULES.iter().zip(&self.rules) {
            writeln!(f, "{name} = {body}.")?;
        }
        writeln!(f, "name = /[a-z]+/ .")
    }
}

impl fmt::Display for Alternatives {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, sequence) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_str("| ")?;
            }
            for item in sequence {
                match item {
                    Item::Token(token) => write!(f, "{} ", TOKENS[*token].0)?,
                    Item::Call(rule) => write!(f, "{} ", RULES[*rule])?,
                    Item::Option(inner) => write!(f, "[ {inner}] ")?,
                    Item::Loop(inner) => write!(f, "{{ {inner}}} ")?,
                }
            }
        }
        Ok(())
    }
}
