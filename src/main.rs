//! The `popscope` program.

// A double click is to open the window alone. The commands find their terminal themselves.
#![cfg_attr(feature = "window", windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    popscope::cli::main()
}
