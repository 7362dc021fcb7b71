//! The shape of contexts and plans.

use super::{Plan, Prediction, Procedure, predictor};
use crate::automaton::{Expansion, Network};
use crate::grammar::{Symbol, Syntax, resolve};
use crate::notation::read;
use crate::source::{Limit, Limits, Sources};

fn load(text: &str) -> (Syntax, Network) {
    let mut sources = Sources::default();
    let limits = Limits::default();
    let file = sources.add("g.elr", text);
    let (grammar, _) = read(&sources, file, None, &limits, &mut Vec::new()).unwrap();
    let syntax = resolve(
        &grammar.merge(Vec::new(), &mut Vec::new()),
        &[],
        &limits,
        &mut Vec::new(),
    )
    .unwrap();
    let network = Network::new(&syntax, &Expansion::default(), &limits).unwrap();
    (syntax, network)
}

/// One line for each procedure.
fn plans(text: &str, k: usize) -> String {
    let (syntax, network) = load(text);
    let steps = &mut Limits::default().budget(Limit::Steps);
    let procedures = predictor(&network, k, steps)
        .unwrap()
        .unwrap()
        .procedures(&syntax, steps)
        .unwrap();
    let line = |one: &Procedure| {
        format!(
            "{} = {}\n",
            syntax.name(Symbol::Rule(one.rule)),
            plan(&syntax, &one.plan)
        )
    };
    procedures.iter().map(line).collect()
}

fn plan(syntax: &Syntax, one: &Plan) -> String {
    let all = |plans: &[Plan], gap| {
        plans
            .iter()
            .map(|one| plan(syntax, one))
            .collect::<Vec<_>>()
            .join(gap)
    };
    match one {
        Plan::Never => "never".to_owned(),
        Plan::Leaf(_) => "_".to_owned(),
        Plan::Call(context, _) => format!("#{}", context.0),
        Plan::Sequence(items) => all(items, " "),
        Plan::Choice(which, alternatives) => {
            format!("({} {})", trie(syntax, which), all(alternatives, " | "))
        }
        Plan::Option(whether, body) => {
            format!("[{} {}]", trie(syntax, whether), plan(syntax, body))
        }
        Plan::Repeat { more, rounds } => {
            format!(
                "{{{} {}}}",
                more.iter().map(|one| trie(syntax, one)).collect::<String>(),
                all(rounds, "; ")
            )
        }
        Plan::Diagram { nodes, edges } => {
            nodes
                .values()
                .map(|one| trie(syntax, one))
                .collect::<String>()
                + " "
                + &all(edges, "; ")
        }
    }
}

fn trie(syntax: &Syntax, prediction: &Prediction) -> String {
    match prediction {
        Prediction::Decided(value) => value.to_string(),
        Prediction::Peek(branches) => {
            let name = |token| syntax.name(Symbol::Token(token)).trim_matches('"');
            let branches = branches
                .iter()
                .map(|(token, next)| format!("{}:{}", name(*token), trie(syntax, next)));
            format!("<{}>", branches.collect::<Vec<_>>().join(" "))
        }
    }
}

#[test]
fn a_prediction_looks_only_as_far_as_it_must() {
    insta::assert_snapshot!(plans(r#"S = "x" { "," "x" } [ "," ] ( "a" | U | "b"+ ) . U = "u" U ."#, 3), @"S = _ {<,:<x:1 a:0 b:0> a:0 b:0> _ _} [<,:1 a:0 b:0> _] (<a:0 b:2> _ | never | {<$end:0 b:1> _})");
}

#[test]
fn contexts_are_split_only_where_a_conflict_would_result() {
    let text =
        r#"S = "p" B "a" "b" | "q" B "b" "b" | "r" B "b" "c" . B = C A . C = "c" . A = [ "a" ] ."#;
    insta::assert_snapshot!(plans(text, 2), @"
    S = (<p:0 q:1 r:2> _ #1 _ _ | _ #2 _ _ | _ #2 _ _)
    B = #3 #4
    B = #3 #5
    C = _
    A = [<a:<a:1 b:0>> _]
    A = [<a:<a:1 b:1> b:0> _]
    ");
}

#[test]
fn counted_rounds_have_their_own_predictions() {
    insta::assert_snapshot!(plans(r#"S = ( "x" [ "a" ] )^2 "a" "z" "b"^1..3 "b" "c" ."#, 2), @"S = { _ [<x:0 a:1> _]; _ [<a:<a:1 z:0>> _]} _ _ {<b:<b:1 c:0>> _} _ _");
}

#[test]
fn a_diagram_is_decided_at_its_nodes() {
    let text = r#"S = %diagram { start 0; end 2; 0 -> 1 : "a"; 1 -> 0 : "," [ "b" ]; 1 -> 2; } ."#;
    insta::assert_snapshot!(plans(text, 1), @"S = <a:1><$end:0 ,:2> _; _ [<a:0 b:1> _]; never");
}
