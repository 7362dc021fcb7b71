//! Uses every item that 0.2 adds to the library, and generates three modules that share a runtime.

use std::path::Path;
use std::{env, fs};

use elr::{
    Bump, Cancel, Derive, Diagnostic, Engine, Error, ErrorKind, Label, Loader, Method, Notation, Omit, Severity, Tree,
};

const LIST: &str = "S = 'a' [ S ] .";

fn sexp(loader: Loader, input: &str) -> Result<String, Error> {
    let parser = loader.load()?.parser()?;
    Ok(parser.parse(&Bump::new(), input).unwrap().to_string())
}

fn engines() -> Result<(), Error> {
    let list = || Loader::text("g", LIST);
    let engines = [Engine::Lr, Engine::Glr, Engine::Earley].map(|engine| list().engine(engine));
    let methods = [Method::Auto, Method::Eilalr, Method::Elalr].map(|method| list().method(method));
    let with_lookahead = [
        Engine::Ll,
        Engine::CanonicalMachine,
        Engine::ReducedMachine,
        Engine::MinimalMachine,
        Engine::SlrTable,
        Engine::LalrTable,
        Engine::LrTable,
    ];
    let with_lookahead = with_lookahead.map(|engine| list().engine(engine).lookahead(1));
    for loader in engines.into_iter().chain(methods).chain(with_lookahead) {
        assert_eq!(sexp(loader, "a a")?, r#"(S "a" (? (S "a" (?))))"#);
    }
    assert_eq!(sexp(Loader::text("g", "S = 'a' .").engine(Engine::Lr0Table), "a")?, r#"(S "a")"#);

    let parser = Loader::text("g", "S = 'a' 'b' .").load()?.parser()?;
    let is_incomplete = |input| parser.parse(&Bump::new(), input).unwrap_err().is_incomplete();
    assert!(is_incomplete("a") && !is_incomplete("b"));
    Ok(())
}

fn notations() -> Result<(), Error> {
    for (notation, grammar) in [
        (Notation::Antlr, "grammar G; s : 'a' 'b' ;"),
        (Notation::Peg, "s <- 'a' 'b'"),
        (Notation::Grammarkdown, "s :\n  `a` `b`\n"),
    ] {
        assert_eq!(sexp(Loader::text("g", grammar).notation(notation), "ab")?, r#"(s "a" "b")"#);
    }
    Ok(())
}

fn diagnostics() -> Result<(), Error> {
    let error = Loader::text("g.elr", "%start T\nS = 'a' .").load().unwrap_err();
    let fault: &Diagnostic = &error.diagnostics()[0];
    assert!(fault.severity() == Severity::Error && fault.to_string().contains(fault.message()));
    let place: Label = fault.labels().next().unwrap();
    assert_eq!((place.file(), place.span(), place.line(), place.column()), ("g.elr", 7..8, 1, 8));
    let _: (&str, &[String], &[String]) = (place.message(), fault.notes(), fault.helps());

    let unused = Loader::text("g.elr", "S = 'a' . Unused = 'u' .");
    assert_eq!(unused.load()?.diagnostics()[0].severity(), Severity::Warning);
    assert_eq!(unused.deny_warnings().load().unwrap_err().kind(), ErrorKind::Rejected);

    let cancel = Cancel::new();
    cancel.clone().cancel();
    let checked = Loader::text("g", LIST).cancel(&cancel).load().and_then(|grammar| grammar.check());
    assert!(cancel.is_cancelled() && checked.unwrap_err().kind() == ErrorKind::Cancelled);
    Ok(())
}

fn main() -> Result<(), Error> {
    engines()?;
    notations()?;
    diagnostics()?;

    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("rt.rs"), elr::runtime()).unwrap();
    let shared = |file| Loader::file(file).runtime("crate::rt");
    // This module is not compiled, as it needs a further crate.
    shared("src/typedefs.elr").derive([Derive::Serde]).load()?.generate()?;

    let derives = [Derive::Eq, Derive::Hash, Derive::Fold, Derive::Owned];
    shared("src/calls.elr").tree(Tree::Compact).derive(derives).omit([Omit::Actions]).build()?;
    shared("src/casts.elr").tree(Tree::Full).omit([Omit::ShortCuts]).build()?;
    shared("src/typedefs.elr").one_pass().omit([Omit::Walk]).build()
}
