//! `%import "file" name…`: takes from another grammar, the donor, just the rules that this one lacks.
//!
//! A rule brings along the rules that it uses, and keeps the meaning that it has in the donor. If
//! `URI` from `rfc3986.txt` uses `host`, and this grammar has another `host`, then the donor's
//! is called `rfc3986-host`. A rule that both define alike, such as `DIGIT`, is shared.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Atom, Declaration, Definition, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Name,
    Origin, Rule,
};
use crate::source::{Diagnostic, Span};

/// A name that a grammar needs and does not define.
#[derive(Clone)]
pub(crate) struct Gap {
    /// At its first use, or at the rule that stands in for it.
    pub(crate) name: Name,
    pub(crate) kind: GapKind,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum GapKind {
    Undefined,
    /// Its rule only has these words, as in `host = <host, see RFC 3986>`.
    Prose(String),
    /// The grammar only adds alternatives to it.
    Extended,
}

impl Gap {
    /// The rule of `donor` that fills this gap. Names in ABNF ignore case, so an exact match is only preferred.
    pub(crate) fn rule_in<'d>(&self, donor: &'d Grammar) -> Option<&'d Rule> {
        let cited = match &self.kind {
            GapKind::Prose(words) => cited_name(words),
            _ => None,
        };
        let rules = || donor.rules.iter().filter(|rule| !is_prose(&rule.body));
        cited
            .into_iter()
            .chain([&*self.name.text])
            .find_map(|name| {
                let exact = rules().find(|rule| rule.name.text == name);
                exact.or_else(|| rules().find(|rule| rule.name.text.eq_ignore_ascii_case(name)))
            })
    }
}

/// The name that prose such as `host, see RFC 3986` starts with. `any character` names no rule `any`.
fn cited_name(words: &str) -> Option<&str> {
    let (name, rest) = words.split_at(words.find([' ', ',']).unwrap_or(words.len()));
    let leads_to_source = [",", " see", " from", " as ", " defined", " in ", " (", " ["];
    let is_cited = rest.is_empty() || leads_to_source.iter().any(|lead| rest.starts_with(lead));
    is_cited.then_some(name)
}

fn is_prose(body: &Expr) -> bool {
    matches!(body.kind, ExprKind::Atom(Atom::Prose(_)))
}

/// The names that `layers` add alternatives to and never define.
pub(crate) fn extended_names<'g>(layers: impl Iterator<Item = &'g Grammar>) -> IndexSet<String> {
    let (wholes, extensions): (Vec<&Rule>, Vec<&Rule>) = layers
        .flat_map(|layer| &layer.rules)
        .partition(|rule| rule.definition == Definition::Whole);
    let defined: FxHashSet<&String> = wholes.iter().map(|rule| &rule.name.text).collect();
    let names = extensions.iter().map(|rule| &rule.name.text);
    names
        .filter(|name| !defined.contains(name))
        .cloned()
        .collect()
}

/// A grammar with one rule for each name, into which others are imported.
pub(crate) struct Importer {
    pub(crate) grammar: Grammar,
    /// The names whose rules still hold only added alternatives.
    pub(crate) extended: IndexSet<String>,
}

impl Importer {
    pub(crate) fn gaps(&self) -> Vec<Gap> {
        let rules = &self.grammar.rules;
        let mut settled: FxHashSet<&str> = rules.iter().map(|rule| &*rule.name.text).collect();
        settled.insert(Item::END_OF_INPUT);
        for directive in [Directive::Keywords, Directive::External, Directive::Indent] {
            settled.extend(
                self.grammar
                    .items(directive)
                    .filter_map(|item| item.name().ok()),
            );
        }
        let mut gaps = Vec::new();
        for rule in rules {
            let name = rule.name.clone();
            if let ExprKind::Atom(Atom::Prose(words)) = &rule.body.kind {
                let kind = GapKind::Prose(words.clone());
                gaps.push(Gap { name, kind });
            } else if self.extended.contains(&name.text) {
                let kind = GapKind::Extended;
                gaps.push(Gap { name, kind });
            }
            for (text, span) in rule.body.names() {
                if settled.insert(text) {
                    let text = text.to_owned();
                    gaps.push(Gap {
                        name: Name { text, span },
                        kind: GapKind::Undefined,
                    });
                }
            }
        }
        gaps
    }

    /// Fills those gaps that `donor` has rules for and that are `wanted`. Gives the places of the rules that it took.
    ///
    /// `prefix` starts the new name of a rule whose own name is taken.
    pub(crate) fn import(
        &mut self,
        donor: &Grammar,
        prefix: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Vec<Span> {
        let gaps = self.gaps();
        let wanted_gaps = gaps.iter().filter(|gap| wanted(&gap.name.text));
        let fillings: Vec<(&Gap, &Rule)> = wanted_gaps
            .filter_map(|gap| Some((gap, gap.rule_in(donor)?)))
            .collect();
        let needed = needed_rules(donor, fillings.iter().map(|(_, rule)| *rule));
        let unwanted = gaps
            .iter()
            .map(|gap| &*gap.name.text)
            .filter(|name| !wanted(name));
        let mut names = self.names_for(&needed, unwanted, prefix);
        // A rule goes by the name of the first gap that it fills.
        for (gap, rule) in fillings.iter().rev() {
            names.insert(&rule.name.text, gap.name.text.clone());
        }

        let is_gap = |name: &str| gaps.iter().any(|gap| gap.name.text == name);
        let mut places = Vec::new();
        for rule in needed.values() {
            let name = &names[&*rule.name.text];
            let is_defined = self.position(name).is_some() && !is_gap(name);
            if !is_defined {
                places.push(rule.name.span.to(rule.body.span));
                self.define(renamed(rule, &names));
            }
        }
        for (gap, rule) in &fillings {
            let name = &names[&*rule.name.text];
            if *name != gap.name.text {
                self.define(Rule {
                    name: gap.name.clone(),
                    body: Expr::atom(Atom::Name(name.clone()), gap.name.span),
                    ..Rule::clone(rule)
                });
            }
        }
        self.declare_tokens(donor, &fillings, &names);
        places
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.grammar
            .rules
            .iter()
            .position(|rule| rule.name.text == name)
    }

    /// What each of the `needed` rules of the donor is called here.
    ///
    /// The `reserved` names are gaps that another import may fill, with rules that mean something else.
    fn names_for<'d>(
        &self,
        needed: &IndexMap<&'d str, &'d Rule>,
        reserved: impl Iterator<Item = &'d str>,
        prefix: &str,
    ) -> FxHashMap<&'d str, String> {
        let own_rules = self.grammar.rules.iter();
        let own_rules = own_rules.filter(|rule| !self.extended.contains(&rule.name.text));
        let own: FxHashMap<&str, &Expr> = own_rules
            .map(|rule| (&*rule.name.text, &rule.body))
            .collect();
        // Prose gives way to a rule, on either side.
        let mut shared: Vec<&Rule> = needed.values().copied().collect();
        shared.retain(|rule| {
            let body = own.get(&*rule.name.text);
            body.is_some_and(|body| !is_prose(body) && !is_prose(&rule.body))
        });
        let mut names: FxHashMap<&str, String> = reserved
            .filter(|name| needed.get(name).is_some_and(|rule| !is_prose(&rule.body)))
            .map(|name| (name, format!("{prefix}-{name}")))
            .collect();
        loop {
            let differs = |rule: &&Rule| {
                let uses_renamed = rule
                    .body
                    .names()
                    .iter()
                    .any(|(name, _)| names.contains_key(name));
                uses_renamed || own[&*rule.name.text].to_string() != rule.body.to_string()
            };
            let Some(index) = shared.iter().position(differs) else {
                break;
            };
            let name = &shared.remove(index).name.text;
            names.insert(name, format!("{prefix}-{name}"));
        }
        for &name in needed.keys() {
            names.entry(name).or_insert_with(|| name.to_owned());
        }
        names
    }

    /// Adds `rule`. It replaces prose of its name, and comes before alternatives that were added to it.
    fn define(&mut self, mut rule: Rule) {
        let Some(index) = self.position(&rule.name.text) else {
            self.grammar.rules.push(rule);
            return;
        };
        let old = &mut self.grammar.rules[index];
        if self.extended.shift_remove(&rule.name.text) {
            let span = rule.body.span;
            let mut alternatives = rule.body.into_alternatives();
            alternatives.extend_from_slice(old.body.alternatives());
            rule.body = Expr::choice(alternatives, span);
        }
        *old = rule;
    }

    /// A token of the donor stays one. So does a rule that spells out its characters, if this grammar skips white space.
    fn declare_tokens(
        &mut self,
        donor: &Grammar,
        fillings: &[(&Gap, &Rule)],
        names: &FxHashMap<&str, String>,
    ) {
        let mut items = Vec::new();
        for item in donor.items(Directive::Token) {
            if let Some(name) = item.name().ok().and_then(|name| names.get(name)) {
                let kind = ItemKind::Name(name.clone());
                items.push(Item { kind, ..*item });
            }
        }
        if donor.declares(Directive::Characters) && !self.grammar.declares(Directive::Characters) {
            items.extend(fillings.iter().map(|(gap, _)| Item {
                kind: ItemKind::Name(gap.name.text.clone()),
                span: gap.name.span,
            }));
        }
        if let Some(span) = items.first().map(|item| item.span) {
            self.grammar.declarations.push(Declaration {
                directive: Directive::Token,
                items,
                span,
                origin: Origin::Inferred,
            });
        }
    }
}

/// The `roots`, and the rules of `donor` that they lead to.
fn needed_rules<'d>(
    donor: &'d Grammar,
    roots: impl Iterator<Item = &'d Rule>,
) -> IndexMap<&'d str, &'d Rule> {
    let by_name = |rule: &'d Rule| (rule.name.text.as_str(), rule);
    let all: FxHashMap<&str, &Rule> = donor.rules.iter().map(by_name).collect();
    let mut needed: IndexMap<&str, &Rule> = roots.map(by_name).collect();
    let mut next = 0;
    while let Some((_, &rule)) = needed.get_index(next) {
        next += 1;
        for (name, _) in rule.body.names() {
            needed.extend(all.get(name).copied().map(by_name));
        }
    }
    needed
}

fn renamed(rule: &Rule, names: &FxHashMap<&str, String>) -> Rule {
    let mut rule = rule.clone();
    rule.name.text = names[&*rule.name.text].clone();
    rename_uses(&mut rule.body, names);
    rule
}

fn rename_uses(expr: &mut Expr, names: &FxHashMap<&str, String>) {
    let parts = match &mut expr.kind {
        ExprKind::Atom(Atom::Name(name)) => {
            if let Some(new) = names.get(name.as_str()) {
                name.clone_from(new);
            }
            return;
        }
        ExprKind::Atom(atom) => atom.operands_mut(),
        _ => expr.children_mut(),
    };
    parts.into_iter().for_each(|part| rename_uses(part, names));
}

/// The declarations of `donor` that bear on the meaning of its rules, and that an import leaves behind.
pub(crate) fn warn_of_declarations(donor: &Grammar, import: Span) -> Option<Diagnostic> {
    use Directive::{Characters, Import, Label, Start, Token};
    let mut declarations = donor.declarations.iter();
    let left = declarations
        .find(|one| !matches!(one.directive, Characters | Import | Label | Start | Token))?;
    let message = format!(
        "this takes rules, but not the `%{}` of their file",
        left.directive.name()
    );
    let warning = Diagnostic::warning(message)
        .at(import)
        .label(left.span, "this does not hold for them");
    Some(warning.help("`%include` takes a whole file"))
}
