//! Prints lowered rules in a target's own signs.

use super::layout::{Binding, lay_out};
use super::lower::Lowered;
use super::names::Names;
use super::spelling::{codes, in_quotes, is_printable, shorter_of};
use super::target::{Target, is_abnf_string};
use crate::grammar::{Atom, Bounds, Case, CharSet, Expr, ExprKind, Item, ItemKind, Literal};
use crate::notation::typography::hidden::spelt_out;

pub(super) struct Printer<'a> {
    pub(super) target: Target,
    pub(super) names: &'a Names,
}

impl Printer<'_> {
    pub(super) fn rules(&self, rules: &[Lowered]) -> String {
        rules.iter().map(|rule| self.rule(rule)).collect()
    }

    fn rule(&self, Lowered { name, body }: &Lowered) -> String {
        let target = self.target;
        let name = self.name(name);
        let (head, end) = match target {
            Target::Wirth => (format!("{name} ="), " ."),
            Target::Iso => (format!("{name} ="), ";"),
            Target::Abnf => (format!("{name} ="), ""),
            Target::W3c | Target::Bnf => (format!("{name} ::="), ""),
            Target::Pgen => (format!("{name}:"), ""),
            Target::Yacc => (format!("{name}:"), " ;"),
        };
        if let ExprKind::Atom(Atom::Prose(words)) = &body.kind
            && target.has_lexer()
        {
            return target.comment(&format!("{name} is a token: {}", one_line(words))) + "\n";
        }
        let alternatives = self.alternatives(body.alternatives());
        let text = lay_out(&head, &alternatives, self.bar(), end);
        if target == Target::Pgen && text.lines().count() > 1 {
            // Only brackets carry a rule over a line break.
            return format!("{head} ({})\n", text.trim_start_matches(&head).trim());
        }
        text
    }

    fn bar(&self) -> &'static str {
        if self.target == Target::Abnf {
            "/"
        } else {
            "|"
        }
    }

    fn name(&self, name: &str) -> String {
        match self.target {
            Target::Bnf => format!("<{name}>"),
            Target::Iso => name.replace('-', " "),
            _ => name.to_owned(),
        }
    }

    pub(super) fn item(&self, item: &Item) -> String {
        match &item.kind {
            ItemKind::Name(name) => self.names.of(name),
            ItemKind::Literal(literal) => self.literal(literal),
            _ => item.to_string(),
        }
    }

    fn alternative(&self, expr: &Expr) -> String {
        let text = match self.target {
            Target::Wirth | Target::Iso if expr.is_empty() => String::new(),
            _ => self.expr(expr, Binding::Sequence),
        };
        expr.precedence.iter().fold(text, |text, item| {
            format!("{text} %prec {}", self.item(item))
        })
    }

    fn alternatives(&self, alternatives: &[Expr]) -> Vec<String> {
        alternatives
            .iter()
            .map(|one| self.alternative(one))
            .collect()
    }

    /// `expr` where it must bind at least as tightly as `place`.
    fn expr(&self, expr: &Expr, place: Binding) -> String {
        match &expr.kind {
            ExprKind::Atom(Atom::Except(left, right)) => {
                let left = self.expr(left, Binding::Repetition);
                let right = self.expr(right, Binding::Repetition);
                // The standards do not say how tightly a subtraction binds, so as an item of a
                // sequence it gets parentheses.
                let binding = match place {
                    Binding::Difference => Binding::Sequence,
                    _ => Binding::Difference,
                };
                binding.at(place, format!("{left} - {right}"))
            }
            ExprKind::Atom(atom) => self.atom(atom),
            ExprKind::Sequence(items) => self.sequence(items, place),
            ExprKind::Choice(alternatives) => {
                let bar = format!(" {} ", self.bar());
                Binding::Choice.at(place, self.alternatives(alternatives).join(&bar))
            }
            ExprKind::Option(body) if self.target == Target::W3c => {
                Binding::Repetition.at(place, self.expr(body, Binding::Primary) + "?")
            }
            ExprKind::Option(body) => format!("[ {} ]", self.expr(body, Binding::Choice)),
            ExprKind::Repeat(body, bounds) => self.repeat(body, *bounds, place),
            ExprKind::Diagram(_) => expr.to_string(),
        }
    }

    fn sequence(&self, items: &[Expr], place: Binding) -> String {
        if items.is_empty() {
            let empty = match self.target {
                Target::Yacc => "%empty",
                Target::Wirth | Target::Iso => "()",
                _ => "\"\"",
            };
            return empty.to_owned();
        }
        let separator = if self.target == Target::Iso {
            ", "
        } else {
            " "
        };
        let items: Vec<String> = items
            .iter()
            .map(|item| self.expr(item, Binding::Difference))
            .collect();
        Binding::Sequence.at(place, items.join(separator))
    }

    /// Lowering has left only bounds that the target can write.
    fn repeat(&self, body: &Expr, bounds: Bounds, place: Binding) -> String {
        let inner = || self.expr(body, Binding::Choice);
        let operand = || self.expr(body, Binding::Primary);
        let repetition = |text| Binding::Repetition.at(place, text);
        match (self.target, bounds) {
            (Target::Abnf, _) => repetition(abnf_count(bounds) + &operand()),
            (Target::Wirth | Target::Iso, Bounds::STAR) => format!("{{ {} }}", inner()),
            // "Any number, less the empty word" is a subtraction.
            (Target::Iso, Bounds::PLUS) => {
                Binding::Difference.at(place, format!("{{ {} }}-", inner()))
            }
            (Target::Iso, _) => repetition(format!("{} * {}", bounds.min, operand())),
            (Target::Bnf, Bounds::STAR) => format!("[ {} ]...", inner()),
            (Target::Bnf, _) => repetition(format!("{{ {} }}...", inner())),
            (_, Bounds::STAR) => repetition(operand() + "*"),
            _ => repetition(operand() + "+"),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        match atom {
            Atom::Name(name) => self.name(name),
            Atom::Literal(literal) => self.literal(literal),
            Atom::Class(set) if self.target == Target::W3c => w3c_class(set),
            Atom::Class(set) => set
                .iter()
                .map(|range| self.range(range.start(), range.end()))
                .collect(),
            Atom::Prose(words) => match self.target {
                Target::Iso => format!("? {} ?", one_line(words).replace('?', "¿")),
                Target::Abnf => {
                    format!("<{}>", one_line(words).replace('<', "(").replace('>', ")"))
                }
                Target::Bnf => format!("!! {}", one_line(words)),
                _ => self.target.comment(&one_line(words)),
            },
            _ => atom.to_string(),
        }
    }

    fn literal(&self, Literal { text, case }: &Literal) -> String {
        let by_code = |write: fn(u32) -> String| {
            in_quotes(text).unwrap_or_else(|| {
                text.chars()
                    .map(|c| write(c.into()))
                    .collect::<Vec<_>>()
                    .join(" ")
            })
        };
        match self.target {
            Target::Abnf if !is_abnf_string(text) => codes(text),
            Target::Abnf
                if *case == Case::Exact && text.contains(|c: char| c.is_ascii_alphabetic()) =>
            {
                format!("%s\"{text}\"")
            }
            Target::Abnf => format!("\"{text}\""),
            Target::Wirth => by_code(|code| format!("0{code:X}X")),
            Target::Iso => by_code(|code| format!("? U+{code:04X} ?")),
            Target::W3c | Target::Bnf => by_code(|code| format!("#x{code:X}")),
            // To Bison, a character is one byte.
            Target::Yacc if text.len() > 1 => escaped(text, '"', as_octal_bytes),
            Target::Yacc => escaped(text, '\'', as_octal_bytes),
            Target::Pgen => escaped(text, '\'', as_python_code),
        }
    }

    fn range(&self, first: char, last: char) -> String {
        let [from, to] = [first, last].map(|c| self.literal(&Literal::exact(c)));
        match self.target {
            Target::Abnf => format!("%x{:02X}-{:02X}", first as u32, last as u32),
            Target::Iso => format!("? U+{:04X}..U+{:04X} ?", first as u32, last as u32),
            Target::Wirth => format!("{from} … {to}"),
            _ => format!("{from} .. {to}"),
        }
    }
}

fn one_line(words: &str) -> String {
    spelt_out(words, " ")
}

fn abnf_count(bounds: Bounds) -> String {
    let min = if bounds.min == 0 {
        String::new()
    } else {
        bounds.min.to_string()
    };
    match bounds.max {
        Some(max) if max == bounds.min => max.to_string(),
        Some(max) => format!("{min}*{max}"),
        None => format!("{min}*"),
    }
}

fn as_octal_bytes(c: char) -> String {
    let bytes = c.to_string().into_bytes();
    bytes.iter().map(|byte| format!("\\{byte:03o}")).collect()
}

fn as_python_code(c: char) -> String {
    if c.is_control() {
        format!("\\{:03o}", c as u32)
    } else {
        format!("\\U{:08X}", c as u32)
    }
}

/// `text` between `quote`s, with the escapes that C and Python share, and `by_code` for what cannot be seen.
fn escaped(text: &str, quote: char, by_code: fn(char) -> String) -> String {
    let character = |c: char| match c {
        '\n' | '\r' | '\t' | '\\' => c.escape_default().to_string(),
        _ if c == quote => format!("\\{c}"),
        _ if !c.is_control() && is_printable(c) => c.to_string(),
        _ => by_code(c),
    };
    format!(
        "{quote}{}{quote}",
        text.chars().map(character).collect::<String>()
    )
}

fn w3c_class(set: &CharSet) -> String {
    let (negation, set) = shorter_of(set);
    let mut out = format!("[{negation}");
    // A code takes all the hexadecimal digits that follow it.
    let mut after_code = false;
    for range in set.iter() {
        let plain = [range.start(), range.end()]
            .iter()
            .all(char::is_ascii_alphanumeric)
            && !(after_code && range.start().is_ascii_hexdigit());
        let member = |c: char| {
            if plain {
                c.to_string()
            } else {
                format!("#x{:X}", c as u32)
            }
        };
        out += &member(range.start());
        if range.len() > 1 {
            out += &format!("-{}", member(range.end()));
        }
        after_code = !plain;
    }
    out + "]"
}
