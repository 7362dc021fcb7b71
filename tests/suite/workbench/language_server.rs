//! `elr lsp`, over its protocol.

use fastrand::Rng;
use insta::assert_snapshot;
use serde_json::{Value, json};

use super::client::Client;
use super::scribble::{Scribble, mistyped};

const LIST: &str = r#"%label List Item Item
List = "𝄞" Item:Item { "," Item } . // Item
Item = name -> Item | "(" List ")" .
name = /[a-z]+/ .
"#;

const RFC: &str = "\
2.  Grammar

   A sum is written as follows.

      sum    = term *( \"+\" term )
      term   = number / \"(\" sum \")\"
      number = 1*DIGIT
";

const PAGE: &str = "\
<html><body><h1>Sums &amp; terms</h1>
<pre>
<a id=\"sum\">sum</a> = <a href=\"#term\">term</a> { \"+\" term } .
<b>term</b> = number | \"(\" sum \")\" .
</pre></body></html>
";

fn has(lines: &[String], place: &str, words: &str) -> bool {
    lines
        .iter()
        .any(|line| line.starts_with(place) && line.contains(words))
}

/// The text of `name` after the quick fix at `needle` whose title has `words`.
fn fixed(client: &mut Client, name: &str, needle: &str, words: &str) -> String {
    let actions = client.ask("codeAction", name, needle, Value::Null).unwrap();
    let mut all = actions.as_array().unwrap().iter();
    let action = all.find(|action| action["title"].as_str().unwrap().contains(words));
    let action = action.unwrap_or_else(|| panic!("{actions}"));
    client.edited(name, &action["edit"]["changes"][client.uri(name)])
}

fn labels(list: &Value, key: &str) -> Vec<String> {
    let label = |item: &Value| item[key].as_str().unwrap().to_owned();
    list.as_array().unwrap().iter().map(label).collect()
}

#[test]
fn a_session_follows_the_protocol() {
    let mut client = Client::uninitialized(&["--stdio"]);
    assert!(
        client
            .request("textDocument/hover", json!({}))
            .unwrap_err()
            .contains("initialize")
    );
    client.initialize();
    assert!(
        client
            .request("no/such", json!({}))
            .unwrap_err()
            .contains("no method")
    );
    assert!(client.request("textDocument/hover", json!(7)).is_err());
    client.notify("textDocument/didOpen", json!({"textDocument": 7}));

    client.set("my list.elr", "S = \"𝄞\" a .\r\na = \"a\" .");
    client.await_diagnostics("my list.elr", <[_]>::is_empty);
    let document = json!({"uri": client.uri("my list.elr"), "version": 70});
    let range = json!({"start": {"line": 0, "character": 9}, "end": {"line": 0, "character": 9}});
    let changes = json!([{"range": range, "text": "b "}]);
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": changes}),
    );
    let published = client.await_diagnostics("my list.elr", |all| has(all, "0:9 ", "`b`"));
    assert_eq!(published["version"], 70);
    client.notify("textDocument/didClose", json!({"textDocument": document}));
    client.await_diagnostics("my list.elr", <[_]>::is_empty);
    assert_eq!(client.stop(), Some(0));
}

#[test]
fn a_half_written_rule_does_not_silence_the_rest() {
    let mut client = Client::start();
    let text = "S = Half Sum nmae .\nHalf = ( Half Below |\nSum = Sum \"+\" Sum | name .\n\
                Below = \"b\" .\nname = /[a-z]/ .\n%lfet\nLast = \"x\"";
    client.set("g.elr", text);
    let published = client.await_diagnostics("g.elr", |all| has(all, "2:", "ambiguous"));
    let lines: Vec<String> = labels(&published["diagnostics"], "message");
    let firsts: Vec<&str> = lines
        .iter()
        .map(|message| message.lines().next().unwrap())
        .collect();
    assert_snapshot!(firsts.join("\n"));
    assert_eq!(
        client.places("definition", "g.elr", "Below |"),
        ["g.elr:3:0"]
    );
    assert_eq!(
        client.places("definition", "g.elr", "Half Sum"),
        ["g.elr:1:0"]
    );
}

#[test]
fn remedies_are_quick_fixes() {
    let mut client = Client::start();
    let mut text = "%tokn name\nSum = Sum \"+\" Sum | nmae\nname = /[a-z]/ .\n".to_owned();
    let steps = [
        ("%tokn", "`%token`", "0:0"),
        ("\nname =", "Insert `.`", "1:"),
        ("nmae", "`name`", "1:20"),
        ("Sum |", "%left", "1:"),
    ];
    for (needle, title, place) in steps {
        client.set("g.elr", &text);
        let words = if title == "%left" { "ambiguous" } else { "" };
        client.await_diagnostics("g.elr", |all| has(all, place, words));
        text = fixed(&mut client, "g.elr", needle, title);
    }
    assert_eq!(
        text,
        "%token name\n%left \"+\"\nSum = Sum \"+\" Sum | name .\nname = /[a-z]/ .\n"
    );
    client
        .folder
        .write("g.elr", text)
        .elr(&["check", "g.elr"])
        .success();
}

#[test]
fn names_are_found_and_renamed_but_not_labels_or_comments() {
    let mut client = Client::start();
    client.set("g.elr", LIST);
    assert_eq!(
        client.places("definition", "g.elr", "Item }"),
        ["g.elr:2:0"]
    );
    assert_eq!(
        client.places("references", "g.elr", "Item }"),
        ["g.elr:1:17", "g.elr:1:28", "g.elr:2:0"]
    );
    let rename = |client: &mut Client, needle, new_name| {
        let edit = client.ask("rename", "g.elr", needle, json!({"newName": new_name}))?;
        Ok(client.edited("g.elr", &edit["changes"][client.uri("g.elr")]))
    };
    let renamed = LIST
        .replace(":Item", ":Part")
        .replace("Item }", "Part }")
        .replace("Item =", "Part =");
    assert_eq!(rename(&mut client, "Item }", "Part"), Ok(renamed));
    assert_eq!(
        rename(&mut client, "List =", "All"),
        Ok(LIST.replace("List", "All"))
    );
    assert_eq!(
        rename(&mut client, "Item }", "name"),
        Err("the name `name` is taken".to_owned())
    );
    assert_eq!(
        rename(&mut client, "Item }", "a b"),
        Err("`a b` is not a name".to_owned())
    );

    client.set("g.elr", "S = List<X> .\nList<X> = X { X } .\nX = \"x\" .\n");
    let renamed = "S = List<Y> .\nList<X> = X { X } .\nY = \"x\" .\n";
    assert_eq!(rename(&mut client, "X = ", "Y"), Ok(renamed.to_owned()));
}

#[test]
fn outline_completion_hover_and_formatting() {
    let mut client = Client::start();
    client.set("g.elr", LIST);
    let outline = client
        .ask("documentSymbol", "g.elr", "", Value::Null)
        .unwrap();
    assert_eq!(labels(&outline, "name"), ["List", "Item", "name"]);
    let names = client
        .ask("completion", "g.elr", "em }", Value::Null)
        .unwrap();
    assert_eq!(labels(&names, "label"), ["List", "Item", "name"]);
    assert!(
        client
            .edited("g.elr", &json!([names[2]["textEdit"]]))
            .contains("\",\" nameem }")
    );
    let directives = client
        .ask("completion", "g.elr", "abel", Value::Null)
        .unwrap();
    assert!(labels(&directives, "label").contains(&"%left".to_owned()));
    let hover = client.ask("hover", "g.elr", "Item =", Value::Null).unwrap();
    assert_snapshot!(hover["contents"]["value"].as_str().unwrap());

    client.set("g.elr", "S=\"𝄞\"T.T=\"t\".");
    let edits = client.ask("formatting", "g.elr", "", Value::Null).unwrap();
    assert_eq!(
        client.edited("g.elr", &edits),
        "S = \"𝄞\" T .\nT = \"t\" .\n"
    );
}

#[test]
fn an_overlay_leads_into_its_report() {
    let mut client = Client::start();
    client
        .folder
        .write("rfc 1.txt", RFC)
        .write("spec/page.html", PAGE);
    client.set(
        "o.elr",
        "// report: rfc 1.txt\n%token number\nnumber = /[0-9]+/ .\n%start sum\n",
    );
    client.await_diagnostics("o.elr", <[_]>::is_empty);
    assert_eq!(
        client.places("definition", "o.elr", "sum"),
        ["rfc%201.txt:4:6"]
    );
    assert_eq!(
        client.places("definition", "o.elr", "number ="),
        ["rfc%201.txt:6:6"]
    );
    let refusal = client.ask("rename", "o.elr", "number =", json!({"newName": "n"}));
    assert!(refusal.unwrap_err().contains("a report is never edited"));
    client.set("rfc 1.txt", &format!("\n{RFC}"));
    assert_eq!(
        client.places("definition", "o.elr", "sum"),
        ["rfc%201.txt:5:6"]
    );

    client.set(
        "o.elr",
        "// report: spec/page.html\nnumber = /[0-9]+/ .\nterm |= term term .\n",
    );
    assert_eq!(
        client.places("definition", "o.elr", "term |="),
        ["spec/page.html:3:3"]
    );
    assert_eq!(
        client.places("references", "o.elr", "number"),
        ["spec/page.html:3:14", "o.elr:1:0"]
    );

    for unreadable in ["missing.txt", "spec"] {
        client.set("o.elr", &format!("// report: {unreadable}\n"));
        client.await_diagnostics("o.elr", |all| has(all, "0:0", "cannot read"));
    }
}

#[test]
fn a_conflict_in_a_report_is_shown_and_settled_in_its_overlay() {
    let mut client = Client::start();
    client.folder.write("r.ebnf", "E = E \"+\" E | \"n\" .");
    client.set("o.elr", "\n// report: r.ebnf");
    let published = client.await_diagnostics("o.elr", |all| has(all, "1:0", "ambiguous"));
    let related = &published["diagnostics"][0]["relatedInformation"][0];
    assert_eq!(related["location"]["uri"], client.uri("r.ebnf"));
    assert_eq!(
        fixed(&mut client, "o.elr", "report", "%left"),
        "\n// report: r.ebnf\n%left \"+\"\n"
    );
}

#[test]
fn an_edit_reaches_the_grammars_that_use_the_file_and_leaves_the_others_as_they_are() {
    let mut client = Client::start();
    client.set("part.elr", "B = \"b\" .");
    client.set("whole.elr", "%include \"part.elr\"\nA = B C .");
    client.await_diagnostics("whole.elr", |all| has(all, "1:6", "`C`"));
    client.set("sums.elr", r#"E = E "+" E | "n" ."#);
    client.await_diagnostics("sums.elr", |all| has(all, "0:", "ambiguous"));

    client.set("part.elr", "C = \"c\" .");
    client.await_diagnostics("whole.elr", |all| has(all, "1:4", "`B`"));
    assert_eq!(
        client.places("references", "part.elr", "C"),
        ["whole.elr:1:6", "part.elr:0:0"]
    );
    assert!(fixed(&mut client, "sums.elr", "E |", "%left").ends_with("%left \"+\"\n"));
}

#[test]
fn an_edit_cancels_the_running_analysis() {
    // With the limits out of the way, this machine of 2^40 states is never finished.
    let unlimited = [
        "--limit",
        "steps=1000000000000000",
        "--limit",
        "states=4000000000",
    ];
    let mut client = Client::uninitialized(&unlimited);
    client.initialize();
    client.set(
        "g.elr",
        r#"S = { "a" | "b" } "a" ( "a" | "b" )^40 unknown ."#,
    );
    client.await_diagnostics("g.elr", |all| has(all, "0:", "`unknown`"));
    assert_eq!(client.places("definition", "g.elr", "S"), ["g.elr:0:0"]);
    client.set("g.elr", r#"E = E "+" E | "n" ."#);
    client.await_diagnostics("g.elr", |all| has(all, "0:", "ambiguous"));
    // The server waits for its threads before it ends.
    assert_eq!(client.stop(), Some(0));
}

#[test]
fn no_text_and_no_position_breaks_the_server() {
    let methods = [
        "hover",
        "definition",
        "references",
        "completion",
        "documentSymbol",
        "formatting",
        "codeAction",
        "rename",
    ];
    let rng = &mut Rng::with_seed(2);
    let mut client = Client::start();
    for seed in 0..24 {
        let sound = if seed % 2 == 0 {
            Scribble::new(seed).text
        } else {
            LIST.to_owned()
        };
        client.set("g.elr", &mistyped(&sound, rng));
        for method in methods {
            let mut position = || json!({"line": rng.usize(..6), "character": rng.usize(..40)});
            let range = json!({"start": position(), "end": position()});
            let more = json!({"position": position(), "range": range, "newName": "New"});
            let answer = client.ask(method, "g.elr", "", more);
            assert!(answer.is_ok() || method == "rename", "{seed}: {answer:?}");
        }
    }
    // A panic on the thread of an analysis would show in this status.
    assert_eq!(client.stop(), Some(0));
}
