//! One ensemble of spiking neurons, and the arithmetic that is built from it (DeWolf 2009).

mod figures;
pub(super) mod spiking;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use self::spiking::Raster;
use super::common::Trace;
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Ink, Page};
use crate::models::nef::lif::Membrane;
use crate::models::nef::{MOST_NEURONS, STEP, Simulator, in_pool};
use crate::models::visuomotor::Wiring;
use crate::models::visuomotor::arithmetic::Arithmetic;
use crate::models::visuomotor::operation::{Circuit, Operation};
use crate::param::{Param, Params};
use crate::{Error, Result, Task};

const SETTLING_STEPS: u64 = 1000;
const VOLTAGE_STEPS: usize = 20;

pub fn lab() -> Lab {
    let readouts = [
        Readout::new("output", "decoded", "The result, decoded from the neurons and filtered at 50 ms.")
            .list(8)
            .ink(Ink::Network),
        Readout::new("exact", "exact", "The result without neurons.").list(8).ink(Ink::Exact),
        Readout::new("error", "error", "The distance between the decoded and the exact result."),
    ];
    Lab {
        name: "ensemble",
        title: "Spiking ensembles",
        paper: spiking::PAPER,
        dt: STEP,
        params: params(),
        readouts: readouts.into_iter().chain(spiking::neuron_readouts()).collect(),
        guide: Guide {
            about: "Each neuron turns a value x into a current, and spikes when its voltage reaches 1. A weighted sum of the filtered spikes gives back x, or any function of it.",
            equations: &[
                "J_{i} = α_{i} e_{i}·x + b_{i}",
                "τ dv_{i}/dt = J_{i} − v_{i}",
                "f(x) ≈ Σ d_{i} a_{i}(x)",
            ],
            things_to_try: &[
                "Take the neurons down to 8.",
                "Push a beyond the range.",
                "Multiply two small numbers in the published wiring.",
            ],
        },
        check,
        build,
    }
}

fn params() -> Vec<Param> {
    const FUNCTIONS: &[&str] =
        &["identity", "sqrt", "sin", "cos", "product", "triple-product", "quaternion", "dual-quaternion"];
    let operand = |name| Param::vector(name, name, &[0.5], -100.0..=100.0).lengths(0..=8).slider(-1.5..=1.5);
    vec![
        Param::choice("function", "function", FUNCTIONS)
            .help("What is decoded. sqrt takes the absolute value, and sin and cos take radians.")
            .structural(),
        Param::choice("mode", "mode", &["spiking", "rate", "direct"])
            .help("Neurons that spike, neurons that give steady rates, or the exact function with no neurons.")
            .structural(),
        spiking::wiring_param(),
        spiking::neurons_param("neurons per ensemble").when(|params| !params.is("mode", "direct")),
        operand("a")
            .help("The first operand: 1 number, 2 for a triple product, 4 for a quaternion or 8 for a dual one.")
            .default_from(|params| operation(params).test_operands()[0].to_vec().into()),
        operand("b")
            .help("The second operand. A triple product takes whichever of its three factors a lacks.")
            .default_from(|params| operation(params).test_operands()[1].to_vec().into())
            .when(|params| operation(params).input_count() > 1),
        Param::number("range", "range", 1.0, 0.01..=100.0)
            .help("The largest operand that the tuned wiring is built for. The published one has 1.")
            .default_from(|params| {
                if matches!(operation(params), Operation::Sin | Operation::Cos) { PI } else { 1.0 }.into()
            })
            .logarithmic()
            .structural()
            .folded()
            .when(|params| params.is("wiring", "tuned") && !params.is("mode", "direct")),
        Param::integer("neuron", "watched neuron", 0, 0..=MOST_NEURONS)
            .help("The neuron whose voltage and ensemble are shown. Past the last one, the count starts again.")
            .slider(0.0..=349.0)
            .folded()
            .when(|params| !params.is("mode", "direct")),
    ]
}

fn operation(params: &Params) -> Operation {
    match params.text("function") {
        "identity" => Operation::Identity,
        "sqrt" => Operation::Sqrt,
        "sin" => Operation::Sin,
        "cos" => Operation::Cos,
        "product" => Operation::Product,
        "triple-product" => Operation::TripleProduct,
        "quaternion" => Operation::Quaternion,
        _ => Operation::DualQuaternion,
    }
}

/// a and then as much of b as the function takes.
fn operands(params: &Params) -> Vec<f64> {
    params.numbers("a").into_iter().chain(params.numbers("b")).take(operation(params).input_count()).collect()
}

fn check(params: &Params) -> Result<()> {
    let (operation, [a, b]) = (operation(params), ["a", "b"].map(|name| params.numbers(name).len()));
    if operation == Operation::TripleProduct {
        let message =
            || format!("a and b must hold 3 numbers together for function = triple-product, not {}", a + b);
        return if a == 3 || a + b == 3 { Ok(()) } else { Err(Error::input(message())) };
    }
    for ((name, given), needed) in
        [("a", a), ("b", b)].into_iter().zip(operation.test_operands().map(<[f64]>::len))
    {
        if needed > 0 && given != needed {
            let (function, plural) = (params.text("function"), if needed > 1 { "s" } else { "" });
            return Err(Error::input(format!(
                "{name} must be a list of {needed} number{plural} for function = {function}, not {given}"
            )));
        }
    }
    Ok(())
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let arithmetic = Arithmetic { wiring: spiking::wiring(params), neurons: params.count("neurons") };
    let range = if arithmetic.wiring == Wiring::Tuned { params.number("range") } else { 1.0 };
    let circuit = Circuit { operation: operation(params), arithmetic, range };
    let simulator = circuit.describe().build(spiking::mode(params), seed, task)?;
    let mut bench = Bench {
        circuit,
        seed,
        raster: Raster::new(&simulator, 0..simulator.neuron_count()),
        simulator,
        exact: Vec::new(),
        watched: 0,
        voltages: VecDeque::new(),
        trace: Trace::new(2.0, 250, STEP),
        scaling: Arc::default(),
        unsettled: 0,
    };
    bench.apply(params);
    bench.simulator.settle_if_direct();
    Ok(Box::new(bench))
}

#[derive(Clone)]
struct Bench {
    circuit: Circuit,
    seed: u64,
    simulator: Simulator,
    exact: Vec<f64>,
    watched: usize,
    /// For each recent step, the watched membrane before it and the current during it.
    voltages: VecDeque<(Membrane, f64)>,
    raster: Raster,
    /// The decoded components, then the exact ones.
    trace: Trace,
    /// Error against neuron count, worked out when it is first shown.
    scaling: Arc<OnceLock<Option<[Vec<f64>; 2]>>>,
    unsettled: u64,
}

impl Bench {
    fn step(&mut self) {
        let before = self.simulator.neuron(self.watched).and_then(|neuron| neuron.membrane());
        self.simulator.advance(1);
        if let Some((before, neuron)) = before.zip(self.simulator.neuron(self.watched)) {
            if self.voltages.len() == VOLTAGE_STEPS {
                self.voltages.pop_front();
            }
            self.voltages.push_back((before, neuron.current()));
            self.raster.record(&self.simulator);
        }
        self.trace.record(|| self.simulator.probes().iter().chain(&self.exact).copied());
    }
}

impl Simulation for Bench {
    fn apply(&mut self, params: &Params) {
        let operands = operands(params);
        self.simulator.set_inputs(&operands).expect("check has counted the operands");
        self.exact = self.circuit.operation.exact(&operands);
        let watched = params.count("neuron") % self.neuron_count().max(1);
        if std::mem::replace(&mut self.watched, watched) != watched {
            self.voltages.clear();
        }
        self.unsettled = SETTLING_STEPS;
    }

    fn advance(&mut self, steps: u64) {
        in_pool(self.neuron_count(), || (0..steps).for_each(|_| self.step()));
        self.unsettled = self.unsettled.saturating_sub(steps);
    }

    fn steps_to_settle(&self) -> u64 {
        self.unsettled
    }

    fn readouts(&self) -> Readings {
        let output = self.simulator.probes();
        let squares: f64 =
            output.iter().zip(&self.exact).map(|(output, exact)| (output - exact).powi(2)).sum();
        vec![
            ("output", output.to_vec().into()),
            ("exact", self.exact.clone().into()),
            ("error", squares.sqrt().into()),
            ("neuron_count", self.neuron_count().into()),
            ("spike_rate", self.simulator.mean_rate().into()),
        ]
    }

    fn pages(&self) -> Vec<Page> {
        let accuracy = Page::new("Accuracy", &["function scaling"]);
        match self.simulator.neuron(0).map(|neuron| neuron.membrane()) {
            None => vec![Page::new("Output", &["output"])],
            Some(None) => vec![Page::new("Neurons", &["tuning raster", "output output"]), accuracy],
            Some(Some(_)) => vec![
                Page::new("Neurons", &["tuning raster", "output voltage"]),
                Page::new("Output", &["output"]),
                accuracy,
            ],
        }
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        let watched = self.simulator.neuron(self.watched);
        match name {
            "output" => Some(self.output_figure()),
            "tuning" => Some(self.tuning_figure(&watched?)),
            "raster" => Some(self.raster.figure("", &self.simulator)),
            "voltage" => Some(self.voltage_figure()),
            "function" => Some(self.function_figure(&watched?)),
            "scaling" => self.scaling_figure(),
            _ => None,
        }
    }

    fn neuron_count(&self) -> usize {
        self.simulator.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.simulator.silence(silenced);
        self.unsettled = SETTLING_STEPS;
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        Some(spiking::inspect(&self.simulator.neuron(neuron)?))
    }

    fn memory(&self) -> Memory {
        spiking::memory(self.simulator.bytes())
    }

    fn warnings(&self) -> Vec<String> {
        match self.simulator.overdriven(0..self.neuron_count()) {
            0 => Vec::new(),
            1 => vec!["A signal is beyond its ensemble's range, so it decodes poorly.".to_owned()],
            count => {
                vec![format!("Signals are beyond the range of {count} ensembles, so they decode poorly.")]
            }
        }
    }
}
