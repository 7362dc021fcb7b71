//! Parameters, lookahead restrictions and ordered choice mean the same to every engine.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::Folder;

/// Whether each input is accepted. `options` start with the grammar.
pub fn verdicts(folder: &Folder, options: &[&str], inputs: &[&str]) -> Vec<bool> {
    let run = folder.parse_all(&[options, &["--format", "json"]].concat(), inputs);
    // The trees of real files are too deep to be read as values.
    let results: Vec<&str> = run.stdout.lines().collect();
    assert_eq!(results.len(), inputs.len(), "{}", run.stderr);
    let is_clean = |result: &&str| result.contains(r#","errors":[]"#);
    results.iter().map(is_clean).collect()
}

#[track_caller]
pub fn decides(folder: &Folder, options: &[&str], accepted: &[&str], rejected: &[&str]) {
    let inputs = [accepted, rejected].concat();
    for (index, verdict) in verdicts(folder, options, &inputs).into_iter().enumerate() {
        assert_eq!(
            verdict,
            index < accepted.len(),
            "{options:?} on {:?}",
            inputs[index]
        );
    }
}

#[track_caller]
fn all_engines_decide(grammar: &str, engines: &[&str], accepted: &[&str], rejected: &[&str]) {
    let folder = Folder::with_grammar(grammar);
    let trees =
        |engine| folder.parse_all(&["g.elr", "--format", "sexp", "--engine", engine], accepted);
    let expected = trees("earley").success();
    for engine in [&["earley", "glr"], engines].concat() {
        decides(&folder, &["g.elr", "--engine", engine], accepted, rejected);
        assert_eq!(trees(engine).success(), expected, "{engine}");
    }
    // The grammar says the same after a way through the writer.
    folder.write(
        "again.elr",
        folder.elr(&["convert", "g.elr", "--to", "elr"]).success(),
    );
    decides(&folder, &["again.elr"], accepted, rejected);
}

#[test]
fn flags_switch_alternatives() {
    let grammar = r#"
        Top = "(" List[+In] ")" | List .
        List[In] = Item[?In] { "," Item[?In] } .
        Item[In] = [+In] "in" | [~In] "out" | "x" | "[" List[~In] "]" ."#;
    let accepted = ["(x, in)", "x, out", "([out], in)"];
    all_engines_decide(
        grammar,
        &["lr", "ll"],
        &accepted,
        &["x, in", "(out)", "([in])"],
    );
    let folder = Folder::with_grammar(grammar);
    folder.write(
        "g.ebnf",
        folder.elr(&["convert", "g.elr", "--to", "w3c"]).success(),
    );
    decides(
        &folder,
        &["g.ebnf"],
        &accepted,
        &["x, in", "(out)", "([in])"],
    );
}

#[test]
fn symbols_are_arguments_also_of_recursive_rules_and_tokens() {
    let grammar = r#"
        %token word
        Top = List<Tree<( "a" | word )>, ";"> .
        List<X, Separator> = X { Separator X } .
        Tree<X> = X | "(" List<Tree<X>, ","> ")" .
        word = List<Other<"x">, "-"> Other<"y"> .
        Other<C> = %[x-z] - C ."#;
    let accepted = ["a", "(a, (y-zx)); a"];
    all_engines_decide(
        grammar,
        &["lr", "ll"],
        &accepted,
        &["()", "a, a", "xx", "yy"],
    );
}

#[test]
fn lookaheads_reach_into_calls_and_past_the_end_of_their_rule() {
    let grammar = r#"
        %soft "let"
        Top = { Statement } .
        Statement = "{" "}" | !( "{" | "let" "[" ) Value ";" | Type | "type" "{" "=" "}" .
        Type = "type" !"{" | "end" &end-of-input .
        Value = ( name | "{" "}" ) { "[" Value "]" } .
        name = /[a-z]+/ ."#;
    let accepted = ["a[{}];", "let;", "a[let[b]];", "type type {=}", "{} end"];
    all_engines_decide(
        grammar,
        &["lr"],
        &accepted,
        &["{};", "let[a];", "type {}", "end {}"],
    );
}

#[test]
fn a_soft_keyword_does_not_slip_past_as_a_name() {
    for choice in ["", "%glr"] {
        let grammar = format!(
            r#"%soft
            {choice}
            S = "fragment" !( "on" | "null" ) name "on" name | "is" &"null" name . name = /[a-z]+/ ."#
        );
        let accepted = [
            "fragment fragment on on",
            "fragment only on null",
            "is null",
        ];
        let rejected = ["fragment on on x", "fragment null on x", "is on"];
        all_engines_decide(&grammar, &["lr", "ll"], &accepted, &rejected);
    }
}

#[test]
fn a_soft_keyword_is_a_name_to_a_lookahead_wherever_it_stands() {
    let grammar = r#"%soft
        S = A [ "or" A ] | "not" !"or" name | "(" A %sameline name ")" .
        A = "/" !name | "-" . name = /[a-z]+/ ."#;
    let accepted = ["/", "- or /", "not\nx", "(- or)"];
    let rejected = ["/ or /", "/\nor /", "not\nor", "(-\nor)"];
    all_engines_decide(grammar, &["lr"], &accepted, &rejected);
}

#[test]
fn adjacent_rules_skip_nothing_between_their_items() {
    let grammar = r#"
        %skip /\s+/ comment
        %contextual text
        %adjacent Tag Attributes Path
        Value      = Tag | Path | "(" Value { "," Value } ")" .
        Tag        = "<" name Attributes ">" { text | Content } "</>" .
        Attributes = { blank [ name "=" name ] } .
        Content    = Tag | "{" Value "}" .
        Path       = ( "/" | "." )+ .
        name = /[a-z]+/ . blank = / +/ . text = /[^<{]+/ . comment = %nested("(:", ":)") ."#;
    let accepted = [
        " ( <a></> (: c :) , ./. ) ",
        "<a b=c  d=e >  <b></> </>",
        "<a>(: no comment</>",
        "<a>{ (: c :) ./ }(: x :)</>",
    ];
    let rejected = ["< a></>", "<a b =c></>", "<a(: c :)></>", "<a\n></>", ". /"];
    all_engines_decide(grammar, &["lr"], &accepted, &rejected);

    let folder = Folder::with_grammar(grammar);
    let run = folder.parse_all(&["g.elr", "--format", "sexp"], &["<a> (: x :) </>"]);
    assert!(run.success().contains(r#"(text " (: x :) ")"#));
    let run = folder.parse_all(&["g.elr", "--format", "json"], &["<  a></>"]);
    let error = &run.objects()[0]["errors"][0];
    assert_eq!((&error["start"], &error["end"]), (&1.into(), &3.into()));
    assert_eq!(
        error["message"],
        "expected name, found `  `, where no gap is allowed"
    );
}

#[test]
fn an_adjacent_rule_that_starts_with_an_empty_call_gets_a_warning() {
    let grammar = "%adjacent N\nS = \"=\" N .\nN = Sign \"1\" \"!\" .\nSign = [ \"-\" ] .";
    let folder = Folder::with_grammar(grammar);
    let warnings = folder.elr(&["check", "g.elr"]).stderr;
    assert!(
        warnings.contains("text is skipped behind this"),
        "{warnings}"
    );
    decides(&folder, &["g.elr"], &["= 1!", "= -1!"], &["= 1 !"]);
}

#[test]
fn a_token_is_not_inserted_at_the_end_of_an_excepted_call() {
    let grammar = r#"
        %insert ";" before line-start end-of-input
        %insert ";" except Declaration in Loop
        S = { Declaration | Loop } .
        Loop = "for" "(" Declaration name ")" name ";" .
        Declaration = "let" Binding . Binding = name ";" . name = /[a-z]+/ ."#;
    let accepted = ["let a\nlet b", "for (let a; b) c\nlet d"];
    all_engines_decide(grammar, &["lr"], &accepted, &["for (let a\nb) c"]);
}

#[test]
fn a_token_is_inserted_before_the_front_of_a_longer_one_that_cannot_follow() {
    let grammar = r#"
        %insert ";" before "}"
        S = { Block | "`" Block tail } . Block = "{" { name ";" } "}" .
        name = /[a-z]+/ . tail = /\}[^`]*`/ ."#;
    all_engines_decide(grammar, &["lr"], &["{ a } `{ b }} c`"], &["{ a b }"]);
}

#[test]
fn a_declared_tie_lets_a_named_token_win_where_it_can_follow() {
    let grammar = r#"
        %tie pattern over "*"
        S = "/" ( pattern | "*" "!" ) | "-" "*" . pattern = /\*|\*:[a-z]+/ ."#;
    all_engines_decide(grammar, &["lr", "ll"], &["/ *", "/ *:a", "- *"], &["/ * !"]);
}

#[test]
fn line_ends_are_forbidden_beside_tokens_and_between_rules() {
    let grammar = r##"
        %skip /\s+/ /#.*/
        %longest "++"
        S = { "throw" %sameline A | A %sameline "++" | "(" A %sameline A ")" | "throw" ";" } .
        A = name . name = /[a-z]+/ ."##;
    let accepted = ["throw a\nb++\n", "throw\n;", "(\na b\n)"];
    let rejected = [
        "throw\na",
        "throw # c\na",
        "a\n++",
        "(a\nb)",
        "throw\ra",
        "a\u{2028}++",
    ];
    all_engines_decide(grammar, &["lr", "ll"], &accepted, &rejected);
}

#[test]
fn lookaheads_in_tokens_look_at_characters() {
    let grammar = r#"
        %token int text
        S = { int | text | "." | "x" } .
        int = %[0-9]+ !%[.x] | "0x" .
        text = "<" { "$" !"{" | !"->" %[a-z{>-] } "->" ."#;
    let accepted = ["1 . 2 x", "0x.", "<a$b{->", "<$$->"];
    all_engines_decide(
        grammar,
        &["lr"],
        &accepted,
        &["1.", "12x", "<${->", "<a->b->"],
    );
}

#[test]
fn an_option_at_the_very_start_is_tried_first() {
    let grammar = r#"%ordered
        S = [ "a"+ "b" ] Nothing "a" . Nothing = [ "c" ] ."#;
    all_engines_decide(grammar, &[], &["a b a", "a"], &["a b"]);
}

#[test]
fn faults_are_told_at_the_rule_as_written() {
    let grammars = [
        r#"S = A[+X] . A[Y] = [+Y] "a" | "b" ."#,
        r#"S = A[?Y] . A[Y] = "a" ."#,
        r#"S = L<"a"> . L<X, Y> = X Y ."#,
        r#"S = T<"a"> . T<X> = X | T<( X X )> ."#,
        r#"S = L<"a", "b" . L<X, Y> = X Y ."#,
        r#"S = !"a" "a" ."#,
        r#"S = "b" | A "b" . A = "a" !"b" ."#,
        r#"S = !A "(" "x" | A . A = "(" A ")" | "y" ."#,
        r#"S = E[+F] ";" E . E[F] = E[?F] "+" E[?F] | [+F] "f" | "x" ."#,
        "%token t\nS = t . t = \"a\" !\"bc\" .",
        "%ordered\nS = A \"b\" | A \"c\" . A = \"a\"+ .",
    ];
    let transcripts = grammars.map(|grammar| {
        let folder = Folder::with_grammar(grammar);
        folder
            .elr(&["check", "g.elr", "--limit", "automaton-size=5000"])
            .transcript()
    });
    insta::assert_snapshot!(transcripts.join("\n\n"));
}

/// An expression over `a`, `b` and `c` that calls only later rules, so that matching it ends.
enum Expr {
    Letter(u8),
    Call(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Option(Box<Expr>),
    Repeat(Box<Expr>),
    Lookahead(bool, Box<Expr>),
}

const RULES: usize = 3;

impl Expr {
    fn random(rng: &mut Rng, rule: usize, depth: usize) -> Self {
        let mut part = || Self::random(rng, rule, depth.saturating_sub(1));
        if depth == 0 {
            return match rng.usize(..4) {
                0 if rule + 1 < RULES => Self::Call(rng.usize(rule + 1..RULES)),
                _ => Self::Letter(rng.u8(b'a'..=b'c')),
            };
        }
        let (one, other) = (part(), part());
        match rng.usize(..9) {
            0 | 1 => Self::Sequence(vec![one, other]),
            2 | 3 => Self::Choice(vec![one, other]),
            4 => Self::Option(Box::new(one)),
            5 => Self::Repeat(Box::new(Self::Sequence(vec![
                Self::random(rng, RULES, 0),
                one,
            ]))),
            6 => Self::Sequence(vec![
                Self::Lookahead(rng.u8(..4) == 0, Box::new(one)),
                other,
            ]),
            7 => Self::Sequence(vec![
                other,
                Self::Lookahead(rng.u8(..4) == 0, Box::new(one)),
            ]),
            _ => one,
        }
    }

    fn text(&self) -> String {
        let all =
            |parts: &[Self], sign| parts.iter().map(Self::text).collect::<Vec<_>>().join(sign);
        match self {
            Self::Letter(letter) => format!("\"{}\"", char::from(*letter)),
            Self::Call(rule) => format!("R{rule}"),
            Self::Sequence(items) => format!("( {} )", all(items, " ")),
            Self::Choice(alternatives) => format!("( {} )", all(alternatives, " | ")),
            Self::Option(body) => format!("[ {} ]", body.text()),
            Self::Repeat(body) => format!("{{ {} }}", body.text()),
            Self::Lookahead(true, body) => format!("( &{} )", body.text()),
            Self::Lookahead(false, body) => format!("( !{} )", body.text()),
        }
    }
}

/// The definition of matching, by trying everything.
struct Matcher<'m> {
    rules: &'m [Expr],
    input: &'m [u8],
    is_ordered: bool,
}

impl Matcher<'_> {
    fn ends(&self, expr: &Expr, at: usize) -> BTreeSet<usize> {
        let here = BTreeSet::from([at]);
        let either = |first: BTreeSet<usize>, second: BTreeSet<usize>| {
            if self.is_ordered && !first.is_empty() {
                first
            } else {
                &first | &second
            }
        };
        let from = |starts: BTreeSet<usize>, next: &Expr| -> BTreeSet<usize> {
            starts
                .into_iter()
                .flat_map(|at| self.ends(next, at))
                .collect()
        };
        match expr {
            Expr::Letter(letter) if self.input.get(at) == Some(letter) => BTreeSet::from([at + 1]),
            Expr::Call(rule) => self.ends(&self.rules[*rule], at),
            Expr::Sequence(items) => items.iter().fold(here, from),
            Expr::Choice(all) => all
                .iter()
                .map(|one| self.ends(one, at))
                .reduce(either)
                .unwrap(),
            Expr::Option(body) => either(self.ends(body, at), here),
            Expr::Repeat(body) => either(from(self.ends(body, at), expr), here),
            Expr::Lookahead(wanted, body) if self.ends(body, at).is_empty() != *wanted => here,
            _ => BTreeSet::new(),
        }
    }
}

/// Compares elr with the definition on all short inputs. Gives how many grammars were compared.
fn agrees_on_random_grammars(is_ordered: bool) -> usize {
    let mut inputs = vec![String::new()];
    for shorter in 0..40 {
        inputs.extend(["a", "b", "c"].map(|letter| format!("{}{letter}", inputs[shorter])));
    }
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
    let mut compared = 0;
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let rules: Vec<Expr> = (0..RULES)
            .map(|rule| Expr::random(&mut rng, rule, 3 - rule))
            .collect();
        let texts = (0..)
            .zip(&rules)
            .map(|(i, body)| format!("R{i} = {} .\n", body.text()));
        let grammar =
            String::from(if is_ordered { "%ordered\n" } else { "" }) + &texts.collect::<String>();
        let matches = |input: &&str| {
            let input = input.as_bytes();
            let matcher = Matcher {
                rules: &rules,
                input,
                is_ordered,
            };
            matcher.ends(&rules[0], 0).contains(&input.len())
        };
        let expected: Vec<bool> = inputs.iter().map(matches).collect();
        let folder = Folder::with_grammar(&grammar);
        let messages = folder.elr(&["check", "g.elr"]).stderr;
        if messages.contains("error: restrictions leave no input") {
            assert!(!expected.contains(&true), "{grammar}");
        } else if !messages.contains("than by a PEG") {
            let engine = ["glr", "earley"][seed as usize % 2];
            assert_eq!(
                verdicts(&folder, &["g.elr", "--engine", engine], &inputs),
                expected,
                "{grammar}"
            );
            compared += 1;
        }
    }
    compared
}

const SEEDS: u64 = 30;

#[test]
fn random_lookaheads_mean_what_they_say() {
    assert!(agrees_on_random_grammars(false) > 15);
}

#[test]
fn random_ordered_grammars_are_pegs_unless_a_warning_says_otherwise() {
    assert!(agrees_on_random_grammars(true) > 12);
}
