//! The conjugate representation: decoded rotation moves a bump over the view cells.

use nalgebra::{Isometry3, Rotation3, UnitQuaternion, Vector3};

use super::settings::{Settings, Sight};
use super::{DT, stage};
use crate::figure::{Axis, Figure, Image, Ink, Mark, NeuronGrid, Point, Scale, Scenery, Symbol, round_up};
use crate::geometry::sphere::{azimuth, elevation};
use crate::labs::Readings;
use crate::labs::common::Trace;
use crate::models::motion::{MotionPopulation, ViewCells};
use crate::random::{self, Generator};

/// A blinking view is seen for the first steps of each period, and hidden for the rest.
const SEEN_STEPS: u64 = 100;
const BLINK_STEPS: u64 = 400;

#[derive(Clone)]
pub struct Tracker {
    pub views: ViewCells,
    generator: Generator,
    steps: u64,
    /// The view error in degrees, and 1 while the view is hidden.
    trace: Trace,
}

fn degrees_between(orientation: &Rotation3<f64>, pose: &Isometry3<f64>) -> f64 {
    UnitQuaternion::from(*orientation).angle_to(&pose.rotation).to_degrees()
}

impl Tracker {
    pub fn new(seed: u64) -> Self {
        Self {
            views: ViewCells::new(&Rotation3::identity()),
            generator: random::stream(seed, "tracked spikes"),
            steps: 0,
            trace: Trace::new(8.0, 200, DT),
        }
    }

    /// Whether the view was hidden in the latest step.
    fn hidden(&self, settings: &Settings) -> bool {
        match settings.sight {
            Sight::Blinking => self.steps.saturating_sub(1) % BLINK_STEPS >= SEEN_STEPS,
            Sight::Visible => false,
            Sight::Hidden => true,
        }
    }

    /// One step, in which the object goes from the first pose to the second.
    pub fn step(
        &mut self,
        population: &MotionPopulation,
        settings: &Settings,
        [from, to]: [&Isometry3<f64>; 2],
    ) {
        self.steps += 1;
        let mut omega = Vector3::zeros();
        if settings.coupled {
            omega = population
                .most_likely(&population.spike_counts(&settings.motion, DT, &mut self.generator))
                .omega;
        }
        let hidden = self.hidden(settings);
        self.views.step(omega, (!hidden).then(|| from.rotation.into()).as_ref(), DT);
        let views = &self.views;
        self.trace.record(|| [view_error(views, to).unwrap_or(f64::NAN), f64::from(u8::from(hidden))]);
    }

    /// The run ends with the first blink, when the view has been hidden the longest.
    pub fn steps_to_settle(&self) -> u64 {
        BLINK_STEPS.saturating_sub(self.steps)
    }

    pub fn bytes(&self) -> usize {
        self.trace.bytes()
    }

    pub fn readings(&self, settings: &Settings, pose: &Isometry3<f64>) -> Readings {
        vec![
            ("view_error", view_error(&self.views, pose).into()),
            ("view_hidden", self.hidden(settings).into()),
        ]
    }

    /// The object and the view cells' idea of it, both at the origin.
    pub fn view(&self, settings: &Settings, pose: &Isometry3<f64>) -> Figure {
        let turned = |rotation: UnitQuaternion<f64>| Isometry3::from_parts(Point::zeros().into(), rotation);
        let (object, hidden) = (turned(pose.rotation), self.hidden(settings));
        let decoded =
            self.views.orientation().map(|rotation| stage::wireframe(&turned(rotation.into()), Ink::Network));
        Figure::space(
            "The view and the cells' view",
            Scenery::new(Point::zeros(), 0.55).seen_from(-90.0, 0.0),
        )
        .with_note(if hidden { "hidden from the view cells" } else { "in sight" })
        .with_all(stage::solid(&object).into_iter().filter(|_| !hidden))
        .with(stage::wireframe(&object, Ink::Exact).weight(0.6).labelled("object"))
        .with_all(decoded.map(|decoded| decoded.weight(1.2).labelled("decoded")))
    }

    /// The layer of view cells, all with the same roll, in which the bump peaks. `first` is cell 0's index.
    pub fn bump(&self, pose: &Isometry3<f64>, first: usize) -> Figure {
        const LAYER: usize = ViewCells::ROWS * ViewCells::COLUMNS;
        let activity: Vec<f32> = self.views.activity().map(|activity| activity as f32).collect();
        let peak =
            (0..activity.len()).max_by(|a, b| activity[*a].total_cmp(&activity[*b])).unwrap_or_default();
        let roll = peak / LAYER;
        let image = Image {
            columns: ViewCells::COLUMNS,
            values: activity[roll * LAYER..][..LAYER].to_vec(),
            x: -180.0..=180.0,
            y: -90.0..=90.0,
            scale: Scale::Sequential { min: 0.0, max: 1.0 },
            quantity: "activity".to_owned(),
            neurons: Some(NeuronGrid {
                first: first + roll * LAYER,
                per_column: 1,
                per_row: ViewCells::COLUMNS,
            }),
        };
        let side = pose.rotation.inverse_transform_vector(&-Vector3::y());
        let exact = [azimuth(&side), elevation(&side)].map(f64::to_degrees);
        let title = format!("View cells that prefer a roll of {}°", 360 * roll / ViewCells::ROLLS);
        let across = Axis::degrees("azimuth of the side in view (°)", -180.0..=180.0);
        Figure::chart(title, across, Axis::degrees("elevation (°)", -90.0..=90.0))
            .with(Mark::image(image))
            .with(Mark::symbols([exact], Symbol::Ring, Ink::Warning).weight(2.6).labelled("true view"))
    }

    pub fn error_trace(&self) -> Figure {
        let worst = self.trace.samples().fold(15.0, |worst: f64, (_, row)| worst.max(row[0].into()));
        let top = round_up(worst);
        let shade = self.trace.samples().map(|(time, row)| [time, 0.0, top * f64::from(row[1])]);
        Figure::chart("Error of the decoded view", self.trace.axis(), Axis::new("error (°)", 0.0..=top))
            .with(Mark::band(shade, Ink::Neutral).labelled("view hidden"))
            .with(self.trace.line(0, Ink::Network).labelled("error"))
    }

    pub fn inspect(&self, cell: usize, pose: &Isometry3<f64>) -> Option<Figure> {
        let now =
            [degrees_between(self.views.preferred().nth(cell)?, pose), self.views.activity().nth(cell)?];
        let tuning = |angle: f64| [angle, ViewCells::response((0.5 * angle.to_radians()).cos().powi(2))];
        let across = Axis::degrees("turn from preferred view (°)", 0.0..=180.0);
        Some(
            Figure::chart("View tuning", across, Axis::new("activity", 0.0..=now[1].max(1.1)))
                .with(Mark::curve(0.0..=180.0, 90, tuning, Ink::Input).labelled("tuning"))
                .with(Mark::dots([now], Ink::Network).weight(1.6).labelled("now")),
        )
    }
}

fn view_error(views: &ViewCells, pose: &Isometry3<f64>) -> Option<f64> {
    views.orientation().map(|orientation| degrees_between(&orientation, pose))
}
