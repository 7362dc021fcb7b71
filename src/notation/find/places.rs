//! Where a document has its grammar: in the blocks that say so, in other blocks, or in its running text.

use super::{blocks, recognise, repeats, supplement};
use crate::notation::document::block::{Block, Label};
use crate::notation::document::excerpt::Surroundings;
use crate::notation::document::{Document, Passage};
use crate::notation::kind::Notation;
use crate::notation::read::names::ENOUGH_LINKS;
use crate::notation::read::reading::Reading;
use crate::notation::read::registry::has_yacc_sections;
use crate::notation::read::request::{Clue, Request};
use crate::notation::typography::lookalikes::has_colons_equals;
use crate::source::Diagnostic;

/// The places to look in, the likeliest first.
#[derive(Clone, Copy)]
enum Place {
    LabelledBlocks,
    PlainBlocks,
    RunningText,
    ForeignBlocks,
}

struct Found<'a> {
    reading: Reading,
    notation: Notation,
    /// Those that were read.
    blocks: Vec<&'a Block>,
}

impl Found<'_> {
    fn links(&self) -> usize {
        self.reading.links()
    }
}

/// The grammar of the likeliest place that has one, unless another has a much better connected one.
pub(super) fn grammar(
    document: &Document,
    request: Request,
) -> Result<Option<(Reading, Notation)>, Diagnostic> {
    let search = Search { document, request };
    let mut best: Option<Found> = None;
    for place in [
        Place::LabelledBlocks,
        Place::PlainBlocks,
        Place::RunningText,
        Place::ForeignBlocks,
    ] {
        if best
            .as_ref()
            .is_some_and(|best| best.links() >= ENOUGH_LINKS)
        {
            break;
        }
        let found = search.look_in(place, best.as_ref().map_or(&[], |best| &best.blocks))?;
        let wins = |found: &Found| {
            best.as_ref()
                .is_none_or(|best| found.links() > 2 * best.links() + 1)
        };
        best = found.filter(wins).or(best);
    }
    let best = best.map(|best| search.complete(best)).transpose()?;
    Ok(best.map(
        |Found {
             mut reading,
             notation,
             blocks,
         }| {
            reading
                .warnings
                .extend(blocks::left_out(document, &blocks, &reading.grammar.rules));
            (reading, notation)
        },
    ))
}

struct Search<'a> {
    document: &'a Document<'a>,
    request: Request<'a>,
}

impl<'a> Search<'a> {
    /// What `place` holds beside the blocks that are `taken`.
    fn look_in(&self, place: Place, taken: &[&Block]) -> Result<Option<Found<'a>>, Diagnostic> {
        let blocks = |test: fn(Label) -> bool| {
            self.document
                .blocks
                .iter()
                .filter(move |block| test(block.label))
        };
        match place {
            Place::LabelledBlocks => {
                // The name of a notation says more than `grammar` does.
                let mut labelled: Vec<&Block> =
                    blocks(|label| matches!(label, Label::Notation(_))).collect();
                if labelled.is_empty() {
                    labelled.extend(blocks(|label| label == Label::Grammar));
                }
                match labelled.first().map(|first| first.label) {
                    Some(Label::Notation(hint)) => self.read_blocks(labelled, hint),
                    Some(_) => self.read_blocks(labelled, None),
                    None => Ok(None),
                }
            }
            Place::PlainBlocks => self.choose(blocks(|label| label != Label::Foreign).collect()),
            Place::ForeignBlocks => self.choose(blocks(|label| label == Label::Foreign).collect()),
            Place::RunningText => {
                let starts: Vec<usize> = taken.iter().map(|block| block.range.start).collect();
                let is_free = |block: &&Block| starts.binary_search(&block.range.start).is_err();
                self.read_text(
                    blocks(|label| label != Label::Foreign)
                        .filter(is_free)
                        .collect(),
                )
            }
        }
    }

    /// Adds the blocks that define with `::=` what `found` lacks, whatever their labels say.
    ///
    /// They are read apart from the others, as a report may print its tokens in another dialect.
    fn complete(&self, mut found: Found<'a>) -> Result<Found<'a>, Diagnostic> {
        let rules = &found.reading.grammar.rules;
        let needed = blocks::needed(self.document, &found.blocks, rules, self.request.dialect);
        if needed.is_empty() || found.blocks.is_empty() {
            return Ok(found);
        }
        let more = self.read_blocks(needed, None)?;
        if let Some(more) = more.filter(|more| more.reading.sound() > more.reading.misprints.len())
        {
            supplement::add(&mut found.reading, more.reading);
            found.blocks.extend(more.blocks);
        }
        Ok(found)
    }

    fn choose(&self, blocks: Vec<&'a Block>) -> Result<Option<Found<'a>>, Diagnostic> {
        match blocks::grammar_blocks(self.document, &blocks, self.request)? {
            Some((chosen, notation)) => self.read_blocks(chosen, Some(notation)),
            None => Ok(None),
        }
    }

    fn read_blocks(
        &self,
        blocks: Vec<&'a Block>,
        hint: Option<Notation>,
    ) -> Result<Option<Found<'a>>, Diagnostic> {
        let clue = if let Clue::Given(_) = self.request.clue {
            self.request.clue
        } else {
            Clue::Hint(hint)
        };
        self.read(&self.document.join(&blocks), &blocks, clue)
    }

    /// Reads the text outside the blocks, together with `blocks`.
    fn read_text(&self, blocks: Vec<&'a Block>) -> Result<Option<Found<'a>>, Diagnostic> {
        let text = self.document.running_text(&blocks);
        let is_prose = text.excerpt.surroundings == Surroundings::Prose;
        if is_prose
            && matches!(self.request.clue, Clue::Hint(_))
            && !has_colons_equals(text.excerpt.text())
        {
            // Sentences hide the flaws that tell notations apart, and RFCs mostly hold ABNF.
            // An RFC may also hold a yacc file.
            let abnf = self.read(&text, &blocks, Clue::Given(Notation::Abnf))?;
            let yacc = has_yacc_sections(text.excerpt.text())
                .then(|| self.read(&text, &blocks, Clue::Given(Notation::Yacc)));
            let both = [yacc.transpose()?.flatten(), abnf].into_iter().flatten();
            if let Some(found) = both
                .filter(|found| found.reading.certain() > 2)
                .max_by_key(Found::links)
            {
                return Ok(Some(found));
            }
        }
        self.read(&text, &blocks, self.request.clue)
    }

    fn read(
        &self,
        Passage { excerpt, divisions }: &Passage,
        blocks: &[&'a Block],
        clue: Clue,
    ) -> Result<Option<Found<'a>>, Diagnostic> {
        Ok(recognise::best(excerpt, self.request.with_clue(clue))?.map(
            |(mut reading, notation)| {
                if !divisions.is_empty() {
                    repeats::drop_repeats(&mut reading, divisions);
                }
                Found {
                    reading,
                    notation,
                    blocks: blocks.to_vec(),
                }
            },
        ))
    }
}
