//! RFCs as they are published, with their own examples.

use std::fs;

use super::{accepted, assert_language};
use crate::reports::report;
use crate::support::{Folder, repo, shared};

fn specification(name: &str) -> Option<String> {
    let path = shared(&format!("reports/specifications/{name}"))?;
    Some(path.to_str()?.to_owned())
}

/// The names before ` = ` at the start of a line, in lower case.
fn heads(text: &str) -> Vec<String> {
    let words = text
        .lines()
        .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>());
    let heads = words.filter(|words| matches!(words[..], [_, "=" | "=/"]));
    heads.map(|words| words[0].to_lowercase()).collect()
}

#[test]
fn five_rfcs_are_read_whole_from_their_roots() {
    // Each with its root, and with the lines of the form `x = …` that are no rules.
    let rfcs = [
        ("rfc2616.txt", "HTTP-message", &["name", "<\">"][..]),
        ("rfc3261.txt", "SIP-message", &["h(entity-body)"]),
        ("rfc3339.txt", "date-time", &["cent"]),
        ("rfc5322.txt", "message", &[]),
        ("rfc5545.txt", "icalstream", &["decimal", ";tzidprefix"]),
    ];
    for (name, root, others) in rfcs {
        let Some(path) = specification(name) else {
            return;
        };
        let run = Folder::new().elr(&["convert", &path]);
        assert!(!run.stderr.contains("counts as prose"), "{}", run.stderr);
        assert!(!run.stderr.contains("defined twice"), "{}", run.stderr);
        let own = run.success();
        assert_eq!(own.lines().next(), Some(&*format!("%start {root}")));

        let read = heads(&own);
        let mut lost = heads(&fs::read_to_string(&path).unwrap());
        lost.retain(|head| !read.contains(head) && !head.contains(['_', '/']));
        lost.dedup();
        assert_eq!(lost, others, "{name}");
    }
}

#[test]
fn the_main_grammar_of_rfc_3339_is_not_that_of_its_appendix() {
    let Some(path) = specification("rfc3339.txt") else {
        return;
    };
    let accept = ["1985-04-12T23:20:50.52Z", "1996-12-19T16:39:57-08:00"];
    let reject = ["1996-12-19T16:39:57-08", "19961219T163957Z"];
    assert_language(&Folder::new(), &[&path], &accept, &reject);
    assert_language(
        &Folder::new(),
        &[&path, "--start", "iso-date-time"],
        &reject,
        &["T"],
    );
}

#[test]
fn the_examples_of_rfc_3986_are_parsed() {
    let Some(grammar) = report("rfc3986.txt", "uri") else {
        return;
    };
    let grammar: Vec<&str> = grammar.iter().map(String::as_str).collect();
    let text = fs::read_to_string(grammar[0]).unwrap();
    // Section 1.1.2 has a URI in each line, and section 5.4 has `"reference" = "URI"`.
    let (_, listed) = text.split_once("\n1.1.2.  Examples").unwrap();
    let (listed, _) = listed.split_once("\n1.1.3.").unwrap();
    let is_uri = |line: &&str| line.starts_with("      ") && line.contains(':');
    let mut examples: Vec<&str> = listed.lines().filter(is_uri).map(str::trim).collect();
    for line in text.lines() {
        if let ["", reference, sign, uri, ""] = line.trim().split('"').collect::<Vec<_>>()[..]
            && sign.trim() == "="
        {
            examples.extend([reference, uri]);
        }
    }
    assert!(examples.len() > 80);
    let folder = Folder::new();
    assert_language(
        &folder,
        &grammar,
        &examples,
        &["a b", "http://[::1", "%zz", "1:x"],
    );

    let tree = |input| {
        folder
            .elr_with_input(
                &[&["parse", "--format", "sexp"], &grammar[..]].concat(),
                input,
            )
            .success()
    };
    assert!(tree("telnet://192.0.2.16:80/").contains("(host (|2 (IPv4address "));
    assert!(tree("//192.0.2.256").contains("(host (|3 (reg-name "));
    assert!(tree("//a:80@b").contains("(userinfo "));
}

/// The messages of appendix A, which stand between lines of four hyphens.
fn messages(text: &str) -> Vec<String> {
    let is_furniture = |line: &&str| line.starts_with("Resnick") || line.contains("RFC 5322   ");
    let lines: Vec<&str> = text.lines().filter(|line| !is_furniture(line)).collect();
    let pieces = lines.split(|line| line.trim() == "----").skip(1).step_by(2);
    let message = |lines: &[&str]| {
        // The appendix says that it writes `__` for white space that cannot be seen.
        let lines = lines
            .iter()
            .map(|line| line.get(3..).unwrap_or_default().replace("__", "  "));
        lines.map(|line| line + "\r\n").collect()
    };
    pieces.map(message).collect()
}

#[test]
fn the_examples_of_rfc_5322_are_parsed() {
    let Some(path) = specification("rfc5322.txt") else {
        return;
    };
    let overlay = repo("ebnf-grammars/overlays/mail.elr");
    let grammar = [&path, "--with", &overlay];
    let messages = messages(&fs::read_to_string(&path).unwrap());
    let messages: Vec<&str> = messages.iter().map(String::as_str).collect();
    assert!(messages.len() >= 12);

    let folder = Folder::new();
    let trees = folder
        .parse_all(&[&grammar[..], &["--format", "sexp"]].concat(), &messages)
        .success();
    assert_eq!(trees.lines().count(), messages.len());
    for tree in trees.lines() {
        assert!(tree.contains("(orig-date ") || tree.contains("(obs-orig-date "));
        assert!(
            !tree.contains("optional"),
            "every field of the examples has a rule"
        );
    }
    let addresses = ["Mary <mary@x.test>, A Group:a@b.test;", "mary@", "a b@c <d"];
    let address_list = [&grammar[..], &["--start", "address-list"]].concat();
    assert_eq!(accepted(&folder, &address_list, &addresses), addresses[..1]);
}
