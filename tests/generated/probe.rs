use std::sync::atomic::{AtomicUsize, Ordering};

/// Calls of the functions that run where a short cut gives up. The test adds the counting to them.
static PASSES_BY_TABLES: AtomicUsize = AtomicUsize::new(0);
static TOKENS_BY_TABLES: AtomicUsize = AtomicUsize::new(0);
static REDUCTIONS_BY_TABLES: AtomicUsize = AtomicUsize::new(0);
static FORESTS: AtomicUsize = AtomicUsize::new(0);

/// The counts since the last call.
fn take_counts() -> [usize; 4] {
    [&PASSES_BY_TABLES, &TOKENS_BY_TABLES, &REDUCTIONS_BY_TABLES, &FORESTS].map(|count| count.swap(0, Ordering::Relaxed))
}

/// Prints the tree or the first error of each input. The plain LR builder, which is all that
/// `parse_tokens` has, must give the same tree with the same spans.
///
/// A last line says how much of the work on sentences `parse` left to the tables.
macro_rules! probe {
    ($module:ident, $inputs:expr) => {
        let mut totals = [0; 7];
        for input in $inputs {
            let arena = bumpalo::Bump::new();
            let spans = |walk: $module::Walk| {
                let spans = walk.map(|event| match event {
                    $module::Event::Enter(node) | $module::Event::Leave(node) => node.span().range(),
                    $module::Event::Token(token) => token.span().range(),
                });
                spans.collect::<Vec<_>>()
            };
            take_counts();
            match $module::parse(&arena, input) {
                Ok(tree) => {
                    let [passes, slow_tokens, slow_reductions, forests] = take_counts();
                    let tokens = $module::tokens(input).unwrap();
                    take_counts();
                    let plain = $module::parse_tokens(&arena, input, tokens.clone()).unwrap();
                    let [_, _, reductions, _] = take_counts();
                    assert_eq!((tree.to_string(), spans(tree.walk())), (plain.to_string(), spans(plain.walk())));
                    println!("{tree}");
                    let counts = [passes.min(1), 1, slow_tokens, tokens.len() + 1, slow_reductions, reductions, forests];
                    totals = std::array::from_fn(|index| totals[index] + counts[index]);
                }
                Err(mut error) => {
                    error.expected.sort_unstable();
                    println!("error at {}: {:?}", error.start, error.expected);
                }
            }
        }
        println!("{totals:?}");
    };
}
