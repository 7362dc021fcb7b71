//! The page that `elr report` writes, in a headless browser.

use std::process::Command;

use serde_json::{Value, json};

use crate::diagrams::HOSTILE;
use crate::support::{Folder, shared, skip};

const GRAMMAR: &str = r#"
sum = sum "+" sum | term .
term = number { "*" number } | "(" sum ")" | S .
number = /[0-9]+/ .
"#;

/// The page after its scripts have run, and the browser's log. `None` if there is no browser.
fn browse(folder: &Folder, page: &str) -> Option<(String, String)> {
    let paths = std::env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut candidates =
        std::env::split_paths(&paths).flat_map(|path| names.map(|name| path.join(name)));
    let Some(browser) = candidates.find(|path| path.is_file()) else {
        skip("chromium");
        return None;
    };
    let is_root = Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout == b"0\n");
    let mut command = Command::new(browser);
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    command
        .args([
            "--disable-background-networking",
            "--disable-component-update",
        ])
        .args(is_root.then_some("--no-sandbox"));
    command.args([
        "--enable-logging=stderr",
        "--virtual-time-budget=5000",
        "--window-size=1280,800",
        "--dump-dom",
    ]);
    command.arg(format!(
        "--user-data-dir={}",
        folder.path().join("profile").display()
    ));
    let run = folder.run(
        command.arg(format!("file://{}", folder.path().join(page).display())),
        b"",
    );
    Some((run.stdout, run.stderr))
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let front = parts.next().unwrap().bytes();
    let escaped = parts.flat_map(|part| {
        std::iter::once(u8::from_str_radix(&part[..2], 16).unwrap()).chain(part[2..].bytes())
    });
    front.chain(escaped).collect()
}

#[test]
fn the_page_works_in_a_browser() {
    let folder = Folder::with_grammar(&format!("{GRAMMAR}{HOSTILE}"));
    let page = folder.elr(&["report", "g.elr"]).success();
    let reader = format!("<script>{}</script></body>", include_str!("report.js"));
    folder.write("page.html", page.replace("</body>", &reader));
    let Some((dom, log)) = browse(&folder, "page.html") else {
        return;
    };
    assert!(!log.contains(":CONSOLE"), "{log}");
    let seen = dom
        .split_once("<pre id=\"seen\">")
        .unwrap_or_else(|| panic!("{log}"))
        .1
        .split_once('<')
        .unwrap()
        .0;
    let seen: Value = serde_json::from_slice(&percent_decoded(seen)).unwrap();

    let expected = json!({
        "errors": [],
        "deadLinks": [],
        "cutOff": [],
        "automataAtFirst": 0,
        "automata": 8,
        "scripts": 2,
        "texts": [
            "sum", "+", "sum", "term", "number", "*", "(", "sum", ")", "S", "/[0-9]+/",
            "</svg><script>", "\"", "&", "&lt;", "\\", "]]>", "<!--", "a\"b&c", "</script>", "%x01", "x",
        ],
        "facts": ["sum", "number \"(\" \"</svg><script>\"", "$end \"+\" \")\""],
        "found": ["sum", "term"],
        "entered": "rule-term",
        "followed": ["rule-number", 5],
        "previous": "rule-term",
        "themeChanges": true,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&seen[key], value, "{key}");
    }
    assert!(
        seen["classes"]
            .as_array()
            .unwrap()
            .contains(&json!("ELR(1) no")),
        "{seen}"
    );
    assert!(
        seen["state"]
            .as_str()
            .unwrap()
            .contains("term: number • \"*\" | (end)"),
        "{seen}"
    );
    assert!(
        seen["marked"].as_array().unwrap().contains(&json!("+")),
        "{seen}"
    );
    assert_eq!(
        seen["trees"],
        json!([
            r#"sum sum "+" sum sum • "+" sum"#,
            r#"sum sum sum "+" sum • "+" sum"#
        ])
    );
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
