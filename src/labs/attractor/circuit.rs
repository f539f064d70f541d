//! The attractor lab's settings, written as a circuit.

use super::params::Settings;
use crate::geometry::sphere::azimuth;
use crate::labs::common::sauser::LayoutKind;
use crate::labs::{LESION, LESION_FRACTION, LabSettings};
use crate::models::attractor::{Coupling, OutputRule};
use crate::models::lesion::Lesion;
use crate::models::population::{Space, Weighting};
use crate::param::Params;
use crate::{Error, Result, Value};

/// The knobs of every such circuit. The lab's declarations give their labels, units and ranges.
const KNOBS: [&str; 6] = ["eta", "h", "beta_v", "azimuth", "noise", "tau"];

/// The line that declares the lab's parameter of this `name` as a knob, with its present value.
fn knob_line(params: &Params, name: &str) -> Result<String> {
    let param = params.declaration(name)?;
    let value = params.value(name).as_number().unwrap_or_default();
    let span = param.span().unwrap_or(value..=value);
    let unit = if param.unit.is_empty() { String::new() } else { format!(", unit = \"{}\"", param.unit) };
    let (min, max) = (span.start().min(value), span.end().max(value));
    Ok(format!(
        "{name} = {{ value = {value}, min = {min}, max = {max}{unit}, label = \"{}\" }}\n",
        param.label
    ))
}

/// The formula for r · v with the unit vector v at an `azimuth`, and on a sphere at an `elevation` if it has one.
fn cosine_to(space: Space, azimuth: &str, elevation: Option<&str>) -> String {
    match (space, elevation) {
        (Space::Ring, _) => format!("cos(x - {azimuth})"),
        (Space::Sphere, None) => format!("cos(y) * cos(x - {azimuth})"),
        (Space::Sphere, Some(up)) => {
            format!("(cos(y) * cos({up}) * cos(x - {azimuth}) + sin(y) * sin({up}))")
        }
    }
}

/// The lesion by the circuit's indices. Its ring starts at −180°, and the lab's at 0°.
fn lesion(params: &Params, settings: &Settings, seed: u64) -> Vec<usize> {
    let size = settings.placement.count;
    let shift = if settings.placement.space == Space::Ring { size / 2 } else { 0 };
    let silenced = Lesion::drawn(2 * size, params.get(LESION_FRACTION), &params.get(LESION), seed);
    (0..2 * size)
        .filter(|neuron| silenced[*neuron])
        .map(|neuron| neuron / size * size + (neuron + shift) % size)
        .collect()
}

/// The scene file of a circuit with the lab's two layers. The output layer, which in the lab follows at once, has the time
/// constant of the first.
pub fn write(params: &Params, seed: u64) -> Result<String> {
    let settings = Settings::read(params)?;
    let placement = settings.placement;
    if placement.layout != LayoutKind::Even || placement.weighting != Weighting::Equal {
        return Err(Error::input(
            "A circuit's neurons lie evenly and count equally. Choose the even layout and equal weighting first.",
        ));
    }
    let space = placement.space;
    let is_sphere = space == Space::Sphere;
    let mut knobs = KNOBS.to_vec();
    let mut vector = format!("beta_v * {}", cosine_to(space, "azimuth", Some("elevation")));
    knobs.extend(is_sphere.then_some("elevation"));
    if settings.second_input != nalgebra::Vector3::zeros() {
        knobs.extend(["second", "second_azimuth"]);
        vector += &format!(" + second * {}", cosine_to(space, "second_azimuth", None));
    }
    let turns = settings.turn != 0.0;
    knobs.extend(["turn", "turn_gain"].into_iter().filter(|_| turns));
    if settings.landmark > 0.0 {
        knobs.push("landmark");
        vector += &format!(
            " + landmark * {}",
            cosine_to(space, if turns { "azimuth - turn * t" } else { "azimuth" }, None)
        );
    }

    // κ(η, 1) and κ₀ of the paper's Table 1, and the size of the space, over which a connection takes its mean.
    let (kappa, kappa_zero, measure) = match space {
        Space::Ring => ("(eta * sqrt(1 - eta^2) + acos(-eta))", "pi / 2", "2 * pi"),
        Space::Sphere => ("(pi / 3 * (2 + 3 * eta - eta^3))", "2 * pi / 3", "4 * pi"),
    };
    let turning = format!(
        "\n# The turn. This leads the bump by as much as it must, for a step of dt to move it by turn * dt.\n[[connections]]\n\
         from = \"bump\"\nto = \"bump\"\n\
         weight = \"{measure} / {kappa} * {}(cos(dx - turn_gain * turn * dt) - cos(dx)) / (1 - exp(-dt / tau))\"\n",
        if is_sphere { "cos(y) * cos(y0) * " } else { "" }
    );
    // The lab's own start: a whole bump where a turn or noise would disturb its growth, and otherwise a tiny one.
    let drive = settings.drive(azimuth(&settings.direction));
    let (baseline, amplitude) = match settings.is_perturbed() {
        true => {
            ("h + ", Coupling::new(space, settings.eta).steady_amplitude(drive.uniform, drive.vector.norm()))
        }
        false => ("", 1e-3),
    };
    let inhibition = if settings.rule == OutputRule::Corrected { "max(h, 0)" } else { "h" };
    let layer = format!(
        "space = \"{}\"\nneurons = {}\ntau = \"tau\"",
        if is_sphere { "sphere" } else { "ring" },
        placement.count
    );
    Ok(format!(
        "format = 2\nlab = \"circuit\"\ntitle = \"The attractor lab as a circuit\"\nseed = {seed}\n\n[knobs]\n{}\n\
         [groups.bump]\n{layer}\ninput = \"h + {vector}\"\nstart = \"{baseline}{amplitude} * {}\"\nnoise = \"noise\"\n\n\
         [groups.output]\n{layer}\ninput = \"eta * (bump - {inhibition} - max(({vector}) / (1 - {kappa_zero} / {kappa}), 0))\"\n\n\
         [[connections]]\nfrom = \"bump\"\nto = \"bump\"\nweight = \"{measure} / {kappa} * cos(d)\"\n{}\n\
         [params]\nlesion = {}\n",
        knobs.iter().map(|name| knob_line(params, name)).collect::<Result<String>>()?,
        cosine_to(space, "azimuth", Some("elevation")),
        if turns { &turning } else { "" },
        Value::from(lesion(params, &settings, seed)),
    ))
}
