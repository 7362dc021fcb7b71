//! What the readers and writers say about a text.

use super::{Notation, load, write};

fn transcript(name: &str, texts: &[&str]) -> String {
    texts
        .iter()
        .map(|text| load(name, text).messages() + "\n")
        .collect()
}

#[test]
fn a_fault_in_the_own_notation_is_an_error() {
    let texts = [
        "a = b\nb = \"x\" .",
        "a = b\n%token b",
        "a = ( b | [ c ] .",
        "a = { b ) .",
        "a = b ] .",
        "a = \"x .",
        r#"a = x:"\"" ."#,
        "a = b / c .",
        "a = b . /* c",
        "a = b, c .\n%token b",
        "a = b := c .",
        "a = * b .",
        "a = b - .",
        "a = b . c .",
        "a = \"ab\"..\"z\" .",
        "a = \"z\"..\"a\" .",
        "a = [ \"a\" - \"z\" ] .",
        "a = b^3..2 .",
        "a = %[z-a] .",
        "a = %xD800 .",
        "a = b -> B c .",
        "a = %nested(\"(\") .",
        "a = %diagram { start s; s -> t : b; } .",
        "a = %diagram { start s; end t; s t; } .",
        "%tokens a\na = b .",
        "%token a, b\na = b .",
        "a b c .",
        "Sums\n====\na = \"\\n\" .",
    ];
    insta::assert_snapshot!(transcript("g.elr", &texts));
}

#[test]
fn a_misprint_in_a_report_is_a_warning() {
    let texts = [
        "a = b c\nb = ( \"x\" .\nc = \"y\", \" ;\" . \"z\" .\nd = \"ﬁle\" .",
        "a ::= [a-z b\nb ::= [0-9]+\nc ::= b*",
        "a = 1*b\nb = \"x\" ?\nc = %x30",
        "%%\na : b | error ';' ;\nb : 'x' { oops ;",
        "Just words.",
    ];
    insta::assert_snapshot!(transcript("g.txt", &texts));
}

#[test]
fn a_misprint_does_not_stop_the_rest() {
    let loaded = load("g.ebnf", "a = b c .\nb = ( \"x\" .\nc = \"y\" .");
    assert_eq!(
        loaded.own(),
        "a = b c .\nb = %prose'( \"x\"' .\nc = \"y\" .\n"
    );
}

#[test]
fn what_a_target_cannot_say_is_reported() {
    let mut loaded = load(
        "g.elr",
        "%left \"+\"\n%skip /\\s+/\nsum = left:sum \"+\" sum | %i\"nil\" | [ a_word ] ( \",\" | \";\" )^1..2 .\n\
         a_word = /[a-c]+/ .\n",
    );
    let mut transcript = String::new();
    for (notation, name) in &Notation::ALL[1..8] {
        let mut warnings = Vec::new();
        let text = write(loaded.grammar(), *notation, &mut warnings);
        transcript += &format!("== {name}\n{text}");
        transcript.extend(
            warnings
                .iter()
                .map(|warning| format!("-- {}: {}\n", warning.message, warning.notes[0])),
        );
        loaded.warnings = warnings;
    }
    insta::assert_snapshot!(transcript + &loaded.messages());
}
