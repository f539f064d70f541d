//! `popscope grade`

use std::path::PathBuf;

use super::terminal;
use crate::homework::grade::{self, Gradebook, Poll};
use crate::platform::files::Outputs;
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
    let hand_ins = grade::files_among(&arguments.files);
    let mut outputs = Outputs::sparing(hand_ins.clone());
    let mut draft = |path: &Option<PathBuf>| path.as_ref().map(|path| outputs.draft(path)).transpose();
    let (steps, summary) = (draft(&arguments.csv)?, draft(&arguments.summary)?);
    let book = terminal::with_progress("reading", |task| Gradebook::read(&hand_ins, task))?;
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
