//! Doing the library's work without the GIL, so that Ctrl+C can stop it and a panic becomes an exception.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use popscope::{Error, Result, Task};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::raised;

/// Python gets to look for Ctrl+C this often. Work that is expected to take less is done on the caller's own thread.
pub const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// The stack of the thread for long work, which is as large as a main thread's.
const STACK_BYTES: usize = 8 << 20;

/// The id of the process that has loaded this module.
static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

pub fn note_process() {
    FIRST_PROCESS.get_or_init(std::process::id);
}

/// Takes a lock, even if a thread has panicked while it held it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::Failure(format!("cannot start threads: {cause}"))
}

/// A pool of so many `threads`. Zero stands for one on each core.
pub fn pool(threads: usize) -> Result<ThreadPool> {
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(refusal)
}

/// The threads of a process that was forked, as `multiprocessing` does it. Those of the global pool are gone there, and
/// parallel loops would wait for them for ever.
fn pool_after_fork() -> Result<Option<&'static ThreadPool>> {
    static OWN: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let process = std::process::id();
    if FIRST_PROCESS.get() == Some(&process) {
        return Ok(None);
    }
    let mut own = lock(&OWN);
    if own.is_none_or(|(owner, _)| owner != process) {
        *own = Some((process, Box::leak(Box::new(pool(0)?))));
    }
    Ok(own.map(|(_, pool)| pool))
}

fn guarded<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let on_threads = || match pool_after_fork()? {
        Some(pool) => pool.install(work),
        None => work(),
    };
    catch_unwind(AssertUnwindSafe(on_threads)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Failure(format!("internal fault: {}", message.unwrap_or("no message"))))
    })
}

/// Does `work` that is over at once, on this thread.
pub fn brief<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(|| guarded(work)).map_err(raised)
}

/// Lets Python handle its signals, and shows the progress of a `task` in a `bar`, which is made on the first call.
fn watch(py: Python<'_>, bar: &mut Option<Py<PyAny>>, label: &str, task: &Task) -> PyResult<()> {
    py.check_signals()?;
    let bar = match bar {
        Some(bar) => bar,
        None => bar.insert(py.import("popscope._progress")?.call_method1("Bar", (label,))?.unbind()),
    };
    bar.call_method1(py, "show", (task.progress(),)).map(drop)
}

/// Does `work` on another thread, since only the main one gets Python's signals. Its progress is shown under this `label`,
/// unless that is empty.
pub fn long<T: Send>(
    py: Python<'_>,
    label: &str,
    work: impl FnOnce(&Task) -> Result<T> + Send,
) -> PyResult<T> {
    let task = &Task::default();
    let (mut bar, mut interruption) = (None, None);
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let send_outcome = move || sender.send(guarded(|| work(task))).ok();
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, send_outcome)
                .map_err(refusal)?;
            loop {
                match receiver.recv_timeout(WATCH_INTERVAL) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Disconnected) => return Err(refusal("the thread was lost")),
                    Err(RecvTimeoutError::Timeout) if interruption.is_none() => {
                        interruption =
                            Python::try_attach(|py| watch(py, &mut bar, label, task)).and_then(PyResult::err);
                        interruption.iter().for_each(|_| task.cancel());
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        })
    });
    bar.map(|bar| bar.call_method0(py, "close")).transpose()?;
    interruption.map_or_else(|| outcome.map_err(raised), Err)
}

/// Does `work` as a [`brief`] one if it `is_brief`, which saves starting a thread, and otherwise as a [`long`] one.
pub fn either<T: Send>(
    py: Python<'_>,
    is_brief: bool,
    label: &str,
    work: impl FnOnce(&Task) -> Result<T> + Send,
) -> PyResult<T> {
    if is_brief { brief(py, || work(&Task::default())) } else { long(py, label, work) }
}
