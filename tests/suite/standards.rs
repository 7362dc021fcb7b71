//! The Java and C standards and WGSL's grammar as they are printed, and the `%split` that two of them need.

use crate::restrictions::decides;
use crate::specifications::specification_decides_with;
use crate::support::{Folder, shared};

const SHIFTS: &str = r#"
%glr
%split ">"
Value = name | "(" Type ")" name | "(" Value ")" | Value ( "<" | ">" | ">>" | ">>=" ) name .
Type  = name [ "<" Type ">" ] .
name  = /[a-z]+/ .
"#;

#[test]
fn a_split_sign_closes_brackets_and_starts_operators() {
    let folder = Folder::with_grammar(SHIFTS);
    let accepted = ["(a<b<c>>) x", "(a<b<c>>d)", "(a<b<c> >) x", "a>>=b", "a>b"];
    decides(
        &folder,
        &["g.elr"],
        &accepted,
        &["a> >b", "a>> =b", "a>>>b"],
    );
    let tree = folder.elr_with_input(&["parse", "g.elr", "--format", "sexp"], "a >>= b");
    assert_eq!(
        tree.success(),
        "(Value (|4 (Value (|1 (name \"a\"))) (|4 \">>=\") (name \"b\")))\n"
    );

    let whole = Folder::with_grammar(&SHIFTS.replace("%split \">\"", ""));
    decides(&whole, &["g.elr"], &["(a<b<c>>d)"], &["(a<b<c>>) x"]);
}

#[test]
fn a_literal_with_a_precedence_is_not_split() {
    let run = Folder::with_grammar(&format!("%left \">>\"{SHIFTS}")).elr(&["check", "g.elr"]);
    assert!(
        run.stderr
            .contains("\">>\" has a precedence, so it cannot be read in pieces"),
        "{}",
        run.stderr
    );
}

#[test]
fn java8() {
    let accepted = [
        "package a.b; import static c.D.*; @E(f = 1) class G<T extends H<T> & I> { int[] j = {0x1F, 0b1_0}, k[]; }",
        "class A { void f() { Object o = (Map<K, List<V>>) x; n >>>= a >> b; l = new ArrayList< >(); } }",
        "enum E { A { }, B; double d = 0x1.8p-1 + 1e3f; char c = '\\u0041'; Runnable r = () -> g(int[]::new); }",
        "interface I { default void f() { try (R r = g()) { } catch (A | B e) { } l: for (T t : u) continue l; } }",
    ];
    let rejected = [
        "class A { int goto; }",
        "class A { int null; }",
        "class A { int i = a > > b; }",
        "class A { int i = a--b; }",
        "class A { void f() { a + b; } }",
        "record R(int i) { }",
    ];
    specification_decides_with("jls8.html", "java8", &[], &accepted, &rejected);
}

#[test]
fn c11() {
    let accepted = [
        "# 1 \"a.c\"\ntypedef struct S { unsigned a : 3; } T; static T *(*f[2])(void), x = { .a = 0x1Fu };",
        "int g(a, b) char *b; { for (int i = 0; i < a; i++) if (b) a += sizeof (T) + L'\\n'; else goto e; e: ; }",
        "_Static_assert(1, \"a\" u8\"b\"); double d = _Generic(1., int: 0x1p3, default: (T){ 1e-2f });",
    ];
    let rejected = [
        "int x",
        "int if;",
        "int x = 09;",
        "void f() { a +++++; }",
        "#include <a.h>",
    ];
    specification_decides_with("c11.html", "c11", &[], &accepted, &rejected);
}

#[test]
fn wgsl() {
    let accepted = [
        "@group(0) @binding(1) var<storage, read_write> size : array<atomic<u32>>; /* a /* b */ */",
        "@vertex fn f(@builtin(position) id : vec4f) -> f32 { let a = array<vec2<f32>>(b >> 1u).xy; a.r >>= 2; }",
        "const c = a < b && c > (d);",
    ];
    let rejected = [
        "fn f() { a & b | c; }",
        "const c = a < b < c;",
        "const c = a > > b;",
        "var fn : u32;",
    ];
    specification_decides_with("wgsl.bnf", "wgsl", &[], &accepted, &rejected);
}

#[test]
#[cfg(unix)]
fn the_c_front_end_knows_its_typedef_names() {
    if !crate::support::has_time() {
        return;
    }
    let Some(standard) = shared("reports/specifications/c11.html") else {
        return;
    };
    let folder = crate::crates::copy_of("examples/c", "../..");
    folder.write(
        "program.i",
        "typedef int T; int a;\n\
         void f(void) { T * x; a * x; { int T; T * x; } T (y); f(y); }\n\
         void g(int T) { T * a; }\n\
         T * z;\n",
    );
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo
        .args(["run", "--quiet", "--", "program.i"])
        .env("C11_STANDARD", standard);
    let run = folder.run(&mut cargo, b"");
    assert_eq!(run.stderr, "");
    let expected = [
        "declaration: typedef int T;",
        "declaration: int a;",
        "declaration: T * x;",
        "expression: a * x;",
        "declaration: int T;",
        "expression: T * x;",
        "declaration: T (y);",
        "expression: f(y);",
        "expression: T * a;",
        "declaration: T * z;",
    ];
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), expected);
}
