//! Reads the notation of Python's pgen: `name: body`, with no terminator.

use super::extent::Ending;
use super::reader::{Kind, Reader, before, first, rest};
use crate::grammar::Definition;
use crate::source::Diagnostic;

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    for pair in reader.parse(Kind::pgen)? {
        if pair.as_rule() != Kind::pgen_rule {
            reader.skip(&pair);
            continue;
        }
        let name = reader.name(&first(&pair));
        let mut parts = rest(&pair);
        // A semicolon speaks for yacc, and a body below its name for a line per alternative.
        let semicolon = parts.pop_if(|part| part.as_rule() == Kind::semicolon);
        let below = parts
            .first()
            .is_some_and(|part| before(part).trim_end_matches([' ', '\t']).ends_with('\n'));
        reader.doubt(semicolon.is_some() || below);
        reader.trim(&pair, &mut parts, Ending::LineBreak);
        let body = reader.body(name.span, parts.iter().cloned(), Reader::symbol);
        reader.define(name, Definition::Whole, &parts, body)?;
    }
    Ok(())
}
