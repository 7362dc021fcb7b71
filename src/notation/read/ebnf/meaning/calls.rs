//! Uses of rules with parameters, such as `list(item, ",")`.

use super::Builder;
use crate::grammar::{Arguments, Atom, Expr, Instance};
use crate::notation::read::body::Body;
use crate::notation::read::ebnf::token::Kind;
use crate::notation::read::symbol::{Bracket, atom};
use crate::source::{Diagnostic, Limit, Span};

/// A use of a rule with parameters, whose `)` is still to come.
pub(super) struct OpenCall<'a> {
    rule: String,
    pub(super) start: Span,
    /// How many arguments the rule takes.
    wanted: usize,
    arguments: Vec<Expr>,
    /// The expression in which the use stands.
    outer: Body<'a>,
}

impl Builder<'_, '_> {
    /// Takes the `name(`, the `,` or the `)` of a use of a rule with parameters, if that comes next.
    pub(super) fn take_part_of_call(&mut self) -> Result<bool, Diagnostic> {
        let token = self.tokens[self.at];
        let span = self.span(1);
        let fresh = Body::new(self.reader.limits, span);
        let next = self.tokens.get(self.at + 1);
        if next.is_some_and(|next| next.kind == Kind::Open(Bracket::Round))
            && let Some(wanted) = self.vocabulary.parameter_count(token.text)
        {
            let depth = self
                .reader
                .limits
                .check(Limit::Nesting, self.calls.len() + 1);
            depth.map_err(|refusal| refusal.at(span))?;
            self.calls.push(OpenCall {
                rule: token.text.to_owned(),
                start: span,
                wanted,
                arguments: Vec::new(),
                outer: std::mem::replace(&mut self.body, fresh),
            });
            self.at += 2;
            return Ok(true);
        }
        let Some(call) = self
            .calls
            .last_mut()
            .filter(|_| !self.body.has_open_bracket())
        else {
            return Ok(false);
        };
        let closes = token.kind == Kind::Close(Bracket::Round);
        // In the last argument, a comma can only be that of a sequence.
        let parts_arguments = token.is_sign(",") && call.arguments.len() + 1 < call.wanted;
        if !closes && !parts_arguments {
            return Ok(false);
        }
        call.arguments
            .push(std::mem::replace(&mut self.body, fresh).finish()?);
        self.at += 1;
        if let Some(call) = self.calls.pop_if(|_| closes) {
            let instance = Instance {
                rule: call.rule,
                arguments: Arguments::Symbols(call.arguments),
            };
            self.body = call.outer;
            self.body
                .push(atom(Atom::Instance(instance)), call.start.to(span))?;
        }
        Ok(true)
    }
}
