//! The options that apply wherever there is a scene.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::builder::{OsStringValueParser, TypedValueParser};

use crate::platform::files::{self, Outputs};
use crate::platform::threads;
use crate::scene::{Cue, NEXT_CUE, Track, Wave, check_time};
use crate::{Error, Result, Scene, Value};

/// Reads an argument that may hold a file's name, which need not be UTF-8.
pub fn any_text() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().map(files::text_of)
}

/// Keeps a command's outputs off its `data` files, and off the scene file if that is what `scene` names.
pub fn outputs(scene: &str, data: impl IntoIterator<Item = PathBuf>) -> Outputs {
    Outputs::sparing(data.into_iter().chain(Scene::file_of(scene, Path::new(""))))
}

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
    #[arg(long, value_name = "K=V", value_parser = any_text())]
    set: Vec<String>,
    /// Set a parameter at model time T, in seconds. Those for one time act together, unless T:then parts them
    #[arg(long, value_name = "T:K=V", allow_hyphen_values = true, value_parser = any_text())]
    at: Vec<String>,
    /// Swing a parameter between two values, with a period in seconds. Add :ramp or :arc to change the path
    #[arg(long, value_name = "K=FROM:TO:PERIOD")]
    wave: Vec<String>,
    /// Let a parameter follow a column of a data file. Add :time=COLUMN to name the times, and :slope for the change per second
    #[arg(long, value_name = "K=FILE:COLUMN", value_parser = any_text())]
    track: Vec<String>,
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
        [&self.set, &self.at, &self.wave, &self.track].iter().any(|options| !options.is_empty())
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
        for text in &self.track {
            scene.add_track(Track::parse(&scene.params, text)?);
        }
        self.add_cues(&mut scene)?;
        scene.check_cues()?;
        scene.seed = self.seed.unwrap_or(scene.seed);
        let time = self.time.map(|time| check_time("--time", time));
        let steps =
            self.steps.map(|steps| check_time("the time that --steps takes", scene.lab.seconds_in(steps)));
        scene.time = time.or(steps).transpose()?.or(scene.time);
        Ok(scene)
    }

    /// Options for one time make one cue, so that values which only fit together can be given.
    fn add_cues(&self, scene: &mut Scene) -> Result<()> {
        let mut cues = scene.cues.to_vec();
        // By the bits of a time, the cue that its next option joins.
        let mut open = HashMap::new();
        for text in &self.at {
            let timed =
                text.split_once(':').and_then(|(time, rest)| Some((time.trim().parse::<f64>().ok()?, rest)));
            let (time, rest) = timed.ok_or_else(|| Error::malformed("--at", "T:K=V", text))?;
            let step = scene.lab.steps_in(check_time("the time of a cue", time)?);
            let key = time.abs().to_bits();
            if rest.trim() == NEXT_CUE {
                open.remove(&key);
                continue;
            }
            let index = *open.entry(key).or_insert_with(|| {
                cues.push(Cue { step, changes: Vec::new(), by_user: false });
                cues.len() - 1
            });
            cues[index].changes.push(assignment("--at", "T:K=V", rest)?);
        }
        scene.cues = cues.into();
        Ok(())
    }
}

fn assignment(option: &str, form: &str, text: &str) -> Result<(String, Value)> {
    let (name, value) = text.split_once('=').ok_or_else(|| Error::malformed(option, form, text))?;
    Ok((name.trim().to_owned(), Value::parse(value)))
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use rand::RngExt;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::engine::View;
    use crate::scene::{Paths, presets};
    use crate::testing::{chosen_labs, parse, random_value, scene};
    use crate::{Run, Task, data, random};

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        options: SceneOptions,
    }

    /// Both "Copy as command" and "Save run" must give the readouts and the figures of the `run`.
    #[track_caller]
    fn assert_replays(run: &Run) {
        let look = |run: &Run| {
            let snapshot =
                run.snapshot(&View { page: Some("Trials".to_owned()), ..View::default() }).unwrap();
            let figures = snapshot.figures.iter().map(|placed| placed.figure.to_sheet().to_csv());
            (figures.collect::<Vec<_>>(), snapshot.readings)
        };
        let recording = run.recording();
        let words = recording.arguments(Paths::Absolute);
        let command = Line::parse_from(&words).options.scene(&words[0]);
        let file = Scene::parse(&recording.to_toml("run.toml".as_ref()), "run.toml".as_ref());
        for scene in [command, file] {
            let mut replay = Run::new(&scene.unwrap()).unwrap();
            replay.settle().unwrap();
            assert!(look(&replay) == look(run), "{}", recording.command(crate::scene::Shell::Posix));
        }
    }

    #[test]
    fn whatever_is_done_in_any_lab_replays() {
        for lab in chosen_labs() {
            let mut generator = random::stream(1, lab.name);
            let scene = presets::opening(lab);
            let mut run = Run::start(&scene, &Task::default()).unwrap();
            for _ in 0..10 {
                let param = scene.lab.params.choose(&mut generator).unwrap();
                let value = random_value(param, &run.state.params, &mut generator);
                run.change(vec![(param.name.to_owned(), value)]).ok();
                // Often the run is paused between two changes.
                run.advance_steps(generator.random_range(0..2) * 15).ok();
            }
            assert_replays(&run);
        }
    }

    #[test]
    fn a_circuit_and_its_edits_replay() {
        let mut run = Run::new(&scene("circuit-tracking-bump", "k=4")).unwrap();
        assert_replays(&run);
        run.advance(0.1).unwrap();
        let text =
            run.state.lab.definition_text().unwrap().replace("pull", "tug") + "\n# It's \"mine\", 100%.";
        run.change(vec![("circuit".to_owned(), text.into())]).unwrap();
        run.advance(0.1).unwrap();
        run.change(parse("tug=0.7")).unwrap();
        run.advance(0.1).unwrap();
        assert_replays(&run);
    }

    #[test]
    fn greek_knobs_and_groups_out_of_alphabetical_order_replay() {
        let text = "format = 2\nlab = 'circuit'\nknobs = { 'β_φ' = 1, 'α' = 2, title = 3, 'θ' = 0 }\n\
                    [groups.z]\nspace = 'ring'\nneurons = 4\ninput = 'β_φ + α * title + θ'\n[groups.a]\nspace = 'point'\nrate = 1\n\
                    [params]\n'β_φ' = 5\ntitle = 4\nlesion = [0]\n[[wave]]\nparam = 'θ'\nfrom = 0\nto = 1\nperiod = 1";
        let mut run = Run::new(&Scene::parse(text, "c.toml".as_ref()).unwrap()).unwrap();
        run.advance(0.01).unwrap();
        run.change(parse("α=7")).unwrap();
        run.advance(0.01).unwrap();
        assert_replays(&run);
    }

    #[test]
    fn two_rebuilds_at_one_step_and_a_cue_that_failed_replay() {
        let mut scene = scene("sonpc", "");
        scene.add_cue(1.0, parse("data=gone.csv")).unwrap();
        let mut run = Run::new(&scene).unwrap();
        run.advance(2.0).unwrap_err();
        run.advance(9.0).unwrap();
        assert_replays(&run);
        for change in ["grid=[5,5]", "grid=[10,10]"] {
            run.change(parse(change)).unwrap();
        }
        assert_replays(&run);
    }

    #[test]
    fn roles_that_were_guessed_or_chosen_under_way_replay() {
        let file = |name: &str| ("data".to_owned(), files::text_of(data::fixtures::path(name)).into());
        let start = |lab: &str, name: &str| {
            Run::start(&scene(lab, "").changed(&[file(name)]).unwrap(), &Task::default()).unwrap()
        };
        let mut run = start("recordings", "v6.mat");
        for change in ["", "activity=spikes", "lesion=[1]", "direction=vel"] {
            run.change(parse(change)).unwrap();
            run.advance(1.0).unwrap();
            assert_replays(&run);
        }
        run.change(vec![file("counts.npy"), ("direction".to_owned(), "labels.npy".into())]).unwrap();
        assert_eq!(run.assumed(), parse("units=index"));
        assert_replays(&run);

        let mut run = start("sonpc", "trials.csv");
        for change in ["vision=n1,n2", "motor=n3"] {
            run.advance(5.0).unwrap();
            run.change(parse(change)).unwrap();
        }
        run.advance(5.0).unwrap();
        assert_replays(&run);
    }
}
