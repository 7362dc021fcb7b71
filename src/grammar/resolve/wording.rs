//! Resolves `%name` and `%message`.

use crate::grammar::wording::{Message, Wording};
use crate::grammar::{Declaration, Directive, Item, ItemKind, RuleId, Symbol, TokenId};
use crate::source::Diagnostic;

/// The words that start the conditions of a `%message`.
const CONDITIONS: [&str; 3] = ["found", "expected", "in"];

/// Finds what an item of a declaration stands for.
pub(super) struct Finder<'f> {
    pub(super) token: &'f dyn Fn(&Item) -> Option<TokenId>,
    /// `None` for a rule that the start rules do not reach.
    pub(super) rule: &'f dyn Fn(&Item) -> Result<Option<RuleId>, Diagnostic>,
}

pub(super) fn wording(
    declarations: &[Declaration],
    finder: &Finder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Wording, Diagnostic> {
    let mut wording = Wording::default();
    for declaration in declarations {
        match declaration.directive {
            Directive::Name => wording.names.extend(name(declaration, finder, warnings)?),
            Directive::Message => wording
                .messages
                .extend(message(declaration, finder, warnings)?),
            _ => {}
        }
    }
    Ok(wording)
}

fn text_of(item: &Item) -> Option<String> {
    match &item.kind {
        ItemKind::Literal(literal) => Some(literal.text.clone()),
        _ => None,
    }
}

fn unused_token(item: &Item) -> Diagnostic {
    Diagnostic::warning("no rule uses this token").at(item.span)
}

fn name(
    declaration: &Declaration,
    finder: &Finder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<(Symbol, String)>, Diagnostic> {
    let usage = || {
        Diagnostic::error("`%name` is written `%name RULE-OR-TOKEN \"TEXT\"`").at(declaration.span)
    };
    let [item, text] = &declaration.items[..] else {
        return Err(usage());
    };
    let text = text_of(text).ok_or_else(usage)?;
    let symbol = match ((finder.token)(item), &item.kind) {
        (Some(token), _) => Some(Symbol::Token(token)),
        (None, ItemKind::Name(_)) => (finder.rule)(item)?.map(Symbol::Rule),
        (None, _) => {
            warnings.push(unused_token(item));
            None
        }
    };
    Ok(symbol.map(|symbol| (symbol, text)))
}

/// `None` for a message that no error can have.
fn message(
    declaration: &Declaration,
    finder: &Finder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Message>, Diagnostic> {
    let usage = || {
        Diagnostic::error(
            "`%message` is written `%message \"TEXT\" [found TOKEN…] [expected TOKEN…] [in RULE]`",
        )
        .at(declaration.span)
        .note("it needs at least one of the three conditions")
    };
    let [text, conditions @ ..] = &declaration.items[..] else {
        return Err(usage());
    };
    let mut message = Message {
        text: text_of(text)
            .filter(|_| !conditions.is_empty())
            .ok_or_else(usage)?,
        ..Message::default()
    };
    let mut can_apply = true;
    let goes_on = |_: &Item, next: &Item| !CONDITIONS.iter().any(|word| next.is_word(word));
    for condition in conditions.chunk_by(goes_on) {
        let (tokens, items) = match condition {
            [word, rule] if word.is_word("in") => {
                message.rule = (finder.rule)(rule)?;
                can_apply &= message.rule.is_some();
                continue;
            }
            [word, _, ..] if word.is_word("found") => (&mut message.found, &condition[1..]),
            [word, _, ..] if word.is_word("expected") => (&mut message.expected, &condition[1..]),
            _ => return Err(usage()),
        };
        for item in items {
            match (finder.token)(item) {
                Some(token) => tokens.push(token),
                None => warnings.push(unused_token(item)),
            }
        }
        can_apply &= !tokens.is_empty();
    }
    Ok(can_apply.then_some(message))
}
