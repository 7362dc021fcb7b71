//! Gives a rule with flags one variant for each setting of them that is used.
//!
//! ```text
//! Top      = "(" Item[+In] ")" | Item .        Top     = "(" Item_In ")" | Item .
//! Item[In] = [+In] "in" | "x" .            →   Item    = [+In] "in" | "x" .
//!                                              Item_In = "in" | "x" .
//! ```
//!
//! The variant with every flag off keeps the rule's name. A guard that is left has failed.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexMap;

use super::Names;
use crate::grammar::{
    Arguments, Atom, Directive, Expr, ExprKind, Flag, Grammar, Instance, Item, ItemKind, Name,
    Parameters, Restriction, Rule, Setting,
};
use crate::source::{Budget, Diagnostic, Limit, Limits};

/// A rule, by its index, and those of its flags that are on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Variant<'g> {
    rule: usize,
    on: BTreeSet<&'g str>,
}

struct Expander<'g, 'n> {
    rules: &'g [Rule],
    indices: HashMap<&'g str, usize>,
    /// For each rule, the flags that some guard depends on. The others make no variants.
    tested: Vec<BTreeSet<&'g str>>,
    /// The variants found so far, with their names.
    variants: IndexMap<Variant<'g>, String>,
    names: &'n mut Names,
    size: Budget,
}

pub(super) fn expand(
    grammar: &Grammar,
    names: &mut Names,
    limits: &Limits,
) -> Result<Grammar, Diagnostic> {
    let rules = &grammar.rules;
    let mut expander = Expander {
        rules,
        indices: (rules.iter().map(|rule| &*rule.name.text).zip(0..)).collect(),
        tested: vec![BTreeSet::new(); rules.len()],
        variants: IndexMap::new(),
        names,
        size: limits.budget(Limit::AutomatonSize),
    };
    rules.iter().try_for_each(|rule| expander.check(rule))?;
    expander.find_tested_flags();
    for (rule, written) in rules.iter().enumerate() {
        let all_off = Variant {
            rule,
            on: BTreeSet::new(),
        };
        expander.variants.insert(all_off, written.name.text.clone());
    }

    // The body of one variant names further variants, so the list grows while it is worked off.
    let mut made = Vec::new();
    while let Some((variant, name)) = expander.variants.get_index(made.len()) {
        let variant = variant.clone();
        let written = &rules[variant.rule];
        let mut rule = written.clone();
        rule.name.text.clone_from(name);
        rule.body = expander.body(&written.body, &variant.on)?;
        if let Parameters::Flags(_) = rule.parameters {
            rule.parameters = Parameters::None;
        }
        made.push((variant, rule));
    }
    made.sort_by(|(one, _), (other, _)| one.cmp(other));

    let mut expanded = grammar.clone();
    expanded.rules = made.into_iter().map(|(_, rule)| rule).collect();
    for declaration in &mut expanded.declarations {
        // What is a token or skipped is so in every variant. Other declarations are shared later.
        if let Directive::Token | Directive::Skip | Directive::Space = declaration.directive {
            let items = declaration.items.iter();
            declaration.items = items.flat_map(|item| expander.all_of(item)).collect();
        }
    }
    Ok(expanded)
}

impl<'g> Expander<'g, '_> {
    /// Checks that each flag that `rule` mentions is declared where it has to be.
    fn check(&self, rule: &Rule) -> Result<(), Diagnostic> {
        for (atom, span) in rule.body.all_atoms() {
            if let Atom::Restriction(Restriction::Guard(flags)) = atom {
                flags.iter().try_for_each(|flag| declares(rule, flag))?;
            }
            let Some((callee, flags)) = flagged_call(atom) else {
                continue;
            };
            let Some(&callee) = self.indices.get(callee) else {
                return Err(Diagnostic::error(format!("there is no rule `{callee}`"))
                    .label(span, "only a rule can have flags"));
            };
            for flag in flags {
                declares(&self.rules[callee], flag)?;
                if flag.setting == Setting::Inherited {
                    declares(rule, flag)?;
                }
            }
        }
        Ok(())
    }

    /// A flag is tested by a rule that has a guard on it, or passes it on to a rule that tests it.
    fn find_tested_flags(&mut self) {
        let mut heirs: HashMap<(usize, &str), Vec<usize>> = HashMap::new();
        let mut pending: Vec<(usize, &'g str)> = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            for (atom, _) in rule.body.all_atoms() {
                if let Atom::Restriction(Restriction::Guard(flags)) = atom {
                    pending.extend(flags.iter().map(|flag| (index, &*flag.name.text)));
                }
                let Some((callee, flags)) = flagged_call(atom) else {
                    continue;
                };
                for flag in flags.iter().filter(|one| one.setting == Setting::Inherited) {
                    let passed_to = (self.indices[callee], &*flag.name.text);
                    heirs.entry(passed_to).or_default().push(index);
                }
            }
        }
        while let Some((rule, flag)) = pending.pop() {
            if self.tested[rule].insert(flag) {
                let callers = heirs.remove(&(rule, flag)).unwrap_or_default();
                pending.extend(callers.into_iter().map(|caller| (caller, flag)));
            }
        }
    }

    /// `expr` in the variant of its rule that has the flags `on`.
    fn body(&mut self, expr: &Expr, on: &BTreeSet<&str>) -> Result<Expr, Diagnostic> {
        self.size.spend(1).map_err(|limit| limit.at(expr.span))?;
        let is_on = |flag: &Flag| match flag.setting {
            Setting::On => true,
            Setting::Off => false,
            Setting::Inherited => on.contains(&*flag.name.text),
        };
        let holds = |flag: &Flag| on.contains(&*flag.name.text) == (flag.setting == Setting::On);
        if let ExprKind::Atom(atom) = &expr.kind {
            if let Some((callee, flags)) = flagged_call(atom) {
                let rule = self.indices[callee];
                let is_set = |name: &&str| flags.iter().any(|f| f.name.text == *name && is_on(f));
                let on = self.tested[rule].iter().copied().filter(is_set).collect();
                let name = self.name(Variant { rule, on });
                return Ok(expr.with_kind(ExprKind::Atom(Atom::Name(name))));
            }
            if matches!(atom, Atom::Restriction(Restriction::Guard(flags)) if flags.iter().all(holds))
            {
                return Ok(expr.with_kind(ExprKind::Sequence(Vec::new())));
            }
        }
        expr.map_parts(|part| self.body(part, on))
    }

    fn name(&mut self, variant: Variant<'g>) -> String {
        let written = &self.rules[variant.rule].name.text;
        let words: Vec<&str> = [&**written].into_iter().chain(variant.on.clone()).collect();
        let name = self.variants.entry(variant).or_insert_with(|| {
            let name = self.names.fresh(&words);
            self.names.written.insert(name.clone(), written.clone());
            name
        });
        name.clone()
    }

    /// An item for each variant of the rule that `item` names, or else `item` alone.
    fn all_of(&self, item: &Item) -> Vec<Item> {
        let ItemKind::Name(name) = &item.kind else {
            return vec![item.clone()];
        };
        let Some(&rule) = self.indices.get(name.as_str()) else {
            return vec![item.clone()];
        };
        let variants = self.variants.iter().filter(|(one, _)| one.rule == rule);
        let named = |name: &String| Item {
            kind: ItemKind::Name(name.clone()),
            span: item.span,
        };
        variants.map(|(_, name)| named(name)).collect()
    }
}

/// The rule that `atom` calls with flags, and those flags.
fn flagged_call(atom: &Atom) -> Option<(&str, &[Flag])> {
    match atom {
        Atom::Instance(Instance {
            rule,
            arguments: Arguments::Flags(flags),
        }) => Some((rule, flags)),
        _ => None,
    }
}

fn declares(rule: &Rule, flag: &Flag) -> Result<(), Diagnostic> {
    let Name { text, span } = &flag.name;
    if rule.parameters.flags().iter().any(|own| own.text == *text) {
        return Ok(());
    }
    let name = &rule.name.text;
    Err(Diagnostic::error(format!("`{name}` has no flag `{text}`"))
        .at(*span)
        .label(rule.name.span, "the rule is defined here")
        .help(format!(
            "a rule lists its flags after its name, as in `{name}[{text}]`"
        )))
}
