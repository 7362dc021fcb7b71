//! On random grammars, each transformation keeps the language and achieves what it is named for.
//!
//! A result is written and read again, and judged by code that the transformations do not use.

use std::collections::{BTreeSet, HashMap};

use super::{Transformation, transform};
use crate::analysis::ll::{Strength, faults};
use crate::automaton::{AmbiguityKind, Expansion, Network, ambiguities};
use crate::grammar::{Atom, Expr, ExprKind, Grammar, Syntax, resolve};
use crate::notation::{Notation, read, write};
use crate::source::{Diagnostic, Limit, Limits, Sources};

const LONGEST: usize = 5;

/// Words over `a` and `b`: bit `2ⁿ + w` stands for the word `w` of length `n`.
type Words = u64;
const EMPTY: Words = 1 << 1;

fn concatenation(fronts: Words, backs: Words) -> Words {
    let mut all = 0;
    for front in (1..64usize).filter(|front| fronts >> front & 1 == 1) {
        for length in 0..=LONGEST - front.ilog2() as usize {
            let of_length = backs >> (1 << length) & (u64::MAX >> (64 - (1 << length)));
            all |= of_length << (front << length);
        }
    }
    all
}

fn words(expr: &Expr, rules: &HashMap<&str, Words>) -> Words {
    match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => rules[name.as_str()],
        ExprKind::Atom(atom) => 1 << if atom.to_string() == "\"a\"" { 2 } else { 3 },
        ExprKind::Sequence(items) => items
            .iter()
            .fold(EMPTY, |all, item| concatenation(all, words(item, rules))),
        ExprKind::Choice(all) => all.iter().fold(0, |all, one| all | words(one, rules)),
        ExprKind::Option(body) => EMPTY | words(body, rules),
        ExprKind::Repeat(body, bounds) => {
            let round = words(body, rules);
            let powers =
                std::iter::successors(Some(EMPTY), |&power| Some(concatenation(power, round)));
            let most = bounds.max.unwrap_or(bounds.min + LONGEST as u32);
            powers
                .take(most as usize + 1)
                .skip(bounds.min as usize)
                .fold(0, |all, power| all | power)
        }
        ExprKind::Diagram(diagram) => {
            let mut reached = diagram.nodes.map(|_| 0);
            reached[diagram.start] = EMPTY;
            for edge in diagram
                .edges
                .iter()
                .cycle()
                .take(diagram.edges.len() * diagram.nodes.len() * (LONGEST + 1))
            {
                let label = edge
                    .label
                    .as_ref()
                    .map_or(EMPTY, |label| words(label, rules));
                reached[edge.to] |= concatenation(reached[edge.from], label);
            }
            diagram.ends.iter().fold(0, |all, &end| all | reached[end])
        }
    }
}

/// The short words of each rule.
fn languages(grammar: &Grammar) -> HashMap<&str, Words> {
    let mut all: HashMap<&str, Words> = grammar
        .rules
        .iter()
        .map(|rule| (rule.name.text.as_str(), 0))
        .collect();
    loop {
        let before = all.clone();
        grammar
            .rules
            .iter()
            .rev()
            .for_each(|rule| _ = all.insert(&rule.name.text, words(&rule.body, &all)));
        if all == before {
            return all;
        }
    }
}

fn random_expr(rng: &mut fastrand::Rng, depth: u32) -> String {
    let alternative = |rng: &mut fastrand::Rng| {
        let item = |rng: &mut fastrand::Rng| match rng.u32(0..if depth == 0 { 10 } else { 16 }) {
            n @ 0..10 => [
                "\"a\"", "\"b\"", "\"a\"", "\"b\"", "\"a\"", "S", "A", "A", "B", "B",
            ][n as usize]
                .to_owned(),
            n => {
                let count = ["^2", "^0..2", "^1..3", "^2.."][rng.usize(0..4)];
                let (open, close) = [
                    ("(", ")"),
                    ("[", "]"),
                    ("{", "}"),
                    ("{", "}"),
                    ("(", ")+"),
                    ("(", ")"),
                ][n as usize - 10];
                format!(
                    "{open} {} {close}{}",
                    random_expr(rng, depth - 1),
                    if n == 15 { count } else { "" }
                )
            }
        };
        (0..[0, 1, 1, 2, 2, 3][rng.usize(0..6)])
            .map(|_| item(rng))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let all: Vec<String> = (0..rng.u32(1..=3 - depth.min(1)))
        .map(|_| alternative(rng))
        .collect();
    if all == [""] {
        "()".to_owned()
    } else {
        all.join(" | ")
    }
}

fn random_grammar(rng: &mut fastrand::Rng) -> String {
    let depth = rng.u32(0..3);
    let mut body = || {
        if depth == 0 || rng.u32(0..12) > 0 {
            return random_expr(rng, depth);
        }
        let edge = |_| {
            let label = if rng.u32(0..4) == 0 {
                String::new()
            } else {
                format!(": {}", random_expr(rng, 0))
            };
            format!("{} -> {} {label};", rng.u32(0..3), rng.u32(0..3))
        };
        format!(
            "%diagram {{ start 0; end 1; 0 -> 1 : \"b\"; {} }}",
            (0..3).map(edge).collect::<String>()
        )
    };
    format!("S = {} .\nA = {} .\nB = {} .\n", body(), body(), body())
}

struct Loaded {
    grammar: Grammar,
    syntax: Syntax,
    warnings: Vec<Diagnostic>,
}

impl Loaded {
    fn new(text: &str) -> Result<Self, Diagnostic> {
        let mut sources = Sources::default();
        let limits = Limits::default();
        let mut warnings = Vec::new();
        let file = sources.add("g.elr", text);
        let (grammar, _) = read(&sources, file, Some(Notation::Elr), &limits, &mut warnings)?;
        let grammar = grammar.merge(Vec::new(), &mut warnings);
        Ok(Self {
            syntax: resolve(&grammar, &[], &limits, &mut warnings)
                .map_err(|mut faults| faults.0.remove(0))?,
            grammar,
            warnings,
        })
    }

    fn network(&self) -> Network {
        Network::new(&self.syntax, &Expansion::default(), &Limits::default()).unwrap()
    }

    fn faults(&self, k: usize) -> Vec<Diagnostic> {
        faults(
            &self.syntax,
            &self.network(),
            k,
            Strength::Full,
            &mut Limits::default().budget(Limit::Steps),
        )
        .unwrap()
    }

    /// The rules that are no diagrams and have an ambiguity of one of these kinds.
    fn has_ambiguity(&self, kinds: &[AmbiguityKind]) -> bool {
        let all = ambiguities(
            &self.syntax,
            &self.network(),
            &mut Limits::default().budget(Limit::Steps),
        )
        .unwrap();
        let is_diagram = |rule| matches!(self.syntax.rules[rule].body.kind, ExprKind::Diagram(_));
        all.iter()
            .any(|one| kinds.contains(&one.kind) && !is_diagram(one.rule))
    }

    /// Every expression of the rules that are no diagrams.
    fn exprs(&self) -> Vec<&Expr> {
        let bodies = self.grammar.rules.iter().map(|rule| &rule.body);
        let mut all: Vec<&Expr> = bodies
            .filter(|body| !matches!(body.kind, ExprKind::Diagram(_)))
            .collect();
        let mut next = 0;
        while let Some(&expr) = all.get(next) {
            all.extend(expr.children());
            next += 1;
        }
        all
    }

    fn alternatives(&self) -> impl Iterator<Item = &[Expr]> {
        self.grammar
            .rules
            .iter()
            .flat_map(|rule| rule.body.alternatives())
            .map(Expr::items)
    }

    fn is_plain(&self) -> bool {
        self.alternatives()
            .flatten()
            .all(|item| matches!(item.kind, ExprKind::Atom(_)))
    }
}

fn is_call(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Atom(Atom::Name(_)))
}

/// `achieved` gets each grammar before and after.
fn holds(transformations: &[Transformation], achieved: impl Fn(&Loaded, &Loaded) -> bool) {
    let cases = std::env::var("ELR_CASES").map_or(100, |count| count.parse().unwrap());
    let mut limits = Limits::default();
    limits.set(Limit::AutomatonSize, 1500);
    let mut changed = 0;
    for seed in 0..cases {
        let text = random_grammar(&mut fastrand::Rng::with_seed(seed));
        let Ok(before) = Loaded::new(&text) else {
            continue;
        };
        let Ok(result) = transform(
            &before.grammar,
            &[],
            transformations,
            &limits,
            &mut Vec::new(),
        ) else {
            continue;
        };
        let written = write(&result, Notation::Elr, &mut Vec::new());
        let after =
            Loaded::new(&written).unwrap_or_else(|fault| panic!("{text}\n{written}\n{fault:?}"));
        assert_eq!(
            languages(&before.grammar)["S"],
            languages(&after.grammar)["S"],
            "{text}\n{written}"
        );
        assert!(achieved(&before, &after), "{text}\n{written}");
        changed += u64::from(written != write(&before.grammar, Notation::Elr, &mut Vec::new()));
    }
    assert!(
        changed > cases / 8,
        "only {changed} grammars put it to the test"
    );
}

#[test]
fn useless_rules_go() {
    holds(&[Transformation::Useless], |_, after| {
        after.syntax.rules.len() == after.grammar.rules.len() && after.warnings.is_empty()
    });
}

#[test]
fn only_a_start_rule_without_callers_stays_nullable() {
    holds(&[Transformation::Epsilon], |before, after| {
        let is_called = after
            .grammar
            .rules
            .iter()
            .flat_map(|rule| rule.body.names())
            .any(|(name, _)| name == "S");
        let mut nullable = languages(&after.grammar)
            .into_iter()
            .filter(|(_, words)| words & EMPTY != 0);
        nullable.all(|(name, _)| name == "S" && !is_called)
            && (after.is_plain() || !before.is_plain())
    });
}

#[test]
fn no_chain_rule_stays() {
    holds(&[Transformation::Chains], |_, after| {
        !after
            .alternatives()
            .any(|items| matches!(items, [one] if is_call(one)))
    });
}

fn is_left_recursive(loaded: &Loaded) -> bool {
    loaded
        .faults(0)
        .iter()
        .any(|fault| fault.message.contains("left-recursive"))
}

#[test]
fn no_left_recursion_stays() {
    holds(&[Transformation::LeftRecursion], |_, after| {
        !is_left_recursive(after)
    });
}

#[test]
fn no_two_alternatives_start_alike() {
    holds(&[Transformation::LeftFactor], |_, after| {
        after.exprs().iter().all(|expr| {
            let firsts = expr
                .alternatives()
                .iter()
                .map(|one| one.items().first().map(Expr::to_string));
            firsts.collect::<BTreeSet<_>>().len() == expr.alternatives().len()
        })
    });
}

#[test]
fn bnf_is_plain_and_as_predictable() {
    holds(&[Transformation::Bnf], |before, after| {
        after.is_plain() && (!before.faults(1).is_empty() || after.faults(1).is_empty())
    });
}

#[test]
fn the_right_linear_form_reads_one_symbol_at_a_time() {
    holds(&[Transformation::RightLinear], |before, after| {
        after.is_plain()
            && after
                .alternatives()
                .all(|items| items.len() <= 2 && items.last().is_none_or(is_call))
            && (!before.faults(2).is_empty() || after.faults(2).is_empty())
    });
}

#[test]
fn star_normal_form_has_one_way_into_the_next_round() {
    holds(&[Transformation::StarNormal], |_, after| {
        after.exprs().iter().all(|expr| match &expr.kind {
            ExprKind::Repeat(body, bounds) if bounds.max.is_none() => {
                // In a round alone, no edge may lead from a last position to a first one.
                let tokens = body.to_string().to_lowercase();
                let network = Loaded::new(&format!("Round = {tokens} ."))
                    .unwrap()
                    .network();
                let mut positions = network
                    .positions_of(Default::default())
                    .map(|at| &network.positions[at]);
                let start = positions.next().unwrap();
                let mut again = positions
                    .filter(|position| position.exit.is_some())
                    .flat_map(|last| &last.edges);
                start.exit.is_none()
                    && !again.any(|edge| start.edges.iter().any(|first| first.to == edge.to))
            }
            _ => true,
        })
    });
}

#[test]
fn epsilon_normal_form_has_one_way_between_positions() {
    holds(&[Transformation::EpsilonNormal], |_, after| {
        !after.has_ambiguity(&[AmbiguityKind::Empty, AmbiguityKind::Loops])
    });
}

#[test]
fn transformations_build_on_each_other() {
    use Transformation::{Bnf, Chains, Epsilon, LeftFactor, LeftRecursion, Useless};
    holds(&[Bnf, Epsilon, Chains, Useless], |_, after| {
        after.is_plain() && after.warnings.is_empty()
    });
    holds(&[LeftRecursion, LeftFactor], |_, after| {
        !is_left_recursive(after)
    });
}
