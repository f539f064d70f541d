//! The algebra that multiplies a weight's formula out into a sum of products.

use super::involves;
use crate::formula::{Binary, Expr, Unary};
use crate::models::circuit::{Axis, Formula, Links, Space, Variable};

/// The most terms that a formula is multiplied out to. A part that would give more is kept whole.
const MOST_TERMS: usize = 64;

/// The highest power of a sum that is multiplied out.
const HIGHEST_POWER: f64 = 4.0;

/// A product, with its factors sorted by the neurons that they depend on.
#[derive(Clone, Default)]
pub struct Term {
    pub scale: f64,
    pub target: Vec<Formula>,
    pub source: Vec<Formula>,
    /// The factors that depend on both neurons, or are drawn for each link.
    pub pair: Vec<Formula>,
}

impl Term {
    /// The term whose only factor is this one.
    fn of(factor: Formula) -> Self {
        let mut term = Self { scale: factor.as_number().unwrap_or(1.0), ..Self::default() };
        match factor {
            Expr::Number(_) => {}
            _ if is_of_target(&factor) => term.target.push(factor),
            _ if is_of_source(&factor) => term.source.push(factor),
            _ => term.pair.push(factor),
        }
        term
    }

    fn times(&self, other: &Self) -> Self {
        let joined = |ours: &[Formula], theirs: &[Formula]| [ours, theirs].concat();
        Self {
            scale: self.scale * other.scale,
            target: joined(&self.target, &other.target),
            source: joined(&self.source, &other.source),
            pair: joined(&self.pair, &other.pair),
        }
    }

    fn scaled(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self }
    }
}

fn is_of_target(formula: &Formula) -> bool {
    !formula.has_draws() && !formula.mentions(&|variable| !matches!(variable, Variable::Target(_)))
}

fn is_of_source(formula: &Formula) -> bool {
    !formula.has_draws() && !formula.mentions(&|variable| !matches!(variable, Variable::Source(_)))
}

/// A `formula` as a sum of parts that are no sums, each with its coefficient. A constant is a multiple of the number 1.
pub fn summands(formula: &Formula) -> Vec<(f64, Formula)> {
    fn collect(formula: &Formula, factor: f64, found: &mut Vec<(f64, Formula)>) {
        match (formula, formula.parts()) {
            (Expr::Number(number), _) => found.push((factor * number, Expr::Number(1.0))),
            (Expr::Unary(Unary::Negate, inner), _) => collect(inner, -factor, found),
            (Expr::Binary(sign @ (Binary::Add | Binary::Subtract), _), [left, right]) => {
                collect(left, factor, found);
                collect(right, if *sign == Binary::Add { factor } else { -factor }, found);
            }
            (
                Expr::Binary(Binary::Multiply, _),
                [Expr::Number(number), inner] | [inner, Expr::Number(number)],
            ) => {
                collect(inner, factor * number, found);
            }
            (Expr::Binary(Binary::Divide, _), [inner, Expr::Number(number)]) => {
                collect(inner, factor / number, found)
            }
            _ => found.push((factor, formula.clone())),
        }
    }
    let mut found = Vec::new();
    collect(formula, 1.0, &mut found);
    found
}

fn sum_of<'a>(summands: impl IntoIterator<Item = &'a (f64, Formula)>) -> Formula {
    summands
        .into_iter()
        .fold(Expr::Number(0.0), |sum, (factor, part)| sum + Expr::Number(*factor) * part.clone())
}

/// Whether a `formula` stays the same when the target and the source move together.
pub fn is_shift_invariant(formula: &Formula) -> bool {
    let mut slopes = [0.0; 2];
    let are_parts_invariant = summands(formula).iter().all(|(factor, part)| match part {
        Expr::Variable(Variable::Target(axis) | Variable::Source(axis)) => {
            slopes[*axis as usize] += factor;
            true
        }
        Expr::Draw { .. } => false,
        _ => part.parts().iter().all(is_shift_invariant),
    });
    are_parts_invariant && slopes == [0.0; 2]
}

/// The terms that add up to a `formula`.
pub fn expand(formula: &Formula, links: &Links) -> Vec<Term> {
    let whole = Term::of(formula.clone());
    if whole.pair.is_empty() {
        return vec![whole];
    }
    // Such as cos(dx) × gauss(d, 1): taking the cosine apart would make two convolutions of one.
    let is_worse = |terms: &Vec<Term>| {
        let has_all_factors =
            |term: &Term| !term.pair.is_empty() && term.target.len() + term.source.len() > 0;
        terms.len() > MOST_TERMS || terms.iter().any(has_all_factors) && is_shift_invariant(formula)
    };
    split(formula, links).filter(|terms| !is_worse(terms)).unwrap_or_else(|| vec![whole])
}

/// The terms of a `formula` whose outermost operation can be taken apart.
fn split(formula: &Formula, links: &Links) -> Option<Vec<Term>> {
    let negated = |formula: &Formula| expand(formula, links).into_iter().map(|term| term.scaled(-1.0));
    let along_each_axis =
        |factors: [Formula; 2]| times(&expand(&factors[0], links), &expand(&factors[1], links));
    match (formula, formula.parts()) {
        (Expr::Unary(Unary::Negate, inner), _) => Some(negated(inner).collect()),
        (Expr::Binary(Binary::Add, _), [left, right]) => {
            Some([expand(left, links), expand(right, links)].concat())
        }
        (Expr::Binary(Binary::Subtract, _), [left, right]) => {
            Some(expand(left, links).into_iter().chain(negated(right)).collect())
        }
        (Expr::Binary(Binary::Multiply, _), [left, right]) => {
            times(&expand(left, links), &expand(right, links))
        }
        (Expr::Binary(Binary::Divide, _), [left, right]) => {
            times(&expand(left, links), &[Term::of(Expr::Number(1.0) / right.clone())])
        }
        (Expr::Unary(Unary::Square, base), _) => power(base, 2.0, links),
        (Expr::Binary(Binary::Power, _), [base, Expr::Number(exponent)]) => power(base, *exponent, links),
        (Expr::Unary(function @ (Unary::Cos | Unary::Sin), angle), _) => {
            by_angle_sum(*function, angle, links)
        }
        (Expr::Binary(Binary::Gauss, _), [Expr::Variable(Variable::Distance), width @ Expr::Number(_)])
            if is_flat(links) =>
        {
            along_each_axis(Axis::BOTH.map(|axis| links.offset(axis).combine(Binary::Gauss, width.clone())))
        }
        (Expr::Unary(Unary::Exp, exponent), _) if is_flat(links) => {
            along_each_axis(by_axis(exponent, links)?.map(|exponent| exponent.apply(Unary::Exp)))
        }
        _ => None,
    }
}

/// Whether the distance is that of Pythagoras.
fn is_flat(links: &Links) -> bool {
    links.source.space != Space::Sphere
}

fn times(left: &[Term], right: &[Term]) -> Option<Vec<Term>> {
    let products = left.iter().flat_map(|left| right.iter().map(|right| left.times(right)));
    (left.len() * right.len() <= MOST_TERMS).then(|| products.collect())
}

/// The terms of a small whole power of a sum that has low rank.
fn power(base: &Formula, exponent: f64, links: &Links) -> Option<Vec<Term>> {
    if !(2.0..=HIGHEST_POWER).contains(&exponent) || exponent.fract() != 0.0 {
        return None;
    }
    // A single term is left out, because nested powers would copy its factors without bound.
    let terms = Some(expand(base, links))
        .filter(|terms| terms.len() > 1 && terms.iter().all(|term| term.pair.is_empty()))?;
    (1..exponent as usize).try_fold(terms.clone(), |power, _| times(&power, &terms))
}

/// A `sum` as a part along x and a part along y, if it has both and nothing that mixes them.
fn by_axis(sum: &Formula, links: &Links) -> Option<[Formula; 2]> {
    let squared_distance = Expr::Variable(Variable::Distance).apply(Unary::Square);
    let by_pythagoras = |(factor, part): (f64, Formula)| match part == squared_distance {
        true => Axis::BOTH.map(|axis| (factor, links.offset(axis).apply(Unary::Square))).to_vec(),
        false => vec![(factor, part)],
    };
    let parts = summands(sum).into_iter().flat_map(by_pythagoras);
    let (along_y, along_x): (Vec<_>, Vec<_>) = parts.partition(|(_, part)| involves(part, Axis::Y));
    let [along_x, along_y] = [sum_of(&along_x), sum_of(&along_y)];
    (involves(&along_x, Axis::X) && involves(&along_y, Axis::Y) && !involves(&along_y, Axis::X))
        .then_some([along_x, along_y])
}

/// The terms of the cosine or the sine of an `angle` that is the sum of a part of the target's and a part of the source's.
fn by_angle_sum(function: Unary, angle: &Formula, links: &Links) -> Option<Vec<Term>> {
    let outer = |target: Formula, source: Formula| Term::of(target).times(&Term::of(source));
    let parts = match (function, summands(angle).as_slice()) {
        (Unary::Cos, [(1.0, Expr::Variable(Variable::Distance))]) if !is_flat(links) => {
            return Some(links.directions().map(|[target, source]| outer(target, source)).into());
        }
        // The cosine is even, so the distance along one axis counts as the offset.
        (Unary::Cos, [(factor, Expr::Unary(Unary::Abs, inner))]) => {
            summands(&(Expr::Number(*factor) * (**inner).clone()))
        }
        (_, parts) => parts.to_vec(),
    };
    let (mut of_target, mut of_source) = (Vec::new(), Vec::new());
    for (factor, part) in parts {
        match part {
            // Wrapping adds whole turns, which change nothing only under a whole factor.
            Expr::Variable(Variable::Offset(axis))
                if factor.fract() == 0.0 || !links.source.space.is_periodic() =>
            {
                of_target.push((factor, links.target_place(axis)));
                of_source.push((-factor, links.source_place(axis)));
            }
            _ if is_of_target(&part) => of_target.push((factor, part)),
            _ if is_of_source(&part) => of_source.push((factor, part)),
            _ => return None,
        }
    }
    let [(cos_target, sin_target), (cos_source, sin_source)] = [sum_of(&of_target), sum_of(&of_source)]
        .map(|angle| (angle.clone().apply(Unary::Cos), angle.apply(Unary::Sin)));
    Some(match function {
        Unary::Cos => vec![outer(cos_target, cos_source), outer(sin_target, sin_source).scaled(-1.0)],
        _ => vec![outer(sin_target, cos_source), outer(cos_target, sin_source)],
    })
}
