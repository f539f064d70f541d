//! The figures of the branch, of the phase plane and of the trajectory.

use super::*;
use crate::engine::View;
use crate::figure::{Figure, Point, Shape};
use crate::testing::line;

/// Its fixed points have u² − w u + 1 = 0 or are silent, so there is a fold at w = 2, u = 1.
const BISTABLE: &str = "knobs.w = { value = 3, min = 1, max = 4 }\n\
    [groups.a]\nspace = 'point'\nrate = 'u^2 / (1 + u^2)'\n[[connections]]\nfrom = 'a'\nto = 'a'\nweight = 'w'\n[readouts]\nlevel = 'a.u'";

/// Either unit alone at 1, or both at 1/3.
const RIVALS: &str = "[groups.a]\nspace = 'point'\ninput = '1 - 2 * b'\nu_range = [-2, 2]\n[groups.b]\nspace = 'point'\ninput = '1 - 2 * a'\nu_range = [-2, 2]\ntau = 0.02";

fn figure(run: &Run, name: &str) -> Figure {
    run.snapshot(&View { figures: vec![name.to_owned()], ..View::default() })
        .unwrap()
        .figures
        .remove(0)
        .figure
}

fn finite(points: Vec<Point>) -> Vec<Point> {
    points.into_iter().filter(|point| point.y.is_finite()).collect()
}

#[test]
fn the_branch_grows_to_hold_the_state_and_a_click_goes_to_an_unstable_point() {
    const BRANCH: &str = "stability-branch:w:level";
    let mut run = run_for(BISTABLE, "", 0.5);
    assert!(finite(line(&run, BRANCH, "unstable")).is_empty());
    run.set([("jump-to", [2.0].into())]).unwrap();
    run.advance(0.5).unwrap();

    let [stable, unstable] = ["stable", "unstable"].map(|label| finite(line(&run, BRANCH, label)));
    let misses = |point: &Point| point.y * (point.y * point.y - point.x * point.y + 1.0);
    assert!(
        unstable.len() > 10
            && unstable.iter().all(|point| misses(point).abs() < 1e-3 && point.y > 0.2 && point.y < 1.05)
    );
    assert!(
        stable.iter().all(|point| misses(point).abs() < 1e-3 && (point.y > 0.95 || point.y.abs() < 1e-9))
    );
    assert!(stable.iter().any(|point| point.x == 4.0 && point.y > 3.0));
    let drawn = figure(&run, BRANCH);
    assert!(
        drawn
            .marks
            .iter()
            .any(|mark| matches!(&mark.shape, Shape::Text { text, .. } if text.trim() == "fold at 2.00"))
    );

    let target = drawn
        .targets
        .unwrap()
        .among
        .unwrap()
        .into_iter()
        .find(|point| point.x > 3.0 && (0.1..1.0).contains(&point.y))
        .unwrap();
    run.change(run.simulation().pick(BRANCH, target)).unwrap();
    assert_eq!(run.params()[0].1, target.x.into());
    assert_near(number(&run, "level"), target.y, 1e-6);
    run.advance(1.0).unwrap();
    assert!((number(&run, "level") - target.y).abs() > 0.2);
}

#[test]
fn a_branch_that_cannot_be_followed_says_why() {
    let note = |run: &Run| figure(run, "stability-branch").note.unwrap();
    assert!(note(&advanced(&Scene::load("circuit-amari-memory").unwrap(), 0.1)).contains("A formula jumps"));
    assert!(
        note(&advanced(&crate::testing::scene("circuit-ring-phases", "J0=2"), 1.0))
            .contains("the run has stopped")
    );
}

#[test]
fn the_phase_plane_has_the_nullclines_and_fixed_points_of_two_rivals_and_a_click_starts_a_path() {
    let mut run = run_for(RIVALS, "", 0.0);
    let near = |point: &Point, [x, y]: [f64; 2]| (point - Point::new(x, y, 0.0)).norm() < 1e-6;
    let [stable, saddles] = ["stable", "saddle"].map(|label| line(&run, "phase-plane", label));
    assert!(
        stable.len() == 2 && near(&stable[0], [1.0, -1.0]) && near(&stable[1], [-1.0, 1.0]),
        "{stable:?}"
    );
    assert!(saddles.len() == 1 && near(&saddles[0], [1.0 / 3.0; 2]));
    let marks = figure(&run, "phase-plane").marks;
    let shape = |label: &str| &marks.iter().find(|mark| mark.label.as_deref() == Some(label)).unwrap().shape;
    let Shape::Segments(nullcline) = shape("a holds still") else { panic!() };
    assert!(
        nullcline.len() > 50
            && nullcline.as_flattened().iter().all(|at| (at.x - 1.0 + 2.0 * at.y.max(0.0)).abs() < 1e-9)
    );
    // Where both are silent, the second unit rises half as fast.
    let Shape::Arrows(flow) = shape("flow") else { panic!() };
    assert_near((flow[0][1].y - flow[0][0].y) / (flow[0][1].x - flow[0][0].x), 0.5, 1e-9);

    run.change(run.simulation().pick("phase-plane", Point::new(-0.5, 1.5, 0.0))).unwrap();
    let path = line(&run, "phase-plane", "from a click");
    assert!(near(&path[0], [-0.5, 1.5]) && near(path.last().unwrap(), [-1.0, 1.0]));
}

#[test]
fn the_trajectory_pairs_readouts_of_the_same_moment_and_finds_the_circle_of_a_turning_input() {
    let body = "[groups.a]\nspace = 'ring'\nneurons = 20\nrate = '2 + cos(x - 2 * pi * t)'\n[groups.b]\nspace = 'point'\nrate = 'sin(2 * pi * t)'\n\
                [readouts]\nc = 'cos(2 * pi * t)'";
    let run = run_for(body, "", 2.503);
    assert!(
        line(&run, "state-trajectory:b_mean:c", "path")[2..240]
            .iter()
            .all(|at| (at.norm() - 1.0).abs() < 1e-3)
    );
    // The ring alone gives a circle of the radius √10, and the point adds 1 to one squared half-axis.
    let radii = Vec::from_iter(line(&run, "state-trajectory", "path").iter().map(|at| at.norm_squared()));
    let [least, most] = crate::arrays::extremes(&radii);
    assert!((least - 10.0).abs() < 0.15 && (most - 11.0).abs() < 0.15, "{least} {most}");
}
