//! The values of a circuit's knobs.

use std::sync::Arc;

use super::design::Design;
use crate::Result;
use crate::param::Params;

pub struct Settings {
    pub design: Arc<Design>,
    /// The knobs' values, as formulas get them.
    pub knobs: Vec<f64>,
    /// The same in the knobs' own units.
    pub knob_values: Vec<f64>,
}

/// The knobs' values as formulas get them. The knobs are the first of the `params`.
pub fn knob_values(design: &Design, params: &Params) -> Vec<f64> {
    let values = params.iter().map(|(_, value)| value.as_number().unwrap_or_default());
    design.knobs.iter().zip(values).map(|(knob, value)| knob.in_formulas(value)).collect()
}

impl Settings {
    pub fn read(design: &Arc<Design>, params: &Params) -> Result<Self> {
        let knobs = knob_values(design, params);
        design.circuit.check(&knobs).map_err(|refusal| refusal.error)?;
        let knob_values =
            params.iter().take(knobs.len()).filter_map(|(_, value)| value.as_number()).collect();
        Ok(Self { design: Arc::clone(design), knobs, knob_values })
    }
}
