//! Translations and rotations of a vector, by populations and gain fields.

mod figures;
mod history;
mod scenes;
#[cfg(test)]
mod tests;

use nalgebra::{Unit, Vector3};

use self::history::History;
use super::common::code::{self, Countdown, DT};
use super::common::profiles;
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Page};
use crate::models::frames::{Chain, Motion, Settings, Sizes};
use crate::models::population::Space;
use crate::param::{Param, Params};
use crate::{Error, Result, Task};

pub fn lab() -> Lab {
    let in_series = |params: &Params| params.is("transform", "chain");
    let in_space = |params: &Params| !params.is("transform", "planar");
    let [amplitude_error, angle_error] = code::error_readouts();
    Lab {
        name: "frames",
        title: "Frames of reference",
        paper: code::PAPER,
        dt: DT,
        params: vec![
            Param::choice("transform", "rotation", &["planar", "axis", "chain"])
                .help("After the translation: a rotation in the plane, one about any axis, or three in series about z, y and x.")
                .structural(),
            code::eta_param(0.2),
            Param::number("beta_phi", "angle amplitude", 1.0, 0.01..=10.0)
                .symbol("β_{φ}")
                .slider(0.05..=3.0)
                .help("The amplitude of the population that codes the angle. Ideally it has no effect on the result."),
            Param::angle("phi", "frame angle", 60.0)
                .symbol("φ")
                .help("The angle between the frames. The vector turns by −φ.")
                .when(|params| !params.is("transform", "chain")),
            Param::angle("phi_z", "angle about z", 45.0).symbol("φ_{z}").help("The first rotation.").when(in_series),
            Param::angle("phi_y", "angle about y", 30.0).symbol("φ_{y}").help("The second rotation.").when(in_series),
            Param::angle("phi_x", "angle about x", 20.0).symbol("φ_{x}").help("The third rotation.").when(in_series),
            Param::vector("v", "input vector", &[0.4, 0.8, 0.3], -10.0..=10.0)
                .symbol("v")
                .help("The vector to transform. A planar rotation ignores z."),
            Param::vector("shift", "translation", &[0.0; 3], -10.0..=10.0).symbol("T").help("Added to v before it turns."),
            Param::vector("axis", "rotation axis", &[0.0, 0.4, 1.0], -10.0..=10.0)
                .symbol("D")
                .help("The axis to turn about. Its length does not matter.")
                .when(|params| params.is("transform", "axis")),
            code::output_rule_param(),
            Param::choice("layer", "field shown", &["output", "recurrent"])
                .help("Which of the gain field's two layers the heat map shows.")
                .folded(),
            Param::integer("neurons", "neurons per ring", 64, 4..=1024)
                .help("The size of each ring. A gain field has this many columns of this many neurons.")
                .logarithmic()
                .structural()
                .folded(),
            Param::integer("sphere_neurons", "neurons per sphere", 800, 6..=50_000)
                .help("The size of each population that codes a vector in 3D.")
                .logarithmic()
                .structural()
                .folded()
                .when(in_space),
            code::layout_param().folded().when(in_space),
            code::spread_param().when(|params| params.is("layout", "clustered") && !params.is("transform", "planar")),
            code::tau_param(),
        ],
        readouts: vec![
            code::decoded_readout("output", "decoded v′", "The population vector of the last population."),
            Readout::new("exact", "exact v′", "v + T turned by −φ, computed without neurons.").list(3),
            amplitude_error,
            angle_error,
            Readout::new("neuron_count", "neurons", "All neurons of the network."),
        ],
        guide: Guide {
            about: "A rotation is a product of two codes. Each column of the gain field is an attractor that multiplies \
                    the code of φ by its share of v. Fixed weights read the turned vector off the field.",
            equations: &[
                "x(r, s) = β_{φ} (r · r_{φ}) + s · v",
                "f(u^{o}) ≈ (r · r_{φ}) (s · v)",
                "w = r′ · (s / r) / κ_{0}^{2}",
                "v′ = v + T, turned by −φ",
            ],
            things_to_try: &[
                "Drag the tip of v or of φ.",
                "Raise η: faster, but too long.",
                "Raise β_{φ}: less lag, more error.",
                "Try the published output rule.",
            ],
        },
        check,
        build,
    }
}

fn check(params: &Params) -> Result<()> {
    if params.is("transform", "axis") && params.vector("axis").norm() < 1e-9 {
        return Err(Error::input("axis must not be zero: a rotation needs a direction to turn about"));
    }
    if params.is("transform", "planar") { Ok(()) } else { code::check_layout(params, "sphere_neurons") }
}

/// The first stage translates, and the others rotate.
#[derive(Clone)]
struct FramesLab {
    chain: Chain,
    settings: Settings,
    vector: Vector3<f64>,
    motions: Vec<Motion>,
    shows_output_layer: bool,
    history: History,
    settling: Countdown,
}

fn space(params: &Params) -> Space {
    if params.is("transform", "planar") { Space::Ring } else { Space::Sphere }
}

fn motions(params: &Params) -> Vec<Motion> {
    let rotations = match params.text("transform") {
        "planar" => vec![(Vector3::z_axis(), "phi")],
        "axis" => vec![(Unit::new_normalize(params.vector("axis")), "phi")],
        _ => vec![(Vector3::z_axis(), "phi_z"), (Vector3::y_axis(), "phi_y"), (Vector3::x_axis(), "phi_x")],
    };
    let rotations =
        rotations.into_iter().map(|(axis, angle)| Motion::Rotation { axis, angle: params.radians(angle) });
    [Motion::Translation(space(params).flatten(params.vector("shift")))]
        .into_iter()
        .chain(rotations)
        .collect()
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let ring = params.count("neurons");
    let sizes = match space(params) {
        Space::Ring => Sizes::planar(ring),
        Space::Sphere => Sizes::like(
            code::population(params, Space::Sphere, params.count("sphere_neurons"), seed, task)?,
            ring,
        ),
    };
    let (settings, motions) = (Settings::default(), motions(params));
    let chain = Chain::new(sizes, settings, &motions);
    let mut lab = FramesLab {
        history: History::new(&chain),
        chain,
        settings,
        vector: Vector3::zeros(),
        motions,
        shows_output_layer: true,
        settling: Countdown::default(),
    };
    lab.apply(params);
    Ok(Box::new(lab))
}

impl FramesLab {
    fn space(&self) -> Space {
        self.chain.input().space()
    }

    /// The exact vector after the first `stages`.
    fn exact_after(&self, stages: usize) -> Vector3<f64> {
        self.motions[..stages].iter().fold(self.vector, |vector, motion| motion.apply(vector))
    }

    fn exact(&self) -> Vector3<f64> {
        self.exact_after(self.motions.len())
    }

    fn decoded_after(&self, stages: usize) -> Option<Vector3<f64>> {
        let population = self.chain.source_of(stages);
        (!population.is_silent()).then(|| population.vector())
    }

    fn output(&self) -> Option<Vector3<f64>> {
        self.decoded_after(self.motions.len())
    }

    fn shift(&self) -> Vector3<f64> {
        self.exact_after(1) - self.vector
    }

    /// The first rotation's axis and angle.
    fn rotation(&self) -> (Vector3<f64>, f64) {
        match self.motions[1] {
            Motion::Rotation { axis, angle } => (axis.into_inner(), angle),
            Motion::Translation(_) => unreachable!("only the first stage translates"),
        }
    }

    /// The index of the first neuron of the population that holds the vector after `stages`.
    fn first_neuron_after(&self, stages: usize) -> usize {
        self.chain.first_neuron_of(stages) - self.chain.input().neuron_count()
    }
}

impl Simulation for FramesLab {
    fn apply(&mut self, params: &Params) {
        self.settings = Settings {
            eta: params.number("eta"),
            beta_phi: params.number("beta_phi"),
            rule: code::output_rule(params),
            tau: params.number("tau"),
        };
        self.chain.tune(self.settings);
        (self.vector, self.motions) = (self.space().flatten(params.vector("v")), motions(params));
        self.shows_output_layer = params.is("layer", "output");
        self.settling = Countdown::of(self.settings.settling_time(self.exact().norm()));
    }

    fn advance(&mut self, steps: u64) {
        let exact = self.exact();
        for _ in 0..steps {
            self.chain.step(self.vector, &self.motions, DT);
            self.history.record(&self.chain, &exact);
            self.settling.tick();
        }
    }

    fn steps_to_settle(&self) -> u64 {
        self.settling.steps()
    }

    fn readouts(&self) -> Readings {
        let mut readings = code::error_readings(self.output(), &self.exact());
        readings.extend([
            ("output", self.output().into()),
            ("exact", self.exact().into()),
            ("neuron_count", self.neuron_count().into()),
        ]);
        readings
    }

    fn pages(&self) -> Vec<Page> {
        const TOP: &str = "v v v field field field field field output output output output";
        const MIDDLE: &str = "phi phi phi field field field field field output output output output";
        const BOTTOM: &str = "phi phi phi answer answer answer answer answer answer answer answer answer";
        let mut pages = vec![
            match self.motions.len() {
                2 => {
                    Page::new("Rotation", &[TOP, TOP, TOP, TOP, TOP, MIDDLE, BOTTOM, BOTTOM, BOTTOM, BOTTOM])
                }
                _ => Page::new("Rotation", &["v after-z after-y output", "field field-y field-x"]),
            },
            Page::new("Translation", &["translation sum"]),
            Page::new(
                "Over time",
                &["v-history answer", "phi-history length-error", "output-history angle-error"],
            ),
        ];
        pages.push(match (self.space(), self.motions.len()) {
            (Space::Ring, _) => {
                Page::new("Head and target", &["head v-history", "head phi-history", "head output-history"])
            }
            (Space::Sphere, 2) => Page::new("Geometry", &["geometry geometry v", "geometry geometry output"]),
            (Space::Sphere, _) => {
                Page::new("Geometry", &["geometry geometry answer", "geometry geometry angle-error"])
            }
        });
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        figures::figure(self, name)
            .or_else(|| history::figure(self, name))
            .or_else(|| scenes::figure(self, name))
    }

    fn neuron_count(&self) -> usize {
        self.chain.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.chain.silence(silenced);
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        profiles::tuning_in_chain(&self.chain, neuron)
    }

    fn memory(&self) -> Memory {
        Memory { state: self.chain.state_bytes() + self.history.bytes(), shared: 5 * self.neuron_count() }
    }
}
