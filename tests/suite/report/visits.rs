//! The page as a reader uses it. The visits share one browser, which is slow to start.

use serde_json::json;

use super::browser::Browser;
use super::page;
use crate::diagrams::HOSTILE;

const SUMS: &str = r#"
sum = sum "+" sum | term .
term = number { "*" number } | "(" sum ")" | S .
number = /[0-9]+/ .
"#;

#[test]
fn the_page_works_in_a_browser() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let browser = &mut browser;
    let long = page(&long_grammar());
    everything_is_drawn_and_linked(browser);
    back_and_reload_keep_the_place(browser, &long);
    back_and_reload_keep_the_search(browser, &long);
    the_best_match_comes_first(browser, &long);
    escape_keeps_the_place(browser, &long);
    the_next_conflict_follows_the_last(browser, &long);
    a_state_says_which_action_wins(browser);
    the_theme_is_kept(browser);
    a_phone_keeps_the_search_in_reach(browser, &long);
}

/// Rules of different heights for many windows, two conflicts, and names with blanks.
fn long_grammar() -> String {
    let mut grammar = String::from(
        r#"%keywords /[A-Z]+/
        top = step0 | "a" sum | "b" product | <all query specification> .
        sum = sum "+" sum | "n" .
        product = product "*" product | "n" .
        <all query specification> = "all" <query specification list> | "selected" .
        <query specification list> = <query specification> "<" .
        <query specification> = SELECT "x" .
        "#,
    );
    for step in 0..40 {
        let others: String = (0..step % 5).map(|n| format!(r#" | "k{n}""#)).collect();
        grammar += &format!(
            "step{step} = \"s\" step{} | \"t\" tail{others} .\n",
            step + 1
        );
    }
    grammar + r#"step40 = "end" . tail = "tail" ."#
}

fn shown(browser: &mut Browser) -> Vec<String> {
    browser.texts("section.rule:not([hidden]) h2")
}

fn focus(browser: &mut Browser) -> String {
    let id = browser.eval("document.activeElement.id");
    id.as_str().unwrap().to_owned()
}

fn everything_is_drawn_and_linked(browser: &mut Browser) {
    browser.open(&page(&format!("{SUMS}{HOSTILE}")));
    assert_eq!(browser.texts(".panels svg").len(), 0);
    browser.eval(
        "for (const panel of document.querySelectorAll('details')) panel.open = true;
         new Promise((done) => [...document.querySelectorAll('details')].at(-1).ontoggle = () => done())",
    );
    assert_eq!(browser.texts(".panels svg").len(), 8);
    assert_eq!(browser.texts("script:not([type])").len(), 2);
    assert_eq!(browser.eval(include_str!("faults.js")), json!([]));
    #[rustfmt::skip]
    assert_eq!(browser.texts("section.rule > .picture text"), [
        "sum", "+", "sum", "term", "number", "*", "(", "sum", ")", "S", "/[0-9]+/",
        "</svg><script>", "\"", "&", "&lt;", "\\", "]]>", "<!--", "a\"b&c", "</script>", "%x01", "x",
    ]);
    assert_eq!(
        browser.texts("#rule-term dd"),
        ["sum", "number \"(\" \"</svg><script>\"", "$end \"+\" \")\""]
    );
    assert!(browser.texts("#classes td").contains(&"ELR(1) no".into()));
    assert!(
        browser
            .texts("section.rule .mark + text")
            .contains(&"+".into())
    );
    assert_eq!(
        browser.texts(".conflict .trees svg"),
        [r#"sumsum"+"sumsum•"+"sum"#, r#"sumsumsum"+"sum•"+"sum"#]
    );
    assert!(browser.texts("#legend")[0].contains("An ε-edge, which reads nothing."));

    browser.search("TER");
    assert_eq!(shown(browser), ["term", "sum"]);
    browser.press("Enter");
    assert_eq!(focus(browser), "rule-term");
    browser.click("#rule-term .picture a[href='#rule-number']");
    assert_eq!(focus(browser), "rule-number");
    assert_eq!(shown(browser).len(), 5);
    browser.press("k");
    assert_eq!(focus(browser), "rule-term");
    browser.scroll_to("#rule-term a[href^='#state-']", 100);
    browser.click("#rule-term a[href^='#state-']");
    assert!(browser.texts("#state")[0].contains("term: number • \"*\" | (end)"));
}

fn back_and_reload_keep_the_place(browser: &mut Browser, page: &str) {
    browser.open(page);
    browser.scroll_to("#rule-step19", -20);
    browser.click("#rule-step19 summary");
    browser.scroll_to("#rule-step20", 30);
    browser.reload();
    browser.assert_top("#rule-step20", 30);
    assert_eq!(browser.texts("#rule-step19 details[open] pre").len(), 1);

    browser.click("#rule-step20 .picture a[href='#rule-tail']");
    browser.assert_top("#rule-tail", 0);
    browser.travel(-1);
    browser.assert_top("#rule-step20", 30);
    browser.travel(1);
    browser.assert_top("#rule-tail", 0);
    // The address still names `tail`, but the reader has moved on.
    browser.scroll_to("#rule-step7", -45);
    browser.reload();
    browser.assert_top("#rule-step7", -45);
}

fn back_and_reload_keep_the_search(browser: &mut Browser, page: &str) {
    browser.open(page);
    browser.search("step2");
    let found = shown(browser);
    assert_eq!(found.len(), 13);
    browser.scroll_to("#rule-step26", 10);
    browser.click("#rule-step26 .picture a[href='#rule-tail']");
    browser.assert_top("#rule-tail", 0);
    assert_eq!(browser.eval("document.getElementById('search').value"), "");
    browser.travel(-1);
    for _ in ["after Back", "after a reload"] {
        assert_eq!(
            browser.eval("document.getElementById('search').value"),
            "step2"
        );
        assert_eq!(shown(browser), found);
        browser.assert_top("#rule-step26", 10);
        browser.reload();
    }
}

fn the_best_match_comes_first(browser: &mut Browser, page: &str) {
    browser.open(page);
    let specifications = [
        "query-specification",
        "query-specification-list",
        "all-query-specification",
        "top",
    ];
    for typed in [
        "query specification",
        "<query specification>",
        "Query_Specification",
    ] {
        browser.search(typed);
        assert_eq!(shown(browser), specifications, "{typed}");
        assert_eq!(browser.texts("#index li:not([hidden])"), specifications);
    }
    browser.search("select");
    assert_eq!(shown(browser), [specifications[0], specifications[2]]);
    browser.search("\"SELECT\"");
    assert_eq!(shown(browser), ["query-specification"]);
    browser.search("<");
    assert_eq!(shown(browser), ["query-specification-list"]);
    browser.press("Escape");
    assert_eq!(shown(browser)[..3], ["top", "sum", "product"]);
}

fn escape_keeps_the_place(browser: &mut Browser, page: &str) {
    browser.open(page);
    browser.search("step3");
    browser.scroll_to("#rule-step33", -15);
    browser.press("Escape");
    assert_eq!(shown(browser).len(), 48);
    browser.assert_top("#rule-step33", -15);
    // A search that is given up leads back to where it began.
    browser.search("sum");
    browser.press("Escape");
    browser.assert_top("#rule-step33", -15);
}

fn the_next_conflict_follows_the_last(browser: &mut Browser, page: &str) {
    browser.open(page);
    browser.press("c");
    assert_eq!(focus(browser), "conflict-1");
    browser.click("#conflict-1 figcaption a");
    assert_eq!(focus(browser), "rule-sum");
    browser.press("c");
    assert_eq!(focus(browser), "conflict-2");
    browser.assert_top("#conflict-2", 0);
    browser.search("tail");
    browser.press("Enter");
    browser.press("c");
    assert_eq!(focus(browser), "conflict-1");
}

fn a_state_says_which_action_wins(browser: &mut Browser) {
    browser.open(&page(
        r#"%left "+"
           %nonassoc "<"
           %left "*"
           e = e "+" e | e "<" e | e "*" e | "n" ."#,
    ));
    let mut states = Vec::new();
    for number in 0..10 {
        browser.eval(&format!("showState({number})"));
        states.push(
            browser
                .texts("#state dt, #state dd div, #state dd > a")
                .join("\n"),
        );
    }
    let state = states
        .iter()
        .find(|state| state.contains("an error"))
        .unwrap();
    let (_, actions) = state.split_once("Reads\n\"*\" → ").unwrap();
    assert_eq!(
        actions.lines().skip(1).collect::<Vec<_>>(),
        [
            "Ends",
            r#"e before $end "+""#,
            "Declared",
            r#"Before "*": reading it wins over ending e"#,
            r#"Before "+": ending e wins over reading it"#,
            r#"Before "<": an error wins over reading it and ending e"#,
        ]
    );
}

fn the_theme_is_kept(browser: &mut Browser) {
    let paper =
        |browser: &mut Browser| browser.eval("getComputedStyle(document.body).backgroundColor");
    let before = paper(browser);
    browser.press("t");
    let chosen = paper(browser);
    assert_ne!(chosen, before);
    browser.reload();
    assert_eq!(paper(browser), chosen);
}

fn a_phone_keeps_the_search_in_reach(browser: &mut Browser, page: &str) {
    browser.resize(375, 667);
    browser.open(page);
    browser.scroll_to("#rule-step30", 100);
    browser.click("#search");
    assert_eq!(focus(browser), "search");
    browser.assert_top("#rule-step30", 100);
    browser.click("#show-index");
    browser.click("#index a[href='#rule-product']");
    // Just below the search, and not behind it.
    browser.assert_top("#rule-product", 48);
    assert_eq!(
        browser.eval("document.documentElement.scrollWidth <= innerWidth"),
        true
    );
}
