//! What a draft does about the names that have no rule, or only one in prose.
//!
//! Some are keywords, and some have a usual meaning, as `ident` has. The rest get a stand-in that
//! matches nothing, so that the other parts of the grammar can be used at once. That is done only if
//! each start rule then still matches something.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Draft, Topic, listed};
use super::{keywords, words};
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Item, Rule, likely_spelling};
use crate::notation::survey::declared;
use crate::notation::typography::hidden::spelt_out;
use crate::notation::written_name;

/// A regex that matches nothing.
const NOTHING: &str = r"[^\s\S]";

/// For how many undefined names a likely spelling is sought.
const MOST_SPELT: usize = 100;

/// A longer name that is close to the name of a rule is rather a misprint than a keyword.
const LONGEST_KEYWORD: usize = 8;

/// What reports call each of the tokens of `%indent`.
const LAYOUT_WORDS: [&[&str]; 3] = [
    &["newline"],
    &["indent"],
    &["dedent", "outdent", "undent", "unindent"],
];

enum Remedy {
    Layout,
    Keyword,
    /// The body that is usual for the name.
    Usual(&'static str),
    Unknown,
}

struct Gap<'g> {
    /// The rule of the name, if it has one with prose in it.
    rule: Option<&'g Rule>,
    remedy: Remedy,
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
        let is_missing = |place| missing.keys().any(|name| layout_place(name) == Some(place));
        let has_layout = (0..LAYOUT_WORDS.len()).all(is_missing);
        let has_bare_keywords =
            !keywords::are_quoted(grammar) && !grammar.declares(Directive::Characters);
        let tokens: FxHashSet<&str> = declared(grammar, Directive::Token).collect();

        let mut gaps = IndexMap::new();
        for (index, (name, rule)) in missing.into_iter().enumerate() {
            let mut likely = None;
            if index < MOST_SPELT && !tokens.contains(name) {
                likely = likely_spelling(name, grammar.rules.iter().map(|rule| &*rule.name.text));
            }
            let is_misprint = likely.is_some()
                && name.len() > LONGEST_KEYWORD
                && name.contains(char::is_lowercase);
            let is_whole = rule.is_none_or(|rule| matches!(rule.body.kind, ExprKind::Atom(_)));
            let remedy = if has_layout && layout_place(name).is_some() {
                Remedy::Layout
            } else if has_bare_keywords
                && rule.is_none()
                && words::is_like_keyword(name)
                && !is_misprint
            {
                Remedy::Keyword
            } else if is_whole && words::names_end_of_input(name) && is_used_within(grammar, name) {
                // The usual empty body would let that rule end anywhere.
                Remedy::Usual("end-of-input ")
            } else {
                let usual = words::usual_body(name).filter(|_| is_whole);
                usual.map_or(Remedy::Unknown, Remedy::Usual)
            };
            let remark = match (rule.and_then(first_prose), likely, &remedy) {
                (Some(words), ..) => format!("  // {}", spelt_out(words, " ")),
                (None, Some(rule), Remedy::Unknown) => {
                    format!("  // or is it `{}`?", written_name(rule))
                }
                _ => String::new(),
            };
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
        let mut usual = Vec::new();
        let mut unknown = Vec::new();
        for (&name, gap) in self.gaps.iter().filter(|(name, _)| reached.contains(*name)) {
            let head = written_name(name);
            let remark = &gap.remark;
            match gap.remedy {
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

/// The body of `rule` with nothing in the place of its prose, or just nothing.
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
        ExprKind::Atom(atom @ Atom::Prose(_)) => *atom = Atom::Regex(NOTHING.to_owned()),
        ExprKind::Atom(atom) => atom.operands_mut().into_iter().for_each(replace_prose),
        _ => expr.children_mut().into_iter().for_each(replace_prose),
    }
}

/// Which of the tokens of `%indent` has this `name`, if any.
fn layout_place(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    LAYOUT_WORDS
        .iter()
        .position(|words| words.contains(&name.as_str()))
}

/// Whether a rule uses `name` that is no start rule, as some rule uses it in turn.
fn is_used_within(grammar: &Grammar, name: &str) -> bool {
    let uses = |rule: &Rule, name: &str| rule.body.names().iter().any(|(used, _)| *used == name);
    let is_used = |name: &str| grammar.rules.iter().any(|rule| uses(rule, name));
    let mut users = grammar.rules.iter().filter(|rule| uses(rule, name));
    users.any(|rule| is_used(&rule.name.text))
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
