fn main() -> Result<(), elr::Error> {
    elr::Loader::file("src/entry.elr")
        .tree(elr::Tree::Compact)
        .build()
}
