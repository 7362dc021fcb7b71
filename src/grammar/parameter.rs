//! Rules with parameters, and their uses.

use super::{Expr, Name};

/// What a rule takes. It has symbols or flags, and never both.
#[derive(Clone, Debug, Default)]
pub(crate) enum Parameters {
    #[default]
    None,
    /// `List<Item, Separator> = …`
    Symbols(Vec<Name>),
    /// `Expression[In, Yield] = …`
    Flags(Vec<Name>),
    /// None any more: the rule is what expansion has made of the rule with this name.
    VariantOf(String),
}

impl Parameters {
    pub(crate) fn symbols(&self) -> &[Name] {
        match self {
            Self::Symbols(names) => names,
            _ => &[],
        }
    }

    pub(crate) fn flags(&self) -> &[Name] {
        match self {
            Self::Flags(names) => names,
            _ => &[],
        }
    }
}

/// The use of a rule with arguments.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub(crate) rule: String,
    pub(crate) arguments: Arguments,
}

#[derive(Clone, Debug)]
pub(crate) enum Arguments {
    /// `List<Expr, ",">`
    Symbols(Vec<Expr>),
    /// `Expression[+In, ?Yield]`. A flag that is not listed is off.
    Flags(Vec<Flag>),
}

/// A flag in a list of arguments, or in a guard.
#[derive(Clone, Debug)]
pub(crate) struct Flag {
    pub(crate) name: Name,
    pub(crate) setting: Setting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// `+In`
    On,
    /// `~In`
    Off,
    /// `?In`: as it is in the calling rule. No guard has this.
    Inherited,
}

impl Setting {
    pub(crate) fn sign(self) -> char {
        match self {
            Self::On => '+',
            Self::Off => '~',
            Self::Inherited => '?',
        }
    }

    pub(crate) fn of_sign(sign: char) -> Option<Self> {
        [Self::On, Self::Off, Self::Inherited]
            .into_iter()
            .find(|setting| setting.sign() == sign)
    }
}
