//! The short forms that authors use in their rules, and that no standard has.

use super::{assert_reads_with, load};

const LIST: &str =
    "this is taken to make a list of the item before it, with no separator at its end";

#[test]
fn dots_behind_a_separator_make_a_list_and_no_range() {
    let item = r#"x = "x" ."#;
    for (body, own) in [
        (r#""{" <x> "," ... "}""#, r#""{" x { "," x } "}""#),
        (r#""(" [ <x> ";" ... ] ")""#, r#""(" [ x { ";" x } ] ")""#),
        (r#""(" <x> "," ... "," <x> ")""#, r#""(" x { "," x } ")""#),
        (
            r#""(" <x> ( "," | ";" ) ... ")""#,
            r#""(" x { ( "," | ";" ) x } ")""#,
        ),
        (
            r#""(" <x> [ "!" ] "," ... ")""#,
            r#""(" x [ "!" ] { "," x [ "!" ] } ")""#,
        ),
    ] {
        let text = format!("<a> ::= {body}\n<x> ::= \"x\"\n");
        assert_reads_with("g.txt", &text, &format!("a = {own} . {item}"), &[LIST]);
    }
    let range = "<a> ::= \"!\" \":\" ... \"@\"\n";
    assert_reads_with("g.txt", range, r#"a = "!" ":".."@" ."#, &[]);
}

#[test]
fn a_list_may_have_a_separator_with_no_quotes() {
    let own = r#"a = "of" x { "," x } . x = "x" { x } ."#;
    for list in ["<x> , ... , <x>", "<x>,+"] {
        let text = format!("<a> ::= of {list}\n<x> ::= x <x>* | y <x>*\n");
        let own = own.replace("{ x } .", r#"{ x } | "y" { x } ."#);
        assert_reads_with("g.txt", &text, &own, &[LIST]);
    }
    let varargs = "<a> ::= of <x> , ...\n<x> ::= x\n";
    assert_reads_with("g.txt", varargs, r#"a = "of" x "," "..." . x = "x" ."#, &[]);
}

#[test]
fn dots_in_an_option_of_their_own_get_a_warning() {
    let text = "<a> ::= of <x> [, ...]\n<x> ::= x\n";
    let warning = "these dots are taken for a terminal, and repeat nothing";
    assert_reads_with(
        "g.txt",
        text,
        r#"a = "of" x [ "," "..." ] . x = "x" ."#,
        &[warning],
    );
}

#[test]
fn a_doubled_sign_stands_between_an_item_and_its_separator() {
    let own = r#"a = [ b { ";" b } ] . b = "x" { ( "," | ":" ) "x" } ."#;
    for (any, some) in [("**", "++"), ("^*", "^+")] {
        let text = format!("a ::= b {any} ';'\nb ::= 'x' {some} (',' | ':')\n");
        assert_reads_with("g.txt", &text, own, &[]);
    }
}

#[test]
fn lists_within_lists_do_not_grow_without_bound() {
    let text = format!("a ::= 'x'{}\nb ::= a\nc ::= b\n", " ++ ','".repeat(60));
    assert!(
        load("g.txt", &text)
            .messages()
            .contains("the item of this list is too large")
    );
}

#[test]
fn the_signs_of_a_number_may_lack_their_quotes() {
    let warnings =
        ["-", ".", "0x"].map(|text| format!("`{text}` has no quotes, but is taken for a terminal"));
    assert_reads_with(
        "g.txt",
        "a ::= '(' N ')' | '\\' . 'z' | '<' | '>'\nN ::= -? [0-9]+.[0-9]+ | 0x [0-9]+\n",
        r#"%token N a = "(" N ")" | "\" %x00-10FFFF "z" | "<" | ">" .
        N = [ "-" ] "0".."9"+ "." "0".."9"+ | "0x" "0".."9"+ ."#,
        &warnings.each_ref().map(String::as_str),
    );
}

#[test]
fn a_word_in_tight_parentheses_is_a_caption_unless_it_has_a_rule() {
    assert_reads_with(
        "g.txt",
        "a ::= 'as' NAME(alias) NAME(a) NAME(other)?\n",
        r#"a = "as" NAME NAME a NAME [ other ] ."#,
        &["this is taken for a caption of the name before it, and is passed over"],
    );
}

#[test]
fn a_code_in_quotes_is_its_character() {
    let warning = "this literal is taken for the character with that code";
    assert_reads_with(
        "g.txt",
        "a ::= 'U+FEFF' | '0x000D' | '0x' b | '0x10' | 'U+' b\n",
        r#"a = %xFEFF | %x0D | "0x" b | "0x10" | "U+" b ."#,
        &[warning, warning],
    );
}

#[test]
fn a_code_in_a_class_may_lack_its_x() {
    assert_reads_with(
        "g.txt",
        "a ::= [#00C0-#00D6] [#0123]\n",
        "a = %xC0-D6 %[#0-3] .",
        &[],
    );
}

#[test]
fn a_word_whose_letters_are_in_order_is_no_class() {
    for word in ["dim", "host", "int"] {
        let text = format!("a = 'x' [{word}] [ ',' a ] .");
        assert_reads_with(
            "g.txt",
            &text,
            &format!(r#"a = "x" [ {word} ] [ "," a ] ."#),
            &[],
        );
    }
    let letters = "a = 'x' [bfn] [ ',' a ] .";
    assert_reads_with("g.txt", letters, r#"a = "x" %[bfn] [ "," a ] ."#, &[]);
}

#[test]
fn a_bar_that_may_be_left_over_gets_a_warning() {
    let own = r#"a = "x" | "y" b | . b = "z" ."#;
    let warning = "an empty alternative is taken to follow this bar";
    assert_reads_with(
        "g.txt",
        "a ::=\n  'x' |\n  'y' b |\nb ::= 'z'\n",
        own,
        &[warning],
    );
    assert_reads_with("g.txt", "a ::= 'x' | 'y' b |\nb ::= 'z'\n", own, &[]);
}

#[test]
fn escapes_are_in_doubt_where_a_quote_mark_needs_none() {
    let loaded = load("g.txt", "a = \"\"\" b \"\"\" .\nb = \"\\\"\" | \"\\n\" .\n");
    assert!(
        loaded
            .messages()
            .contains("this backslash is taken to start an escape")
    );
}

#[test]
fn a_parameter_in_angle_brackets_is_not_taken_for_a_terminal_in_silence() {
    let loaded = load("g.txt", "<a> ::= ( <a> )\n<some(x)> ::= x <a>\n");
    assert!(
        loaded
            .messages()
            .contains("this is not taken for a parameter")
    );
}

#[test]
fn text_that_may_be_empty_makes_one_token_with_its_quotes() {
    assert_reads_with(
        "g.txt",
        "a ::= 'say' string\nstring ::= '<' text '>'\ntext ::= [a-z]*\n",
        r#"%token string a = "say" string . string = "<" text ">" . text = { "a".."z" } ."#,
        &[],
    );
}

#[test]
fn a_choice_of_keywords_is_no_token() {
    assert_reads_with(
        "g.txt",
        "a ::= 'for' 'user' WHO OP\nWHO ::= 'user' | 'host'\nOP ::= 'on' | [+-]\n",
        r#"%token OP a = "for" "user" WHO OP . WHO = "user" | "host" . OP = "on" | %[+\-] ."#,
        &[],
    );
}

#[test]
fn warnings_that_differ_only_in_their_places_are_joined() {
    let text = format!("a ::= 'x'{}\n", " || 'y'".repeat(10));
    let loaded = load("g.txt", &text);
    let [warning] = &loaded.warnings[..] else {
        panic!("{}", loaded.messages());
    };
    assert_eq!(warning.labels.len(), 8);
    assert_eq!(warning.notes, ["and in 2 more places"]);
}
