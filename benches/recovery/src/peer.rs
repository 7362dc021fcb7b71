//! A JSON parser made with grmtools. It takes tokens that are cut beforehand, so its lexing costs nothing.

use std::fmt;
use std::ops::Range;

use cfgrammar::Span;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrpar::{LexError, Lexeme, Lexer, LexerTypes, NonStreamingLexer, RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, StateTable};

const GRAMMAR: &str = r#"%start Value
%%
Value: Object | Array | "string" | "number" | "true" | "false" | "null" ;
Object: "{" "}" | "{" Members "}" ;
Members: Member | Members "," Member ;
Member: "string" ":" Value ;
Array: "[" "]" | "[" Values "]" ;
Values: Value | Values "," Value ;
"#;

pub struct Peer {
    grammar: YaccGrammar,
    table: StateTable<u32>,
}

impl Peer {
    pub fn new() -> Self {
        let grammar = YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), GRAMMAR).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        Self { grammar, table }
    }

    pub fn tokens(&self, text: &str, places: &[Range<usize>]) -> Tokens {
        let token = |place: &Range<usize>| {
            let name = match text.as_bytes()[place.start] {
                b'"' => "string",
                b'-' | b'0'..=b'9' => "number",
                _ => &text[place.clone()],
            };
            Token::new(self.grammar.token_idx(name).unwrap().0, place.start, place.len())
        };
        Tokens(places.iter().map(token).collect())
    }

    /// Parses with CPCT+, builds no tree, and counts the errors.
    pub fn errors(&self, tokens: &Tokens) -> usize {
        let parser = RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus);
        parser.parse_map(tokens, &|_| (), &|_, _| ()).1.len()
    }
}

#[derive(Clone, Debug)]
pub struct Tokens(Vec<Token>);

/// Also serves as the error of the lexer, of which there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    kind: u32,
    start: usize,
    length: usize,
    faulty: bool,
}

impl LexerTypes for Tokens {
    type LexemeT = Token;
    type StorageT = u32;
    type LexErrorT = Token;
}

impl Lexer<Self> for Tokens {
    fn iter(&self) -> Box<dyn Iterator<Item = Result<Token, Token>> + '_> {
        Box::new(self.0.iter().copied().map(Ok))
    }
}

/// Only messages need the text, and none are printed.
impl NonStreamingLexer<'static, Self> for Tokens {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        ((1, 1), (1, 1))
    }
}

impl Lexeme<u32> for Token {
    fn new(kind: u32, start: usize, length: usize) -> Self {
        Self { kind, start, length, faulty: false }
    }

    fn new_faulty(kind: u32, start: usize, length: usize) -> Self {
        Self { kind, start, length, faulty: true }
    }

    fn tok_id(&self) -> u32 {
        self.kind
    }

    fn span(&self) -> Span {
        Span::new(self.start, self.start + self.length)
    }

    fn faulty(&self) -> bool {
        self.faulty
    }
}

impl LexError for Token {
    fn span(&self) -> Span {
        Lexeme::span(self)
    }
}

impl std::error::Error for Token {}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self:?}")
    }
}
