//! One setting of the lab, learned to the end under several seeds.

use crate::experiment::papers::{Measure, figures_of, number, over_seeds, series};
use crate::figure::{Axis, Figure, Ink};
use crate::models::sonpc::evaluation::profile_distance;
use crate::value::{Changes, changes};
use crate::{Result, Run, Scene, Task};

/// The number of bands of distance from the centre of the motor range to its border.
pub const BANDS: usize = 10;

/// The runs of one setting of the lab, one for each seed, each learned to the end.
pub struct TrainedRuns {
    pub label: String,
    pub runs: Vec<Run>,
}

impl TrainedRuns {
    pub fn of(label: impl Into<String>, settings: Changes, task: &Task) -> Result<Self> {
        Self::on_seeds(0, label, settings, task)
    }

    /// Trains on the `set` of seeds with this number. A control compares one setting with itself, and so needs other seeds for each side.
    pub fn on_seeds(set: u64, label: impl Into<String>, settings: Changes, task: &Task) -> Result<Self> {
        const SEEDS: u64 = 5;
        // The papers are judged at their own settings, whatever the lab's defaults are.
        let printed = Scene::load("sonpc")?.changed(&changes!["final_neighbourhood" => 0.5])?;
        let scene = printed.changed(&settings)?;
        let runs = over_seeds(SEEDS, task, |seed| {
            let mut run = Run::start(&scene.clone().with_seed(set * SEEDS + seed), &task.part())?;
            run.settle().map(|()| run)
        })?;
        Ok(Self { label: label.into(), runs })
    }

    pub fn measure(&self, name: &str, unit: &'static str, value: impl Fn(&Run) -> Option<f64>) -> Measure {
        let values = self.runs.iter().map(|run| value(run).unwrap_or(f64::NAN));
        Measure::over_seeds(format!("{name}, {}", self.label), unit, values)
    }

    fn readout(&self, name: &str, readout: &str) -> Measure {
        self.measure(name, " deg²", |run| number(run, readout).ok())
    }

    pub fn overall(&self) -> Measure {
        self.readout("MSE", "mse")
    }

    pub fn centre(&self) -> Measure {
        self.readout("MSE in the centre", "mse_centre")
    }

    pub fn border(&self) -> Measure {
        self.readout("MSE at the border", "mse_border")
    }

    /// The MSE in one of the bands from the centre to the border.
    pub fn band(&self, band: usize) -> Measure {
        self.measure("MSE", " deg²", |run| {
            run.readout("mse_by_distance").ok()?.as_list()?.get(band)?.as_number()
        })
    }

    /// One of the lab's figures, for the first seed.
    pub fn figure(&self, name: &str, subject: &str) -> Result<Vec<Figure>> {
        let retitled = |figure| Figure { title: format!("{subject}, {}", self.label), ..figure };
        Ok(figures_of(&self.runs[0], &[name])?.into_iter().map(retitled).collect())
    }
}

/// The curves of Figs. 9 to 11.
pub fn profiles(settings: &[&TrainedRuns]) -> Figure {
    let curve = |(index, trained): (usize, &&TrainedRuns)| {
        let points = (0..BANDS).map(|band| [profile_distance(band), trained.band(band).mean()]);
        series(points, Ink::Series(index), &trained.label)
    };
    let across = Axis::new("distance from the centre (1 is the border)", 0.0..=1.0);
    Figure::chart("Error from the centre to the border", across, Axis::log("MSE (deg²)", 0.1..=100.0))
        .with_all(settings.iter().enumerate().flat_map(curve))
}

/// Seed by seed, the values of `over` divided by those of `under`.
pub fn ratio(name: &str, over: &Measure, under: &Measure) -> Measure {
    Measure::over_seeds(name, "", over.values.iter().zip(&under.values).map(|(over, under)| over / under))
}
