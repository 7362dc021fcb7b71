//! What the theory says of the classes, tried on random grammars.

use super::search::Search;
use super::{Class, Family, LrFamily, Verdict, smallest_class, verdict};
use crate::analysis::bits;
use crate::automaton::{Expansion, Label, Network, Nfa, Plain, first_operator};
use crate::grammar::{RuleId, Symbol, Syntax};
use crate::lr::general::ItemMachine;
use crate::lr::random::grammars;
use crate::lr::{LrParser, Method, Rivals, TableKind};
use crate::source::{Id, IdVec, Limit, Limits};

const MOST: usize = 3;

fn source(syntax: &Syntax) -> Network {
    Network::new(syntax, &Expansion::default(), &Limits::default()).unwrap()
}

fn least_k(syntax: &Syntax, family: LrFamily, extended: bool) -> Option<usize> {
    let class = Class {
        family: Family::BottomUp(family),
        extended,
        k: MOST,
    };
    match verdict(syntax, class, &Limits::default()).unwrap() {
        Verdict::Holds(k) => k,
        Verdict::Fails(_) => None,
    }
}

fn least_k_of(network: &Network, family: LrFamily) -> Option<usize> {
    let limits = Limits::default();
    let steps = &mut limits.budget(Limit::Steps);
    Search::new(network, &limits, steps)
        .unwrap()
        .least_k(family, MOST, steps)
        .unwrap()
        .ok()
}

#[test]
fn each_family_includes_those_before_it_and_the_smallest_class_is_the_first_to_hold() {
    let mut separated = [false; 3];
    for (text, syntax) in grammars(1, 200) {
        let smallest = smallest_class(&syntax, &Limits::default()).unwrap();
        for extended in [true, false]
            .into_iter()
            .filter(|&extended| extended || first_operator(&syntax).is_none())
        {
            let ks = LrFamily::ALL
                .map(|family| least_k(&syntax, family, extended).unwrap_or(usize::MAX));
            assert!(ks.is_sorted_by(|one, next| one >= next), "{text}: {ks:?}");
            (0..3).for_each(|i| separated[i] |= ks[i] > ks[i + 1]);
            let k = ks[3];
            let family = LrFamily::ALL[if k == 0 {
                3
            } else {
                ks.iter().position(|&own| own == k).unwrap()
            }];
            let first = (k <= MOST).then_some(Class {
                family: Family::BottomUp(family),
                extended,
                k,
            });
            assert_eq!(
                smallest.and_then(|both| if extended {
                    Some(both.extended)
                } else {
                    both.plain
                }),
                first,
                "{text}"
            );
        }
    }
    assert_eq!(separated, [true; 3]);
}

#[test]
fn a_top_down_grammar_is_bottom_up_with_as_much_lookahead() {
    let mut found = 0;
    for (text, syntax) in grammars(2, 150) {
        for k in 1..=2 {
            let class = Class {
                family: Family::Ll,
                extended: true,
                k,
            };
            if let Verdict::Holds(_) = verdict(&syntax, class, &Limits::default()).unwrap() {
                assert!(
                    least_k(&syntax, LrFamily::Lr, true).is_some_and(|least| least <= k),
                    "{text}"
                );
                found += 1;
            }
        }
    }
    assert!(found > 20);
}

/// The right-linear grammar of the ε-NFAs, in which no node is dead if all rules are productive.
fn of_nfas(syntax: &Syntax) -> Network {
    let limits = Limits::default();
    let mut rules: IdVec<RuleId, Vec<Vec<Symbol>>> = syntax.rules.map(|_| Vec::new());
    for id in syntax.rules.ids() {
        let size = &mut limits.budget(Limit::AutomatonSize);
        let nfa = Nfa::new(syntax, id, &Expansion::default(), &limits, size).unwrap();
        let first = rules.len();
        let rule = |node: usize| Symbol::Rule(RuleId::new(first + node));
        rules[id].push(vec![rule(Nfa::START.index())]);
        for (node, edges) in nfa.nodes.entries() {
            let alternatives = edges.iter().map(|edge| match edge.label {
                Label::Symbol(symbol) => vec![symbol, rule(edge.to.index())],
                _ => vec![rule(edge.to.index())],
            });
            rules.push(
                alternatives
                    .chain((node == nfa.end).then(Vec::new))
                    .collect(),
            );
        }
    }
    Network::plain(&rules, &syntax.starts, syntax.tokens.len())
}

#[test]
fn all_forms_of_a_grammar_are_lr_for_the_same_k() {
    for (text, syntax) in
        grammars(3, 120).filter(|(_, syntax)| syntax.rules.iter().all(|rule| rule.productive))
    {
        let source = source(&syntax);
        let k = least_k(&syntax, LrFamily::Lr, true);
        assert_eq!(least_k_of(&of_nfas(&syntax), LrFamily::Lr), k, "{text}");
        if syntax
            .rules
            .ids()
            .all(|rule| source.is_epsilon_normal(rule))
        {
            let right_linear = Plain::right_linear(&syntax, &source).network;
            assert_eq!(least_k_of(&right_linear, LrFamily::Lr), k, "{text}");
            assert_eq!(
                least_k_of(&right_linear, LrFamily::Slr),
                least_k(&syntax, LrFamily::Slr, true),
                "{text}"
            );
        }
        if first_operator(&syntax).is_none() {
            assert_eq!(least_k(&syntax, LrFamily::Lr, false), k, "{text}");
        }
    }
}

#[test]
fn a_class_holds_exactly_if_its_full_table_has_no_conflict() {
    let limits = Limits::default();
    for (text, syntax) in grammars(4, 80).filter(|(_, syntax)| first_operator(syntax).is_none()) {
        let plain = Plain::new(&syntax, &source(&syntax), &limits).unwrap();
        let kinds = [
            (TableKind::Slr, LrFamily::Slr),
            (TableKind::Lalr, LrFamily::Lalr),
            (TableKind::Lr, LrFamily::Lr),
        ];
        for (kind, family) in kinds {
            let is_deterministic = |&k: &usize| {
                let table =
                    ItemMachine::new(&plain, kind, k, &limits, &mut limits.budget(Limit::Steps))
                        .unwrap();
                table
                    .machine
                    .states
                    .ids()
                    .map(|state| table.actions(state))
                    .all(|row| {
                        let shared = bits::shared(
                            row.iter().map(|(_, set)| &set[..]),
                            table.strings().len().div_ceil(64),
                        );
                        if k == 0 {
                            row.len() < 2
                        } else {
                            table.full_strings(&shared).is_empty()
                        }
                    })
            };
            assert_eq!(
                (0..=MOST).find(is_deterministic),
                least_k(&syntax, family, false),
                "{kind:?}: {text}"
            );
        }
    }
}

#[test]
fn every_elr_grammar_gets_a_parser_without_inlining() {
    let mut found = [0; MOST + 1];
    for (text, syntax) in grammars(5, 300) {
        let Some(k) = least_k(&syntax, LrFamily::Lr, true) else {
            continue;
        };
        let lr_parser = LrParser::new(
            &syntax,
            &Rivals::default(),
            Method::Ladder,
            &Limits::default(),
        )
        .unwrap();
        assert!(
            lr_parser.conflicts.is_empty() && lr_parser.effort.inlined.is_empty(),
            "{text}"
        );
        assert!(lr_parser.effort.lookahead <= k.max(1), "{text}");
        found[k] += 1;
    }
    assert!(found.iter().all(|&count| count > 0), "{found:?}");
}

#[test]
fn a_class_is_spelt_in_two_ways() {
    let spelt = |word: &str| word.parse::<Class>().map(|class| class.to_string()).ok();
    for (flag, name) in [
        ("elr1", "ELR(1)"),
        ("ilalr12", "ILALR(12)"),
        ("sll0", "SLL(0)"),
        ("ell2", "ELL(2)"),
    ] {
        assert_eq!(
            [spelt(flag), spelt(name)],
            [Some(name.to_owned()), Some(name.to_owned())]
        );
        assert_eq!(name.parse::<Class>().unwrap().flag(), flag);
    }
    for word in [
        "",
        "elr",
        "esll1",
        "elr(1",
        "elr+1",
        "elr-1",
        "e1",
        "élr1",
        "lr99999999999999999999",
    ] {
        assert_eq!(spelt(word), None, "{word}");
    }
}
