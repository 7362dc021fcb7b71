//! From the characters that a report prints to those that it means.

pub(crate) mod hidden;
pub(crate) mod lookalikes;
pub(crate) mod spelling;
