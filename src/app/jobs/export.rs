//! Writing a figure, a page or a run as a picture.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::message::{CapturedFigure, FigureExport, FilmExport, Outcome, PageExport};
use crate::engine::View;
use crate::homework::Picture;
use crate::platform::files::{self, Draft};
use crate::plot::export::{self, Cameras, Film, Format, Medium, OffscreenPainter};
use crate::plot::{Overlay, Theme, recorder};
use crate::scene::PlainScene;
use crate::{Error, Result, Run, Task};

/// A PNG file in the window's style has two pixels to a point, for dense screens.
const PNG_MAGNIFICATION: f32 = 2.0;

/// The longest that the GIF of a run at the fastest speed lasts, in seconds.
const FASTEST_FILM: f64 = 10.0;

/// What the user is told once the `painter`'s last picture is at `path`.
fn outcome_of(painter: &OffscreenPainter, path: PathBuf) -> Outcome {
    match painter.warning() {
        Some(warning) => Outcome::Cramped { path, warning },
        None => Outcome::Saved(path),
    }
}

fn still(format: Format, svg: String, medium: Medium) -> Result<Vec<u8>> {
    format.still(svg, medium.print_magnification().unwrap_or(PNG_MAGNIFICATION))
}

impl FigureExport {
    pub(super) fn write(self) -> Result<Outcome> {
        let Self { captured: CapturedFigure { figure, camera, .. }, ghost, silenced, medium, path } = self;
        let overlay = Overlay { ghost: ghost.as_ref(), silenced: &silenced, ..Overlay::default() };
        let mut painter = OffscreenPainter::on(medium);
        let bytes = match Format::of(&path)? {
            format @ (Format::Svg | Format::Png | Format::Pdf) => {
                still(format, painter.figure(&figure, &camera, &overlay), medium)?
            }
            Format::Csv if medium.is_paper() => {
                camera.drawn(&figure, ghost.as_ref()).timed_from_start().to_csv()
            }
            Format::Csv => camera.drawn(&figure, ghost.as_ref()).to_csv(),
            Format::Gif => {
                let advice = "for a GIF of one figure, enlarge it and choose File, Export run as GIF";
                return Err(Error::input(advice));
            }
        };
        files::save(&path, &bytes)?;
        Ok(outcome_of(&painter, path))
    }
}

impl PageExport {
    /// Writes the page. For a GIF it only hands the `run` on, since in a browser a job on the run holds up the user's changes.
    pub(super) fn write(self, run: &Run, task: &Task) -> Result<Outcome> {
        let format = Format::of(&self.path)?;
        let draft = Draft::create(&self.path)?;
        match format {
            Format::Svg | Format::Png | Format::Pdf => {}
            Format::Gif if self.medium.is_paper() => return Err(Error::input(Film::NOT_FOR_PRINT)),
            Format::Gif => {
                let film =
                    FilmExport { run: PlainScene::new(run.recording()), steps: run.state.step, page: self };
                return Ok(Outcome::Filmable(Box::new(film)));
            }
            Format::Csv => {
                let advice = "a CSV file holds one figure. Export it from that figure's own menu";
                return Err(Error::input(advice));
            }
        }
        let mut snapshot = run.snapshot(&self.view)?;
        recorder::add_strip(&mut snapshot, self.plotted);
        let mut painter = OffscreenPainter::on(self.medium).with_ghosts(self.ghosts);
        let bytes = still(format, painter.snapshot(&snapshot, &self.cameras), self.medium)?;
        task.check()?;
        draft.finish(&bytes)?;
        Ok(outcome_of(&painter, self.path))
    }
}

impl FilmExport {
    /// Writes the GIF, and gives the file's path.
    pub(super) fn write(self, task: &Task) -> Result<PathBuf> {
        let Self { run, steps, page: PageExport { view, cameras, ghosts, plotted, speed, medium, path } } =
            self;
        let mut scene = run.resolve()?;
        scene.speed = speed.unwrap_or(scene.speed.max(scene.lab.seconds_in(steps) / FASTEST_FILM));
        let plotted = plotted.into_iter().map(|(name, _)| name).collect();
        let film =
            Film { scene, steps, view, cameras, ghosts, plotted, size: Film::SIZE, theme: medium.theme };
        let bytes = film.render(task)?;
        task.check()?;
        files::save(&path, &bytes)?;
        Ok(path)
    }
}

/// Draws the figures in `view` for a student's work, and writes the command that draws them again. `line` is the
/// `popscope render` command of the `run`, without figures or an output.
pub(super) fn picture(run: &Run, view: &View, cameras: &Cameras, line: &str) -> Result<Picture> {
    let snapshot = run.snapshot(view)?;
    let png =
        export::png(&OffscreenPainter::new([960, 540], Theme::Light).snapshot(&snapshot, cameras), 1.5)?;
    let figures: String = snapshot
        .figures
        .iter()
        .map(|placed| format!(" --figure {}", run.variant_of(&placed.name, view)))
        .collect();
    let command = format!("{line}{figures} -o figure.png");
    Ok(Picture { png_in_base64: STANDARD.encode(png), command })
}
