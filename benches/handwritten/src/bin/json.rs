//! JSON: the peer also decodes strings and numbers.

use handwritten::{Race, accepted, generated};

generated!("json");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "JSON",
        peer_name: "sonic-rs",
        peer: |text| accepted(sonic_rs::from_str::<sonic_rs::Value>(text)),
        ours: OURS,
    };
    race.run()
}
