//! The blocks, the headings and the front matter of Markdown.

use super::document::{Block, Sections, lines};

/// The length of the settings that stand between two lines of `---` or `+++` at the top.
pub(super) fn front_matter(text: &str) -> usize {
    let mut lines = lines(text).map(|(range, line)| (range.end, line.trim_end()));
    let Some((_, mark @ ("---" | "+++"))) = lines.next() else {
        return 0;
    };
    lines
        .find(|(_, line)| *line == mark)
        .map_or(0, |(end, _)| end)
}

/// The fenced blocks. In a file that `is_named` as Markdown, also the indented ones and one that is never closed.
pub(super) fn blocks(text: &str, is_named: bool) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open: Option<(&str, Block)> = None;
    let mut in_indented = false;
    for (range, line) in lines(text) {
        let words = line.trim();
        let label = words.trim_start_matches(if words.starts_with('~') { '~' } else { '`' });
        let fence = words
            .strip_suffix(label)
            .filter(|fence| fence.len() >= 3 && !label.contains('`'));
        match (&mut open, fence) {
            (Some((opener, block)), Some(fence))
                if label.is_empty() && fence.starts_with(*opener) =>
            {
                block.frame.end = range.end;
                blocks.extend(open.take().map(|(_, block)| block));
            }
            (Some((_, block)), _) => block.end_at(range.end),
            (None, Some(fence)) => {
                in_indented = false;
                let language = label
                    .split(|c: char| !c.is_alphanumeric())
                    .find(|word| !word.is_empty());
                let block = Block::new(label, language, range.end);
                open = Some((
                    fence,
                    Block {
                        frame: range,
                        ..block
                    },
                ));
            }
            (None, None) if is_named && !words.is_empty() => {
                let is_code = line.starts_with("    ") || line.starts_with('\t');
                blocks.extend((is_code && !in_indented).then(|| Block::new("", None, range.start)));
                blocks
                    .last_mut()
                    .filter(|_| is_code)
                    .into_iter()
                    .for_each(|block| block.end_at(range.end));
                in_indented = is_code;
            }
            (None, None) => {}
        }
    }
    blocks.extend(open.filter(|_| is_named).map(|(_, block)| block));
    if !is_named
        && blocks
            .first()
            .and_then(|first| text.get(..first.frame.start))
            .is_some_and(ends_in_comment)
    {
        blocks.clear();
    }
    blocks
}

pub(super) fn headings(text: &str, blocks: &[Block]) -> Sections {
    let is_in_block = |place: usize| {
        let next = blocks.get(blocks.partition_point(|block| block.frame.end <= place));
        next.is_some_and(|block| block.frame.contains(&place))
    };
    let headings =
        lines(text).filter(|(range, line)| line.starts_with('#') && !is_in_block(range.start));
    headings.map(|(range, _)| range.start as u32).collect()
}

/// Whether `text` leaves a comment open, as a grammar does that shows an example in one.
fn ends_in_comment(text: &str) -> bool {
    let last_opener = |open| {
        lines(text)
            .filter(|(_, line)| line.trim_start().starts_with(open))
            .last()
    };
    [("/*", "*/"), ("(*", "*)")]
        .into_iter()
        .any(|(open, close)| {
            last_opener(open)
                .is_some_and(|(range, _)| text.rfind(close).is_none_or(|end| end < range.start))
        })
}
