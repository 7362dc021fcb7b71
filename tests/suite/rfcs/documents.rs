//! Finding the rules among the sentences, formulas and examples of an RFC.

use super::{assert_language, rfc};
use crate::support::{Folder, Run};

fn convert(body: &str) -> Run {
    Folder::new()
        .write("g.txt", rfc(body))
        .elr(&["convert", "g.txt"])
}

/// The names of the rules, in order.
fn rules(run: &Run) -> Vec<&str> {
    let heads = run.stdout.lines().filter_map(|line| line.split_once(" = "));
    heads.map(|(name, _)| name).collect()
}

#[test]
fn examples_and_formulas_stay_out() {
    let run = convert(
        r#"
1.  Rules

      rule = freq *( ";" count )
      freq = "FREQ=" ( "DAILY" / "WEEKLY" )
      count = %x31-39

   For example:

      FREQ=DAILY;COUNT=5

      count = seven

   The time left is found like this:

      time_left = end_time - now
      end_time = start_time
"#,
    );
    assert_eq!(rules(&run), ["rule", "freq", "count"]);
    assert!(
        run.stderr
            .starts_with("warning: left out as examples: `count`\n")
    );
    assert_eq!(run.stderr.matches("warning").count(), 1);
}

#[test]
fn a_rule_goes_on_over_blank_lines_and_lost_indentation() {
    let run = convert(
        r#"
      list
         = "(" *(

           ; each of these may come

           "a" /
      "b" ) ")"
      / "nil"

         This is the end of it.
"#,
    );
    let own = r#"list = "(" { %i"a" | %i"b" } ")" | %i"nil" ."#;
    assert_eq!(
        run.transcript(),
        format!("%characters\n\n{own}\n(exit status 0)")
    );
}

#[test]
fn a_misprinted_rule_is_named_and_the_rest_is_read() {
    let run = convert("      pair = \"(\" item [ item \")\"\n      item = 1*%x30-39\n");
    assert_eq!(rules(&run), ["pair", "item"]);
    assert!(
        run.stderr.contains("`pair` counts as prose"),
        "{}",
        run.stderr
    );
}

#[test]
fn the_start_rule_is_the_one_that_leads_furthest() {
    let run = convert(
        "      digit1 = %x31-39\n      number = digit1 *digit1\n      sum = number *( \"+\" number )\n",
    );
    assert!(run.stdout.starts_with("%start sum\n"), "{}", run.stdout);
}

#[test]
fn a_name_that_another_section_defines_again_is_another_rule() {
    let folder = Folder::new();
    let text = r#"
1.  Requests

      request = method "!"
      method = "GET" / "PUT"

2.  Media Types

      parameter = "method=" method
      method = 1*DIGIT
"#;
    folder.write("g.txt", rfc(text));
    assert_language(&folder, &["g.txt"], &["GET!"], &["1!"]);
    assert_language(
        &folder,
        &["g.txt", "--start", "parameter"],
        &["method=1"],
        &["method=GET"],
    );
    assert!(
        folder
            .elr(&["convert", "g.txt"])
            .stderr
            .contains("`method-2`")
    );
}

#[test]
fn older_signs_and_quotes_are_understood() {
    let run = convert("   ABNF:\n\n      a ::= 1*( b / `,' )\n      b ::= \"x\" / %x30..%x39\n");
    assert!(
        run.stdout
            .ends_with("a = ( b | \",\" )+ .\nb = %i\"x\" | \"0\"..\"9\" .\n")
    );
}

#[test]
fn the_layout_of_rfc_822_is_understood() {
    let page_break = "\n     May 1, 1982      - 1 -      RFC #0\n\u{c}\n     The Title\n\n";
    let text = format!(
        "     word = 1*letter\n{page_break}          / \"*\"\n\
         \x20    letter = <any CHAR excepting \"*\",   ; => no star\n\
         \x20              \"+\" & CR>\n{page_break}"
    );
    let folder = Folder::new();
    folder.write("g.txt", text);
    assert_language(&folder, &["g.txt"], &["ab", "*"], &["a*", "+"]);
}

#[test]
fn an_rfc_in_xml_has_its_rules_in_its_code() {
    let folder = Folder::new();
    let text = r#"<?xml version="1.0"?>
<!DOCTYPE rfc [ <!ENTITY nbsp "&#160;"> ]>
<rfc number="0"><front><title>Tags</title></front><middle>
<section><name>Syntax</name>
  <t>tag = 1*DIGIT is only said in a sentence.</t>
  <sourcecode type="abnf"><![CDATA[
tag = "<" word
      *( SP word ) ">"
]]></sourcecode>
  <figure><artwork>
   word = 1*ALPHA / "&amp;"
  </artwork></figure>
  <sourcecode type="python">word = "x" * 2</sourcecode>
  <sourcecode type="http-message">word = 1*DIGIT</sourcecode>
</section></middle></rfc>"#;
    folder.write("g.xml", text);
    assert_language(&folder, &["g.xml"], &["<a &>"], &["1", "<1>"]);
    assert_eq!(folder.elr(&["check", "g.xml"]).stderr, "");
}
