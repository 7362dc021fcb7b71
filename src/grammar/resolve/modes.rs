//! Resolves the `%mode` declarations.
//!
//! A declaration names its mode and lists entries. An entry is a token or a pattern, and then its
//! commands: `%mode text  chunk  "{" push main  '"' pop`.

use std::collections::{BTreeSet, HashMap};

use super::roles::{Role, Roles};
use super::tokens::TokenTable;
use super::written_modes::{Move, WrittenEntry, WrittenMode, WrittenProduct, atom};
use super::{likely_spelling, no_such_rule};
use crate::grammar::{
    Directive, Entry, Item, ItemKind, Mode, ModeChange, ModeId, Modes, Name, Product, TokenKind,
};
use crate::source::{Diagnostic, IdVec};

/// The name of the mode at the start of the input.
pub(crate) const MAIN_MODE: &str = "main";

/// The modes of the grammar. Tokens that only they mention are added to `tokens`.
pub(super) fn resolve(
    roles: &Roles,
    tokens: &mut TokenTable,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Modes, Diagnostic> {
    let mut resolver = Resolver {
        roles,
        tokens,
        ids: HashMap::new(),
        modes: Modes {
            is_standalone: roles.grammar.declares(Directive::Standalone),
            ..Modes::default()
        },
    };
    // A mode may be entered before it is declared, so the names come first.
    for written in &roles.modes {
        resolver.name(&written.name);
    }
    for written in &roles.modes {
        resolver.fill(written)?;
    }
    warn_of_unentered(&resolver.modes.all, warnings);
    resolver.modes.recursive = resolver.tokens.recursive_pieces();
    Ok(resolver.modes)
}

struct Resolver<'a, 'r, 'g> {
    roles: &'a Roles<'a>,
    tokens: &'a mut TokenTable<'r, 'g>,
    ids: HashMap<String, ModeId>,
    modes: Modes,
}

impl Resolver<'_, '_, '_> {
    fn name(&mut self, name: &Name) {
        for text in [MAIN_MODE, &name.text] {
            self.ids.entry(text.to_owned()).or_insert_with(|| {
                self.modes.all.push(Mode {
                    name: Name {
                        text: text.to_owned(),
                        span: name.span,
                    },
                    entries: Vec::new(),
                    bases: Vec::new(),
                })
            });
        }
    }

    fn mode(&self, item: &Item) -> Result<ModeId, Diagnostic> {
        let name = item.name()?;
        self.ids.get(name).copied().ok_or_else(|| {
            let error = Diagnostic::error(format!("there is no mode `{name}`")).at(item.span);
            match likely_spelling(name, self.ids.keys().map(String::as_str)) {
                Some(likely) => error.help(format!("did you mean `{likely}`?")),
                None => error.help(format!("list its tokens after `%mode {name}`")),
            }
        })
    }

    fn fill(&mut self, written: &WrittenMode) -> Result<(), Diagnostic> {
        let id = self.ids[&written.name.text];
        for item in &written.bases {
            let base = self.mode(item)?;
            if base >= id {
                let message = "a mode can only be like one that is declared before it";
                return Err(Diagnostic::error(message).at(item.span));
            }
            self.modes.all[id].bases.push(base);
        }
        for entry in &written.entries {
            let entry = self.entry(entry)?;
            self.modes.all[id].entries.extend(entry);
        }
        Ok(())
    }

    /// `None` if the pattern needs a name that is undefined. That is reported with all such names.
    fn entry(&mut self, written: &WrittenEntry) -> Result<Option<Entry>, Diagnostic> {
        let item = written.item;
        let mut is_skipped = false;
        if let ItemKind::Name(name) = &item.kind {
            match self.roles.of(name) {
                Role::Skipped => is_skipped = true,
                Role::Keyword => {}
                _ if self.roles.rules.contains_key(name.as_str()) => {}
                _ => {
                    let name = Name {
                        text: name.clone(),
                        span: item.span,
                    };
                    return Err(no_such_rule(&name, self.roles.grammar));
                }
            }
        }
        let product = match written.product {
            WrittenProduct::Itself if is_skipped => Product::Skipped,
            WrittenProduct::Itself => {
                Product::Token(self.tokens.token_of(&atom(item)?, item.span)?)
            }
            WrittenProduct::As(token) => {
                Product::Token(self.tokens.token_of(&atom(token)?, token.span)?)
            }
            WrittenProduct::Skip => Product::Skipped,
            WrittenProduct::More => Product::More,
        };
        self.withhold(written, product)?;
        let change = self.change(&written.moves)?;
        let pattern = self.tokens.pattern(atom(item)?, item.span)?;
        Ok(pattern.map(|pattern| Entry {
            pattern,
            product,
            change,
        }))
    }

    /// A token that a mode lists counts only where it is listed. A literal stays in the main mode
    /// too, as `":"` is no less needed there for ending a field of a string.
    fn withhold(&mut self, written: &WrittenEntry, product: Product) -> Result<(), Diagnostic> {
        let is_standalone = self.modes.is_standalone;
        let listed = self.tokens.known_token(&atom(written.item)?);
        let is_literal = |token| matches!(self.tokens.all[token].kind, TokenKind::Literal(_));
        let listed = listed.filter(|&token| is_standalone || !is_literal(token));
        self.modes.withheld.extend(listed);
        if let (true, Product::Token(token)) = (is_standalone, product) {
            self.modes.withheld.insert(token);
        }
        Ok(())
    }

    fn change(&self, moves: &[Move]) -> Result<ModeChange, Diagnostic> {
        let mut change = ModeChange::default();
        for one in moves {
            if let Move::Pop | Move::Switch(_) = one {
                change.pop();
            }
            if let Move::Push(mode) | Move::Switch(mode) = one {
                change.pushes.push(self.mode(mode)?);
            }
        }
        Ok(change)
    }
}

fn warn_of_unentered(modes: &IdVec<ModeId, Mode>, warnings: &mut Vec<Diagnostic>) {
    let mut used = BTreeSet::from([ModeId::MAIN]);
    for mode in modes.iter() {
        used.extend(&mode.bases);
        used.extend(mode.entries.iter().flat_map(|entry| &entry.change.pushes));
    }
    for (_, mode) in modes.entries().filter(|(id, _)| !used.contains(id)) {
        let name = &mode.name.text;
        warnings.push(
            Diagnostic::warning(format!("the lexer never enters the mode `{name}`"))
                .at(mode.name.span)
                .help(format!("write `push {name}` after the token that opens it")),
        );
    }
}
