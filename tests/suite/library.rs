//! The library as a program uses it: diagnostics as values, every engine, threads and cancellation.

use elr::{Bump, Cancel, Engine, ErrorKind, Limit, Loader, Severity};

fn loader(grammar: &str) -> Loader {
    Loader::text("g.elr", grammar)
}

#[test]
fn every_engine_gives_the_same_tree_and_first_error() {
    let engines = [
        Engine::Lr,
        Engine::Ll,
        Engine::Earley,
        Engine::CanonicalMachine,
        Engine::ReducedMachine,
        Engine::MinimalMachine,
        Engine::Lr0Table,
        Engine::SlrTable,
        Engine::LalrTable,
        Engine::LrTable,
    ];
    for engine in engines {
        let grammar = loader(r#"S = "(" S ")" | "x" ."#)
            .engine(engine)
            .load()
            .unwrap();
        let parser = grammar.parser().unwrap();
        let arena = Bump::new();
        let tree = parser.parse(&arena, "(x)").unwrap().to_string();
        assert_eq!(tree, r#"(S (|1 "(" (S (|2 "x")) ")"))"#, "{engine:?}");
        let error = parser.parse(&arena, "(x x").unwrap_err();
        assert_eq!(error.span(), 3..4, "{engine:?}");
        assert_eq!(error.expected(), ["\")\""], "{engine:?}");
    }
}

#[test]
fn the_engine_decides_which_grammars_have_a_parser() {
    let parser = |grammar: &str, engine| loader(grammar).engine(engine).load().unwrap().parser();
    let left_recursive = r#"E = E "+" "n" | "n" ."#;
    assert!(parser(left_recursive, Engine::Lr).is_ok());
    assert_eq!(
        parser(left_recursive, Engine::Ll).unwrap_err().kind(),
        ErrorKind::Rejected
    );
    let ambiguous = r#"E = E "+" E | "n" ."#;
    assert!(parser(ambiguous, Engine::Earley).is_ok());
    assert_eq!(
        parser(ambiguous, Engine::Lr).unwrap_err().kind(),
        ErrorKind::Rejected
    );
}

#[test]
fn resolving_reports_every_fault_with_its_place() {
    let grammar = "%start S\n%greedy Nothing\n%boundary\nS = a T | b %prec none .\nT = /(/ .\na = /x*/ .\nb = /[z-a]/ .\n%skip blank\n";
    let error = loader(grammar).load().unwrap_err();
    let errors = error
        .diagnostics()
        .iter()
        .filter(|one| one.severity() == Severity::Error);
    let mut lines: Vec<usize> = errors
        .map(|one| one.labels().next().unwrap().line())
        .collect();
    lines.sort();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7, 8], "{error}");
}

#[test]
fn cancelling_ends_work_that_is_running() {
    // Earley takes cubic time on this input, far more than a test would wait for.
    let cancel = Cancel::new();
    let grammar = loader(r#"E = E E | "n" ."#)
        .engine(Engine::Earley)
        .limit(Limit::Steps, usize::MAX)
        .cancel(&cancel)
        .load()
        .unwrap();
    let parser = grammar.parser().unwrap();
    let input = "n".repeat(50_000);
    let error = std::thread::scope(|scope| {
        let worker = scope.spawn(|| parser.parse(&Bump::new(), &input).map(|_| ()));
        std::thread::sleep(std::time::Duration::from_millis(50));
        cancel.cancel();
        worker.join().unwrap().unwrap_err()
    });
    assert_eq!(error.to_string(), "the work was cancelled");
    assert_eq!(grammar.generate().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn the_deepest_nesting_needs_little_of_the_callers_stack() {
    let grammar = format!(
        "S = {}\"x\"{} .",
        "( \"a\" ".repeat(95),
        " | \"b\" )".repeat(95)
    );
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let worker = small.spawn(move || loader(&grammar).load().unwrap().generate().is_ok());
    assert!(worker.unwrap().join().unwrap());
}

#[test]
fn only_the_front_ends_spawn_threads() {
    let sources = crate::support::repo("src");
    for file in crate::support::files(sources.as_ref(), &["rs"]) {
        let name = &file[sources.len()..];
        let may_spawn =
            name.starts_with("/cli") || name.starts_with("/lsp") || name.contains("test");
        let text = std::fs::read_to_string(&file).unwrap();
        let mut code = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        assert!(
            may_spawn || !code.any(|line| line.contains("thread::")),
            "{name} spawns a thread"
        );
    }
}

#[test]
fn public_types_keep_their_marker_traits() {
    fn shareable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let loader = loader(r#"S = "a" ."#);
    let grammar = loader.load().unwrap();
    let parser = grammar.parser().unwrap();
    shareable(&loader);
    shareable(&grammar);
    shareable(&parser);
    let parsed = std::thread::scope(|scope| {
        scope
            .spawn(|| parser.parse(&Bump::new(), "a").is_ok())
            .join()
    });
    assert!(parsed.unwrap());
}
