//! Each notation is recognised, and read as its reports mean it.

use super::{Notation, assert_reads, load};

#[test]
fn the_own_notation_is_written_as_it_is_read() {
    let text = r#"%start S <2d>
%skip /\s+/ /\/\/[^\n]*/
%label S 2 a %i"b"

S = "a" { { "b" } "c" | "d" } [ x:y+ ] | ( a | b ) | .
S |= a^4 b^2..4 c^2.. ( a b )+ - '"' %prec "+" -> Sum | -> Nothing .
<2d> = "a".."z" %x00-1F %[_a-z] %[^"\\] %x0D.0A "\" %i"if" %prose"any text" .
c = %nested("(*", "*)") | %fenced("r", "+", "", "]", "") .
d = %diagram {
    start a;
    end 1 end;
    a -> 1 : x { y };
    1 -> end;
} .
"#;
    assert_eq!(load("g.elr", text).own(), text);
}

#[test]
fn parentheses_leave_no_node_but_choices_stay_nested() {
    assert_reads(
        r#"S = ((a (b "") c)) | (d | e) ."#,
        Notation::Wirth,
        "S = a b c | ( d | e ) .",
    );
}

#[test]
fn a_class_may_quote_the_ends_of_its_ranges() {
    let text = r#"Word ::= ['a'-'z'] | ["0"-"9"'A'-'F'] | [^'a'-'y'] | ['"]"#;
    assert_reads(
        text,
        Notation::W3c,
        r#"Word = "a".."z" | %[0-9A-F] | %[^a-y] | %["'] ."#,
    );
}

#[test]
fn wirth_and_relatives() {
    assert_reads(
        r#"low = "a" | "b" | ... | "z". text = """ {low} """ | 0AX. nil =."#,
        Notation::Wirth,
        r#"low = "a" | "b".."z" . text = '"' { low } '"' | %x0A . nil = ."#,
    );
    assert_reads(
        "any = /* every character */ .\nnone = /* empty */ .\nbit = \"0\" … \"1\" | `\\` .",
        Notation::Wirth,
        r#"any = %prose"every character" . none = . bit = "0".."1" | "\" ."#,
    );
    assert_reads(
        "The syntax\n\n list ::= ‘(’ [item] {‘,’ item} |\n   nil\n\nAn item is a name.\n\n item ::= Name\n",
        Notation::Wirth,
        r#"list = "(" [ item ] { "," item } | nil . item = Name ."#,
    );
    assert_reads(
        "1.2 a-b = ''' c .\n1.3.1 c > 'x' .\n1.4 c > 'y' .",
        Notation::Wirth,
        r#"a-b = "'" c . c |= "x" . c |= "y" ."#,
    );
    assert_reads(
        "1 a = b |\n2     c.\n3 $ b = c.",
        Notation::Wirth,
        "a = b | c . b = c .",
    );
    assert_reads(
        "a = b c ;\nb = \"\\\"\" c ;",
        Notation::Wirth,
        r#"a = b c . b = '"' c ."#,
    );
}

#[test]
fn iso() {
    assert_reads(
        "(* a (* nested *) comment *) short word = 2 * low, (/ 'x' /), (: low :) / {low}-;\n\
         low = ? any small\n letter ? - 'q' ! ? U+0000..U+001F ? | ;",
        Notation::Iso,
        r#"short-word = low^2 [ "x" ] { low } | low+ . low = %prose"any small letter" - "q" | %x00-1F | ."#,
    );
}

#[test]
fn w3c_with_terminals() {
    assert_reads(
        "[1] list ::= '(' (list | WORD)* ')'? [VC: Balanced]\n[2a] WORD ::= (LOW - 'q')+ #x21\n[3] LOW ::= [a-z#x23-]",
        Notation::W3c,
        r#"%token WORD list = "(" { list | WORD } [ ")" ] . WORD = ( LOW - "q" )+ "!" . LOW = %[#\-a-z] ."#,
    );
    assert_reads(
        "a ::= Word B\nB ::= 'x' 'y'\n@terminals\nWord ::= 'w'+",
        Notation::W3c,
        r#"%token Word a = Word B . B = "x" "y" . Word = "w"+ ."#,
    );
}

#[test]
fn w3c_with_its_white_space_spelt_out() {
    assert_reads(
        "tag ::= '<' Gap? [^>\\] '>'\nGap ::= (#x20 | #x9)+",
        Notation::W3c,
        r#"%characters tag = "<" [ Gap ] %[^>\\] ">" . Gap = ( " " | %x09 )+ ."#,
    );
}

#[test]
fn abnf() {
    assert_reads(
        "Pair = 1*2KEY \"=\" *1%s\"On\" ; a comment\n  / 3%d48-57\npair =/ %b1010.1010 0<x>\nkey = \"k\" / wsp\nsp = \"_\"",
        Notation::Abnf,
        r#"%characters Pair = key^1..2 "=" "On"^0..1 | "0".."9"^3 . Pair |= %x0A.0A () .
           key = %i"k" | WSP . sp = "_" . WSP = sp | HTAB . HTAB = %x09 ."#,
    );
    assert_reads(
        "a = 1#b",
        Notation::Abnf,
        r#"%characters a = b { { %[\t ] } "," { %[\t ] } b } ."#,
    );
}

#[test]
fn bnf_with_angle_brackets() {
    assert_reads(
        "<name list> ::= LIST <name> [ { , <name> }... ]\n\nA sentence.\n\n<name> ::= !! see below\n<bar> ::= |\n<open> ::= [",
        Notation::Bnf,
        r#"name-list = "LIST" name [ ( "," name )+ ] . name = %prose"see below" . bar = "|" . open = "[" ."#,
    );
    assert_reads(
        "<e> ::= <e>+<t> | <e> * <t> | ( <e> ) | <empty>\n<t> ::= <d>+ {x} ( a | b )\n<d> ::= 0 | ... | 9",
        Notation::Bnf,
        r#"e = e "+" t | e "*" t | "(" e ")" | . t = d+ { "x" } ( "a" | "b" ) . d = "0".."9" ."#,
    );
    assert_reads(
        r#"<a> ::= "(" <a>* ")" | "" "#,
        Notation::Bnf,
        r#"a = "(" { a } ")" | ."#,
    );
}

#[test]
fn bnf_with_bare_names() {
    assert_reads(
        "  1.2:\n  guard_list ::=\n     when boolean_test {| test} => (wide_letter);\n\n  A.1:\n  test ::= ok | not test",
        Notation::Bnf,
        r#"guard_list = "when" test { "|" test } "=>" "(" wide_letter ")" ";" . test = "ok" | "not" test ."#,
    );
    assert_reads(
        "E -> E + T | T\nT -> ( E ) | id | ε",
        Notation::Bnf,
        r#"E = E "+" T | T . T = "(" E ")" | "id" | ."#,
    );
    assert_reads(
        "E ::= E + T | T\nT ::= T * x | x",
        Notation::Bnf,
        r#"E = E "+" T | T . T = T "*" "x" | "x" ."#,
    );
}

#[test]
fn bnf_with_a_line_for_each_alternative() {
    assert_reads(
        "word = /[a-z\\/]+/\nwhitespace = / +/\n\nWords :\n    word \",\" Words\n    ε\n",
        Notation::Bnf,
        r#"%skip whitespace Words = word "," Words | . word = /[a-z\/]+/ . whitespace = / +/ ."#,
    );
    assert_reads(
        "call:\n  identifier ( signopt )\n  { call | call }\n\nsign: one of\n  + - [\n",
        Notation::Bnf,
        r#"call = identifier "(" [ sign ] ")" | "{" call "|" call "}" . sign = "+" | "-" | "[" ."#,
    );
}

#[test]
fn pgen() {
    assert_reads(
        "# words\nline: NAME+ [',' (\nline | '\\\\')*] # more\nend: '#'",
        Notation::Pgen,
        r##"line = NAME+ [ "," { line | "\" } ] . end = "#" ."##,
    );
}

#[test]
fn yacc() {
    let text = r#"
%{ int brace = '}'; /* %% */ %}
%union { struct { int a; } b; }
%define api.value.type {struct v}
%token <std::vector<int>> NUM 300 "number" ARROW "->" KW_IF "if"
%left '+' ARROW
%precedence NEG
%type <b> sum
%start sum
%%
nothing: %empty { if (x) { puts("}"); } // }
  }
sum[result]: sum[left] '+' { mid('{'); } "number" | '-' %prec NEG sum | KW_IF "->" '\n' '\'' | ;
sum: NUM ;
%%
int main() { return a ? b : c; }
"#;
    let own = r#"%left "+" "->" %precedence NEG %start sum
        %alias ARROW "->" %alias KW_IF "if" %token NUM NEG nothing = .
        sum = sum "+" NUM %prec no-level | "-" sum %prec NEG | "if" "->" %x0A "'" %prec no-level | .
        sum |= NUM ."#;
    assert_reads(text, Notation::Yacc, own);
    assert_reads("a : b\n  | 'c'\n  ;\n", Notation::Yacc, r#"a = b | "c" ."#);
}

#[test]
fn content_decides_and_the_extension_breaks_ties() {
    let notation = |name, text| load(name, text).found().1;
    assert_eq!(notation("g.elr", "a ::= [0-9]+"), Notation::W3c);
    assert_eq!(notation("g.abnf", "a = { \"x\" } ."), Notation::Wirth);
    assert_eq!(notation("g.y", "a = 1*DIGIT"), Notation::Abnf);
    assert_eq!(
        notation("g.ebnf", "%token b\na = b .\nb = /x/ ."),
        Notation::Elr
    );
    assert_eq!(notation("g.abnf", "a = \"x\" b"), Notation::Abnf);
    assert_eq!(notation("g.ebnf", "a = \"x\" b"), Notation::Wirth);
}

#[test]
fn a_regex_in_a_rule_of_wirth() {
    assert_reads(
        "a = { b }\nb = \"x\" | /[^\\n;]/ | /y+/\n",
        Notation::Wirth,
        r#"a = { b } . b = "x" | /[^\n;]/ | /y+/ ."#,
    );
    assert_reads(
        "a = b b\nb = /xy/\n",
        Notation::Wirth,
        "a = b b . b = /xy/ .",
    );
    assert_reads(r"a = { /[^\0]/ }", Notation::Wirth, r"a = { /[^\x00]/ } .");
    assert_eq!(
        load("g.txt", "a = b/c/d\nb = c / d / a\n").found().1,
        Notation::Abnf
    );
}

#[test]
fn an_unusual_terminator_takes_no_symbol_with_it() {
    let own = "a = b | c .\nb = c .\n";
    assert_reads("a := b | c\n  =:\nb := c =:\n", Notation::Wirth, own);
    for terminator in ["!", "\n  =!", "@@"] {
        let loaded = load(
            "g.txt",
            &format!("a := b | c {terminator}\nb := c {terminator}\n"),
        );
        assert_eq!(
            (&*loaded.own(), loaded.warnings.len()),
            (own, 1),
            "{}",
            loaded.messages()
        );
    }
}

#[test]
fn an_alias_spells_its_token_unless_it_describes_it() {
    let text = r#"%token ELSE_IF "elif" HERE "__line__" VAR "variable" ID "tag"
        %token <text> PATH "file"
        %%
        a: ELSE_IF HERE VAR ID PATH;"#;
    assert_reads(
        text,
        Notation::Yacc,
        r#"%alias ELSE_IF "elif" %alias HERE "__line__" %token VAR ID PATH a = "elif" "__line__" VAR ID PATH ."#,
    );
}

#[test]
fn a_w3c_grammar_with_a_blank_in_its_syntax_has_no_tokens() {
    assert_reads(
        "a ::= b ( ' ' b )*\nb ::= [0-9]+\n",
        Notation::W3c,
        r#"%characters a = b { " " b } . b = "0".."9"+ ."#,
    );
}
