//! The tokens of Lua 5.4, through logos.

use logos::{FilterResult, Lexer, Logos};

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\n\r\f\v]+")]
#[rustfmt::skip]
#[logos(subpattern escape = r#"\\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[ \t\n\r\f\v]*|x[[:xdigit:]]{2}|u\{[[:xdigit:]]+\})"#)]
pub enum Token<'a> {
    #[token("and")] And,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("goto")] Goto,
    #[token("if")] If,
    #[token("in")] In,
    #[token("local")] Local,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("until")] Until,
    #[token("while")] While,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("//")] Slashes,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("#")] Hash,
    #[token("&")] Ampersand,
    #[token("~")] Tilde,
    #[token("|")] Bar,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token("==")] Equal,
    #[token("~=")] Unequal,
    #[token("<=")] AtMost,
    #[token(">=")] AtLeast,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("=")] Assign,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("::")] Colons,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("..")] Concat,
    #[token("...")] Dots,

    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)([pP][+-]?[0-9]+)?")]
    Numeral(&'a str),
    #[regex(r#""([^"\\\n\r]|(?&escape))*""#)]
    #[regex(r"'([^'\\\n\r]|(?&escape))*'")]
    #[regex(r"\[=*\[", |lexer| long_bracket(lexer, 0))]
    String(&'a str),

    /// Never reaches the parser.
    #[token("--", line_comment)]
    #[token("#!", line_comment)]
    #[regex(r"--\[=*\[", long_comment)]
    Comment,
    /// A parenthesis after what may be a function; see [`tokens`].
    OpenArguments,
}

fn line_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> logos::Skip {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    logos::Skip
}

fn long_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> FilterResult<(), ()> {
    long_bracket(lexer, "--".len()).map_or(FilterResult::Error(()), |_| FilterResult::Skip)
}

/// Goes on to the fence that matches the one just read, which starts `offset` bytes into the token.
fn long_bracket<'a>(lexer: &mut Lexer<'a, Token<'a>>, offset: usize) -> Option<&'a str> {
    let (opening, rest) = (lexer.slice(), lexer.remainder());
    let signs = &opening[offset + 1..opening.len() - 1];
    let after = rest.match_indices(']').find_map(|(at, _)| rest[at + 1..].strip_prefix(signs)?.strip_prefix(']'))?;
    lexer.bump(rest.len() - after.len());
    Some(lexer.slice())
}

/// A parenthesis goes on with a call, and never starts the next statement. LALRPOP cannot settle a conflict, so the
/// token before a parenthesis decides which it is. A statement that starts with one needs a `;` after such a token.
pub fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), ()>> {
    use Token::{Close, CloseBrace, CloseBracket, Function, Name, Open, OpenArguments, String};
    let (mut callable, mut in_function_head) = (false, false);
    Token::lexer(text).spanned().map(move |(token, span)| {
        let token = match token? {
            Open if callable => OpenArguments,
            token => token,
        };
        callable = match token {
            Function => {
                in_function_head = true;
                true
            }
            Close => !std::mem::take(&mut in_function_head),
            _ => matches!(token, Name(_) | String(_) | CloseBrace | CloseBracket),
        };
        Ok((span.start, token, span.end))
    })
}
