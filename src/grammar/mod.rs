//! The model. A [`Grammar`] is what the author wrote, with names; a [`Syntax`] is the same with
//! every name resolved, cut into the rules that are parsed and the tokens that are lexed.

mod alias;
mod choice;
mod declaration;
mod diagram;
mod edit;
mod editing;
mod expand;
mod expr;
mod import;
mod include;
mod matching;
mod merge;
mod mode;
mod overlay;
mod parameter;
mod predicates;
mod resolve;
mod restrict;
mod restriction;
mod rule;
mod syntax;
mod token;
mod wording;

pub(crate) use choice::{Operand, TreeChoice, TreeOrder, Weighed};
pub(crate) use declaration::{Declaration, Directive, Item, ItemKind, Origin};
pub(crate) use diagram::{Diagram, DiagramEdge, NodeId};
pub(crate) use edit::apply_edits;
pub(crate) use expand::{expand, expand_plainly};
pub(crate) use expr::{
    Appetite, Atom, Bounds, Case, CharSet, Expr, ExprKind, Fence, Literal, Polarity, Restriction,
    RestrictionId,
};
pub(crate) use import::{Gap, GapKind, Importer, extended_names, warn_of_declarations};
pub(crate) use include::{open_included, splice_includes};
pub(crate) use mode::{Entry, Mode, ModeChange, ModeId, Modes, Product};
pub(crate) use overlay::{Layer, lay_over};
pub(crate) use parameter::{Arguments, Flag, Instance, Parameters, Setting};
pub(crate) use predicates::{predicate_name, settle_predicates};
pub(crate) use resolve::{MAIN_MODE, Outline, likely_spelling, resolve};
pub(crate) use restriction::{Callee, Check, Gate, Passage, PendingId, Restrictions};
pub(crate) use rule::{Definition, Grammar, Name, Rule};
pub(crate) use syntax::{
    Associativity, Form, Leaf, LevelId, Preference, RuleId, Spelling, SpellingState, Symbol,
    Syntax, SyntaxRule, Term, Winner,
};
pub(crate) use token::{
    Call, Indentation, Insertion, Layout, Lexeme, Pattern, Reservation, Spot, SpotTwin, Tie, Token,
    TokenId, TokenKind,
};
