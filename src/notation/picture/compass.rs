//! Directions on a grid of characters, and the box characters that join them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    East,
    South,
    North,
    West,
}

impl Heading {
    pub(crate) const ALL: [Self; 4] = [Self::East, Self::South, Self::North, Self::West];

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::East => Self::West,
            Self::South => Self::North,
            Self::North => Self::South,
            Self::West => Self::East,
        }
    }

    pub(crate) fn is_across(self) -> bool {
        matches!(self, Self::East | Self::West)
    }
}

/// The sides on which track leaves a cell, with one bit for each heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ports(u8);

/// The box characters of each set of ports, by its bits: light first, and then round, heavy, double
/// and dashed.
const BOX_CHARACTERS: [&str; 16] = [
    "",
    "",
    "",
    "┌╭┏╔╒╓",
    "",
    "└╰┗╚╘╙",
    "│┃║╎┆",
    "├┣╠╞╟┝┠",
    "",
    "─━═╌┄—–",
    "┐╮┓╗╕╖",
    "┬┳╦╤╥┯┰",
    "┘╯┛╝╛╜",
    "┴┻╩╧╨┷┸",
    "┤┫╣╡╢┥┨",
    "┼╋╬╪╫┿╂",
];

impl Ports {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ACROSS: Self = Self::NONE.with(Heading::East).with(Heading::West);
    pub(crate) const UPRIGHT: Self = Self::NONE.with(Heading::North).with(Heading::South);
    pub(crate) const ALL: Self = Self(15);

    pub(crate) const fn with(self, heading: Heading) -> Self {
        Self(self.0 | 1 << heading as u8)
    }

    pub(crate) fn without(self, heading: Heading) -> Self {
        Self(self.0 & !(1 << heading as u8))
    }

    pub(crate) fn has(self, heading: Heading) -> bool {
        self.with(heading) == self
    }

    pub(crate) fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub(crate) fn headings(self) -> impl Iterator<Item = Heading> {
        Heading::ALL
            .into_iter()
            .filter(move |&heading| self.has(heading))
    }

    pub(crate) fn of_box_character(c: char) -> Option<Self> {
        if c.is_ascii() {
            return None;
        }
        (0..)
            .zip(BOX_CHARACTERS)
            .find(|(_, characters)| characters.contains(c))
            .map(|(bits, _)| Self(bits))
    }

    pub(crate) fn box_character(self) -> char {
        BOX_CHARACTERS[usize::from(self.0)]
            .chars()
            .next()
            .unwrap_or('─')
    }
}
