//! Inks the picture of a rule as SVG.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ink::Ink;
use super::markup::{COLUMN, Emphasis, Look, Pixel, Svg, Text, text_width};
use crate::grammar::{Atom, Case, Directive, ExprKind, Grammar, Outline, Rule};
use crate::notation;
use crate::notation::picture::{Figure, Layout, Picture, Point, Symbol};
use crate::source::{Diagnostic, Limits, Span};

/// The pixels from one track to the next below it.
const ROW: i64 = 32;
const MARGIN: i64 = 2 * COLUMN;
/// The room above the first row and below the last.
const PADDING: i64 = 2;
/// Of the dots at the start and the end of a diagram.
const DOT_RADIUS: i64 = 4;
const TITLE_HEIGHT: i64 = 28;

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

/// Those of `spans` that lie within `outer`.
pub(super) fn spans_within(spans: &BTreeSet<Span>, outer: Span) -> impl Iterator<Item = Span> {
    let from = Span { end: 0, ..outer };
    spans
        .range(from..)
        .take_while(move |span| span.file == outer.file && span.start < outer.end)
        .filter(move |span| span.end <= outer.end)
        .copied()
}

/// The look of each name that has a meaning in `grammar`.
fn looks(grammar: &Grammar) -> FxHashMap<&str, Look> {
    let mut looks = FxHashMap::default();
    // A grammar whose declarations are faulty is still drawn, though without its keywords.
    if let Ok(outline) = Outline::new(grammar) {
        let used = grammar.rules.iter().flat_map(|rule| rule.body.names());
        for (name, _) in used.filter(|(name, _)| outline.is_keyword(name)) {
            looks.insert(name, Look::Literal);
        }
    }
    let parameters = grammar
        .rules
        .iter()
        .flat_map(|rule| rule.parameters.symbols());
    looks.extend(parameters.map(|parameter| (&*parameter.text, Look::Rule)));
    for rule in &grammar.rules {
        let is_token = notation::is_pattern(&rule.body);
        let look = if is_token { Look::Token } else { Look::Rule };
        looks.insert(&rule.name.text, look);
    }
    let declared = |directive| notation::declared(grammar, directive);
    // `%indent` names its three tokens, and then brackets.
    let tokens = declared(Directive::Indent)
        .take(3)
        .chain(declared(Directive::Token))
        .chain(declared(Directive::External));
    looks.extend(tokens.map(|name| (name, Look::Token)));
    looks
}

impl<'g> Railroads<'g> {
    /// Diagrams wrap at `columns` characters. Names link to the rules in `linked`.
    pub(crate) fn new(
        grammar: &'g Grammar,
        linked: &[&'g Rule],
        columns: u16,
        limits: &'g Limits,
    ) -> Self {
        Self {
            looks: looks(grammar),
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
                height: TITLE_HEIGHT,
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

        let place = |point: Point| Pixel {
            x: MARGIN + COLUMN + point.x * COLUMN,
            y: (point.y + picture.above) * ROW + ROW / 2 + PADDING,
        };
        let width = picture.width * COLUMN + 2 * (MARGIN + COLUMN);
        let height = (picture.above + picture.below + 1) * ROW + 2 * PADDING;
        let mut svg = Svg::blank(width, height);

        // One more column of track leads from each dot to the picture.
        let start = place(Point { x: 0, y: 0 });
        let end = place(end);
        let entry = Pixel::new(start.x - COLUMN, start.y);
        let exit = Pixel::new(end.x + COLUMN, end.y);
        let mut ink = Ink::default();
        ink.track(&[entry, start]);
        ink.track(&[end, exit]);
        for track in &picture.tracks {
            let corners: Vec<Pixel> = track.iter().copied().map(place).collect();
            ink.track(&corners);
        }
        svg.path("track", &ink.path_data());
        svg.circle(
            "track",
            Pixel::new(entry.x - DOT_RADIUS, entry.y),
            DOT_RADIUS,
        );
        svg.circle("solid", Pixel::new(exit.x + DOT_RADIUS, exit.y), DOT_RADIUS);

        for station in &picture.stations {
            let mut middle = place(station.at);
            middle.x += (station.width - 1) * COLUMN / 2;
            self.station(&mut svg, middle, station.symbol, marks);
        }
        Ok(svg)
    }

    fn station(&self, svg: &mut Svg, middle: Pixel, symbol: &Symbol, marks: &BTreeSet<Span>) {
        let (caption, look) = self.caption(symbol);
        let target = match &symbol.expr.kind {
            ExprKind::Atom(Atom::Name(name)) => Some(&**name),
            ExprKind::Atom(Atom::Instance(instance)) => Some(&*instance.rule),
            _ => None,
        };
        let link = target.filter(|name| self.linked.contains(name));
        let has_mark = |&span: &Span| spans_within(marks, span).next().is_some();
        if let Some(name) = link {
            _ = write!(svg.body, r##"<a href="#{}">"##, anchor(name));
        }
        let emphasis = if symbol.spans.iter().any(has_mark) {
            Emphasis::Marked
        } else {
            Emphasis::Plain
        };
        svg.boxed(middle, caption, look, emphasis);
        if link.is_some() {
            svg.body.push_str("</a>");
        }
    }

    /// The round box says that a literal is one, so it needs no quotes unless it has blanks.
    fn caption<'s>(&self, symbol: &'s Symbol) -> (&'s str, Look) {
        match &symbol.expr.kind {
            ExprKind::Atom(Atom::Name(name)) => {
                let look = self.looks.get(&**name).copied();
                (name, look.unwrap_or(Look::Faint))
            }
            ExprKind::Atom(Atom::Literal(literal)) => {
                let is_visible = literal.case == Case::Exact
                    && !symbol.text.starts_with('%')
                    && !literal.text.contains(' ');
                let text = if is_visible {
                    &literal.text
                } else {
                    &symbol.text
                };
                (text, Look::Literal)
            }
            ExprKind::Atom(Atom::Prose(words)) => (words, Look::Faint),
            ExprKind::Atom(Atom::Instance(_)) => (&symbol.text, Look::Rule),
            ExprKind::Atom(Atom::Restriction(_)) => (&symbol.text, Look::Faint),
            _ => (&symbol.text, Look::Token),
        }
    }
}
