//! Lua: the peer also keeps comments and white space.

use handwritten::{Race, accepted, generated};

generated!("lua");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "Lua",
        peer_name: "full_moon",
        peer: |text| accepted(full_moon::parse(text)),
        ours: OURS,
    };
    race.run()
}
