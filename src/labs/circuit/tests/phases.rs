use std::f64::consts::PI;

use super::*;
use crate::Task;
use crate::engine::View;
use crate::figure::{Figure, Point, Shape};
use crate::labs::circuit::design::Design;
use crate::models::circuit::{Fate, Network};

fn diagram(scene: &Scene, name: &str) -> Figure {
    let view = View { figures: vec![name.to_owned()], ..View::default() };
    Run::new(scene).unwrap().snapshot(&view).unwrap().figures.remove(0).figure
}

/// The words for the region of a `diagram` that holds a point.
fn fate_at(diagram: &Figure, x: f64, y: f64) -> &str {
    let holds = |strip: &[[Point; 2]]| {
        (strip[0][0].x..strip[1][0].x).contains(&x) && (strip[0][0].y..strip[0][1].y).contains(&y)
    };
    let region = diagram
        .marks
        .iter()
        .find(|mark| matches!(&mark.shape, Shape::Band(strips) if strips.chunks(3).any(holds)));
    region.and_then(|mark| mark.label.as_deref()).unwrap_or("none")
}

/// What theory gives for the ring model with a flat input.
fn predicted(uniform: f64, cosine: f64) -> &'static str {
    let (mut low, mut high) = (0.0, PI);
    for _ in 0..50 {
        let half_width: f64 = 0.5 * (low + high);
        *if cosine * (half_width - half_width.sin() * half_width.cos()) < 2.0 * PI {
            &mut low
        } else {
            &mut high
        } = half_width;
    }
    match () {
        () if uniform > -PI * low.cos() / (low.sin() - low * low.cos()) => "running away",
        () if cosine < 2.0 => "flat",
        () => "a bump",
    }
}

#[test]
fn the_ring_models_map_is_that_of_theory_and_so_are_its_drawn_borders() {
    let figure = diagram(&Scene::load("circuit-ring-phases").unwrap(), "phase-diagram");
    let mut wrong = Vec::new();
    for cell in 0..2500 {
        let (cosine, uniform) =
            (0.16 * (f64::from(cell % 50) + 0.5), -6.0 + 0.16 * (f64::from(cell / 50) + 0.5));
        // A cell whose centre is within a third of a cell of a border may have either fate.
        let allowed = [[0.05, 0.05], [-0.05, -0.05]].map(|[x, y]| predicted(uniform + y, cosine + x));
        wrong.extend(
            Some((cosine, uniform, fate_at(&figure, cosine, uniform)))
                .filter(|(.., fate)| !allowed.contains(fate)),
        );
    }
    assert!(wrong.is_empty(), "{wrong:?}");

    let borders = figure.marks.iter().filter(|mark| mark.label.as_deref() == Some("theory"));
    let points = Vec::from_iter(
        borders.flat_map(|mark| if let Shape::Line(points) = &mark.shape { &points[..] } else { &[] }),
    );
    assert!(points.len() > 1000);
    assert!(
        points.iter().all(|at| predicted(at.y + 0.01, at.x + 0.01) != predicted(at.y - 0.01, at.x - 0.01))
    );
}

fn fate_of(preset: &str, settings: &str) -> Fate {
    fate_in(&crate::testing::scene(preset, settings))
}

fn fate_in(scene: &Scene) -> Fate {
    let design = Design::read(scene.lab.definition_text().unwrap()).unwrap();
    let knobs = super::super::params::knob_values(&design, &scene.params);
    Fate::of(
        Network::new(design.circuit.without_noise().into(), knobs, 1, &Task::default()).unwrap(),
        &Task::default(),
    )
    .unwrap()
}

#[test]
fn each_fate_is_found_on_its_side_of_a_known_onset() {
    // The bump travels from m = 0.05, and the rhythm starts at a lag of 0.0133 s.
    assert_eq!(
        ["m=0.04", "m=0.06", "m=0.2"].map(|knob| fate_of("circuit-travelling-bump", knob)),
        [Fate::Bump, Fate::Travelling, Fate::Travelling]
    );
    assert_eq!(
        ["lag=0.0125", "lag=0.014"].map(|knob| fate_of("circuit-rhythm", knob)),
        [Fate::Flat, Fate::Oscillating]
    );
    assert_eq!(fate_of("circuit-amari-memory", ""), Fate::Silent);
    assert_eq!(fate_of("circuit-chaos", ""), Fate::Oscillating);
}

#[test]
fn a_poke_finds_the_memory_that_a_plain_start_misses_and_a_cell_that_cannot_be_stays_empty() {
    let body = "knobs = { w = { value = 1, min = 0, max = 2 }, lag = { value = 0.01, min = -0.01, max = 0.01 } }\n\
                [groups.a]\nspace = 'point'\ntau = 'lag'\nrate = 'step(u)'\ninput = -0.5\nstart = -0.5\n[[connections]]\nfrom = 'a'\nto = 'a'\nweight = 'w'";
    let [plain, poked] =
        ["start", "poke"].map(|start| diagram(&read(body).unwrap(), &format!("phase-diagram:w:lag:{start}")));
    assert_eq!(
        [fate_at(&plain, 1.0, 0.005), fate_at(&poked, 0.45, 0.005), fate_at(&poked, 0.55, 0.005)],
        ["silent", "silent", "steady"]
    );
    assert_eq!(fate_at(&poked, 1.0, -0.005), "none");
}

#[test]
fn the_point_is_dragged_to_new_knobs_and_an_unknown_variant_is_refused_with_the_choices() {
    let run = Run::new(&Scene::load("circuit-ring-phases").unwrap()).unwrap();
    assert_eq!(
        crate::testing::drag(&run, "phase-diagram:J0:J1", "the knobs now", [-3.0, 5.0]),
        parse("J0=-3.0 J1=5.0")
    );
    for variant in
        ["phase-diagram:J7", "phase-diagram:J0:J0", "phase-diagram:J0=-99..0", "phase-diagram:J0:J1:later"]
    {
        let error = run
            .check_view(&View { figures: vec![variant.to_owned()], ..View::default() })
            .unwrap_err()
            .to_string();
        assert!(error.contains("has no variant") && error.contains("one of start, poke"), "{error}");
    }
}

#[test]
fn a_rhythm_is_found_whatever_its_period() {
    // The run is looked at about every 0.02 s, so even looks would see these stand still or creep.
    for period in [0.02, 0.0201, 0.04, 0.0801, 0.16] {
        let body = format!("[groups.a]\nspace = 'point'\ninput = '2 + sin(2 * pi * t / {period})'");
        assert_eq!(fate_in(&read(&body).unwrap()), Fate::Oscillating, "{period}");
    }
}
