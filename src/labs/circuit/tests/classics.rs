//! Each preset does what its model is known for, and what its text says.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::*;
use crate::geometry::sphere::wrapped;
use crate::statistics::mean;
use crate::testing::scene;

fn preset(name: &str, settings: &str, seconds: f64) -> Run {
    advanced(&scene(&format!("circuit-{name}"), settings), seconds)
}

/// A readout after each of so many `stretches` of `seconds`.
fn course(run: &mut Run, readout: &str, stretches: usize, seconds: f64) -> Vec<f64> {
    (0..stretches).map(|_| run.advance(seconds).map(|()| number(run, readout)).unwrap()).collect()
}

/// The degrees by which an angle turns in the next `seconds`.
fn turn_of(run: &mut Run, readout: &str, seconds: f64) -> f64 {
    let angles = [vec![number(run, readout)], course(run, readout, 20, seconds / 20.0)].concat();
    angles.windows(2).map(|pair| wrapped(pair[1] - pair[0])).sum()
}

/// The root of a rising `function` between `low` and `high`.
fn root(function: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if function(middle) < 0.0 { &mut low } else { &mut high }) = middle;
    }
    low
}

#[test]
fn the_ring_models_width_is_set_by_its_weights_and_its_rivals_by_the_contrast() {
    // Without a tuned input, J1 (θ − sin θ cos θ) = 2π. Two neurons are 4° wide.
    let width = 2.0 * root(|half| 7.0 * (half - half.sin() * half.cos()) - TAU, [0.0, PI]).to_degrees();
    assert_near(number(&preset("ring-model", "contrast=3 depth=0.001", 1.0), "width"), width, 4.0);
    let [weak, strong] = ["contrast=1.6", "contrast=5"].map(|contrast| preset("ring-model", contrast, 0.5));
    assert_near(number(&strong, "width"), number(&weak, "width"), 4.0);
    assert!(number(&strong, "cortex_peak") > 5.0 * number(&weak, "cortex_peak"));
    for contrast in [1.6_f64, 5.0] {
        let both = preset("feed-forward", &format!("contrast={contrast}"), 0.5);
        assert_near(number(&both, "forward_width"), 2.0 * (2.0 / contrast - 1.0).acos().to_degrees(), 4.0);
        assert_near(number(&both, "recurrent_width"), number(&weak, "width"), 4.0);
    }
}

#[test]
fn amaris_field_detects_with_hysteresis_remembers_and_selects() {
    let mut run = preset("amari-detection", "strength=0", 0.0);
    for (strength, has_peak) in [(0.98, false), (1.02, true), (0.5, true), (0.0, false), (0.5, false)] {
        run.set([("strength", strength.into())]).unwrap();
        assert_eq!(course(&mut run, "width", 1, 0.5)[0] > 1.0, has_peak, "{strength}");
    }
    // A peak's width a solves ∫₀ᵃ w = 1, and the Gaussian's integral is all but complete there. Cells are 0.05 wide.
    let memory = preset("amari-memory", "", 3.0);
    assert_near(number(&memory, "width"), (2.0 * (PI / 2.0).sqrt() - 1.0) / 0.4, 0.1);
    assert_near(number(&memory, "centre"), 3.0, 0.05);
    assert_eq!(number(&preset("amari-memory", "excitation=1.3", 3.0), "width"), 0.0);
    let centres = course(&mut preset("amari-selection", "", 0.0), "centre", 3, 1.7);
    centres.iter().zip([-5.0, -5.0, 5.0]).for_each(|(centre, winner)| assert_near(*centre, winner, 0.05));
    assert_near(number(&preset("amari-selection", "first=1.1 second=1.15", 1.0), "centre"), 5.0, 0.05);
}

#[test]
fn a_normalised_bump_has_its_closed_height_tracks_and_travels_under_adaptation() {
    // u = U exp(−x²/4a²) is steady if U = gain × U² / (1 + k × spread × U²). There is a root up to k = 9.97.
    let (gain, spread) = (20.0 * 0.5 * PI.sqrt() / TAU, 0.5 * TAU.sqrt() / TAU);
    let height = (gain + (gain * gain - 4.0 * 5.0 * spread).sqrt()) / (2.0 * 5.0 * spread);
    assert_near(number(&preset("tracking-bump", "target=0 pull=0", 1.0), "bump_peak"), height / gain, 1e-4);
    let [below, above] = ["9.9", "10.1"]
        .map(|k| number(&preset("tracking-bump", &format!("target=0 pull=0 k={k}"), 2.0), "bump_peak"));
    assert!(below > 0.2 && above < 1e-6, "{below}, {above}");
    // The input passes 0° at its greatest speed after a quarter of its period.
    let lag = -number(&preset("tracking-bump", "", 1.25), "bump_angle");
    assert!((2.0..20.0).contains(&lag), "{lag}");
    let [still, moving] =
        ["m=0.04", "m=0.06"].map(|m| turn_of(&mut preset("travelling-bump", m, 8.0), "bump_angle", 1.0));
    assert!(still.abs() < 0.1 && moving > 30.0, "{still}, {moving}");
}

#[test]
fn the_flys_bump_turns_with_it_and_flows_to_a_near_stripe_but_jumps_to_a_far_one() {
    for turn in [-150.0, 0.0, 10.0, 100.0] {
        let turned = turn_of(&mut preset("fly-compass", &format!("turn={turn}"), 0.3), "compass_angle", 1.0);
        assert_near(turned, turn, 0.02 * f64::abs(turn) + 1e-6);
    }
    // The highest rate that the neuron halfway reaches, as a share of the bump's peak. The ring has 32 from −180°.
    for (time, halfway, end, flows) in [(1.0, 19, 60.0, true), (3.0, 29, -120.0, false)] {
        let mut run = preset("fly-jump", "", time);
        let share = |run: &mut Run| {
            run.advance(0.01).map(|()| rates(run, "compass")[halfway] / number(run, "compass_peak")).unwrap()
        };
        let highest = (0..150).map(|_| share(&mut run)).fold(0.0, f64::max);
        assert!(if flows { highest > 0.95 } else { highest < 0.05 }, "{highest}");
        assert_near(number(&run, "compass_angle"), end, 0.5);
    }
}

#[test]
fn six_neurons_hold_any_heading_and_follow_a_slow_turn_only_when_tuned() {
    for heading in [8.0, 20.0, 41.0] {
        let mut tuned = preset("six-neurons", &format!("turn=0 heading={heading}"), 0.5);
        assert_near(number(&tuned, "compass_angle"), heading, 3.0);
        assert_near(turn_of(&mut tuned, "compass_angle", 5.0), 0.0, 1e-6);
    }
    assert_near(turn_of(&mut preset("six-neurons", "turn=1", 0.5), "compass_angle", 10.0), 8.0, 1.0);
    for excitation in [3, 5] {
        assert_near(
            turn_of(
                &mut preset("six-neurons", &format!("excitation={excitation}"), 2.0),
                "compass_angle",
                1.0,
            ),
            0.0,
            1e-3,
        );
    }
}

#[test]
fn basis_functions_add_the_gaze_to_the_place_on_the_retina() {
    for (target, gaze) in [(40.0, -70.0), (-100.0, -130.0), (13.0, 155.0)] {
        let run = preset("basis-functions", &format!("target={target} gaze={gaze}"), 0.2);
        assert_near(wrapped(number(&run, "head_angle") - target - gaze), 0.0, 0.1);
    }
}

#[test]
fn two_rings_settle_between_their_cues_and_nearer_to_the_stronger() {
    let angles = |settings: &str| {
        let run = preset("two-cues", settings, 2.0);
        [number(&run, "visual_angle"), number(&run, "vestibular_angle")]
    };
    let middle = |settings: &str| angles(settings).iter().sum::<f64>() / 2.0;
    let [seen, felt] = angles("sight=0.2");
    assert!(20.0 < felt && felt < seen && seen - felt < 15.0, "{seen}, {felt}");
    assert_near(middle("sight=0.2"), 45.0, 1e-6);
    // Near cues are averaged by their strengths.
    assert_near(middle("sight=0.15 balance=0.05 seen=10 felt=0"), 7.5, 0.2);
    angles("sight=0.2 coupling=0")
        .iter()
        .zip([70.0, 20.0])
        .for_each(|(angle, cue)| assert_near(*angle, cue, 1e-6));
}

/// The three strongest waves of a sheet of 48 × 48, each with its numbers of cycles along x and y.
fn strongest_waves(run: &Run) -> Vec<([i32; 2], Complex<f64>)> {
    let rates = rates(run, "sheet");
    let wave = |[x, y]: [i32; 2]| -> Complex<f64> {
        (0..)
            .zip(&rates)
            .map(|(neuron, rate)| {
                Complex::from_polar(*rate, -TAU * f64::from(x * (neuron / 48) + y * (neuron % 48)) / 48.0)
            })
            .sum()
    };
    let half_plane = (0..=5).flat_map(|x| (-5..=5).map(move |y| [x, y])).filter(|cycles| *cycles > [0, 0]);
    let mut waves: Vec<_> = half_plane.map(|cycles| (cycles, wave(cycles))).collect();
    waves.sort_by(|a, b| b.1.norm().total_cmp(&a.1.norm()));
    waves.truncate(3);
    waves.sort_by_key(|(cycles, _)| *cycles);
    waves
}

#[test]
fn the_sheet_forms_a_triangular_grid_that_moves_with_the_run() {
    let is_triangular = |seed: &u64| {
        let mut run = advanced(&scene("circuit-grid-cells", "").with_seed(*seed), 3.0);
        let waves = strongest_waves(&run);
        let angles: Vec<f64> = waves.iter().map(|([x, y], _)| f64::from(*y).atan2(f64::from(*x))).collect();
        // The square torus allows only nearly equal sides.
        let is_side = |(first, second): (usize, usize)| {
            ((2.0 * (angles[first] - angles[second])).cos() + 0.5).abs() < 0.12
                && (waves[first].1.norm() / waves[second].1.norm() - 1.0).abs() < 0.2
        };
        if ![(0, 1), (1, 2), (2, 0)].into_iter().all(is_side) {
            return false;
        }
        // The weights are shifted by τ × 30°/s, and each of 500 steps goes the share 1 − exp(−dt/τ) of that.
        let moved = 500.0 * 0.02 * 30.0 * (1.0 - (-0.05_f64).exp());
        run.advance(0.5).unwrap();
        for (([x, _], before), (_, after)) in waves.iter().zip(strongest_waves(&run)) {
            assert_near(-(after / before).arg().to_degrees(), moved * f64::from(*x), 1.0);
        }
        true
    };
    assert!((1..=8).filter(is_triangular).count() > 4);
    let flat = preset("grid-cells", "gain=0.9", 3.0);
    assert_near(number(&flat, "sheet_peak"), number(&flat, "sheet_mean"), 1e-6);
}

#[test]
fn the_rhythm_is_born_where_the_jacobians_trace_changes_sign() {
    // At the fixed point the trace is 1.5/0.02 − 1/lag, and the determinant 7.5/(0.02 lag).
    let swing = |lag: &str| course(&mut preset("rhythm", lag, 6.0), "E_mean", 1000, 0.001);
    assert!(swing("lag=0.0125").iter().all(|rate| (rate - 0.5).abs() < 1e-4));
    let rates = swing("lag=0.0136");
    let cycles = rates.windows(2).filter(|pair| pair[0] < 0.5 && pair[1] >= 0.5).count();
    assert!(rates.iter().any(|rate| *rate > 0.55));
    assert_near(cycles as f64, (7.5 / (0.02 * 0.0136_f64)).sqrt() / TAU, 2.0);
}

#[test]
fn one_pool_wins_keeps_its_choice_and_is_more_often_right_with_more_evidence() {
    let wins = |coherence: f64| {
        let scene = scene("circuit-decision", &format!("coherence={coherence}"));
        let leads: Vec<f64> =
            (1..=60).map(|seed| number(&advanced(&scene.clone().with_seed(seed), 4.0), "lead")).collect();
        assert!(leads.iter().all(|lead| lead.abs() > 0.4), "{leads:?}");
        leads.iter().filter(|lead| **lead > 0.0).count()
    };
    // Three standard deviations of sixty fair coins are 12.
    let [even, weak, strong] = [0.0, 0.064, 0.5].map(wins);
    assert!(
        (18..=42).contains(&even) && even < weak && weak < strong && strong == 60,
        "{even}, {weak}, {strong}"
    );
}

#[test]
fn a_spiking_bump_outlives_its_cue_and_wanders_ever_further() {
    assert!(number(&preset("spiking-memory", "", 0.5), "cortex_peak") < 5.0);
    let moves = |seed: u64| {
        let mut run = advanced(&scene("circuit-spiking-memory", "").with_seed(seed), 1.0);
        let early = turn_of(&mut run, "cortex_angle", 0.5);
        let late = early + turn_of(&mut run, "cortex_angle", 1.5);
        assert!(number(&run, "cortex_peak") > 50.0);
        [early * early, late * late]
    };
    let squares: Vec<[f64; 2]> = (1..=80).map(moves).collect();
    let [early, late] = [0, 1].map(|when| mean(squares.iter().map(|squares| squares[when])).unwrap());
    // Diffusion gives a ratio of 4, a bump that is held in place 1, and one that drifts 16.
    assert!((2.0..8.0).contains(&(late / early)), "{early}, {late}");
}

#[test]
fn a_random_network_falls_silent_below_a_gain_of_1_and_magnifies_a_nudge_above() {
    assert!(number(&preset("chaos", "g=0.8", 2.0), "spread") < 1e-6);
    let [plain, nudged] = ["nudge=0", "nudge=1e-6"].map(|nudge| rates(&preset("chaos", nudge, 4.0), "pool"));
    let gap = mean(plain.iter().zip(&nudged).map(|(a, b)| (a - b).abs())).unwrap();
    assert!(gap > 0.1, "{gap}");
}

#[test]
fn the_hebbian_cells_weights_become_the_cosine_along_the_main_axis_and_follow_it() {
    let mut run = preset("hebbian", "", 0.0);
    for axis in [70.0_f64, -30.0] {
        run.set([("axis", axis.into())]).unwrap();
        run.advance(20.0).unwrap();
        let weights: Vec<f64> =
            run.table("learned").unwrap().rows.iter().map(|row| row[3].as_number().unwrap()).collect();
        let cosine =
            |neuron: usize| 2_f64.sqrt() * (TAU * neuron as f64 / 32.0 - PI - axis.to_radians()).cos();
        let overlap =
            mean(weights.iter().enumerate().map(|(neuron, weight)| weight * cosine(neuron))).unwrap();
        assert_near(overlap.abs(), 1.0, 0.1);
        assert_near(mean(weights.iter().map(|weight| weight * weight)).unwrap(), 1.0, 0.1);
    }
}
