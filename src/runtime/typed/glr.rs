//! The builders behind the module `glr` of a generated parser.

use alloc::vec::{Drain, Vec};

use super::super::build::{Build, Child};
use super::super::token::{Span, Token};
use super::entry::{Language, once};
use super::error::ParseError;

/// The rule and the text of each node that is one of several.
pub fn ambiguities<G: Language>(
    start: u32,
    input: &str,
) -> Result<Vec<(u32, Span)>, ParseError<G::Kind>> {
    let mut lister = Lister::<G::Kind>(Vec::new(), core::marker::PhantomData);
    once::<G, _>(start, input, &mut lister)?;
    Ok(lister.0)
}

/// Builds nothing, and notes the ambiguous nodes. `K` is the module's `TokenKind`.
struct Lister<K>(Vec<(u32, Span)>, core::marker::PhantomData<K>);

impl<K> Build for Lister<K> {
    type Value = ();
    type Error = ParseError<K>;

    fn token(&mut self, _: Token) {}

    fn node(
        &mut self,
        _: u32,
        _: &[u32],
        _: Drain<'_, Child<()>>,
        _: Span,
        _: u32,
    ) -> Result<(), Self::Error> {
        Ok(())
    }

    fn ambiguous(&mut self, rule: u32, span: Span) {
        self.0.push((rule, span));
    }
}

/// A builder, and a function that weighs nodes by its state.
pub struct Weighing<B> {
    pub builder: B,
    pub weigh: fn(&mut B, u32, Span) -> i32,
}

impl<B: Build> Build for Weighing<B> {
    type Value = B::Value;
    type Error = B::Error;

    const WEIGHS: bool = true;

    fn token(&mut self, token: Token) -> B::Value {
        self.builder.token(token)
    }

    fn node(
        &mut self,
        rule: u32,
        decisions: &[u32],
        children: Drain<'_, Child<B::Value>>,
        span: Span,
        before: u32,
    ) -> Result<B::Value, B::Error> {
        self.builder.node(rule, decisions, children, span, before)
    }

    fn weigh(&mut self, rule: u32, span: Span) -> i32 {
        (self.weigh)(&mut self.builder, rule, span)
    }
}
