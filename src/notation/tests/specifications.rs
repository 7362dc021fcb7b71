//! The habits of specifications: what they print in and around their rules.

use super::{assert_reads_with, load};

#[test]
fn sphinx_prints_its_rules_in_production_lists() {
    let text = "\
Lists
=====

.. code-block:: json

    size = \"x\"

.. productionlist:: lists
    list: \"(\" `item`* \")\"
        : | \"`\" `~other:item`
    item: \"x\" | `list`

Text.
";
    let own = r#"list = "(" { item } ")" | "`" item . item = "x" | list ."#;
    assert_reads_with("g.rst", text, own, &[]);
    assert_reads_with("g.txt", &text.replace('\n', "\r\n"), own, &[]);
    let loaded = load("g.rst", text);
    let names = loaded.grammar().rules[0].body.names();
    let printed = names.iter().map(|(_, span)| loaded.sources.text(*span));
    assert_eq!(printed.collect::<Vec<_>>(), ["item", "item"]);
}

#[test]
fn restructured_text_has_blocks_below_directives_and_double_colons() {
    let own = r#"%characters list = item+ . item = "1" | list ."#;
    for opening in [
        "The rules::",
        "::",
        ".. code-block:: abnf\n   :caption: Lists",
    ] {
        let text = format!(
            "{opening}\n\n   list = 1*item\n   item = \"1\" / list\n\nSo size = 3.\n\n{opening}\n\n   list = 1*item\n"
        );
        assert_reads_with("g.rst", &text, own, &[]);
    }
}

#[test]
fn a_head_may_name_the_set_of_its_rule() {
    assert_reads_with(
        "g.txt",
        "e ∈ Expr ::= 'x' | e op e\nop ∈ Op ::= '+'\n",
        r#"e = "x" | e op e . op = "+" ."#,
        &[],
    );
}

#[test]
fn a_block_with_a_head_that_cannot_be_read_is_not_left_out_in_silence() {
    let text = "```ebnf\na ::= 'x' a?\n```\n\n```\nb, c (both) ::= 'y'\n```\n";
    let warning = "this block looks like rules, but is left out as an example";
    assert_reads_with("g.md", text, r#"a = "x" [ a ] ."#, &[warning]);
}

#[test]
fn a_block_that_the_grammar_needs_is_read_in_its_own_dialect() {
    let text = "```grammar\nSum = Term [\"+\" Sum] ;\nTerm = WORD | \"(\" Sum \")\" ;\n```\n\n\
                ```lexer\nWORD ::= [xX] DIGIT+\nDIGIT ::= [0-9]\n```\n";
    assert_reads_with(
        "g.md",
        text,
        r#"%token WORD Sum = Term [ "+" Sum ] . Term = WORD | "(" Sum ")" .
           WORD = %[Xx] DIGIT+ . DIGIT = "0".."9" ."#,
        &[],
    );
}

#[test]
fn the_grammar_of_the_notation_is_not_mixed_into_the_language() {
    let language = "File = { Line } . Line = Key \"=\" Expression . Key = \"k\" . \
                    Expression = Value | Call . Value = \"v\" . Call = Key \"(\" \")\" .";
    let with_opening =
        |opening: &str| format!("```ebnf\n{opening}\n```\n\n```ebnf\n{language}\n```\n");
    assert_reads_with(
        "g.md",
        &with_opening("Rule = Word \"=\" Expression . Expression = { Word } . Word = \"w\" ."),
        language,
        &["this block is taken for a grammar of its own, and is left out"],
    );
    // A first block that uses the others belongs to them.
    let opening = "Unit = Word File Expression . Expression = Word . Word = \"w\" .";
    let messages = load("g.md", &with_opening(opening)).messages();
    assert!(!messages.contains("a grammar of its own"), "{messages}");
}

#[test]
fn a_rule_that_the_collected_grammar_replaces_gets_no_warning() {
    let text = "```ebnf\nc = 'x' , d 'y'\n```\n\n```ebnf\na = b c .\nb = c d .\nc = 'x' .\nd = 'y' .\n```\n";
    assert_reads_with(
        "g.md",
        text,
        r#"a = b c . b = c d . c = "x" . d = "y" ."#,
        &[],
    );
}

#[test]
fn a_sentence_among_quoted_terminals_is_prose() {
    assert_reads_with(
        "g.txt",
        "a ::= 'begin' (as described in chapter two) 'end' | b c | left right other\n\
         b ::= See Table (Blanks)\nc ::= Any Unicode Letter\n",
        r#"a = "begin" %prose"as described in chapter two" "end" | b c | left right other .
           b = %prose"See Table (Blanks)" . c = %prose"Any Unicode Letter" ."#,
        &[],
    );
    // Where keywords have no quotes, these are keywords.
    assert_reads_with(
        "g.txt",
        "a = group by name ';' .",
        r#"a = group by name ";" ."#,
        &[],
    );
}

#[test]
fn the_mark_of_a_note_is_passed_over() {
    let warning = "this sign is taken for the mark of a note, and is passed over";
    assert_reads_with(
        "g.txt",
        "a ::= 'x' b † | 'y' 'z' 🏷\u{fe0f}\nb ::= 'b'\n",
        r#"a = "x" b | "y" "z" . b = "b" ."#,
        &[warning; 2],
    );
}

#[test]
fn codes_that_only_repeat_a_sign_are_no_prose() {
    assert_reads_with(
        "g.txt",
        "<a> ::= x <b> <c>\n<b> ::= += !! <U+002B, U+003D>\n<c> ::= % !! U+0026\n",
        r#"a = "x" b c . b = "+=" . c = "%" %prose"U+0026" ."#,
        &[],
    );
}

#[test]
fn white_space_is_spelt_out_only_if_the_language_uses_its_rule() {
    let listed = "token ::= blank | word\nblank ::= ' '\nfile ::= line*\nline ::= pair ';'\n\
                  pair ::= word '=' value\nvalue ::= word | pair\nword ::= [a-z]+\n";
    assert!(load("g.txt", listed).own().starts_with("%token word\n"));
    let in_prose = "pair ::= ws word ws '=' ws word\nword ::= [a-z]+\nws ::= /* see the table */\n";
    assert!(load("g.txt", in_prose).own().starts_with("%characters\n"));
}

#[test]
fn markdown_may_tell_names_from_terminals_by_their_type() {
    let text = "A *list* has items.\n\n```swift\nf = g\n```\n\n> Grammar of a list:\n>\n\
                > *list* → **`[`** *items*_?_ **`]`** \\\n> *list* → **`list`** | **`|`**\n>\n\
                > *items* → *list* | *list* **`,`** *items*\n";
    assert_reads_with(
        "g.md",
        text,
        r#"list = "[" [ items ] "]" . list |= "list" | "|" . items = list | list "," items ."#,
        &[],
    );
}

#[test]
fn a_stray_question_mark_takes_no_other_rule_along() {
    let loaded = load(
        "g.txt",
        "a ::= 'x' b c\nb ::= -? 'y'\nc ::= 'z' 'z'\nd ::= 'w'?\n",
    );
    assert!(
        loaded
            .own()
            .ends_with("c = \"z\" \"z\" .\nd = [ \"w\" ] .\n"),
        "{}",
        loaded.own()
    );
}

#[test]
fn a_rule_that_is_left_out_is_not_declared_a_token() {
    let text = "```ebnf\nsample ::= c digits\ndigits ::= [0-9]+\nc ::= 'x'\n```\n\n\
                ```ebnf\na ::= b c\nb ::= c word\nc ::= 'x'\nword ::= [a-z]+\n```\n";
    assert!(load("g.md", text).own().starts_with("%token word\n"));
}
