//! One rule, with its alternatives and their elements.

use super::options::Setting;
use super::{Parsed, Parser, name_of};
use crate::grammar::{Appetite, Bounds, Expr, ExprKind, Name};
use crate::notation::read::antlr::characters;
use crate::notation::read::antlr::file::{
    Alternative, Command, Element, File, Rule, is_token_name,
};
use crate::notation::read::antlr::words::{Kind, Word};
use crate::source::{Diagnostic, Limit, Span};

impl Parser<'_> {
    /// What follows the name of a rule.
    pub(super) fn rule(&mut self, name: Name, file: &File) -> Parsed<Rule> {
        self.words.in_lexer_rule = is_token_name(&name.text);
        let ignores_case = self.rule_head()?;
        let alternatives = self.alternatives()?;
        self.expect(";")
            .map_err(|fault| fault.label(name.span, format!("in the rule `{}`", name.text)))?;
        while self.accept("catch")? || self.accept("finally")? {
            self.actions.push(self.last);
            if self.next.kind == Kind::Brackets {
                self.take()?;
            }
            self.expect_kind(Kind::Code, "code in braces")?;
        }
        Ok(Rule {
            name,
            is_fragment: false,
            mode: file.modes.last().map(|mode| mode.text.clone()),
            ignores_case,
            alternatives,
            actions: std::mem::take(&mut self.actions),
        })
    }

    /// Reads up to the colon, and gives the value of the option `caseInsensitive`.
    fn rule_head(&mut self) -> Parsed<Option<bool>> {
        let mut ignores_case = None;
        while !self.accept(":")? {
            match self.next.text {
                "@" => {
                    let action = self.named_action()?;
                    self.actions.push(action);
                }
                "options" => {
                    self.take()?;
                    let options = self.options()?;
                    let setting = options.iter().find(|one| one.name == "caseInsensitive");
                    ignores_case = setting.map(|setting| setting.value.text == "true");
                }
                // Arguments, results and locals serve only the actions.
                "returns" | "locals" => _ = self.take()?,
                _ if self.next.kind == Kind::Brackets => _ = self.take()?,
                "throws" | "," => {
                    self.take()?;
                    self.setting()?;
                }
                _ => return Err(self.expected("`:`")),
            }
        }
        Ok(ignores_case)
    }

    fn alternatives(&mut self) -> Parsed<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative()?];
        while self.accept("|")? {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let options = self.element_options()?;
        let is_right = |one: &Setting| one.name == "assoc" && one.value.text == "right";
        let mut span = None;
        let mut items = Vec::new();
        while !["|", ")", ";", "#", "->", ""].contains(&self.next.text) {
            let start = self.next.span;
            items.extend(self.element()?);
            span = Some(span.unwrap_or(start).to(self.last));
        }
        let mut body = Expr::sequence(items, span.unwrap_or(self.last));
        let mut commands = Vec::new();
        if self.depth == 0 && self.accept("#")? {
            body.variant = Some(Box::new(self.name()?));
        } else if self.depth == 0 && self.accept("->")? {
            commands.push(self.command()?);
            while self.accept(",")? {
                commands.push(self.command()?);
            }
        }
        Ok(Alternative {
            body,
            is_right_associative: options.iter().any(is_right),
            commands,
        })
    }

    fn command(&mut self) -> Parsed<Command> {
        let name = self.name()?;
        let mut argument = None;
        if self.accept("(")? {
            argument = Some(self.name()?.text);
            self.expect(")")?;
        }
        // ANTLR takes a command with a capital first letter too.
        Ok(match (name.text.to_ascii_lowercase().as_str(), argument) {
            ("skip", None) => Command::Skip,
            ("more", None) => Command::More,
            ("popmode", None) => Command::PopMode,
            ("type", Some(token)) => Command::Type(token),
            ("channel", Some(channel)) => Command::Channel(channel),
            ("mode", Some(mode)) => Command::Mode(mode),
            ("pushmode", Some(mode)) => Command::PushMode(mode),
            _ => {
                return Err(Diagnostic::error("this is no command of the lexer")
                    .at(name.span.to(self.last))
                    .note("the commands are `skip`, `more`, `popMode`, `type(T)`, `channel(C)`, `mode(M)` and `pushMode(M)`"));
            }
        })
    }

    /// An atom with its label and its suffix. `None` for an action.
    fn element(&mut self) -> Parsed<Option<Expr<Element>>> {
        let mut word = self.take()?;
        let start = word.span;
        if word.kind == Kind::Code {
            return self.action_or_predicate(word);
        }
        let mut label = None;
        if word.kind == Kind::Name && (self.accept("=")? || self.accept("+=")?) {
            label = Some(Box::new(name_of(word)));
            word = self.take()?;
        }
        let mut expr = self.atom(word)?;
        if ["?", "*", "+"].contains(&self.next.text) {
            let suffix = self.take()?;
            let is_lazy = self.accept("?")?;
            let span = start.to(self.last);
            expr = match suffix.text {
                "?" => Expr::option(expr, span),
                "*" => Expr::repeat(expr, Bounds::STAR, span),
                _ => Expr::repeat(expr, Bounds::PLUS, span),
            };
            if is_lazy {
                expr.appetite = Appetite::Lazy;
            }
        }
        expr.label = label.or(expr.label.take());
        Ok(Some(expr))
    }

    fn action_or_predicate(&mut self, code: Word) -> Parsed<Option<Expr<Element>>> {
        if !self.accept("?")? {
            self.actions.push(code.span);
            return Ok(None);
        }
        let predicate = Element::Predicate(code.inside().to_owned());
        let span = code.span.to(self.last);
        self.element_options()?;
        Ok(Some(Expr::atom(predicate, span)))
    }

    /// The atom that starts with `word`.
    fn atom(&mut self, word: Word) -> Parsed<Expr<Element>> {
        let element = match word.kind {
            Kind::Name => {
                if self.next.kind == Kind::Brackets && !self.words.in_lexer_rule {
                    self.take()?;
                }
                Element::Name(word.text.to_owned())
            }
            Kind::Literal => self.literal_or_range(word)?,
            Kind::Brackets if self.words.in_lexer_rule => Element::Set(characters::set(&word)?),
            _ if word.text == "." => Element::AnyBut(Vec::new()),
            _ if word.text == "~" => {
                let operand = self.take()?;
                let left_out = self.nested(word.span, |parser| parser.atom(operand))?;
                Element::AnyBut(left_out.into_alternatives())
            }
            _ if word.text == "(" => return self.nested(word.span, Self::block),
            _ => {
                let error = Diagnostic::error(format!("`{}` cannot stand here", word.text));
                return Err(match word.text {
                    ":" => error.help("the rule before this one may lack its `;`"),
                    _ => error,
                }
                .at(word.span));
            }
        };
        let span = word.span.to(self.last);
        self.element_options()?;
        Ok(Expr::atom(element, span))
    }

    fn literal_or_range(&mut self, word: Word) -> Parsed<Element> {
        let first = characters::literal(&word)?;
        if !self.accept("..")? {
            return Ok(Element::Literal(first));
        }
        let last = self.expect_kind(Kind::Literal, "a literal")?;
        match (&first[..], &characters::literal(&last)?[..]) {
            (&[low], &[high]) => Ok(Element::Set(characters::range(low, high, &last)?)),
            _ => Err(Diagnostic::error("each end of a range is one character")
                .at(word.span.to(last.span))),
        }
    }

    fn nested<T>(&mut self, opener: Span, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        let within_limit = self.limits.check(Limit::Nesting, self.depth);
        within_limit.map_err(|refusal| refusal.at(opener))?;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    /// What follows a `(`.
    fn block(&mut self) -> Parsed<Expr<Element>> {
        let opener = self.last;
        if ["options", "@", ":"].contains(&self.next.text) {
            self.rule_head()?;
        }
        let alternatives = self.alternatives()?;
        self.expect(")")
            .map_err(|fault| fault.label(opener, "to close this"))?;
        let bodies = alternatives.into_iter().map(|one| one.body).collect();
        let mut block = Expr::choice(bodies, opener.to(self.last));
        if matches!(block.kind, ExprKind::Sequence(_)) {
            block.span = opener.to(self.last);
        }
        Ok(block)
    }
}
