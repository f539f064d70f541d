use nalgebra::{DMatrix, Vector3};

use super::*;
use crate::testing::parse;
use crate::value::changes;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Ring,
    Sphere,
}
choices!(Shape { Ring => "ring", Sphere => "sphere" });

const SPACE: Key<Shape> = Key::new("space");
const NEURONS: Key<usize> = Key::new("neurons");
const ETA: Key<f64> = Key::new("eta");
const V: Key<Vector3<f64>> = Key::new("v");
const MATRIX: Key<DMatrix<f64>> = Key::new("matrix");
const OMIT: Key<Vec<Shape>> = Key::new("omit");

fn params() -> Params {
    let neurons = |params: &Params| if params.get(SPACE) == Shape::Ring { 64 } else { 400 };
    Params::defaults(std::sync::Arc::from([
        SPACE.choice("space").into(),
        NEURONS.integer("neurons", 64, 3..=1000).default_from(neurons).into(),
        ETA.number("ratio", 0.2, 0.01..=0.99).into(),
        V.vector("vector", [1.0, 0.0, 0.0], -2.0..=2.0).into(),
        MATRIX.matrix("matrix", DMatrix::identity(2, 2), 2..=3, -5.0..=5.0).into(),
        OMIT.choices("omit").into(),
    ]))
}

#[test]
fn keys_read_what_was_typed_and_write_what_they_read() {
    let defaults = params();
    let typed = defaults.with(&parse("space=sphere v=[1,2,0] matrix=[[1,2,3],[4,5,0]] omit=sphere")).unwrap();
    let matrix = DMatrix::from_row_slice(2, 3, &[1.0, 2.0, 3.0, 4.0, 5.0, 0.0]);
    assert_eq!(typed.get(SPACE), Shape::Sphere);
    assert_eq!(typed.get(V), Vector3::new(1.0, 2.0, 0.0));
    assert_eq!(typed.get(MATRIX), matrix);
    let changes =
        [SPACE.to(Shape::Sphere), V.to(typed.get(V)), MATRIX.to(matrix), OMIT.to(vec![Shape::Sphere])];
    assert_eq!(defaults.with(&changes), Ok(typed));
}

fn set(name: &str, text: &str) -> crate::Result<Value> {
    Ok(params().with(&changes![name => Value::parse(text)])?.value(name).clone())
}

#[test]
fn values_are_read_as_people_type_them() {
    assert_eq!(set("eta", ".5"), Ok(0.5.into()));
    assert_eq!(set("neurons", "1e2"), Ok(100.into()));
    assert_eq!(set("space", "Sphere"), Ok("sphere".into()));
    assert_eq!(set("v", "[1,.5,0]"), Ok([1.0, 0.5, 0.0].into()));
    assert_eq!(set("omit", "[sphere,ring]"), Ok(["ring", "sphere"].into()));
}

#[test]
fn a_refusal_names_the_parameter_and_what_is_allowed() {
    for (name, text, expected) in [
        ("eta", "2", "eta must be a number from 0.01 to 0.99, not 2"),
        ("eta", "nan", "not nan"),
        ("eta", "big", "not \"big\""),
        ("neurons", "10.5", "a whole number from 3 to 1000"),
        ("space", "spere", "Did you mean \"sphere\"?"),
        ("v", "[1,0]", "a list of 3 numbers"),
        ("v", "[1,,0,0]", "a list of 3 numbers"),
        ("matrix", "[[1,2],[3]]", "rows of equal length"),
        ("matrix", "[]", "2 or 3 rows"),
        ("etta", "1", "Did you mean \"eta\"?"),
    ] {
        let message = set(name, text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_default_follows_its_leader_unless_it_is_set_too() {
    let start = params();
    assert_eq!(start.with(&changes!["space" => "sphere"]).unwrap().get(NEURONS), 400);
    let held = start.with(&changes!["neurons" => 64, "space" => "sphere"]).unwrap();
    assert_eq!(held.get(NEURONS), 64);
    assert_eq!(start.with(&held.changes_from(&start)), Ok(held));
}
