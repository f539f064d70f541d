//! The gain field, which multiplies two populations to rotate a vector (Sauser & Billard 2005, Fig. 7).

mod column;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Vector2;
use pulp::{Arch, Simd, WithSimd};

use self::column::{Column, LANES, Ring};
use super::attractor::{Coupling, OutputRule, RUNAWAY};
use super::population::Space;

/// Keeps the potentials of a column without input clear of subnormal numbers, which are slow.
const LEAK_FLOOR: f32 = 1e-20;

/// n attractor rings of n neurons, each with an output layer.
///
/// The column that prefers s gets s · v as its homogeneous input, and the angle's population as its
/// vectorial input along r (eq. 20). Neuron (s, r) has the index s n + r in the recurrent layer, and
/// n² more in the output layer.
#[derive(Clone, Debug)]
pub struct GainField {
    size: usize,
    coupling: Coupling,
    rule: OutputRule,
    /// The preferred directions of one ring, padded with zeros to whole SIMD vectors.
    cos: Arc<[f32]>,
    sin: Arc<[f32]>,
    /// 1 or 0 for each recurrent and then each output neuron, padded like the potentials.
    alive: Option<Arc<[f32]>>,
    potentials: Vec<f32>,
    /// Σ f(u) r of each column.
    summed: Vec<[f32; 2]>,
    /// f(r · v_φ / χ) of eq. 17, the same in every column.
    matched: Vec<f32>,
    vector: Vector2<f64>,
}

impl GainField {
    /// A field at rest with `size` by `size` neurons in each layer, for `eta` strictly between 0 and 1.
    pub fn new(size: usize, eta: f64, rule: OutputRule) -> Self {
        let stride = size.next_multiple_of(LANES);
        let ring = |component: fn(f64) -> f64| {
            let value = |index: usize| component(TAU * index as f64 / size as f64) as f32;
            (0..stride).map(|index| if index < size { value(index) } else { 0.0 }).collect()
        };
        Self {
            size,
            coupling: Coupling::new(Space::Ring, eta),
            rule,
            cos: ring(f64::cos),
            sin: ring(f64::sin),
            alive: None,
            potentials: vec![0.0; size * stride],
            summed: vec![[0.0; 2]; size],
            matched: vec![0.0; stride],
            vector: Vector2::zeros(),
        }
    }

    /// Changes η and the output rule, and keeps the activity.
    pub fn tune(&mut self, eta: f64, rule: OutputRule) {
        self.coupling = Coupling::new(Space::Ring, eta);
        self.rule = rule;
    }

    /// The number of columns, and of neurons in a column.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of neurons in both layers.
    pub fn neuron_count(&self) -> usize {
        2 * self.size * self.size
    }

    /// Stops the marked neurons from firing and heals the others, also those past the list's end.
    pub fn silence(&mut self, silenced: &[bool]) {
        let silenced = &silenced[..silenced.len().min(self.neuron_count())];
        self.alive = silenced.contains(&true).then(|| {
            let mut alive = vec![1.0; 2 * self.potentials.len()];
            for (index, _) in silenced.iter().enumerate().filter(|(_, silenced)| **silenced) {
                alive[self.slot(index / self.size, index % self.size)] = 0.0;
            }
            alive.into()
        });
    }

    /// Advances every column by `dt_over_tau`, and gives what eq. 23 delivers to the next population:
    /// `vector` turned back by the direction of `angle`, whose length is β_φ.
    pub fn step(&mut self, vector: Vector2<f64>, angle: Vector2<f64>, dt_over_tau: f64) -> Vector2<f64> {
        self.vector = vector;
        let matched = (angle / self.coupling.chi()).cast::<f32>();
        for (value, (cos, sin)) in self.matched.iter_mut().zip(self.cos.iter().zip(self.sin.iter())) {
            *value = (matched.x * cos + matched.y * sin).max(0.0);
        }
        Arch::new().dispatch(Step { field: self, angle, share: -(-dt_over_tau).exp_m1() })
    }

    /// The rate of the recurrent neuron that prefers direction `r` of the angle in column `s`.
    pub fn recurrent_rate(&self, s: usize, r: usize) -> f64 {
        f64::from(self.potentials[self.slot(s, r)].max(0.0) * self.alive_at(s, r))
    }

    /// The rate of the output neuron that prefers direction `r` of the angle in column `s` (eq. 21).
    pub fn output_rate(&self, s: usize, r: usize) -> f64 {
        let inhibition = self.rule.inhibition(self.uniform_input(s)) + f64::from(self.matched[r]);
        let rate = (self.coupling.eta() * (self.recurrent_rate(s, r) - inhibition)).max(0.0);
        rate * f64::from(self.alive_at(self.size + s, r))
    }

    fn slot(&self, column: usize, r: usize) -> usize {
        column * self.cos.len() + r
    }

    fn alive_at(&self, column: usize, r: usize) -> f32 {
        self.alive.as_ref().map_or(1.0, |alive| alive[self.slot(column, r)])
    }

    pub(crate) fn uniform_input(&self, s: usize) -> f64 {
        f64::from(self.cos[s]) * self.vector.x + f64::from(self.sin[s]) * self.vector.y
    }
}

struct Step<'a> {
    field: &'a mut GainField,
    angle: Vector2<f64>,
    share: f64,
}

impl WithSimd for Step<'_> {
    type Output = Vector2<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vector2<f64> {
        let Self { field, angle, share } = self;
        let stride = field.cos.len();
        let layer = field.potentials.len();
        let weight = TAU / field.size as f64;
        let lateral = field.coupling.gamma() * weight;
        let mut x = 0.0;
        let mut y = 0.0;
        for s in 0..field.size {
            let uniform = field.uniform_input(s);
            let summed = field.summed[s];
            let start = s * stride;
            let column = Column {
                kept: (1.0 - share) as f32,
                uniform: (share * uniform) as f32 + LEAK_FLOOR,
                pull: [
                    (share * (angle.x + (lateral * f64::from(summed[0])).clamp(-RUNAWAY, RUNAWAY))) as f32,
                    (share * (angle.y + (lateral * f64::from(summed[1])).clamp(-RUNAWAY, RUNAWAY))) as f32,
                ],
                inhibition: field.rule.inhibition(uniform) as f32,
            };
            let ring = Ring { cos: &field.cos, sin: &field.sin, matched: &field.matched };
            let potentials = &mut field.potentials[start..start + stride];
            let sums = match &field.alive {
                None => column.step::<S, false>(simd, &ring, potentials, [&field.cos; 2]),
                Some(alive) => {
                    let alive =
                        [&alive[start..start + stride], &alive[layer + start..layer + start + stride]];
                    column.step::<S, true>(simd, &ring, potentials, alive)
                }
            };
            field.summed[s] = sums.recurrent;
            // The complex quotient s / r. Eq. 22 prints r / s, which gives the mirror image.
            let cos = field.cos[s];
            let sin = field.sin[s];
            let [along, across] = sums.output;
            x += f64::from(cos * along + sin * across);
            y += f64::from(sin * along - cos * across);
        }
        Vector2::new(x, y) * field.coupling.eta() * (weight / Space::Ring.kappa_zero()).powi(2)
    }
}
