//! Results go to standard output, and messages and progress to standard error.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::platform::threads;
use crate::{Error, Result, Task};

/// Prints a result and a line end. Unlike `println!`, it does not panic on a closed pipe.
pub fn print(text: &str) -> Result<()> {
    let mut output = io::stdout().lock();
    let written = writeln!(output, "{text}").and_then(|()| output.flush());
    written.map_err(|error| Error::Failure(format!("cannot write to standard output: {error}")))
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&format!("{value:#}"))
}

pub fn tell(message: &str) {
    // If standard error is closed too, there is nobody left to tell.
    writeln!(io::stderr(), "{message}").ok();
}

/// Rows of cells in aligned columns.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let padded: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        padded.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Does `work`, and shows its task's progress in a terminal if it takes more than a moment.
pub fn with_progress<T>(label: &str, work: impl FnOnce(&Task) -> T) -> T {
    let task = Task::default();
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}").expect("the template is valid");
    let bar = ProgressBar::new(1000).with_style(style).with_message(label.to_owned());
    let show = || bar.set_position((1000.0 * task.progress()) as u64);
    let outcome = threads::watched(Duration::from_millis(200), show, || work(&task));
    bar.finish_and_clear();
    outcome
}
