//! The ensemble lab's parameters.

use std::f64::consts::PI;

use crate::labs::LabSettings;
use crate::labs::common::spiking::{self, NEURONS, WIRING};
use crate::models::nef::{MOST_NEURONS, Mode};
use crate::models::visuomotor::Wiring;
use crate::models::visuomotor::arithmetic::Arithmetic;
use crate::models::visuomotor::operation::{Circuit, Operation};
use crate::param::{Choice, Key, Param, Params, choices};
use crate::{Error, Result};

const FUNCTION: Key<Operation> = Key::new("function");
const MODE: Key<Mode> = Key::new("mode");
const A: Key<Vec<f64>> = Key::new("a");
const B: Key<Vec<f64>> = Key::new("b");
const RANGE: Key<f64> = Key::new("range");
const WATCHED: Key<usize> = Key::new("neuron");

choices!(Mode { Spiking => "spiking", Rate => "rate", Direct => "direct" });
choices!(Operation {
    Identity => "identity",
    Sqrt => "sqrt",
    Sin => "sin",
    Cos => "cos",
    Product => "product",
    TripleProduct => "triple-product",
    Quaternion => "quaternion",
    DualQuaternion => "dual-quaternion",
});

pub fn declarations() -> Vec<Param> {
    let operand =
        |key: Key<Vec<f64>>| key.numbers(key.name(), &[0.5], 0..=8, -100.0..=100.0).slider(-1.5..=1.5);
    vec![
        FUNCTION
            .choice("function")
            .worded(&[("sqrt", "square root"), ("sin", "sine"), ("cos", "cosine")])
            .help("What is decoded. sqrt takes the absolute value, and sin and cos take radians.")
            .structural()
            .into(),
        MODE.choice("mode")
            .help(
                "Neurons that spike, neurons that give steady rates, or the exact function with \
                 no neurons.",
            )
            .structural()
            .into(),
        spiking::wiring_param().into(),
        spiking::sum_range_param().when(has_sums).into(),
        spiking::regularization_param().when(has_neurons).into(),
        spiking::neurons_param("neurons per ensemble").when(has_neurons).into(),
        operand(A)
            .help(
                "The first operand: 1 number, 2 for a triple product, 4 for a quaternion or 8 for \
                 a dual one.",
            )
            .default_from(|params| params.get(FUNCTION).test_operands()[0].to_vec())
            .into(),
        operand(B)
            .help("The second operand. A triple product takes whichever of its three factors a lacks.")
            .default_from(|params| params.get(FUNCTION).test_operands()[1].to_vec())
            .when(|params| params.get(FUNCTION).input_count() > 1)
            .into(),
        RANGE
            .number("range", 1.0, 0.01..=100.0)
            .help("The largest operand that the tuned wiring is built for. The published one has 1.")
            .default_from(|params| {
                if matches!(params.get(FUNCTION), Operation::Sin | Operation::Cos) { PI } else { 1.0 }
            })
            .logarithmic()
            .structural()
            .folded()
            .when(|params| params.get(WIRING) == Wiring::Tuned && has_neurons(params))
            .into(),
        WATCHED
            .integer("watched neuron", 0, 0..=MOST_NEURONS)
            .help(
                "The neuron whose voltage and ensemble are shown. Past the last one, the count \
                 starts again.",
            )
            .slider(0.0..=349.0)
            .folded()
            .when(has_neurons)
            .into(),
    ]
}

fn has_neurons(params: &Params) -> bool {
    params.get(MODE) != Mode::Direct
}

fn has_sums(params: &Params) -> bool {
    let adds = matches!(params.get(FUNCTION), Operation::Quaternion | Operation::DualQuaternion);
    adds && spiking::is_published(params) && has_neurons(params)
}

pub struct Settings {
    pub circuit: Circuit,
    pub mode: Mode,
    /// a, and then as much of b as the function takes.
    pub operands: Vec<f64>,
    /// The watched neuron's index, which may lie past the last one.
    pub watched: usize,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let operation = params.get(FUNCTION);
        let a = params.get(A);
        let b = params.get(B);
        check_lengths(operation, a.len(), b.len())?;
        let arithmetic = Arithmetic {
            wiring: params.get(WIRING),
            neurons: params.get(NEURONS),
            fitting: spiking::fitting(params),
        };
        let range = match arithmetic.wiring {
            Wiring::Tuned => params.get(RANGE),
            Wiring::Published => 1.0,
        };
        Ok(Self {
            circuit: Circuit { operation, arithmetic, range },
            mode: params.get(MODE),
            operands: a.into_iter().chain(b).take(operation.input_count()).collect(),
            watched: params.get(WATCHED),
        })
    }
}

fn check_lengths(operation: Operation, a: usize, b: usize) -> Result<()> {
    let function = operation.name();
    if operation == Operation::TripleProduct {
        let together = a + b;
        if a == 3 || together == 3 {
            return Ok(());
        }
        return Err(Error::input(format!(
            "{A} and {B} must hold 3 numbers together for {FUNCTION} = {function}, not {together}"
        )));
    }
    let lengths = operation.test_operands().map(<[f64]>::len);
    for (key, given, needed) in [(A, a, lengths[0]), (B, b, lengths[1])] {
        if needed > 0 && given != needed {
            let plural = if needed > 1 { "s" } else { "" };
            return Err(Error::input(format!(
                "{key} must be a list of {needed} number{plural} for {FUNCTION} = {function}, not \
                 {given}"
            )));
        }
    }
    Ok(())
}
