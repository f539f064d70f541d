//! `popscope check`

use std::path::{Path, PathBuf};

use super::terminal;
use crate::experiment::check;
use crate::scene::lesson::Document;
use crate::{Error, Result, Task};

#[derive(clap::Args)]
pub struct Arguments {
    /// Scene and lesson files
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut faulty_files = 0;
    for path in &arguments.files {
        let faults = match terminal::with_progress("checking", |task| faults_in(path, task)) {
            Ok(faults) => faults,
            Err(fault @ Error::Input(_)) => vec![fault],
            Err(failure) => return Err(failure),
        };
        if faults.is_empty() {
            terminal::print(&format!("{}: all is well", path.display()))?;
        }
        faults.iter().for_each(|fault| terminal::tell(&fault.to_string()));
        faulty_files += usize::from(!faults.is_empty());
    }
    match faulty_files {
        0 => Ok(()),
        1 => Err(Error::input("1 file has faults")),
        count => Err(Error::input(format!("{count} files have faults"))),
    }
}

fn faults_in(path: &Path, task: &Task) -> Result<Vec<Error>> {
    match Document::open(path)? {
        Document::Scene(scene) => check::scene(&scene, path, task).map(|()| Vec::new()),
        Document::Lesson(lesson) => check::lesson(&lesson, task),
    }
}
