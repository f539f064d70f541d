//! The command line, a file for each command.

mod check;
mod decode;
mod describe;
mod fit;
mod grade;
mod list;
mod looks;
mod options;
mod render;
mod reproduce;
mod run;
mod stability;
mod sweep;
mod terminal;
#[cfg_attr(not(feature = "window"), path = "no_window.rs")]
mod window;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::platform::console;
use crate::{Error, Result};

/// A desktop laboratory for neural population codes. Without a command, it opens the window.
#[derive(Parser)]
#[command(name = "popscope", version, args_conflicts_with_subcommands = true)]
#[cfg_attr(not(feature = "window"), command(about = window::ABOUT))]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// List the labs and presets
    List(list::Arguments),
    /// Show a lab's parameters and readouts
    Describe(describe::Arguments),
    /// Run a scene and print its readouts
    Run(run::Arguments),
    /// Run a scene and save a picture of it
    Render(render::Arguments),
    /// Run a scene over a grid of parameters and seeds
    Sweep(sweep::Arguments),
    /// Tune parameters until readouts reach an aim or match a measured time course
    Fit(fit::Arguments),
    /// Find a circuit's modes, or follow its fixed point as a knob moves
    Stability(stability::Arguments),
    /// Run the papers' experiments and write a report
    Reproduce(reproduce::Arguments),
    /// Fit tuning curves to recorded neurons and decode direction from them
    Decode(Box<decode::Arguments>),
    /// Play scene and lesson files, and report their faults
    Check(check::Arguments),
    /// Turn students' hand-ins into a table, and sum up the first answers
    Grade(grade::Arguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the program on its command line.
pub fn main() -> ExitCode {
    let has_terminal = console::attach();
    match execute(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::tell(&format!("error: {error}"));
            if !has_terminal {
                window::alert(&error.to_string());
            }
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

fn execute(cli: Cli) -> Result<()> {
    match cli.command {
        None => window::execute(&cli.window),
        Some(Command::List(arguments)) => list::execute(&arguments),
        Some(Command::Describe(arguments)) => describe::execute(&arguments),
        Some(Command::Run(arguments)) => run::execute(&arguments),
        Some(Command::Render(arguments)) => render::execute(&arguments),
        Some(Command::Sweep(arguments)) => sweep::execute(&arguments),
        Some(Command::Fit(arguments)) => fit::execute(&arguments),
        Some(Command::Stability(arguments)) => stability::execute(&arguments),
        Some(Command::Reproduce(arguments)) => reproduce::execute(&arguments),
        Some(Command::Decode(arguments)) => decode::execute(&arguments),
        Some(Command::Check(arguments)) => check::execute(&arguments),
        Some(Command::Grade(arguments)) => grade::execute(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "popscope", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
