//! What the text on a track, an edge or a node stands for.
//!
//! Quoted text and punctuation are literals, and `<text>` is a name. A bare word is a name if a rule
//! defines it, and may else be a keyword. An overlay can still define it, so such words stay names
//! and are listed in a `%keywords` declaration, until [`settle_keywords`] sees the whole grammar.

use indexmap::{IndexMap, IndexSet};

use crate::grammar::{
    Atom, Declaration, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Literal, Origin,
};
use crate::notation::read::read_own;
use crate::notation::survey::declared;
use crate::notation::typography::lookalikes::warn_of_lookalike;
use crate::notation::typography::spelling::plain_name;
use crate::source::{Diagnostic, Limits, Span};

/// So many undefined words are compared with the names of the rules.
const MOST_SPELLING_CHECKS: usize = 200;

/// What the frame around a word says about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    None,
    /// A terminal.
    Round,
    /// A rule.
    Square,
}

pub(super) struct Labels<'a> {
    limits: &'a Limits,
    defined: IndexSet<String>,
    /// The bare words that nothing in this file defines.
    words: IndexMap<String, (Span, Frame)>,
    quotes_keywords: bool,
    warnings: Vec<Diagnostic>,
}

/// Whether the own notation reads `text` as one name.
pub(super) fn is_word(text: &str) -> bool {
    crate::notation::write::written_name(text) == text
}

/// The same, once its words are joined.
pub(super) fn is_name(text: &str) -> bool {
    is_word(&plain_name(text))
}

/// The name of a diagram whose title is `text`. Parentheses and slashes part its words, as blanks do.
pub(super) fn diagram_name(text: &str) -> Option<String> {
    let is_balanced = text.matches('(').count() == text.matches(')').count();
    let name = plain_name(&text.replace(['(', ')', '/'], " "));
    (is_balanced && !text.starts_with(['(', ')', '/']) && !text.ends_with('/') && is_word(&name))
        .then_some(name)
}

pub(super) fn is_epsilon(text: &str) -> bool {
    matches!(text, "ε" | "ϵ" | "ɛ" | "λ")
}

pub(super) fn is_capitals(word: &str) -> bool {
    word.chars().count() > 1
        && word.contains(char::is_uppercase)
        && !word.contains(char::is_lowercase)
}

/// The text between `open` and `close`, if there is any.
pub(super) fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?
        .strip_suffix(close)
        .filter(|inner| !inner.is_empty())
}

/// The length of the quoted literal or the `<name>` that `text` begins with.
pub(super) fn enclosed(text: &str) -> Option<usize> {
    let open = text.chars().next()?;
    let rest = text.get(open.len_utf8()..)?;
    let closed_by = |marks: &[char]| rest.char_indices().skip(1).find(|(_, c)| marks.contains(c));
    let (inner, close) = match open {
        '"' | '\'' => closed_by(&[open])?,
        '“' | '”' | '„' => closed_by(&['“', '”'])?,
        '‘' | '’' | '‚' => closed_by(&['‘', '’'])?,
        '<' => (
            rest.find(['<', '>'])
                .filter(|_| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))?,
            '>',
        ),
        _ => return None,
    };
    let (inner, after) = rest.split_at(inner);
    let is_track =
        open == '<' && (inner.contains("--") || inner.ends_with('-') || inner.contains('─'));
    (after.starts_with(close) && !is_track)
        .then(|| open.len_utf8() + inner.len() + close.len_utf8())
}

/// The names that the rules and declarations of `grammar` give a meaning.
pub(super) fn defined_names(grammar: &Grammar) -> IndexSet<String> {
    let declaring = [
        Directive::Token,
        Directive::External,
        Directive::Indent,
        Directive::Keywords,
    ];
    let declared = declaring
        .into_iter()
        .flat_map(|directive| declared(grammar, directive));
    grammar
        .rules
        .iter()
        .map(|rule| &*rule.name.text)
        .chain(declared)
        .map(str::to_owned)
        .collect()
}

impl<'a> Labels<'a> {
    pub(super) fn new(defined: IndexSet<String>, limits: &'a Limits) -> Self {
        Self {
            limits,
            defined,
            words: IndexMap::new(),
            quotes_keywords: false,
            warnings: Vec::new(),
        }
    }

    pub(super) fn is_defined(&self, text: &str) -> bool {
        self.defined.contains(&plain_name(text))
    }

    /// The symbols of a label that is a row of words, literals and punctuation.
    pub(super) fn symbols(&mut self, text: &str, frame: Frame, span: Span) -> Vec<Expr> {
        let text = text.trim();
        let framed = |open, close| {
            between(text, open, close)
                .map(str::trim)
                .filter(|inner| !inner.is_empty())
        };
        match (framed('(', ')'), framed('[', ']')) {
            _ if frame != Frame::None => {}
            (Some(inner), _) if !text.contains(' ') || is_word(inner) => {
                return self.symbols(inner, Frame::Round, span);
            }
            (_, Some(inner)) if is_name(inner) => return self.symbols(inner, Frame::Square, span),
            _ => {}
        }
        let whole = diagram_name(text).filter(|_| frame == Frame::Square || is_name(text));
        if let Some(whole) =
            whole.filter(|whole| self.defined.contains(whole) || frame == Frame::Square)
        {
            return vec![Expr::atom(Atom::Name(whole), span)];
        }
        let mut symbols = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let length = enclosed(rest);
            let (piece, after) = rest.split_at(
                length
                    .or(rest.find(char::is_whitespace))
                    .unwrap_or(rest.len()),
            );
            let mut inner = piece.chars();
            let open = inner.next();
            inner.next_back();
            let atom = match open {
                Some('<') if length.is_some() => Some(Atom::Name(plain_name(inner.as_str()))),
                _ if length.is_some() => Some(self.quoted(inner.as_str())),
                _ if matches!(piece, "\"\"" | "“”")
                    || (is_epsilon(piece) && !self.is_defined(piece)) =>
                {
                    None
                }
                _ if is_word(piece) => Some(self.word(piece, frame, span)),
                _ => Some(Atom::Literal(Literal::exact(piece))),
            };
            if let Some(Atom::Literal(literal)) = &atom {
                self.warnings.extend(warn_of_lookalike(&literal.text, span));
            }
            symbols.extend(atom.map(|atom| Expr::atom(atom, span)));
            rest = after.trim_start();
        }
        symbols
    }

    fn quoted(&mut self, text: &str) -> Atom {
        self.quotes_keywords |= is_word(text);
        Atom::Literal(Literal::exact(text))
    }

    fn word(&mut self, word: &str, frame: Frame, span: Span) -> Atom {
        if !self.defined.contains(word) {
            self.words.entry(word.to_owned()).or_insert((span, frame));
        }
        Atom::Name(word.to_owned())
    }

    /// A label that is an expression in the own notation. All its parts get the place of the label.
    pub(super) fn expression(&mut self, text: &str, span: Span) -> Result<Expr, Diagnostic> {
        let rule = format!("label = {text} .");
        let mut warnings = Vec::new();
        let grammar = read_own(span.file, &rule, self.limits, &mut warnings);
        let grammar = grammar.map_err(|error| {
            Diagnostic {
                labels: Vec::new(),
                ..error
            }
            .label(span, "in this label")
        })?;
        let mut body = match <[_; 1]>::try_from(grammar.rules) {
            Ok([rule])
                if grammar.declarations.is_empty()
                    && !matches!(rule.body.kind, ExprKind::Diagram(_)) =>
            {
                rule.body
            }
            _ => return Err(Diagnostic::error("this label is not one expression").at(span)),
        };
        self.warnings.extend(warnings.into_iter().map(|warning| {
            Diagnostic {
                labels: Vec::new(),
                ..warning
            }
            .at(span)
        }));
        visit(&mut body, |expr| {
            let written = rule
                .get(std::mem::replace(&mut expr.span, span).range())
                .unwrap_or_default();
            expr.label
                .iter_mut()
                .chain(&mut expr.variant)
                .for_each(|name| name.span = span);
            expr.precedence.iter_mut().for_each(|item| item.span = span);
            match &expr.kind {
                ExprKind::Atom(Atom::Name(name)) if !written.starts_with('<') => {
                    _ = self.word(name, Frame::None, span)
                }
                ExprKind::Atom(Atom::Literal(literal)) => _ = self.quoted(&literal.text),
                _ => {}
            }
        });
        Ok(body)
    }

    /// Declares the undefined words that are keywords: those in capitals or in a round frame, and all
    /// plain ones if the file marks its keywords in no such way.
    pub(super) fn keywords(mut self, warnings: &mut Vec<Diagnostic>) -> Option<Declaration> {
        warnings.append(&mut self.warnings);
        let is_marked = |word: &str, frame| frame == Frame::Round || is_capitals(word);
        let marks = self.quotes_keywords
            || self
                .words
                .iter()
                .any(|(word, &(_, frame))| is_marked(word, frame));
        let is_plain =
            |word: &str| word.chars().count() == 1 || !(marks || word.contains(['-', '_']));
        let mut items = Vec::new();
        for (word, (span, frame)) in self.words {
            if !is_marked(&word, frame) {
                if !is_plain(&word) {
                    continue;
                }
                let checked = items.len() < MOST_SPELLING_CHECKS && (5..50).contains(&word.len());
                let is_near = |name: &&String| {
                    name.len().abs_diff(word.len()) < 2 && strsim::osa_distance(name, &word) == 1
                };
                if let Some(name) = self.defined.iter().filter(|_| checked).find(is_near) {
                    let warning = Diagnostic::warning(format!(
                        "no rule defines `{word}`, so it is read as a keyword"
                    ));
                    warnings.push(
                        warning
                            .at(span)
                            .help(format!("did you mean `{name}`? Quote a keyword to say so")),
                    );
                }
            }
            items.push(Item {
                kind: ItemKind::Name(word),
                span,
            });
        }
        let span = items.first()?.span;
        Some(Declaration {
            directive: Directive::Keywords,
            origin: Origin::Inferred,
            items,
            span,
        })
    }
}

/// Turns the listed keywords of a merged grammar into literals, unless something defines them after all.
pub(crate) fn settle_keywords(grammar: &mut Grammar) {
    let mut keywords = IndexSet::new();
    grammar.declarations.retain_mut(|declaration| {
        if declaration.directive != Directive::Keywords {
            return true;
        }
        for item in declaration
            .items
            .extract_if(.., |item| matches!(item.kind, ItemKind::Name(_)))
        {
            keywords.insert(item.kind);
        }
        !declaration.items.is_empty()
    });
    for name in defined_names(grammar) {
        keywords.swap_remove(&ItemKind::Name(name));
    }
    let settle = |kind: &mut ItemKind| {
        if let (true, ItemKind::Name(word)) = (keywords.contains(&*kind), &*kind) {
            *kind = ItemKind::Literal(Literal::exact(word));
        }
    };
    let mentions_tokens = |declaration: &&mut Declaration| {
        !matches!(declaration.directive, Directive::Label | Directive::Start)
    };
    let items = grammar
        .declarations
        .iter_mut()
        .filter(mentions_tokens)
        .flat_map(|declaration| &mut declaration.items);
    // The joining words of declarations are names too.
    let is_joint = |kind: &ItemKind| matches!(kind, ItemKind::Name(word) if ["in", "over", "after", "before", "except"].contains(&&**word));
    items
        .filter(|item| !is_joint(&item.kind))
        .for_each(|item| settle(&mut item.kind));
    for rule in &mut grammar.rules {
        visit(&mut rule.body, |expr| {
            expr.precedence
                .iter_mut()
                .for_each(|item| settle(&mut item.kind));
            if let ExprKind::Atom(Atom::Name(word)) = &expr.kind
                && keywords.contains(&ItemKind::Name(word.clone()))
            {
                expr.kind = ExprKind::Atom(Atom::Literal(Literal::exact(word)));
            }
        });
    }
}

/// Calls `change` on `root` and on every expression within it, from left to right.
fn visit(root: &mut Expr, mut change: impl FnMut(&mut Expr)) {
    let mut pending = vec![root];
    while let Some(expr) = pending.pop() {
        change(expr);
        match &mut expr.kind {
            ExprKind::Atom(Atom::Except(left, right)) => {
                pending.extend([&mut **right, &mut **left])
            }
            ExprKind::Atom(_) => {}
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                pending.extend(parts.iter_mut().rev())
            }
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => pending.push(body),
            ExprKind::Diagram(diagram) => pending.extend(
                diagram
                    .edges
                    .iter_mut()
                    .rev()
                    .filter_map(|edge| edge.label.as_mut()),
            ),
        }
    }
}
