//! Compares one of elr's trees with one that ANTLR has printed.
//!
//! ANTLR prints `(rule child…)`, a rule with no child as its name, and a token as its text. elr's
//! tree is printed in the same way, without its choices, options and loops.

/// The first place where the trees differ, or `None` if they have the same rules over the same tokens.
pub fn difference(sexp: &str, stored: &str) -> Option<String> {
    let ours = normalised(&in_antlr_form(sexp));
    let theirs = normalised(stored);
    if ours == theirs {
        return None;
    }
    let pairs = ours.chars().zip(theirs.chars());
    let common = pairs.take_while(|(one, other)| one == other).count();
    let around = |text: &str| -> String {
        text.chars()
            .skip(common.saturating_sub(40))
            .take(100)
            .collect()
    };
    Some(format!("`{}` for `{}`", around(&ours), around(&theirs)))
}

/// Leaves out `EOF`, which elr's trees seldom show, and the marks that only some targets print.
fn normalised(tree: &str) -> String {
    let tree = tree.trim().replace(" <EOF>", "").replace('\u{FEFF}', "");
    // Whether lines end with a carriage return depends on the checkout.
    let tree = tree.replace("\\r\\n", "\\n");
    let childless = regex_lite::Regex::new(r"\(([a-z]\w*)\)").expect("the pattern is valid");
    childless.replace_all(&tree, "$1").into_owned()
}

fn in_antlr_form(sexp: &str) -> String {
    let mut out = String::new();
    // For each open bracket, whether it is a rule's.
    let mut open = Vec::new();
    let mut rest = sexp.trim();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '(' => {
                let name = rest[1..]
                    .split([' ', '(', ')', '"'])
                    .next()
                    .unwrap_or_default();
                // The names of tokens start with a capital.
                let is_rule = name.starts_with(char::is_lowercase);
                if is_rule {
                    out.extend([" (", name]);
                }
                open.push(is_rule);
                length += name.len();
            }
            ')' => out.extend(open.pop().filter(|&is_rule| is_rule).map(|_| ')')),
            '"' => {
                let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
                let text = strings.next().and_then(Result::ok).unwrap_or_default();
                length = strings.byte_offset().max(1);
                if !text.is_empty() {
                    let escaped = text.replace('\n', "\\n").replace('\r', "\\r");
                    out.extend([" ", &escaped.replace('\t', "\\t")]);
                }
            }
            _ => {}
        }
        rest = &rest[length..];
    }
    out
}
