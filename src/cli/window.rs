//! `popscope [SCENE]`

use std::path::Path;

use super::options::SceneOptions;
use super::terminal;
use crate::app::{self, Renderer};
use crate::platform::files;
use crate::scene::lesson::Document;
use crate::{Error, Result, Scene};

#[derive(clap::Args)]
pub struct Arguments {
    /// A lab's name, a preset's name, or the path of a scene, a lesson or a data file [default: the last scene]
    scene: Option<String>,
    #[command(flatten)]
    options: SceneOptions,
    /// Draw with this renderer only [default: wgpu, and glow if that fails]
    #[arg(long, value_enum)]
    renderer: Option<Renderer>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let document = match arguments.scene.as_deref().map(read).transpose()? {
        Some(Document::Scene(scene)) => Some(Document::Scene(Box::new(arguments.options.apply_to(*scene)?))),
        _ if arguments.options.changes_the_scene() => {
            return Err(Error::input(
                "--set, --at, --wave, --seed, --time and --steps need a SCENE to apply to",
            ));
        }
        other => other,
    };
    app::open(document, arguments.renderer)
}

fn read(name: &str) -> Result<Document> {
    match Scene::named(name) {
        None if files::is_file(Path::new(name)) => {
            terminal::with_progress("opening", |task| app::read_document(Path::new(name), task))
        }
        _ => Ok(Document::Scene(Box::new(Scene::load(name)?))),
    }
}
