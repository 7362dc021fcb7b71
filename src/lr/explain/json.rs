//! An explanation for programs. `doc/conflicts.md` describes the keys.

use serde_json::{Value, json};

use super::{Explanation, Loss, Question, Reading, Verdict};
use crate::automaton::Ambiguity;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::notation::written_name;
use crate::source::{Sources, Span};

impl Explanation {
    pub(crate) fn json(&self, syntax: &Syntax, sources: &Sources) -> Value {
        let kind = match self.question {
            Question::EndOrGoOn => "shift-reduce",
            Question::Grouping => "operators",
            Question::WhichEnd => "reduce-reduce",
            Question::WhereBegun => "readback-start",
            Question::WhichWay => "readback-way",
        };
        let (verdict, lookahead) = match self.verdict {
            Verdict::Ambiguous => ("ambiguous", None),
            Verdict::Lookahead(tokens) => ("lookahead", Some(tokens)),
            Verdict::Method => ("method", None),
            Verdict::Untold => ("unknown", None),
        };
        let remedies = self.remedies.iter().map(|remedy| {
            let declarations: Value = remedy
                .declarations
                .iter()
                .map(ToString::to_string)
                .collect();
            let loses = match &remedy.loss {
                Loss::Sentence(tokens) => names(syntax, tokens),
                Loss::Unknown | Loss::NoneFound => Value::Null,
            };
            json!({ "advice": remedy.advice, "declarations": declarations, "loses": loses })
        });
        json!({
            "kind": kind,
            "verdict": verdict,
            "lookahead": lookahead,
            "message": self.title(),
            "rules": self.rules.iter().map(|&rule| syntax.name(Symbol::Rule(rule))).collect::<Value>(),
            "tokens": names(syntax, &self.tokens),
            "places": self.marks.iter().map(|(span, caption)| place(sources, *span, caption)).collect::<Value>(),
            "readings": self.readings.iter().flatten().map(|one| reading(syntax, one)).collect::<Value>(),
            "remedies": remedies.collect::<Value>(),
        })
    }
}

impl Ambiguity {
    /// An ambiguous rule, with the keys of an explanation.
    pub(crate) fn json(&self, syntax: &Syntax, sources: &Sources) -> Value {
        let diagnostic = self.diagnostic(syntax);
        let rule = syntax.name(Symbol::Rule(self.rule));
        let greedy = format!("%greedy {}", written_name(rule));
        let reading =
            |tree| json!({ "summary": "one way through the rule", "tree": tree, "input": null });
        json!({
            "kind": "rule",
            "verdict": "ambiguous",
            "lookahead": null,
            "message": diagnostic.message,
            "rules": [rule],
            "tokens": [],
            "places": diagnostic.labels.iter().map(|label| place(sources, label.span, &label.text)).collect::<Value>(),
            "readings": self.readings.iter().map(reading).collect::<Value>(),
            "remedies": [{ "advice": "to let the earlier parts of the rule win, add", "declarations": [greedy], "loses": null }],
        })
    }
}

fn names(syntax: &Syntax, tokens: &[TokenId]) -> Value {
    tokens
        .iter()
        .map(|&token| syntax.name(Symbol::Token(token)))
        .collect()
}

fn place(sources: &Sources, span: Span, caption: &str) -> Value {
    let place = sources.place(span);
    json!({
        "file": sources.file(span.file).name,
        "start": span.start,
        "end": span.end,
        "line": place.line,
        "column": place.column,
        "label": caption,
    })
}

fn reading(syntax: &Syntax, reading: &Reading) -> Value {
    let input = reading.input.as_ref();
    json!({
        "summary": reading.summary,
        "tree": reading.tree(syntax),
        "input": input.map(|[before, after]| json!({ "before": names(syntax, before), "after": names(syntax, after) })),
    })
}
