//! Formats Lua files in place: `cargo run --bin lua-format FILE…`.
//!
//! It keeps every comment and the author's line breaks, and sets the indentation and the spaces. One
//! lossless walk gives all that this takes: each token and comment, inside the nodes that it belongs to.

use std::process::ExitCode;

use bumpalo::Bump;
use lua::Finding;
use lua::syntax::tooling::{self, Leaf, LeafKind, Step};
use lua::syntax::{self, Node};

const INDENTATION: &str = "    ";

/// A bracket or a keyword whose closer is still to come.
struct Opener {
    /// That of the line it stands on.
    indentation: usize,
    is_bracket: bool,
}

#[derive(Default)]
struct Formatter<'a> {
    out: String,
    /// The nodes around the next leaf, the innermost last.
    nodes: Vec<Node<'a>>,
    openers: Vec<Opener>,
    /// That of the current line.
    indentation: usize,
    /// How many line breaks the input has before the next leaf.
    breaks: usize,
    /// Whether the next token is the first of a statement.
    starts_statement: bool,
    /// Whether the last leaf wants no space after it.
    is_tight: bool,
}

impl<'a> Formatter<'a> {
    fn step(&mut self, step: Step<'a>) {
        match step {
            Step::Enter(node) => {
                self.starts_statement |= matches!(self.nodes.last(), Some(Node::Block(_)));
                self.nodes.push(node);
            }
            Step::Leave(_) => _ = self.nodes.pop(),
            Step::Leaf(leaf) => match leaf.kind {
                LeafKind::Space => self.breaks += leaf.text.matches('\n').count(),
                LeafKind::Comment => self.comment(leaf.text),
                LeafKind::Token(_) | LeafKind::Unparsed(_) => self.token(leaf),
            },
        }
    }

    fn inner_indentation(&self) -> usize {
        self.openers
            .last()
            .map_or(0, |opener| opener.indentation + 1)
    }

    fn comment(&mut self, text: &str) {
        self.write(text, self.inner_indentation(), true);
        self.is_tight = false;
    }

    fn token(&mut self, leaf: Leaf<'a>) {
        let text = leaf.text;
        let closes = matches!(text, ")" | "]" | "}" | "end" | "until");
        let in_brackets = self.openers.last().is_some_and(|opener| opener.is_bracket);
        let indentation = if closes || matches!(text, "then" | "else" | "elseif") {
            self.inner_indentation().saturating_sub(1)
        } else if self.starts_statement || in_brackets || text == "do" {
            self.inner_indentation()
        } else {
            // A statement goes on from the line before.
            self.inner_indentation() + 1
        };
        self.write(text, indentation, self.needs_space_before(text));
        self.is_tight = self.is_tight_after(leaf);
        self.starts_statement = false;

        let is_bracket = matches!(text, "(" | "[" | "{");
        if closes {
            // What follows on this line belongs with the line of the opener.
            self.indentation = self.openers.pop().map_or(0, |opener| opener.indentation);
        } else if is_bracket || matches!(text, "function" | "if" | "do" | "repeat") {
            self.openers.push(Opener {
                indentation: self.indentation,
                is_bracket,
            });
        }
    }

    fn needs_space_before(&self, text: &str) -> bool {
        // `--` would start a comment, and `[[` a string.
        let would_join = |sign: char| self.out.ends_with(sign) && text.starts_with(sign);
        if would_join('-') || would_join('[') {
            return true;
        }
        let is_attached = match (text, self.nodes.last()) {
            ("," | ";" | ")" | "]" | "." | ":", _) => true,
            ("(", Some(Node::Arguments(_) | Node::Body(_))) => true,
            ("[", Some(Node::Place(_))) => true,
            (">", Some(Node::Attribute(_))) => true,
            ("::", _) => !self.starts_statement,
            ("}", _) => self.out.ends_with('{'),
            _ => false,
        };
        !is_attached && !self.is_tight
    }

    fn is_tight_after(&self, leaf: Leaf) -> bool {
        match (leaf.text, self.nodes.last()) {
            ("(" | "[" | "." | ":", _) => true,
            ("-" | "#" | "~", Some(Node::Sign(_))) => true,
            ("<", Some(Node::Attribute(_))) => true,
            ("::", _) => self.starts_statement,
            _ => false,
        }
    }

    /// The indentation counts if the text starts a line, and the space if it does not.
    fn write(&mut self, text: &str, indentation: usize, needs_space: bool) {
        if self.breaks > 0 && !self.out.is_empty() {
            self.out
                .push_str(if self.breaks > 1 { "\n\n" } else { "\n" });
            self.out.push_str(&INDENTATION.repeat(indentation));
            self.indentation = indentation;
        } else if needs_space && !self.out.is_empty() {
            self.out.push(' ');
        }
        self.out.push_str(text);
        self.breaks = 0;
    }
}

fn main() -> std::io::Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let source = std::fs::read_to_string(&path)?;
        let arena = Bump::new();
        let parsed = tooling::parse_lossless(&arena, &source);
        if let Some(error) = parsed.errors.first() {
            eprintln!("{}", Finding::from(error).render(&path, &source));
            status = ExitCode::FAILURE;
            continue;
        }
        let mut formatter = Formatter::default();
        parsed.walk().for_each(|step| formatter.step(step));
        let formatted = formatter.out + "\n";

        // A formatter should prove that it has lost nothing before it writes over a file.
        let again = tooling::parse_lossless(&arena, &formatted);
        if again.errors.is_empty()
            && again.tree == parsed.tree
            && comments(&again) == comments(&parsed)
        {
            std::fs::write(&path, &formatted)?;
        } else {
            eprintln!("{path} is left as it is, as formatting would change its meaning");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

fn comments<'a>(parsed: &tooling::Lossless<'a, syntax::Block<'a>>) -> Vec<&'a str> {
    let leaves = parsed.leaves().iter();
    let comments = leaves.filter(|leaf| leaf.kind == LeafKind::Comment);
    comments.map(|leaf| leaf.text).collect()
}
