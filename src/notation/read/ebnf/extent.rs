//! Where a rule with no terminator ends, and what becomes of the text around the rules.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::conventions::Conventions;
use super::lexemes::{self, BARS, is_quote, is_word_character};
use super::scan::{PrintedRule, Scan};
use super::token::{Gap, Kind, Token, stands_alone};
use super::vocabulary::Vocabulary;
use crate::notation::document::excerpt::{Surroundings, lines};
use crate::notation::read::reader::Reader;
use crate::notation::read::reading::Misprint;
use crate::notation::typography::lookalikes::has_colons_equals;
use crate::source::Diagnostic;

/// Cuts off the text that follows each rule, and takes comments and page headers out of the rules.
pub(super) fn trim(
    scan: &mut Scan,
    surroundings: Surroundings,
    conventions: &Conventions,
    vocabulary: &Vocabulary,
) {
    let layout = Layout {
        among_prose: surroundings == Surroundings::Prose,
        // Where terminals have no quotes, any sentence would read as symbols.
        ends_at_margin: !conventions.has_lines()
            && (conventions.defines_with(":")
                || conventions.has_angled_names
                || !conventions.is_quoted()),
        has_colon: conventions.defines_with(":"),
        has_bare_lines: conventions.has_bare_lines(),
        vocabulary,
    };
    let ended = scan.rules.iter().filter(|rule| rule.terminator.is_some());
    let is_terminated = 2 * ended.count() > scan.rules.len();
    for rule in &mut scan.rules {
        if !(is_terminated && rule.terminator.is_some())
            && let Some(end) = layout.end(rule)
        {
            let last = rule.tokens.last().map_or(0, Token::end);
            scan.strays.push(rule.tokens[end].start..last);
            rule.tokens.truncate(end);
            rule.terminator = None;
        }
        let tokens = std::mem::take(&mut rule.tokens);
        let is_kept = |&index: &usize| match tokens[index] {
            Token {
                kind: Kind::Remark,
                text,
                ..
            } if text.starts_with("/*") || text.starts_with("(*") => stands_alone(&tokens, index),
            // A comment to the end of the line often only stands above the first alternative.
            Token {
                kind: Kind::Remark, ..
            } => tokens.len() == 1,
            _ => true,
        };
        rule.tokens = (0..tokens.len())
            .filter(is_kept)
            .map(|index| tokens[index])
            .collect();
    }
    scan.strays.sort_by_key(|stray| stray.start);
}

struct Layout<'v> {
    among_prose: bool,
    /// Whether a line that is not indented ends the rule even with no blank line before it.
    ends_at_margin: bool,
    has_colon: bool,
    has_bare_lines: bool,
    vocabulary: &'v Vocabulary<'v>,
}

impl Layout<'_> {
    /// The first token that is no part of `rule`.
    fn end(&self, rule: &PrintedRule) -> Option<usize> {
        let mut depth = 0usize;
        let mut is_unfinished = false;
        for (index, token) in rule.tokens.iter().enumerate() {
            let goes_on = matches!(token.kind, Kind::Bar | Kind::Close(_)) && !self.has_bare_lines;
            if let Gap::Line {
                indentation,
                after_blank_line,
            } = token.gap
                && !goes_on
                && !is_unfinished
            {
                let is_indented = indentation > rule.margin;
                let has_body = index > 0 && depth == 0;
                let ends = if after_blank_line {
                    // A page may set the body as a paragraph of its own.
                    let is_body = index == 0 && self.among_prose && self.has_colon;
                    !(is_indented || is_body) || (self.among_prose && has_body)
                } else {
                    self.ends_at_margin && !is_indented && has_body && !self.is_symbol(token)
                };
                if ends {
                    return Some(index);
                }
            }
            match token.kind {
                Kind::Open(_) if !self.has_bare_lines => depth += 1,
                Kind::Close(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
            // Alone, a bar or a bracket is the terminal that the rule names.
            let asks_for_more = matches!(token.kind, Kind::Bar | Kind::Open(_));
            is_unfinished = asks_for_more && index > 0 && !self.has_bare_lines;
        }
        None
    }

    /// Whether no sentence starts with `token`.
    fn is_symbol(&self, token: &Token) -> bool {
        match token.kind {
            Kind::Word => self.vocabulary.is_defined(token.text) && token.text.contains(['-', '_']),
            Kind::Number | Kind::Sign | Kind::Dots => false,
            _ => true,
        }
    }
}

/// Takes out what only has the head of a rule, as `Note:` or `Example:` have, and says how many those are.
pub(super) fn drop_labels(scan: &mut Scan, text: &str) -> usize {
    let name = |rule: &PrintedRule| &text[rule.head.name.clone()];
    let defined: FxHashSet<&str> = scan.rules.iter().map(name).collect();
    let used: FxHashSet<&str> = scan.tokens().map(|token| token.text).collect();
    let count = scan.rules.len();
    scan.rules.retain(|rule| {
        let is_sentence =
            rule.tokens.len() > 3 && rule.tokens.last().is_some_and(|last| last.text == ".");
        let names = rule
            .tokens
            .iter()
            .filter(|token| defined.contains(token.text))
            .count();
        let is_label = is_sentence && 3 * names < rule.tokens.len() && !used.contains(name(rule));
        !rule.tokens.is_empty() && !is_label
    });
    count - scan.rules.len()
}

/// Takes the lines out of the rules that a page break has put there, as in text copied from a PDF.
pub(super) fn drop_page_headers(reader: &mut Reader, scan: &mut Scan) {
    let text = reader.excerpt.text();
    let mut dropped = Vec::new();
    for rule in &mut scan.rules {
        let mut kept = Vec::new();
        for line in rule.tokens.chunk_by(|_, next| !next.starts_line()) {
            let range = line[0].start..line[line.len() - 1].end();
            if line[0].starts_line() && is_page_header(&text[range.clone()]) {
                dropped.push(range);
            } else {
                kept.extend_from_slice(line);
            }
        }
        rule.tokens = kept;
    }
    if let Some(first) = dropped.first() {
        let mut warning = Diagnostic::warning("this line is taken for a heading, and left out")
            .at(reader.excerpt.span(first.clone()));
        if dropped.len() > 1 {
            warning = warning.note(format!("so are {} more", dropped.len() - 1));
        }
        reader.warn(warning);
    }
}

fn is_page_header(line: &str) -> bool {
    const SHORTEST_PAGE_NUMBER: usize = 3;
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_section = first.split_once('.').is_some_and(|(chapter, sections)| {
        (chapter.len() == 1 || is_number(chapter)) && sections.split('.').all(is_number)
    });
    let is_title = rest.trim_start().starts_with(char::is_uppercase);
    (is_section && is_title)
        || (is_number(line) && line.len() >= SHORTEST_PAGE_NUMBER)
        || (first == "Annex" && is_title)
        || (line.len() > 2 && ["§", "©", "ISO/IEC"].iter().any(|mark| line.contains(mark)))
}

/// Notes the lines outside the rules. A title or a sentence needs no warning, but a piece of a rule does.
pub(super) fn account_for_strays(reader: &mut Reader, scan: &Scan, vocabulary: &Vocabulary) {
    let text = reader.excerpt.text();
    let first_rule = scan.rules.first().map_or(text.len(), |rule| rule.head.end);
    for stray in &scan.strays {
        reader.reading.skipped += 1;
        let before = text[..stray.start].trim_end_matches(super::heads::is_blank);
        let follows_rule = stray.start > first_rule && !before.ends_with('\n');
        let is_suspect = |(range, line): &(Range<usize>, &str)| {
            let opens_stray = range.start == 0;
            (opens_stray && (follows_rule || opens_like_rule(line, stray.start > first_rule)))
                || is_mostly_symbols(line, vocabulary)
        };
        let Some((range, line)) = lines(&text[stray.clone()]).find(is_suspect) else {
            continue;
        };
        let start = stray.start + range.start + (line.len() - line.trim_start().len());
        let error = if line.starts_with("/*") || line.starts_with("(*") {
            Diagnostic::error("this comment is never closed")
                .at(reader.excerpt.span(start..start + 2))
        } else {
            let span = reader.excerpt.span(start..start + line.trim().len());
            Diagnostic::error("this text belongs to no rule").at(span)
        };
        reader
            .reading
            .misprints
            .push(Misprint { rule: None, error });
    }
}

fn opens_like_rule(line: &str, within_grammar: bool) -> bool {
    let is_piece = line.contains('"') || line.starts_with(['\'', '(', '{', '/']);
    line.contains(BARS)
        || line.contains(" = ")
        || has_colons_equals(line)
        || line.starts_with('%')
        || line.starts_with("/*")
        || line.starts_with("(*")
        || (within_grammar && is_piece)
}

/// Whether most of what stands between the blanks of `line` is literals, names of rules and bars.
fn is_mostly_symbols(line: &str, vocabulary: &Vocabulary) -> bool {
    let pieces: Vec<&str> = lexemes::bounded(line).split_whitespace().collect();
    let is_symbol = |piece: &&&str| {
        let is_literal =
            piece.len() > 2 && piece.starts_with(is_quote) && piece.ends_with(is_quote);
        let name = piece.trim_matches(|c| !is_word_character(c));
        is_literal
            || piece.starts_with(BARS)
            || has_colons_equals(piece)
            || vocabulary.is_defined(name)
    };
    // One word alone may be a title that a rule is named after.
    pieces.len() > 1 && 2 * pieces.iter().filter(is_symbol).count() > pieces.len()
}
