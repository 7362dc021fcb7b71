//! The words of an explanation, and its diagnostic.

use super::cause::{Cause, Clash, Fork};
use super::drawing::POINT;
use super::{Explanation, Loss, Question, Reading, Remedy, Verdict};
use crate::automaton::{Network, PositionId};
use crate::grammar::{RuleId, Symbol, Syntax, TokenId};
use crate::source::{Diagnostic, Span};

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

/// What each reading of a clash does at the point.
pub(super) fn summaries(syntax: &Syntax, network: &Network, clash: &Clash) -> [String; 2] {
    let name = |at| rule_at(syntax, network, at);
    match clash.fork {
        Fork::Shift(end) => [
            format!(
                "no rule ends before {} is read",
                the_token(syntax, clash.token())
            ),
            format!("{} ends at {POINT}", name(end)),
        ],
        Fork::Ends(both) => both.map(|at| format!("{} ends at {POINT}", name(at))),
        Fork::Edges([_, other], _) if network.positions[other].symbol.is_none() => {
            ["has begun before", "begins at"].map(|verb| format!("{} {verb} {POINT}", name(other)))
        }
        Fork::Edges(_, next) => ["first", "second"].map(|way| {
            format!(
                "{} comes to {POINT} by the {way} of the marked ways",
                name(next)
            )
        }),
    }
}

/// The question of a cause, the same as a clause, and the places to mark.
pub(super) fn describe(
    syntax: &Syntax,
    network: &Network,
    cause: &Cause,
    clash: &Clash,
    readings: Option<&[Reading; 2]>,
) -> (Question, String, Vec<(Span, String)>) {
    let name = |at| rule_at(syntax, network, at);
    let next = token(syntax, clash.token());
    let the_next = the_token(syntax, clash.token());
    let mark = |at: PositionId, reading: usize, text: String| {
        (
            network.positions[at].span,
            format!("reading {reading}: {text}"),
        )
    };
    let is_start = |at: PositionId| network.positions[at].symbol.is_none();
    let ends = |at: PositionId, reading| {
        mark(
            at,
            reading,
            format!(
                "{} {}",
                name(at),
                if is_start(at) {
                    "matches nothing"
                } else {
                    "ends after this"
                }
            ),
        )
    };
    let comes = |at: PositionId, reading| {
        mark(
            at,
            reading,
            format!("this matches what stands before {POINT}"),
        )
    };
    match clash.fork {
        Fork::Shift(end) => {
            let mut marks = vec![ends(end, 2)];
            let read = readings.map(|both| {
                both.each_ref()
                    .map(|one| one.symbols.get(one.point).map(|leaf| leaf.1))
            });
            if let Some([Some(first), second]) = read {
                marks.push((first, format!("reading 1: {the_next} is read here")));
                let second = second.filter(|&second| second != first);
                marks.extend(
                    second.map(|span| (span, format!("reading 2: then {the_next} is read here"))),
                );
            }
            if cause.of_operators {
                (
                    Question::Grouping,
                    format!("how the operators of {} group", name(end)),
                    marks,
                )
            } else if is_start(end) {
                (
                    Question::EndOrGoOn,
                    format!("whether an empty {} stands before {next}", name(end)),
                    marks,
                )
            } else {
                (
                    Question::EndOrGoOn,
                    format!("whether {} ends before {next}", name(end)),
                    marks,
                )
            }
        }
        Fork::Ends([one, other]) => {
            let doubt = if name(one) == name(other) {
                format!("which part of {} has ended", name(one))
            } else {
                format!("whether it has read {} or {}", name(one), name(other))
            };
            (
                Question::WhichEnd,
                doubt,
                vec![ends(one, 1), ends(other, 2)],
            )
        }
        Fork::Edges([one, other], next) if is_start(other) => {
            let begins = mark(next, 2, format!("{} begins with this", name(next)));
            (
                Question::WhereBegun,
                format!("where {} begins", name(next)),
                vec![comes(one, 1), begins],
            )
        }
        Fork::Edges([one, other], next) => (
            Question::WhichWay,
            format!("which way leads through {}", name(next)),
            vec![comes(one, 1), comes(other, 2)],
        ),
    }
}

impl Remedy {
    fn help(&self, syntax: &Syntax) -> String {
        let Loss::Sentence(tokens) = &self.loss else {
            return self.instruction();
        };
        let names = tokens.iter().map(|&id| syntax.name(Symbol::Token(id)));
        let sentence = match names.collect::<Vec<_>>().join(" ") {
            none if none.is_empty() => "the empty input".to_owned(),
            sentence => sentence,
        };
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
        for (span, caption) in &self.marks {
            diagnostic = diagnostic.label(*span, caption);
        }
        if let Some(readings) = &self.readings {
            diagnostic.notes.extend(match (readings.each_ref().map(|one| one.sentence(syntax)), self.verdict) {
                ([Some(one), _], Verdict::Ambiguous) => {
                    Some(format!("this input has two readings, which part at {POINT}\n  {one}"))
                }
                ([Some(one), Some(other)], _) => Some(format!(
                    "these inputs look alike around {POINT}, but each needs its own reading there\n  {one}\n  {other}"
                )),
                _ => None,
            });
            for (reading, number) in readings.iter().zip(1..) {
                let drawing = reading.drawing(syntax).replace('\n', "\n  ");
                diagnostic = diagnostic.note(format!(
                    "reading {number}: {}\n  {drawing}",
                    reading.summary
                ));
            }
        }
        let usual = if self.question == Question::WhichEnd {
            2
        } else {
            1
        };
        if self.rules.len() > usual {
            let rules = list(self.rules.iter().map(|&id| rule(syntax, id)));
            diagnostic = diagnostic.note(format!("the doubt concerns {rules}"));
        }
        if self.tokens.len() > 1
            && matches!(self.question, Question::EndOrGoOn | Question::Grouping)
        {
            let tokens = list(self.tokens.iter().map(|&id| token(syntax, id)));
            diagnostic = diagnostic.note(format!("it arises before {tokens}"));
        }
        if self.verdict == Verdict::Untold {
            diagnostic = diagnostic
                .note("no input with two readings was found, and no lookahead that is enough");
        }
        diagnostic
            .helps
            .extend(self.remedies.iter().map(|remedy| remedy.help(syntax)));
        diagnostic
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
