//! Parameters that move by themselves.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use crate::labs::Lab;
use crate::param::{Kind, Params};
use crate::{Error, Result, Value};

/// The number of levels in one period of a wave that rebuilds the network. The parameter holds each for a while.
const LEVELS: f64 = 12.0;

/// Moves a number or a vector between two values, until a cue or the user sets it.
#[derive(Clone, Debug, PartialEq)]
pub struct Wave {
    pub param: &'static str,
    pub kind: Kind,
    pub from: Value,
    pub to: Value,
    /// The period, in seconds of model time.
    pub period: f64,
    /// The model time at which it began, in seconds. It is zero unless a cue has started it.
    pub start: f64,
    /// Whether the wave runs from start to end at a steady pace and jumps back, rather than swinging to and fro.
    pub ramp: bool,
    /// Whether a vector turns along the great circle between the ends, rather than moving straight.
    pub arc: bool,
    /// Whether each move rebuilds the network, so that the wave jumps from level to level.
    pub rebuilds: bool,
    /// Whether the levels are spread as on a logarithmic slider.
    pub has_geometric_levels: bool,
}

impl Wave {
    /// A wave that swings to and fro along a straight line.
    pub fn new(params: &Params, name: &str, from: &Value, to: &Value, period: f64) -> Result<Self> {
        let param = params.declaration(name)?;
        if !matches!(param.kind, Kind::Scalar(_) | Kind::Vector { .. }) {
            return Err(Error::input(format!("a wave can move only a number or a vector, and not {name}")));
        }
        if !(0.001..=super::LATEST_TIME).contains(&period) {
            return Err(Error::input(format!(
                "period must be from 0.001 to {} seconds, not {period}",
                super::LATEST_TIME
            )));
        }
        let from = param.kind.accept(name, from)?;
        let to = param.kind.accept(name, to)?;
        if from.as_list().map(<[Value]>::len) != to.as_list().map(<[Value]>::len) {
            return Err(Error::input(format!("the ends of the wave on {name} differ in length")));
        }
        Ok(Self {
            param: param.name,
            kind: param.kind.clone(),
            from,
            to,
            period,
            start: 0.0,
            ramp: false,
            arc: false,
            rebuilds: param.structural,
            has_geometric_levels: param.structural && param.logarithmic,
        })
    }

    /// This wave among the `params` of another version of its lab, if they still allow it.
    pub fn among(&self, params: &Params) -> Option<Self> {
        let wave = Self::new(params, self.param, &self.from, &self.to, self.period).ok()?;
        Some(Self { ramp: self.ramp, arc: self.arc, start: self.start, ..wave })
    }

    /// Refuses ends that the `lab` does not allow beside these `params`.
    pub fn check(&self, lab: &Lab, params: &Params) -> Result<()> {
        [&self.from, &self.to]
            .into_iter()
            .try_for_each(|end| lab.change(params, &[(self.param.to_owned(), end.clone())]).map(drop))
    }

    pub fn along_arc(self) -> Result<Self> {
        match self.arc_point(0.5) {
            Some(_) => Ok(Self { arc: true, ..self }),
            None => Err(Error::input(
                "an arc needs two vectors of 2 or 3 numbers that are neither zero nor opposite",
            )),
        }
    }

    /// How far the wave is on its way from `from` to `to` at a model time, from 0 to 1.
    fn share_at(&self, seconds: f64) -> f64 {
        let phase = ((seconds - self.start) / self.period).fract();
        // The margin keeps a time at the very start of a level from rounding down to the one before.
        let level = (LEVELS * phase + 1e-6).floor() % LEVELS;
        match (self.rebuilds, self.ramp) {
            (false, false) => 0.5 - 0.5 * (TAU * phase).cos(),
            (false, true) => phase,
            (true, false) => 1.0 - (1.0 - 2.0 * level / LEVELS).abs(),
            (true, true) => level / (LEVELS - 1.0),
        }
    }

    pub fn value_at(&self, seconds: f64) -> Value {
        let share = self.share_at(seconds);
        let mix = |from: f64, to: f64| match self.has_geometric_levels && from * to > 0.0 {
            true => from * (to / from).powf(share),
            false => from + share * (to - from),
        };
        let allowed =
            |number: f64| self.kind.limits().map_or(Value::Undefined, |limits| limits.nearest(number));
        match (self.from.as_numbers(), self.to.as_numbers()) {
            (Some(from), Some(to)) => match self.arc.then(|| self.arc_point(share)).flatten() {
                Some(point) => point.iter().take(from.len()).map(|number| allowed(*number)).collect(),
                None => from.iter().zip(to).map(|(from, to)| allowed(mix(*from, to))).collect(),
            },
            _ => allowed(mix(
                self.from.as_number().unwrap_or_default(),
                self.to.as_number().unwrap_or_default(),
            )),
        }
    }

    fn arc_point(&self, share: f64) -> Option<Vector3<f64>> {
        let end = |value: &Value| {
            let numbers = value.as_numbers().filter(|numbers| (2..=3).contains(&numbers.len()))?;
            nalgebra::Unit::try_new_and_get(Vector3::from_iterator(numbers.into_iter().chain([0.0])), 1e-9)
        };
        let (from, from_length) = end(&self.from)?;
        let (to, to_length) = end(&self.to)?;
        let direction =
            (from.dot(&to) > -1.0 + 1e-9).then(|| from.try_slerp(&to, share, 1e-9).unwrap_or(from))?;
        Some(direction.scale(from_length + share * (to_length - from_length)))
    }
}
