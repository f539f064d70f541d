//! `popscope grade`

use std::path::PathBuf;

use super::terminal;
use crate::homework::HandIn;
use crate::homework::grade::{self, Gradebook, Poll};
use crate::platform::files::{self, Outputs};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// Hand-ins, or folders of them
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Write a row for each student and step
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a row for each question and first answer
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    // In `--csv *.html`, the first hand-in is taken for the output.
    if let Some(path) = arguments.csv.iter().chain(&arguments.summary).find(|path| HandIn::is_likely_at(path))
    {
        return Err(files::write_refusal(
            path,
            "that is the name of a hand-in. Give the table one that ends in .csv",
        ));
    }
    let (hand_ins, _) = grade::files_among(&arguments.files);
    let mut outputs = Outputs::sparing(hand_ins.clone());
    let mut draft = |path: &Option<PathBuf>| path.as_ref().map(|path| outputs.draft(path)).transpose();
    let (steps, summary) = (draft(&arguments.csv)?, draft(&arguments.summary)?);
    let book = terminal::with_progress("reading", |task| Gradebook::read(&arguments.files, task))?;
    steps.map(|draft| draft.finish(&book.steps().to_csv())).transpose()?;
    summary.map(|draft| draft.finish(&book.summary().to_csv())).transpose()?;

    let students = book.overview().into_iter().map(Vec::from).collect::<Vec<_>>();
    let paragraphs =
        [terminal::aligned(&students)].into_iter().chain(book.polls().into_iter().map(poll_text));
    terminal::print(&paragraphs.collect::<Vec<_>>().join("\n\n"))?;
    book.warnings.iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
    book.unread.iter().for_each(|cause| terminal::tell(cause));
    match book.unread.len() {
        0 => Ok(()),
        count => Err(Error::input(format!("the table lacks {count} of the {} files", hand_ins.len()))),
    }
}

fn poll_text(poll: Poll) -> String {
    let lines = poll.answers.iter().map(|(answer, count)| {
        format!("\n{count:>5}  {}  {}", if answer.is_right { "right" } else { "wrong" }, answer.text)
    });
    format!("{}\n{}{}", poll.heading(), poll.question, lines.collect::<String>())
}
