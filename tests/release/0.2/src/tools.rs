//! The module `tooling`, and the parts of an error.

use std::io::Read;

use bumpalo::Bump;

use crate::calls::tooling::{self, Found, Label, LeafKind, LineIndex, Records, Step, StreamError};
use crate::calls::{self, TokenKind};

pub fn lossless_view() {
    let arena = Bump::new();
    let view = tooling::parse_lossless(&arena, "f(g() # why\n)");
    let mut outline = String::new();
    for step in view.walk() {
        match step {
            Step::Enter(node) => outline += &format!("<{}>", node.name()),
            Step::Leaf(leaf) => match leaf.kind {
                LeafKind::Token(_) | LeafKind::Unparsed(_) => outline += leaf.text,
                LeafKind::Space => outline += "_",
                LeafKind::Comment => outline += &format!("{:?}", leaf.span.range()),
            },
            Step::Leave(_) => outline += "</>",
        }
    }
    assert_eq!(outline, "<Call>f(<Call>g()</>_6..11_)</>");
    assert_eq!(view.leaves_in(view.tree.unwrap().args[0].span()).len(), 3);

    let broken = tooling::parse_lossless(&arena, "f(1 ? )");
    assert_eq!(broken.errors.len(), 1);
    assert_eq!(broken.leaves().iter().map(|leaf| leaf.text).collect::<String>(), "f(1 ? )");
}

pub fn parts_of_inputs() {
    let arena = Bump::new();
    let (call, rest) = tooling::parse_prefix(&arena, "f() + 1").unwrap();
    assert_eq!((call.name.text(), rest), ("f", " + 1"));

    let octets = tooling::parse_bytes(&arena, b"#\xFF\nf()").unwrap();
    let span = octets.tree.span();
    assert_eq!((octets.range(span), octets.bytes(span)), (3..6, &b"f()"[..]));

    let mut file = "f()\n?\ng()\n".as_bytes();
    let mut records = Records::new(|buffer: &mut [u8]| file.read(buffer));
    assert_eq!(records.next(&arena).unwrap().unwrap().tree.name.text(), "f");
    match records.next(&arena).err().unwrap() {
        StreamError::Syntax(error) => assert_eq!((error.line, error.start), (2, 4)),
        StreamError::Read(_) | StreamError::Encoding(_) => panic!(),
    }
    let record = records.next(&arena).unwrap().unwrap();
    let span = record.tree.span();
    assert_eq!((span.text(record.text), record.offset + u64::from(span.start)), ("g()", 6));
    assert_eq!(record.line_column(span), (3, 1));
    assert!(records.next(&arena).unwrap().is_none());
}

pub fn lines() {
    let index = LineIndex::new("a\n😀b");
    assert_eq!((index.line_column(6), index.line_column_utf16(6)), ((2, 2), (2, 3)));
    assert_eq!((index.offset(2, 2), index.line(2)), (Some(6), Some(2..7)));
}

pub fn errors() {
    let arena = Bump::new();
    assert!(calls::parse(&arena, "f(1,").unwrap_err().is_incomplete());
    let error = calls::parse(&arena, "f(1 22)").unwrap_err();
    assert!(!error.is_incomplete() && error.range() == (4..6));
    let Found { kind, text, .. } = error.found().unwrap();
    assert_eq!((kind, text), (Some(TokenKind::Number), "22"));
    assert!(error.reading().is_some() && !error.summary().is_empty());
    assert!(error.notes().all(|note| error.to_string().contains(note)));
    assert!(error.labels().iter().all(|Label { range, message, .. }| range.end <= 7 && !message.is_empty()));
    assert!(error.in_file("input.txt").to_string().contains("input.txt"));
}
