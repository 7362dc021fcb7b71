//! Whether the brackets in a label are symbols of the language, or a box drawn in one line.
//!
//! IBM's manuals leave their terminals bare, and `(name)` there has real parentheses. Others put each
//! terminal in a round box and each name in a square one. The rest of the file tells which it is.

use super::cell::Content;
use super::characters::is_east_arrow;
use super::tracks::Drawing;
use crate::grammar::Expr;
use crate::notation::diagram::label::{
    Frame, Labels, between, diagram_name, enclosed, is_capitals, is_name,
};
use crate::source::{Diagnostic, Span};

/// The signs that manuals print with no track between them and a word.
const CLINGING: [char; 3] = ['(', ')', ','];

/// The habits of one file.
pub(super) struct Brackets {
    /// A diagram begins with `>>`, as in a manual.
    has_manual_track: bool,
    /// A keyword in capitals or a sign stands on a track with no box and no quotes.
    has_bare_terminals: bool,
    /// Some label is in a box.
    has_boxes: bool,
    /// A warning on the first label in doubt, for round brackets and for square ones.
    round_doubt: Option<Diagnostic>,
    square_doubt: Option<Diagnostic>,
}

fn is_sign(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphanumeric() || c.is_whitespace()) && enclosed(text).is_none()
}

/// The one symbol that `text` has between `open` and `close`.
fn symbol_between(text: &str, open: char, close: char) -> Option<&str> {
    let inner = between(text, open, close)?.trim();
    let is_one = is_name(inner) || is_sign(inner) || enclosed(inner) == Some(inner.len());
    (!inner.is_empty() && (is_one || inner.chars().all(char::is_alphanumeric))).then_some(inner)
}

/// What stands in the square box that `text` is. Around anything but a name, a box needs blanks.
fn in_square_box(text: &str) -> Option<&str> {
    symbol_between(text, '[', ']').filter(|inner| is_name(inner) || text.starts_with("[ "))
}

impl Brackets {
    pub(super) fn new(text: &str, drawings: &[Drawing], labels: &Labels) -> Self {
        let stretches = || drawings.iter().flat_map(|drawing| &drawing.stretches);
        let signs = || stretches().flat_map(|stretch| &stretch.signs);
        let bare = || {
            signs()
                .filter(|sign| matches!(sign.content, Content::Text(Frame::None)))
                .map(|sign| sign.text)
        };
        let is_doubled = |drawing: &Drawing| {
            text.get(drawing.span.start as usize..)
                .is_some_and(|track| track.chars().take(2).all(is_east_arrow))
        };
        let is_terminal = |text: &str| {
            let front = text.split('(').next().unwrap_or(text);
            is_name(front) && is_capitals(front) && !labels.is_defined(front)
                || is_sign(text) && symbol_between(text, '(', ')').is_none()
        };
        // `COUNT(*)` is common in manuals.
        let is_box = |text: &str| {
            in_square_box(text).is_some()
                || symbol_between(text, '(', ')').is_some_and(|one| is_sign(one) && one != "*")
        };
        Self {
            has_manual_track: drawings.iter().any(is_doubled),
            has_bare_terminals: bare().any(is_terminal),
            has_boxes: bare().any(is_box)
                || signs().any(|sign| matches!(sign.content, Content::Text(Frame::Round))),
            round_doubt: None,
            square_doubt: None,
        }
    }

    /// The symbols of a label that has no box of three lines.
    pub(super) fn symbols(&mut self, text: &str, span: Span, labels: &mut Labels) -> Vec<Expr> {
        if let Some(inner) = in_square_box(text) {
            let is_plain = labels.is_defined(inner) && !text.starts_with("[ ");
            if self.has_manual_track && self.has_bare_terminals && !is_plain {
                self.square_doubt.get_or_insert_with(|| {
                    doubt("brackets are read as a box", inner, ['[', ']'], span)
                });
            }
            let is_rule = is_name(inner) && !is_capitals(inner);
            return labels.symbols(
                inner,
                if is_rule { Frame::Square } else { Frame::None },
                span,
            );
        }
        if let Some(inner) = symbol_between(text, '(', ')') {
            return if self.is_round_box(inner, labels, span) {
                labels.symbols(inner, Frame::Round, span)
            } else {
                ["(", inner, ")"]
                    .into_iter()
                    .flat_map(|piece| labels.symbols(piece, Frame::None, span))
                    .collect()
            };
        }
        let is_rule = diagram_name(text).is_some_and(|name| labels.is_defined(&name));
        if is_rule || !text.contains(char::is_alphabetic) {
            return labels.symbols(text, Frame::None, span);
        }
        pieces(text)
            .flat_map(|piece| labels.symbols(piece, Frame::None, span))
            .collect()
    }

    /// Whether the parentheses around `inner` are a box. Such a box holds a terminal, and so hardly a rule.
    fn is_round_box(&mut self, inner: &str, labels: &Labels, span: Span) -> bool {
        let is_rule = labels.is_defined(inner);
        let is_box;
        let is_sure;
        if self.has_boxes {
            // The file draws boxes. A bare terminal or a rule inside each speaks against this
            // being one, and both together win.
            is_box = !(self.has_bare_terminals && is_rule);
            is_sure = !self.has_bare_terminals && !is_rule;
        } else {
            // The style of the track decides. It is trusted if the terminals are in that style too.
            is_box = !is_rule && !self.has_manual_track;
            is_sure = is_rule || self.has_manual_track == self.has_bare_terminals;
        }
        if !is_sure {
            let reading = if is_box {
                "parentheses are read as a box"
            } else {
                "parentheses are read as symbols"
            };
            self.round_doubt
                .get_or_insert_with(|| doubt(reading, inner, ['(', ')'], span));
        }
        is_box
    }

    pub(super) fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        self.round_doubt.into_iter().chain(self.square_doubt)
    }
}

fn doubt(reading: &str, inner: &str, [open, close]: [char; 2], span: Span) -> Diagnostic {
    Diagnostic::warning(format!("these {reading}, here and in labels like this")).at(span).help(format!(
        "write `{open}--{inner}--{close}` if they are symbols; else leave them out, and put a keyword in quotes"
    ))
}

/// `text` cut around each clinging sign that is not in quotes.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = enclosed(text)
            .or_else(|| text.find(CLINGING).map(|at| at.max(1)))
            .unwrap_or(text.len());
        let (piece, rest) = text.split_at(length);
        text = rest;
        Some(piece).filter(|piece| !piece.is_empty())
    })
}
