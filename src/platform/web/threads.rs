//! Without shared memory there are no threads: parallel loops run in turn, and [`workers`](super::workers) do the rest.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::clock;
use crate::Result;

/// How long work goes on between two turns of its attendant.
const TURN: Duration = Duration::from_millis(8);

thread_local! {
    static ATTENDANT: RefCell<Option<Box<dyn FnMut()>>> = RefCell::default();
    static NEXT_TURN: Cell<Duration> = Cell::default();
}

/// What can be handed to a worker.
pub trait Message: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> Message for T {}

pub fn count() -> usize {
    1
}

pub fn on_each(_threads: usize, work: impl Fn() -> Result<()> + Sync) -> Result<()> {
    work()
}

/// Nothing else could happen meanwhile, so this returns at once.
pub fn sleep(_time: Duration) {}

/// Names what is to be done now and then in the middle of long work, such as telling its progress.
pub fn attend_with(attendant: impl FnMut() + 'static) {
    ATTENDANT.set(Some(Box::new(attendant)));
}

/// Long work calls this now and then. It gives the attendant its turn, unless the work is the attendant's own.
pub fn give_way() {
    ATTENDANT.with(|attendant| {
        if let Ok(mut attendant) = attendant.try_borrow_mut()
            && let Some(attend) = attendant.as_mut()
            && clock::now() >= NEXT_TURN.get()
        {
            attend();
            NEXT_TURN.set(clock::now() + TURN);
        }
    });
}
