//! Seeded texts in the own notation, as a careless author would type them.

use fastrand::Rng;

const NAMES: [&str; 6] = [
    "S",
    "Item",
    "a-b",
    "<long name>",
    "größe",
    "AVeryLongNameThatIsNotAlignedWithItsNeighbours",
];
#[rustfmt::skip]
const ATOMS: [&str; 14] = [
    r#""a""#, r#"'"'"#, r#""//""#, r#""(*""#, r#""|""#, "\"𝄞 語\"", "/[/*]+ x/", "%x41.42", "%[a-z]",
    r#"%i"if""#, r#""a".."z""#, r#"%nested("(*", "*)")"#, r#"Pair<Item, "+">"#, r#"!"x" Item"#,
];
const DECLARATIONS: [&[&str]; 4] = [
    &["%left", r#""+""#, r#""//""#],
    &["%skip", r"/\s+/", "/#.*/"],
    &["%shift", r#""a""#, "in", "S"],
    &["%soft"],
];

/// A grammar with no misprint, and its comments in order.
pub struct Scribble {
    pub text: String,
    pub comments: Vec<String>,
    rng: Rng,
    /// One in so many gaps has a line break.
    line_length: usize,
}

impl Scribble {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut scribble = Self {
            text: "Pair<X, Y> = X Y .\n".to_owned(),
            comments: Vec::new(),
            line_length: [4, 12, 500][rng.usize(..3)],
            rng,
        };
        for name in NAMES {
            scribble.rule(name, "=");
            if scribble.rng.bool() {
                scribble.declaration();
            }
        }
        scribble.rule("Item", "|=");
        scribble
    }

    fn pick(&mut self, all: &[&'static str]) -> &'static str {
        all[self.rng.usize(..all.len())]
    }

    fn comment(&mut self, opener: &str, closer: &str) {
        let comment = format!("{opener} note {} | = \" {closer}", self.comments.len());
        self.text += &format!(" {comment}");
        self.comments.push(comment.trim_end().to_owned());
    }

    /// Adds `piece`, and white space or comments after it.
    fn add(&mut self, piece: &str) {
        self.text += piece;
        if self.rng.usize(..self.line_length) > 0 {
            let blanks = self.pick(&[" ", " ", "   ", "\t"]);
            self.text += blanks;
            return;
        }
        match self.rng.usize(..8) {
            0 => self.comment("//", "\n"),
            1 => self.comment("/*", "*/"),
            2 => self.comment("(*", "\n more *)"),
            3 => self.text += "\n\n\n",
            _ => self.text += "\n ",
        }
    }

    /// Adds a sign, which needs no white space after it.
    fn sign(&mut self, sign: &str) {
        if self.rng.bool() {
            self.add(sign);
        } else {
            self.text += sign;
        }
    }

    fn declaration(&mut self) {
        let words = DECLARATIONS[self.rng.usize(..DECLARATIONS.len())];
        self.text += &words.join("  ");
        self.comment("//", "\n");
    }

    fn rule(&mut self, name: &str, sign: &str) {
        self.add(name);
        self.sign(sign);
        self.choice(3);
        self.add(".");
    }

    fn choice(&mut self, depth: usize) {
        for alternative in 0..self.rng.usize(1..5) {
            if alternative > 0 {
                self.sign("|");
            }
            for _ in 0..self.rng.usize(..4) {
                self.item(depth);
            }
            if depth == 3 && self.rng.bool() {
                self.sign("->");
                self.add(&format!("Variant{alternative}"));
            }
        }
    }

    fn item(&mut self, depth: usize) {
        let piece = match self.rng.usize(..7) {
            0 | 1 if depth > 1 => {
                let (open, close) = [("(", ")"), ("[", "]"), ("{", "}")][self.rng.usize(..3)];
                self.sign(open);
                self.choice(depth - 1);
                close
            }
            2 => {
                self.sign("field:");
                "Item"
            }
            3 | 4 => self.pick(&NAMES),
            _ => self.pick(&ATOMS),
        };
        self.add(piece);
        if self.rng.usize(..6) == 0 {
            let operator = self.pick(&["*", "+", "?", "^2..3"]);
            self.add(operator);
        }
    }
}

/// `text` after a few slips of the hand, which mostly leave a misprint.
pub fn mistyped(text: &str, rng: &mut Rng) -> String {
    let slips = [
        "", "", "(", "]", "\"", "/", ".", "=", "%", "\r", "<", "/*", "é", "|=", "->",
    ];
    let mut characters: Vec<String> = text.chars().map(String::from).collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..characters.len());
        characters[at] = slips[rng.usize(..slips.len())].to_owned();
    }
    characters.concat()
}
