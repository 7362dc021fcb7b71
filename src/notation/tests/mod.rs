//! The readers and writers, seen through the own notation.

use super::{Notation, read, write};
use crate::source::{Limits, Sources};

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
    let mut sources = Sources::default();
    let file = sources.add("g.elr", text);
    let (grammar, _) = read(&sources, file, None, &Limits::default(), &mut Vec::new()).unwrap();
    assert_eq!(write(&grammar, Notation::Elr, &mut Vec::new()), text);
}
