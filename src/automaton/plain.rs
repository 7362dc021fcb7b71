//! Plain grammars: lists of productions, as the textbooks and Kannapinn's machines take them.
//!
//! A grammar whose only operator is a choice at the top of a rule is plain as it is written. Any
//! grammar has a right-linear form (§9.1), with a rule for each position of its Glushkov automata.
//! Each production remembers the ways that it stands for, so both forms give the author's tree.

use super::{Network, PositionId, Step, WayId};
use crate::grammar::{Expr, ExprKind, RuleId, Symbol, Syntax, Term, TokenId};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits, Span, id_type};

id_type! {
    /// A production of a [`Plain`] grammar. Those of the goals come first.
    ProductionId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// One production for each alternative.
    Written,
    /// `A → start`, `p → X n` for each edge, and `p → ε` for each exit.
    RightLinear,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) rule: RuleId,
    pub(crate) symbols: Vec<Symbol>,
    /// The ways of the edges and the exit that it stands for, from first to last.
    pub(crate) ways: Vec<WayId>,
    /// For the place after each symbol, the position in the author's rule.
    origins: Vec<PositionId>,
}

/// A production with a dot in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Dotted {
    pub(crate) production: ProductionId,
    pub(crate) dot: usize,
}

/// The author's rules keep their ids. Then come the rules of positions, if any, and the goals.
#[derive(Clone, Debug)]
pub(crate) struct Plain {
    pub(crate) shape: Shape,
    pub(crate) productions: IdVec<ProductionId, Production>,
    /// The productions as automata, whose LR(0) machine is the canonical one.
    pub(crate) network: Network,
    /// For each position of `network`.
    meanings: IdVec<PositionId, Meaning>,
    names: IdVec<RuleId, String>,
}

/// What a position of a plain grammar stands for.
#[derive(Clone, Debug, Default)]
struct Meaning {
    items: Vec<Dotted>,
    /// The position in the author's rule.
    origin: PositionId,
}

/// A rule whose productions have no numbers yet.
struct PlainRule {
    name: String,
    /// The position in the author's rule that its start corresponds to.
    origin: PositionId,
    productions: Vec<Production>,
}

/// The first operator that keeps the grammar from being plain, and what it is called.
pub(crate) fn first_operator(syntax: &Syntax) -> Option<(Span, &'static str)> {
    fn within(expr: &Expr<Term>) -> Option<(Span, &'static str)> {
        match &expr.kind {
            ExprKind::Atom(_) => None,
            ExprKind::Sequence(items) => items.iter().find_map(within),
            ExprKind::Choice(_) => Some((expr.span, "a choice inside an alternative")),
            ExprKind::Option(_) => Some((expr.span, "an option")),
            ExprKind::Repeat(..) => Some((expr.span, "a repetition")),
            ExprKind::Diagram(_) => Some((expr.span, "a diagram")),
        }
    }
    syntax
        .rules
        .iter()
        .flat_map(|rule| rule.body.alternatives())
        .find_map(within)
}

impl Plain {
    /// The grammar as it is written if that is plain, and else its right-linear form.
    /// `source` holds the automata of `syntax`, without any expansion.
    pub(crate) fn new(
        syntax: &Syntax,
        source: &Network,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        if first_operator(syntax).is_some() {
            return Ok(Self::right_linear(syntax, source));
        }
        let mut size = limits.budget(Limit::AutomatonSize);
        let mut rules = Vec::new();
        for (id, rule) in syntax.rules.entries() {
            let productions =
                paths(source, id, &mut size).map_err(|refusal| refusal.at(rule.name.span))?;
            rules.push(PlainRule {
                name: rule.name.text.clone(),
                origin: source.start(id),
                productions,
            });
        }
        Ok(Self::assemble(Shape::Written, syntax, source, rules))
    }

    /// The rule of the `n`-th position of `A` is named `A.n`; the start is `A.0`.
    pub(crate) fn right_linear(syntax: &Syntax, source: &Network) -> Self {
        let rule_of = |at: PositionId| RuleId::new(syntax.rules.len() + at.index());
        let mut rules = Vec::new();
        for (id, rule) in syntax.rules.entries() {
            let start = source.start(id);
            let symbols = vec![Symbol::Rule(rule_of(start))];
            let entry = Production {
                rule: id,
                symbols,
                ways: Vec::new(),
                origins: vec![start],
            };
            rules.push(PlainRule {
                name: rule.name.text.clone(),
                origin: start,
                productions: vec![entry],
            });
        }
        for (id, rule) in syntax.rules.entries() {
            for (number, at) in source.positions_of(id).enumerate() {
                let production = |symbols, way, origins| Production {
                    rule: rule_of(at),
                    symbols,
                    ways: vec![way],
                    origins,
                };
                let position = &source.positions[at];
                let edges = position.edges.iter().map(|edge| {
                    production(
                        vec![edge.symbol, Symbol::Rule(rule_of(edge.to))],
                        edge.way,
                        vec![edge.to, at],
                    )
                });
                let exit = position
                    .exit
                    .map(|exit| production(Vec::new(), exit.way, Vec::new()));
                rules.push(PlainRule {
                    name: format!("{}.{number}", rule.name.text),
                    origin: at,
                    productions: edges.chain(exit).collect(),
                });
            }
        }
        Self::assemble(Shape::RightLinear, syntax, source, rules)
    }

    /// Adds the goals to `rules`, and numbers the productions.
    fn assemble(
        shape: Shape,
        syntax: &Syntax,
        source: &Network,
        mut rules: Vec<PlainRule>,
    ) -> Self {
        let symbols = |productions: &[Production]| {
            productions.iter().map(|one| one.symbols.clone()).collect()
        };
        let alternatives = rules
            .iter()
            .map(|rule| symbols(&rule.productions))
            .collect();
        let network = Network::plain(&alternatives, &syntax.starts, source.token_count);
        for ((&start, &goal), &rule) in syntax.starts.iter().zip(&source.goals).zip(&network.goals)
        {
            let symbols = vec![Symbol::Rule(start), Symbol::Token(TokenId::END)];
            let origins = source.positions_of(goal).skip(1).collect();
            let production = Production {
                rule,
                symbols,
                ways: Vec::new(),
                origins,
            };
            rules.push(PlainRule {
                name: format!("{}'", syntax.rules[start].name.text),
                origin: source.start(goal),
                productions: vec![production],
            });
        }
        let names = rules.iter().map(|rule| rule.name.clone()).collect();
        let mut meanings = network.positions.map(|_| Meaning::default());
        let mut productions = IdVec::default();
        // The goals are the last rules, but textbooks give their productions the first numbers.
        let mut rules: Vec<_> = network.rules.ids().zip(rules).collect();
        rules.rotate_right(network.goals.len());
        for (id, rule) in rules {
            let start = network.start(id);
            meanings[start].origin = rule.origin;
            // After the start come the positions of each production in turn, one for each symbol.
            let mut inner = network.positions_of(id).skip(1);
            for one in rule.productions {
                let production = ProductionId::new(productions.len());
                meanings[start].items.push(Dotted { production, dot: 0 });
                for ((dot, &origin), at) in (1..).zip(&one.origins).zip(&mut inner) {
                    let items = vec![Dotted { production, dot }];
                    meanings[at] = Meaning { items, origin };
                }
                productions.push(one);
            }
        }
        Self {
            shape,
            productions,
            network,
            meanings,
            names,
        }
    }

    /// The items that a position of the network stands for: one, or at a start one per production.
    pub(crate) fn items(&self, at: PositionId) -> &[Dotted] {
        &self.meanings[at].items
    }

    /// The position of the author's rule that corresponds to `at`. The end of `p → X n` is a step of
    /// readback, and corresponds to `p`.
    pub(crate) fn origin(&self, at: PositionId) -> PositionId {
        self.meanings[at].origin
    }

    /// The symbols after the dot.
    pub(crate) fn rest(&self, item: Dotted) -> &[Symbol] {
        &self.productions[item.production].symbols[item.dot..]
    }

    pub(crate) fn is_goal(&self, production: ProductionId) -> bool {
        production.index() < self.network.goals.len()
    }

    pub(crate) fn name<'n>(&'n self, syntax: &'n Syntax, symbol: Symbol) -> &'n str {
        match symbol {
            Symbol::Rule(rule) => &self.names[rule],
            Symbol::Token(_) => syntax.name(symbol),
        }
    }

    /// The names with spaces between them, or `ε`.
    pub(crate) fn word(&self, syntax: &Syntax, symbols: &[Symbol]) -> String {
        let names: Vec<_> = symbols
            .iter()
            .map(|&symbol| self.name(syntax, symbol))
            .collect();
        if names.is_empty() {
            "ε".to_owned()
        } else {
            names.join(" ")
        }
    }

    /// `A → "a" B`
    pub(crate) fn production_text(&self, syntax: &Syntax, production: ProductionId) -> String {
        let Production { rule, symbols, .. } = &self.productions[production];
        format!("{} → {}", self.names[*rule], self.word(syntax, symbols))
    }

    /// `A → "a" • B`
    pub(crate) fn item_text(&self, syntax: &Syntax, item: Dotted) -> String {
        let Production { rule, symbols, .. } = &self.productions[item.production];
        let mut names: Vec<_> = symbols
            .iter()
            .map(|&symbol| self.name(syntax, symbol))
            .collect();
        names.insert(item.dot, "•");
        format!("{} → {}", self.names[*rule], names.join(" "))
    }

    /// All productions with their numbers, one on a line.
    pub(crate) fn text(&self, syntax: &Syntax) -> String {
        let width = (self.productions.len() - 1).to_string().len();
        let line = |id: ProductionId| {
            let production = self.production_text(syntax, id);
            format!("{:width$}  {production}\n", id.0)
        };
        self.productions.ids().map(line).collect()
    }
}

/// The paths through a plain rule, in the order of its alternatives. An alternative has several if a
/// leaf in it stands for one of several tokens, and none if it is unproductive.
fn paths(source: &Network, rule: RuleId, size: &mut Budget) -> Result<Vec<Production>, Diagnostic> {
    let empty = |ways| Production {
        rule,
        symbols: Vec::new(),
        ways,
        origins: Vec::new(),
    };
    let mut productions = Vec::new();
    let mut pending = vec![(source.start(rule), empty(Vec::new()))];
    while let Some((at, mut path)) = pending.pop() {
        let position = &source.positions[at];
        if let Some(exit) = position.exit {
            productions.push(Production {
                ways: [&path.ways[..], &[exit.way]].concat(),
                ..path.clone()
            });
        }
        for (i, edge) in position.edges.iter().enumerate().rev() {
            // The first edge comes last and takes the path over, so a long rule costs no copies.
            size.spend(if i == 0 { 1 } else { 1 + path.symbols.len() })?;
            let mut longer = if i == 0 {
                std::mem::replace(&mut path, empty(Vec::new()))
            } else {
                path.clone()
            };
            longer.symbols.push(edge.symbol);
            longer.ways.push(edge.way);
            longer.origins.push(edge.to);
            pending.push((edge.to, longer));
        }
    }
    // The automaton has one exit for two empty alternatives.
    productions.extend(
        source.rules[rule]
            .fork
            .iter()
            .map(|fork| empty(vec![fork.ways[1]])),
    );
    productions.sort_by_cached_key(|production| {
        let first_step = production
            .ways
            .first()
            .and_then(|&way| source.ways.backwards(way).last());
        if let Some(Step::Decide(alternative)) = first_step {
            alternative
        } else {
            0
        }
    });
    Ok(productions)
}
