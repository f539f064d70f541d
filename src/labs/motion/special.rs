//! The special cases outside vision: motor cortex and place cells.

use nalgebra::{DVector, Vector2, Vector3};

use super::settings::Settings;
use super::{MotionLab, cell, fields};
use crate::figure::{Axis, Figure, Ink, Mark, Point};
use crate::geometry::sphere::direction;
use crate::labs::Readings;
use crate::labs::common::profiles::angle_axis;
use crate::models::motion::{Loop, MotorCortex, PlaceCell};
use crate::models::population::poisson_count;
use crate::random;

const PATH: Loop = MotorCortex::PATH;
/// The track's length, in metres.
const TRACK: f64 = 2.0;
const MIDDLE_CELL: PlaceCell = PlaceCell { centre: 0.5 * TRACK };
/// How long the middle cell is recorded at each speed, in seconds.
const SECONDS_PER_SPEED: f64 = 10.0;

/// P of the motor cell that the figures follow, which prefers +x at the middle of the path.
fn preferred(hand: Point) -> Vector3<f64> {
    MotorCortex::default().preferred(Vector3::x(), hand)
}

fn decoded_path(settings: &Settings) -> Vec<Point> {
    MotorCortex::default().decoded_path(&settings.firing, settings.speed)
}

pub fn motor_integral() -> Vec<f64> {
    PATH.running_integral(preferred)
}

pub fn motor_readings(settings: &Settings) -> Readings {
    let errors = Loop::angles()
        .zip(decoded_path(settings))
        .map(|(angle, decoded)| (decoded - PATH.point(angle)).norm());
    vec![
        ("circulation", fields::trusted(PATH.circulation(preferred)).into()),
        ("path_error", (100.0 * errors.fold(0.0, f64::max)).into()),
    ]
}

pub fn arm(lab: &MotionLab) -> Figure {
    let (arm, hand) = (MotorCortex::default().arm, PATH.point(lab.travelled / PATH.first.norm()).xy());
    let joints = [Vector2::zeros(), arm.elbow(arm.posture_for(hand)), hand];
    let node = |column: i32, row: i32| PATH.centre + 0.06 * Point::new(column.into(), row.into(), 0.0);
    let nodes = (-3..=3).flat_map(|column| (-3..=2).map(move |row| node(column, row)));
    let field = nodes.map(|at| [-0.018, 0.018].map(|end| at + end * preferred(at)));
    let corners: Vec<Point> = decoded_path(&lab.settings).into_iter().step_by(6).collect();
    let head_to_tail = corners.windows(2).map(|pair| [pair[0], pair[1]]);
    Figure::map("Drawing a circle", Axis::new("x (m)", -0.22..=0.32), Axis::new("y (m)", -0.03..=0.53))
        .with(Mark::line(joints, Ink::Neutral).weight(3.0).opacity(0.6))
        .with(Mark::dots(joints, Ink::Neutral).weight(2.2))
        .with(Mark::arrows(field, Ink::Input).weight(0.6).labelled("one cell's P"))
        .with(
            Mark::line(Loop::angles().map(|angle| PATH.point(angle)), Ink::Exact)
                .weight(0.7)
                .labelled("hand"),
        )
        .with(Mark::arrows(head_to_tail, Ink::Network).labelled("population vectors"))
}

pub fn reach_tuning(settings: &Settings) -> Figure {
    let rates = cell::rate_axis(settings.firing.rate(settings.speed));
    let drive = |angle: f64| preferred(PATH.centre).dot(&direction(angle.to_radians(), 0.0));
    Figure::chart("Reaching from the middle (eq. 13)", angle_axis("direction of reach"), rates)
        .with_all(cell::at_three_speeds(settings, -180.0..=180.0, drive))
}

/// The middle cell's rate in the middle of its field, counted at speeds up to twice the set one.
fn measured_rates(lab: &MotionLab) -> Vec<[f64; 2]> {
    let mut generator = random::stream(lab.seed, "place cell");
    let measure = |tenths: i32| {
        let speed = lab.settings.speed * f64::from(tenths) / 10.0;
        let rate = lab.settings.firing.rate(MIDDLE_CELL.drive(MIDDLE_CELL.centre, speed));
        [speed, poisson_count(rate * SECONDS_PER_SPEED, &mut generator) / SECONDS_PER_SPEED]
    };
    (0..=20).map(measure).collect()
}

pub fn place_readings(lab: &MotionLab) -> Readings {
    let measured = measured_rates(lab);
    let [speeds, rates] = [0, 1].map(|part| {
        let values = DVector::from_iterator(measured.len(), measured.iter().map(|pair| pair[part]));
        values.add_scalar(-values.mean())
    });
    vec![("speed_correlation", (speeds.dot(&rates) / (speeds.norm() * rates.norm())).into())]
}

fn place_rates(settings: &Settings) -> Axis {
    cell::rate_axis(settings.firing.rate(settings.speed))
}

pub fn track(lab: &MotionLab) -> Figure {
    let (settings, position) = (&lab.settings, lab.travelled % TRACK);
    let cells = (0..=50).map(|index| PlaceCell { centre: TRACK * f64::from(index) / 50.0 });
    let tops: Vec<_> =
        cells.map(|cell| [cell.centre, settings.firing.rate(cell.drive(position, settings.speed))]).collect();
    let rates = place_rates(settings);
    let animal = [position - 0.08, position + 0.08].map(|x| [x, 0.5 * rates.min]);
    Figure::chart(
        "Place cells along a track",
        Axis::new("middle of the cell's field (m)", 0.0..=TRACK),
        rates,
    )
    .with(Mark::segments(tops.iter().map(|&[x, rate]| [[x, 0.0], [x, rate]]), Ink::Network).weight(0.6))
    .with(Mark::dots(tops, Ink::Network).labelled("cells"))
    .with(Mark::arrows([animal], Ink::Input).weight(1.5).labelled("animal"))
}

pub fn place_field(settings: &Settings) -> Figure {
    let range = MIDDLE_CELL.centre - 0.5..=MIDDLE_CELL.centre + 0.5;
    Figure::chart(
        "One field at three speeds",
        Axis::new("position (m)", range.clone()),
        place_rates(settings),
    )
    .with_all(cell::at_three_speeds(settings, range, |position| MIDDLE_CELL.drive(position, 1.0)))
}

pub fn place_speed(lab: &MotionLab) -> Figure {
    let (firing, fastest) = (&lab.settings.firing, 2.0 * lab.settings.speed);
    let drive = |speed: f64| MIDDLE_CELL.drive(MIDDLE_CELL.centre, speed);
    let across = Axis::new("running speed (m/s)", 0.0..=fastest);
    Figure::chart("Rate in the field's middle", across, cell::rate_axis(firing.rate(fastest)))
        .with_all(cell::rate_curve(firing, 0.0..=fastest, drive, Ink::Exact, "eq. 15"))
        .with(Mark::dots(measured_rates(lab), Ink::Network).labelled("spikes in 10 s"))
}
