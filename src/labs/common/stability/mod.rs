//! The figures of stability, for any lab that has [`Dynamics`].

mod branch;
mod knob_range;
mod modes;
mod spectrum;

use std::sync::{Arc, OnceLock};

pub use self::knob_range::{KnobRange, other_values};
pub use self::spectrum::brief;

use self::branch::Atlas;
use crate::figure::{Point, split_variant};
use crate::labs::{Deferred, Dynamics, Intervention, KICK, Series, Studies, Work};
use crate::models::stability::{Mode, Spectrum};
use crate::value::{Changes, changes};
use crate::{Error, Result, Task, arrays};

/// The names of the figures.
pub const SPECTRUM: &str = "stability-spectrum";
pub const BRANCH: &str = "stability-branch";

/// A kick moves a neuron by up to this share of the largest potential.
const KICK_SHARE: f64 = 0.25;
/// Potentials that are all below this give a kick no scale, which is then 1.
const LEAST_SCALE: f64 = 0.01;

/// What has been worked out for the figures. It never affects the run.
#[derive(Clone)]
pub struct Stability {
    /// The spectrum of the present state, once a figure has asked for it.
    present: OnceLock<Deferred<Arc<Result<Spectrum>>>>,
    spectra: Series<Result<Spectrum>>,
    /// The mode along which the state was last kicked, until the network changes.
    kicked: Option<Arc<Mode>>,
    branches: Studies<Atlas>,
}

impl Default for Stability {
    fn default() -> Self {
        Self {
            present: OnceLock::new(),
            spectra: Series::starting_with(None),
            kicked: None,
            branches: Studies::default(),
        }
    }
}

impl Stability {
    /// Call it whenever the state moves.
    pub fn note_motion(&mut self) {
        self.present.take();
    }

    /// Call it whenever a knob moves.
    pub fn note_tuning(&mut self) {
        self.note_motion();
        self.kicked = None;
    }

    /// Call it whenever the equations change other than by a knob, as by a lesion.
    pub fn note_new_equations(&mut self) {
        self.note_tuning();
        self.branches = Studies::default();
    }

    fn present(&self, dynamics: &dyn Dynamics) -> &Deferred<Arc<Result<Spectrum>>> {
        self.present.get_or_init(|| {
            let frozen = dynamics.frozen();
            // A state that has no modes is a result too, which the figure explains.
            self.spectra.next("Finding the modes", move |task| {
                let spectrum = frozen.spectrum(task);
                task.check().map(|()| spectrum)
            })
        })
    }

    pub fn spectrum_work(&self, dynamics: &dyn Dynamics) -> Option<Work> {
        self.present(dynamics).work()
    }

    /// The spectrum of the present state, or until that is done the last one that was.
    fn latest(&self, dynamics: &dyn Dynamics) -> Option<Arc<Result<Spectrum>>> {
        self.spectra.best(self.present(dynamics))
    }

    /// What a click does at a `point` of a `figure`, if that is one of these.
    pub fn pick(&self, dynamics: &dyn Dynamics, figure: &str, point: Point) -> Changes {
        match split_variant(figure) {
            (SPECTRUM, _) => {
                changes![KICK => [point.x, point.y].map(|part| (1e3 * part).round() / 1e3 + 0.0)]
            }
            (BRANCH, arguments) => self.pick_on_branch(dynamics, &arguments, point).unwrap_or_default(),
            _ => Changes::new(),
        }
    }

    /// The potentials that a kick or a jump makes of the `present` ones. A poke leaves them as they are.
    pub fn potentials_after(
        &mut self,
        intervention: &Intervention,
        dynamics: &dyn Dynamics,
        mut present: Vec<f64>,
        task: &Task,
    ) -> Result<Vec<f64>> {
        self.note_motion();
        match intervention {
            Intervention::Poke(_) => Ok(present),
            Intervention::Jump(wanted) if wanted.len() == present.len() => Ok(wanted.clone()),
            Intervention::Jump(wanted) => Err(Error::input(format!(
                "a jump needs a potential for each of the {} neurons, and has {}",
                present.len(),
                wanted.len()
            ))),
            Intervention::Kick(eigenvalue) => {
                let spectrum = dynamics.spectrum(task)?;
                let mode = spectrum
                    .nearest(*eigenvalue)
                    .ok_or_else(|| Error::input("there is no mode to kick along"))?;
                let size = KICK_SHARE
                    * Some(arrays::largest(&present)).filter(|size| *size > LEAST_SCALE).unwrap_or(1.0);
                arrays::update(&mut present, &mode.shape, |potential, deviation| {
                    potential + size * deviation
                });
                self.kicked = Some(Arc::new(mode.clone()));
                Ok(present)
            }
        }
    }
}
