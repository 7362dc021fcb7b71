fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-env-changed=C11_STANDARD");
    let standard = std::env::var_os("C11_STANDARD").ok_or(
        "set C11_STANDARD to the path of the draft N1570 in HTML, which does not come with elr",
    )?;
    let grammar = elr::Loader::file(standard)
        .overlay("../../ebnf-grammars/overlays/c11.elr")
        .load()?;
    let module = std::path::Path::new(&std::env::var("OUT_DIR")?).join("c11.rs");
    Ok(std::fs::write(module, grammar.generate()?)?)
}
