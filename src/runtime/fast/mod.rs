//! What the short cuts of a generated module are made of: lexers in code, and recursive descent.
//!
//! A short cut only has to be right on sentences. It may give up at any time, and the tables then
//! parse the input or find its error.

pub mod bytes;
// part: descent
pub mod feed;
// end of part
// part: fused
pub mod fused;
// end of part
// part: lines
pub mod lines;
// end of part
// part: merged
pub mod merged;
// end of part
// part: modal
pub mod modal;
// end of part
// part: quick
pub mod quick;
// end of part
