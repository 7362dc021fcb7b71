//! Options, which a file, a rule, an alternative or an element can have.

use super::{Parsed, Parser, name_of};
use crate::grammar::Name;
use crate::notation::read::antlr::words::Kind;

/// `name = value`, among the options of a file or a rule, or between `<` and `>`.
pub(super) struct Setting<'t> {
    pub(super) name: &'t str,
    pub(super) value: Name,
}

impl<'t> Parser<'t> {
    pub(super) fn options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        self.expect("{")?;
        let mut settings = Vec::new();
        while !self.accept("}")? {
            settings.push(self.setting()?);
            self.expect(";")?;
        }
        Ok(settings)
    }

    /// `<assoc=right>`, or nothing.
    pub(super) fn element_options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        let mut settings = Vec::new();
        if self.accept("<")? {
            while !self.accept(">")? {
                settings.push(self.setting()?);
                self.accept(",")?;
            }
        }
        Ok(settings)
    }

    pub(super) fn setting(&mut self) -> Parsed<Setting<'t>> {
        let name = self.expect_kind(Kind::Name, "the name of an option")?;
        let mut value = name_of(name);
        if self.accept("=")? {
            let word = self.take()?;
            value = name_of(word);
            if word.kind == Kind::Literal {
                value.text = word.inside().to_owned();
            }
        }
        // The name of a class may be qualified.
        while self.accept(".")? || self.accept("::")? {
            value = self.name()?;
        }
        Ok(Setting {
            name: name.text,
            value,
        })
    }
}
