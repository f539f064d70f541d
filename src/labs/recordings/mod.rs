//! Tuning curves and decoders for recorded neurons.

mod figures;
mod load;
mod roles;
mod study;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::study::{Contents, Study};
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Ink, Page, verbatim};
use crate::models::decoding::{Decoded, Decoder, Shape};
use crate::param::{Param, Params};
use crate::sheet::Sheet;
use crate::{Result, Task, Value};

const DT: f64 = 0.001;

/// How long the fan shows each row.
const STEPS_PER_ROW: u64 = 900;

/// Each decoder with its name in results, its readout and its ink.
const DECODERS: [(Decoder, &str, &str, Ink); 3] = [
    (Decoder::Vector, "vector", "error_vector", Ink::Network),
    (Decoder::Linear, "linear", "error_linear", Ink::Series(0)),
    (Decoder::Likelihood, "likelihood", "error_likelihood", Ink::Series(2)),
];

pub fn lab() -> Lab {
    let has_file = |params: &Params| params.path("data").is_some();
    let role = |param: Param| param.structural().reset_with("data").when(has_file);
    let simulated = |param: Param| param.structural().when(|params| params.path("data").is_none());
    let error = |(_, name, readout, ink): (Decoder, &'static str, &'static str, Ink)| {
        Readout::new(readout, name, "This decoder's mean absolute error over held-out rows.")
            .unit("°")
            .ink(ink)
            .undefined("no neurons")
    };
    let mut readouts = vec![Readout::new("source", "recordings", "The file's name, or \"simulated\".")];
    readouts.extend(DECODERS.map(error));
    readouts.extend([
        Readout::new("neurons", "neurons", "The number of neurons."),
        Readout::new("rows", "rows", "The trials or pooled bins that are decoded."),
        Readout::new("dropped_rows", "dropped rows", "Rows of the file that have a missing value.").hidden(),
        Readout::new(
            "regularity",
            "regularity",
            "The smaller eigenvalue of Q over the larger: 1 for regular preferred directions.",
        ),
        Readout::new("errors", "errors", "The three errors together: vector, linear and likelihood.")
            .unit("°")
            .parts(&["vector", "linear", "likelihood"])
            .hidden(),
        Readout::new(
            "tuning",
            "tuning",
            "For each neuron: its name, baseline and depth in Hz, and preferred direction in degrees.",
        )
        .parts(&[])
        .hidden(),
    ]);
    Lab {
        name: "recordings",
        title: "Recorded neurons",
        paper: "Your own data",
        dt: DT,
        params: vec![
            Param::path("data", "data file", &["csv", "tsv", "txt", "tab", "dat", "xlsx", "mat", "npy", "npz", "nwb", "h5", "hdf5"])
                .help("A table or a file of arrays. Without one, the recordings are simulated."),
            role(Param::text("activity", "activity").help("The array or columns of counts or rates. In a table, by default, every column without another role.")),
            role(Param::text("direction", "direction").help("Angles, or vectors such as a velocity. NAME:2 is an array's second column, and X,Y are two columns.")),
            role(Param::choice("units", "angles in", &["auto", "deg", "rad", "index"]).help("The unit of the angles. index means evenly spaced labels, the lowest at 0°.")),
            role(Param::text("duration", "duration").help("The length of a row: seconds, or a column's name. By default a column named like duration, or else 1.")),
            role(Param::integer("pool", "rows to pool", 1, 1..=100_000).slider(1.0..=20.0).help("First sum each so many consecutive rows.")),
            role(Param::number("min_speed", "least speed", 0.0, 0.0..=1e12).slider(0.0..=10.0).help("Then drop rows whose vector is shorter than this.")),
            role(Param::text("sheet", "sheet").help("A workbook's sheet. By default the first that holds a table.").folded()),
            simulated(Param::integer("cells", "simulated neurons", 60, 1..=1000).logarithmic().help("The number of simulated neurons.")),
            simulated(Param::integer("trials", "simulated trials", 160, 16..=4000).logarithmic().help("Reaches of 0.3 s, to eight targets in turn.")),
            simulated(Param::number("two_peaked", "two-peaked share", 0.1, 0.0..=1.0).help("The share of simulated neurons with two opposite peaks.")),
            simulated(Param::number("stretch", "lopsidedness", 1.0, 1.0..=10.0).help("Above 1, the simulated neurons prefer left and right over up and down.")),
            Param::integer("neuron", "neuron shown", 1, 1..=20_000).slider(1.0..=200.0).help("Whose tuning is shown, counted from 1 and round again."),
            Param::integer("row", "row shown", 0, 0..=100_000_000).slider(0.0..=200.0).help("Whose fan is shown, counted from 1 and round again. At 0 they take turns."),
            Param::choice("split", "folds", &["interleaved", "blocks"]).structural().help("Five folds: every fifth row, or five stretches of time."),
        ],
        readouts,
        guide: Guide {
            about: "Drop a file of spike counts on the window. Each neuron gets a cosine, and three decoders guess the direction \
                    of rows that they have not seen.",
            equations: &["rate = b + c_{1} cos θ + c_{2} sin θ", "P = Σ (rate − b) c / |c|", "Q = E E^{T} / N"],
            things_to_try: &["Hover over a neuron.", "Find one that a cosine fits badly.", "Lesion the best-tuned neurons."],
        },
        check: |_| Ok(()),
        build,
    }
}

#[derive(Clone)]
struct RecordingsLab {
    contents: Option<Arc<Contents>>,
    study: Option<Arc<Study>>,
    /// The neurons that are not silenced, and what the decoders make of them.
    alive: Arc<[usize]>,
    decoded: Option<Arc<Decoded>>,
    neuron: usize,
    row: Option<usize>,
    step: u64,
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let (contents, study) = match params.path("data") {
        Some(path) => study::open(path, params, seed, task)
            .map(|(contents, study)| (Some(Arc::new(contents)), study))?,
        None => (None, Some(Study::simulate(params, seed, task)?)),
    };
    let mut lab = RecordingsLab {
        contents,
        study: study.map(Arc::new),
        alive: Arc::new([]),
        decoded: None,
        neuron: 0,
        row: None,
        step: 0,
    };
    lab.silence(&vec![false; lab.neuron_count()]);
    lab.apply(params);
    Ok(Box::new(lab))
}

fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::Cosine => "cosine",
        Shape::TwoPeaked => "two-peaked",
        Shape::Other => "not a cosine",
        Shape::Untuned => "untuned",
        Shape::Silent => "silent",
    }
}

fn record<const N: usize>(parts: [(&str, Value); N]) -> Value {
    Value::Record(parts.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

impl RecordingsLab {
    fn error_degrees(&self, decoder: Decoder) -> Value {
        self.decoded.as_ref().map(|decoded| decoded.mean_error(decoder).to_degrees()).into()
    }

    fn row_shown(&self, study: &Study) -> usize {
        self.row.unwrap_or((self.step / STEPS_PER_ROW) as usize) % study.starts.len()
    }
}

impl Simulation for RecordingsLab {
    fn apply(&mut self, params: &Params) {
        (self.neuron, self.row) = (params.count("neuron") - 1, params.count("row").checked_sub(1));
    }

    fn advance(&mut self, steps: u64) {
        self.step += steps;
    }

    fn steps_to_settle(&self) -> u64 {
        0
    }

    fn readouts(&self) -> Readings {
        let source = self.contents.as_ref().map_or("simulated", |contents| &contents.file_name);
        let mut readings = vec![("source", source.into())];
        let Some(study) = &self.study else { return readings };
        let tuning = study.names.iter().zip(&study.tuning).map(|(name, cosine)| {
            let preferred = cosine.preferred().map(f64::to_degrees).into();
            record([
                ("name", name.as_str().into()),
                ("baseline", cosine.baseline.into()),
                ("depth", cosine.depth().into()),
                ("preferred", preferred),
            ])
        });
        let regularity = study
            .regularity()
            .map(|q| q.symmetric_eigenvalues())
            .map(|values| values.min().max(0.0) / values.max());
        readings.extend(DECODERS.map(|(decoder, _, readout, _)| (readout, self.error_degrees(decoder))));
        readings.extend([
            ("neurons", study.names.len().into()),
            ("rows", study.starts.len().into()),
            ("dropped_rows", study.left_out.missing.into()),
            ("regularity", regularity.into()),
            ("errors", record(DECODERS.map(|(decoder, name, ..)| (name, self.error_degrees(decoder))))),
            ("tuning", tuning.collect()),
        ]);
        readings
    }

    fn pages(&self) -> Vec<Page> {
        if self.study.is_none() {
            return vec![Page::new("File", &["contents"])];
        }
        let mut pages = vec![
            Page::new("Trials", &["fan fan fan tuning tuning", "fan fan fan vector vector"]),
            Page::new("Tuning", &["preferred tuning", "preferred fits"]),
            Page::new("Decoders", &["vector linear likelihood", "dropping dropping dropping"]),
        ];
        if let Some(contents) = &self.contents {
            let place = if contents.question.is_some() { 0 } else { pages.len() };
            pages.insert(place, Page::new("File", &["contents tuning", "contents vector"]));
        }
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        figures::figure(self, name)
    }

    fn neuron_count(&self) -> usize {
        self.study.as_ref().map_or(0, |study| study.names.len())
    }

    /// The decoders are fitted again without the silenced neurons, as if those had not been recorded.
    fn silence(&mut self, silenced: &[bool]) {
        let Some(study) = &self.study else { return };
        self.alive = (0..silenced.len()).filter(|neuron| !silenced[*neuron]).collect();
        let refitted = || study.recording.cross_validate(&self.alive, study.split, &Task::default()).ok();
        self.decoded =
            if silenced.contains(&true) { refitted() } else { Some(study.decoded.clone()) }.map(Arc::new);
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        Some(figures::tuning(self, self.study.as_ref()?, neuron))
    }

    fn memory(&self) -> Memory {
        let (rows, neurons) =
            (self.study.as_ref().map_or(0, |study| study.starts.len()), self.neuron_count());
        Memory { state: 200 + 24 * rows + 130 * neurons, shared: 8 * rows * (neurons + 8) }
    }

    fn warnings(&self) -> Vec<String> {
        let notes = self.contents.iter().flat_map(|contents| &contents.notes).map(|note| verbatim(note));
        let missing = self.study.as_ref().map(|study| study.left_out.missing).filter(|missing| *missing > 0);
        notes.chain(missing.map(|missing| format!("Rows dropped for a missing value: {missing}."))).collect()
    }

    fn missing_choice(&self) -> Option<String> {
        self.contents.as_ref()?.question.clone()
    }

    fn suggestions(&self, param: &str) -> Vec<String> {
        self.contents
            .iter()
            .filter(|_| param != "sheet")
            .flat_map(|contents| contents.names.iter().take(500).cloned())
            .collect()
    }

    fn table_names(&self) -> Vec<&'static str> {
        self.study.as_ref().map_or(Vec::new(), |_| vec!["fits", "decoded"])
    }

    fn table(&self, name: &str) -> Option<Sheet> {
        let study = self.study.as_ref()?;
        let fit = |neuron: usize| {
            let (cosine, quality) = (study.tuning[neuron], study.qualities()[neuron]);
            let numbers = [
                Some(cosine.baseline),
                Some(cosine.depth()),
                cosine.preferred().map(f64::to_degrees),
                quality.r_squared,
            ];
            [study.names[neuron].as_str().into()]
                .into_iter()
                .chain(numbers.map(Value::from))
                .chain([shape_name(quality.shape).into()])
                .collect()
        };
        let decoded = |row: usize| {
            let answers = Decoder::ALL.map(|decoder| {
                self.decoded.as_ref().map(|decoded| decoded.angles(decoder)[row].to_degrees()).into()
            });
            [(study.starts[row] + 1).into(), study.recording.directions()[row].to_degrees().into()]
                .into_iter()
                .chain(answers)
                .collect()
        };
        match name {
            "fits" => Some(Sheet {
                rows: (0..study.names.len()).map(fit).collect(),
                ..Sheet::new(["name", "baseline_hz", "depth_hz", "preferred_deg", "r_squared", "shape"])
            }),
            "decoded" => Some(Sheet {
                rows: (0..study.starts.len()).map(decoded).collect(),
                ..Sheet::new(["row", "true_deg", "vector_deg", "linear_deg", "likelihood_deg"])
            }),
            _ => None,
        }
    }
}
