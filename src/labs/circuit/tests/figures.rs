use super::*;
use crate::engine::View;
use crate::figure::{Point, Shape};
use crate::geometry::sphere::direction;
use crate::testing::drag;

const EVERY_SPACE: &str = "[knobs]\nturn = { value = 300, min = 0, max = 360, unit = '°' }\nup = { value = 10, unit = '°' }\n\
    half = { value = 20, unit = '°' }\nacross = 0.5\nalong = -0.2\n\
    [groups.r]\nspace = 'ring'\nneurons = 360\ninput = 'gauss(wrap(x - turn), 0.3)'\nspikes = true\n\
    [groups.o]\nspace = 'ring'\nneurons = 360\ninput = 'cos(x - 2 * half - 1)'\n\
    [groups.s]\nspace = 'sphere'\nneurons = 900\ninput = 'cos(y) * cos(up) * cos(x - turn) + sin(up) * sin(y)'\n\
    [groups.l]\nspace = 'line'\nneurons = 200\ninput = 'gauss(x - across, 0.1) + x + along'\n\
    [groups.p]\nspace = 'plane'\nneurons = [200, 20]\ninput = 'exp(-((x - across)^2 + (y + along)^2))'\n\
    [groups.q]\nspace = 'torus'\nneurons = [6, 4]\ninput = 'cos(x - turn)'\n[groups.one]\nspace = 'point'\ninput = -1\nrate = 'u'\nspikes = true\n\
    [readouts]\nline_at = 'mean(l * x * step(l - x - along - 0.5)) / mean(l * step(l - x - along - 0.5))'\n\
    height = 'mean(s * sin(y)) / mean(s)'\n";

#[test]
fn a_dragged_handle_puts_the_input_where_the_pointer_is() {
    let mut run = run_for(EVERY_SPACE, "", 0.0);
    let mut dragged = |figure: &str, label: &str, point: Point| {
        run.change(run.state.params.fitted(drag(&run, figure, label, point))).unwrap();
        run.advance(0.2).unwrap();
        let handle = run.simulation().figure(figure).unwrap().handles.remove(0);
        (handle.at, run.clone())
    };
    let (_, after) = dragged("r", "turn", direction(-1.0, 0.0));
    assert_near(number(&after, "r_angle"), -1_f64.to_degrees(), 0.1);
    assert_eq!(after.params()[0].1, 302.7.into());
    assert_near(number(&dragged("r-profile", "turn", Point::new(100.0, 0.0, 0.0)).1, "r_angle"), 100.0, 0.1);
    assert_near(number(&dragged("o", "half", direction(2.0, 0.0)).1, "o_angle"), 2_f64.to_degrees(), 0.2);
    // A half cosine's mean vector is two thirds of its direction.
    let (_, after) = dragged("s", "turn, up", direction(0.5, 0.7));
    assert_near(number(&after, "s_angle"), 0.5_f64.to_degrees(), 0.2);
    assert_near(number(&after, "height"), 2.0 / 3.0 * 0.7_f64.sin(), 0.005);
    assert_near(number(&dragged("l", "across", Point::new(0.7, 0.0, 0.0)).1, "line_at"), 0.7, 0.01);
    let (at, after) = dragged("p", "across, along", Point::new(-0.4, 0.6, 0.0));
    assert_eq!((at, after.params()[4].1.clone()), (Point::new(-0.4, 0.6, 0.0), (-0.6).into()));
    assert_eq!(after.simulation().figure("l").unwrap().handles.len(), 1, "a slope has no place");
}

#[test]
fn every_pair_of_spaces_has_its_figures_with_the_weights_that_are_used() {
    let names = ["r", "s", "l", "p", "q", "one"];
    let connect = |from: &str| {
        names
            .map(|to| {
                format!("[[connections]]\nfrom = '{from}'\nto = '{to}'\nweight = '0.01 * (2 + cos(x0))'\n")
            })
            .concat()
    };
    let run = run_for(&(EVERY_SPACE.to_owned() + &names.map(connect).concat()), "", 0.05);
    for name in run.figure_names() {
        let figure = run.simulation().figure(name).unwrap();
        let mut weights =
            figure.images().filter(|image| image.quantity == "weight").flat_map(|image| &image.values);
        assert!(weights.all(|weight| (0.0099..0.0301).contains(weight)), "{name}");
        // Modes are drawn once they have been worked out.
        assert!(!figure.marks.is_empty() || name.ends_with("-modes"), "{name}");
    }
    assert_eq!(run.figure_names().iter().filter(|name| name.contains("weights")).count(), 36);
    let Shape::Line(curve) = &run.simulation().figure("weights-1").unwrap().marks[2].shape else {
        panic!("no curve")
    };
    curve.iter().for_each(|point| assert_near(point.y, 0.01 * (2.0 + point.x.to_radians().cos()), 1e-12));
}

#[test]
fn hovering_names_the_group_and_a_maps_cell_stands_for_its_neuron() {
    let run = run_for(EVERY_SPACE, "", 0.3);
    let words = run.glance(&View { focus: Some(120), ..View::default() }).inspected_words;
    assert_eq!(words, "In r: x (°) −60.0, activity 1.000");
    let figure = run.simulation().figure("p").unwrap();
    let image = figure.images().next().unwrap();
    let (grid, first) = (image.neurons.unwrap(), run.simulation().populations().first_of("p"));
    let neuron = grid.first + 70 * grid.per_column + 5 * grid.per_row;
    assert_eq!(image.values[5 * image.columns + 70], rates(&run, "p")[neuron - first] as f32);
}

#[test]
fn the_guide_has_each_groups_equations() {
    let text = "[groups.a]\nspace = 'ring'\nneurons = 8\ninput = '-2 * pi * spin'\n[knobs]\nspin = 1\n\
                [[connections]]\nfrom = 'a'\nto = 'a'\nweight = 'cos(dx)'\ndelay = 0.01\nlearn = 'pre * post'";
    let expected = "a: ring of 8\nτ du/dt = −u − 2·π·spin + ⟨w_{1}·a(t − d_{1})⟩\nw_{1} starts at cos(dx)\ndw_{1}/dt = pre·post\n\
                    d_{1} = 0.01\nrate = max(u, 0)\nτ = 0.01";
    assert_eq!(read(text).unwrap().lab.own_equations, [expected]);
}

#[test]
fn a_readout_of_the_circuits_own_has_a_figure_over_time() {
    let run = run_for("[groups.a]\nspace = 'point'\n[readouts]\nclock = '2 * t'", "", 1.001);
    let Shape::Line(curve) = &run.simulation().figure("clock").unwrap().marks[0].shape else {
        panic!("no curve")
    };
    assert_eq!(curve.len(), 201);
    curve.iter().for_each(|point| assert_near(point.y, 2.0 * (1.001 + point.x), 1e-6));
}
