//! The view cells, and how well their bump follows the object.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::{MotionLab, stage};
use crate::figure::{Axis, Figure, Image, Ink, Mark, NeuronGrid, Point, Scale, Scenery, Symbol, round_up};
use crate::geometry::sphere::{azimuth, elevation};
use crate::labs::Simulation;
use crate::labs::motion::simulation::degrees_between;
use crate::labs::motion::simulation::populations::VIEW_CELLS;
use crate::models::motion::ViewCells;

/// The object and the orientation that is decoded from the view cells, both at the origin.
pub fn view(lab: &MotionLab) -> Figure {
    let turned = |rotation: UnitQuaternion<f64>| Isometry3::from_parts(Point::zeros().into(), rotation);
    let object = turned(lab.pose.rotation);
    let hidden = lab.tracker.is_hidden(lab.settings.sight);
    let decoded = lab
        .tracker
        .views
        .orientation()
        .map(|rotation| stage::wireframe(&turned(rotation.into()), Ink::Network));
    Figure::space("The view and the cells' view", Scenery::new(Point::zeros(), 0.55).seen_from(-90.0, 0.0))
        .with_note(if hidden { "hidden from the view cells" } else { "in sight" })
        .with_all(stage::solid(&object).into_iter().filter(|_| !hidden))
        .with(stage::wireframe(&object, Ink::Exact).weight(0.6).labelled("object"))
        .with_all(decoded.map(|decoded| decoded.weight(1.2).labelled("decoded")))
}

/// The layer of view cells, all with the same roll, in which the bump peaks.
pub fn bump(lab: &MotionLab) -> Figure {
    const LAYER: usize = ViewCells::ROWS * ViewCells::COLUMNS;
    let activity: Vec<f32> = lab.tracker.views.activity().map(|activity| activity as f32).collect();
    let peak = (0..activity.len()).max_by(|a, b| activity[*a].total_cmp(&activity[*b])).unwrap_or_default();
    let roll = peak / LAYER;
    let image = Image {
        columns: ViewCells::COLUMNS,
        values: activity[roll * LAYER..][..LAYER].to_vec(),
        x: -180.0..=180.0,
        y: -90.0..=90.0,
        scale: Scale::Sequential { min: 0.0, max: 1.0 },
        quantity: "activity".to_owned(),
        neurons: Some(NeuronGrid {
            first: lab.populations().first_of(VIEW_CELLS) + roll * LAYER,
            per_column: 1,
            per_row: ViewCells::COLUMNS,
            roll: 0,
        }),
    };
    let side = lab.pose.rotation.inverse_transform_vector(&-Vector3::y());
    let exact = [azimuth(&side), elevation(&side)].map(f64::to_degrees);
    let title = format!("View cells that prefer a roll of {}°", 360 * roll / ViewCells::ROLLS);
    let across = Axis::degrees("azimuth of the side in view (°)", -180.0..=180.0);
    Figure::chart(title, across, Axis::degrees("elevation (°)", -90.0..=90.0))
        .with(Mark::image(image))
        .with(Mark::symbols([exact], Symbol::Ring, Ink::Warning).weight(2.6).labelled("true view"))
}

pub fn error_trace(lab: &MotionLab) -> Figure {
    let trace = &lab.tracker.trace;
    let worst = trace.samples().fold(15.0, |worst: f64, (_, row)| worst.max(row[0].into()));
    let top = round_up(worst);
    let shade = trace.samples().map(|(time, row)| [time, 0.0, top * f64::from(row[1])]);
    Figure::chart("Error of the decoded view", trace.axis(), Axis::new("error (°)", 0.0..=top))
        .with(Mark::band(shade, Ink::Neutral).labelled("view hidden"))
        .with(trace.line(0, Ink::Network).labelled("error"))
}

pub fn inspect(lab: &MotionLab, cell: usize) -> Option<Figure> {
    let views = &lab.tracker.views;
    let now = [degrees_between(views.preferred().nth(cell)?, &lab.pose), views.activity().nth(cell)?];
    let tuning = |angle: f64| [angle, ViewCells::response((0.5 * angle.to_radians()).cos().powi(2))];
    let across = Axis::degrees("turn from preferred view (°)", 0.0..=180.0);
    Some(
        Figure::chart("View tuning", across, Axis::new("activity", 0.0..=now[1].max(1.1)))
            .with(Mark::curve(0.0..=180.0, 90, tuning, Ink::Input).labelled("tuning"))
            .with(Mark::dots([now], Ink::Network).weight(1.6).labelled("now")),
    )
}
