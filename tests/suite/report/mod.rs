//! The page that `elr report` writes.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod visits;

use crate::support::{Folder, shared};

fn page(grammar: &str) -> String {
    Folder::with_grammar(grammar)
        .elr(&["report", "g.elr"])
        .success()
}

/// The part of `page` between the first `start` and the next `end`.
fn part<'p>(page: &'p str, start: &str, end: &str) -> &'p str {
    let (_, rest) = page.split_once(start).unwrap();
    rest.split_once(end).unwrap().0
}

#[test]
fn keywords_are_drawn_as_literals_however_they_are_declared() {
    let page = page("%keywords /[a-z]+/ END\nS = while END Unknown .");
    let diagram = part(&page, r#"id="rule-S""#, "</svg>");
    let looks: Vec<&str> = diagram
        .split(r#"<rect class=""#)
        .skip(1)
        .map(|rest| rest.split_once('"').unwrap().0)
        .collect();
    assert_eq!(looks, ["literal", "literal", "faint"]);
}

#[test]
fn each_diagram_of_a_conflict_stands_under_its_own_name_and_place() {
    let page = page("S = A | B | C .\nA = \"x\" .\nB = \"x\" .\nC = \"x\" .");
    let card = part(&page, r#"id="conflict-1""#, r#"class="trees""#);
    let figures: Vec<&str> = card.split(r#"<figure class="place">"#).skip(1).collect();
    assert_eq!(figures.len(), 2);
    for (figure, [name, place]) in figures.iter().zip([["A", "g.elr:2"], ["B", "g.elr:3"]]) {
        let caption = part(figure, "<figcaption>", "</figcaption>");
        assert_eq!(caption.matches("<a ").count(), 1);
        assert!(caption.contains(&format!(">{name}</a>")) && caption.contains(place));
        assert_eq!(part(figure, "aria-label=\"", "\""), name);
    }
    let others = part(card, r#"class="others">"#, "</p>");
    assert!(others.starts_with("Also in") && others.contains("g.elr:4"));
}

#[test]
fn the_forks_of_a_generalised_parser_are_shown_and_are_no_fault() {
    let page = page(
        r#"%glr
           %soft "let"
           S = "let" name | E .
           E = E "+" E | name .
           name = /[a-z]+/ ."#,
    );
    assert!(part(&page, "Generalised:", "</p>").contains(">2 places</a>"));
    let forks = part(&page, "<h2>Forks</h2>", "</section>");
    assert!(
        part(forks, "<h3>1. ", "</h3>").starts_with("the parser forks to tell how the operators")
    );
    assert!(forks.contains("Reading 2:") && !forks.contains("remedies"));
    assert!(part(forks, "<h3>2. ", "</h3>").ends_with("&quot;let&quot; is a keyword or a name"));
    let rule = part(&page, r#"id="rule-S""#, "</dl>");
    assert!(rule.contains(r#"class="literal mark""#) && rule.contains("<dt>Forks</dt>"));
}

#[test]
fn every_conflict_says_what_its_readings_are() {
    let count = 62;
    let mut grammar = String::new();
    for n in 0..count {
        grammar +=
            &format!("S |= \"k{n}\" A{n} .\nA{n} = \"if\" A{n} [ \"else\" A{n} ] | \"s\" .\n");
    }
    let page = page(&grammar);
    for number in 1..=count {
        let card = part(&page, &format!(r#"id="conflict-{number}""#), "</ul></div>");
        let (before_advice, _) = card.split_once(r#"class="remedies""#).unwrap();
        for reading in ["reading 1:", "reading 2:"] {
            assert!(before_advice.to_lowercase().contains(reading), "{card}");
        }
        let evidence = if number <= 60 {
            "<pre>&quot;k"
        } else {
            "There is no example"
        };
        assert!(card.contains(evidence), "{card}");
    }
}

#[test]
fn the_page_needs_no_other_file_and_is_the_same_each_time() {
    let Some(grammar) = shared("reports/grammars/oberon07.ebnf") else {
        return;
    };
    let report = || {
        Folder::new()
            .elr(&["report", grammar.to_str().unwrap()])
            .success()
    };
    let page = report();
    assert!(page == report());
    assert!(
        page.split("href=\"")
            .skip(1)
            .all(|target| target.starts_with('#') || target.starts_with("data:"))
    );
    assert!(
        ["src=", "url(", "@import", "http:", "https:"]
            .iter()
            .all(|way| !page.contains(way))
    );
}

#[test]
fn rules_that_no_start_reaches_have_their_sets_too() {
    let page = Folder::with_grammar(r#"S = A "s" . A = "a" . U = V A "u" . V = [ "v" ] ."#)
        .elr(&["report", "g.elr"])
        .success();
    let facts = |rule: &str| {
        let section = page
            .split_once(&format!("id=\"rule-{rule}\""))
            .unwrap()
            .1
            .split_once("</dl>")
            .unwrap()
            .0;
        let values = section
            .split("<dd>")
            .skip(2)
            .map(|value| value.split_once('<').unwrap().0.replace("&quot;", ""));
        values.collect::<Vec<_>>()
    };
    assert_eq!(facts("A"), ["a", "s"]);
    assert_eq!(facts("V"), ["ε v", "a", "No start rule reaches it."]);
}
