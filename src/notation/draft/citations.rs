//! Which RFC a document says a name comes from.
//!
//! It may say so in a comment, `addr-spec ; from RFC 5322`, in a prose value, `<host, see [URI]>`,
//! or in a sentence. A tag such as `[URI]` or `[4]` is looked up in the list of references.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// A citation this close to a name, in bytes, speaks of that name.
const NEAR: usize = 160;
/// An entry in the list of references is no longer than this.
const LONGEST_REFERENCE: usize = 500;
const LONGEST_TAG: usize = 30;
/// Only so many of the places where a name stands are looked at.
const MOST_MENTIONS: usize = 200;

/// The number of an RFC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rfc(u32);

impl Rfc {
    /// The name under which the RFC Editor publishes it.
    pub(crate) fn file_name(self) -> String {
        format!("rfc{}.txt", self.0)
    }
}

/// An RFC that may define some name.
pub(crate) struct Lead {
    pub(crate) rfc: Rfc,
    /// Whether the document cites it right beside the name.
    pub(crate) is_near: bool,
}

struct Citation {
    offset: usize,
    rfc: Rfc,
}

pub(crate) struct Citations<'t> {
    text: &'t str,
    /// In the order of the text.
    citations: Vec<Citation>,
}

impl<'t> Citations<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        let mut citations = by_number(text);
        let references = references(text, &citations);
        for (offset, _) in text.match_indices('[') {
            if let Some(&rfc) = tag_at(text, offset).and_then(|tag| references.get(tag)) {
                citations.push(Citation { offset, rfc });
            }
        }
        citations.sort_by_key(|citation| citation.offset);
        Self { text, citations }
    }

    /// All RFCs that the document cites, those closest to a mention of `name` first.
    pub(crate) fn leads(&self, name: &str) -> Vec<Lead> {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
        let mentions = self.text.match_indices(name).map(|(offset, _)| offset);
        let whole = mentions.filter(|&offset| {
            !self.text[..offset].ends_with(is_in_name)
                && !self.text[offset + name.len()..].starts_with(is_in_name)
        });
        let mentions: Vec<usize> = whole.take(MOST_MENTIONS).collect();

        let mut distances: IndexMap<Rfc, usize> = IndexMap::new();
        for citation in &self.citations {
            // A source is mostly given after the name, so what stands before it counts as further off.
            let distance_to = |&mention: &usize| match citation.offset.checked_sub(mention) {
                Some(behind) => behind,
                None => 2 * (mention - citation.offset),
            };
            let distance = mentions.iter().map(distance_to).min().unwrap_or(usize::MAX);
            let least = distances.entry(citation.rfc).or_insert(distance);
            *least = distance.min(*least);
        }
        distances.sort_by(|_, one, _, other| one.cmp(other));
        let lead = |(rfc, distance)| Lead {
            rfc,
            is_near: distance <= NEAR,
        };
        distances.into_iter().map(lead).collect()
    }
}

/// The citations such as `RFC 3986` and `[RFC3986]`. The headers of the pages cite nothing.
fn by_number(text: &str) -> Vec<Citation> {
    let mut citations = Vec::new();
    for (offset, word) in text.match_indices("RFC") {
        let is_header = text[..offset].ends_with(['\n', '\u{c}']);
        let rest = text[offset + word.len()..].trim_start_matches([' ', '-', '\r', '\n']);
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        if let Ok(number) = rest[..digits].parse()
            && !is_header
        {
            let rfc = Rfc(number);
            citations.push(Citation { offset, rfc });
        }
    }
    citations
}

/// The text between the bracket at `offset` and its partner.
fn tag_at(text: &str, offset: usize) -> Option<&str> {
    let rest = &text[offset + 1..];
    let length = rest
        .bytes()
        .take(LONGEST_TAG)
        .position(|byte| byte == b']')?;
    Some(&rest[..length])
}

/// The RFC of each tag that opens an entry such as `[URI]  Berners-Lee, …, RFC 3986, January 2005.`
fn references<'t>(text: &'t str, numbered: &[Citation]) -> FxHashMap<&'t str, Rfc> {
    let opens_line = |&offset: &usize| text[..offset].trim_end_matches(' ').ends_with('\n');
    let entries: Vec<usize> = text
        .match_indices('[')
        .map(|(offset, _)| offset)
        .filter(opens_line)
        .collect();
    let mut references = FxHashMap::default();
    for (index, &start) in entries.iter().enumerate() {
        let next_entry = entries.get(index + 1).copied().unwrap_or(text.len());
        let end = next_entry.min(start + LONGEST_REFERENCE);
        let first = numbered.get(numbered.partition_point(|citation| citation.offset < start));
        // The list stands at the end, so its entry replaces a sentence that starts with the same tag.
        if let Some(citation) = first.filter(|citation| citation.offset < end)
            && let Some(tag) = tag_at(text, start)
        {
            references.insert(tag, citation.rfc);
        }
    }
    references
}
