//! Inks the picture of a rule as SVG.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::markup::{COLUMN, Look, Svg, Text, text_width};
use crate::grammar::{Atom, Case, Directive, ExprKind, Grammar, Rule};
use crate::notation;
use crate::notation::diagram::picture::{Figure, Layout, Picture, Point, Symbol};
use crate::source::{Diagnostic, Limits, Span};

const ROW: i64 = 32;
/// Of a curve. It is one column, the least that a track runs before it turns.
const RADIUS: i64 = COLUMN;
const MARGIN: i64 = 2 * COLUMN;

/// Draws rules of one grammar.
pub(crate) struct Railroads<'g> {
    /// The look of each name that has a meaning.
    looks: FxHashMap<&'g str, Look>,
    /// The names whose boxes are links.
    linked: FxHashSet<&'g str>,
    columns: i64,
    limits: &'g Limits,
}

/// The id of the element that shows the rule `name`. It needs no escape in a URL.
pub(super) fn anchor(name: &str) -> String {
    let mut anchor = String::from("rule-");
    for c in name.chars() {
        if c.is_ascii_alphanumeric() || matches!(c, '-' | '_') {
            anchor.push(c)
        } else {
            _ = write!(anchor, ".{:x}.", c as u32)
        }
    }
    anchor
}

impl<'g> Railroads<'g> {
    /// Diagrams wrap at `columns` characters. Names link to the rules in `linked`.
    pub(crate) fn new(
        grammar: &'g Grammar,
        linked: &[&'g Rule],
        columns: u16,
        limits: &'g Limits,
    ) -> Self {
        let declared = |directive| notation::declared(grammar, directive);
        let mut looks: FxHashMap<_, _> = declared(Directive::Keywords)
            .map(|name| (name, Look::Literal))
            .collect();
        for rule in &grammar.rules {
            looks.insert(
                &rule.name.text,
                if notation::is_pattern(&rule.body) {
                    Look::Token
                } else {
                    Look::Rule
                },
            );
        }
        looks.extend(
            declared(Directive::Token)
                .chain(declared(Directive::External))
                .map(|name| (name, Look::Token)),
        );
        Self {
            looks,
            linked: linked.iter().map(|rule| &*rule.name.text).collect(),
            columns: columns.into(),
            limits,
        }
    }

    /// The diagrams of `rules`, each under its name.
    pub(crate) fn sheet(&self, rules: &[&Rule]) -> Result<Svg, Diagnostic> {
        let mut sheet = Svg::default();
        for rule in rules {
            let name = &rule.name.text;
            let body = format!(
                r#"<text class="title" id="{}" x="{COLUMN}" y="22">{}</text>"#,
                anchor(name),
                Text(name)
            );
            sheet.stack(&Svg {
                width: name.len() as i64 * COLUMN + MARGIN,
                height: 28,
                body,
            });
            sheet.stack(&self.diagram(rule, &BTreeSet::new())?);
        }
        Ok(sheet)
    }

    /// The diagram of `rule`, with a mark on each symbol that is written at one of `marks`.
    pub(super) fn diagram(&self, rule: &Rule, marks: &BTreeSet<Span>) -> Result<Svg, Diagnostic> {
        let figure = Figure::of(&rule.body);
        let measure = |symbol: &Symbol| (text_width(self.caption(symbol).0) / COLUMN) as usize + 1;
        let lines = Layout::new(&measure, self.limits).lines(&figure, self.columns)?;
        let (picture, end) = match <[_; 1]>::try_from(lines) {
            Ok([line]) => {
                let end = Point {
                    x: line.width,
                    y: 0,
                };
                (line, end)
            }
            Err(lines) => Picture::winding(lines),
        };

        let place = |point: Point| {
            (
                MARGIN + COLUMN + point.x * COLUMN,
                (point.y + picture.above) * ROW + ROW / 2 + 2,
            )
        };
        let (width, height) = (
            picture.width * COLUMN + 2 * (MARGIN + COLUMN),
            (picture.above + picture.below + 1) * ROW + 4,
        );
        let mut svg = Svg {
            width,
            height,
            body: String::new(),
        };
        let (start, end) = (
            place(Point { x: -1, y: 0 }),
            place(Point {
                x: end.x + 1,
                ..end
            }),
        );
        let mut ink = Ink::default();
        ink.track(&[start, (start.0 + COLUMN, start.1)]);
        ink.track(&[(end.0 - COLUMN, end.1), end]);
        for track in &picture.tracks {
            ink.track(&track.iter().copied().map(place).collect::<Vec<_>>());
        }
        svg.path("track", &ink.data());
        _ = write!(
            svg.body,
            r#"<circle cx="{}" cy="{}" r="4"/>"#,
            start.0 - 4,
            start.1
        );
        _ = write!(
            svg.body,
            r#"<circle class="solid" cx="{}" cy="{}" r="4"/>"#,
            end.0 + 4,
            end.1
        );

        for station in &picture.stations {
            let symbol = station.symbol;
            let (x, y) = place(station.at);
            let (caption, look) = self.caption(symbol);
            let link = matches!(symbol.expr.kind, ExprKind::Atom(Atom::Name(_)))
                && self.linked.contains(caption);
            if link {
                _ = write!(svg.body, r##"<a href="#{}">"##, anchor(caption));
            }
            let is_marked = symbol.spans.iter().any(|span| {
                let within = marks.range(
                    Span { end: 0, ..*span }..=Span {
                        start: span.end,
                        end: 0,
                        ..*span
                    },
                );
                within.into_iter().any(|mark| mark.end <= span.end)
            });
            svg.boxed(
                (x + (station.width - 1) * COLUMN / 2, y),
                caption,
                look,
                is_marked,
            );
            if link {
                svg.body.push_str("</a>");
            }
        }
        Ok(svg)
    }

    /// The round box says that a literal is one, so it needs no quotes unless it has blanks.
    fn caption<'s>(&self, symbol: &'s Symbol) -> (&'s str, Look) {
        match &symbol.expr.kind {
            ExprKind::Atom(Atom::Name(name)) => (
                name,
                self.looks.get(&**name).copied().unwrap_or(Look::Faint),
            ),
            ExprKind::Atom(Atom::Literal(literal)) => {
                let is_visible = literal.case == Case::Exact
                    && !symbol.text.starts_with('%')
                    && !literal.text.contains(' ');
                (
                    if is_visible {
                        &literal.text
                    } else {
                        &symbol.text
                    },
                    Look::Literal,
                )
            }
            ExprKind::Atom(Atom::Prose(words)) => (words, Look::Faint),
            _ => (&symbol.text, Look::Token),
        }
    }
}

/// The lines of a diagram. Many tracks share a rail, which is drawn only once.
#[derive(Default)]
struct Ink {
    /// Whether it is upright, where it lies, and from where to where it runs.
    straights: BTreeSet<(bool, i64, i64, i64)>,
    curves: BTreeSet<String>,
}

impl Ink {
    fn track(&mut self, corners: &[(i64, i64)]) {
        let direction =
            |from: (i64, i64), to: (i64, i64)| ((to.0 - from.0).signum(), (to.1 - from.1).signum());
        let Some(mut at) = corners.first().copied() else {
            return;
        };
        for (index, leg) in corners.windows(2).enumerate() {
            let (dx, dy) = direction(leg[0], leg[1]);
            let turn = corners
                .get(index + 2)
                .map(|&next| direction(leg[1], next))
                .filter(|&next| next != (dx, dy));
            let short = if turn.is_some() { RADIUS } else { 0 };
            let to = (leg[1].0 - dx * short, leg[1].1 - dy * short);
            let (low, high) = (at.min(to), at.max(to));
            self.straights.insert(if dx == 0 {
                (true, at.0, low.1, high.1)
            } else {
                (false, at.1, low.0, high.0)
            });
            // An arrow shows where a track has turned back.
            if dx < 0 && index == 2 && high.0 - low.0 >= 2 * COLUMN {
                self.curves
                    .insert(format!("M{} {}l-5 4l5 4", high.0 - 5, at.1 - 4));
            }
            at = to;
            if let Some((nx, ny)) = turn {
                let (x, y) = ((dx + nx) * RADIUS, (dy + ny) * RADIUS);
                self.curves.insert(format!(
                    "M{} {}q{} {} {x} {y}",
                    at.0,
                    at.1,
                    dx * RADIUS,
                    dy * RADIUS
                ));
                at = (at.0 + x, at.1 + y);
            }
        }
    }

    fn data(self) -> String {
        let mut straights: Vec<_> = self
            .straights
            .into_iter()
            .filter(|(.., from, to)| from < to)
            .collect();
        straights.dedup_by(|next, line| {
            let joins = (next.0, next.1) == (line.0, line.1) && next.2 <= line.3;
            line.3 = if joins { line.3.max(next.3) } else { line.3 };
            joins
        });
        let straight = |(is_upright, at, from, to)| {
            if is_upright {
                format!("M{at} {from}V{to}")
            } else {
                format!("M{from} {at}H{to}")
            }
        };
        straights
            .into_iter()
            .map(straight)
            .chain(self.curves)
            .collect()
    }
}
