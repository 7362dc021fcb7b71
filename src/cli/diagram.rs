//! `elr diagram`

use std::path::PathBuf;

use super::parse::{choose_parser, parse_inputs};
use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::{AutomatonKind, DiagramFormat, GraphFormat, Job, Purpose, TreeFormat};
use crate::source::{Diagnostic, is_standard_stream};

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
    format: Option<DiagramFormat>,
    /// The columns at which a diagram wraps
    #[arg(long, value_name = "COLUMNS", default_value_t = 100)]
    width: u16,
    /// Draw an automaton of the rule
    #[arg(long, value_enum)]
    automaton: Option<AutomatonKind>,
    /// Draw the tree of this file; `-` is standard input
    #[arg(long, value_name = "INPUT", conflicts_with = "automaton")]
    tree: Option<PathBuf>,
    /// The encoding of that file [default: by the byte order mark, or utf-8]
    #[arg(long, requires = "tree")]
    encoding: Option<String>,
}

impl Diagram {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let format = self.format()?;
        let loader = self.grammar.loader(console)?;
        let mut written = console.read(&loader)?;
        let rule = match &self.rule {
            Some(name) => Some(written.start_at(name)?),
            None => None,
        };
        let output = self.output.as_deref();

        if let Some(input) = &self.tree {
            console.reads([input])?;
            let format = TreeFormat::Picture(graph_format(format)?);
            let grammar = console.resolve(written)?;
            let parser = choose_parser(&grammar, Purpose::Parse, console)?;
            let job = Job {
                parser: &parser,
                format,
                encoding: self.encoding.as_deref(),
                colour: console.colour,
                purpose: Purpose::Parse,
                names: None,
                partial: false,
            };
            return parse_inputs(&job, std::slice::from_ref(input), output, console);
        }
        if let Some(kind) = self.automaton {
            let format = graph_format(format)?;
            let grammar = console.resolve(written)?;
            console.drop_warnings();
            console.output(output, &grammar.automaton(kind, format)?)?;
            return Ok(Status::Yes);
        }
        let answer = written.diagrams(rule.as_deref(), format, self.width)?;
        console.answer(output, answer)
    }

    /// The format that is named, or else the one that the output file's extension suggests.
    fn format(&self) -> Result<DiagramFormat, Diagnostic> {
        if let Some(format) = self.format {
            return Ok(format);
        }
        let file = self
            .output
            .as_deref()
            .filter(|&path| !is_standard_stream(path) && !path.starts_with("/dev"));
        let Some(file) = file else {
            let is_graph = self.automaton.is_some() || self.tree.is_some();
            return Ok(if is_graph {
                DiagramFormat::Dot
            } else {
                DiagramFormat::Text
            });
        };
        let extension = file
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        match extension.as_str() {
            "dot" | "gv" => Ok(DiagramFormat::Dot),
            "railroad" | "rr" => Ok(DiagramFormat::Ascii),
            "txt" | "text" | "md" => Ok(DiagramFormat::Text),
            "png" | "pdf" | "jpg" | "jpeg" | "gif" => Err(Diagnostic::refusal(format!(
                "`elr diagram` writes no .{extension} file"
            ))
            .help("name a file that ends in .svg, .txt or .dot")),
            _ => Ok(DiagramFormat::Svg),
        }
    }
}

fn graph_format(format: DiagramFormat) -> Result<GraphFormat, Diagnostic> {
    match format {
        DiagramFormat::Svg => Ok(GraphFormat::Svg),
        DiagramFormat::Dot => Ok(GraphFormat::Dot),
        DiagramFormat::Text | DiagramFormat::Ascii => Err(Diagnostic::refusal(
            "automata and trees are drawn as SVG or DOT",
        )
        .help("add `--format svg` or `--format dot`")),
    }
}
