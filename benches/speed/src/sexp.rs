//! The digest of one of our trees, taken from the S-expression that it prints.

use std::fmt::Display;
use std::hint::black_box;

use peers::{Digest, Group};

/// How the rules of a grammar map to what a digest counts.
pub struct Shape {
    /// What follows the opening parenthesis of a node that counts.
    pub groups: &'static [(&'static str, Group)],
    /// The named tokens that count, and the rules whose own literals count.
    pub tokens: &'static [&'static str],
}

impl Shape {
    /// Keeps the tree from being optimised away, and prints it if a digest is wanted.
    pub fn conclude(
        &self,
        parsed: Result<impl Display, impl Display>,
        digest: Option<&mut Digest>,
    ) -> Result<(), String> {
        let tree = black_box(parsed).map_err(|error| error.to_string())?;
        digest.map_or(Ok(()), |digest| self.read(&tree.to_string(), digest).ok_or("a malformed S-expression".into()))
    }

    /// The same for a compact tree, which lacks some nodes that a digest counts. So the digest is
    /// that of the `full` tree, once both have been seen to hold the same named tokens.
    pub fn conclude_compact<T: Display, E: Display>(
        &self,
        compact: Result<impl Display, impl Display>,
        full: impl FnOnce() -> Result<T, E>,
        digest: Option<&mut Digest>,
    ) -> Result<(), String> {
        let compact = black_box(compact).map_err(|error| error.to_string())?;
        if digest.is_none() {
            return Ok(());
        }
        let full = full().map_err(|error| error.to_string())?;
        if self.named_tokens(&compact.to_string()) != self.named_tokens(&full.to_string()) {
            return Err("the compact tree has other tokens than the full one".into());
        }
        self.conclude(Ok::<_, String>(full), digest)
    }

    /// The text of each named token that counts, up to its first parenthesis.
    fn named_tokens<'s>(&self, sexp: &'s str) -> Vec<&'s str> {
        let is_token = |piece: &&str| piece.split_once(" \"").is_some_and(|(name, _)| self.tokens.contains(&name));
        sexp.split(['(', ')']).filter(is_token).collect()
    }

    fn read(&self, mut rest: &str, digest: &mut Digest) -> Option<()> {
        /// An open parenthesis.
        struct Open {
            counts: bool,
            its_text_counts: bool,
        }
        let mut opens: Vec<Open> = Vec::new();
        while let Some(at) = rest.find(['(', ')', '"']) {
            let (from, after) = (&rest[at..], &rest[at + 1..]);
            let its_text_counts = opens.last().is_some_and(|open| open.its_text_counts);
            rest = after;
            if from.starts_with('(') {
                let group = self.groups.iter().find(|(start, _)| after.starts_with(start));
                group.inspect(|(_, group)| digest.open(*group));
                let name = after.split(|letter: char| !letter.is_alphanumeric()).next()?;
                let its_text_counts = if name.is_empty() { its_text_counts } else { self.tokens.contains(&name) };
                opens.push(Open { counts: group.is_some(), its_text_counts });
            } else if from.starts_with('"') {
                let mut strings = serde_json::Deserializer::from_str(from).into_iter::<String>();
                let text = strings.next()?.ok()?;
                if its_text_counts {
                    digest.token(text);
                }
                rest = &from[strings.byte_offset()..];
            } else if opens.pop()?.counts {
                digest.close();
            }
        }
        opens.is_empty().then_some(())
    }
}
