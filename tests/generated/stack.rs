//! Runs two parsers of Python and one of Java on a thread with the stack that the manual asks for.

mod descent;
mod java;
mod rt;
mod tables;

const STACK_BYTES: usize = 128 << 10;

fn main() {
    let deep = format!("x = {}1{}\n", "[f(".repeat(2000), ")]".repeat(2000));
    let inputs = ["x=1\n", &deep, &deep[..deep.len() / 2]].map(str::to_owned);
    let deep = format!("class A {{ int x = {}1{}; }}", "(f(".repeat(2000), "))".repeat(2000));
    let java_inputs = ["class A {}", &deep, &deep[..deep.len() / 2]].map(str::to_owned);
    let parse_all = move || {
        let arena = bumpalo::Bump::new();
        for input in &inputs {
            print!("{} ", descent::parse_recovering(&arena, input).errors.is_empty());
        }
        for input in &inputs {
            print!("{} ", tables::parse_recovering(&arena, input).errors.is_empty());
        }
        for input in &java_inputs {
            print!("{} ", java::parse_recovering(&arena, input).errors.is_empty());
        }
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(parse_all).unwrap().join().unwrap();
}
