//! `popscope check`

use std::path::PathBuf;

use super::terminal;
use crate::experiment::check::{self, Report};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// Scene and lesson files
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut faulty_files = 0;
    for path in &arguments.files {
        let Report { faults, remarks } =
            match terminal::with_progress("checking", |task| check::file(path, task)) {
                Ok(report) => report,
                Err(fault @ Error::Input(_)) => Report { faults: vec![fault], remarks: Vec::new() },
                Err(failure) => return Err(failure),
            };
        if faults.is_empty() {
            terminal::print(&format!("{}: all is well", path.display()))?;
        }
        faults.iter().for_each(|fault| terminal::tell(&fault.to_string()));
        remarks.iter().for_each(|remark| terminal::tell(&format!("note: {remark}")));
        faulty_files += usize::from(!faults.is_empty());
    }
    match faulty_files {
        0 => Ok(()),
        1 => Err(Error::input("1 file has faults")),
        count => Err(Error::input(format!("{count} files have faults"))),
    }
}
