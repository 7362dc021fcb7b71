//! The work on one open document, which any thread may do and an edit may cancel.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::document::Document;
use super::findings::{Depth, Finding};
use super::project::Project;
use crate::source::{Cancel, Limits};

/// Each part is worked out when it is first asked for. Other threads that ask then wait for it.
pub(super) struct Study {
    pub(super) root: Arc<Document>,
    open: Vec<Arc<Document>>,
    /// With a flag that cancels just this study.
    limits: Limits,
    project: OnceLock<Project>,
    name_findings: OnceLock<Vec<Finding>>,
    parser_findings: OnceLock<Vec<Finding>>,
}

impl Study {
    pub(super) fn new(root: &Arc<Document>, open: &[Arc<Document>], limits: &Limits) -> Self {
        let mut limits = limits.clone();
        limits.cancel = Cancel::new();
        Self {
            root: root.clone(),
            open: open.to_vec(),
            limits,
            project: OnceLock::new(),
            name_findings: OnceLock::new(),
            parser_findings: OnceLock::new(),
        }
    }

    pub(super) fn cancel(&self) {
        self.limits.cancel.cancel();
    }

    pub(super) fn project(&self) -> &Project {
        let load = || Project::load(&self.root, &self.open, &self.limits);
        self.project.get_or_init(load)
    }

    /// Whether all files of the project are known, and `path` is none of them.
    pub(super) fn is_independent_of(&self, path: &Path) -> bool {
        let project = self.project.get();
        project.is_some_and(|project| project.written.is_some() && !project.has(path))
    }

    /// The findings at `depth`, or the deeper ones if those are known already.
    pub(super) fn findings(&self, depth: Depth) -> &[Finding] {
        let find = || self.project().findings(depth);
        match (self.parser_findings.get(), depth) {
            (Some(known), _) => known,
            (None, Depth::Names) => self.name_findings.get_or_init(find),
            (None, Depth::Parser) => self.parser_findings.get_or_init(find),
        }
    }
}
