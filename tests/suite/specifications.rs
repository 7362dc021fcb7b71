//! PEGs and grammarkdown: small grammars, and the specifications of GraphQL, Python and ECMAScript as
//! they are printed. `benches/judges` compares the latter two with their own parsers on whole corpora.

use std::fs;

use crate::restrictions::decides;
use crate::support::{Folder, optional, repo, shared};

#[track_caller]
fn file_decides(name: &str, grammar: &str, accepted: &[&str], rejected: &[&str]) {
    let folder = Folder::new();
    folder.write(name, grammar);
    decides(&folder, &[name], accepted, rejected);
    folder.write(
        "own.elr",
        folder.elr(&["convert", name, "--to", "elr"]).success(),
    );
    decides(&folder, &["own.elr"], accepted, rejected);
}

#[test]
fn pegs_are_read_with_arrows_and_with_equals_signs() {
    let arrows = r#"# A comment with <- in it.
        Sum     <- Term (("+" / '-') Term)* !.
        Term    <- Keyword / [^\0-`{-\377]+ Blank / '\'' (!['\\] .)* "'"
        Keyword <- 'if' ![a-z] '?'
        Blank   <- [ \t]*"#;
    let accepted = ["ab\t+iffy", "if?-'+'"];
    file_decides("g.txt", arrows, &accepted, &["a+", "'\\'", "A", " a"]);
    let in_document = format!("# Sums\n\nThe grammar:\n\n```\n{arrows}\n```\n");
    file_decides("g.md", &in_document, &accepted, &["a+"]);
    let equals = r#"{ const depth = 0; }
        start "a list" = head:$item tail:("," @item)* { return ["}", head]; }
        item = "a"i / "ab" // never"#;
    file_decides("g.pegjs", equals, &["A,a"], &["ab", "a,"]);
}

#[test]
fn pythons_pegs_are_read_with_their_actions_and_lists() {
    let grammar = r#"
@trailer '''
x: y
'''
start[mod_ty]: a=','.(item | 'z')+ [','] &&';' { f(a, '}') }
item (memo):
    | invalid_item
    | 'k' ~ 'v'
    | 'w' &'w' item
    | 'w' !'k'
invalid_item: 'v' { RAISE("no") }
"#;
    file_decides(
        "g.gram",
        grammar,
        &["k v, z, w w,;"],
        &["v;", "w k v;", ";"],
    );
}

#[test]
fn grammarkdown_is_read_plain_and_in_markdown() {
    let plain = "\
Word ::
  Letter Word?
Letter ::
  SourceCharacter but not one of <SP> or <LF> or `;` or ```
SourceCharacter ::
  > any Unicode code point

Top :
  Item[~Raw]
  Top `;` Item[+Raw] #more
Item[Raw] :
  [lookahead <! {`go` `on`}] Name Name
  [+Raw] ``` [no LineTerminator here] Word
Name :
  Word but not Reserved
Reserved :: one of
  `if` `do`
";
    let accepted = ["go go; ` if", "on go"];
    let rejected = ["` a", "go on", "a if", "a b; `\nc"];
    file_decides("g.grammar", plain, &accepted, &rejected);
    let markdown = "\
# Grammar

Note: lists are {Nested}.

Sign :: one of + -

Value[Const] :

- [~Const] $ `x`
- Sign? [ Value[?Const]\\*
  ]

Top : set Value = Value[Const]
";
    file_decides(
        "g.md",
        markdown,
        &["set [$x] = -[[]]"],
        &["set [] = [$x]", "set []"],
    );
}

/// Checks the small inputs, and that the `files` are accepted.
#[track_caller]
fn specification_decides(file: &str, files: &[&str], accepted: &[&str], rejected: &[&str]) {
    let (name, _) = file.split_once('.').unwrap();
    specification_decides_with(file, name, files, accepted, rejected);
}

/// The same with the overlay `name`.
#[track_caller]
pub fn specification_decides_with(
    file: &str,
    name: &str,
    files: &[&str],
    accepted: &[&str],
    rejected: &[&str],
) {
    let Some(path) = shared(&format!("reports/specifications/{file}")) else {
        return;
    };
    let overlay = repo(&format!("ebnf-grammars/overlays/{name}.elr"));
    let files = files.iter().filter_map(optional);
    let texts: Vec<String> = files
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    let texts = texts.iter().map(String::as_str);
    let accepted: Vec<&str> = texts.chain(accepted.iter().copied()).collect();
    let options = [path.to_str().unwrap(), "--with", &overlay];
    decides(&Folder::new(), &options, &accepted, rejected);
}

#[test]
fn graphql() {
    let accepted = [
        "query query($on: [Int!] = [1, -2.5e3]) { type: on(null: $on) @skip { ...only ... on on { a } } }",
        "\"\"\" a \\\"\"\" \"b\" \"\"\" type type implements & A & B # comment\r\n extend type A @d",
        "{ a(x: [\"\" \"\\u{1F600}\"], y: {true: truer}) }",
    ];
    let rejected = [
        "fragment on on A { a }",
        "enum E { true }",
        "query ($a: Int = $b) { a }",
        "type A { a }",
        "{ a(x: [1a]) }",
        "{ a(x: [01]) }",
        "{ a(x: [\"\"\"a\"]) }",
    ];
    specification_decides("graphql.md", &[], &accepted, &rejected);
}

#[test]
fn python314() {
    let accepted = [
        "match match:\n    case [case, *_] if _: match(type)\n    case {'a': A.b, **c} | None: pass\n",
        "type type[T: int = str] = list[T]\n",
        "f'{a!r:>{w}} {{ {f\"{b['c']:=5}\" + f'''{\n{1: 2}}'''}' rf'\\{x}'\nt'{x=}\\N{DASH}'\n",
        "with (a as b, c): pass\ntry: pass\nexcept A, B: pass\n",
    ];
    let rejected = [
        "f() = 1\n",
        "f'{a'\n",
        "f'}'\n",
        "f'a' t'b'\n",
        "0777\n",
        "match a:\n case b as _: 1\n",
    ];
    let files = ["/usr/lib/python3.11/dataclasses.py"];
    specification_decides("python314.peg", &files, &accepted, &rejected);
}

#[test]
fn es2020() {
    let accepted = [
        "a = b\n++c\nfunction f() { return\nlet\nx }",
        "for (var i = (0 in a); i /2/ 3;) /[/]'/g.exec(`a${ {b: `${c}`} }$`)",
        "async function* g() { for await (of of of) yield\n/a/ } var yield, await, async = async => a?.5:b?.if",
        "function f() { a } `${() => { b }}`; async ({ a = 1 }, ...b) => (c,) => async (d)",
        "do ; while (0) x; ({ if: 1, get get() {} })",
    ];
    let rejected = [
        "a b",
        "throw\na",
        "a\n=> b",
        "if (a)\nelse b",
        "for (a\nb\n) c",
        "for (let a\nb;) c",
        "(a, ...b)",
        "f(a) => b",
        "1in a",
        "function () {}",
        "var if",
        "return",
        "function f() { await a }",
        "a ?? b || c",
    ];
    let files = ["/usr/share/javascript/underscore/underscore.min.js"];
    specification_decides("es2020.grammar", &files, &accepted, &rejected);
}
