//! What is allowed in a grammar but seldom meant, as far as only its lexer and its parser show it.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Preference, Symbol, Syntax, TokenId, TokenKind, Winner};
use crate::lexer::Lexer;
use crate::lr::{Barred, LrParser};
use crate::source::{Diagnostic, Span};

pub(super) fn all(syntax: &Syntax, lexer: &Lexer, lr_parser: &LrParser) -> Vec<Diagnostic> {
    [
        swallowed_brackets(syntax, lexer),
        shadowed_tokens(syntax, lexer, lr_parser),
        preferences(syntax, lr_parser),
        barred(syntax, lr_parser),
    ]
    .concat()
}

/// For each token that makes a keyword of a bracket, a comma or a semicolon, and can go on after it.
fn swallowed_brackets(syntax: &Syntax, lexer: &Lexer) -> Vec<Diagnostic> {
    let mut swallowed = BTreeMap::new();
    for (keyword, owners) in lexer.owners.entries() {
        let TokenKind::Literal(literal) = &syntax.tokens[keyword].kind else {
            continue;
        };
        let &[byte @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';')] =
            literal.text.as_bytes()
        else {
            continue;
        };
        let after = lexer.dfa.step(lexer.dfa.start(), byte);
        let longer = lexer
            .dfa
            .row(after)
            .iter()
            .flat_map(|&next| lexer.matched(next))
            .filter_map(|one| one.token);
        longer
            .filter(|token| owners.contains(token))
            .for_each(|owner| _ = swallowed.entry(owner).or_insert(keyword));
    }
    let warning = |(owner, keyword): (TokenId, TokenId)| {
        let name = &syntax.tokens[owner].name;
        let keyword = &syntax.tokens[keyword].name;
        Diagnostic::warning(format!(
            "`{name}` matches {keyword} too, which makes that a keyword"
        ))
        .at(syntax.tokens[owner].span)
        .note(format!(
            "a keyword is not read where it is just the front of a longer `{name}`"
        ))
        .help(format!(
            "add `%contextual {name}` if the token should count only where it can follow"
        ))
    };
    swallowed.into_iter().map(warning).collect()
}

/// For each named token that loses all its texts to another one which can stand in the same place.
fn shadowed_tokens(syntax: &Syntax, lexer: &Lexer, lr_parser: &LrParser) -> Vec<Diagnostic> {
    let mut winners: BTreeMap<TokenId, Vec<TokenId>> = BTreeMap::new();
    for state in lexer.dfa.labels.ids() {
        let tokens = lexer.matched(state).filter_map(|one| one.token);
        let named: Vec<_> = tokens
            .filter(|&token| syntax.tokens[token].kind == TokenKind::Named)
            .collect();
        for (rank, &token) in named.iter().enumerate() {
            let always = winners
                .entry(token)
                .or_insert_with(|| named[..rank].to_vec());
            always.retain(|winner| {
                named[..rank].contains(winner) && syntax.tokens[*winner].boundary.is_empty()
            });
        }
    }
    let machine = &lr_parser.machine;
    let meet = |both: [TokenId; 2]| {
        machine.states.ids().any(|state| {
            both.iter()
                .all(|&token| machine.goto(state, Symbol::Token(token)).is_some())
        })
    };
    let warning = |(loser, winners): (TokenId, Vec<TokenId>)| {
        // Only the first is tried, which keeps this linear.
        let winner = &syntax.tokens[*winners.first().filter(|&&winner| meet([winner, loser]))?];
        let loser = &syntax.tokens[loser];
        let warning = Diagnostic::warning(format!(
            "`{}` is never read where `{}` can stand too",
            loser.name, winner.name
        ));
        Some(warning.at(loser.span).label(
            winner.span,
            "this matches all of its texts, and wins as it is defined first",
        ))
    };
    winners.into_iter().filter_map(warning).collect()
}

/// For each `%shift` and `%reduce` that settles nothing, overrules precedence, or names a token and settles more than one thing.
fn preferences(syntax: &Syntax, lr_parser: &LrParser) -> Vec<Diagnostic> {
    // A declaration is repeated for the variants of its rule and the twins of its token.
    let as_written = |preference: &Preference| {
        let token = preference
            .token
            .map(|id| syntax.tokens[id].twin_of.unwrap_or(id));
        (preference.span, token)
    };
    let used = lr_parser.effort.settled.preferences.keys();
    let used: BTreeSet<_> = used
        .map(|&index| as_written(&syntax.preferences[index]))
        .collect();
    let warnings = syntax.preferences.iter().enumerate().filter_map(|(index, preference)| {
        // `%shift` alone stands for one preference for each rule, of which most are never needed.
        if preference.winner == Winner::ShiftByDefault {
            return None;
        }
        let on = preference.token.map(|token| format!(" on {}", syntax.tokens[token].name));
        let Some(places) = lr_parser.effort.settled.preferences.get(&index) else {
            if used.contains(&as_written(preference)) {
                return None;
            }
            return Some(
                Diagnostic::warning(format!("this settles no conflict{}", on.unwrap_or_default())).at(preference.span),
            );
        };
        let rule = &syntax.rules[preference.rule];
        if let Some(&operator) = lr_parser.effort.settled.over_precedence.get(&index) {
let operator = &syntax.tokens[operator].name;
let rule = &rule.name.text;
            return Some(
                Diagnostic::warning(format!("this overrules the precedence of {operator} after each `{rule}`"))
                    .at(preference.span)
                    .help(format!(
                        "leave it out and settle the other conflicts: precedence may then see through `{rule}`"
                    )),
            );
        }
        // With `over`, the second rule says which conflicts are meant.
        if matches!(preference.winner, Winner::ReduceOver(_)) {
            return None;
        }
        let spans: BTreeSet<Span> = places.iter().map(|&at| lr_parser.network.positions[at].span).collect();
        let within =
            |outer: Span| spans.iter().copied().find(|span| outer.to(*span) == outer && span.file == outer.file);
        let ends: Vec<Span> =
            rule.body.alternatives().iter().filter_map(|alternative| within(alternative.span)).collect();
        let message = format!("this settles conflicts{} in {} alternatives of `{}`", on?, ends.len(), rule.name.text);
        let warning = Diagnostic::warning(message).at(preference.span);
        let warning = ends.iter().fold(warning, |warning, &end| warning.label(end, "whether the rule ends here"));
        (ends.len() > 1).then(|| warning.help("to settle only one, give that alternative a rule of its own"))
    });
    let mut distinct = Vec::new();
    for warning in warnings {
        if !distinct.contains(&warning) {
            distinct.push(warning);
        }
    }
    distinct
}

/// For each token and each end of a rule that loses wherever it stands.
fn barred(syntax: &Syntax, lr_parser: &LrParser) -> Vec<Diagnostic> {
    let warning = |barred| {
        let (span, message) = match barred {
            Barred::Token(span) => (span, "the parser never reads this".to_owned()),
            Barred::End(span, rule) => (
                span,
                format!("`{}` never ends here", syntax.name(Symbol::Rule(rule))),
            ),
        };
        Diagnostic::warning(message)
            .at(span)
            .note("the declarations settle every conflict against it")
    };
    lr_parser.barred().into_iter().map(warning).collect()
}
