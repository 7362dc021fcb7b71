//! Adds to a grammar the rules of blocks that were read apart from it.

use rustc_hash::FxHashSet;

use crate::grammar::{Atom, Declaration, Directive, Grammar, Item, ItemKind, Origin, Rule};
use crate::notation::read::reading::Reading;
use crate::notation::read::{Lexis, w3c_lexis};
use crate::notation::survey::declared;

/// Puts behind the rules of `main` those of `more` that it lacks.
pub(super) fn add(main: &mut Reading, more: Reading) {
    let defined = main.defined();
    let mut rules = more.grammar.rules;
    rules.retain(|rule| !defined.contains(&rule.name.text));
    let mut misprints = more.misprints;
    misprints.retain(|one| {
        one.rule
            .as_ref()
            .is_none_or(|name| !defined.contains(&name.text))
    });
    let has_classes = rules.iter().any(has_class);

    main.grammar.rules.extend(rules);
    main.misprints.extend(misprints);
    main.warnings.extend(more.warnings);
    if has_classes && !main.grammar.declares(Directive::Characters) {
        declare_tokens(&mut main.grammar);
    }
}

fn has_class(rule: &Rule) -> bool {
    let mut atoms = rule.body.all_atoms().into_iter();
    atoms.any(|(atom, _)| matches!(atom, Atom::Class(_)))
}

/// Which of the added rules are tokens shows only beside the rules that use them.
fn declare_tokens(grammar: &mut Grammar) {
    let Lexis::Tokens(mut names) = w3c_lexis(grammar, None) else {
        return;
    };
    let known: FxHashSet<&str> = declared(grammar, Directive::Token).collect();
    names.retain(|name| !known.contains(name.text.as_str()));
    let Some(span) = names.first().map(|name| name.span) else {
        return;
    };
    let items = names.into_iter().map(|name| Item {
        kind: ItemKind::Name(name.text),
        span: name.span,
    });
    grammar.declarations.push(Declaration {
        directive: Directive::Token,
        origin: Origin::Inferred,
        items: items.collect(),
        span,
    });
}
