//! Each trait of a dialect is inferred from the text, and a guess is named with the line that settles it.

use super::{Notation, assert_reads, load};

/// Asserts that `text` is `own` but for its white space, with one warning that offers the `%dialect` `line`.
#[track_caller]
fn assert_guesses(text: &str, own: &str, line: &str) {
    let loaded = load("g.txt", text);
    let words: Vec<String> = loaded.own().split_whitespace().map(str::to_owned).collect();
    assert_eq!(words.join(" "), own);
    assert_eq!(loaded.warnings.len(), 1, "{}", loaded.messages());
    let offer = format!("`%dialect {line}`");
    assert!(loaded.messages().contains(&offer), "{}", loaded.messages());
}

#[test]
fn classes_and_options_may_share_their_brackets() {
    assert_reads(
        "call ::= word [rest]\nrest ::= ',' word\nword ::= [a-z]+\n",
        Notation::Wirth,
        r#"%token word call = word [ rest ] . rest = "," word . word = "a".."z"+ ."#,
    );
}

#[test]
fn square_brackets_group_where_an_option_has_a_question_mark() {
    assert_reads(
        "list\n  : item [ ',' item ]* [ ';' | '.' ]?\n  ;\nitem\n  : 'x'\n  ;\n",
        Notation::Pgen,
        r#"list = item { "," item } [ ";" | "." ] . item = "x" ."#,
    );
}

#[test]
fn a_textbook_has_primes_and_repeats_its_arrow() {
    assert_reads(
        "E -> id E'\nE' -> + id E'\n   -> ε\n",
        Notation::Bnf,
        r#"E = "id" <E'> . <E'> = "+" "id" <E'> | ."#,
    );
}

#[test]
fn braces_in_plain_bnf_are_terminals() {
    assert_guesses(
        "<block> ::= { <list> }\n<list> ::= x | <list> x\n",
        r#"block = "{" list "}" . list = "x" | list "x" ."#,
        "braces repeat",
    );
}

#[test]
fn one_bar_that_starts_a_body_is_in_doubt() {
    assert_guesses(
        "a ::=\n  | 'x'\n  | 'y'\n",
        r#"a = "x" | "y" ."#,
        "leading-bar empty",
    );
}

#[test]
fn words_behind_slashes_are_a_comment_or_terminals() {
    assert_guesses(
        "<a> ::= x + <b> // one more step\n<b> ::= y ; y\n",
        r#"a = "x" "+" b . b = "y" ";" "y" ."#,
        "comments",
    );
}

#[test]
fn a_sentence_makes_no_keywords() {
    assert_reads(
        "<text> ::= <char> | <text> <char>\n<char> ::= any printable character\n",
        Notation::Bnf,
        r#"text = char | text char . char = %prose"any printable character" ."#,
    );
}

#[test]
fn code_type_marks_the_terminals_of_a_page() {
    let page = "<div>Block:</div><div> <code>{</code> {<a href=#n>Name</a>} <code>}</code> <br>
        <a href=#s>Sign</a> <a href=#n>Name</a> but not a <a href=#s>Sign</a></div>
        <div>Sign:</div><div>(one of) <br><pre><code>=</code> <code>|=</code></pre></div>
        <div>Name:</div><div><code>x</code> <code>;</code></div>";
    assert_reads(
        page,
        Notation::Bnf,
        r#"Block = "{" { Name } "}" | Sign Name - Sign . Sign = "=" | "|=" . Name = "x" ";" ."#,
    );
}

#[test]
fn a_numbered_head_may_stand_above_its_block() {
    let page =
        "<p>Syntax</p> (1.1) call:\n<pre>\n  name ( call<sub>opt</sub> )\n  name : name\n</pre>
        (1.2) name: one of\n<pre>\n  a b\n</pre>";
    assert_reads(
        page,
        Notation::Bnf,
        r#"call = name "(" [ call ] ")" | name ":" name . name = "a" | "b" ."#,
    );
}

#[test]
fn a_rule_between_the_blocks_is_not_passed_over_in_silence() {
    let loaded = load("g.md", "```ebnf\na ::= 'x' b\n```\n\nb ::= 'y'\n");
    let message = &loaded.warnings[0].message;
    assert_eq!(message, "this looks like a rule, but is not read");
}

#[test]
fn a_grammar_that_is_mostly_lost_is_refused() {
    let lost: String = (0..6)
        .map(|i| format!("b{i} ::= 'x' 'y' ~ 'z'\n"))
        .collect();
    let loaded = load("g.txt", &format!("a ::= b0 'x'\n{lost}"));
    assert!(loaded.outcome.is_err());
    insta::assert_snapshot!(loaded.messages());
}

#[test]
fn commas_part_a_sequence_even_where_all_tokens_have_names() {
    assert_reads(
        "a = b, c;\nb = c, d;\nc = d, ID;\nd = ID, NUM;\n",
        Notation::Iso,
        "a = b c . b = c d . c = d ID . d = ID NUM .",
    );
}

#[test]
fn a_minus_between_characters_is_a_range_unless_it_goes_on_subtracting() {
    assert_reads(
        "text = any - '<' - '>' ;\nany = 'a' - 'z' | '<' | '>' ;\n",
        Notation::Wirth,
        r#"text = any - "<" - ">" . any = "a".."z" | "<" | ">" ."#,
    );
}

#[test]
fn a_doubled_bar_makes_no_empty_alternative() {
    let loaded = load("g.txt", "a ::= 'x' || 'y'\n");
    assert_eq!(loaded.own(), "a = \"x\" | \"y\" .\n");
    assert_eq!(loaded.warnings.len(), 1);
}
