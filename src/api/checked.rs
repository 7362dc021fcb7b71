//! Whether a grammar has a deterministic parser, and what that takes.

use std::collections::BTreeSet;

use crate::automaton::{Ambiguity, Expansion, Network, ambiguities};
use crate::engines::test_remedies;
use crate::grammar::{RuleId, Syntax, likely_spelling};
use crate::lexer::Lexer;
use crate::lr::{Explanation, LrParser, Method, explain};
use crate::source::{Diagnostic, Limit, Limits, count};
use crate::tables::{self, format::Lexicon};

/// Up to so many conflicts may well be ones that more lookahead or inlining settles.
const FEW_CONFLICTS: usize = 200;
/// A short try takes the limit on steps divided by this.
const SHORT_TRY: usize = 16;

/// The lexer and the LR parser of a grammar, with whatever keeps that parser from being deterministic.
pub(crate) struct Checked {
    pub(crate) lexer: Lexer,
    /// Ambiguous rules that are not declared `%greedy`.
    pub(crate) ambiguities: Vec<Ambiguity>,
    pub(crate) lr_parser: LrParser,
}

impl Checked {
    pub(crate) fn new(
        syntax: &Syntax,
        method: Method,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let lexer = Lexer::new(syntax, limits)?;
        let mut ambiguities = {
            let network = Network::new(syntax, &Expansion::default(), limits)?;
            ambiguities(syntax, &network, &mut limits.budget(Limit::Steps))?
        };
        ambiguities.retain(|ambiguity| syntax.rules[ambiguity.rule].greedy.is_none());
        let lr_parser = LrParser::new(
            syntax,
            &lexer.rivals(&mut limits.budget(Limit::Steps))?,
            method,
            limits,
        )?;
        Ok(Self {
            lexer,
            ambiguities,
            lr_parser,
        })
    }

    /// For a grammar with `%glr`. Where it has few conflicts, the deterministic parser is given a
    /// short try, as that one is faster.
    pub(crate) fn generalised_if_needed(
        syntax: &Syntax,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut checked = Self::new(syntax, Method::Generalised, limits)?;
        if checked.lr_parser.conflicts.len() > FEW_CONFLICTS
            || !checked.ambiguities.is_empty()
            || !tables::soft_keywords(syntax, &checked.lexer).is_empty()
        {
            return Ok(checked);
        }
        let mut short = limits.clone();
        if !checked.lr_parser.conflicts.is_empty() {
            short.set(Limit::Steps, limits.get(Limit::Steps) / SHORT_TRY);
        }
        let rivals = checked.lexer.rivals(&mut limits.budget(Limit::Steps))?;
        if let Ok(lr_parser) = LrParser::new(syntax, &rivals, Method::Ladder, &short)
            && lr_parser.conflicts.is_empty()
        {
            checked.lr_parser = lr_parser;
        }
        Ok(checked)
    }

    /// Whether only the generalised parser can run on these tables.
    pub(crate) fn is_generalised(&self) -> bool {
        self.lr_parser.method == Method::Generalised || !self.is_deterministic()
    }

    pub(crate) fn warnings(&self, syntax: &Syntax) -> Vec<Diagnostic> {
        super::warnings::all(syntax, &self.lexer, &self.lr_parser)
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.ambiguities.is_empty() && self.lr_parser.conflicts.is_empty()
    }

    /// The conflicts that are not already among the ambiguous rules.
    pub(crate) fn explanations(&self, syntax: &Syntax, limits: &Limits) -> Vec<Explanation> {
        if self.is_deterministic() {
            return Vec::new();
        }
        let mut explanations = explain(syntax, &self.lr_parser, &self.ambiguities, limits);
        test_remedies(syntax, &self.lexer, &mut explanations, limits);
        explanations
    }

    /// Why there is no deterministic parser; nothing if there is one.
    pub(crate) fn faults(&self, syntax: &Syntax, limits: &Limits) -> Vec<Diagnostic> {
        if self.is_deterministic() {
            return Vec::new();
        }
        let rules = self
            .ambiguities
            .iter()
            .take(Explanation::MOST_SHOWN)
            .map(|rule| rule.diagnostic(syntax));
        rules
            .chain(Explanation::diagnostics(
                &self.explanations(syntax, limits),
                syntax,
            ))
            .collect()
    }

    /// A sentence for each thing that the parser took beyond EILALR(1).
    pub(crate) fn effort(&self, syntax: &Syntax) -> Vec<String> {
        let effort = &self.lr_parser.effort;
        let settled = &effort.settled;
        let rule_names = |rules: &BTreeSet<RuleId>| {
            list(rules.iter().map(|&rule| &*syntax.rules[rule].name.text))
        };
        let mut lines = Vec::new();
        if effort.split_states > 0 {
            lines.push(format!(
                "splitting, which adds {} of the states",
                effort.split_states
            ));
        }
        if effort.peeks > 0 {
            let places = count(effort.peeks, "place");
            lines.push(format!(
                "{} tokens of lookahead at {places}",
                effort.lookahead
            ));
        }
        if !effort.inlined.is_empty() {
            lines.push(format!(
                "{} inlined, to put a decision off",
                rule_names(&effort.inlined)
            ));
        }
        if !settled.by_precedence.is_empty() {
            lines.push(format!(
                "precedence, for {}",
                count(settled.by_precedence.len(), "conflict")
            ));
        }
        if !settled.by_order.is_empty() {
            let conflicts = count(settled.by_order.len(), "conflict");
            lines.push(format!("the order of the alternatives, for {conflicts}"));
        }
        if !settled.greedy.is_empty() {
            lines.push(format!("`%greedy`, for {}", rule_names(&settled.greedy)));
        }
        if !settled.spaces.is_empty() {
            let spaces = list(
                settled
                    .spaces
                    .iter()
                    .map(|&token| &*syntax.tokens[token].name),
            );
            lines.push(format!("`%space`, for {spaces}"));
        }

        // A declaration with several tokens is one preference for each, and gets one sentence.
        let used: Vec<_> = settled
            .preferences
            .keys()
            .map(|&index| &syntax.preferences[index])
            .collect();
        for declaration in used.chunk_by(|one, next| one.span == next.span) {
            let rule = &syntax.rules[declaration[0].rule].name.text;
            let mut line = format!("a declaration, for whether `{rule}` ends");
            if let Some(token) = declaration[0].token {
                line += &format!(" before {}", syntax.tokens[token].name);
            }
            if declaration.len() > 1 {
                line += &format!(" and {}", count(declaration.len() - 1, "more token"));
            }
            lines.push(line);
        }
        lines
    }
}

fn list<'n>(names: impl Iterator<Item = &'n str>) -> String {
    format!("`{}`", names.collect::<Vec<_>>().join("`, `"))
}

/// The packed lexer, which needs every token to be defined.
pub(crate) fn lexicon(syntax: &Syntax, lexer: &Lexer) -> Result<Lexicon, Diagnostic> {
    let Some((first, others)) = syntax.undefined.split_first() else {
        return Ok(tables::lexicon(syntax, lexer));
    };
    let mut error = Diagnostic::error(format!(
        "`{}` has no definition, and a parser needs one",
        first.text
    ))
    .at(first.span);
    for other in others.iter().take(8) {
        error = error.label(other.span, format!("nor has `{}`", other.text));
    }
    if others.len() > 8 {
        error = error.note(format!("nor have {} more names", others.len() - 8));
    }
    let known = syntax
        .rules
        .iter()
        .map(|rule| &*rule.name.text)
        .chain(syntax.tokens.iter().map(|token| &*token.name));
    if let Some(likely) = likely_spelling(&first.text, known) {
        error = error.help(format!("did you mean `{likely}`?"));
    }
    Err(error.help(
        "define it in the grammar, or in an overlay given with `--with`; `elr init` drafts one",
    ))
}
