//! The readers and writers of diagrams, judged by the words that their rules match.

use std::collections::BTreeMap;

use super::railroad;
use crate::grammar::{Expr, ExprKind, Grammar};
use crate::notation::picture::{Figure, Pen};
use crate::notation::{Notation, read, write};
use crate::source::{Colour, Limits, Sources};

fn try_read(text: &str) -> Result<Grammar, String> {
    let mut sources = Sources::default();
    let file = sources.add("g", text);
    let read = read(&sources, file, None, &Limits::default(), &mut Vec::new());
    read.map(|(grammar, _)| grammar)
        .map_err(|error| error.render(&sources, Colour::Off))
}

fn grammar(text: &str) -> Grammar {
    try_read(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// Words of up to `LONGEST` symbols, each with its number of paths. Two stands for more as well.
type Words = BTreeMap<Vec<String>, u8>;

fn add(words: &mut Words, more: Words) {
    for (word, paths) in more {
        let count = words.entry(word).or_default();
        *count = (*count + paths).min(2);
    }
}

fn product<const LONGEST: usize>(fronts: &Words, backs: &Words) -> Words {
    let mut words = Words::new();
    for (front, a) in fronts {
        let fitting = backs
            .iter()
            .filter(|(back, _)| front.len() + back.len() <= LONGEST);
        add(
            &mut words,
            fitting
                .map(|(back, b)| ([&front[..], back].concat(), (a * b).min(2)))
                .collect(),
        );
    }
    words
}

/// The words of `expr`, straight from the definitions.
fn words<const LONGEST: usize>(expr: &Expr) -> Words {
    let empty = || Words::from([(Vec::new(), 1)]);
    let mut all = Words::new();
    match &expr.kind {
        ExprKind::Atom(atom) => all = Words::from([(vec![atom.to_string()], 1)]),
        ExprKind::Sequence(items) => {
            all = items.iter().fold(empty(), |front, item| {
                product::<LONGEST>(&front, &words::<LONGEST>(item))
            })
        }
        ExprKind::Choice(alternatives) => alternatives
            .iter()
            .for_each(|one| add(&mut all, words::<LONGEST>(one))),
        ExprKind::Option(body) => [empty(), words::<LONGEST>(body)]
            .into_iter()
            .for_each(|more| add(&mut all, more)),
        ExprKind::Repeat(body, bounds) => {
            let body = words::<LONGEST>(body);
            let mut rounds = empty();
            for count in 0..=bounds.max.unwrap_or(LONGEST as u32 + 2) {
                if count >= bounds.min {
                    add(&mut all, rounds.clone());
                }
                rounds = product::<LONGEST>(&rounds, &body);
            }
        }
        ExprKind::Diagram(diagram) => {
            let labels: Vec<_> = diagram
                .edges
                .iter()
                .map(|edge| edge.label.as_ref().map_or_else(empty, words::<LONGEST>))
                .collect();
            let mut reached = diagram.nodes.map(|_| Words::new());
            loop {
                let mut next = diagram.nodes.map(|_| Words::new());
                next[diagram.start] = empty();
                for (edge, label) in diagram.edges.iter().zip(&labels) {
                    add(
                        &mut next[edge.to],
                        product::<LONGEST>(&reached[edge.from], label),
                    );
                }
                if std::mem::replace(&mut reached, next) == reached {
                    break;
                }
            }
            diagram
                .ends
                .iter()
                .for_each(|&end| add(&mut all, reached[end].clone()));
        }
    }
    all
}

/// Checks that each rule of `drawn` has the name, the words and the paths of that in `written`.
#[track_caller]
fn means(drawn: &str, written: &str) {
    let meaning = |text| {
        grammar(text)
            .rules
            .iter()
            .map(|rule| (rule.name.text.clone(), words::<7>(&rule.body)))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        meaning(drawn),
        meaning(written),
        "{}",
        write(&grammar(drawn), Notation::Elr, &mut Vec::new())
    );
}

fn random_expression(random: &mut fastrand::Rng, depth: u32) -> String {
    const ATOMS: [&str; 12] = [
        "S",
        "V",
        "undefined",
        "'\"'",
        "\"+\"",
        "\"-\"",
        "\"|\"",
        "\"<\"",
        "\"a\"..\"f\"",
        "\"漢\"",
        "%i\"if\"",
        "\"&lt;\\\"",
    ];
    let mut part = || random_expression(&mut random.fork(), depth.saturating_sub(1));
    let (a, b, c) = if depth == 0 {
        Default::default()
    } else {
        (part(), part(), part())
    };
    match if depth == 0 { 0 } else { random.u8(0..10) } {
        0 => ATOMS[random.usize(..ATOMS.len())].to_owned(),
        1 => format!("{a} {b} {c}"),
        2 => format!("{a} {b}"),
        3 => format!("( {a} | {b} )"),
        4 => format!("( {a} | | {b} )"),
        5 => format!("[ {a} ]"),
        6 => format!("{{ {a} }}"),
        7 => format!("( {a} )+"),
        8 => format!("{a} {{ {b} {a} }}"),
        _ => format!("S^{} {a}", ["2", "1..3", "2..", "0..5"][random.usize(..4)]),
    }
}

fn random_diagram(random: &mut fastrand::Rng) -> String {
    let nodes = random.usize(1..7);
    let edge = |_| {
        let label = [
            "",
            " : S",
            " : V",
            " : \"a\"",
            " : \"b\"",
            " : '\"'",
            " : V | \"c\" S",
        ][random.usize(..7)];
        format!(
            "{} -> {}{label};",
            random.usize(..nodes),
            random.usize(..nodes)
        )
    };
    let edges: String = (0..2 * nodes).map(edge).collect();
    format!(
        "%diagram {{ start 0; end {} {}; {edges} }}",
        nodes - 1,
        random.usize(..nodes)
    )
}

#[test]
fn drawn_rules_keep_their_words_and_stay_unambiguous() {
    let mut random = fastrand::Rng::with_seed(8);
    for round in 0..200 {
        let body = if round % 2 == 0 {
            random_expression(&mut random, 3)
        } else {
            random_diagram(&mut random)
        };
        let original = grammar(&format!("S = {body} .\nV = \"v\" ."));
        let expected = words::<4>(&original.rules[0].body);
        let mut drawings = [Notation::Dot, Notation::Railroad]
            .map(|to| write(&original, to, &mut Vec::new()))
            .to_vec();
        if Figure::of(&original.rules[0].body) != Figure::Choice(Vec::new()) {
            let rules: Vec<_> = original.rules.iter().collect();
            drawings.extend([Pen::Ascii, Pen::Box].map(|pen| {
                railroad::draw(&original, &rules, pen, 40, &Limits::default()).unwrap()
            }));
        }
        for drawing in drawings {
            let back = grammar(&drawing);
            assert!(
                back.declarations.is_empty() && back.rules.len() == 2,
                "{drawing}"
            );
            let found = words::<4>(&back.rules[0].body);
            let differs = found
                .keys()
                .chain(expected.keys())
                .find(|word| found.contains_key(*word) != expected.contains_key(*word));
            assert_eq!(differs, None, "{body}\n{drawing}");
            assert!(
                found
                    .values()
                    .zip(expected.values())
                    .all(|(found, expected)| found <= expected),
                "{body}\n{drawing}"
            );
        }
    }
}

#[test]
fn a_list_is_one_loop_and_a_long_rule_is_continued() {
    let text = r#"call = name "(" [ argument { "," argument } ] ")" { "." name | "[" argument "]" } "->" result "!" .
        argument = name | "a".."z" . name = /[a-z]+/ ."#;
    insta::assert_snapshot!(write(&grammar(text), Notation::Railroad, &mut Vec::new()));
}

#[test]
fn the_styles_of_manuals_are_read() {
    means(
        r"
                            .-,----------.
           .-ALL------.     V            |   (1)
>>-SELECT--+----------+-------| column |-+--------->
           '-DISTINCT-'

>--FROM--table-name--+----------------+--><
                     '-ORDER BY--key--'

column

|--+-*----------+--|
   '-(--expr--)-'
",
        r#"start = SELECT [ ALL | DISTINCT ] column { "," column } FROM table-name [ ORDER BY key ] .
           column = "*" | "(" expr ")" ."#,
    );
    means(
        "list:\n       ┌─,────┐\n       ▼      │\n►►──(────item─┴──┬───┬──)──►◄\n                 ├─=─┤\n                 └─<─┘\n",
        r#"list = "(" item { "," item } [ "=" | "<" ] ")" ."#,
    );
    means(
        "sum  >>--+--> term -->+--><\n         ^            |\n         +----'+'-----+\n         |            |\n         `---- - -----'\n",
        r#"sum = term { ( "+" | "-" ) term } ."#,
    );
    means(
        "   .-+-AND-+-.\n   | '-OR--' |\n   V         |\n>>---test----+-><\n",
        "start = test { ( AND | OR ) test } .",
    );
    means(
        "S:\n  ╭──>──a──>──╮\n──┤           ├── c ──\n  ╰──>──b──>──╯\n",
        "S = ( a | b ) c .",
    );
    means(
        "     <-,----<\n>>-----item-+--><\n",
        r#"start = item { "," item } ."#,
    );
    means(
        "simple pair ::=\n      ╭───╮   ┌──────┐\n  ├───┤ ( ├───┤ item ├──┤\n      ╰───╯   └──────┘\n",
        r#"simple-pair = "(" item ."#,
    );
    means(
        "a: |--<b c>--[d]--(:=)--|\nd: o--x--y--o  // remark\nx = \"x\" .\ny --> /[0-9]+/ -->\n",
        r#"a = b-c d ":=" . d = x y . x = "x" . y = /[0-9]+/ ."#,
    );
}

fn warnings(text: &str) -> Vec<String> {
    let mut sources = Sources::default();
    let mut warnings = Vec::new();
    let file = sources.add("g", text);
    read(&sources, file, None, &Limits::default(), &mut warnings).unwrap();
    warnings
        .into_iter()
        .map(|warning| warning.message)
        .collect()
}

#[test]
fn the_file_tells_real_brackets_from_boxes() {
    let sure = [
        (
            "t:\n>>-+-(t)-+-><\n   '-nil-'\n",
            r#"t = "(" t ")" | nil ."#,
        ),
        (
            ">>-FLOAT-(digits)--COUNT--(*)--><",
            r#"start = FLOAT "(" digits ")" COUNT "(" "*" ")" ."#,
        ),
        (
            ">>-FLOAT--( digits )--><",
            r#"start = FLOAT "(" digits ")" ."#,
        ),
        (
            ">>-POINT(east,north)--(a, b)--><",
            r#"start = POINT "(" east "," north ")" "(" a "," b ")" ."#,
        ),
        (
            "row:\n-->-+-[ table cell ]-+-->\n    |                |\n    +-----( ; )<-----+\n",
            r#"row = table-cell { ";" table-cell } ."#,
        ),
        (
            "s: -->( ( )--[ s ]--( ) )--( ORDER BY )--(go)-->",
            r#"s = "(" s ")" ORDER BY go ."#,
        ),
        ("s: -->( go )-->", "s = go ."),
    ];
    for (drawn, written) in sure {
        means(drawn, written);
        assert_eq!(warnings(drawn), [""; 0], "{drawn}");
    }
    let doubtful = [
        (
            ">>--(size)--><",
            r#"start = "(" size ")" ."#,
            "parentheses are read as symbols",
        ),
        (
            "s: |--GO--(to)--|",
            "s = GO to .",
            "parentheses are read as a box",
        ),
        (
            "s: |--(+)--(s)--|",
            r#"s = "+" s ."#,
            "parentheses are read as a box",
        ),
        (
            ">>--AT--[ index ]--><",
            "start = AT index .",
            "brackets are read as a box",
        ),
    ];
    for (drawn, written, warning) in doubtful {
        means(drawn, written);
        assert!(
            matches!(&warnings(drawn)[..], [only] if only.contains(warning)),
            "{drawn}"
        );
    }
}

#[test]
fn underscores_are_track() {
    means(
        "
             _UP___    <_,_________
 >>__MOVE___|______|_____axis_name_|__ ___________ __>
            |_DOWN_|                  |_| speed |_|

 >__ _NOW___ __><
    |_LATER_|

 speed:
 |__FAST__|
",
        r#"start = MOVE [ UP | DOWN ] axis_name { "," axis_name } [ speed ] ( NOW | LATER ) . speed = FAST ."#,
    );
}

#[test]
fn typographic_quotes_are_corners_and_quotes() {
    means(
        "s:\n>>-+-”a”-+--‘b’--’c’--><\n   ‘-OFF-’\n",
        r#"s = ( "a" | OFF ) "b" "c" ."#,
    );
    assert!(warnings("s: >>--A--\"−\"--><")[0].contains("U+2212"));
}

#[test]
fn no_label_calls_a_diagram_with_no_name() {
    means(">>-FROM--start--><", "start-2 = FROM start .");
    means(
        ">>-FROM--start--><\n\nstart:\n|--ZERO--|",
        "start-2 = FROM start . start = ZERO .",
    );
    means("digraph { a -> b [label=start] }", "start-2 = start .");
    means(
        "digraph { i [shape=point]; i -> a [label=start]; a -> b [label=x] }",
        "start = x .",
    );
}

#[test]
fn an_edge_leads_where_its_arrowheads_point() {
    let graph = |edge| {
        format!(
            "digraph S {{ start=0; 2 [final=true]; 0 -> 1 [label=a]; 1 -> 2 [label=b]; {edge} }}"
        )
    };
    means(&graph("1 -> 2 [label=c, dir=back]"), "S = a b { c b } .");
    means(
        &graph("edge [dir=back]; 0 -> 3 -> 2 [label=c]"),
        "S = a b { c c a b } .",
    );
    means(&graph("2 -> 3 [label=c, dir=both]"), "S = a b { c c } .");
}

#[test]
fn a_label_is_a_keyword_unless_it_pairs_with_a_mark() {
    let graph = |first, second, last| {
        format!("digraph S {{ a [{first}]; b [label={second}]; c [{last}]; a -> b -> c }}")
    };
    means(
        &graph("shape=point", "loop", "label=exit"),
        "S = loop exit .",
    );
    means(
        &graph("label=start", "begin", "label=end"),
        "S = begin end .",
    );
    let marked = graph("label=Start", "go", "label=End");
    means(&marked, "S = go .");
    assert!(warnings(&marked).is_empty());
    assert!(warnings(&graph("label=enter", "the", "label=room"))[0].contains("mark the start"));
    assert!(
        warnings(&graph("shape=point", "go", "label=end, shape=doublecircle"))[0]
            .contains("mark the end")
    );
}

#[test]
fn a_loop_around_an_option_is_not_ambiguous() {
    means(
        "   .-------.\n   V       |\n>>---+---+-+-><\n     +-A-+\n     '-B-'\n",
        "start = { A | B } .",
    );
}

#[test]
fn tracks_cross_and_jump_into_loops() {
    means(
        "
>>--+--a--+--b--+--c--+--><
    |     ^     |     |
    |     '-----|--d--'
    '--e--------'
",
        "start = ( a b | e ) c { d b c } .",
    );
}

#[test]
fn the_habits_of_graphviz_users_are_read() {
    means(
        r#"# 1 "generated"
        digraph number { rankdir=LR; node [shape=doublecircle]; whole, part
          node [shape=circle] __start0 [shape=none label=""]
          __start0 -> s; s -> t [label="+,-"]; s -> t [label=<&epsilon;>]
          t -> whole [label=digit] whole -> whole [label="digit"]
          whole:e -> point [label="."]; edge [label="digit"]; {point part} -> part /* done */ }
        digit = /[0-9]/ ."#,
        r#"number = [ "+" | "-" ] digit+ [ "." digit+ ] . digit = /[0-9]/ ."#,
    );
    means(
        r#"digraph G {
          subgraph cluster_0 { label="block"
            start -> b -> stmt -> e -> end; stmt -> semi -> stmt
            b [label=begin]; e [label=end]; semi [label=";"]; stmt [shape=box]; { rank=same; semi; stmt } }
          subgraph stmt { in [shape=point]; out [shape=point]
            in -> { a b } -> { "'c'" block } -> out }
        }"#,
        r#"block = begin stmt { ";" stmt } end . stmt = ( a | b ) ( "c" | block ) ."#,
    );
    means(
        r#"digraph A { 1 -> 2 [label="\"a\" B*"]; 2 -> 1 [label="','"]; 2 [peripheries=2] }
           digraph B { start=y; x -> y [label="<="]; y -> x [label="/\d+/"]; x [final=true] }"#,
        r#"A = "a" B* { "," "a" B* } . B = /\d+/ { "<=" /\d+/ } ."#,
    );
}

#[test]
fn line_art_in_a_document_is_no_diagram() {
    let rules: String = (0..6)
        .map(|i| format!("a{i} ::= 'x' a{}\n", i + 1))
        .collect();
    let document = grammar(&format!(
        "Layout\n|--- header ---|-- body\n|--- tail -----|\n\n{rules}"
    ));
    assert_eq!(document.rules.len(), 6);
    let broken = try_read("S:\n|--+--\"=\"--+--|\n   '--B-----'\nB = \"b\" .").unwrap_err();
    assert!(broken.contains("g:3:"), "{broken}");
}

#[test]
fn equal_edges_stay_two_paths() {
    means(
        r#"digraph S { 0 -> 1 [label=a]; 0 -> 2 [label=a]; 1 -> 3; 2 -> 3 }"#,
        "S = a | a .",
    );
    means("S: >>--+--a--+--><\n       '--a--'", "S = a | a .");
}

#[test]
fn a_strict_graph_has_one_edge_between_two_nodes() {
    means(
        r#"strict digraph S { 0 -> 1 [label="'a'"]; 0 -> 1 [label="'b'"] }"#,
        r#"S = "b" ."#,
    );
}

#[test]
fn a_broken_drawing_gets_its_place() {
    let broken = [
        ">>--+--A--+--><\n    '--B---'",
        ">>--+--A--+--><",
        ">>--A--  --B--><",
        ">>--+--A--+--><\n    '--B  '",
        ">>--A--B--",
        ">>--A-->\n\nb:\n>>--B--><",
        ">>--A--<--B--><",
        ">>--\"A--><",
        ">>--A--><\n\n>>--B--><",
        "►►──┬──A──┬──►◄\n    │     │\n    └──B──",
        "digraph S { a -> }",
        "digraph S { a -> b [label=\"x\"; }",
        "digraph S { a -> b [label=x]; b -> a [label=y]",
        "digraph S { a -> b [label=x]; b -> a [label=y] }",
        "digraph S { a -> b [label=\"( 'x'\"] }",
        "graph S { a -- b }",
    ];
    insta::assert_snapshot!(broken.map(|text| try_read(text).unwrap_err()).join("\n\n"));
}

#[test]
fn damaged_and_deep_diagrams_never_panic() {
    let mut random = fastrand::Rng::with_seed(9);
    let marks: Vec<char> = "-+|'’_()  .<>V^\"`/ \n\t{}[]─│┼é漢".chars().collect();
    for round in 0..300 {
        let original = grammar(&format!("S = {} .", random_diagram(&mut random)));
        let to = if round % 3 == 0 {
            Notation::Dot
        } else {
            Notation::Railroad
        };
        let mut text: Vec<char> = write(&original, to, &mut Vec::new()).chars().collect();
        for _ in 0..3 {
            let at = random.usize(..text.len());
            text[at] = marks[random.usize(..marks.len())];
        }
        if let Ok(grammar) = try_read(&text.into_iter().collect::<String>()) {
            write(&grammar, to, &mut Vec::new());
        }
    }
    let braces = try_read(&format!("digraph S {}", "{".repeat(100_000))).unwrap_err();
    assert!(braces.contains("levels of nesting"), "{}", &braces[..200]);
    let nest: String = (0..3000)
        .map(|i| format!("{i} -> {} : \"a\"; {i} -> e;", i + 1))
        .collect();
    let deep = grammar(&format!("S = %diagram {{ start 0; end e; {nest} }} ."));
    assert!(matches!(
        Figure::of(&deep.rules[0].body),
        Figure::Net { .. } | Figure::Sequence(_)
    ));
}
