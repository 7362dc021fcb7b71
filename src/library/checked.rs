//! Whether a grammar has a deterministic parser, and what that takes.

use crate::automaton::{Ambiguity, Expansion, Network, ambiguities};
use crate::engines::Earley;
use crate::grammar::{Syntax, likely_spelling};
use crate::lexer::Lexer;
use crate::lr::{Explanation, LrParser, Method, explain};
use crate::source::{Diagnostic, Limit, Limits};
use crate::tables::{self, format::Lexicon};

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

    pub(crate) fn warnings(&self, syntax: &Syntax) -> Vec<Diagnostic> {
        super::warnings::all(syntax, &self.lexer, &self.lr_parser)
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.ambiguities.is_empty() && self.lr_parser.conflicts.is_empty()
    }

    /// The conflicts that are not already among the ambiguous rules.
    pub(crate) fn explanations(&self, syntax: &Syntax, limits: &Limits) -> Vec<Explanation> {
        explain(syntax, &self.lr_parser, &self.ambiguities, limits)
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
        let names = |names: Vec<&str>| format!("`{}`", names.join("`, `"));
        let rules = |rules: &std::collections::BTreeSet<_>| {
            names(
                rules
                    .iter()
                    .map(|&rule| &*syntax.rules[rule].name.text)
                    .collect(),
            )
        };
        let spaces = names(
            settled
                .spaces
                .iter()
                .map(|&token| &*syntax.tokens[token].name)
                .collect(),
        );
        let mut lines = [
            (
                effort.split_states,
                format!(
                    "splitting, which adds {} of the states",
                    effort.split_states
                ),
            ),
            (
                effort.peeks,
                format!(
                    "{} tokens of lookahead at {}",
                    effort.lookahead,
                    count(effort.peeks, "place")
                ),
            ),
            (
                effort.inlined.len(),
                format!("{} inlined, to put a decision off", rules(&effort.inlined)),
            ),
            (
                settled.by_precedence.len(),
                format!(
                    "precedence, for {}",
                    count(settled.by_precedence.len(), "conflict")
                ),
            ),
            (
                settled.greedy.len(),
                format!("`%greedy`, for {}", rules(&settled.greedy)),
            ),
            (settled.spaces.len(), format!("`%space`, for {spaces}")),
        ]
        .into_iter()
        .filter_map(|(amount, line)| (amount > 0).then_some(line))
        .collect::<Vec<_>>();
        let used: Vec<_> = settled
            .preferences
            .keys()
            .map(|&index| &syntax.preferences[index])
            .collect();
        for line in used.chunk_by(|one, next| one.span == next.span) {
            let tokens = match (line[0].token, line.len() - 1) {
                (None, _) => String::new(),
                (Some(only), 0) => format!(" before {}", syntax.tokens[only].name),
                (Some(first), more) => {
                    format!(
                        " before {} and {}",
                        syntax.tokens[first].name,
                        count(more, "more token")
                    )
                }
            };
            lines.push(format!(
                "a declaration, for whether `{}` ends{tokens}",
                syntax.rules[line[0].rule].name.text
            ));
        }
        lines
    }
}

fn count(amount: usize, thing: &str) -> String {
    format!("{amount} {thing}{}", if amount == 1 { "" } else { "s" })
}

/// The Earley parser of a grammar. An LR machine is built only to interpret declarations.
pub(crate) fn earley<'s>(
    syntax: &'s Syntax,
    method: Method,
    limits: &Limits,
) -> Result<(Lexer, Earley<'s>), Diagnostic> {
    let lexer = Lexer::new(syntax, limits)?;
    let lr_parser = Earley::needs_lr_parser(syntax).then(|| {
        LrParser::new(
            syntax,
            &lexer.rivals(&mut limits.budget(Limit::Steps))?,
            method,
            limits,
        )
    });
    Ok((lexer, Earley::new(syntax, lr_parser.transpose()?, limits)?))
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
