//! Seeded random grammars over the tokens `a` to `d`.

use fastrand::Rng;

/// Keeps the ladder and a search that finds nothing short.
pub const SMALL_LIMITS: [&str; 4] = ["--limit", "steps=1000000", "--limit", "lookahead=2"];

const TOKENS: [&str; 4] = [r#""a""#, r#""b""#, r#""c""#, r#""d""#];
const RULES: [&str; 3] = ["S", "A", "B"];

fn sequence(rng: &mut Rng, depth: usize) -> String {
    let length = [0, 1, 1, 2, 2, 2, 3, 3][rng.usize(..8)];
    let mut item = || match rng.usize(..if depth == 0 { 8 } else { 11 }) {
        0..5 => TOKENS[rng.usize(..TOKENS.len())].to_owned(),
        5..8 => RULES[rng.usize(..RULES.len())].to_owned(),
        8 => format!(
            "[ {} {} ]",
            TOKENS[rng.usize(..TOKENS.len())],
            sequence(rng, depth - 1)
        ),
        9 => format!(
            "{{ {} {} }}",
            sequence(rng, depth - 1),
            TOKENS[rng.usize(..TOKENS.len())]
        ),
        _ => format!(
            "( {} | {} )",
            sequence(rng, depth - 1),
            sequence(rng, depth - 1)
        ),
    };
    (0..length).map(|_| item()).collect::<Vec<_>>().join(" ")
}

/// Each rule has an alternative that is one token, so all are productive.
pub fn grammar(rng: &mut Rng) -> String {
    let rule = |name| {
        let others: String = (0..rng.usize(1..3))
            .map(|_| format!("{} | ", sequence(rng, 1)))
            .collect();
        format!("{name} = {others}{} .\n", TOKENS[rng.usize(..TOKENS.len())])
    };
    RULES.map(rule).concat()
}

/// A grammar with operators, whose conflicts may or may not be settled by its declarations.
pub fn settled_grammar(rng: &mut Rng) -> String {
    let mut tokens = TOKENS;
    rng.shuffle(&mut tokens);
    let mut text = String::new();
    for token in tokens {
        let [rule, other] = [(); 2].map(|()| RULES[rng.usize(..RULES.len())]);
        text += &match rng.usize(..10) {
            0..7 => format!(
                "%{} {token}\n",
                ["left", "left", "right", "nonassoc"][rng.usize(..4)]
            ),
            7 => format!("%shift {token} in {rule}\n"),
            8 => format!("%reduce {token} in {rule}\n"),
            _ => format!("%reduce {token} in {rule} over {other}\n"),
        };
    }
    for (rule, last) in RULES.into_iter().zip(tokens) {
        text += &format!("{rule} =");
        for _ in 0..rng.usize(1..3) {
            let [one, two] = [(); 2].map(|()| TOKENS[rng.usize(..TOKENS.len())]);
            let other = RULES[rng.usize(..RULES.len())];
            text += &match rng.usize(..9) {
                0 | 1 => format!(" {rule} {one} {rule} |"),
                2 => format!(" {rule} ( {one} | {two} ) {other} |"),
                3 => format!(" {one} {other} |"),
                4 => format!(" {other} {one} |"),
                5 => format!(" {one} {rule} [ {two} {other} ] |"),
                6 => format!(" {other} |"),
                _ => format!(" {} |", sequence(rng, 1)),
            };
        }
        text += &format!(" {last} .\n");
    }
    text
}

/// How many grammars a test tries: `usual`, times the number in `ELR_TEST_SCALE`.
pub fn count(usual: usize) -> usize {
    usual * std::env::var("ELR_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
