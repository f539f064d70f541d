//! The scenes that a run gives back.

use super::Run;
use crate::scene::{Cue, Cues, Mover, Scene, Wave};

impl Run {
    /// The scene that repeats this run exactly, with every change as a cue. Its [`start`](Scene::start) is the present time.
    ///
    /// ```
    /// use popscope::{Run, Scene};
    ///
    /// let mut run = Run::new(&Scene::load("attractor")?.set([("noise", 0.1.into())])?)?;
    /// run.advance(0.2)?;
    /// run.set([("beta_v", 0.0.into())])?;
    /// run.advance(0.2)?;
    /// let scene = Scene::from_text(&run.scene().to_text()?)?;
    /// let mut again = Run::new(&scene)?;
    /// again.advance(scene.start())?;
    /// assert_eq!(again.readouts()?, run.readouts()?);
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn scene(&self) -> Scene {
        Scene { time: self.scene.time, start: self.time(), ..self.whole_recording() }
    }

    /// A scene that begins with the present values, waves and tracks, and has no cues.
    pub fn present_scene(&self) -> Scene {
        let from_zero = |mover: &Mover| match mover {
            Mover::Wave(wave) => Mover::Wave(Wave { start: 0.0, ..wave.clone() }),
            Mover::Track(track) => Mover::Track(Box::new(track.clone().started_at(0.0))),
        };
        Scene {
            lab: self.lab().clone(),
            params: self.state.params.clone(),
            movers: self.state.movers.iter().map(from_zero).collect(),
            cues: Cues::default(),
            start: 0.0,
            ..self.scene.clone()
        }
    }

    /// The scene that repeats this run up to now, with every change as a cue. What is only guessed is part
    /// of the change that built the network, so the scene asks for no choice.
    pub(crate) fn recording(&self) -> Scene {
        let mut scene = Scene { time: Some(self.time()), ..self.scene.clone() };
        let mut cues = Vec::new();
        for (index, cue) in self.scene.cues[..self.state.cues_played].iter().enumerate() {
            let mut changes = cue.changes.clone();
            if self.state.built_by == Some(index) {
                let assumed = self.assumed();
                changes.retain(|(name, _)| assumed.iter().all(|(guessed, _)| guessed != name));
                changes.extend(assumed);
            }
            if !self.state.failed_cues.contains(&index) {
                cues.push(Cue { step: cue.step, changes, by_user: false });
            }
        }
        scene.cues = cues.into();
        if self.state.built_by.is_none() {
            scene.params = scene.params.with(&self.assumed()).unwrap_or(scene.params);
        }
        scene
    }

    /// The [`recording`](Self::recording), with the cues that are still to come after its end, unless they
    /// no longer fit what went before.
    pub(crate) fn whole_recording(&self) -> Scene {
        let mut scene = self.recording();
        let later = self.scene.cues[self.state.cues_played..].iter().filter(|cue| cue.step > self.state.step);
        scene.cues.edit().extend(later.map(|cue| Cue { by_user: false, ..cue.clone() }));
        if scene.check_cues().is_ok() { scene } else { self.recording() }
    }
}
