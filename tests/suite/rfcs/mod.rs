//! ABNF, the RFCs around it, and what it takes to get a parser from one.

mod abnf;
mod documents;
mod drafts;
mod imports;
mod published;
mod verdicts;

use crate::support::Folder;

/// An RFC with this `body`.
fn rfc(body: &str) -> String {
    format!("Network Working Group\nRequest for Comments: 0000\n\n{body}")
}

/// Which of `inputs` the grammar accepts.
#[track_caller]
fn accepted<'i>(folder: &Folder, grammar: &[&str], inputs: &[&'i str]) -> Vec<&'i str> {
    let run = folder.parse_all(&[grammar, &["--format", "json"]].concat(), inputs);
    let results = run.objects();
    assert_eq!(results.len(), inputs.len(), "{}", run.stderr);
    let verdicts = inputs.iter().zip(results);
    let good = verdicts.filter(|(_, result)| result["errors"].as_array().unwrap().is_empty());
    good.map(|(input, _)| *input).collect()
}

#[track_caller]
fn assert_language(folder: &Folder, grammar: &[&str], accept: &[&str], reject: &[&str]) {
    assert_eq!(
        accepted(folder, grammar, &[accept, reject].concat()),
        accept
    );
}
