//! `popscope render`

use std::path::PathBuf;

use super::looks::Looks;
use super::options::{SceneOptions, any_text, outputs};
use super::{run, terminal};
use crate::engine::View;
use crate::param::Spelling;
use crate::plot::export::{Cameras, Film, Format, Ghosts, Size};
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
    /// Only this figure, and any others that are named. An unknown name lists them all
    #[arg(long, value_name = "NAME")]
    figure: Vec<String>,
    /// A page other than the scene's
    #[arg(long, value_name = "TITLE", conflicts_with = "figure")]
    page: Option<String>,
    #[command(flatten)]
    looks: Looks,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let format = Format::of(&arguments.output)?;
    if format == Format::Csv && arguments.figure.len() != 1 {
        return Err(Error::input("a .csv holds one figure's data, so it needs --figure NAME"));
    }
    let medium = arguments.looks.medium(format, arguments.figure.len() == 1)?;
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
