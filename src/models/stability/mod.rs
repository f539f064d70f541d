//! Why a network's state holds or gives way: its modes, and its fixed points as a knob moves.

mod branch;
mod eigen;
mod flow;
mod gmres;
mod plane;

use faer::c64;

pub use self::branch::{
    Bifurcation, BifurcationKind, Branch, BranchEnd, BranchPoint, Journey, nearest_fixed_point,
};
pub use self::flow::Flow;
pub use self::plane::{FixedKind, PhasePlane};
use crate::arrays::dot;
use crate::{Result, Task};

/// How many eigenvalues a spectrum has at least, unless the circuit has fewer neurons.
const LEADING: usize = 10;
/// The most neurons that are analysed. The iteration keeps some 250 numbers for each.
pub const MOST_ANALYSED: usize = 100_000;
/// A rate of growth or a frequency is zero if it is below this share of the inverse of the shortest time constant.
const NEGLIGIBLE: f64 = 1e-6;
/// The run's steps matter to a mode if they change its rate of growth by this share.
const NOTABLE_SHIFT: f64 = 0.5;
/// A mode slides the pattern if this share of its squared length lies along the pattern's slope.
const SLIDING_SHARE: f64 = 0.9;
/// A mode slides freely if its eigenvalue is below this share of the inverse of the shortest time constant.
const FREE_SLIDING: f64 = 0.1;
/// Above this share, the growth of a sliding mode is told.
const NOTABLE_SLIDING: f64 = 0.01;

/// Why the eigenvalues do not tell the whole story.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// A rate or an input jumps with the state.
    Jumps,
    Delays,
    Learning,
    Noise,
    /// A formula has the time in it.
    Driven,
    /// A turn of the head carries the bump along.
    Turning,
    NotAtRest,
    /// A formula has another slope on each side of the state.
    Corner,
    /// The sliding mode grows, because the neurons are few.
    FewNeurons,
    NotConverged,
    /// The run's steps are long enough to change the fate of an oscillation.
    CoarseSteps,
}

/// One way in which a small deviation from a state grows or dies.
#[derive(Clone)]
pub struct Mode {
    /// The rate of growth and the angular frequency, in 1/s.
    pub eigenvalue: c64,
    /// The mode only slides the pattern along its neurons.
    pub slides: bool,
    /// The deviation of each neuron, with the largest scaled to 1. That of an oscillation is taken as its largest peaks. Of a
    /// conjugate pair at the end of the list, only the first has one.
    pub shape: Vec<f64>,
}

/// The modes of a state, by falling real part and then by falling imaginary part.
pub struct Spectrum {
    pub modes: Vec<Mode>,
    pub caveats: Vec<Caveat>,
    /// The inverse of the shortest time constant, in 1/s.
    pub fastest_rate: f64,
}

impl Spectrum {
    /// The spectrum of the present state of a `flow`.
    pub fn of(flow: &mut dyn Flow, task: &Task) -> Result<Self> {
        let mut spectrum = Self::leading(flow, LEADING, task)?;
        spectrum.caveats.splice(..0, flow.caveats());
        // A step that holds the inputs still adds about ω² dt/2 to the rate at which an oscillation grows.
        let is_shifted = |Mode { eigenvalue, .. }: &Mode| {
            0.5 * eigenvalue.im.powi(2) * flow.run_step() > NOTABLE_SHIFT * eigenvalue.re.abs()
        };
        if spectrum.modes.iter().any(|mode| spectrum.oscillates(mode) && is_shifted(mode)) {
            spectrum.caveats.push(Caveat::CoarseSteps);
        }
        Ok(spectrum)
    }

    fn leading(flow: &mut dyn Flow, wanted: usize, task: &Task) -> Result<Self> {
        let slopes = flow.sliding_directions();
        let eigen =
            eigen::leading(flow.potentials().len(), wanted, &|change| flow.jacobian_times(change), task)?;
        let parts = |index: usize| {
            (index < eigen.vectors[0].ncols())
                .then(|| eigen.vectors.each_ref().map(|part| part.col_as_slice(index)))
        };
        let mode = |(index, eigenvalue): (usize, &c64)| Mode {
            eigenvalue: *eigenvalue,
            slides: false,
            shape: parts(index).map(shape_of).unwrap_or_default(),
        };
        let mut modes = Vec::from_iter(eigen.values.iter().enumerate().map(mode));

        let is_along_slopes = |parts: [&[f64]; 2]| {
            let along: f64 = slopes.iter().flat_map(|slope| parts.map(|part| dot(slope, part).powi(2))).sum();
            along > SLIDING_SHARE * parts.iter().map(|part| dot(part, part)).sum::<f64>()
        };
        // The mode that makes a bump travel has nearly the same shape, but is not the one at zero.
        let is_free = |index: usize| eigen.values[index].norm() < FREE_SLIDING * flow.fastest_rate();
        let mut sliding = Vec::from_iter(
            (0..modes.len()).filter(|index| is_free(*index) && parts(*index).is_some_and(is_along_slopes)),
        );
        sliding.sort_by(|a, b| eigen.values[*a].norm().total_cmp(&eigen.values[*b].norm()));
        sliding.into_iter().take(slopes.len()).for_each(|index| modes[index].slides = true);

        let is_pushed =
            |mode: &Mode| mode.slides && mode.eigenvalue.re > NOTABLE_SLIDING * flow.fastest_rate();
        let caveats = [
            (!flow.is_at_rest()).then_some(Caveat::NotAtRest),
            modes.iter().any(is_pushed).then_some(Caveat::FewNeurons),
            flow.is_at_corner().then_some(Caveat::Corner),
            (!eigen.has_converged).then_some(Caveat::NotConverged),
        ];
        Ok(Self {
            modes,
            caveats: caveats.into_iter().flatten().collect(),
            fastest_rate: flow.fastest_rate(),
        })
    }

    pub fn is_at_rest(&self) -> bool {
        !self.caveats.contains(&Caveat::NotAtRest)
    }

    /// Whether a `mode` grows, and does not merely slide the pattern.
    pub fn grows(&self, mode: &Mode) -> bool {
        !mode.slides && mode.eigenvalue.re > NEGLIGIBLE * self.fastest_rate
    }

    pub fn oscillates(&self, mode: &Mode) -> bool {
        mode.eigenvalue.im.abs() > NEGLIGIBLE.sqrt() * self.fastest_rate
    }

    /// The mode whose eigenvalue is nearest to this real and imaginary part, or to its conjugate.
    pub fn nearest(&self, [real, imaginary]: [f64; 2]) -> Option<&Mode> {
        let distance =
            |mode: &&Mode| (mode.eigenvalue.re - real).hypot(mode.eigenvalue.im.abs() - imaginary.abs());
        self.modes
            .iter()
            .filter(|mode| !mode.shape.is_empty())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The modes that grow, the fastest first.
    pub fn growing(&self) -> impl Iterator<Item = &Mode> {
        self.modes.iter().filter(|mode| self.grows(mode))
    }
}

/// The real vector that the complex one with these `parts` is when its largest entry is 1.
fn shape_of([real, imaginary]: [&[f64]; 2]) -> Vec<f64> {
    let entries = || real.iter().zip(imaginary).map(|(re, im)| c64::new(*re, *im));
    let largest = entries().max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr())).unwrap_or_default();
    entries().map(|entry| (entry / largest).re).collect()
}

impl Caveat {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Jumps => {
                "A formula jumps, as step(u) does. A jump has no slope, so its feedback is missing here. Use a steep sigmoid."
            }
            Self::Delays => "Delays are left out. They keep a fixed point, but can make it unstable.",
            Self::Learning => "The weights are held as they are now, although they learn.",
            Self::Noise => "Noise and spikes are left out.",
            Self::Driven => "What changes with the time is held as it is now.",
            Self::Turning => "The turn of the head is left out.",
            Self::NotAtRest => "The state is not at rest, so these modes hold only for this moment.",
            Self::Corner => {
                "The state is at a corner, as max(u, 0) has at 0. The modes are those of one side, and on the other it may be unstable."
            }
            Self::FewNeurons => {
                "The neurons are so few that the pattern can drift to a place that suits their spacing. That is not counted as growth."
            }
            Self::NotConverged => "The search for the eigenvalues did not converge, so they are rough.",
            Self::CoarseSteps => {
                "This holds for the equations. A run's steps move the point at which an oscillation starts, the less the shorter dt is."
            }
        }
    }
}
