//! A grammar as its author wrote it.

use super::{Declaration, Expr, Parameters};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    /// `name = …`
    Whole,
    /// `name |= …`: more alternatives for a rule that stands elsewhere.
    Extension,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) parameters: Parameters,
    pub(crate) definition: Definition,
    pub(crate) body: Expr,
}

impl Rule {
    /// The name that the author knows the rule by, which all its variants share.
    pub(crate) fn written_name(&self) -> &str {
        match &self.parameters {
            Parameters::VariantOf(name) => name,
            _ => &self.name.text,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) declarations: Vec<Declaration>,
}
