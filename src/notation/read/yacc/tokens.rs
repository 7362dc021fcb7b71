//! The tokens of a `.y` file, and the symbol that each name and each literal stands for.
//!
//! A token and its alias are one symbol. It is a literal if the alias spells the token, and if no
//! other token has that spelling: to Bison, `%token STAR "*"` and `'*'` are two tokens.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{aliases, literals};
use crate::grammar::{
    Atom, Definition, Directive, Expr, Item, ItemKind, Literal, Name, Origin, Parameters, Rule,
};
use crate::notation::read::pairs::{Kind, Pair, first, rest};
use crate::notation::read::reader::Reader;
use crate::source::{Diagnostic, Span, quoted};

/// Declarations that only grmtools has.
const GRMTOOLS_DIRECTIVES: [&str; 5] = [
    "%grmtools",
    "%actiontype",
    "%avoid_insert",
    "%epp",
    "%expect-unused",
];

struct Token {
    span: Span,
    /// The text that its alias gives.
    spelling: Option<String>,
    /// Whether another token has the same spelling.
    has_twin: bool,
    /// Whether it has the number 0, and so stands for the end of the input.
    is_end: bool,
}

impl Token {
    fn at(span: Span) -> Self {
        Self {
            span,
            spelling: None,
            has_twin: false,
            is_end: false,
        }
    }
}

#[derive(Default)]
pub(super) struct Tokens {
    declared: IndexMap<String, Token>,
    /// The name of the token that has each alias.
    aliases: FxHashMap<String, String>,
    /// In grmtools, `'INT'` is no literal but the name of a token.
    quotes_names: bool,
}

impl Tokens {
    /// The tokens that the declarations among `pairs` introduce.
    pub(super) fn new(reader: &mut Reader, pairs: &[Pair]) -> Self {
        let mut tokens = Self::default();
        for pair in pairs {
            let directive = first(pair).as_str();
            let is_declaration = pair.as_rule() == Kind::yacc_declaration;
            if is_declaration && matches!(directive, "%token" | "%term") {
                tokens.read_declaration(reader, &rest(pair));
            }
            let is_typed = rest(pair).first().map(Pair::as_rule) == Some(Kind::rust_type);
            tokens.quotes_names |= is_typed || GRMTOOLS_DIRECTIVES.contains(&directive);
        }
        tokens.mark_twins(reader, pairs);
        tokens
    }

    fn read_declaration(&mut self, reader: &mut Reader, parts: &[Pair]) {
        // A type holds for the tokens after it.
        let mut has_value = false;
        let mut last: Option<String> = None;
        for part in parts {
            match (part.as_rule(), &last) {
                (Kind::type_tag, _) => has_value = true,
                (Kind::yacc_name, _) => {
                    let name = reader.name(part);
                    self.declare(&name.text, name.span);
                    last = Some(name.text);
                }
                (Kind::yacc_number, Some(name)) => {
                    let is_zero = part.as_str().chars().all(|c| "0xX".contains(c));
                    self.declared[name].is_end = is_zero;
                }
                (Kind::translated, Some(name)) => {
                    let alias = literals::text(reader, &first(part));
                    self.aliases.insert(alias, name.clone());
                    last = None;
                }
                (Kind::c_literal, Some(name)) if !is_character(part) => {
                    let alias = literals::text(reader, part);
                    let spelling = aliases::spelling(name, &alias, has_value);
                    self.declared[name].spelling = spelling.map(str::to_owned);
                    self.aliases.insert(alias, name.clone());
                    last = None;
                }
                _ => last = None,
            }
        }
    }

    /// Marks the tokens whose spelling a literal of the rules or an earlier token has too.
    fn mark_twins(&mut self, reader: &mut Reader, pairs: &[Pair]) {
        let rules = pairs
            .iter()
            .filter(|pair| pair.as_rule() == Kind::yacc_rule);
        let mut taken = FxHashSet::default();
        // The rules are read later, which is soon enough to warn of their literals.
        let warnings = reader.reading.warnings.len();
        for part in rules.flat_map(|rule| rule.clone().into_inner().flatten()) {
            if part.as_rule() == Kind::c_literal {
                let text = literals::text(reader, &part);
                if is_character(&part) || !self.aliases.contains_key(&text) {
                    taken.insert(text);
                }
            }
        }
        reader.reading.warnings.truncate(warnings);
        for token in self.declared.values_mut() {
            if let Some(spelling) = &token.spelling {
                token.has_twin = !taken.insert(spelling.clone());
            }
        }
    }

    pub(super) fn declare(&mut self, name: &str, span: Span) {
        let entry = self.declared.entry(name.to_owned());
        entry.or_insert_with(|| Token::at(span));
    }

    /// The symbol that a name or a literal stands for.
    pub(super) fn item(&mut self, reader: &mut Reader, pair: &Pair) -> Result<Item, Diagnostic> {
        let span = reader.span(pair);
        let kind = match pair.as_rule() {
            Kind::yacc_name => self.named(&reader.name(pair).text),
            Kind::c_literal => {
                let text = literals::text(reader, pair);
                match self.aliases.get(&text).filter(|_| !is_character(pair)) {
                    Some(name) => self.named(name),
                    None if text.is_empty() => {
                        return Err(Diagnostic::error("this literal is empty").at(span));
                    }
                    None if self.quotes_names && is_like_token_name(&text) => {
                        self.declare(&text, span);
                        self.named(&text)
                    }
                    None => ItemKind::Literal(Literal::exact(text)),
                }
            }
            _ => return Err(reader.unexpected(pair)),
        };
        Ok(Item { kind, span })
    }

    fn named(&self, name: &str) -> ItemKind {
        let token = self.declared.get(name);
        if name == "YYEOF" || token.is_some_and(|token| token.is_end) {
            return ItemKind::Name(Item::END_OF_INPUT.to_owned());
        }
        match token {
            Some(Token {
                spelling: Some(text),
                has_twin: false,
                ..
            }) => ItemKind::Literal(Literal::exact(text)),
            _ if name == "YYerror" => ItemKind::Name("error".to_owned()),
            _ => ItemKind::Name(name.to_owned()),
        }
    }

    /// Adds to the grammar what it has to say of the tokens.
    pub(super) fn declare_all(self, reader: &mut Reader) {
        let rules = reader.reading.grammar.rules.iter();
        let uses = rules.flat_map(|rule| rule.body.names());
        let used: FxHashSet<String> = uses.map(|(name, _)| name.to_owned()).collect();
        let mut named = Vec::new();
        let mut twins = Vec::new();
        for (text, token) in self.declared {
            let span = token.span;
            let name = Name { text, span };
            match token.spelling {
                _ if token.is_end || name.text == Item::END_OF_INPUT => {}
                Some(spelling) if !token.has_twin => declare_alias(reader, name, spelling),
                Some(spelling) if used.contains(&name.text) => {
                    define_twin(reader, name.clone(), spelling);
                    twins.push(name.clone());
                    named.push(name);
                }
                _ => named.push(name),
            }
        }
        reader.declare_names(Directive::Token, named, Origin::Written);
        // Else the literal would be a keyword, and take its text away from the twin everywhere.
        reader.declare_names(Directive::Contextual, twins, Origin::Written);
    }
}

/// Keeps the name of a token that became a literal, so that an overlay can still define it.
fn declare_alias(reader: &mut Reader, name: Name, spelling: String) {
    let span = name.span;
    let kinds = [
        ItemKind::Name(name.text),
        ItemKind::Literal(Literal::exact(spelling)),
    ];
    let items = kinds.map(|kind| Item { kind, span });
    reader.declare(Directive::Alias, items.into(), span);
}

fn define_twin(reader: &mut Reader, name: Name, spelling: String) {
    let message = format!(
        "`{}` and another token are both spelt {}",
        name.text,
        quoted(&spelling)
    );
    reader.warn(
        Diagnostic::warning(message)
            .at(name.span)
            .note("where both can follow, the other one is read")
            .help("define the token in an overlay, or declare it `%external`"),
    );
    let body = Expr::atom(Atom::Literal(Literal::exact(spelling)), name.span);
    reader.reading.grammar.rules.push(Rule {
        name,
        parameters: Parameters::None,
        definition: Definition::Whole,
        body,
    });
}

/// Whether `literal` is in single quotes, and so is no alias.
fn is_character(literal: &Pair) -> bool {
    literal.as_str().starts_with('\'')
}

fn is_like_token_name(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_';
    text.len() > 1 && text.starts_with(char::is_alphabetic) && text.chars().all(is_allowed)
}
