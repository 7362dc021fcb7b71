//! Reads the ABNF in an RFC or an Internet-Draft, as text or as XML.
//!
//! An RFC scatters its rules among sentences, formulas and examples, many of which also have the
//! form `name = …`. So reading takes these steps:
//!
//! 1. `outline` gives the text that may hold rules, and the sections that it belongs to.
//! 2. `passages` finds each line that starts like a rule, and the lines that go on with it.
//! 3. `candidates` reads each passage on trial.
//! 4. `sift` tells the grammar from examples, by how the candidates use each other's names.
//! 5. `repeats` keeps each rule once, where the document prints it several times.
//! 6. What is left is read for good. What looks like a rule and is left out gets a warning.

mod candidates;
mod lines;
mod outline;
mod passages;
mod repeats;
mod sift;

use rustc_hash::FxHashSet;

use super::reader::Reader;
use super::reading::Reading;
use super::request::Request;
use super::{abnf, yacc};
use crate::grammar::{Directive, Name, Origin, Outline as Roles};
use crate::notation::dialect::traits::Blanks;
use crate::notation::document::Document;
use crate::notation::roots::Calls;
use crate::source::Diagnostic;
use candidates::Candidate;
use outline::Outline;

/// A warning names so many of the passages that are left out.
const MOST_NAMED: usize = 12;

pub(super) fn read(document: &Document, request: Request) -> Result<Option<Reading>, Diagnostic> {
    let Some(outline) = Outline::of(document) else {
        return Ok(None);
    };
    let candidates = candidates::all(&outline, request)?;
    let sifted = sift::grammar(&candidates);
    let is_given = request.clue.given().is_some();
    if sifted.is_empty() || (!is_given && has_other_notation(document, &sifted, &candidates)) {
        return Ok(None);
    }
    let arranged = repeats::arrange(sifted, &outline.sections);

    let ranges = arranged.rules.iter().map(|rule| rule.passage.range.clone());
    let excerpt = outline.text.select_apart(ranges);
    let mut reader = Reader::asked(&excerpt, request);
    abnf::read_passages(&mut reader)?;
    arranged.rename(&mut reader.reading);
    abnf::interpret(&mut reader, blanks(document, &arranged.rules));
    infer_start(&mut reader, arranged.main_rules);
    reader
        .reading
        .warnings
        .extend(left_out(&candidates, &arranged));
    abnf::add_core_rules(&mut reader.reading)?;
    Ok(Some(reader.reading))
}

/// Whether the few `rules` of ABNF stand beside a larger grammar in BNF, in EBNF or for yacc.
fn has_other_notation(document: &Document, rules: &[&Candidate], all: &[Candidate]) -> bool {
    let text = document.text.text();
    let sound = rules.iter().filter(|rule| !rule.is_flawed).count();
    let is_bnf_head = |line: &&str| line.trim_start().starts_with('<') && line.contains("::=");
    if text.lines().filter(is_bnf_head).count() > 3 * sound {
        return true;
    }
    if text.contains("ABNF") || text.contains("ugmented B") {
        return false;
    }
    let flawed = all
        .iter()
        .filter(|one| one.is_flawed && one.looks_like_rule());
    flawed.count() > sound || yacc::has_sections(text)
}

/// RFC 2616 allows white space that its rules do not show, and so do the RFCs that borrow its notation.
fn blanks(document: &Document, rules: &[&Candidate]) -> Blanks {
    let text = document.text.text();
    let has_bars = rules.iter().any(|rule| rule.has_bar);
    let cites_http = ["2616", "2068"].iter().any(|number| text.contains(number));
    let says_so = text.contains("implied *LWS") || text.contains("implied linear white");
    if has_bars && (says_so || cites_http) {
        Blanks::Skipped
    } else {
        Blanks::Explicit
    }
}

/// An RFC often starts with its smallest rules. Then the start rule is the one of the first `count` that leads furthest.
fn infer_start(reader: &mut Reader, count: usize) {
    let grammar = &reader.reading.grammar;
    let calls = Calls::new(grammar);
    let main_rules = &grammar.rules[..count];
    let mut parsed = main_rules
        .iter()
        .filter(|rule| !Roles::is_token_body(&rule.body));
    let Some(first) = parsed.next() else { return };
    let best = calls.roots().into_iter().find_map(|root| {
        let rule = main_rules.iter().find(|rule| rule.name.text == root.name)?;
        Some((rule, root.reach))
    });
    let start = match best {
        Some((root, reach)) if 2 * calls.reach([first.name.text.as_str()]) <= reach => root,
        _ => first,
    };
    // With no declaration, a misprinted rule at the top would become the start rule.
    if start.name != main_rules[0].name {
        let name: Name = start.name.clone();
        reader.declare_names(Directive::Start, vec![name], Origin::Inferred);
    }
}

/// Names the passages that look like rules and are no part of the grammar.
fn left_out(all: &[Candidate], arranged: &repeats::Arranged) -> Option<Diagnostic> {
    let mut dropped: Vec<&Candidate> = all
        .iter()
        .filter(|one| !arranged.accounts_for(one))
        .collect();
    let like_rules = dropped.iter().copied().filter(|one| one.looks_like_rule());
    let used: FxHashSet<&String> = like_rules.flat_map(|one| &one.uses).collect();
    dropped
        .retain(|one| one.looks_like_rule() || (one.passage.is_spaced && used.contains(&one.key)));
    let first = dropped.first()?;
    let mut names: Vec<String> = Vec::new();
    for candidate in &dropped {
        let name = format!("`{}`", candidate.name.text);
        if names.len() < MOST_NAMED && !names.contains(&name) {
            names.push(name);
        }
    }
    let more = match dropped.len() - names.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let warning = Diagnostic::warning(format!("left out as examples: {}{more}", names.join(", ")));
    Some(warning.at(first.name.span).help(
        "to have such a rule, copy it into an overlay, or name its part of the file with `--lines`",
    ))
}
