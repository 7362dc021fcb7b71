//! ABNF, and the RFCs around it.

use crate::support::{Folder, shared};

#[test]
fn published_rfcs_are_read_from_their_roots() {
    let Some(folder) = shared("reports/specifications") else {
        return;
    };
    let roots = [
        ("rfc2616.txt", "HTTP-message"),
        ("rfc3261.txt", "SIP-message"),
        ("rfc3339.txt", "date-time"),
        ("rfc5322.txt", "message"),
        ("rfc5545.txt", "icalstream"),
    ];
    for (file, root) in roots {
        let path = folder.join(file);
        let own = Folder::new()
            .elr(&["convert", path.to_str().unwrap()])
            .success();
        assert_eq!(own.lines().next(), Some(&*format!("%start {root}")));
    }
}
