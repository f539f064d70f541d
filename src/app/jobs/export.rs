//! Writing a figure, a page or a run as a picture.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::message::{FigureExport, FilmExport, Outcome, PageExport};
use crate::engine::View;
use crate::homework::Picture;
use crate::platform::files::{self, Draft};
use crate::plot::export::{self, Cameras, Film, Format, OffscreenPainter};
use crate::plot::{Overlay, Theme};
use crate::scene::PlainScene;
use crate::{Error, Result, Run, Task};

/// Exported PNG files have two pixels to a point, for print.
const PNG_MAGNIFICATION: f32 = 2.0;

impl FigureExport {
    /// Writes the figure, and gives the file's path.
    pub(super) fn write(self) -> Result<PathBuf> {
        let Self { captured, ghost, silenced, theme, path } = self;
        let overlay = Overlay { ghost: ghost.as_ref(), silenced: &silenced, ..Overlay::default() };
        let picture =
            || OffscreenPainter::new([640, 480], theme).figure(&captured.figure, &captured.camera, &overlay);
        let bytes = match Format::of(&path)? {
            format @ (Format::Svg | Format::Png | Format::Pdf) => {
                format.still(picture(), PNG_MAGNIFICATION)?
            }
            Format::Csv => captured.figure.to_sheet().to_csv(),
            Format::Gif => {
                let advice = "for a GIF of one figure, enlarge it and choose File, Export run as GIF";
                return Err(Error::input(advice));
            }
        };
        files::save(&path, &bytes)?;
        Ok(path)
    }
}

impl PageExport {
    /// Writes the page. For a GIF it only hands the `run` on, since in a browser a job on the run holds up the user's changes.
    pub(super) fn write(self, run: &Run, task: &Task) -> Result<Outcome> {
        let format = Format::of(&self.path)?;
        let draft = Draft::create(&self.path)?;
        let picture = || -> Result<String> {
            Ok(OffscreenPainter::new([1280, 720], self.theme)
                .with_ghosts(self.ghosts.clone())
                .snapshot(&run.snapshot(&self.view)?, &self.cameras))
        };
        let bytes = match format {
            Format::Svg | Format::Png | Format::Pdf => format.still(picture()?, PNG_MAGNIFICATION)?,
            Format::Gif => {
                let film =
                    FilmExport { run: PlainScene::new(run.recording()), steps: run.state.step, page: self };
                return Ok(Outcome::Filmable(Box::new(film)));
            }
            Format::Csv => {
                let advice = "a CSV file holds one figure. Export it from that figure's own menu";
                return Err(Error::input(advice));
            }
        };
        task.check()?;
        draft.finish(&bytes)?;
        Ok(Outcome::Saved(self.path))
    }
}

impl FilmExport {
    /// Writes the GIF, and gives the file's path.
    pub(super) fn write(self, task: &Task) -> Result<PathBuf> {
        let Self { run, steps, page: PageExport { view, cameras, ghosts, theme, path } } = self;
        let film = Film { scene: run.resolve()?, steps, view, cameras, ghosts, size: Film::SIZE, theme };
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
