//! Reads the input of yacc, Bison and grmtools, with the meaning that it has to Bison. Code and types are skipped.
//!
//! The file is first read as Bison sees it, with its `error` alternatives and with an empty rule for
//! each action in the middle of an alternative. That is the grammar whose conflicts `%expect`
//! counts. Then all that is no part of the language is taken out.

mod aliases;
mod declarations;
mod expect;
mod literals;
mod precedence;
mod preferences;
mod recovery;
mod rules;
mod tokens;

use super::pairs::Kind;
use super::reader::Reader;
use crate::grammar::Directive;
use crate::source::Diagnostic;
use declarations::Settings;
use rules::Rules;
use tokens::Tokens;

/// Whether `text` has the `%%` that starts the rules.
pub(in crate::notation) fn has_sections(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("%%"))
}

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let pairs = reader.parse(Kind::yacc)?;
    // A token may be declared after its first use.
    let mut tokens = Tokens::new(reader, pairs.as_slice());
    let mut settings = Settings::default();
    let mut rules = Rules::new(has_sections(reader.excerpt.text()));
    for pair in pairs {
        match pair.as_rule() {
            Kind::yacc_declaration => declarations::read(reader, &pair, &mut tokens, &mut settings),
            Kind::yacc_rule => rules.read(reader, &pair, &mut tokens)?,
            _ => reader.skip(&pair),
        }
    }
    expect::honour(reader, &settings)?;
    precedence::spell_out(&mut reader.reading.grammar, settings.has_default_precedence);

    rules::leave_out_actions(&mut reader.reading.grammar);
    recovery::leave_out(reader);
    if let Some(span) = settings.glr {
        reader.declare(Directive::Glr, Vec::new(), span);
        preferences::declare(reader, &rules.ranks);
    }
    tokens.declare_all(reader);
    Ok(())
}
