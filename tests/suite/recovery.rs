//! Recovery: one error for one fault, and a tree that is a sentence whatever the input.

use std::fs;
use std::ops::Range;
use std::path::PathBuf;

use fastrand::Rng;
use serde_json::Value;

use crate::random::{count, grammar};
use crate::reports::report;
use crate::support::{Folder, files, optional, repo, shared};

/// The leaves and the skipped pieces of a tree, in order.
fn pieces(tree: &Value) -> Vec<&Value> {
    match tree
        .as_array()
        .or(tree["items"].as_array())
        .or(tree["rounds"].as_array())
    {
        Some(items) => items.iter().flat_map(pieces).collect(),
        None => vec![tree],
    }
}

/// The number of errors, and the mended tokens with `+` before those made up and `-` before what is skipped.
fn mended(grammar: &str, input: &str) -> (usize, String) {
    let run = Folder::with_grammar(grammar).elr_with_input(
        &["parse", "g.elr", "--engine", "lr", "--format", "json"],
        input,
    );
    let object = run
        .objects()
        .pop()
        .unwrap_or_else(|| panic!("{}", run.stderr));
    let word = |piece: &Value| match (
        piece["skipped"].as_str(),
        piece["token"].as_str(),
        piece["text"].as_str(),
    ) {
        (Some(text), ..) => format!("-{text}"),
        (_, Some(name), Some("")) | (_, _, Some(name)) => {
            format!("{}{name}", if piece["missing"] == true { "+" } else { "" })
        }
        _ => "no tree".into(),
    };
    let words: Vec<_> = pieces(&object["tree"]).into_iter().map(word).collect();
    (object["errors"].as_array().unwrap().len(), words.join(" "))
}

#[track_caller]
fn check(grammar: &str, input: &str, errors: usize, tokens: &str) {
    assert_eq!(mended(grammar, input), (errors, tokens.to_owned()));
}

const BLOCKS: &str = r#"
    Block = { name "=" Sum ";" | "if" Sum "then" Block "end" } .
    Sum = Term { "*" Term } .
    Term = name | "(" Sum ")" .
    name = /[a-z]+/ .
"#;

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    check(BLOCKS, "a = b c = d;", 1, "a = b +; c = d ;");
    check(BLOCKS, "a = = b;", 1, "a = -= b ;");
    check(
        BLOCKS,
        "if a than b = c; end",
        1,
        "if a +then -than b = c ; end",
    );
    check(
        BLOCKS,
        "a b; c = d; e = (f; g = h;",
        2,
        "a += b ; c = d ; e = ( f +) ; g = h ;",
    );
}

#[test]
fn an_edit_may_lie_before_the_error() {
    check(
        BLOCKS,
        "fi a then b = c; end",
        1,
        "+if -fi a then b = c ; end",
    );
}

#[test]
fn junk_is_skipped_up_to_a_token_that_the_continuation_leads_to() {
    check(
        BLOCKS,
        "a = ((b ? ? = ; c = d;",
        1,
        "a = ( ( b +) +) -? ? = ; c = d ;",
    );
    check(
        BLOCKS,
        "if a then if (b",
        1,
        "if a then if ( b +) +then +end +end",
    );
    check(BLOCKS, "? ? ?", 1, "-? ? ?");
}

#[test]
fn declared_tokens_are_the_only_anchors() {
    let input = "a = ? ? b * c; d = e;";
    check(BLOCKS, input, 1, "a = -? ? b * c ; d = e ;");
    check(
        &format!("%recover \";\"\n{BLOCKS}"),
        input,
        1,
        "a = +name -? ? b * c ; d = e ;",
    );
}

#[test]
fn the_continuation_yields_to_declarations() {
    let dangling =
        "%shift \"else\" in S\nT = \"(\" S \"else\" \")\" . S = \"x\" | \"if\" S [\"else\" S] .";
    check(dangling, "( if", 1, "( if +x +else +x +else +)");
    let chain =
        "%nonassoc \"<\"\nS = E \"<\" \"!\" | E \"a\" \"b\" \"c\" . E = E \"<\" E | \"n\" .";
    check(chain, "n < n", 1, "n < n +a +b +c");
}

#[test]
fn the_continuation_follows_every_branch_of_a_look_ahead() {
    check(
        r#"S = L "," "z" . L = "x" [ "," L ] ."#,
        "x , x",
        1,
        "x , x +, +z",
    );
}

#[test]
fn a_made_up_bracket_counts_for_the_layout() {
    let grammar =
        "%indent NL IN OUT \"(\" \")\"\nS = { \"f\" \"(\" \")\" NL | \"g\" NL IN S OUT } .";
    check(
        grammar,
        "f(\ng\n  f()\n",
        1,
        "f ( +) NL g NL IN f ( ) NL OUT",
    );
}

#[test]
fn a_sentence_that_is_too_long_is_not_made_up() {
    let rules: String = (0..40)
        .map(|i| format!("R{i} = R{0} R{0} .\n", i + 1))
        .collect();
    check(&format!("{rules}R40 = \"a\" ."), "a", 1, "no tree");
}

#[test]
fn any_input_becomes_a_sentence_and_loses_no_text() {
    let (mut rng, mut checked) = (Rng::with_seed(6), 0);
    for _ in 0..count(80) {
        let grammar = grammar(&mut rng);
        let folder = Folder::with_grammar(&grammar);
        let mut input = || {
            (0..rng.usize(..24))
                .map(|_| rng.choice(["a", "b", "c", "?"]).unwrap())
                .collect::<Vec<_>>()
        };
        let inputs: Vec<String> = (0..12).map(|_| input().join(" ")).collect();
        let flags = ["g.elr", "--engine", "lr", "--format", "json"];
        let run = folder.parse_all(
            &flags,
            &inputs.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert!(run.status <= 1, "{grammar}{}", run.stderr);
        let mut sentences = Vec::new();
        for (object, input) in run.objects().iter().zip(&inputs) {
            let pieces = pieces(&object["tree"]);
            let real = pieces.iter().filter(|piece| piece["missing"] != true);
            let real: Vec<_> = real
                .filter_map(|piece| piece["text"].as_str().or(piece["skipped"].as_str()))
                .collect();
            assert_eq!(real.join(" "), *input, "{grammar}");
            sentences.push(
                pieces
                    .iter()
                    .filter_map(|piece| piece["text"].as_str())
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
        if !sentences.is_empty() {
            folder
                .parse_all(
                    &flags,
                    &sentences.iter().map(String::as_str).collect::<Vec<_>>(),
                )
                .success();
            checked += 1;
        }
    }
    assert!(checked >= 5, "{checked}");
}

/// The places of the tokens in a line of `--format json`, which nests too deeply for `serde_json`.
fn token_places(line: &str) -> Vec<Range<usize>> {
    let place = |rest: &str| {
        let (start, rest) = rest.split_once(r#","end":"#)?;
        Some(start.parse().ok()?..rest.split_once('}')?.0.parse().ok()?)
    };
    line.split(r#"","start":"#)
        .filter_map(place)
        .filter(|place| !place.is_empty())
        .collect()
}

/// Deletes a token, or puts another of the same text before it or in its place.
fn edit(text: &str, tokens: &[Range<usize>], rng: &mut Rng) -> String {
    let (at, other) = (
        rng.choice(tokens).unwrap(),
        &text[rng.choice(tokens).unwrap().clone()],
    );
    let (new, resume) = rng
        .choice([("", at.end), (other, at.start), (other, at.end)])
        .unwrap();
    format!("{} {new} {}", &text[..at.start], &text[resume..])
}

/// Of the edits that break a file of at most `largest` bytes, nine in ten have to give one error.
fn one_fault_gives_one_error(
    grammar: Option<Vec<String>>,
    folder: Option<PathBuf>,
    extension: &str,
    edits: usize,
    largest: usize,
) {
    let (Some(grammar), Some(folder)) = (grammar, folder) else {
        return;
    };
    let parse = |format, texts: &[String]| {
        let arguments: Vec<_> = grammar
            .iter()
            .map(String::as_str)
            .chain(["--format", format])
            .collect();
        Folder::new().parse_all(
            &arguments,
            &texts.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    };
    let texts = files(&folder, &[extension])
        .into_iter()
        .filter_map(|file| fs::read_to_string(file).ok());
    let texts: Vec<_> = texts.filter(|text| text.len() <= largest).collect();
    let trees = parse("json", &texts).stdout;
    let sound = texts
        .iter()
        .zip(trees.lines())
        .filter(|(_, line)| line.ends_with(r#""errors":[]}"#));
    let sound: Vec<_> = sound
        .map(|(text, line)| (text, token_places(line)))
        .filter(|it| !it.1.is_empty())
        .collect();
    let mut rng = Rng::with_seed(6);
    let edited: Vec<_> = sound
        .iter()
        .cycle()
        .take(edits)
        .map(|(text, tokens)| edit(text, tokens, &mut rng))
        .collect();
    let messages = parse("none", &edited).stderr;
    let errors: Vec<_> = (0..edits)
        .map(|i| messages.matches(&format!("--> input{i}:")).count())
        .collect();
    let [broken, single] =
        [1..=usize::MAX, 1..=1].map(|range| errors.iter().filter(|n| range.contains(n)).count());
    let total: usize = errors.iter().sum();
    println!(
        "{extension}: {} files, {broken} broken by {edits} edits, {single} with one error, {total} errors",
        sound.len()
    );
    assert!(
        2 * broken > edits && 10 * single >= 9 * broken,
        "{extension}: {single} of {broken}"
    );
}

fn real_files(edits: usize, largest: usize) {
    let json = Some(vec![repo("ebnf-grammars/json.elr")]);
    one_fault_gives_one_error(
        json,
        optional("/usr/share/iso-codes/json"),
        "json",
        edits,
        largest,
    );
    one_fault_gives_one_error(
        report("lua54.ebnf", "lua"),
        optional("/usr/share/lua/5.1/pl"),
        "lua",
        edits,
        largest,
    );
    let turtle = shared("reports/inputs/turtle/accept");
    one_fault_gives_one_error(
        report("turtle.ebnf", "turtle"),
        turtle,
        "ttl",
        edits,
        largest,
    );
}

#[test]
fn one_edit_of_a_small_real_file_gives_one_error() {
    real_files(100, 8000);
}

#[test]
#[ignore = "gives the figures of doc/errors.md, and is slow"]
fn one_edit_of_any_real_file_gives_one_error() {
    real_files(1000, usize::MAX);
}
