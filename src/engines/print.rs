//! Trees as S-expressions, as JSON, and indented for people.

use std::fmt::{Result, Write};
use std::mem::replace;

use rustc_hash::FxHashMap;

use super::{Event, Group, Tree, Walk};
use crate::grammar::{Expr, Form, Syntax, Term};
use crate::runtime::token::Span;
use crate::source::Quoted;

/// Deeper lines are not indented further, so that the output stays linear in the input.
const DEEPEST_INDENT: usize = 60;

/// A name for each alternative of one syntax, by its address.
pub(crate) type AlternativeNames = FxHashMap<usize, String>;

/// A tree, with what is printed beside its nodes and tokens.
#[derive(Clone, Copy)]
pub(crate) struct Mended<'a> {
    pub(crate) tree: Tree<'a>,
    /// The pieces of the input that recovery left out of it, in order.
    pub(crate) skipped: &'a [Span],
    /// Without these, alternatives are shown by their numbers.
    pub(crate) names: Option<&'a AlternativeNames>,
}

impl<'a> From<Tree<'a>> for Mended<'a> {
    fn from(tree: Tree<'a>) -> Self {
        Self {
            tree,
            skipped: &[],
            names: None,
        }
    }
}

/// An event of a walk, with what is printed for it.
struct Step<'a, 's> {
    event: Event<'s>,
    /// What recovery skipped before it: in front of the next node or leaf, or at the root's end.
    skipped: &'a [Span],
    /// The name of the alternative, if the event opens a choice.
    name: Option<&'a str>,
}

impl<'a> Mended<'a> {
    fn steps<'s>(self, syntax: &'s Syntax) -> impl Iterator<Item = Step<'a, 's>> {
        let mut walk = Walk::new(syntax, self.tree);
        let mut left = self.skipped;
        let mut depth = 0usize;
        std::iter::from_fn(move || {
            let event = walk.next()?;
            let offset = match event {
                Event::Open(Group::Rule(_, span)) | Event::Leaf { span, .. } if depth > 0 => {
                    span.start
                }
                Event::Close(_) if depth == 1 => u32::MAX,
                _ => 0,
            };
            match event {
                Event::Open(_) => depth += 1,
                Event::Close(_) => depth -= 1,
                Event::Leaf { .. } => {}
            }
            let count = left.iter().take_while(|span| span.end <= offset).count();
            let (skipped, later) = left.split_at(count);
            left = later;
            let name = walk.chosen.take().and_then(|chosen| self.name_of(chosen));
            Some(Step {
                event,
                skipped,
                name,
            })
        })
    }

    fn name_of(self, alternative: &Expr<Term>) -> Option<&'a str> {
        let name = self.names?.get(&std::ptr::from_ref(alternative).addr())?;
        Some(name)
    }
}

fn slice(text: &str, span: Span) -> Quoted<'_> {
    Quoted(text.get(span.range()).unwrap_or_default())
}

pub(crate) fn leaf_text<'t>(form: &'t Form, span: Span, text: &'t str) -> Quoted<'t> {
    Quoted(match form {
        Form::Fixed(fixed) => fixed,
        Form::Varying(Some(spelling)) if span.start == span.end => spelling,
        _ => text.get(span.range()).unwrap_or_default(),
    })
}

/// One line, without its line break. A token that recovery made up is `(! token)`, and text that it
/// skipped is `(- "text")`.
pub(crate) fn write_sexp<'a>(
    out: &mut impl Write,
    syntax: &Syntax,
    tree: impl Into<Mended<'a>>,
    text: &str,
) -> Result {
    let mut gap = "";
    for Step {
        event,
        skipped,
        name,
    } in tree.into().steps(syntax)
    {
        for &span in skipped {
            write!(out, "{}(- {})", replace(&mut gap, " "), slice(text, span))?;
        }
        match event {
            Event::Close(_) => out.write_char(')')?,
            Event::Open(group) => {
                out.write_str(gap)?;
                match group {
                    Group::Rule(rule, _) => write!(out, "({}", syntax.rules[rule].name.text),
                    Group::Choice(index) => match name {
                        Some(name) => write!(out, "(|{name}"),
                        None => write!(out, "(|{}", index + 1),
                    },
                    Group::Absent | Group::Present => out.write_str("(?"),
                    Group::Repetition => out.write_str("(*"),
                    Group::Round => out.write_char('('),
                }?;
            }
            Event::Leaf {
                form,
                span,
                missing,
            } => {
                let (open, close) = if missing { ("(! ", ")") } else { ("", "") };
                let text = leaf_text(form, span, text);
                match form {
                    Form::Named(token) => write!(
                        out,
                        "{gap}{open}({} {text}){close}",
                        syntax.tokens[*token].name
                    ),
                    _ => write!(out, "{gap}{open}{text}{close}"),
                }?;
            }
        }
        gap = if matches!(event, Event::Open(Group::Round)) {
            ""
        } else {
            " "
        };
    }
    Ok(())
}

/// One JSON value on one line.
pub(crate) fn write_json<'a>(
    out: &mut impl Write,
    syntax: &Syntax,
    tree: impl Into<Mended<'a>>,
    text: &str,
) -> Result {
    let mut gap = "";
    for Step {
        event,
        skipped,
        name,
    } in tree.into().steps(syntax)
    {
        for &span @ Span { start, end } in skipped {
            write!(
                out,
                r#"{}{{"skipped":{},"start":{start},"end":{end}}}"#,
                replace(&mut gap, ","),
                slice(text, span)
            )?;
        }
        match event {
            Event::Close(Group::Round) => out.write_char(']')?,
            Event::Close(_) => out.write_str("]}")?,
            Event::Open(group) => {
                out.write_str(gap)?;
                match group {
                    Group::Rule(rule, Span { start, end }) => {
                        let name = Quoted(&syntax.rules[rule].name.text);
                        write!(
                            out,
                            r#"{{"rule":{name},"start":{start},"end":{end},"items":["#
                        )
                    }
                    Group::Choice(index) => match name {
                        Some(name) => write!(out, r#"{{"choice":{},"items":["#, Quoted(name)),
                        None => write!(out, r#"{{"choice":{},"items":["#, index + 1),
                    },
                    Group::Absent | Group::Present => {
                        write!(out, r#"{{"option":{},"items":["#, group == Group::Present)
                    }
                    Group::Repetition => out.write_str(r#"{"rounds":["#),
                    Group::Round => out.write_char('['),
                }?;
            }
            Event::Leaf {
                form,
                span,
                missing,
            } => {
                write!(out, "{gap}{{")?;
                if let Form::Named(token) = form {
                    write!(out, r#""token":{},"#, Quoted(&syntax.tokens[*token].name))?;
                }
                write!(
                    out,
                    r#""text":{},"start":{},"end":{}"#,
                    leaf_text(form, span, text),
                    span.start,
                    span.end
                )?;
                out.write_str(if missing { r#","missing":true}"# } else { "}" })?;
            }
        }
        gap = if matches!(event, Event::Open(_)) {
            ""
        } else {
            ","
        };
    }
    Ok(())
}

/// A line for each node and token, with choices, options and rounds as marks in front of their items.
pub(crate) fn write_indented<'a>(
    out: &mut impl Write,
    syntax: &Syntax,
    tree: impl Into<Mended<'a>>,
    text: &str,
) -> Result {
    let mut depth = 0;
    let mut rounds: Vec<usize> = Vec::new();
    for Step {
        event,
        skipped,
        name,
    } in tree.into().steps(syntax)
    {
        let line = |out: &mut dyn Write| match depth {
            ..=DEEPEST_INDENT => write!(out, "{:1$}", "", 2 * depth),
            _ => write!(out, "{:1$}[{depth}] ", "", 2 * DEEPEST_INDENT),
        };
        for &span in skipped {
            line(out)?;
            writeln!(out, "{} (skipped)", slice(text, span))?;
        }
        match event {
            Event::Open(Group::Repetition) => rounds.push(0),
            Event::Close(Group::Repetition) => _ = rounds.pop(),
            Event::Open(Group::Absent) | Event::Close(Group::Absent) => {}
            Event::Close(_) => depth -= 1,
            Event::Open(group) => {
                line(out)?;
                match (group, rounds.last_mut()) {
                    (Group::Rule(rule, _), _) => writeln!(out, "{}", syntax.rules[rule].name.text),
                    (Group::Choice(index), _) => match name {
                        Some(name) => writeln!(out, "| {name}"),
                        None => writeln!(out, "| alternative {}", index + 1),
                    },
                    (Group::Round, Some(count)) => {
                        *count += 1;
                        writeln!(out, "* round {count}")
                    }
                    _ => writeln!(out, "? option"),
                }?;
                depth += 1;
            }
            Event::Leaf {
                form,
                span,
                missing,
            } => {
                line(out)?;
                if let Form::Named(token) = form {
                    write!(out, "{} ", syntax.tokens[*token].name)?;
                }
                writeln!(
                    out,
                    "{}{}",
                    leaf_text(form, span, text),
                    if missing { " (missing)" } else { "" }
                )?;
            }
        }
    }
    Ok(())
}
