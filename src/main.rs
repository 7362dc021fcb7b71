//! The `elr` command.

fn main() -> std::process::ExitCode {
    elr::cli::main()
}
