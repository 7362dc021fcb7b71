//! Seeded random `.y` files with precedence get Bison's verdicts and trees.

use std::path::Path;

use fastrand::Rng;

use super::BISON;
use super::bison::Report;
use crate::support::{Folder, optional};

const RULES: [&str; 3] = ["e", "t", "op"];
const OPERATORS: [&str; 4] = ["'+'", "'*'", "'?'", "'!'"];
const SENTENCES: usize = 24;
const DEEPEST: usize = 4;

struct Alternative {
    symbols: Vec<&'static str>,
    precedence: Option<&'static str>,
}

struct File {
    declarations: String,
    /// The alternatives of each of [`RULES`].
    rules: [Vec<Alternative>; 3],
}

impl File {
    fn random(rng: &mut Rng) -> Self {
        let mut declarations = "%token P\n".to_owned();
        let mut ranked = [&OPERATORS[..], &["P"]].concat();
        rng.shuffle(&mut ranked);
        ranked.truncate(rng.usize(3..=5));
        for line in ranked.chunks(rng.usize(1..=2)) {
            let kinds = ["left", "left", "right", "right", "nonassoc", "precedence"];
            declarations += &format!("%{} {}\n", rng.choice(kinds).unwrap(), line.join(" "));
        }
        if rng.u8(..12) == 0 {
            declarations += "%no-default-prec\n";
        }
        let operands = [
            "e e", "t", "t t", "( e )", "o e", "e o", "e o e", "e o e", "e o t",
        ];
        let longer = [
            "e o e o e",
            "o e o e",
            "e op e",
            "op e",
            "o ACTION e",
            "e o ACTION e",
        ];
        let rules = [
            alternatives(rng, "'n'", &[&operands[..], &longer].concat()),
            alternatives(rng, "'m'", &["( e )", "o t", "t o t", "t o"]),
            alternatives(rng, "o", &["o", "o o"]),
        ];
        Self {
            declarations,
            rules,
        }
    }

    fn text(&self, expectation: &str) -> String {
        let mut text = format!("{}{expectation}%%\n", self.declarations);
        for (rule, alternatives) in RULES.iter().zip(&self.rules) {
            let written = alternatives.iter().map(|one| {
                let precedence = one.precedence.map(|token| format!(" %prec {token}"));
                one.symbols.join(" ") + &precedence.unwrap_or_default()
            });
            text += &format!("{rule}: {} ;\n", written.collect::<Vec<_>>().join(" | "));
        }
        text.replace("ACTION", "{ }")
    }

    fn alternatives(&self, rule: &str) -> Option<&[Alternative]> {
        Some(&self.rules[RULES.iter().position(|&name| name == rule)?])
    }

    /// A sentence of the rules, which precedence may forbid.
    fn sentence(&self, symbol: &str, depth: usize, rng: &mut Rng) -> String {
        let Some(alternatives) = self.alternatives(symbol) else {
            return symbol.replace("ACTION", "").replace('\'', "");
        };
        let choices = if depth == 0 { 1 } else { alternatives.len() };
        let symbols = alternatives[rng.usize(..choices)].symbols.iter();
        let deeper = depth.saturating_sub(1);
        symbols
            .map(|symbol| self.sentence(symbol, deeper, rng))
            .collect()
    }

    /// The node of elr for a production of Bison.
    fn node(&self, rule: &str, symbols: &[String], children: &str) -> String {
        let Some(alternatives) = self.alternatives(rule) else {
            return String::new();
        };
        let printed = symbols
            .iter()
            .map(|one| if one.contains('@') { "ACTION" } else { one });
        let printed: Vec<&str> = printed.collect();
        let index = alternatives
            .iter()
            .position(|one| one.symbols == printed)
            .unwrap();
        match alternatives.len() {
            1 => format!(" ({rule}{children})"),
            _ => format!(" ({rule} (|{}{children}))", index + 1),
        }
    }
}

/// `shortest`, and some of the `shapes`. In these, `o` is any operator.
fn alternatives(
    rng: &mut Rng,
    shortest: &'static str,
    shapes: &[&'static str],
) -> Vec<Alternative> {
    let mut chosen = vec![shortest];
    chosen.extend((0..rng.usize(..=shapes.len().min(4))).map(|_| rng.choice(shapes).unwrap()));
    let mut alternatives: Vec<Alternative> = Vec::new();
    for shape in chosen {
        let symbols = shape.split(' ').map(|symbol| match symbol {
            "o" => rng.choice(OPERATORS).unwrap(),
            "(" => "'('",
            ")" => "')'",
            other => other,
        });
        let symbols: Vec<&str> = symbols.collect();
        let has_precedence = rng.u8(..5) == 0;
        let token = rng.choice(["P", "P", "'+'", "'?'"]);
        let plain = |symbols: &[&str]| symbols.join(" ").replace("ACTION ", "");
        if alternatives
            .iter()
            .all(|other| plain(&other.symbols) != plain(&symbols))
        {
            alternatives.push(Alternative {
                symbols,
                precedence: token.filter(|_| has_precedence),
            });
        }
    }
    alternatives
}

#[derive(Default, Debug)]
struct Seen {
    refused: usize,
    settled_by_precedence: usize,
    settled_by_expect: usize,
    trees: usize,
}

fn compare(bison: &Path, seed: u64, seen: &mut Seen) {
    let mut rng = Rng::with_seed(seed);
    let file = File::random(&mut rng);
    let folder = Folder::new();
    let mut text = file.text("");
    folder.write("g.y", &text);
    let report = Report::new(bison, &folder, "g.y", "lalr").unwrap();

    // An action in the middle is no rule to elr, which therefore has fewer conflicts and rejects less.
    let has_action = text.contains('{');
    let verdict = folder.elr(&["check", "g.y", "--method", "elalr"]);
    if !has_action {
        let expected = i32::from(report.has_conflicts());
        assert_eq!(verdict.status, expected, "{text}{}", verdict.transcript());
    }
    if report.has_conflicts() {
        text = file.text(&format!("%expect {}\n", report.shift_reduce.max(1)));
        let messages = folder.write("g.y", &text).elr(&["convert", "g.y"]).stderr;
        let counts = format!(
            "{} shift/reduce and {} reduce/reduce",
            report.shift_reduce, report.reduce_reduce
        );
        if report.reduce_reduce > 0 {
            assert!(messages.contains(&counts), "{text}{counts}\n{messages}");
            seen.refused += 1;
            return;
        }
        assert!(!messages.contains("Bison finds"), "{text}{messages}");
        seen.settled_by_expect += 1;
    } else {
        seen.settled_by_precedence += 1;
    }
    if has_action {
        return;
    }
    // Where LALR(1) merges states to its harm, elr parses as Bison's IELR(1) does.
    folder.write("plain.y", file.text(""));
    let exact = Report::new(bison, &folder, "plain.y", "ielr").unwrap();
    folder.elr(&["check", "g.y"]).success();
    let inputs: Vec<String> = (0..SENTENCES)
        .map(|_| file.sentence("e", DEEPEST, &mut rng))
        .collect();
    let node = |rule: &str, symbols: &[String], children: &str| file.node(rule, symbols, children);
    let trees: Vec<String> = inputs
        .iter()
        .filter_map(|input| exact.parse(input, node))
        .collect();
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
    let run = folder.parse_all(&["g.y", "--format", "sexp"], &inputs);
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), trees, "{text}");
    seen.trees += trees.len();
}

#[test]
fn random_files_get_the_verdicts_and_the_trees_of_bison() {
    let Some(bison) = optional(BISON) else { return };
    let seeds = std::env::var("ELR_SEEDS").map_or(40, |count| count.parse().unwrap());
    let mut seen = Seen::default();
    for seed in 0..seeds {
        compare(&bison, seed, &mut seen);
    }
    let kinds = [
        seen.refused,
        seen.settled_by_precedence,
        seen.settled_by_expect,
    ];
    assert!(!kinds.contains(&0) && seen.trees > 200, "{seen:?}");
}
