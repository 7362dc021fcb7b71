//! Chain rules: an alternative that is a single call gives way to the alternatives of that rule.

use std::collections::HashSet;

use super::draft::Draft;
use super::forms::Shape;

pub(super) fn remove(draft: &mut Draft) {
    // Taking these out later could leave a new chain behind.
    draft.remove_unproductive();
    let bodies = draft.rules.map(|rule| rule.body);
    for rule in draft.live() {
        let forms = &mut draft.forms;
        let mut seen = HashSet::from([rule]);
        let mut kept = Vec::new();
        let mut is_chained = false;
        // A stack, so that the alternatives of a called rule take the place of the call.
        let mut pending: Vec<_> = forms.alternatives(bodies[rule]).into_iter().rev().collect();
        while let Some(alternative) = pending.pop() {
            if let Shape::Call(called) = forms.shape(forms.unranked(alternative)) {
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
