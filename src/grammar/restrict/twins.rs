//! Twins: tokens that stand for another token in some circumstance, such as at the end of a line.
//!
//! A twin has the name of its token, and the rules take it wherever they take that token. So trees
//! and messages do not show it. But a restriction can tell the two apart, as it can any two tokens.

use std::collections::BTreeMap;

use super::change_parts;
use super::flow::{Flow, Tokens};
use crate::grammar::{
    Check, Expr, ExprKind, Form, Leaf, Polarity, Preference, Reservation, RestrictionId, Spot,
    SpotTwin, Syntax, Term, Token, TokenId, TokenKind,
};
use crate::source::Span;

/// By token, its new twins.
pub(super) type Twins = BTreeMap<TokenId, Vec<TokenId>>;

/// By token, the other tokens that its text is a match of. A lookahead for one of those finds it too.
pub(super) type Readings = BTreeMap<TokenId, Vec<TokenId>>;

/// A twin of `token` that no rule takes yet, and that no text matches.
pub(super) fn add(syntax: &mut Syntax, token: TokenId) -> TokenId {
    let original = &syntax.tokens[token];
    let twin = syntax.tokens.push(Token {
        twin_of: original.twin_of.or(Some(token)),
        pattern: None,
        reservation: Reservation::None,
        ..original.clone()
    });
    let preferences = syntax.preferences.iter();
    let inherited: Vec<Preference> = (preferences.filter(|one| one.token == Some(token)))
        .map(|one| Preference {
            token: Some(twin),
            ..one.clone()
        })
        .collect();
    syntax.preferences.extend(inherited);
    if let Some(insertion) = &mut syntax.layout.insertion {
        for tokens in [&mut insertion.after, &mut insertion.before] {
            if tokens.contains(&token) {
                tokens.push(twin);
            }
        }
    }
    twin
}

/// Lets all rules take the twins where they take their tokens.
pub(super) fn admit_everywhere(syntax: &mut Syntax, twins: &Twins) {
    syntax.change_bodies(|body| change_parts(body, |part| admit(part, twins)));
}

pub(super) fn admit(expr: &mut Expr<Term>, twins: &Twins) {
    if let ExprKind::Atom(Term::Leaf(leaf)) = &mut expr.kind {
        for piece in &mut leaf.pieces {
            let more = piece.iter().filter_map(|token| twins.get(token));
            let more: Vec<TokenId> = more.flatten().copied().collect();
            piece.extend(more);
        }
    }
}

/// The named tokens that match the text of `keyword`.
pub(super) fn names_matching(syntax: &Syntax, keyword: TokenId) -> Vec<TokenId> {
    let Some(text) = spelling(&syntax.tokens[keyword]) else {
        return Vec::new();
    };
    let matches = |&id: &TokenId| {
        let token = &syntax.tokens[id];
        token.kind == TokenKind::Named
            && token.reservation == Reservation::None
            && !syntax.contextual.contains(&id)
            && (token.pattern.as_ref()).is_some_and(|pattern| pattern.matches(text))
    };
    syntax.tokens.ids().filter(matches).collect()
}

impl Syntax {
    /// The token that the lexer gives for `name` if its text is that of `keyword`.
    pub(crate) fn spelt_like(&self, name: TokenId, keyword: TokenId) -> TokenId {
        let text = spelling(&self.tokens[keyword]).unwrap_or_default();
        let twin = self.tokens.entries().find(|(_, token)| {
            token.twin_of == Some(name)
                && (token.pattern.as_ref()).is_some_and(|pattern| pattern.matches(text))
        });
        twin.map_or(name, |(id, _)| id)
    }
}

fn spelling(keyword: &Token) -> Option<&str> {
    match &keyword.kind {
        TokenKind::Literal(literal) => Some(&literal.text),
        _ => None,
    }
}

/// With `%soft "on"`, the text `on` is read as a name where the keyword cannot follow, and would
/// slip past `!"on" name`. So a name with that spelling is a twin of the name. Keywords that no
/// set of `tested` tokens tells apart share a twin.
///
/// Gives, for each twin, one of its keywords.
pub(super) fn for_soft_keywords(syntax: &mut Syntax, tested: &[Tokens]) -> Readings {
    let mut groups: BTreeMap<(TokenId, Vec<bool>), Vec<TokenId>> = BTreeMap::new();
    for (keyword, token) in syntax.tokens.entries() {
        let sets: Vec<bool> = tested.iter().map(|set| set.contains(&keyword)).collect();
        if token.reservation == Reservation::Soft && sets.contains(&true) {
            for name in names_matching(syntax, keyword) {
                groups
                    .entry((name, sets.clone()))
                    .or_default()
                    .push(keyword);
            }
        }
    }
    let mut twins = Twins::new();
    let mut spellings = Readings::new();
    for ((name, _), keywords) in groups {
        let twin = add(syntax, name);
        let patterns = keywords.iter().map(|&id| syntax.tokens[id].pattern.clone());
        let pattern = Expr::choice(patterns.flatten().collect(), syntax.tokens[name].span);
        syntax.tokens[twin].pattern = Some(pattern);
        // It takes its text away from the name, as a reserved word does.
        syntax.tokens[twin].reservation = Reservation::Reserved;
        twins.entry(name).or_default().push(twin);
        spellings.insert(twin, vec![keywords[0]]);
    }
    admit_everywhere(syntax, &twins);
    spellings
}

/// Adds to `readings` that a soft keyword is a name too, so that `!name` forbids it, and that a token
/// is read alike wherever it stands in its line.
pub(super) fn other_readings(syntax: &Syntax, mut readings: Readings) -> Readings {
    for (keyword, token) in syntax.tokens.entries() {
        if token.reservation == Reservation::Soft {
            readings.insert(keyword, names_matching(syntax, keyword));
        }
    }
    for one in &syntax.layout.twins {
        if let Some(others) = readings.get(&one.token).cloned() {
            readings.insert(one.twin, others);
        }
    }
    readings
}

/// `"return" %sameline Expr` takes `return`, but not its twin that ends a line. Where no token
/// stands before `%sameline`, it becomes a lookahead against the twins that start a line. That is
/// the second choice, as there can be many of those.
pub(super) fn for_line_ends(syntax: &mut Syntax) {
    let is_same_line = |check: &Check| matches!(check, Check::SameLine);
    let same_line = syntax.restrictions.checks.map(is_same_line);
    if !same_line.contains(&true) {
        return;
    }
    let is_same_line = |expr: &Expr<Term>| expr.restriction.is_some_and(|id| same_line[id]);

    let followers = followers_of_same_line(syntax, &is_same_line);
    let starters = followers.values().flatten().copied().collect();
    let twins = at_spot(syntax, &starters, Spot::LineStart);
    for (id, tokens) in followers {
        let forbidden = tokens.iter().filter_map(|token| twins.get(token));
        let leaf = Leaf {
            form: Form::Varying(None),
            pieces: vec![forbidden.flatten().copied().collect()],
            spelling: None,
        };
        let operand = Expr::atom(Term::Leaf(leaf), Span::default());
        syntax.restrictions.checks[id] = Check::Lookahead(Polarity::Negative, operand);
    }

    let mut enders = Tokens::new();
    change_tokens_before(syntax, &is_same_line, |piece| enders.extend(piece.iter()));
    let twins = at_spot(syntax, &enders, Spot::LineEnd);
    let forbidden: Tokens = twins.into_values().flatten().collect();
    change_tokens_before(syntax, &is_same_line, |piece| {
        piece.retain(|token| !forbidden.contains(token));
    });
}

/// For each `%sameline` with no token directly before it, the tokens that can come next.
fn followers_of_same_line(
    syntax: &Syntax,
    is_same_line: &impl Fn(&Expr<Term>) -> bool,
) -> BTreeMap<RestrictionId, Tokens> {
    let flow = Flow::new(syntax);
    let mut followers: BTreeMap<RestrictionId, Tokens> = BTreeMap::new();
    let mut after_token = Vec::new();
    let rules = syntax.rules.entries();
    let bodies = rules.map(|(id, rule)| (&rule.body, &flow.follow[id]));
    for (body, next) in bodies.chain(syntax.looked_for().map(|operand| (operand, &flow.all))) {
        flow.walk(body, next.clone(), |part, next| {
            for pair in part.items().windows(2) {
                if matches!(pair[0].kind, ExprKind::Atom(Term::Leaf(_))) {
                    after_token.extend(pair[1].restriction);
                }
            }
            if let Some(id) = part.restriction.filter(|_| is_same_line(part)) {
                followers.entry(id).or_default().extend(next);
            }
        });
    }
    followers.retain(|id, _| !after_token.contains(id));
    followers
}

/// Calls `change` on the tokens that stand directly before each `%sameline`.
fn change_tokens_before(
    syntax: &mut Syntax,
    is_same_line: &impl Fn(&Expr<Term>) -> bool,
    mut change: impl FnMut(&mut Vec<TokenId>),
) {
    syntax.change_bodies(|body| {
        change_parts(body, |part| {
            let ExprKind::Sequence(items) = &mut part.kind else {
                return;
            };
            for index in 1..items.len() {
                if is_same_line(&items[index])
                    && let ExprKind::Atom(Term::Leaf(leaf)) = &mut items[index - 1].kind
                    && let Some(last) = leaf.pieces.last_mut()
                {
                    change(last);
                }
            }
        });
    });
}

/// Gives each of `tokens` that has text a twin for this spot.
pub(super) fn at_spot(syntax: &mut Syntax, tokens: &Tokens, spot: Spot) -> Twins {
    // A soft keyword is tried as a name too, so where it stands has to be known as well.
    let is_tried_as_one = |&keyword: &TokenId| {
        syntax.tokens[keyword].reservation == Reservation::Soft
            && (names_matching(syntax, keyword).iter()).any(|name| tokens.contains(name))
    };
    let mut wanted: Tokens = syntax.tokens.ids().filter(is_tried_as_one).collect();
    wanted.extend(tokens);
    for earlier in &syntax.layout.twins {
        if wanted.contains(&earlier.token) {
            wanted.insert(earlier.twin);
        }
    }
    let mut twins = Twins::new();
    for token in wanted {
        let is_spot_twin = syntax.layout.twins.iter().any(|one| one.twin == token);
        if syntax.tokens[token].pattern.is_some() || is_spot_twin {
            let twin = add(syntax, token);
            syntax.layout.twins.push(SpotTwin { token, spot, twin });
            twins.insert(token, vec![twin]);
        }
    }
    admit_everywhere(syntax, &twins);
    twins
}
