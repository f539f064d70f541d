use std::time::Duration;

use crate::Error;
use crate::engine::backlog::Backlog;
use crate::engine::{PROGRESS_DELAY, WorkState};
use crate::labs::{Deferred, Series, Work};

const START: Duration = Duration::ZERO;

fn work(label: &'static str) -> Work {
    Deferred::new(label, |_| Ok(())).work().unwrap()
}

fn state(backlog: &Backlog, now: Duration) -> Option<WorkState> {
    backlog.status(now).map(|status| status.state)
}

#[test]
fn work_that_is_no_longer_pending_is_cancelled_and_ends_before_the_next_starts() {
    let mut backlog = Backlog::default();
    let (_, task) = backlog.follow(vec![work("old")], START).unwrap();
    let new = work("new");
    assert!(backlog.follow(vec![new.clone()], START).is_none());
    assert_eq!(task.check(), Err(Error::Cancelled));
    assert_eq!(backlog.status(START).unwrap().label, "new");
    assert_eq!(backlog.end(Err(Error::input("nobody wants to know"))), None);

    let (started, task) = backlog.follow(vec![new.clone()], START).unwrap();
    assert!(started == new);
    task.begin(4);
    task.advance(1).unwrap();
    assert_eq!(state(&backlog, PROGRESS_DELAY), Some(WorkState::Starting));
    assert_eq!(state(&backlog, 2 * PROGRESS_DELAY), Some(WorkState::Running(0.25)));
    drop(backlog);
    assert_eq!(task.check(), Err(Error::Cancelled));
}

#[test]
fn failed_work_gives_its_error_once_and_waits_even_out_of_view() {
    let mut backlog = Backlog::default();
    let pending = vec![work("Fitting")];
    backlog.follow(pending.clone(), START).unwrap();
    assert_eq!(
        backlog.end(Err(Error::input("too few trials"))),
        Some(Error::input("Fitting: too few trials"))
    );
    assert!(backlog.follow(Vec::new(), START).is_none());
    assert_eq!(state(&backlog, START), None);
    assert!(backlog.follow(pending.clone(), START).is_none());
    assert_eq!(state(&backlog, START), Some(WorkState::Stopped));
    backlog.resume();
    assert!(backlog.follow(pending, START).is_some());
}

#[test]
fn stopping_gives_up_every_piece_and_resuming_at_once_loses_none() {
    let mut backlog = Backlog::default();
    let pending = vec![work("first"), work("second")];
    let (_, task) = backlog.follow(pending.clone(), START).unwrap();
    backlog.stop();
    assert_eq!(task.check(), Err(Error::Cancelled));
    assert!(backlog.follow(pending.clone(), START).is_none() && !backlog.is_busy());
    backlog.resume();
    assert_eq!(backlog.end(Err(Error::Cancelled)), None);
    assert_eq!(backlog.follow(pending, START).unwrap().0.label(), "first");
}

#[test]
fn a_series_that_moves_on_shows_its_last_result_and_takes_turns_with_other_work() {
    let series = Series::starting_with(None);
    let [first, second] =
        [1, 2].map(|number| series.next("series", move |task| task.check().map(|()| number)));
    let other = work("other");
    let mut backlog = Backlog::default();
    let (started, task) = backlog.follow(vec![first.work().unwrap(), other.clone()], START).unwrap();
    let moved_on = vec![second.work().unwrap(), other];
    assert!(backlog.follow(moved_on.clone(), START).is_none() && series.best(&second).is_none());
    assert_eq!(backlog.end(started.run(&task)), None);
    assert_eq!(series.best(&second), Some(1.into()));
    assert_eq!(backlog.follow(moved_on, START).unwrap().0.label(), "other");
}

#[test]
fn an_endless_series_shows_its_progress_only_if_its_pieces_are_slow() {
    for (each, expected) in
        [(PROGRESS_DELAY / 2, WorkState::Starting), (2 * PROGRESS_DELAY, WorkState::Running(0.0))]
    {
        let (series, mut backlog) = (Series::starting_with(None), Backlog::default());
        let next = || vec![series.next("series", |_| Ok(())).work().unwrap()];
        for round in 0..10 {
            backlog.follow(next(), round * each).unwrap();
            backlog.end(Ok(()));
        }
        backlog.follow(next(), 10 * each).unwrap();
        assert_eq!(state(&backlog, 10 * each), Some(expected));
    }
}
