//! Reads the words of one `.g4` file, by recursive descent.

use super::characters;
use super::file::{Alternative, Command, Element, File, FileKind, Rule, is_token_name};
use super::words::{Kind, Word, Words};
use crate::grammar::{Appetite, Bounds, Expr, ExprKind, Name};
use crate::source::{Diagnostic, FileId, Limit, Limits, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// Whether `text` starts as a `.g4` file does, with `grammar X;` or the like.
pub(crate) fn has_header(file: FileId, text: &str) -> bool {
    let limits = Limits::default();
    Parser::new(file, text, &limits).is_ok_and(|mut parser| parser.header().is_ok())
}

pub(super) fn file(file: FileId, text: &str, limits: &Limits) -> Parsed<File> {
    limits.check(Limit::GrammarSize, text.len())?;
    let mut parser = Parser::new(file, text, limits)?;
    let mut file = parser.header()?;
    while parser.next.kind != Kind::End {
        parser.part(&mut file)?;
    }
    Ok(file)
}

/// `name = value`, among the options of a file or a rule, or between `<` and `>`.
struct Setting<'t> {
    name: &'t str,
    value: Name,
}

struct Parser<'t> {
    words: Words<'t>,
    next: Word<'t>,
    /// The place of the last word that was taken.
    last: Span,
    /// The places of the actions in the current rule.
    actions: Vec<Span>,
    depth: usize,
    limits: &'t Limits,
}

impl<'t> Parser<'t> {
    fn new(file: FileId, text: &'t str, limits: &'t Limits) -> Parsed<Self> {
        let mut words = Words::new(file, text);
        let next = words.next()?;
        Ok(Self {
            words,
            next,
            last: next.span,
            actions: Vec::new(),
            depth: 0,
            limits,
        })
    }

    fn take(&mut self) -> Parsed<Word<'t>> {
        let word = std::mem::replace(&mut self.next, self.words.next()?);
        self.last = word.span;
        Ok(word)
    }

    /// Takes the next word if it is `text`.
    fn accept(&mut self, text: &str) -> Parsed<bool> {
        let is_next = self.next.text == text;
        if is_next {
            self.take()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text)? {
            return Ok(());
        }
        Err(self.expected(&format!("`{text}`")))
    }

    fn expect_kind(&mut self, kind: Kind, what: &str) -> Parsed<Word<'t>> {
        if self.next.kind == kind {
            return self.take();
        }
        Err(self.expected(what))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {what}")).at(self.next.span)
    }

    fn name(&mut self) -> Parsed<Name> {
        self.expect_kind(Kind::Name, "a name").map(name_of)
    }

    fn header(&mut self) -> Parsed<File> {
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
    fn part(&mut self, file: &mut File) -> Parsed<()> {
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

    /// `@members { … }` or `@lexer::header { … }`. Gives the place of its name.
    fn named_action(&mut self) -> Parsed<Span> {
        let start = self.take()?.span;
        self.name()?;
        if self.accept("::")? {
            self.name()?;
        }
        let span = start.to(self.last);
        self.expect_kind(Kind::Code, "code in braces")?;
        Ok(span)
    }

    fn options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        self.expect("{")?;
        let mut settings = Vec::new();
        while !self.accept("}")? {
            settings.push(self.setting()?);
            self.expect(";")?;
        }
        Ok(settings)
    }

    /// `<assoc=right>`, or nothing.
    fn element_options(&mut self) -> Parsed<Vec<Setting<'t>>> {
        let mut settings = Vec::new();
        if self.accept("<")? {
            while !self.accept(">")? {
                settings.push(self.setting()?);
                self.accept(",")?;
            }
        }
        Ok(settings)
    }

    fn setting(&mut self) -> Parsed<Setting<'t>> {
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

    /// What follows the name of a rule.
    fn rule(&mut self, name: Name, file: &File) -> Parsed<Rule> {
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

fn name_of(word: Word) -> Name {
    Name {
        text: word.text.to_owned(),
        span: word.span,
    }
}
