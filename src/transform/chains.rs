//! Chain rules: an alternative that is a single call gives way to the alternatives of that rule.

use std::collections::HashSet;

use super::draft::Draft;
use super::forms::Node;

pub(super) fn remove(draft: &mut Draft) {
    // Taking these out later could leave a new chain behind.
    draft.remove_unproductive();
    let bodies = draft.rules.map(|rule| rule.body);
    for rule in draft.live() {
        let forms = &mut draft.forms;
        let (mut seen, mut kept, mut is_chained) = (HashSet::from([rule]), Vec::new(), false);
        let mut pending: Vec<_> = forms.alternatives(bodies[rule]).into_iter().rev().collect();
        while let Some(alternative) = pending.pop() {
            if let Node::Call(called) = forms.node(forms.unranked(alternative)) {
                is_chained = true;
                if seen.insert(called) {
                    pending.extend(forms.alternatives(bodies[called]).into_iter().rev());
                }
            } else {
                kept.push(alternative);
            }
        }
        if is_chained {
            draft.rules[rule].body = forms.choice(kept);
        }
    }
}
