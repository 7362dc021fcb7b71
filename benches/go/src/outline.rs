//! The outline of a tree: the kind and the place of each statement, operation and call, as
//! `outline.go` prints them for go/parser.

use std::collections::BTreeSet;

use crate::go::{self, Event, Node};

pub fn outline(root: &go::SourceFile, text: &str) -> BTreeSet<String> {
    let mut entries = BTreeSet::new();
    let mut open: Vec<Node> = Vec::new();
    for event in Node::SourceFile(root).walk() {
        match event {
            Event::Enter(node) => {
                entries.extend(entry(node, open.last().copied(), text));
                open.push(node);
            }
            Event::Leave(_) => _ = open.pop(),
            Event::Token(_) => {}
        }
    }
    entries
}

fn entry(node: Node, parent: Option<Node>, text: &str) -> Option<String> {
    let own = node.span();
    // An operator stands for the node that it is a child of.
    let whole = parent.map_or(own, Node::span);
    let (kind, span) = match node.name() {
        "binary_op" => ("Binary", whole),
        "unary_op" if &text[own.range()] != "*" => ("Unary", whole),
        "Arguments" => ("Call", whole),
        "Conversion" => ("Call", own),
        "LiteralValue" if parent?.name() == "CompositeLit" => ("Composite", whole),
        "LiteralValue" => ("Composite", own),
        "Assignment" | "ShortVarDecl" => ("Assign", own),
        "Block" => ("Block", own),
        "BreakStmt" | "ContinueStmt" | "GotoStmt" | "FallthroughStmt" => ("Branch", own),
        "Declaration" | "ImportDecl" => ("Declaration", own),
        "DeferStmt" => ("Defer", own),
        "ExpressionStmt" => ("Expression", own),
        "ExprSwitchStmt" => ("Switch", own),
        "ForStmt" => ("For", own),
        "GoStmt" => ("Go", own),
        "IfStmt" => ("If", own),
        "IncDecStmt" => ("IncDec", own),
        "LabeledStmt" => return Some(format!("Labeled {0} {0}", own.start)),
        "RecvStmt" | "TypeSwitchGuard" => ("Guard", own),
        "ReturnStmt" => ("Return", own),
        "SelectStmt" => ("Select", own),
        "SendStmt" => ("Send", own),
        "TypeSwitchStmt" => ("TypeSwitch", own),
        _ => return None,
    };
    Some(format!("{kind} {} {}", span.start, span.end))
}
