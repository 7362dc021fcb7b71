//! Recursive descent straight on the bytes, with no tokens between.

use bumpalo::Bump;

use super::tree::{Builder, Member, Value, walk};
use crate::{Digest, conclude};

/// The bytes that stand for themselves in a string.
static PLAIN: [bool; 256] = {
    let mut plain = [false; 256];
    let mut byte = 0x20;
    while byte < 256 {
        plain[byte] = byte != b'"' as usize && byte != b'\\' as usize;
        byte += 1;
    }
    plain
};

pub fn parse(arena: &Bump, text: &str, digest: Option<&mut Digest>) -> Result<(), String> {
    let mut parser = Parser { bytes: text.as_bytes(), at: 0, builder: Builder::new(arena) };
    let value = parser.value().filter(|_| parser.skip_space().is_none());
    conclude(value.ok_or_else(|| format!("syntax error at byte {}", parser.at))?, digest, walk);
    Ok(())
}

struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
    builder: Builder<'a>,
}

impl<'a> Parser<'a> {
    /// Moves to the first byte that fails the test, and returns it.
    #[inline(always)]
    fn skip(&mut self, test: impl Fn(u8) -> bool) -> Option<u8> {
        let mut at = self.at;
        while self.bytes.get(at).is_some_and(|&byte| test(byte)) {
            at += 1;
        }
        self.at = at;
        self.bytes.get(at).copied()
    }

    #[inline(always)]
    fn skip_space(&mut self) -> Option<u8> {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
    }

    #[inline(always)]
    fn eat(&mut self, test: impl Fn(u8) -> bool) -> bool {
        let found = self.bytes.get(self.at).is_some_and(|&byte| test(byte));
        if found {
            self.at += 1;
        }
        found
    }

    #[inline(always)]
    fn punctuation(&mut self, byte: u8) -> bool {
        self.skip_space();
        self.eat(|next| next == byte)
    }

    #[inline(always)]
    fn value(&mut self) -> Option<Value<'a>> {
        match self.skip_space()? {
            b'"' => self.string().map(Value::String),
            b'-' | b'0'..=b'9' => self.number().map(Value::Number),
            b'{' => self.object(),
            b'[' => self.array(),
            b't' => self.word(b"true", Value::True),
            b'f' => self.word(b"false", Value::False),
            _ => self.word(b"null", Value::Null),
        }
    }

    #[inline(always)]
    fn word(&mut self, word: &[u8], value: Value<'a>) -> Option<Value<'a>> {
        self.bytes[self.at..].starts_with(word).then(|| {
            self.at += word.len();
            value
        })
    }

    /// An opening bracket, items between commas, and the bracket `close`.
    #[inline(always)]
    fn list(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.at += 1;
        if self.punctuation(close) {
            return Some(());
        }
        loop {
            item(self)?;
            if !self.punctuation(b',') {
                return self.eat(|byte| byte == close).then_some(());
            }
        }
    }

    fn object(&mut self) -> Option<Value<'a>> {
        let start = self.builder.members.len();
        self.list(b'}', |parser| {
            (parser.skip_space()? == b'"').then_some(())?;
            let key = parser.string()?;
            parser.punctuation(b':').then_some(())?;
            parser.value().map(|value| parser.builder.members.push(Member { key, value }))
        })?;
        Some(self.builder.object(start))
    }

    fn array(&mut self) -> Option<Value<'a>> {
        let start = self.builder.values.len();
        self.list(b']', |parser| parser.value().map(|value| parser.builder.values.push(value)))?;
        Some(self.builder.array(start))
    }

    #[inline(always)]
    fn string(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        self.at += 1;
        while self.skip(|byte| PLAIN[usize::from(byte)])? != b'"' {
            self.at += match &self.bytes[self.at..] {
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', rest @ ..] if rest.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
        self.at += 1;
        self.bytes.get(start..self.at)
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let start = self.at;
        self.skip(|byte| byte.is_ascii_digit());
        (self.at > start).then_some(())
    }

    #[inline(always)]
    fn number(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        self.eat(|byte| byte == b'-');
        if !self.eat(|byte| byte == b'0') {
            self.digits()?;
        }
        if self.eat(|byte| byte == b'.') {
            self.digits()?;
        }
        if self.eat(|byte| matches!(byte, b'e' | b'E')) {
            self.eat(|byte| matches!(byte, b'+' | b'-'));
            self.digits()?;
        }
        self.bytes.get(start..self.at)
    }
}
