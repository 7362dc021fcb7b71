//! The draft of `elr init` gives a parser with no hand work.

use super::{assert_language, rfc};
use crate::support::Folder;

const GRAMMAR: [&str; 3] = ["g.txt", "--with", "o.elr"];

/// The draft for `g.txt`, with which `check` must succeed.
#[track_caller]
fn draft(folder: &Folder) -> String {
    let draft = folder.elr(&["init", "g.txt"]).success();
    folder.write("o.elr", &draft);
    folder.elr(&[&["check"], &GRAMMAR[..]].concat()).success();
    draft
}

const CITING: &str = r#"
1.  Syntax

      link = "<" address ">" [ note ]   ; address is from [ADDR]
      note = 1*ALPHA / phone

2.  References

   [TEXT]  Someone, "Text", RFC 11, May 2000.

   [ADDR]  Someone, "Addresses", RFC 12, May 2000.
"#;

#[test]
fn it_imports_from_the_rfcs_that_are_cited() {
    let folder = Folder::new();
    folder.write("g.txt", rfc(CITING));
    let hint = folder.elr(&["init", "g.txt"]).success();
    assert!(
        hint.contains("\n// %import \"rfc12.txt\" address"),
        "{hint}"
    );

    folder.write("rfc11.txt", rfc("   address = 1*ALPHA\n"));
    folder.write(
        "rfc12.txt",
        rfc("   address = \"@\" 1*zone  ; zone as in RFC 13\n"),
    );
    folder.write("rfc13.txt", rfc("   zone = %x30-39\n"));
    let text = draft(&folder);
    assert!(text.contains("\n%import \"rfc12.txt\" address\n%import \"rfc13.txt\" zone\n"));
    assert!(text.contains("\nphone = /[^\\s\\S]/ ."), "{text}");
    assert_language(&folder, &GRAMMAR, &["<@12>ab"], &["<ab>"]);
}

#[test]
fn it_asks_for_a_generalised_parser_only_where_there_are_conflicts() {
    let folder = Folder::new();
    folder.write("g.txt", "words = 1*word\nword = 1*ALPHA *WSP\n");
    assert!(draft(&folder).contains("\n%glr\n"));
    assert_language(&folder, &GRAMMAR, &["ab c"], &[" a"]);

    folder.write("g.txt", "words = word *( SP word )\nword = 1*ALPHA\n");
    assert!(!draft(&folder).contains("%glr"));
}

#[test]
fn each_thing_that_an_rfc_defines_is_a_start_rule() {
    let folder = Folder::new();
    let text = "   header = \"H:\" value\n   value = 1*DIGIT\n   scheme = \"s:\" path\n   path = 1*ALPHA\n";
    folder.write("g.txt", rfc(text));
    assert!(draft(&folder).contains("\n%start header scheme\n"));
}

#[test]
fn keywords_ignore_case_where_the_report_says_so() {
    let folder = Folder::new();
    let rules = "query ::= \"FIND\" ident \"IN\" ident\n";
    folder.write("g.txt", rules);
    assert!(!draft(&folder).contains("%caseless"));
    folder.write(
        "g.txt",
        format!("/* All keywords are case-insensitive. */\n{rules}"),
    );
    assert!(draft(&folder).contains("\n%caseless\n"));
    assert_language(&folder, &GRAMMAR, &["find a In b"], &["find a"]);
}

#[test]
fn a_draft_claims_no_conflicts_that_it_has_not_seen() {
    let rules = (0..40).map(|n| format!("R{n} = 'k{n}' R{} | 'x' .\n", n + 1));
    let folder = Folder::with_grammar(&(rules.collect::<String>() + "R40 = 'y' ."));
    let draft = folder
        .elr(&["init", "g.elr", "--limit", "steps=20000"])
        .success();
    assert!(draft.contains("too large to look for conflicts"), "{draft}");
    assert!(!folder.elr(&["init", "g.elr"]).success().contains("%glr"));
}
