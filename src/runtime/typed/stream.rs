//! Parsing the front of a text, and a long input record by record.
//!
//! The careful recogniser reads tokens for as long as a sentence can go on with them, and then backs
//! up to the last place where one could end. The tree is built from the tokens up to there.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::super::diagnose::{self, Recognise};
use super::super::format::{END, Lexicon};
use super::super::scan::Scanner;
use super::super::token::{Span, Token};
use super::entry::{self, Language, Origin};
use super::error::ParseError;
use super::text::{Marked, mark};
use super::unfinished::{next_token_start, open_tokens};

/// The fewest bytes that a reader is asked for.
const CHUNK: usize = 64 << 10;

/// The longest front of a text that is a sentence.
pub struct Front {
    /// `None` if no front is a sentence.
    tokens: Option<Vec<Token>>,
    /// The first token that no sentence can go on with, or the end of the text.
    stop: Token,
    /// Whether the text ends after a sentence that no token can extend.
    is_closed: bool,
}

impl Front {
    /// The longest front of `text` that is a sentence.
    fn of<G: Language>(start: u32, text: &str) -> Self {
        G::with_probe(start, |probe, initial| {
            Self::find(probe, initial, G::lexicon(), text)
        })
    }

    pub fn find<R: Recognise>(
        recogniser: &mut R,
        initial: R::Configuration,
        lexicon: &Lexicon,
        text: &str,
    ) -> Self {
        let token_count = lexicon.tokens.len() as u32;
        let mut lexer = Marked::new(text, |text| Scanner::new(lexicon, text));
        let mut at = Default::default();
        let mut tokens = Vec::new();
        // The configuration before each token, and the one after the last.
        let mut configurations = Vec::from([initial]);
        let stop = loop {
            let here = &configurations[tokens.len()];
            match diagnose::read(recogniser, here, &mut lexer, at, token_count) {
                (token, after, Some(next)) if token.kind != END => {
                    tokens.push(token);
                    configurations.push(next);
                    at = after;
                }
                (token, ..) => break token,
            }
        };
        let last = &configurations[tokens.len()];
        let is_closed =
            stop.kind == END && diagnose::expected(recogniser, last, token_count) == [END];
        let length = configurations
            .iter()
            .rposition(|one| recogniser.advance(one, END).is_some());
        tokens.truncate(length.unwrap_or(0));
        Self {
            tokens: length.map(|_| tokens),
            stop,
            is_closed,
        }
    }

    fn end(&self) -> usize {
        let last = self.tokens.as_ref().and_then(|tokens| tokens.last());
        last.map_or(0, |last| last.span.end as usize)
    }

    /// Whether no text that may follow `text` can change the result.
    fn is_final(&self, lexicon: &Lexicon, text: &str) -> bool {
        if self.is_closed {
            return self.end() > 0 && open_tokens(lexicon, text, self.end() - 1).is_empty();
        }
        // A token for a line end or an indentation depends on the next one that has text.
        let next = next_token_start(lexicon, text, self.stop.span.start as usize);
        let (_, next_end) = Scanner::new(lexicon, text).piece(next, &mut |_| true);
        next_end < text.len() && open_tokens(lexicon, text, next).is_empty()
    }
}

/// The tree of the longest front of `input` that is a sentence, and the text after its last token.
pub fn prefix<G: Language, T>(
    start: u32,
    input: &str,
    build: impl FnOnce(&[Token]) -> Option<T>,
) -> Result<(T, &str), ParseError<G::Kind>> {
    entry::check_length(input)?;
    let front = Front::of::<G>(start, input);
    match front.tokens.as_deref().and_then(build) {
        Some(tree) => Ok((tree, &input[front.end()..])),
        None => Err(entry::error_in::<G>(start, input, Origin::START)),
    }
}

/// One sentence of a stream. The spans in its tree count from the start of its `text`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Record<'a, T> {
    /// Its tree.
    pub tree: T,
    /// From the end of the record before it to the end of its last token.
    pub text: &'a str,
    /// The offset of `text` in the stream.
    pub offset: u64,
    line: usize,
    column: usize,
}

impl<T> Record<'_, T> {
    /// The line and the column in the stream at which a span of the tree starts.
    pub fn line_column(&self, span: Span) -> (usize, usize) {
        match span.line_column(self.text) {
            (1, column) => (self.line, self.column + column - 1),
            (line, column) => (self.line + line - 1, column),
        }
    }
}

/// Why a stream gives no record.
#[derive(Debug)]
pub enum StreamError<E, K> {
    /// The reader failed.
    Read(E),
    /// The bytes at this offset are not UTF-8. The stream ends here.
    Encoding(u64),
    /// The text is no sentence. The next record is looked for on the line after the error.
    Syntax(ParseError<K>),
}

impl<E: fmt::Display, K> fmt::Display for StreamError<E, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => error.fmt(f),
            Self::Encoding(offset) => write!(f, "the bytes at offset {offset} are not UTF-8"),
            Self::Syntax(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug + fmt::Display, K: fmt::Debug> core::error::Error for StreamError<E, K> {}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Supply {
    Open,
    Ended,
    /// The bytes after the buffer are not UTF-8, which has yet to be reported.
    Broken,
}

/// A window on a stream, which holds little more than the record that is being read.
pub struct Stream<R> {
    read: R,
    supply: Supply,
    buffer: String,
    /// The bytes at the front of `buffer` that earlier records took.
    taken: usize,
    /// The place in the stream that follows them.
    origin: Origin,
    /// Bytes that have been read and are not yet a whole character.
    undecoded: Vec<u8>,
    /// Whether the rest of a line with an error has yet to be passed.
    is_after_error: bool,
}

/// What [`Stream::next`] gives.
pub type Next<'a, T, E, K> = Result<Option<Record<'a, T>>, StreamError<E, K>>;

impl<E, R: FnMut(&mut [u8]) -> Result<usize, E>> Stream<R> {
    pub fn new(read: R) -> Self {
        Self {
            read,
            supply: Supply::Open,
            buffer: String::new(),
            taken: 0,
            origin: Origin::START,
            undecoded: Vec::new(),
            is_after_error: false,
        }
    }

    pub fn next<'a, G: Language, T>(
        &'a mut self,
        start: u32,
        build: impl FnOnce(&'a str, &[Token]) -> Option<T>,
    ) -> Next<'a, T, E, G::Kind> {
        let front = self.final_front::<G>(start)?;
        let text = &self.buffer[self.taken..];
        if next_token_start(G::lexicon(), text, mark(text)) == text.len() {
            return Ok(None);
        }
        let origin = self.origin;
        let record = &text[..front.end()];
        // An empty record would come again for ever.
        let tokens = front.tokens.filter(|_| !record.is_empty());
        if let Some(tree) = tokens.and_then(|tokens| build(record, &tokens)) {
            self.origin = origin.after(record);
            self.taken += record.len();
            return Ok(Some(Record {
                tree,
                text: record,
                offset: origin.offset,
                line: origin.line,
                column: origin.column,
            }));
        }
        // Recovery need not look beyond the line of the error.
        let stop = front.stop.span.start as usize;
        let line_end = text[stop..]
            .find('\n')
            .map_or(text.len(), |end| stop + end + 1);
        let error = entry::error_in::<G>(
            start,
            &text[..line_end.max(front.stop.span.end as usize)],
            origin,
        );
        self.origin = origin.after(&text[..stop]);
        self.taken += stop;
        self.is_after_error = true;
        Err(StreamError::Syntax(error))
    }

    /// Reads until more text could not change the front of the buffer.
    fn final_front<G: Language>(&mut self, start: u32) -> Result<Front, StreamError<E, G::Kind>> {
        loop {
            if self.is_after_error {
                let text = &self.buffer[self.taken..];
                let line_end = text.find('\n').map(|end| end + 1);
                let passed = &text[..line_end.unwrap_or(text.len())];
                self.origin = self.origin.after(passed);
                self.taken += passed.len();
                self.is_after_error = line_end.is_none();
            }
            let text = &self.buffer[self.taken..];
            entry::check_length(text).map_err(StreamError::Syntax)?;
            let front = Front::of::<G>(start, text);
            match self.supply {
                Supply::Ended => return Ok(front),
                _ if front.is_final(G::lexicon(), text) => return Ok(front),
                Supply::Open => self.fill().map_err(StreamError::Read)?,
                Supply::Broken => {
                    let offset = self.origin.offset + text.len() as u64;
                    self.supply = Supply::Ended;
                    self.taken = self.buffer.len();
                    return Err(StreamError::Encoding(offset));
                }
            }
        }
    }

    fn fill(&mut self) -> Result<(), E> {
        self.buffer.drain(..self.taken);
        self.taken = 0;
        // The record is read again after each filling, so a long one has to double each time.
        let length = self.buffer.len();
        let wanted = if length < CHUNK {
            length + 1
        } else {
            2 * length
        };
        while self.buffer.len() < wanted && self.supply == Supply::Open {
            let kept = self.undecoded.len();
            self.undecoded.resize(kept + CHUNK, 0);
            let count = (self.read)(&mut self.undecoded[kept..]);
            self.undecoded
                .truncate(kept + count.as_ref().map_or(0, |&count| count));
            self.decode(count? == 0);
        }
        Ok(())
    }

    /// Moves all whole characters to the buffer.
    fn decode(&mut self, is_at_end: bool) {
        let valid = self
            .undecoded
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        self.buffer.push_str(valid);
        self.undecoded.drain(..valid.len());
        let fault = core::str::from_utf8(&self.undecoded).err();
        self.supply = match fault {
            Some(fault) if is_at_end || fault.error_len().is_some() => Supply::Broken,
            _ if is_at_end => Supply::Ended,
            _ => Supply::Open,
        };
    }
}
