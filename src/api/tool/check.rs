//! The verdicts of `elr check`.

use serde_json::{Value, json};

use super::{Answer, Status};
use crate::api::checked::{Checked, lexicon};
use crate::api::{Error, Grammar};
use crate::codegen;
use crate::lr::{Class, Explanation, Smallest, Verdict, list_causes, smallest_class, verdict};
use crate::source::{Diagnostic, Limit, Sources, Span, count};
use crate::tables::soft_keywords;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CheckFormat {
    Text,
    Json,
}

impl Grammar {
    /// Whether there is a deterministic parser, and what it takes or why there is none.
    pub(crate) fn verdict(&self, format: CheckFormat) -> Result<Answer, Error> {
        self.context().run(|| {
            let checked = self.checked()?;
            if self.may_fork() && checked.is_generalised() {
                return Ok(self.verdict_on_forks(checked, format));
            }
            let explanations = checked.explanations(&self.syntax, self.limits());
            let status = status(checked, &explanations);
            let mut messages = checked.warnings(&self.syntax);
            let text = match format {
                CheckFormat::Json => self.verdict_as_json(checked, &explanations, status),
                CheckFormat::Text if status == Status::Yes => self.describe_parser(checked),
                CheckFormat::Text => {
                    messages.extend(self.conflict_messages(checked, &explanations, status));
                    let conflicts =
                        count(checked.ambiguities.len() + explanations.len(), "conflict");
                    match status {
                        Status::Refused => format!("undecided: {conflicts}\n"),
                        _ => format!("not deterministic: {conflicts}\n"),
                    }
                }
            };
            Ok(Answer {
                messages: self.context().publish(messages),
                text,
                status,
            })
        })
    }

    /// The places where a generalised parser follows several choices. They are no fault.
    fn verdict_on_forks(&self, checked: &Checked, format: CheckFormat) -> Answer {
        let syntax = &*self.syntax;
        let causes = list_causes(syntax, &checked.lr_parser, &checked.ambiguities);
        let mut forks: Vec<Fork> = Vec::new();
        for cause in causes {
            forks.push(Fork {
                span: cause.marks[0].span,
                question: cause.doubt,
            });
        }
        for ambiguity in &checked.ambiguities {
            let name = &syntax.rules[ambiguity.rule].name;
            forks.push(Fork {
                span: name.span,
                question: format!("in which way `{}` matches", name.text),
            });
        }
        let mut soft = soft_keywords(syntax, &checked.lexer);
        soft.dedup_by_key(|&mut (keyword, _)| keyword);
        for (keyword, _) in soft {
            let token = &syntax.tokens[keyword];
            forks.push(Fork {
                span: token.span,
                question: format!("whether {} is a keyword or a name", token.name),
            });
        }
        forks.sort_by_key(|fork| fork.span);
        // The variants of a rule, and the twins of a token, are one to the author.
        forks.dedup_by(|one, other| one.span == other.span && one.question == other.question);

        let sources = &self.context().sources;
        let states = checked.lr_parser.machine.states.len();
        let text = match format {
            CheckFormat::Text => {
                let mut text = format!(
                    "generalised: a GLR parser with {states} states, which forks at {}\n",
                    count(forks.len(), "place")
                );
                text.extend(forks.iter().map(|fork| fork.line(sources)));
                text
            }
            CheckFormat::Json => {
                let object = json!({
                    "deterministic": false,
                    "states": states,
                    "effort": checked.effort(syntax),
                    "conflicts": [],
                    "more_conflicts": 0,
                    "forks": forks.iter().map(|fork| fork.json(sources)).collect::<Value>(),
                });
                format!("{object}\n")
            }
        };
        Answer::yes(text, self.context().publish(checked.warnings(syntax)))
    }

    /// Whether the rules alone are in `class`.
    pub(crate) fn class_verdict(&self, class: Class) -> Result<Answer, Error> {
        let verdict = self
            .context()
            .run(|| Ok(verdict(&self.syntax, class, self.limits())?))?;
        Ok(match verdict {
            Verdict::Holds(Some(k)) if k < class.k => {
                let smaller = Class { k, ..class };
                Answer::yes(
                    format!("the grammar is {class}, and even {smaller}\n"),
                    Vec::new(),
                )
            }
            Verdict::Holds(_) => Answer::yes(format!("the grammar is {class}\n"), Vec::new()),
            Verdict::Fails(reasons) => Answer {
                messages: self.context().publish(reasons),
                text: format!("the grammar is not {class}\n"),
                status: Status::Rejected,
            },
        })
    }

    fn describe_parser(&self, checked: &Checked) -> String {
        let states = checked.lr_parser.machine.states.len();
        let mut text = format!("deterministic: an EILALR(1) parser with {states} states\n");
        for line in checked.effort(&self.syntax) {
            text += &format!("  and {line}\n");
        }
        // Rules that need a declaration are in no class within reach, and showing that is slow.
        if !checked.lr_parser.effort.settled.any() {
            text += &format!("smallest class: {}\n", self.smallest_class());
        }
        // While a token has no definition, there is no module to speak of.
        if let Ok(lexicon) = lexicon(&self.syntax, &checked.lexer) {
            text += &codegen::describe(&self.syntax, &checked.lr_parser, &lexicon, self.limits());
        }
        text
    }

    fn smallest_class(&self) -> String {
        match smallest_class(&self.syntax, self.limits()) {
            Ok(Some(Smallest { extended, plain })) => match plain {
                Some(plain) => format!("{extended}, and {plain} as a plain grammar"),
                None => extended.to_string(),
            },
            Ok(None) => format!(
                "none up to ELR({}), by the rules alone",
                self.limits().get(Limit::Lookahead)
            ),
            Err(_) => "not found in passing; `--class` asks for one".to_owned(),
        }
    }

    fn conflict_messages(
        &self,
        checked: &Checked,
        explanations: &[Explanation],
        status: Status,
    ) -> Vec<Diagnostic> {
        let shown_rules = shown(&checked.ambiguities);
        let mut messages: Vec<Diagnostic> = shown_rules
            .iter()
            .map(|rule| rule.diagnostic(&self.syntax))
            .collect();
        let hidden = checked.ambiguities.len() - shown_rules.len();
        if hidden > 0 {
            messages.push(Diagnostic::error(format!(
                "ambiguous rules that are not shown: {hidden}"
            )));
        }
        messages.extend(Explanation::diagnostics(explanations, &self.syntax));
        if status == Status::Refused
            && let Some(limit) = &checked.lr_parser.effort.cut_short
        {
            messages.push(
                limit
                    .clone()
                    .note("more lookahead or inlining might have settled the conflicts"),
            );
        }
        messages
    }

    fn verdict_as_json(
        &self,
        checked: &Checked,
        explanations: &[Explanation],
        status: Status,
    ) -> String {
        let sources = &self.context().sources;
        let mut conflicts: Vec<Value> = Vec::new();
        for ambiguity in shown(&checked.ambiguities) {
            conflicts.push(ambiguity.json(&self.syntax, sources));
        }
        for explanation in shown(explanations) {
            conflicts.push(explanation.json(&self.syntax, sources));
        }
        let deterministic = match status {
            Status::Yes => Some(true),
            Status::Rejected => Some(false),
            Status::Refused => None,
        };
        let object = json!({
            "deterministic": deterministic,
            "states": checked.lr_parser.machine.states.len(),
            "effort": checked.effort(&self.syntax),
            "conflicts": conflicts,
            "more_conflicts": checked.ambiguities.len() + explanations.len() - conflicts.len(),
        });
        format!("{object}\n")
    }
}

/// A place where a generalised parser cannot tell something, and so tries each answer.
struct Fork {
    span: Span,
    question: String,
}

impl Fork {
    fn line(&self, sources: &Sources) -> String {
        let file = &sources.file(self.span.file).name;
        let place = sources.place(self.span);
        format!(
            "  {file}:{}:{}: {}\n",
            place.line, place.column, self.question
        )
    }

    fn json(&self, sources: &Sources) -> Value {
        let place = sources.place(self.span);
        json!({
            "file": sources.file(self.span.file).name,
            "line": place.line,
            "column": place.column,
            "message": self.question,
        })
    }
}

/// The conflicts that are explained one by one. The rest are only counted.
fn shown<T>(all: &[T]) -> &[T] {
    &all[..all.len().min(Explanation::MOST_SHOWN)]
}

/// Where a limit stopped the ladder, only an ambiguity shows that there is no parser.
fn status(checked: &Checked, explanations: &[Explanation]) -> Status {
    let is_ambiguous =
        !checked.ambiguities.is_empty() || explanations.iter().any(Explanation::is_ambiguity);
    if checked.is_deterministic() {
        Status::Yes
    } else if is_ambiguous || checked.lr_parser.effort.cut_short.is_none() {
        Status::Rejected
    } else {
        Status::Refused
    }
}
