//! The `surely` program.

fn main() -> std::process::ExitCode {
    surely::cli::main()
}
