//! Drafts an overlay: guesses, from the look of a report's rules, at what the report says in prose.
//!
//! A good guess is written as a declaration or a rule. A mere hint is written as a comment.

mod guess;
mod words;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::survey::{declared, reachable, reachable_up_to};
use super::typography::hidden::spelt_out;
use super::write::written_name;
use crate::grammar::{Atom, Directive, ExprKind, Grammar, likely_spelling};

/// An overlay for `grammar`, which has one rule for each name. `starts` are the user's own choice, if any.
pub(crate) fn draft_overlay(grammar: &Grammar, starts: &[String]) -> String {
    let grammar = &guess::with_sentences_as_prose(grammar);
    let mut draft = Draft {
        grammar,
        out: "// A draft. Check each line against the prose of the report.\n".to_owned(),
    };
    let starts = draft.start(starts);
    let reached = reachable(grammar, starts.iter().copied());
    if draft.declares(Directive::Characters) {
        draft.space(&reached);
    } else {
        draft.tokens(&starts);
        draft.skips(&starts);
        draft.soft();
        draft.precedence(&reached);
    }
    draft.gaps(&reached);
    draft.out
}

/// For how many undefined names a likely spelling is sought.
const MOST_SPELT: usize = 100;

struct Draft<'a> {
    grammar: &'a Grammar,
    out: String,
}

impl<'a> Draft<'a> {
    fn declares(&self, directive: Directive) -> bool {
        self.grammar
            .declarations
            .iter()
            .any(|one| one.directive == directive)
    }

    /// A paragraph of `lines` under a comment, if there are any.
    fn section(&mut self, comment: &str, lines: impl IntoIterator<Item = String>) {
        let lines: String = lines.into_iter().map(|line| line + "\n").collect();
        if !lines.is_empty() {
            self.out += &format!("\n// {comment}\n{lines}");
        }
    }

    fn start(&mut self, chosen: &'a [String]) -> Vec<&'a str> {
        let own: Vec<&str> = declared(self.grammar, Directive::Start).collect();
        if !chosen.is_empty() {
            self.section(
                "The start rule.",
                listed("%start", chosen.iter().map(String::as_str)),
            );
            return chosen.iter().map(String::as_str).collect();
        }
        if !own.is_empty() {
            return own;
        }
        let mut roots = guess::start_rules(self.grammar);
        let others = listed(
            "// Others that no rule uses:",
            roots.drain(1.min(roots.len())..).take(8),
        );
        self.section(
            "The rule that leads to most others.",
            [listed("%start", roots.clone()), others].concat(),
        );
        roots
    }

    fn space(&mut self, reached: &FxHashSet<&str>) {
        let runs = guess::white_space_runs(self.grammar)
            .into_iter()
            .filter(|name| reached.contains(name));
        let lines = if self.declares(Directive::Space) {
            Vec::new()
        } else {
            listed("%space", runs)
        };
        self.section(
            "The rules spell out every character. Where two of these meet, the first takes all white space.",
            lines,
        );
    }

    fn tokens(&mut self, starts: &[&'a str]) {
        if self.declares(Directive::Token) {
            return;
        }
        let mut lexical = guess::lexical_rules(self.grammar);
        lexical.retain(|name| !starts.contains(name));
        let parsed = reachable_up_to(self.grammar, starts.iter().copied(), |name| {
            lexical.contains(name)
        });
        let names = self
            .grammar
            .rules
            .iter()
            .map(|rule| rule.name.text.as_str());
        let tokens = names.filter(|name| lexical.contains(name) && parsed.contains(name));
        self.section(
            "These rules look like tokens: no white space may come within them.",
            listed("%token", tokens),
        );
    }

    fn skips(&mut self, starts: &[&'a str]) {
        if self.declares(Directive::Skip) {
            return;
        }
        let skipped = guess::skipped_rules(self.grammar, starts);
        let has_comment = skipped.iter().any(|name| words::has(name, &["comment"]));
        let hint = (!has_comment).then(|| {
            r"// Add the comments of the language, as in /#[^\n]*/ or %nested in a rule.".to_owned()
        });
        let line = [r"%skip /\s+/".to_owned()]
            .into_iter()
            .chain(skipped.into_iter().map(written_name))
            .collect::<Vec<_>>();
        self.section(
            "What is skipped between tokens.",
            [line.join(" ")].into_iter().chain(hint),
        );
    }

    fn soft(&mut self) {
        if guess::quotes_keywords(self.grammar) && !self.declares(Directive::Soft) {
            let comment = "Keywords are reserved. List those that may be names too, or none to free them all.";
            self.section(comment, ["// %soft".to_owned()]);
        }
    }

    fn precedence(&mut self, reached: &FxHashSet<&str>) {
        if [Directive::Left, Directive::Right, Directive::Nonassoc]
            .into_iter()
            .any(|one| self.declares(one))
        {
            return;
        }
        let rules = self
            .grammar
            .rules
            .iter()
            .filter(|rule| reached.contains(rule.name.text.as_str()));
        for rule in rules
            .filter(|rule| guess::has_binary_operator(rule))
            .take(3)
        {
            let comment = format!(
                "`{}` has operators with no precedence. List them from the loosest on.",
                written_name(&rule.name.text)
            );
            self.section(&comment, [r#"// %left "+" "-""#.to_owned()]);
        }
    }

    /// Sees to the names that have no rule, or one in prose.
    fn gaps(&mut self, reached: &FxHashSet<&str>) {
        let rules = &self.grammar.rules;
        let mut settled: FxHashSet<&str> =
            rules.iter().map(|rule| rule.name.text.as_str()).collect();
        settled.extend(
            [Directive::Keywords, Directive::External, Directive::Indent]
                .into_iter()
                .flat_map(|one| declared(self.grammar, one)),
        );
        // Each name, with the words that the report has for it.
        let mut gaps: IndexMap<&str, Option<&str>> = IndexMap::new();
        for rule in rules
            .iter()
            .filter(|rule| reached.contains(rule.name.text.as_str()))
        {
            let prose = rule.body.atoms().into_iter().find_map(|(atom, _)| {
                if let Atom::Prose(words) = atom {
                    Some(words)
                } else {
                    None
                }
            });
            gaps.extend(prose.map(|words| (rule.name.text.as_str(), Some(words.as_str()))));
            gaps.extend(
                rule.body
                    .names()
                    .into_iter()
                    .filter(|(name, _)| !settled.contains(name))
                    .map(|(name, _)| (name, None)),
            );
        }

        let layout = ["newline", "indent", "dedent"].map(|word| {
            gaps.keys()
                .copied()
                .find(|name| name.eq_ignore_ascii_case(word))
        });
        if let [Some(newline), Some(indent), Some(dedent)] = layout {
            gaps.retain(|name, _| !layout.contains(&Some(name)));
            let line = format!(r#"%indent {newline} {indent} {dedent} "(" ")" "[" "]" "{{" "}}""#);
            self.section(
                "Indentation makes blocks, except within these brackets.",
                [line],
            );
        }

        let tokens: FxHashSet<&str> = declared(self.grammar, Directive::Token).collect();
        let doubtful: FxHashSet<&str> = gaps
            .keys()
            .copied()
            .filter(|name| !tokens.contains(name))
            .take(MOST_SPELT)
            .collect();
        let misspelt = |name: &str| {
            doubtful
                .contains(name)
                .then(|| likely_spelling(name, rules.iter().map(|rule| rule.name.text.as_str())))
                .flatten()
        };
        if !guess::quotes_keywords(self.grammar) {
            let is_keyword = |name: &&str, prose: &mut Option<&str>| {
                prose.is_none()
                    && words::is_like_keyword(name)
                    && (name.len() < 9
                        || !name.contains(char::is_lowercase)
                        || misspelt(name).is_none())
            };
            let keywords: Vec<&str> = gaps
                .extract_if(.., is_keyword)
                .map(|(name, _)| name)
                .collect();
            self.section(
                "These names have no rule, and look like keywords.",
                listed("%keywords", keywords),
            );
        }

        let whole = |name: &str| {
            rules
                .iter()
                .all(|rule| rule.name.text != name || matches!(rule.body.kind, ExprKind::Atom(_)))
        };
        let (mut guessed, mut open) = (Vec::new(), Vec::new());
        for (name, prose) in gaps {
            let remark = match (prose, misspelt(name)) {
                (Some(words), _) => format!("  // {}", spelt_out(words, " ")),
                (None, Some(rule)) if words::usual_body(name).is_none() => {
                    format!("  // or is it `{}`?", written_name(rule))
                }
                (None, _) => String::new(),
            };
            match words::usual_body(name).filter(|_| whole(name)) {
                Some(body) => guessed.push(format!("{} = {body}.{remark}", written_name(name))),
                None => open.push(format!("// {} = /…/ .{remark}", written_name(name))),
            }
        }
        self.section(
            "The report does not define these. They get what is usual for their names.",
            guessed,
        );
        self.section(
            "These need a definition before anything can be parsed.",
            open,
        );
    }
}

/// Lines that each start with `lead` and together hold `names`.
fn listed<'a>(lead: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    const WIDTH: usize = 100;
    let mut lines: Vec<String> = Vec::new();
    for name in names.into_iter().map(written_name) {
        match lines
            .last_mut()
            .filter(|line| line.len() + name.len() < WIDTH)
        {
            Some(line) => *line += &format!(" {name}"),
            None => lines.push(format!("{lead} {name}")),
        }
    }
    lines
}
