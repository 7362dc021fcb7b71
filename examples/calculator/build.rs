fn main() -> Result<(), elr::Error> {
    elr::Loader::file("../../ebnf-grammars/calculator.elr").build()
}
