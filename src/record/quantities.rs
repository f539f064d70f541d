//! The readouts and the moving parameters of a run that is being recorded.

use std::io;

use super::growing::{Beside, GrowingArray};
use crate::data::recorded::{DIRECTIONS, PARAM, PREFERRED, RATES, SPIKE_NEURONS, SPIKE_TIMES, TIME};
use crate::figure::Ink;
use crate::geometry::sphere::wrapped;
use crate::labs::Readings;
use crate::param::Kind;
use crate::scene::moved_by;
use crate::{Run, Value};

/// What has turned by fewer degrees than this is not offered as the direction.
const LEAST_TURN: f64 = 20.0;

/// How much is known of the direction that a quantity gives. Decoders are best tried on what the network was told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Exact,
    Given,
    Decoded,
}

enum Origin {
    Param,
    Readout,
}

/// One readout or parameter over time.
struct Quantity {
    name: &'static str,
    origin: Origin,
    /// What it is worth as a direction, if it is an angle or may be a vector.
    standing: Option<Standing>,
    is_angle: bool,
    /// Its first direction and the furthest that it has been from that, in degrees.
    turn: Option<[f64; 2]>,
    /// An array for it, or for each part of a record. Each is made when its first numbers come.
    arrays: Vec<GrowingArray>,
    has_been_defined: bool,
}

/// The shape of a `value` and its numbers. Text and records have none.
fn numbers_of(value: &Value) -> Option<(Vec<usize>, Vec<f64>)> {
    match value {
        Value::Undefined => Some((Vec::new(), vec![f64::NAN])),
        Value::Flag(flag) => Some((Vec::new(), vec![f64::from(*flag)])),
        Value::List(items) => {
            let (shapes, numbers): (Vec<_>, Vec<_>) = items.iter().map(numbers_of).collect::<Option<_>>()?;
            let inner = shapes.first().filter(|first| shapes.iter().all(|shape| shape == *first))?;
            Some(([&[items.len()], &inner[..]].concat(), numbers.concat()))
        }
        _ => Some((Vec::new(), vec![value.as_number()?])),
    }
}

impl Quantity {
    /// The name of its array. A readout gives way to the file's own names.
    fn array_name(&self) -> String {
        let is_taken = [TIME, DIRECTIONS].contains(&self.name)
            || [RATES, PREFERRED, SPIKE_TIMES, SPIKE_NEURONS, PARAM]
                .iter()
                .any(|start| self.name.starts_with(start));
        match self.origin {
            Origin::Param => format!("{PARAM}{}", self.name),
            Origin::Readout if is_taken => format!("readout_{}", self.name),
            Origin::Readout => self.name.to_owned(),
        }
    }

    fn follow_turn(&mut self, value: &Value) {
        let degrees = match value.as_numbers().as_deref() {
            Some([x, y] | [x, y, _]) if !self.is_angle => {
                (x.hypot(*y) > 1e-9).then(|| y.atan2(*x).to_degrees())
            }
            _ => value.as_number().filter(|_| self.is_angle),
        };
        if let Some(degrees) = degrees {
            let [first, furthest] = self.turn.get_or_insert([degrees, 0.0]);
            *furthest = furthest.max(wrapped(degrees - *first).abs());
        }
    }

    /// Adds the `value` of the `row` with this index. Rows in which it was undefined become NaN.
    fn add(&mut self, row: usize, value: &Value, beside: Beside<'_>) -> io::Result<()> {
        self.has_been_defined |= *value != Value::Undefined;
        self.follow_turn(value);
        let name = self.array_name();
        let parts = match value {
            Value::Record(parts) => {
                parts.iter().map(|(part, value)| (format!("{name}_{part}"), value)).collect()
            }
            _ => vec![(name, value)],
        };
        for (name, value) in parts.into_iter().filter(|(_, value)| **value != Value::Undefined) {
            let Some((shape, numbers)) = numbers_of(value) else { continue };
            let index = self.arrays.iter().position(|array| array.name == name).unwrap_or_else(|| {
                self.arrays.push(GrowingArray::of_numbers(name, &shape, beside));
                self.arrays.len() - 1
            });
            fill_up(&mut self.arrays[index], row)?;
            self.arrays[index].push(&numbers)?;
        }
        Ok(())
    }
}

fn fill_up(array: &mut GrowingArray, rows: usize) -> io::Result<()> {
    (array.rows()..rows).try_for_each(|_| array.push(&[]))
}

pub struct Quantities(Vec<Quantity>);

impl Quantities {
    /// Every readout of a `run`, and the numbers and vectors that its cues, waves or tracks move.
    pub fn of(run: &Run) -> Self {
        let quantity = |name, origin, unit: &str, standing| Quantity {
            name,
            origin,
            standing,
            is_angle: unit == "°",
            turn: None,
            arrays: Vec::new(),
            has_been_defined: false,
        };
        let readouts = run.lab().readouts.iter().map(|readout| {
            let standing = match readout.ink {
                Some(Ink::Exact) => Some(Standing::Exact),
                None if readout.name == "exact" => Some(Standing::Exact),
                Some(Ink::Network) => Some(Standing::Decoded),
                _ => None,
            };
            quantity(readout.name, Origin::Readout, &readout.unit, standing)
        });
        let later_cues = &run.scene.cues[run.state.cues_played..];
        let is_moved = |name: &str| {
            run.state.movers.iter().any(|mover| mover.param() == name)
                || later_cues.iter().flat_map(|cue| &cue.changes).any(|change| moved_by(change) == name)
        };
        let params = run.lab().params.iter();
        let params = params.filter(|param| {
            matches!(param.kind, Kind::Scalar(_) | Kind::Vector { .. }) && is_moved(param.name)
        });
        let params =
            params.map(|param| quantity(param.name, Origin::Param, &param.unit, Some(Standing::Given)));
        Self(readouts.chain(params).collect())
    }

    /// Adds the `row` with this index.
    pub fn add(&mut self, row: usize, run: &Run, readings: &Readings, beside: Beside<'_>) -> io::Result<()> {
        self.0.iter_mut().try_for_each(|quantity| {
            let value = match quantity.origin {
                Origin::Param => run.state.params.find(quantity.name),
                Origin::Readout => {
                    readings.iter().find(|(name, _)| *name == quantity.name).map(|(_, value)| value)
                }
            };
            value.map_or(Ok(()), |value| quantity.add(row, value, beside))
        })
    }

    /// The arrays, each of so many `rows`, and the names of those that can serve as the direction.
    pub fn finish(self, rows: usize, beside: Beside<'_>) -> io::Result<(Vec<GrowingArray>, Vec<String>)> {
        let has_turned =
            |quantity: &&Quantity| quantity.turn.is_some_and(|[_, furthest]| furthest >= LEAST_TURN);
        let turned = self.0.iter().filter(has_turned);
        let mut turned =
            Vec::from_iter(turned.filter_map(|quantity| Some((quantity.standing?, quantity.array_name()))));
        // A decoded vector also turns while it grows from nothing. That counts only if something else has turned.
        if !self.0.iter().filter(has_turned).any(|quantity| match quantity.standing {
            Some(Standing::Decoded) => quantity.is_angle,
            standing => standing.is_some(),
        }) {
            turned.clear();
        }
        turned.sort_by_key(|(standing, _)| *standing);
        let mut arrays = Vec::new();
        for quantity in self.0 {
            let blank = || GrowingArray::of_numbers(quantity.array_name(), &[], beside);
            arrays.extend((!quantity.has_been_defined).then(blank));
            arrays.extend(quantity.arrays);
        }
        // A record's part can have the name of another readout.
        let mut names = std::collections::HashSet::new();
        arrays.retain(|array| names.insert(array.name.clone()));
        arrays.iter_mut().try_for_each(|array| fill_up(array, rows))?;
        Ok((arrays, turned.into_iter().map(|(_, name)| name).collect()))
    }
}
