//! What a user can ask of the generator.

use std::fmt;
use std::str::FromStr;

use super::model::TreeStyle;

/// How a module is generated. The default is one file that needs only `bumpalo`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) engine: Engine,
    pub(crate) tree: TreeStyle,
    pub(crate) derives: Derives,
    pub(crate) omitted: Omitted,
    /// Whether the module has `one_pass`.
    pub(crate) one_pass: bool,
    /// Where the shared runtime is. Without one, the module carries its own.
    pub(crate) runtime: Option<RustPath>,
}

/// What the types of a tree get beyond what they always have.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Derives {
    pub(crate) eq: bool,
    pub(crate) hash: bool,
    pub(crate) serde: bool,
    pub(crate) fold: bool,
    pub(crate) owned: bool,
}

/// What a module leaves out, so that it compiles faster.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Omitted {
    pub(crate) actions: bool,
    /// All that goes through a tree of any shape: walking, printing and `tooling`.
    pub(crate) walk: bool,
    pub(crate) short_cuts: bool,
}

/// What `parse` is in a generated module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Engine {
    /// The LR parser, behind every short cut that the grammar allows. It takes any depth.
    #[default]
    Lr,
    /// Recursive descent, with a limit on its depth.
    Ll,
}

impl Engine {
    /// How much of the call stack recursive descent may use.
    pub(super) fn stack_bytes(self) -> usize {
        match self {
            Self::Lr => 48 << 10,
            Self::Ll => 512 << 10,
        }
    }
}

/// The path of a Rust module, such as `crate::rt`. It holds only names and `::`, so it can be
/// written into source as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RustPath(String);

impl FromStr for RustPath {
    type Err = String;

    fn from_str(path: &str) -> Result<Self, String> {
        let is_name = |segment: &str| {
            let name = segment.strip_prefix("r#").unwrap_or(segment);
            name != "_"
                && name.starts_with(|first: char| first.is_alphabetic() || first == '_')
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let mut segments = path.strip_prefix("::").unwrap_or(path).split("::");
        if segments.all(is_name) {
            Ok(Self(path.to_owned()))
        } else {
            Err(format!(
                "{path:?} is not the path of a Rust module, such as `crate::rt`"
            ))
        }
    }
}

impl fmt::Display for RustPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
