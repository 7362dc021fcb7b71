//! Grammars within RFCs, HTML pages and Markdown.

use super::{Notation, assert_reads, load};

const RFC: &str = "\
Request for Comments: 0

1.  Lists

   A list holds items, and x = y is no rule.

      list = \"(\" *item


Author                    Informational                    [Page 1]
\u{c}
RFC 0                         Lists                        May 2000


             \")\"
   The \"item\" comes next.

2.  Items

      item = %x61 /

             list

         Note how it nests.

      total = $1 + 2
";

#[test]
fn an_rfc_is_read_across_its_page_breaks_and_without_its_sentences() {
    assert_reads(
        RFC,
        Notation::Abnf,
        r#"%characters list = "(" { item } ")" . item = "a" | list ."#,
    );
}

#[test]
fn a_misprinted_example_is_no_start_rule() {
    let examples = RFC.replace(
        "1.  Lists\n",
        "1.  Lists\n\n      person = { name }\n\n      people = 2person\n",
    );
    let loaded = load(
        "g.txt",
        &format!(
            "{examples}\nAppendix A.  All\n\n a = list / b\n b = c\n c = item\n item = %x62\n"
        ),
    );
    assert!(
        loaded.own().starts_with("%characters\n\na = list | b .\n"),
        "{}",
        loaded.own()
    );
    assert!(
        loaded
            .messages()
            .starts_with("warning: left out as examples: `person`"),
        "{}",
        loaded.messages()
    );
    assert_eq!(loaded.warnings.len(), 1);
}

#[test]
fn a_yacc_file_in_a_manual_beats_the_sentences_around_it() {
    let rules: String = (0..9)
        .map(|i| format!("   e{i}: e{i} '+' e{} | N ;\n", (i + 1) % 9))
        .collect();
    let rfc = "Request for Comments: 0";
    for (title, value) in [("Manual", "height"), (rfc, "height"), (rfc, "1*DIGIT")] {
        let settings: String = (0..12)
            .map(|i| format!("      width{i} = {value}\n\n"))
            .collect();
        let loaded = load(
            "g.txt",
            &format!("{title}\n\n{settings}   %token N\n   %%\n{rules}"),
        );
        assert_eq!(loaded.found().1, Notation::Yacc, "{title}");
        assert!(
            loaded.own().contains(r#"e0 = e0 "+" e1 | N ."#),
            "{}",
            loaded.own()
        );
    }
}

#[test]
fn a_collected_grammar_replaces_the_pieces_before_it() {
    let loaded = load(
        "g.txt",
        &format!(
            "{RFC}\n   sample = item\n\nAppendix A.  All\n\n a = list / b\n b = c\n c = item\n item = %x62\n"
        ),
    );
    assert_eq!(
        loaded.own(),
        "%characters\n\na = list | b .\nb = c .\nc = item .\nitem = \"b\" .\nlist = \"(\" { item } \")\" .\n"
    );
    assert_eq!(loaded.warnings[0].message, "left out as examples: `sample`");
}

#[test]
fn labelled_blocks_are_preferred() {
    let page = r##"<html><pre>x = "code";</pre><p>a &lt; b</p>
        <pre class="ebnf">a = "&lt;" <a href="#b" title="x>y">b</a> .</pre><!-- <pre class="ebnf">c = d .</pre> -->
        <pre><code class="language-ebnf">b = &quot;&#38;&quot; .</code></pre></html>"##;
    assert_reads(page, Notation::Wirth, r#"a = "<" b . b = "&" ."#);
    let markdown = "# Lists\n\n```python\nx = y\n```\n\n```abnf\na = b\n```\ntext\n~~~~ abnf\nb = \"1\"\n~~~~\n";
    assert_reads(markdown, Notation::Abnf, r#"%characters a = b . b = "1" ."#);
}

#[test]
fn blocks_with_no_label_are_judged_by_their_content() {
    let markdown = "```\nx = f(1, 2)\n```\n\n```\nsum = term { \"+\" term } .\n```\n\n```\n$ run x\n```\n```\nterm = \"1\" .\n```";
    assert_reads(
        markdown,
        Notation::Wirth,
        r#"sum = term { "+" term } . term = "1" ."#,
    );
    assert_eq!(
        load(
            "g.md",
            "Some text.\n\n    a = b .\n\nMore: x = 1.\n\n    b = \"c\" .\n"
        )
        .own(),
        "a = b .\nb = \"c\" .\n"
    );
}

#[test]
fn a_table_has_a_rule_in_each_row() {
    let page = "<table><tr><td>[1]&nbsp;</td><td><code>a</code></td>\n<td>::=</td><td>b\n+<br>| '&lt;'</td></tr>\
                <tr><td>[2]</td><td>b</td><td>::=</td><td>'x'?</td></tr></table><table><tr><td>c = d</td></tr></table>";
    assert_reads(page, Notation::W3c, r#"a = b+ | "<" . b = [ "x" ] ."#);
}

#[test]
fn places_point_into_the_original_file() {
    let page = "<p>&amp;</p>\n<pre class=ebnf>\na = \"&lt;\" <i>item</i> .</pre>";
    for (text, expected) in [
        (page, vec!["\"&lt;\"", "item"]),
        (RFC, vec!["\"(\"", "item", "\")\""]),
    ] {
        let loaded = load("g", text);
        let atoms = loaded.grammar().rules[0].body.atoms();
        assert_eq!(
            atoms
                .iter()
                .map(|(_, span)| loaded.sources.text(*span))
                .collect::<Vec<_>>(),
            expected
        );
    }
}

/// Markdown with a fenced block for each label and text.
fn fenced(blocks: &[(&str, &str)]) -> String {
    blocks
        .iter()
        .map(|(label, text)| format!("Some words.\n\n```{label}\n{text}\n```\n\n"))
        .collect()
}

const PAIR: [(&str, &str); 2] = [
    ("", r#"pair = "<" half { half } ">""#),
    ("", r#"half = "x" | pair"#),
];
const PAIR_READ: &str = r#"pair = "<" half { half } ">" . half = "x" | pair ."#;

#[test]
fn the_end_of_a_block_ends_a_rule() {
    assert_reads(&fenced(&PAIR), Notation::Wirth, PAIR_READ);
    assert_reads(
        &format!("+++\ntitle = \"Pairs\"\n+++\n{}", fenced(&PAIR)),
        Notation::Wirth,
        PAIR_READ,
    );
    let page = "<pre class=ebnf>a = b |</pre><pre class=ebnf>  Words</pre><pre class=ebnf>b = 'x' { a }</pre>";
    assert_reads(page, Notation::Wirth, r#"a = b | . b = "x" { a } ."#);
    let open_comment = load(
        "g.md",
        &fenced(&[("ebnf", "a = b . (* one"), ("ebnf", "b = 'x' . (* two *)")]),
    );
    assert_eq!(open_comment.own(), "a = b .\nb = \"x\" .\n");
}

#[test]
fn front_matter_and_fences_are_no_part_of_the_running_text() {
    let text = "---\ntitle = \"Pairs\"\n---\na = b { b }\n```c\nint x;\n```\nb = \"x\" | a\n";
    assert_eq!(load("g.md", text).own(), "a = b { b } .\nb = \"x\" | a .\n");
}

#[test]
fn a_fence_within_a_comment_of_a_grammar_makes_no_block() {
    assert_reads(
        "(* As in\n```\nx = y .\n```\n*)\na = \"b\" .\n",
        Notation::Wirth,
        r#"a = "b" ."#,
    );
}

#[test]
fn examples_do_not_beat_the_grammar() {
    let examples = [
        ("toml", "half = \"x\" ."),
        ("", "pair = \"first\";"),
        ("", "size = 3\nname = \"x\""),
        ("", "A -> B\nA -> C\nD -> C"),
        ("dot", "digraph G {\n  a -> b\n}"),
    ];
    for example in examples {
        assert_eq!(
            load("g.md", &fenced(&[example, PAIR[0], example, PAIR[1]])).own(),
            load("g", PAIR_READ).own()
        );
    }
}

#[test]
fn blocks_of_another_language_count_if_nothing_else_holds_a_grammar() {
    assert_reads(
        &fenced(&PAIR.map(|(_, text)| ("js", text))),
        Notation::Wirth,
        PAIR_READ,
    );
}

#[test]
fn a_block_that_looks_like_rules_is_not_left_out_in_silence() {
    for unread in [
        ("", "other ::= 'y'+"),
        ("", "other = \"y\" | \"z\" ."),
        ("c", "b = \"y\" ."),
    ] {
        let loaded = load("g.md", &fenced(&[("ebnf", "a = b ."), unread]));
        let [warning] = &loaded.warnings[..] else {
            panic!("{}", loaded.messages())
        };
        assert_eq!(loaded.sources.text(warning.labels[0].span), unread.1);
    }
}

#[test]
fn a_chapter_that_collects_the_grammar_replaces_the_pieces_before_it() {
    let chapter = ["a = b c .", "b = c d .", "c = 'new' .", "d = 'x' ."];
    let markdown = format!(
        "{}# Syntax\n{}",
        fenced(&[("", "c = 'old' d .")]),
        fenced(&chapter.map(|rule| ("", rule)))
    );
    let page = format!(
        "<pre>c = 'old' d .</pre><h2>Syntax</h2><pre>{}</pre>",
        chapter.join("</pre><pre>")
    );
    for text in [markdown, page] {
        assert_reads(
            &text,
            Notation::Wirth,
            r#"a = b c . b = c d . c = "new" . d = "x" ."#,
        );
    }
}

#[test]
fn bold_words_are_keywords_where_names_are_in_italics() {
    let page = "<table><tr><td><i>set</i></td><td>:</td><td><b>set</b> [ <i>set</i> ] <b>';'</b></td></tr>\
                <tr><td></td><td>|</td><td><b>end</b></td></tr></table>";
    assert_reads(page, Notation::Pgen, r#"set = "set" [ set ] ";" | "end" ."#);
    assert_reads(
        "<pre><b>a</b> = 'x' [ <b>a</b> ] .</pre>",
        Notation::Wirth,
        r#"a = "x" [ a ] ."#,
    );
}
