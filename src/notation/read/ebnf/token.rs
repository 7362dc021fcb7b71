//! The symbols of a rule as they are printed, before it is known what they mean.

use std::ops::Range;

use crate::notation::read::symbol::Bracket;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// `<a name>`
    Angled,
    Number,
    /// Text in quotes.
    Literal,
    /// Text that the document's markup sets off as a terminal.
    Marked,
    /// A character by its code, such as `#x20`, `0DX` or `\n`.
    Code,
    /// `[a-z]`
    Class,
    Regex,
    /// `? words ?`, `!! words`, or a link to another standard.
    Prose,
    /// A comment where an alternative could start, which may be all that the alternative says.
    Remark,
    /// `{2,3}`
    Count,
    Open(Bracket),
    Close(Bracket),
    Bar,
    /// `..`, `...` or `…`
    Dots,
    /// Any other punctuation: an operator of the notation, or a terminal of the language.
    Sign,
    /// A quote, a class or a comment that is never closed.
    Unclosed,
}

/// The white space before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Blank,
    /// The token is the first of its line.
    Line {
        indentation: usize,
        after_blank_line: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    /// An offset in the text of the excerpt.
    pub(super) start: usize,
    pub(super) gap: Gap,
}

impl Token<'_> {
    pub(super) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(super) fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub(super) fn starts_line(&self) -> bool {
        matches!(self.gap, Gap::Line { .. })
    }

    /// Whether the token touches the one before it.
    pub(super) fn is_tight(&self) -> bool {
        self.gap == Gap::None
    }

    pub(super) fn is_sign(&self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    pub(super) fn is_postfix_sign(&self) -> bool {
        self.kind == Kind::Sign && matches!(self.text, "*" | "∗" | "+" | "?")
    }

    pub(super) fn is_minus(&self) -> bool {
        self.kind == Kind::Sign && matches!(self.text, "-" | "–" | "−")
    }

    fn is_operand(&self) -> bool {
        use Kind::{Angled, Class, Code, Literal, Marked, Number, Prose, Regex, Word};
        matches!(
            self.kind,
            Word | Angled | Number | Literal | Marked | Code | Class | Regex | Prose
        )
    }

    pub(super) fn starts_operand(&self) -> bool {
        self.is_operand() || matches!(self.kind, Kind::Open(_))
    }

    pub(super) fn ends_operand(&self) -> bool {
        self.is_operand() || matches!(self.kind, Kind::Close(_) | Kind::Count)
    }
}

/// Whether the token at `index` is `*`, `+` or `?` that clings to what it follows, and to nothing else.
pub(super) fn is_tight_postfix(tokens: &[Token], index: usize) -> bool {
    let Some(token) = tokens.get(index) else {
        return false;
    };
    let follows_operand = index > 0 && tokens[index - 1].ends_operand();
    // `<a>+<b>` is a sum, but `[a-z]+[0-9]` has a repetition.
    let leads_operand = tokens.get(index + 1).is_some_and(|next| {
        let opens = matches!(
            next.kind,
            Kind::Word | Kind::Angled | Kind::Number | Kind::Open(Bracket::Round)
        );
        next.is_tight() && opens && tokens[index.saturating_sub(1)].kind != Kind::Class
    });
    token.is_postfix_sign() && token.is_tight() && follows_operand && !leads_operand
}

/// Whether the token at `index` is all that its alternative holds.
pub(super) fn stands_alone(tokens: &[Token], index: usize) -> bool {
    let opens = index == 0 || matches!(tokens[index - 1].kind, Kind::Bar | Kind::Open(_));
    let next = tokens.get(index + 1);
    opens && next.is_none_or(|next| matches!(next.kind, Kind::Bar | Kind::Close(_)))
}

/// Two brackets that match and have something between them, by their places among the tokens.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) bracket: Bracket,
    pub(super) open: usize,
    pub(super) close: usize,
    /// Whether a bar stands directly in the pair.
    pub(super) has_bar: bool,
}

/// How many unclosed brackets may stand within a pair. They are terminals, as in `[ ( ]`.
const MOST_UNCLOSED: usize = 3;

pub(super) fn pairs(tokens: &[Token]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let mut open: Vec<Pair> = Vec::new();
    let mut last_content = None;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(bracket) => open.push(Pair {
                bracket,
                open: index,
                close: index,
                has_bar: false,
            }),
            Kind::Close(bracket) => {
                let mut innermost = open.iter().rev().take(MOST_UNCLOSED + 1);
                let Some(unclosed) = innermost.position(|pair| pair.bracket == bracket) else {
                    continue;
                };
                open.truncate(open.len() - unclosed);
                let Some(mut pair) = open.pop() else { continue };
                pair.close = index;
                // In `( | ) | [ | ]`, each bracket is an alternative.
                let is_listed =
                    tokens[pair.open + 1].kind == Kind::Bar && tokens[index - 1].kind == Kind::Bar;
                if last_content > Some(pair.open) && !is_listed {
                    pairs.push(pair);
                }
                if !pair.has_bar {
                    last_content = Some(index);
                }
            }
            Kind::Bar => open
                .last_mut()
                .into_iter()
                .for_each(|pair| pair.has_bar = true),
            _ => last_content = Some(index),
        }
    }
    pairs
}

impl Pair {
    /// Whether no blank stands inside either bracket, as in `[Args]`.
    pub(super) fn is_tight(&self, tokens: &[Token]) -> bool {
        tokens[self.open + 1].is_tight() && tokens[self.close].is_tight()
    }
}
