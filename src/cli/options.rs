//! The options that apply wherever there is a scene.

use crate::platform::threads;
use crate::scene::{Wave, check_time};
use crate::{Error, Result, Scene, Value};

#[derive(clap::Args)]
pub struct Threads {
    /// Use at most N threads. Results do not depend on it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
}

impl Threads {
    /// Call once, before any parallel work.
    pub fn apply(&self) -> Result<()> {
        self.threads.map_or(Ok(()), |most| threads::limit(most as usize))
    }
}

#[derive(clap::Args)]
pub struct SceneOptions {
    /// Set a parameter. V is a TOML value or a bare word: eta=0.2, v=[1,0,0], space=sphere
    #[arg(long, value_name = "K=V")]
    set: Vec<String>,
    /// Set a parameter at model time T, in seconds
    #[arg(long, value_name = "T:K=V", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Swing a parameter between two values, with a period in seconds. Add :ramp or :arc to change the path
    #[arg(long, value_name = "K=FROM:TO:PERIOD")]
    wave: Vec<String>,
    /// The seed of everything random
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seed: Option<u64>,
    /// Run for T seconds of model time, rather than until the model has settled
    #[arg(long, value_name = "T", allow_negative_numbers = true, conflicts_with = "steps")]
    time: Option<f64>,
    /// Run for N steps
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    steps: Option<u64>,
    #[command(flatten)]
    pub threads: Threads,
}

impl SceneOptions {
    pub fn changes_the_scene(&self) -> bool {
        [&self.set, &self.at, &self.wave].iter().any(|options| !options.is_empty())
            || self.seed.is_some()
            || self.time.is_some()
            || self.steps.is_some()
    }

    /// The scene of that name, with these options applied and checked.
    pub fn scene(&self, name: &str) -> Result<Scene> {
        self.apply_to(Scene::load(name)?)
    }

    pub fn apply_to(&self, scene: Scene) -> Result<Scene> {
        let changes: Vec<_> =
            self.set.iter().map(|text| assignment("--set", "K=V", text)).collect::<Result<_>>()?;
        let mut scene = scene.changed(&changes)?;
        for text in &self.wave {
            scene.add_wave(Wave::parse(&scene.params, text)?)?;
        }
        // Options for one time make one cue, so that values which only fit together can be given.
        let mut cues: Vec<(f64, Vec<_>)> = Vec::new();
        for text in &self.at {
            let timed =
                text.split_once(':').and_then(|(time, rest)| Some((time.trim().parse::<f64>().ok()?, rest)));
            let (time, rest) = timed.ok_or_else(|| Error::malformed("--at", "T:K=V", text))?;
            let change = assignment("--at", "T:K=V", rest)?;
            match cues.iter_mut().find(|(known, _)| *known == time) {
                Some((_, changes)) => changes.push(change),
                None => cues.push((time, vec![change])),
            }
        }
        cues.into_iter().try_for_each(|(time, changes)| scene.add_cue(time, changes))?;
        scene.check_cues()?;
        scene.seed = self.seed.unwrap_or(scene.seed);
        let time = self.time.map(|time| check_time("--time", time));
        let steps =
            self.steps.map(|steps| check_time("the time that --steps takes", scene.lab.seconds_in(steps)));
        scene.time = time.or(steps).transpose()?.or(scene.time);
        Ok(scene)
    }
}

fn assignment(option: &str, form: &str, text: &str) -> Result<(String, Value)> {
    let (name, value) = text.split_once('=').ok_or_else(|| Error::malformed(option, form, text))?;
    Ok((name.trim().to_owned(), Value::parse(value)))
}
