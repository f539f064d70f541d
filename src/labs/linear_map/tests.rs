use nalgebra::DMatrix;

use super::params::MATRIX;
use crate::Run;
use crate::testing::{drag, number, parse, scene, settled, vector};

fn distance(run: &Run, right: &DMatrix<f64>) -> f64 {
    let rows = run.readout("learned_matrix").unwrap();
    let cells = rows.as_list().unwrap().iter().flat_map(|row| row.as_numbers().unwrap());
    (DMatrix::from_row_iterator(right.nrows(), right.ncols(), cells).normalize() - right.normalize()).norm()
}

#[test]
fn at_the_defaults_each_method_finds_its_matrix_in_every_shape() {
    for text in [
        "[[2,1],[0,1]]",
        "[[1,0,1],[0,1,1]]",
        "[[1,0],[1,2],[0,1]]",
        "[[1,2,0],[0,1,0],[0,1,2]]",
        "[[1,2],[2,4]]",
    ] {
        let matrix = scene("linear-map", &format!("matrix={text}")).params.get(MATRIX);
        let inverse = matrix.clone().pseudo_inverse(1e-9).unwrap();
        for (method, right) in [
            ("analytic", &matrix),
            ("hebbian", &matrix),
            ("hebbian-inverse", &matrix.transpose()),
            ("winner-take-all", &inverse),
        ] {
            let distance = distance(&settled("linear-map", &format!("matrix={text} method={method}")), right);
            assert!(distance < 0.06, "{text} {method}: {distance}");
        }
    }
}

#[test]
fn the_output_is_the_product_and_a_wrong_length_is_refused() {
    let run = settled("linear-map", "matrix=[[1,2,3],[0,-1,1]] x=[1,1,2]");
    assert!((vector(&run, "output") - nalgebra::Vector3::new(9.0, 1.0, 0.0)).norm() < 0.02);
    let refusal = scene("linear-map", "").changed(&parse("x=[1,2,3]")).err().unwrap();
    assert!(refusal.to_string().starts_with("x must have 2 numbers"));
}

#[test]
fn the_arm_reaches_targets_across_its_workspace() {
    let mut run = settled("linear-map", "method=jacobian");
    for target in ["[0.5,0.1]", "[-0.3,0.3]", "[0,-0.1]", "[0.2,-0.45]", "[-0.54,0]"] {
        run.change(parse(&format!("target={target}"))).unwrap();
        run.settle().unwrap();
        assert!(number(&run, "reach_error") < 0.02, "{target}");
    }
}

#[test]
fn clipping_is_shown() {
    assert!(settled("linear-map", "").warnings().is_empty());
    assert!(settled("linear-map", "baseline=0.3").warnings()[0].contains("cut off at zero"));
}

#[test]
fn the_input_follows_its_handle_in_the_dimensions_that_it_has() {
    let mut run = settled("linear-map", "");
    run.change(drag(&run, "circle", "tip of X", [0.5, -0.25, 9.0])).unwrap();
    assert_eq!(vector(&run, "exact"), nalgebra::Vector3::new(0.75, -0.25, 0.0));
}

#[test]
fn the_arms_learning_curve_starts_at_the_whole_error() {
    let figure = settled("linear-map", "method=jacobian").simulation().figure("curve").unwrap();
    let crate::figure::Shape::Line(points) = &figure.marks[0].shape else { panic!("no curve") };
    assert!((points[0].y - 1.0).abs() < 0.01 && points[points.len() - 1].y < 0.1, "{points:?}");
}

#[test]
fn more_passes_than_a_figure_has_time_for_are_refused() {
    let refusal = scene("linear-map", "neurons=200000").changed(&parse("passes=11")).err().unwrap();
    assert!(refusal.to_string().starts_with("passes must be at most 10 for 200000 neurons"));
}
