//! How much a formula changes when its variables change a little.

use std::sync::Arc;

use super::{Binary, Expr, Unary};

/// Half of the angle, in radians, across which the slope of an interpolated ring is taken. That is straight between neurons.
const SLOPE_ANGLE: f64 = 1e-7;

/// A variable of a derivative: one of the formula's own, or its small change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dual<V> {
    Value(V),
    Change(V),
}

fn number<V>(value: f64) -> Expr<V> {
    Expr::Number(value)
}

impl<V: Copy> Expr<V> {
    /// This formula in the [values](Dual::Value) of its variables, with each draw replaced by its mean.
    pub fn expected(&self) -> Expr<Dual<V>> {
        match self {
            Self::Number(value) => number(*value),
            Self::Table(values) => Expr::Table(Arc::clone(values)),
            Self::Variable(variable) => Expr::Variable(Dual::Value(*variable)),
            Self::Unary(function, inner) => inner.expected().apply(*function),
            Self::Binary(function, parts) => parts[0].expected().combine(*function, parts[1].expected()),
            Self::Mean { inner, count } => Expr::Mean { inner: Arc::new(inner.expected()), count: *count },
            Self::Draw { mean, .. } => mean.expected(),
            Self::Interpolated { ring, angle } => {
                Expr::Interpolated { ring: Dual::Value(*ring), angle: Arc::new(angle.expected()) }
            }
        }
    }

    /// The change of the [expected](Self::expected) formula, to first order in the changes of those variables that `vary`. It is `None`
    /// if it is zero whatever they are.
    pub fn change(&self, vary: &impl Fn(V) -> bool) -> Option<Expr<Dual<V>>> {
        // Where nothing changes, an infinite slope such as that of √0 must not give NaN.
        let along = |slope: Option<Expr<Dual<V>>>, part: &Self| {
            Some(slope?.combine(Binary::TimesChange, part.change(vary)?))
        };
        let sum =
            |terms: [Option<Expr<Dual<V>>>; 2]| terms.into_iter().flatten().reduce(|sum, term| sum + term);
        match self {
            Self::Number(_) | Self::Table(_) => None,
            Self::Variable(variable) => vary(*variable).then_some(Expr::Variable(Dual::Change(*variable))),
            Self::Unary(function, inner) => along(slope(*function, inner.expected()), inner),
            Self::Binary(function, parts) => {
                let [by_left, by_right] = slopes(*function, parts[0].expected(), parts[1].expected());
                sum([along(Some(by_left), &parts[0]), along(Some(by_right), &parts[1])])
            }
            Self::Mean { inner, count } => {
                Some(Expr::Mean { inner: Arc::new(inner.change(vary)?), count: *count })
            }
            Self::Draw { mean, .. } => mean.change(vary),
            Self::Interpolated { ring, angle } => {
                let at = |ring: Dual<V>, offset: f64| Expr::Interpolated {
                    ring,
                    angle: Arc::new(angle.expected() + number(offset)),
                };
                let slope = (at(Dual::Value(*ring), SLOPE_ANGLE) - at(Dual::Value(*ring), -SLOPE_ANGLE))
                    / number(2.0 * SLOPE_ANGLE);
                sum([vary(*ring).then(|| at(Dual::Change(*ring), 0.0)), along(Some(slope), angle)])
            }
        }
    }

    /// Whether the formula jumps as the variables that `vary` move, which its derivative cannot show.
    pub fn has_jumps(&self, vary: &impl Fn(V) -> bool) -> bool {
        let is_own = matches!(self, Self::Unary(Unary::Step | Unary::Sign | Unary::Floor | Unary::Round, inner) if inner.mentions(vary));
        is_own || self.parts().iter().any(|part| part.has_jumps(vary))
    }
}

/// The slope of a `function` at `x`, unless it is flat wherever it has one.
fn slope<V: Copy>(function: Unary, x: Expr<V>) -> Option<Expr<V>> {
    let of = |function: Unary| x.clone().apply(function);
    let of_arcsine = || number(1.0) / (number(1.0) - of(Unary::Square)).apply(Unary::Sqrt);
    Some(match function {
        Unary::Negate => number(-1.0),
        Unary::Square => number(2.0) * x,
        Unary::Abs => of(Unary::Sign),
        Unary::Sqrt => number(0.5) / of(Unary::Sqrt),
        Unary::Exp => of(Unary::Exp),
        Unary::Ln => number(1.0) / x,
        Unary::Sin => of(Unary::Cos),
        Unary::Cos => of(Unary::Sin).apply(Unary::Negate),
        Unary::Tan => number(1.0) + of(Unary::Tan).apply(Unary::Square),
        Unary::Asin => of_arcsine(),
        Unary::Acos => of_arcsine().apply(Unary::Negate),
        Unary::Atan => number(1.0) / (number(1.0) + of(Unary::Square)),
        Unary::Tanh => number(1.0) - of(Unary::Tanh).apply(Unary::Square),
        Unary::Sigmoid => of(Unary::Sigmoid) * (number(1.0) - of(Unary::Sigmoid)),
        Unary::Wrap => number(1.0),
        Unary::Floor | Unary::Round | Unary::Sign | Unary::Step => return None,
    })
}

/// The slopes of a `function` at (`x`, `y`), along each of the two.
fn slopes<V: Copy>(function: Binary, x: Expr<V>, y: Expr<V>) -> [Expr<V>; 2] {
    let value = x.clone().combine(function, y.clone());
    let either = |takes_left: Expr<V>| [takes_left.clone(), number(1.0) - takes_left];
    match function {
        Binary::Add => [number(1.0), number(1.0)],
        Binary::Subtract => [number(1.0), number(-1.0)],
        Binary::Multiply | Binary::TimesChange => [y, x],
        Binary::Divide => [number(1.0) / y.clone(), value.apply(Unary::Negate) / y],
        Binary::Power => {
            let by_base = y.clone() * x.clone().combine(Binary::Power, y - number(1.0));
            [by_base, x.apply(Unary::Ln).combine(Binary::TimesChange, value)]
        }
        Binary::Min => either((y - x).apply(Unary::Step)),
        Binary::Max => either((x - y).apply(Unary::Step)),
        Binary::Gauss => {
            let ratio = x / y.clone();
            let common = value * ratio.clone() / y;
            [common.clone().apply(Unary::Negate), common * ratio]
        }
        Binary::Atan2 => {
            let squared_length = x.clone().apply(Unary::Square) + y.clone().apply(Unary::Square);
            [y / squared_length.clone(), x.apply(Unary::Negate) / squared_length]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The change of a `formula` in the variables 0 and 1 at a `point`, as those move by 1 and by 2.
    fn change_at(formula: &Expr<usize>, point: [f64; 2]) -> f64 {
        let value_of = |variable| match variable {
            Dual::Value(index) => point[index],
            Dual::Change(index) => index as f64 + 1.0,
        };
        formula.change(&|_| true).map_or(0.0, |change| change.at(&value_of))
    }

    #[test]
    fn every_function_changes_as_its_differences_do() {
        let [x, y] = [0, 1].map(Expr::Variable);
        let unary =
            Unary::NAMED.map(|(_, function)| function).into_iter().chain([Unary::Negate, Unary::Square]);
        let binary = Binary::NAMED.map(|(_, function)| function).into_iter();
        let binary =
            binary.chain([Binary::Add, Binary::Subtract, Binary::Multiply, Binary::Divide, Binary::Power]);
        let formulas = unary.map(|function| (x.clone() * y.clone()).apply(function));
        for formula in formulas.chain(binary.map(|function| x.clone().combine(function, y.clone()))) {
            for point in [[0.3, 0.8], [0.9, 0.4]] {
                let moved = |by: f64| formula.at(&|index| point[index] + by * (index as f64 + 1.0));
                let difference = (moved(1e-6) - moved(-1e-6)) / 2e-6;
                assert!((change_at(&formula, point) - difference).abs() < 1e-7, "{formula:?}");
            }
        }
    }

    #[test]
    fn a_root_of_a_silent_neuron_does_not_change() {
        let root = Expr::Variable(0).combine(Binary::Max, number(0.0)).apply(Unary::Sqrt);
        assert_eq!(change_at(&root, [-1.0, 0.0]), 0.0);
    }
}
