//! Reads the parameters and arguments of the own notation.
//!
//! The grammar of the notation gives a body as a flat run of symbols. Lists of arguments nest, so
//! the lists that are open wait on a stack here, as brackets do in a [`Body`].

use super::body::Body;
use super::pairs::{Kind, Pair, first};
use super::reader::Reader;
use super::symbol::Symbol;
use crate::grammar::{
    Arguments, Atom, Expr, ExprKind, Flag, Instance, Name, Parameters, Restriction, Setting,
};
use crate::source::{Diagnostic, Limit, Span};

/// What `name<word>` means in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Angles {
    /// Two names, as in files that were written before rules had parameters.
    Name,
    Argument,
}

/// A use whose `>` is still to come.
struct OpenList<'a> {
    rule: Name,
    arguments: Vec<Expr>,
    /// The expression in which the use stands.
    outer: Body<'a>,
}

/// The parameters in the head of a rule, which are taken off the front of `parts`.
pub(super) fn take_parameters(
    reader: &Reader,
    parts: &mut Vec<Pair>,
) -> Result<Parameters, Diagnostic> {
    let parameters = match parts.first().map(Pair::as_rule) {
        Some(Kind::symbol_parameters) => Parameters::Symbols,
        Some(Kind::flag_parameters) => Parameters::Flags,
        _ => return Ok(Parameters::None),
    };
    let mut names: Vec<Name> = Vec::new();
    for pair in parts.remove(0).into_inner() {
        let name = reader.name(&pair);
        if names.iter().any(|earlier| earlier.text == name.text) {
            let message = format!("there are two parameters `{}`", name.text);
            return Err(Diagnostic::error(message).at(name.span));
        }
        names.push(name);
    }
    Ok(parameters(names))
}

/// The expression that `pairs` spell. `meaning` says what each is that is no part of a list of arguments.
pub(super) fn body<'a>(
    reader: &mut Reader<'a>,
    place: Span,
    pairs: impl IntoIterator<Item = Pair<'a>>,
    angles: Angles,
    meaning: fn(&mut Reader, &Pair) -> Result<Symbol, Diagnostic>,
) -> Result<Expr, Diagnostic> {
    let limits = reader.limits;
    let mut body = Body::new(limits, place);
    let mut open: Vec<OpenList> = Vec::new();
    for pair in pairs {
        let span = reader.span(&pair);
        match (pair.as_rule(), pair.as_str(), open.last_mut()) {
            (Kind::open_arguments, ..) => {
                (limits.check(Limit::Nesting, open.len() + 1)).map_err(|limit| limit.at(span))?;
                open.push(OpenList {
                    rule: reader.name(&first(&pair)),
                    arguments: Vec::new(),
                    outer: std::mem::replace(&mut body, Body::new(limits, span)),
                });
            }
            (Kind::stray, sign @ ("," | ">"), Some(list)) => {
                let argument = std::mem::replace(&mut body, Body::new(limits, span));
                list.arguments.push(argument.finish()?);
                if let Some(list) = open.pop_if(|_| sign == ">") {
                    body = list.outer;
                    let symbol = instance(list.rule.text, Arguments::Symbols(list.arguments));
                    body.push(symbol, list.rule.span.to(span))?;
                }
            }
            (Kind::name_with_angles, ..) => {
                let names = pair.clone().into_inner().map(|name| reader.name(&name));
                let mut names = names.map(|name| Expr::atom(Atom::Name(name.text), name.span));
                if angles == Angles::Argument {
                    let rule = reader.name(&first(&pair)).text;
                    let arguments = Arguments::Symbols(names.skip(1).collect());
                    body.push(instance(rule, arguments), span)?;
                } else {
                    names.try_for_each(|name| body.push(Symbol::Operand(name.kind), name.span))?;
                }
            }
            (Kind::name_with_flags, ..) => {
                let rule = reader.name(&first(&pair)).text;
                body.push(instance(rule, Arguments::Flags(flags(reader, &pair))), span)?;
            }
            (Kind::guard, ..) => body.push(guard(flags(reader, &pair), span)?, span)?,
            _ => body.push(meaning(reader, &pair)?, span)?,
        }
    }
    match open.pop() {
        Some(list) => Err(Diagnostic::error("these arguments have no `>`").at(list.rule.span)),
        None => body.finish(),
    }
}

fn instance(rule: String, arguments: Arguments) -> Symbol {
    Symbol::Operand(ExprKind::Atom(Atom::Instance(Instance { rule, arguments })))
}

fn guard(flags: Vec<Flag>, span: Span) -> Result<Symbol, Diagnostic> {
    if flags.iter().any(|flag| flag.setting == Setting::Inherited) {
        return Err(Diagnostic::error("a guard tests a flag with `+` or `~`")
            .at(span)
            .help("to pass flags to a rule, leave no blank after its name"));
    }
    let guard = Atom::Restriction(Restriction::Guard(flags));
    Ok(Symbol::Operand(ExprKind::Atom(guard)))
}

fn flags(reader: &Reader, list: &Pair) -> Vec<Flag> {
    let pairs = list.clone().into_inner();
    let flags = pairs.filter(|pair| pair.as_rule() == Kind::flag);
    let read = |pair: Pair| {
        Some(Flag {
            setting: Setting::of_sign(pair.as_str().chars().next()?)?,
            name: reader.name(&first(&pair)),
        })
    };
    flags.filter_map(read).collect()
}
