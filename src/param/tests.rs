use super::*;
use crate::value::changes;

fn params() -> Params {
    Params::defaults(Vec::leak(vec![
        Param::choice("space", "space", &["ring", "sphere"]),
        Param::integer("neurons", "neurons", 64, 3..=1000)
            .default_from(|params| if params.is("space", "ring") { 64 } else { 400 }.into()),
        Param::number("eta", "ratio", 0.2, 0.01..=0.99),
        Param::vector("v", "vector", &[1.0, 0.0, 0.0], -2.0..=2.0),
        Param::matrix("matrix", "matrix", [[1.0, 0.0], [0.0, 1.0]], 2..=3, -5.0..=5.0),
        Param::choices("omit", "omit", &["first", "second"]),
    ]))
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
    assert_eq!(set("omit", "[second,first]"), Ok(["first", "second"].into()));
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
    assert_eq!(start.with(&changes!["space" => "sphere"]).unwrap().count("neurons"), 400);
    let held = start.with(&changes!["neurons" => 64, "space" => "sphere"]).unwrap();
    assert_eq!(held.count("neurons"), 64);
    assert_eq!(start.with(&held.changes_from(&start)), Ok(held));
}
