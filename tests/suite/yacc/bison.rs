//! Bison as a judge: its count of conflicts, and a parser that follows the tables of its report.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::Folder;

#[derive(Clone, Copy)]
enum Action {
    /// A shift, or the transition on a rule.
    GoTo(usize),
    Reduce(usize),
    Accept,
    Error,
}

#[derive(Default)]
pub struct Report {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    /// The name and the symbols of each production.
    productions: Vec<(String, Vec<String>)>,
    states: Vec<HashMap<String, Action>>,
}

/// A node, with the text that `elr parse --format sexp` has for it.
struct Entry {
    state: usize,
    tree: String,
}

impl Report {
    /// What Bison says of `file`, or `None` if it refuses it.
    pub fn new(bison: &Path, folder: &Folder, file: &str, machine: &str) -> Option<Self> {
        let mut command = Command::new(bison);
        command
            .env("LC_ALL", "C")
            .arg(format!("-Dlr.type={machine}"));
        command.args([
            "--report=state",
            "--report-file=report",
            "-o",
            "parser.c",
            file,
        ]);
        if folder.run(&mut command, b"").status != 0 {
            return None;
        }
        let text = fs::read_to_string(folder.path().join("report")).unwrap();
        let (opening, rest) = text.split_once("Grammar\n").unwrap();
        let (productions, rest) = rest.split_once("Terminals, with").unwrap();
        let mut report = Self::default();
        report.read_conflicts(opening);
        report.read_productions(productions);
        for state in rest.split("\nState ").skip(1) {
            report
                .states
                .push(state.lines().filter_map(action).collect());
        }
        Some(report)
    }

    pub fn has_conflicts(&self) -> bool {
        self.shift_reduce + self.reduce_reduce > 0
    }

    fn read_conflicts(&mut self, text: &str) {
        let words: Vec<&str> = text.split_whitespace().collect();
        for pair in words.windows(2) {
            match pair[1].trim_end_matches(',') {
                "shift/reduce" => self.shift_reduce += pair[0].parse::<usize>().unwrap(),
                "reduce/reduce" => self.reduce_reduce += pair[0].parse::<usize>().unwrap(),
                _ => {}
            }
        }
    }

    fn read_productions(&mut self, text: &str) {
        let mut rule = "";
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let mut words = line.split_whitespace().skip(1);
            rule = words.next().unwrap().strip_suffix(':').unwrap_or(rule);
            let symbols = words.filter(|&word| word != "%empty").map(str::to_owned);
            self.productions.push((rule.to_owned(), symbols.collect()));
        }
    }

    /// The tree of `input`, in which each character is a token. `node` writes that of a production.
    pub fn parse(
        &self,
        input: &str,
        node: impl Fn(&str, &[String], &str) -> String,
    ) -> Option<String> {
        let mut tokens = input.chars().peekable();
        let mut stack: Vec<Entry> = Vec::new();
        let top = |stack: &[Entry]| &self.states[stack.last().map_or(0, |entry| entry.state)];
        loop {
            let next = tokens
                .peek()
                .map_or("$end".to_owned(), |c| format!("'{c}'"));
            match *top(&stack).get(&next).or(top(&stack).get("$default"))? {
                Action::GoTo(state) => {
                    let tree = tokens
                        .next()
                        .map(|c| format!(" \"{c}\""))
                        .unwrap_or_default();
                    stack.push(Entry { state, tree });
                }
                Action::Reduce(production) => {
                    let (rule, symbols) = &self.productions[production];
                    let children = stack.drain(stack.len() - symbols.len()..);
                    let children: String = children.map(|entry| entry.tree).collect();
                    let Action::GoTo(state) = top(&stack)[rule] else {
                        panic!("no transition on {rule}");
                    };
                    let tree = node(rule, symbols, &children);
                    stack.push(Entry { state, tree });
                }
                Action::Accept => return Some(stack[0].tree.trim().to_owned()),
                Action::Error => return None,
            }
        }
    }
}

/// The symbol and the action in a line of a state. Actions that lost are in brackets, and do not count.
fn action(line: &str) -> Option<(String, Action)> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let action = match words.get(1..)? {
        [.., "go", "to", "state", state] => Action::GoTo(state.parse().unwrap()),
        ["reduce", "using", "rule", production, _] => Action::Reduce(production.parse().unwrap()),
        ["accept"] => Action::Accept,
        ["error", "(nonassociative)"] => Action::Error,
        _ => return None,
    };
    Some((words[0].to_owned(), action))
}
