//! The quaternion and dual-quaternion products (Figs. 8 and 9).

use super::{SAMPLES, STEPS_PER_SAMPLE, published_fitting, time_course};
use crate::experiment::papers::{Check, Measure, Outcome, Variant, largest, mean_or_nan, over_seeds};
use crate::models::nef::Mode;
use crate::models::visuomotor::arithmetic::{Arithmetic, PAPER_NEURONS};
use crate::models::visuomotor::operation::{Circuit, Operation};
use crate::models::visuomotor::{Fitting, Wiring};
use crate::{Result, Task};

const SEEDS: u64 = 20;

pub fn product(operation: Operation, variant: Variant, task: &Task) -> Result<Outcome> {
    let operands = operation.test_operands().concat();
    let exact = operation.exact(&operands);
    let course = |wiring: Wiring, fitting: Fitting, seed: u64| -> Result<Vec<Vec<f64>>> {
        let arithmetic = Arithmetic::new(wiring, PAPER_NEURONS, fitting);
        let network = Circuit { operation, arithmetic, range: 1.0 }.describe();
        let mut simulator = network.build(Mode::Spiking, seed, &task.part())?;
        simulator.silence(&vec![variant == Variant::Control; simulator.neuron_count()]);
        simulator.set_inputs(&operands)?;
        let sample = |_| {
            simulator.advance(STEPS_PER_SAMPLE);
            simulator.probes().to_vec()
        };
        Ok((0..SAMPLES).map(sample).collect())
    };
    let courses =
        over_seeds(SEEDS, task, |seed| course(Wiring::Published, published_fitting(variant), seed))?;
    let worst_component = |rows: &Vec<Vec<f64>>| {
        let mean = |k: usize| mean_or_nan(rows[SAMPLES / 2..].iter().map(|row| row[k]));
        largest((0..exact.len()).map(|k| (mean(k) - exact[k]).abs()))
    };
    let error = Measure::over_seeds("error of the worst component", "", courses.iter().map(worst_component));
    let passing = error.values.iter().filter(|error| **error < 0.05).count();
    let tuned = course(Wiring::Tuned, Fitting::usual(Wiring::Tuned), 0)?;
    let figure = |title, rows| time_course(title, "", rows, &exact, &Operation::COMPONENTS);
    Ok(Outcome {
        figures: vec![
            figure("Published wiring", &courses[0]),
            figure("Tuned wiring, for comparison", &tuned),
        ],
        measured: format!(
            "The worst component is off by {}, and by under 0.05 in {passing} of {SEEDS} networks.",
            error.summary()
        ),
        checks: vec![Check::new("Most networks have every component within 0.05", passing >= 15)],
        measures: vec![error],
        reason: String::new(),
    })
}
