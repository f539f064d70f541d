//! What a path is asked for: the kind of file that is to be read or written.

use std::path::PathBuf;
use std::rc::Rc;

use super::jobs::{CapturedFigure, RecordChoice};
use crate::Sheet;
use crate::param::{Kind, Param};
use crate::platform::dialog::HAS_PATHS;
use crate::platform::files;
use crate::plot::Theme;
use crate::plot::export::{Medium, Size, Style};

/// The size of a picture for a journal, and of its type.
#[derive(Clone, Copy)]
pub struct PaperSize {
    /// The width and the height, in millimetres.
    pub sides: [f64; 2],
    /// The size of the axes' numbers, in points.
    pub type_size: f64,
}

#[derive(Clone, Copy)]
pub enum PictureForm {
    /// As on screen, in a file with this extension.
    Screen(&'static str),
    Paper(PaperSize),
}

impl PictureForm {
    pub const fn paper(sides: [f64; 2]) -> Self {
        Self::Paper(PaperSize { sides, type_size: Style::USUAL_TYPE_SIZE })
    }

    /// What to paint on. The window's `theme` and these `pixels` are for the screen's style, since paper is white.
    pub fn medium(self, pixels: [u32; 2], theme: Theme) -> Medium {
        match self {
            Self::Screen(_) => Medium::screen(pixels, theme),
            Self::Paper(PaperSize { sides, type_size }) => Medium {
                size: Size::Millimetres(sides),
                style: Style::Paper { type_size },
                theme: Theme::Light,
            },
        }
    }
}

#[derive(Clone)]
pub enum Purpose {
    Open,
    /// A data file to open in the parameter of this name, which takes files with these extensions.
    Data(&'static str, &'static [&'static str]),
    /// Files to add to the list of this name, which takes files with these extensions.
    FurtherFiles(&'static str, &'static [&'static str]),
    /// A data file whose columns a track or a fit can take.
    Columns,
    /// The files that a scene waits for.
    MissingFiles,
    /// Hand-ins to make a table of.
    Grade,
    SaveScene,
    SaveRun,
    /// A figure to export, and the form to suggest.
    Figure(Box<CapturedFigure>, PictureForm),
    /// The page or the run to export, and the form to suggest.
    Page(PictureForm),
    Table(String),
    Record(RecordChoice),
    /// A table that is no part of the run, and the name to suggest for it.
    Sheet(&'static str, Rc<Sheet>),
    /// The work to hand in, with the student's name.
    HandIn(String),
    /// The lesson that gets the scene as one more step.
    AddStep,
}

impl Purpose {
    /// The purpose of opening a data file in a `param` that holds a path, or a list of files.
    pub fn data_for(param: &Param) -> Self {
        match param.kind {
            Kind::Path(extensions) => Self::Data(param.name, extensions),
            _ => Self::FurtherFiles(param.name, param.file_extensions),
        }
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scene, a lesson, a hand-in or a data file",
            Self::Data(..) | Self::Columns => "Open a data file",
            Self::Record(_) => "Record the neurons as a NumPy file",
            Self::FurtherFiles(..) => "Add a further data file",
            Self::MissingFiles => "Find the file that the scene waits for",
            Self::Grade => "Open a folder of hand-ins",
            Self::SaveScene => "Save the scene",
            Self::SaveRun => "Save the run, with every change as a cue",
            Self::Figure(_, PictureForm::Paper(_)) | Self::Page(PictureForm::Paper(_)) => {
                "Export for a journal, as PDF, SVG or PNG"
            }
            Self::Figure(..) => "Export the figure as SVG, PNG, PDF or CSV",
            Self::Page(_) => "Export the page as SVG, PNG or PDF, or the run as GIF",
            Self::Table(_) | Self::Sheet(..) => "Export the table as CSV",
            Self::HandIn(_) => "Hand in your work as one HTML file",
            Self::AddStep => "Add this scene to a new lesson, or to the end of one",
        }
    }

    /// The extension of the file that is written, or `None` if one is read.
    pub fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open
            | Self::Data(..)
            | Self::FurtherFiles(..)
            | Self::MissingFiles
            | Self::Grade
            | Self::Columns => None,
            Self::Record(_) => Some("npz"),
            Self::SaveScene | Self::SaveRun | Self::AddStep => Some("toml"),
            Self::HandIn(_) => Some("html"),
            Self::Figure(_, form) | Self::Page(form) => Some(match form {
                PictureForm::Screen(extension) => extension,
                PictureForm::Paper(_) => "pdf",
            }),
            Self::Table(_) | Self::Sheet(..) => Some("csv"),
        }
    }

    /// The size of the picture for a journal, if that is what is exported.
    pub fn paper_size(&mut self) -> Option<&mut PaperSize> {
        match self {
            Self::Figure(_, PictureForm::Paper(size)) | Self::Page(PictureForm::Paper(size)) => Some(size),
            _ => None,
        }
    }

    pub fn writes(&self) -> bool {
        self.extension().is_some()
    }

    /// Whether what a file of that name holds would be lost. A download replaces nothing.
    pub fn replaces(&self) -> bool {
        HAS_PATHS && self.writes() && !matches!(self, Self::AddStep)
    }

    /// `path` with the extension that it lacks. A dot in a name, as in `eta0.5`, does not begin one.
    pub fn completed(&self, path: PathBuf) -> PathBuf {
        let Some(usual) = self.extension() else { return path };
        let given = files::extension(&path);
        let is_typed = match self {
            // The type chooses the picture's format, so a wrong one gets a message.
            Self::Figure(..) | Self::Page(_) => {
                (3..=4).contains(&given.len()) && given.chars().all(|letter| letter.is_ascii_alphabetic())
            }
            _ => given == usual,
        };
        if is_typed || files::is_folder(&path) { path } else { path.with_added_extension(usual) }
    }
}
