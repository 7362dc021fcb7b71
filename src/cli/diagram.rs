//! `elr diagram`

use std::path::{Path, PathBuf};

use super::parse::{self, Parse};
use super::{Console, GrammarArgs, Status};
use crate::automaton::{Expansion, Network, Nfa};
use crate::grammar::{Grammar, Rule, likely_spelling};
use crate::notation::diagram::picture::Pen;
use crate::notation::diagram::railroad;
use crate::notation::{self, Notation};
use crate::render::{Graph, Railroads};
use crate::source::{Diagnostic, Limit};

const EXAMPLES: &str = "\
Examples:
  elr diagram json.elr -o json.svg
  elr diagram json.elr value
  elr diagram json.elr object --automaton glushkov -o object.dot
  elr diagram json.elr --tree data.json -o tree.svg";

/// Draw syntax diagrams, the automata of a rule, or the tree of an input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Diagram {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The rule to draw [default: all rules; the start rule for an automaton or a tree]
    rule: Option<String>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's extension; on standard output text, or dot for an automaton or a tree]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The columns at which a diagram wraps
    #[arg(long, value_name = "COLUMNS", default_value_t = 100)]
    width: u16,
    /// Draw an automaton of the rule
    #[arg(long, value_enum)]
    automaton: Option<Automaton>,
    /// Draw the tree of this file; `-` is standard input
    #[arg(long, value_name = "INPUT", conflicts_with = "automaton")]
    tree: Option<PathBuf>,
    /// The encoding of that file [default: by the byte order mark, or utf-8]
    #[arg(long, requires = "tree")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Svg,
    /// Box characters
    Text,
    /// Text in ASCII
    Ascii,
    /// For Graphviz
    Dot,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Automaton {
    /// The ε-NFA, which mirrors the operators
    Nfa,
    /// A position for each occurrence of a symbol
    Glushkov,
}

impl Diagram {
    pub(super) fn run(mut self, console: &mut Console) -> Result<Status, Diagnostic> {
        let format = self.format()?;
        if let Some(name) = &mut self.rule {
            *name = notation::plain_name(name.trim_start_matches('<').trim_end_matches('>'));
            self.grammar.starts = vec![name.clone()];
        }
        if let Some(input) = self.tree {
            let format = if format == Format::Dot {
                parse::Format::Dot
            } else {
                parse::Format::Svg
            };
            return Parse::picture(self.grammar, (input, self.encoding), format, self.output)?
                .run(console);
        }
        let (grammar, _) = self.grammar.grammar(console)?;
        let rules = self.rules(&grammar)?;
        let text = match self.automaton {
            Some(automaton) => self.automaton(automaton, &grammar, format, console)?,
            None => self.diagrams(&grammar, &rules, format, console)?,
        };
        console.output(self.output.as_deref(), &text)?;
        Ok(Status::Yes)
    }

    fn format(&self) -> Result<Format, Diagnostic> {
        let is_graph = self.automaton.is_some() || self.tree.is_some();
        let file = self
            .output
            .as_deref()
            .filter(|&path| path != Path::new("-") && !path.starts_with("/dev"));
        let extension = file.map(|file| {
            file.extension()
                .unwrap_or_default()
                .to_string_lossy()
                .to_lowercase()
        });
        let format = self.format.unwrap_or(match extension.as_deref() {
            Some("dot" | "gv") => Format::Dot,
            None if is_graph => Format::Dot,
            Some("railroad" | "rr") => Format::Ascii,
            Some("txt" | "text" | "md") | None => Format::Text,
            Some(other @ ("png" | "pdf" | "jpg" | "jpeg" | "gif")) if self.format.is_none() => {
                return Err(
                    Diagnostic::refusal(format!("`elr diagram` writes no .{other} file"))
                        .help("name a file that ends in .svg, .txt or .dot"),
                );
            }
            Some(_) => Format::Svg,
        });
        if is_graph && matches!(format, Format::Text | Format::Ascii) {
            return Err(
                Diagnostic::refusal("automata and trees are drawn as SVG or DOT")
                    .help("add `--format svg` or `--format dot`"),
            );
        }
        Ok(format)
    }

    fn rules<'g>(&self, grammar: &'g Grammar) -> Result<Vec<&'g Rule>, Diagnostic> {
        let Some(name) = &self.rule else {
            return Ok(grammar.rules.iter().collect());
        };
        let rule = grammar
            .rules
            .iter()
            .find(|rule| rule.name.text == *name)
            .ok_or_else(|| {
                let refusal = Diagnostic::refusal(format!("there is no rule `{name}`"));
                let likely =
                    likely_spelling(name, grammar.rules.iter().map(|rule| &*rule.name.text));
                likely.into_iter().fold(refusal, |refusal, likely| {
                    refusal.help(format!("did you mean `{likely}`?"))
                })
            });
        Ok(vec![rule?])
    }

    fn diagrams(
        &self,
        grammar: &Grammar,
        rules: &[&Rule],
        format: Format,
        console: &mut Console,
    ) -> Result<String, Diagnostic> {
        let (limits, width) = (&console.workspace.limits, self.width);
        match format {
            Format::Svg => Ok(Railroads::new(grammar, rules, width, limits)
                .sheet(rules)?
                .document("Syntax diagrams")),
            Format::Text => railroad::draw(grammar, rules, Pen::Box, width, limits),
            Format::Ascii => railroad::draw(grammar, rules, Pen::Ascii, width, limits),
            Format::Dot => {
                let part = Grammar {
                    rules: rules.iter().copied().cloned().collect(),
                    declarations: Vec::new(),
                };
                Ok(notation::write(
                    if self.rule.is_some() { &part } else { grammar },
                    Notation::Dot,
                    &mut console.workspace.warnings,
                ))
            }
        }
    }

    fn automaton(
        &self,
        automaton: Automaton,
        grammar: &Grammar,
        format: Format,
        console: &mut Console,
    ) -> Result<String, Diagnostic> {
        let syntax = console.workspace.resolve(grammar, &self.grammar.starts)?;
        // Warnings about the grammar are for `elr check` to show.
        console.workspace.warnings.clear();
        let (limits, rule) = (
            &console.workspace.limits,
            syntax.starts.first().copied().unwrap_or_default(),
        );
        let graph = match automaton {
            Automaton::Nfa => {
                let size = &mut limits.budget(Limit::AutomatonSize);
                Graph::of_nfa(
                    &syntax,
                    rule,
                    &Nfa::new(&syntax, rule, &Expansion::default(), limits, size)?,
                )
            }
            Automaton::Glushkov => Graph::of_glushkov(
                &syntax,
                rule,
                &Network::new(&syntax, &Expansion::default(), limits)?,
            ),
        };
        Ok(if format == Format::Dot {
            graph.dot()
        } else {
            graph
                .svg(&mut limits.budget(Limit::Steps))?
                .document("Automaton")
        })
    }
}
