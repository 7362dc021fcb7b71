//! The declarations that give tokens a property.

use super::{Declarations, usage};
use crate::grammar::{Declaration, Item, ItemKind, Reservation, Tie, TokenId};
use crate::source::Diagnostic;

impl Declarations<'_, '_> {
    pub(super) fn soft(&mut self, items: &[Item]) {
        for token in self.tokens_or_all(items) {
            let reservation = &mut self.syntax.tokens[token].reservation;
            if *reservation == Reservation::Reserved {
                *reservation = Reservation::Soft;
            }
        }
    }

    pub(super) fn longest(&mut self, items: &[Item]) {
        let tokens = self.tokens_or_all(items);
        self.syntax.longest.extend(tokens);
    }

    pub(super) fn contextual(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let tokens = self.at_least_one_token(declaration)?;
        self.syntax.contextual.extend(tokens);
        Ok(())
    }

    pub(super) fn recover(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let tokens = self.at_least_one_token(declaration)?;
        self.syntax.recover.extend(tokens);
        Ok(())
    }

    pub(super) fn tie(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let (winner, losers) = match &declaration.items[..] {
            [winner, word, losers @ ..] if word.is_word("over") && !losers.is_empty() => {
                (winner, losers)
            }
            _ => return Err(usage(declaration, "TOKEN over TOKEN…")),
        };
        for winner in self.tokens(std::slice::from_ref(winner)) {
            for loser in self.tokens(losers) {
                self.syntax.ties.push(Tie { winner, loser });
            }
        }
        Ok(())
    }

    pub(super) fn boundary(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let misuse = || usage(declaration, "TOKEN LITERAL…");
        let (token, texts) = declaration.items.split_at_checked(1).ok_or_else(misuse)?;
        for token in self.tokens(token) {
            for item in texts {
                let ItemKind::Literal(literal) = &item.kind else {
                    return Err(misuse());
                };
                let boundary = &mut self.syntax.tokens[token].boundary;
                boundary.push(literal.text.clone());
            }
        }
        Ok(())
    }

    fn tokens_or_all(&mut self, items: &[Item]) -> Vec<TokenId> {
        if items.is_empty() {
            self.syntax.tokens.ids().collect()
        } else {
            self.tokens(items)
        }
    }

    fn at_least_one_token(
        &mut self,
        declaration: &Declaration,
    ) -> Result<Vec<TokenId>, Diagnostic> {
        if declaration.items.is_empty() {
            return Err(usage(declaration, "TOKEN…"));
        }
        Ok(self.tokens(&declaration.items))
    }
}
