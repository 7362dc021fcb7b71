//! The additions of REx to the W3C's notation.

use super::load;

const GRAMMAR: &str = r#"
Query   ::= Name ( '*'^Times Name / ) Raw? EOF
Name    ::= Name^Token | 'if'
Raw     ::= '<[' Text ']>' Tail /* ws: explicit */
Space   ::= ( Blank | Comment )+ /* ws: definition */
Comment ::= '(:' ( Text | Comment )* ':)'
<?TOKENS?>
Name    ::= [a-z]+
Text    ::= ( .* - ( .* ']>' .* ) ) & ']'
Tail    ::= '!'*
Blank   ::= #x20
EOF     ::= $
Apart   ::= [^a-c] | $
Apart   \\ 'if'
Name^Token << 'if'
"#;

#[test]
fn both_sections_make_one_grammar() {
    let loaded = load("g.ebnf", GRAMMAR);
    insta::assert_snapshot!(loaded.own() + &loaded.messages());
}
