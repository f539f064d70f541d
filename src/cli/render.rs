//! `popscope render`

use std::path::PathBuf;

use super::options::{SceneOptions, any_text, outputs};
use super::{run, terminal};
use crate::engine::View;
use crate::param::Spelling;
use crate::plot::Theme;
use crate::plot::export::{Cameras, Film, Format, Ghosts, Picture, SIDES};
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
    /// Width and height in pixels [default: 1280x720, and 900x560 for a GIF]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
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

impl clap::ValueEnum for Theme {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.name().into())
    }
}

fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES.contains(side));
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| {
        format!("write WxH, such as 1280x720, with each side from {} to {}", SIDES.start(), SIDES.end())
    })
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let format = Format::of(&arguments.output)?;
    if format == Format::Csv && arguments.figure.len() != 1 {
        return Err(Error::input("a .csv holds one figure's data, so it needs --figure NAME"));
    }
    let size = arguments.size.unwrap_or(if format == Format::Gif { Film::SIZE } else { Picture::USUAL_SIZE });
    let draft = outputs(&arguments.scene, scene.data_files()).draft(&arguments.output)?;
    let mut run = run::start(&scene)?;
    run::finish(&mut run)?;
    let view = View { page: arguments.page.clone(), figures: arguments.figure.clone(), ..View::default() };
    let theme = arguments.theme;
    let bytes = if format == Format::Gif {
        let (view, steps) = (run.completed(&view)?, run.state.step);
        let film = Film { scene, steps, view, cameras: Cameras::new(), ghosts: Ghosts::new(), size, theme };
        terminal::with_progress("filming", |task| film.render(task))?
    } else {
        run.picture_of(&view)?.with_size(size[0], size[1])?.with_theme(theme.name())?.bytes(format)?
    };
    draft.finish(&bytes)?;
    run::conclude(&run, Vec::new(), Spelling::Set)
}
