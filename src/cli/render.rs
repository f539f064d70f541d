//! `popscope render`

use std::path::PathBuf;

use super::options::{SceneOptions, any_text, outputs};
use super::{run, terminal};
use crate::engine::View;
use crate::param::Spelling;
use crate::plot::Theme;
use crate::plot::export::{Cameras, Film, Format, Ghosts, Medium, Picture, Size, Style};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// A lab's name, a preset's name or a path
    #[arg(value_parser = any_text())]
    scene: String,
    #[command(flatten)]
    options: SceneOptions,
    /// A .png, .svg or .pdf of the run's end, a .gif of the run, or with --figure a .csv of its data
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Width and height in pixels, or in millimetres as in 85x60mm [default: 1280x720, 900x560 for a GIF, and in the
    /// paper style 85x60mm for one figure and 180x120mm for more]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// As in the window, or as lettered panels for a journal
    #[arg(long, value_enum, default_value = "screen")]
    style: StyleName,
    /// The size of the axes' numbers in the paper style [default: 7]
    #[arg(long, value_name = "POINTS")]
    type_size: Option<f64>,
    /// Only this figure, and any others that are named. An unknown name lists them all
    #[arg(long, value_name = "NAME")]
    figure: Vec<String>,
    /// A page other than the scene's
    #[arg(long, value_name = "TITLE", conflicts_with = "figure")]
    page: Option<String>,
    /// The colours
    #[arg(long, value_enum, default_value_t)]
    theme: Theme,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StyleName {
    Screen,
    Paper,
}

impl clap::ValueEnum for Theme {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.name().into())
    }
}

fn size(text: &str) -> std::result::Result<Size, String> {
    fn sides<T: std::str::FromStr>(text: &str) -> Option<[T; 2]> {
        let (width, height) = text.split_once(['x', '×'])?;
        Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
    }
    let text = text.to_lowercase();
    let size = match text.trim_end().ends_with("mm") {
        true => sides(&text.replace("mm", "")).map(Size::Millimetres),
        false => sides(&text).map(Size::Pixels),
    };
    size.ok_or("write WxH, such as 1280x720 or 85x60mm")?.checked().map_err(|error| error.to_string())
}

impl Arguments {
    fn medium(&self, format: Format) -> Result<Medium> {
        let style = match (self.style, self.type_size) {
            (StyleName::Screen, None) => Style::Screen,
            (StyleName::Screen, Some(_)) => return Err(Error::input("--type-size needs --style paper")),
            (StyleName::Paper, size) => Style::paper(size.unwrap_or(Style::USUAL_TYPE_SIZE))?,
        };
        let usual = match style {
            Style::Screen if format == Format::Gif => Size::Pixels(Film::SIZE),
            Style::Screen => Size::Pixels(Picture::USUAL_SIZE),
            Style::Paper { .. } if self.figure.len() == 1 => Size::Millimetres(Size::COLUMN),
            Style::Paper { .. } => Size::Millimetres(Size::TWO_COLUMNS),
        };
        let medium = Medium { size: self.size.unwrap_or(usual), style, theme: self.theme };
        if format == Format::Gif && (medium.is_paper() || matches!(medium.size, Size::Millimetres(_))) {
            return Err(Error::input(Film::NOT_FOR_PRINT));
        }
        Ok(medium)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let format = Format::of(&arguments.output)?;
    if format == Format::Csv && arguments.figure.len() != 1 {
        return Err(Error::input("a .csv holds one figure's data, so it needs --figure NAME"));
    }
    let medium = arguments.medium(format)?;
    let draft = outputs(&arguments.scene, scene.data_files()).draft(&arguments.output)?;
    let mut run = run::start(&scene)?;
    run::finish(&mut run)?;
    let view = View { page: arguments.page.clone(), figures: arguments.figure.clone(), ..View::default() };
    let (bytes, warning) = match medium.size {
        Size::Pixels(size) if format == Format::Gif => {
            let (view, steps, theme) = (run.completed(&view)?, run.state.step, medium.theme);
            let film = Film {
                scene,
                steps,
                view,
                cameras: Cameras::new(),
                ghosts: Ghosts::new(),
                plotted: Vec::new(),
                size,
                theme,
            };
            (terminal::with_progress("filming", |task| film.render(task))?, None)
        }
        _ => {
            let picture = run.picture_of(&view)?.on(medium);
            (picture.bytes(format)?, if format == Format::Csv { None } else { picture.warning() })
        }
    };
    draft.finish(&bytes)?;
    warning.iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
    run::conclude(&run, Vec::new(), Spelling::Set)
}
