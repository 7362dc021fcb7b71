//! What a user does with generated modules.

use bumpalo::Bump;
use usage::{calculator, json, settings};

const DEEP: usize = 500_000;

/// Runs `work` on a stack that recursion on `DEEP` levels would overflow many times.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn trees_are_typed_and_have_spans() {
    let (arena, input) = (Bump::new(), "{\"a\": [1, true],\n \"é\": {} }");
    let json::Value::Object(object) = json::parse(&arena, input).unwrap() else { panic!() };
    let [first, second] = object.members else { panic!() };
    let json::Value::Array(array) = first.value else { panic!() };
    assert!(matches!(array.values, [json::Value::Number(one), json::Value::True(_)] if one.text() == "1"));
    assert_eq!((first.span.text(input), object.span.text(input)), ("\"a\": [1, true]", input));
    assert_eq!((second.key.line_column(), second.value.span().line_column(input)), ((2, 2), (2, 7)));
    assert_eq!(second.to_string(), r#"(Member (string "\"é\"") ":" (Value (|1 (Object "{" (?) "}"))))"#);
    assert_eq!((size_of::<json::Token>(), size_of::<json::Value>()), (15, 16));
    std::thread::scope(|scope| assert_eq!(scope.spawn(|| array.values.len()).join().unwrap(), 2));
}

#[test]
fn errors_have_their_place_and_the_expected_tokens() {
    let error = json::parse(&Bump::new(), "[1,\n \"é\" 2]").unwrap_err();
    assert_eq!((error.kind, error.start, error.end), (json::ErrorKind::UnexpectedToken, 10, 11));
    assert_eq!((error.line, error.column, &error.expected[..]), (2, 6, &["\",\"", "\"]\""][..]));
    let error: Box<dyn std::error::Error + Send + Sync> = error.in_file("data.json").into();
    assert!(error.to_string().contains("data.json:2:6") && error.to_string().contains("\"é\" 2]"), "{error}");
    assert_eq!(json::parse(&Bump::new(), "[").unwrap_err().kind, json::ErrorKind::UnexpectedEnd);
}

#[test]
fn a_byte_order_mark_is_passed_over() {
    let arena = Bump::new();
    assert_eq!(json::parse(&arena, "\u{feff}[1]").unwrap().span().range(), 3..6);
    assert_eq!(calculator::parse(&arena, "\u{feff}1+2").unwrap().span().range(), 3..6);
    let error = json::parse(&arena, "\u{feff}[,").unwrap_err();
    assert_eq!((error.start, error.column), (4, 2));
}

#[test]
fn recovery_gives_every_error_and_a_whole_tree() {
    let (arena, input) = (Bump::new(), r#"[{"a" 1}, 2, 3, 4, 5, {: 6}, 7, 8, 9, @ 10]"#);
    let recovered = json::parse_recovering(&arena, input);
    let repairs: Vec<_> = recovered.errors.iter().map(|error| error.repair().unwrap()).collect();
    let [colon, key, junk] = repairs[..] else { panic!("{repairs:?}") };
    assert_eq!((&colon.made_up[..], &key.made_up[..]), (&[json::TokenKind::Colon][..], &[json::TokenKind::String][..]));
    assert_eq!(junk.skipped.unwrap().text(input), "@");
    let tree = recovered.tree.unwrap();
    assert_eq!(tree.walk().filter(|event| matches!(event, json::Event::Token(token) if token.is_made_up())).count(), 1);
    assert!(json::parse_recovering(&arena, "[]").errors.is_empty());
}

#[test]
fn depth_costs_no_stack() {
    on_small_stack(|| {
        let (arena, input) = (Bump::new(), "[".repeat(DEEP) + &"]".repeat(DEEP));
        let tree = json::parse(&arena, &input).unwrap();
        assert_eq!(format!("{tree:?}").matches("(Array").count(), DEEP);
        let input = "-".repeat(DEEP) + "1";
        assert_eq!(calculator::parse(&arena, &input).unwrap().walk().count(), 2 * DEEP + 3);
    });
}

#[test]
fn recursive_descent_refuses_what_is_too_deep() {
    let (arena, nested) = (Bump::new(), |depth| "[".repeat(depth) + &"]".repeat(depth));
    assert!(settings::parse_value(&arena, &nested(200)).is_ok());
    assert_eq!(settings::parse_value(&arena, &nested(DEEP)).unwrap_err().kind, settings::ErrorKind::TooDeep);
}

#[test]
fn a_visitor_can_leave_out_children() {
    #[derive(Default)]
    struct Log(Vec<String>);
    impl<'a> json::Visitor<'a> for Log {
        fn descend(&mut self, node: json::Node<'a>) -> bool {
            !matches!(node, json::Node::Array(_))
        }
        fn token(&mut self, token: json::Token<'a>) {
            self.0.push(token.to_string());
        }
        fn leave_array(&mut self, node: &'a json::Array<'a>) {
            self.0.push(format!("{} values", node.values.len()));
        }
    }
    let (arena, mut log) = (Bump::new(), Log::default());
    json::Visitor::visit(&mut log, &json::parse(&arena, r#"{"a": [1, 2], "b": 3}"#).unwrap());
    assert_eq!(log.0, ["\"a\"", "2 values", "\"b\"", "3"]);
}

#[test]
fn skipped_text_and_all_tokens_can_be_had() {
    let input = "# head\nä = 1; # tail";
    let skipped: Vec<_> = settings::skipped(input).unwrap().iter().map(|span| span.text(input)).collect();
    assert_eq!(skipped, ["# head", "\n", " ", " ", " ", "# tail"]);
    let names: Vec<_> = settings::tokens(input).unwrap().iter().map(|(kind, _)| kind.name()).collect();
    assert_eq!(names, ["name", "\"=\"", "number", "\";\""]);
}

#[test]
fn tokens_can_come_from_another_lexer() {
    use settings::TokenKind::{LeftBracket, RightBracket, Secret};
    let (arena, at) = (Bump::new(), |start| settings::Span { start, end: start + 1 });
    let tokens = [(LeftBracket, at(0)), (Secret, at(1)), (RightBracket, at(2))];
    let tree = settings::parse_value_tokens(&arena, "<?>", tokens).unwrap();
    assert_eq!(tree.to_string(), r#"(Value (|3 "[" (* ((Value (|2 (secret "?"))))) "]"))"#);
    assert_eq!(settings::parse_value_tokens(&arena, "<?>", tokens.into_iter().skip(1)).unwrap_err().start, 2);
}

/// Counts its calls.
#[derive(Clone)]
struct Sums(usize);

impl<'a> settings::Actions<'a> for Sums {
    type Error = Box<dyn std::error::Error>;
    type File = Vec<(String, u8)>;
    type Setting = (String, u8);
    type Value = u8;

    fn file(&mut self, settings: Vec<(String, u8)>, _: settings::Span) -> Result<Self::File, Self::Error> {
        Ok(settings)
    }

    fn setting(
        &mut self,
        names: Vec<settings::Lexeme<'a>>,
        item: settings::parts::SettingItem<'a, Self>,
        bang: Option<settings::Span>,
        _: settings::Span,
    ) -> Result<Self::Setting, Self::Error> {
        let value = match item {
            settings::parts::SettingItem::Equal { value, .. } => value,
            settings::parts::SettingItem::Append { left, right, .. } => left + right,
        };
        Ok((names.iter().map(|name| name.text).chain(bang.map(|_| "!")).collect(), value))
    }

    fn value_number(&mut self, number: settings::Lexeme<'a>, _: settings::Span) -> Result<u8, Self::Error> {
        self.0 += 1;
        Ok(number.text.parse()?)
    }

    fn value_secret(&mut self, _: settings::Lexeme<'a>, _: settings::Span) -> Result<u8, Self::Error> {
        Err("secret".into())
    }

    fn value_list(&mut self, values: Vec<u8>, _: settings::Span) -> Result<u8, Self::Error> {
        Ok(values.iter().sum())
    }
}

#[test]
fn actions_run_once_and_can_fail() {
    let mut sums = Sums(0);
    let file = settings::parse_with(&mut sums, "a.b = [1 [2 3]]; c += 4 5 !;").unwrap();
    assert_eq!((file, sums.0), (vec![("ab".to_owned(), 6), ("c!".to_owned(), 9)], 5));
    assert!(settings::parse_with(&mut sums, "a = 1; b = ;").unwrap_err().is::<settings::ParseError>());
    assert_eq!(sums.0, 5);
    assert!(settings::parse_value_with(&mut sums, "[256 1]").unwrap_err().is::<std::num::ParseIntError>());
    assert_eq!(sums.0, 6);
}

#[test]
fn actions_in_one_pass_end_as_those_in_two() {
    for input in ["a.b = [1 [2 3]]; c += 4 5 !;", "a = 1; b = ;", "a = [1 256 2];", "a = [256"] {
        let (mut one, mut two) = (Sums(0), Sums(0));
        let in_one = settings::one_pass::parse_with(&mut one, input).map_err(|error| error.to_string());
        let in_two = settings::parse_with(&mut two, input).map_err(|error| error.to_string());
        assert_eq!((in_one, one.0), (in_two, two.0), "{input}");
    }
}
