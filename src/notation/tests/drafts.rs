//! Drafts of overlays.

use super::load;
use crate::grammar::resolve;
use crate::notation::draft_overlay;
use crate::source::Limits;

/// The draft for `text`, and the names that are still undefined with it.
pub(super) fn draft(text: &str) -> (String, usize) {
    let mut grammar = load("g.txt", text)
        .grammar()
        .clone()
        .merge(Vec::new(), &mut Vec::new());
    let draft = draft_overlay(&grammar, &[], text).to_string();
    let overlay = load("o.elr", &draft);
    assert_eq!(overlay.messages(), "");
    // Each is the first file of its own sources, so merging would not see that the overlay replaces a rule.
    let replacements = &overlay.grammar().rules;
    let is_replaced = |name: &str| replacements.iter().any(|rule| rule.name.text == name);
    grammar.rules.retain(|rule| !is_replaced(&rule.name.text));
    let merged = grammar.merge(vec![overlay.grammar().clone()], &mut Vec::new());
    let syntax = resolve(&merged, &[], &Limits::default(), &mut Vec::new()).unwrap();
    (draft, syntax.undefined.len())
}

#[test]
fn a_report_with_tokens() {
    let (text, undefined) = draft(
        r##"digit = "0" | ... | "9" .
        word = letter { letter | digit } .
        count = digit { digit } .
        comment = "#" { digit } .
        path = word { "." word } .
        value = path | count | String | value "+" value | Colour .
        setting = SET path TO value | BEGIN { setting } END .
        Colour = /* as in CSS */ .
        file = { setting } ."##,
    );
    assert_eq!(undefined, 0);
    insta::assert_snapshot!(text);
}

#[test]
fn a_report_that_spells_out_its_white_space() {
    let (text, undefined) = draft("list = gap *( \"x\" gap )\ngap = *WSP\n");
    assert!(
        text.contains("\n%space gap\n") && !text.contains("%skip") && undefined == 0,
        "{text}"
    );
}

#[test]
fn a_report_with_indentation() {
    let (text, undefined) =
        draft("file: line* ENDMARKER\nline: NAME NEWLINE | 'do' NEWLINE INDENT line+ DEDENT\n");
    assert!(
        text.contains("\n%indent NEWLINE INDENT DEDENT ") && undefined == 0,
        "{text}"
    );
}

#[test]
fn the_words_of_a_sentence_are_no_names() {
    let (text, _) = draft("list = 'of' { Ident } .\nIdent = is built in and matches a word .\n");
    assert!(
        text.contains("// is built in and matches a word\n") && !text.contains("/…/"),
        "{text}"
    );
    assert!(text.contains("\n// %soft\n"), "{text}");
}

#[test]
fn strings_and_numbers_with_a_word_among_them_are_tokens() {
    let (text, _) = draft(
        r#"value = floatLit | textLit .
        floatLit = digits "." digits | "inf" .
        digits = digit { digit } .
        textLit = piece { piece } .
        piece = "'" { inner } "'" .
        inner = letter | "\" digit ."#,
    );
    assert!(text.contains("\n%token floatLit piece\n"), "{text}");
}

#[test]
fn a_block_may_end_with_an_outdent() {
    let (text, _) = draft("file = { 'do' newline indent file outdent } .");
    assert!(text.contains("\n%indent newline indent outdent "), "{text}");
}

#[test]
fn the_end_of_the_input_within_a_rule_is_not_empty() {
    let (within, _) = draft("file = { line } . line = 'x' ( ';' | eof ) .");
    assert!(within.contains("\neof = end-of-input .\n"), "{within}");
    let (at_end, _) = draft("file = { 'x' } eof .");
    assert!(at_end.contains("\neof = .\n"), "{at_end}");
}

#[test]
fn nothing_is_skipped_where_the_rules_place_their_white_space() {
    let (text, _) = draft("pair = ws 'x' ws '=' ws 'y' . ws = { ' ' } .");
    assert!(
        text.contains("\n%characters\n") && !text.contains("%skip"),
        "{text}"
    );
}

#[test]
fn a_parameter_needs_no_definition() {
    let (text, undefined) = draft("row = some('x') .\nsome(cell) = cell+ .\n");
    assert!(!text.contains("cell") && undefined == 0, "{text}");
}

#[test]
fn a_word_that_is_spelt_by_recursion_is_a_token() {
    let (text, _) = draft(
        "<list> ::= <pair> | <pair> <list>\n<pair> ::= <word> = <count> ;\n\
         <word> ::= <letter> | <word> <letter>\n<count> ::= <digit> | <digit> <count>\n\
         <letter> ::= a | b | c\n<digit> ::= 0 | 1\n",
    );
    assert!(text.contains("\n%token word count\n"), "{text}");
}
