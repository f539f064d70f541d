//! A recording with everything that is fitted to it, from a file or simulated.

use std::f64::consts::FRAC_PI_4;
use std::path::Path;
use std::sync::OnceLock;

use nalgebra::Matrix2;
use rand::RngExt;

use super::load;
use super::roles::Roles;
use crate::data::Source;
use crate::error::excerpt;
use crate::geometry::sphere::azimuth;
use crate::models::decoding::{
    Bins, Cosine, Decoded, DroppingPoint, LeftOut, Quality, Recording, Sectors, Split, unit,
};
use crate::models::population::{Layout, Space, poisson_count, regularity};
use crate::param::Params;
use crate::sheet::Sheet;
use crate::{Result, Task, random};

/// The length of a simulated trial, in seconds.
const TRIAL_DURATION: f64 = 0.3;

pub struct Study {
    pub recording: Recording,
    pub names: Vec<String>,
    /// Where each row starts among the file's rows, from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
    pub tuning: Vec<Cosine>,
    pub sectors: Sectors,
    pub split: Split,
    /// From all the neurons.
    pub decoded: Decoded,
    seed: u64,
    qualities: OnceLock<Vec<Quality>>,
    dropping: OnceLock<Vec<DroppingPoint>>,
}

impl Study {
    fn new(bins: Bins, names: Vec<String>, params: &Params, seed: u64, task: &Task) -> Result<Self> {
        let (pool, min_speed) = if params.path("data").is_some() {
            (params.count("pool"), params.number("min_speed"))
        } else {
            (1, 0.0)
        };
        let (recording, starts, left_out) = bins.pooled(pool, min_speed)?;
        let split = if params.is("split", "blocks") { Split::Blocks } else { Split::Interleaved };
        Ok(Self {
            decoded: recording.cross_validate(&(0..names.len()).collect::<Vec<_>>(), split, task)?,
            tuning: recording.tuning(),
            sectors: Sectors::new(recording.directions()),
            recording,
            names,
            starts,
            left_out,
            split,
            seed,
            qualities: OnceLock::new(),
            dropping: OnceLock::new(),
        })
    }

    /// Poisson neurons in reaches to eight targets. Some have two opposite peaks.
    pub fn simulate(params: &Params, seed: u64, task: &Task) -> Result<Self> {
        let (cells, trials, mut generator) =
            (params.count("cells"), params.count("trials"), random::stream(seed, "recording"));
        let angles: Vec<f64> = (0..trials).map(|trial| (3 * trial % 8) as f64 * FRAC_PI_4).collect();
        let mut counts = Vec::new();
        for direction in Layout::Random.directions(Space::Ring, cells, &mut generator) {
            let preferred = azimuth(&direction.component_mul(&nalgebra::Vector3::new(
                params.number("stretch"),
                1.0,
                1.0,
            )));
            let baseline = generator.random_range(8.0..30.0);
            let depth = baseline * generator.random_range(0.25..0.9);
            let peaks = if generator.random_bool(params.number("two_peaked")) { 2.0 } else { 1.0 };
            let rate = |angle: f64| baseline + depth * (peaks * (angle - preferred)).cos();
            counts.extend(
                angles.iter().map(|angle| poisson_count(TRIAL_DURATION * rate(*angle), &mut generator)),
            );
        }
        let bins = Bins {
            counts,
            vectors: angles.into_iter().map(unit).collect(),
            durations: vec![TRIAL_DURATION; trials],
        };
        Self::new(bins, (1..=cells).map(|cell| format!("simulated {cell}")).collect(), params, seed, task)
    }

    pub fn qualities(&self) -> &[Quality] {
        let judge = |(neuron, cosine)| self.recording.quality(neuron, cosine, &self.sectors);
        self.qualities.get_or_init(|| self.tuning.iter().enumerate().map(judge).collect())
    }

    /// Computed when it is first looked at, which takes up to about a second.
    pub fn dropping_curve(&self) -> &[DroppingPoint] {
        self.dropping.get_or_init(|| {
            self.recording.dropping_curve(self.split, self.seed, &Task::default()).unwrap_or_default()
        })
    }

    /// Baraduc & Guigon's Q of the preferred directions, if any neuron has one.
    pub fn regularity(&self) -> Option<Matrix2<f64>> {
        let axes: Vec<_> = self.tuning.iter().filter_map(|cosine| Some(cosine.axis()?.push(0.0))).collect();
        (!axes.is_empty()).then(|| regularity(&axes).fixed_view::<2, 2>(0, 0).into())
    }
}

/// What a user's file holds, and what is still unclear about it.
pub struct Contents {
    pub file_name: String,
    pub items: Sheet,
    /// The items that hold numbers.
    pub names: Vec<String>,
    pub notes: Vec<String>,
    pub question: Option<String>,
}

/// Where a role is only guessed, the study shows the guess, and a guess that fails is no error.
pub fn open(path: &Path, params: &Params, seed: u64, task: &Task) -> Result<(Contents, Option<Study>)> {
    let mut source = Source::read(path, params.text("sheet"), task)?;
    let mut roles = Roles::find(&mut source, params, task)?;
    let is_guess = !roles.questions.is_empty();
    let attempt = (!roles.activity.is_empty() && !roles.direction.is_empty()).then(|| {
        let (bins, names) = load::bins(&source, &mut roles, params.text("units"))?;
        Study::new(bins, names, params, seed, task).map_err(|error| source.named(error))
    });
    task.check()?;
    let study = if is_guess { attempt.and_then(Result::ok) } else { attempt.transpose()? };

    let mut items = Sheet::new(["name", "size", "holds", "role"]);
    for (index, item) in source.items().iter().enumerate() {
        let cells = [
            item.name.as_str(),
            &item.size,
            item.shape.err().unwrap_or("numbers"),
            roles.role_of(index).unwrap_or_default(),
        ];
        items.push(cells.map(Into::into).to_vec());
    }
    let mut notes = source.notes().to_vec();
    let unused = (0..source.items().len())
        .filter(|item| roles.role_of(*item).is_none())
        .map(|item| excerpt(&source.items()[item].name));
    if source.is_table() && params.text("activity").is_empty() && unused.clone().next().is_some() {
        notes.push(format!("Not taken as neurons: {}.", listing(unused)));
    }
    let described = source
        .items()
        .iter()
        .map(|item| format!("{} ({})", excerpt(&item.name), item.shape.err().unwrap_or(&item.size)));
    let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let contents = Contents {
        question: (!roles.questions.is_empty()).then(|| {
            format!(
                "{} {file_name} holds: {}.",
                [source.notes(), &roles.questions].concat().join(" "),
                listing(described)
            )
        }),
        names: source
            .items()
            .iter()
            .filter(|item| item.shape.is_ok())
            .map(|item| item.name.clone())
            .collect(),
        file_name,
        items,
        notes,
    };
    Ok((contents, study))
}

fn listing(mut entries: impl Iterator<Item = String>) -> String {
    let listed = entries.by_ref().take(40).collect::<Vec<_>>().join(", ");
    match entries.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
