//! Uses every part that 0.2 adds to a generated module.

mod compact;
mod forks;
mod scanning;
mod tools;

mod rt {
    include!(concat!(env!("OUT_DIR"), "/rt.rs"));
}

mod calls {
    include!(concat!(env!("OUT_DIR"), "/calls.rs"));
}

mod casts {
    include!(concat!(env!("OUT_DIR"), "/casts.rs"));
}

mod typedefs {
    include!(concat!(env!("OUT_DIR"), "/typedefs.rs"));
}

fn main() {
    // Modules that share a runtime share their spans.
    let span: calls::Span = casts::Span { start: 1, end: 2 };
    assert_eq!(span, rt::Span { start: 1, end: 2 });

    compact::shapes();
    compact::derives();
    tools::lossless_view();
    tools::parts_of_inputs();
    tools::lines();
    tools::errors();
    forks::judging();
    scanning::scanners();
    scanning::actions_in_one_pass();
}
