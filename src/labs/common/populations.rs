//! The entries in a simulation's list of populations, for the models that several labs use.

use std::ops::Range;

use nalgebra::Vector3;

use crate::geometry::sphere::{azimuth, elevation};
use crate::labs::{PopulationView, Populations};
use crate::models::frames::Chain;
use crate::models::gain_field::GainField;
use crate::models::nef::Simulator;
use crate::models::population::{Population, Space};

/// A population whose neurons prefer these `directions` in a `space`.
pub fn by_direction<'a>(
    name: impl Into<String>,
    space: Space,
    directions: &'a [Vector3<f64>],
    activity: impl Fn() -> Vec<f64> + 'a,
) -> PopulationView<'a> {
    let count = space.dimensions() - 1;
    let angles = move |index: usize| {
        [azimuth, elevation][..count].iter().map(|angle| angle(&directions[index]).to_degrees()).collect()
    };
    PopulationView::new(name, &[directions.len()], activity)
        .preferring(["azimuth (°)", "elevation (°)"].into_iter().take(count), angles)
}

/// A `population` with its own rates.
pub fn of_model(name: impl Into<String>, population: &Population) -> PopulationView<'_> {
    by_direction(name, population.space(), population.directions(), || population.rates().collect())
}

/// Those `neurons` of a `simulator` that work together. Each prefers a direction among the inputs of its ensemble.
pub fn of_ensembles<'a>(name: &str, simulator: &'a Simulator, neurons: Range<usize>) -> PopulationView<'a> {
    let Range { start, end } = neurons;
    let rates = move || {
        (start..end).filter_map(|index| simulator.neuron(index)).map(|neuron| neuron.rate()).collect()
    };
    let encoder = move |index: usize| {
        simulator.neuron(start + index).map(|neuron| neuron.encoder()).unwrap_or_default()
    };
    PopulationView::new(name, &[end - start], rates)
        .preferring((1..=4).map(|input| format!("encoder {input}")), encoder)
}

/// One population of a chain of translations and rotations.
#[derive(Clone, Copy)]
pub enum ChainPart<'a> {
    /// The input, or a stage's control or result.
    Directions(&'a Population),
    /// One of the two layers of a rotation's gain `field`, which the ring `angle` steers.
    Field { field: &'a GainField, angle: &'a Population, is_output: bool },
}

/// The name of the population that holds the vector after so many `stages`.
pub fn after_stages(stages: usize) -> String {
    if stages == 0 { "input".to_owned() } else { format!("result_{stages}") }
}

/// The name of the population that holds the shift or the angle of the `stage` with this index.
pub fn control_of(stage: usize) -> String {
    format!("control_{}", stage + 1)
}

/// The name of one layer of the gain field of the `stage` with this index.
pub fn field_of(stage: usize, is_output: bool) -> String {
    format!("field_{}{}", stage + 1, if is_output { "_output" } else { "" })
}

/// The populations of a `chain` with their names, in the order of their neurons.
pub fn chain_parts(chain: &Chain) -> Vec<(String, ChainPart<'_>)> {
    let mut parts = vec![(after_stages(0), ChainPart::Directions(chain.input()))];
    for (index, stage) in chain.stages().iter().enumerate() {
        let angle = stage.control();
        parts.push((control_of(index), ChainPart::Directions(angle)));
        let layers = |field| {
            [false, true]
                .map(|is_output| (field_of(index, is_output), ChainPart::Field { field, angle, is_output }))
        };
        parts.extend(stage.field().into_iter().flat_map(layers));
        parts.push((after_stages(index + 1), ChainPart::Directions(stage.result())));
    }
    parts
}

pub fn of_chain(chain: &Chain) -> Populations<'_> {
    let views = chain_parts(chain).into_iter().map(|(name, part)| match part {
        ChainPart::Directions(population) => of_model(name, population),
        ChainPart::Field { field, is_output, .. } => {
            let size = field.size();
            let rate = if is_output { GainField::output_rate } else { GainField::recurrent_rate };
            let rates =
                move || (0..size * size).map(|index| rate(field, index / size, index % size)).collect();
            let angles = move |index: usize| {
                [index / size, index % size].map(|cell| 360.0 * cell as f64 / size as f64).to_vec()
            };
            PopulationView::new(name, &[size, size], rates)
                .preferring(["the vector's azimuth (°)", "angle φ (°)"], angles)
        }
    });
    views.collect()
}
