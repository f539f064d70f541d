//! The motion lab's parameters, readouts and guide.

use super::settings::Topic;
use crate::figure::Ink;
use crate::labs::{Guide, Readout};
use crate::models::motion::{Firing, Recording};
use crate::param::{Param, Params};
use crate::{Error, Result};

/// Neurons times trials. This many take about half a minute.
const MOST_COUNTS: usize = 200_000_000;

fn has_population(params: &Params) -> bool {
    matches!(Topic::of(params), Topic::Population | Topic::Conjugate)
}

fn has_cell(params: &Params) -> bool {
    matches!(Topic::of(params), Topic::Population | Topic::Cell | Topic::Oscillation)
}

fn oscillates_by(params: &Params, movement: &str) -> bool {
    Topic::of(params) == Topic::Oscillation && params.is("movement", movement)
}

pub fn params() -> Vec<Param> {
    let topic = Param::choice("topic", "topic", &Topic::NAMES).help("Which part of the paper is shown.");
    [vec![topic], population_params(), cell_params(), oscillation_params(), field_params(), firing_params()]
        .concat()
}

fn population_params() -> Vec<Param> {
    let decodes = |params: &Params| Topic::of(params) == Topic::Population;
    let tracks = |params: &Params| Topic::of(params) == Topic::Conjugate;
    vec![
        Param::vector("u", "translation", &[0.5, 0.0, 0.2], -20.0..=20.0)
            .symbol("U")
            .unit("m/s")
            .help("The velocity that the object has at the origin. Its point at r moves at U + Ω × r.")
            .slider(-2.0..=2.0)
            .when(has_population),
        Param::vector("omega", "rotation", &[0.0, 0.0, 1.0], -20.0..=20.0)
            .symbol("Ω")
            .unit("rad/s")
            .help("The object's angular velocity, which points along its rotation axis.")
            .slider(-2.0..=2.0)
            .when(has_population),
        Param::integer("neurons", "motion cells", 1000, 6..=200_000)
            .symbol("N")
            .help("The number of motion-tuned cells. The 2000 view-tuned cells are numbered after them.")
            .slider(6.0..=10_000.0)
            .logarithmic()
            .structural()
            .when(has_population),
        Param::choice("arrangement", "T and R", &["random", "balanced", "detectors"])
            .help("Balanced cells meet the conditions of eq. 18, random ones do on average, and local detectors beside the origin do not.")
            .structural()
            .when(has_population),
        Param::number("window", "counting window", 0.1, 0.001..=100.0)
            .symbol("τ")
            .unit("s")
            .help("How long spikes are counted for one estimate.")
            .slider(0.01..=10.0)
            .logarithmic()
            .when(decodes),
        Param::integer("trials", "trials", 1000, 1..=1_000_000)
            .help("How many windows are decoded to measure the errors.")
            .slider(10.0..=10_000.0)
            .logarithmic()
            .folded()
            .when(decodes),
        Param::choice("sight", "the view is", &["blinking", "visible", "hidden"])
            .help("Whether the view cells see the object. Blinking shows it for 1 s and hides it for 3 s. The motion cells always respond.")
            .when(tracks),
        Param::flag("coupled", "motion moves the bump", true)
            .help("Whether the rotation decoded from the motion cells reaches the view cells.")
            .when(tracks),
    ]
}

fn cell_params() -> Vec<Param> {
    let free = |params: &Params| has_cell(params) && params.is("cell", "free");
    let built = |params: &Params| has_cell(params) && !params.is("cell", "free");
    let vector = |name, label, default: [f64; 3]| {
        Param::vector(name, label, &default, -100.0..=100.0).slider(-1.5..=1.5)
    };
    vec![
        Param::choice("cell", "inspected cell", &["free", "detector", "detector-pair"])
            .help(
                "A cell with any T and R, one local motion detector (eq. 10), or two opposite ones (eq. 11).",
            )
            .when(has_cell),
        vector("cell_t", "preferred direction", [0.0, 0.0, 1.0])
            .symbol("T")
            .help("The translation that the inspected cell prefers.")
            .when(free),
        vector("cell_r", "preferred axis", [0.0, 0.6, 0.5])
            .symbol("R")
            .unit("m")
            .help("The rotation about the origin that the inspected cell prefers.")
            .when(free),
        vector("detector_direction", "detector direction", [0.0, 0.0, 0.7])
            .symbol("p")
            .help("The local velocity that the first detector prefers. The second prefers its opposite.")
            .when(built),
        vector("detector_point", "detector point", [0.8, 0.0, 0.0])
            .symbol("r_{1}")
            .unit("m")
            .help("The object's point that the first detector watches.")
            .when(built),
        vector("second_point", "second point", [-0.6, 0.0, 0.0])
            .symbol("r_{2}")
            .unit("m")
            .help("The object's point that the second detector watches.")
            .when(|params| has_cell(params) && params.is("cell", "detector-pair")),
        vector("reference", "reference point", [0.5, 0.0, 0.0])
            .symbol("C")
            .unit("m")
            .help("The point that rotation axes pass through. About it the cell prefers R′ = R + T × C.")
            .folded()
            .when(|params| has_cell(params) && !oscillates_by(params, "translation")),
    ]
}

fn oscillation_params() -> Vec<Param> {
    let oscillates = |params: &Params| Topic::of(params) == Topic::Oscillation;
    vec![
        Param::choice("movement", "oscillate by", &["rotation", "translation"])
            .help("Rocking the object finds R′, and sliding it finds T.")
            .when(oscillates),
        Param::number("frequency", "frequency", 1.0, 0.1..=10.0)
            .symbol("F")
            .unit("Hz")
            .help("Cycles per second. The modulation of the rate grows in proportion.")
            .logarithmic()
            .when(oscillates),
        Param::integer("cycles", "cycles per axis", 200, 1..=10_000)
            .help(
                "How many cycles are recorded about each axis. They are recorded faster than they are shown.",
            )
            .logarithmic()
            .when(oscillates),
        Param::integer("shown_axis", "axis shown", 1, 1..=Recording::AXES)
            .help("Which of the tested axes the scene and the histogram show.")
            .when(oscillates),
        Param::number("swing", "swing", 15.0, 0.1..=45.0)
            .unit("°")
            .help("How far the object turns to either side.")
            .folded()
            .when(|params| oscillates_by(params, "rotation")),
        Param::number("slide", "slide", 0.25, 0.001..=1.0)
            .unit("m")
            .help("How far the object moves to either side.")
            .folded()
            .when(|params| oscillates_by(params, "translation")),
    ]
}

fn field_params() -> Vec<Param> {
    let probes = |params: &Params| Topic::of(params) == Topic::Fields;
    vec![
        Param::choice("field", "field", &["sum", "product", "circular"])
            .help("A is the sum or the product of two features of the object. The circular field comes from no A.")
            .when(probes),
        Param::vector("centre", "centre", &[0.3, 0.5, 0.2], -2.0..=2.0)
            .unit("m")
            .help("The centre of the loop and of the closed surface.")
            .when(probes),
        Param::number("radius", "radius", 0.7, 0.05..=1.5)
            .unit("m")
            .help("The radius of the loop and of the closed surface.")
            .when(probes),
        Param::number("tilt", "tilt of the loop", 0.0, -90.0..=90.0)
            .unit("°")
            .help("Tips the loop about the x axis.")
            .when(probes),
    ]
}

fn firing_params() -> Vec<Param> {
    /// The speed and the firing that suit a topic.
    fn usual(params: &Params) -> (f64, Firing) {
        match Topic::of(params) {
            Topic::MotorCortex => (0.2, Firing { baseline: 30.0, gain: 100.0 }),
            Topic::PlaceCells => (0.5, Firing { baseline: 2.0, gain: 40.0 }),
            _ => (3.0, Firing::default()),
        }
    }
    let fires = |params: &Params| Topic::of(params) != Topic::Fields;
    vec![
        Param::number("speed", "test speed", 3.0, 0.01..=20.0)
            .unit("m/s")
            .help("The speed of the hand, of the animal, or of the stimulus that tests the inspected cell. Test rotations turn at as many rad/s.")
            .logarithmic()
            .default_from(|params| usual(params).0.into())
            .when(|params| !matches!(Topic::of(params), Topic::Oscillation | Topic::Fields | Topic::Conjugate)),
        Param::number("baseline", "baseline rate", Firing::default().baseline, 0.0..=500.0)
            .symbol("f_{0}")
            .unit("Hz")
            .help("The rate while nothing moves. Lower it, and the troughs of the cosine are cut off at zero.")
            .slider(0.0..=100.0)
            .default_from(|params| usual(params).1.baseline.into())
            .when(fires),
        Param::number("gain", "gain", Firing::default().gain, 0.1..=1000.0)
            .unit("Hz per m/s")
            .help("The change in rate for each unit of T·U + R·Ω.")
            .logarithmic()
            .default_from(|params| usual(params).1.gain.into())
            .folded()
            .when(fires),
    ]
}

pub fn check(params: &Params) -> Result<()> {
    let (neurons, trials) = (params.count("neurons"), params.count("trials"));
    if trials > MOST_COUNTS / neurons {
        let most = MOST_COUNTS / neurons;
        return Err(Error::input(format!(
            "trials must be at most {most} for {neurons} neurons, not {trials}"
        )));
    }
    Ok(())
}

pub fn readouts() -> Vec<Readout> {
    let error = |name, label, help| Readout::new(name, label, help).undefined("no trial yet");
    vec![
        error(
            "rmse_vector",
            "vector error",
            "The population vector's RMS error, averaged over the six components of U (m/s) and Ω (rad/s).",
        )
        .ink(super::VECTOR_INK),
        error("rmse_likelihood", "likelihood error", "The same for maximum likelihood.").ink(Ink::Network),
        Readout::new(
            "cramer_rao",
            "Cramér-Rao bound",
            "The least such error that an unbiased decoder can have.",
        )
        .ink(Ink::Exact)
        .undefined("no bound"),
        Readout::new("trials_done", "trials", "How many trials these errors rest on so far.").hidden(),
        Readout::new(
            "clipped",
            "cut off at 0 Hz",
            "The share of the motion cells that eq. 4 would take below zero.",
        )
        .percent(),
        Readout::new(
            "central_point",
            "central point",
            "The point of the inspected cell's central axis nearest the origin.",
        )
        .list(3)
        .unit("m")
        .undefined("no central axis"),
        Readout::new(
            "shifted_axis",
            "R′ about C",
            "The inspected cell's preferred axis about the reference point (eq. 7).",
        )
        .list(3)
        .unit("m"),
        Readout::new(
            "axis_angle",
            "angle of R′ to T",
            "The angle between the lines of R′ and T, which is zero on the central axis.",
        )
        .unit("°")
        .undefined("none"),
        Readout::new(
            "recovered",
            "recovered from spikes",
            "R′ or T, as the oscillation experiment finds it.",
        )
        .list(3)
        .ink(Ink::Network)
        .undefined("no cycle yet"),
        Readout::new(
            "recovery_error",
            "angle error",
            "The angle between the recovered and the true preference.",
        )
        .unit("°")
        .undefined("none"),
        Readout::new(
            "circulation",
            "integral round the loop",
            "The integral of eq. 5, or of eq. 14 for motor cortex.",
        ),
        Readout::new("flux", "net flux of R", "The integral of eq. 6."),
        Readout::new(
            "view_error",
            "view error",
            "The angle between the object's orientation and the one decoded from the view cells.",
        )
        .unit("°")
        .ink(Ink::Network)
        .undefined("no bump"),
        Readout::new("view_hidden", "view hidden", "Whether the object is hidden from the view cells now.")
            .hidden(),
        Readout::new(
            "path_error",
            "largest path error",
            "How far the population vectors, laid head to tail, stray from the hand's path.",
        )
        .unit("cm")
        .ink(Ink::Network),
        Readout::new(
            "speed_correlation",
            "correlation with speed",
            "The correlation of a place cell's measured rate with running speed.",
        ),
    ]
}

pub const GUIDE: Guide = Guide {
    about: "A rigid object can only translate (U) and rotate (Ω). So a cell that signals the change in any \
            feature A of it has a preferred direction T and a preferred axis R, with cosine tuning to both.",
    equations: &["f = f_{0} + dA/dt", "f = f_{0} + T·U + R·Ω", "R′ = R + T × C", "∮ T·dl = 0"],
    things_to_try: &[
        "Drag the tips of U and Ω.",
        "Lower f_{0} until rates are cut off.",
        "Choose detectors for T and R, and compare the decoders.",
        "In the conjugate topic, hide the view.",
    ],
};
