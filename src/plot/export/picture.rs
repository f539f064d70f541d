//! Figures of a run at one moment, ready to be saved in any format.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::medium::SIDES;
use super::{Cameras, Format, Medium, OffscreenPainter, Size, Style};
use crate::engine::{Snapshot, View};
use crate::figure::{Figure, plain};
use crate::platform::files::{self, Outputs};
use crate::plot::Theme;
use crate::{Error, Result, Run, Sheet};

/// One or more figures of a [`Run`] as they were at one moment. They look as `popscope render` draws them.
///
/// ```
/// use popscope::{Run, Scene};
///
/// let mut run = Run::new(&Scene::load("attractor")?)?;
/// run.settle()?;
/// let picture = run.picture(&["profile"])?.with_size(640, 480)?;
/// assert!(picture.svg().starts_with("<svg") && picture.pdf()?.starts_with(b"%PDF"));
/// # Ok::<(), popscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Picture {
    snapshot: Snapshot,
    medium: Medium,
    /// The files that the run has read, which saving must spare.
    data_files: BTreeSet<PathBuf>,
}

impl Run {
    /// The `figures` with these names, or the scene's page if none is named. [`pages`](Self::pages) lists them.
    pub fn picture(&self, figures: &[&str]) -> Result<Picture> {
        self.picture_of(&View {
            figures: figures.iter().map(|name| (*name).to_owned()).collect(),
            ..View::default()
        })
    }

    /// The page with this `title`.
    pub fn picture_of_page(&self, title: &str) -> Result<Picture> {
        self.picture_of(&View { page: Some(title.to_owned()), ..View::default() })
    }

    pub(crate) fn picture_of(&self, view: &View) -> Result<Picture> {
        Ok(Picture {
            snapshot: self.snapshot(&self.completed(view)?)?,
            medium: Medium::screen(Picture::USUAL_SIZE, Theme::default()),
            data_files: self.scene.data_files(),
        })
    }
}

impl Picture {
    pub(crate) const USUAL_SIZE: [u32; 2] = [1280, 720];

    /// Sets the size in pixels, which is 1280 × 720 at first. In a PDF, 96 of them make an inch.
    pub fn with_size(self, width: u32, height: u32) -> Result<Self> {
        Ok(Self { medium: Medium { size: Size::Pixels([width, height]).checked()?, ..self.medium }, ..self })
    }

    /// Sets the size in millimetres. A PNG file is then saved with 300 pixels to the inch.
    pub fn with_size_in_mm(self, width: f64, height: f64) -> Result<Self> {
        Ok(Self {
            medium: Medium { size: Size::Millimetres([width, height]).checked()?, ..self.medium },
            ..self
        })
    }

    /// Takes the style of a journal, with the axes' numbers at `type_size` points: lettered panels without heading or
    /// readouts, and time counted from the run's start.
    pub fn with_paper_style(self, type_size: f64) -> Result<Self> {
        Ok(Self { medium: Medium { style: Style::paper(type_size)?, ..self.medium }, ..self })
    }

    /// Sets the colours by their `name`: `light`, `dark` or `high-contrast`.
    pub fn with_theme(self, name: &str) -> Result<Self> {
        let found = Theme::ALL.into_iter().find(|theme| theme.name() == name);
        let theme = found.ok_or_else(|| Error::unknown("theme", name, Theme::ALL.map(Theme::name)))?;
        Ok(Self { medium: Medium { theme, ..self.medium }, ..self })
    }

    pub(crate) fn on(self, medium: Medium) -> Self {
        Self { medium, ..self }
    }

    /// The title of each figure.
    pub fn titles(&self) -> Vec<String> {
        self.snapshot.figures.iter().map(|placed| plain(&placed.figure.title)).collect()
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        OffscreenPainter::on(self.medium).snapshot(&self.snapshot, &Cameras::new())
    }

    /// A sentence on what the size cannot hold, if a figure is squashed or text is cut off or covered.
    pub fn warning(&self) -> Option<String> {
        let mut painter = OffscreenPainter::on(self.medium);
        painter.snapshot(&self.snapshot, &Cameras::new());
        painter.warning()
    }

    /// The picture as a PNG file, with each side longer by the factor `magnification`.
    pub fn png(&self, magnification: f32) -> Result<Vec<u8>> {
        let [width, height] = self.medium.size.in_pixels();
        let most = 2.0 * *SIDES.end() as f32 / width.max(height) as f32;
        if !(0.1..=most).contains(&magnification) {
            return Err(Error::input(format!(
                "the magnification must be from 0.1 to {most}, not {magnification}"
            )));
        }
        super::png(&self.svg(), magnification)
    }

    /// The picture as a PDF file of one page.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        super::pdf(&self.svg())
    }

    /// The numbers that are drawn, with a row for each point. The picture must have one figure.
    pub fn table(&self) -> Result<Sheet> {
        self.only_figure().map(|figure| figure.to_sheet())
    }

    fn only_figure(&self) -> Result<Figure> {
        match &self.snapshot.figures[..] {
            [only] if self.medium.is_paper() => Ok(only.figure.clone().timed_from_start()),
            [only] => Ok(only.figure.clone()),
            all => {
                let names = Vec::from_iter(all.iter().map(|placed| placed.name.as_str()));
                Err(Error::input(format!(
                    "a table holds one figure's data. Choose one of {}",
                    names.join(", ")
                )))
            }
        }
    }

    pub(crate) fn bytes(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Csv => Ok(self.only_figure()?.to_csv()),
            _ => format.still(self.svg(), self.medium.print_magnification().unwrap_or(1.0)),
        }
    }

    /// Writes a .png, .svg or .pdf file, or the [`table`](Self::table) as a .csv file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (extension, allowed) = (files::extension(path), ["png", "svg", "pdf", "csv"]);
        if !allowed.contains(&extension.as_str()) {
            return Err(Error::unknown("file type", &extension, allowed).at(files::shown(path)));
        }
        let bytes = self.bytes(Format::of(path)?)?;
        Outputs::sparing(self.data_files.iter().cloned()).draft(path)?.finish(&bytes)
    }
}
