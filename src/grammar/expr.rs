//! Expressions: the right-hand sides of rules.

use super::{Arguments, Diagram, DiagramEdge, Flag, Instance, Item, Name};
use crate::source::{Span, id_type};

id_type! {
    /// A restriction of a syntax.
    RestrictionId
}

/// An expression over atoms `A`: names in a grammar, resolved symbols in a syntax.
///
/// Readers keep its depth within the nesting limit, so a recursive walk is safe.
#[derive(Clone, Debug)]
pub(crate) struct Expr<A = Atom> {
    pub(crate) kind: ExprKind<A>,
    pub(crate) span: Span,
    /// `name:item` names a field of the typed tree.
    pub(crate) label: Option<Box<Name>>,
    /// `… -> Name` names the variant that an alternative becomes.
    pub(crate) variant: Option<Box<Name>>,
    /// `… %prec item` gives an alternative the precedence of `item`.
    pub(crate) precedence: Option<Box<Item>>,
    /// Only in a syntax, where a restriction is no atom, since it adds nothing to the tree. It has
    /// to hold where this empty word is passed, this option is left out, or this repetition stops.
    /// On an atom, it has to hold behind the atom.
    pub(crate) restriction: Option<RestrictionId>,
    /// Only an option or a repetition can be lazy.
    pub(crate) appetite: Appetite,
}

/// Whether an option or a repetition would rather match once more, or stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Appetite {
    Greedy,
    Lazy,
}

/// Plain parentheses leave no node of their own.
#[derive(Clone, Debug)]
pub(crate) enum ExprKind<A = Atom> {
    Atom(A),
    /// With no items, the empty word.
    Sequence(Vec<Expr<A>>),
    /// Two or more alternatives.
    Choice(Vec<Expr<A>>),
    Option(Box<Expr<A>>),
    Repeat(Box<Expr<A>>, Bounds),
    /// Only as the whole body of a rule.
    Diagram(Box<Diagram<A>>),
}

/// How often a repetition goes round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
}

impl Bounds {
    pub(crate) const STAR: Self = Self { min: 0, max: None };
    pub(crate) const OPTION: Self = Self {
        min: 0,
        max: Some(1),
    };
    pub(crate) const PLUS: Self = Self { min: 1, max: None };
}

pub(crate) type CharSet = regex_syntax::hir::ClassUnicode;

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    /// A rule or a named token.
    Name(String),
    /// Never empty.
    Literal(Literal),
    /// One character of a range or a class.
    Class(CharSet),
    /// A pattern in the syntax of the `regex` crate, without its slashes.
    Regex(String),
    /// What the first matches and the second does not.
    Except(Box<Expr>, Box<Expr>),
    /// What a report says in words. It counts as an undefined token.
    Prose(String),
    /// `%nested("(*", "*)")`: from the opener to the closer that balances it.
    Nested {
        open: String,
        close: String,
    },
    /// `%fenced("[", "=", "[", "]", "]")`: from an opener to the closer of the same level.
    Fenced(Fence),
    /// `List<Expr, ",">` or `Expression[+In]`
    Instance(Instance),
    Restriction(Restriction),
}

/// Matches the empty word, but not everywhere.
#[derive(Clone, Debug)]
pub(crate) enum Restriction {
    /// `&a` or `!a`: the rest of the input starts with a match of `a`, or does not.
    Lookahead(Polarity, Box<Expr>),
    /// `%sameline`: no line ends between the tokens on either side.
    SameLine,
    /// `[+In]` or `[~In]`: each of these flags of the rule is on or off, as it says.
    Guard(Vec<Flag>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Polarity {
    Positive,
    Negative,
}

impl Atom {
    pub(crate) fn lookahead(polarity: Polarity, operand: Expr) -> Self {
        Self::Restriction(Restriction::Lookahead(polarity, Box::new(operand)))
    }

    /// The expressions inside: the sides of a subtraction, arguments, or what a lookahead looks for.
    pub(crate) fn operands(&self) -> Vec<&Expr> {
        match self {
            Self::Except(left, right) => vec![left, right],
            Self::Restriction(Restriction::Lookahead(_, operand)) => vec![operand],
            Self::Instance(Instance {
                arguments: Arguments::Symbols(arguments),
                ..
            }) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn operands_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Except(left, right) => vec![left, right],
            Self::Restriction(Restriction::Lookahead(_, operand)) => vec![operand],
            Self::Instance(Instance {
                arguments: Arguments::Symbols(arguments),
                ..
            }) => arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub(crate) text: String,
    pub(crate) case: Case,
}

impl Literal {
    pub(crate) fn exact(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            case: Case::Exact,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Case {
    Exact,
    /// ASCII letters match in either case.
    Ignored,
}

/// Brackets with a level: each is its two halves with `fill` repeated between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fence {
    pub(crate) open: [String; 2],
    pub(crate) fill: String,
    pub(crate) close: [String; 2],
}

impl<A> Expr<A> {
    pub(crate) fn new(kind: ExprKind<A>, span: Span) -> Self {
        Self {
            kind,
            span,
            label: None,
            variant: None,
            precedence: None,
            restriction: None,
            appetite: Appetite::Greedy,
        }
    }

    /// Another expression in the place of this one, with the same labels.
    pub(crate) fn with_kind<B>(&self, kind: ExprKind<B>) -> Expr<B> {
        Expr {
            kind,
            span: self.span,
            label: self.label.clone(),
            variant: self.variant.clone(),
            precedence: self.precedence.clone(),
            restriction: self.restriction,
            appetite: self.appetite,
        }
    }

    pub(crate) fn atom(atom: A, span: Span) -> Self {
        Self::new(ExprKind::Atom(atom), span)
    }

    pub(crate) fn empty(span: Span) -> Self {
        Self::new(ExprKind::Sequence(Vec::new()), span)
    }

    /// The sequence of `items`, or the item itself if there is one.
    pub(crate) fn sequence(items: Vec<Self>, span: Span) -> Self {
        match <[Self; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Self::new(ExprKind::Sequence(items), span),
        }
    }

    /// The choice of `alternatives`, or the alternative itself if there is one.
    pub(crate) fn choice(alternatives: Vec<Self>, span: Span) -> Self {
        match <[Self; 1]>::try_from(alternatives) {
            Ok([only]) => only,
            Err(alternatives) => Self::new(ExprKind::Choice(alternatives), span),
        }
    }

    pub(crate) fn option(body: Self, span: Span) -> Self {
        Self::new(ExprKind::Option(Box::new(body)), span)
    }

    pub(crate) fn repeat(body: Self, bounds: Bounds, span: Span) -> Self {
        Self::new(ExprKind::Repeat(Box::new(body), bounds), span)
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(&self.kind, ExprKind::Sequence(items) if items.is_empty())
    }

    /// The alternatives of a choice, or this expression alone.
    pub(crate) fn alternatives(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Choice(alternatives) => alternatives,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn into_alternatives(self) -> Vec<Self> {
        match self.kind {
            ExprKind::Choice(alternatives) => alternatives,
            _ => vec![self],
        }
    }

    /// The items of a sequence, or this expression alone.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The expressions directly below this one. An atom has none.
    pub(crate) fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Atom(_) => Vec::new(),
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts.iter().collect(),
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => vec![body],
            ExprKind::Diagram(diagram) => diagram
                .edges
                .iter()
                .filter_map(|edge| edge.label.as_ref())
                .collect(),
        }
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ExprKind::Atom(_) => Vec::new(),
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts.iter_mut().collect(),
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => vec![body],
            ExprKind::Diagram(diagram) => diagram
                .edges
                .iter_mut()
                .filter_map(|edge| edge.label.as_mut())
                .collect(),
        }
    }

    /// The same operators and labels around what `f` makes of each expression directly below.
    /// `atom` converts this expression if it is an atom.
    pub(crate) fn rebuild<B, C, E>(
        &self,
        context: &mut C,
        atom: impl FnOnce(&mut C, &A) -> Result<ExprKind<B>, E>,
        mut f: impl FnMut(&mut C, &Self) -> Result<Expr<B>, E>,
    ) -> Result<Expr<B>, E> {
        let mut all = |parts: &[Self], context: &mut C| {
            parts
                .iter()
                .map(|part| f(context, part))
                .collect::<Result<_, E>>()
        };
        let kind = match &self.kind {
            ExprKind::Atom(inner) => atom(context, inner)?,
            ExprKind::Sequence(items) => ExprKind::Sequence(all(items, context)?),
            ExprKind::Choice(alternatives) => ExprKind::Choice(all(alternatives, context)?),
            ExprKind::Option(body) => ExprKind::Option(Box::new(f(context, body)?)),
            ExprKind::Repeat(body, bounds) => {
                ExprKind::Repeat(Box::new(f(context, body)?), *bounds)
            }
            ExprKind::Diagram(diagram) => {
                let mut edges = Vec::new();
                for edge in &diagram.edges {
                    let label = edge
                        .label
                        .as_ref()
                        .map(|label| f(context, label))
                        .transpose()?;
                    edges.push(DiagramEdge {
                        from: edge.from,
                        to: edge.to,
                        label,
                        span: edge.span,
                    });
                }
                ExprKind::Diagram(Box::new(Diagram {
                    nodes: diagram.nodes.clone(),
                    start: diagram.start,
                    ends: diagram.ends.clone(),
                    edges,
                }))
            }
        };
        Ok(self.with_kind(kind))
    }

    /// Whether the expression matches some word of atoms that are all `allowed`.
    pub(crate) fn has_word(&self, allowed: &impl Fn(&A) -> bool) -> bool {
        match &self.kind {
            ExprKind::Atom(atom) => allowed(atom),
            ExprKind::Sequence(items) => items.iter().all(|item| item.has_word(allowed)),
            ExprKind::Choice(alternatives) => alternatives.iter().any(|one| one.has_word(allowed)),
            ExprKind::Option(_) => true,
            ExprKind::Repeat(body, bounds) => bounds.min == 0 || body.has_word(allowed),
            ExprKind::Diagram(diagram) => diagram.has_path(|label| label.has_word(allowed)),
        }
    }

    /// Every atom with its place, from left to right.
    pub(crate) fn atoms(&self) -> Vec<(&A, Span)> {
        let mut atoms = Vec::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Atom(atom) => atoms.push((atom, expr.span)),
                _ => pending.extend(expr.children().into_iter().rev()),
            }
        }
        atoms
    }
}

impl Expr {
    pub(crate) fn is_literal(&self) -> bool {
        matches!(self.kind, ExprKind::Atom(Atom::Literal(_)))
    }

    /// Every atom with its place, also those inside other atoms.
    pub(crate) fn all_atoms(&self) -> Vec<(&Atom, Span)> {
        let mut all = Vec::new();
        for (atom, span) in self.atoms() {
            all.push((atom, span));
            all.extend(atom.operands().into_iter().flat_map(Self::all_atoms));
        }
        all
    }

    /// The atoms of a rule that is parsed, and those that its lookaheads look for.
    pub(crate) fn parsed_atoms(&self) -> Vec<(&Atom, Span)> {
        let mut all = Vec::new();
        for (atom, span) in self.atoms() {
            match atom {
                Atom::Restriction(Restriction::Lookahead(_, operand)) => {
                    all.extend(operand.parsed_atoms());
                }
                _ => all.push((atom, span)),
            }
        }
        all
    }

    /// Every use of a name, also in subtractions, arguments and lookaheads.
    pub(crate) fn names(&self) -> Vec<(&str, Span)> {
        let mut names = Vec::new();
        for (atom, span) in self.all_atoms() {
            match atom {
                Atom::Name(name) => names.push((name.as_str(), span)),
                Atom::Instance(instance) => names.push((instance.rule.as_str(), span)),
                _ => {}
            }
        }
        names
    }

    /// The same with what `f` makes of each expression directly below, or directly inside its atom.
    pub(crate) fn map_parts<E>(
        &self,
        mut f: impl FnMut(&Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        self.rebuild(
            &mut f,
            |f, atom| {
                let mut atom = atom.clone();
                for operand in atom.operands_mut() {
                    *operand = f(operand)?;
                }
                Ok(ExprKind::Atom(atom))
            },
            |f, part| f(part),
        )
    }
}
