//! What goes without saying about the file of a recorded run.

use super::request::{NO_DIRECTION, Request, Units, Values};
use crate::data::recorded::{DIRECTIONS, RATES, SPIKE_NEURONS, SPIKE_TIMES, TIME, is_record};
use crate::data::{Item, Source};
use crate::{Result, arrays};

/// Spikes are counted in bins of so many seconds, unless the user asks for others.
const BIN_SECONDS: f64 = 0.05;

/// Whether an `item` has several neurons, whose rates still change by a tenth of the highest in the second half of the run.
fn is_lively(source: &Source, item: &Item) -> bool {
    let rates = source.position(&item.name).and_then(|item| source.series(item, true).ok());
    let (Some(rates), &[rows, neurons]) = (rates, &item.lengths[..]) else { return false };
    let later = &rates[rows / 2 * neurons..];
    let least = 0.1 * arrays::largest(later);
    later.iter().zip(later[..neurons].iter().cycle()).any(|(now, halfway)| (now - halfway).abs() > least)
}

/// Fills in what a `request` leaves open, if the `source` is a recorded run. Gives a sentence on each choice among several.
pub fn complete(request: &mut Request, source: &Source) -> Result<Vec<String>> {
    let items = source.items();
    let arrays = source.position(TIME).zip(source.position(DIRECTIONS));
    let Some((time, directions)) = arrays.filter(|_| is_record(items.iter().map(|item| item.name.as_str())))
    else {
        return Ok(Vec::new());
    };
    let mut notes = Vec::new();
    let mut choose = |role: &str, candidates: &[String]| {
        if let [first, others @ ..] = candidates
            && !others.is_empty()
        {
            notes.push(format!("The {role} is {first}. The recorded run also has {}.", others.join(", ")));
        }
        candidates.first().cloned()
    };
    let names = &mut request.names;
    if names.activity.trim().is_empty() && names.spikes.trim().is_empty() {
        let mut rates = Vec::from_iter(items.iter().filter(|item| item.name.starts_with(RATES)));
        if let Some(place) = rates.iter().position(|item| is_lively(source, item)) {
            rates[..=place].rotate_right(1);
        }
        let rates = Vec::from_iter(rates.iter().map(|item| item.name.clone()));
        names.activity = choose("activity", &rates).unwrap_or_default();
    }
    let ids = items[directions].is_text.then(|| source.ids(directions)).transpose()?;
    let candidates: Vec<String> = ids
        .iter()
        .flat_map(|ids| (0..ids.rows()).filter_map(|row| Some(ids.names[ids.of(row)?].clone())))
        .collect();
    let is_direction_open = names.direction.trim().is_empty();
    if is_direction_open {
        names.direction = choose("direction", &candidates).unwrap_or_else(|| NO_DIRECTION.to_owned());
    }
    if is_direction_open && candidates.is_empty() {
        notes.push("No direction moved during the recorded run, so there is nothing to decode.".to_owned());
    }
    let is_angle = source.position(&names.direction).is_some_and(|item| items[item].lengths.len() == 1);
    if is_angle && request.units == Units::Auto && candidates.contains(&names.direction) {
        request.units = Units::Degrees;
    } else if !is_angle && candidates.contains(&names.direction) {
        // Said outright, so that a first component that only rises is not taken for a time.
        names.direction += ":1-2";
    }

    if let Some(population) = names.spikes.trim().strip_prefix(SPIKE_TIMES) {
        let defaults = [
            (&mut names.neuron_id, format!("{SPIKE_NEURONS}{population}")),
            (&mut names.times, TIME.to_owned()),
        ];
        defaults
            .into_iter()
            .filter(|(name, _)| name.trim().is_empty())
            .for_each(|(name, usual)| *name = usual);
        request.bin_seconds.get_or_insert(BIN_SECONDS);
    } else if names.activity.trim().starts_with(RATES) {
        if let Some([first, second]) =
            source.series(time, false)?.first_chunk().filter(|_| names.duration.trim().is_empty())
        {
            names.duration = format!("{:.9}", second - first);
        }
        if request.values == Values::Auto {
            let rates =
                source.position(names.activity.trim()).map(|item| source.series(item, true)).transpose()?;
            let is_signed = rates.is_some_and(|rates| rates.iter().any(|rate| *rate < 0.0));
            request.values = if is_signed { Values::Signed } else { Values::Rates };
        }
    }
    Ok(notes)
}
