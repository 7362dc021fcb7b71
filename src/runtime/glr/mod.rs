//! The generalised parser, which follows every action of a table cell that holds several.
//!
//! While one stack is alive, [`drive`] is the plain LR loop. At a conflict, the [`scout`] looks
//! whether the next few tokens leave only one stack. If they do not, the stacks become a
//! [`graph`], and what they read becomes a [`forest`], as nothing may be built until it is clear
//! which stack survives. When only one is left, one tree of the forest is chosen and [`replay`]ed
//! as the shifts and reductions that an LR parser would have made. So a builder of trees or values
//! cannot tell which parser calls it.
//!
//! Take `S = A "x" "y" | B "x" "z". A = "a". B = "a".` on `a x z`, without the scout:
//!
//! | Next | Stacks | The builder sees |
//! |---|---|---|
//! | `a` | `a` | the token `a` |
//! | `x` | `A x` and `B x` | nothing |
//! | `z` | `B x z` | the node `B`, and the tokens `x` and `z` |

mod choose;
mod cycles;
pub mod drive;
pub mod forest;
pub mod format;
mod graph;
mod operators;
pub mod parse;
pub mod recognise;
pub mod replay;
mod scout;
mod stretch;
pub mod work;
