//! A chart of an input, a nonlinearity or a kernel, with the handles that shape it.

use std::ops::Range;

use super::templates::Role;
use super::{Drawing, Edit, Field, Sum, Term};
use crate::figure::{Axis, Figure, Handle, Ink, Mark, Point, round_above, round_up, significant};
use crate::formula::{Expr, Fault, Scope, Syntax};
use crate::labs::circuit::design::FORMULA_LIMITS;
use crate::models::circuit::Space;
use crate::param::Params;

const SAMPLES: usize = 180;
/// A peak that is dragged to within this share of the axis from zero goes to zero, since a slight shift sets a bump moving.
const SNAP: f64 = 0.02;
/// A nonlinearity's gain has its handle where the gain times u is this far past the threshold.
const GAIN_REACH: f64 = 1.0;

/// Binds a term for its chart, in which one variable runs.
struct Along<'a> {
    drawing: &'a Drawing,
    params: &'a Params,
    field: Field,
    /// The y at which a sheet is cut.
    y: f64,
}

impl Scope<()> for Along<'_> {
    fn name(&mut self, name: &str, place: Range<usize>) -> Result<Expr<()>, Fault> {
        match (self.field, name) {
            (Field::Input(_), "x") | (Field::Rate(_), "u") | (Field::Weight(_), "dx") => {
                Ok(Expr::Variable(()))
            }
            (Field::Weight(_), "d") => Ok(Expr::Variable(()).apply(crate::formula::Unary::Abs)),
            (Field::Input(_), "y") | (Field::Weight(_), "dy") => Ok(Expr::Number(self.y)),
            _ => self
                .drawing
                .knob_value(name, self.params)
                .map(Expr::Number)
                .ok_or_else(|| Fault::new(place, "it is not drawn")),
        }
    }

    fn call(&mut self, _: &str, _: &[Syntax], place: Range<usize>) -> Result<Expr<()>, Fault> {
        Err(Fault::new(place, "it is not drawn"))
    }
}

impl Term {
    /// The index and the value of its number with this `role`.
    fn find(&self, role: Role) -> Option<(usize, f64)> {
        self.numbers
            .iter()
            .position(|number| number.role == role)
            .map(|index| (index, self.numbers[index].value))
    }

    /// Where its peak or its threshold is.
    fn centre(&self) -> f64 {
        self.find(Role::Place).or(self.find(Role::Threshold)).map_or(0.0, |(_, value)| value)
    }
}

impl Drawing {
    /// The horizontal axis for a `sum`, and what formulas get for one of its units. Only some fields have one.
    fn shape_axis(&self, sum: &Sum) -> Option<(Axis, f64)> {
        let grid = self.grid_of(sum.field);
        let [low, high] = grid.extents[0];
        let label = match sum.field {
            Field::Rate(_) => {
                let reach = round_up(1.5 * sum.terms[0].centre().abs()).max(3.0);
                return Some((Axis::new("u", -reach..=reach), 1.0));
            }
            Field::Input(_) if grid.space != Space::Point => "x",
            Field::Weight(index)
                if grid.space != Space::Point
                    && self.circuit().connections[index].links.target.space != Space::Point =>
            {
                "dx"
            }
            _ => return None,
        };
        Some(match (grid.space.is_angular(), sum.field) {
            (true, _) => (Axis::degrees(format!("{label} (°)"), -180.0..=180.0), 1_f64.to_radians()),
            (false, Field::Weight(_)) => (Axis::new(label, 0.5 * (low - high)..=0.5 * (high - low)), 1.0),
            (false, _) => (Axis::new(label, low..=high), 1.0),
        })
    }

    /// The chart of a `sum`, if any of its terms can be drawn. A handle's grip goes to [`reshaping`](Self::reshaping).
    pub fn shape(&self, sum: &Sum, params: &Params) -> Option<Figure> {
        let (x, factor) = self.shape_axis(sum)?;
        let bind = |term: &Term| {
            let y = term.find(Role::PlaceAlongY).map_or(0.0, |(_, place)| factor * place);
            Syntax::parse(&term.text, FORMULA_LIMITS)
                .and_then(|syntax| syntax.bind(&mut Along { drawing: self, params, field: sum.field, y }))
                .ok()
        };
        let formulas = Vec::from_iter(sum.terms.iter().map(bind));
        let places = Vec::from_iter(
            (0..=SAMPLES).map(|sample| x.min + (x.max - x.min) * sample as f64 / SAMPLES as f64),
        );
        let curve = |formula: &Expr<()>| {
            Vec::from_iter(places.iter().map(|place| [*place, formula.at(&|()| factor * place)]))
        };
        let total = formulas
            .iter()
            .cloned()
            .collect::<Option<Vec<_>>>()
            .and_then(|all| all.into_iter().reduce(|sum, term| sum + term));
        let (mut marks, mut handles, mut heights) = (Vec::new(), Vec::new(), vec![0.0]);
        for (index, (term, formula)) in sum.terms.iter().zip(&formulas).enumerate() {
            let Some(formula) = formula else { continue };
            let (points, ink) = (curve(formula), Ink::Series(index));
            heights.extend(points.iter().map(|[_, height]| *height));
            marks.push(Mark::line(points, ink).weight(if sum.terms.len() == 1 { 1.2 } else { 0.6 }));
            for (number_index, number) in term.numbers.iter().enumerate() {
                let place = match number.role {
                    // Further levels stand further to the right, so that their handles do not cover each other.
                    Role::Level => x.min + (0.07 + 0.05 * index as f64) * (x.max - x.min),
                    Role::Height | Role::Threshold => term.centre(),
                    Role::Width => term.centre() + number.value,
                    Role::Gain => term.centre() + GAIN_REACH / number.value,
                    _ => continue,
                };
                let label = format!("{} of the {}", number.label, term.name.unwrap_or_default());
                let height =
                    if number.role == Role::Threshold { 0.5 } else { formula.at(&|()| factor * place) };
                handles.push(Handle::new(&format!("{index} {number_index}"), [place, height], label, ink));
            }
        }
        if let Some(points) = total.filter(|_| sum.terms.len() > 1).as_ref().map(curve) {
            heights.extend(points.iter().map(|[_, height]| *height));
            marks.push(Mark::line(points, Ink::Neutral).weight(1.4).labelled("sum"));
        }
        heights.retain(|height| height.is_finite());
        let [low, high] = crate::arrays::extremes(&heights);
        // There is room to drag a handle well beyond where it is, and to the other sign.
        let is_narrow = sum.terms.iter().any(|term| term.find(Role::Width).is_some());
        let least = match (sum.field, is_narrow, self.grid_of(sum.field).space) {
            // A connection takes a mean, so a narrow kernel must be high to matter.
            (Field::Weight(_), true, Space::Ring) => 19.0,
            (Field::Weight(_), true, _) => 38.0,
            (Field::Weight(_), false, _) => 4.5,
            _ => 2.8,
        };
        let reach = round_above((1.8 * high.max(-low)).max(least));
        let y = if matches!(sum.field, Field::Rate(_)) {
            1.1 * low - 0.1..=1.1 * high.max(1.0)
        } else {
            -reach..=reach
        };
        let title = match sum.field {
            Field::Rate(_) => "Rate over potential",
            Field::Input(_) => "Input over place",
            _ => "Weight over offset",
        };
        let figure = Figure { handles, ..Figure::chart(title, x, Axis::new("", y)) };
        (!marks.is_empty()).then(|| figure.with_all(marks))
    }

    /// The edit that puts the handle with this `grip` at a `point` of a `sum`'s chart.
    pub fn reshaping(&self, sum: &Sum, grip: &str, point: Point) -> Option<Edit> {
        let (term_index, number_index) = grip
            .split_once(' ')
            .and_then(|(term, number)| Some((term.parse().ok()?, number.parse().ok()?)))?;
        let term: &Term = sum.terms.get(term_index)?;
        let (number, (x, _)) = (term.numbers.get::<usize>(number_index)?, self.shape_axis(sum)?);
        let grain = 0.1 * 10_f64.powf((0.2 * (x.max - x.min)).log10().floor());
        let on_grain = |length: f64| significant((length / grain).round() * grain, 6);
        let place = if point.x.abs() < SNAP * (x.max - x.min) { 0.0 } else { on_grain(point.x) };
        let height = if point.y.abs() < 10.0 {
            (20.0 * point.y).round() / 20.0
        } else {
            (2.0 * point.y).round() / 2.0
        };
        let reach = on_grain((point.x - term.centre()).abs()).max(grain);
        let value = match number.role {
            Role::Level | Role::Height => height,
            Role::Threshold => place,
            Role::Width => reach,
            _ => (10.0 * GAIN_REACH / reach).round() / 10.0,
        };
        let moved = term
            .find(Role::Place)
            .filter(|_| number.role == Role::Height)
            .map(|(index, _)| ([term_index, index], place));
        Some(Edit::SetNumbers(
            sum.field,
            [([term_index, number_index], value)].into_iter().chain(moved).collect(),
        ))
    }
}
