//! What grammars borrow from regexes and from tools: lazy loops, complements, classes, bytes and parameters.

use super::{Notation, assert_reads, assert_reads_with, load};
use crate::grammar::Appetite;

#[test]
fn a_question_mark_behind_a_loop_makes_it_lazy() {
    let loaded = load("g.txt", "text ::= '<' .*? '>' 'x'+? ('y'+)?\n");
    assert_eq!(
        loaded.own(),
        "text = \"<\" { %x00-10FFFF } \">\" \"x\"+ [ \"y\"+ ] .\n"
    );
    let items = loaded.grammar().rules[0].body.items();
    let lazy: Vec<bool> = items
        .iter()
        .map(|item| item.appetite == Appetite::Lazy)
        .collect();
    assert_eq!(lazy, [false, true, false, true, false]);
    // Only with `+` do the two readings match different texts.
    let [warning] = &loaded.warnings[..] else {
        panic!("{}", loaded.messages())
    };
    assert_eq!(
        warning.labels[0].span.start as usize,
        "text ::= '<' .*? '>' 'x'+".len()
    );
}

#[test]
fn a_tilde_or_a_caret_takes_any_other_character() {
    assert_reads_with(
        "g.txt",
        "line ::= '<' ~'>'* '>' ^end+ end\nend ::= ';'\n",
        r#"line = "<" { %x00-10FFFF - ">" } ">" ( %x00-10FFFF - end )+ end . end = ";" ."#,
        &["this is taken for any one character but those that follow"],
    );
    // No single character is a text of two, so this would exclude nothing.
    let longer = load("g.txt", "a ::= b 'x' 'y'\nb ::= ~'*/'\n");
    assert_eq!(longer.warnings[0].message, "`~` has no meaning here");
}

#[test]
fn the_members_of_a_class_may_each_have_quotes() {
    assert_reads(
        "list ::= word rest\nword ::= ['_''a'-'z'] ['_' '0'-'9']*\nrest ::= '#' [^ ';' ',']\n",
        Notation::W3c,
        r##"%token word rest list = word rest . word = %[_a-z] { %[0-9_] } . rest = "#" %[^,;] ."##,
    );
    assert_reads(
        "a = ['-' '+'] [ '-' '0'-'9' ] 'x' .",
        Notation::Wirth,
        r#"a = [ "-" "+" ] [ "-" "0".."9" ] "x" ."#,
    );
}

#[test]
fn the_quotes_in_the_class_of_a_string_are_members() {
    let own = load("g.txt", "text ::= '<' [^\"\\\"]\n").own();
    assert_eq!(own, "text = \"<\" %[^\"\\\\] .\n");
}

#[test]
fn rules_with_a_second_sign_count_for_the_dialect() {
    let text = "pair = '(' item [item] ')' ;\nitem = word | pair ;\nlist = item {item} ;\nword ::= [a-z]+ ;\n";
    assert!(load("g.txt", text).own().contains(r#"word = "a".."z"+ ."#));
}

#[test]
fn a_literal_that_looks_like_a_regex_is_one() {
    assert_reads_with(
        "g.txt",
        "row = word `[]` `.*` number text\nword = `[a-z]+`\nnumber = `-?[:digit:]+`\ntext = `<.*?>`\n",
        r#"row = word "[]" ".*" number text . word = /[a-z]+/ . number = /-?[[:digit:]]+/ . text = /<.*?>/ ."#,
        &["this literal is taken for a regex, and so are others that look like one"],
    );
    assert_reads(
        "a = '[ab]' '<.*>' .",
        Notation::Wirth,
        r#"a = "[ab]" "<.*>" ."#,
    );
}

#[test]
fn bytes_of_utf8_are_characters_in_a_peg_and_in_ebnf() {
    let peg = "text <- (wide / [^\\n])*\nwide <- '\\303' tail\ntail <- [\\200-\\277]\n";
    let ebnf = "text ::= '<' wide+\nwide ::= #xC3 tail\ntail ::= [#x80-#xBF]\n";
    for text in [peg, ebnf] {
        let own = load("g.txt", text).own();
        assert!(own.contains("wide = %xC0-FF ."), "{own}");
    }
    let characters = load("g.txt", "text <- [\\200-\\277] / [\\u0400-\\u04FF]\n");
    assert!(characters.own().contains("text = %x80-BF | "));
    assert_eq!(characters.messages(), "");
}

#[test]
fn a_rule_may_have_parameters_in_parentheses() {
    assert_reads_with(
        "g.txt",
        "call = 'f' list( ('a' | 'b') [ 'c' ], ';' ) some(list(call, ','))\n\
         list(item, sign) = item ( sign item )\\*\n\
         some(x) = x+\n",
        r#"call = "f" list<( "a" | "b" ) [ "c" ], ";"> some<list<call, ",">> .
           list<item, sign> = item { sign item } . some<x> = x+ ."#,
        &["this backslash is taken for an escape of Markdown, and is passed over"],
    );
}

#[test]
fn a_formula_is_no_rule_with_parameters() {
    assert_reads_with(
        "g.txt",
        "a = 'x' b .\nb = 'y' .\nsize(a) = b .\n",
        r#"a = "x" b . b = "y" ."#,
        &["this text belongs to no rule"],
    );
}

#[test]
fn a_minus_that_seems_meant_for_a_whole_sequence_gets_a_warning() {
    let warnings = |body: &str| {
        load("g.txt", &format!("a ::= {body}\nb ::= 'if'\n"))
            .warnings
            .len()
    };
    assert_eq!(warnings("[a-z] [a-z]* - b"), 1);
    assert_eq!(warnings("([a-z] [a-z]*) - b"), 0);
    assert_eq!(warnings("[a-z] ([a-z]* - b)"), 0);
}
