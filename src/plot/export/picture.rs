//! Figures of a run at one moment, ready to be saved in any format.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{Cameras, Format, OffscreenPainter, SIDES};
use crate::engine::{Snapshot, View};
use crate::figure::plain;
use crate::platform::files::Outputs;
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
    size: [u32; 2],
    theme: Theme,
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
            size: Picture::USUAL_SIZE,
            theme: Theme::default(),
            data_files: self.scene.data_files(),
        })
    }
}

impl Picture {
    pub(crate) const USUAL_SIZE: [u32; 2] = [1280, 720];

    /// Sets the size in pixels, which is 1280 × 720 at first. In a PDF, 96 of them make an inch.
    pub fn with_size(self, width: u32, height: u32) -> Result<Self> {
        if !(SIDES.contains(&width) && SIDES.contains(&height)) {
            let (least, most) = SIDES.into_inner();
            return Err(Error::input(format!(
                "each side must be from {least} to {most} pixels, not {width} × {height}"
            )));
        }
        Ok(Self { size: [width, height], ..self })
    }

    /// Sets the colours by their `name`: `light`, `dark` or `high-contrast`.
    pub fn with_theme(self, name: &str) -> Result<Self> {
        let found = Theme::ALL.into_iter().find(|theme| theme.name() == name);
        Ok(Self {
            theme: found.ok_or_else(|| Error::unknown("theme", name, Theme::ALL.map(Theme::name)))?,
            ..self
        })
    }

    /// The title of each figure.
    pub fn titles(&self) -> Vec<String> {
        self.snapshot.figures.iter().map(|placed| plain(&placed.figure.title)).collect()
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        OffscreenPainter::new(self.size, self.theme).snapshot(&self.snapshot, &Cameras::new())
    }

    /// The picture as a PNG file, with each side longer by the factor `magnification`.
    pub fn png(&self, magnification: f32) -> Result<Vec<u8>> {
        let most = 2.0 * *SIDES.end() as f32 / self.size[0].max(self.size[1]) as f32;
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
        match &self.snapshot.figures[..] {
            [only] => Ok(only.figure.to_sheet()),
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
            Format::Csv => Ok(self.table()?.to_csv()),
            _ => format.still(self.svg(), 1.0),
        }
    }

    /// Writes a .png, .svg or .pdf file, or the [`table`](Self::table) as a .csv file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let bytes = self.bytes(Format::of(path)?)?;
        Outputs::sparing(self.data_files.iter().cloned()).draft(path)?.finish(&bytes)
    }
}
