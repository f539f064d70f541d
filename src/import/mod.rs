//! From a user's arrays to a study of them, in three stages that do not reach into each other.
//!
//! 1. [`guess`] completes a [`Request`] to a [`Plan`], and says what each choice rests on.
//! 2. [`read`] follows the plan to the letter. It decides nothing, and notes facts.
//! 3. [`checks`] each look at those facts, and change nothing. One may propose another request, which then starts again at 1.

mod account;
mod applied;
mod checks;
mod clocks;
pub mod course;
mod doubts;
mod guess;
mod plan;
mod read;
mod recorded;
pub mod request;
pub mod samples;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use self::account::{Account, Topic};
use self::checks::Evidence;
use self::doubts::Doubt;
pub use self::doubts::{Doubts, listing};
pub use self::guess::shortest_naming;
pub use self::plan::{Plan, Role, Roles, Stamps};
use self::read::{ReadError, ReadResult, Reading};
pub use self::read::{Spiking, usual_step};
use self::request::{ArrayAxis, Request, TIMES, Values};
use crate::data::{FileError, Source};
use crate::models::decoding::{Method, RowOrigin, Study, Unlabelled};
use crate::{Error, Result, Task};

/// How often a request is amended by a guess and read again, at most. Each amendment is to another option.
const MOST_AMENDMENTS: usize = 3;

/// What came of a request.
pub struct Imported {
    pub plan: Plan,
    pub doubts: Doubts,
    /// The result, which rests on guesses while there are questions.
    pub outcome: Option<Outcome>,
    /// Why the guesses give no result, if no question says so.
    pub failure: Option<FileError>,
}

#[derive(Default)]
pub struct Outcome {
    pub account: Account,
    /// The tuning and the decoders. Activity without any direction has none.
    pub study: Option<Study>,
    pub spiking: Option<Spiking>,
    /// The activity that the decoders are applied to, or all of it if there is no direction.
    pub unlabelled: Option<Arc<Unlabelled>>,
}

/// Imports the arrays of a `source`. A reading that fails is an error only if there is no question, whose answer might mend it.
pub fn import(source: &mut Source, request: &Request, method: Method, task: &Task) -> Result<Imported> {
    let mut request = request.clone();
    let choices = recorded::complete(&mut request, source)?;
    let mut amendments = Doubts::default();
    loop {
        let (mut plan, mut doubts) = guess::plan(source, &request, task)?;
        plan.notes.extend_from_slice(&choices);
        let reading = plan.is_complete.then(|| read::read(source, &plan, task));
        task.check()?;
        let found = match &reading {
            Some(Ok(reading)) => {
                checks::of_rows(&Evidence { source, request: &request, plan: &plan, reading })
            }
            Some(Err(ReadError::Asked(doubt))) => vec![doubt.as_ref().clone()],
            Some(Err(ReadError::InFile(_))) => Vec::from_iter(checks::question_of_lines(source)),
            Some(Err(ReadError::Mismatch(error))) => {
                vec![Doubt::question(
                    (TIMES, "NAME"),
                    format!(
                        "{}. Choose arrays that belong together, or give a trace its time stamps",
                        error.cause
                    ),
                )]
            }
            Some(Err(ReadError::Other(_))) | None => Vec::new(),
        };
        let amend = |doubt: &Doubt| Some((request.amended(&doubt.changes)?, doubt.clone()));
        if let Some((amended, doubt)) =
            found.iter().find_map(amend).filter(|_| amendments.count() < MOST_AMENDMENTS)
        {
            request = amended;
            amendments.push(doubt);
            continue;
        }
        doubts.extend(amendments);
        doubts.extend(found);
        let outcome =
            reading.map(|reading| conclude(source, (&request, &plan), reading?, method, &mut doubts, task));
        task.check()?;
        let has_questions = doubts.questions().next().is_some();
        let (outcome, failure) = match outcome {
            Some(Ok(outcome)) => (Some(outcome), None),
            None | Some(Err(ReadError::Asked(_))) => (None, None),
            Some(Err(ReadError::InFile(error) | ReadError::Mismatch(error))) if has_questions => {
                (None, Some(error))
            }
            Some(Err(ReadError::Other(error))) if has_questions => (None, Some(source.named(error))),
            Some(Err(ReadError::InFile(error) | ReadError::Mismatch(error))) => return Err(error.into()),
            Some(Err(ReadError::Other(error))) => return Err(error),
        };
        return Ok(Imported { plan, doubts, outcome, failure });
    }
}

/// Fits everything to a `reading`, and adds to the `doubts` what only the fits show.
fn conclude(
    source: &Source,
    (request, plan): (&Request, &Plan),
    reading: Reading,
    method: Method,
    doubts: &mut Doubts,
    task: &Task,
) -> ReadResult<Outcome> {
    let pool = plan.options.pool;
    let mut account = account::of_reading(plan, &reading);
    let is_spread = reading.direction.are_spread;
    let (all_rows, skipped) = (reading.entries.len() / pool, reading.skipped_rows());
    if !plan.roles.has_direction() {
        let unlabelled = reading.into_unlabelled(pool).map_err(|error| source.named(error))?;
        account.push((Topic::Rows, format!("{} of {all_rows}", unlabelled.complete_rows().len())));
        return Ok(Outcome { account, study: None, spiking: None, unlabelled: Some(Arc::new(unlabelled)) });
    }
    let applied = (!plan.roles.applied.is_empty())
        .then(|| applied::read_like(&Evidence { source, request, plan, reading: &reading }, doubts, task));
    let (unlabelled, applied_words) = applied.transpose()?.unzip();
    let unlabelled = unlabelled.map(Arc::new);

    let origin = RowOrigin {
        names: reading.neurons.iter().map(|neuron| neuron.name.clone()).collect(),
        period: plan.options.period,
        pool,
        timeline: reading.timeline(),
        has_counts: plan.values.value == Values::Counts || !reading.facts.is_duration_assumed,
        may_be_in_order: !plan.axes.contains(&ArrayAxis::Direction),
    };
    let Reading { bins, trains, facts, .. } = reading;
    let pooled = bins.pooled(pool, plan.options.min_speed);
    let study = pooled.and_then(|rows| Study::new(rows, origin, unlabelled.clone(), method, task));
    let mut study = study.map_err(|error: Error| source.named(error))?;
    study.left_out.missing -= skipped;
    doubts.extend(checks::of_study(&checks::Fitted { study: &study, plan, is_spread }));
    account.push((Topic::Rows, account::rows_in_words(&study, all_rows, skipped)));
    account.extend(applied_words.map(|words| (Topic::Applied, words)));
    let spiking = Spiking::of(trains, facts).filter(|_| pool == 1);
    Ok(Outcome { account, study: Some(study), spiking, unlabelled })
}
