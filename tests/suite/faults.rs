//! Messages about faulty grammars.

use crate::support::Folder;

macro_rules! message {
    ($($name:ident: $command:literal, $grammar:literal;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(Folder::with_grammar($grammar).elr(&[$command, "g.elr"]).transcript());
        }
    )*};
}

message! {
    undefined_name: "check", "S = Statment { Statement } .\nStatement = \"s\" .\n";
    undefined_name_in_a_parser: "parse", "S = Statment { Statement } .\nStatement = \"s\" .\n";
    unreachable_rule: "check", "S = \"s\" .\nT = U .\nU = \"u\" .\n";
    unproductive_rule: "check", "S = \"s\" | T .\nT = \"t\" T .\n";
    unproductive_start: "check", "S = \"(\" S \")\" .\n";
    empty_token: "check", "S = { t } .\nt = /a*/ .\n";
    recursive_token: "check", "%token t\nS = t .\nt = \"(\" t \")\" | \"x\" .\n";
    invalid_regex: "check", "S = t .\nt = /[z-a]/ .\n";
    unknown_precedence: "check", "S = \"-\" S %prec sign | \"n\" .\n";
    malformed_declaration: "check", "%shift \"a\"\nS = \"a\" .\n";
    idle_declaration: "check", "%shift \"a\" in S\nS = \"a\" .\n";
    barred_token: "check", "%left \"in\"\n%left n\nS = \"for\" n \"in\" n \")\" | \"for\" E \";\" .\nE = n | E \"in\" n .\nn = /n/ .\n";
    barred_end: "check", "%shift \"b\" in A\nS = A \"b\" .\nA = \"a\" | \"a\" \"b\" \"c\" .\n";
    overruled_precedence: "check", "%left \"+\"\n%shift \"+\" in E\nE = Sum | \"x\" .\nSum = \"n\" | Sum \"+\" E .\n";
    empty_in_two_ways: "check", "S = \"x\" ( { \"a\" } | { \"b\" } ) .\n";
    loop_in_a_loop: "check", "S = { \"a\"+ } .\n";
    two_paths: "check", "S = { \"a\" } [ \"b\" ] { \"a\" } .\n";
}
