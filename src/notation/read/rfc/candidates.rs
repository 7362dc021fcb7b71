//! Reads each passage on trial, and notes what speaks for it as a rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{Sign, Symbols};
use super::outline::Outline;
use super::passages::{self, Passage};
use crate::grammar::{Atom, Definition, Name, Rule};
use crate::notation::read::abnf;
use crate::notation::read::pairs::Kind;
use crate::notation::read::reader::Reader;
use crate::notation::read::request::Request;
use crate::source::Diagnostic;

/// So many rules with marks of ABNF show that a document writes it with `::=` or `:=`.
const FEWEST_WITH_OTHER_SIGN: usize = 2;

pub(super) struct Candidate {
    pub(super) passage: Passage,
    pub(super) name: Name,
    /// The name in lower case, as are those in `uses`.
    pub(super) key: String,
    pub(super) definition: Definition,
    pub(super) section: usize,
    pub(super) uses: Vec<String>,
    /// The body without its layout and its comments.
    pub(super) spelling: String,
    /// Whether the body has a misprint, or is a sentence.
    pub(super) is_flawed: bool,
    pub(super) has_bar: bool,
    has_terminal: bool,
    /// Whether it has a choice, an option or a repetition.
    has_operator: bool,
    /// Whether it has what hardly anything but ABNF has: a code, a core rule, a repetition, `=/`,
    /// the name of another rule with hyphens, or prose that cites an RFC.
    has_mark: bool,
}

impl Candidate {
    /// Whether the body alone shows that this is a rule, and no formula or value.
    pub(super) fn is_convincing(&self) -> bool {
        let is_composed = self.has_operator || !self.uses.is_empty();
        !self.is_flawed && (self.has_mark || (self.has_terminal && is_composed))
    }

    /// Whether a reader of the document could take this for a rule.
    pub(super) fn looks_like_rule(&self) -> bool {
        let has_signs = match self.is_flawed {
            true => self.has_terminal && self.has_operator,
            false => self.has_terminal || (self.key.len() > 2 && !self.key.contains('_')),
        };
        self.passage.is_spaced && has_signs
    }
}

/// The candidates in the order of the document.
pub(super) fn all(outline: &Outline, request: Request) -> Result<Vec<Candidate>, Diagnostic> {
    let (passages, known) = passages::find(outline.text.text());
    let mut candidates = Vec::new();
    for passage in passages {
        candidates.extend(candidate(passage, outline, &known, request)?);
    }
    keep_spellings_apart(&mut candidates);
    let has_other_sign = |one: &Candidate| one.passage.sign == Sign::ColonEquals;
    let is_abnf = |one: &&Candidate| {
        let has_slash = one.spelling.contains(" / ") && one.has_terminal;
        one.is_convincing() && !one.has_bar && (has_slash || one.spelling.contains("* "))
    };
    let with_other_sign = candidates.iter().filter(|one| has_other_sign(one));
    if with_other_sign.filter(is_abnf).count() < FEWEST_WITH_OTHER_SIGN {
        candidates.retain(|one| !has_other_sign(one));
    }
    Ok(candidates)
}

/// Gives a key of its own to each rule whose name differs from an earlier one only in case.
fn keep_spellings_apart(candidates: &mut [Candidate]) {
    let mut first_spellings: FxHashMap<String, String> = FxHashMap::default();
    let is_definition = |one: &&mut Candidate| {
        one.definition == Definition::Whole && one.passage.is_spaced && !one.is_flawed
    };
    for candidate in candidates.iter_mut().filter(is_definition) {
        let name = &candidate.name.text;
        let first = first_spellings.entry(candidate.key.clone());
        if first.or_insert_with(|| name.clone()) != name {
            candidate.key = format!("{} as {name}", candidate.key);
        }
    }
}

fn candidate(
    passage: Passage,
    outline: &Outline,
    known: &FxHashSet<String>,
    request: Request,
) -> Result<Option<Candidate>, Diagnostic> {
    let excerpt = outline.text.select([passage.range.clone()], "");
    let mut reader = Reader::asked(&excerpt, request);
    abnf::read_passages(&mut reader)?;
    let Some(rule) = reader.reading.grammar.rules.pop() else {
        return Ok(None);
    };
    let (_, body) = excerpt.text().split_once('=').unwrap_or_default();
    let body = body.strip_prefix('/').unwrap_or(body);
    let symbols = Symbols::of(body);
    let has = |kinds: &[Kind]| symbols.count(kinds) > 0;
    let mut uses: Vec<String> = symbols.names().map(str::to_lowercase).collect();
    let has_misprint = !reader.reading.misprints.is_empty();
    if !has_misprint {
        uses.extend(names_in_prose(&rule, known));
    }
    let has_code = has(&[Kind::abnf_codes, Kind::abnf_range]) && body.contains('%');
    let has_repetition = has(&[Kind::comma_list]) || has_prefix_star(body);
    let key = rule.name.text.to_lowercase();
    // In a formula, a hyphen would be a minus.
    let is_tie = |name: &String| {
        *name != key && known.contains(name) && (name.contains('-') || key.contains('-'))
    };
    let has_mark = has_code
        || has_repetition
        || symbols.names().any(is_printed_core_rule)
        || rule.definition == Definition::Extension
        || uses.iter().any(is_tie)
        || (has(&[Kind::prose_value]) && body.contains("RFC"));
    Ok(Some(Candidate {
        key,
        section: outline.section_at(rule.name.span.start),
        name: rule.name,
        definition: rule.definition,
        spelling: symbols.spelling(),
        is_flawed: has_misprint || symbols.is_sentence(known),
        has_bar: has(&[Kind::bar]),
        has_terminal: has_code || has(&TERMINALS),
        has_operator: has_repetition || has(&[Kind::slash, Kind::bar, Kind::open_square]),
        has_mark,
        uses,
        passage,
    }))
}

/// The rules that the prose values of `rule` speak of, as in `<any CHAR except CTLs>`.
fn names_in_prose(rule: &Rule, known: &FxHashSet<String>) -> Vec<String> {
    let mut names = Vec::new();
    for (atom, _) in rule.body.atoms() {
        let Atom::Prose(prose) = atom else { continue };
        // Words in lower case are rather English than names, unless they stand alone.
        let is_name =
            |word: &&str| word.starts_with(char::is_uppercase) || word.len() == prose.len();
        for word in prose.split([' ', ',']).filter(is_name) {
            let forms = [word, word.trim_end_matches('s')].map(str::to_lowercase);
            names.extend(forms.into_iter().find(|name| known.contains(name)));
        }
    }
    names
}

const TERMINALS: [Kind; 5] = [
    Kind::abnf_string,
    Kind::exact_string,
    Kind::foreign_string,
    Kind::quote_in_angles,
    Kind::prose_value,
];

fn is_printed_core_rule(name: &str) -> bool {
    abnf::CORE_RULES.iter().any(|(core, _)| *core == name)
}

/// Whether `body` has a repetition such as `*name` or `1*(`, which is not how a product is written.
fn has_prefix_star(body: &str) -> bool {
    let code = body
        .lines()
        .map(|line| line.split(" ;").next().unwrap_or(line));
    code.flat_map(str::split_whitespace).any(|word| {
        let word = word.trim_start_matches(['(', '[']);
        let element = word.trim_start_matches(['0', '1']).strip_prefix('*');
        let element = element.map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        element.is_some_and(|element| !element.is_empty())
    })
}
