//! Whether what looks like the head of a rule starts one. Sentences and alternatives can look alike.

use super::{Scanner, one_of};
use crate::notation::dialect::traits::Sequence;
use crate::notation::read::ebnf::conventions::holds;
use crate::notation::read::ebnf::heads::{ADDS, Head, head_at};
use crate::notation::read::ebnf::lexemes::{self, bounded, is_space};
use crate::notation::read::ebnf::token::Gap;

impl Scanner<'_, '_> {
    /// The head of a rule that starts here.
    pub(super) fn head(&self) -> Option<Head> {
        let is_inner = self.in_rule && !self.starts_line();
        if is_inner && !(self.conventions.has_inner_heads && self.in_first_paragraph) {
            return None;
        }
        let head = head_at(self.text, self.at, &self.conventions.defines)?;
        let name = &self.text[head.name.clone()];
        let gap = &self.text[head.gap.clone()];
        if !head.parameters.is_empty() && (is_inner || !self.allows_parameters(&head)) {
            return None;
        }
        if is_inner {
            // A name at the end of a line starts no rule, whatever the next line starts with.
            let is_plain = head.is_angled || !name.contains(is_space);
            let has_main_sign = self.conventions.defines_with(&head.sign);
            let is_apart = self.gap != Gap::None || head.is_angled;
            let starts = is_plain && has_main_sign && is_apart && !gap.contains('\n');
            return (starts && !self.tokens().is_empty()).then_some(head);
        }
        let is_phrase = !head.is_angled && name.contains(is_space);
        let is_named_well = !is_phrase || self.allows_phrase(&head, name);
        let is_close = gap.matches('\n').count() <= 1 || head.sign != ":";
        (is_named_well && is_close && self.allows_sign(&head)).then_some(head)
    }

    /// Whether a name of several words is one, and not the start of a sentence.
    fn allows_phrase(&self, head: &Head, name: &str) -> bool {
        // No sentence has the number of a rule, as `[28] PASSED TOKENS ::=` has.
        let has_number = head.is_numbered && self.text[..head.name.start].trim_end().ends_with(']');
        if self.conventions.sequence == Sequence::Comma || (has_number && head.sign == "::=") {
            return true;
        }
        // No rule may use the start rule, and a terminator leaves no doubt that a rule starts.
        const MOST_WORDS: usize = 4;
        let follows_end = self.tokens().last().is_some_and(|last| last.is_sign(";"));
        let is_expected = (self.scan.rules.is_empty() || follows_end)
            && name.split_whitespace().count() <= MOST_WORDS;
        head.sign != ":" && !self.among_prose && (is_expected || self.vocabulary.is_phrase(name))
    }

    /// Whether `name(x) =` may start a rule. Elsewhere it is a formula, or a part of an alternative.
    fn allows_parameters(&self, head: &Head) -> bool {
        let name = &self.text[head.name.clone()];
        self.conventions.marks_terminals_only()
            && self.conventions.defines_with(&head.sign)
            && !self.among_prose
            && self.vocabulary.words.is_called(name)
    }

    fn allows_sign(&self, head: &Head) -> bool {
        if head.sign == ADDS {
            return head.is_numbered && self.conventions.defines_with("=");
        }
        if self.conventions.has_lines() && self.conventions.defines_with(":") {
            return self.is_head_of_lines(head);
        }
        holds(&self.conventions.defines, &head.sign)
    }

    /// Where each line is an alternative, one such as `default :` looks like a head.
    fn is_head_of_lines(&self, head: &Head) -> bool {
        let behind = bounded(&self.text[head.end..])
            .lines()
            .next()
            .unwrap_or_default()
            .trim();
        if head.sign == "=" {
            return lexemes::regex(behind, true) == Some(behind.len());
        }
        let name = &self.text[head.name.clone()];
        let gap = &self.text[head.gap.clone()];
        if head.sign != ":" || gap.contains('\n') {
            return false;
        }
        let current = self.scan.rules.last().filter(|_| self.in_rule);
        if let Some(current) = current
            && let Gap::Line {
                indentation,
                after_blank_line: false,
            } = self.gap
            && !head.is_numbered
        {
            let is_printed_otherwise = !gap.is_empty() && current.head.gap.is_empty();
            let is_keyword = name.chars().all(char::is_lowercase);
            if indentation > current.margin || (is_printed_otherwise && is_keyword) {
                return false;
            }
        }
        let is_used = self.vocabulary.stands_apart(name) && name.contains(['-', '_']);
        behind.is_empty() || one_of(behind).is_some() || (gap.is_empty() && is_used)
    }
}
