//! Random grammars, printed in random dialects and read back: each keeps its language or gets a warning.

use fastrand::Rng;

use super::load;
use super::writers::language;

const RULES: usize = 4;

enum Part {
    Literal(&'static str),
    /// The letters from `a` to `c`.
    Range,
    Rule(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Option(Box<Part>),
    Star(Box<Part>),
    Plus(Box<Part>),
}

/// A part of the rule with the number `rule`. It uses only later rules, so that every rule matches something.
fn random_part(rng: &mut Rng, rule: usize, depth: u32) -> Part {
    let inner = |rng: &mut Rng| random_part(rng, rule, depth - 1);
    match rng.u32(..if depth == 0 { 4 } else { 10 }) {
        0 if rule + 1 < RULES => Part::Rule(rng.usize(rule + 1..RULES)),
        1 => Part::Range,
        0..=3 => Part::Literal(pick(rng, &["a", "b", "A", "ab", "\n", "'", "\""])),
        4 | 5 => Part::Sequence(vec![inner(rng), inner(rng)]),
        6 => Part::Choice(vec![inner(rng), inner(rng)]),
        7 => Part::Option(Box::new(inner(rng))),
        8 => Part::Star(Box::new(inner(rng))),
        _ => Part::Plus(Box::new(inner(rng))),
    }
}

/// The alternatives of each rule. One of them uses the next rule, as the rules of a real grammar use each other.
fn random_grammar(rng: &mut Rng) -> Vec<Vec<Part>> {
    let rule = |rule: usize| {
        let mut first = vec![random_part(rng, rule, 2)];
        first.extend((rule + 1 < RULES).then_some(Part::Rule(rule + 1)));
        let mut alternatives = vec![Part::Sequence(first)];
        alternatives.extend((0..rng.usize(..3)).map(|_| random_part(rng, rule, 2)));
        alternatives.extend((rng.u32(..4) == 0).then_some(Part::Sequence(Vec::new())));
        alternatives
    };
    (0..RULES).map(rule).collect()
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// How a grammar is printed. In a pattern, `@` stands for what the pattern is applied to.
#[derive(Debug)]
struct Style {
    name: &'static str,
    defines: &'static str,
    terminator: &'static str,
    sequence: &'static str,
    or: &'static str,
    /// What stands before the first of several alternatives.
    lead: &'static str,
    option: &'static str,
    star: &'static str,
    plus: &'static str,
    range: &'static str,
    line_feed: &'static str,
    empty: &'static str,
    comment: &'static str,
}

const OWN: Style = Style {
    name: "@",
    defines: "=",
    terminator: " .",
    sequence: " ",
    or: " | ",
    lead: " ",
    option: "[ @ ]",
    star: "{ @ }",
    plus: "( @ )+",
    range: "%[a-c]",
    line_feed: "%x0A",
    empty: "",
    comment: "",
};

impl Style {
    fn random(rng: &mut Rng) -> Self {
        let defines = pick(rng, &["::=", "=", ":=", "→", "->", ":"]);
        let has_bars_below = rng.bool();
        Self {
            name: pick(rng, &["@", "@", "<@>", "<the @>", "⟨@⟩"]),
            defines,
            terminator: pick(rng, &["", "", " ;", ";", " .", "\n  ;"]),
            sequence: pick(rng, &[" ", " ", ", "]),
            or: if has_bars_below {
                "\n    | "
            } else {
                pick(rng, &[" | ", " |\n    "])
            },
            lead: if has_bars_below {
                pick(rng, &[" ", "\n    | ", "\n      "])
            } else {
                " "
            },
            option: pick(rng, &["[ @ ]", "[@]", "( @ )?", "(@)?"]),
            star: pick(rng, &["{ @ }", "{@}", "( @ )*", "(@)*", "(@){0,}"]),
            plus: pick(rng, &["( @ )+", "{ @ }+", "(@){1,}"]),
            range: pick(
                rng,
                &[
                    "[a-c]",
                    "[abc]",
                    "'a'..'c'",
                    "\"a\" … \"c\"",
                    "'a'-'c'",
                    "('a' | ... | 'c')",
                    "[#x61-#x63]",
                ],
            ),
            line_feed: pick(rng, &["#xA", "\"\\n\"", "'\\n'", "U+000A"]),
            empty: pick(rng, &["", "ε", "epsilon", "\"\"", "/* empty */", "<empty>"]),
            comment: pick(
                rng,
                &[
                    "",
                    "  // it's so",
                    "  # a note",
                    "  -- see below",
                    " /* \" */",
                    " (* or not *)",
                ],
            ),
        }
    }

    fn name(&self, rule: usize) -> String {
        let word = ["start", "item_list", "Item", "last-one"][rule];
        self.name.replace('@', word)
    }

    fn part(&self, part: &Part) -> String {
        let all = |parts: &[Part], joint: &str| {
            let texts: Vec<String> = parts.iter().map(|part| self.part(part)).collect();
            texts.join(joint)
        };
        match part {
            Part::Literal("\n") => self.line_feed.to_owned(),
            Part::Literal("\"") => "'\"'".to_owned(),
            Part::Literal(text) => format!("\"{text}\""),
            Part::Range => self.range.to_owned(),
            Part::Rule(rule) => self.name(*rule),
            Part::Sequence(parts) if parts.is_empty() => self.empty.to_owned(),
            Part::Sequence(parts) => all(parts, self.sequence),
            Part::Choice(parts) => format!("( {} )", all(parts, " | ")),
            Part::Option(inner) => self.option.replace('@', &self.part(inner)),
            Part::Star(inner) => self.star.replace('@', &self.part(inner)),
            Part::Plus(inner) => self.plus.replace('@', &self.part(inner)),
        }
    }

    fn grammar(&self, rules: &[Vec<Part>]) -> String {
        let rule = |(rule, alternatives): (usize, &Vec<Part>)| {
            let texts: Vec<String> = alternatives.iter().map(|one| self.part(one)).collect();
            let lead = if texts.len() > 1 { self.lead } else { " " };
            let head = format!("{} {}{lead}", self.name(rule), self.defines);
            let body = texts.join(self.or);
            format!("{head}{body}{}{}\n", self.terminator, self.comment)
        };
        rules.iter().enumerate().map(rule).collect()
    }
}

#[test]
fn a_grammar_in_any_dialect_keeps_its_language_or_gets_a_warning() {
    let count = 250;
    let mut warned = Vec::new();
    let mut silent_faults = Vec::new();
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let rules = random_grammar(&mut rng);
        let expected = language(load("g.elr", &OWN.grammar(&rules)).grammar());
        let text = Style::random(&mut rng).grammar(&rules);
        let loaded = load("g.txt", &text);
        let read = loaded.outcome.as_ref().map(|(grammar, _)| grammar);
        if read.is_ok_and(|grammar| language(grammar) == expected) {
            continue;
        }
        match loaded.messages().as_str() {
            "" => silent_faults.push(format!("seed {seed}:\n{text}is read as\n{}", loaded.own())),
            messages => warned.push(format!("seed {seed}:\n{text}{messages}")),
        }
    }
    assert!(silent_faults.is_empty(), "{}", silent_faults.join("\n"));
    // A reader that warned of everything would pass the test above.
    assert!(
        100 * warned.len() as u64 <= 5 * count,
        "{}",
        warned.join("\n")
    );
}
