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
    assert_reads(RFC, Notation::Abnf, r#"%characters list = "(" { item } ")" . item = "a" | list ."#);
}

#[test]
fn a_collected_grammar_replaces_the_pieces_before_it() {
    let loaded = load(
        "g.txt",
        &format!("{RFC}\n   sample = item\n\nAppendix A.  All\n\n a = list / b\n b = c\n c = item\n item = %x62\n"),
    );
    assert_eq!(
        loaded.own(),
        "%characters\n\na = list | b .\nb = c .\nc = item .\nitem = \"b\" .\nlist = \"(\" { item } \")\" .\n"
    );
    assert_eq!(loaded.warnings[0].message, "left out as examples: `sample`");
}

#[test]
fn labelled_blocks_are_preferred() {
    let page = r##"<html><pre>x = "code" .</pre><p>a &lt; b</p>
        <pre class="ebnf">a = "&lt;" <a href="#b" title="x>y">b</a> .</pre><!-- <pre class="ebnf">c = d .</pre> -->
        <pre><code class="language-ebnf">b = &quot;&#38;&quot; .</code></pre></html>"##;
    assert_reads(page, Notation::Wirth, r#"a = "<" b . b = "&" ."#);
    let markdown = "# Lists\n\n```python\nx = y\n```\n\n```abnf\na = b\n```\ntext\n~~~~ abnf\nb = \"1\"\n~~~~\n";
    assert_reads(markdown, Notation::Abnf, r#"%characters a = b . b = "1" ."#);
}

#[test]
fn blocks_with_no_label_are_judged_by_their_content() {
    let markdown =
        "```\nx = f(1, 2)\n```\n\n```\nsum = term { \"+\" term } .\n```\n\n```\n$ run x\n```\n```\nterm = \"1\" .\n```";
    assert_reads(markdown, Notation::Wirth, r#"sum = term { "+" term } . term = "1" ."#);
    assert_eq!(
        load("g.md", "Some text.\n\n    a = b .\n\nMore: x = 1.\n\n    b = \"c\" .\n").own(),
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
    for (text, expected) in [(page, vec!["\"&lt;\"", "item"]), (RFC, vec!["\"(\"", "item", "\")\""])] {
        let loaded = load("g", text);
        let atoms = loaded.grammar().rules[0].body.atoms();
        assert_eq!(atoms.iter().map(|(_, span)| loaded.sources.text(*span)).collect::<Vec<_>>(), expected);
    }
}
