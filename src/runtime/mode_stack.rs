//! The lexer's stack of modes.
//!
//! Engines go back to earlier places and lex again from there, so each place has its own stack.
//! A stack is a number: all stacks share one table, in which each frame points to the one below it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::format::Effect;

/// What the text before a place means for the modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    /// One more than the index of the top frame. Below all frames is the main mode, which is never popped.
    pub(super) stack: u32,
    /// How many matches of no text there have been since the last one with text.
    pub(super) empty_matches: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Frame {
    pub(super) mode: u32,
    below: u32,
}

/// The frames of all stacks. Equal stacks have one number, so equal cursors compare equal.
#[derive(Default)]
pub(super) struct ModeStacks {
    frames: Vec<Frame>,
    numbers: BTreeMap<Frame, u32>,
}

impl ModeStacks {
    #[inline(always)]
    pub(super) fn top(&self, stack: u32) -> Frame {
        match stack.checked_sub(1) {
            Some(index) => self.frames[index as usize],
            None => Frame::default(),
        }
    }

    pub(super) fn changed(&mut self, mut stack: u32, effect: &Effect) -> u32 {
        for _ in 0..effect.pops {
            stack = self.top(stack).below;
        }
        for &mode in effect.pushes.iter() {
            let frame = Frame { mode, below: stack };
            stack = *self.numbers.entry(frame).or_insert_with(|| {
                self.frames.push(frame);
                self.frames.len() as u32
            });
        }
        stack
    }
}
