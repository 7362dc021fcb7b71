//! Random sentences: a derivation is drawn from the rules, and a text for each token from the lexer.
//!
//! Neither knows of precedence or of tokens that run together, so a sentence counts only once a
//! parser has accepted it.

mod derivation;
mod words;

use bumpalo::Bump;
use fastrand::Rng;

use super::{Engine, Tree, TreeBuilder, Wanted};
use crate::automaton::{Expansion, Network};
use crate::grammar::{Spot, Syntax, TokenId};
use crate::lexer::Lexer;
use crate::runtime::build::Values;
use crate::runtime::token::Token;
use crate::source::{Diagnostic, Limit, Limits};
use crate::tables::format::Lexicon;
use derivation::{Deriver, Event};
use words::Words;

/// A sentence has up to so many tokens more than the shortest.
const MOST_SPARE: u32 = 64;
const ATTEMPTS: u32 = 200;
/// In so many of them a sentence is passed over for being much shorter than was aimed at.
const CHOOSY_ATTEMPTS: u32 = 12;
/// The length that a token counts as if it would break the line. No sentence has that much to spare.
const UNTIDY: u32 = 4 * MOST_SPARE;

pub(crate) struct Sampler<'s> {
    syntax: &'s Syntax,
    limits: &'s Limits,
    deriver: Deriver,
    words: Words<'s>,
    /// `None` if some token has no definition, so that there is no parser.
    judge: Option<(&'s Lexicon, &'s dyn Engine)>,
    rng: Rng,
}

pub(crate) struct Sample<'a> {
    pub(crate) text: String,
    /// The tree that it was drawn as.
    pub(crate) tree: Option<Tree<'a>>,
}

impl<'s> Sampler<'s> {
    pub(crate) fn new(
        syntax: &'s Syntax,
        lexer: &'s Lexer,
        judge: Option<(&'s Lexicon, &'s dyn Engine)>,
        seed: u64,
        limits: &'s Limits,
    ) -> Result<Self, Diagnostic> {
        let steps = &mut limits.budget(Limit::Steps);
        let words = Words::new(syntax, lexer, steps)?;
        let network = Network::new(syntax, &Expansion::default(), limits)?;
        let mut deriver = Deriver::new(network, &|token| {
            if words.is_tidy(token) { 1 } else { UNTIDY }
        });
        // Sentences keep to one line, unless the language has hardly any that do.
        let mut rng = Rng::with_seed(0);
        let mut lengths = Vec::new();
        for _ in 0..16 {
            lengths.push(tokens(&deriver.derive(MOST_SPARE, &mut rng, steps)?).count());
        }
        if lengths.iter().max() < lengths.iter().min().map(|least| least + 4).as_ref() {
            deriver = Deriver::new(deriver.network, &|_| 1);
        }
        Ok(Self {
            syntax,
            limits,
            deriver,
            words,
            judge,
            rng: Rng::with_seed(seed),
        })
    }

    pub(crate) fn sample<'a>(&mut self, arena: &'a Bump) -> Result<Sample<'a>, Diagnostic> {
        let steps = &mut self.limits.budget(Limit::Steps);
        let most = self.rng.u32(4..=MOST_SPARE);
        let aim = self.rng.u32(..=most);
        for attempt in 0..ATTEMPTS {
            // Shorter sentences are more likely to be accepted.
            let spare = if attempt < ATTEMPTS / 10 {
                aim
            } else {
                self.rng.u32(..=MOST_SPARE / 4)
            };
            let events = self.deriver.derive(spare, &mut self.rng, steps)?;
            if attempt < CHOOSY_ATTEMPTS && tokens(&events).count() < spare as usize / 2 {
                continue;
            }
            let (text, tokens) = self.spell(&events);
            if let Some((lexicon, engine)) = self.judge
                && !engine
                    .parse(lexicon, &text, &Bump::new(), Wanted::Everything)?
                    .errors
                    .is_empty()
            {
                continue;
            }
            return Ok(Sample {
                text,
                tree: self.tree(&events, &tokens, arena),
            });
        }
        Err(Diagnostic::error(format!("the parser rejects all of {ATTEMPTS} sentences that were drawn from the rules"))
            .note("tokens may run together or hide each other, or declarations may exclude what the rules allow"))
    }

    fn spell(&mut self, events: &[Event]) -> (String, Vec<Token>) {
        let mut text = String::new();
        let mut spelt = Vec::new();
        let mut depth = 0usize;
        let mut starts_line = true;
        for token in tokens(events) {
            let mut start = text.len();
            match &self.syntax.layout.indentation {
                Some(layout) if token == layout.indent => depth += 1,
                Some(layout) if token == layout.dedent => depth = depth.saturating_sub(1),
                Some(layout) if token == layout.newline => starts_line = true,
                _ => {
                    if !std::mem::take(&mut starts_line) {
                        // A token with a twin for "after a gap" is itself only where there is none.
                        if self.syntax.layout.twin(token, Spot::AfterGap).is_none() {
                            text += self.words.separator();
                        }
                    } else if !text.is_empty() || depth > 0 {
                        text += &format!("\n{}", "    ".repeat(depth));
                    }
                    start = text.len();
                    // A twin with no pattern of its own is spelt as its token.
                    let own = &self.syntax.tokens[token];
                    let spelt_as = own.twin_of.filter(|_| own.pattern.is_none());
                    text += &self.words.draw(spelt_as.unwrap_or(token), &mut self.rng);
                }
            }
            spelt.push(Token::new(token.0, start, text.len()));
        }
        (text, spelt)
    }

    fn tree<'a>(&self, events: &[Event], tokens: &[Token], arena: &'a Bump) -> Option<Tree<'a>> {
        let mut builder = TreeBuilder::new(arena);
        let mut values = Values::new(&mut builder);
        let mut tokens = tokens.iter();
        for event in events {
            match event {
                Event::Token(_) => values.shift(*tokens.next()?),
                Event::Node {
                    rule,
                    steps,
                    length,
                } => {
                    let Ok(()) = values.reduce(
                        rule.0,
                        steps,
                        *length,
                        self.deriver.network.rules[*rule].composite,
                    );
                }
            }
        }
        values.finish()
    }
}

fn tokens(events: &[Event]) -> impl Iterator<Item = TokenId> {
    events.iter().filter_map(|event| {
        if let Event::Token(token) = event {
            Some(*token)
        } else {
            None
        }
    })
}
