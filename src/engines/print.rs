//! Trees as S-expressions, as JSON, and indented for people.

use std::fmt::{Arguments, Result, Write};
use std::mem::{replace, take};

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

/// One of the formats in which trees are printed.
trait Printer {
    /// Text that recovery left out of the tree.
    fn skipped(&mut self, text: Quoted, span: Span) -> Result;
    /// `name` is that of the rule or the alternative, if the group has one.
    fn open(&mut self, group: Group, name: Option<&str>) -> Result;
    fn close(&mut self, group: Group) -> Result;
    fn leaf(&mut self, leaf: PrintedLeaf) -> Result;
}

struct PrintedLeaf<'l> {
    /// The name of its token, unless that is a literal.
    name: Option<&'l str>,
    text: Quoted<'l>,
    span: Span,
    /// Whether recovery made it up.
    missing: bool,
}

impl<'a> Mended<'a> {
    fn print(self, syntax: &Syntax, text: &str, mut printer: impl Printer) -> Result {
        let mut walk = Walk::new(syntax, self.tree);
        let mut skipped = self.skipped.iter().peekable();
        let mut depth = 0usize;
        while let Some(event) = walk.next() {
            // Skipped text is shown in front of the next node or leaf, or else at the root's end.
            let offset = match event {
                Event::Open(Group::Rule(_, span)) | Event::Leaf { span, .. } if depth > 0 => {
                    span.start
                }
                Event::Close(_) if depth == 1 => u32::MAX,
                _ => 0,
            };
            while let Some(&span) = skipped.next_if(|span| span.end <= offset) {
                printer.skipped(slice(text, span), span)?;
            }
            let alternative = walk.chosen.take().and_then(|chosen| self.name_of(chosen));
            match event {
                Event::Open(group) => {
                    let name = match group {
                        Group::Rule(rule, _) => Some(syntax.rules[rule].name.text.as_str()),
                        _ => alternative,
                    };
                    depth += 1;
                    printer.open(group, name)?;
                }
                Event::Close(group) => {
                    depth -= 1;
                    printer.close(group)?;
                }
                Event::Leaf {
                    form,
                    span,
                    missing,
                } => {
                    let name = match form {
                        Form::Named(token) => Some(syntax.tokens[*token].name.as_str()),
                        _ => None,
                    };
                    let text = leaf_text(form, span, text);
                    printer.leaf(PrintedLeaf {
                        name,
                        text,
                        span,
                        missing,
                    })?;
                }
            }
        }
        Ok(())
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
    tree.into().print(syntax, text, Sexp { out, gap: "" })
}

struct Sexp<W> {
    out: W,
    /// What has to stand before the next item.
    gap: &'static str,
}

impl<W: Write> Sexp<W> {
    fn begin_item(&mut self) -> Result {
        self.out.write_str(self.gap)?;
        self.gap = " ";
        Ok(())
    }
}

impl<W: Write> Printer for Sexp<W> {
    fn skipped(&mut self, text: Quoted, _: Span) -> Result {
        self.begin_item()?;
        write!(self.out, "(- {text})")
    }

    fn open(&mut self, group: Group, name: Option<&str>) -> Result {
        self.begin_item()?;
        match (group, name) {
            (Group::Rule(..), _) => write!(self.out, "({}", name.unwrap_or_default()),
            (Group::Choice(_), Some(name)) => write!(self.out, "(|{name}"),
            (Group::Choice(index), None) => write!(self.out, "(|{}", index + 1),
            (Group::Absent | Group::Present, _) => self.out.write_str("(?"),
            (Group::Repetition, _) => self.out.write_str("(*"),
            (Group::Round, _) => {
                self.gap = "";
                self.out.write_char('(')
            }
        }
    }

    fn close(&mut self, _: Group) -> Result {
        self.gap = " ";
        self.out.write_char(')')
    }

    fn leaf(&mut self, leaf: PrintedLeaf) -> Result {
        self.begin_item()?;
        if leaf.missing {
            self.out.write_str("(! ")?;
        }
        match leaf.name {
            Some(name) => write!(self.out, "({name} {})", leaf.text)?,
            None => write!(self.out, "{}", leaf.text)?,
        }
        if leaf.missing {
            self.out.write_char(')')?;
        }
        Ok(())
    }
}

/// One JSON value on one line.
pub(crate) fn write_json<'a>(
    out: &mut impl Write,
    syntax: &Syntax,
    tree: impl Into<Mended<'a>>,
    text: &str,
) -> Result {
    tree.into().print(syntax, text, Json { out, gap: "" })
}

struct Json<W> {
    out: W,
    /// What has to stand before the next item.
    gap: &'static str,
}

impl<W: Write> Printer for Json<W> {
    fn skipped(&mut self, text: Quoted, Span { start, end }: Span) -> Result {
        let gap = replace(&mut self.gap, ",");
        write!(
            self.out,
            r#"{gap}{{"skipped":{text},"start":{start},"end":{end}}}"#
        )
    }

    fn open(&mut self, group: Group, name: Option<&str>) -> Result {
        let out = &mut self.out;
        out.write_str(take(&mut self.gap))?;
        match (group, name) {
            (Group::Rule(_, Span { start, end }), _) => {
                let name = Quoted(name.unwrap_or_default());
                write!(
                    out,
                    r#"{{"rule":{name},"start":{start},"end":{end},"items":["#
                )
            }
            (Group::Choice(_), Some(name)) => {
                write!(out, r#"{{"choice":{},"items":["#, Quoted(name))
            }
            (Group::Choice(index), None) => write!(out, r#"{{"choice":{},"items":["#, index + 1),
            (Group::Absent, _) => out.write_str(r#"{"option":false,"items":["#),
            (Group::Present, _) => out.write_str(r#"{"option":true,"items":["#),
            (Group::Repetition, _) => out.write_str(r#"{"rounds":["#),
            (Group::Round, _) => out.write_char('['),
        }
    }

    fn close(&mut self, group: Group) -> Result {
        self.gap = ",";
        match group {
            Group::Round => self.out.write_char(']'),
            _ => self.out.write_str("]}"),
        }
    }

    fn leaf(&mut self, leaf: PrintedLeaf) -> Result {
        let out = &mut self.out;
        write!(out, "{}{{", replace(&mut self.gap, ","))?;
        if let Some(name) = leaf.name {
            write!(out, r#""token":{},"#, Quoted(name))?;
        }
        let Span { start, end } = leaf.span;
        write!(out, r#""text":{},"start":{start},"end":{end}"#, leaf.text)?;
        if leaf.missing {
            out.write_str(r#","missing":true"#)?;
        }
        out.write_char('}')
    }
}

/// A line for each node and token, with choices, options and rounds as marks in front of their items.
pub(crate) fn write_indented<'a>(
    out: &mut impl Write,
    syntax: &Syntax,
    tree: impl Into<Mended<'a>>,
    text: &str,
) -> Result {
    let printer = Indented {
        out,
        depth: 0,
        rounds: Vec::new(),
    };
    tree.into().print(syntax, text, printer)
}

struct Indented<W> {
    out: W,
    depth: usize,
    /// For each open repetition, how many rounds it has had.
    rounds: Vec<usize>,
}

impl<W: Write> Indented<W> {
    fn begin_line(&mut self) -> Result {
        let width = 2 * self.depth.min(DEEPEST_INDENT);
        write!(self.out, "{:width$}", "")?;
        if self.depth > DEEPEST_INDENT {
            write!(self.out, "[{}] ", self.depth)?;
        }
        Ok(())
    }

    /// Writes a line under which the following ones are indented.
    fn heading(&mut self, text: Arguments) -> Result {
        self.begin_line()?;
        self.depth += 1;
        writeln!(self.out, "{text}")
    }
}

impl<W: Write> Printer for Indented<W> {
    fn skipped(&mut self, text: Quoted, _: Span) -> Result {
        self.begin_line()?;
        writeln!(self.out, "{text} (skipped)")
    }

    fn open(&mut self, group: Group, name: Option<&str>) -> Result {
        match (group, name) {
            (Group::Rule(..), _) => self.heading(format_args!("{}", name.unwrap_or_default())),
            (Group::Choice(_), Some(name)) => self.heading(format_args!("| {name}")),
            (Group::Choice(index), None) => {
                self.heading(format_args!("| alternative {}", index + 1))
            }
            (Group::Present, _) => self.heading(format_args!("? option")),
            (Group::Absent, _) => Ok(()),
            (Group::Repetition, _) => {
                self.rounds.push(0);
                Ok(())
            }
            (Group::Round, _) => {
                let number = self.rounds.pop().unwrap_or(0) + 1;
                self.rounds.push(number);
                self.heading(format_args!("* round {number}"))
            }
        }
    }

    fn close(&mut self, group: Group) -> Result {
        match group {
            Group::Repetition => _ = self.rounds.pop(),
            Group::Absent => {}
            _ => self.depth -= 1,
        }
        Ok(())
    }

    fn leaf(&mut self, leaf: PrintedLeaf) -> Result {
        self.begin_line()?;
        if let Some(name) = leaf.name {
            write!(self.out, "{name} ")?;
        }
        let remark = if leaf.missing { " (missing)" } else { "" };
        writeln!(self.out, "{}{remark}", leaf.text)
    }
}
