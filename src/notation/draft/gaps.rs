//! What a draft does about the names that have no rule, or only one in prose.
//!
//! For some, `remedy` has a guess: a keyword, say, or the usual meaning of `ident`. The rest get a stand-in that
//! matches nothing, so that the other parts of the grammar can be used at once. That is done only if
//! each start rule then still matches something.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::Described;
use super::remedy::{Habits, Remedy, layout_place};
use super::text::{Draft, Topic, listed};
use crate::grammar::{
    Atom, Definition, Directive, Expr, ExprKind, Grammar, Item, Name, Parameters, Rule,
};
use crate::notation::survey::declared;
use crate::notation::typography::hidden::spelt_out;
use crate::notation::typography::spelling;
use crate::notation::written_name;

/// A regex that matches nothing.
const NOTHING: &str = r"[^\s\S]";

/// For how many undefined names a likely spelling is sought.
const MOST_SPELT: usize = 100;

struct Gap<'g> {
    /// The rule of the name, if it has one with prose in it.
    rule: Option<&'g Rule>,
    remedy: Remedy<'g>,
    /// What the report says of the name, or the rule that it may be a misprint for.
    remark: String,
}

pub(super) struct Gaps<'g> {
    grammar: &'g Grammar,
    gaps: IndexMap<&'g str, Gap<'g>>,
}

impl<'g> Gaps<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let missing = missing_names(grammar);
        let names: Vec<&str> = missing.keys().copied().collect();
        let habits = Habits::new(grammar, &names);
        let tokens: FxHashSet<&str> = declared(grammar, Directive::Token).collect();

        let mut gaps = IndexMap::new();
        for (index, (name, rule)) in missing.into_iter().enumerate() {
            let mut likely = None;
            if index < MOST_SPELT && !tokens.contains(name) {
                likely = habits.likely_rule(name);
            }
            let remedy = habits.remedy(name, rule, likely);
            let remark = remark(rule.and_then(first_prose), likely, &remedy);
            gaps.insert(
                name,
                Gap {
                    rule,
                    remedy,
                    remark,
                },
            );
        }
        Self { grammar, gaps }
    }

    /// The grammar with rules for the misprinted names and for the characters that are described.
    ///
    /// Without them, parts of it seem unused, and words seem not to be made of characters.
    pub(super) fn mended_grammar(&self) -> Grammar {
        let mut mended = self.grammar.clone();
        let Some(span) = mended.rules.first().map(|rule| rule.name.span) else {
            return mended;
        };
        for (&name, gap) in &self.gaps {
            let atom = match &gap.remedy {
                Remedy::Misprint(meant) => Some(Atom::Name((*meant).to_owned())),
                Remedy::Characters { class, .. } => spelling::class(class).ok().map(Atom::Class),
                _ => None,
            };
            let Some(body) = atom.map(|atom| Expr::atom(atom, span)) else {
                continue;
            };
            match mended.rules.iter_mut().find(|rule| rule.name.text == name) {
                Some(rule) => rule.body = body,
                None => mended.rules.push(Rule {
                    name: Name {
                        text: name.to_owned(),
                        span,
                    },
                    parameters: Parameters::None,
                    definition: Definition::Whole,
                    body,
                }),
            }
        }
        mended
    }

    pub(super) fn has_layout(&self) -> bool {
        self.gaps
            .values()
            .any(|gap| matches!(gap.remedy, Remedy::Layout))
    }

    /// The rules that match some input, even if the unknown names and all prose match nothing.
    pub(super) fn usable_rules(&self) -> FxHashSet<&'g str> {
        let rules = &self.grammar.rules;
        let mut users: FxHashMap<&str, Vec<&Rule>> = FxHashMap::default();
        for rule in rules {
            for (name, _) in rule.body.names() {
                users.entry(name).or_default().push(rule);
            }
        }
        let mut usable: FxHashSet<&str> = users.keys().copied().collect();
        for rule in rules {
            usable.remove(&*rule.name.text);
        }
        for (name, gap) in &self.gaps {
            match gap.remedy {
                Remedy::Unknown => usable.remove(name),
                _ => usable.insert(name),
            };
        }
        let mut pending: Vec<&Rule> = rules.iter().collect();
        while let Some(rule) = pending.pop() {
            let matches_something = |atom: &Atom| match atom {
                Atom::Name(name) => usable.contains(&**name),
                _ => !matches!(atom, Atom::Prose(_)),
            };
            if rule.body.has_word(&matches_something) && usable.insert(&rule.name.text) {
                pending.extend(users.get(&*rule.name.text).into_iter().flatten());
            }
        }
        usable
    }

    /// Sees to the gaps that `starts` lead to, which are among the `reached` names.
    pub(super) fn draft(&self, draft: &mut Draft, starts: &[&str], reached: &FxHashSet<&str>) {
        let usable = self.usable_rules();
        let can_do_without = starts.iter().all(|start| usable.contains(start));
        let mut layout = Vec::new();
        let mut keywords = Vec::new();
        let mut misprints = Vec::new();
        let mut usual = Vec::new();
        let mut characters = Vec::new();
        let mut unknown = Vec::new();
        for (&name, gap) in self.gaps.iter().filter(|(name, _)| reached.contains(*name)) {
            let head = written_name(name);
            let remark = &gap.remark;
            match &gap.remedy {
                Remedy::Misprint(meant) => {
                    misprints.push(format!("{head} = {} .", written_name(meant)))
                }
                Remedy::Terminal(text) => usual.push(format!("{head} = \"{text}\" .")),
                Remedy::Characters { class, .. } => {
                    characters.push(format!("{head} = %{class} .{remark}"))
                }
                Remedy::Layout => layout.push(name),
                Remedy::Keyword => keywords.push(name),
                Remedy::Usual(body) => usual.push(format!("{head} = {body}.{remark}")),
                Remedy::Unknown if can_do_without => {
                    unknown.push(format!("{head} = {} .{remark}", stand_in(gap.rule)));
                }
                Remedy::Unknown => unknown.push(format!("// {head} = /…/ .{remark}")),
            }
        }
        let comment = "Indentation makes blocks, except within these brackets.";
        draft.add(Topic::Gaps, comment, indent_line(layout));
        let comment = "These names have no rule, and look like keywords.";
        draft.add(Topic::Gaps, comment, listed("%keywords", keywords));
        let comment = "These names have no rule, and look like misprints.";
        draft.add(Topic::Gaps, comment, misprints);
        let comment = "The report only names or describes these characters.";
        draft.add(Topic::Gaps, comment, characters);
        let comment = "The report does not define these. They get what is usual for their names.";
        draft.add(Topic::Gaps, comment, usual);
        let comment = if can_do_without {
            "These need a definition. Until then they match nothing, so input that has them is rejected."
        } else {
            "These need a definition before anything can be parsed."
        };
        draft.add(Topic::Gaps, comment, unknown);
    }
}

/// The comment behind a guess: what the report says in `prose`, or the `likely` spelling of the name.
fn remark(prose: Option<&str>, likely: Option<&str>, remedy: &Remedy) -> String {
    let mut remarks = Vec::from_iter(prose.map(|words| spelt_out(words, " ").to_string()));
    match (remedy, likely) {
        (Remedy::Unknown, Some(rule)) if prose.is_none() => {
            remarks.push(format!("or is it `{}`?", written_name(rule)));
        }
        (
            Remedy::Characters {
                lacks_quotes: true, ..
            },
            _,
        ) => {
            remarks.push("quotes are left out, as they end a string".to_owned());
        }
        _ => {}
    }
    if remarks.is_empty() {
        return String::new();
    }
    format!("  // {}", remarks.join("; "))
}

/// The names with no rule, and those whose rule has prose in it.
fn missing_names(grammar: &Grammar) -> IndexMap<&str, Option<&Rule>> {
    let mut settled: FxHashSet<&str> = grammar.rules.iter().map(|rule| &*rule.name.text).collect();
    settled.insert(Item::END_OF_INPUT);
    for directive in [Directive::Keywords, Directive::External, Directive::Indent] {
        settled.extend(declared(grammar, directive));
    }
    let mut missing = IndexMap::new();
    for rule in &grammar.rules {
        if first_prose(rule).is_some() {
            missing.insert(rule.name.text.as_str(), Some(rule));
        }
        for (name, _) in rule.body.names() {
            let is_parameter = rule.parameters.symbols().iter().any(|one| one.text == name);
            if !settled.contains(name) && !is_parameter {
                missing.insert(name, None);
            }
        }
    }
    missing
}

fn first_prose(rule: &Rule) -> Option<&str> {
    rule.body
        .all_atoms()
        .into_iter()
        .find_map(|(atom, _)| match atom {
            Atom::Prose(words) => Some(words.as_str()),
            _ => None,
        })
}

/// The body of `rule` with nothing in the place of prose that describes no characters, or just nothing.
fn stand_in(rule: Option<&Rule>) -> String {
    let Some(rule) = rule else {
        return format!("/{NOTHING}/");
    };
    let mut body = rule.body.clone();
    replace_prose(&mut body);
    body.to_string()
}

fn replace_prose(expr: &mut Expr) {
    match &mut expr.kind {
        ExprKind::Atom(Atom::Prose(prose)) => {
            let class = Described::by_prose(prose).map(|described| described.class());
            expr.kind = ExprKind::Atom(Atom::Regex(class.unwrap_or_else(|| NOTHING.to_owned())));
        }
        ExprKind::Atom(atom) => atom.operands_mut().into_iter().for_each(replace_prose),
        _ => expr.children_mut().into_iter().for_each(replace_prose),
    }
}

fn indent_line(mut names: Vec<&str>) -> Option<String> {
    names.sort_by_key(|name| layout_place(name));
    let [newline, indent, dedent] = names[..] else {
        return None;
    };
    Some(format!(
        r#"%indent {newline} {indent} {dedent} "(" ")" "[" "]" "{{" "}}""#
    ))
}

/// `grammar` with prose for each body that is a sentence, and so was read as a row of names.
pub(super) fn with_sentences_as_prose(grammar: &Grammar) -> Grammar {
    const TELLING: [&str; 8] = ["a", "an", "the", "any", "except", "that", "which", "see"];
    let defined: FxHashSet<&str> = grammar.rules.iter().map(|rule| &*rule.name.text).collect();
    let mut plain = grammar.clone();
    for rule in &mut plain.rules {
        let words = rule.body.names();
        let unknown: Vec<&str> = words
            .iter()
            .map(|(word, _)| *word)
            .filter(|word| !defined.contains(word))
            .collect();
        let is_row = rule
            .body
            .items()
            .iter()
            .all(|item| matches!(item.kind, ExprKind::Atom(_)));
        let is_mostly_unknown = unknown.len() > 2 && unknown.len() > words.len() / 2;
        if is_row && is_mostly_unknown && unknown.iter().any(|word| TELLING.contains(word)) {
            rule.body = Expr::atom(Atom::Prose(rule.body.to_string()), rule.body.span);
        }
    }
    plain
}
