//! SPARQL: the peer also resolves IRIs, and translates the query into algebra.

use handwritten::{Race, accepted, generated};

generated!("sparql");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let race = Race {
        language: "SPARQL",
        peer_name: "spargebra",
        peer: |text| {
            let parser = spargebra::SparqlParser::new().with_base_iri("http://example.org/");
            parser.is_ok_and(|parser| accepted(parser.parse_query(text)))
        },
        ours: OURS,
    };
    race.run()
}
