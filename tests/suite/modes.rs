//! Lexer modes, and what else makes tokens depend on their place. Every engine has to agree.

use crate::support::Folder;

const ENGINES: [&str; 3] = ["lr", "glr", "earley"];

/// The texts of the leaves of a JSON tree.
fn leaves<'v>(tree: &'v serde_json::Value, out: &mut Vec<&'v str>) {
    out.extend(tree["text"].as_str());
    for list in [tree, &tree["items"], &tree["rounds"]] {
        for child in list.as_array().into_iter().flatten() {
            leaves(child, out);
        }
    }
}

/// Each case has an input, and its leaves with `|` between them or the offset of its first error.
#[track_caller]
fn check(grammar: &str, engines: &[&str], cases: &[(&str, Result<&str, u64>)]) {
    let folder = Folder::with_grammar(grammar);
    let inputs: Vec<&str> = cases.iter().map(|case| case.0).collect();
    for engine in engines {
        let run = folder.parse_all(&["g.elr", "--format", "json", "--engine", engine], &inputs);
        let objects = run.objects();
        assert_eq!(objects.len(), cases.len(), "{}", run.stderr);
        for (object, (input, expected)) in objects.iter().zip(cases) {
            let mut texts = Vec::new();
            leaves(&object["tree"], &mut texts);
            let found = match object["errors"][0]["start"].as_u64() {
                Some(offset) => Err(offset),
                None => Ok(texts.join("|")),
            };
            assert_eq!(found, expected.map(str::to_owned), "{engine} on {input:?}");
        }
    }
}

const INTERPOLATION: &str = r#"
    %mode main  '"' push text  "{" push main  "}" pop
    %mode text  chunk  "{" push main  '"' pop
    Values = { Value } .
    Value  = name | '"' { chunk | "{" Value "}" } '"' | "{" name "=" Value "}" .
    name   = /[a-z]+/ .
    chunk  = /[^"{]+/ .
"#;

#[test]
fn a_preamble_is_skipped_whatever_the_modes() {
    check(
        &format!("%preamble '#!'\n{INTERPOLATION}"),
        &ENGINES,
        &[
            ("#!run \"\na", Ok("a")),
            ("#!", Ok("")),
            ("\"#!\"", Ok("\"|#!|\"")),
            ("a\n#!", Err(2)),
        ],
    );
}

#[test]
fn a_preamble_with_a_line_end_is_refused() {
    let run = Folder::with_grammar("%preamble %x0A\nS = 'a' .").elr(&["check", "g.elr"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("line end"), "{}", run.stderr);
}

#[test]
fn a_mode_has_its_own_tokens_and_skips_nothing() {
    check(
        INTERPOLATION,
        &["lr", "glr", "earley", "ll"],
        &[
            (r#"" a { b } c""#, Ok(r#""| a |{|b|}| c|""#)),
            (
                r#""{"{ {a = b} }"}x""#,
                Ok(r#""|{|"|{|{|a|=|b|}|}|"|}|x|""#),
            ),
            (r#""a"#, Err(2)),
        ],
    );
}

#[test]
fn an_error_outside_a_string_finds_no_piece_of_one() {
    let run = Folder::with_grammar(INTERPOLATION).parse_all(&["g.elr"], &["{ a = } x { c = d }"]);
    assert!(run.stderr.contains(r#"found "}""#), "{}", run.stderr);
    assert_eq!(run.stderr.matches("error:").count(), 1, "{}", run.stderr);
}

#[test]
fn a_token_that_recovery_makes_up_changes_the_mode() {
    let arguments = ["g.elr", "--format", "json"];
    let run = Folder::with_grammar(INTERPOLATION).parse_all(&arguments, &[r#""{ a ! b = ""#]);
    assert_eq!(run.objects()[0]["errors"].as_array().unwrap().len(), 1);
}

#[test]
fn nested_f_strings_end_at_their_own_quote() {
    let grammar = r#"
        %mode main    /f"/ as START push double  /f'/ as START push single  "(" push main  ")" pop
        %mode double  /[^"{]+/ as TEXT  "{" push field  '"' as END pop
        %mode single  /[^'{]+/ as TEXT  "{" push field  "'" as END pop
        %mode field   like main  ":" switch format  "}" pop
        %mode format  /[^{}]+/ as TEXT  "{" push field  "}" pop
        Value = name | "(" Value ":" Value ")" | START { TEXT | Field } END .
        Field = "{" Value [ ":" { TEXT | Field } ] "}" .
        name  = /[a-z]+/ .
    "#;
    check(
        grammar,
        &ENGINES,
        &[
            (
                r#"f"'{ f'"{f"{x}"}' }""#,
                Ok(r#"f"|'|{|f'|"|{|f"|{|x|}|"|}|'|}|""#),
            ),
            (
                r#"f"{(a : b): >{w}} ""#,
                Ok(r#"f"|{|(|a|:|b|)|:| >|{|w|}|}| |""#),
            ),
            (r#"f"a'"#, Err(4)),
        ],
    );
}

#[test]
fn modes_go_with_indentation() {
    let grammar = r#"
        %indent NEWLINE INDENT DEDENT
        %mode main  '"' push text
        %mode text  chunk  '"' pop
        Block = { '"' chunk '"' NEWLINE [ INDENT Block DEDENT ] } .
        chunk = /[^"]+/ .
    "#;
    check(
        grammar,
        &ENGINES,
        &[("\"a\n b\"\n  \" c\"\n", Ok("\"|a\n b|\"|||\"| c|\"||"))],
    );
}

#[test]
fn the_end_of_the_input_can_end_a_line_or_a_token() {
    let grammar = r##"
        %skip " "
        %token comment
        Lines   = Line { Line } .
        Line    = name ( newline | end-of-input ) | comment .
        name    = /[a-z]+/ .
        newline = /\n/ .
        comment = "#" { name } ( newline | end-of-input ) .
    "##;
    check(
        grammar,
        &ENGINES,
        &[
            ("a\nb", Ok("a|\n|b|")),
            ("#x\n#y", Ok("#x\n|#y")),
            ("a b", Err(2)),
            ("#x ", Err(0)),
        ],
    );
}

#[test]
fn a_lazy_repetition_leaves_its_suffix_greedy() {
    let grammar = r#"S = { string | name } . string = /"(\\.|.)*?"[a-z]*/ . name = /[a-z]+/ ."#;
    check(
        grammar,
        &["lr"],
        &[
            (r#""a"bc d "e""f""#, Ok(r#""a"bc|d|"e"|"f""#)),
            (r#""a\"b"c"#, Ok(r#""a\"b"c"#)),
        ],
    );
}

#[test]
fn caseless_reaches_the_literals_inside_tokens() {
    let grammar = r#"
        %caseless except "k"
        %token number
        S      = { "add" number } .
        number = digit [ "E" digit ] [ "k" ] .
        digit  = "0".."9" .
    "#;
    check(
        grammar,
        &["lr"],
        &[
            ("ADD 1e2 add 1E2k", Ok("ADD|1e2|add|1E2k")),
            ("add 1K", Err(5)),
        ],
    );
}

#[test]
fn a_subtraction_among_characters_ends_where_the_parser_needs_it_to() {
    let grammar = r#"
        %characters
        S      = "<?xml" " v" "?>" | "<?" Name - "xml" " " { Char } - ( { Char } "?>" { Char } ) "?>" .
        Name   = "a".."z" { "a".."z" } .
        Char   = " ".."~" .
    "#;
    check(
        grammar,
        &["glr", "earley"],
        &[
            ("<?xml v?>", Ok("<?xml| v|?>")),
            ("<?xmls a??>", Ok("<?|xmls| |a?|?>")),
            ("<?x ?>", Ok("<?|x| |?>")),
            ("<?xml w?>", Err(6)),
            ("<?x a?>b?>", Err(7)),
        ],
    );
}

#[test]
fn faults_in_modes_are_named() {
    for (declaration, message) in [
        (
            "%mode main name push txet\n%mode text name",
            "did you mean `text`?",
        ),
        ("%mode main pop", "`pop` follows no token"),
        ("%mode main name push", "expected a name after `push`"),
        ("%mode main nmae", "there is no rule `nmae`"),
        ("%mode a like b\n%mode b name", "declared before it"),
        ("%mode main name skip more", "only one of"),
        ("%mode text name", "never enters the mode `text`"),
    ] {
        let folder = Folder::with_grammar(&format!("{declaration}\nS = name .\nname = /[a-z]+/ ."));
        let messages = folder.elr(&["check", "g.elr"]).stderr;
        assert!(messages.contains(message), "{declaration}: {messages}");
    }
}
