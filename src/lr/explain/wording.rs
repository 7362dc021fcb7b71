//! The words of an explanation, and its diagnostic.

use super::drawing::POINT;
use super::{Explanation, Loss, Question, Reading, Remedy, Verdict};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::Diagnostic;

/// A list in a message names so many.
const MOST_NAMED: usize = 8;
/// Declarations that take more characters are left to `--json`.
const LONGEST_REMEDY: usize = 600;

fn rule(syntax: &Syntax, rule: RuleId) -> String {
    format!("`{}`", syntax.name(Symbol::Rule(rule)))
}

pub(super) fn rule_at(syntax: &Syntax, network: &Network, at: PositionId) -> String {
    rule(syntax, network.positions[at].rule)
}

pub(super) fn token(syntax: &Syntax, token: TokenId) -> String {
    match syntax.name(Symbol::Token(token)) {
        _ if token == TokenId::END => "the end of the input".to_owned(),
        name if name.starts_with('"') => name.to_owned(),
        name => format!("`{name}`"),
    }
}

pub(super) fn the_token(syntax: &Syntax, id: TokenId) -> String {
    if id == TokenId::END {
        token(syntax, id)
    } else {
        format!("the {}", token(syntax, id))
    }
}

fn list(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.collect();
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED - 1).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

impl Remedy {
    fn help(&self, syntax: &Syntax) -> String {
        let Loss::Sentence(tokens) = &self.loss else {
            return self.instruction();
        };
        let sentence = super::remedy::spelt_out(syntax, tokens);
        format!(
            "{}\nbut that loses sentences, such as\n  {sentence}",
            self.instruction()
        )
    }

    fn instruction(&self) -> String {
        let lines: Vec<String> = self.declarations.iter().map(ToString::to_string).collect();
        match &lines[..] {
            [] => self.advice.clone(),
            _ if lines.iter().map(String::len).sum::<usize>() > LONGEST_REMEDY => {
                format!(
                    "{} the declarations that `elr check --json` lists",
                    self.advice
                )
            }
            _ => format!("{}\n  {}", self.advice, lines.join("\n  ")),
        }
    }
}

impl Explanation {
    pub(crate) fn title(&self) -> String {
        let doubt = &self.doubt;
        match self.verdict {
            Verdict::Ambiguous => format!("the grammar is ambiguous: a parser cannot tell {doubt}"),
            Verdict::Lookahead(tokens) => {
                format!("a parser needs {tokens} tokens of lookahead to tell {doubt}")
            }
            Verdict::Method => format!("a parser of this method cannot tell {doubt}"),
            Verdict::Untold => format!("the parser cannot tell {doubt}"),
        }
    }

    pub(crate) fn diagnostic(&self, syntax: &Syntax) -> Diagnostic {
        let mut diagnostic = Diagnostic::error(self.title());
        diagnostic.labels.clone_from(&self.marks);
        if let Some(readings) = &self.readings {
            diagnostic
                .notes
                .extend(self.note_on_inputs(syntax, readings));
            for (reading, number) in readings.iter().zip(1..) {
                let summary = &reading.summary;
                let drawing = reading.drawing(syntax).replace('\n', "\n  ");
                diagnostic = diagnostic.note(format!("reading {number}: {summary}\n  {drawing}"));
            }
        }
        diagnostic.notes.extend(self.notes_on_extent(syntax));
        if self.verdict == Verdict::Untold {
            diagnostic = diagnostic
                .note("no input with two readings was found, and no lookahead that is enough");
        }
        for remedy in &self.remedies {
            diagnostic = diagnostic.help(remedy.help(syntax));
        }
        diagnostic
    }

    /// The example as one whole input or as two, unless they are too long.
    fn note_on_inputs(&self, syntax: &Syntax, [first, second]: &[Reading; 2]) -> Option<String> {
        let one = first.sentence(syntax)?;
        if self.is_ambiguity() {
            return Some(format!(
                "this input has two readings, which part at {POINT}\n  {one}"
            ));
        }
        let other = second.sentence(syntax)?;
        Some(format!(
            "these inputs look alike around {POINT}, but each needs its own reading there\n  \
             {one}\n  {other}"
        ))
    }

    /// The title speaks of one clash. These notes list the rules and tokens of the whole cause.
    fn notes_on_extent(&self, syntax: &Syntax) -> Vec<String> {
        let mut notes = Vec::new();
        let rules_in_title = match self.question {
            Question::WhichEnd => 2,
            _ => 1,
        };
        if self.rules.len() > rules_in_title {
            let rules = list(self.rules.iter().map(|&id| rule(syntax, id)));
            notes.push(format!("the doubt concerns {rules}"));
        }
        let is_shift_reduce = matches!(self.question, Question::EndOrGoOn | Question::Grouping);
        if is_shift_reduce && self.tokens.len() > 1 {
            let tokens = list(self.tokens.iter().map(|&id| token(syntax, id)));
            notes.push(format!("it arises before {tokens}"));
        }
        notes
    }

    /// The diagnostics of the first explanations, and one that counts the others.
    pub(crate) fn diagnostics(all: &[Self], syntax: &Syntax) -> Vec<Diagnostic> {
        let (shown, others) = all.split_at(all.len().min(Self::MOST_SHOWN));
        let mut diagnostics: Vec<_> = shown.iter().map(|one| one.diagnostic(syntax)).collect();
        if !others.is_empty() {
            let mut rules: Vec<RuleId> = others
                .iter()
                .flat_map(|other| other.rules.first().copied())
                .collect();
            rules.dedup();
            let count = if others.len() == 1 {
                "1 more conflict is".to_owned()
            } else {
                format!("{} more conflicts are", others.len())
            };
            let rules = list(rules.into_iter().map(|id| rule(syntax, id)));
            diagnostics.push(
                Diagnostic::error(format!("{count} not shown, in {rules}")).help(
                    "mend those above first, or check a part of the grammar with `--start RULE`",
                ),
            );
        }
        diagnostics
    }
}
