//! Checks that the direction's numbers mean what they were read as.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector2;

use super::Evidence;
use crate::data::{Span, words_of};
use crate::figure::short_number;
use crate::geometry::sphere::unit;
use crate::import::doubts::{Doubt, ParamHint};
use crate::import::guess::{DIRECTION_WORDS, named_like, stated_angles};
use crate::import::plan::Basis;
use crate::import::read::{Components, MOST_LABELS, extent_of, is_evenly_spaced, labels_of, means};
use crate::import::request::{DIRECTION, PERIOD, SKIP, UNITS, Units};
use crate::models::decoding::Period;
use crate::param::Choice;
use crate::statistics::{mean, median};

const HINT: ParamHint<Units> = (UNITS, "deg or rad");
const LENGTH_UNITS: [&str; 11] =
    ["m", "cm", "mm", "px", "meter", "meters", "metres", "centimeters", "millimeters", "pixel", "pixels"];
/// Another unit is proposed if the tuning in it is this many times as strong, beyond a margin for chance.
const MUCH_STRONGER: f64 = 2.0;
/// That margin, in units of the strength that untuned neurons have.
const CHANCE_MARGIN: f64 = 5.0;
/// Angles span a whole turn if they reach this share of one.
const NEARLY_WHOLE: f64 = 0.8;
/// Degrees that span less than this may be radians or labels, and are not taken for a part of the circle.
const NARROWEST_DEGREES: f64 = 20.0;
/// A value of a continuous direction is a code if it occurs this many times as often as any other.
const CODE_EXCESS: usize = 5;

/// Angles, as the file has them.
struct Angles<'a> {
    item: usize,
    values: &'a [f64],
    units: Units,
    extent: Span,
}

impl Angles<'_> {
    fn span(&self) -> f64 {
        self.extent[1] - self.extent[0]
    }

    /// A whole turn in the angles' own unit.
    fn turn(&self) -> f64 {
        if self.units == Units::Radians { TAU } else { 360.0 }
    }

    fn are_multiples_of(&self, step: f64) -> bool {
        self.values.iter().all(|value| value.is_nan() || (value / step - (value / step).round()).abs() < 1e-6)
    }

    fn in_words(&self, evidence: &Evidence<'_>) -> String {
        let [lowest, highest] = self.extent.map(short_number);
        format!("{} runs from {lowest} to {highest}", evidence.source.quoted(self.item))
    }
}

impl Evidence<'_> {
    fn angles(&self) -> Option<Angles<'_>> {
        let direction = &self.reading.direction;
        let values = direction.numbers();
        Some(Angles { item: direction.item?, units: direction.angles?, extent: extent_of(values)?, values })
    }

    /// A question that proposes `other` units, or a warning if the user has chosen the present ones.
    fn proposing(&self, other: Units, request: String) -> Doubt {
        Doubt::question(HINT, request).guessing(other.name()).unless(self.plan.angles.basis == Basis::User)
    }

    /// The neurons' mean squared correlation with the components of the `vectors`. Untuned ones give about 1/rows.
    fn tuning_strength(&self, vectors: &[Vector2<f64>]) -> f64 {
        let strength = |counts: &[f64]| {
            let pairs = || counts.iter().zip(vectors).filter(|(count, vector)| !(*count + vector.x).is_nan());
            let level = mean(pairs().map(|(count, _)| *count))?;
            let scatter: f64 = pairs().map(|(count, _)| (count - level).powi(2)).sum();
            let moment: Vector2<f64> = pairs().map(|(count, vector)| (count - level) * vector).sum();
            (scatter > 0.0).then(|| moment.norm_squared() / (scatter * pairs().count() as f64))
        };
        mean(self.counts().filter_map(strength)).unwrap_or(0.0)
    }
}

/// Angles that span more than a turn of radians could be either, and the neurons are far better tuned to them in the other unit.
pub fn tuned_in_another_unit(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles =
        evidence.angles().filter(|angles| angles.span() > 2.0 * TAU && !angles.are_multiples_of(1.0))?;
    let (other, radians_per_unit, [present, better]) = match angles.units {
        Units::Degrees => (Units::Radians, 1.0, ["degrees", "radians"]),
        Units::Radians => (Units::Degrees, PI / 180.0, ["radians", "degrees"]),
        Units::Auto | Units::Index => return None,
    };
    let factor = evidence.plan.options.period.factor() * radians_per_unit;
    let vectors = means(
        &Vec::from_iter(angles.values.iter().map(|value| unit(factor * value))),
        &evidence.reading.entries,
    );
    let needed = MUCH_STRONGER * evidence.tuning_strength(&evidence.reading.bins.vectors)
        + CHANCE_MARGIN / evidence.rows() as f64;
    let name = evidence.source.quoted(angles.item);
    let request = format!(
        "{name} would be read as {present}, but the neurons are tuned to it as {better}. Choose its units"
    );
    (evidence.tuning_strength(&vectors) >= needed).then(|| evidence.proposing(other, request))
}

/// Angles are said to be degrees, but span only a few.
pub fn degrees_like_radians(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles = evidence
        .angles()
        .filter(|angles| angles.units == Units::Degrees && angles.span() < NARROWEST_DEGREES)?;
    let turn = TAU / evidence.plan.options.period.factor();
    // Small tilts in a task of fine discrimination are round numbers.
    let fill_a_turn =
        (NEARLY_WHOLE * turn..=1.001 * turn).contains(&angles.span()) && !angles.are_multiples_of(0.05);
    let request = format!("{}, which is little for degrees. Choose its units", angles.in_words(evidence));
    (angles.span() > 0.0).then(|| evidence.proposing(Units::Radians, request).unless(!fill_a_turn))
}

/// Angles are said to be radians, but are whole numbers far beyond a turn.
pub fn radians_like_degrees(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles =
        evidence.angles().filter(|angles| angles.units == Units::Radians && angles.span() > 2.0 * TAU)?;
    let request = format!(
        "{} in whole or half steps, as degrees do and radians do not. Choose its units",
        angles.in_words(evidence)
    );
    angles.are_multiples_of(0.5).then(|| evidence.proposing(Units::Degrees, request))
}

/// What was read as angles has the unit of a length.
pub fn length_as_an_angle(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles = evidence.angles().filter(|_| evidence.plan.angles.basis == Basis::Values)?;
    let item = &evidence.source.items()[angles.item];
    let of_name = words_of(item.last_name()).pop().filter(|word| word.len() > 1);
    let length =
        words_of(&item.unit).pop().or(of_name).filter(|word| LENGTH_UNITS.contains(&word.as_str()))?;
    let request = format!(
        "{} in {length}, so it is a length and may not span a circle. Turn it into angles first, or if it holds angles, give their unit",
        angles.in_words(evidence)
    );
    // NWB's spatial series are in metres unless their writer says otherwise.
    let fills_a_turn = (NEARLY_WHOLE..=1.001).contains(&(angles.span() / angles.turn()));
    Some(Doubt::question(HINT, request).unless(fills_a_turn))
}

/// The angles cover less than half of the circle, or a continuous one without a stated unit leaves much of it out.
pub fn narrow_span(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles = evidence.angles().filter(|angles| angles.units != Units::Index)?;
    let degrees = angles.span() * 360.0 / angles.turn();
    let is_unstated =
        evidence.plan.angles.basis == Basis::Values && labels_of(angles.values).len() > MOST_LABELS;
    let limit = if is_unstated { NEARLY_WHOLE * 360.0 } else { 180.0 };
    let is_narrow =
        evidence.plan.options.period == Period::Direction && (NARROWEST_DEGREES..limit).contains(&degrees);
    let request = format!(
        "The angles span only {}°. If they are places on a track, turn them into angles first. If they are orientations, say so",
        short_number(degrees)
    );
    is_narrow.then(|| Doubt::warning((PERIOD, "180"), request))
}

/// A smooth trace jumps from one end of its range to the other, although that range is no whole turn.
pub fn early_wrap(evidence: &Evidence<'_>) -> Option<Doubt> {
    /// A trace is smooth if its median step is at most this share of its span.
    const SMOOTH_STEP: f64 = 0.05;
    /// A step is a wrap if it is at least this share of the span.
    const WRAP: f64 = 0.9;
    let angles = evidence.angles().filter(|angles| angles.units != Units::Index)?;
    let steps = || angles.values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let turns = angles.span() / angles.turn() * evidence.plan.options.period.factor();
    let is_whole = turns > 0.5 && (turns - turns.round()).abs() < 1.0 - WRAP;
    let wraps = !is_whole
        && steps().any(|step| step > WRAP * angles.span())
        && median(steps()).is_some_and(|step| step > 0.0 && step < SMOOTH_STEP * angles.span());
    let request = format!(
        "{} and jumps from one end to the other, so that span seems to be its whole circle. Scale it to a turn, or check its units",
        angles.in_words(evidence)
    );
    wraps.then(|| Doubt::warning(HINT, request))
}

/// A whole array whose unit is that of angles was read as a vector.
pub fn angles_as_a_vector(evidence: &Evidence<'_>) -> Option<Doubt> {
    let [pick] = &evidence.plan.roles.direction[..] else { return None };
    let is_vector = evidence.reading.direction.angles.is_none() && pick.columns.is_none();
    stated_angles(&evidence.source.items()[pick.item])
        .filter(|units| is_vector && units.value != Units::Index)?;
    let name = evidence.source.quoted(pick.item);
    let request = format!(
        "The first two columns of {name} were read as a vector, although they are angles by their unit. If one is the direction, name it"
    );
    Some(Doubt::warning((DIRECTION, "NAME:1"), request))
}

/// A value lies apart from the others at one end, as a code for a blank trial or for lost tracking does.
pub fn code_for_blanks(evidence: &Evidence<'_>) -> Option<Doubt> {
    let angles = evidence.angles()?;
    let labels = labels_of(angles.values);
    let [lowest, second, _, .., second_highest, highest] = labels[..] else { return None };
    let is_even = |labels: &[f64]| labels.len() <= MOST_LABELS && is_evenly_spaced(labels, 0.05);
    let is_only_negative = lowest <= -1.0 && lowest.fract() == 0.0 && second >= 0.0;
    let is_only_beyond =
        highest > 1.05 * angles.turn() && highest.fract() == 0.0 && second_highest <= angles.turn();
    let odd = match is_even(&labels) {
        true => (is_only_negative && angles.units == Units::Index).then_some(lowest),
        false if is_only_negative || is_even(&labels[1..]) && second - lowest < labels[2] - second => {
            Some(lowest)
        }
        false => is_only_beyond.then_some(highest),
    }?;
    let request = format!(
        "{odd} is unlike the other values of {}. If it marks blanks, skip it",
        evidence.source.quoted(angles.item)
    );
    Some(Doubt::warning((SKIP, "VALUE"), request))
}

/// The code of 0 or −1 that some `components` hold far more often than any other value, and how often.
fn frequent_code(components: &Components) -> Option<(f64, usize)> {
    let mut values =
        Vec::from_iter(components.values.first()?.iter().copied().filter(|value| !value.is_nan()));
    values.sort_unstable_by(f64::total_cmp);
    let runs = || values.chunk_by(|one, next| one == next);
    let of_code = |code: f64| {
        let rows = (0..components.rows())
            .filter(|row| components.values.iter().all(|values| values[*row] == code))
            .count();
        let of_others = runs().filter(|run| run[0] != code).map(<[f64]>::len).max()?;
        (rows >= CODE_EXCESS * of_others).then_some((code, rows))
    };
    // Among angles, −1 is found by `code_for_blanks`.
    let codes: &[f64] = if components.values.len() == 1 { &[0.0] } else { &[0.0, -1.0] };
    codes.iter().filter(|_| runs().count() > MOST_LABELS).find_map(|code| of_code(*code))
}

/// A continuous direction or a marker is exactly 0 far more often than it has any other value.
pub fn lost_as_zero(evidence: &Evidence<'_>) -> Option<Doubt> {
    let direction = &evidence.reading.direction;
    // A plain vector of zero has no direction, and is left out anyway.
    let is_plain_vector = direction.angles.is_none() && direction.origin.values.is_empty();
    let (components, (code, rows)) = [&direction.components, &direction.origin]
        .into_iter()
        .find_map(|components| Some((components, frequent_code(components)?)))?;
    let request = format!(
        "\"{}\" is exactly {code} in {rows} of its {} entries. If that marks lost tracking, skip it",
        components.names[0],
        components.rows()
    );
    (!is_plain_vector || code != 0.0)
        .then(|| Doubt::warning((SKIP, if code == 0.0 { "0" } else { "-1" }), request))
}

/// The directions were spaced evenly along an axis, although the file lists as many.
pub fn unused_directions(evidence: &Evidence<'_>) -> Option<Doubt> {
    let source = evidence.source;
    let [directions, _] =
        evidence.reading.facts.crossing.filter(|_| evidence.plan.roles.is_direction_an_axis)?;
    let own = named_like(source, &DIRECTION_WORDS)
        .find(|item| source.items()[*item].shape == Ok([directions, 1]))?;
    let request = format!(
        "The directions were spaced evenly, although the file has {}. To use those, choose the direction",
        source.quoted(own)
    );
    Some(Doubt::warning((DIRECTION, "NAME"), request))
}
