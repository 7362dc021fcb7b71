//! A front end for preprocessed C, on the grammar of the C11 standard as it is printed.
//!
//! `T * x;` declares a pointer if `T` names a type, and multiplies otherwise. The grammar allows both,
//! so the parser asks a table of names. This program prints how each such line of a file was read:
//!
//! ```sh
//! C11_STANDARD=/path/to/n1570.html cargo run -- program.i
//! ```

mod c11 {
    include!(concat!(env!("OUT_DIR"), "/c11.rs"));
}
mod names;

use bumpalo::Bump;

use c11::{Event, Node};
use names::Names;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args()
        .nth(1)
        .ok_or("name a preprocessed C file")?;
    let input = std::fs::read_to_string(path)?;
    let arena = Bump::new();
    let unit = c11::glr::parse(&arena, &input, &mut Names::new(&input))
        .map_err(|error| error.to_string())?;
    for event in unit.walk() {
        let (kind, span) = match event {
            Event::Enter(Node::Declaration(node)) => ("declaration", node.span()),
            Event::Enter(Node::ExpressionStatement(node)) => ("expression", node.span()),
            _ => continue,
        };
        println!("{kind}: {}", &input[span.range()]);
    }
    Ok(())
}
