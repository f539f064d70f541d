//! The `popscope` program.

fn main() -> std::process::ExitCode {
    popscope::cli::main()
}
