//! Declarations as they are written: a directive, and the items on the rest of its line.

use super::Literal;
use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) directive: Directive,
    /// Joining words such as `in` and `after` are names here.
    pub(crate) items: Vec<Item>,
    pub(crate) span: Span,
    pub(crate) origin: Origin,
}

/// Who made a declaration. What a reader inferred gives way to what an author wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The author wrote it, or the notation itself says so.
    Written,
    /// A reader worked it out from the look of the rules.
    Inferred,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) kind: ItemKind,
    pub(crate) span: Span,
}

impl Item {
    /// The name that stands for the end of the input.
    pub(crate) const END_OF_INPUT: &str = "end-of-input";
    /// In `%insert … before`, this name stands for any token that starts a line.
    pub(crate) const LINE_START: &str = "line-start";
    /// After `%prec`, this name leaves an alternative with no level.
    pub(crate) const NO_LEVEL: &str = "no-level";
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ItemKind {
    Name(String),
    Literal(Literal),
    Regex(String),
    Number(u32),
}

/// `doc/notation.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    /// `%start rule…`
    Start,
    /// `%token name…`: each is matched as one token. One with no rule stays undefined, without a warning.
    Token,
    /// `%external name…`: tokens that only the user's own token source supplies.
    External,
    /// `%skip item…`: skipped between tokens. Where rules mention a skipped name, it is dropped.
    Skip,
    /// `%space name…`: white space that stands only where the rules put it; its first use takes it all.
    Space,
    /// `%characters`: the rules spell out every character, white space too.
    Characters,
    /// `%keywords name… /regex/…`: these undefined names stand for their own spelling.
    Keywords,
    /// `%alias name literal`: in a `.y` file, the literal stands for this token until an overlay defines that.
    Alias,
    /// `%soft literal…`: keywords that are not reserved; with no item, all of them.
    Soft,
    /// `%contextual name…`: a literal is no keyword for being matched by one of these tokens.
    Contextual,
    /// `%caseless literal…`, `%caseless` for all, or `%caseless except literal…`.
    Caseless,
    /// `%boundary name literal…`: the token does not match directly before one of these characters.
    Boundary,
    /// `%longest token…`, or alone for all: the longest match wins even where it cannot follow.
    Longest,
    /// `%mode name token…`: the tokens of one of the lexer's modes, and how they change the mode.
    Mode,
    /// `%standalone`: the lexer does not ask what can follow, and the first in a mode wins a tie.
    Standalone,
    /// `%any name`, or `%any name except token…`: the name stands for any one token.
    Any,
    /// `%operators rule`, or `%operators rule right 2 5`: earlier alternatives bind tighter.
    Operators,
    /// `%predicate "code"… true`, `… false` or `… token`: settles predicates of another language.
    Predicate,
    /// `%insert literal after item…` at line ends, or `%insert literal before item…`.
    /// `%insert literal except rule in rule` names calls that the inserted token does not end.
    Insert,
    /// `%indent newline indent dedent open close…`
    Indent,
    Left,
    Right,
    Nonassoc,
    /// A level with no associativity.
    Precedence,
    /// `%shift token… in rule`: the rule does not end where one of the tokens can be read.
    /// Alone: the token is read in every such conflict that nothing else settles.
    Shift,
    /// `%reduce token… in rule`, or with `over rule`: the rule ends, and the token or the other rule yields.
    Reduce,
    /// `%greedy rule…`: where the rule matches in two ways, its earlier parts win.
    Greedy,
    /// `%glr` or `%glr ordered`: the parser follows every choice of a conflict.
    Glr,
    /// `%prefer rule…`, or with `over rule…`: a tree that uses the rule wins among several.
    Prefer,
    /// `%avoid rule…`: a tree that uses the rule loses among several.
    Avoid,
    /// `%ordered rule…`, or alone for all: choices are ordered and loops take all they can, as in a PEG.
    Ordered,
    /// `%label rule name…`, or `%label rule 2 name…` for the parts of an alternative.
    Label,
    /// `%recover token…`: after an error that no small edit mends, input is skipped up to one of these.
    Recover,
    /// `%name symbol "text"`: what messages to end users call a rule or a token.
    Name,
    /// `%message "text" found token… expected token… in rule`: the message for such errors.
    Message,
    /// `%split literal…`: longer literals that start with this sign are read in pieces.
    Split,
    /// `%include "file"…`: the rules and declarations of those files count as this file's.
    Include,
    /// `%import "file" name…`: the rules of that file for these names, or for all that are missing.
    Import,
    /// `%drop symbol… in rule`: removes the alternative that has these symbols.
    Drop,
    /// `%prec symbol… in rule as level`: gives that alternative a precedence.
    Prec,
    /// `%merge rule… into rule`: treats the rules as one.
    Merge,
    /// `%dialect trait value…`: overrules what a reader would guess about the grammar's notation.
    Dialect,
    /// `%preamble literal`: a first line that starts so is skipped.
    Preamble,
    /// `%tabs strict`: indentation must not depend on the width of a tab.
    Tabs,
    /// `%adjacent rule…`: nothing is skipped between the items of these rules.
    Adjacent,
    /// `%tie token over token…`: the first wins where both match the same text and can follow.
    Tie,
}

impl Directive {
    pub(crate) const ALL: [(Self, &'static str); 46] = [
        (Self::Start, "start"),
        (Self::Token, "token"),
        (Self::External, "external"),
        (Self::Skip, "skip"),
        (Self::Space, "space"),
        (Self::Characters, "characters"),
        (Self::Keywords, "keywords"),
        (Self::Alias, "alias"),
        (Self::Soft, "soft"),
        (Self::Contextual, "contextual"),
        (Self::Caseless, "caseless"),
        (Self::Boundary, "boundary"),
        (Self::Longest, "longest"),
        (Self::Mode, "mode"),
        (Self::Standalone, "standalone"),
        (Self::Any, "any"),
        (Self::Operators, "operators"),
        (Self::Predicate, "predicate"),
        (Self::Insert, "insert"),
        (Self::Indent, "indent"),
        (Self::Left, "left"),
        (Self::Right, "right"),
        (Self::Nonassoc, "nonassoc"),
        (Self::Precedence, "precedence"),
        (Self::Shift, "shift"),
        (Self::Reduce, "reduce"),
        (Self::Greedy, "greedy"),
        (Self::Glr, "glr"),
        (Self::Prefer, "prefer"),
        (Self::Avoid, "avoid"),
        (Self::Ordered, "ordered"),
        (Self::Label, "label"),
        (Self::Recover, "recover"),
        (Self::Name, "name"),
        (Self::Message, "message"),
        (Self::Split, "split"),
        (Self::Include, "include"),
        (Self::Import, "import"),
        (Self::Drop, "drop"),
        (Self::Prec, "prec"),
        (Self::Merge, "merge"),
        (Self::Dialect, "dialect"),
        (Self::Preamble, "preamble"),
        (Self::Tabs, "tabs"),
        (Self::Adjacent, "adjacent"),
        (Self::Tie, "tie"),
    ];

    /// The word after the `%`.
    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
