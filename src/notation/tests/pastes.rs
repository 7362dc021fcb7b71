//! Signs that typesetting has replaced.

use super::{Notation, assert_reads, load, write};

#[test]
fn typeset_operators_read_as_the_plain_ones() {
    let texts = [
        "<s> ::= <t> | <s> , <t>\n<t> ::= x|y\n",
        "<s> ::= \"a\" | \"b\"\n   | <s>\n",
        "s ::= t | 'x'\nt ::= [a-f0-9#x41-#x46]+\n",
        "s = \"a\", s | \"b\";\n",
        "Words first.\n\n```\ns ::= t | 'x'\n```\n\nMore words.\n\n```\nt ::= 'y' | s\n```\n",
    ];
    for text in texts {
        let clean = load("g.txt", text);
        for (sign, bar, dash) in [("∷=", "∣", "–"), ("⩴", "│", "−")] {
            assert_reads(
                &text
                    .replace("::=", sign)
                    .replace('|', bar)
                    .replace('-', dash),
                clean.found().1,
                &clean.own(),
            );
        }
    }
}

#[test]
fn a_dash_in_a_class_is_named() {
    let cases = [
        (
            "s = /[0–9]–/ .",
            "s = /[0-9]–/ .\n",
            "(U+2013) in this class is read as the range sign",
        ),
        (
            "s = %[a−f] .",
            "s = \"a\"..\"f\" .\n",
            "(U+2212) in this class is read as the range sign",
        ),
        ("s = /[!–~]/ .", "s = /[!–~]/ .\n", "(U+2013) is a member"),
        (
            "s ::= [!–~]",
            "s = %[!\\~\\x{2013}] .\n",
            "(U+2013) is a member",
        ),
    ];
    for (text, own, message) in cases {
        let loaded = load("g.txt", text);
        assert_eq!(loaded.own(), own);
        assert!(loaded.messages().contains(message), "{}", loaded.messages());
    }
    assert_reads("s = /[-–]/ .", Notation::Elr, "s = /[-–]/ .");
}

#[test]
fn a_literal_that_only_looks_like_ascii_is_named_unless_it_is_a_code() {
    for (text, code) in [
        ("s = \"−\" .", "U+2212"),
        ("s ::= '∗='", "U+2217"),
        ("s = \"it’s\" .", "U+2019"),
        ("<s> ::= a – b", "U+2013"),
    ] {
        let loaded = load("g.txt", text);
        assert!(loaded.messages().contains(code), "{text}");
        for (notation, name) in Notation::ALL {
            let back = load(
                &format!("g.{name}"),
                &write(loaded.grammar(), notation, &mut Vec::new()),
            );
            assert_eq!(back.messages(), "", "{text} in {name}");
        }
    }
    assert_eq!(load("g.txt", "s = \"a–b\" \"≤\" .").messages(), "");
}

#[test]
fn no_break_spaces_may_stand_in_a_head_of_grammarkdown() {
    let text = "List[In] :\n  `[` Name? `]`\n\nName :: one of\n  `a` `b`\n";
    let pasted = text.replace(' ', "\u{a0}");
    assert_reads(&pasted, Notation::Grammarkdown, &load("g.txt", text).own());
}
