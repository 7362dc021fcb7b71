//! Uses trees and errors as a tool would. `script` has compact trees, and the others have full ones.

use std::io::Read;

use bumpalo::Bump;

use crate::script::tooling::{self, LeafKind, LineIndex, RecordsStatement, Step, StreamError};
use crate::script::{self, Expr, Fold, Statement, Token, TokenKind, owned};
use crate::{blocks, frame};

fn value_of<'a>(arena: &'a Bump, assignment: &'a str) -> Expr<'a> {
    match script::parse_statement(arena, assignment).unwrap() {
        Statement::Assign(assignment) => assignment.expr,
        Statement::Print(_) => panic!("{assignment} is no assignment"),
    }
}

#[test]
fn a_ladder_is_one_enum() {
    let arena = Bump::new();
    assert!(matches!(value_of(&arena, "x = 1;"), Expr::Number(one) if one.text() == "1"));
    let Expr::Brackets(list) = value_of(&arena, "x = [1, a * 2, -b,];") else {
        panic!("no list");
    };
    assert!(matches!(
        list.exprs,
        [Expr::Number(_), Expr::Star(_), Expr::Signed(_)]
    ));
    assert_eq!(size_of::<Expr>(), 16);
}

#[test]
fn trees_print_on_one_line_or_indented() {
    let arena = Bump::new();
    let tree = value_of(&arena, "x = -1;");
    assert_eq!(
        format!("{tree:?}"),
        r#"(Expr:Signed "-" (Expr:Number (number "1")))"#
    );
    let lines = [
        "(Expr:Signed",
        "  \"-\"",
        "  (Expr:Number",
        "    (number \"1\")))",
    ];
    assert_eq!(format!("{tree:#?}"), lines.join("\n"));
}

#[test]
fn equality_sees_all_but_spans() {
    let arena = Bump::new();
    let value = |input| value_of(&arena, input);
    assert_eq!(value("x=a+1;"), value("x = a /* one */ + 1;"));
    for other in ["x = a - 1;", "x = a + 2;", "x = (a + 1);", "x = a + 1 + 1;"] {
        assert_ne!(value("x = a + 1;"), value(other));
    }
}

#[test]
fn the_lossless_walk_has_every_byte_after_errors_too() {
    let arena = Bump::new();
    let view = tooling::parse_lossless(&arena, "\u{feff}x = (a /*c*/ ? - 1)");
    let shown = view.walk().map(|step| match step {
        Step::Enter(node) => format!("<{}>", node.name()),
        Step::Leave(_) => "</>".to_owned(),
        Step::Leaf(leaf) => match leaf.kind {
            LeafKind::Token(kind) if leaf.text.is_empty() => format!("missing{}", kind.name()),
            LeafKind::Token(_) => leaf.text.to_owned(),
            LeafKind::Space => "_".to_owned(),
            LeafKind::Comment => "comment".to_owned(),
            LeafKind::Unparsed(_) => format!("unparsed{}", leaf.text),
        },
    });
    assert_eq!(
        shown.collect::<Vec<_>>().join(" "),
        "_ <Script> <Statement> x _ = _ <Expr> ( <Expr> <Expr> a </> _ comment _ unparsed? _ - _ \
         <Expr> 1 </> </> ) </> missing\";\" </> </>"
    );
    let statement = view.tree.unwrap().statements[0];
    assert_eq!(view.leaves_in(statement.span()).len(), 16);
}

/// Renames `a`, and takes all parentheses away.
struct Rewrite<'a>(&'a Bump);

impl<'a> Fold<'a> for Rewrite<'a> {
    fn token(&mut self, token: Token<'a>) -> Token<'a> {
        if token.text() == "a" {
            Token::new_in(self.0, "alpha")
        } else {
            token
        }
    }

    fn fold_expr(&mut self, expr: Expr<'a>) -> Expr<'a> {
        if let Expr::Parens(parens) = expr {
            parens.expr
        } else {
            expr
        }
    }
}

#[test]
fn a_changed_tree_prints_as_source() {
    let arena = Bump::new();
    let rewritten = |input| Rewrite(&arena).fold(&arena, &script::parse(&arena, input).unwrap());
    let printed = tooling::print_checked(&rewritten("x=((a))+[1,(b*a)]/ /**/ -2;"));
    assert_eq!(
        printed.as_deref(),
        Some("x = alpha + [1, b * alpha] / - 2;")
    );
    // These parentheses were needed.
    assert_eq!(tooling::print_checked(&rewritten("x = (1 + 2) * 3;")), None);
}

#[test]
fn indentation_is_printed_again() {
    let arena = Bump::new();
    let tree = blocks::parse(&arena, "if a:\n if (b\n+c): # why\n\t d\ne").unwrap();
    let printed = blocks::tooling::print_checked(&tree).unwrap();
    assert_eq!(printed, "if a :\n    if (b + c) :\n        d\ne\n");
}

#[test]
fn trees_serialize() {
    let arena = Bump::new();
    let span = |start, end| serde_json::json!({ "start": start, "end": end });
    let number = serde_json::json!({ "Number": { "text": "1", "span": span(5, 6) } });
    assert_eq!(
        serde_json::to_value(value_of(&arena, "x = -1;")).unwrap(),
        serde_json::json!({ "Signed": { "expr": number, "span": span(4, 6) } })
    );
}

#[test]
fn an_owned_tree_outlives_its_input_and_is_shared_between_threads() {
    let tree: owned::Tree<owned::Script> = {
        let input = String::from("print 1, two;");
        owned::Tree::from(&script::parse(&Bump::new(), &input).unwrap())
    };
    let shared = tree.clone();
    let name = std::thread::spawn(move || match &*shared.statements[0] {
        owned::Statement::Print(print) => match &*print.exprs[1] {
            owned::Expr::Name(name) => name.text().to_owned(),
            _ => panic!("no name"),
        },
        owned::Statement::Assign(_) => panic!("no print"),
    });
    assert_eq!((&*name.join().unwrap(), tree.span.range()), ("two", 0..13));
}

#[test]
fn deep_trees_need_no_deep_stack() {
    const DEPTH: usize = 20_000;
    let work = || {
        let input = format!("x = {}a{};", "(".repeat(DEPTH), ")".repeat(DEPTH));
        let arena = Bump::new();
        let tree = script::parse(&arena, &input).unwrap();
        assert!(std::collections::HashSet::from([tree]).contains(&tree));
        assert_eq!(tooling::print_checked(&tree).unwrap(), input);
        assert_eq!(
            tooling::print(&Rewrite(&arena).fold(&arena, &tree)),
            "x = alpha;"
        );
        assert_eq!(owned::Tree::from(&tree).span(), tree.span());
        assert!(format!("{tree:#?}").len() < 1000 * DEPTH);
        let json = serde_json::to_string(&tree).unwrap();
        assert_eq!(json.matches("Parens").count(), DEPTH);
    };
    let small = std::thread::Builder::new().stack_size(256 << 10);
    small.spawn(work).unwrap().join().unwrap();
}

#[test]
fn an_error_gives_all_that_its_message_shows() {
    let input = "x = [1,\n (2 3];";
    let error = script::parse(&Bump::new(), input).unwrap_err();
    let found = error.found().unwrap();
    assert_eq!((found.kind, found.text), (Some(TokenKind::Number), "3"));
    assert!(error.message().ends_with(found.description));
    assert!(error.summary().contains(&"\")\"".to_owned()));
    assert_eq!(error.reading(), Some("Atom"));
    let labels = error.labels().iter();
    let labels: Vec<_> = labels
        .map(|label| (&input[label.range.clone()], &*label.message))
        .collect();
    assert_eq!(
        labels,
        [
            ("(", "this \"(\" is unclosed"),
            ("3", "recovery replaces this by \")\"")
        ]
    );
    assert_eq!(
        error.notes().count(),
        error.to_string().matches("= note").count()
    );
}

#[test]
fn incomplete_input_is_told_from_wrong_input() {
    let verdict = |input| {
        script::parse(&Bump::new(), input)
            .unwrap_err()
            .is_incomplete()
    };
    for input in [
        "x = 1 +",
        "x = (1\n",
        "x = \"ab",
        "x = 1 /* a b\n",
        "/*",
        "x = 1.",
        "x = 1 <",
        "x = a no",
    ] {
        assert!(verdict(input), "{input:?}");
    }
    for input in [
        "x = 1 + ;",
        "x = \"ab\n",
        "x \"ab",
        "x = 1 2",
        "x = 1 . ",
        "x = a on",
        "= /* a",
        "x = ?",
    ] {
        assert!(!verdict(input), "{input:?}");
    }
    let verdict = |input| {
        blocks::parse(&Bump::new(), input)
            .unwrap_err()
            .is_incomplete()
    };
    for input in [
        "if a:",
        "if a:\n",
        "if a:\n if b: # c\n",
        "a +",
        "(a +\n",
        "[=[ a\n]]",
        "[=",
    ] {
        assert!(verdict(input), "{input:?}");
    }
    for input in ["a +\n", "a + # b", "if a:\nb", "if a:\n if b:\nc", "a [[ b"] {
        assert!(!verdict(input), "{input:?}");
    }
}

#[test]
fn an_unterminated_string_is_called_that() {
    for input in ["x = \"ab", "x = \"ab;\ny = 1;"] {
        let error = script::parse(&Bump::new(), input).unwrap_err();
        assert_eq!(
            error.message(),
            "expected Expr, found an unterminated string"
        );
    }
}

#[test]
fn a_prefix_is_the_longest_sentence() {
    let arena = Bump::new();
    let (tree, rest) = tooling::parse_prefix(&arena, "x = 1; y = 2; z = § ").unwrap();
    assert_eq!((tree.statements.len(), rest), (2, " z = § "));
    let error = tooling::parse_statement_prefix(&arena, "x = ; y = 1;").unwrap_err();
    assert_eq!(error.start, 4);
}

/// Each record or error with its place, from a reader that gives `size` bytes at a time.
fn records(mut input: &[u8], size: usize) -> Vec<String> {
    let mut records = RecordsStatement::new(|buffer: &mut [u8]| input.read(&mut buffer[..size]));
    let mut all = Vec::new();
    loop {
        all.push(match records.next(&Bump::new()) {
            Ok(None) => return all,
            Ok(Some(record)) => {
                let place = record.line_column(record.tree.span());
                format!("{place:?} {}", tooling::print(&record.tree))
            }
            Err(StreamError::Syntax(error)) => {
                format!("{:?} error at {}", (error.line, error.column), error.start)
            }
            Err(other) => other.to_string(),
        });
    }
}

#[test]
fn records_do_not_depend_on_how_the_stream_is_cut() {
    let input = "a = \"é\"; b = 1.25;\n/* c = 0;\n */ c = 1 2; d = 3;\nprint e\n<= 4; /* end */";
    for size in [1, 2, 3, 7, 1000] {
        assert_eq!(
            records(input.as_bytes(), size),
            [
                "(1, 1) a = \"é\";",
                "(1, 10) b = 1.25;",
                "(3, 11) error at 40",
                "(4, 1) print e <= 4;"
            ]
        );
    }
    assert_eq!(
        records(b"a = 1; b \xff", 3),
        ["(1, 1) a = 1;", "the bytes at offset 9 are not UTF-8"]
    );
    assert_eq!(records(b"a =", 1), ["(1, 4) error at 3"]);
}

#[test]
fn an_endless_stream_gives_its_records_as_they_come() {
    let lines_read = std::cell::Cell::new(0);
    let mut records = RecordsStatement::new(|buffer: &mut [u8]| {
        lines_read.set(lines_read.get() + 1);
        b"x = 1;\n".as_slice().read(buffer)
    });
    let mut arena = Bump::new();
    for line in 1..500 {
        let record = records.next(&arena).unwrap().unwrap();
        assert_eq!(
            (record.line_column(record.tree.span()), lines_read.get()),
            ((line, 1), line)
        );
        assert!(record.text.len() <= 7);
        arena.reset();
    }
}

#[test]
fn bytes_are_parsed_as_octets() {
    let arena = Bump::new();
    let parsed = frame::tooling::parse_bytes(&arena, b"\xff\x02\xc3(\xfe\x00").unwrap();
    let payloads = parsed
        .tree
        .payloads
        .iter()
        .map(|one| parsed.bytes(one.span()));
    assert_eq!(payloads.collect::<Vec<_>>(), [b"\xc3", b"(", b"\xfe"]);
    let error = frame::tooling::parse_bytes(&arena, b"\xff\x02\xc3\xff").unwrap_err();
    assert_eq!(error.range(), 3..4);
}

#[test]
fn the_line_index_agrees_with_scanning() {
    let text = "\u{feff}aé\n\n😀b\r\nc";
    let index = LineIndex::new(text);
    for offset in (3..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
        let start = offset as u32;
        let (line, column) = script::Span { start, end: start }.line_column(text);
        assert_eq!(index.line_column(offset), (line, column));
        assert_eq!(index.offset(line, column), Some(offset));
    }
    assert_eq!(index.line_column_utf16(text.find('b').unwrap()), (3, 3));
    assert_eq!((index.offset(1, 4), index.line(5)), (None, None));
}

#[test]
fn a_run_of_characters_is_one_token() {
    macro_rules! check {
        ($module:ident) => {
            let arena = bumpalo::Bump::new();
            let input = "http://a.b1:80/x%20yé~!z//~";
            let link = crate::$module::parse(&arena, input).unwrap();
            assert_eq!([link.scheme.text(), link.host.text()], ["http", "a.b1"]);
            assert_eq!(link.port.unwrap().span().range(), 12..14);
            let segments: Vec<_> = link.segments.iter().map(|one| one.text()).collect();
            assert_eq!(segments, ["x%20yé~!z", "", "~"]);
            assert_eq!(crate::$module::tooling::print(&link), input);

            // Only the tables run here, and they read one character at a time.
            let tokens = crate::$module::tokens(input).unwrap();
            assert!(crate::$module::parse_tokens(&arena, input, tokens).unwrap() == link);
            assert_eq!(crate::$module::parse(&arena, "a://b/cd%2g").err().unwrap().start, 10);
        };
    }
    check!(link);
    check!(forking_link);
    assert!(include_str!("link.rs").contains("self.feed.take_run("));
}
