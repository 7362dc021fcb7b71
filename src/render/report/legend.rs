//! What the boxes and the edges of the pictures mean. The samples are drawn as the pictures are.

use std::fmt::Write;

use crate::render::markup::{COLUMN, Emphasis, Look, Pixel, Svg, text_width};

const SAMPLE_HEIGHT: i64 = 30;
const MIDDLE: i64 = SAMPLE_HEIGHT / 2;

pub(super) fn legend() -> String {
    let entries = [
        (
            sample_box("rule", Look::Rule, Emphasis::Plain),
            "A rule. The box is a link to its diagram.",
        ),
        (
            sample_box("while", Look::Literal, Emphasis::Plain),
            "A literal or a keyword: just this text.",
        ),
        (
            sample_box("name", Look::Token, Emphasis::Plain),
            "A named token or a pattern: one of many texts.",
        ),
        (
            sample_box("name", Look::Faint, Emphasis::Plain),
            "A name with no rule or words of the report, which an overlay has to define. \
             Also a condition such as <code>!\"else\"</code>, which reads nothing.",
        ),
        (
            sample_box("rule", Look::Rule, Emphasis::Marked),
            "A symbol at which the parser has more than one choice.",
        ),
        (
            sample_box("•", Look::Faint, Emphasis::Plain),
            "In the tree of a reading: the point at which two readings part.",
        ),
        (
            sample_edge("track", "x"),
            "In an automaton: an edge that reads the symbol <code>x</code>.",
        ),
        (
            sample_edge("dashed", "ε"),
            "An ε-edge, which reads nothing.",
        ),
        (
            sample_edge("dashed", "ε1"),
            "An ε-edge that records a decision for the tree. In a choice, the number is that of the \
             alternative, from 0. Before an option or a round of a loop, 1 enters it and 0 does not.",
        ),
        (
            sample_end(),
            "A state in which the rule can end. State 0 is its start.",
        ),
    ];
    let mut out = String::from(r#"<details id="legend"><summary>Legend</summary><table>"#);
    for (sample, meaning) in entries {
        let sample = sample.element("Sample");
        _ = write!(out, "<tr><td>{sample}</td><td>{meaning}</td></tr>");
    }
    out + "</table></details>\n"
}

fn sample_box(text: &str, look: Look, emphasis: Emphasis) -> Svg {
    let mut svg = Svg::blank(text_width(text) + 3 * COLUMN, SAMPLE_HEIGHT);
    let middle = Pixel::new(svg.width / 2, MIDDLE);
    svg.boxed(middle, text, look, emphasis);
    svg
}

fn sample_edge(class: &str, label: &str) -> Svg {
    let mut svg = Svg::blank(64, SAMPLE_HEIGHT);
    svg.path(class, "M4 24H54");
    svg.path("solid", "M60 24l-6 -2v4z");
    svg.text(Pixel::new(30, 12), label);
    svg
}

fn sample_end() -> Svg {
    let mut svg = Svg::blank(SAMPLE_HEIGHT + 4, SAMPLE_HEIGHT);
    let middle = Pixel::new(svg.width / 2, MIDDLE);
    svg.circle("state", middle, 13);
    svg.circle("track", middle, 10);
    svg.text(middle, "2");
    svg
}
