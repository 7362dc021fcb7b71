//! Grammars for ANTLR 4 mean what they mean to ANTLR.

use crate::support::Folder;

/// A tree as ANTLR prints it: rules and the texts of tokens, with no choices, options or loops.
fn plain(tree: &serde_json::Value) -> Vec<String> {
    if let Some(text) = tree["text"].as_str() {
        return vec![text.to_owned()];
    }
    let lists = [tree, &tree["items"], &tree["rounds"]];
    let children = lists
        .into_iter()
        .filter_map(|list| list.as_array())
        .flatten();
    let parts: Vec<String> = children.flat_map(plain).collect();
    match tree["rule"].as_str() {
        // The rule `e` is left out around one token, so that operators are easy to read.
        Some("e") if parts.len() == 1 => parts,
        Some("e") => vec![format!("({})", parts.join(" "))],
        Some(rule) => vec![format!("{rule}[{}]", parts.join(" "))],
        None => parts,
    }
}

/// Each case has an input and its tree, or `"error"`. The default engine and Earley's have to agree.
#[track_caller]
fn check_in(folder: &Folder, arguments: &[&str], cases: &[(&str, &str)]) {
    let inputs: Vec<&str> = cases.iter().map(|case| case.0).collect();
    for engine in [&[][..], &["--engine", "earley"]] {
        let run = folder.parse_all(
            &[arguments, engine, &["--format", "json"]].concat(),
            &inputs,
        );
        let objects = run.objects();
        assert_eq!(objects.len(), cases.len(), "{}", run.stderr);
        for (object, (input, expected)) in objects.iter().zip(cases) {
            let found = match object["errors"].get(0) {
                Some(_) => "error".to_owned(),
                None => plain(&object["tree"]).concat(),
            };
            assert_eq!(found, *expected, "{engine:?} on {input:?}");
        }
    }
}

fn combined(rules: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "G.g4",
        format!("grammar G;\n{rules}\nWS : ' '+ -> skip ;\n"),
    );
    folder
}

#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    check_in(&combined(rules), &["G.g4"], cases);
}

const OPERATORS: &str = "
    e : e '[' e ']' | '-' e | <assoc=right> e '^' e | e ('*' | '/') e | e ('+' | '-') e | e '!'
      | 'not' e | <assoc=right> e '?' e ':' e | ID ;
    ID : [a-z]+ ;";

const OPERATOR_CASES: [(&str, &str); 9] = [
    ("a + b * c - d", "s[((a + (b * c)) - d)]"),
    ("a / b * c", "s[((a / b) * c)]"),
    ("a ^ b ^ c", "s[(a ^ (b ^ c))]"),
    ("- a ^ b", "s[((- a) ^ b)]"),
    ("- a [ b + c ]", "s[(- (a [ (b + c) ]))]"),
    ("a * not b + c", "s[(a * (not (b + c)))]"),
    ("a + b ! * c", "s[(((a + b) !) * c)]"),
    (
        "a ? b ? c : d : f ? g : h",
        "s[(a ? (b ? c : d) : (f ? g : h))]",
    ),
    ("a +", "error"),
];

#[test]
fn earlier_alternatives_bind_tighter_and_need_no_fork() {
    let folder = combined(&format!("s : e EOF ; {OPERATORS}"));
    check_in(&folder, &["G.g4"], &OPERATOR_CASES);
    let verdict = folder.elr(&["check", "G.g4"]).success();
    assert!(
        verdict.contains("deterministic") && !verdict.contains("fork"),
        "{verdict}"
    );
}

#[test]
fn precedence_loses_no_sentence_where_an_operator_can_also_follow_the_rule() {
    let rules = format!("s : e (('*' | '[' | '^') ';')? EOF ; {OPERATORS}");
    check(&rules, &OPERATOR_CASES);
    check(&rules, &[("a + b * ;", "s[(a + b) * ;]")]);
}

#[test]
fn the_first_alternative_that_leads_to_a_parse_wins() {
    check(
        "s : a b 'z'? EOF ; a : 'x' | 'x' 'y' | 'x' 'y' 'y' 'y' ; b : 'y'? ;",
        &[
            ("x y", "s[a[x] b[y]]"),
            ("x y y", "s[a[x y] b[y]]"),
            ("x y y y z", "s[a[x y y y] b[] z]"),
        ],
    );
    // At the start of the input, an empty rule is in conflict with a token that is no operator.
    check(
        "s : a 'x' 'y' | 'x' 'z' ; a : ;",
        &[("x y", "s[a[] x y]"), ("x z", "s[x z]")],
    );
    let dangling = "s : 'if' s ('else' s)? | 'x' ;";
    check(
        dangling,
        &[("if if x else x", "s[if s[if s[x] else s[x]]]")],
    );
    let verdict = combined(dangling).elr(&["check", "G.g4"]).success();
    assert!(
        verdict.contains("deterministic") && !verdict.contains("fork"),
        "{verdict}"
    );
    check(
        "t : s 'else' EOF ; s : 'if' s ('else' s)? | 'x' ;",
        &[("if x else", "t[s[if s[x]] else]")],
    );
}

#[test]
fn wildcards_take_any_token_and_lazy_loops_stop_first() {
    check(
        "s : (block | line)* EOF ; block : '<' .*? '>' ; line : '#' ~('#' | '<')* ; N : [0-9]+ ;",
        &[
            ("< 1 # > < >", "s[block[< 1 # >] block[< >]]"),
            ("# 1 > # 2", "s[line[# 1 >] line[# 2]]"),
        ],
    );
}

#[test]
fn the_lexer_takes_the_longest_match_and_then_the_first_rule() {
    check(
        "s : (ID | kw | '>')* EOF ; kw : 'if' | LATE ; ID : [a-z]+ ; LATE : 'late' ; SHIFT : '>>' ;",
        &[
            ("if iffy late > >", "s[kw[if] iffy late > >]"),
            (">>", "error"),
        ],
    );
}

#[test]
fn lexer_rules_can_be_lazy_or_contain_themselves() {
    check(
        r#"s : (STRING | LONG | '/' | '=')* EOF ;
           STRING : '"' (ESCAPE | .)*? '"' [a-z]* ;
           fragment ESCAPE : '\\' . ;
           LONG : '[' LEVEL ']' ;
           fragment LEVEL : '=' LEVEL '=' | '[' .*? ']' ;
           COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
           LINE : '//' ~[\n]* ('\n' | EOF) -> skip ;"#,
        &[
            (r#""a\"b"c "d""#, r#"s["a\"b"c "d"]"#),
            ("[=[ ]] ]=] [[x]]", "s[[=[ ]] ]=] [[x]]]"),
            ("/ /* a /* b */ c */ = /* d */ // e", "s[/ =]"),
            ("/* a", "error"),
        ],
    );
}

/// The paths through such a loop can stand in very many orders, most of which mean the same.
#[test]
fn a_lazy_comment_in_a_loop_of_comments_takes_few_states() {
    let folder = Folder::new();
    folder.write(
        "Lines.g4",
        r"grammar Lines;
          s : (END | WORD)* EOF ;
          END : NOTE* '\n' NOTE* ;
          fragment NOTE : ('//' | '--' | ';' | '#') ~[\n]* | '/*' .*? '*/' ;
          WORD : [a-z]+ ;",
    );
    check_in(
        &folder,
        &["Lines.g4", "--limit", "lexer-states=300"],
        &[
            ("a; b\n/* c */d", "s[a ; b\n/* c */ d]"),
            ("a\n/* b */c*/", "error"),
        ],
    );
}

#[test]
fn sets_know_escapes_properties_and_case() {
    check(
        r"options { caseInsensitive = true; }
          s : ('été' | 'go' | WORD | EXACT | SIGN)* EOF ;
          EXACT options { caseInsensitive = false; } : '_' 'a'..'c' ;
          WORD : [\p{Greek}]+ | '\u{1F600}' ;
          SIGN : ~[a-z\-\] _\u0080-\u{10FFFF}] ;",
        &[
            ("ÉtÉ GO αΩ 😀 _b +", "s[ÉtÉ GO αΩ 😀 _b +]"),
            ("_B", "error"),
            ("Q", "error"),
            ("]", "error"),
        ],
    );
}

#[test]
fn eof_can_stand_anywhere() {
    check(
        "s : line+ EOF ; line : 'a' (';' | EOF) ;",
        &[("a ; a", "s[line[a ;] line[a ]]"), ("a a", "error")],
    );
}

#[test]
fn a_parser_grammar_finds_its_lexer_and_its_imports() {
    let folder = Folder::new();
    folder.write(
        "in/TagParser.g4",
        "parser grammar TagParser; options { tokenVocab = TagLexer; } import Parts;
         s : (TEXT | tag)* EOF ; value : STRING ;",
    );
    folder.write(
        "in/Parts.g4",
        "parser grammar Parts; tag : '<' NAME value? CLOSE ; value : NAME ;",
    );
    folder.write(
        "in/TagLexer.g4",
        r#"lexer grammar TagLexer; import Letters; tokens { STRING }
           OPEN : '<' -> pushMode(TAG) ;
           TEXT : ~'<'+ ;
           mode TAG;
           CLOSE : '>' -> popMode ;
           SLASH_CLOSE : '/>' -> type(CLOSE), popMode ;
           NAME : LETTER+ ;
           BLANK : ' ' -> skip ;
           QUOTE : '"' -> more, mode(QUOTED) ;
           mode QUOTED;
           UNQUOTE : '"' -> type(STRING), mode(TAG) ;
           INSIDE : . -> more ;"#,
    );
    folder.write(
        "in/Letters.g4",
        "lexer grammar Letters; fragment LETTER : [a-z] ;",
    );
    check_in(
        &folder,
        &["in/TagParser.g4"],
        &[
            (
                r#"a <b "c >"/> <d>"#,
                r#"s[a  tag[< b value["c >"] />]   tag[< d >]]"#,
            ),
            ("<a b>", "error"),
        ],
    );
    let run = folder.elr(&["check", "in/TagLexer.g4"]);
    assert!(
        run.stderr.contains("such as TagParser.g4"),
        "{}",
        run.stderr
    );
}

#[test]
fn target_code_is_named_and_an_overlay_settles_predicates() {
    let folder = combined(
        "options { superClass = Base; }
         @members { int depth = 0; /* } */ }
         s : {this.isNew( )}? new | old { print(\"}\"); } ;
         new : 'x' ; old : 'x' ;",
    );
    let messages = folder.elr(&["check", "G.g4"]).stderr;
    for place in ["G.g4:2:24", "G.g4:3:10", "G.g4:4:14", "G.g4:4:41"] {
        assert!(messages.contains(place), "{place}: {messages}");
    }
    check_in(&folder, &["G.g4"], &[("x", "s[new[x]]")]);
    folder.write("o.elr", "%predicate \"this.isNew()\" false");
    check_in(&folder, &["G.g4", "--with", "o.elr"], &[("x", "s[old[x]]")]);
    let messages = folder.elr(&["check", "G.g4", "--with", "o.elr"]).stderr;
    assert!(!messages.contains("predicate"), "{messages}");
}

#[test]
fn converting_keeps_the_meaning_or_warns() {
    let folder = combined(&format!("s : e EOF ; {OPERATORS}"));
    folder.write(
        "own.elr",
        folder.elr(&["convert", "G.g4", "--to", "elr"]).success(),
    );
    check_in(&folder, &["own.elr"], &OPERATOR_CASES);
    let run = combined("s : A ; A : '<' .*? '>' ;").elr(&["convert", "G.g4", "--to", "elr"]);
    assert!(run.stderr.contains("this is lazy"), "{}", run.stderr);
}

#[test]
fn labels_become_fields_and_variants() {
    let folder = combined("s : target=ID '=' values+=ID* # Assign | ID # Use ; ID : [a-z]+ ;");
    let module = folder.elr(&["generate", "G.g4"]).success();
    for part in ["Assign", "Use(", "target: ", "values: "] {
        assert!(module.contains(part), "{part}");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    for (rules, message) in [
        ("s : 'a' t : 'b' ;", "may lack its `;`"),
        ("s : ('a' ;", "expected `)`"),
        ("s : itme ; item : 'a' ;", "did you mean `item`?"),
        ("s : 'a ;", "is never closed"),
        ("s : A ; A : 'a' -> jump ;", "no command of the lexer"),
        ("s : A ; A : 'a' -> pushMode(M) ;", "there is no mode `M`"),
        (r"s : A ; A : [\p{Nothing}] ;", "is not known"),
        ("import Missing; s : 'a' ;", "this grammar is needed"),
        ("s : A ;", "no lexer rule gives the token `A`"),
    ] {
        let messages = combined(rules).elr(&["check", "G.g4"]).stderr;
        assert!(
            messages.contains(message) && messages.contains("G.g4:"),
            "{rules}: {messages}"
        );
    }
}
