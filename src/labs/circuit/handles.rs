//! The knobs that place an input, such as `target` in `gauss(x - target, 1)`, and so can be dragged in a figure.

use std::f64::consts::TAU;

use super::design::Design;
use crate::figure::Point;
use crate::formula::{Expr, Unary, wrap};
use crate::geometry::sphere::{azimuth, elevation};
use crate::models::circuit::{Axis, Formula, Space, Variable, summands, value_at_knobs};
use crate::names::interned;
use crate::value::Changes;

/// A knob that moves an input along one axis.
#[derive(Clone)]
struct Lever {
    knob: usize,
    /// The input's place on the axis, which depends only on knobs.
    position: Formula,
    /// How far the input moves for each unit of the knob.
    slope: f64,
}

/// One input of a group that can be dragged.
pub struct Placer {
    pub grip: &'static str,
    pub group: usize,
    /// Whether it is for the group's chart over its places, and not for its ring or its globe.
    pub is_flat: bool,
    /// The names of its knobs.
    pub label: String,
    /// What moves it along x, and along y.
    levers: [Option<Lever>; 2],
}

/// Adds a lever for each sum within a `formula` in which a knob is set against the neurons' `place`.
fn collect_levers(formula: &Formula, place: Variable, levers: &mut Vec<Lever>) {
    let (at_place, others): (Vec<_>, Vec<_>) =
        summands(formula).into_iter().partition(|(_, part)| *part == Expr::Variable(place));
    let scale: f64 = at_place.iter().map(|(factor, _)| factor).sum();
    let is_of_knobs = |part: &Formula| {
        !part.has_draws() && !part.mentions(&|variable| !matches!(variable, Variable::Knob(_)))
    };
    let mut knobs = others.iter().filter_map(|(factor, part)| match part {
        Expr::Variable(Variable::Knob(knob)) => Some((*knob, -factor / scale)),
        _ => None,
    });
    // A knob that already places something is left to that, as `a` is in `x - a - gap`.
    if let Some((knob, slope)) =
        knobs.find(|(knob, slope)| slope.is_normal() && levers.iter().all(|lever| lever.knob != *knob))
        && others.iter().all(|(_, part)| is_of_knobs(part))
    {
        let position = others.iter().fold(Expr::Number(0.0), |sum, (factor, part)| {
            sum + Expr::Number(-factor / scale) * part.clone()
        });
        levers.push(Lever { knob, position, slope });
    }
    others.iter().flat_map(|(_, part)| part.parts()).for_each(|inner| collect_levers(inner, place, levers));
}

/// Adds a lever for each knob whose sine multiplies that of the neurons' `elevation`, as in a dot product on a sphere.
fn collect_elevations(formula: &Formula, elevation: Variable, levers: &mut Vec<Lever>) {
    fn factors(formula: &Formula) -> Vec<&Formula> {
        match formula {
            Expr::Binary(crate::formula::Binary::Multiply, parts) => parts.iter().flat_map(factors).collect(),
            other => vec![other],
        }
    }
    let sine_of = |factor: &&Formula| match (factor, factor.parts()) {
        (Expr::Unary(Unary::Sin, _), [Expr::Variable(variable)]) => Some(*variable),
        _ => None,
    };
    let sines: Vec<Variable> = factors(formula).iter().filter_map(sine_of).collect();
    match sines[..] {
        [first, Variable::Knob(knob)] | [Variable::Knob(knob), first] if first == elevation => {
            if levers.iter().all(|lever| lever.knob != knob) {
                levers.push(Lever { knob, position: Expr::Variable(Variable::Knob(knob)), slope: 1.0 });
            }
        }
        _ => formula.parts().iter().for_each(|inner| collect_elevations(inner, elevation, levers)),
    }
}

/// Every input of a circuit that can be dragged. The first knob along x goes with the first along y, and so on.
pub fn find(design: &Design) -> Vec<Placer> {
    let mut placers = Vec::new();
    for (index, group) in design.circuit.groups.iter().enumerate() {
        let space = group.grid.space;
        let [along_x, mut along_y] = Axis::BOTH.map(|axis| {
            let mut levers = Vec::new();
            // An input such as `x + bias` is a slope and has no place, so only what stands within a function counts.
            let inner = summands(&group.input);
            inner
                .iter()
                .flat_map(|(_, part)| part.parts())
                .for_each(|part| collect_levers(part, Variable::Place(index, axis), &mut levers));
            levers
        });
        if space == Space::Sphere {
            collect_elevations(&group.input, Variable::Place(index, Axis::Y), &mut along_y);
        }
        along_y.retain(|lever| along_x.iter().all(|other| other.knob != lever.knob));
        for pair in 0..along_x.len().max(along_y.len()) {
            let levers = [&along_x, &along_y].map(|levers| levers.get(pair).cloned());
            let knobs: Vec<&str> =
                levers.iter().flatten().map(|lever| design.knobs[lever.knob].param.name).collect();
            let is_round = matches!(space, Space::Ring | Space::Sphere);
            for is_flat in [false, true].into_iter().filter(|is_flat| is_round || *is_flat) {
                let grip = interned(&format!(
                    "{}-{}{}",
                    group.name,
                    knobs[0],
                    if is_round && is_flat { "-profile" } else { "" }
                ));
                placers.push(Placer {
                    grip,
                    group: index,
                    is_flat,
                    label: knobs.join(", "),
                    levers: levers.clone(),
                });
            }
        }
    }
    placers
}

impl Placer {
    /// The input's x and y with these `knobs`. On an axis along which no knob moves it, it is in the middle.
    pub fn position(&self, design: &Design, knobs: &[f64]) -> [f64; 2] {
        let grid = design.circuit.groups[self.group].grid;
        Axis::BOTH.map(|axis| {
            let [low, high] = grid.extents[axis as usize];
            let position = self.levers[axis as usize]
                .as_ref()
                .map(|lever| value_at_knobs(&lever.position, knobs))
                .filter(|at| at.is_finite());
            position.map_or(0.5 * (low + high), |at| if grid.space.is_angular() { wrap(at) } else { at })
        })
    }

    /// The changes that put the input at a `point`: its x and y if the figure is flat, and otherwise a vector along it.
    pub fn drag(&self, design: &Design, knobs: &[f64], point: Point) -> Changes {
        let is_angular = design.circuit.groups[self.group].grid.space.is_angular();
        let wanted = if self.is_flat { [point.x, point.y] } else { [azimuth(&point), elevation(&point)] };
        let present = self.position(design, knobs);
        let change = |axis: usize| {
            let lever = self.levers[axis].as_ref()?;
            let knob = &design.knobs[lever.knob];
            let gap = wanted[axis] - present[axis];
            let value_after = |gap: f64| (knobs[lever.knob] + gap / lever.slope) / knob.in_formulas(1.0);
            // Of the values that are a whole turn apart, the nearest one on the slider is taken.
            let gaps = if is_angular { vec![wrap(gap), wrap(gap) - TAU, wrap(gap) + TAU] } else { vec![gap] };
            let is_on_slider = |value: &f64| knob.param.span().is_some_and(|span| span.contains(value));
            let value =
                gaps.iter().map(|gap| value_after(*gap)).find(is_on_slider).unwrap_or(value_after(gaps[0]));
            Some((knob.param.name.to_owned(), value.into()))
        };
        (0..2).filter_map(change).collect()
    }
}
