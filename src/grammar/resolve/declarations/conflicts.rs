//! The declarations that settle conflicts: precedence, `%shift`, `%reduce` and `%greedy`.

use super::{Declarations, usage};
use crate::grammar::{
    Associativity, Declaration, Directive, Expr, Item, Preference, Syntax, Term, Winner,
};
use crate::source::Diagnostic;

impl Declarations<'_, '_> {
    /// Adds a level of precedence, which binds tighter than all before it.
    pub(super) fn level(&mut self, items: &[Item], associativity: Associativity) {
        let level = self.syntax.levels.push(associativity);
        for item in items {
            let earlier = self.syntax.item_levels.insert(item.kind.clone(), level);
            if earlier.is_some() {
                self.warnings
                    .push(Diagnostic::warning("this replaces an earlier precedence").at(item.span));
            }
            if let Some(&rule) = item.name().ok().and_then(|name| self.rules.get(name)) {
                self.syntax.rules[rule].level = Some(level);
            } else if let Some(token) = self.find(item) {
                self.syntax.tokens[token].level = Some(level);
            }
        }
    }

    pub(super) fn shift_by_default(&mut self, declaration: &Declaration) {
        for rule in self.syntax.rules.ids() {
            self.syntax.preferences.push(Preference {
                token: None,
                rule,
                winner: Winner::ShiftByDefault,
                span: declaration.span,
            });
        }
    }

    /// `%shift TOKEN… in RULE`, or `%reduce TOKEN… in RULE over RULE`.
    pub(super) fn preference(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let reduces = declaration.directive == Directive::Reduce;
        let (tokens, rule, winner) = match &declaration.items[..] {
            [tokens @ .., word, rule, over, other]
                if reduces && word.is_word("in") && over.is_word("over") =>
            {
                (tokens, rule, self.rule(other)?.map(Winner::ReduceOver))
            }
            [tokens @ .., word, rule] if word.is_word("in") => {
                let winner = if reduces {
                    Winner::Reduce
                } else {
                    Winner::Shift
                };
                (tokens, rule, Some(winner))
            }
            _ if reduces => return Err(usage(declaration, "[TOKEN…] in RULE [over RULE]")),
            _ => return Err(usage(declaration, "[TOKEN…] in RULE")),
        };
        let (Some(rule), Some(winner)) = (self.rule(rule)?, winner) else {
            return Ok(());
        };
        // `None` stands for every token.
        let tokens = match tokens {
            [] => vec![None],
            named => self.tokens(named).into_iter().map(Some).collect(),
        };
        for token in tokens {
            self.syntax.preferences.push(Preference {
                token,
                rule,
                winner,
                span: declaration.span,
            });
        }
        Ok(())
    }

    pub(super) fn greedy(&mut self, items: &[Item]) -> Result<(), Diagnostic> {
        for item in items {
            if let Some(rule) = self.rule(item)? {
                self.syntax.rules[rule].greedy = Some(item.span);
            }
        }
        Ok(())
    }
}

/// Once all levels are declared, hands them down to operators, and checks each `%prec`.
pub(super) fn finish_levels(syntax: &mut Syntax, faults: &mut Vec<Diagnostic>) {
    // An operator that has no level of its own takes that of the rule that lists it.
    for rule in syntax.rules.ids() {
        let Some(level) = syntax.rules[rule].level else {
            continue;
        };
        for token in syntax.operators(rule).unwrap_or_default() {
            syntax.tokens[token].level.get_or_insert(level);
        }
    }
    for rule in syntax.rules.iter() {
        check_levels(&rule.body, syntax, faults);
    }
}

fn check_levels(expr: &Expr<Term>, syntax: &Syntax, faults: &mut Vec<Diagnostic>) {
    if let Some(item) = &expr.precedence
        && syntax.level_of(item).is_none()
        && !item.is_word(Item::NO_LEVEL)
    {
        faults.push(
            Diagnostic::error("this has no precedence")
                .at(item.span)
                .help("list it after `%left`, `%right`, `%nonassoc` or `%precedence`"),
        );
    }
    for child in expr.children() {
        check_levels(child, syntax, faults);
    }
}
