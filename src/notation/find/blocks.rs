//! Chooses the blocks of a document that hold its grammar, and reports those that may hold more of it.
//!
//! Examples often read as rules too. They differ from the grammar in that they hardly use each other's
//! names, and in the signs that they are printed with.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::recognise::{attempt, candidates};
use crate::grammar::Rule;
use crate::notation::dialect::Dialect;
use crate::notation::dialect::traits::{Newline, Spellings, Terminals};
use crate::notation::document::Document;
use crate::notation::document::block::{Block, Label};
use crate::notation::kind::Notation;
use crate::notation::read::names::{Names, has_operator};
use crate::notation::read::reading::Reading;
use crate::notation::read::request::Request;
use crate::notation::typography::lookalikes::{COLONS_EQUALS, has_colons_equals};
use crate::notation::typography::spelling::plain_name;
use crate::source::Diagnostic;

/// How a block prints its rules.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Print {
    sign: Option<&'static str>,
    terminator: Option<char>,
}

impl Print {
    fn of(text: &str) -> Self {
        // Where a line is an alternative, a last `;` is a terminal.
        let has_lines = text
            .trim_start()
            .lines()
            .next()
            .is_some_and(|line| line.trim_end().ends_with(':') || line.contains("one of"));
        let terminator = text
            .trim_end()
            .chars()
            .next_back()
            .filter(|c| matches!(c, '.' | ';') && !has_lines);
        Self {
            sign: text.lines().find_map(head).map(|(_, sign)| sign),
            terminator,
        }
    }

    /// The print with the most votes, and of equal ones the first.
    fn usual(votes: impl Iterator<Item = (Self, usize)>) -> Option<Self> {
        let mut totals: IndexMap<Self, usize> = IndexMap::new();
        votes.for_each(|(print, count)| *totals.entry(print).or_default() += count);
        totals
            .into_iter()
            .rev()
            .max_by_key(|&(_, total)| total)
            .map(|(print, _)| print)
    }
}

/// The name and the sign, if `line` starts like a rule of any notation.
pub(super) fn head(line: &str) -> Option<(String, &'static str)> {
    let is_numbered = line.trim_start().starts_with('[');
    let line = line.trim_start_matches(|c: char| {
        c.is_whitespace() || c.is_ascii_digit() || "[]().$<".contains(c)
    });
    let (name, rest) = line.split_at(
        line.find([':', '=', '→', '⩴', '∷', '∶', '≔'])
            .or(line.find("->"))?,
    );
    let mut signs = COLONS_EQUALS
        .into_iter()
        .chain([":=", "∶=", "≔", "=", ":", "→", "->"]);
    let sign = signs.find(|sign| rest.starts_with(sign))?;
    // Papers write `e ∈ Expr ::=`.
    let name = name.split_once('∈').map_or(name, |(name, _)| name);
    let name = name.trim_end();
    let name = match name.strip_suffix('>') {
        Some(name) => plain_name(name),
        // The name of `[28] PASSED TOKENS ::=` has several words too.
        None if is_numbered && has_colons_equals(sign) => plain_name(name),
        None => name.to_owned(),
    };
    (!name.is_empty()
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')))
    .then_some((name, sign))
}

/// One block, read in one notation.
struct Trial<'a> {
    block: &'a Block,
    print: Print,
    reading: Reading,
}

impl Trial<'_> {
    /// Whether the block is mostly rules.
    fn fits(&self) -> bool {
        let reading = &self.reading;
        reading.sound() > reading.skipped / 2 && reading.sound() > reading.misprints.len()
    }

    fn rules(&self) -> &[Rule] {
        &self.reading.grammar.rules
    }
}

/// Those of `blocks` that make the largest and best-connected grammar in one notation, and that notation.
pub(super) fn grammar_blocks<'a>(
    document: &Document,
    blocks: &[&'a Block],
    request: Request,
) -> Result<Option<(Vec<&'a Block>, Notation)>, Diagnostic> {
    let excerpts: Vec<_> = blocks.iter().map(|block| document.excerpt(block)).collect();
    let choose = |notation: Notation, request: Request| -> Result<Choice<'a>, Diagnostic> {
        let mut trials = Vec::new();
        for (&block, excerpt) in blocks.iter().zip(&excerpts) {
            trials.push(Trial {
                block,
                print: Print::of(excerpt.text()),
                reading: attempt(excerpt, notation, request)?,
            });
        }
        Ok(Choice::of(&coherent(&trials), notation))
    };
    let mut best: Option<Choice> = None;
    for notation in candidates(document.join(blocks).excerpt.text(), request.clue) {
        let choice = choose(notation, request)?;
        if choice.merit > best.as_ref().map_or(0, |best| best.merit) {
            best = Some(choice);
        }
    }
    let Some(mut best) = best else {
        return Ok(None);
    };

    // One block holds little evidence of its dialect. Those that were chosen hold enough for a second look.
    let together = attempt(&document.join(&best.blocks).excerpt, best.notation, request)?;
    if together.notation.is_some() && best.blocks.len() < blocks.len() {
        let dialect = &layout(&together.dialect, request.dialect);
        let second = choose(best.notation, Request { dialect, ..request })?;
        if second.merit > best.merit {
            best = second;
        }
    }
    Ok(Some((best.blocks, best.notation)))
}

/// The `settled` traits, and those of the `inferred` ones that say what a rule looks like.
fn layout(inferred: &Dialect, settled: &Dialect) -> Dialect {
    let mut dialect = settled.clone();
    if let Some(signs) = inferred.spellings(Spellings::Defines) {
        dialect.set_spellings(Spellings::Defines, signs.to_vec());
    }
    dialect.set_if_open(inferred.get().unwrap_or(Newline::Space));
    dialect.set_if_open(inferred.get().unwrap_or(Terminals::Quoted));
    dialect
}

/// The blocks that make a grammar in one notation.
struct Choice<'a> {
    blocks: Vec<&'a Block>,
    notation: Notation,
    merit: isize,
}

impl<'a> Choice<'a> {
    fn of(trials: &[&Trial<'a>], notation: Notation) -> Self {
        let names = Names::of(trials.iter().flat_map(|trial| trial.rules()));
        let score: isize = trials.iter().map(|trial| trial.reading.score()).sum();
        Self {
            blocks: trials.iter().map(|trial| trial.block).collect(),
            notation,
            merit: score + (names.defined.len() + 2 * names.links()) as isize,
        }
    }
}

/// The blocks in the print of the best-connected rules, and the others that belong with them.
fn coherent<'t, 'a>(trials: &'t [Trial<'a>]) -> Vec<&'t Trial<'a>> {
    /// Each round follows the names one block further.
    const MOST_ROUNDS: usize = 16;
    let fitting = || trials.iter().filter(|trial| trial.fits());
    let all = Names::of(fitting().flat_map(Trial::rules));
    let votes = |trial: &Trial| {
        trial
            .rules()
            .iter()
            .map(|rule| all.weight(rule))
            .sum::<usize>()
            + trial.reading.certain()
    };
    let Some(print) = Print::usual(fitting().map(|trial| (trial.print, votes(trial)))) else {
        return Vec::new();
    };
    let is_alone = fitting().all(|trial| votes(trial) == 0);
    let is_core =
        |trial: &&Trial| trial.fits() && trial.print == print && (is_alone || votes(trial) > 0);
    let (mut chosen, mut others): (Vec<_>, Vec<_>) = trials.iter().partition(is_core);
    let mut names = Names::of(chosen.iter().flat_map(|trial| trial.rules()));
    for _ in 0..MOST_ROUNDS {
        let belongs = |trial: &mut &Trial| {
            let rules = trial.rules();
            let has_sign = trial.print.sign == print.sign;
            let is_needed = rules.iter().any(|rule| names.lacks(&rule.name.text));
            let is_new = trial.reading.score() > 0
                && !rules
                    .iter()
                    .any(|rule| names.defined.contains(&*rule.name.text));
            let goes_on = rules.iter().any(|rule| names.is_used_by(rule))
                || (is_new && rules.iter().any(has_operator));
            match trial.fits() {
                true => is_needed || (has_sign && goes_on),
                false => is_needed && has_sign && trial.reading.skipped == 0,
            }
        };
        let more: Vec<_> = others.extract_if(.., belongs).collect();
        if more.is_empty() {
            break;
        }
        names.add(more.iter().flat_map(|trial| trial.rules()));
        chosen.extend(more);
    }
    chosen.sort_by_key(|trial| trial.block.range.start);
    chosen
}

/// The blocks beside those that were `read` that define with `::=` a name that `rules` and the overlays lack.
pub(super) fn needed<'a>(
    document: &'a Document,
    read: &[&Block],
    rules: &[Rule],
    settled: &Dialect,
) -> Vec<&'a Block> {
    let names = Names::of(rules);
    let is_needed = |block: &&Block| {
        let mut heads = document.text_of(block).lines().filter_map(head);
        heads.any(|(name, sign)| {
            has_colons_equals(sign) && names.lacks(&name) && !settled.has_symbol(&name)
        })
    };
    unread(document, read).filter(is_needed).collect()
}

fn unread<'a>(
    document: &'a Document,
    read: &[&Block],
) -> impl Iterator<Item = &'a Block> + use<'a> {
    let starts: FxHashSet<usize> = read.iter().map(|block| block.range.start).collect();
    let blocks = document.blocks.iter();
    blocks.filter(move |block| !starts.contains(&block.range.start))
}

/// A warning on the blocks that look like rules, if `rules` were not read from them.
pub(super) fn left_out(document: &Document, read: &[&Block], rules: &[Rule]) -> Option<Diagnostic> {
    const MOST_SHOWN: usize = 3;
    let names = Names::of(rules);
    let print = Print::usual(
        read.iter()
            .map(|block| (Print::of(document.text_of(block)), 1)),
    );
    let looks_like_rules = |block: &&Block| {
        let text = document.text_of(block);
        let heads = || text.lines().filter_map(head);
        let own = Print::of(text);
        let opens_with_rule = text.trim_start().lines().next().and_then(head).is_some();
        let is_alike = own.sign.is_some_and(has_colons_equals)
            || (opens_with_rule && (Some(own) == print || text.contains(" | ")));
        let is_new = heads().any(|(name, _)| !names.defined.contains(&*name));
        let is_needed =
            (opens_with_rule || is_alike) && heads().any(|(name, _)| names.lacks(&name));
        let has_odd_head = text
            .lines()
            .any(|line| has_colons_equals(line) && head(line).is_none());
        is_needed || (block.label != Label::Foreign && ((is_alike && is_new) || has_odd_head))
    };
    let mut places = unread(document, read)
        .filter(looks_like_rules)
        .map(|block| document.first_line(block));
    let warning = Diagnostic::warning("this block looks like rules, but is left out as an example")
        .at(places.next()?);
    let warning = places
        .by_ref()
        .take(MOST_SHOWN - 1)
        .fold(warning, |all, place| all.label(place, "so is this one"));
    let warning = match places.count() {
        0 => warning,
        more => warning.note(format!("so are {more} more")),
    };
    Some(warning.help("`--lines FROM-TO` names the part of the file that holds the grammar"))
}
