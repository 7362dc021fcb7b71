//! The forms in which languages publish their grammars: tables, ecmarkup, LaTeX, and PEGs that look like EBNF.

use super::{assert_reads_with, load};
use crate::notation::Notation;

#[test]
fn remarks_between_the_rows_of_a_table_are_no_part_of_a_rule() {
    let text = r#"<table>
<tr><td>[1]</td><td>list</td><td>::=</td><td>"(" item* ")"</td></tr>
<tr><td colspan="4">"(" opens a list, as in <pre>( 1 )</pre></td></tr>
<tr><td>[2]</td><td>item</td><td>::=</td><td>"1"</td></tr>
<tr><td></td><td></td><td></td><td>| list</td></tr>
<tr><td></td><td>returns</td><td></td><td>a number</td></tr>
<tr><td></td><td></td><td>{</td><td>value }</td></tr>
<tr><td>[3]</td><td>FREE TEXT</td><td>::=</td><td>"z"+</td></tr>
</table>"#;
    let own = r#"list = "(" { item } ")" . item = "1" | list . FREE-TEXT = "z"+ ."#;
    assert_reads_with("g.html", text, own, &[]);
}

#[test]
fn ecmarkup_has_grammarkdown_in_its_elements() {
    let list = "<emu-grammar>\n  List :\n    Item\n    List `,` Item\n</emu-grammar>";
    let text = format!(
        "<p>Lists</p>{list}<emu-grammar example>\n  Other :\n    `o`\n</emu-grammar>\
         <emu-grammar>\n  Item :\n    `x`\n</emu-grammar><p>Annex</p>{list}"
    );
    let loaded = load("g.html", &text);
    assert_eq!(loaded.found().1, Notation::Grammarkdown);
    let own = loaded.own();
    assert!(
        own.ends_with("\nList = Item | List \",\" Item .\nItem = \"x\" .\n"),
        "{own}"
    );
}

#[test]
fn latex_has_its_rules_in_listings() {
    let own = r#"list = "(" { item } ")" . item = "a".."z" | list ."#;
    let whole = r#"\section{Lists} Note: a list nests.
\begin{lstlisting}[language=C]
list = 3;
\end{lstlisting}
\begin{verbatim}
list = "(" { item } ")" .
item = "a" $\ldots$ "z" | list .
\end{verbatim}
"#;
    assert_reads_with("g.tex", whole, own, &[]);
    let named = r#"\begin{production}{list}
\begin{lstlisting}
"(" { item } ")"
\end{lstlisting}
\end{production}
\begin{production}{item}
\begin{lstlisting}
"a" $\ldots$ "z"
| list
\end{lstlisting}
\end{production}
"#;
    assert_reads_with("g.tex", named, own, &[]);
    let loaded = load("g.tex", named);
    assert_eq!(
        loaded.sources.text(loaded.grammar().rules[1].name.span),
        "item"
    );
}

#[test]
fn latex_listings_keep_their_first_and_last_lines_and_lose_their_escapes() {
    let text = r#"\begin{verbatim}all = list end .\end{verbatim}
Text between listings.
\begin{alltt}list = item \{ "," item \} .
item = "x" $\mid$ "(" all ")" .\end{alltt}
% \begin{verbatim}
% item = "old" .
% \end{verbatim}
\begin{lstlisting}[mathescape]
end = "." | $\epsilon$ .
\end{lstlisting}
"#;
    let own =
        r#"all = list end . list = item { "," item } . item = "x" | "(" all ")" . end = "." | ."#;
    assert_reads_with("g.tex", text, own, &[]);
}

#[test]
fn a_peg_with_equals_signs_is_known_by_its_classes() {
    let rules =
        "list /* of words */\n  = \"(\" word ** \",\" \")\"\nword\n  = [a-z\\u{E9}]+\n  / list\n";
    let own = r#"%ordered %characters list = "(" [ word { "," word } ] ")" . word = %[a-z\x{E9}]+ | list ."#;
    assert_reads_with("g.txt", rules, own, &[]);
    let page = format!("```\nsize = 1 / 2\n```\n\n```\n{rules}```\n");
    assert_reads_with("g.md", &page, own, &[]);
    let abnf = load("g.txt", "a = b *c [a-z-list] / c\nb = \"x\"\nc = \"y\"\n");
    assert_eq!(abnf.found().1, Notation::Abnf);
}

#[test]
fn a_manual_with_no_grammar_is_refused() {
    let section = "Example:\n  one thing\n\nWrite a bar, as in x | y, to go on.\n\n";
    let text = section.repeat(12);
    let messages = load("manual.txt", &text).messages();
    assert!(
        messages.contains("no grammar can be read in this file"),
        "{messages}"
    );
}
