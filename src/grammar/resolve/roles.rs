//! What each name stands for, and which rules the start rules reach.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::Hir;

use super::cases::Cases;
use super::regex::parse_regex;
use super::written_modes::{self, WrittenMode, WrittenProduct};
use super::{no_such_rule, with_spelling};
use crate::grammar::matching::regex_matches;
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Name, Rule};
use crate::source::{Diagnostic, Limits};

#[derive(Clone, Copy, Debug)]
pub(super) enum Role<'g> {
    Rule(&'g Rule),
    Token,
    /// An undefined name that stands for its own spelling.
    Keyword,
    Skipped,
}

pub(super) struct Roles<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) rules: HashMap<&'g str, &'g Rule>,
    /// The directive that makes a name a token.
    pub(super) tokens: HashMap<&'g str, Directive>,
    pub(super) modes: Vec<WrittenMode<'g>>,
    /// The names after `as` in a mode. They are tokens that need no rule.
    pub(super) made_by_modes: HashSet<&'g str>,
    /// For each name that `%any` declares, the tokens that it does not stand for.
    pub(super) wildcards: HashMap<&'g str, &'g [Item]>,
    pub(super) cases: Cases<'g>,
    skipped: HashSet<&'g str>,
    keywords: HashSet<&'g str>,
    keyword_patterns: Vec<Hir>,
}

pub(super) struct Starts<'g> {
    pub(super) chosen: Vec<&'g str>,
    /// The grammar's own start rules, as far as the chosen ones are parts of them.
    pub(super) own: Vec<&'g str>,
}

impl Grammar {
    pub(crate) fn items(&self, directive: Directive) -> impl Iterator<Item = &Item> {
        self.declarations
            .iter()
            .filter(move |one| one.directive == directive)
            .flat_map(|one| &one.items)
    }

    pub(crate) fn declares(&self, directive: Directive) -> bool {
        self.declarations
            .iter()
            .any(|one| one.directive == directive)
    }
}

impl Item {
    pub(crate) fn name(&self) -> Result<&str, Diagnostic> {
        match &self.kind {
            ItemKind::Name(name) => Ok(name),
            _ => Err(Diagnostic::error("a name is expected here").at(self.span)),
        }
    }

    pub(crate) fn is_word(&self, word: &str) -> bool {
        matches!(&self.kind, ItemKind::Name(name) if name == word)
    }
}

impl<'g> Roles<'g> {
    /// An item that is at fault is noted in `faults`, and passed over.
    pub(super) fn new(grammar: &'g Grammar, limits: &Limits, faults: &mut Vec<Diagnostic>) -> Self {
        let mut roles = Self {
            grammar,
            rules: grammar
                .rules
                .iter()
                .map(|rule| (rule.name.text.as_str(), rule))
                .collect(),
            tokens: HashMap::new(),
            modes: or_default(written_modes::written(grammar), faults),
            made_by_modes: HashSet::new(),
            wildcards: or_default(wildcards(grammar), faults),
            cases: or_default(Cases::new(grammar), faults),
            skipped: grammar
                .items(Directive::Skip)
                .filter_map(|item| item.name().ok())
                .collect(),
            keywords: HashSet::new(),
            keyword_patterns: Vec::new(),
        };
        roles.add_tokens_of_modes();
        roles.add_declared_tokens(faults);
        roles.add_keywords(limits, faults);
        roles.add_skipped_rules();
        roles
    }

    fn add_tokens_of_modes(&mut self) {
        for entry in self.modes.iter().flat_map(|mode| &mode.entries) {
            if let ItemKind::Name(name) = &entry.item.kind {
                self.tokens.insert(name, Directive::Mode);
            }
            if let WrittenProduct::As(token) = entry.product
                && let ItemKind::Name(name) = &token.kind
            {
                self.tokens.insert(name, Directive::Mode);
                self.made_by_modes.insert(name);
            }
        }
    }

    fn add_declared_tokens(&mut self, faults: &mut Vec<Diagnostic>) {
        for directive in [
            Directive::Token,
            Directive::External,
            Directive::Space,
            Directive::Indent,
        ] {
            // The brackets of `%indent` follow its three tokens.
            let most = if directive == Directive::Indent {
                3
            } else {
                usize::MAX
            };
            for item in self.grammar.items(directive).take(most) {
                match item.name() {
                    Ok(name) => _ = self.tokens.insert(name, directive),
                    Err(fault) => faults.push(fault),
                }
            }
        }
    }

    fn add_keywords(&mut self, limits: &Limits, faults: &mut Vec<Diagnostic>) {
        for item in self.grammar.items(Directive::Keywords) {
            let added = match &item.kind {
                ItemKind::Regex(regex) => parse_regex(regex, item.span, limits)
                    .map(|pattern| self.keyword_patterns.push(pattern)),
                _ => item.name().map(|name| _ = self.keywords.insert(name)),
            };
            faults.extend(added.err());
        }
    }

    /// A rule of nothing but skipped text is skipped text.
    fn add_skipped_rules(&mut self) {
        loop {
            let mut more = Vec::new();
            for rule in &self.grammar.rules {
                let name = rule.name.text.as_str();
                if matches!(self.of(name), Role::Rule(_)) && self.is_skipped(&rule.body) {
                    more.push(name);
                }
            }
            if more.is_empty() {
                return;
            }
            self.skipped.extend(more);
        }
    }

    pub(super) fn of(&self, name: &str) -> Role<'g> {
        let rule = self.rules.get(name).copied();
        match rule {
            _ if self.skipped.contains(name) => Role::Skipped,
            Some(rule) if !self.tokens.contains_key(name) && !is_token_body(&rule.body) => {
                Role::Rule(rule)
            }
            None if self.is_keyword(name) => Role::Keyword,
            _ => Role::Token,
        }
    }

    fn is_keyword(&self, name: &str) -> bool {
        self.keywords.contains(name)
            || !self.tokens.contains_key(name)
                && self
                    .keyword_patterns
                    .iter()
                    .any(|hir| regex_matches(hir, name))
    }

    /// Whether `expr` mentions skipped names and nothing else.
    pub(super) fn is_skipped(&self, expr: &Expr) -> bool {
        if self.skipped.is_empty() {
            return false;
        }
        let atoms = expr.atoms();
        let skipped =
            |atom: &Atom| matches!(atom, Atom::Name(name) if self.skipped.contains(name.as_str()));
        !atoms.is_empty() && atoms.into_iter().all(|(atom, _)| skipped(atom))
    }

    pub(super) fn starts(
        &self,
        asked: &[String],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Starts<'g>, Diagnostic> {
        let mut own = Vec::new();
        for item in self.grammar.items(Directive::Start) {
            let name = Name {
                text: item.name()?.to_owned(),
                span: item.span,
            };
            let rule = self
                .rules
                .get(name.text.as_str())
                .ok_or_else(|| no_such_rule(&name, self.grammar))?;
            // An overlay's start rules replace those of the report.
            own.retain(|&(file, other): &(_, &Rule)| {
                file == item.span.file && other.name.text != rule.name.text
            });
            own.push((item.span.file, *rule));
        }
        let needed = own
            .iter()
            .filter(|(_, rule)| asked.is_empty() || !is_prose(rule));
        let mut own: Vec<&str> = needed
            .map(|(_, rule)| self.start(rule))
            .collect::<Result<_, _>>()?;
        if own.is_empty() {
            own.push(self.first_rule()?);
        }
        if asked.is_empty() {
            self.warn_of_unreached(&own, warnings);
            return Ok(Starts {
                chosen: own,
                own: Vec::new(),
            });
        }
        let mut chosen = Vec::new();
        for name in asked {
            let unknown = || {
                with_spelling(
                    Diagnostic::refusal(format!("there is no rule `{name}`")),
                    name,
                    self.grammar,
                )
            };
            let start = self.start(self.rules.get(name.as_str()).ok_or_else(unknown)?)?;
            if !chosen.contains(&start) {
                chosen.push(start);
            }
        }
        if !self
            .reach(&own)
            .iter()
            .any(|rule| chosen.contains(&rule.name.text.as_str()))
        {
            own.clear();
        }
        Ok(Starts { chosen, own })
    }

    fn first_rule(&self) -> Result<&'g str, Diagnostic> {
        let mut rules = self.grammar.rules.iter();
        let first = rules
            .clone()
            .find(|rule| matches!(self.of(&rule.name.text), Role::Rule(_)))
            .or(rules.next());
        self.start(first.ok_or_else(|| Diagnostic::error("the grammar has no rule"))?)
    }

    fn start(&self, rule: &'g Rule) -> Result<&'g str, Diagnostic> {
        let name = &rule.name.text;
        match self.of(name) {
            Role::Rule(_) => Ok(name),
            _ if is_prose(rule) => Err(Diagnostic::error(format!("the start rule `{name}` has no definition"))
                .label(rule.name.span, "this rule counts as prose")
                .help("define it in an overlay given with `--with`, or name another start rule with `--start`")),
            _ => Err(Diagnostic::error(format!("`{name}` cannot be the start rule, as it is a token or skipped"))
                .at(rule.name.span)
                .help(format!("add a rule that uses it, such as `Start = {name} .`"))),
        }
    }

    /// The rules that are parsed, in the grammar's order.
    pub(super) fn reach(&self, starts: &[&'g str]) -> Vec<&'g Rule> {
        let seen = self.visit(starts.to_vec(), |name| match self.of(name) {
            Role::Rule(rule) => {
                let atoms = rule.body.parsed_atoms().into_iter();
                atoms
                    .filter_map(|(atom, _)| {
                        if let Atom::Name(name) = atom {
                            Some(&**name)
                        } else {
                            None
                        }
                    })
                    .collect()
            }
            _ => Vec::new(),
        });
        let rules = self
            .grammar
            .rules
            .iter()
            .filter(|rule| seen.contains(rule.name.text.as_str()));
        rules
            .filter(|rule| matches!(self.of(&rule.name.text), Role::Rule(_)))
            .collect()
    }

    fn visit(
        &self,
        mut pending: Vec<&'g str>,
        next: impl Fn(&str) -> Vec<&'g str>,
    ) -> HashSet<&'g str> {
        let mut seen = HashSet::new();
        while let Some(name) = pending.pop() {
            if seen.insert(name) {
                pending.extend(next(name));
            }
        }
        seen
    }

    fn warn_of_unreached(&self, starts: &[&'g str], warnings: &mut Vec<Diagnostic>) {
        let uses = |name: &str| -> Vec<&'g str> {
            self.rules.get(name).map_or_else(Vec::new, |rule| {
                rule.body.names().into_iter().map(|(n, _)| n).collect()
            })
        };
        let in_modes = self.grammar.items(Directive::Mode);
        let mut roots: Vec<&str> = in_modes.filter_map(|item| item.name().ok()).collect();
        roots.extend(starts.iter().chain(&self.skipped));
        let seen = self.visit(roots, uses);
        // A rule with flags counts once, and is reached if any of its variants is.
        let reached = seen.iter().filter_map(|name| self.rules.get(name));
        let reached: HashSet<&str> = reached.map(|rule| rule.written_name()).collect();
        let mut unreached = (self.grammar.rules.iter())
            .filter(|rule| rule.name.text == rule.written_name())
            .map(|rule| &rule.name)
            .filter(|name| !reached.contains(&*name.text));
        let Some(first) = unreached.next() else {
            return;
        };
        let message = format!(
            "`{}` is unreachable from the start rule `{}`",
            first.text,
            starts.join("`, `")
        );
        let mut warning = Diagnostic::warning(message).at(first.span);
        for name in unreached.by_ref().take(4) {
            warning = warning.label(name.span, format!("so is `{}`", name.text));
        }
        let more = unreached.count();
        if more > 0 {
            warning = warning
                .note(if more == 1 {
                    "so is one more rule".to_owned()
                } else {
                    format!("so are {more} more rules")
                })
                .help(
                    "`--start` or `%start` names another start rule, and `elr init` suggests one",
                );
        }
        warnings.push(warning);
    }
}

/// The value, or the default after a fault, so that other faults are found too.
fn or_default<T: Default>(result: Result<T, Diagnostic>, faults: &mut Vec<Diagnostic>) -> T {
    result.unwrap_or_else(|fault| {
        faults.push(fault);
        T::default()
    })
}

fn wildcards(grammar: &Grammar) -> Result<HashMap<&str, &[Item]>, Diagnostic> {
    let mut wildcards = HashMap::new();
    let declarations = grammar.declarations.iter();
    for declaration in declarations.filter(|one| one.directive == Directive::Any) {
        match &declaration.items[..] {
            [name] => wildcards.insert(name.name()?, &[][..]),
            [name, word, others @ ..] if word.is_word("except") => {
                wildcards.insert(name.name()?, others)
            }
            _ => {
                let usage = "`%any` is written `%any NAME` or `%any NAME except TOKEN…`";
                return Err(Diagnostic::error(usage).at(declaration.span));
            }
        };
    }
    Ok(wildcards)
}

pub(super) fn is_prose(rule: &Rule) -> bool {
    matches!(rule.body.kind, ExprKind::Atom(Atom::Prose(_)))
}

/// Whether a rule with this body is a token with no need to say so.
pub(super) fn is_token_body(body: &Expr) -> bool {
    if let ExprKind::Atom(Atom::Name(name)) = &body.kind {
        return name == Item::END_OF_INPUT;
    }
    matches!(
        body.kind,
        ExprKind::Atom(Atom::Regex(_) | Atom::Prose(_) | Atom::Nested { .. } | Atom::Fenced(_))
    )
}
