//! The header of a file, and what stands between its rules.

use super::{Parsed, Parser, name_of};
use crate::grammar::Name;
use crate::notation::read::antlr::file::{File, FileKind};
use crate::notation::read::antlr::words::Kind;

impl Parser<'_> {
    pub(super) fn header(&mut self) -> Parsed<File> {
        let kind = if self.accept("lexer")? {
            FileKind::Lexer
        } else if self.accept("parser")? {
            FileKind::Parser
        } else {
            FileKind::Combined
        };
        self.expect("grammar")
            .map_err(|fault| fault.note("a grammar for ANTLR starts with `grammar Name;`"))?;
        let name = self.name()?;
        self.expect(";")?;
        Ok(File {
            kind,
            name,
            imports: Vec::new(),
            vocabulary: None,
            superclass: None,
            ignores_case: None,
            tokens: Vec::new(),
            modes: Vec::new(),
            rules: Vec::new(),
            actions: Vec::new(),
        })
    }

    /// One rule, or one of the things that stand between rules.
    pub(super) fn part(&mut self, file: &mut File) -> Parsed<()> {
        if self.next.text == "@" {
            file.actions.push(self.named_action()?);
            return Ok(());
        }
        self.words.in_lexer_rule = false;
        let word = self.expect_kind(Kind::Name, "a rule")?;
        // Some of these words may also name a rule.
        let opens_block = self.next.text == "{";
        let has_operand = self.next.kind == Kind::Name;
        match word.text {
            "options" if opens_block => {
                for setting in self.options()? {
                    match setting.name {
                        "tokenVocab" => file.vocabulary = Some(setting.value),
                        "superClass" => file.superclass = Some(setting.value),
                        "caseInsensitive" => file.ignores_case = Some(setting.value.text == "true"),
                        _ => {}
                    }
                }
            }
            "tokens" if opens_block => file.tokens.extend(self.names_in_braces()?),
            "channels" if opens_block => _ = self.names_in_braces()?,
            "import" if has_operand => file.imports.extend(self.imports()?),
            "mode" if has_operand => {
                file.modes.push(self.name()?);
                self.expect(";")?;
            }
            "fragment" | "public" | "private" | "protected" if has_operand => {
                let name = self.name()?;
                let mut rule = self.rule(name, file)?;
                rule.is_fragment = word.text == "fragment";
                file.rules.push(rule);
            }
            _ => {
                let rule = self.rule(name_of(word), file)?;
                file.rules.push(rule);
            }
        }
        Ok(())
    }

    fn names_in_braces(&mut self) -> Parsed<Vec<Name>> {
        self.expect("{")?;
        let mut names = Vec::new();
        while !self.accept("}")? {
            names.push(self.name()?);
            self.accept(",")?;
        }
        Ok(names)
    }

    /// `A, b = B;`
    fn imports(&mut self) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        loop {
            let name = self.name()?;
            names.push(if self.accept("=")? {
                self.name()?
            } else {
                name
            });
            if !self.accept(",")? {
                self.expect(";")?;
                return Ok(names);
            }
        }
    }
}
