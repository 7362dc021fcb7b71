//! Which short cuts a generated module gets, and that choice in words for `elr check`.

use super::descent::{Hindrance, TopDown};
use super::lexer::{self, Contested, FirstBytes};
use super::options::Engine;
use crate::analysis::ll::Obstacle;
use crate::automaton::{Expansion, Network};
use crate::grammar::{RuleId, Syntax};
use crate::lr::LrParser;
use crate::runtime::format::Lexicon;
use crate::source::{Diagnostic, Limit, Limits};

/// A message names at most this many rules.
const MOST_NAMED: usize = 6;

/// The lexer of the first attempt at an input.
pub(super) enum Lexing {
    /// The first byte tells the token, so the descent calls the code of the one token it expects.
    Fused(FirstBytes),
    /// One function finds the longest match of all tokens.
    Quick,
    /// The same, with a function for each mode.
    Modal,
    Tables,
}

impl Lexing {
    pub(super) fn new(lexicon: &Lexicon, top_down: Option<&TopDown>) -> Self {
        let inserts_before_lines = lexicon.insertion.as_ref().is_some_and(|it| it.before_lines);
        if lexicon.has_twins() || inserts_before_lines {
            return Self::Tables;
        }
        if lexicon.has_modes() {
            return if lexicon.has_layout() {
                Self::Tables
            } else {
                Self::Modal
            };
        }
        if lexicon.has_layout() {
            let is_adaptable =
                lexer::skips_alike_everywhere(lexicon) && lexer::has_plain_roles(lexicon);
            return if is_adaptable {
                Self::Quick
            } else {
                Self::Tables
            };
        }
        match top_down {
            Some(top_down) if !top_down.peeks => {
                FirstBytes::new(lexicon).map_or(Self::Quick, Self::Fused)
            }
            _ => Self::Quick,
        }
    }
}

/// The descent of a module, if it has one.
pub(super) fn descent(
    syntax: &Syntax,
    lr_parser: &LrParser,
    lexicon: &Lexicon,
    engine: Engine,
    limits: &Limits,
) -> Result<Option<TopDown>, Diagnostic> {
    if engine != Engine::Ll {
        return Ok(optional_descent(syntax, lr_parser, lexicon, limits).ok());
    }
    if syntax.has_restrictions() {
        let message = "recursive descent cannot be generated for guards and lookahead restrictions";
        return Err(Diagnostic::error(message).help("leave out `--engine ll`"));
    }
    if syntax.has_spellings() {
        let message = "recursive descent cannot be generated for a subtraction among characters";
        return Err(
            Diagnostic::error(message).help("name it with `%token`, or leave out `--engine ll`")
        );
    }
    let network = Network::new(syntax, &Expansion::default(), limits)?;
    let mut steps = limits.budget(Limit::Steps);
    let k = limits.get(Limit::Lookahead).max(1);
    match TopDown::predictive(syntax, &network, limits, &mut steps)? {
        None => Err(Diagnostic::error(format!("the grammar is not ELL({k})"))),
        found => Ok(found),
    }
}

fn optional_descent(
    syntax: &Syntax,
    lr_parser: &LrParser,
    lexicon: &Lexicon,
    limits: &Limits,
) -> Result<TopDown, Hindrance> {
    if syntax.has_restrictions() {
        return Err(Hindrance::Feature("guards and lookahead restrictions"));
    }
    if syntax.has_spellings() {
        return Err(Hindrance::Feature(
            "a subtraction of more than one character",
        ));
    }
    // Whether a token is missing depends on exactly what can follow, which the descent does not know.
    if lexicon
        .insertion
        .as_ref()
        .is_some_and(|it| !it.before.is_empty() || it.before_lines)
    {
        return Err(Hindrance::Feature("`%insert … before`"));
    }
    TopDown::in_front_of(lr_parser, syntax, Contested::new(lexicon), limits)
}

/// Lines that say how the default module would parse, and what keeps it from being faster.
pub(crate) fn describe(
    syntax: &Syntax,
    lr_parser: &LrParser,
    lexicon: &Lexicon,
    limits: &Limits,
) -> String {
    let descent = optional_descent(syntax, lr_parser, lexicon, limits);
    let lexer = match Lexing::new(lexicon, descent.as_ref().ok()) {
        Lexing::Fused(_) => "the lexer fused in",
        Lexing::Quick | Lexing::Modal => "the lexer as code",
        Lexing::Tables => "the lexer's tables",
    };
    match descent {
        Ok(top_down) => {
            let mut text = format!("generated code: recursive descent, with {lexer}\n");
            let merged = top_down.merged_rules();
            if !merged.is_empty() {
                let rules = names(syntax, &merged);
                text += &format!("  and it follows several readings at once in {rules}\n");
            }
            let partners = top_down.partners();
            if !partners.is_empty() {
                let rules = names(syntax, &partners);
                text += &format!(
                    "  and there it reads {rules} as an LR parser does
"
                );
            }
            text
        }
        Err(hindrance) => format!(
            "generated code: the LR tables, with {lexer}\n  and not the faster recursive descent: {}\n",
            reason(syntax, &hindrance)
        ),
    }
}

fn reason(syntax: &Syntax, hindrance: &Hindrance) -> String {
    match hindrance {
        Hindrance::Rules(Obstacle::Undecided(rules)) => {
            let rules = names(syntax, &Vec::from_iter(rules.iter().copied()));
            format!("the next tokens do not decide how to go on in {rules}")
        }
        Hindrance::Rules(Obstacle::HiddenRecursion(rule)) => format!(
            "{} is left-recursive by a call that is not simply the first item of an alternative",
            names(syntax, &[*rule])
        ),
        Hindrance::Rules(Obstacle::Ambiguous(rule)) => {
            format!(
                "{} can match nothing in more than one manner",
                names(syntax, &[*rule])
            )
        }
        Hindrance::Declarations => {
            "a declaration settles a conflict that is not one of operators or of reading on"
                .to_owned()
        }
        Hindrance::Size => "the grammar is too large to find one within the limits".to_owned(),
        Hindrance::Feature(feature) => format!("only the tables know {feature}"),
    }
}

fn names(syntax: &Syntax, rules: &[RuleId]) -> String {
    let named = rules.iter().take(MOST_NAMED);
    let mut names: Vec<_> = named
        .map(|&rule| format!("`{}`", syntax.rules[rule].name.text))
        .collect();
    if rules.len() > MOST_NAMED {
        names.push(format!("{} more", rules.len() - MOST_NAMED));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
