//! One leaky integrate-and-fire neuron, written plainly: τ dv/dt = J − v, with threshold 1 and reset 0.

/// The membrane's time constant, in seconds.
pub(crate) const TAU_RC: f64 = 0.02;

/// The refractory period, in seconds. The kernel relies on its being exactly one step.
pub(crate) const TAU_REF: f64 = super::STEP;

/// The steady firing rate for a current, in hertz.
pub(crate) fn rate(current: f64) -> f64 {
    if current > 1.0 { 1.0 / (TAU_REF - TAU_RC * (-1.0 / current).ln_1p()) } else { 0.0 }
}

/// The gain and bias with which a neuron starts to fire at `intercept` and reaches `max_rate` at 1.
pub(super) fn gain_and_bias(max_rate: f64, intercept: f64) -> (f64, f64) {
    let max_current = -1.0 / ((TAU_REF - 1.0 / max_rate) / TAU_RC).exp_m1();
    let gain = (max_current - 1.0) / (1.0 - intercept);
    (gain, 1.0 - gain * intercept)
}

/// A membrane that can be advanced by any time up to the refractory period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Membrane {
    pub voltage: f64,
    /// The refractory time that is left, in seconds.
    pub refractory: f64,
}

impl Membrane {
    /// Advances by `dt` seconds of constant current, and says whether the neuron spiked.
    pub fn advance(&mut self, current: f64, dt: f64) -> bool {
        let active = (dt - self.refractory).max(0.0);
        self.refractory = (self.refractory - dt).max(0.0);
        self.voltage = (current + (self.voltage - current) * (-active / TAU_RC).exp()).max(0.0);
        let spiked = self.voltage > 1.0;
        if spiked {
            let since_spike = TAU_RC * ((current - 1.0) / (current - self.voltage)).ln();
            *self = Self { voltage: 0.0, refractory: TAU_REF - since_spike };
        }
        spiked
    }
}
