//! `%import` takes just the missing names from another file.

use super::assert_language;
use crate::support::Folder;

const GRAMMAR: [&str; 3] = ["g.abnf", "--with", "o.elr"];

fn with_files(grammar: &str, overlay: &str, donor: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("g.abnf", grammar)
        .write("o.elr", overlay)
        .write("d.abnf", donor);
    folder
}

fn convert(folder: &Folder) -> String {
    folder
        .elr(&[&["convert"], &GRAMMAR[..]].concat())
        .transcript()
}

#[test]
fn an_imported_rule_keeps_its_meaning_beside_rules_of_the_same_names() {
    let folder = with_files(
        "link = url \" \" host DIGIT\nhost = 1*ALPHA\n",
        "%import \"d.abnf\"",
        "unused = 1*url\nURL = \"//\" host\nhost = 1*DIGIT\n",
    );
    assert_language(&folder, &GRAMMAR, &["//12 ab3"], &["//ab ab3", "//12 123"]);
    let own = convert(&folder);
    assert!(own.contains("url = \"//\" d-host .") && own.contains("d-host = DIGIT+ ."));
    assert!(!own.contains("unused") && !own.contains("d-DIGIT") && !own.contains("warning"));
}

#[test]
fn prose_that_names_a_rule_and_added_alternatives_are_filled() {
    let folder = with_files(
        "command =/ \"GO\" SP place\nplace = <host, see the other RFC>\n",
        "%import \"d.abnf\" command place",
        "command = \"STOP\" / \"(\" command \")\"\nhost = 1*DIGIT\n",
    );
    assert_language(&folder, &GRAMMAR, &["STOP", "(GO 1)"], &["GO a"]);
    assert!(!convert(&folder).contains("warning"));
}

#[test]
fn one_import_fills_the_gaps_of_another_in_any_order_and_notation() {
    let folder = with_files(
        "a = 1*b\n",
        "%import \"e.ebnf\"\n%import \"d.abnf\"",
        "b = \"-\" 2c\n",
    );
    folder.write("e.ebnf", "c ::= [x-z]\nb ::= 'never'\n");
    folder.write("o.elr", "%import \"e.ebnf\" c\n%import \"d.abnf\"");
    assert_language(&folder, &GRAMMAR, &["-xy-zz"], &["never"]);
}

#[test]
fn an_import_fills_no_gap_that_it_is_not_asked_to() {
    let folder = with_files(
        "link = url SP host 1*mark\nmark = <any sign>\n",
        "%import \"d.abnf\" url\n%import \"e.abnf\"\nmark = \"!\" .",
        "url = \"//\" host\nhost = 1*DIGIT\n",
    );
    folder.write("e.abnf", "host = 1*ALPHA\nany = \"*\"\n");
    assert_language(&folder, &GRAMMAR, &["//1 a!"], &["//1 1!", "//a a!"]);

    folder.write("o.elr", "%import \"e.abnf\"");
    assert!(convert(&folder).contains("mark = %prose"));
}

#[test]
fn rules_of_characters_become_tokens_of_a_grammar_that_skips_blanks() {
    let folder = with_files("", "", "date = 2DIGIT \"-\" 2DIGIT\n");
    folder.write("log.elr", "%import \"d.abnf\"\nlog = \"on\" date .");
    assert_language(&folder, &["log.elr"], &["on  12-24"], &["on 12 - 24"]);
}

#[test]
fn the_file_may_lie_beside_the_grammar() {
    let folder = with_files("a = 1*b\n", "", "b = %x62\n");
    folder.write("overlays/o.elr", "%import \"d.abnf\"");
    assert_language(
        &folder,
        &["g.abnf", "--with", "overlays/o.elr"],
        &["bb"],
        &["c"],
    );
}

#[test]
fn imports_that_do_nothing_or_cannot_work_say_so() {
    let cases = [
        (
            "%import \"d.abnf\" b",
            "error: the imported file does not define `b`",
        ),
        ("%import \"d.abnf\"", "warning: this imports nothing"),
        ("%import \"o.elr\"", "warning: this imports nothing"),
        ("%import b", "error: `%import` is written"),
        ("%import \"lost.abnf\"", "error: cannot read lost.abnf"),
    ];
    for (overlay, message) in cases {
        let messages = convert(&with_files("a = 1*b\n", overlay, "c = %x63\n"));
        assert!(messages.contains(message), "{overlay}: {messages}");
    }
}
