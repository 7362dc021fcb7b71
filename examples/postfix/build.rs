fn main() -> Result<(), elr::Error> {
    elr::Loader::file("src/infix.elr").build()
}
