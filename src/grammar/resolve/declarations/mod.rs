//! Applies the declarations that speak of resolved rules and tokens.

mod conflicts;
mod layout;
mod tokens;

use std::collections::HashMap;

use super::choice::tree_choice;
use super::no_such_rule;
use super::roles::Roles;
use super::wording::{Finder, wording};
use crate::grammar::{
    Associativity, Case, Declaration, Directive, Item, ItemKind, Name, RuleId, Syntax, TokenId,
    TokenKind,
};
use crate::source::{Diagnostic, quoted};

struct Declarations<'a, 'g> {
    roles: &'a Roles<'g>,
    rules: &'a HashMap<&'g str, RuleId>,
    /// By the name that messages use, in lower case if the token ignores case.
    tokens: HashMap<String, TokenId>,
    syntax: &'a mut Syntax,
    warnings: &'a mut Vec<Diagnostic>,
}

pub(super) fn apply<'g>(
    roles: &Roles<'g>,
    rules: &HashMap<&'g str, RuleId>,
    syntax: &mut Syntax,
    warnings: &mut Vec<Diagnostic>,
    faults: &mut Vec<Diagnostic>,
) {
    let tokens = syntax
        .tokens
        .entries()
        .map(|(id, token)| match &token.kind {
            TokenKind::Literal(literal) if literal.case == Case::Ignored => {
                (format!("%i{}", token.name.to_ascii_lowercase()), id)
            }
            _ => (token.name.clone(), id),
        });
    let mut all = Declarations {
        roles,
        rules,
        tokens: tokens.collect(),
        syntax,
        warnings,
    };
    for declaration in &roles.grammar.declarations {
        faults.extend(all.apply(declaration).err());
    }
    let finder = Finder {
        token: &|item| all.find(item),
        rule: &|item| all.rule(item),
    };
    let mut remarks = Vec::new();
    match wording(&roles.grammar.declarations, &finder, &mut remarks) {
        Ok(wording) => all.syntax.wording = wording,
        Err(fault) => faults.push(fault),
    }
    all.warnings.append(&mut remarks);
    let find_rule = |item: &Item| all.rule(item);
    match tree_choice(&roles.grammar.declarations, all.syntax, &find_rule) {
        Ok(choice) => syntax.choice = choice,
        Err(fault) => faults.push(fault),
    }
    conflicts::finish_levels(syntax, faults);
}

/// The error for a declaration whose items do not have the given form.
fn usage(declaration: &Declaration, form: &str) -> Diagnostic {
    let name = declaration.directive.name();
    Diagnostic::error(format!("`%{name}` is written `%{name} {form}`")).at(declaration.span)
}

impl Declarations<'_, '_> {
    fn apply(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let items = &declaration.items[..];
        match declaration.directive {
            Directive::Left => self.level(items, Associativity::Left),
            Directive::Right => self.level(items, Associativity::Right),
            Directive::Nonassoc => self.level(items, Associativity::Nonassoc),
            Directive::Precedence => self.level(items, Associativity::Unsaid),
            Directive::Shift if items.is_empty() => self.shift_by_default(declaration),
            Directive::Shift | Directive::Reduce => self.preference(declaration)?,
            Directive::Greedy => self.greedy(items)?,
            Directive::Insert => self.insert(declaration)?,
            Directive::Indent => self.indent(declaration)?,
            Directive::Preamble => self.preamble(declaration)?,
            Directive::Tabs => self.tabs(declaration)?,
            Directive::Adjacent => self.adjacent(declaration)?,
            Directive::Soft => self.soft(items),
            Directive::Longest => self.longest(items),
            Directive::Boundary => self.boundary(declaration)?,
            Directive::Tie => self.tie(declaration)?,
            Directive::Contextual => self.contextual(declaration)?,
            Directive::Recover => self.recover(declaration)?,
            // Other passes carry these two out. Here the names of their rules are checked.
            Directive::Ordered => self.check_rules(items)?,
            Directive::Label if items.is_empty() => return Err(usage(declaration, "RULE NAME…")),
            Directive::Label => self.check_rules(&items[..1])?,
            // Other passes carry these out.
            Directive::Start
            | Directive::Split
            | Directive::Glr
            | Directive::Name
            | Directive::Message
            | Directive::Prefer
            | Directive::Avoid
            | Directive::Token
            | Directive::External
            | Directive::Skip
            | Directive::Space
            | Directive::Characters
            | Directive::Keywords
            | Directive::Mode
            | Directive::Standalone
            | Directive::Any
            | Directive::Operators
            | Directive::Predicate
            | Directive::Alias
            | Directive::Caseless => {}
            // These are carried out when the files are put together.
            Directive::Dialect
            | Directive::Include
            | Directive::Import
            | Directive::Drop
            | Directive::Prec
            | Directive::Merge => {}
        }
        Ok(())
    }

    /// The token that `item` stands for, if some rule uses it.
    fn find(&self, item: &Item) -> Option<TokenId> {
        let literal = |text: &str| {
            let name = quoted(text);
            self.tokens
                .get(&name)
                .or_else(|| self.tokens.get(&format!("%i{}", name.to_ascii_lowercase())))
        };
        match &item.kind {
            ItemKind::Name(name) if name == Item::END_OF_INPUT => Some(&TokenId::END),
            ItemKind::Name(name) => self.tokens.get(name).or_else(|| literal(name)),
            ItemKind::Literal(written) => literal(&written.text),
            ItemKind::Regex(regex) => self.tokens.get(&format!("/{regex}/")),
            ItemKind::Number(_) => None,
        }
        .copied()
    }

    /// The tokens that `items` stand for. Warns of each that no rule uses.
    fn tokens(&mut self, items: &[Item]) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for item in items {
            match self.find(item) {
                Some(token) => tokens.push(token),
                None => self
                    .warnings
                    .push(Diagnostic::warning("no rule uses this token").at(item.span)),
            }
        }
        tokens
    }

    fn check_rules(&self, items: &[Item]) -> Result<(), Diagnostic> {
        for item in items {
            self.rule(item)?;
        }
        Ok(())
    }

    /// `None` for a rule that the start rules do not reach.
    fn rule(&self, item: &Item) -> Result<Option<RuleId>, Diagnostic> {
        let name = item.name()?;
        if !self.roles.rules.contains_key(name) {
            let name = Name {
                text: name.to_owned(),
                span: item.span,
            };
            return Err(no_such_rule(&name, self.roles.grammar));
        }
        Ok(self.rules.get(name).copied())
    }
}
