//! The random sentences of `elr sample`.

use bumpalo::Bump;
use serde_json::json;

use super::Sink;
use crate::api::checked::lexicon;
use crate::api::{Error, Grammar};
use crate::engines::{Engine, Sampler, write_sexp};
use crate::grammar::TokenKind;
use crate::lexer::Lexer;
use crate::source::Diagnostic;

pub(crate) struct Sampling {
    pub(crate) count: u64,
    pub(crate) seed: u64,
    /// Whether each sentence is printed as an object, with the tree that it was drawn as.
    pub(crate) as_json: bool,
}

impl Grammar {
    /// Prints one sentence per line.
    pub(crate) fn sample(&self, sampling: &Sampling, out: &mut dyn Sink) -> Result<(), Error> {
        self.context().run(|| {
            let syntax = &*self.syntax;
            let lexer = Lexer::new(syntax, self.limits())?;
            let earley = self.earley(syntax)?;

            // With a whole lexer, each sentence is parsed back, to see that its tokens do not run together.
            let has_externals = syntax
                .tokens
                .iter()
                .any(|token| token.kind == TokenKind::External);
            let lexicon = lexicon(syntax, &lexer).ok().filter(|_| !has_externals);
            if lexicon.is_none() {
                let warning = Diagnostic::warning(
                    "tokens that the grammar does not define are printed as their names",
                );
                out.report(&warning.into());
            }
            let judge = lexicon
                .as_ref()
                .map(|lexicon| (lexicon, &earley as &dyn Engine));

            let mut sampler = Sampler::new(syntax, &lexer, judge, sampling.seed, self.limits())?;
            for _ in 0..sampling.count {
                let arena = Bump::new();
                let sample = sampler.sample(&arena)?;
                let line = match sample.tree {
                    Some(tree) if sampling.as_json => {
                        let mut sexp = String::new();
                        _ = write_sexp(&mut sexp, syntax, tree, &sample.text);
                        json!({ "text": sample.text, "tree": sexp }).to_string()
                    }
                    _ => sample.text,
                };
                out.print(&(line + "\n"))?;
                if out.is_closed() {
                    break;
                }
            }
            Ok(())
        })
    }
}
