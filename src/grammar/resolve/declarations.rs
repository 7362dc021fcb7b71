//! Applies the declarations that speak of resolved rules and tokens.

use std::collections::HashMap;

use super::choice::tree_choice;
use super::no_such_rule;
use super::roles::Roles;
use super::wording::{Finder, wording};
use crate::grammar::{
    Associativity, Call, Case, Declaration, Directive, Expr, Indentation, Insertion, Item,
    ItemKind, Name, Preference, Reservation, RuleId, Syntax, Term, Tie, TokenId, TokenKind, Winner,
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
    // An operator that has no level of its own takes that of the rule that lists it.
    for (id, level) in syntax
        .rules
        .entries()
        .filter_map(|(id, rule)| Some((id, rule.level?)))
        .collect::<Vec<_>>()
    {
        for token in syntax.operators(id).unwrap_or_default() {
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

impl Declarations<'_, '_> {
    fn apply(&mut self, declaration: &Declaration) -> Result<(), Diagnostic> {
        let items = &declaration.items[..];
        let usage = |form: &str| {
            let name = declaration.directive.name();
            Diagnostic::error(format!("`%{name}` is written `%{name} {form}`")).at(declaration.span)
        };
        match declaration.directive {
            Directive::Left => self.level(items, Associativity::Left),
            Directive::Right => self.level(items, Associativity::Right),
            Directive::Nonassoc => self.level(items, Associativity::Nonassoc),
            Directive::Precedence => self.level(items, Associativity::Unsaid),
            Directive::Soft => self.soft(items),
            Directive::Shift if items.is_empty() => self.shift_by_default(declaration),
            Directive::Shift => self.preference(declaration, || usage("[TOKEN…] in RULE"))?,
            Directive::Reduce => {
                self.preference(declaration, || usage("[TOKEN…] in RULE [over RULE]"))?
            }
            Directive::Insert if items.get(1).is_some_and(|word| word.is_word("except")) => {
                self.insert_except(items, || usage("TOKEN except RULE in RULE"))?
            }
            Directive::Insert => self.insert(items).ok_or_else(|| {
                usage("TOKEN after TOKEN…").note(
                    "`before` may stand for `after`; a grammar inserts one token of its rules",
                )
            })?,
            Directive::Indent => self.indent(items).ok_or_else(|| {
                usage("NEWLINE INDENT DEDENT OPEN CLOSE…")
                    .note("the first three are names that the rules use")
            })?,
            Directive::Preamble => match items {
                [
                    Item {
                        kind: ItemKind::Literal(opener),
                        ..
                    },
                ] => {
                    if opener.text.contains(['\n', '\r']) {
                        let message = "the start of a first line cannot have a line end in it";
                        return Err(Diagnostic::error(message).at(items[0].span));
                    }
                    self.syntax.layout.preamble = Some(opener.text.clone());
                }
                _ => return Err(usage("LITERAL")),
            },
            Directive::Tabs => match items {
                [word] if word.to_string() == "strict" => self.syntax.layout.has_strict_tabs = true,
                _ => return Err(usage("strict")),
            },
            Directive::Boundary => self
                .boundary(items)
                .ok_or_else(|| usage("TOKEN LITERAL…"))?,
            Directive::Longest => {
                let tokens = self.tokens_or_all(items);
                self.syntax.longest.extend(tokens);
            }
            Directive::Adjacent if items.is_empty() => return Err(usage("RULE…")),
            Directive::Tie => self.tie(items).ok_or_else(|| usage("TOKEN over TOKEN…"))?,
            Directive::Adjacent => {
                for item in items {
                    if let Some(rule) = self.rule(item)? {
                        self.syntax.rules[rule].adjacent = Some(item.span);
                    }
                }
            }
            Directive::Recover | Directive::Contextual if items.is_empty() => {
                return Err(usage("TOKEN…"));
            }
            Directive::Contextual => {
                let tokens = self.tokens(items);
                self.syntax.contextual.extend(tokens);
            }
            Directive::Recover => {
                let tokens = self.tokens(items);
                self.syntax.recover.extend(tokens);
            }
            Directive::Greedy => {
                for item in items {
                    if let Some(rule) = self.rule(item)? {
                        self.syntax.rules[rule].greedy = Some(item.span);
                    }
                }
            }
            Directive::Ordered => items
                .iter()
                .try_for_each(|item| self.rule(item).map(drop))?,
            Directive::Label => _ = self.rule(items.first().ok_or_else(|| usage("RULE NAME…"))?)?,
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

    fn tokens_or_all(&mut self, items: &[Item]) -> Vec<TokenId> {
        if items.is_empty() {
            self.syntax.tokens.ids().collect()
        } else {
            self.tokens(items)
        }
    }

    /// `None` for a rule that the start rules do not reach.
    fn rule(&self, item: &Item) -> Result<Option<RuleId>, Diagnostic> {
        let name = item.name()?;
        if !self.roles.rules.contains_key(name) {
            return Err(no_such_rule(
                &Name {
                    text: name.to_owned(),
                    span: item.span,
                },
                self.roles.grammar,
            ));
        }
        Ok(self.rules.get(name).copied())
    }

    fn level(&mut self, items: &[Item], associativity: Associativity) {
        let level = self.syntax.levels.push(associativity);
        for item in items {
            if self
                .syntax
                .item_levels
                .insert(item.kind.clone(), level)
                .is_some()
            {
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

    fn soft(&mut self, items: &[Item]) {
        for token in self.tokens_or_all(items) {
            if let reservation @ Reservation::Reserved = &mut self.syntax.tokens[token].reservation
            {
                *reservation = Reservation::Soft;
            }
        }
    }

    fn shift_by_default(&mut self, declaration: &Declaration) {
        for rule in self.syntax.rules.ids() {
            self.syntax.preferences.push(Preference {
                token: None,
                rule,
                winner: Winner::ShiftByDefault,
                span: declaration.span,
            });
        }
    }

    fn preference(
        &mut self,
        declaration: &Declaration,
        usage: impl Fn() -> Diagnostic,
    ) -> Result<(), Diagnostic> {
        let reduces = declaration.directive == Directive::Reduce;
        let (tokens, rule, winner) = match &declaration.items[..] {
            [tokens @ .., word, rule, over, other]
                if reduces && word.is_word("in") && over.is_word("over") =>
            {
                (tokens, rule, self.rule(other)?.map(Winner::ReduceOver))
            }
            [tokens @ .., word, rule] if word.is_word("in") => (
                tokens,
                rule,
                Some(if reduces {
                    Winner::Reduce
                } else {
                    Winner::Shift
                }),
            ),
            _ => return Err(usage()),
        };
        if let (Some(rule), Some(winner)) = (self.rule(rule)?, winner) {
            let named = self.tokens(tokens).into_iter().map(Some);
            for token in named.chain(tokens.is_empty().then_some(None)) {
                self.syntax.preferences.push(Preference {
                    token,
                    rule,
                    winner,
                    span: declaration.span,
                });
            }
        }
        Ok(())
    }

    fn insert(&mut self, items: &[Item]) -> Option<()> {
        let [token, word, others @ ..] = items else {
            return None;
        };
        let mut others = others.to_vec();
        let listed = others.len();
        others.retain(|item| !(word.is_word("before") && item.is_word(Item::LINE_START)));
        let before_lines = others.len() < listed;
        let others = self.tokens(&others);
        let token = self.find(token)?;
        let fresh = Insertion {
            token,
            after: Vec::new(),
            before: Vec::new(),
            before_lines: false,
            exceptions: Vec::new(),
        };
        let insertion = Some(self.syntax.layout.insertion.get_or_insert(fresh))
            .filter(|old| old.token == token)?;
        insertion.before_lines |= before_lines;
        match word.name().ok()? {
            "after" => insertion.after.extend(others),
            "before" => insertion.before.extend(others),
            _ => return None,
        }
        Some(())
    }

    fn insert_except(
        &mut self,
        items: &[Item],
        usage: impl Fn() -> Diagnostic,
    ) -> Result<(), Diagnostic> {
        let (token, callee, caller) = match items {
            [token, _, callee, word, caller] if word.is_word("in") => (token, callee, caller),
            _ => return Err(usage()),
        };
        let (Some(callee_id), Some(caller_id)) = (self.rule(callee)?, self.rule(caller)?) else {
            return Ok(());
        };
        let syntax = &*self.syntax;
        let is_used = (syntax.rules.entries())
            .filter(|&(id, _)| syntax.written(id) == caller_id)
            .flat_map(|(_, rule)| rule.body.atoms())
            .any(|(term, _)| matches!(term, Term::Call(id) if syntax.written(*id) == callee_id));
        if !is_used {
            return Err(
                Diagnostic::error(format!("`{caller}` does not use `{callee}`")).at(callee.span),
            );
        }
        let token = self.find(token);
        let insertion = (self.syntax.layout.insertion.as_mut())
            .filter(|one| one.before_lines && Some(one.token) == token)
            .ok_or_else(|| {
                usage().note("it has to come after `%insert TOKEN before line-start`")
            })?;
        insertion.exceptions.push(Call {
            caller: caller_id,
            callee: callee_id,
        });
        Ok(())
    }

    fn indent(&mut self, items: &[Item]) -> Option<()> {
        let [newline, indent, dedent, brackets @ ..] = items else {
            return None;
        };
        let newline = self.find(newline)?;
        let indent = self.find(indent)?;
        let dedent = self.find(dedent)?;
        let side = |first: usize| {
            brackets
                .iter()
                .skip(first)
                .step_by(2)
                .filter_map(|item| self.find(item))
                .collect()
        };
        let indentation = Indentation {
            newline,
            indent,
            dedent,
            openers: side(0),
            closers: side(1),
        };
        self.syntax.layout.indentation = Some(indentation);
        brackets.len().is_multiple_of(2).then_some(())
    }

    fn tie(&mut self, items: &[Item]) -> Option<()> {
        let [winner, word, losers @ ..] = items else {
            return None;
        };
        if !word.is_word("over") || losers.is_empty() {
            return None;
        }
        for winner in self.tokens(std::slice::from_ref(winner)) {
            for loser in self.tokens(losers) {
                self.syntax.ties.push(Tie { winner, loser });
            }
        }
        Some(())
    }

    fn boundary(&mut self, items: &[Item]) -> Option<()> {
        let (token, texts) = items.split_at_checked(1)?;
        for token in self.tokens(token) {
            for item in texts {
                let ItemKind::Literal(literal) = &item.kind else {
                    return None;
                };
                self.syntax.tokens[token]
                    .boundary
                    .push(literal.text.clone());
            }
        }
        Some(())
    }
}
