//! The traits in which dialects differ. Each is independent of the others.

/// A trait with a few possible values, of which a dialect has one.
pub(crate) trait Trait: Copy + PartialEq + 'static {
    /// The word after `%dialect`.
    const NAME: &'static str;
    /// Each value, with the word for it.
    const VALUES: &'static [(Self, &'static str)];

    fn word(self) -> &'static str {
        let found = Self::VALUES.iter().find(|(value, _)| *value == self);
        found.map_or("", |(_, word)| word)
    }
}

/// A trait whose value is a list of spellings, as in `%dialect comments "//" "--"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spellings {
    /// The signs between a rule's name and its body.
    Defines,
    /// The signs that end a rule.
    Terminator,
    /// The signs between alternatives.
    Or,
    /// What opens a comment.
    Comments,
    /// The words for the empty sequence.
    Empty,
    /// The signs between the ends of a range of characters.
    Ranges,
}

impl Spellings {
    pub(super) const ALL: [(Self, &'static str); 6] = [
        (Self::Defines, "defines"),
        (Self::Terminator, "terminator"),
        (Self::Or, "or"),
        (Self::Comments, "comments"),
        (Self::Empty, "empty"),
        (Self::Ranges, "ranges"),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// The name of a trait, and the words for its values.
pub(super) struct Vocabulary {
    pub(super) name: &'static str,
    pub(super) words: &'static [&'static str],
}

/// Defines an enum for each trait, and lists their words in `VOCABULARIES`.
macro_rules! traits {
    ($(
        $(#[$doc:meta])*
        $kind:ident = $name:literal { $( $(#[$value_doc:meta])* $value:ident = $word:literal, )+ }
    )+) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub(crate) enum $kind { $( $(#[$value_doc])* $value, )+ }

            impl Trait for $kind {
                const NAME: &'static str = $name;
                const VALUES: &'static [(Self, &'static str)] = &[$( (Self::$value, $word), )+];
            }
        )+

        pub(super) const VOCABULARIES: &[Vocabulary] =
            &[$( Vocabulary { name: $name, words: &[$( $word, )+] }, )+];
    };
}

traits! {
    /// What `[ … ]` means.
    Brackets = "brackets" {
        Option = "option",
        /// A class of characters, as in `[a-z]`.
        Class = "class",
        /// A class where the content looks like one, and else an option.
        Mixed = "mixed",
        Group = "group",
        /// An option where no blank stands inside the brackets, and else terminals.
        Tight = "tight",
        /// The brackets are terminals of the language.
        Terminal = "terminal",
    }
    /// What `{ … }` means.
    Braces = "braces" {
        /// Any number of times, or never.
        Repeat = "repeat",
        /// Once or more.
        Plus = "plus",
        Option = "option",
        Group = "group",
        /// A repetition where no blank stands inside the braces, and else terminals.
        Tight = "tight",
        Terminal = "terminal",
    }
    /// What `( … )` means.
    Parentheses = "parentheses" {
        Group = "group",
        /// A group around a bar or before a repetition, and else terminals.
        Mixed = "mixed",
        Terminal = "terminal",
    }
    /// What a backslash means in a literal or a class.
    Escapes = "escapes" {
        None = "none",
        /// As in C: `\n`, `\"`, `\x41`.
        Backslash = "backslash",
    }
    /// What stands in quotes.
    Literals = "literals" {
        Text = "text",
        /// A regex where it looks like one, as in `"[a-z]+"`, and else text.
        Mixed = "mixed",
    }
    /// What a new line within a rule means.
    Newline = "newline" {
        Space = "space",
        Alternative = "alternative",
    }
    /// What a bar before the first alternative means.
    LeadingBar = "leading-bar" {
        /// Nothing: it lines the alternatives up.
        Layout = "layout",
        /// An empty alternative stands before it.
        Empty = "empty",
    }
    /// How terminals are told from names and operators.
    Terminals = "terminals" {
        Quoted = "quoted",
        /// Quotes set off some terminals, and other signs are terminals too.
        Mixed = "mixed",
        /// Even a quote mark is a terminal.
        Bare = "bare",
    }
    /// The type in which an HTML page sets its terminals.
    Markup = "markup" {
        None = "none",
        Code = "code",
        Bold = "bold",
        /// All that is not in italics.
        Upright = "upright",
    }
    /// What a word in capitals is, if no rule has that name.
    Capitals = "capitals" {
        Name = "name",
        Terminal = "terminal",
    }
    /// Where `*`, `+` and `?` repeat what stands before them.
    Postfix = "postfix" {
        Always = "always",
        /// Only with no blank before them.
        Tight = "tight",
        Never = "never",
    }
    /// What `...` behind an item means.
    Dots = "dots" {
        Repeat = "repeat",
        Terminal = "terminal",
    }
    /// How a number of repetitions is written.
    Counts = "counts" {
        None = "none",
        /// `x{2,3}`
        Braces = "braces",
        /// `2 * x`
        Prefix = "prefix",
    }
    /// What stands between the items of a sequence.
    Sequence = "sequence" {
        Blank = "blank",
        /// A comma, so that a name may have blanks in it.
        Comma = "comma",
    }
    /// What `<…>` encloses.
    Angles = "angles" {
        Name = "name",
        Prose = "prose",
        Terminal = "terminal",
    }
    /// Whether white space may stand between the terminals without the rules saying so.
    Blanks = "blanks" {
        Skipped = "skipped",
        Explicit = "explicit",
    }
    /// What a code such as `%xC2` stands for.
    Codes = "codes" {
        Characters = "characters",
        /// The bytes of UTF-8.
        Bytes = "bytes",
    }
}
