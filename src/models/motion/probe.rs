//! A loop and a closed surface that test a field against eqs. 5 and 6.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Field, Flux, Loop};

/// The numerical derivatives of A leave integrals of up to this size where the true one is zero.
const NEGLIGIBLE: f64 = 1e-7;

/// A circle and a sphere with the same centre and radius, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Probe {
    pub field: Field,
    pub centre: Vector3<f64>,
    pub radius: f64,
    /// Of the circle about the x axis, in radians.
    pub tilt: f64,
}

impl Probe {
    pub fn path(&self) -> Loop {
        Loop::circle(self.centre, self.radius, self.tilt)
    }
}

/// Of T along a probe's circle, and of R through its sphere.
#[derive(Clone)]
pub(crate) struct Integrals {
    pub along_loop: Arc<[f64]>,
    pub flux: Flux,
}

impl Integrals {
    pub fn of(probe: &Probe) -> Self {
        Self {
            along_loop: probe.path().running_integral(|point| probe.field.cell_at(point).t).into(),
            flux: Flux::through_sphere(probe.centre, probe.radius, |point| probe.field.cell_at(point).r),
        }
    }

    pub fn circulation(&self) -> f64 {
        trusted(self.along_loop[self.along_loop.len() - 1])
    }

    pub fn net_flux(&self) -> f64 {
        trusted(self.flux.net())
    }
}

/// An integral to the seven decimals that can be trusted.
pub(crate) fn trusted(integral: f64) -> f64 {
    (integral / NEGLIGIBLE).round() * NEGLIGIBLE + 0.0
}
