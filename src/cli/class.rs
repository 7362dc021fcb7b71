//! What `elr check` says of classes.

use super::console::with_progress;
use super::{Console, Status};
use crate::grammar::Syntax;
use crate::lr::{Class, Smallest, Verdict, smallest_class, verdict};
use crate::source::{Diagnostic, Limit};

/// `elr check --class`
pub(super) fn check(
    syntax: &Syntax,
    class: Class,
    console: &mut Console,
) -> Result<Status, Diagnostic> {
    let limits = &console.workspace.limits;
    let (line, status) =
        match with_progress("deciding the class", || verdict(syntax, class, limits))? {
            Verdict::Holds(Some(k)) if k < class.k => (
                format!("is {class}, and even {}", Class { k, ..class }),
                Status::Yes,
            ),
            Verdict::Holds(_) => (format!("is {class}"), Status::Yes),
            Verdict::Fails(reasons) => {
                reasons.iter().for_each(|reason| console.report(reason));
                (format!("is not {class}"), Status::Rejected)
            }
        };
    console.print(&format!("the grammar {line}\n"))?;
    Ok(status)
}

/// A line on the smallest bottom-up class of the rules.
pub(super) fn smallest(syntax: &Syntax, console: &Console) -> String {
    let limits = &console.workspace.limits;
    let answer = match smallest_class(syntax, limits) {
        Ok(Some(Smallest {
            extended,
            plain: Some(plain),
        })) => format!("{extended}, and {plain} as a plain grammar"),
        Ok(Some(Smallest {
            extended,
            plain: None,
        })) => extended.to_string(),
        Ok(None) => format!(
            "none up to ELR({}), by the rules alone",
            limits.get(Limit::Lookahead)
        ),
        Err(_) => "not found in passing; `--class` asks for one".to_owned(),
    };
    format!("smallest class: {answer}\n")
}
