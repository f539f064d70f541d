//! Whether the step is short enough for the network's fastest modes.
//!
//! A few rounds of Arnoldi's method give the outermost eigenvalues λ of the Jacobian J of du/dt. A step multiplies a small
//! deviation by 1 + HJ, where H holds each neuron's τ (1 − exp(−dt/τ)). Its eigenvalues, on the same basis, say how each mode
//! really grows in the simulation.

use nalgebra::{Complex, DMatrix, DVector};
use rand::RngExt;

use super::Network;
use crate::{arrays, random};

/// The size of the basis. The outermost modes, which are the ones at risk, are found first.
const ROUNDS: usize = 10;

/// A larger network is not examined, since the basis would take more memory than its state.
const MOST_NEURONS: usize = 300_000;

/// The share by which a step may change the growth or the decay of an oscillation.
const TOLERATED_SHARE: f64 = 0.1;

/// A change of growth below this share of the oscillation's angular frequency is tolerated too: 6% in a cycle.
const TOLERATED_PER_RADIAN: f64 = 0.01;

/// A mode that the step gets notably wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepError {
    /// The mode's eigenvalue in the equations, in 1/s.
    pub exact: Complex<f64>,
    /// The rate at which the mode grows in the simulation, in 1/s. It is `None` if a step overshoots it.
    pub simulated_growth: Option<f64>,
    /// How many times too long the step is.
    pub excess: f64,
}

impl Network {
    /// The mode that the step gets most wrong near the present state, if any is notably wrong. Delayed connections, noise
    /// and learning are left out.
    pub fn step_error(&self) -> Option<StepError> {
        if self.halt().is_some() || self.circuit.neuron_count() > MOST_NEURONS {
            return None;
        }
        let error = self.worst_mode(1e-7)?;
        // A rate that jumps, as step(u) does, feigns a mode whose speed depends on the size of the nudge.
        let again = self.worst_mode(1e-6)?;
        ((again.exact - error.exact).norm() < 0.2 * error.exact.norm()).then_some(error)
    }

    /// du/dt at these `potentials`, for the time constants `taus`. It leaves them in this copy of the network.
    fn slope(&mut self, potentials: &DVector<f64>, taus: &DVector<f64>) -> DVector<f64> {
        let (step, dt) = (self.steps(), self.circuit.dt);
        let mut rest = potentials.as_slice();
        for layer in &mut self.layers {
            let own = rest.split_off(..layer.potentials.len()).expect("there is a potential for each neuron");
            layer.potentials.copy_from_slice(own);
            layer.spikes = None;
            layer.fire(step, dt);
        }
        let mut slope = DVector::zeros(potentials.len());
        self.drive(slope.as_mut_slice(), |delay| delay == 0);
        arrays::update(slope.as_mut_slice(), potentials.as_slice(), |drive, potential| drive - potential);
        arrays::update(slope.as_mut_slice(), taus.as_slice(), |gap, tau| gap / tau);
        slope
    }

    /// The worst mode, from differences over a `nudge` that is this share of the state's size.
    fn worst_mode(&self, nudge: f64) -> Option<StepError> {
        let dt = self.circuit.dt;
        let state = DVector::from_vec(
            self.layers.iter().map(|layer| layer.potentials()).collect::<Vec<_>>().concat(),
        );
        let taus =
            DVector::from_vec((0..self.layers.len()).flat_map(|group| self.time_constants(group)).collect());
        let mut last = [f64::NAN; 2];
        let steps = taus.map(|tau| {
            // Most neurons have the time constant of the one before.
            if tau != last[0] {
                last = [tau, -tau * (-dt / tau).exp_m1()];
            }
            last[1]
        });
        let nudge = nudge * state.norm().max(1.0);
        let mut copy = self.clone();
        let at_state = copy.slope(&state, &taus);
        let (jacobian, step_map, is_complete) = arnoldi(&steps, |direction| {
            (copy.slope(&(&state + nudge * direction), &taus) - &at_state) / nudge
        });

        let size = jacobian.nrows();
        let earlier = if is_complete {
            jacobian.clone()
        } else {
            jacobian.view((0, 0), (size - 2, size - 2)).into_owned()
        };
        let (modes, earlier, factors) =
            (eigenvalues(jacobian)?, eigenvalues(earlier)?, eigenvalues(step_map)?);
        let nearest = |among: &[Complex<f64>], to: Complex<f64>| {
            among.iter().copied().min_by(|a, b| (a - to).norm().total_cmp(&(b - to).norm()))
        };
        let has_converged = |mode: &Complex<f64>| {
            nearest(&earlier, *mode).is_some_and(|near| (near - mode).norm() < 0.03 * mode.norm())
        };
        let error = |exact: Complex<f64>| judge(exact, nearest(&factors, 1.0 + exact * steps.mean())?, dt);
        modes.into_iter().filter(has_converged).filter_map(error).max_by(|a, b| a.excess.total_cmp(&b.excess))
    }
}

/// Projects the Jacobian J, which `multiply` applies, and the map 1 + HJ with the diagonal `steps` of H, onto a Krylov basis.
/// Also tells whether the basis holds all that J makes of it, so that the eigenvalues are exact.
fn arnoldi(
    steps: &DVector<f64>,
    mut multiply: impl FnMut(&DVector<f64>) -> DVector<f64>,
) -> (DMatrix<f64>, DMatrix<f64>, bool) {
    let dot = |a: &DVector<f64>, b: &DVector<f64>| arrays::dot(a.as_slice(), b.as_slice());
    let generator = &mut random::stream(0, "modes");
    let mut next = DVector::from_fn(steps.len(), |_, _| generator.random::<f64>() - 0.4).normalize();
    let (mut basis, mut images) = (Vec::new(), Vec::new());
    let mut is_complete = false;
    while basis.len() < ROUNDS && !is_complete {
        let image = multiply(&next);
        basis.push(std::mem::replace(&mut next, image.clone()));
        for vector in &basis {
            let overlap = dot(vector, &next);
            arrays::update(next.as_mut_slice(), vector.as_slice(), |value, along| value - overlap * along);
        }
        let left = dot(&next, &next).sqrt();
        is_complete = left <= 1e-5 * dot(&image, &image).sqrt() || basis.len() == steps.len();
        next /= left;
        images.push(image);
    }
    let projected = |images: &[DVector<f64>]| {
        DMatrix::from_fn(basis.len(), basis.len(), |row, column| dot(&basis[row], &images[column]))
    };
    let jacobian = projected(&images);
    images.iter_mut().for_each(|image| image.component_mul_assign(steps));
    (jacobian, projected(&images) + DMatrix::identity(basis.len(), basis.len()), is_complete)
}

fn eigenvalues(matrix: DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    let schur = matrix.iter().all(|entry| entry.is_finite()).then(|| matrix.try_schur(1e-12, 1000))??;
    Some(schur.complex_eigenvalues().iter().copied().collect())
}

/// What is wrong with a mode whose eigenvalue is `exact`, if a step of `dt` seconds multiplies it by `factor`.
fn judge(exact: Complex<f64>, factor: Complex<f64>, dt: f64) -> Option<StepError> {
    let reach = (factor - 1.0).norm();
    if reach > 1.0 && exact.re < 0.0 {
        return Some(StepError { exact, simulated_growth: None, excess: 2.0 * reach });
    }
    let growth = factor.norm().ln() / dt;
    let tolerated = (TOLERATED_SHARE * exact.re.abs()).max(TOLERATED_PER_RADIAN * exact.im.abs());
    // A mode that dies within a fraction of a cycle is no oscillation that anyone sees.
    let rings = exact.im.abs() > 2.0 * exact.re.abs();
    // Beside a moving bump the basis finds slow modes only roughly, and a step cannot be long beside those.
    let is_quick = exact.im.abs() * dt > 0.02;
    let excess = (growth - exact.re).abs() / tolerated;
    (rings && is_quick && excess > 1.0).then_some(StepError { exact, simulated_growth: Some(growth), excess })
}
