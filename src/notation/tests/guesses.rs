//! What drafts guess at: the start rule, comments, line ends, and the names that have no rule.

use super::drafts::draft;

#[track_caller]
fn assert_has(text: &str, lines: &[&str]) {
    let (draft, _) = draft(text);
    for line in lines {
        assert!(draft.lines().any(|own| own == *line), "{line} in\n{draft}");
    }
}

#[test]
fn a_forgotten_rule_is_not_the_start() {
    let values = "value = 'x' | group . group = '(' value ')' | pair . pair = value ':' value .";
    assert_has(
        &format!("{values} otherwise = 'else' value . file = {{ value }} ."),
        &["%start file"],
    );
    assert_has(
        &format!("{values} filter = '[?' value ']' ."),
        &["%start value"],
    );
    assert_has(
        &format!("{values} values = value {{ value }} ."),
        &["%start values"],
    );
}

#[test]
fn a_misprinted_name_leads_to_its_rule() {
    assert_has(
        "policy = 'permit' { clauses } PATH . clause = 'when' Path value . value = 'x' | Path . Path = 'p' .",
        &["%start policy", "clauses = clause .", "PATH = Path ."],
    );
    let (text, _) = draft("list = 'of' { thing } . things = thing { thing } .");
    assert!(text.contains("\nthing = /[^\\s\\S]/ .\n"), "{text}");
}

#[test]
fn characters_are_known_by_their_descriptions() {
    for (prose, class) in [
        ("any Unicode character", r"[\s\S]"),
        (r#"any character except "\" or a newline"#, r"[^\\\n]"),
        (
            "all characters but ']', '^' and double quotes",
            r#"[^\]\^"]"#,
        ),
        ("the Unicode code point U+000C", r"[\x{C}]"),
        (
            "ASCII characters other than control characters",
            r"[[\x00-\x7F]--[\p{Cc}]]",
        ),
    ] {
        let line = format!("c = %{class} .  // {prose}");
        assert_has(&format!("a = 'is', c ; c = ? {prose} ? ;"), &[&line]);
    }
    for prose in [
        "any graphic character",
        "any character except '*/'",
        "U+0020 to U+007E",
    ] {
        let (text, _) = draft(&format!("a = 'is', [ c ] ; c = ? {prose} ? ;"));
        assert!(text.contains("\nc = /[^\\s\\S]/ ."), "{text}");
    }
}

#[test]
fn characters_are_known_by_their_names() {
    assert_has(
        "a = 'is' word . word = ID_Start { no_apostrophe } .",
        &[
            "%token word",
            r"ID_Start = %[\p{ID_Start}] .",
            "no_apostrophe = %[^'] .",
        ],
    );
}

#[test]
fn the_characters_of_a_string_leave_out_its_quote() {
    assert_has(
        r#"a = "is" text . text = "'" { any_char } "'" ."#,
        &["any_char = %[^'] .  // quotes are left out, as they end a string"],
    );
}

#[test]
fn tokens_that_are_named_after_their_signs_are_no_keywords() {
    assert_has(
        "a = CALL LPAREN a RPAREN | a MINUS a | '-' a | 'x' .",
        &[
            "%keywords CALL MINUS",
            r#"LPAREN = "(" ."#,
            r#"RPAREN = ")" ."#,
        ],
    );
}

#[test]
fn a_keyword_may_lack_the_quotes_of_the_others() {
    assert_has("a = 'SORT' [ 'UP' | DOWN ] .", &["%keywords DOWN"]);
    assert_has("a = 'sort' [ TRUE ] .", &[r#"TRUE = "true" ."#]);
}

#[test]
fn a_number_in_a_rule_is_not_reserved() {
    assert_has("a = 'from' '1' 'to' integer .", &[r#"%soft "1""#]);
}

#[test]
fn a_line_end_is_not_skipped_together_with_the_blanks_behind_it() {
    assert_has("a = { 'go' NEWLINE } .", &[r"%skip /[^\S\n]+/ /\n/"]);
}

#[test]
fn comments_are_taken_from_what_the_report_says() {
    let rules = "```ebnf\na = 'size' '#' [ a ] .\n```\n";
    let text = format!("Use `;` freely. A comment starts with\n`--` or `#`.\n\n{rules}");
    assert_has(&text, &[r"%skip /\s+/ /--.*/"]);
    assert_has(
        "a = 'is' b . b = 'x' c . c = 'y' . comment = '/*' { graphic } '*/' .",
        &[r"%skip /\s+/ /(?s)\/\*.*?\*\//"],
    );
}

#[test]
fn nothing_is_skipped_within_one_word() {
    let digits = "n = digit { digit } . digit = '0' | '1' .";
    assert_has(&format!("version = n '.' n . {digits}"), &["%characters"]);
    assert_has(&format!("sum = n {{ '+' n }} . {digits}"), &["%token n"]);
}
