//! Slow results that belong to a figure and to some knobs' values, and that are worth showing before they are complete.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::{Deferred, Work};
use crate::platform::lock;
use crate::{Result, Task};

/// The most figures whose results are kept.
const MOST_KEPT: usize = 4;

/// Knobs are at rest once they have been asked about so often in a row. One frame asks a few times.
const ASKS_AT_REST: usize = 8;

/// Works a result out, and hands each better version of it to the function that it is given.
pub type StudyRecipe<T> = Box<dyn Fn(&Task, &(dyn Fn(T) + Sync)) -> Result<()> + Send + Sync>;

struct Progress<T> {
    has_begun: AtomicBool,
    result: Mutex<Option<Arc<T>>>,
}

struct Study<T> {
    figure: String,
    /// The numbers that the result depends on.
    basis: Vec<f64>,
    progress: Arc<Progress<T>>,
    deferred: Deferred<()>,
    /// The result that is shown until this study has one.
    earlier: Option<Arc<T>>,
    /// The basis that was last asked about in place of this one, and how often in a row.
    rival: Mutex<(Vec<f64>, usize)>,
}

/// What is known for a figure now.
pub struct Finding<T> {
    pub result: Option<Arc<T>>,
    /// Whether the result is for the numbers that were asked about.
    pub is_current: bool,
    pub work: Option<Work>,
}

/// The latest study for each of a few figures. A clone shares those, and goes its own way with later ones.
pub struct Studies<T>(Mutex<Vec<Arc<Study<T>>>>);

impl<T> Default for Studies<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Clone for Studies<T> {
    fn clone(&self) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }
}

impl<T: Send + Sync + 'static> Study<T> {
    fn result(&self) -> Option<Arc<T>> {
        lock(&self.progress.result).clone()
    }

    /// A study that is under way gives way only to a `basis` that holds still. Under a wave, none would ever be finished.
    fn gives_way_to(&self, basis: &[f64]) -> bool {
        let mut rival = lock(&self.rival);
        *rival = (basis.to_vec(), if rival.0 == basis { rival.1 + 1 } else { 1 });
        !self.progress.has_begun.load(Relaxed) || self.deferred.get().is_some() || rival.1 >= ASKS_AT_REST
    }
}

impl<T: Send + Sync + 'static> Studies<T> {
    /// What is known for a `figure` on this `basis`. If that needs a new study, or its finished result `is_lacking`, then `plan`
    /// gives the recipe. It is handed the result that is lacking. `label` stands beside the progress bar.
    pub fn ask(
        &self,
        figure: &str,
        basis: Vec<f64>,
        label: &'static str,
        is_lacking: impl FnOnce(&T) -> bool,
        plan: impl FnOnce(Option<Arc<T>>) -> StudyRecipe<T>,
    ) -> Finding<T> {
        // The lock is not held meanwhile, since a plan may clone the simulation, and these with it.
        let last = lock(&self.0).extract_if(.., |study| study.figure == figure).next();
        let finished = last.as_ref().filter(|last| last.basis == basis && last.deferred.get().is_some());
        let lacking = finished.and_then(|last| last.result()).filter(|result| is_lacking(result));
        let study = match last {
            Some(last) if lacking.is_none() && (last.basis == basis || !last.gives_way_to(&basis)) => last,
            last => {
                let progress = Arc::new(Progress { has_begun: false.into(), result: lacking.clone().into() });
                let (recipe, shared) = (plan(lacking), Arc::clone(&progress));
                let deferred = Deferred::new(label, move |task| {
                    shared.has_begun.store(true, Relaxed);
                    recipe(task, &|result| *lock(&shared.result) = Some(Arc::new(result)))
                });
                let earlier = last.and_then(|last| last.result().or(last.earlier.clone()));
                Arc::new(Study {
                    figure: figure.to_owned(),
                    basis: basis.clone(),
                    progress,
                    deferred,
                    earlier,
                    rival: Mutex::default(),
                })
            }
        };
        let mut studies = lock(&self.0);
        studies.insert(0, Arc::clone(&study));
        studies.truncate(MOST_KEPT);
        // Asked first, so that work which ends meanwhile does not pass as shown.
        let work = study.deferred.work();
        // While the knobs move on, a whole result says more than the start of one that is out of date too.
        let is_overtaken = study.basis != basis && work.is_some() && study.earlier.is_some();
        let result = study.result().filter(|_| !is_overtaken);
        Finding {
            is_current: study.basis == basis && result.is_some(),
            result: result.or(study.earlier.clone()),
            work,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_study_that_is_under_way_is_replaced_only_once_it_is_done_or_the_knobs_hold_still() {
        let studies = Studies::default();
        let ask = |knob: f64| {
            let recipe = move |task: &Task, show: &(dyn Fn(f64) + Sync)| task.check().map(|()| show(knob));
            studies.ask("figure", vec![knob], "Working", |_| false, |_| Box::new(recipe))
        };
        assert!(ask(1.0).work != ask(2.0).work);
        let (work, cancelled) = (ask(2.0).work.unwrap(), Task::default());
        cancelled.cancel();
        work.run(&cancelled).unwrap_err();
        assert!(ask(3.0).work == Some(work.clone()));
        work.run(&Task::default()).unwrap();
        let stale = ask(3.0);
        assert_eq!((stale.result.as_deref(), stale.is_current), (Some(&2.0), false));
        stale.work.unwrap().run(&Task::default()).unwrap();
        assert_eq!((ask(3.0).result.as_deref(), ask(3.0).is_current), (Some(&3.0), true));

        let begun = ask(4.0).work.unwrap();
        begun.run(&cancelled).unwrap_err();
        assert!((5..50).all(|knob| ask(knob.into()).work == Some(begun.clone())));
        assert!((0..ASKS_AT_REST).any(|_| ask(50.0).work != Some(begun.clone())));
    }
}
