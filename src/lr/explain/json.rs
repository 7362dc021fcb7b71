//! An explanation for programs. `doc/conflicts.md` describes the keys.

use serde_json::{Value, json};

use super::{Explanation, Loss, Question, Reading, Remedy, Verdict};
use crate::automaton::Ambiguity;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::notation::written_name;
use crate::source::{Label, Sources};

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
        let rules = self
            .rules
            .iter()
            .map(|&rule| syntax.name(Symbol::Rule(rule)));
        let readings = self.readings.iter().flatten();
        json!({
            "kind": kind,
            "verdict": verdict,
            "lookahead": lookahead,
            "message": self.title(),
            "rules": Value::from_iter(rules),
            "tokens": names(syntax, &self.tokens),
            "places": places(sources, &self.marks),
            "readings": Value::from_iter(readings.map(|one| reading(syntax, one))),
            "remedies": Value::from_iter(self.remedies.iter().map(|one| remedy(syntax, one))),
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
            "places": places(sources, &diagnostic.labels),
            "readings": self.readings.iter().map(reading).collect::<Value>(),
            "remedies": [{
                "advice": "to let the earlier parts of the rule win, add",
                "declarations": [greedy],
                "loses": null,
            }],
        })
    }
}

fn names(syntax: &Syntax, tokens: &[TokenId]) -> Value {
    tokens
        .iter()
        .map(|&token| syntax.name(Symbol::Token(token)))
        .collect()
}

fn places(sources: &Sources, labels: &[Label]) -> Value {
    labels.iter().map(|label| place(sources, label)).collect()
}

fn place(sources: &Sources, label: &Label) -> Value {
    let span = label.span;
    let place = sources.place(span);
    json!({
        "file": sources.file(span.file).name,
        "start": span.start,
        "end": span.end,
        "line": place.line,
        "column": place.column,
        "label": label.text,
    })
}

fn reading(syntax: &Syntax, reading: &Reading) -> Value {
    let input = reading.input.as_ref().map(|input| {
        json!({ "before": names(syntax, &input.before), "after": names(syntax, &input.after) })
    });
    json!({ "summary": reading.summary, "tree": reading.tree(syntax), "input": input })
}

fn remedy(syntax: &Syntax, remedy: &Remedy) -> Value {
    let declarations = Value::from_iter(remedy.declarations.iter().map(ToString::to_string));
    let loses = match &remedy.loss {
        Loss::Sentence(tokens) => names(syntax, tokens),
        Loss::Unknown | Loss::NoneFound => Value::Null,
    };
    json!({ "advice": remedy.advice, "declarations": declarations, "loses": loses })
}
