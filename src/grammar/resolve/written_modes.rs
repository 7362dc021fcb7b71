//! The `%mode` declarations as they are written, before their names are resolved.

use crate::grammar::{Atom, Declaration, Directive, Grammar, Item, ItemKind, Name};
use crate::source::{Diagnostic, Span};

/// An entry as it is written.
pub(super) struct WrittenEntry<'g> {
    pub(super) item: &'g Item,
    pub(super) product: WrittenProduct<'g>,
    pub(super) moves: Vec<Move<'g>>,
}

#[derive(Clone, Copy)]
pub(super) enum WrittenProduct<'g> {
    /// No command says otherwise, so the item is a token.
    Itself,
    As(&'g Item),
    Skip,
    More,
}

pub(super) enum Move<'g> {
    Push(&'g Item),
    Pop,
    Switch(&'g Item),
}

/// One declaration, cut into its parts.
pub(super) struct WrittenMode<'g> {
    pub(super) name: Name,
    pub(super) bases: Vec<&'g Item>,
    pub(super) entries: Vec<WrittenEntry<'g>>,
}

/// The `%mode` declarations of a grammar, in their order.
pub(super) fn written(grammar: &Grammar) -> Result<Vec<WrittenMode<'_>>, Diagnostic> {
    let declarations = grammar.declarations.iter();
    declarations
        .filter(|declaration| declaration.directive == Directive::Mode)
        .map(cut)
        .collect()
}

fn cut(declaration: &Declaration) -> Result<WrittenMode<'_>, Diagnostic> {
    let mut items = declaration.items.iter();
    let Some(first) = items.next() else {
        return Err(misuse("the mode has no name", declaration.span));
    };
    let mut mode = WrittenMode {
        name: Name {
            text: first.name()?.to_owned(),
            span: first.span,
        },
        bases: Vec::new(),
        entries: Vec::new(),
    };
    while let Some(item) = items.next() {
        let word = item.name().unwrap_or_default();
        let mut operand = || {
            let missing = || misuse(&format!("expected a name after `{word}`"), item.span);
            items.next().ok_or_else(missing)
        };
        if word == "like" {
            mode.bases.push(operand()?);
            continue;
        }
        if !["as", "skip", "more", "push", "pop", "switch"].contains(&word) {
            mode.entries.push(WrittenEntry {
                item,
                product: WrittenProduct::Itself,
                moves: Vec::new(),
            });
            continue;
        }
        let Some(entry) = mode.entries.last_mut() else {
            return Err(misuse(&format!("`{word}` follows no token"), item.span));
        };
        match word {
            "push" => entry.moves.push(Move::Push(operand()?)),
            "switch" => entry.moves.push(Move::Switch(operand()?)),
            "pop" => entry.moves.push(Move::Pop),
            _ if !matches!(entry.product, WrittenProduct::Itself) => {
                let message = "an entry takes only one of `as`, `skip` and `more`";
                return Err(misuse(message, item.span));
            }
            "as" => entry.product = WrittenProduct::As(operand()?),
            "skip" => entry.product = WrittenProduct::Skip,
            _ => entry.product = WrittenProduct::More,
        }
    }
    Ok(mode)
}

pub(super) fn misuse(message: &str, span: Span) -> Diagnostic {
    Diagnostic::error(message).at(span).note(
        "a mode is written `%mode NAME TOKEN…`, and a token may be followed by `push MODE`, \
         `pop`, `switch MODE`, `as TOKEN`, `skip` or `more`",
    )
}

/// The atom that an item of a declaration spells.
pub(super) fn atom(item: &Item) -> Result<Atom, Diagnostic> {
    match &item.kind {
        ItemKind::Name(name) => Ok(Atom::Name(name.clone())),
        ItemKind::Literal(literal) => Ok(Atom::Literal(literal.clone())),
        ItemKind::Regex(regex) => Ok(Atom::Regex(regex.clone())),
        ItemKind::Number(_) => {
            Err(Diagnostic::error("expected a name, a literal or a regex").at(item.span))
        }
    }
}
