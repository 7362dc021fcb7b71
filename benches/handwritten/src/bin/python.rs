//! Python: the peer also decodes literals, and keeps all tokens.

use handwritten::{Race, accepted, generated};

generated!("python");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "Python",
        peer_name: "ruff_python_parser",
        peer: |text| accepted(ruff_python_parser::parse_module(text)),
        ours: OURS,
    };
    race.run()
}
