//! Results that take too long to work out within a step or a figure.

use std::sync::{Arc, Mutex, OnceLock};

use crate::platform::lock;
use crate::{Result, Task};

type Recipe<T> = Box<dyn Fn(&Task) -> Result<T> + Send + Sync>;

/// A result that is worked out when it is first needed, and then shared by all clones.
///
/// A lab only says how, and hands out the [`Work`]. The window does it beside the running scene, and the
/// command line before it reads or draws anything.
pub struct Deferred<T>(Arc<Slot<T>>);

struct Slot<T> {
    label: &'static str,
    recipe: Recipe<T>,
    is_in_series: bool,
    result: OnceLock<T>,
}

impl<T> Clone for Deferred<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: Send + Sync + 'static> Deferred<T> {
    /// `label` stands beside the progress bar. The `recipe` reports to its task, and gives the same result
    /// whenever it runs.
    pub fn new(label: &'static str, recipe: impl Fn(&Task) -> Result<T> + Send + Sync + 'static) -> Self {
        Self::of(label, Box::new(recipe), false)
    }

    fn of(label: &'static str, recipe: Recipe<T>, is_in_series: bool) -> Self {
        Self(Arc::new(Slot { label, recipe, is_in_series, result: OnceLock::new() }))
    }

    /// The result, once the work is done.
    pub fn get(&self) -> Option<&T> {
        self.0.result.get()
    }

    /// The work, until it is done.
    pub fn work(&self) -> Option<Work> {
        self.get().is_none().then(|| Work(self.0.clone()))
    }
}

/// Results that each take the place of the last, for something that may change faster than it is worked out.
/// The window shows the latest one meanwhile. Clones share it, so it must not steer the simulation.
pub struct Series<T>(Arc<Mutex<Option<Arc<T>>>>);

impl<T> Clone for Series<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: Send + Sync + 'static> Series<T> {
    pub fn starting_with(first: Option<Arc<T>>) -> Self {
        Self(Arc::new(Mutex::new(first)))
    }

    /// Defers the series' next result. The window finishes it even when a later one has become due.
    pub fn next(
        &self,
        label: &'static str,
        recipe: impl Fn(&Task) -> Result<T> + Send + Sync + 'static,
    ) -> Deferred<Arc<T>> {
        let latest = Arc::clone(&self.0);
        let publish = move |task: &Task| {
            let result = Arc::new(recipe(task)?);
            *lock(&latest) = Some(Arc::clone(&result));
            Ok(result)
        };
        Deferred::of(label, Box::new(publish), true)
    }

    /// The result of `wanted`, or until that is done the last one that was.
    pub fn best(&self, wanted: &Deferred<Arc<T>>) -> Option<Arc<T>> {
        wanted.get().cloned().or_else(|| lock(&self.0).clone())
    }
}

trait AnySlot: Send + Sync {
    fn label(&self) -> &'static str;

    fn is_in_series(&self) -> bool;

    fn fill(&self, task: &Task) -> Result<()>;
}

impl<T: Send + Sync> AnySlot for Slot<T> {
    fn label(&self) -> &'static str {
        self.label
    }

    fn is_in_series(&self) -> bool {
        self.is_in_series
    }

    fn fill(&self, task: &Task) -> Result<()> {
        if self.result.get().is_none() {
            let result = (self.recipe)(task)?;
            // Another thread may have finished first, with the same result.
            self.result.get_or_init(|| result);
        }
        Ok(())
    }
}

/// What it takes to fill one [`Deferred`]. Two are equal if they fill the same one.
#[derive(Clone)]
pub struct Work(Arc<dyn AnySlot>);

impl Work {
    pub fn label(&self) -> &'static str {
        self.0.label()
    }

    pub fn is_in_series(&self) -> bool {
        self.0.is_in_series()
    }

    /// Whether this is an earlier result of the [`Series`] that `other` is in.
    pub fn stands_in_for(&self, other: &Self) -> bool {
        self.is_in_series() && other.is_in_series() && self.label() == other.label()
    }

    /// Does the work. After an error, or when it is cancelled, the work is still to do.
    pub fn run(&self, task: &Task) -> Result<()> {
        self.0.fill(task)
    }
}

impl PartialEq for Work {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn cancelled_work_is_still_to_do_and_finished_work_is_shared() {
        let deferred = Deferred::new("Adding", |task| task.check().map(|()| 1 + 1));
        let copy = deferred.clone();
        let cancelled = Task::default();
        cancelled.cancel();
        assert_eq!(deferred.work().unwrap().run(&cancelled), Err(Error::Cancelled));
        assert_eq!(copy.get(), None);
        assert!(copy.work() == deferred.work());
        deferred.work().unwrap().run(&Task::default()).unwrap();
        assert_eq!(copy.get(), Some(&2));
        assert!(copy.work().is_none());
    }
}
