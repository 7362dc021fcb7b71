//! Finds the passages of an RFC that start like a rule, and where each of them ends.
//!
//! By RFC 5234 a rule goes on for as long as its lines are indented. Documents are less strict: a
//! rule may have blank lines in it, its lines may lose their indentation, and a sentence may follow
//! at any depth. So what a line holds counts as much as where it stands.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lines::{Head, Sign, Symbols};
use crate::notation::document::excerpt::lines;
use crate::notation::read::abnf::CORE_RULES;
use crate::notation::read::pairs::Kind;

/// A prose value that is still open after so many lines was none.
const MOST_LINES_OF_PROSE: usize = 8;

pub(super) struct Passage {
    pub(super) range: Range<usize>,
    pub(super) sign: Sign,
    pub(super) is_spaced: bool,
    /// Passages with no sentence between them have the same number.
    pub(super) figure: usize,
}

struct Line<'t> {
    range: Range<usize>,
    text: &'t str,
    head: Option<Head<'t>>,
}

impl Line<'_> {
    fn margin(&self) -> usize {
        let blanks = self.text.chars().take_while(|c| c.is_whitespace());
        blanks.map(|c| if c == '\t' { 8 } else { 1 }).sum()
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    fn is_comment(&self) -> bool {
        self.text.trim_start().starts_with(';')
    }

    /// Whether the line defines something that is no name, as `<"> = …` does.
    fn has_other_head(&self) -> bool {
        self.text.split_whitespace().nth(1) == Some("=")
    }
}

/// The passages of `text`, and the names of all that may be rules, in lower case.
pub(super) fn find(text: &str) -> (Vec<Passage>, FxHashSet<String>) {
    let following = text.lines().skip(1).chain([""]);
    let lines: Vec<Line> = lines(text)
        .zip(following)
        .map(|((range, text), next)| Line {
            range,
            text,
            head: Head::of(text, next),
        })
        .collect();
    let heads = lines.iter().filter_map(|line| line.head.as_ref());
    let names = heads.filter(|head| head.is_spaced).map(|head| head.name);
    let names = names.chain(CORE_RULES.map(|(name, _)| name));
    let known: FxHashSet<String> = names.map(str::to_lowercase).collect();

    let mut passages = Vec::new();
    let mut figure = 0;
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        index += 1;
        let Some(head) = &line.head else {
            figure += usize::from(!line.is_blank() && !line.is_comment());
            continue;
        };
        index += Extent::new(line, head, &known).further_lines(&lines[index..]);
        passages.push(Passage {
            range: line.range.start..lines[index - 1].range.end,
            sign: head.sign,
            is_spaced: head.is_spaced,
            figure,
        });
    }
    (passages, known)
}

/// What is known of a rule from its lines so far.
struct Extent<'k> {
    known: &'k FxHashSet<String>,
    margin: usize,
    /// Whether the head is a name alone, whose sign opens the next line.
    awaits_sign: bool,
    open_brackets: usize,
    /// Whether the body is still empty, or ends with a slash.
    is_unfinished: bool,
    /// How many more lines may close a prose value that is open.
    prose_lines_left: usize,
}

impl<'k> Extent<'k> {
    fn new(line: &Line, head: &Head, known: &'k FxHashSet<String>) -> Self {
        let mut extent = Self {
            known,
            margin: line.margin(),
            awaits_sign: !line.text.contains('='),
            open_brackets: 0,
            is_unfinished: true,
            prose_lines_left: 0,
        };
        extent.add(&Symbols::of(head.body));
        extent
    }

    fn add(&mut self, symbols: &Symbols) {
        if symbols.is_empty() {
            return;
        }
        let opened = symbols.count(&[Kind::open_round, Kind::open_square]);
        let closed = symbols.count(&[Kind::close_round, Kind::close_square]);
        self.open_brackets = (self.open_brackets + opened).saturating_sub(closed);
        self.is_unfinished = symbols.is_unfinished();
        if symbols.opens_prose() {
            self.prose_lines_left = MOST_LINES_OF_PROSE;
        }
    }

    /// How many of `lines` belong to the rule.
    fn further_lines(mut self, lines: &[Line]) -> usize {
        let mut count = 0;
        let mut after_gap = false;
        for (index, line) in lines.iter().enumerate() {
            if line.is_blank() {
                after_gap = true;
                self.prose_lines_left = 0;
                continue;
            }
            if std::mem::take(&mut self.awaits_sign) {
                let body = line.text.split_once('=').map_or("", |(_, body)| body);
                self.add(&Symbols::of(body));
            } else if self.prose_lines_left > 0 && line.head.is_none() {
                self.add_prose(line);
            } else if line.is_comment() {
                // A comment after a gap may well speak of the next rule.
                if after_gap {
                    continue;
                }
            } else {
                let symbols = Symbols::of(line.text);
                if !self.goes_on_with(line, &symbols, after_gap) {
                    break;
                }
                self.add(&symbols);
            }
            count = index + 1;
            after_gap = false;
        }
        count
    }

    fn add_prose(&mut self, line: &Line) {
        self.prose_lines_left -= 1;
        if let Some((_, rest)) = line.text.rsplit_once('>') {
            self.prose_lines_left = 0;
            self.add(&Symbols::of(rest));
        }
    }

    fn goes_on_with(&self, line: &Line, symbols: &Symbols, after_gap: bool) -> bool {
        if line.head.is_some() || line.has_other_head() {
            return false;
        }
        let is_indented = line.margin() > self.margin;
        let needs_more = self.is_unfinished || self.open_brackets > 0;
        if is_indented && !after_gap {
            // Whatever stands here is a part of the rule, if only a misprinted one.
            return true;
        }
        if !symbols.is_clean() || symbols.is_sentence(self.known) {
            return false;
        }
        if symbols.continues() {
            return true;
        }
        let mut names = symbols.names();
        let has_known_names = names.all(|name| self.known.contains(&name.to_lowercase()));
        if needs_more {
            return is_indented || has_known_names || !after_gap;
        }
        has_known_names && (is_indented || (!after_gap && line.margin() == self.margin))
    }
}
