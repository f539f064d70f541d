//! The special cases outside vision: motor cortex and place cells.

use nalgebra::Vector2;

use super::{MotionLab, cell, fields};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Symbol};
use crate::geometry::sphere::direction;
use crate::labs::common::profiles::angle_axis;
use crate::labs::motion::params::Settings;
use crate::labs::motion::simulation::{MIDDLE_CELL, PLACE_CELLS, TRACK, followed_preference, place_cell};
use crate::models::motion::{Loop, MotorCortex};

const PATH: Loop = MotorCortex::PATH;

pub fn arm(lab: &MotionLab) -> Figure {
    let arm = MotorCortex::default().arm;
    let hand = PATH.point(lab.travelled / PATH.first.norm()).xy();
    let joints = [Vector2::zeros(), arm.elbow(arm.posture_for(hand)), hand];
    let node = |column: i32, row: i32| PATH.centre + 0.06 * Point::new(column.into(), row.into(), 0.0);
    let nodes = (-3..=3).flat_map(|column| (-3..=2).map(move |row| node(column, row)));
    let field = nodes.map(|at| [-0.018, 0.018].map(|end| at + end * followed_preference(at)));
    let corners: Vec<Point> = lab.decoded_path().into_iter().step_by(6).collect();
    let head_to_tail = corners.windows(2).map(|pair| [pair[0], pair[1]]);
    // The cells stand in a ring beside the arm, each towards what it prefers.
    let cell = |index: usize| {
        let activity = lab.motor_rate(index) / lab.settings.firing.rate(lab.settings.speed);
        (index, Point::new(-0.13, 0.07, 0.0) + 0.06 * MotorCortex::cell(index), Ink::Activity(activity))
    };
    let cells = Mark::neurons((0..MotorCortex::CELLS).map(cell), Symbol::Disc)
        .valued("rate (Hz)", (0..MotorCortex::CELLS).map(|index| lab.motor_rate(index)));
    Figure::map("Drawing a circle", Axis::new("x (m)", -0.22..=0.32), Axis::new("y (m)", -0.03..=0.53))
        .with(Mark::line(joints, Ink::Neutral).weight(3.0).opacity(0.6))
        .with(Mark::dots(joints, Ink::Neutral).weight(2.2))
        .with(Mark::arrows(field, Ink::Input).weight(0.6).labelled("one cell's P"))
        .with(
            Mark::line(Loop::angles().map(|angle| PATH.point(angle)), Ink::Exact)
                .weight(0.7)
                .labelled("hand"),
        )
        .with(cells.weight(1.5).labelled("cells"))
        .with(Mark::arrows(head_to_tail, Ink::Network).labelled("population vectors"))
}

pub fn reach_tuning(lab: &MotionLab) -> Figure {
    motor_tuning(lab, 0, "Reaching from the middle")
}

pub fn inspect_motor_cell(lab: &MotionLab, index: usize) -> Option<Figure> {
    (index < MotorCortex::CELLS).then(|| motor_tuning(lab, index, "Motor cell"))
}

fn motor_tuning(lab: &MotionLab, index: usize, title: &str) -> Figure {
    let settings = &lab.settings;
    let rates = cell::rate_axis(settings.firing.rate(settings.speed));
    let preferred = MotorCortex::default().preferred(MotorCortex::cell(index), PATH.centre);
    let drive = |angle: f64| preferred.dot(&direction(angle.to_radians(), 0.0));
    Figure::chart(title, angle_axis("direction of reach"), rates).with_all(cell::at_three_speeds(
        settings.speed,
        &lab.firing_of(index),
        -180.0..=180.0,
        drive,
    ))
}

pub fn reach_loop(_: &MotionLab) -> Figure {
    fields::running_integral("P", &PATH.running_integral(followed_preference))
}

fn place_rates(settings: &Settings) -> Axis {
    cell::rate_axis(settings.firing.rate(settings.speed))
}

pub fn track(lab: &MotionLab) -> Figure {
    let settings = &lab.settings;
    let position = lab.travelled % TRACK;
    let tops: Vec<_> =
        (0..PLACE_CELLS).map(|index| [place_cell(index).centre, lab.place_rate(index)]).collect();
    let cells = tops.iter().enumerate().map(|(index, top)| (index, *top, Ink::Network));
    let rates = place_rates(settings);
    let animal = [position - 0.08, position + 0.08].map(|x| [x, 0.5 * rates.min]);
    Figure::chart(
        "Place cells along a track",
        Axis::new("middle of the cell's field (m)", 0.0..=TRACK),
        rates,
    )
    .with(Mark::segments(tops.iter().map(|&[x, rate]| [[x, 0.0], [x, rate]]), Ink::Network).weight(0.6))
    .with(Mark::neurons(cells, Symbol::Disc).labelled("cells"))
    .with(Mark::arrows([animal], Ink::Input).weight(1.5).labelled("animal"))
}

pub fn place_field(lab: &MotionLab) -> Figure {
    place_tuning(lab, MIDDLE_CELL, "One field at three speeds")
}

pub fn inspect_place_cell(lab: &MotionLab, index: usize) -> Option<Figure> {
    (index < PLACE_CELLS).then(|| place_tuning(lab, index, "Place cell"))
}

fn place_tuning(lab: &MotionLab, index: usize, title: &str) -> Figure {
    let cell = place_cell(index);
    let range = cell.centre - 0.5..=cell.centre + 0.5;
    let curves =
        cell::at_three_speeds(lab.settings.speed, &lab.firing_of(index), range.clone(), |position| {
            cell.drive(position, 1.0)
        });
    Figure::chart(title, Axis::new("position (m)", range), place_rates(&lab.settings)).with_all(curves)
}

pub fn place_speed(lab: &MotionLab) -> Figure {
    let firing = &lab.settings.firing;
    let fastest = 2.0 * lab.settings.speed;
    let middle = place_cell(MIDDLE_CELL);
    let drive = |speed: f64| middle.drive(middle.centre, speed);
    let across = Axis::new("running speed (m/s)", 0.0..=fastest);
    Figure::chart("Rate in the field's middle", across, cell::rate_axis(firing.rate(fastest)))
        .with_all(cell::rate_curve(firing, 0.0..=fastest, drive, Ink::Exact, "predicted"))
        .with(Mark::dots(lab.rates_by_speed(), Ink::Network).labelled("spikes in 10 s"))
}
