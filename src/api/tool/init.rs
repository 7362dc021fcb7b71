//! `elr init`: drafts an overlay, and tries it out.
//!
//! The look of the rules gives the first draft. What only a trial can show is settled here: which
//! RFCs define the missing names, whether the guessed tokens work, and whether the parser has to fork.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::api::layers::{Request, read_layers};
use crate::api::{Error, Written};
use crate::grammar::{self, Directive, Gap, Importer};
use crate::notation::citations::{Citations, Lead, Rfc};
use crate::notation::{self, Draft, Notation, Topic, listed};
use crate::source::{FileId, Limit, Sources};

/// The rules of an imported RFC may need another RFC. This is followed so many times.
const MOST_IMPORT_ROUNDS: usize = 4;

/// Finding out whether a grammar has conflicts gets this part of the steps.
const TRIAL_SHARE: usize = 8;

const NEXT_STEPS: &str = "
// Next, see what is left to settle with `elr check GRAMMAR --with THIS-FILE`, try it on real input with
// `elr parse`, and write a module with `elr generate GRAMMAR --with THIS-FILE --tree compact`.
";

enum Trial {
    Deterministic,
    HasConflicts,
    /// The search for conflicts has reached its share of the steps.
    TooLarge,
    /// With the first error.
    Fails(String),
}

/// The names that each RFC should supply.
type Wanted = IndexMap<Rfc, Vec<String>>;

impl Written {
    /// An overlay that says what the grammar seems to leave to prose.
    pub(crate) fn draft_overlay(&self) -> Result<String, Error> {
        let mut search = RfcSearch::new(self);
        let completed = search.run()?;
        let mut draft = self.context.run(|| {
            let mut grammar = completed.grammar.clone();
            if !self.options.starts.is_empty() {
                notation::settle_starts(&mut grammar, &self.options.starts)?;
            }
            let report = &self.context.sources.file(self.base.file).text;
            Ok(notation::draft_overlay(
                &grammar,
                &self.options.starts,
                report,
            ))
        })?;
        search.add_to(&mut draft);
        self.make_it_work(&mut draft);
        Ok(format!("{draft}{NEXT_STEPS}"))
    }

    /// Takes back the guesses that fail, and asks for a generalised parser if there is no other.
    fn make_it_work(&self, draft: &mut Draft) {
        let mut trial = self.try_out(draft);
        if draft.has(Topic::Space) && !matches!(trial, Trial::Deterministic) {
            // `%space` narrows the language a little, which only a deterministic parser is worth.
            draft.remove(Topic::Space);
            trial = self.try_out(draft);
        }
        if let Trial::Fails(reason) = &trial
            && draft.has(Topic::Tokens)
        {
            let mut plainer = draft.clone();
            plainer.comment_out(Topic::Tokens, reason);
            let second_trial = self.try_out(&plainer);
            if !matches!(second_trial, Trial::Fails(_)) {
                *draft = plainer;
                trial = second_trial;
            }
        }
        if let Trial::Fails(reason) = &trial {
            let comment = "The grammar does not work with this draft yet. `elr check` shows the place of this fault:";
            draft.add(Topic::Faults, comment, [format!("// {reason}")]);
        }
        let comment = match trial {
            Trial::HasConflicts => {
                "The rules have conflicts, so the parser follows each choice, and picks one of the trees.\n\
                Without this line, `elr check` explains the conflicts."
            }
            Trial::TooLarge => {
                "The grammar is too large to look for conflicts here. This line makes the parser take any.\n\
                Without it, `elr check` says whether there are some."
            }
            Trial::Deterministic | Trial::Fails(_) => return,
        };
        if !self.grammar.declares(Directive::Glr) {
            draft.add(Topic::Engine, comment, ["%glr".to_owned()]);
        }
    }

    fn try_out(&self, draft: &Draft) -> Trial {
        let resolved = self
            .with_overlay(&draft.to_string())
            .and_then(|mut written| {
                let limits = &mut written.context.limits;
                limits.set(Limit::Steps, limits.get(Limit::Steps) / TRIAL_SHARE);
                written.resolve()
            });
        let grammar = match resolved {
            Ok(grammar) => grammar,
            Err(error) => {
                let last = error.diagnostics().last();
                return Trial::Fails(
                    last.map(|fault| fault.message().to_owned())
                        .unwrap_or_default(),
                );
            }
        };
        match grammar
            .context()
            .run(|| Ok(grammar.checked()?.is_deterministic()))
        {
            Ok(true) => Trial::Deterministic,
            Ok(false) => Trial::HasConflicts,
            Err(_) => Trial::TooLarge,
        }
    }

    /// The same files, with one more overlay that has this `text`.
    fn with_overlay(&self, text: &str) -> Result<Self, Error> {
        let mut written = self.clone();
        let mut sources = Sources::clone(&self.context.sources);
        written.overlays.push(sources.add("the draft", text));
        written.options.deny_warnings = false;
        let limits = &self.context.limits;
        let layers = self.context.run(|| {
            read_layers(
                &mut sources,
                self.base,
                &written.overlays,
                limits,
                &mut Vec::new(),
            )
        })?;
        written.context.sources = sources.into();
        written.grammar = layers.grammar;
        written.extended = layers.extended;
        Ok(written)
    }
}

/// Looks for the RFCs that define what a grammar lacks.
struct RfcSearch<'w> {
    written: &'w Written,
    /// The grammars of the RFCs that have been looked for beside the grammar's file.
    donors: FxHashMap<Rfc, Option<grammar::Grammar>>,
    /// Names that an RFC at hand defines.
    found: Wanted,
    /// Names beside which an RFC is cited that is not at hand.
    cited: Wanted,
}

impl<'w> RfcSearch<'w> {
    fn new(written: &'w Written) -> Self {
        Self {
            written,
            donors: FxHashMap::default(),
            found: Wanted::new(),
            cited: Wanted::new(),
        }
    }

    /// Gives the grammar with all that could be imported.
    fn run(&mut self) -> Result<Written, Error> {
        let mut completed = self.written.clone();
        if completed.notation != Notation::Abnf {
            return Ok(completed);
        }
        for _ in 0..MOST_IMPORT_ROUNDS {
            self.cited.clear();
            if !self.look_up_gaps(&completed) {
                break;
            }
            let lines = import_lines("%import", &self.found);
            completed = self.written.with_overlay(&lines.join("\n"))?;
        }
        Ok(completed)
    }

    /// Notes an RFC for each gap of `written` that has one. Tells whether any of those is at hand.
    fn look_up_gaps(&mut self, written: &Written) -> bool {
        let importer = Importer {
            grammar: written.grammar.clone(),
            extended: written.extended.clone(),
        };
        let mut citations: FxHashMap<FileId, Citations> = FxHashMap::default();
        let mut has_found = false;
        for gap in importer.gaps() {
            let name = gap.name.text.clone();
            if self.found.values().any(|names| names.contains(&name)) {
                continue;
            }
            let file = gap.name.span.file;
            let text = &written.context.sources.file(file).text;
            let citations = citations
                .entry(file)
                .or_insert_with(|| Citations::new(text));
            let leads = citations.leads(&name);
            if let Some(lead) = leads.iter().find(|lead| self.defines(lead, &gap)) {
                self.found.entry(lead.rfc).or_default().push(name);
                has_found = true;
            } else if let Some(lead) = leads.first().filter(|lead| lead.is_near)
                && self.donor(lead.rfc).is_none()
            {
                self.cited.entry(lead.rfc).or_default().push(name);
            }
        }
        has_found
    }

    fn defines(&mut self, lead: &Lead, gap: &Gap) -> bool {
        self.donor(lead.rfc)
            .is_some_and(|donor| gap.rule_in(donor).is_some())
    }

    fn donor(&mut self, rfc: Rfc) -> Option<&grammar::Grammar> {
        let written = self.written;
        self.donors
            .entry(rfc)
            .or_insert_with(|| read_rfc(written, rfc))
            .as_ref()
    }

    fn add_to(&self, draft: &mut Draft) {
        let comment = "Other RFCs define these names. Each is the nearest cited RFC that has a rule for the name.";
        draft.add(
            Topic::Imports,
            comment,
            import_lines("%import", &self.found),
        );
        let comment = "The report cites these RFCs beside names that it does not define. Put the files beside it, and draft again.";
        draft.add(
            Topic::Imports,
            comment,
            import_lines("// %import", &self.cited),
        );
    }
}

/// The ABNF of `rfc`, if its file lies beside the grammar's.
fn read_rfc(written: &Written, rfc: Rfc) -> Option<grammar::Grammar> {
    let context = &written.context;
    let path = context
        .sources
        .path_beside(written.base.file, &rfc.file_name());
    if context.sources.is_at(written.base.file, &path) {
        return None;
    }
    let layers = context.run(|| {
        let mut sources = Sources::default();
        let request = Request::whole(sources.open(&path, &context.limits)?);
        read_layers(&mut sources, request, &[], &context.limits, &mut Vec::new())
    });
    let layers = layers
        .ok()
        .filter(|layers| layers.notation == Notation::Abnf)?;
    Some(layers.grammar)
}

fn import_lines(directive: &str, wanted: &Wanted) -> Vec<String> {
    let lines = |(rfc, names): (&Rfc, &Vec<String>)| {
        let lead = format!("{directive} \"{}\"", rfc.file_name());
        listed(&lead, names.iter().map(String::as_str))
    };
    wanted.iter().flat_map(lines).collect()
}
