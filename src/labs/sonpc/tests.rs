use std::path::Path;

use rayon::prelude::*;

use crate::testing::{drag, number, scene, settled};
use crate::{Result, Run, Scene, Value, statistics};

fn trained(scene: &Scene, seeds: u64) -> Vec<Run> {
    let train = |seed| {
        let mut run = Run::new(&scene.clone().with_seed(seed)).unwrap();
        run.settle().unwrap();
        run
    };
    (1..=seeds).into_par_iter().map(train).collect()
}

fn median(runs: &[Run], readout: &str) -> f64 {
    statistics::median(runs.iter().map(|run| number(run, readout))).unwrap()
}

#[test]
fn the_defaults_never_tangle_and_beat_the_papers_error_and_both_baselines() {
    let runs = trained(&scene("sonpc", ""), 20);
    assert!(runs.iter().all(|run| number(run, "folded") == 0.0));
    let mse = median(&runs, "mse");
    assert!(mse <= 3.04, "{mse}");
    for baseline in ["reflection=false", "code=fixed"] {
        assert!(number(&settled("sonpc", baseline), "mse") > 2.0 * mse, "{baseline}");
    }
}

#[test]
fn twenty_by_twenty_beats_the_papers_error() {
    let mse = median(&trained(&scene("sonpc", "grid=[20,20]"), 3), "mse");
    assert!(mse <= 1.34, "{mse}");
}

/// An independent NumPy version gives 8.8.
#[test]
fn the_fixed_code_has_the_reference_error() {
    assert!((number(&settled("sonpc", "code=fixed"), "mse") / 8.8 - 1.0).abs() < 0.05);
}

#[test]
fn the_codes_follow_a_moved_camera_and_a_moved_range() {
    let learned = settled("sonpc", "");
    assert!(number(&learned, "target_error") < 2.0);
    for (name, value) in [("camera", [0.08, -0.25]), ("shoulder", [20.0, 80.0])] {
        let mut run = learned.clone();
        run.set([(name, value.into())]).unwrap();
        let disturbed = number(&run, "mse");
        run.settle().unwrap();
        assert!(number(&run, "mse") < 0.2 * disturbed, "{name}: {disturbed} to {}", number(&run, "mse"));
    }
}

#[test]
fn neurons_crowd_around_a_favourite_posture() {
    let near_favourite = |settings| {
        let rows = settled("sonpc-crowding", settings).table("motor").unwrap().rows;
        let is_near =
            |row: &[Value], at: usize, centre: f64| (row[at].as_number().unwrap() - centre).abs() < 12.0;
        rows.iter().filter(|row| is_near(row, 3, 20.0) && is_near(row, 4, 60.0)).count()
    };
    assert!(near_favourite("") > 2 * near_favourite("crowding=0"));
}

fn from_file(path: &Path, vision: &str, motor: &str) -> Scene {
    let values = [("data", path.to_str().unwrap()), ("vision", vision), ("motor", motor)];
    scene("sonpc", "").set(values.map(|(name, value)| (name, value.into()))).unwrap()
}

fn from_text(text: &str, vision: &str, motor: &str) -> Result<Run> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pairs.csv");
    std::fs::write(&path, text).unwrap();
    let mut run = Run::new(&from_file(&path, vision, motor))?;
    run.settle().map(|()| run)
}

/// A header and `rows` rows, in which m = 2a + b unless `held_out_offset` is added to every fifth.
fn pairs(rows: u32, held_out_offset: f64) -> String {
    let row = |index: u32| {
        let [a, b] = [0.618, 0.414].map(|step| (f64::from(index) * step).fract());
        let m = 2.0 * a + b + if index.is_multiple_of(5) { held_out_offset } else { 0.0 };
        format!("{a:.4},{b:.4},{:.4},{m:.4},7\n", a - b)
    };
    "a,b,c,m,same\n".to_owned() + &(1..=rows).map(row).collect::<String>()
}

#[test]
fn a_table_of_any_width_is_learned_and_every_fifth_row_is_held_out() {
    for (vision, motor) in [("a,b", "m"), ("a,b,c", "m,c"), ("m", "m")] {
        let run = from_text(&pairs(500, 0.0), vision, motor).unwrap();
        assert!(number(&run, "rmse") < 0.15, "{vision}: {}", number(&run, "rmse"));
        assert!(run.figure_names().iter().all(|name| run.simulation().figure(name).is_some()));
    }
    let shifted = from_text(&pairs(500, 100.0), "a,b", "m").unwrap();
    assert!((number(&shifted, "rmse") - 100.0).abs() < 0.1);
    let weights = shifted.table("weights").unwrap();
    assert_eq!((weights.rows.len(), weights.columns.len()), (10, 101));
    assert_eq!(shifted.table("motor").unwrap().columns[3..], ["mean_m", "covariance_m_m"]);
}

#[test]
fn a_dragged_target_arrives_under_the_pointer_in_every_figure() {
    let robot = settled("sonpc", "iterations=10");
    let table = from_text(&pairs(100, 0.0), "a,b", "m").unwrap();
    let gaze = crate::models::sonpc::World::default().look_at([0.2, 0.3].into()).into();
    for (run, figure, point) in
        [(&robot, "robot", [0.4, 0.6]), (&robot, "vision", gaze), (&table, "vision", [0.3, 0.8])]
    {
        let mut run = run.clone();
        run.change(drag(&run, figure, "target", point)).unwrap();
        let handle = &run.simulation().figure(figure).unwrap().handles[0];
        assert!((handle.at.xy() - nalgebra::Vector2::from(point)).norm() < 1e-9, "{figure}: {}", handle.at);
    }
}

#[test]
fn a_large_lattice_is_tested_beside_the_learning_and_a_run_waits_for_that() {
    let mut run = Run::new(&scene("sonpc", "grid=[26,26]")).unwrap();
    let glance = |run: &Run| run.glance(&crate::engine::View::default());
    assert!(glance(&run).readings_are_pending);
    let untrained = number(&run, "mse");
    run.advance_steps(9).unwrap();
    assert!(!glance(&run).readings_are_pending && glance(&run).reading("mse") == Some(&untrained.into()));
    assert_ne!(number(&run, "mse"), untrained);
    assert!(Run::new(&scene("sonpc", "")).unwrap().simulation().pending_work(&[]).is_empty());
}

#[test]
fn a_bad_table_is_refused_by_column_and_line() {
    let good = pairs(20, 0.0);
    for (text, vision, expected) in [
        (good.clone(), "a,z", "unknown column \"z\""),
        (good.clone(), "", "Choose one or more vision columns (--set vision=NAME,NAME)"),
        (good.clone(), "a,same", "line 2, column \"same\": the column is constant"),
        (good.clone() + "1,oops,1,1,7\n1,1,1,1,7\n", "a,b", "line 22, column \"b\""),
        (good + "1,1e200,1,1,7\n", "a,b", "line 22, column \"b\""),
        (pairs(6, 0.0), "a,b", "line 7, column \"a\": too few rows"),
    ] {
        let message = from_text(&text, vision, "m").err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
#[ignore = "needs nao_reaching.csv in the folder POPSCOPE_DATA"]
fn a_real_robots_reaches_are_predicted_within_a_twentieth_of_a_radian() {
    let path = Path::new(&std::env::var_os("POPSCOPE_DATA").unwrap()).join("nao_reaching.csv");
    let rmse =
        median(&trained(&from_file(&path, "blob_x,blob_y", "Lshoulder_pitch,Lshoulder_roll"), 5), "rmse");
    assert!(rmse <= 0.05, "{rmse}");
}
