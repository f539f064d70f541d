//! Finds the quickest way to apply a connection's weights, from their formula alone. No matrix is made for that, so it is
//! as quick for a million neurons as for ten.

mod terms;

pub use terms::summands;

use self::terms::{Term, expand, is_shift_invariant};
use super::{Axis, Formula, Links, Space, Variable};
use crate::formula::Expr;

/// What joins the sources to the targets in one [`Piece`].
#[derive(Clone, Debug, PartialEq)]
pub enum Core {
    /// A weight of 1 for every link.
    Uniform,
    /// A `kernel` that depends only on the shift from source to target. It `wraps` if it also repeats with each turn.
    Convolution {
        kernel: Formula,
        wraps: bool,
    },
    /// The product of a factor in x and x0 and a factor in y and y0.
    Separable([Formula; 2]),
    Dense(Formula),
}

/// One term of a connection's weight: `scale` × `target` × `core` × `source`.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub scale: f64,
    /// The factor that depends only on the target's place.
    pub target: Formula,
    /// The factor that depends only on the source's place.
    pub source: Formula,
    pub core: Core,
}

const ONE: Formula = Expr::Number(1.0);

/// The axis along which the neurons of a convolution follow each other in memory.
pub fn row_axis(links: &Links) -> Axis {
    if links.source.side(Axis::Y) > 1 { Axis::Y } else { Axis::X }
}

/// The length of the transforms along an `axis`. Unless the kernel `wraps`, zeros keep the two ends apart. A row's transform
/// takes its values in pairs, so a row of odd length is padded too.
pub fn transform_length(links: &Links, axis: Axis, wraps: bool) -> usize {
    let side = links.source.side(axis);
    let is_odd_row = axis == row_axis(links) && side % 2 == 1;
    if (wraps || side == 1 || links.same == Some(axis)) && !is_odd_row {
        return side;
    }
    // The transforms are quickest for lengths with small prime factors.
    let least = 2 * side - 1;
    [1, 3, 5, 9]
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two().max(2))
        .into_iter()
        .min()
        .unwrap_or(least)
}

impl Core {
    /// About how many numbers it keeps or works on. That is a float, since it may be far beyond any memory.
    fn stored(&self, links: &Links) -> f64 {
        let [[source_x, source_y], [target_x, target_y]] =
            [links.source, links.target].map(|grid| grid.sides.map(|side| side as f64));
        match self {
            Self::Uniform => 0.0,
            Self::Convolution { wraps, .. } => 4.0 * transform_size(links, *wraps),
            Self::Separable(_) => target_x * source_x + target_y * source_y + source_x * target_y,
            Self::Dense(_) => target_x * target_y * links.per_target() as f64,
        }
    }

    /// About how many nanoseconds it takes in a step. Only the ratios matter, and they are rough.
    fn cost(&self, links: &Links) -> f64 {
        let [[source_x, source_y], [target_x, target_y]] =
            [links.source, links.target].map(|grid| grid.sides.map(|side| side as f64));
        match self {
            Self::Uniform => 0.0,
            Self::Convolution { wraps, .. } => {
                let size = transform_size(links, *wraps);
                100.0 + 0.3 * size * size.log2()
            }
            Self::Separable(_) => {
                let product = |axis: Axis, work: f64| if links.same == Some(axis) { 0.0 } else { work };
                200.0
                    + 0.07
                        * (product(Axis::Y, source_x * source_y * target_y)
                            + product(Axis::X, target_x * source_x * target_y))
            }
            Self::Dense(_) => 0.25 * self.stored(links) + 5.0 * target_x * target_y,
        }
    }
}

fn transform_size(links: &Links, wraps: bool) -> f64 {
    Axis::BOTH.map(|axis| transform_length(links, axis, wraps) as f64).iter().product()
}

impl Piece {
    /// The whole `weight` as one matrix.
    pub fn dense(weight: Formula) -> Self {
        Self::of(Core::Dense(weight))
    }

    fn of(core: Core) -> Self {
        Self { scale: 1.0, target: ONE, source: ONE, core }
    }

    /// About how many numbers it keeps or works on.
    pub fn stored(&self, links: &Links) -> f64 {
        let table = |factor: &Formula, count: usize| if *factor == ONE { 0.0 } else { count as f64 };
        self.core.stored(links)
            + table(&self.target, links.target.count())
            + table(&self.source, links.source.count())
    }

    /// Whether the weight depends on the source's place or the target's apart from its core.
    pub fn has_factors(&self) -> bool {
        self.target != ONE || self.source != ONE
    }

    fn formula(&self) -> Formula {
        let core = match self.core.clone() {
            Core::Uniform => ONE,
            Core::Convolution { kernel: formula, .. } | Core::Dense(formula) => formula,
            Core::Separable([along_x, along_y]) => along_x * along_y,
        };
        Expr::Number(self.scale) * self.target.clone() * self.source.clone() * core
    }
}

fn product(factors: impl IntoIterator<Item = Formula>) -> Formula {
    factors.into_iter().fold(ONE, |product, factor| product * factor)
}

/// Whether a `formula` mentions a place or an offset along this `axis`.
fn involves(formula: &Formula, axis: Axis) -> bool {
    formula.mentions(&|variable| {
        [Variable::Target(axis), Variable::Source(axis), Variable::Offset(axis), Variable::Distance]
            .contains(&variable)
    })
}

fn convolution(kernel: Formula, links: &Links) -> Option<Core> {
    let is_even_grid = links.source == links.target && links.source.space != Space::Sphere;
    // A difference such as x − x0 is not wrapped, unlike dx.
    let has_places =
        kernel.mentions(&|variable| matches!(variable, Variable::Target(_) | Variable::Source(_)));
    let wraps = links.source.space.is_periodic() && !has_places;
    (is_even_grid && is_shift_invariant(&kernel)).then_some(Core::Convolution { kernel, wraps })
}

fn separable(factors: &[Formula], links: &Links) -> Option<Core> {
    let spaces = [links.source.space, links.target.space];
    let is_mixed =
        |factor: &Formula| factor.has_draws() || Axis::BOTH.iter().all(|axis| involves(factor, *axis));
    if spaces.contains(&Space::Sphere)
        || !spaces.iter().any(|space| space.is_sheet())
        || factors.iter().any(is_mixed)
    {
        return None;
    }
    let along = |axis: Axis| product(factors.iter().filter(|factor| involves(factor, axis)).cloned());
    links.same.is_none_or(|axis| along(axis) == ONE).then(|| Core::Separable(Axis::BOTH.map(along)))
}

fn cheapest(term: Term, links: &Links) -> Piece {
    let pair = product(term.pair.iter().cloned());
    let structured = convolution(pair.clone(), links).into_iter().chain(separable(&term.pair, links));
    let cheaper = |best: Core, other: Core| if other.cost(links) < best.cost(links) { other } else { best };
    let core = if term.pair.is_empty() { Core::Uniform } else { structured.fold(Core::Dense(pair), cheaper) };
    Piece { scale: term.scale, target: product(term.target), source: product(term.source), core }
}

/// Replaces those `pieces` that `join` with the one core that `merge` makes of their sum, if there is one and it is cheaper.
fn merge_if_cheaper(
    pieces: &mut Vec<Piece>,
    links: &Links,
    joins: impl Fn(&Piece) -> bool,
    merge: impl Fn(Formula) -> Option<Core>,
) {
    let joining: Vec<&Piece> =
        pieces.iter().filter(|piece| piece.core != Core::Uniform && joins(piece)).collect();
    let apart: f64 = joining.iter().map(|piece| piece.core.cost(links)).sum();
    let sum = joining.iter().map(|piece| piece.formula()).reduce(|sum, formula| sum + formula);
    if let Some(core) =
        sum.filter(|_| joining.len() > 1).and_then(merge).filter(|core| core.cost(links) < apart)
    {
        pieces.retain(|piece| piece.core == Core::Uniform || !joins(piece));
        pieces.push(Piece::of(core));
    }
}

/// Splits a `weight`, in which the knobs are numbers, into pieces that add up to it.
///
/// A knob that only scales a piece ends up in its `scale`, so moving that knob leaves the piece's tables as they are.
pub fn plan(weight: &Formula, links: &Links) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for piece in expand(weight, links).into_iter().map(|term| cheapest(term, links)) {
        let is_alike = |other: &&mut Piece| {
            (&other.target, &other.source, &other.core) == (&piece.target, &piece.source, &piece.core)
        };
        match pieces.iter_mut().find(is_alike) {
            Some(alike) => alike.scale += piece.scale,
            None => pieces.push(piece),
        }
    }
    merge_if_cheaper(
        &mut pieces,
        links,
        |piece| is_shift_invariant(&piece.formula()),
        |sum| convolution(sum, links),
    );
    merge_if_cheaper(&mut pieces, links, |_| true, |sum| Some(Core::Dense(sum)));
    pieces
}
