//! A JSON parser made with grmtools: `lrlex` for the tokens, and `lrpar` with CPCT+.

use bumpalo::Bump;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer, LRNonStreamingLexerDef, LexerDef};
use lrpar::{RTParserBuilder, RecoveryKind};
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

const LEXER: &str = r#"%%
[\x20\t\n\r]+ ;
"(?:[^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*" "string"
-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)? "number"
true "true"
false "false"
null "null"
\{ "{"
\} "}"
\[ "["
\] "]"
, ","
: ":"
"#;

pub type Tokens<'l, 't> = LRNonStreamingLexer<'l, 't, DefaultLexerTypes>;

#[derive(Clone, Copy)]
#[expect(dead_code, reason = "the tree is only built")]
enum Node<'a> {
    Token(DefaultLexeme),
    Rule(u32, &'a [Node<'a>]),
}

pub struct Peer {
    lexer: LRNonStreamingLexerDef<DefaultLexerTypes>,
    grammar: YaccGrammar,
    table: StateTable<u32>,
}

impl Peer {
    pub fn new() -> Self {
        let grammar = YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), GRAMMAR).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        let mut lexer = LRNonStreamingLexerDef::from_str(LEXER).unwrap();
        lexer.set_rule_ids(&grammar.tokens_map().into_iter().map(|(name, token)| (name, token.0)).collect());
        Self { lexer, grammar, table }
    }

    /// Lexes all of `text`.
    pub fn tokens<'t>(&self, text: &'t str) -> Tokens<'_, 't> {
        self.lexer.lexer(text)
    }

    fn parser(&self) -> RTParserBuilder<'_, u32, DefaultLexerTypes> {
        RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus)
    }

    /// Lexes, builds a tree in an arena, and counts the errors.
    pub fn errors(&self, text: &str) -> usize {
        let arena = Bump::new();
        let rule = |rule: cfgrammar::RIdx<u32>, nodes: Vec<_>| Node::Rule(rule.0, arena.alloc_slice_copy(&nodes));
        self.parser().parse_map(&self.tokens(text), &Node::Token, &rule).1.len()
    }

    /// Only counts them.
    pub fn bare_errors(&self, tokens: &Tokens) -> usize {
        self.parser().parse_map(tokens, &|_| (), &|_, _| ()).1.len()
    }
}
