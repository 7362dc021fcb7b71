/// Prints the tree or the first error of each input. The plain LR builder, which is all that
/// `parse_tokens` has, must give the same tree with the same spans.
macro_rules! probe {
    ($module:ident, $inputs:expr) => {
        for input in $inputs {
            let arena = bumpalo::Bump::new();
            let spans = |walk: $module::Walk| {
                let spans = walk.map(|event| match event {
                    $module::Event::Enter(node) | $module::Event::Leave(node) => node.span().range(),
                    $module::Event::Token(token) => token.span().range(),
                });
                spans.collect::<Vec<_>>()
            };
            match $module::parse(&arena, input) {
                Ok(tree) => {
                    let plain = $module::parse_tokens(&arena, input, $module::tokens(input).unwrap()).unwrap();
                    assert_eq!((tree.to_string(), spans(tree.walk())), (plain.to_string(), spans(plain.walk())));
                    println!("{tree}");
                }
                Err(mut error) => {
                    error.expected.sort_unstable();
                    println!("error at {}: {:?}", error.start, error.expected);
                }
            }
        }
    };
}
