//! `popscope [SCENE]`

use std::path::Path;

use super::options::{SceneOptions, any_text};
use super::terminal;
use crate::app::{self, Opening, Renderer, Start};
pub use crate::platform::desktop::alert;
use crate::platform::files;
use crate::scene::lesson::Document;
use crate::{Error, Result, Scene};

#[derive(clap::Args)]
pub struct Arguments {
    /// A lab's name, a preset's name, a link, or the path of a scene, a lesson or a data file [default: the last scene]
    #[arg(value_parser = any_text())]
    scene: Option<String>,
    #[command(flatten)]
    options: SceneOptions,
    /// Draw with this renderer only [default: wgpu, and glow if that fails]
    #[arg(long, value_enum)]
    renderer: Option<Renderer>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let is_link = |name: &&String| crate::scene::link::is_link(name) && !files::exists(&files::path_of(name));
    if let Some(link) = arguments.scene.as_ref().filter(is_link) {
        if arguments.options.changes_the_scene() {
            return Err(Error::input(
                "--set, --at, --wave, --track, --seed, --time and --steps do not apply to a link",
            ));
        }
        return app::open(&Start::at_link(link), arguments.renderer);
    }
    let path = arguments.scene.as_deref().and_then(|name| Scene::file_of(name, Path::new("")));
    let document = match arguments.scene.as_deref().map(|name| read(name, path.as_deref())).transpose()? {
        Some(Document::Scene(scene)) => Some(Document::Scene(Box::new(arguments.options.apply_to(*scene)?))),
        _ if arguments.options.changes_the_scene() => {
            return Err(Error::input(
                "--set, --at, --wave, --track, --seed, --time and --steps need a SCENE to apply to",
            ));
        }
        other => other,
    };
    let start = document.map_or(Start::AsLeft, |document| Start::On(Opening { document, path }));
    app::open(&start, arguments.renderer)
}

fn read(name: &str, path: Option<&Path>) -> Result<Document> {
    match path.filter(|path| files::is_file(path)) {
        Some(path) => terminal::with_progress("opening", |task| app::read_document(path, task)),
        None => Ok(Document::Scene(Box::new(Scene::load(name)?))),
    }
}
