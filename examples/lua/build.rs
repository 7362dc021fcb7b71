fn main() -> Result<(), elr::Error> {
    elr::Loader::file("src/lua.elr")
        .tree(elr::Tree::Compact)
        .derive([elr::Derive::Eq, elr::Derive::Hash])
        .build()
}
