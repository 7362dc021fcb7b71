//! A text in the own notation as it is typed: its entries, their pieces, and the comments between them.
//!
//! The formatter and the language server need what the reader throws away. They get it from the
//! reader's own `pest` grammar, so a symbol that is added to `elr.pest` is one more piece here, of the
//! sort [`Sort::Other`], with no change to this file.

use std::ops::Range;

use super::pairs::{Kind, Pair, parse};
use super::registry;
use super::request::{Clue, Request};
use crate::notation::dialect::Dialect;
use crate::notation::document::excerpt::Excerpt;
use crate::notation::kind::Notation;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, FileId, Limits};

/// A rule, a declaration, a comment between them, or a line that is none of these.
pub(crate) struct Entry<'t> {
    pub(crate) kind: EntryKind,
    /// There is at least one.
    pub(crate) pieces: Vec<Piece<'t>>,
    /// The names that the entry mentions, without its labels. The first of a rule is its own.
    pub(crate) names: Vec<Mention>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryKind {
    Rule,
    Declaration,
    Comment,
    /// A title, or a misprint.
    Text,
}

pub(crate) struct Mention {
    pub(crate) name: String,
    pub(crate) range: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'t> {
    pub(crate) sort: Sort,
    pub(crate) text: &'t str,
    pub(crate) start: usize,
}

/// What a piece is, as far as its layout depends on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A name, a literal, a regex or a word with `%`.
    Word,
    /// `=` or `|=`
    Defines,
    Open,
    Close,
    Bar,
    /// `label:`
    Label,
    /// `*`, `+`, `?` or a count.
    Postfix,
    /// The `->` before the name of a variant.
    Arrow,
    Period,
    /// It runs to the end of its line.
    LineComment,
    BlockComment,
    Other,
}

impl Sort {
    pub(crate) fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment)
    }
}

impl Piece<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

impl Entry<'_> {
    pub(crate) fn range(&self) -> Range<usize> {
        let start = self.pieces.first().map_or(0, |piece| piece.start);
        start..self.pieces.last().map_or(0, Piece::end)
    }
}

/// All that keeps `text`, which stands for `file`, from being read. An entry has at most one misprint.
pub(crate) fn misprints(
    file: FileId,
    text: &str,
    limits: &Limits,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let request = Request {
        clue: Clue::Given(Notation::Elr),
        dialect: &Dialect::default(),
        limits,
    };
    let reading = registry::attempt(&Excerpt::whole(file, text), Notation::Elr, request)?;
    Ok(reading.misprints.into_iter().map(|one| one.error).collect())
}

/// The entries of any text. Their pieces hold all of it but its white space.
pub(crate) fn entries(text: &str) -> Result<Vec<Entry<'_>>, Diagnostic> {
    let mut entries = Vec::new();
    let mut done = 0;
    for pair in parse(Kind::elr, text)? {
        let span = pair.as_span();
        for comment in unnamed_pieces(text, done..span.start()) {
            entries.push(Entry {
                kind: EntryKind::Comment,
                pieces: vec![comment],
                names: Vec::new(),
            });
        }
        done = span.end();
        let mut entry = Entry {
            kind: match pair.as_rule() {
                Kind::EOI => break,
                Kind::elr_rule => EntryKind::Rule,
                Kind::text | Kind::unclosed_comment => EntryKind::Text,
                _ => EntryKind::Declaration,
            },
            pieces: Vec::new(),
            names: Vec::new(),
        };
        if entry.kind == EntryKind::Text {
            entry.pieces.push(whole(&pair));
        } else {
            add_mentions(&pair, &mut entry.names);
            add_parts(pair, &mut entry.pieces);
        }
        entries.push(entry);
    }
    Ok(entries)
}

fn add_parts<'t>(outer: Pair<'t>, pieces: &mut Vec<Piece<'t>>) {
    let text = outer.get_input();
    let end = outer.as_span().end();
    let mut done = outer.as_span().start();
    for part in outer.into_inner() {
        pieces.extend(unnamed_pieces(text, done..part.as_span().start()));
        done = part.as_span().end();
        // These two may have white space and comments after their sign.
        if matches!(part.as_rule(), Kind::variant | Kind::precedence) {
            add_parts(part, pieces);
        } else {
            pieces.push(whole(&part));
        }
    }
    pieces.extend(unnamed_pieces(text, done..end));
}

fn whole<'t>(pair: &Pair<'t>) -> Piece<'t> {
    let sort = match pair.as_rule() {
        Kind::name | Kind::angle_name | Kind::literal | Kind::regex | Kind::directive => Sort::Word,
        Kind::extends => Sort::Defines,
        Kind::open_round | Kind::open_square | Kind::open_curly => Sort::Open,
        Kind::close_round | Kind::close_square | Kind::close_curly => Sort::Close,
        Kind::bar => Sort::Bar,
        Kind::label => Sort::Label,
        Kind::star | Kind::plus | Kind::question | Kind::count => Sort::Postfix,
        Kind::period => Sort::Period,
        _ => Sort::Other,
    };
    Piece {
        sort,
        text: pair.as_str().trim_end(),
        start: pair.as_span().start(),
    }
}

/// The pieces in a stretch for which `pest` gives no pair: comments, and the signs of its silent rules.
fn unnamed_pieces(text: &str, stretch: Range<usize>) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut rest = &text[stretch.clone()];
    loop {
        rest = rest.trim_start_matches(is_space);
        if rest.is_empty() {
            return pieces;
        }
        let (sort, length) = comment_at(rest).unwrap_or_else(|| sign_at(rest));
        pieces.push(Piece {
            sort,
            text: rest[..length].trim_end(),
            start: stretch.end - rest.len(),
        });
        rest = &rest[length..];
    }
}

/// The sort and the length of the comment that `text` starts with.
fn comment_at(text: &str) -> Option<(Sort, usize)> {
    let (opener, rest) = text.split_at_checked(2)?;
    let closer = match opener {
        "/*" => "*/",
        "(*" => "*)",
        "//" => {
            let length = text.find(['\n', '\r']).unwrap_or(text.len());
            return Some((Sort::LineComment, length));
        }
        _ => return None,
    };
    let length = opener.len() + rest.find(closer)? + closer.len();
    Some((Sort::BlockComment, length))
}

fn sign_at(text: &str) -> (Sort, usize) {
    let ends_sign = |&(at, c): &(usize, char)| is_space(c) || comment_at(&text[at..]).is_some();
    let length = text
        .char_indices()
        .find(ends_sign)
        .map_or(text.len(), |(at, _)| at);
    let sort = match &text[..length] {
        "=" => Sort::Defines,
        "->" => Sort::Arrow,
        "%prec" => Sort::Word,
        _ => Sort::Other,
    };
    (sort, length)
}

/// As `space` in `common.pest`.
fn is_space(c: char) -> bool {
    let is_invisible = matches!(
        c,
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}'
    );
    c.is_whitespace() || is_invisible
}

/// No rule of the `pest` grammar is recursive, so this goes only a few levels deep.
fn add_mentions(outer: &Pair, names: &mut Vec<Mention>) {
    for part in outer.clone().into_inner() {
        let mut range = part.as_span().start()..part.as_span().end();
        let spelt = match (outer.as_rule(), part.as_rule()) {
            // The names of fields, variants, flags and the nodes of a diagram.
            (_, Kind::label | Kind::variant | Kind::flag | Kind::start_node | Kind::end_nodes)
            | (Kind::edge, Kind::name | Kind::angle_name) => continue,
            // In `List<Item>` the brackets belong to the list.
            (Kind::name_with_angles, Kind::angle_name) => {
                range = range.start + 1..range.end - 1;
                spelling::inside(part.as_str())
            }
            (_, Kind::angle_name) => spelling::inside(part.as_str()),
            (_, Kind::name) => part.as_str(),
            _ => {
                add_mentions(&part, names);
                continue;
            }
        };
        let name = spelling::plain_name(spelt);
        names.push(Mention { name, range });
    }
}
