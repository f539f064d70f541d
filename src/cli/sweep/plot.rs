//! A sweep's curve or map, as a file.

use std::path::Path;
use std::sync::Mutex;

use crate::cli::looks::Looks;
use crate::cli::terminal;
use crate::experiment::sweep::{Outcome, Sweep, Tally};
use crate::platform::files::{Draft, Outputs};
use crate::platform::lock;
use crate::plot::export::{Format, Medium, OffscreenPainter};
use crate::plot::{Camera, Overlay};
use crate::{Error, Result};

pub struct Plot {
    tally: Mutex<Tally>,
    column: String,
    format: Format,
    medium: Medium,
    draft: Draft,
}

impl Plot {
    /// A plot of a `column`, or of the usual one. It fails now if it could not be written to `path` in the end.
    pub fn new(
        sweep: &Sweep,
        column: Option<&str>,
        looks: &Looks,
        path: &Path,
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let format = Format::of(path)?;
        if format == Format::Gif {
            return Err(Error::input("a sweep's plot does not move. Save it as .png, .svg, .pdf or .csv"));
        }
        let (tally, column) = (Tally::new(sweep.clone()), column.unwrap_or(sweep.scene.lab.usual_column()));
        tally.figure(column)?;
        Ok(Self {
            tally: Mutex::new(tally),
            column: column.to_owned(),
            format,
            medium: looks.medium(format, true)?,
            draft: outputs.draft(path)?,
        })
    }

    pub fn add(&self, run: usize, outcome: Outcome) {
        lock(&self.tally).add(run, outcome);
    }

    /// Writes the file, and gives the last error and the last warning among the runs.
    pub fn finish(self) -> Result<[String; 2]> {
        let tally = lock(&self.tally);
        let figure = tally.figure(&self.column)?;
        if !tally.has_values(&self.column) {
            terminal::tell(&format!(
                "warning: no run has a value of {}, so the plot is empty. --readout chooses another",
                self.column
            ));
        }
        let mut painter = OffscreenPainter::on(self.medium);
        self.draft.finish(&match self.format {
            Format::Csv => figure.to_csv(),
            still => {
                let svg = painter.figure(&figure, &Camera::default(), &Overlay::default());
                still.still(svg, self.medium.print_magnification().unwrap_or(1.0))?
            }
        })?;
        painter.warning().iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
        Ok([&tally.last_error, &tally.last_warning].map(|words| words.clone().unwrap_or_default()))
    }
}
