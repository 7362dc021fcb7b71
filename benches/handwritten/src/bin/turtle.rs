//! Turtle: the peer builds no tree, but resolves and checks IRIs.

use handwritten::{Race, accepted, generated};

generated!("turtle");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "Turtle",
        peer_name: "oxttl",
        peer: |text| {
            let parser = oxttl::TurtleParser::new().with_base_iri("http://example.org/");
            parser.is_ok_and(|parser| parser.for_slice(text).all(accepted))
        },
        ours: OURS,
    };
    race.run()
}
