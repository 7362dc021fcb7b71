//! Writes a grammar in the notation of a report, and sees to its declarations.
//!
//! A declaration that the notation cannot say becomes a comment at the top, ready for an overlay.

use rustc_hash::FxHashSet;

use super::losses::Losses;
use super::lower::{Level, Lowered, Lowering};
use super::print::Printer;
use super::target::Target;
use super::{precedence, spelling, yacc};
use crate::grammar::{Declaration, Directive, Grammar, ItemKind};
use crate::notation::read::{EXPLICIT_SPACE, Lexis, TERMINALS, w3c_lexis};
use crate::notation::survey::{declared, is_pattern, reachable, reachable_up_to};

/// `grammar` has one rule for each name.
pub(super) fn write(mut grammar: Grammar, target: Target) -> (String, Losses) {
    put_start_rule_first(&mut grammar);
    let mut losses = Losses::default();
    if target == Target::Yacc {
        grammar = precedence::for_bison(&grammar, &mut losses);
    }
    let grammar = &grammar;
    let roles = Roles::new(grammar);
    let mut lowering = Lowering::new(grammar, target, losses);
    let sections = Sections::new(grammar, &roles, target, &mut lowering);
    let mut losses = lowering.losses;

    let mut said = Vec::new();
    let mut comments = Vec::new();
    for declaration in &grammar.declarations {
        if is_said(declaration, grammar, &roles.tokens, target) {
            said.push(declaration);
            continue;
        }
        let what = format!("`%{}`", declaration.directive.name());
        losses.add(
            what,
            "it is kept as a comment, and belongs in an overlay",
            declaration.span,
        );
        comments.push(declaration.to_string());
    }
    if target == Target::Abnf
        && roles.level == Level::Tokens
        && let Some(first) = grammar.rules.first()
    {
        losses.add(
            "that white space is free between tokens",
            "the rules allow none",
            first.name.span,
        );
    }

    let mut out = String::new();
    for comment in comments.iter().chain(&sections.comments) {
        out += &target.comment(comment);
        out.push('\n');
    }
    if !out.is_empty() {
        out.push('\n');
    }
    let printer = Printer {
        target,
        names: &lowering.names,
    };
    out += &match target {
        Target::Yacc => yacc::file(&printer, grammar, &said, &sections.syntax),
        Target::W3c => w3c_file(&printer, grammar, roles.level, &sections),
        _ => printer.rules(&sections.syntax),
    };
    (out, losses)
}

/// That is how a report says which rule is the start.
fn put_start_rule_first(grammar: &mut Grammar) {
    let start = declared(grammar, Directive::Start).last();
    let index = grammar
        .rules
        .iter()
        .position(|rule| Some(rule.name.text.as_str()) == start);
    if let Some(index) = index {
        grammar.rules[..=index].rotate_right(1);
    }
}

/// Which rules belong to the lexer.
struct Roles<'g> {
    /// That of the rules that are parsed.
    level: Level,
    /// The rules that are matched as one token.
    tokens: FxHashSet<&'g str>,
    /// The rules that tokens and skipped text are made of, and those themselves.
    lexical: FxHashSet<&'g str>,
    /// The tokens, and the rules that the parsed ones lead to only through tokens, or not at all.
    only_lexical: FxHashSet<&'g str>,
}

impl<'g> Roles<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let mut directives = grammar.declarations.iter().map(|one| one.directive);
        let level = if directives.any(|one| one == Directive::Characters) {
            Level::Characters
        } else {
            Level::Tokens
        };
        let tokens = token_rules(grammar, level);
        let skipped = declared(grammar, Directive::Skip);
        let lexical = reachable(grammar, tokens.iter().copied().chain(skipped));
        let names = || grammar.rules.iter().map(|rule| rule.name.text.as_str());
        let outside = names().filter(|name| !lexical.contains(name));
        let parsed = reachable_up_to(grammar, outside, |name| tokens.contains(name));
        let only_lexical = names()
            .filter(|name| tokens.contains(name) || !parsed.contains(name))
            .collect();
        Self {
            level,
            tokens,
            lexical,
            only_lexical,
        }
    }

    fn level_of(&self, rule: &str) -> Level {
        if self.lexical.contains(rule) {
            Level::Characters
        } else {
            self.level
        }
    }
}

/// The rules, by where they go in the output.
#[derive(Default)]
struct Sections {
    /// Rules of tokens that the target leaves to its lexer, in the own notation.
    comments: Vec<String>,
    syntax: Vec<Lowered>,
    /// The W3C lists the rules of tokens apart.
    terminals: Vec<Lowered>,
}

impl Sections {
    fn new(grammar: &Grammar, roles: &Roles, target: Target, lowering: &mut Lowering) -> Self {
        let mut sections = Self::default();
        for rule in &grammar.rules {
            let name = rule.name.text.as_str();
            let span = rule.name.span;
            let is_lexical = roles.only_lexical.contains(name);
            if is_lexical && target.has_lexer() {
                lowering.losses.add(
                    "how a token is spelt",
                    "its rule is kept as a comment",
                    span,
                );
                sections
                    .comments
                    .push(format!("{} = {} .", spelling::name(name), rule.body));
            } else if is_lexical && target == Target::W3c {
                sections
                    .terminals
                    .extend(lowering.rule(rule, roles.level_of(name)));
            } else {
                if is_pattern(&rule.body) && roles.tokens.contains(name) && target != Target::Abnf {
                    let what = "that a rule with a regex is one token";
                    lowering
                        .losses
                        .add(what, "its characters are spelt out", span);
                }
                sections
                    .syntax
                    .extend(lowering.rule(rule, roles.level_of(name)));
            }
        }
        sections
    }
}

/// The reader of this notation guesses which rules are tokens. Marks keep it from guessing wrongly.
fn w3c_file(printer: &Printer, grammar: &Grammar, level: Level, sections: &Sections) -> String {
    let guess = w3c_lexis(grammar, None);
    let mut out = String::new();
    if level == Level::Characters && !matches!(guess, Lexis::Characters(_)) {
        out += &format!("{EXPLICIT_SPACE}\n");
    }
    out += &printer.rules(&sections.syntax);
    let guesses_no_tokens = matches!(guess, Lexis::Tokens(guessed) if guessed.is_empty());
    if !sections.terminals.is_empty() || (level == Level::Tokens && !guesses_no_tokens) {
        out += &format!("\n{TERMINALS}\n{}", printer.rules(&sections.terminals));
    }
    out
}

/// The rules that are matched as one token.
fn token_rules(grammar: &Grammar, level: Level) -> FxHashSet<&str> {
    let named: FxHashSet<&str> = declared(grammar, Directive::Token).collect();
    let rules = grammar.rules.iter().filter(|rule| {
        named.contains(rule.name.text.as_str())
            || (is_pattern(&rule.body) && level == Level::Tokens)
    });
    rules.map(|rule| rule.name.text.as_str()).collect()
}

/// Whether the output says what `declaration` does.
fn is_said(
    declaration: &Declaration,
    grammar: &Grammar,
    tokens: &FxHashSet<&str>,
    target: Target,
) -> bool {
    let is_rule = |name: &String| grammar.rules.iter().any(|rule| rule.name.text == *name);
    let names_no_rule = || {
        declaration.items.iter().all(|item| match &item.kind {
            ItemKind::Name(name) => !is_rule(name) || tokens.contains(name.as_str()),
            kind => matches!(kind, ItemKind::Literal(_)),
        })
    };
    match declaration.directive {
        Directive::Start => declaration.items.len() == 1,
        Directive::Characters => matches!(target, Target::Abnf | Target::W3c),
        Directive::Token => matches!(target, Target::W3c | Target::Pgen | Target::Yacc),
        Directive::Shift | Directive::Glr => target == Target::Yacc && declaration.items.is_empty(),
        Directive::External => target.has_lexer(),
        Directive::Left | Directive::Right | Directive::Nonassoc | Directive::Precedence => {
            target == Target::Yacc && names_no_rule()
        }
        _ => false,
    }
}
