//! What ABNF and its older relatives mean.

use super::{assert_language, rfc};
use crate::support::Folder;

fn with_abnf(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.abnf", text);
    folder
}

#[test]
fn a_list_has_commas_and_keeps_its_bounds() {
    let folder = with_abnf("list = 2#3( item [ \"!\" ] )\nitem = ALPHA\n");
    assert_language(
        &folder,
        &["g.abnf"],
        &["a,b!", "a , b,\tc"],
        &["a", "a,b,c,d", "a b"],
    );
}

#[test]
fn utf8_that_is_spelt_in_bytes_matches_just_its_characters() {
    let folder = with_abnf(
        "text = 1*( two / three / four )\n\
         two = %xC3 tail\n\
         three = %xE0 %xA0-BF tail / %xED %x80-9F tail / %xE2 2( tail )\n\
         four = %xF0-F7 3tail / %xF8-FB 4tail\n\
         tail = %x80-BF\n",
    );
    let accept = ["é", "\u{800}\u{d7ff}€", "😀\u{10ffff}"];
    assert_language(&folder, &["g.abnf"], &accept, &["\u{a9}", "\u{1000}", "a"]);

    folder.write("o.elr", "%dialect codes characters");
    assert_language(
        &folder,
        &["g.abnf", "--with", "o.elr"],
        &["\u{c3}\u{a9}"],
        &["é"],
    );
}

#[test]
fn a_range_of_all_high_bytes_is_a_guess() {
    let folder = with_abnf("text = 1*( %x21-7E / %x80-FF )\n");
    let messages = folder.elr(&["check", "g.abnf"]).stderr;
    assert!(messages.contains("`%dialect codes bytes`"), "{messages}");
    assert_language(&folder, &["g.abnf"], &["é"], &["€"]);
    folder.write("o.elr", "%dialect codes bytes");
    assert_language(&folder, &["g.abnf", "--with", "o.elr"], &["é€"], &[" "]);
}

#[test]
fn prose_of_a_fixed_pattern_is_read() {
    let folder = with_abnf(
        "word = <\"> 1*<any CHAR except CTLs, <\"> or LOWER> <\"> BELL\n\
         LOWER = <any US-ASCII lowercase letter \"a\"..\"z\">\n\
         BELL = <US-ASCII BEL, bell (7)>\n",
    );
    let reject = ["\"a\"\u{7}", "\"\t\"\u{7}", "\"\"\"\u{7}"];
    assert_language(&folder, &["g.abnf"], &["\"A 1\"\u{7}"], &reject);

    let old =
        with_abnf("pair = 1*D SPACE D\nD = <any ASCII decimal digit>\nSPACE = <ASCII SP, space>\n");
    assert_language(&old, &["g.abnf"], &["12 3"], &["12\t3", "1 a"]);

    let vague = with_abnf("word = 1*<any CHAR except the rude ones> / <any US-ASCII vowel>\n");
    assert_eq!(
        vague
            .elr(&["convert", "g.abnf"])
            .success()
            .matches("%prose")
            .count(),
        2
    );
}

#[test]
fn names_that_differ_in_case_are_one_unless_that_cannot_be_meant() {
    let one = with_abnf("List = \"(\" *list \")\" / digit\n");
    assert_language(&one, &["g.abnf"], &["(1())"], &["("]);

    let two = with_abnf("Host = \"Host:\" host\nhost = 1*DIGIT\n");
    assert_language(&two, &["g.abnf"], &["Host:1"], &["1", "Host:Host:1"]);
    assert!(
        two.elr(&["check", "g.abnf"])
            .stderr
            .contains("are taken for two rules")
    );
}

#[test]
fn misprints_that_still_read_as_abnf_get_a_warning() {
    let warnings = [
        (
            "a = DIGIT* \".\" / 1*ALPHA\n",
            "repeat what stands before it",
        ),
        ("a = 1*( DIGIT / / ALPHA )\n", "an empty alternative"),
        ("a = 1*b\nb =/ DIGIT\n", "that is defined elsewhere"),
    ];
    for (text, warning) in warnings {
        let messages = with_abnf(text).elr(&["convert", "g.abnf"]).stderr;
        assert!(messages.contains(warning), "{messages}");
    }
}

#[test]
fn the_notation_of_http_implies_blanks_around_separators() {
    let folder = Folder::new();
    let text = "   The notation is that of RFC 2616.\n\n\
        \x20     Alarm = \"Alarm\" \":\" ( time | \"off\" ) *( \";\" \"n\" \"=\" 1*DIGIT )\n\
        \x20     time  = 2DIGIT \":\" 2DIGIT\n";
    folder.write("g.txt", rfc(text));
    let accept = ["Alarm:off", "Alarm: 07:30 ; n = 2"];
    assert_language(&folder, &["g.txt"], &accept, &["Alarm: 07: 30"]);
    folder.write("o.elr", "%dialect blanks explicit");
    assert_language(
        &folder,
        &["g.txt", "--with", "o.elr"],
        &accept[..1],
        &accept[1..],
    );
}
