//! The activity that the decoders are applied to, which is read as the labelled activity was.

mod plan;

use std::collections::HashMap;

use super::account::timing_in_words;
use super::checks::{self, Evidence};
use super::doubts::{Doubt, Doubts, listing};
use super::plan::Plan;
use super::read::{self, Neuron, ReadError, ReadResult, Reading};
use super::request::APPLY;
use crate::data::{FileError, Pick, Source};
use crate::error::excerpt;
use crate::models::decoding::Unlabelled;
use crate::{Error, Task};

fn refusal(source: &Source, cause: String) -> FileError {
    source.named(Error::Input(cause).at(APPLY))
}

/// Reads the applied activity with the neurons and the timing of the `labelled` one, and adds to the `doubts`. Also says what was read.
pub fn read_like(
    labelled: &Evidence<'_>,
    doubts: &mut Doubts,
    task: &Task,
) -> ReadResult<(Unlabelled, String)> {
    let (source, pool) = (labelled.source, labelled.plan.options.pool);
    let plan = plan::like(labelled)?;
    // No option answers a question about this activity alone.
    let mut own = read::read(source, &plan, task).map_err(|error| match error {
        ReadError::Asked(doubt) => refusal(source, doubt.question.request).into(),
        other => other,
    })?;
    if plan.roles.neurons() != labelled.plan.roles.neurons() {
        doubts.extend(checks::of_applied(&Evidence { plan: &plan, reading: &own, ..*labelled }));
    }
    let places = places_among(labelled, &plan, &own, doubts)?;
    let rows = own.entries.len();
    let absent = vec![if own.bins.is_signed { f64::NAN } else { 0.0 }; rows];
    let counts =
        |place: &Option<usize>| place.map_or(&absent[..], |place| &own.bins.counts[place * rows..][..rows]);
    own.bins.counts = places.iter().flat_map(counts).copied().collect();

    let absent = lacking(&places, &labelled.reading.neurons);
    let absent = if absent.is_empty() { absent } else { format!(", in which {absent} never fired") };
    let name = excerpt(&labelled.request.names.applied);
    let source_name = if !plan.roles.spikes.is_empty() || is_one_array(&plan.roles.activity) {
        String::new()
    } else {
        format!(" from \"{name}\"")
    };
    let turned = if own.facts.is_transposed { ", with the neurons down its rows" } else { "" };
    let words =
        format!("{}{source_name}{turned}{absent}, {}", own.phrases.values, timing_in_words(&own, pool));
    let unlabelled = own.into_unlabelled(pool).map_err(|error| source.named(error.at(APPLY)))?;
    let missing = match unlabelled.rows() - unlabelled.complete_rows().len() {
        0 => String::new(),
        missing => format!(", {missing} with a missing value"),
    };
    let words = format!("{words}: {} rows{missing}", unlabelled.rows());
    Ok((unlabelled, words))
}

fn is_one_array(picks: &[Pick]) -> bool {
    picks.iter().all(|pick| pick.item == picks[0].item)
}

/// The names of those `neurons` that have none of the `places`.
fn lacking(places: &[Option<usize>], neurons: &[Neuron]) -> String {
    listing(
        places
            .iter()
            .zip(neurons)
            .filter(|(place, _)| place.is_none())
            .map(|(_, neuron)| excerpt(&neuron.name)),
        4,
    )
}

/// For each `labelled` neuron, its position among those of the `own` reading. A long table has none for a neuron that never fired.
fn places_among(
    labelled: &Evidence<'_>,
    own_plan: &Plan,
    own: &Reading,
    doubts: &mut Doubts,
) -> ReadResult<Vec<Option<usize>>> {
    let (known, found) = (&labelled.reading.neurons, &own.neurons);
    let find = |key: &dyn Fn(&Neuron) -> Option<String>| {
        let positions: HashMap<String, usize> =
            found.iter().enumerate().filter_map(|(at, neuron)| Some((key(neuron)?, at))).collect();
        Vec::from_iter(known.iter().map(|neuron| positions.get(&key(neuron)?).copied()))
    };
    let are_single = is_one_array(labelled.plan.roles.neurons()) && is_one_array(own_plan.roles.neurons());
    let has_ids =
        are_single && known[0].id.is_some() && found.first().is_some_and(|neuron| neuron.id.is_some());
    let is_as_wide = are_single && own.facts.width == labelled.reading.facts.width;
    let by_place = Some(find(&|neuron| Some(neuron.place.to_string())))
        .filter(|places| is_as_wide && !places.contains(&None));
    let heading = |neuron: &Neuron| {
        labelled.source.items()[neuron.item].heading().filter(|_| neuron.id.is_none()).map(str::to_owned)
    };
    let by_heading = find(&heading);
    let places = match by_place {
        _ if has_ids => find(&|neuron| neuron.id.clone()),
        _ if by_heading.iter().any(Option::is_some) => by_heading,
        Some(places) => places,
        None if found.len() == known.len() => {
            if let Some([known, found]) = heading(&known[0]).zip(heading(&found[0])).map(<[_; 2]>::from) {
                let request = format!(
                    "No column to decode is named as a labelled one, so they are taken in their order: \"{}\" as \"{}\", and so on. Check that these are the same neurons",
                    excerpt(&found),
                    excerpt(&known)
                );
                doubts.push(Doubt::warning((APPLY, ""), request));
            }
            (0..found.len()).map(Some).collect()
        }
        None => {
            let ids = labelled.plan.roles.neuron_id.as_ref().filter(|_| own_plan.roles.neuron_id.is_none());
            let advice = ids.map(|ids| {
                format!(". Its ids must stand beside it, named as {} is", labelled.source.quoted(ids.item))
            });
            let cause = format!(
                "it has {} neurons, but the decoders know {}{}",
                found.len(),
                known.len(),
                advice.unwrap_or_default()
            );
            return Err(refusal(labelled.source, cause).into());
        }
    };
    let absent = places.iter().filter(|place| place.is_none()).count();
    if absent > 0 && (own_plan.roles.neuron_id.is_none() || 2 * absent > known.len()) {
        let name = excerpt(&labelled.request.names.applied);
        return Err(refusal(labelled.source, format!("\"{name}\" lacks {}", lacking(&places, known))).into());
    }
    if absent > 0 {
        let others = (0..found.len()).filter(|at| !places.contains(&Some(*at)));
        let others = listing(others.map(|at| excerpt(&found[at].name)), 4);
        let others =
            if others.is_empty() { others } else { format!(" The decoders do not know its {others}.") };
        let request = format!(
            "The activity to decode lacks {}, which counts as silence.{others} If a neuron was lost, or the ids are not the same, the answers are wrong",
            lacking(&places, known)
        );
        doubts.push(Doubt::warning((APPLY, ""), request));
    }
    Ok(places)
}
