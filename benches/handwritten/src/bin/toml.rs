//! TOML: the peer also decodes strings and merges tables.

use handwritten::{Race, accepted, generated};

generated!("toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "TOML",
        peer_name: "toml",
        peer: |text| accepted(toml::de::DeTable::parse(text)),
        ours: OURS,
    };
    race.run()
}
