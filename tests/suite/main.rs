//! Tests of the product from outside, in one crate so that they are linked once.

mod cases;
mod convert;
mod docs;
mod reports;
mod support;
