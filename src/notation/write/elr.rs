//! Writes the own notation, which can say everything that the model holds.
//!
//! An expression, an atom, a literal, an item and a declaration each display in it.

use std::fmt::{self, Display, Formatter, Write};

use super::layout::{Binding, lay_out};
use crate::grammar::{
    Arguments, Atom, Bounds, Case, CharSet, Declaration, Definition, Diagram, Expr, ExprKind,
    Fence, Flag, Grammar, Instance, Item, ItemKind, Literal, Name, Parameters, Polarity,
    Restriction, Rule,
};
use crate::notation::typography::hidden::spelt_out;
use crate::notation::typography::lookalikes::ascii_twin;
use crate::source::is_hidden;

pub(super) fn write(grammar: &Grammar) -> String {
    let mut out: String = grammar
        .declarations
        .iter()
        .map(|declaration| format!("{declaration}\n"))
        .collect();
    if !out.is_empty() && !grammar.rules.is_empty() {
        out.push('\n');
    }
    out.extend(grammar.rules.iter().map(rule));
    out
}

fn rule(rule: &Rule) -> String {
    let sign = if rule.definition == Definition::Whole {
        "="
    } else {
        "|="
    };
    let head = format!("{}{} {sign}", name(&rule.name.text), rule.parameters);
    match &rule.body.kind {
        ExprKind::Diagram(diagram) => format!(
            "{head} %diagram {{\n    {}\n}} .\n",
            statements(diagram).join("\n    ")
        ),
        _ => lay_out(&head, &alternatives(&rule.body), "|", " ."),
    }
}

/// A name as the own notation writes it: in angle brackets, unless it is a word.
pub(crate) fn name(text: &str) -> String {
    let word =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_');
    if text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.split('-').all(word) {
        text.to_owned()
    } else {
        format!(
            "<{}>",
            text.replace(|c: char| matches!(c, '<' | '>') || is_hidden(c), "_")
        )
    }
}

fn is_annotated(expr: &Expr) -> bool {
    expr.variant.is_some() || expr.precedence.is_some()
}

fn alternatives(expr: &Expr) -> Vec<String> {
    let all = if is_annotated(expr) || expr.label.is_some() {
        std::slice::from_ref(expr)
    } else {
        expr.alternatives()
    };
    all.iter().map(alternative).collect()
}

fn alternative(expr: &Expr) -> String {
    let mut words = Vec::new();
    if !expr.is_empty() || expr.label.is_some() {
        words.push(labelled(expr, Binding::Sequence));
    }
    words.extend(expr.precedence.iter().map(|item| format!("%prec {item}")));
    words.extend(
        expr.variant
            .iter()
            .map(|variant| format!("-> {}", name(&variant.text))),
    );
    words.join(" ")
}

/// `expr` where it must bind at least as tightly as `place`.
fn operand(expr: &Expr, place: Binding) -> String {
    if is_annotated(expr) {
        format!("( {} )", alternative(expr))
    } else {
        labelled(expr, place)
    }
}

fn labelled(expr: &Expr, place: Binding) -> String {
    match &expr.label {
        Some(label) => Binding::Difference.at(
            place,
            format!("{}:{}", name(&label.text), bare(expr, Binding::Difference)),
        ),
        None => bare(expr, place),
    }
}

fn bare(expr: &Expr, place: Binding) -> String {
    let (binding, text) = match &expr.kind {
        ExprKind::Atom(
            atom @ (Atom::Except(..) | Atom::Restriction(Restriction::Lookahead(..))),
        ) => (Binding::Difference, atom.to_string()),
        ExprKind::Atom(atom) => (Binding::Primary, atom.to_string()),
        ExprKind::Sequence(items) if items.is_empty() => (Binding::Primary, "()".to_owned()),
        ExprKind::Sequence(items) => {
            let items: Vec<String> = items
                .iter()
                .map(|item| operand(item, Binding::Difference))
                .collect();
            (Binding::Sequence, items.join(" "))
        }
        ExprKind::Choice(all) => (
            Binding::Choice,
            choice(all.iter().map(alternative).collect()),
        ),
        ExprKind::Option(body) => (Binding::Primary, format!("[ {body} ]")),
        ExprKind::Repeat(body, Bounds::STAR) => (Binding::Primary, format!("{{ {body} }}")),
        ExprKind::Repeat(body, bounds) => (
            Binding::Repetition,
            format!("{}{bounds}", operand(body, Binding::Repetition)),
        ),
        ExprKind::Diagram(diagram) => (
            Binding::Primary,
            format!("%diagram {{ {} }}", statements(diagram).join(" ")),
        ),
    };
    binding.at(place, text)
}

fn choice(alternatives: Vec<String>) -> String {
    let words = alternatives
        .iter()
        .flat_map(|alternative| ["|", alternative])
        .skip(1);
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn statements(diagram: &Diagram) -> Vec<String> {
    let node = |id| {
        let text: &String = &diagram.nodes[id];
        if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            text.clone()
        } else {
            name(text)
        }
    };
    let ends: Vec<String> = diagram.ends.iter().map(|&end| node(end)).collect();
    let edges = diagram.edges.iter().map(|edge| {
        let label = edge
            .label
            .as_ref()
            .map(|label| format!(" : {label}"))
            .unwrap_or_default();
        format!("{} -> {}{label};", node(edge.from), node(edge.to))
    });
    [
        format!("start {};", node(diagram.start)),
        format!("end {};", ends.join(" ")),
    ]
    .into_iter()
    .chain(edges)
    .collect()
}

/// Whether `c` can be seen in print, and is read back as itself.
pub(super) fn is_printable(c: char) -> bool {
    let odd = matches!(c, '‚' | '„' | '\u{fb00}'..='\u{fb06}') || ascii_twin(c).is_some();
    matches!(c, ' '..='~') || (!c.is_ascii() && !odd && c.escape_debug().len() == 1)
}

/// `text` between quote marks that it does not hold, if there are such and all of it can be seen.
pub(super) fn in_quotes(text: &str) -> Option<String> {
    let quote = ['"', '\'']
        .into_iter()
        .find(|&quote| !text.contains(quote))?;
    text.chars()
        .all(is_printable)
        .then(|| format!("{quote}{text}{quote}"))
}

pub(super) fn codes(text: &str) -> String {
    format!(
        "%x{}",
        text.chars()
            .map(|c| format!("{:02X}", c as u32))
            .collect::<Vec<_>>()
            .join(".")
    )
}

fn text(text: &str) -> String {
    in_quotes(text)
        .filter(|_| !matches!(text, r"\n" | r"\t" | r"\r"))
        .unwrap_or_else(|| codes(text))
}

pub(super) fn regex(pattern: &str) -> String {
    // Under the flag `x` white space means nothing, but its escape does.
    let has_layout = pattern.contains(|c: char| c.is_whitespace() && is_hidden(c))
        && regex_syntax::parse(pattern).ok()
            != regex_syntax::parse(&with_escapes(pattern, false)).ok();
    format!(
        "/{}/",
        if pattern.is_empty() {
            "(?:)".to_owned()
        } else {
            with_escapes(pattern, has_layout)
        }
    )
}

/// `pattern` with escapes for slashes and hidden characters. If it `has_layout`, bare white space becomes blanks.
fn with_escapes(pattern: &str, has_layout: bool) -> String {
    let mut out = String::new();
    let mut escaped = false;
    for c in pattern.chars() {
        let c = if has_layout && !escaped && c.is_whitespace() {
            ' '
        } else {
            c
        };
        if (c == '/' || is_hidden(c)) && !escaped {
            out.push('\\');
        }
        match c {
            '\n' => out.push('n'),
            '\r' => out.push('r'),
            '\t' => out.push('t'),
            _ if is_hidden(c) => _ = write!(out, "x{{{:X}}}", u32::from(c)),
            _ => out.push(c),
        }
        escaped = c == '\\' && !escaped;
    }
    out
}

/// `set`, or its complement and a `^`, whichever has fewer ranges.
pub(super) fn shorter_of(set: &CharSet) -> (&'static str, CharSet) {
    let mut complement = set.clone();
    complement.negate();
    let negated =
        set.ranges().is_empty() || (1..set.ranges().len()).contains(&complement.ranges().len());
    if negated {
        ("^", complement)
    } else {
        ("", set.clone())
    }
}

/// `set` as a class in the syntax of regexes.
fn bracketed(set: &CharSet) -> String {
    let (negation, set) = shorter_of(set);
    let mut out = format!("[{negation}");
    let character = |out: &mut String, c: char| match c {
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => out.extend(['\\', c]),
        '\n' | '\r' | '\t' => out.extend(c.escape_default()),
        ' '..='~' => out.push(c),
        _ => _ = write!(out, "\\x{{{:X}}}", c as u32),
    };
    for range in set.ranges() {
        character(&mut out, range.start());
        if range.len() > 2 {
            out.push('-');
        }
        if range.len() > 1 {
            character(&mut out, range.end());
        }
    }
    out + "]"
}

fn class(set: &CharSet) -> String {
    match set.ranges() {
        [range] if range.start().is_ascii_graphic() && range.end().is_ascii_graphic() => {
            format!(
                "{}..{}",
                text(&range.start().to_string()),
                text(&range.end().to_string())
            )
        }
        [range] => format!("%x{:02X}-{:02X}", range.start() as u32, range.end() as u32),
        _ => format!("%{}", bracketed(set)),
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let text = choice(alternatives(self));
        f.write_str(if text.is_empty() { "()" } else { &text })
    }
}

/// As a postfix operator.
impl Display for Bounds {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::PLUS => f.write_str("+"),
            Self { min, max: None } => write!(f, "^{min}.."),
            Self {
                min,
                max: Some(max),
            } if min == max => write!(f, "^{min}"),
            Self {
                min,
                max: Some(max),
            } => write!(f, "^{min}..{max}"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Name(text) => f.write_str(&name(text)),
            Self::Literal(literal) => literal.fmt(f),
            Self::Class(set) => f.write_str(&class(set)),
            Self::Regex(pattern) => f.write_str(&regex(pattern)),
            Self::Except(left, right) => {
                write!(
                    f,
                    "{} - {}",
                    operand(left, Binding::Difference),
                    operand(right, Binding::Repetition)
                )
            }
            Self::Prose(words) => {
                let words = spelt_out(words, " ");
                let words = if words.contains('\'') {
                    words.replace('"', "'")
                } else {
                    words
                };
                let quote = if words.contains('"') { '\'' } else { '"' };
                write!(f, "%prose{quote}{words}{quote}")
            }
            Self::Instance(instance) => instance.fmt(f),
            Self::Restriction(restriction) => restriction.fmt(f),
            Self::Nested { open, close } => write!(f, "%nested({}, {})", text(open), text(close)),
            Self::Fenced(Fence {
                open: [a, b],
                fill,
                close: [c, d],
            }) => {
                write!(
                    f,
                    "%fenced({})",
                    [a, fill, b, c, d].map(|half| text(half)).join(", ")
                )
            }
        }
    }
}

impl Display for Parameters {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let names = |names: &[Name]| listed(names.iter().map(|one| name(&one.text)));
        match self {
            Self::None | Self::VariantOf(_) => Ok(()),
            Self::Symbols(symbols) => write!(f, "<{}>", names(symbols)),
            Self::Flags(flags) => write!(f, "[{}]", names(flags)),
        }
    }
}

impl Display for Instance {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let rule = name(&self.rule);
        match &self.arguments {
            Arguments::Flags(flags) => write!(f, "{rule}[{}]", listed(flags)),
            // Words and blanks alone would be read as a name in angle brackets.
            Arguments::Symbols(only) if only.len() == 1 && only[0].items().len() > 1 => {
                write!(f, "{rule}<( {} )>", only[0])
            }
            Arguments::Symbols(symbols) => write!(f, "{rule}<{}>", listed(symbols)),
        }
    }
}

impl Display for Restriction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Lookahead(polarity, looked_for) => {
                let sign = match polarity {
                    Polarity::Positive => '&',
                    Polarity::Negative => '!',
                };
                write!(f, "{sign}{}", operand(looked_for, Binding::Repetition))
            }
            Self::SameLine => f.write_str("%sameline"),
            Self::Guard(flags) => write!(f, "[{}]", listed(flags)),
        }
    }
}

impl Display for Flag {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", self.setting.sign(), self.name.text)
    }
}

fn listed(parts: impl IntoIterator<Item: Display>) -> String {
    let parts: Vec<String> = parts.into_iter().map(|part| part.to_string()).collect();
    parts.join(", ")
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.case == Case::Ignored { "%i" } else { "" },
            text(&self.text)
        )
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.kind {
            ItemKind::Name(text) => f.write_str(&name(text)),
            ItemKind::Literal(literal) => literal.fmt(f),
            ItemKind::Regex(pattern) => f.write_str(&regex(pattern)),
            ItemKind::Number(number) => number.fmt(f),
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "%{}", self.directive.name())?;
        self.items.iter().try_for_each(|item| write!(f, " {item}"))
    }
}
