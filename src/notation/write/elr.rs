//! Writes the own notation, which can say everything that the model holds.
//!
//! An expression, an atom, a literal, an item and a declaration each display in it.

use std::fmt::{self, Display, Formatter};

use super::layout::{Binding, lay_out};
use super::spelling::{class, name, regex, text};
use crate::grammar::{
    Arguments, Atom, Bounds, Case, Declaration, Definition, Diagram, Expr, ExprKind, Fence, Flag,
    Grammar, Instance, Item, ItemKind, Literal, Name, Parameters, Polarity, Restriction, Rule,
};
use crate::notation::typography::hidden::spelt_out;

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
    let mut statements = vec![
        format!("start {};", node(diagram.start)),
        format!("end {};", ends.join(" ")),
    ];
    for edge in &diagram.edges {
        let arrow = format!("{} -> {}", node(edge.from), node(edge.to));
        statements.push(match &edge.label {
            Some(label) => format!("{arrow} : {label};"),
            None => format!("{arrow};"),
        });
    }
    statements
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
                // Prose has no escapes, so one kind of quote has to be kept free to enclose it.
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
            Self::Fenced(Fence { open, fill, close }) => {
                let arguments = [&open[0], fill, &open[1], &close[0], &close[1]];
                write!(f, "%fenced({})", listed(arguments.map(|one| text(one))))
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
