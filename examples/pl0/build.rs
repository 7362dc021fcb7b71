fn main() -> Result<(), elr::Error> {
    elr::Loader::file("../../ebnf-grammars/pl0.elr").build()
}
