//! Files as people save them, grammars beyond the limits, and junk.

use fastrand::Rng;

use super::{Notation, load, load_as, write};
use crate::notation::dialect::Dialect;
use crate::notation::{Wishes, read_with};
use crate::source::{Limits, Severity, Sources, decode_grammar};

const SAMPLES: [(&str, &str); 8] = [
    (
        "g.elr",
        "%token name\nfile = { \"é\" name | x:\"'\" } .\nname = /[a-z]+/ .\n",
    ),
    (
        "g.ebnf",
        "file = { \"é\" name }\n    | [ '\"' ] .\nname = \"a\" | ... | \"z\" .\n",
    ),
    (
        "g.ebnf",
        "file = { \"é\", name }\n    | 2 * \"'\";\nname = 'a' | ? b ?;\n",
    ),
    (
        "g.ebnf",
        "[1] file ::= ('é' NAME)*\n    | \"'\"\n[2] NAME ::= [^\"a-z]+\n",
    ),
    (
        "g.abnf",
        "file = *( \"é\" name )\n    / %x27\nname = 1*ALPHA ; it's a name\n",
    ),
    (
        "g.bnf",
        "<file> ::= { é <a name> }...\n    | <file> ;\n<a name> ::= a | b\n",
    ),
    ("g.txt", "file: ('é' name)*\n    | '\"'\nname: NAME+\n"),
    (
        "g.y",
        "%token NAME\n%%\nfile: \"é\" NAME { x(); }\n    | file ';' ;\n",
    ),
];

/// `text` with quotes that open and close, as a word processor sets them.
fn typeset(text: &str) -> String {
    let previous = std::iter::once(' ').chain(text.chars());
    let curl = |(c, previous): (char, char)| match (c, previous.is_whitespace() || previous == '(')
    {
        ('"', opens) => ['”', '“'][usize::from(opens)],
        ('\'', opens) => ['’', '‘'][usize::from(opens)],
        (' ', _) => '\u{a0}',
        _ => c,
    };
    text.chars()
        .zip(previous)
        .map(curl)
        .collect::<String>()
        .replace("fi", "ﬁ")
}

#[test]
fn a_file_reads_the_same_however_it_is_saved() {
    for (name, text) in SAMPLES {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace("    ", "\t").into_bytes(),
            text.trim_end().into(),
            format!("Appendix B: The syntax\n======\n\n{text}").into_bytes(),
            format!("Syntax of files\n{text}").into_bytes(),
            typeset(text).into_bytes(),
        ];
        let clean = load(name, text);
        assert_eq!(clean.messages(), "");
        for bytes in variants {
            let saved = decode_grammar(name, bytes).unwrap();
            assert_eq!(load(name, &saved).own(), clean.own(), "{saved}");
        }
    }
}

#[test]
fn a_file_that_is_no_text_is_named_as_such() {
    for (bytes, cause) in [
        (&b"\xff\xfe\0\0a\0\0\0"[..], "UTF-32"),
        (b"%PDF-1.4", "PDF"),
    ] {
        assert!(
            decode_grammar("g", bytes.to_vec())
                .unwrap_err()
                .message
                .contains(cause)
        );
    }
}

#[test]
fn deep_nesting_is_refused_in_every_notation() {
    let deep = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(5_000), close.repeat(5_000))
    };
    let texts = [
        (Notation::Elr, format!("a = {} .", deep("(", "b", ")"))),
        (Notation::Elr, format!("a = {} .", deep("", "b", "?"))),
        (Notation::Elr, format!("a = {} .", deep("", "b", " - c"))),
        (Notation::Wirth, format!("a = {} .", deep("{", "b", "}"))),
        (Notation::Iso, format!("a = {};", deep("[", "b, c", "]"))),
        (Notation::W3c, format!("a ::= {}", deep("(", "b", ")*"))),
        (Notation::Abnf, format!("a = {}", deep("*(", "b", ")"))),
        (Notation::Bnf, format!("<a> ::= {}", deep("[", "<b>", "]"))),
        (Notation::Pgen, format!("a: {}", deep("(", "b", ")"))),
    ];
    for (notation, text) in texts {
        let refusal = load_as("g", &text, Some(notation)).outcome.unwrap_err();
        assert!(
            refusal.severity == Severity::Refusal && refusal.message.contains("nesting"),
            "{notation}"
        );
    }
    assert_eq!(
        load("g.y", &format!("%%\na: b {};", deep("{", "", "}"))).own(),
        "a = b .\n"
    );
}

#[test]
fn damaged_grammars_are_read_or_rejected_and_what_is_read_can_be_written() {
    const JUNK: [&str; 16] = [
        "(", "]", "\"", "'", "\n", "%", "<", "...", "-", "*", "|", "\n```\n", "<pre>", "’", "%x",
        "::=",
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let (name, text) = SAMPLES[rng.usize(..SAMPLES.len())];
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for _ in 0..rng.u32(1..5) {
            let index = rng.usize(..pieces.len());
            pieces[index] = if rng.bool() {
                String::new()
            } else {
                JUNK[rng.usize(..JUNK.len())].to_owned()
            };
        }
        let loaded = load(name, &pieces.concat());
        for label in loaded
            .warnings
            .iter()
            .chain(loaded.outcome.as_ref().err())
            .flat_map(|one| &one.labels)
        {
            assert!(pieces.concat().get(label.span.range()).is_some());
        }
        if let Ok((grammar, _)) = &loaded.outcome {
            assert_eq!(
                load("own.elr", &loaded.own()).own(),
                loaded.own(),
                "{}",
                pieces.concat()
            );
            write(grammar, Notation::ALL[rng.usize(..8)].0, &mut Vec::new());
        }
    }
}

#[test]
fn any_lines_of_a_damaged_document_are_read_or_rejected() {
    const PIECES: [&str; 16] = [
        "```\n",
        "```c\n",
        "---\n",
        "# é\n",
        "    ",
        "\n",
        "<pre>",
        "</pre>",
        "<table><td>",
        "</table>",
        "<i>é</i>",
        "<b>b</b>",
        "&lt;",
        "a = b | 'é'",
        "b ::= ( a",
        " =:\n",
    ];
    let mut rng = Rng::with_seed(2);
    for _ in 0..600 {
        let text: String = (0..rng.usize(..24))
            .map(|_| PIECES[rng.usize(..PIECES.len())])
            .collect();
        let first = rng.usize(1..4);
        let lines = format!("{first}-{}", first + rng.usize(..12))
            .parse()
            .unwrap();
        let mut sources = Sources::default();
        let mut warnings = Vec::new();
        let file = sources.add(["g.md", "g.html", "g"][rng.usize(..3)], &*text);
        let outcome = read_with(
            &sources,
            file,
            Wishes {
                lines,
                notation: None,
                dialect: &Dialect::default(),
            },
            &Limits::default(),
            &mut warnings,
        );
        for label in warnings
            .iter()
            .chain(outcome.as_ref().err())
            .flat_map(|one| &one.labels)
        {
            assert!(text.get(label.span.range()).is_some(), "{text}");
        }
    }
}
