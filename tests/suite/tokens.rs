//! What the lexer does for real languages, and what declarations do to rules.

use crate::support::Folder;

/// The leaves of the tree of `input` with a blank between them, or the offset of its first error.
fn leaves(grammar: &str, input: &str) -> Result<String, u64> {
    fn collect<'v>(value: &'v serde_json::Value, out: &mut Vec<&'v str>) {
        let children = [value, &value["items"], &value["rounds"]]
            .into_iter()
            .filter_map(|list| list.as_array())
            .flatten();
        out.extend(value["text"].as_str().map(|text| {
            if text.is_empty() {
                value["token"].as_str().unwrap()
            } else {
                text
            }
        }));
        children.for_each(|child| collect(child, out));
    }
    let run = Folder::with_grammar(grammar)
        .parse_all(&["g.elr", "--format", "json", "--engine", "lr"], &[input]);
    let object = run
        .objects()
        .pop()
        .unwrap_or_else(|| panic!("{}", run.stderr));
    let mut out = Vec::new();
    collect(&object["tree"], &mut out);
    object["errors"][0]["start"]
        .as_u64()
        .map_or(Ok(out.join(" ")), Err)
}

#[track_caller]
fn check(grammar: &str, cases: &[(&str, Result<&str, u64>)]) {
    for (input, expected) in cases {
        assert_eq!(
            leaves(grammar, input),
            expected.map(str::to_owned),
            "on {input:?}"
        );
    }
}

#[test]
fn soft_keywords_are_names_where_they_cannot_follow() {
    let grammar = "%soft \"match\"\nS = \"match\" id | \"let\" id .\nid = /[a-z]+/ .";
    check(
        grammar,
        &[
            ("match match", Ok("match match")),
            ("match let", Err(6)),
            ("matchx", Err(0)),
        ],
    );
}

#[test]
fn a_token_that_only_spells_a_word_is_a_keyword() {
    let rules = "%token IF\nS = IF id | id \"=\" id .\nid = /[a-z]+/ .\nIF = \"if\" .";
    check(
        rules,
        &[
            ("if x", Ok("if x")),
            ("iffy", Err(4)),
            ("x = if", Err(4)),
            ("iffy = x", Ok("iffy = x")),
        ],
    );
    check(
        &format!("%soft IF\n{rules}"),
        &[
            ("if if", Ok("if if")),
            ("x = if", Ok("x = if")),
            ("iffy", Err(4)),
        ],
    );
}

#[test]
fn longest_makes_a_token_win_where_it_cannot_follow() {
    let rules = "S = iri | id { ( \"<\" | \">\" ) id } | \"if\" \"if\" .\nid = /[a-z]+/ .\niri = /<[a-z]+>/ .";
    check(rules, &[("a<b>c", Ok("a < b > c"))]);
    for declaration in ["%longest iri", "%longest"] {
        let cases = [
            ("a<b>c", Err(1)),
            ("a< b>c", Ok("a < b > c")),
            ("<b>", Ok("<b>")),
            ("a<if", Ok("a < if")),
        ];
        check(&format!("%soft\n{declaration}\n{rules}"), &cases);
    }
}

#[test]
fn a_contextual_token_makes_no_keywords() {
    let rules = "S = \"f\" \"(\" id \")\" secret .\nid = /[a-z]+/ .\nsecret = /\\S+/ .";
    check(
        rules,
        &[("f ( a ) x", Ok("f ( a ) x")), ("f (a) x", Err(2))],
    );
    insta::assert_snapshot!(Folder::with_grammar(rules).elr(&["check", "g.elr"]).stderr);
    let grammar = format!("%contextual secret\n{rules}");
    check(
        &grammar,
        &[
            ("f (a) x", Ok("f ( a ) x")),
            ("f(a)(", Ok("f ( a ) (")),
            ("f (f) x", Err(3)),
        ],
    );
    assert_eq!(
        Folder::with_grammar(&grammar)
            .elr(&["check", "g.elr"])
            .stderr,
        ""
    );
}

#[test]
fn a_token_that_another_always_beats_gets_a_warning() {
    let check = |rule: &str| {
        Folder::with_grammar(&format!("{rule}\nA = /[a-z]+/ .\nB = /[a-f]+/ ."))
            .elr(&["check", "g.elr"])
    };
    insta::assert_snapshot!(check("S = A \"1\" | B \"2\" .").stderr);
    assert_eq!(check("S = A \"=\" B .").stderr, "");
}

#[test]
fn a_declaration_that_settles_a_second_conflict_gets_a_warning() {
    let grammar =
        "%shift \"else\" in S\nS = \"if\" S [ \"else\" S ]\n  | \"try\" [ \"else\" \"raise\" ] .";
    insta::assert_snapshot!(
        Folder::with_grammar(grammar)
            .elr(&["check", "g.elr"])
            .stderr
    );
}

#[test]
fn a_declaration_with_no_token_holds_for_all() {
    let grammar = "%reduce in B\nS = \"x\" [ B ] ( \";\" | \".\" ) .\nB = { \"y\" } .";
    let run = Folder::with_grammar(grammar).parse_all(
        &["g.elr", "--format", "sexp", "--engine", "lr"],
        &["x;", "x."],
    );
    assert_eq!(
        run.success(),
        "(S \"x\" (? (B (*))) (|1 \";\"))\n(S \"x\" (? (B (*))) (|2 \".\"))\n"
    );
}

#[test]
fn caseless_literals_keep_their_text_and_stay_reserved() {
    let grammar = "%caseless except \"a\"\nS = \"select\" id \"a\" .\nid = /[A-Za-z]+/ .";
    check(
        grammar,
        &[
            ("SeLect A a", Ok("SeLect A a")),
            ("select SELECT a", Err(7)),
            ("select x A", Err(9)),
        ],
    );
}

#[test]
fn keywords_stay_reserved_under_another_start_rule() {
    let folder = Folder::with_grammar("S = \"if\" E .\nE = id .\nid = /[a-z]+/ .");
    let run = folder.parse_all(&["g.elr", "--start", "E", "--format", "sexp"], &["x", "if"]);
    assert_eq!((run.status, &*run.stdout), (1, "(E (id \"x\"))\n"));
}

#[test]
fn comments_nest_and_long_brackets_match_their_level() {
    let grammar = "%skip /\\s+/ comment\nS = { \"(\" | \"[\" | long } .\ncomment = %nested(\"(*\", \"*)\") .\n\
                   long = %fenced(\"[\", \"=\", \"[\", \"]\", \"]\") .";
    check(
        grammar,
        &[
            ("( (* a (* b *) c *) (", Ok("( (")),
            (
                "[==[ ]] ]=] ]===] ]==] [ [[]]",
                Ok("[==[ ]] ]=] ]===] ]==] [ [[]]"),
            ),
            ("( (* a (* b *)", Err(2)),
            ("[=[ ]]", Err(0)),
        ],
    );
}

#[test]
fn a_lazy_regex_ends_at_its_first_match() {
    check(
        "S = { c } .\nc = /<(?s:.)*?>/ .",
        &[("<a> <b>", Ok("<a> <b>")), ("<a>>", Err(3))],
    );
}

#[test]
fn a_boundary_keeps_a_token_from_taking_the_front_of_the_next() {
    let grammar = "%boundary real \".\"\nS = { int | real | \"..\" } .\nint = /[0-9]+/ .\nreal = /[0-9]+\\.[0-9]*/ .";
    check(grammar, &[("1..2 3. 4.5", Ok("1 .. 2 3. 4.5"))]);
}

#[test]
fn subtraction_and_recursion_at_an_end_make_tokens() {
    let grammar = "%token word digits\nS = { word | digits } .\nword = \"a\"..\"z\"+ - \"no\" .\n\
                   digits = \"0\"..\"9\" | digits \"0\"..\"9\" .";
    check(grammar, &[("not 123 no", Ok("not 123 n o"))]);
}

#[test]
fn semicolons_are_inserted_at_line_ends_and_before_closers() {
    let grammar = "%insert \";\" after id \"}\"\n%insert \";\" before \"}\"\n\
                   S = { E \";\" } .\nE = id { \"+\" id } | \"{\" S \"}\" .\nid = /[a-z]+/ .";
    check(
        grammar,
        &[
            ("a +\nb\n\n{ c }", Ok("a + b ; { c ; } ;")),
            ("{}", Ok("{ } ;")),
            ("a\n+ b", Err(2)),
        ],
    );
}

#[test]
fn a_line_feed_in_a_rule_is_the_line_end_that_indentation_makes() {
    check(
        "%indent NL IN OUT\nS = { \"a\" %x0A | \"b\" NL IN S OUT } .",
        &[("a\n\nb\n  a\na", Ok("a NL b NL IN a NL OUT a NL"))],
    );
}

#[test]
fn indentation_makes_tokens_outside_brackets() {
    let grammar = "%indent NL IN OUT \"(\" \")\"\n%skip /\\s+/ /#[^\\n]*/ /\\\\\\n/\n\
                   S = { { id | \"(\" { id } \")\" } ( \".\" NL | \":\" NL IN S OUT ) } .\nid = /[a-z]+/ .";
    check(
        grammar,
        &[
            (
                "a:\n  b:\r\n\tc.\n# x\n\nd (\n e) \\\n f.",
                Ok("a : NL IN b : NL IN c . NL OUT OUT d ( e ) f . NL"),
            ),
            ("a:\n  b.", Ok("a : NL IN b . NL OUT")),
            ("a.\n  b.", Err(5)),
            ("a:\n    b.\n  c.", Err(12)),
        ],
    );
}

#[test]
fn a_line_break_can_be_a_token_with_no_declaration() {
    check(
        "S = { id %x0A } .\nid = /[a-z]+/ .",
        &[("a \n  b\n", Ok("a \n b \n"))],
    );
}

#[test]
fn character_level_grammars_have_no_longest_match() {
    let grammar = "%characters\nS = ( \"25\" \"0\"..\"5\" | \"1\"..\"9\" \"0\"..\"9\" ) \".\" .";
    check(
        grammar,
        &[
            ("25.", Ok("2 5 .")),
            ("255.", Ok("25 5 .")),
            ("256.", Err(2)),
            ("25 .", Err(2)),
        ],
    );
}

#[test]
fn space_stands_only_where_the_rules_put_it() {
    let grammar = "%space ws\nS = ws A ws A \";\" .\nA = ws \"a\" \"b\" ws .\nws = { \" \" } .";
    check(
        grammar,
        &[
            ("  ab  ab ;", Ok("   a b    a b   ;")),
            ("abab;", Ok("a b a b ;")),
            ("a bab;", Err(1)),
        ],
    );
}

#[test]
fn merged_states_change_neither_tokens_nor_precedence() {
    // After `b`, only the merging of states lets `N` end before "+".
    let grammar =
        "%left \"+\" \"n\"\nS = \"a\" N \"+\" | \"b\" N .\nN = \"n\" | \"n\" \"+\" \"m\" .";
    check(
        grammar,
        &[("b n + m", Ok("b n + m")), ("a n +", Ok("a n +"))],
    );
    let grammar = "S = \"a\" N \">>\" | \"b\" M .\nM = N .\nN = \"n\" [ \">\" \">\" \"!\" ] .";
    check(
        grammar,
        &[("b n>>!", Ok("b n > > !")), ("a n>>", Ok("a n >>"))],
    );
}

#[test]
fn tokens_stay_exact_where_a_limit_keeps_states_merged() {
    let grammar =
        r#"S = "a" ( M ">" ">" ">" | N ">>" ">" ) | "b" ( M ">>>" | N "!" ) . M = "n" . N = "n" ."#;
    let folder = Folder::with_grammar(grammar);
    for (limit, is_split) in [("states=100", true), ("states=17", false)] {
        assert_eq!(
            folder
                .elr(&["check", "g.elr", "--limit", limit])
                .success()
                .contains("splitting"),
            is_split
        );
        let run = folder.parse_all(
            &["g.elr", "--format", "sexp", "--limit", limit],
            &["a n>>>"],
        );
        assert_eq!(
            run.success(),
            "(S (|1 \"a\" (|2 (N \"n\") \">>\" \">\")))\n"
        );
    }
}

#[test]
fn greedy_rules_let_their_earlier_parts_win() {
    let folder = Folder::with_grammar("%greedy S\nS = { \"a\" } { \"a\" } [ [ \"b\" ] ] .");
    let run = folder.parse_all(&["g.elr", "--format", "sexp", "--engine", "lr"], &["a a"]);
    assert_eq!(run.success(), "(S (* (\"a\") (\"a\")) (*) (? (?)))\n");
}

#[test]
fn no_declaration_makes_a_parser_loop() {
    // Here the declaration is left idle, and inlining does its work.
    check(
        "%reduce \"x\" in E\nS = E S \"y\" | \"x\" .\nE = .",
        &[("x y y", Ok("x y y")), ("x x", Err(2))],
    );
    for grammar in [
        "%shift in S\n%greedy S\nS = \"a\" | S | { S } .",
        "%shift in S\n%greedy S\nS = \"a\" | S | S S .",
        "%reduce in A\nS = S A | \"b\" .\nA = [ \"a\" ] .",
        "%reduce \"x\" in B\nS = A \"x\" .\nA = B | \"a\" .\nB = A .",
    ] {
        assert_eq!(
            Folder::with_grammar(grammar)
                .elr(&["check", "g.elr"])
                .status,
            1,
            "{grammar}"
        );
    }
}

#[test]
fn numbers_that_are_spelt_out_with_blanks_skipped_get_a_warning() {
    let rules = "S = N '.' N . N = D { D } . D = '0'|'1'|'2'|'3'|'4'|'5'|'6'|'7'|'8'|'9' .";
    let warns = |declaration: &str| {
        let folder = Folder::with_grammar(&format!("{declaration}\n{rules}"));
        let messages = folder.elr(&["check", "g.elr"]).stderr;
        messages.contains("white space may stand inside a number")
    };
    assert_eq!(
        ["", "%token N", "%characters", r"%skip /\s+/"].map(warns),
        [true, false, false, false]
    );
}
