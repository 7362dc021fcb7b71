//! `%expect`: where Bison finds just the conflicts that the author expects, it shifts.

use super::declarations::{Expectation, Settings};
use super::precedence;
use crate::grammar::Directive;
use crate::notation::bison::{Conflicts, count_conflicts};
use crate::notation::read::reader::Reader;
use crate::source::Diagnostic;

/// Declares `%shift` if the count is right. The grammar must still be as Bison sees it.
pub(super) fn honour(reader: &mut Reader, settings: &Settings) -> Result<(), Diagnostic> {
    let Some(Expectation { count, span }) = settings.expectation else {
        return Ok(());
    };
    // A generalised parser follows both actions, so there the count settles nothing.
    if count == 0 || settings.glr.is_some() {
        return Ok(());
    }
    let mut grammar = reader.reading.grammar.clone();
    precedence::spell_out(&mut grammar, settings.has_default_precedence);
    let found = count_conflicts(&grammar, reader.limits).map_err(|refusal| refusal.at(span))?;
    let Conflicts {
        shift_reduce,
        reduce_reduce,
    } = found;
    if shift_reduce == count && reduce_reduce == 0 {
        reader.declare(Directive::Shift, Vec::new(), span);
        return Ok(());
    }
    let message = format!(
        "this settles nothing, as Bison finds other conflicts: \
         {shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce"
    );
    reader.warn(
        Diagnostic::warning(message)
            .at(span)
            .note("Bison refuses the file")
            .help("to shift in every conflict all the same, write `%shift` in an overlay"),
    );
    Ok(())
}
